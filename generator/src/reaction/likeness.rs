//! When two processes have the same matrix element under other names.

use std::hash::{DefaultHasher, Hash, Hasher};

use cfqcd_models::{Color, Field, Orders, Spin};
use itertools::Itertools;
use num_complex::Complex64;

use super::definition::Reaction;
use crate::shape::Reduced;

/// What is left of the outgoing fields of a process without their flavors.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Likeness {
    /// It is the same for two processes if renaming fermions takes the vertices, couplings and
    /// masses of one to those of the other. It holds only within one program.
    pub class: u64,
    /// The orders of its fermions in which they correspond to those of any other in the class.
    pub flavors: Vec<Vec<Field>>,
    /// The factor of its matrix element that the class leaves out.
    pub scale: f64,
}

impl Reaction {
    /// Its likeness, which no crossing or order of the legs changes. If it `is_scaled`, it leaves out
    /// the couplings that are a factor of every diagram, such as the mixing of two quarks.
    #[doc(hidden)]
    pub fn likeness(&self, is_scaled: bool) -> Likeness {
        let (model, (couplings, scale)) = (self.model(), self.scaled_couplings(is_scaled));
        let fermion = |&leg: &Field| {
            [leg, model[leg].anti].into_iter().find(|&f| model[f].spin == Spin::Fermion)
        };
        let flavors = self.legs().iter().filter_map(fermion).unique();
        let (leptons, quarks): (Vec<_>, Vec<_>) =
            flavors.partition(|&f| model[f].color == Color::Singlet);
        let orders =
            [quarks, leptons].map(|all| all.iter().copied().permutations(all.len()).collect_vec());
        let orders = orders.into_iter().multi_cartesian_product().map(|parts| parts.concat());
        let (classes, flavors): (Vec<_>, _) = orders
            .map(|order| (self.hash_in(&order, &couplings), order))
            .min_set_by_key(|found| found.0)
            .into_iter()
            .unzip();
        Likeness { class: classes[0], flavors, scale }
    }

    /// The value of each coupling, and the factor of the square that was taken out of them. A vertex
    /// that alone changes the number of some fermion is in every diagram as often as the legs say.
    fn scaled_couplings(&self, is_scaled: bool) -> (Vec<Complex64>, f64) {
        let (model, Reduced { sketch, slots, .. }) = (self.model(), &self.0.reduced);
        let mut couplings =
            slots.iter().map(|&slot| model.value(&self.0.counted[slot].formula)).collect_vec();
        let net = |fields: &[Field], of: Field| {
            let count = |field: Field| fields.iter().filter(|&&own| own == field).count();
            count(of).abs_diff(count(sketch.theory[of].anti))
        };
        let (vertices, mut scale) = (&sketch.theory.vertices, 1.0);
        for vertex in vertices.iter().filter(|vertex| is_scaled && vertex.structure.has_fermions())
        {
            let is_alone = |&&field: &&Field| {
                net(&vertex.fields, field) == 1
                    && vertices.iter().filter(|it| net(&it.fields, field) > 0).count() == 1
            };
            let own =
                vertex.couplings.iter().flatten().dedup().map(|slot| slot.0 as usize).collect_vec();
            if let Some((&field, &first)) =
                vertex.fields[..2].iter().find(is_alone).zip(own.first())
            {
                let unit = couplings[first];
                own.iter().for_each(|&slot| couplings[slot] /= unit);
                couplings[first] = Complex64::ONE;
                scale *= unit.norm_sqr().powi(net(&sketch.legs, field) as i32);
            }
        }
        (couplings, scale)
    }

