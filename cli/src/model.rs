//! `cfqcd model`

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use cfqcd_runtime::{Flavor, Model};

use crate::shared::Shared;

/// List a model's particles, parameters and orders, or write its three files to edit
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cfqcd model heft
  cfqcd model sm --out my-model
  cfqcd model --lines 7 --quarks u,d --out numbered")]
pub struct Args {
    /// A model, as --model takes it; only a built-in one can be written [default: QCD with numbered color lines, as in the paper]
    #[arg(required_unless_present = "out", conflicts_with_all = ["lines", "quarks"])]
    name: Option<PathBuf>,
    /// The number of color lines; a process needs one for each gluon and each quark line
    #[arg(long, default_value_t = 10, value_name = "M")]
    lines: usize,
    /// The quarks; none if the list is left out
    #[arg(long, default_value = "d,u,s,c,b,t", value_delimiter = ',', num_args = 0..)]
    quarks: Vec<Flavor>,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace a different model that is in the folder
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args, shared: &Shared) -> Result<()> {
    let Some(out) = &args.out else {
        let (model, _) = Model::named(&args.name.context("name a model")?)?;
        return crate::listing::print(&model, shared);
    };
    let quarks: Vec<_> = args.quarks.iter().map(Flavor::to_string).collect();
    let files = match &args.name {
        Some(name) => name
            .to_str()
            .and_then(Model::built_in)
            .context("only sm and heft can be written; without --out any model is listed")?
            .files(),
        None => cfqcd_generator::numbered_files(args.lines, &quarks)?,
    };
    for (name, text) in &files {
        let path = out.join(name);
        let differs = fs::read(&path).is_ok_and(|old| old != text.as_bytes());
        ensure!(
            args.force || !differs,
            "{} exists: choose another folder, or add --force",
            path.display()
        );
    }
    shared.write_files(out, &files)
}
