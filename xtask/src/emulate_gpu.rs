//! `cargo xtask emulate-gpu`: runs a command against the stand-ins for CUDA.

use std::ffi::OsString;
use std::fs;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cfqcd_emulator::{Emulation, Fault};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::{cuda, setup};

/// Run a command on emulated GPUs; its output and exit status pass through
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cargo xtask emulate-gpu cfqcd selftest --backend cuda
  cargo xtask emulate-gpu --fault no-device cargo run --release -- eval gg_gg --random 1 --backend cuda")]
pub struct Args {
    /// A failure to inject
    #[arg(long, value_parser = PossibleValuesParser::new(Fault::NAMED.map(|(name, _)| name))
        .try_map(|name| name.parse::<Fault>()))]
    fault: Option<Fault>,
    /// The architecture of each device
    #[arg(long, value_delimiter = ',', default_value = "80,90")]
    devices: Vec<u32>,
    /// The memory of each device, in MiB
    #[arg(long, value_name = "MIB", default_value_t = 4096)]
    memory: u32,
    /// Append a line to this file for each compilation and each launch
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// The program and its arguments; `cfqcd` is built from this checkout
    #[arg(required = true, trailing_var_arg = true)]
    command: Vec<OsString>,
}

pub fn run(args: Args) -> Result<()> {
    let mut program = PathBuf::from(&args.command[0]);
    if args.command[0] == "cfqcd" {
        program = setup::cfqcd()?;
    }
    let mut command = Command::new(&program);
    command.args(&args.command[1..]);
    let emulation = Emulation {
        devices: args.devices,
        memory: (args.memory as usize) << 20,
        fault: args.fault,
        trace: args.trace.map(std::path::absolute).transpose()?,
        ..Emulation::default()
    };
    prepare(&emulation, &mut command)?;
    Err(command.exec()).with_context(|| format!("cannot start {}", program.display()))
}

/// Checks reference values through the stand-ins: those of QCD and the chosen others, or `all`.
pub fn check(all: bool) -> Result<()> {
    // A cubin is an ELF file. A device newer than NVRTC gets PTX.
    check_real_nvrtc(90, b"\n\x7fELF")?;
    check_real_nvrtc(130, b"\n.target sm_120")?;
    let mut selftest = Command::new(setup::cfqcd()?);
    selftest.args([
        "selftest",
        "--backend",
        "cuda",
        "--also=qcd",
        "--also",
        &cuda::CHOSEN.join(","),
    ]);
    selftest.args(all.then_some("--all"));
    selftest.env("CFQCD_CACHE_DIR", setup::kernels());
    prepare(&Emulation::default(), &mut selftest)?;
    setup::run(&mut selftest)
}

/// Runs the launcher on NVIDIA's NVRTC, and looks for `mark` in the image that it caches. No more
/// can be done with that image here: the stand-in driver has to refuse it.
fn check_real_nvrtc(device: u32, mark: &[u8]) -> Result<()> {
    let emulation = Emulation {
        devices: vec![device],
        real_nvrtc: Some(cuda::nvrtc_library()?),
        ..Emulation::default()
    };
    let (cache, mut eval) = (tempfile::tempdir()?, Command::new(setup::cfqcd()?));
    eval.args(["eval", "gg_gg", "--random", "1", "--backend", "cuda"]);
    prepare(&emulation, eval.env("CFQCD_CACHE_DIR", cache.path()))?;
    let said = String::from_utf8(eval.output()?.stderr)?;
    let mut entries = fs::read_dir(&cache)?.flatten().flat_map(|entry| fs::read(entry.path()));
    let is_cached = entries.any(|bytes| bytes.windows(mark.len()).any(|part| part == mark));
    ensure!(
        is_cached && said.contains("INVALID_IMAGE"),
        "NVRTC gave no image for sm_{device}: {said}"
    );
    Ok(())
}

/// Installs what the stand-ins need, and puts `command` on them.
fn prepare(emulation: &Emulation, command: &mut Command) -> Result<()> {
    if Command::new("g++").arg("--version").output().is_err() {
        setup::apt(&["g++"])?;
    }
    Ok(emulation.apply(command)?)
}
