//! `cfqcd selftest`

use std::time::Instant;

use anyhow::{Result, ensure};
use cfqcd_runtime::{Backend, Evaluator, Model, Options, RandomPoints, Reaction, Reference, Simd};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;

use crate::shared::Shared;

/// Between them they have every kind of kernel: small and staged sums, flows, massive quarks,
/// identical quarks, Abelian orders, chiral couplings, widths, massive vectors and scalars.
const QUICK: [&str; 8] =
    ["gg_gg", "uu_uug", "gg_ttxgg", "uu_uuggg", "gg_hg", "gg_ttxh", "udx_wpzg", "ug_epemug"];

/// How far two back ends may differ at a random point, which can be nearly singular.
const TOLERANCE: f64 = 1e-8;

/// A process, a helicity and a color configuration or neither, and a number of points. No number
/// is a multiple of a vector, a warp or a block.
const BATCHES: [(&str, Option<[&str; 2]>, usize); 5] = [
    ("gg_ttxg", None, 100_003),
    ("gg_ttxgg", None, 10_007),
    ("gg_ggggg", Some(["+-++--+", "13,13,32,23,13,11,13"]), 100_003),
    ("ug_epemug", None, 10_007),
    ("udx_wpzg", Some(["-+0-+", "1,2,12"]), 10_007),
];

/// Check this machine: reference values, large batches against the CPU, and the throughput
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cfqcd selftest
  cfqcd selftest --backend cuda --device 1 --all")]
pub struct Args {
    /// Check every reference process, of 3 to 10 legs, and not only eight
    #[arg(long)]
    all: bool,
    /// Check these reference processes too, by their short names; `qcd` is all those of QCD
    #[arg(long, value_name = "NAME", value_delimiter = ',', hide = true)]
    also: Vec<String>,
}

#[derive(Serialize)]
struct References {
    process: String,
    values: usize,
    failures: Vec<String>,
}

#[derive(Serialize)]
struct Batch {
    process: String,
    part: &'static str,
    points: usize,
    failures: usize,
    largest_difference: f64,
    points_per_second: f64,
}

pub fn run(args: Args, shared: &Shared) -> Result<()> {
    let options = shared.options()?;
    let machine = options.describe_backend()?;
    let mut wanted = Reference::all();
    let is_named = |reference: &Reference, name: &str| {
        name == reference.name() || (name == "qcd" && reference.is_qcd())
    };
    for name in &args.also {
        ensure!(wanted.iter().any(|r| is_named(r, name)), "there is no reference {name}");
    }
    let names = || args.also.iter().map(String::as_str).chain(QUICK);
    wanted.retain(|reference| args.all || names().any(|name| is_named(reference, name)));
    let progress = ProgressBar::new((wanted.len() + BATCHES.len()) as u64)
        .with_style(ProgressStyle::with_template("compiling and checking {wide_bar} {pos}/{len}")?);
    progress.tick();

    let references = wanted.par_iter().map(|reference| check(reference, &options));
    let references: Vec<_> = references.inspect(|_| progress.inc(1)).collect::<Result<_>>()?;
    let batches = BATCHES.map(|(process, part, points)| {
        // The user's model need not have more than QCD.
        let process = Reaction::parse(process, &options.model)
            .or_else(|_| Reaction::parse(process, &Model::default()))?;
        let batch = compare(&process, part, points, &options, shared.seed.unwrap_or(1));
        progress.inc(1);
        batch
    });
    let batches: Vec<_> = batches.into_iter().collect::<Result<_>>()?;
    progress.finish_and_clear();

    let verdict = |failures| if failures == 0 { "ok" } else { "FAILED" };
    let mut lines = vec![format!("on {machine}")];
    for References { process, values, failures } in &references {
        lines.push(format!("{:6} {process}: {values} reference values", verdict(failures.len())));
        lines.extend(failures.iter().map(|failure| format!("         {failure}")));
    }
    for batch in &batches {
        let Batch { process, part, points, failures, largest_difference, points_per_second } =
            batch;
        lines.push(format!(
            "{:6} {process}, {part}: {points} points within {largest_difference:.0e} of the CPU, \
             {points_per_second:.2e} points/s",
            verdict(*failures)
        ));
    }
    let failures =
        references.iter().map(|r| r.failures.len()).chain(batches.iter().map(|b| b.failures));
    let failures: usize = failures.sum();
    let json = json!({ "machine": machine, "references": references, "batches": batches, "passed": failures == 0 });
    shared.print(json, lines)?;
    ensure!(
        failures == 0,
        "{failures} values are wrong: do not use this set-up, and report this output"
    );
    Ok(())
}

fn check(reference: &Reference, options: &Options) -> Result<References> {
    let comparisons = reference.compare(options)?;
    let failures = comparisons.iter().filter(|comparison| !comparison.holds());
    Ok(References {
        process: reference.process().to_string(),
        values: comparisons.len(),
        failures: failures
            .map(|c| format!("{}: {:e}, not {:e}", c.what, c.found, c.expected))
            .collect(),
    })
}

/// Times a batch of random points, and compares it with the CPU; the CPU itself is compared with
/// its portable path.
fn compare(
    process: &Reaction,
    part: Option<[&str; 2]>,
    points: usize,
    options: &Options,
    seed: u64,
) -> Result<Batch> {
    let helicities = part.map(|[text, _]| process.helicities(text)).transpose()?;
    let colors = part.map(|[_, text]| process.colors(text)).transpose()?;
    let mut on_cpu = options.clone();
    if std::mem::take(&mut on_cpu.backend) == Backend::Cpu {
        on_cpu.simd = Some(Simd::Portable);
    }
    let element = Evaluator::new(process, options)?;
    let momenta = RandomPoints::of(element.reaction(), None, seed)?.take(points);
    let expected = Evaluator::new(process, &on_cpu)?.evaluate_part(&momenta, helicities, colors)?;
    // The first run compiles the kernel and allocates its memory.
    element.evaluate_part(&momenta, helicities, colors)?;
    let start = Instant::now();
    let found = element.evaluate_part(&momenta, helicities, colors)?;
    let seconds = start.elapsed().as_secs_f64();

    // Near a zero of an amplitude its terms cancel, so a small value is held to the typical one.
    let typical = *expected.clone().select_nth_unstable_by(points / 2, f64::total_cmp).1;
    let differences = found
        .iter()
        .zip(&expected)
        .map(|(found, expected)| (found - expected).abs() / expected.max(typical));
    Ok(Batch {
        process: process.to_string(),
        part: if part.is_some() { "one helicity and color" } else { "exact sum" },
        points,
        failures: points
            - differences.clone().filter(|&difference| difference <= TOLERANCE).count(),
        largest_difference: differences.max_by(f64::total_cmp).unwrap_or(0.0),
        points_per_second: points as f64 / seconds,
    })
}
