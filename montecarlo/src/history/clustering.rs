//! The k_T clustering, with MadGraph's distances.
//!
//! It starts in the rest frame of the collision. Each time that a beam has absorbed a leg, it goes
//! to the rest frame of what is left, with the new beams along the axis.

use arrayvec::ArrayVec;
use cfqcd_generator::{MAX_LEGS, Sides};
use cfqcd_runtime::{Momentum, dot};

use super::stages::{Move, Stages, Vertex};
use super::tree::{Line, Step, Tree};
use crate::process::boost;

/// The factor by which a distance loses against an equal one.
const TIE: f64 = 1.0 + 1e-6;

/// A line counts as massive from this mass squared on, in GeV².
const MASSIVE: f64 = 1.0;

/// A collision of less than this mass squared keeps its frame, in GeV².
const LIGHTLIKE: f64 = 100.0;

/// What measures how hard a line is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measure {
    /// Its transverse mass, beside a hadron.
    Transverse,
    /// Its energy.
    Durham,
}

#[derive(Clone, Copy)]
struct Cluster {
    /// As it comes in or goes out.
    momentum: Momentum,
    /// That of its heaviest leg or resonance.
    mass2: f64,
    /// Its place in the tree.
    line: usize,
}

impl Measure {
    /// The momenta are at rest, and `lines` has one for each exchange.
    /// The tree is that of the `diagram`, if there is one.
    pub fn cluster(
        self,
        stages: &Stages,
        lines: &[Line],
        momenta: &[Momentum],
        masses: &[f64],
        diagram: Option<&[usize]>,
    ) -> Tree {
        let is_open = |line: usize| diagram.is_none_or(|diagram| diagram.contains(&line));
        let fits = |vertex: &&Vertex| vertex.iter().all(|&line| is_open(line));
        let sides = Sides::collision(momenta.len());
        let cluster =
            |line: usize| Cluster { momentum: momenta[line], mass2: masses[line].powi(2), line };
        let mut clusters: ArrayVec<_, MAX_LEGS> = sides.all().iter().map(cluster).collect();
        let mut total = collision(&clusters);
        let (mut stage, mut last_pair) = (stages.start(momenta, is_open), None);
        let (mut moves, mut steps) = (ArrayVec::<_, MAX_LEGS>::new(), ArrayVec::new());
        let last = loop {
            if let Some(&vertex) = stage.last.iter().find(fits) {
                break vertex;
            }
            let distances = stages
                .moves(stage)
                .iter()
                .filter(|it| it.vertices.iter().any(|it| fits(&it)))
                .map(|it| (self.distance(it, &clusters, sides), it));
            let nearest = distances.reduce(|best, next| if next.0 < best.0 { next } else { best });
            let (scale2, chosen) = nearest.expect("a stage that is not the last has a move");
            let (place, other) = (chosen.pair[0], clusters.remove(chosen.pair[1]));
            let (own, beam) = (clusters[place], Some(place).filter(|&it| sides.comes_in(it)));
            let (merged, mut z) = (sides.legs() + steps.len(), 1.0);
            clusters[place] = Cluster {
                momentum: add(own.momentum, sides.sign(place), other.momentum),
                mass2: if chosen.is_resonant { scale2 } else { own.mass2.max(other.mass2) },
                line: merged,
            };
            last_pair =
                beam.is_none().then(|| (self.hardness(&own) * self.hardness(&other)).sqrt());
            if beam.is_some() {
                let before = std::mem::replace(&mut total, collision(&clusters));
                z = dot(&total, &total) / dot(&before, &before);
                if dot(&total, &total) > LIGHTLIKE && chosen.next.last.is_empty() {
                    bring_to_rest(&mut clusters, |it| &mut it.momentum);
                }
            }
            steps.push(Step { beam, parts: [own.line, other.line], merged, scale2, z });
            moves.push(chosen);
            stage = &chosen.next;
        };
        // What is left has the scale that it had beside the last emission of a beam.
        let scale2 = self.hardness(&Cluster { momentum: total, ..clusters[2] });
        let (parts, merged) = ([clusters[0].line, clusters[1].line], clusters[2].line);
        steps.push(Step { beam: None, parts, merged, scale2, z: 1.0 });

        // From the last vertex outwards, each line decides those that it was merged from.
        let mut exchanges = [0; super::tree::MAX_LINES];
        [exchanges[parts[0]], exchanges[parts[1]], exchanges[merged]] = last;
        for (step, chosen) in steps.iter().zip(&moves).rev() {
            let vertex = chosen
                .vertices
                .iter()
                .filter(fits)
                .find(|vertex| vertex[2] == exchanges[step.merged]);
            [exchanges[step.parts[0]], exchanges[step.parts[1]], _] =
                *vertex.expect("a cluster is only what a vertex made it");
        }
        let lines = exchanges[..sides.legs() + moves.len()].iter().map(|&it| lines[it]).collect();
        Tree { sides, lines, steps, last_pair }
    }

