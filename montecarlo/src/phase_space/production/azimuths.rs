//! Who radiates whom, and the azimuths that follow.
//!
//! Bodies are ranked by p_T. As in the eikonal limit, each is radiated either by the beams, and is
//! then *free* in rapidity and azimuth, or by a harder *parent*, with a density 1/ΔR² around it.
//! The hardest body balances the transverse momentum. So that its collinear poles are mapped too,
//! its descendants turn with it: they form the *recoil*. A point's density is the sum over all
//! these family trees, and costs little, since it factorizes once the recoil is fixed.

use std::f64::consts::{PI, TAU};

use cfqcd_generator::LegSet;
use itertools::Itertools;

use super::Ranked;
use super::kinds::Kinds;
use crate::columns::math::{angle, exp, ln, max, min, only_if, sin_cos, square, wrap};
use crate::columns::{self, Column, Mask, Picks, each_lane, either, in_columns, lanes};
use crate::phase_space::body::Body;
use crate::sampling::vegas::{Axis, Candidate, Choice, Dice, Odds, Vegas};

/// The largest ΔR² between a body and its parent. It must stay under π².
const REACH2: f64 = 3.0;

/// Radiation is mapped down to this ΔR between light bodies that need no cut.
const UNCUT_DISTANCE: f64 = 0.2;

/// The share of the points whose parents go by their priors.
const FLOOR: f64 = 0.02;

/// The adaptive variables of one rank.
pub(super) struct Emission {
    /// The azimuth of a free body within its [`arc`].
    azimuth: Axis,
    /// ln ΔR to the parent.
    distance: Axis,
    /// One for each possible parent, and a last for the beams.
    parents: Odds,
    /// For a jet and for another body: the beams, a jet as the parent and another body.
    natures: Odds,
}

impl Emission {
    pub fn new(rank: usize, vegas: &mut Vegas) -> Self {
        Self {
            azimuth: vegas.add_axes(1),
            distance: vegas.add_axes(1),
            parents: vegas.add_odds(rank + 1),
            natures: vegas.add_odds(6),
        }
    }
}

/// A density 1/(ΔR² + core), from the cut out to `REACH2`. Masses give it a core, the dead cone.
#[derive(Clone, Copy, Default)]
struct Pole<T = f64> {
    core: T,
    /// The range of ln(ΔR² + core); 0 if the cut leaves nothing.
    range: T,
}
in_columns!(Pole { core, range });

/// What one rank can be radiated by.
struct Branch<'a> {
    emission: &'a Emission,
    /// The pole around each harder body.
    poles: Vec<Pole<Column>>,
    /// The prior of each as the parent and last of the beams, and their [`Emission::natures`].
    options: Vec<(Column, Picks)>,
}

impl Branch<'_> {
    fn choice(&self) -> Choice<'_, 2> {
        let Emission { parents, natures, .. } = *self.emission;
        let options = self.options.iter().enumerate();
        let options = options.map(|(parent, (prior, nature))| Candidate {
            prior: *prior,
            odds: [(parents + parent, None), (natures, Some(nature))],
        });
        Choice { options: options.collect(), floor: FLOOR }
    }
}

/// All family trees: a branch for each rank but the hardest.
pub(super) struct Tree<'a>(Vec<Branch<'a>>);

