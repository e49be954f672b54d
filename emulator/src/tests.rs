//! Each misuse that the stand-ins promise to catch is caught.
#![expect(clippy::undocumented_unsafe_blocks, reason = "a C interface, misused on purpose")]

use std::ffi::{CStr, c_void};
use std::ptr::{null, null_mut};
use std::sync::{Mutex, MutexGuard, PoisonError};

use cudarc::driver::sys::{CUfunction, CUresult, CUstream, cudaError_enum::*};
use cudarc::nvrtc::sys::nvrtcResult::*;

use crate::driver::*;
use crate::nvrtc::*;

const SOURCE: &CStr = cr#"
__constant__ const double table[2] = {1, 2};
extern "C" __global__ void __launch_bounds__(64) twice(double* data, int shift, int entry) {
    data[int(blockIdx.x * blockDim.x + threadIdx.x) + shift] *= table[entry];
}
extern "C" __global__ void stamp(double* data, int, int) {
    data[blockIdx.x * blockDim.x + threadIdx.x] = blockIdx.y;
}"#;

const POINTS: usize = 128;
const BYTES: usize = 8 * POINTS;

fn compile(source: &CStr, option: &CStr) -> Result<Vec<u8>, cudarc::nvrtc::sys::nvrtcResult> {
    let (mut program, mut size) = (null_mut(), 0);
    unsafe {
        nvrtcCreateProgram(&mut program, source.as_ptr(), null(), 0, null(), null());
        let status = nvrtcCompileProgram(program, 1, &option.as_ptr());
        nvrtcGetCUBINSize(program, &mut size);
        let mut cubin = vec![0u8; size];
        nvrtcGetCUBIN(program, cubin.as_mut_ptr().cast());
        assert_eq!(nvrtcDestroyProgram(&mut program), NVRTC_SUCCESS);
        status.result().map(|()| cubin).map_err(|error| error.0)
    }
}

/// A fresh context on device 0, with two streams and one buffer on each side.
struct Bench {
    streams: [CUstream; 2],
    twice: CUfunction,
    stamp: CUfunction,
    device: u64,
    host: *mut c_void,
    _turn: MutexGuard<'static, ()>,
}

impl Bench {
    fn new() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let mut bench = Self {
            streams: [null_mut(); 2],
            twice: null_mut(),
            stamp: null_mut(),
            device: 0,
            host: null_mut(),
            _turn: TURN.lock().unwrap_or_else(PoisonError::into_inner),
        };
        let cubin = compile(SOURCE, c"-arch=sm_80").unwrap();
        let (mut context, mut module) = (null_mut(), null_mut());
        let statuses = unsafe {
            [
                cuInit(0),
                cuDevicePrimaryCtxRetain(&mut context, 0),
                cuCtxSetCurrent(context),
                cuModuleLoadData(&mut module, cubin.as_ptr().cast()),
                cuModuleGetFunction(&mut bench.twice, module, c"twice".as_ptr()),
                cuModuleGetFunction(&mut bench.stamp, module, c"stamp".as_ptr()),
                cuStreamCreate(&mut bench.streams[0], 1),
                cuStreamCreate(&mut bench.streams[1], 1),
                cuMemAlloc_v2(&mut bench.device, BYTES),
                cuMemHostAlloc(&mut bench.host, BYTES, 0),
            ]
        };
        assert_eq!(statuses, [CUDA_SUCCESS; 10]);
        bench
    }

    fn values(&mut self) -> &mut [f64] {
        unsafe { std::slice::from_raw_parts_mut(self.host.cast(), POINTS) }
    }

    fn upload(&self) -> CUresult {
        unsafe { cuMemcpyHtoDAsync_v2(self.device, self.host, BYTES, self.streams[0]) }
    }

    fn download(&self, stream: usize) -> CUresult {
        unsafe { cuMemcpyDtoHAsync_v2(self.host, self.device, BYTES, self.streams[stream]) }
    }

    fn wait(&self) -> CUresult {
        unsafe { cuStreamSynchronize(self.streams[0]) }
    }

    fn launch(&self, kernel: CUfunction, [x, y, threads]: [u32; 3], buffer: &[u8]) -> CUresult {
        let size = buffer.len();
        let mut extra = [1, buffer.as_ptr() as usize, 2, &raw const size as usize, 0];
        let (stream, extra) = (self.streams[0], extra.as_mut_ptr().cast());
        unsafe { cuLaunchKernel(kernel, x, y, 1, threads, 1, 1, 0, stream, null_mut(), extra) }
    }

    fn twice(&self, shift: i32, entry: i32) -> CUresult {
        self.launch(self.twice, [2, 1, 64], &pack(self.device, shift, entry))
    }
}

impl Drop for Bench {
    fn drop(&mut self) {
        unsafe { cuDevicePrimaryCtxRelease_v2(0) };
    }
}

fn pack(data: u64, shift: i32, entry: i32) -> Vec<u8> {
    [&data.to_ne_bytes()[..], &shift.to_ne_bytes(), &entry.to_ne_bytes()].concat()
}

#[test]
fn the_whole_grid_runs_in_stream_order() {
    let mut bench = Bench::new();
    bench.values().fill(3.0);
    let statuses = [bench.upload(), bench.twice(0, 1), bench.twice(0, 1), bench.wait()];
    assert_eq!(statuses, [CUDA_SUCCESS; 4]);
    assert_eq!(bench.download(0), CUDA_SUCCESS);
    assert!(bench.values().iter().all(|value| value.is_nan()));
    assert_eq!(bench.wait(), CUDA_SUCCESS);
    assert_eq!(bench.values(), [12.0; POINTS]);
}

