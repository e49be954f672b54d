//! Times the rows of QCD in turn with another build, such as an earlier release.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::{Bench, FLOWS, PUBLISHED, SUMS, YARDSTICKS, cfqcd, heading, micro};
use crate::setup;

/// Each row is the pair of runs with the median ratio, among so many.
const PAIRS: usize = 25;

pub(super) fn compare(bench: &Bench, other: &Path) -> Result<()> {
    let exact = YARDSTICKS.map(|(process, _)| process).into_iter().chain(SUMS);
    let flows = ["flow", "sampled"].into_iter().flat_map(|sum| FLOWS.map(|process| (process, sum)));
    let colors = PUBLISHED.map(|(process, _)| (process, "colors"));
    heading(&["process", "sum", "µs", "the other's µs", "ours over its"]);
    for (process, sum) in exact.map(|process| (process, "exact")).chain(flows).chain(colors) {
        // The two take turns, so that a slow spell of the machine meets both.
        let pair = |_| {
            let mut theirs = Command::new(other);
            theirs.env("CFQCD_CACHE_DIR", setup::target().join("kernels-against"));
            let time = |program| bench.time_once(program, process, sum, 1);
            Ok([time(cfqcd(&setup::kernels()))?.nanoseconds, time(theirs)?.nanoseconds])
        };
        let mut pairs = (0..PAIRS).map(pair).collect::<Result<Vec<_>>>()?;
        pairs.sort_by(|[a, b], [c, d]| (a / b).total_cmp(&(c / d)));
        let [ours, theirs] = pairs[PAIRS / 2];
        let ratio = ours / theirs;
        println!("| `{process}` | {sum} | {} | {} | {ratio:.3} |", micro(ours), micro(theirs));
    }
    Ok(())
}