impl<'a> Tree<'a> {
    /// Every p_T but the hardest is known, in a `unit` of at most this many GeV.
    pub fn new(
        emissions: &'a [Emission],
        kinds: &Kinds,
        Ranked { bodies, slots, .. }: &Ranked,
        unit: &Column,
    ) -> Self {
        let inverses = bodies[1..].iter().map(|body| lanes!(|i| 1.0 / (unit[i] * body.pt[i])));
        let inverses = inverses.collect_vec();
        let branch = |(rank, emission): (usize, &'a Emission)| {
            let (own, slot) = (&bodies[rank], &slots[rank]);
            // The two hardest are seldom collinear: it takes two more to balance them.
            let likely = if rank > 1 { 0.1 } else { 0.01 * f64::from(bodies.len() > 2) };
            let nature = lanes!(|i| 3 * usize::from(slot.is_jet[i] == 0.0));
            let (mut poles, mut options) = (Vec::with_capacity(rank), Vec::with_capacity(rank + 1));
            for (parent, its_slot) in slots[..rank].iter().enumerate() {
                // The second p_T stands in for the hardest.
                let (softer, harder) = (&inverses[rank - 1], &inverses[parent.max(1) - 1]);
                let (its_mass, [distance, mass]) =
                    (&bodies[parent].mass, &kinds.gaps(slot, its_slot));
                let pole = lanes!(|i| {
                    let kt_min = slot.is_jet[i] * its_slot.is_jet[i] * kinds.kt_min;
                    let cut = max(distance[i], kt_min * softer[i]);
                    let core = square(own.mass[i] * softer[i] + its_mass[i] * harder[i])
                        + 0.5 * square(mass[i]) * softer[i] * harder[i];
                    let core = if cut + core == 0.0 { square(UNCUT_DISTANCE) } else { core };
                    Pole { core, range: max(ln((REACH2 + core) / (cut * cut + core)), 0.0) }
                });
                let nature = lanes!(|i| nature[i] + 1 + usize::from(its_slot.is_jet[i] == 0.0));
                // A core that fills the cone is no pole.
                options.push((
                    lanes!(|i| if pole.range[i] > 1e-3 { likely * pole.range[i] } else { 0.0 }),
                    nature,
                ));
                poles.push(pole);
            }
            options.push((Column::of(1.0), nature));
            Branch { emission, poles, options }
        };
        Self((1..).zip(emissions).map(branch).collect())
    }

    /// Draws the tree, all azimuths and the p_T of the hardest body. Gives each other rank's parent,
    /// which for the beams is itself, and its rapidity relative to that.
    pub fn draw(&self, dice: &mut Dice, ranked: &mut Ranked) -> Vec<(Picks, Column)> {
        // The transverse momentum outside the recoil, and in it, in the frame where the hardest
        // has azimuth 0.
        let (mut rest, mut recoil) = (beside(ranked), [Column::of(0.0); 2]);
        let (mut recoils, mut is_joined) =
            (vec![Mask::of(true); self.0.len() + 1], Mask::of(false));
        let mut steps = Vec::with_capacity(self.0.len());
        let bodies = &mut ranked.bodies;
        for (rank, branch) in (1..).zip(&self.0) {
            let parents = dice.choose(&branch.choice());
            let ways = lanes!(|i| if parents[i] < rank {
                2
            } else {
                usize::from((rank > 1) & !is_joined[i])
            });
            let turn = dice.uniform();
            let (mut phi, mut step, mut follows) =
                (lanes!(|i| TAU * turn[i] - PI), Column::of(0.0), Mask::of(false));
            dice.where_picked(&ways, 1, |dice| {
                let ([middle, half_width], x) =
                    (arc(bodies, rank, &rest), dice.along(|_| branch.emission.azimuth));
                phi = lanes!(|i| if ways[i] == 1 {
                    middle[i] + (half_width[i] * x[i]).copysign(phi[i])
                } else {
                    phi[i]
                });
            });
            dice.where_picked(&ways, 2, |dice| {
                let (x, mut pole, mut from) =
                    (dice.along(|_| branch.emission.distance), branch.poles[0], bodies[0].phi);
                for (parent, its) in branch.poles.iter().enumerate() {
                    let (its_phi, recoils) = (&bodies[parent].phi, &recoils[parent]);
                    each_lane!(|i| {
                        pole.set(i, either(parents[i] == parent, its.at(i), pole.at(i)));
                        from[i] = either(parents[i] == parent, its_phi[i], from[i]);
                        follows[i] |= (parents[i] == parent) & recoils[i];
                    });
                }
                [step, phi] = lanes!(|i| {
                    let distance = max(
                        (REACH2 + pole.core[i]) * exp(-pole.range[i] * x[i]) - pole.core[i],
                        0.0,
                    )
                    .sqrt();
                    let (sin, cos) = sin_cos(TAU * turn[i]);
                    [distance * cos, if ways[i] == 2 { from[i] + distance * sin } else { phi[i] }]
                });
            });
            let body = &mut bodies[rank];
            [body.phi, body.cos, body.sin] =
                lanes!(|i| [wrap(phi[i]), sin_cos(phi[i]).1, sin_cos(phi[i]).0]);
            let [outside, inside] =
                lanes!(|i| if follows[i] { [0.0, body.pt[i]] } else { [body.pt[i], 0.0] });
            rest = lanes!(|i| [
                rest[0][i] + outside[i] * body.cos[i],
                rest[1][i] + outside[i] * body.sin[i]
            ]);
            recoil = lanes!(|i| [
                recoil[0][i] + inside[i] * body.cos[i],
                recoil[1][i] + inside[i] * body.sin[i]
            ]);
            is_joined = lanes!(|i| is_joined[i] | follows[i]);
            dice.notice(|i| f64::from(parents[i] == rank));
            if rank > 1 {
                dice.notice_size(|i| square(rest[0][i]) + square(rest[1][i]));
            }
            recoils[rank] = follows;
            steps.push((parents, step));
        }
        if bodies.len() + ranked.remnants.len() > 1 {
            balance(bodies, &recoils, &rest, &recoil);
            dice.notice_size(|i| bodies[0].pt[i]);
        }
        steps
    }

