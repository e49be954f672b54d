//! `cargo xtask jet-rates`: the manual's matched sample through Pythia, and the plot of its jet rates.

use std::fs;

use anyhow::{Context, Result, ensure};
use cfqcd_formats::plot::{Axis, Pen, Plot, Spacing, Step};
use itertools::Itertools;

use super::Program;
use crate::setup::{self, root};

const EVENTS: usize = 60_000;

/// The range of log₁₀ k_T/GeV, and its bins.
const RANGE: [f64; 2] = [0.4, 2.4];
const BINS: usize = 20;

/// The jets of the matrix element, or all of them; the label and the color.
const CURVES: [(Option<f64>, &str, &str); 4] = [
    (Some(2.0), "2 jets", "#1b7837"),
    (Some(1.0), "1 jet", "#b2182b"),
    (Some(0.0), "0 jets", "#2166ac"),
    (None, "sum", "black"),
];

pub fn run() -> Result<()> {
    let (program, manual) =
        (Program::build()?, fs::read_to_string(root().join("docs/matching.md"))?);
    let block = |kind: &str| {
        let after =
            manual.split_once(&format!("```{kind}\n")).and_then(|it| it.1.split_once("```"));
        after.map(|it| it.0).with_context(|| format!("the manual has no {kind} block"))
    };
    fs::write(program.folder.path().join("card.yaml"), block("yaml")?)?;
    let sigma = program.run(&format!("events card.yaml -n {EVENTS} --out zjets.lhe"))?.sigma().0;
    let report = "print('kept', pythia.process.nFinal() - 2, *hook.getDJR()[:1])";
    let script = block("python")?.replace("kept += 1", &format!("kept += 1; {report}"));
    let pdfs = setup::pdf_dir()?;
    let mut python = setup::python(&[pdfs.ancestors().nth(3).context("Pythia has no folder")?])?;
    python
        .args(["-c", &script])
        .current_dir(&program.folder)
        .env("PYTHIA8DATA", pdfs.with_file_name("xmldoc"));
    let output = python.output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8(output.stdout)?;
    let rows = printed.lines().filter_map(|line| line.strip_prefix("kept "));
    let rows = rows
        .filter_map(|row| row.split(' ').flat_map(str::parse::<f64>).collect_tuple())
        .collect_vec();
    println!(
        "Of {sigma:.0} pb, the matching keeps {:.0} pb.",
        sigma * rows.len() as f64 / EVENTS as f64
    );
    Ok(fs::write(root().join("docs/jet-rates.svg"), svg(&rows, sigma / EVENTS as f64))?)
}

/// Each row has the jets of an event's matrix element, and the k_T at which it gains its first jet.
fn svg(rows: &[(f64, f64)], weight: f64) -> String {
    let x = Axis {
        label: "log₁₀ of the *k*ₜ of the first jet in GeV".into(),
        range: RANGE,
        spacing: Spacing::Linear,
    };
    let y =
        Axis {
            label: "*σ* a bin [pb]".into(), range: [0.1, 300.0], spacing: Spacing::Logarithmic
        };
    let (mut plot, width) =
        (Plot::new("Z + jets, matched at 19 GeV", x, y), (RANGE[1] - RANGE[0]) / BINS as f64);
    for (jets, label, color) in CURVES {
        let step = |bin: usize| {
            let edges = [bin, bin + 1].map(|edge| RANGE[0] + width * edge as f64);
            let is_in = |&&(own, kt): &&(f64, f64)| {
                jets.is_none_or(|it| it == own) && (edges[0]..edges[1]).contains(&kt.log10())
            };
            let count = rows.iter().filter(is_in).count() as f64;
            Step { edges, value: weight * count, error: weight * count.sqrt() }
        };
        plot.steps(&(0..BINS).map(step).collect_vec(), color);
        plot.key(Some(Pen::solid(color)), label);
    }
    plot.to_string()
}
