//! Draws the mass of some legs, by the propagators that can turn into them.

use cfqcd_generator::Exchange;
use itertools::Itertools;

use super::acceptance::Range;
use crate::sampling::vegas::{Axis, Candidate, Dice, Odds, Vegas};

/// The most peaks in one map, with the broad one.
const MAX_PEAKS: usize = 6;

/// A resonance counts within this many widths of the masses that the cuts leave.
const REACH: f64 = 10.0;

/// A density in s that can be inverted.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Peak {
    /// 1/((s − M²)² + (MΓ)²), by M² and MΓ.
    BreitWigner(f64, f64),
    /// 1/(s + shift).
    Pole(f64),
}

impl Peak {
    /// The variable in which it is flat, and the slope of that.
    fn flatten(self, s: f64) -> (f64, f64) {
        match self {
            Self::BreitWigner(mass2, spread) => {
                (((s - mass2) / spread).atan(), spread / ((s - mass2).powi(2) + spread * spread))
            }
            Self::Pole(shift) => ((s + shift).ln(), (s + shift).recip()),
        }
    }

    fn at(self, flat: f64) -> f64 {
        match self {
            Self::BreitWigner(mass2, spread) => mass2 + spread * flat.tan(),
            Self::Pole(shift) => flat.exp() - shift,
        }
    }

    fn ends(self, Range { min, max }: Range) -> [f64; 2] {
        [min, max].map(|mass| self.flatten(mass * mass).0)
    }
}

/// Whether a propagator can be on its mass shell within a range.
pub(super) fn resonates(exchange: &Exchange, range: Range) -> bool {
    let reach = REACH * exchange.width;
    exchange.width > 0.0 && range.min < exchange.mass + reach && exchange.mass - reach < range.max
}

/// How the mass of one set of legs is expected to be spread.
#[derive(Clone, Debug)]
pub(super) struct Spectrum {
    pub range: Range,
    /// Each with its prior share and its ends within the range. The first is broad.
    peaks: Vec<(Peak, f64, [f64; 2])>,
}

impl Spectrum {
    /// `scale` is a typical energy of the process.
    pub fn new<'a>(
        exchanges: impl Iterator<Item = &'a Exchange>,
        range: Range,
        scale: f64,
    ) -> Self {
        let least2 = range.min * range.min;
        let peaks = exchanges.filter_map(|exchange| match exchange.mass.powi(2) {
            mass2 if resonates(exchange, range) => {
                Some((Peak::BreitWigner(mass2, exchange.mass * exchange.width), 1.0_f64))
            }
            mass2 if mass2 < least2 * (1.0 - 1e-9) => Some((Peak::Pole(-mass2), 0.1)),
            // The cuts keep clear of this pole, in a way that does not bound the mass.
            mass2 if mass2 <= least2 * (1.0 + 1e-9) => {
                Some((Peak::Pole(1e-4 * scale * scale - least2), 0.1))
            }
            _ => None,
        });
        let mut distinct = vec![(Peak::Pole(scale * scale), 0.05)];
        for peak in peaks.sorted_by(|a, b| b.1.total_cmp(&a.1)) {
            if distinct.len() < MAX_PEAKS && !distinct.contains(&peak) {
                distinct.push(peak);
            }
        }
        let total: f64 = distinct.iter().map(|peak| peak.1).sum();
        Self {
            range,
            peaks: distinct
                .into_iter()
                .map(|(peak, share)| (peak, share / total, peak.ends(range)))
                .collect(),
        }
    }

    /// How much likelier this s is than it would be without the propagators.
    pub fn preference(&self, s: f64) -> f64 {
        let s = s.max(self.range.min.powi(2));
        let density =
            |&(peak, _, [low, high]): &(Peak, f64, [f64; 2])| peak.flatten(s).1 / (high - low);
        self.peaks.iter().map(|peak| peak.1 * density(peak)).sum::<f64>() / density(&self.peaks[0])
    }
}

/// A spectrum with adaptive shares, and a grid on each peak.
pub(super) struct MassMap {
    pub spectrum: Spectrum,
    odds: Odds,
    axes: Axis,
}

impl MassMap {
    pub fn new(spectrum: Spectrum, vegas: &mut Vegas) -> Self {
        Self {
            odds: vegas.add_odds(spectrum.peaks.len()),
            axes: vegas.add_axes(spectrum.peaks.len()),
            spectrum,
        }
    }

    /// A mass up to `largest`, and ds/2π over its density.
    pub fn draw(&self, dice: &mut Dice, largest: f64) -> Option<(f64, f64)> {
        let (peaks, range) =
            (&self.spectrum.peaks, self.spectrum.range.and(Range { min: 0.0, max: largest }));
        if range.min >= range.max {
            return None;
        }
        let (ends, chances) =
            (&mut [[0.0; 2]; MAX_PEAKS][..peaks.len()], &mut [0.0; MAX_PEAKS][..peaks.len()]);
        let is_whole = range == self.spectrum.range;
        ends.iter_mut().set_from(peaks.iter().map(|&(peak, _, [low, high])| {
            [low, if is_whole { high } else { peak.flatten(range.max * range.max).0 }]
        }));
        let extent = |[low, high]: [f64; 2]| high - low;
        // A peak is chosen less often where little of it is left.
        let left = |peak: usize| (extent(ends[peak]) / extent(peaks[peak].2)).sqrt();
        let chosen = dice.choose(chances, |peak| Candidate {
            prior: peaks[peak].1 * left(peak),
            odds: [self.odds + peak],
        });
        let [low, high] = ends[chosen];
        let s = peaks[chosen].0.at(low + (high - low) * dice.along(self.axes + chosen).0);
        let densities = (0..peaks.len()).filter(|&peak| chances[peak] > 0.0).map(|peak| {
            let ((flat, slope), [low, high]) = (peaks[peak].0.flatten(s), ends[peak]);
            chances[peak] * dice.density(self.axes + peak, (flat - low) / (high - low)) * slope
                / (high - low)
        });
        (s > 0.0).then(|| (s.sqrt(), 1.0 / (std::f64::consts::TAU * densities.sum::<f64>())))
    }
}
