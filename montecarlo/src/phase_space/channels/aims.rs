//! Takes a pair apart so that its legs fall into windows of mass with legs that are known already.
//!
//! Clusters cannot share a leg, but windows can. In the rest frame of the pair, the squared mass of
//! one of its legs and a known one is linear in the cosine of their angle. So one window bounds the
//! polar angle about its known leg, and a second the azimuth.

use std::f64::consts::PI;

use cfqcd_generator::LegSet;
use itertools::{Itertools, chain, iproduct};

use super::decays::Decays;
use crate::columns::math::{angle, max, min, only_if, sin_cos, square};
use crate::columns::{Column, lanes};
use crate::phase_space::acceptance::Range;
use crate::phase_space::body::{Cone, two_body_momentum};
use crate::phase_space::region::Region;
use crate::phase_space::systems::Permuted;
use crate::sampling::vegas::{Axis, Choice, Dice, Odds, Vegas, Walk};

/// The share of the points that is spread evenly over the aims and the plain decay.
const FLOOR: f64 = 0.03;

/// A pair follows so many windows, the narrowest, and hits the others by chance.
const MOST_WINDOWS: usize = 4;

type Vector = [f64; 3];

/// The masses that one of the two legs may have together with a known one.
#[derive(Clone, Copy)]
struct Window {
    part: usize,
    known: usize,
    mass: Range,
}

/// One way to draw the direction of the first leg.
struct Aim {
    polar: Window,
    /// Without it, the azimuth counts from the beams.
    azimuth: Option<Window>,
    /// Those of cos θ and of |φ|.
    axes: Axis,
}

/// The ways to take one pair apart. The last is its plain decay.
pub(super) struct Aims {
    pair: LegSet,
    legs: [usize; 2],
    masses: [f64; 2],
    aims: Vec<Aim>,
    odds: Odds,
}

/// The rest frame of a pair, as an [`Aim`] sees it.
struct Frame {
    /// The third points to the first known leg, and the second lies on the side of the first.
    axes: [[Column; 3]; 3],
    /// The cosine and the sine of the angle between those legs.
    between: [Column; 2],
    /// The ends of the cosine of the angle to each.
    ends: [[Column; 2]; 2],
}

impl Aims {
    /// `None` unless the set is a pair that has a window with one of the `known` legs.
    pub fn new(pair: LegSet, known: LegSet, region: &Region, vegas: &mut Vegas) -> Option<Self> {
        let legs = pair.iter().collect_tuple().map(|(a, b)| [a, b])?;
        let windows = iproduct!(0..2, known.iter().collect_vec()).flat_map(|(part, known)| {
            let set = LegSet::from_iter([legs[part], known]);
            let own = region.windows().contains(&set).then(|| region.mass_cut(set));
            chain!(own, region.ranked_windows_of(set)).map(move |mass| Window { part, known, mass })
        });
        let openness = |it: &Window| 1.0 - it.mass.min / it.mass.max;
        let windows = windows.sorted_by(|a, b| openness(a).total_cmp(&openness(b)));
        let windows = windows.take(MOST_WINDOWS).collect_vec();
        let both = windows.iter().tuple_combinations().filter(|(a, b)| a.known != b.known);
        let aims = chain!(windows.iter().map(|&it| (it, None)), both.map(|(&a, &b)| (a, Some(b))))
            .map(|(polar, azimuth)| Aim { polar, azimuth, axes: vegas.add_axes(2) })
            .collect_vec();
        let masses = legs.map(|leg| region.mass(leg));
        (!aims.is_empty()).then(|| Self {
            pair,
            legs,
            masses,
            odds: vegas.add_odds(aims.len() + 1),
            aims,
        })
    }

