//! Times the rows of QCD in turn with another build, such as an earlier release.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::{Bench, FLOWS, PUBLISHED, RUNS, SUMS, YARDSTICKS, cfqcd, heading, micro};
use crate::setup;

pub(super) fn compare(bench: &Bench, other: &Path) -> Result<()> {
    let exact = YARDSTICKS.map(|(process, _)| process).into_iter().chain(SUMS);
    let flows = ["flow", "sampled"].into_iter().flat_map(|sum| FLOWS.map(|process| (process, sum)));
    let colors = PUBLISHED.map(|(process, _)| (process, "colors"));
    heading(&["process", "sum", "µs", "the other's µs", "ours over its"]);
    for (process, sum) in exact.map(|process| (process, "exact")).chain(flows).chain(colors) {
        // The two take turns, so that a slow spell of the machine meets both.
        let mut best = [f64::INFINITY; 2];
        for _ in 0..RUNS {
            let mut theirs = Command::new(other);
            theirs.env("CFQCD_CACHE_DIR", setup::target().join("kernels-against"));
            for (best, program) in best.iter_mut().zip([cfqcd(&setup::kernels()), theirs]) {
                *best = best.min(bench.time_once(program, process, sum, 1)?.nanoseconds);
            }
        }
        let [ours, theirs] = best.map(micro);
        println!("| `{process}` | {sum} | {ours} | {theirs} | {:.3} |", best[0] / best[1]);
    }
    Ok(())
}
