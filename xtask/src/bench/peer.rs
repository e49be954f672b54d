//! Times MadGraph's `cudacpp`, which the user has built.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// One run of the peer.
pub struct Timing {
    pub ns_per_point: f64,
    /// The peer's own summary of its precision and its vectors.
    pub settings: String,
}

/// The fastest double-precision build under `folder` of a process such as `gg_ttxgg`.
pub fn time(folder: &Path, process: &str, points: usize) -> Result<Timing> {
    let mut programs = Vec::new();
    find(folder, &mut programs);
    let name = format!("_{process}");
    programs.retain(|program| program.iter().any(|part| part.to_string_lossy().ends_with(&name)));
    let mut timings = Vec::new();
    for program in programs {
        for _ in 0..super::RUNS {
            timings.extend(run(&program, points).with_context(|| program.display().to_string())?);
        }
    }
    timings.into_iter().min_by(|a, b| a.ns_per_point.total_cmp(&b.ns_per_point)).with_context(
        || {
            format!(
                "{} has no check_cpp.exe of {process} that was built with FPTYPE=d",
                folder.display()
            )
        },
    )
}

fn find(folder: &Path, programs: &mut Vec<PathBuf>) {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            find(&entry.path(), programs);
        } else if entry.file_name() == "check_cpp.exe" {
            programs.extend(std::path::absolute(entry.path()));
        }
    }
}

/// The time of the matrix elements alone, or nothing if they are not in double precision.
fn run(program: &Path, points: usize) -> Result<Option<Timing>> {
    // It reads its cards relative to the folder of the process.
    let is_process = |folder: &&Path| folder.parent().is_some_and(|p| p.ends_with("SubProcesses"));
    let folder = program.ancestors().find(is_process).context("it is not under SubProcesses")?;
    let mut command = Command::new(program);
    command.current_dir(folder).env("OMP_NUM_THREADS", "1");
    let output = command.args(["-p", &(points / 128).to_string(), "32", "4"]).output()?;
    ensure!(output.status.success(), "it failed: {}", String::from_utf8_lossy(&output.stderr));
    let report = String::from_utf8_lossy(&output.stdout);
    let value = |key: &str| {
        let line = report.lines().find(|line| line.starts_with(key));
        line.and_then(|line| Some(line.split_once('=')?.1.trim()))
            .with_context(|| format!("it printed no {key}"))
    };
    let rate = value("EvtsPerSec[MatrixElems]")?.trim_start_matches('(').split_whitespace().next();
    let timing = Timing {
        ns_per_point: 1e9 / rate.unwrap_or_default().parse::<f64>()?,
        settings: value("Workflow summary")?.into(),
    };
    Ok(value("FP precision")?.starts_with("DOUBLE").then_some(timing))
}
