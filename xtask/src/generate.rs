//! `cargo xtask gen`: the goldens in `generated/`, and the built-in model.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use cfqcd_generator::{Flavor, MAX_PARTONS, Model, Process, kernel_files, model_files};
use similar::TextDiff;

use crate::setup::root;

/// The processes whose kernels are committed.
pub const GOLDENS: [&str; 6] = ["gg_gg", "gg_ggggg", "uux_ggggg", "ud_udg", "uu_uuggg", "gg_ttxgg"];

/// The most bytes in a file of a golden.
const LARGEST: usize = 300 << 10;

/// Write generated/PROCESS/, or compare it with what the generator gives now
#[derive(clap::Args, Default)]
pub struct Args {
    /// The processes [default: all in generated/, and the built-in model]
    pub processes: Vec<Process>,
    /// Write nothing; print a unified diff and fail on any difference
    #[arg(long)]
    pub check: bool,
}

pub fn run(args: Args) -> Result<()> {
    let mut differences = 0;
    let mut processes = args.processes;
    if processes.is_empty() {
        differences +=
            update("models".as_ref(), &model_files(MAX_PARTONS, &Flavor::ALL)?, args.check)?;
        processes = present()?;
    }
    let model = Model::default();
    for process in processes {
        let files = kernel_files(&process, &model, |flavor| model.mass(flavor) > 0.0)?;
        let folder = Path::new("generated").join(process.name());
        for (name, text) in files.iter().filter(|_| GOLDENS.contains(&&*process.name())) {
            ensure!(text.len() < LARGEST, "{name} of {process} has {} KiB", text.len() >> 10);
        }
        differences += update(&folder, &files, args.check)?;
    }
    ensure!(
        differences == 0,
        "generated files are out of date ({differences}): run `cargo xtask gen`"
    );
    Ok(())
}

/// The goldens, and any other process that has a folder in `generated/`.
fn present() -> Result<Vec<Process>> {
    let folders = fs::read_dir(root().join("generated")).into_iter().flatten().flatten();
    let mut processes: Vec<_> =
        folders.filter_map(|f| f.file_name().to_str()?.parse().ok()).collect();
    for golden in GOLDENS {
        processes.push(golden.parse()?);
    }
    processes.sort();
    processes.dedup();
    Ok(processes)
}

/// Writes the files of a folder, or prints how they differ and gives the number that do.
fn update(folder: &Path, files: &[(&str, String)], check: bool) -> Result<usize> {
    let mut differences = 0;
    for (name, new) in files {
        let shown: PathBuf = folder.join(name);
        let path = root().join(&shown);
        let old = fs::read(&path).unwrap_or_default();
        if old != new.as_bytes() && check {
            let (old, shown) = (String::from_utf8_lossy(&old), shown.display());
            let diff = TextDiff::from_lines(&*old, new);
            print!("{}", diff.unified_diff().header(&format!("a/{shown}"), &format!("b/{shown}")));
            differences += 1;
        } else if old != new.as_bytes() {
            fs::create_dir_all(root().join(folder))?;
            fs::write(&path, new)?;
        }
        if !check {
            println!("{}", shown.display());
        }
    }
    Ok(differences)
}
