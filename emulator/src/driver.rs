//! The functions of the driver API that cfqcd and cudarc call.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_void};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cudarc::driver::sys::{
    self, CUcontext, CUdevice, CUdevice_attribute, CUdevice_attribute_enum::*, CUdeviceptr,
    CUfunction, CUmodule, CUresult, CUstream, cudaError_enum::*,
};

use crate::context::{Context, new_handle};
use crate::emulation::{Fault, MACHINE};
use crate::kernel::{Image, Kernel, Shape};
use crate::{Outcome, refuse};

static INITIALIZED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static CURRENT: Cell<usize> = const { Cell::new(0) };
}

/// The contexts by their handles.
fn contexts() -> Outcome<MutexGuard<'static, BTreeMap<usize, Context>>> {
    static CONTEXTS: Mutex<BTreeMap<usize, Context>> = Mutex::new(BTreeMap::new());
    check_initialized()?;
    Ok(CONTEXTS.lock().unwrap_or_else(PoisonError::into_inner))
}

fn check_initialized() -> Outcome {
    if INITIALIZED.load(Ordering::Acquire) {
        return Ok(());
    }
    refuse(CUDA_ERROR_NOT_INITIALIZED, "a call before cuInit")
}

/// Acts on the calling thread's context.
fn current<T>(act: impl FnOnce(&mut Context) -> Outcome<T>) -> Outcome<T> {
    match contexts()?.get_mut(&CURRENT.get()) {
        Some(context) => context.failure.map_or_else(|| act(context), Err),
        None => refuse(CUDA_ERROR_INVALID_CONTEXT, "this thread has no context"),
    }
}

fn architecture(device: CUdevice) -> Outcome<u32> {
    check_initialized()?;
    let architecture = MACHINE.devices.get(device as usize);
    architecture.copied().ok_or(CUDA_ERROR_INVALID_DEVICE)
}

fn require(holds: bool, reason: &str) -> Outcome {
    if holds {
        return Ok(());
    }
    refuse(CUDA_ERROR_INVALID_VALUE, reason)
}

/// Writes a result where the caller asked for it.
fn put<T>(place: *mut T, value: T) -> Outcome {
    require(!place.is_null(), "a result pointer is null")?;
    // SAFETY: only the exported functions call this, on pointers that their caller vouches for.
    unsafe { place.write(value) };
    Ok(())
}

fn text<'a>(pointer: *const c_char) -> Outcome<&'a CStr> {
    require(!pointer.is_null(), "a string is null")?;
    // SAFETY: as for `put`.
    Ok(unsafe { CStr::from_ptr(pointer) })
}

/// The packed parameters in the `extra` list of a launch: pairs of a key and a value, then 0.
fn parameter_buffer<'a>(mut extra: *mut *mut c_void) -> Outcome<&'a [u8]> {
    let (mut buffer, mut size) = (None, None);
    // SAFETY: as for `put`; the keys are CU_LAUNCH_PARAM_BUFFER_POINTER and _SIZE.
    unsafe {
        while !(*extra).is_null() {
            match (*extra).addr() {
                1 => buffer = Some(*extra.add(1)).filter(|buffer| !buffer.is_null()),
                2 => size = (*extra.add(1)).cast::<usize>().as_ref(),
                _ => return refuse(CUDA_ERROR_INVALID_VALUE, "an unknown key in `extra`"),
            }
            extra = extra.add(2);
        }
        match (buffer, size) {
            (Some(buffer), Some(&size)) => Ok(std::slice::from_raw_parts(buffer.cast(), size)),
            _ => refuse(CUDA_ERROR_INVALID_VALUE, "`extra` lacks the buffer or its size"),
        }
    }
}

