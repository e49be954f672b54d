//! `cargo xtask pulls`: whether the errors are honest.

use anyhow::{Result, ensure};

use super::{PAPER_CARD, Program, bracketed, madevent, print_head};

/// The process and its number of seeds.
const RUNS: [(&str, u32); 5] = [
    ("gg_gg", 200),
    ("uu_uugg", 200),
    ("gg_5g", 20),
    ("p p > e+ e- j", 100),
    ("p p > e+ ve mu- vm~", 100),
];

/// Repeat cross sections with many seeds, and compare their scatter with their errors
#[derive(clap::Args)]
pub struct Args {
    /// Another process, with its card of `cargo xtask madevent`, or else the paper's set-up
    #[arg(long, requires = "seeds")]
    process: Option<String>,
    /// Its number of seeds
    #[arg(long, requires = "process", value_parser = clap::value_parser!(u32).range(2..))]
    seeds: Option<u32>,
    /// The relative error of each run
    #[arg(long, default_value_t = 0.01)]
    precision: f64,
}

pub fn run(args: Args) -> Result<()> {
    let program = Program::build()?;
    let chosen = args.process.as_deref().zip(args.seeds);
    let mut honest = true;
    print_head(&["process", "seeds", "reference, pb", "mean pull", "width"]);
    for (process, seeds) in chosen.map_or(RUNS.to_vec(), |run| vec![run]) {
        let card = match madevent::cases()?.iter().find(|case| case["card"]["process"] == process) {
            Some(case) => program.save(&case["card"])?.to_owned(),
            None => format!("{PAPER_CARD} --process {}", process.replace(' ', "")),
        };
        let sigma = |seed: u32, precision: f64| -> Result<_> {
            let command = format!("xsec {card} --seed {seed} --precision {precision}");
            Ok(program.run(&command)?.sigma())
        };
        let runs =
            (1..=seeds).map(|seed| sigma(seed, args.precision)).collect::<Result<Vec<_>>>()?;
        // The reference is one long run, as precise as all the short ones together.
        let n = f64::from(seeds);
        let typical = runs.iter().map(|(sigma, error)| error / sigma).sum::<f64>() / n;
        let reference = sigma(0, typical / n.sqrt())?;
        let pulls: Vec<_> =
            runs.iter().map(|(sigma, error)| (sigma - reference.0) / error).collect();
        let mean = pulls.iter().sum::<f64>() / n;
        let width =
            (pulls.iter().map(|pull| (pull - mean).powi(2)).sum::<f64>() / (n - 1.0)).sqrt();
        let (mean_error, width_error) = ((2.0 / n).sqrt(), (0.5 / (n - 1.0)).sqrt());
        println!(
            "| `{process}` | {seeds} | {} | {mean:+.2} ± {mean_error:.2} | {width:.2} ± {width_error:.2} |",
            bracketed(reference)
        );
        honest &= mean.abs() < 4.0 * mean_error && (width - 1.0).abs() < 4.0 * width_error;
    }
    ensure!(honest, "the pulls do not have mean 0 and width 1");
    Ok(())
}
