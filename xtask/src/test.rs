//! `cargo xtask test`: everything that has to pass, with its set-up.

use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use anyhow::Result;

use crate::{cuda, emulate_gpu, generate, install, manual, monte_carlo, python, setup};

pub fn run() -> Result<()> {
    step("set-up", setup::for_tests)?;
    step("rustfmt", || setup::run(&mut cargo("fmt --all --check")))?;
    step("goldens", || generate::run(generate::Args { check: true, ..Default::default() }))?;
    step("clippy", || {
        setup::run(&mut cargo("clippy --release --locked --workspace --all-targets -- -D warnings"))
    })?;
    step("fuzz targets", lint_fuzz_targets)?;
    step("tests", || setup::run(&mut cargo("test --release --locked --workspace")))?;
    step("manual", manual::check)?;
    step("installation", install::check)?;
    step("Python", python::check)?;
    step("CUDA compilation", cuda::check)?;
    step("CUDA emulation", emulate_gpu::check)?;
    step("MPI", monte_carlo::check_mpi)
}

/// They are a workspace of their own, which the steps before do not reach.
fn lint_fuzz_targets() -> Result<()> {
    setup::run(&mut cargo("fmt --check --manifest-path fuzz/Cargo.toml"))?;
    // Start from the versions that the workspace has locked.
    fs::copy(setup::root().join("Cargo.lock"), setup::root().join("fuzz/Cargo.lock"))?;
    let mut clippy = cargo("clippy --manifest-path fuzz/Cargo.toml -- -D warnings");
    // Nothing is linked, so libFuzzer need not be built.
    setup::run(clippy.env("CUSTOM_LIBFUZZER_PATH", "/nonexistent/libfuzzer.a"))
}

/// Cargo at the top of the workspace. Its programs keep their kernels out of the user's cache.
pub fn cargo(arguments: &str) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(arguments.split(' ')).current_dir(setup::root());
    cargo.env("CFQCD_CACHE_DIR", setup::kernels());
    cargo
}

fn step(name: &str, work: impl FnOnce() -> Result<()>) -> Result<()> {
    eprintln!("== {name}");
    let start = Instant::now();
    work()?;
    eprintln!("== {name}: passed in {:.0} s", start.elapsed().as_secs_f64());
    Ok(())
}
