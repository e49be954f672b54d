//! Phase space for jets, in the variables in which the cuts are walls: p_T, rapidity and azimuth.
//!
//! dΦ = (2π)⁴ δ⁴(P − Σp) Π p_T dp_T dφ dy / 16π³. The final partons are drawn ranked by p_T:
//!
//! 1. which rank has which mass;
//! 2. each p_T but the hardest, from the softest up;
//! 3. who radiates whom, the azimuths, and the hardest p_T, which balances the rest;
//! 4. the rapidities, relative to the hardest jet's, within what the energy and the cuts leave;
//! 5. for hadrons, a common boost, which fixes x₁ and x₂ as in Chili (arXiv:2302.10449).
//!
//! Partons that collide at a fixed energy have two variables fewer. Their p_T are drawn in units of
//! the softest, and step 5 scales all p_T until the energy fits. Solving for rapidities instead
//! would bring a Jacobian peak, and unbounded weights.

use std::f64::consts::{PI, TAU};

use itertools::Itertools;

use super::azimuths::{Emission, Tree};
use super::{Acceptance, Collision, Drawn, Jet, MAX_FINAL};
use crate::sampling::vegas::{Axis, Candidate, Dice, Odds, Vegas};

/// Radiation is mapped down to this ΔR between light jets that need no cut.
const UNCUT_DISTANCE: f64 = 0.2;

/// The number of values of [`sort`].
const SORTS: usize = 6;

/// The adaptive variables of one rank.
struct Rank {
    /// One for each mass, given the mass of the next softer jet.
    mass: Odds,
    /// One for each [`sort`].
    pt: Axis,
    /// One for each [`sort`]. The hardest jet's is the common boost.
    rapidity: Axis,
}

pub(crate) struct JetSpace {
    pub(super) collision: Collision,
    cuts: Acceptance,
    /// The different final masses, and how often each occurs.
    masses: Vec<(usize, f64)>,
    ranks: Vec<Rank>,
    emissions: Vec<Emission>,
}

impl JetSpace {
    pub fn new(collision: Collision, cuts: Acceptance, vegas: &mut Vegas) -> Self {
        let finals = collision.final_masses().iter().copied();
        let masses = finals.sorted_by(f64::total_cmp).dedup_with_count().collect_vec();
        let massive = masses.iter().any(|&(_, mass)| mass > 0.0);
        let sorts = if massive { SORTS } else { 1 };
        let count = collision.final_masses().len();
        let rank = |_| Rank {
            mass: vegas.add_odds(masses.len() * masses.len()),
            pt: vegas.add_axes(sorts),
            // Parton densities vanish towards the ends of the range.
            rapidity: if collision.hadronic {
                vegas.add_bumps(sorts)
            } else {
                vegas.add_axes(sorts)
            },
        };
        let ranks = (0..count).map(rank).collect();
        let emissions = (0..count).map(|rank| Emission::new(rank, vegas)).collect();
        Self { collision, cuts, masses, ranks, emissions }
    }

    /// Fills `jets`, the hardest first.
    pub(super) fn draw(&self, dice: &mut Dice, jets: &mut [Jet]) -> Option<Drawn> {
        let Collision { sqrt_s, hadronic, .. } = self.collision;
        let mut weight = TAU.powi(4) / (16.0 * PI.powi(3)).powi(jets.len() as i32);
        if jets.len() == 2 {
            // Two jets are equally hard, so both rankings reach every point.
            weight *= 0.5;
        }
        weight *= self.draw_masses(dice, jets);
        weight *= self.draw_pts(dice, jets)?;

        let least_ht = jets[1].pt + jets[1..].iter().map(|jet| jet.pt).sum::<f64>();
        let largest_unit = if hadronic { 1.0 } else { sqrt_s / least_ht };
        let closest = |pt| match self.cuts.least_distance(pt) {
            0.0 => UNCUT_DISTANCE,
            distance => distance,
        };
        let tree = Tree::draw(dice, &self.emissions, jets, largest_unit, closest)?;

        let softest = jets.iter().rfind(|jet| jet.is_light());
        let least_unit = match softest {
            _ if hadronic => 1.0,
            Some(jet) => self.cuts.pt_min / jet.pt,
            None => 0.0,
        };
        let (free_density, light_cone) = self.draw_rapidities(dice, &tree, jets, least_unit)?;
        let drawn = match hadronic {
            true => self.draw_boost(dice, jets, light_cone)?,
            false => self.fit_energy(jets, least_unit),
        };
        self.cuts.accepts(jets).then(|| Drawn {
            weight: weight * drawn.weight / tree.density(dice, jets, &free_density),
            x: drawn.x,
        })
    }

