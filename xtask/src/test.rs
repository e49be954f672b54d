//! `cargo xtask test`: everything that has to pass, with its set-up.

use std::fs;
use std::time::Instant;

use anyhow::Result;
use clap::ValueEnum;

use crate::setup::{self, TESTED, cargo};
use crate::{cuda, emulate_gpu, generate, imports, install, manual, monte_carlo, python};

/// The random cards of `cargo xtask validate` that are part of the tests.
const QUICK_CARDS: usize = 10;

/// Run all checks and tests, or some of their steps
#[derive(clap::Args)]
pub struct Args {
    /// The steps to run [default: all]
    #[arg(value_name = "STEP", ignore_case = true)]
    steps: Vec<Step>,
    /// Run only the steps up to `tests`
    #[arg(long, conflicts_with = "steps")]
    quick: bool,
    /// Take every reference process beyond QCD through `cuda` and `emulation`, and not only some
    #[arg(long)]
    all_references: bool,
}

#[derive(Clone, Copy, PartialEq, PartialOrd, ValueEnum)]
enum Step {
    /// The format of the Rust code
    Rustfmt,
    /// No circle of imports within a crate
    Imports,
    /// generated/ and models/ are what the generator gives
    Goldens,
    /// The lints
    Clippy,
    /// The Rust tests
    Tests,
    /// The first random cards of `cargo xtask validate`
    Cards,
    /// MadGraph's scripts beside MadEvent
    Scripts,
    /// The format and the lints of the fuzz targets
    Fuzz,
    /// The commands of the README
    Manual,
    /// The program, installed from git and from its packages
    Install,
    /// The Python package: lints, installation, tests, and the tutorial without a compiler
    Python,
    /// The goldens and some reference processes under NVIDIA's compilers
    Cuda,
    /// Reference values on an emulated GPU
    Emulation,
    /// The lints and the tests of the feature `mpi`
    Mpi,
}

pub fn run(Args { mut steps, quick, all_references }: Args) -> Result<()> {
    if steps.is_empty() {
        steps.extend(Step::value_variants().iter().filter(|&&step| !quick || step <= Step::Tests));
    }
    for step in steps {
        let name = step.to_possible_value().unwrap_or_default();
        let (name, start) = (name.get_name(), Instant::now());
        eprintln!("== {name}");
        step.run(all_references)
            .map_err(|error| error.context(format!("`cargo xtask test {name}` failed")))?;
        eprintln!("== {name}: passed in {:.0} s", start.elapsed().as_secs_f64());
    }
    Ok(())
}

impl Step {
    fn run(self, all_references: bool) -> Result<()> {
        if matches!(self, Self::Tests | Self::Cards | Self::Scripts | Self::Manual | Self::Mpi) {
            setup::for_tests()?;
        }
        match self {
            Self::Rustfmt => setup::run(&mut cargo("fmt --all --check")),
            Self::Imports => imports::check(),
            Self::Goldens => generate::run(generate::Args { check: true, ..Default::default() }),
            Self::Clippy => setup::run(&mut cargo(
                "clippy --release --locked --workspace --all-targets -- -D warnings",
            )),
            Self::Tests => setup::run(&mut cargo(&format!("test {TESTED} --no-fail-fast"))),
            Self::Cards => monte_carlo::validate::check(QUICK_CARDS, 1),
            Self::Scripts => monte_carlo::scripts::check(true),
            Self::Fuzz => lint_fuzz_targets(),
            Self::Manual => manual::check(),
            Self::Install => install::check(),
            Self::Python => python::check(),
            Self::Cuda => cuda::check(all_references),
            Self::Emulation => emulate_gpu::check(all_references),
            Self::Mpi => monte_carlo::check_mpi(),
        }
    }
}

/// They are a workspace of their own, which the steps before do not reach.
fn lint_fuzz_targets() -> Result<()> {
    setup::run(&mut cargo("fmt --check --manifest-path fuzz/Cargo.toml"))?;
    // Start from the versions that the workspace has locked.
    fs::copy(setup::root().join("Cargo.lock"), setup::root().join("fuzz/Cargo.lock"))?;
    // With the workspace's profiles and folder, most of what clippy has checked there serves again.
    let profiles = setup::target().join("fuzz-profiles.toml");
    fs::write(&profiles, format!("[profile.release]\nopt-level = 3\n{}", setup::profiles()?))?;
    let mut clippy = cargo("clippy --release --manifest-path fuzz/Cargo.toml --config");
    clippy.arg(profiles).args(["--", "-D", "warnings"]).env("CARGO_TARGET_DIR", setup::target());
    // Nothing is linked, so libFuzzer need not be built.
    setup::run(clippy.env("CUSTOM_LIBFUZZER_PATH", "/nonexistent/libfuzzer.a"))
}
