//! `cfqcd gen`

use std::path::PathBuf;

use anyhow::Result;

use crate::shared::{Inputs, Shared};

/// Write the source of a process's kernels: kernel.rs, kernel.cu and process.yaml
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cfqcd gen uu_uuggg --out kernels")]
pub struct Args {
    /// The process, such as uu_uuggg or "u u~ > e+ e- g"
    process: String,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    inputs: Inputs,
}

pub fn run(args: Args, shared: &Shared) -> Result<()> {
    let options = args.inputs.options(shared)?;
    let files = cfqcd_generator::kernel_files(&options.reaction(&args.process)?)?;
    shared.write_files(&args.out, &files)
}
