//! `cargo xtask table`: the paper's 28 cross sections and its figure.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::figure::{self, Point};
use super::{PAPER_CARD, Program, bracketed, paper, print_head};
use crate::setup;

/// The most standard deviations between a value and its recomputation.
const MOST_PULL: f64 = 4.0;

/// Compute the paper's table, check it against the recomputation, and draw the paper's figure
#[derive(clap::Args)]
pub struct Args {
    /// The relative error of each entry
    #[arg(long, default_value_t = 0.01)]
    precision: f64,
    /// The seed of the first entry; the others count up from it
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Where the figure goes [default: target/table.svg]
    #[arg(long, value_name = "FILE")]
    figure: Option<PathBuf>,
}

pub fn run(Args { precision, seed, figure }: Args) -> Result<()> {
    let program = Program::build()?;
    let start = Instant::now();
    let (mut points, mut strays, mut cpu_seconds) = (Vec::new(), Vec::new(), 0.0);
    // The sums that give the weighted mean of the relative offsets.
    let (mut offsets, mut weights) = (0.0, 0.0);
    print_head(&[
        "process",
        "`abelian`",
        "cfqcd, fb",
        "recomputed",
        "pull",
        "paper",
        "paper's offset",
    ]);
    for (seed, [process, abelian, printed, recomputed]) in (seed..).zip(paper::ENTRIES) {
        let name = process.replace(' ', "");
        let outcome = program.run(&format!(
            "xsec {PAPER_CARD} --process {name} --abelian {abelian} --precision {precision} --seed {seed}"
        ))?;
        let (sigma, error) = (1e3 * outcome.sigma().0, 1e3 * outcome.sigma().1);
        let (expected, its_error) = paper::read(recomputed).context("a bad recomputed value")?;
        let (in_paper, _) = paper::read(printed).context("a bad printed value")?;
        let spread = error.hypot(its_error);
        let (pull, offset) = ((sigma - expected) / spread, 100.0 * (in_paper / sigma - 1.0));
        let ours = bracketed((sigma, error));
        println!(
            "| `{process}` | {abelian} | {ours} | {recomputed} | {pull:+.1} | {printed} | {offset:+.1}% |"
        );
        if !(pull.abs() <= MOST_PULL && error <= precision * sigma) {
            strays.push(format!("{process} with abelian {abelian}"));
        }
        let weight = (expected / spread).powi(2);
        (offsets, weights) = (offsets + weight * (sigma / expected - 1.0), weights + weight);
        cpu_seconds += outcome.cpu_seconds;
        points.push(Point { process, abelian, sigma, in_paper });
    }
    let (offset, its_error) = (100.0 * offsets / weights, 100.0 / weights.sqrt());
    println!("\nThe common offset from the recomputation is ({offset:+.2} ± {its_error:.2})%.");
    println!(
        "The table took {:.0} s, and {cpu_seconds:.0} CPU seconds.",
        start.elapsed().as_secs_f64()
    );

    let path = figure.unwrap_or_else(|| setup::root().join("target/table.svg"));
    std::fs::write(&path, figure::svg(&points))
        .with_context(|| format!("cannot write {}", path.display()))?;
    println!("The figure is in {}.", path.display());
    ensure!(strays.is_empty(), "these disagree with the recomputation: {}", strays.join(", "));
    ensure!(offset.abs() <= MOST_PULL * its_error, "the entries have a common offset");
    Ok(())
}
