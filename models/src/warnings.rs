//! What is likely to be a mistake in a model that loads.

use itertools::Itertools;

use crate::interaction::Interaction;
use crate::model::Model;
use crate::role::Role;
use crate::structure::Structure;

impl Model {
    /// One for each row of a photon and two charged vectors
    /// whose sign is not the one with which the photon couples to the fermions.
    #[doc(hidden)]
    pub fn warnings(&self) -> Vec<String> {
        let vertices =
            if self.is_ufo() { &[][..] } else { &self.0.description.interactions.vertices };
        // The coupling over the charge of the field that stands after the photon, as they flow out.
        let unit = |vertex: &Interaction| {
            let fields = &vertex.fields;
            let photon = fields.iter().position(|&field| self.role(field) == Role::Photon)?;
            let charge =
                self.charge_thirds(fields[(photon + 1) % fields.len()]).filter(|&it| it != 0)?;
            Some(self.value(&vertex.couplings[0].formula).re / f64::from(charge))
        };
        let of = |structure| vertices.iter().filter(move |vertex| vertex.structure == structure);
        let Some(fermions) = of(Structure::Ffv).find_map(unit) else {
            return Vec::new();
        };
        let warn = |vertex: &Interaction| {
            let row = vertex.origin.row.iter().map(|&field| &self[field].name).join(" ");
            format!(
                "the sign of the row `{row}` in line {} of interactions.dat contradicts the charges, which \
                 breaks gauge invariance. A row of MadGraph 4 needs its first two vectors swapped, and so \
                 does that of the Z boson",
                vertex.origin.line
            )
        };
        of(Structure::Vvv)
            .filter(|vertex| unit(vertex).is_some_and(|own| own * fermions > 0.0))
            .map(warn)
            .unique()
            .collect()
    }
}
