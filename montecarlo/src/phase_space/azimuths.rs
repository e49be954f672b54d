//! The channels of the jet phase space: who radiates whom, and the azimuths that follow.
//!
//! Jets are ranked by p_T. As in the eikonal limit, each is radiated either by the beams, and is
//! then *free* in rapidity and azimuth, or by a harder *parent*, with a density 1/ΔR² around it.
//! The hardest jet balances the transverse momentum. So that its collinear poles are mapped too,
//! its descendants turn with it: they form the *recoil*. A point's density is the sum over all
//! these family trees, and costs little, since it factorizes once the recoil is fixed.

use std::f64::consts::{PI, TAU};

use super::body::{Body, MAX_FINAL, azimuth};
use crate::sampling::vegas::{Axis, Candidate, Dice, Odds, Vegas};

/// The largest ΔR² between a jet and its parent. It must stay under π².
const REACH2: f64 = 3.0;

/// The adaptive variables of one rank.
#[derive(Clone, Copy)]
pub(super) struct Emission {
    /// The azimuth of a free jet within its [`Arc`].
    azimuth: Axis,
    /// ln ΔR to the parent.
    distance: Axis,
    /// One for each possible parent, and a last for the beams.
    parents: Odds,
    /// For a light and for a massive jet: the beams, a light parent and a massive one.
    masses: Odds,
}

impl Emission {
    pub fn new(rank: usize, vegas: &mut Vegas) -> Self {
        Self {
            azimuth: vegas.add_axes(1),
            distance: vegas.add_axes(1),
            parents: vegas.add_odds(rank + 1),
            masses: vegas.add_odds(6),
        }
    }
}

/// A density 1/(ΔR² + core), from the cut out to `REACH2`. Masses give it a core, the dead cone.
#[derive(Clone, Copy, Default)]
struct Pole {
    core: f64,
    /// The range of ln(ΔR² + core); 0 if the cut leaves nothing.
    range: f64,
}

impl Pole {
    fn new(cut: f64, core: f64) -> Self {
        let range = ((REACH2 + core) / (cut * cut + core)).ln().max(0.0);
        Self { core, range }
    }

    /// ΔR at `x`, which runs inwards from 0 to 1.
    fn distance(self, x: f64) -> f64 {
        ((REACH2 + self.core) * (-self.range * x).exp() - self.core).max(0.0).sqrt()
    }

    /// The `x` of a ΔR², and the density in rapidity and azimuth that a uniform `x` has there.
    fn invert(self, distance2: f64) -> (f64, f64) {
        let x = ((REACH2 + self.core) / (distance2 + self.core)).ln() / self.range;
        (x, f64::from(x <= 1.0) / (PI * (distance2 + self.core) * self.range))
    }
}

/// How one jet was radiated.
#[derive(Clone, Copy, Default)]
pub(super) struct Branch {
    /// The parent's rank and the rapidity difference; `None` for a free jet.
    pub parent: Option<(usize, f64)>,
    /// The probability of each harder jet as the parent, and at the jet's own rank of the beams.
    chances: [f64; MAX_FINAL],
    /// The pole around each harder jet.
    poles: [Pole; MAX_FINAL],
}

/// A family tree.
pub(super) struct Tree<'a> {
    emissions: &'a [Emission],
    pub branches: [Branch; MAX_FINAL],
}

impl<'a> Tree<'a> {
    /// Room for a tree. It is large, so it is drawn in place.
    #[inline]
    pub fn new(emissions: &'a [Emission]) -> Self {
        Self { emissions, branches: [Branch::default(); MAX_FINAL] }
    }

