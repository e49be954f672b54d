//! `cfqcd export`

use std::path::PathBuf;

use anyhow::Result;
use cfqcd_runtime::Evaluator;

use crate::shared::{Parameters, Shared};

/// Write a library for C and Fortran, with a batch call and MadGraph's SMATRIX(P, ANS)
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cfqcd export gg_ttxg --out lib
  cfqcd export \"g g > h g g\" --model heft --out lib
  cfqcd export \"u u~ > b b~ g\" --mass b=4.7 --cpu x86-64-v3 --out lib
  gfortran program.f $(PKG_CONFIG_PATH=$PWD/lib pkg-config --libs cfqcd_gg_ttxg)")]
pub struct Args {
    /// The process, such as uu_uuggg or "u u~ > e+ e- g"
    process: String,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The CPU to compile for, from `rustc --print target-cpus` [default: any with this one's
    /// vector path]
    #[arg(long, value_name = "NAME", alias = "target-cpu", conflicts_with = "simd")]
    cpu: Option<String>,
    #[command(flatten)]
    parameters: Parameters,
}

pub fn run(args: Args, shared: &Shared) -> Result<()> {
    let options = args.parameters.options(shared)?;
    let element = Evaluator::new(&options.reaction(&args.process)?, &options)?;
    let files = element.export(&args.out, args.cpu.as_deref())?;
    let files: Vec<_> = files.iter().map(|path| path.display().to_string()).collect();
    shared.print(serde_json::json!({ "files": files }), &files)
}
