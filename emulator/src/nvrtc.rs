//! The functions of NVRTC.

use std::collections::BTreeMap;
use std::ffi::{CStr, c_char, c_int};
use std::sync::{Mutex, MutexGuard, PoisonError};

use cudarc::nvrtc::sys::{self, nvrtcProgram, nvrtcResult, nvrtcResult::*};

use crate::emulation::MACHINE;
use crate::kernel::Image;
use crate::{context, host, refuse};

const ARCHITECTURES: [c_int; 8] = [60, 70, 75, 80, 86, 87, 89, 90];

#[derive(Default)]
struct Program {
    source: String,
    log: String,
    image: Option<Image>,
}

impl Program {
    fn compile(source: String, options: &[String]) -> (Self, nvrtcResult) {
        let (image, log, status) = match target(options) {
            Err(log) => (None, log, NVRTC_ERROR_INVALID_OPTION),
            Ok((architecture, is_ptx)) => match host::compile(&MACHINE.directory, &source) {
                Err(log) => (None, log, NVRTC_ERROR_COMPILATION),
                Ok(library) => {
                    let image = Image::new(library, architecture, is_ptx);
                    (Some(image), String::new(), NVRTC_SUCCESS)
                }
            },
        };
        (Self { source, log, image }, status)
    }

    fn log(&self) -> Vec<u8> {
        [self.log.as_bytes(), b"\0"].concat()
    }

    /// Every compilation gives PTX, and only one for a real architecture gives machine code.
    fn output(&self, is_ptx: bool) -> Vec<u8> {
        match self.image.clone() {
            Some(image) if is_ptx || !image.is_ptx => Image { is_ptx, ..image }.to_bytes(),
            _ => Vec::new(),
        }
    }
}

/// The architecture that the options name, and whether it is a virtual one.
fn target(options: &[String]) -> Result<(u32, bool), String> {
    let mut target = Err("no architecture is given".into());
    for option in options.iter().filter(|&option| option != "-std=c++17") {
        let (kind, number) = option.split_once('_').unwrap_or_default();
        let known = |number: &u32| ARCHITECTURES.contains(&(*number as c_int));
        target = match (kind, number.parse().ok().filter(known)) {
            ("-arch=sm", Some(number)) => Ok((number, false)),
            ("-arch=compute", Some(number)) => Ok((number, true)),
            _ => return Err(format!("invalid option {option}")),
        };
    }
    target
}

fn programs() -> MutexGuard<'static, BTreeMap<usize, Program>> {
    static PROGRAMS: Mutex<BTreeMap<usize, Program>> = Mutex::new(BTreeMap::new());
    PROGRAMS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn read<T>(handle: nvrtcProgram, part: impl Fn(&Program) -> T) -> Result<T, nvrtcResult> {
    match programs().get(&handle.addr()) {
        Some(program) => Ok(part(program)),
        None => refuse(NVRTC_ERROR_INVALID_PROGRAM, "no such program"),
    }
}

/// Writes results where the caller asked for them; NVRTC's contract is that there is room.
fn put<T>(place: *mut T, values: &[T]) -> Result<(), nvrtcResult> {
    if place.is_null() {
        return refuse(NVRTC_ERROR_INVALID_INPUT, "a result pointer is null");
    }
    // SAFETY: only the exported functions call this, on pointers that their caller vouches for.
    unsafe { place.copy_from_nonoverlapping(values.as_ptr(), values.len()) };
    Ok(())
}

fn text(pointer: *const c_char) -> Result<String, nvrtcResult> {
    if pointer.is_null() {
        return refuse(NVRTC_ERROR_INVALID_INPUT, "a string is null");
    }
    // SAFETY: as for `put`.
    Ok(unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into())
}

export! { nvrtcResult, NVRTC_SUCCESS;
    fn nvrtcVersion(major: *mut c_int, minor: *mut c_int) {
        put(major, &[MACHINE.nvrtc_version() / 1000])?;
        put(minor, &[MACHINE.nvrtc_version() % 1000 / 10])
    }

    fn nvrtcGetNumSupportedArchs(count: *mut c_int) {
        put(count, &[ARCHITECTURES.len() as c_int])
    }

    fn nvrtcGetSupportedArchs(architectures: *mut c_int) {
        put(architectures, &ARCHITECTURES)
    }

    fn nvrtcCreateProgram(
        program: *mut nvrtcProgram,
        source: *const c_char,
        _name: *const c_char,
        header_count: c_int,
        _headers: *const *const c_char,
        _include_names: *const *const c_char,
    ) {
        if header_count != 0 {
            return refuse(NVRTC_ERROR_INVALID_INPUT, "a kernel must need no header");
        }
        let (handle, source) = (context::new_handle(), text(source)?);
        programs().insert(handle, Program { source, ..Program::default() });
        put(program, &[handle as nvrtcProgram])
    }

    fn nvrtcCompileProgram(program: nvrtcProgram, count: c_int, options: *const *const c_char) {
        // SAFETY: the caller passes `count` options.
        let options = (0..count as usize).map(|i| text(unsafe { *options.add(i) }));
        let options = options.collect::<Result<Vec<_>, _>>()?;
        MACHINE.record(format_args!("compile {}", options.join(" ")));
        let source = read(program, |program| program.source.clone())?;
        let (compiled, status) = Program::compile(source, &options);
        programs().insert(program.addr(), compiled);
        status.result().map_err(|error| error.0)
    }

    fn nvrtcGetProgramLogSize(program: nvrtcProgram, size: *mut usize) {
        put(size, &[read(program, Program::log)?.len()])
    }

    fn nvrtcGetProgramLog(program: nvrtcProgram, log: *mut c_char) {
        put(log.cast(), &read(program, Program::log)?)
    }

    fn nvrtcGetPTXSize(program: nvrtcProgram, size: *mut usize) {
        put(size, &[read(program, |program| program.output(true))?.len()])
    }

    fn nvrtcGetPTX(program: nvrtcProgram, ptx: *mut c_char) {
        put(ptx.cast(), &read(program, |program| program.output(true))?)
    }

    fn nvrtcGetCUBINSize(program: nvrtcProgram, size: *mut usize) {
        put(size, &[read(program, |program| program.output(false))?.len()])
    }

    fn nvrtcGetCUBIN(program: nvrtcProgram, cubin: *mut c_char) {
        put(cubin.cast(), &read(program, |program| program.output(false))?)
    }

    fn nvrtcDestroyProgram(program: *mut nvrtcProgram) {
        // SAFETY: the caller passes null or the address of a handle.
        let handle = unsafe { program.as_ref() }.map_or(0, |handle| handle.addr());
        match programs().remove(&handle) {
            Some(_) => Ok(()),
            None => refuse(NVRTC_ERROR_INVALID_PROGRAM, "no such program"),
        }
    }
}
