//! `cfqcd model`

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use cfqcd_runtime::{Flavor, Model};

use crate::shared::Shared;

/// Write a model to edit: particles.dat, interactions.dat and couplings.yaml
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cfqcd model sm --out my-model
  cfqcd model --lines 7 --quarks u,d --out numbered")]
pub struct Args {
    /// A built-in model [default: QCD with numbered color lines, as in the paper]
    #[arg(value_parser = ["sm", "heft"], ignore_case = true, conflicts_with_all = ["lines", "quarks"])]
    name: Option<String>,
    /// The number of color lines; a process needs one for each gluon and each quark line
    #[arg(long, default_value_t = 10, value_name = "M")]
    lines: usize,
    /// The quarks; none if the list is left out
    #[arg(long, default_value = "d,u,s,c,b,t", value_delimiter = ',', num_args = 0..)]
    quarks: Vec<Flavor>,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace a different model that is in the folder
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args, shared: &Shared) -> Result<()> {
    let quarks: Vec<_> = args.quarks.iter().map(Flavor::to_string).collect();
    let files = match &args.name {
        Some(name) => Model::built_in(name).context("no such model")?.files(),
        None => cfqcd_generator::numbered_files(args.lines, &quarks)?,
    };
    for (name, text) in &files {
        let path = args.out.join(name);
        let differs = fs::read(&path).is_ok_and(|old| old != text.as_bytes());
        ensure!(
            args.force || !differs,
            "{} exists: choose another folder, or add --force",
            path.display()
        );
    }
    shared.write_files(&args.out, &files)
}
