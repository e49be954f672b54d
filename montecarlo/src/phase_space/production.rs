//! Produces jets, other legs and resonances, all called jets here, in the variables in which the cuts are walls: p_T, rapidity and azimuth.
//!
//! dΦ = (2π)⁴ δ⁴(P − Σp) Π p_T dp_T dφ dy / 16π³. They are drawn ranked by p_T:
//!
//! 1. which rank has which kind;
//! 2. each p_T but the hardest, from the softest up;
//! 3. who radiates whom, the azimuths, and the hardest p_T, which balances the rest;
//! 4. the rapidities, relative to the hardest jet's, within what the energy and the cuts leave;
//! 5. for hadrons, a common boost, which fixes x₁ and x₂ as in Chili (arXiv:2302.10449). Beside
//!    a lepton beam it is the one that gives the lepton all its energy.
//!
//! Partons that collide at a fixed energy have two variables fewer. Their p_T are drawn in units of
//! the softest, and step 5 scales all p_T until the energy fits. Solving for rapidities instead
//! would bring a Jacobian peak, and unbounded weights.

use std::f64::consts::{PI, TAU};

use super::acceptance::Range;
use super::azimuths::{Emission, Tree};
use super::body::{Body, MAX_FINAL};
use super::collision::Drawn;
use super::region::Region;
use crate::sampling::vegas::{Axis, Candidate, Dice, Odds, Vegas};

/// Radiation is mapped down to this ΔR between light jets that need no cut.
const UNCUT_DISTANCE: f64 = 0.2;

/// The boost ignores a cut that takes less than this share of its range from one end. That costs
/// few points, and its grid then has the ends where the parton densities vanish.
const MILD_CUT: f64 = 0.3;

/// Bodies that the production does not tell apart.
pub(super) struct Kind {
    pub count: usize,
    pub is_jet: bool,
    pub is_colored: bool,
    /// A massless kind has a least p_T.
    pub pt: Range,
    pub y_max: f64,
    /// Whether the cuts act on its legs, so that it fades out before `y_max`.
    pub is_resonance: bool,
    /// The p_T below which a massless kind without a cut is rare.
    pub softness: f64,
}

/// The adaptive variables of one rank.
struct Rank {
    /// One for each kind, given that of the next softer jet.
    mass: Odds,
    /// One for each [`Production::sort`].
    pt: Axis,
    /// One for each [`Production::sort`]. The hardest jet's is the common boost.
    rapidity: Axis,
}

pub(super) struct Production {
    region: Region,
    /// Jets first, then other colored kinds.
    kinds: Vec<Kind>,
    /// The number of colored kinds, and of the sets of grids that the kinds have.
    colored: usize,
    slots: usize,
    /// The p_T that the cuts on ranks leave to each jet, if all are produced here.
    jet_pts: Vec<Range>,
    /// The least ΔR of two jets.
    dr_min: f64,
    ranks: Vec<Rank>,
    emissions: Vec<Emission>,
}

impl Production {
    pub fn new(region: Region, kinds: Vec<Kind>, vegas: &mut Vegas) -> Self {
        let colored = kinds.iter().filter(|kind| kind.is_colored).count();
        let (slots, count) = (2 + kinds.len() - colored, kinds.iter().map(|kind| kind.count).sum());
        let sorts = if kinds.iter().all(|kind| kind.is_jet) { 1 } else { 3 * slots };
        let is_fading = kinds.iter().any(|kind| kind.is_resonance && kind.y_max.is_finite());
        let rank = |rank| Rank {
            mass: vegas.add_odds(kinds.len() * kinds.len()),
            pt: vegas.add_axes(sorts),
            // Parton densities vanish towards the ends of the range, and acceptances more slowly.
            rapidity: if region.collision.is_hadronic() {
                vegas.add_bumps(sorts, if is_fading && rank == 0 { 1 } else { 3 })
            } else {
                vegas.add_axes(sorts)
            },
        };
        let ranks = (0..count).map(rank).collect();
        let emissions = (0..count).map(|rank| Emission::new(rank, vegas)).collect();
        let ranked = &region.cuts.ranks;
        let has_all = kinds.iter().any(|kind| kind.is_jet && kind.count == ranked.len());
        let jet_pt = |rank: usize| Range {
            min: if has_all { region.least_pt_of_rank(rank) } else { 0.0 },
            max: ranked[..=rank]
                .iter()
                .map(|limits| limits.pt.max)
                .fold(region.cuts.ht.max / (rank + 1) as f64, f64::min),
        };
        let (jet_pts, dr_min) =
            ((0..ranked.len()).map(jet_pt).collect(), region.least_distance(f64::INFINITY));
        Self { region, kinds, colored, slots, jet_pts, dr_min, ranks, emissions }
    }