    /// Stands for its theory and its numbers, with the fermions in this order.
    fn hash_in(&self, flavors: &[Field], couplings: &[Complex64]) -> u64 {
        let (model, own) = (self.model(), &self.0.reduced);
        let rank = |leg: usize| {
            let field = own.fields[own.sketch.legs[leg].index()];
            let flavor =
                flavors.iter().position(|&flavor| flavor == field || model[flavor].anti == field);
            (flavor, model[field].spin, field, own.sketch.marks[leg])
        };
        let places = (0..self.legs().len()).sorted_by_key(|&leg| rank(leg)).collect_vec();
        let sorted = Reduced::in_order(&own.sketch, &(0..own.vertices.len()).collect_vec(), places);

        let mut hasher = DefaultHasher::new();
        (
            &sorted.sketch.theory,
            &sorted.sketch.orders,
            &sorted.sketch.interference,
            &sorted.sketch.channels,
        )
            .hash(&mut hasher);
        sorted.places.iter().for_each(|&leg| sorted.sketch.label(leg).hash(&mut hasher));
        for (field, species) in sorted
            .fields
            .iter()
            .map(|field| own.fields[field.index()])
            .zip(&sorted.sketch.theory.species)
        {
            // Bosons and resonances keep their names, which events and cuts tell apart.
            let name = (species.wide || !species.spin.is_half()).then_some(field);
            (name, model.signed_mass(field).to_bits()).hash(&mut hasher);
        }
        for slot in &sorted.slots {
            let value = couplings[slot.0 as usize];
            [value.re, value.im].map(|part| (part + 0.0).to_bits()).hash(&mut hasher);
        }
        hasher.finish()
    }

    /// Whether all its vertices are those of QCD, so that it is even under charge conjugation and
    /// under parity.
    #[doc(hidden)]
    pub fn is_qcd(&self) -> bool {
        self.0.shortcuts.is_qcd
    }

    /// Whether some diagram has a coupling of the order QED.
    #[doc(hidden)]
    pub fn has_qed(&self) -> bool {
        self.pieces()
            .flat_map(|part| &part.0.reduced.sketch.orders)
            .any(|orders| orders.counts[Orders::QED] > 0)
    }

    /// Whether a gluon meets only colored particles at some vertex that lacks the order QCD.
    #[doc(hidden)]
    pub fn has_gluon_beyond_qcd(&self) -> bool {
        let theory = &self.0.reduced.sketch.theory;
        theory.vertices.iter().filter(|vertex| vertex.orders.counts[Orders::QCD] == 0).any(
            |vertex| {
                let species = vertex.fields.iter().map(|&field| &theory[field]);
                species.clone().any(|it| it.is_gluon)
                    && species.clone().all(|it| it.color != Color::Singlet)
            },
        )
    }

    /// The fields of the model in its diagrams.
    #[doc(hidden)]
    pub fn fields(&self) -> Vec<Field> {
        self.pieces().flat_map(|part| &part.0.reduced.fields).copied().unique().collect()
    }

    /// What its model adds to QCD for it, by PDG codes and to nine digits: each other vertex with
    /// its couplings, and each width or mass of a particle that is no quark.
    #[doc(hidden)]
    pub fn facts(&self) -> Vec<String> {
        if self.1.is_some() {
            return self.pieces().flat_map(Self::facts).collect();
        }
        let (model, own) = (self.model(), &self.0.reduced);
        let vertices = own.vertices.iter().map(|&vertex| &self.0.counted.theory.vertices[vertex]);
        let vertices = vertices.filter(|vertex| !vertex.structure.is_gauge()).map(|vertex| {
            let values = vertex.couplings.iter().map(|slot| {
                slot.map(|slot| model.value(&self.0.counted[slot].formula)).unwrap_or_default()
            });
            let values = values
                .flat_map(|value| [value.re, value.im])
                .map(|part| format!("{:.8e}", part + 0.0));
            format!(
                "{} {}",
                vertex.fields.iter().map(|&field| model[field].pdg).format(" "),
                values.format(" ")
            )
        });
        let sizes =
            own.fields.iter().zip(&own.sketch.theory.species).filter_map(|(&field, species)| {
                let (code, width) =
                    (model[field].pdg, if species.wide { model.width_of(field) } else { 0.0 });
                (species.wide || (species.massive && code.abs() > 6))
                    .then(|| format!("{code} {:.8e} {width:.8e}", model.signed_mass(field)))
            });
        vertices.chain(sizes).collect()
    }
}
