//! How much of a sample may come from points over the maximum weight.
//!
//! More makes the unweighting quicker. Such points are few and their weights scatter, so a run aims
//! lower than its promise by what they may add, and follows what it has spent.

/// The promise: under this share of the weights, and at most this share of the events repeated.
const LIMIT: f64 = 0.01;

/// So many repeated events are no fault in a sample of any size.
const FEW_REPEATS: f64 = 10.0;

/// The bounds of the share that is aimed at.
const AIMS: [f64; 2] = [0.003, 0.012];

/// The room that is kept for chance, over the root of the events that are expected from such points.
/// It is three standard deviations, since a point gives about three events in the mean square.
const SCATTER: f64 = 5.2;

/// A failed maximum rises by the first factor, and then by the second until the weights that are known
/// and those that are to come take no more than this share.
const RISE: (f64, f64, f64) = (1.6, 1.1, 0.009);

/// The share to aim at for the events that are `left` of the `wanted` ones, if points over the
/// maximum have `spent` so many.
pub(super) fn aim(wanted: f64, left: f64, spent: f64) -> f64 {
    let room = (0.98 * LIMIT * wanted - spent).max(0.0);
    let root = (0.25 * SCATTER * SCATTER + room).sqrt() - 0.5 * SCATTER;
    (root * root / left.max(1.0)).clamp(AIMS[0], AIMS[1])
}

/// Whether a run cannot keep the promise: with so many `repeats`, and this `share` of all the weights
/// that it will have drawn.
pub(super) fn is_too_much(wanted: f64, repeats: f64, share: f64) -> bool {
    repeats > (LIMIT * wanted).max(FEW_REPEATS) || share >= LIMIT
}

/// The maximum for another attempt after a `failed` one. `above` gives the sum of the weights so far
/// that are over a maximum.
pub(super) fn raised(failed: f64, wanted: f64, above: impl Fn(f64) -> f64) -> f64 {
    let ((first, step, share), events) = (RISE, wanted.max(FEW_REPEATS / LIMIT));
    // The share above a maximum falls at least as that rises.
    let to_come = AIMS[0] * events * failed;
    let mut maximum = first * failed;
    while above(maximum) + to_come > share * events * maximum {
        maximum *= step;
    }
    maximum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_aim_leaves_its_room_under_the_limit() {
        for wanted in [1e4, 1e5, 1e7] {
            for (left, spent) in [(1.0, 0.0), (0.5, 0.003), (0.5, 0.004)] {
                let expected = left * wanted * aim(wanted, left * wanted, spent * wanted);
                let most = spent * wanted + expected + SCATTER * expected.sqrt();
                assert!(most < LIMIT * wanted && most > 0.85 * LIMIT * wanted, "{wanted}: {most}");
            }
        }
    }

    #[test]
    fn a_raised_maximum_keeps_the_promise_and_wastes_little() {
        for (wanted, weight) in [(1e3, 15.0), (1e3, 400.0), (1e4, 200.0), (1e6, 1e5)] {
            let above = |maximum: f64| if weight > maximum { weight } else { 0.0 };
            let events = weight / raised(1.0, wanted, above);
            assert!(!is_too_much(wanted, events - 1.0, events / wanted), "{wanted}: {events}");
            assert!(events > 0.65 * LIMIT * wanted, "{wanted}: {events}");
        }
    }
}