    /// Draws the tree, all azimuths and the p_T of the hardest jet, given the other p_T, whose `unit`
    /// is at most this many GeV. `closest` is the least ΔR of a light jet of a p_T from a light parent.
    /// `None` if the first jet is not the hardest.
    pub fn draw(
        &mut self,
        dice: &mut Dice,
        jets: &mut [Body],
        unit: f64,
        closest: impl Fn(f64) -> f64,
    ) -> Option<()> {
        let mut recoils = [true; MAX_FINAL];
        // The transverse momentum of the jets outside the recoil, and of those in it, in the frame
        // where the hardest has azimuth 0.
        let mut sums = [[0.0; 2]; 2];
        for rank in 1..jets.len() {
            let (emission, branch) = (self.emissions[rank], &mut self.branches[rank]);
            let light = Pole::new(closest(unit * jets[rank].pt), 0.0);
            // The hardest p_T is not known yet; the second stands in.
            let cone = |rank: usize| jets[rank].mass / (unit * jets[rank.max(1)].pt);
            for (parent, pole) in branch.poles[..rank].iter_mut().enumerate() {
                *pole = match cone(rank) + cone(parent) {
                    0.0 => light,
                    cone => Pole::new(0.0, cone * cone),
                };
            }
            // The two hardest jets are seldom collinear: it takes two more to balance them.
            let likely = if rank > 1 { 0.1 } else { 0.01 * f64::from(jets.len() > 3) };
            let massive = |rank: usize| usize::from(!jets[rank].is_jet);
            let masses =
                |parent| 3 * massive(rank) + if parent == rank { 0 } else { 1 + massive(parent) };
            let parent = dice.choose(&mut branch.chances[..=rank], |parent| Candidate {
                prior: if parent == rank { 1.0 } else { likely * branch.poles[parent].range },
                odds: [emission.parents + parent, emission.masses + masses(parent)],
            });
            recoils[rank] = parent < rank && recoils[parent];
            let phi = if parent < rank {
                let distance = branch.poles[parent].distance(dice.along(emission.distance).0);
                let (sin, cos) = (TAU * dice.uniform()).sin_cos();
                branch.parent = Some((parent, distance * cos));
                jets[parent].phi + distance * sin
            } else if rank > 1 && !recoils[1..rank].contains(&true) {
                let arc = Arc::new(jets, rank, sums[0])?;
                let side = if dice.coin() { 1.0 } else { -1.0 };
                arc.middle + side * arc.half_width * dice.along(emission.azimuth).0
            } else {
                TAU * dice.uniform() - PI
            };
            let (sin, cos) = phi.sin_cos();
            (jets[rank].phi, jets[rank].direction) = (wrap(phi), [cos, sin]);
            let [x, y] = &mut sums[usize::from(recoils[rank])];
            (*x, *y) = (*x + jets[rank].pt * cos, *y + jets[rank].pt * sin);
        }

        // Stretch the hardest jet until the recoil is as long as the rest, then turn the recoil.
        let [[rest_x, rest_y], [own_x, own_y]] = sums;
        let length2 = rest_x * rest_x + rest_y * rest_y;
        let along = (length2 - own_y * own_y).sqrt();
        (jets[0].pt, jets[0].direction) = (along - own_x, [1.0, 0.0]);
        let is_hardest = jets[0].pt >= jets[1].pt || jets.len() == 2;
        if !is_hardest || length2 == 0.0 {
            return None;
        }
        let cos = -(rest_x * along + rest_y * own_y) / length2;
        let sin = -(rest_y * along - rest_x * own_y) / length2;
        let angle = azimuth([cos, sin]);
        for (jet, _) in jets.iter_mut().zip(recoils).filter(|&(_, recoils)| recoils) {
            let [x, y] = jet.direction;
            jet.direction = [x * cos - y * sin, x * sin + y * cos];
            jet.phi = wrap(jet.phi + angle);
        }
        Some(())
    }

