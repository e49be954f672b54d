//! Electric charges. The model's files have none, so they follow from the PDG codes of the known
//! particles and from the vertices of the others.

use itertools::Itertools;

use crate::interaction::Interactions;
use crate::particles::Particles;

/// Gives each field its charge, where that can be told.
pub(super) fn assign(particles: &mut Particles, interactions: &Interactions) {
    let known = particles.all().map(|(field, declared)| {
        let size = match declared.pdg.abs() {
            _ if declared.anti == field => 0,
            1 | 3 | 5 => -1,
            2 | 4 | 6 => 2,
            11 | 13 | 15 => -3,
            12 | 14 | 16 => 0,
            24 => 3,
            _ => return None,
        };
        Some(size * declared.pdg.signum())
    });
    let mut charges = known.collect_vec();
    let vertices = || interactions.vertices.iter().map(|vertex| &vertex.fields);
    // A vertex with one unknown charge gives it.
    while let Some((field, charge)) = vertices().find_map(|fields| {
        let unknown = fields.iter().filter(|field| charges[field.index()].is_none()).exactly_one();
        Some((
            *unknown.ok()?,
            -fields.iter().filter_map(|field| charges[field.index()]).sum::<i32>(),
        ))
    }) {
        charges[field.index()] = Some(charge);
        charges[particles[field].anti.index()] = Some(-charge);
    }
    particles
        .fields
        .iter_mut()
        .zip(charges)
        .for_each(|(declared, charge)| declared.charge = charge);
}
