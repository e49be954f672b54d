//! The plain value of one diagram of any model, with the paper's HELAS routines for its gluons.
//!
//! This is slow, and shares no formula with the kernels: it is what their shortcuts are tested
//! against. It reads each vertex from its row as that was written. Momenta flow out, and every
//! factor of i is kept.

mod fermions;
mod gluons;
mod vertices;
mod wave;

use std::array::from_fn;

use cfqcd_models::{Color, ColoredField, Spin, Structure};
use cfqcd_runtime::{Branch, Complex64, End, Model, Reaction, Tree};

pub use wave::Leg;
use wave::{I, METRIC, Wave, dot, square, total_momentum};

/// The value of one diagram of a process over i, Fermi sign included.
pub fn amplitude(reaction: &Reaction, tree: &Tree, legs: &[Leg], alpha_s: f64) -> Complex64 {
    let g_s = (4.0 * std::f64::consts::PI * alpha_s).sqrt();
    let walk = Walk { reaction, model: reaction.model(), legs, g_s };
    let End::Vertex { number, branches, .. } = &tree.trunk.end else {
        unreachable!("a process has three legs or more");
    };
    let mut ends = vec![(tree.root(), walk.external(tree.root(), 0))];
    ends.extend(walk.ends(branches));
    vertices::value(walk.model, *number, &ends, g_s) * f64::from(tree.sign)
}

struct Walk<'a> {
    reaction: &'a Reaction,
    model: &'a Model,
    legs: &'a [Leg],
    g_s: f64,
}

impl Walk<'_> {
    fn ends(&self, branches: &[Branch]) -> Vec<(ColoredField, Wave)> {
        branches.iter().map(|branch| (branch.particle, self.wave(branch))).collect()
    }

    /// The wave function of a leg, or the current of all that is below a propagator.
    fn wave(&self, branch: &Branch) -> Wave {
        let (number, mut ends) = match &branch.end {
            End::Leg(leg) => return self.external(branch.particle, *leg),
            End::Vertex { number, branches, .. } => (*number, self.ends(branches)),
            other => unreachable!("{other:?} is no part of a diagram"),
        };
        if self.model.theory().vertices[number].structure == Structure::Gluons {
            let waves = vertices::gluons_among(self.model, &ends);
            return gluons::jgluo(&waves, self.model.unit() * self.g_s);
        }
        // The vertex is linear in the end that stays open, so four unit waves there give all of it.
        let momentum = total_momentum(ends.iter().map(|(_, wave)| wave));
        let open = Wave { components: Default::default(), momentum: momentum.map(|p| -p) };
        ends.insert(0, (self.model.anti(branch.particle), open));
        let vertex = from_fn(|index| {
            ends[0].1.components = from_fn(|other| f64::from(other == index).into());
            I * vertices::value(self.model, number, &ends, self.g_s)
        });
        Wave { components: self.propagate(branch.particle, vertex, momentum), momentum }
    }

    /// Unitary gauge for a massive vector, and Feynman gauge for a massless one.
    fn propagate(&self, of: ColoredField, vertex: [Complex64; 4], p: [f64; 4]) -> [Complex64; 4] {
        let (model, field) = (self.model, of.field);
        let is_leg = [field, model[field].anti].iter().any(|f| self.reaction.legs().contains(f));
        let width =
            if is_leg && !model.has_given_width(field) { 0.0 } else { model.width_of(field) };
        let mass = model.mass_of(field);
        let numerator = match model[field].spin {
            Spin::Scalar => vertex,
            Spin::Tensor => unreachable!("CFQCD files have no spin 2"),
            Spin::Fermion => fermions::row_times(vertex, fermions::slash(p, mass)),
            Spin::Antifermion => {
                fermions::times_column(fermions::slash(p.map(|p| -p), mass), vertex)
            }
            Spin::Vector => {
                let current: [_; 4] = from_fn(|mu| METRIC[mu] * vertex[mu]);
                let along = if mass > 0.0 { dot(&p, &current) / (mass * mass) } else { 0.0.into() };
                from_fn(|mu| along * p[mu] - current[mu])
            }
        };
        let current =
            numerator.map(|part| I * part / (square(&p) - mass * mass + I * mass * width));
        let is_abelian = model[field].color == Color::Octet && of.lines == [0, 0];
        if is_abelian { gluons::jioaxx(current) } else { current }
    }

    /// The wave function of a leg that flows out as `particle`.
    fn external(&self, particle: ColoredField, leg: usize) -> Wave {
        let (incoming, leg, mass) = (
            self.reaction.sides().comes_in(leg),
            &self.legs[leg],
            self.model.mass_of(particle.field),
        );
        let components = match self.model[particle.field].spin {
            Spin::Fermion => fermions::row_spinor(leg, mass, incoming),
            Spin::Antifermion => fermions::column_spinor(leg, mass, incoming),
            Spin::Vector => leg.polarization(mass, incoming),
            Spin::Tensor => unreachable!("CFQCD files have no spin 2"),
            Spin::Scalar => [1.0, 0.0, 0.0, 0.0].map(Complex64::from),
        };
        Wave { components, momentum: leg.momentum.map(|p| if incoming { -p } else { p }) }
    }
}