    /// Returns the inverse probability.
    fn draw_masses(&self, dice: &mut Dice, jets: &mut [Jet]) -> f64 {
        if let [(_, mass)] = self.masses[..] {
            jets.iter_mut().for_each(|jet| jet.mass = mass);
            return 1.0;
        }
        let kinds = self.masses.len();
        let (mut weight, mut last, mut used) = (1.0, 0, [0; MAX_FINAL]);
        let chances = &mut [0.0; MAX_FINAL][..kinds];
        for (jet, rank) in jets.iter_mut().zip(&self.ranks).rev() {
            last = dice.choose(chances, |kind| Candidate {
                prior: (self.masses[kind].0 - used[kind]) as f64,
                odds: [rank.mass + (last * kinds + kind)],
            });
            used[last] += 1;
            jet.mass = self.masses[last].1;
            weight /= chances[last];
        }
        weight
    }

    /// Returns Π p_T over the density.
    fn draw_pts(&self, dice: &mut Dice, jets: &mut [Jet]) -> Option<f64> {
        let Collision { sqrt_s, hadronic, .. } = self.collision;
        let heaviest = jets.iter().map(|jet| jet.mass).fold(0.0, f64::max);
        // What is left of √s. In units of the softest p_T, a bound needs a cut on a softer jet.
        let (mut energy, mut spent) = (if hadronic { sqrt_s } else { f64::INFINITY }, 0.0);
        let (mut softer, mut weight) = (0f64, 1.0);
        for rank in (1..jets.len()).rev() {
            let axis = self.ranks[rank].pt + sort(jets, rank);
            let jet = &mut jets[rank];
            let cut = if hadronic && jet.is_light() { self.cuts.pt_min } else { 0.0 };
            let (low, high) = (softer.max(cut), (energy - spent) / (rank + 1) as f64);
            if low >= high {
                return None;
            }
            if low == 0.0 && !hadronic {
                jet.pt = 1.0;
            } else {
                let x = dice.along(axis);
                // Soft jets fall as dp_T/p_T up to the hard scale, and faster where they set it.
                let (shift, knee) = match hadronic {
                    true if jet.is_light() => (0.0, heaviest),
                    true => (jet.mass, 0.0),
                    false if high.is_infinite() => (0.0, 0.0),
                    false => (0.0, high),
                };
                let (pt, slope) = spectrum(x, low + shift, high + shift, knee);
                jet.pt = pt - shift;
                weight *= jet.pt * slope / dice.density(axis, x);
            }
            if jet.is_light() && !hadronic {
                energy = energy.min(jet.pt * sqrt_s / self.cuts.pt_min);
            }
            (softer, spent) = (jet.pt, spent + jet.pt);
        }
        Some(weight)
    }

    /// Returns the density that each rapidity has if it is free, and Σ m_T e^±y, both with every
    /// p_T multiplied by `unit`.
    fn draw_rapidities(
        &self,
        dice: &mut Dice,
        tree: &Tree,
        jets: &mut [Jet],
        unit: f64,
    ) -> Option<([f64; MAX_FINAL], [f64; 2])> {
        let mt = |jet: &Jet| Jet { pt: jet.pt * unit, ..*jet }.mt();
        let mut density = [0.0; MAX_FINAL];
        let [mut plus, mut minus] = [mt(&jets[0]); 2];
        // The largest mass of the jets so far that leaves enough energy for the others.
        let mut largest = self.collision.sqrt_s - jets[1..].iter().map(mt).sum::<f64>();
        if largest <= plus {
            return None;
        }
        for rank in 1..jets.len() {
            let mt = mt(&jets[rank]);
            largest += mt;
            let mass2 = plus * minus;
            let cosh = (largest * largest - mass2 - mt * mt) / (2.0 * mt * mass2.sqrt());
            let reach = (cosh + (cosh * cosh - 1.0).sqrt()).ln();
            let center = 0.5 * (plus / minus).ln();
            let (mut low, mut high) = (center - reach, center + reach);
            if jets[rank].is_light() {
                let (back, front) = rapidity_span(&jets[..rank]);
                low = low.max(front - 2.0 * self.cuts.eta_max);
                high = high.min(back + 2.0 * self.cuts.eta_max);
            }
            let axis = self.ranks[rank].rapidity + sort(jets, rank);
            let y = match tree.branches[rank].parent {
                Some((parent, step)) => jets[parent].y + step,
                None => low + (high - low) * dice.along(axis),
            };
            if !(cosh > 1.0 && low < y && y < high) {
                return None;
            }
            jets[rank].y = y;
            density[rank] = dice.density(axis, (y - low) / (high - low)) / (high - low);
            let boost = y.exp();
            (plus, minus) = (plus + mt * boost, minus + mt / boost);
        }
        Some((density, [plus, minus]))
    }

