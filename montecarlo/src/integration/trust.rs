//! What the weights of a run say about its own error.

use std::fmt;

use crate::sampling::Tally;

/// An error that rests on fewer points than this, by (Σw²)²/Σw⁴, is that of one or two weights.
const FEW: f64 = 3.0;

/// So is a variance that is this many times the one of the training.
const SURPRISE: f64 = 3.0;

/// No trained sampler that knows its integrand has a relative variance above this among its hits.
const WILD: f64 = 1e4;

/// Rounding may spoil this share of the cross section, whose values are then known to a factor.
const MAX_ROUNDED: f64 = 0.02;

/// Why an error cannot be trusted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Doubt {
    /// No point has passed the cuts.
    NoHits,
    /// A few weights carry the variance.
    Tail,
    /// Rounding has spoiled this share.
    Rounding(f64),
}

impl Doubt {
    /// That about a finished integration.
    pub(crate) fn of(tally: &Tally) -> Option<Self> {
        if tally.rounded_share() > MAX_ROUNDED {
            Some(Self::Rounding(tally.rounded_share()))
        } else {
            (tally.points_behind_error() < FEW).then_some(Self::Tail)
        }
    }

    /// That about a run which has been going for a while.
    pub(crate) fn under_way(tally: &Tally) -> Option<Self> {
        let Some(variance) = tally.variance() else {
            return (tally.points > 0).then_some(Self::NoHits);
        };
        let is_wild = variance * tally.hits as f64 / tally.points as f64 > WILD;
        Self::of(tally).filter(|&doubt| doubt != Self::Tail).or(is_wild.then_some(Self::Tail))
    }

    /// Whether an integration has met weights that its training did not know of.
    pub(super) fn is_surprised(tally: &Tally, expected: f64) -> bool {
        tally.points_behind_error() < FEW
            && tally.variance().is_some_and(|variance| variance > SURPRISE * expected)
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoHits => f.write_str(
                "no point has passed the cuts, which leave little phase space or none; loosen them",
            ),
            Self::Tail => f.write_str(
                "a few large weights carry the variance. Most likely the cuts leave a pole nearly \
                 open, or keep only a far tail; cut further from it, or split the run into slices",
            ),
            Self::Rounding(share) => write!(
                f,
                "rounding spoils {:.0}% of the cross section, where a beam sends off a particle \
                 whose virtuality is under the last digit of s; cut on the p_T or the angle of \
                 the leg that the beam turns into, raise the least mass of the others, or lower sqrt_s",
                (100.0 * share).min(100.0)
            ),
        }
    }
}