    /// Fills `jets`, the hardest first. `masses` has the mass of each kind. `finish` gives a further
    /// factor of the weight or refuses the point, before its density is worked out.
    pub fn draw(
        &self,
        dice: &mut Dice,
        masses: &[f64],
        jets: &mut [Body],
        finish: impl FnOnce(&mut Dice, &[Body]) -> Option<f64>,
    ) -> Option<Drawn> {
        let collision = &self.region.collision;
        let mut weight = TAU.powi(4) / (16.0 * PI.powi(3)).powi(jets.len() as i32);
        if jets.len() == 2 {
            // Two jets are equally hard, so both rankings reach every point.
            weight *= 0.5;
        }
        weight *= self.draw_kinds(dice, masses, jets);
        if let [only] = jets {
            (only.direction, only.y) =
                ([1.0, 0.0], if collision.is_hadronic() { 0.0 } else { collision.rapidity });
            let light_cone = [only.mass; 2];
            let (weight, drawn) = match collision.is_hadronic() {
                true => (weight, self.draw_boost(dice, jets, light_cone)?),
                false => (1.0, Drawn { weight: collision.partonic_flux(), x: [1.0; 2] }),
            };
            return Some(Drawn { weight: weight * drawn.weight * finish(dice, jets)?, ..drawn });
        }
        weight *= self.draw_pts(dice, jets)?;

        let least_ht = jets[1].pt + jets[1..].iter().map(|jet| jet.pt).sum::<f64>();
        let largest_unit = if collision.is_hadronic() { 1.0 } else { collision.sqrt_s / least_ht };
        let closest = |pt: f64| match self.dr_min.max(self.region.cuts.kt_min / pt) {
            0.0 => UNCUT_DISTANCE,
            distance => distance,
        };
        let mut tree = Tree::new(&self.emissions);
        tree.draw(dice, jets, largest_unit, closest)?;

        let least_unit = match collision.is_hadronic() {
            true => 1.0,
            false => {
                jets.iter().map(|jet| self.kinds[jet.kind].pt.min / jet.pt).fold(0.0, f64::max)
            }
        };
        let (free_density, light_cone) = self.draw_rapidities(dice, &tree, jets, least_unit)?;
        let drawn = match collision.is_hadronic() {
            true => self.draw_boost(dice, jets, light_cone)?,
            false => self.fit_energy(jets, least_unit),
        };
        weight *= drawn.weight * finish(dice, jets)?;
        Some(Drawn { weight: weight / tree.density(dice, jets, &free_density), ..drawn })
    }

    /// Returns the inverse probability.
    fn draw_kinds(&self, dice: &mut Dice, masses: &[f64], jets: &mut [Body]) -> f64 {
        let kinds = self.kinds.len();
        let (mut weight, mut last, mut used) = (1.0, 0, [0; MAX_FINAL]);
        let chances = &mut [0.0; MAX_FINAL][..kinds];
        for (jet, rank) in jets.iter_mut().zip(&self.ranks).rev() {
            if kinds > 1 {
                last = dice.choose(chances, |kind| Candidate {
                    prior: (self.kinds[kind].count - used[kind]) as f64,
                    odds: [rank.mass + (last * kinds + kind)],
                });
                used[last] += 1;
                weight /= chances[last];
            }
            (jet.kind, jet.is_jet, jet.mass) = (last, self.kinds[last].is_jet, masses[last]);
        }
        weight
    }

    /// The p_T that the cuts leave to a rank by itself.
    fn pt_range(&self, jets: &[Body], rank: usize) -> Range {
        let own = self.kinds[jets[rank].kind].pt;
        if jets[rank].is_jet {
            own.and(self.jet_pts[jets[..rank].iter().filter(|jet| jet.is_jet).count()])
        } else {
            own
        }
    }

    /// Which of its grids a rank uses: those of its kind, under no, one or more bodies that are no
    /// jets. Massive quarks share theirs.
    fn sort(&self, jets: &[Body], rank: usize) -> usize {
        let (jet, harder) = (&jets[rank], jets[..rank].iter().filter(|jet| !jet.is_jet).count());
        let slot = jet
            .kind
            .checked_sub(self.colored)
            .map_or(usize::from(!jet.is_jet), |colorless| 2 + colorless);
        slot + self.slots * harder.min(2)
    }

