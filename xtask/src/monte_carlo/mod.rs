//! The paper's table and the benchmarks of the Monte Carlo. Each prints Markdown for the docs.

mod figure;
pub mod jet_rates;
pub mod madevent;
mod paper;
pub mod pulls;
pub mod scripts;
pub mod speed;
mod summary;
pub mod table;
pub mod validate;

use std::io::Read;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::setup;

/// The set-up of the paper's table.
const PAPER_CARD: &str = "--sqrt-s 14000 --pdf cteq6l1 --scale 20 --alpha-s 0.171 \
                          --pt-min 20 --eta-max 2.5 --kt-min 20";

/// The set-up of AmpliCol's multi-jet values.
const LHC_CARD: &str = "--sqrt-s 14000 --pdf NNPDF23_nlo_as_0119_qed --scale 91.188 --alpha-s 0.119 \
                        --pt-min 30 --eta-max 6 --dr-min 0.4";

/// Builds `cfqcd` with the feature `mpi`, and runs its tests under `mpirun`.
pub fn check_mpi() -> Result<()> {
    setup::apt(&["libopenmpi-dev", "openmpi-bin", "libclang-dev"])?;
    let with_mpi = "--release --locked --workspace --features cfqcd/mpi";
    setup::run(&mut setup::cargo(&format!("clippy {with_mpi} --all-targets -- -D warnings")))?;
    setup::run(&mut setup::cargo(&format!(
        "test {} --features cfqcd/mpi --test cli mpi::",
        setup::TESTED
    )))
}

/// The `cfqcd` of this checkout, with PDF sets and a folder to work in.
struct Program {
    path: PathBuf,
    pdfs: PathBuf,
    kernels: PathBuf,
    folder: tempfile::TempDir,
}

/// What a run printed, and what it took.
struct Outcome {
    json: Value,
    seconds: f64,
    cpu_seconds: f64,
    mebibytes: f64,
}

impl Outcome {
    fn number(&self, key: &str) -> f64 {
        self.json[key].as_f64().unwrap_or(f64::NAN)
    }

    /// The cross section in pb, and its error.
    fn sigma(&self) -> (f64, f64) {
        (self.number("sigma_pb"), self.number("error_pb"))
    }
}

impl Program {
    fn build() -> Result<Self> {
        Ok(Self {
            path: setup::cfqcd()?,
            pdfs: setup::pdf_dir()?,
            kernels: setup::kernels(),
            folder: tempfile::tempdir()?,
        })
    }

    /// Writes a card, and returns the name of its file.
    fn save(&self, card: &Value) -> Result<&'static str> {
        std::fs::write(self.folder.path().join("card.yaml"), card.to_string())?;
        Ok("card.yaml")
    }

    /// Runs the command, and once more if it had to compile kernels.
    fn run_cached(&self, arguments: &str) -> Result<Outcome> {
        let cache = || {
            Command::new(&self.path)
                .args(["cache", "--json"])
                .env("CFQCD_CACHE_DIR", &self.kernels)
                .output()
        };
        let before = cache()?.stdout;
        let outcome = self.run(arguments)?;
        if cache()?.stdout.len() == before.len() { Ok(outcome) } else { self.run(arguments) }
    }

    fn run(&self, arguments: &str) -> Result<Outcome> {
        let mut command = Command::new(&self.path);
        self.finish(command.args(arguments.split_whitespace()))?
            .with_context(|| format!("cfqcd {arguments} failed"))
    }

    /// Runs a command that ends with the program's arguments. `None` if it fails.
    fn finish(&self, command: &mut Command) -> Result<Option<Outcome>> {
        command.arg("--json").current_dir(&self.folder);
        command.env("LHAPDF_DATA_PATH", &self.pdfs).env("CFQCD_CACHE_DIR", &self.kernels);
        let start = Instant::now();
        let mut child = command.stdout(Stdio::piped()).spawn()?;
        let mut printed = String::new();
        child.stdout.take().context("no output")?.read_to_string(&mut printed)?;
        let mut status = -1;
        // SAFETY: all zeros is a valid `rusage`, both pointers outlive the call, and nothing else
        // waits for this child. The standard library has no way to ask for its time and memory.
        let usage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage);
            usage
        };
        if status != 0 {
            return Ok(None);
        }
        let seconds = |time: libc::timeval| time.tv_sec as f64 + 1e-6 * time.tv_usec as f64;
        Ok(Some(Outcome {
            json: serde_json::from_str(&printed)?,
            seconds: start.elapsed().as_secs_f64(),
            cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
            mebibytes: usage.ru_maxrss as f64 / 1024.0,
        }))
    }
}

/// A value with the error of its last digits in brackets, as `3.178(4)e11`.
fn bracketed((value, error): (f64, f64)) -> String {
    let exponent = value.log10().floor() as i32;
    // Two digits of an error that starts with 1, and else one.
    let place = (error / 2.0).log10().floor() as i32;
    let digits = (exponent - place).max(0) as usize;
    let (value, error) = (value / 10f64.powi(exponent), error / 10f64.powi(place));
    format!("{value:.digits$}({error:.0})e{exponent}")
}

/// Prints the head of a Markdown table.
fn print_head(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}