export! { CUresult, CUDA_SUCCESS;
    fn cuInit(flags: c_uint) {
        require(flags == 0, "the flags of cuInit must be 0")?;
        if MACHINE.has(Fault::NoDevice) || MACHINE.devices.is_empty() {
            return Err(CUDA_ERROR_NO_DEVICE);
        }
        if MACHINE.has(Fault::NotStarted) {
            return Err(CUDA_ERROR_NOT_INITIALIZED);
        }
        INITIALIZED.store(true, Ordering::Release);
        Ok(())
    }

    fn cuDriverGetVersion(version: *mut c_int) {
        put(version, MACHINE.driver_version())
    }

    fn cuGetErrorString(error: CUresult, description: *mut *const c_char) {
        let words = format!("{error:?}").replace("CUDA_ERROR_", "").replace('_', " ");
        let words = CString::new(words.to_lowercase()).unwrap_or_default();
        put(description, words.into_raw().cast_const())
    }

    fn cuDeviceGetCount(count: *mut c_int) {
        check_initialized()?;
        put(count, MACHINE.devices.len() as c_int)
    }

    fn cuDeviceGet(device: *mut CUdevice, ordinal: c_int) {
        architecture(ordinal)?;
        put(device, ordinal)
    }

    fn cuDeviceGetName(name: *mut c_char, room: c_int, device: CUdevice) {
        architecture(device)?;
        require(room > 0, "no room for the device's name")?;
        let bytes = "Emulated GPU".bytes().take(room as usize - 1).chain([0]);
        bytes.enumerate().try_for_each(|(i, byte)| put(name.wrapping_add(i), byte as c_char))
    }

    fn cuDeviceGetAttribute(value: *mut c_int, attribute: CUdevice_attribute, device: CUdevice) {
        let architecture = architecture(device)? as c_int;
        match attribute {
            CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR => put(value, architecture / 10),
            CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR => put(value, architecture % 10),
            // As on real devices, a thread for every 128 KiB of memory.
            CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT => put(value, MACHINE.memory.div_ceil(1 << 28) as c_int),
            CU_DEVICE_ATTRIBUTE_MAX_THREADS_PER_MULTIPROCESSOR => put(value, (MACHINE.memory >> 17).clamp(1, 2048) as c_int),
            CU_DEVICE_ATTRIBUTE_MEMORY_POOLS_SUPPORTED => put(value, 0),
            _ => refuse(CUDA_ERROR_INVALID_VALUE, format!("{attribute:?} is not emulated")),
        }
    }

    fn cuDevicePrimaryCtxRetain(context: *mut CUcontext, device: CUdevice) {
        architecture(device)?;
        let (mut contexts, device) = (contexts()?, device as usize);
        let handle = contexts.iter().find(|(_, context)| context.device == device);
        let handle = handle.map_or_else(new_handle, |(&handle, _)| handle);
        contexts.entry(handle).or_insert(Context::new(device)).references += 1;
        put(context, handle as CUcontext)
    }

    fn cuDevicePrimaryCtxRelease_v2(device: CUdevice) {
        let mut contexts = contexts()?;
        match contexts.values_mut().find(|context| context.device == device as usize) {
            Some(context) => context.references -= 1,
            None => return refuse(CUDA_ERROR_INVALID_CONTEXT, "a context that was not retained"),
        }
        contexts.retain(|_, context| context.references > 0);
        Ok(())
    }

    fn cuCtxGetCurrent(context: *mut CUcontext) {
        check_initialized()?;
        put(context, CURRENT.get() as CUcontext)
    }

    fn cuCtxSetCurrent(context: CUcontext) {
        if !contexts()?.contains_key(&context.addr()) && !context.is_null() {
            return refuse(CUDA_ERROR_INVALID_CONTEXT, "no such context");
        }
        CURRENT.set(context.addr());
        Ok(())
    }

    fn cuCtxSynchronize() {
        current(Context::synchronize_all)
    }

    fn cuMemGetInfo_v2(free: *mut usize, total: *mut usize) {
        put(free, current(|context| Ok(context.free_memory()))?)?;
        put(total, MACHINE.memory)
    }

    fn cuMemAlloc_v2(address: *mut CUdeviceptr, size: usize) {
        put(address, current(|context| context.allocate(size))?)
    }

    fn cuMemFree_v2(address: CUdeviceptr) {
        current(|context| context.free(address))
    }

    fn cuMemHostAlloc(address: *mut *mut c_void, size: usize, flags: c_uint) {
        require(flags == 0, "only plain page-locked memory is emulated")?;
        put(address, current(|context| context.allocate_pinned(size))? as *mut c_void)
    }

    fn cuMemFreeHost(address: *mut c_void) {
        current(|context| context.free_pinned(address as usize))
    }

    fn cuMemcpyHtoDAsync_v2(to: CUdeviceptr, from: *const c_void, size: usize, stream: CUstream) {
        current(|context| context.upload(to, from as usize, size, stream.addr()))
    }

    fn cuMemcpyDtoHAsync_v2(to: *mut c_void, from: CUdeviceptr, size: usize, stream: CUstream) {
        current(|context| context.download(to as usize, from, size, stream.addr()))
    }

    fn cuStreamCreate(stream: *mut CUstream, flags: c_uint) {
        require(flags <= 1, "unknown stream flags")?;
        put(stream, current(|context| Ok(context.create_stream()))? as CUstream)
    }

    fn cuStreamSynchronize(stream: CUstream) {
        current(|context| context.synchronize(stream.addr()))
    }

    fn cuStreamDestroy_v2(stream: CUstream) {
        current(|context| context.destroy_stream(stream.addr()))
    }

    fn cuModuleLoadData(module: *mut CUmodule, image: *const c_void) {
        current(|context| {
            let image = Image::parse(text(image.cast())?).ok_or(CUDA_ERROR_INVALID_IMAGE)?;
            let (handle, library) = (new_handle(), image.load(MACHINE.devices[context.device])?);
            context.modules.insert(handle, Arc::new(library));
            put(module, handle as CUmodule)
        })
    }

    fn cuModuleUnload(module: CUmodule) {
        current(|context| context.unload(module.addr()))
    }

    fn cuModuleGetFunction(function: *mut CUfunction, module: CUmodule, name: *const c_char) {
        current(|context| {
            let Some(library) = context.modules.get(&module.addr()) else {
                return refuse(CUDA_ERROR_INVALID_HANDLE, "no such module in this context");
            };
            let (handle, kernel) = (new_handle(), Kernel::find(library, text(name)?)?);
            context.kernels.insert(handle, kernel);
            put(function, handle as CUfunction)
        })
    }

    fn cuLaunchKernel(
        function: CUfunction,
        grid_x: c_uint,
        grid_y: c_uint,
        grid_z: c_uint,
        block_x: c_uint,
        block_y: c_uint,
        block_z: c_uint,
        shared_bytes: c_uint,
        stream: CUstream,
        parameters: *mut *mut c_void,
        extra: *mut *mut c_void,
    ) {
        require(shared_bytes == 0, "shared memory is not emulated")?;
        // Only `extra` tells the size of the arguments, so only that form can be checked.
        require(parameters.is_null() && !extra.is_null(), "pass the arguments in `extra` alone")?;
        let shape = Shape { grid: [grid_x, grid_y, grid_z], block: [block_x, block_y, block_z] };
        let buffer = parameter_buffer(extra)?;
        current(|context| context.launch(function.addr(), shape, buffer, stream.addr()))
    }
}