    fn choice(&self) -> Choice<'static, 1> {
        Choice::plain(self.odds, vec![1.0; self.aims.len() + 1], FLOOR)
    }

    fn momentum(&self, own: &Cone<Column>) -> Column {
        lanes!(|i| two_body_momentum(own.mass[i], self.masses[0], self.masses[1]))
    }

    /// Writes the legs of a pair with this momentum beside the known ones.
    pub fn draw(
        &self,
        dice: &mut Dice,
        decays: &Decays,
        own: &Cone<Column>,
        legs: &mut [Cone<Column>],
    ) {
        let (picks, p) = (dice.choose(&self.choice()), self.momentum(own));
        dice.where_picked(&picks, self.aims.len(), |dice| {
            decays.draw(dice, self.pair, own, None, legs)
        });
        for (number, aim) in self.aims.iter().enumerate() {
            dice.where_picked(&picks, number, |dice| {
                let frame = self.frame(aim, own, |leg| legs[leg]);
                let (mut angles, side) = ([Column::of(0.0); 2], dice.uniform());
                frame.walk(&mut Walk::Draw(dice), aim.axes, &mut angles);
                let [cos, phi] = &angles;
                let [x, y] = lanes!(|i| {
                    let (sin_phi, cos_phi) = sin_cos(phi[i].copysign(side[i] - 0.5));
                    [sine(cos[i]) * cos_phi, sine(cos[i]) * sin_phi]
                });
                let [a, b, c] = &frame.axes;
                let along = [0, 1, 2].map(|n| {
                    lanes!(|i| p[i] * (x[i] * a[n][i] + y[i] * b[n][i] + cos[i] * c[n][i]))
                });
                for (part, sign) in [(0, 1.0), (1, -1.0)] {
                    let cone = lanes!(|i| own
                        .at(i)
                        .boosted(times(sign, at(&along, i)), self.masses[part]));
                    decays.draw(dice, LegSet::single(self.legs[part]), &cone, None, legs);
                }
            });
        }
    }

    /// The density of its legs, given its momentum and the known ones. A `plain` decay has this one.
    pub fn density(&self, vegas: &Vegas, plain: &Column, systems: Permuted) -> Column {
        let cone = |leg: usize| *systems.of(LegSet::single(leg)).cone;
        let (own, first) = (&systems.of(self.pair).cone, cone(self.legs[0]));
        let (p, direction) = (self.momentum(own), lanes!(|i| own.at(i).direction_of(first.at(i))));
        let chances = vegas.chances(&self.choice());
        let mut sum = lanes!(|i| chances[self.aims.len()][i] * plain[i]);
        for (aim, mut density) in self.aims.iter().zip(chances) {
            let frame = self.frame(aim, own, cone);
            let [x, y, z] =
                frame.axes.each_ref().map(|axis| lanes!(|i| dot(at(axis, i), at(&direction, i))));
            let mut angles = [z, lanes!(|i| angle(x[i], y[i]).abs())];
            frame.walk(&mut Walk::Weigh(vegas, &mut density), aim.axes, &mut angles);
            sum = lanes!(|i| {
                // dΦ = p/(4π m) · d cos θ d|φ|/2π.
                let term = density[i] * 8.0 * PI * PI * own.mass[i] / p[i];
                sum[i] + if term > 0.0 { term } else { 0.0 }
            });
        }
        sum
    }

    fn frame(&self, aim: &Aim, own: &Cone<Column>, leg: impl Fn(usize) -> Cone<Column>) -> Frame {
        let p = self.momentum(own);
        let sight = |Window { part, known, mass }: Window| {
            let (known, mass2, sign) = (leg(known), square(self.masses[part]), [1.0, -1.0][part]);
            let ends = lanes!(|i| {
                let (pair, known) = (own.at(i), known.at(i));
                let its2 = square(known.mass);
                let energy =
                    (square(pair.and(known).mass) - square(pair.mass) - its2) / (2.0 * pair.mass);
                let across = mass2 + its2 + 2.0 * energy * (square(p[i]) + mass2).sqrt();
                let slope = 2.0 * sign * p[i] * (square(energy) - its2).sqrt();
                let (a, b) =
                    ((across - square(mass.min)) / slope, (across - square(mass.max)) / slope);
                [min(a, b), max(a, b)]
            });
            (lanes!(|i| own.at(i).direction_of(known.at(i))), ends)
        };
        let (third, polar) = sight(aim.polar);
        let beams = || ([0.0, 0.0, 1.0].map(Column::of), [-2.0, 2.0].map(Column::of));
        let (other, azimuth) = aim.azimuth.map_or_else(beams, sight);
        let normal = lanes!(|i| cross(at(&third, i), at(&other, i)));
        let between = lanes!(|i| {
            [dot(at(&third, i), at(&other, i)), dot(at(&normal, i), at(&normal, i)).sqrt()]
        });
        let second = lanes!(|i| times(1.0 / between[1][i], at(&normal, i)));
        let first = lanes!(|i| cross(at(&second, i), at(&third, i)));
        Frame { axes: [first, second, third], between, ends: [polar, azimuth] }
    }
}

impl Frame {
    /// cos θ and |φ|, inside the windows.
    fn walk(&self, walk: &mut Walk, axes: Axis, [cos, phi]: &mut [Column; 2]) {
        let [[low, high], [least, most]] = &self.ends;
        let mut within = |axis: Axis, ends @ [low, high]: &[Column; 2], value: &mut Column| {
            walk.linear(|_| axis, ends, value);
            walk.times(|| lanes!(|i| only_if((low[i] <= value[i]) & (value[i] <= high[i]), 1.0)));
        };
        within(axes, &lanes!(|i| [max(low[i], -1.0), min(high[i], 1.0)]), cos);
        let ends = lanes!(|i| {
            let (middle, swing) = (cos[i] * self.between[0][i], sine(cos[i]) * self.between[1][i]);
            [arc_cosine((most[i] - middle) / swing), arc_cosine((least[i] - middle) / swing)]
        });
        within(axes + 1, &ends, phi);
    }
}

#[inline(always)]
fn sine(cos: f64) -> f64 {
    (1.0 - cos * cos).abs().sqrt()
}

/// That of the nearest cosine.
#[inline(always)]
fn arc_cosine(cos: f64) -> f64 {
    let cos = min(max(cos, -1.0), 1.0);
    angle(cos, sine(cos))
}

#[inline(always)]
fn at([x, y, z]: &[Column; 3], lane: usize) -> Vector {
    [x[lane], y[lane], z[lane]]
}

#[inline(always)]
fn times(factor: f64, [x, y, z]: Vector) -> Vector {
    [factor * x, factor * y, factor * z]
}

#[inline(always)]
fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}
