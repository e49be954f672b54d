//! Which kernels are interpreted at first, since they may never repay a compiler.

use super::cost::{Method, cost};
use crate::process::Family;

/// Among more families than the first of these, most have too few points in any run. Among more than
/// the second they have in a brief one.
const FAMILIES: (usize, usize) = (64, 12);

/// A kernel is small if a point takes fewer modeled microseconds than the first of these, and its
/// work is brief if all its points take fewer than the second.
const BRIEF: (f64, f64) = (10.0, 1e5);

/// Whether so many points, each of this modeled cost, are too little work for a compiler.
pub(crate) fn is_brief(cost: f64, points: f64) -> bool {
    cost < BRIEF.0 && cost * points < BRIEF.1
}

/// Whether the kernels of some families wait, in a run to this precision and for so many events.
pub(super) fn is_due<'a>(
    families: impl ExactSizeIterator<Item = &'a Family>,
    precision: f64,
    events: u64,
) -> bool {
    // About those of the training, the integration and the unweighting.
    let (points, count) = (1e5 + 3.0 / precision.powi(2) + 10.0 * events as f64, families.len());
    let dearest = families.map(|it| cost(&it.process, Method::Exact)).fold(0.0, f64::max);
    count > FAMILIES.0 || (count > FAMILIES.1 && is_brief(dearest, points / count as f64))
}
