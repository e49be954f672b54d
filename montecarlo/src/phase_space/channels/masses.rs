//! Draws the mass of some legs, by every propagator that can turn into them.

use std::f64::consts::{PI, TAU};

use cfqcd_generator::Exchange;

use crate::columns::math::{angle, exp, ln, max, min, only_if, sin_cos, square};
use crate::columns::{Column, in_columns, lanes};
use crate::phase_space::acceptance::Range;
use crate::sampling::vegas::{Axis, Candidate, Choice, Odds, Vegas, Walk};

/// A resonance counts within this many widths of the masses that the cuts leave.
const REACH: f64 = 10.0;

/// The share of the points that goes to the peaks by their priors. The broad one so keeps the
/// off-shell tails, and no narrow one is lost.
const FLOOR: f64 = 0.08;

/// A density in s that can be inverted.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Peak {
    /// 1/((s − M²)² + (MΓ)²), by M² and MΓ.
    BreitWigner(f64, f64),
    /// 1/(s + shift), and its prior.
    Pole(f64, f64),
    /// 1 between two values of s.
    Window(f64, f64),
}

/// A peak between the ends of one lane, in the variable in which it is flat.
#[derive(Clone, Copy)]
struct Span<T = f64> {
    start: T,
    extent: T,
    /// What stands for MΓ. Off its peak a Breit–Wigner is as wide as it is far.
    spread: T,
    prior: T,
}
in_columns!(Span { start, extent, spread, prior });

impl Peak {
    fn span(self, low: f64, high: &Column) -> Span<Column> {
        match self {
            Self::BreitWigner(mass2, own) => lanes!(|i| {
                let spread = max(max(own, low - mass2), mass2 - high[i]);
                let start = angle(spread, low - mass2);
                let extent = angle(spread, high[i] - mass2) - start;
                // It is chosen less often where little of it is left.
                let prior = max((extent / PI * own / spread).sqrt(), 0.05);
                Span { start, extent, spread, prior: if extent > 1e-6 { prior } else { 0.0 } }
            }),
            Self::Pole(shift, prior) => lanes!(|i| {
                let extent = ln((high[i] + shift) / (low + shift));
                Span { start: low + shift, extent, spread: 0.0, prior }
            }),
            Self::Window(least, most) => lanes!(|i| {
                let start = max(least, low);
                let extent = only_if(high[i] > start, min(high[i], most) - start);
                Span { start, extent, spread: 0.0, prior: if extent > 0.0 { 1.0 } else { 0.0 } }
            }),
        }
    }

    /// The s at `x`, between 0 and 1.
    fn at(self, span: &Span<Column>, x: &Column) -> Column {
        match self {
            Self::BreitWigner(mass2, _) => lanes!(|i| {
                let (sin, cos) = sin_cos(span.start[i] + x[i] * span.extent[i]);
                mass2 + span.spread[i] * sin / cos
            }),
            Self::Pole(shift, _) => lanes!(|i| span.start[i] * exp(x[i] * span.extent[i]) - shift),
            Self::Window(..) => lanes!(|i| span.start[i] + x[i] * span.extent[i]),
        }
    }

    /// The `x` of an s, and dx/ds.
    fn flatten(self, span: &Span<Column>, s: &Column) -> [Column; 2] {
        match self {
            Self::BreitWigner(mass2, _) => lanes!(|i| {
                let (Span { start, extent, spread, .. }, off) = (span.at(i), s[i] - mass2);
                [
                    (angle(spread, off) - start) / extent,
                    spread / (extent * (off * off + spread * spread)),
                ]
            }),
            Self::Pole(shift, _) => lanes!(|i| {
                let shifted = max(s[i] + shift, span.start[i]);
                [ln(shifted / span.start[i]) / span.extent[i], 1.0 / (shifted * span.extent[i])]
            }),
            Self::Window(..) => lanes!(|i| {
                let x = (s[i] - span.start[i]) / span.extent[i];
                [x, if (x - 0.5).abs() <= 0.5 { 1.0 / span.extent[i] } else { 0.0 }]
            }),
        }
    }
}

/// Whether a propagator can be on its mass shell within a range.
pub(super) fn resonates(exchange: &Exchange, range: Range) -> bool {
    let reach = REACH * exchange.width;
    exchange.width > 0.0 && range.min < exchange.mass + reach && exchange.mass - reach < range.max
}

