//! Checks that the model has a row for every colored vertex of a process, on every numbering of
//! the lines that occurs. Leaving such a diagram out would break gauge invariance.

use cfqcd_models::{Color, Row, Structure};

use super::colored::ColoredReaction;
use super::definition::Reaction;
use super::forest::{Forest, Grove};
use crate::error::{Error, Result};
use crate::flow::Pairing;
use crate::state::Abelian;

impl Reaction {
    /// Checks that the model has a row for every vertex of the diagrams up to an Abelian order.
    pub fn check(&self, abelian: Abelian) -> Result<()> {
        if self.1.is_some() {
            return self.pieces().try_for_each(|part| part.check(abelian));
        }
        self.check_support()?;
        if self.is_covered() {
            return Ok(());
        }
        // The exchanged pairings of like fermions have the same classes.
        let (abelian, pairings) =
            (self.model().abelian(abelian), self.0.reduced.sketch.unlike(&self.0.pairings));
        self.classes(abelian).iter().try_for_each(|class| class.check_pairings(&pairings, abelian))
    }

    /// Refuses a process that needs what cfqcd lacks, or a coupling that is not finite.
    pub(super) fn check_support(&self) -> Result<()> {
        let (model, counted, reduced) = (self.model(), &self.0.counted, &self.0.reduced);
        let particle = reduced.fields.iter().find_map(|&it| {
            Some(format!("{}, which has {}", model[it].name, model[it].unsupported?))
        });
        let vertex = reduced
            .vertices
            .iter()
            .find(|&&vertex| counted.theory.vertices[vertex].structure == Structure::Unsupported);
        if let Some(what) = particle.or(vertex.map(|&vertex| model.spell_lack(counted, vertex))) {
            return Err(Error::Model(format!(
                "{self} needs {what}; that is not supported, but `/` or an order may leave it out"
            )));
        }
        let is_finite = |&slot: &_| model.value(&counted[slot].formula).is_finite();
        match reduced.vertices.iter().find(|&&vertex| {
            !counted.theory.vertices[vertex].couplings.iter().flatten().all(is_finite)
        }) {
            Some(&vertex) => Err(Error::Model(format!(
                "{self} needs the vertex `{}`, whose coupling is not finite with these parameters",
                model.spell_vertex(counted, vertex)
            ))),
            None => Ok(()),
        }
    }

    /// Whether no row is missing for as many lines as it has, which is quick to see.
    fn is_covered(&self) -> bool {
        let (model, palette) = (self.model(), &self.0.palette);
        let lines = (palette.quarks | palette.gluons).len() as u8;
        !model.has_rows()
            || self.0.reduced.vertices.iter().all(|&vertex| {
                let rule = &model.theory().vertices[vertex];
                let has_rows = rule.structure.is_usual()
                    && rule.structure != Structure::Ggs
                    && model[rule.fields[0]].color != Color::Singlet;
                let is_there = |lines| model.missing(&Row { vertex, lines }).is_none();
                let most = vec![0; if rule.structure == Structure::Gluons { 4 } else { 2 }];
                !has_rows
                    || is_there(most)
                    || (1..=lines).flat_map(|top| Row::up_to(rule.structure, top)).all(is_there)
            })
    }
}

impl ColoredReaction {
    /// The same as [`Reaction::check`], for one class.
    pub fn check(&self, abelian: Abelian) -> Result<()> {
        let (reaction, model) = (self.reaction(), self.reaction().model());
        if reaction.1.is_some() {
            return self.parts().iter().try_for_each(|part| part.check(abelian));
        }
        let emitted = self
            .particles()
            .into_iter()
            .find(|leg| model[leg.field].is_gluon && leg.lines == [0, 0]);
        if let Some(gluon) = emitted.filter(|_| model.abelian(Abelian::All) == Abelian::Zero) {
            return Err(self.lacks(
                &format!("particle {}", model.spell(gluon)),
                "declare it in particles.dat",
            ));
        }
        if reaction.is_covered() {
            Ok(())
        } else {
            self.check_pairings(&reaction.0.pairings, model.abelian(abelian))
        }
    }

    /// Its diagrams up to an Abelian order. It is an error if the model lacks one of their rows.
    pub fn diagrams(&self, abelian: Abelian) -> Result<Forest> {
        self.check(abelian)?;
        Ok(Forest::new(self, self.reaction().model().abelian(abelian)))
    }

    fn check_pairings(&self, pairings: &[Pairing], abelian: Abelian) -> Result<()> {
        let (reaction, model) = (self.reaction(), self.reaction().model());
        for pairing in pairings {
            let class = Self::numbered(reaction, self.flow(), pairing);
            if let Some(row) = Grove::new(&class, pairing, abelian)
                .rows()
                .filter_map(|row| model.missing(&row))
                .min()
            {
                return Err(class.lacks(
                    &format!("vertex `{}`", model.spell_row(&row)),
                    "add that row to interactions.dat",
                ));
            }
        }
        Ok(())
    }

    fn lacks(&self, what: &str, remedy: &str) -> Error {
        Error::Model(format!(
            "{} has no {what}, which {self} needs: {remedy}, or write a complete model with `cfqcd model`",
            self.reaction().model().title()
        ))
    }
}
