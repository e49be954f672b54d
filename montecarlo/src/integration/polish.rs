//! How much more training the wanted events repay: first of the grids, then of the guides.

use super::adaptation::Adaptation;
use super::cost::{DRAWING, Method};
use super::integrand::Integrand;

/// The grids get this share of the hits that the events would waste, within so many iterations of
/// so many times the hits of a training's first.
const GRIDS: (f64, f64, f64) = (0.2, 8.0, 8.0);

/// They also get what these modeled microseconds give for each event, up to so many events. That
/// mends the holes that a short training leaves in a cheap process.
const SPARE: (f64, f64) = (20.0, 5000.0);

/// The guides need at least the first number of iterations, and gain little after the second.
/// Each has at least so many hits.
const GUIDES: (f64, f64, f64) = (3.0, 10.0, 5e4);

/// Their iterations are the root of those that this share of the wasted hits would fill.
const GUIDES_SHARE: f64 = 0.15;

/// One iteration against large weights.
#[derive(Clone, Copy)]
pub(crate) struct Polish {
    pub(super) hits: u64,
    pub(super) guides: bool,
}

impl Polish {
    /// That which is due after so many are `done`. A training's first iteration has `first` hits.
    pub(super) fn next(
        done: u32,
        events: u64,
        first: f64,
        adaptation: &Adaptation,
        integrand: &Integrand,
    ) -> Option<Self> {
        let (events, variance) = (events as f64, adaptation.variance.unwrap_or(0.0).min(20.0));
        // An event wastes about five times the variance, and more as the tail grows.
        let (wasted, tail) = (events * 5.0 * variance, 1.0 + 0.4 * variance);

        let ((least, most, hits), (share, iterations, size)) = (GUIDES, GRIDS);
        let hits = hits.max(size * first);
        let guides = (GUIDES_SHARE * wasted * tail / hits).sqrt().min(most).floor();
        let guides = if guides < least { 0.0 } else { guides };

        let cost = integrand.cost(Method::Exact) + DRAWING * integrand.legs() as f64;
        let spare = SPARE.0 * events.min(SPARE.1) / cost;
        // Even weights settle sooner.
        let iterations = iterations * (0.5 + 0.5 * variance).min(1.0);
        let grids = ((share * wasted + spare) / (size * first)).min(iterations).floor();
        let grids = if guides > 0.0 { grids.min(0.5 * guides).ceil() } else { grids };
        match f64::from(done) {
            done if done < grids => Some(Self { hits: (size * first) as u64, guides: false }),
            done => (done < grids + guides).then_some(Self { hits: hits as u64, guides: true }),
        }
    }
}
