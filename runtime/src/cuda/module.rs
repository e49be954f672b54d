//! A compiled `kernel.cu`, loaded on a device.

use std::ffi::CString;
use std::path::Path;

use cfqcd_generator::{CudaProgram, Plan, Shape};
use cudarc::driver::result;
use cudarc::driver::sys::CUmodule;

use super::Failure;
use super::device::Device;
use super::program::Program;
use crate::{Error, Result, cache};

pub(super) struct Module {
    pub device: &'static Device,
    pub programs: Vec<Program>,
    handle: CUmodule,
}

// SAFETY: the driver's handles serve every thread that has their context current.
unsafe impl Send for Module {}
// SAFETY: as above; the driver API is safe to call from many threads.
unsafe impl Sync for Module {}

impl Module {
    /// An entry of the cache is one line of JSON that describes the programs, then the image.
    pub fn load(shape: &Shape, device: &'static Device) -> Result<Self> {
        let target = device.compiler.options().join(" ");
        let name = cache::Name::new(shape, "cuda", &target, "bin");
        let build = || {
            let source = Plan::new(shape).cuda();
            let programs = serde_json::to_vec(&source.programs).expect("programs are plain data");
            Ok([programs, device.compiler.compile(&source.text)?].join(&b'\n'))
        };
        cache::fetch(&name.file(&device.description), build, |path| Self::open(path, device))
    }

    fn open(path: &Path, device: &'static Device) -> Result<Self> {
        let entry = std::fs::read(path).map_err(cache::failed("read", path))?;
        let mut parts = entry.splitn(2, |&byte| byte == b'\n');
        let layouts = serde_json::from_slice(parts.next().unwrap_or_default());
        let layouts =
            layouts.map_err(|cause| Error::Backend(format!("{}: {cause}", path.display())))?;
        // A copy, since the driver reads a cubin as ELF structures and these must be aligned.
        let image = parts.next().unwrap_or_default().to_vec();
        Ok(Self::of_image(&image, layouts, device)?)
    }

    fn of_image(
        image: &[u8],
        layouts: Vec<CudaProgram>,
        device: &'static Device,
    ) -> Result<Self, Failure> {
        device.count_local(layouts.iter().map(|layout| layout.local).max().unwrap_or(0))?;
        device.context.bind_to_thread()?;
        // SAFETY: the cache has checked that this is the whole image that NVRTC gave.
        let handle = unsafe { result::module::load_data(image.as_ptr().cast()) };
        let handle = handle.map_err(|refusal| device.compiler.explain(refusal))?;
        let mut module = Self { device, programs: Vec::new(), handle };
        for layout in layouts {
            let name = CString::new(&*layout.entry).unwrap_or_default();
            // SAFETY: the module is loaded.
            let function = unsafe { result::module::get_function(handle, name) }?;
            module.programs.push(Program { layout, function });
        }
        Ok(module)
    }
}

impl Drop for Module {
    fn drop(&mut self) {
        if self.device.context.bind_to_thread().is_ok() {
            // SAFETY: a run borrows the module until its launches have ended.
            let _ = unsafe { result::module::unload(self.handle) };
        }
    }
}