#[test]
fn blocks_run_in_more_than_one_order() {
    let mut bench = Bench::new();
    let launch = bench.launch(bench.stamp, [2, 3, 64], &pack(bench.device, 0, 0));
    assert_eq!([launch, bench.download(0), bench.wait()], [CUDA_SUCCESS; 3]);
    assert_eq!(bench.values(), [[0.0; 64], [2.0; 64]].concat());
}

#[test]
fn device_memory_starts_as_nan() {
    let mut bench = Bench::new();
    assert_eq!([bench.download(0), bench.wait()], [CUDA_SUCCESS; 2]);
    assert!(bench.values().iter().all(|value| value.is_nan()));
}

#[test]
fn a_kernel_out_of_bounds_spoils_the_context() {
    for (shift, entry) in [(1, 1), (-100_000, 1), (0, 2)] {
        let bench = Bench::new();
        assert_eq!(bench.twice(shift, entry), CUDA_SUCCESS);
        assert_eq!([bench.wait(), bench.upload()], [CUDA_ERROR_ILLEGAL_ADDRESS; 2]);
    }
}

#[test]
fn bad_copies_are_refused() {
    let bench = Bench::new();
    let (stream, pageable) = (bench.streams[0], [0u8; BYTES]);
    let statuses = unsafe {
        [
            cuMemcpyHtoDAsync_v2(bench.device + 8, bench.host, BYTES, stream),
            cuMemcpyDtoHAsync_v2(bench.host.add(8), bench.device, BYTES, stream),
            cuMemcpyHtoDAsync_v2(bench.device, pageable.as_ptr().cast(), BYTES, stream),
            cuMemAlloc_v2(&mut 0, 0),
            cuMemFree_v2(bench.device + 8),
        ]
    };
    assert_eq!(statuses, [CUDA_ERROR_INVALID_VALUE; 5]);
    assert_eq!(unsafe { cuMemAlloc_v2(&mut 0, 4 << 30) }, CUDA_ERROR_OUT_OF_MEMORY);
}

#[test]
fn bad_launches_are_refused() {
    let bench = Bench::new();
    let good = pack(bench.device, 0, 1);
    for shape in [[0, 1, 64], [1 << 31, 1, 64], [1, 65536, 64], [1, 1, 0], [1, 1, 65]] {
        assert_eq!(bench.launch(bench.twice, shape, &good), CUDA_ERROR_INVALID_VALUE);
    }
    assert_eq!(bench.launch(bench.stamp, [1, 1, 1025], &good), CUDA_ERROR_INVALID_VALUE);
    let host_pointer = pack(bench.host as u64, 0, 1);
    assert_eq!(bench.launch(bench.twice, [1; 3], &host_pointer), CUDA_ERROR_INVALID_VALUE);
    for buffer in [&good[..12], &[&good[..], &[0; 4]].concat()] {
        let status = bench.launch(bench.twice, [1; 3], buffer);
        assert_eq!(status, CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES);
    }
}

#[test]
fn races_are_refused() {
    let mut bench = Bench::new();
    assert_eq!(bench.upload(), CUDA_SUCCESS);
    let frees = unsafe { [cuMemFree_v2(bench.device), cuMemFreeHost(bench.host)] };
    assert_eq!(frees, [CUDA_ERROR_ILLEGAL_STATE; 2]);
    assert_eq!(bench.download(1), CUDA_ERROR_ILLEGAL_STATE);
    bench.values()[5] = 1.0;
    assert_eq!(bench.wait(), CUDA_ERROR_ILLEGAL_STATE);
}

#[test]
fn handles_belong_to_the_current_context() {
    let bench = Bench::new();
    let unbound = std::thread::spawn(|| unsafe { cuMemAlloc_v2(&mut 0, 8) });
    assert_eq!(unbound.join().unwrap(), CUDA_ERROR_INVALID_CONTEXT);

    let (mut other, cubin) = (null_mut(), compile(SOURCE, c"-arch=sm_80").unwrap());
    unsafe {
        assert_eq!(cuDevicePrimaryCtxRetain(&mut other, 1), CUDA_SUCCESS);
        assert_eq!(cuCtxSetCurrent(other), CUDA_SUCCESS);
        let on_sm_90 = cuModuleLoadData(&mut null_mut(), cubin.as_ptr().cast());
        assert_eq!(on_sm_90, CUDA_ERROR_NO_BINARY_FOR_GPU);
    }
    assert_eq!([bench.twice(0, 1), bench.wait()], [CUDA_ERROR_INVALID_HANDLE; 2]);
    assert_eq!(bench.upload(), CUDA_ERROR_INVALID_VALUE);
}

#[test]
fn nvrtc_refuses_what_it_cannot_compile() {
    assert_eq!(compile(SOURCE, c"-arch=sm_11"), Err(NVRTC_ERROR_INVALID_OPTION));
    assert_eq!(compile(SOURCE, c"-arch=compute_80"), Ok(Vec::new()));
    let barrier = c"extern \"C\" __global__ void wait(int) { __syncthreads(); }";
    assert_eq!(compile(barrier, c"-arch=sm_80"), Err(NVRTC_ERROR_COMPILATION));
}
