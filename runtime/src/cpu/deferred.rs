//! A kernel that is interpreted until compiling it would have paid.
//!
//! A card can have hundreds of kernels, most of which see few points. A clock may decide which are
//! compiled, since that changes no digit.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use cfqcd_generator::Shape;

use super::{CpuKernel, Interpreter, Simd};
use crate::Result;
use crate::kernel::{Job, Kernel};

/// The nanoseconds for which a kernel is interpreted: about what a small one takes to compile.
const PATIENCE: u64 = 300_000_000;

pub(crate) struct Deferred {
    shape: Shape,
    simd: Simd,
    interpreter: Interpreter,
    /// The nanoseconds that it has been interpreted for, on all threads.
    spent: AtomicU64,
    compiled: OnceLock<CpuKernel>,
}

impl Deferred {
    pub fn new(shape: &Shape, simd: Simd) -> Self {
        let (interpreter, (spent, compiled)) = (Interpreter::new(shape, simd), Default::default());
        Self { shape: shape.clone(), simd, interpreter, spent, compiled }
    }
}

impl Kernel for Deferred {
    fn run(&self, job: &Job) -> Result<Vec<f64>> {
        if let Some(compiled) = self.compiled.get() {
            return compiled.run(job);
        }
        let start = Instant::now();
        let outputs = self.interpreter.run(job)?;
        let own = start.elapsed().as_nanos() as u64;
        // The one thread that passes the limit compiles, and the others go on meanwhile.
        let before = self.spent.fetch_add(own, Ordering::Relaxed);
        if (before..before + own).contains(&PATIENCE)
            && let Ok(compiled) = CpuKernel::load(&self.shape, self.simd)?
        {
            self.compiled.get_or_init(|| compiled);
        }
        Ok(outputs)
    }

    fn operations(&self, program: usize) -> usize {
        self.interpreter.operations(program)
    }
}

#[cfg(test)]
mod tests {
    use cfqcd_generator::Content;

    use super::*;
    use crate::{Abelian, Options};

    #[test]
    fn it_compiles_once_its_patience_ends_and_keeps_its_digits() {
        let shape =
            Options::default().reaction("u u~ > d d~ g").unwrap().shape(Content::Sum).unwrap();
        let kernel = Deferred::new(&shape, Simd::choose(None).unwrap());
        let inputs: Vec<f64> =
            (0..shape.inputs() as u32).map(|it| f64::from(it).sin() + 2.0).collect();
        let run = || kernel.run(&Job::of_inputs(0, Abelian::All, 1, &inputs)).unwrap();

        let interpreted = run();
        assert!(interpreted[0].is_normal() && kernel.compiled.get().is_none());
        kernel.spent.store(PATIENCE, Ordering::Relaxed);
        run();
        assert!(kernel.compiled.get().is_some());
        assert_eq!(run(), interpreted);
    }
}
