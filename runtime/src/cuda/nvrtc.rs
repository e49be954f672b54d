//! Finds and calls NVRTC.
//!
//! cudarc would take the newest name that is anywhere on the library path, so that no order of
//! folders could choose an older release. Here the folder comes first, and the name second.

use std::env;
use std::ffi::{CStr, CString, c_char, c_int};
use std::path::{Path, PathBuf};
use std::ptr::{null, null_mut};

use cudarc::nvrtc::sys::{nvrtcProgram as Program, nvrtcResult};
use itertools::Itertools;
use libloading::Library;

use super::failure::Failure;
use super::release::Release;

/// The names of the library that are worth a try, those that suit the driver first. They are the
/// files in the first folder of `LD_LIBRARY_PATH` that has any, or else left to the system.
pub(super) fn candidates(driver: Release) -> Vec<PathBuf> {
    let suited = (12..=driver.major).rev().map(|major| format!("libnvrtc.so.{major}"));
    let others = cudarc::get_lib_name_candidates("nvrtc");
    let names = suited.chain(["libnvrtc.so.11.2".into()]).chain(others).unique();
    let names = names.map(PathBuf::from).collect_vec();
    let path = env::var_os("LD_LIBRARY_PATH").unwrap_or_default();
    let in_folder = |folder: PathBuf| {
        let files = names.iter().map(|name| folder.join(name)).filter(|file| file.is_file());
        let files = files.filter_map(|file| std::path::absolute(file).ok()).collect_vec();
        (!files.is_empty()).then_some(files)
    };
    let mut folders = env::split_paths(&path).filter(|_| !path.is_empty());
    folders.find_map(in_folder).unwrap_or(names)
}

macro_rules! functions {
    ($($field:ident = $name:ident($($type:ty),*);)*) => {
        /// A loaded NVRTC of release 11.2 or later.
        pub(super) struct Nvrtc {
            $($field: unsafe extern "C" fn($($type),*) -> nvrtcResult,)*
        }

        impl Nvrtc {
            /// `None` if there is no such library, or it lacks a function.
            pub fn load(file: &Path) -> Option<Self> {
                $(const _: unsafe fn($($type),*) -> nvrtcResult = cudarc::nvrtc::sys::$name;)*
                // SAFETY: NVIDIA's libraries are made to be loaded. The signatures are those of
                // their header, as the line above checks, and the library is never unloaded.
                unsafe {
                    let library = Box::leak(Box::new(Library::new(file).ok()?));
                    Some(Self { $($field: *library.get(stringify!($name).as_bytes()).ok()?,)* })
                }
            }
        }
    };
}

functions! {
    version = nvrtcVersion(*mut c_int, *mut c_int);
    architecture_count = nvrtcGetNumSupportedArchs(*mut c_int);
    architectures = nvrtcGetSupportedArchs(*mut c_int);
    create = nvrtcCreateProgram(
        *mut Program, *const c_char, *const c_char, c_int, *const *const c_char, *const *const c_char
    );
    compile = nvrtcCompileProgram(Program, c_int, *const *const c_char);
    destroy = nvrtcDestroyProgram(*mut Program);
    log_size = nvrtcGetProgramLogSize(Program, *mut usize);
    log = nvrtcGetProgramLog(Program, *mut c_char);
    ptx_size = nvrtcGetPTXSize(Program, *mut usize);
    ptx = nvrtcGetPTX(Program, *mut c_char);
    cubin_size = nvrtcGetCUBINSize(Program, *mut usize);
    cubin = nvrtcGetCUBIN(Program, *mut c_char);
}

impl Nvrtc {
    pub fn release(&self) -> Result<Release, Failure> {
        let (mut major, mut minor) = (0, 0);
        // SAFETY: it gets two `int`s.
        unsafe { (self.version)(&mut major, &mut minor) }.result()?;
        Ok(Release { major, minor })
    }

    /// What it compiles for: 80 for `sm_80`.
    pub fn architectures(&self) -> Result<Vec<i32>, Failure> {
        let mut count = 0;
        // SAFETY: the list has the length that it asks for.
        unsafe {
            (self.architecture_count)(&mut count).result()?;
            let mut known = vec![0; count as usize];
            (self.architectures)(known.as_mut_ptr()).result()?;
            Ok(known)
        }
    }

    /// An image for the driver: machine code, or PTX that ends in a zero.
    pub fn compile(
        &self,
        source: &CStr,
        options: &[CString],
        ptx: bool,
    ) -> Result<Vec<u8>, Failure> {
        let options = options.iter().map(|option| option.as_ptr()).collect_vec();
        let (mut program, name) = (null_mut(), c"kernel.cu");
        // SAFETY: the strings outlive the calls, each result has the size that it asks for, and
        // nothing uses the program after it is destroyed.
        unsafe {
            (self.create)(&mut program, source.as_ptr(), name.as_ptr(), 0, null(), null())
                .result()?;
            let status = (self.compile)(program, options.len() as c_int, options.as_ptr());
            let (size_of, read) = match status {
                nvrtcResult::NVRTC_SUCCESS if ptx => (self.ptx_size, self.ptx),
                nvrtcResult::NVRTC_SUCCESS => (self.cubin_size, self.cubin),
                _ => (self.log_size, self.log),
            };
            let mut size = 0;
            let bytes = size_of(program, &mut size).result().and_then(|()| {
                let mut bytes = vec![0_u8; size];
                read(program, bytes.as_mut_ptr().cast()).result().map(|()| bytes)
            });
            (self.destroy)(&mut program).result()?;
            if status == nvrtcResult::NVRTC_SUCCESS {
                return Ok(bytes?);
            }
            let log = String::from_utf8_lossy(&bytes?).replace('\0', "");
            Err(Failure::Compilation { status, log })
        }
    }
}
