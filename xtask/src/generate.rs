//! `cargo xtask gen`: the goldens in `generated/`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use cfqcd_generator::{Model, Reaction, kernel_files};
use similar::TextDiff;

use crate::setup::root;

/// The processes whose kernels are committed.
const GOLDENS: [&str; 9] = [
    "gg_gg",
    "gg_ggggg",
    "uux_ggggg",
    "ud_udg",
    "uu_uuggg",
    "gg_ttxgg",
    "uux_epemgg",
    "gg_ttxh",
    "g g > t t~, (t > b w+, w+ > e+ ve)",
];

/// The same for a UFO model, with its folder.
const OF_UFO: (&str, &str) = ("u g > ul go", "runtime/reference/ufo/superpartners");

/// The most bytes in a file of a golden.
const LARGEST: usize = 400 << 10;

/// Write generated/PROCESS/, or compare it with what the generator gives now
#[derive(clap::Args, Default)]
pub struct Args {
    /// The processes [default: all in generated/]
    pub processes: Vec<String>,
    /// Write nothing; print a unified diff and fail on any difference
    #[arg(long)]
    pub check: bool,
}

pub fn run(args: Args) -> Result<()> {
    let ufo = Model::read(&root().join(OF_UFO.1))?;
    let parse = |line: &str| {
        Reaction::parse(line, &if line == OF_UFO.0 { ufo.clone() } else { Model::default() })
    };
    let goldens: Vec<_> = GOLDENS
        .iter()
        .chain([&OF_UFO.0])
        .map(|line| Ok(parse(line)?.name()))
        .collect::<Result<_>>()?;
    let mut differences = 0;
    for process in if args.processes.is_empty() { present(&goldens) } else { args.processes } {
        let process = parse(&process)?;
        let files = kernel_files(&process)?;
        let folder = Path::new("generated").join(process.name());
        for (name, text) in files.iter().filter(|_| goldens.contains(&process.name())) {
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
fn present(goldens: &[String]) -> Vec<String> {
    let folders = fs::read_dir(root().join("generated")).into_iter().flatten().flatten();
    let line = |folder: fs::DirEntry| {
        let manifest = fs::read_to_string(folder.path().join("process.yaml")).ok()?;
        let line = manifest.lines().find_map(|line| line.strip_prefix("process: "))?;
        let is_golden = goldens.iter().any(|name| folder.file_name() == **name);
        (!is_golden).then(|| line.trim_matches('"').to_owned())
    };
    GOLDENS
        .into_iter()
        .chain([OF_UFO.0])
        .map(String::from)
        .chain(folders.filter_map(line))
        .collect()
}

/// Writes the files of a folder, or prints how they differ and gives the number that do.
fn update(folder: &Path, files: &[(String, String)], check: bool) -> Result<usize> {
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
