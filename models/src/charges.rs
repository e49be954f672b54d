//! Electric charges. The model's files have none, so they follow from the PDG codes of the known
//! particles and from the vertices of the others.

use itertools::Itertools;

use crate::cfqcd::{Interaction, Interactions, Particles};
use crate::model::Model;
use crate::role::Role;
use crate::theory::Structure;

/// Three times the charge of each field, where it is known and every vertex conserves it.
pub(crate) fn thirds(particles: &Particles, interactions: &Interactions) -> Vec<Option<i32>> {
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
    let vertices = || interactions.vertices.iter().map(|vertex| &vertex.rule.fields);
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
    let totals =
        vertices().map(|fields| fields.iter().map(|f| charges[f.index()]).sum::<Option<i32>>());
    if totals.flatten().any(|total| total != 0) {
        charges.fill(None);
    }
    charges
}

impl Model {
    /// What is likely to be a mistake in its files: each row of a photon and two charged vectors
    /// whose sign is not the one with which the photon couples to the fermions.
    #[doc(hidden)]
    pub fn warnings(&self) -> Vec<String> {
        let vertices = &self.0.interactions.vertices;
        // The coupling over the charge of the field that stands after the photon, as they flow out.
        let unit = |vertex: &Interaction| {
            let fields = &vertex.rule.fields;
            let photon = fields.iter().position(|&field| self.role(field) == Role::Photon)?;
            let charge =
                self.charge_thirds(fields[(photon + 1) % fields.len()]).filter(|&it| it != 0)?;
            Some(self.value(&vertex.rule.couplings[0]).re / f64::from(charge))
        };
        let of =
            |structure| vertices.iter().filter(move |vertex| vertex.rule.structure == structure);
        let Some(fermions) = of(Structure::Ffv).find_map(unit) else {
            return Vec::new();
        };
        let warn = |vertex: &Interaction| {
            let row = vertex.row.iter().map(|&field| &self[field].name).join(" ");
            format!(
                "the sign of the row `{row}` in line {} of interactions.dat contradicts the charges, which \
                 breaks gauge invariance. A row of MadGraph 4 needs its first two vectors swapped, and so \
                 does that of the Z boson",
                vertex.line
            )
        };
        of(Structure::Vvv)
            .filter(|vertex| unit(vertex).is_some_and(|own| own * fermions > 0.0))
            .map(warn)
            .unique()
            .collect()
    }
}