    /// The least and the largest boost that keep these jets within their rapidities.
    fn boosts<'a>(&self, jets: impl IntoIterator<Item = &'a Body>) -> (f64, f64) {
        jets.into_iter().fold((f64::NEG_INFINITY, f64::INFINITY), |(low, high), jet| {
            let y_max = self.kinds[jet.kind].y_max;
            (low.max(-y_max - jet.y), high.min(y_max - jet.y))
        })
    }

    /// Returns Π p_T over the density.
    fn draw_pts(&self, dice: &mut Dice, jets: &mut [Body]) -> Option<f64> {
        let (sqrt_s, hadronic) =
            (self.region.collision.sqrt_s, self.region.collision.is_hadronic());
        let heaviest = jets.iter().map(|jet| jet.mass).fold(0.0, f64::max);
        // What is left of √s. In units of the softest p_T, a bound needs a cut on a softer jet.
        let (mut energy, mut spent) = (if hadronic { sqrt_s } else { f64::INFINITY }, 0.0);
        let (mut softer, mut weight) = (0f64, 1.0);
        for rank in (1..jets.len()).rev() {
            let axis = self.ranks[rank].pt + self.sort(jets, rank);
            let (own, kind) = (self.pt_range(jets, rank), &self.kinds[jets[rank].kind]);
            let (mut low, mut high) = (softer, (energy - spent) / (rank + 1) as f64);
            if hadronic {
                // The hardest is at most all the others together.
                let balance = if rank == 1 { self.pt_range(jets, 0).min - spent } else { 0.0 };
                let harder = (0..=rank).map(|harder| self.pt_range(jets, harder).max);
                (low, high) = (low.max(own.min).max(balance), harder.fold(high, f64::min));
            }
            let jet = &mut jets[rank];
            if low >= high {
                return None;
            }
            if low == 0.0 && !hadronic {
                jet.pt = 1.0;
            } else {
                let (x, density) = dice.along(axis);
                // Soft jets fall as dp_T/p_T up to the hard scale, and faster where they set it.
                let (shift, knee) = match hadronic {
                    true if jet.mass + kind.softness == 0.0 => (0.0, heaviest),
                    true => (jet.mass + kind.softness, 0.0),
                    false if high.is_infinite() => (0.0, 0.0),
                    false => (0.0, high),
                };
                let (pt, slope) = spectrum(x, low + shift, high + shift, knee);
                jet.pt = pt - shift;
                weight *= jet.pt * slope / density;
            }
            if !hadronic {
                energy = energy.min(jet.pt * sqrt_s / kind.pt.min);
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
        jets: &mut [Body],
        unit: f64,
    ) -> Option<([f64; MAX_FINAL], [f64; 2])> {
        let mt = |jet: &Body| Body { pt: jet.pt * unit, ..*jet }.mt();
        let mut density = [0.0; MAX_FINAL];
        let [mut plus, mut minus] = [mt(&jets[0]); 2];
        // The largest mass of the jets so far that leaves enough energy for the others.
        let mut largest = self.region.collision.sqrt_s - jets[1..].iter().map(mt).sum::<f64>();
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
            let ((least, most), y_max) =
                (self.boosts(&jets[..rank]), self.kinds[jets[rank].kind].y_max);
            let (low, high) =
                ((center - reach).max(-y_max - most), (center + reach).min(y_max - least));
            let axis = self.ranks[rank].rapidity + self.sort(jets, rank);
            let y = match tree.branches[rank].parent {
                Some((parent, step)) => jets[parent].y + step,
                None => low + (high - low) * dice.along(axis).0,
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
        jets: &mut [Body],
        [plus, minus]: [f64; 2],
    ) -> Option<Drawn> {
        let collision = &self.region.collision;
        let (sqrt_s, (least, most)) = (collision.sqrt_s, self.boosts(&*jets));
        // The boosts that give each incoming leg all the energy of its beam.
        let ends = [(sqrt_s / plus).ln(), (minus / sqrt_s).ln()];
        let (low, high) =
            (ends[1].max(least - collision.rapidity), ends[0].min(most - collision.rapidity));
        let (y, weight) = match collision.hadrons.iter().position(|&is_hadron| !is_hadron) {
            Some(lepton) => (ends[lepton], 1.0),
            None => {
                let axis = self.ranks[0].rapidity + self.sort(jets, 0);
                let resonances = jets.iter().filter(|jet| self.kinds[jet.kind].is_resonance);
                let (least, most) = self.boosts(resonances);
                let first = ends[1].max(least - collision.rapidity);
                let last = ends[0].min(most - collision.rapidity);
                let [from, to] = [(low, first), (high, last)].map(|(cut, end)| {
                    if (cut - end).abs() < MILD_CUT * (last - first) { end } else { cut }
                });
                let (x, density) = dice.along(axis);
                (from + (to - from) * x, (to - from) / density)
            }
        };
        jets.iter_mut().for_each(|jet| jet.y += y + collision.rapidity);
        let x = [y - ends[0], ends[1] - y].map(f64::exp);
        (low < high && (low..=high).contains(&y))
            .then(|| Drawn { weight: weight / (plus * minus).powi(2), x })
    }

    /// Scales every p_T by √t so that ŝ = s, and boosts to the rest frame. The weight holds the
    /// flux and ∫ tⁿ⁻¹ d ln √t dy δ(E − √s) δ(p_z) = tⁿ⁻² / (dŝ/dt).
    fn fit_energy(&self, jets: &mut [Body], least_unit: f64) -> Drawn {
        let s = self.region.collision.sqrt_s.powi(2);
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
            (jet.pt, jet.y) = (jet.pt * t.sqrt(), jet.y - y + self.region.collision.rapidity);
        }
        Drawn {
            weight: self.region.collision.partonic_flux() * t.powi(jets.len() as i32 - 2) / slope,
            x: [1.0; 2],
        }
    }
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
