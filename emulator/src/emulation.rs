//! The emulated machine, and how its description reaches the stand-ins in a child process.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::str::FromStr;
use std::sync::LazyLock;
use std::{env, fs};

const FAULT: &str = "CFQCD_EMULATOR_FAULT";
const DEVICES: &str = "CFQCD_EMULATOR_DEVICES";
const MEMORY: &str = "CFQCD_EMULATOR_MEMORY";
const TRACE: &str = "CFQCD_EMULATOR_TRACE";
const DIRECTORY: &str = "CFQCD_EMULATOR_DIRECTORY";

/// The machine that the stand-ins of this process play.
pub(crate) static MACHINE: LazyLock<Emulation> = LazyLock::new(Emulation::from_env);

/// A failure to inject.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// There is no driver library.
    NoDriver,
    /// The driver library lacks the functions.
    OldDriver,
    /// There is no NVRTC library.
    NoNvrtc,
    /// The driver finds no device.
    NoDevice,
    /// The driver does not start.
    NotStarted,
    /// NVRTC is of a later major release than the driver.
    NewNvrtc,
    /// NVRTC is of a later minor release: its machine code loads, and its PTX does not.
    NewPtx,
    /// Every allocation on the device fails.
    OutOfMemory,
    /// Another program takes most of the memory that the driver reports as free.
    Crowded,
    /// The driver refuses to launch a kernel.
    LaunchRefused,
    /// A kernel fails while it runs, which shows when its stream is waited for.
    LaunchFailed,
}

impl Fault {
    /// Each fault by its name.
    pub const NAMED: [(&str, Self); 11] = [
        ("no-driver", Self::NoDriver),
        ("old-driver", Self::OldDriver),
        ("no-nvrtc", Self::NoNvrtc),
        ("no-device", Self::NoDevice),
        ("not-started", Self::NotStarted),
        ("new-nvrtc", Self::NewNvrtc),
        ("new-ptx", Self::NewPtx),
        ("out-of-memory", Self::OutOfMemory),
        ("crowded", Self::Crowded),
        ("launch-refused", Self::LaunchRefused),
        ("launch-failed", Self::LaunchFailed),
    ];
}

impl FromStr for Fault {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let found = Self::NAMED.iter().find(|(name, _)| *name == text);
        let names = Self::NAMED.map(|(name, _)| name).join(", ");
        found.map(|&(_, fault)| fault).ok_or(format!("the faults are {names}"))
    }
}

/// A machine with GPUs, to run commands on.
#[derive(Clone, Debug)]
pub struct Emulation {
    /// The architecture of each device: 80 for `sm_80`.
    pub devices: Vec<u32>,
    /// The memory of each device, in bytes.
    pub memory: usize,
    /// What goes wrong.
    pub fault: Option<Fault>,
    /// A file that gets one line for each compilation and each launch.
    pub trace: Option<PathBuf>,
    /// NVIDIA's own NVRTC, to use in place of the stand-in. The driver refuses what it compiles.
    pub real_nvrtc: Option<PathBuf>,
    /// Holds the libraries and the compiled kernels.
    pub directory: PathBuf,
}

impl Default for Emulation {
    fn default() -> Self {
        Self {
            devices: vec![80, 90],
            memory: 4 << 30,
            fault: None,
            trace: None,
            real_nvrtc: None,
            directory: profile_directory().join("emulator"),
        }
    }
}

