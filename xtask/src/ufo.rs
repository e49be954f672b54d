//! `cargo xtask ufo`: MadGraph's values for public UFO models, which the project does not hold.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use serde_json::Value;

use crate::setup;

/// MadGraph rounds the numbers in a model's formulas to seven digits.
const TOLERANCE: f64 = 1e-6;

/// Check the values of runtime/reference/public/ against a folder of the public UFO models
#[derive(clap::Args)]
pub struct Args {
    /// The folder that has a folder for each model
    folder: PathBuf,
}

pub fn run(Args { folder }: Args) -> Result<()> {
    let (program, mut strays) = (setup::cfqcd()?, Vec::new());
    for path in fs::read_dir(setup::root().join("runtime/reference/public"))?
        .flatten()
        .map(|it| it.path())
        .sorted()
    {
        let file: Value = serde_json::from_slice(&fs::read(path)?)?;
        let (name, deviation) =
            (text(&file["name"]).to_owned(), deviation(&file, &program, &folder));
        println!(
            "{name:24} {}",
            deviation.as_ref().map_or_else(ToString::to_string, |it| format!("{it:.0e}"))
        );
        strays.extend((!deviation.is_ok_and(|it| it < TOLERANCE)).then_some(name));
    }
    ensure!(strays.is_empty(), "these are not met: {}", strays.join(", "));
    Ok(())
}

/// The largest relative one among the values of a file.
fn deviation(file: &Value, program: &Path, models: &Path) -> Result<f64> {
    let (input, mut deviations) = (tempfile::NamedTempFile::new()?, Vec::new());
    for point in items(&file["points"]) {
        fs::write(&input, items(&point["momenta"]).flat_map(items).join(" "))?;
        for part in std::iter::once(point).chain(items(&point["helicities"])) {
            let mut eval = Command::new(program);
            eval.args(["eval", text(&file["process"]), "--json", "--points"]).arg(input.path());
            eval.arg("--model")
                .arg(models.join(text(&file["model"])))
                .args(items(&file["flags"]).map(text));
            eval.args(part["helicity"].as_str().map(|it| format!("--helicity={it}")));
            let output = eval.env("CFQCD_CACHE_DIR", setup::kernels()).output()?;
            ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
            let found: Value = serde_json::from_slice(&output.stdout)?;
            let (found, expected) =
                found["values"][0].as_f64().zip(part["value"].as_f64()).context("no value")?;
            deviations.push((found / expected - 1.0).abs());
        }
    }
    deviations.into_iter().max_by(f64::total_cmp).context("no point")
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}
