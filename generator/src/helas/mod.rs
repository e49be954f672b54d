//! The plain sum of the diagrams, one at a time, with the paper's HELAS routines.
//!
//! This is slow, and shares no formula with the kernels: it is what their shortcuts are tested
//! against. Momenta flow out, and every factor of i is kept.

mod gluons;
mod quarks;

use num_complex::Complex64;
use petgraph::graph::NodeIndex;

use crate::{Diagram, Node, Particle};

/// An external leg.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    /// The physical E, px, py and pz.
    pub momentum: [f64; 4],
    /// The mass.
    pub mass: f64,
    /// The physical helicity, ±1. A gluon with 0 has p/E for its polarization, as in a Ward identity.
    pub helicity: i8,
}

/// A vector, a column spinor or a row spinor, with the momentum and the mass of its line.
#[derive(Clone, Copy)]
struct Wave {
    components: [Complex64; 4],
    momentum: [f64; 4],
    mass: f64,
}

const I: Complex64 = Complex64::I;

/// The value of one diagram, Fermi sign included. `coupling` is the paper's `G2`, −g/√2.
pub fn amplitude(diagram: &Diagram, legs: &[Leg], coupling: f64) -> Complex64 {
    let walk = Walk { diagram, legs, coupling };
    let root = diagram.particle(diagram.top()).anti();
    let mut waves = vec![(root, external(root, legs, 0))];
    waves.extend(walk.below(diagram.top()));
    let value = match quark_vertex(&waves) {
        (Some(quark), Some(antiquark), Some((gluon, vector))) => {
            quarks::iovxxx(&antiquark, &quark, &vector, walk.coupling_of(gluon))
        }
        _ => gluons::gluon(&ascending(&waves), coupling),
    };
    value * f64::from(diagram.sign())
}

struct Walk<'a> {
    diagram: &'a Diagram,
    legs: &'a [Leg],
    coupling: f64,
}

impl Walk<'_> {
    fn below(&self, node: NodeIndex) -> Vec<(Particle, Wave)> {
        let children = self.diagram.children(node).into_iter();
        children.map(|child| (self.diagram.particle(child), self.wave(child))).collect()
    }

    fn wave(&self, node: NodeIndex) -> Wave {
        let particle = self.diagram.particle(node);
        if let Node::Leg(leg) = self.diagram.graph()[node] {
            return external(particle, self.legs, leg);
        }
        let below = self.below(node);
        match quark_vertex(&below) {
            (Some(quark), Some(antiquark), _) if particle == Particle::AbelianGluon => {
                quarks::jioaxx(&antiquark, &quark, self.coupling_of(particle))
            }
            (Some(quark), Some(antiquark), _) => quarks::jioxxx(&antiquark, &quark, self.coupling),
            (Some(quark), _, Some((gluon, vector))) => {
                quarks::fvoxxx(&quark, &vector, self.coupling_of(gluon))
            }
            (_, Some(antiquark), Some((gluon, vector))) => {
                quarks::fvixxx(&antiquark, &vector, self.coupling_of(gluon))
            }
            _ => gluons::jgluo(&ascending(&below), self.coupling),
        }
    }

    /// `GG2`, or `GG0` for the Abelian gluon.
    fn coupling_of(&self, gluon: Particle) -> f64 {
        self.coupling * if gluon == Particle::AbelianGluon { -1.0 / 3.0 } else { 1.0 }
    }
}

/// The quark, the antiquark and a gluon among some waves.
fn quark_vertex(
    waves: &[(Particle, Wave)],
) -> (Option<Wave>, Option<Wave>, Option<(Particle, Wave)>) {
    let find = |is: fn(Particle) -> bool| waves.iter().copied().find(|wave| is(wave.0));
    (
        find(|p| matches!(p, Particle::Quark { .. })).map(|wave| wave.1),
        find(|p| matches!(p, Particle::Antiquark { .. })).map(|wave| wave.1),
        find(|p| p.parton().flavor().is_none()),
    )
}

/// The paper orders gluons by ascending color lines, against the order of the color matrices.
fn ascending(waves: &[(Particle, Wave)]) -> Vec<Wave> {
    waves.iter().rev().map(|wave| wave.1).collect()
}

/// The wave function of a leg that flows out as `particle`.
fn external(particle: Particle, legs: &[Leg], leg: usize) -> Wave {
    let (incoming, Leg { momentum, mass, .. }) = (leg < 2, legs[leg]);
    let components = match particle {
        Particle::Quark { .. } => quarks::row_spinor(&legs[leg], incoming),
        Particle::Antiquark { .. } => quarks::column_spinor(&legs[leg], incoming),
        _ => gluons::polarization(&legs[leg], incoming),
    };
    let momentum = momentum.map(|p| if incoming { -p } else { p });
    Wave { components, momentum, mass }
}

impl Leg {
    /// The size, the polar angle and the azimuth of the momentum.
    fn spherical(&self) -> (f64, f64, f64) {
        let [_, x, y, z] = self.momentum;
        (x.hypot(y).hypot(z), x.hypot(y).atan2(z), y.atan2(x))
    }
}

fn total_momentum<'a>(waves: impl IntoIterator<Item = &'a Wave>) -> [f64; 4] {
    let add = |sum: [f64; 4], wave: &Wave| std::array::from_fn(|mu| sum[mu] + wave.momentum[mu]);
    waves.into_iter().fold([0.0; 4], add)
}

fn dot<A: Into<Complex64> + Copy>(a: &[A; 4], b: &[Complex64; 4]) -> Complex64 {
    a[0].into() * b[0] - a[1].into() * b[1] - a[2].into() * b[2] - a[3].into() * b[3]
}

fn square(p: &[f64; 4]) -> f64 {
    p[0] * p[0] - p[1] * p[1] - p[2] * p[2] - p[3] * p[3]
}