    /// The density in rapidity and azimuth of all jets but the hardest, summed over all trees.
    /// `free_density` holds the density of each jet's rapidity, were it free.
    pub fn density(&self, dice: &Dice, jets: &[Body], free_density: &[f64]) -> f64 {
        let mut factors = [Factors::default(); MAX_FINAL];
        let mut harder_sum = [0.0; 2];
        for (rank, jet) in jets.iter().enumerate().skip(1) {
            let (emission, branch) = (self.emissions[rank], &self.branches[rank]);
            let factors = &mut factors[rank];
            let flat = branch.chances[rank] * free_density[rank] / TAU;
            let arc = (rank > 1).then(|| Arc::new(jets, rank, harder_sum)).flatten();
            let shape = arc.map_or(1.0, |arc| {
                let x = wrap(jet.phi - arc.middle).abs() / arc.half_width;
                dice.density(emission.azimuth, x) * PI / arc.half_width
            });
            factors.free = [flat * shape, flat];
            for (parent, harder) in jets[..rank].iter().enumerate() {
                let distance2 = jet.distance2(harder);
                if distance2 < REACH2 && branch.chances[parent] > 0.0 {
                    let (x, flat) = branch.poles[parent].invert(distance2);
                    factors.radiated[parent] =
                        branch.chances[parent] * flat * dice.density(emission.distance, x);
                }
            }
            let ([x, y], [x0, y0]) = (jet.direction, jets[0].direction);
            harder_sum = [harder_sum[0] + jet.pt * x, harder_sum[1] + jet.pt * y];
            factors.lever = (x * x0 + y * y0) * jet.pt / jets[0].pt;
        }
        sum_over_recoils(&factors[..jets.len()], 1, 0b1, 1.0)
    }
}

/// The azimuths of a jet that still let the first be the hardest. They are known as long as no
/// jet has joined the recoil.
struct Arc {
    middle: f64,
    half_width: f64,
}

impl Arc {
    /// `[x, y]` is the transverse momentum of the ranks from 1 up to `rank`, without it.
    fn new(jets: &[Body], rank: usize, [x, y]: [f64; 2]) -> Option<Self> {
        let softer: f64 = jets[rank + 1..].iter().map(|jet| jet.pt).sum();
        let (needed, pt, sum2) = ((jets[1].pt - softer).max(0.0), jets[rank].pt, x * x + y * y);
        let cos = (needed * needed - sum2 - pt * pt) / (2.0 * pt * sum2.sqrt());
        (cos < 1.0).then(|| Self {
            middle: azimuth([x, y]),
            half_width: if cos > -1.0 { cos.acos() } else { PI },
        })
    }
}

/// What one jet contributes to the density.
#[derive(Clone, Copy, Default)]
struct Factors {
    /// As a free jet: while the hardest is alone in the recoil, and after that.
    free: [f64; 2],
    /// As radiation of each harder jet.
    radiated: [f64; MAX_FINAL],
    /// p_T cos Δφ over the p_T of the hardest jet.
    lever: f64,
}

/// Sums over the jets from `rank` on, inside and outside the `recoil`, a bit set of ranks. The
/// azimuths in the recoil are drawn relative to the hardest jet's, which depends on them. That
/// gives the Jacobian 1 + Σ lever; where it is negative, that tree cannot make the point.
fn sum_over_recoils(factors: &[Factors], rank: usize, recoil: usize, jacobian: f64) -> f64 {
    let Some(jet) = factors.get(rank) else {
        return jacobian.max(0.0);
    };
    let mut density = [jet.free[usize::from(recoil > 1)], 0.0];
    for parent in 0..rank {
        density[recoil >> parent & 1] += jet.radiated[parent];
    }
    let [outside, inside] = density;
    let mut sum = outside * sum_over_recoils(factors, rank + 1, recoil, jacobian);
    if inside > 0.0 {
        sum +=
            inside * sum_over_recoils(factors, rank + 1, recoil | 1 << rank, jacobian + jet.lever);
    }
    sum
}

/// Brings an angle between −2π and 2π to between −π and π.
fn wrap(phi: f64) -> f64 {
    if phi.abs() > PI { phi - TAU.copysign(phi) } else { phi }
}
