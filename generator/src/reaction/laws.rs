//! The conservation laws of a model, as far as they have names.

use cfqcd_models::{Color, Field, Lineage, Spin};
use itertools::Itertools;

use crate::legs::Sides;
use crate::model::Model;

/// The electric charge, and the number of the fermions of each lineage that the vertices link.
pub(super) struct Laws<'a> {
    model: &'a Model,
    lineages: Vec<Lineage>,
}

impl<'a> Laws<'a> {
    pub fn of(model: &'a Model) -> Self {
        let theory = model.theory();
        Self {
            model,
            lineages: theory.lineages(theory.vertices.iter().filter(|vertex| vertex.exists())),
        }
    }

    /// Whether these outgoing legs keep every law.
    pub fn allow(&self, legs: &[Field]) -> bool {
        self.charge(legs).unwrap_or(0) == 0 && legs.iter().all(|&leg| self.number(leg, legs) == 0)
    }

    /// The net number of each lineage that some legs have.
    pub fn numbers(&self, legs: &[Field]) -> Vec<(Field, i32)> {
        let lineages = legs.iter().map(|&leg| self.lineage(leg)).sorted().dedup();
        lineages
            .map(|lineage| (lineage, self.number(lineage, legs)))
            .filter(|&(_, number)| number != 0)
            .collect()
    }

    /// The law that these physical legs break, if they do.
    pub fn broken(&self, sides: Sides, legs: &[Field], process: &str) -> Option<String> {
        let (model, (before, after)) = (self.model, sides.split(legs));
        let is_quark = |field: Field| model[field].color != Color::Singlet;
        let unbalanced =
            legs.iter().find(|&&leg| self.number(leg, before) != self.number(leg, after));
        if let Some(&leg) = unbalanced {
            if !self.lineages[leg.index()].is_directed {
                return Some(format!(
                    "a fermion line has no end in {process}: it has an odd number of the fermions that {} can turn into",
                    model[leg].name
                ));
            }
            let is_member = |&field: &Field| {
                model[field].spin == Spin::Fermion && self.lineage(field) == self.lineage(leg)
            };
            let members =
                model.fields().filter(is_member).map(|field| &model[field].name).join(" and ");
            let (law, kind) =
                if is_quark(leg) { ("flavor", " quarks") } else { ("lepton number", "") };
            let [before, after] = [before, after].map(|side| self.number(leg, side));
            return Some(format!(
                "{law} is not conserved in {process}: the net number of {members}{kind} is {before} before and {after} after"
            ));
        }
        let (before, after) = (self.charge(before)?, self.charge(after)?);
        let spell = |thirds: i32| {
            if thirds % 3 == 0 { (thirds / 3).to_string() } else { format!("{thirds}/3") }
        };
        let law = match legs.iter().all(|&leg| is_quark(leg)) {
            true => format!("flavor is not conserved in {process}, nor is electric charge"),
            false => format!("electric charge is not conserved in {process}"),
        };
        (before != after)
            .then(|| format!("{law}: it is {} before and {} after", spell(before), spell(after)))
    }

    fn charge(&self, legs: &[Field]) -> Option<i32> {
        legs.iter().map(|&leg| self.model.charge_thirds(leg)).sum()
    }

    fn lineage(&self, field: Field) -> Field {
        self.lineages[field.index()].lowest
    }

    /// The fermions less the antifermions of the lineage of `member`. If its lines have no direction,
    /// that only counts as even or odd.
    fn number(&self, member: Field, legs: &[Field]) -> i32 {
        let members = legs.iter().filter(|&&leg| self.lineage(leg) == self.lineage(member));
        let is = |leg: Field, spin| i32::from(self.model[leg].spin == spin);
        let number: i32 =
            members.map(|&leg| is(leg, Spin::Fermion) - is(leg, Spin::Antifermion)).sum();
        if self.lineages[member.index()].is_directed { number } else { number & 1 }
    }
}
