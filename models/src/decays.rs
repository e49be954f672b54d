//! The decays of a particle into two, from the tensors of its vertices.

use std::f64::consts::PI;

use itertools::Itertools;
use num_complex::Complex64;

use crate::description::Description;
use crate::field::Field;
use crate::interaction::Interaction;
use crate::structure::Structure;
use crate::tensor::{Particle, square};

/// One open channel.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Decay {
    /// What the particle decays into.
    pub products: [Field; 2],
    /// The partial width, in GeV.
    pub width: f64,
}

/// The vertices by which a particle decays, each with its products. `sizes` start with the masses.
fn open<'a>(
    model: &'a Description,
    sizes: &[[f64; 2]],
    mother: Field,
) -> impl Iterator<Item = (&'a Interaction, [Field; 2])> {
    model.interactions.vertices.iter().filter_map(move |vertex| {
        let place =
            vertex.fields.iter().position(|&field| field == model.particles[mother].anti)?;
        let products = (0..vertex.fields.len())
            .filter(|&other| other != place)
            .map(|other| vertex.fields[other]);
        let (products, mass) =
            (products.collect_array::<2>()?, |field: Field| sizes[field.index()][0].abs());
        let exists = || {
            vertex.couplings.iter().any(|it| model.parameters.value(&it.formula) != Complex64::ZERO)
        };
        (mass(mother) > mass(products[0]) + mass(products[1]) && exists())
            .then_some((vertex, products))
    })
}

pub(crate) fn unsupported<'a>(
    model: &'a Description,
    sizes: &[[f64; 2]],
    mother: Field,
) -> Option<&'a Interaction> {
    open(model, sizes, mother)
        .map(|(vertex, _)| vertex)
        .find(|vertex| vertex.structure == Structure::Unsupported)
}

/// The widest first.
pub(crate) fn of(
    model: &Description,
    sizes: &[[f64; 2]],
    mother: Field,
    alpha_s: f64,
) -> Vec<Decay> {
    let (particles, g_s) = (&model.particles, (4.0 * PI * alpha_s).sqrt());
    let vertices = open(model, sizes, mother)
        .filter(|(vertex, _)| vertex.structure != Structure::Unsupported)
        .collect_vec();
    let channel =
        |products: [Field; 2]| [products[0].min(products[1]), products[0].max(products[1])];
    let decay = |&(_, products): &(_, [Field; 2])| {
        let parts = vertices.iter().filter(|other| channel(other.1) == channel(products));
        let parts = parts
            .map(|(vertex, _)| {
                vertex.written_out(particles, model.interactions.unit()).swap_remove(0)
            })
            .collect_vec();
        let [mass, a, b] =
            [mother, products[0], products[1]].map(|field| sizes[field.index()][0].abs());
        let along = ((mass - a - b) * (mass + a + b) * (mass - a + b) * (mass + a - b)).sqrt()
            / (2.0 * mass);
        let mut ends = [
            (particles[mother].anti, [-mass, 0.0, 0.0, 0.0]),
            (products[0], [a.hypot(along), 0.0, 0.0, along]),
            (products[1], [b.hypot(along), 0.0, 0.0, -along]),
        ];
        ends.sort_by_key(|end| end.0);
        let ends = ends.map(|(field, momentum)| Particle {
            spin: particles[field].spin,
            mass: sizes[field.index()][0],
            momentum,
        });
        let values = |part: &Interaction| {
            part.couplings
                .iter()
                .map(|it| model.parameters.value(&it.formula) * g_s.powi(it.power))
                .collect()
        };
        let square =
            square(&parts.iter().map(|part| (&*part.tensor, values(part))).collect_vec(), &ends);
        let states = particles[mother].spin.states()
            * particles[mother].color.states()
            * (1 + usize::from(products[0] == products[1]));
        Decay { products, width: square / states as f64 * along / (8.0 * PI * mass * mass) }
    };
    let decays = vertices.iter().unique_by(|vertex| channel(vertex.1)).map(decay);
    decays.filter(|it| it.width > 0.0).sorted_by(|a, b| b.width.total_cmp(&a.width)).collect()
}
