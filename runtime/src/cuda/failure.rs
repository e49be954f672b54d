//! What can go wrong on the way to a GPU, each with its remedy.

use cudarc::driver::DriverError;
use cudarc::driver::sys::cudaError_enum::*;
use cudarc::nvrtc::result::NvrtcError;

use super::release::Release;

#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error(
        "no usable NVIDIA driver (libcuda) was found: install or update it until `nvidia-smi` \
         lists the GPU (in a container, start it with `--gpus all` or `--nv`), \
         or use --backend cpu"
    )]
    NoDriver,
    #[error(
        "no usable NVRTC (libnvrtc, 11.2 or later) was found: {}; or use --backend cpu",
        install_nvrtc(*.driver)
    )]
    NoNvrtc { driver: Release },
    #[error(
        "the NVIDIA driver finds no GPU: check `nvidia-smi` and CUDA_VISIBLE_DEVICES \
         (on a cluster, ask for a GPU in the job), or use --backend cpu"
    )]
    NoDevice,
    #[error(
        "CUDA cannot be used after a fork from a process that had started it: start the children \
         with spawn, in Python by `multiprocessing.get_context(\"spawn\")`"
    )]
    Forked,
    #[error(
        "the NVIDIA driver did not start: check that `nvidia-smi` works and that its kernel \
         modules are loaded, or use --backend cpu. It also cannot start after a fork from a \
         process that had started it: then start the children with spawn, in Python by \
         `multiprocessing.get_context(\"spawn\")`"
    )]
    NotStarted,
    #[error("there is no GPU {ordinal}: give --device a number from 0 to {last}")]
    NoSuchDevice { ordinal: usize, last: usize },
    #[error(
        "NVRTC {nvrtc} is newer than the NVIDIA driver, which runs code of CUDA {driver}: \
         update the driver, or {}",
        install_nvrtc(*.driver)
    )]
    NewNvrtc { nvrtc: Release, driver: Release },
    #[error(
        "NVRTC {nvrtc} no longer compiles for this GPU (sm_{architecture}): \
         put an older NVRTC first on LD_LIBRARY_PATH, or use --backend cpu"
    )]
    OldDevice { nvrtc: Release, architecture: i32 },
    #[error(
        "NVRTC cannot compile the kernel ({status:?}): check that libnvrtc-builtins lies beside \
         libnvrtc, or use --backend cpu\n{log}"
    )]
    Compilation { status: cudarc::nvrtc::sys::nvrtcResult, log: String },
    #[error(
        "the GPU is out of memory: stop the other programs that `nvidia-smi` lists, \
         pick another GPU with --device, or use --backend cpu"
    )]
    OutOfMemory,
    #[error(
        "a kernel launch failed on the GPU ({}): run `cfqcd selftest --backend cuda` and report \
         what it prints; meanwhile pick another GPU with --device, or use --backend cpu",
        describe(.0)
    )]
    Launch(DriverError),
    #[error(
        "the NVIDIA driver failed ({}): check that `nvidia-smi` works and that the GPU is free; \
         after a driver update, restart the machine; or use --backend cpu",
        describe(.0)
    )]
    Driver(DriverError),
}

impl Failure {
    /// The failure of a launch, or of the wait for one.
    pub fn of_launch(error: DriverError) -> Self {
        match error.into() {
            Self::Driver(error) => Self::Launch(error),
            other => other,
        }
    }
}

impl From<DriverError> for Failure {
    fn from(error: DriverError) -> Self {
        match error.0 {
            // The toolkit ships a libcuda that serves only to link against.
            CUDA_ERROR_STUB_LIBRARY => Self::NoDriver,
            CUDA_ERROR_NO_DEVICE => Self::NoDevice,
            CUDA_ERROR_NOT_INITIALIZED => Self::NotStarted,
            CUDA_ERROR_OUT_OF_MEMORY => Self::OutOfMemory,
            // A kernel's failure stays with the context, and any later call may be the one to tell.
            CUDA_ERROR_LAUNCH_FAILED | CUDA_ERROR_LAUNCH_TIMEOUT | CUDA_ERROR_ILLEGAL_ADDRESS => {
                Self::Launch(error)
            }
            _ => Self::Driver(error),
        }
    }
}

impl From<NvrtcError> for Failure {
    fn from(NvrtcError(status): NvrtcError) -> Self {
        let log = String::new();
        Self::Compilation { status, log }
    }
}

fn describe(error: &DriverError) -> String {
    let text = error.error_string().unwrap_or(c"no description");
    format!("{:?}: {}", error.0, text.to_string_lossy())
}

/// How to get the latest NVRTC that suits a driver.
fn install_nvrtc(driver: Release) -> String {
    let below = format!("<{}.{}", driver.major, driver.minor + 1);
    let wheel = match driver.major {
        ..11 => String::new(),
        major @ (11 | 12) => format!(" (or `pip install \"nvidia-cuda-nvrtc-cu{major}{below}\"`)"),
        _ => format!(" (or `pip install \"nvidia-cuda-nvrtc{below}\"`)"),
    };
    format!(
        "install the CUDA toolkit {driver}{wheel} and put the folder that holds its libnvrtc \
         first on LD_LIBRARY_PATH"
    )
}
