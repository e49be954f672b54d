//! What the kernels of a process take for granted of the numbers in its model.

use cfqcd_models::{Expression, Field};
use itertools::Itertools;

use super::definition::Reaction;
use super::survey::Survey;

/// A fact that has to stay true for a kernel to serve with other parameters.
#[derive(Clone, Debug)]
pub enum Assumption {
    /// A coupling stays zero, or stays other than zero.
    Coupling {
        /// The row of the model that gives it.
        row: String,
        /// Its value.
        formula: Expression,
    },
    /// A field stays massless, or stays massive.
    Mass(Field),
    /// A massive field has no width in the propagators. As a leg it gets one only by being given one.
    NoWidth(Field),
    /// A coupling of the gluon keeps its value.
    Gauge(Expression),
}

impl Reaction {
    /// What its kernels assume, also of the vertices that only a coupling of zero keeps out.
    #[doc(hidden)]
    pub fn assumptions(&self) -> Vec<Assumption> {
        if self.1.is_some() {
            return self.pieces().flat_map(Self::assumptions).collect();
        }
        let model = self.model();
        let restrictions = self.restrictions().up_to(self.0.reduced.sketch.orders[0]);
        let own = self.0.stub.survey(model, &restrictions).expect("it has diagrams").vertices;
        let Survey { sketch, vertices, counted, .. } = self
            .0
            .stub
            .survey_with(model, &restrictions, |_| true)
            .expect("more vertices take no diagram away");
        let theory = &sketch.theory;

        // While its couplings stay zero, no mass matters to a vertex.
        let fields = own.iter().flat_map(|&vertex| &theory.vertices[vertex].fields);
        let fields = fields.map(|&field| field.min(model[field].anti)).unique();
        let sizes = fields.flat_map(|field| {
            let is_narrow = theory[field].massive && !theory[field].wide;
            [Some(Assumption::Mass(field)), is_narrow.then_some(Assumption::NoWidth(field))]
        });
        let couplings = vertices.iter().flat_map(|&vertex| {
            let (row, counted) = (model.spell_vertex(&counted, vertex), &counted);
            let slots = theory.vertices[vertex].couplings.iter().flatten();
            slots.map(move |&slot| Assumption::Coupling {
                row: row.clone(),
                formula: counted[slot].formula.clone(),
            })
        });
        let gauge = model.gauge_formulas().iter().cloned().map(Assumption::Gauge);
        sizes.flatten().chain(couplings).chain(gauge).collect()
    }
}
