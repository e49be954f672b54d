//! The CPU back end: `kernel.rs`, compiled by `rustc` and loaded through its C interface.

pub(crate) mod rustc;
mod simd;

use std::cell::RefCell;
use std::env::consts;
use std::path::Path;

use cfqcd_generator::{ABI, INPUTS_PER_LEG, Plan, Shape};
use libloading::Library;

pub use simd::Simd;

use crate::kernel::{Job, Kernel};
use crate::{Error, Result, cache};

/// The alignment of the widest vector, in bytes.
const ALIGNMENT: usize = 64;

/// The start of the kernel's `Program`. Lengths and offsets count vectors.
#[derive(Clone, Copy)]
#[repr(C)]
struct Program {
    work: usize,
    result: usize,
    outputs: usize,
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
    pub fn load(shape: &Shape, simd: Simd) -> Result<Self> {
        let features = format!("-Ctarget-feature={}", simd.features());
        let arguments = ["--crate-type=cdylib", "-Cstrip=debuginfo", &features];
        let c_library = if cfg!(target_env = "musl") { "musl" } else { "" };
        let target = [&[consts::ARCH, consts::OS, c_library], &arguments[..]].concat().join(" ");
        let name = cache::Name::new(shape, simd, &target, consts::DLL_EXTENSION);
        let open = |path: &Path| {
            Self::open(path).map_err(|cause| {
                Error::Backend(format!(
                    "cannot load a kernel ({cause}): set CFQCD_CACHE_DIR to a writable folder \
                     that programs may run from"
                ))
            })
        };
        let build = || rustc::compile(&Plan::new(shape).rust(), &arguments);
        match rustc::version() {
            Ok(compiler) => cache::fetch(&name.file(compiler), build, open),
            Err(no_compiler) => name.open_any(open).ok_or(no_compiler),
        }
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

    /// Runs a job, one vector of `LANES` points at a time.
    fn run_vectors<const LANES: usize>(&self, job: &Job, room: &mut Vec<f64>) -> Vec<f64> {
        let program = self.programs[job.program];
        let length = program.work * LANES;
        if room.len() < length + ALIGNMENT {
            *room = vec![0.0; length + ALIGNMENT];
        }
        let start = room.as_ptr().align_offset(ALIGNMENT);
        let (work, _) = room[start..][..length].as_chunks_mut::<LANES>();
        let mut outputs = vec![0.0; job.points.next_multiple_of(LANES) * program.outputs];
        for (first, outputs) in
            (0..).step_by(LANES).zip(outputs.chunks_mut(LANES * program.outputs))
        {
            write_inputs(job, first, work);
            // SAFETY: `work` is aligned and as long as the program asks, and the CPU has the
            // instructions of the path that `Simd::choose` gave.
            unsafe { (self.run)(job.program, job.abelian as usize, work.as_mut_ptr().cast()) };
            for (number, row) in work[program.result..][..program.outputs].iter().enumerate() {
                for (lane, &value) in row.iter().enumerate() {
                    outputs[lane * program.outputs + number] = value;
                }
            }
        }
        outputs.truncate(job.points * program.outputs);
        outputs
    }
}

/// Writes the points from `first` on, one row an input. Past the last point it repeats that one, so
/// that no stale number slows a spare lane down.
#[inline(never)]
fn write_inputs<const LANES: usize>(job: &Job, first: usize, work: &mut [[f64; LANES]]) {
    let (legs, rest) = work.split_at_mut(job.legs * INPUTS_PER_LEG);
    let (legs, _) = legs.as_chunks_mut::<INPUTS_PER_LEG>();
    let point = |lane: usize| (first + lane).min(job.points - 1);
    for lane in 0..LANES {
        for (rows, inputs) in legs.iter_mut().zip((job.point)(point(lane)).inputs()) {
            rows.iter_mut().zip(inputs).for_each(|(row, input)| row[lane] = input);
        }
    }
    for (number, row) in rest[..job.parameters.len()].iter_mut().enumerate() {
        *row = std::array::from_fn(|lane| job.parameter(point(lane), number));
    }
    if !job.rest.is_empty() {
        let lists: [_; LANES] = std::array::from_fn(|lane| job.rest(point(lane)));
        for (number, row) in rest[job.parameters.len()..][..lists[0].len()].iter_mut().enumerate() {
            *row = lists.map(|list| list[number]);
        }
    }
}

impl Kernel for CpuKernel {
    fn run(&self, job: &Job) -> Result<Vec<f64>> {
        thread_local! {
            static ROOM: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
        }
        ROOM.with_borrow_mut(|room| match self.lanes {
            8 => Ok(self.run_vectors::<8>(job, room)),
            4 => Ok(self.run_vectors::<4>(job, room)),
            2 => Ok(self.run_vectors::<2>(job, room)),
            lanes => Err(Error::Backend(format!("a kernel cannot have {lanes} lanes"))),
        })
    }

    fn operations(&self, program: usize) -> usize {
        self.programs[program].operations
    }
}