    /// The density in rapidity and azimuth of all bodies but the hardest, summed over all trees.
    /// `free` holds the density of each one's rapidity, were it free.
    pub fn density(&self, vegas: &Vegas, ranked: &Ranked, free: &[Column]) -> Column {
        let (bodies, mut harder) = (&ranked.bodies, beside(ranked));
        let factors = (1..).zip(&self.0).zip(free).map(|((rank, branch), free)| {
            let (own, hardest, chances) =
                (&bodies[rank], &bodies[0], vegas.chances(&branch.choice()));
            let flat = lanes!(|i| chances[rank][i] * free[i] / TAU);
            let mut first = flat;
            if rank > 1 {
                let [middle, half_width] = arc(bodies, rank, &harder);
                let x = lanes!(|i| wrap(own.phi[i] - middle[i]).abs() / half_width[i]);
                let shape = vegas.density(|_| branch.emission.azimuth, &x);
                first = lanes!(|i| flat[i] * shape[i] * PI / half_width[i]);
            }
            let radiated =
                branch.poles.iter().zip(bodies).zip(&chances).map(|((pole, parent), chance)| {
                    let distance2 = lanes!(|i| own.at(i).distance2(parent.at(i)));
                    let x = lanes!(|i| ln((REACH2 + pole.core[i]) / (distance2[i] + pole.core[i]))
                        / pole.range[i]);
                    let is_near =
                        lanes!(|i| (x[i] > 0.0) & (x[i] <= 1.0 + 1e-9) & (chance[i] > 0.0));
                    let shape = vegas.density_where(&is_near, branch.emission.distance, &x);
                    lanes!(|i| if is_near[i] {
                        chance[i] * shape[i] / (PI * (distance2[i] + pole.core[i]) * pole.range[i])
                    } else {
                        0.0
                    })
                });
            let radiated = radiated.collect();
            harder = lanes!(|i| [
                harder[0][i] + own.pt[i] * own.cos[i],
                harder[1][i] + own.pt[i] * own.sin[i]
            ]);
            let lever = lanes!(|i| (own.cos[i] * hardest.cos[i] + own.sin[i] * hardest.sin[i])
                * own.pt[i]
                / hardest.pt[i]);
            Factors { free: [first, flat], radiated, lever }
        });
        sum_over_recoils(&factors.collect_vec(), 1, LegSet::single(0), &Column::of(1.0))
    }
}

/// The transverse momentum of the remnants.
fn beside(ranked: &Ranked) -> [Column; 2] {
    [
        columns::sum(ranked.remnants.iter().map(|it| &it.x)),
        columns::sum(ranked.remnants.iter().map(|it| &it.y)),
    ]
}