    fn hardness(self, &Cluster { momentum: [e, _, _, z], .. }: &Cluster) -> f64 {
        if self == Self::Transverse { (e - z) * (e + z) } else { e.max(0.0).powi(2) }
    }

    /// The square of the scale of a move.
    fn distance(self, own: &Move, clusters: &[Cluster], sides: Sides) -> f64 {
        let [a, b] = own.pair.map(|place| &clusters[place]);
        let (p, q) = (&a.momentum, &b.momentum);
        if sides.comes_in(own.pair[0]) {
            return self.hardness(b) * if (p[3] < 0.0) == (q[3] < 0.0) { 1.0 } else { TIE };
        } else if own.is_resonant {
            let sum = add(*p, 1.0, *q);
            return dot(&sum, &sum);
        }
        let lengths = || (spatial(p, p) * spatial(q, q)).sqrt();
        match (self, a.mass2 < MASSIVE, b.mass2 < MASSIVE) {
            (Self::Durham, ..) => 2.0 * p[0].min(q[0]).powi(2) * (1.0 - spatial(p, q) / lengths()),
            // A massive line radiates as a beam does.
            (_, true, false) => self.hardness(a) * TIE,
            (_, false, true) => self.hardness(b) * TIE,
            _ => {
                let [first, second] = [p, q].map(|p| p[1] * p[1] + p[2] * p[2]);
                // This is 2 (cosh Δη − cos Δφ), times the lesser p_T².
                let ratio = (first.min(second) / first.max(second)).sqrt();
                a.mass2.max(b.mass2) + 2.0 * ratio * (lengths() - spatial(p, q))
            }
        }
    }
}

fn add(p: Momentum, sign: f64, q: Momentum) -> Momentum {
    std::array::from_fn(|mu| p[mu] + sign * q[mu])
}

fn spatial(p: &Momentum, q: &Momentum) -> f64 {
    p[1] * q[1] + p[2] * q[2] + p[3] * q[3]
}

fn collision(clusters: &[Cluster]) -> Momentum {
    add(clusters[0].momentum, 1.0, clusters[1].momentum)
}

/// Goes to the rest frame of the two beams, which come first, and lays them along the third axis.
pub(super) fn bring_to_rest<T>(all: &mut [T], momentum: impl Fn(&mut T) -> &mut Momentum) {
    let total = add(*momentum(&mut all[0]), 1.0, *momentum(&mut all[1]));
    boost(total, all.iter_mut().map(&momentum));
    // A reflection does that. Which beam then points forward changes no distance.
    let [_, x, y, z] = *momentum(&mut all[0]);
    let normal = [0.0, x, y, z + (x * x + y * y + z * z).sqrt().copysign(z)];
    let unit = 2.0 / spatial(&normal, &normal);
    for p in all.iter_mut().map(momentum) {
        *p = add(*p, -unit * spatial(&normal, p), normal);
    }
}