impl Emulation {
    /// Makes `command` find the stand-ins in place of NVIDIA's libraries.
    pub fn apply(&self, command: &mut Command) -> io::Result<()> {
        let fault = Fault::NAMED.iter().find(|(_, f)| Some(*f) == self.fault);
        let fault = fault.map_or("none", |&(name, _)| name);
        let variant = self.real_nvrtc.as_ref().map_or("lib", |_| "lib-real-nvrtc");
        let libraries = self.directory.join(variant).join(fault);
        self.install(&libraries)?;
        let inherited = env::var_os("LD_LIBRARY_PATH").unwrap_or_default();
        let inherited = env::split_paths(&inherited).filter(|path| path != Path::new(""));
        // NVRTC loads its builtins from beside itself.
        let builtins = self.real_nvrtc.as_deref().and_then(Path::parent).map(PathBuf::from);
        let path = env::join_paths([libraries].into_iter().chain(builtins).chain(inherited));
        let devices: Vec<_> = self.devices.iter().map(u32::to_string).collect();
        command
            .env("LD_LIBRARY_PATH", path.map_err(io::Error::other)?)
            .env(FAULT, fault)
            .env(DEVICES, devices.join(","))
            .env(MEMORY, self.memory.to_string())
            .env(DIRECTORY, &self.directory)
            .envs(self.trace.iter().map(|trace| (TRACE, trace)));
        Ok(())
    }

    fn install(&self, libraries: &Path) -> io::Result<()> {
        fs::create_dir_all(libraries)?;
        let built = profile_directory().join("deps/libcfqcd_emulator.so");
        if !built.exists() {
            let built = built.display();
            return Err(io::Error::other(format!("{built} was not built")));
        }
        let empty = || crate::host::compile(&self.directory, "").map_err(io::Error::other);
        // A real library cannot be taken off the search path, but an empty one hides it.
        let hide = |real: bool| real.then(empty).transpose();
        // SAFETY: NVIDIA's libraries do nothing harmful when they are loaded.
        let (real_driver, real_nvrtc) = unsafe {
            use cudarc::{driver, nvrtc};
            (driver::sys::is_culib_present(), nvrtc::sys::is_culib_present())
        };
        let (driver, nvrtc) = match self.fault {
            Some(Fault::NoDriver) => (hide(real_driver)?, Some(built)),
            Some(Fault::OldDriver) => (Some(empty()?), Some(built)),
            Some(Fault::NoNvrtc) => (Some(built), hide(real_nvrtc)?),
            _ => (Some(built.clone()), self.real_nvrtc.clone().or(Some(built))),
        };
        for (name, library) in [("libcuda.so", driver), ("libnvrtc.so", nvrtc)] {
            if let Some(library) = library {
                let link = crate::host::temporary(libraries);
                std::os::unix::fs::symlink(library, &link)?;
                fs::rename(link, libraries.join(name))?;
            }
        }
        Ok(())
    }

    fn from_env() -> Self {
        fn read<T: FromStr>(name: &str) -> Option<T> {
            env::var(name).ok()?.parse().ok()
        }
        let list = |text: String| text.split(',').flat_map(str::parse).collect();
        let default = Self::default();
        Self {
            devices: read(DEVICES).map_or(default.devices, list),
            memory: read(MEMORY).unwrap_or(default.memory),
            fault: read(FAULT),
            trace: read(TRACE),
            real_nvrtc: None,
            directory: read(DIRECTORY).unwrap_or(default.directory),
        }
    }

    pub(crate) fn has(&self, fault: Fault) -> bool {
        self.fault == Some(fault)
    }

    /// The CUDA release of the driver, as 1000 major + 10 minor.
    pub(crate) fn driver_version(&self) -> i32 {
        12080
    }

    /// The CUDA release of NVRTC, as 1000 major + 10 minor.
    pub(crate) fn nvrtc_version(&self) -> i32 {
        match self.fault {
            Some(Fault::NewNvrtc) => 13000,
            Some(Fault::NewPtx) => 12090,
            _ => self.driver_version(),
        }
    }

    pub(crate) fn record(&self, event: std::fmt::Arguments) {
        if let Some(trace) = &self.trace {
            let file = fs::File::options().create(true).append(true).open(trace);
            let line = format!("{event}\n");
            if let Err(cause) = file.and_then(|mut file| file.write_all(line.as_bytes())) {
                eprintln!("CUDA stand-in: cannot write {}: {cause}", trace.display());
            }
        }
    }
}

/// `target/release`, from a program in it or a test in its `deps`.
fn profile_directory() -> PathBuf {
    let mut directory = env::current_exe().unwrap_or_default();
    directory.pop();
    if directory.ends_with("deps") {
        directory.pop();
    }
    directory
}