/// Stretches the hardest body until the recoil is as long as the rest, then turns the recoil.
fn balance(
    bodies: &mut [Body<Column>],
    recoils: &[Mask],
    [x, y]: &[Column; 2],
    [own_x, own_y]: &[Column; 2],
) {
    // Two bodies alone are equally hard, but for rounding.
    let second =
        bodies.get(1).map_or(Column::of(0.0), |body| lanes!(|i| body.pt[i] * (1.0 - 1e-14)));
    let [pt, cos, sin, turn] = lanes!(|i| {
        let length2 = x[i] * x[i] + y[i] * y[i];
        let along = (length2 - square(own_y[i])).sqrt();
        let cos = -(x[i] * along + y[i] * own_y[i]) / length2;
        let sin = -(y[i] * along - x[i] * own_y[i]) / length2;
        [only_if(along - own_x[i] >= second[i], along - own_x[i]), cos, sin, angle(cos, sin)]
    });
    bodies[0].pt = pt;
    for (body, recoils) in bodies.iter_mut().zip(recoils) {
        [body.phi, body.cos, body.sin] = lanes!(|i| {
            let (phi, x, y) = (body.phi[i], body.cos[i], body.sin[i]);
            let turned = [wrap(phi + turn[i]), x * cos[i] - y * sin[i], x * sin[i] + y * cos[i]];
            either(recoils[i], turned, [phi, x, y])
        });
    }
}

/// The middle and the half width of the azimuths of a rank that still let the first body be the
/// hardest. They are known as long as none has joined the recoil. `[x, y]` is the transverse
/// momentum of the remnants and of the ranks from 1 up to this one, without it.
fn arc(bodies: &[Body<Column>], rank: usize, [x, y]: &[Column; 2]) -> [Column; 2] {
    let softer = columns::sum(bodies[rank + 1..].iter().map(|body| &body.pt));
    let (second, own) = (&bodies[1].pt, &bodies[rank].pt);
    lanes!(|i| {
        let (needed, sum2) = (max(second[i] - softer[i], 0.0), x[i] * x[i] + y[i] * y[i]);
        let cos =
            max((needed * needed - sum2 - square(own[i])) / (2.0 * own[i] * sum2.sqrt()), -1.0);
        [angle(x[i], y[i]), only_if(cos < 1.0, angle(cos, (1.0 - min(cos * cos, 1.0)).sqrt()))]
    })
}

/// What one body contributes to the density.
struct Factors {
    /// As a free body: while the hardest is alone in the recoil, and after that.
    free: [Column; 2],
    /// As radiation of each harder one.
    radiated: Vec<Column>,
    /// p_T cos Δφ over the p_T of the hardest.
    lever: Column,
}

/// Sums over the bodies from `rank` on, inside and outside the `recoil`, a set of ranks. The
/// azimuths in the recoil are drawn relative to the hardest body's, which depends on them. That
/// gives the Jacobian 1 + Σ lever; where it is negative, that tree cannot make the point.
fn sum_over_recoils(factors: &[Factors], rank: usize, recoil: LegSet, jacobian: &Column) -> Column {
    let Some(own) = factors.get(rank - 1) else {
        return lanes!(|i| max(jacobian[i], 0.0));
    };
    let radiated = |parents: LegSet| parents.iter().map(|parent| &own.radiated[parent]);
    let outside = columns::sum(
        radiated(LegSet::first(rank) - recoil).chain([&own.free[usize::from(recoil.len() > 1)]]),
    );
    let (inside, without) =
        (columns::sum(radiated(recoil)), sum_over_recoils(factors, rank + 1, recoil, jacobian));
    let with = match lanes!(|i| inside[i] > 0.0).any() {
        true => sum_over_recoils(
            factors,
            rank + 1,
            recoil | LegSet::single(rank),
            &lanes!(|i| jacobian[i] + own.lever[i]),
        ),
        false => Column::of(0.0),
    };
    lanes!(|i| outside[i] * without[i] + inside[i] * with[i])
}
