//! The CPU back end: `kernel.rs`, compiled by `rustc` and loaded through its C interface, or
//! else an interpreter.

mod deferred;
mod interpreter;
pub(crate) mod rustc;
mod simd;
mod vectors;

use std::env::consts;
use std::path::Path;

use cfqcd_generator::{ABI, Plan, Shape};
use libloading::Library;

pub(crate) use deferred::Deferred;
pub(crate) use interpreter::Interpreter;
pub use simd::Simd;
use vectors::Layout;

use crate::kernel::{Job, Kernel};
use crate::{Error, Result, cache};

/// The start of the kernel's `Program`.
#[derive(Clone, Copy)]
#[repr(C)]
struct Program {
    layout: Layout,
    operations: usize,
}

type Run = unsafe extern "C" fn(program: usize, abelian: usize, work: *mut f64);

/// A loaded `kernel.rs`.
pub(crate) struct CpuKernel {
    lanes: usize,
    programs: Vec<Program>,
    run: Run,
    /// Keeps `run` alive.
    _library: Library,
}

impl CpuKernel {
    /// The inner error says why there is no compiler, if the cache lacks the kernel too.
    pub fn load(shape: &Shape, simd: Simd) -> Result<Result<Self>> {
        let (name, arguments) = (Self::name(shape, simd), Self::arguments(simd));
        let open = |path: &Path| {
            Self::open(path).map_err(|cause| {
                Error::Backend(format!(
                    "cannot load a kernel ({cause}): set CFQCD_CACHE_DIR to a writable folder \
                     that programs may run from"
                ))
            })
        };
        let build =
            || rustc::compile(&Plan::new(shape).rust(), &arguments.each_ref().map(String::as_str));
        match rustc::version() {
            Ok(compiler) => cache::fetch(&name.file(compiler), build, open).map(Ok),
            Err(no_compiler) => Ok(name.open_any(open).ok_or(no_compiler)),
        }
    }

    /// Whether [`Self::load`] would run the compiler.
    pub fn is_to_compile(shape: &Shape, simd: Simd) -> bool {
        rustc::version().is_ok_and(|compiler| !cache::has(&Self::name(shape, simd).file(compiler)))
    }

    fn arguments(simd: Simd) -> [String; 3] {
        let features = format!("-Ctarget-feature={}", simd.features());
        ["--crate-type=cdylib".into(), "-Cstrip=debuginfo".into(), features]
    }

    fn name(shape: &Shape, simd: Simd) -> cache::Name {
        let c_library = if cfg!(target_env = "musl") { "musl" } else { "" };
        let target =
            [consts::ARCH, consts::OS, c_library, &Self::arguments(simd).join(" ")].join(" ");
        cache::Name::new(shape, simd, &target, consts::DLL_EXTENSION)
    }

    fn open(path: &Path) -> Result<Self, Box<dyn std::error::Error>> {
        // SAFETY: the cache has checked that this is the library built from our `kernel.rs`. The
        // signatures are those of its template, for the version that `cfqcd_abi` confirms.
        unsafe {
            let library = Library::new(std::path::absolute(path)?)?;
            if library.get::<extern "C" fn() -> u32>(b"cfqcd_abi")?() != ABI {
                return Err("it has another interface".into());
            }
            let lanes = library.get::<extern "C" fn() -> usize>(b"cfqcd_lanes")?();
            let program =
                library.get::<extern "C" fn(usize) -> *const Program>(b"cfqcd_program")?;
            let programs = (0..).map_while(|number| program(number).as_ref().copied()).collect();
            let run = *library.get::<Run>(b"cfqcd_run")?;
            Ok(Self { lanes, programs, run, _library: library })
        }
    }

    fn run_vectors<const LANES: usize>(&self, job: &Job) -> Vec<f64> {
        vectors::run::<LANES>(job, self.programs[job.program].layout, |work| {
            // SAFETY: `work` is aligned and as long as the program asks, and the CPU has the
            // instructions of the path that `Simd::choose` gave.
            unsafe { (self.run)(job.program, job.abelian as usize, work.as_mut_ptr().cast()) }
        })
    }
}

impl Kernel for CpuKernel {
    fn run(&self, job: &Job) -> Result<Vec<f64>> {
        match self.lanes {
            8 => Ok(self.run_vectors::<8>(job)),
            4 => Ok(self.run_vectors::<4>(job)),
            2 => Ok(self.run_vectors::<2>(job)),
            lanes => Err(Error::Backend(format!("a kernel cannot have {lanes} lanes"))),
        }
    }

    fn operations(&self, program: usize) -> usize {
        self.programs[program].operations
    }
}