/// The peaks of one set of legs, with adaptive shares and a grid on each.
#[derive(Clone)]
pub(super) struct MassMap {
    pub range: Range,
    /// The first is broad.
    peaks: Vec<Peak>,
    odds: Odds,
    axes: Axis,
}

impl MassMap {
    /// The mass is often in one of the `windows`, and `scale` is a typical energy of the process.
    pub fn new<'a>(
        exchanges: impl Iterator<Item = &'a Exchange>,
        range: Range,
        windows: impl Iterator<Item = Range>,
        scale: f64,
        vegas: &mut Vegas,
    ) -> Self {
        let (least2, mut peaks) = (square(range.min), vec![Peak::Pole(scale * scale, 0.1)]);
        for exchange in exchanges {
            let mass2 = square(exchange.mass);
            let peak = if resonates(exchange, range)
                || (exchange.mass > range.min && exchange.mass < 2.0 * range.max)
            {
                // Without a width, other cuts keep clear of the pole.
                let spread = if exchange.width > 0.0 {
                    exchange.mass * exchange.width
                } else {
                    1e-3 * mass2
                };
                Peak::BreitWigner(mass2, spread)
            } else if mass2 < least2 * (1.0 - 1e-9) {
                Peak::Pole(-mass2, 0.2)
            } else if exchange.mass <= range.min {
                // The cuts keep clear of this pole, in a way that does not bound the mass.
                let gap = 1e-4 * scale * scale;
                Peak::Pole(if mass2 > 0.0 { gap.min(0.01 * mass2) } else { gap } - least2, 0.2)
            } else {
                continue;
            };
            if !peaks.contains(&peak) {
                peaks.push(peak);
            }
        }
        peaks.extend(windows.map(|it| Peak::Window(square(it.min), square(it.max))));
        Self { range, odds: vegas.add_odds(peaks.len()), axes: vegas.add_axes(peaks.len()), peaks }
    }

    /// A mass up to `largest`, with a density in ds/2π.
    pub fn walk(&self, walk: &mut Walk, largest: &Column, mass: &mut Column) {
        let Range { min: least, max: most } = self.range;
        let high = lanes!(|i| only_if(largest[i] > least, square(min(largest[i], most))));
        let spans: Vec<_> = self.peaks.iter().map(|peak| peak.span(least * least, &high)).collect();
        let option = |(peak, span): (usize, &Span<Column>)| Candidate {
            prior: span.prior,
            odds: [(self.odds + peak, None)],
        };
        let choice =
            Choice { options: spans.iter().enumerate().map(option).collect(), floor: FLOOR };
        let peaks = self.peaks.iter().zip(&spans).enumerate();
        match walk {
            Walk::Draw(dice) => {
                let picks = dice.choose(&choice);
                dice.notice_pick(&picks, self.peaks.len());
                let x = dice.along(|i| self.axes + picks[i]);
                for (number, (peak, span)) in peaks {
                    let s = peak.at(span, &x);
                    *mass = lanes!(|i| if picks[i] == number { s[i].sqrt() } else { mass[i] });
                }
                dice.notice_size(|i| mass[i]);
            }
            Walk::Weigh(vegas, _) => {
                let (s, mut sum) = (lanes!(|i| square(mass[i])), Column::of(0.0));
                for ((number, (peak, span)), chance) in peaks.zip(vegas.chances(&choice)) {
                    let [x, slope] = peak.flatten(span, &s);
                    let own = vegas.density(|_| self.axes + number, &x);
                    sum = lanes!(|i| sum[i]
                        + if chance[i] == 0.0 { 0.0 } else { TAU * chance[i] * own[i] * slope[i] });
                }
                walk.times(|| sum);
            }
        }
    }
}

/// The masses of some parts that share an energy, where those without a map keep theirs. Those
/// still to come count with their least.
pub(super) fn share(
    walk: &mut Walk,
    maps: &[Option<MassMap>],
    energy: &Column,
    masses: &mut [Column],
) {
    let mut spare = *energy;
    for (map, mass) in maps.iter().zip(&*masses) {
        let least = map.as_ref().map_or(*mass, |map| Column::of(map.range.min));
        spare = lanes!(|i| spare[i] - least[i]);
    }
    for (map, mass) in maps.iter().zip(masses).filter_map(|(map, mass)| Some((map.as_ref()?, mass)))
    {
        let largest = lanes!(|i| spare[i] + map.range.min);
        map.walk(walk, &largest, mass);
        spare = lanes!(|i| largest[i] - mass[i]);
    }
}