    /// Boosts the jets along the beams. The weight holds ∫ dx₁ dx₂ δ(E) δ(p_z) / (2ŝ x₁x₂) = 1/ŝ².
    fn draw_boost(
        &self,
        dice: &mut Dice,
        jets: &mut [Jet],
        [plus, minus]: [f64; 2],
    ) -> Option<Drawn> {
        let sqrt_s = self.collision.sqrt_s;
        let (back, front) = rapidity_span(jets);
        let low = (minus / sqrt_s).ln().max(-self.cuts.eta_max - back);
        let high = (sqrt_s / plus).ln().min(self.cuts.eta_max - front);
        let axis = self.ranks[0].rapidity + sort(jets, 0);
        let x = dice.along(axis);
        let y = low + (high - low) * x;
        jets.iter_mut().for_each(|jet| jet.y += y);
        let boost = y.exp();
        (low < high).then(|| Drawn {
            weight: (high - low) / (dice.density(axis, x) * (plus * minus).powi(2)),
            x: [plus * boost / sqrt_s, minus / (boost * sqrt_s)],
        })
    }

    /// Scales every p_T by √t so that ŝ = s, and boosts to the rest frame. The weight holds the
    /// flux and ∫ tⁿ⁻¹ d ln √t dy δ(E − √s) δ(p_z) = tⁿ⁻² / (dŝ/dt).
    fn fit_energy(&self, jets: &mut [Jet], least_unit: f64) -> Drawn {
        let s = self.collision.sqrt_s.powi(2);
        let mut t = least_unit * least_unit;
        // ŝ(t) is concave, so Newton's method climbs to the root; without masses in one step.
        let (y, slope) = loop {
            let [mut plus, mut minus, mut d_plus, mut d_minus] = [0.0; 4];
            for jet in jets.iter() {
                let (pt2, boost) = (jet.pt * jet.pt, jet.y.exp());
                let mt = (t * pt2 + jet.mass * jet.mass).sqrt();
                let d_mt = 0.5 * pt2 / mt;
                (plus, minus) = (plus + mt * boost, minus + mt / boost);
                (d_plus, d_minus) = (d_plus + d_mt * boost, d_minus + d_mt / boost);
            }
            let (missing, slope) = (s - plus * minus, d_plus * minus + plus * d_minus);
            if missing > 1e-14 * s {
                t += missing / slope;
            } else {
                break (0.5 * (plus / minus).ln(), slope);
            }
        };
        for jet in jets.iter_mut() {
            (jet.pt, jet.y) = (jet.pt * t.sqrt(), jet.y - y);
        }
        Drawn {
            weight: self.collision.partonic_flux() * t.powi(jets.len() as i32 - 2) / slope,
            x: [1.0; 2],
        }
    }
}

/// Which of its grids a rank uses: it is light or massive, under no, one or more massive partons.
fn sort(jets: &[Jet], rank: usize) -> usize {
    let harder = jets[..rank].iter().filter(|jet| !jet.is_light()).count();
    usize::from(!jets[rank].is_light()) + 2 * harder.min(2)
}

/// Maps `x` to p between `low` and `high`, as dp / p(p + knee). Also gives dp/dx.
fn spectrum(x: f64, low: f64, high: f64, knee: f64) -> (f64, f64) {
    if knee == 0.0 {
        let range = low.recip() - high.recip();
        let p = (low.recip() - x * range).recip();
        return (p, p * p * range);
    }
    let [start, end] = [low, high].map(|p| (knee / p).ln_1p());
    let p = knee / (start + x * (end - start)).exp_m1();
    (p, (start - end) * p * (p + knee) / knee)
}

/// The least and the largest rapidity of the light jets; +∞ and −∞ if there is none.
fn rapidity_span(jets: &[Jet]) -> (f64, f64) {
    let widen = |(back, front): (f64, f64), jet: &Jet| (back.min(jet.y), front.max(jet.y));
    let light = jets.iter().filter(|jet| jet.is_light());
    light.fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}
