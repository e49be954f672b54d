//! The cuts of a card, loosened by degrees. A training follows them from loose to true.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::acceptance::{Acceptance, Limits, Range};
use super::region::Region;

/// Cuts up to these are there to close poles, and stay: an energy in GeV, but at most a share of
/// √s, and a ΔR.
const MILD_ENERGY: (f64, f64) = (25.0, 0.01);
const MILD_DISTANCE: f64 = 0.5;

/// The first degree moves the logarithm of a bound by this, and none by more than that.
const STEPS: (f64, f64) = (0.003, 0.25);

/// Between those, each degree adds this share to what the ones before it have moved.
const GROWTH: f64 = 0.4;

/// By how many degrees the cuts are loosened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Slack(u8);

impl Slack {
    pub const NONE: Self = Self(0);
    /// It moves a bound by a factor of about 1000.
    pub const MOST: Self = Self(40);

    /// This one and all tighter ones, in order.
    pub fn downwards(self) -> impl Iterator<Item = Self> {
        (0..=self.0).rev().map(Self)
    }

    /// What it moves a rapidity by, a ΔR, or the logarithm of an energy.
    fn shift(self) -> f64 {
        (0..self.0).fold(0.0, |shift, _| shift + (GROWTH * shift).clamp(STEPS.0, STEPS.1))
    }
}

impl Region {
    pub(super) fn loosened(&self, slack: Slack) -> Cow<'_, Acceptance> {
        if slack == Slack::NONE {
            return Cow::Borrowed(&self.cuts);
        }
        let (shift, mut cuts) = (slack.shift(), self.cuts.clone());
        let mild = MILD_ENERGY.0.min(MILD_ENERGY.1 * self.collision.sqrt_s);
        let lower = |least: f64| (least / shift.exp()).max(least.min(mild));
        let widen = |Range { min, max }| Range { min: lower(min), max: max * shift.exp() };
        for limits in cuts.all_limits() {
            *limits = Limits {
                pt: widen(limits.pt),
                eta_max: limits.eta_max + shift,
                y_max: limits.y_max + shift,
                mass: widen(limits.mass),
                dr_min: (limits.dr_min - shift).max(limits.dr_min.min(MILD_DISTANCE)),
                dy_min: (limits.dy_min - shift).max(limits.dy_min.min(MILD_DISTANCE)),
                is_opposite: limits.is_opposite,
            };
        }
        (cuts.kt_min, cuts.met_min, cuts.ht) =
            (lower(cuts.kt_min), lower(cuts.met_min), widen(cuts.ht));
        cuts.summed_ht.1 = widen(cuts.summed_ht.1);
        cuts.leptons = cuts.leptons.map(|(leptons, mass)| (leptons, widen(mass)));
        Cow::Owned(cuts)
    }
}
