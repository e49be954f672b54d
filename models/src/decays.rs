//! The decays of a particle into two, from closed formulas.

use std::f64::consts::PI;

use itertools::{Itertools, iproduct};
use num_complex::Complex64;

use crate::model::Model;
use crate::theory::{Field, Spin, Structure, Vertex};

type Vector = [f64; 4];

/// One open channel.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Decay {
    /// What the particle decays into.
    pub products: [Field; 2],
    /// The partial width, in GeV.
    pub width: f64,
}

/// A particle at a vertex, as it flows out. The products fly along the third axis.
struct End {
    momentum: Vector,
    mass: f64,
}

impl Model {
    /// Those that are open at its mass, the widest first.
    pub fn decays(&self, mother: Field, alpha_s: f64) -> Vec<Decay> {
        let vertices = self.theory().vertices.iter();
        let cubic =
            vertices.filter(|it| it.fields.len() == 3 && it.exists() && !it.structure.is_gauge());
        let decays = cubic.filter_map(|vertex| self.decay(mother, vertex, alpha_s));
        decays.filter(|it| it.width > 0.0).sorted_by(|a, b| b.width.total_cmp(&a.width)).collect()
    }

    /// The sum of their widths, in GeV.
    pub fn open_width(&self, mother: Field, alpha_s: f64) -> f64 {
        self.decays(mother, alpha_s).iter().fold(0.0, |sum, decay| sum + decay.width)
    }

    fn decay(&self, mother: Field, vertex: &Vertex, alpha_s: f64) -> Option<Decay> {
        let place = vertex.fields.iter().position(|&field| field == self[mother].anti)?;
        let others = (0..3).filter(|&other| other != place).map(|other| vertex.fields[other]);
        let products: [Field; 2] = others.collect_array()?;
        let (mass, [a, b]) = (self.mass_of(mother), products.map(|it| self.mass_of(it)));
        (mass > a + b).then_some(())?;
        let along = ((mass - a - b) * (mass + a + b) * (mass - a + b) * (mass + a - b)).sqrt()
            / (2.0 * mass);
        let end = |mass: f64, z: f64| End { momentum: [mass.hypot(z), 0.0, 0.0, z], mass };
        let mut ends = vec![end(a, along), end(b, -along)];
        ends.insert(place, End { momentum: [-mass, 0.0, 0.0, 0.0], mass });
        let couplings = vertex.couplings.map(|slot| {
            let (formula, power) = slot.map(|slot| self.formula(slot))?;
            Some(self.value(formula) * (4.0 * PI * alpha_s).sqrt().powi(power as i32))
        });
        let square = square(vertex.structure, couplings.map(Option::unwrap_or_default), &ends);
        let colors = vertex.fields.iter().map(|&field| self[field].color.states()).max()?;
        let spins = [(Spin::Scalar, 1), (Spin::Vector, 3)]
            .iter()
            .find(|it| it.0 == self[mother].spin)
            .map_or(2, |it| it.1);
        let states =
            spins * self[mother].color.states() * (1 + usize::from(products[0] == products[1]));
        Some(Decay {
            products,
            width: square * colors as f64 / states as f64 * along / (8.0 * PI * mass * mass),
        })
    }
}

impl End {
    /// Its real polarization vectors, were it a vector.
    fn polarizations(&self) -> impl Iterator<Item = Vector> + Clone {
        let [energy, _, _, z] = self.momentum;
        let along = (self.mass > 0.0).then(|| [z / self.mass, 0.0, 0.0, energy / self.mass]);
        [[0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]].into_iter().chain(along)
    }
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3]
}

/// The square of a vertex, summed over the spins of its three ends.
fn square(structure: Structure, [left, right]: [Complex64; 2], ends: &[End]) -> f64 {
    let [p, q, k] = [0, 1, 2].map(|end| ends[end].momentum);
    let [first, second, third] = [0, 1, 2].map(|end| ends[end].polarizations());
    let (even, flip) = (
        left.norm_sqr() + right.norm_sqr(),
        ends[0].mass * ends[1].mass * (left * right.conj()).re,
    );
    let across = |e: Vector, a: Vector, b: Vector| dot(e, a) - dot(e, b);
    let bosons: f64 = match structure {
        // A fermion that comes in changes the sign of a trace.
        Structure::Ffv => {
            let trace = |e| 2.0 * even * (2.0 * dot(p, e) * dot(q, e) + dot(p, q)) + 4.0 * flip;
            return third.map(trace).sum::<f64>().abs();
        }
        Structure::Ffs => return (2.0 * even * dot(p, q) - 4.0 * flip).abs(),
        Structure::Vvv => iproduct!(first, second, third)
            .map(|(a, b, c)| {
                (dot(a, b) * across(c, p, q)
                    + dot(b, c) * across(a, q, k)
                    + dot(c, a) * across(b, k, p))
                .powi(2)
            })
            .sum(),
        Structure::Vvs => iproduct!(first, second).map(|(a, b)| dot(a, b).powi(2)).sum(),
        Structure::Ggs => 2.0 * dot(p, q).powi(2),
        _ => 1.0,
    };
    left.norm_sqr() * bosons
}
