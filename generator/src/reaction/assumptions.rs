//! What the kernels of a process take for granted of the numbers in its model.

use cfqcd_models::{Expression, Field, Row, Slot};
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
        let restrictions =
            self.restrictions().up_to(self.0.reduced.sketch.orders[0], self.legs().len());
        let mut sketch = self.0.stub.sketch(model, &restrictions);
        let own = Survey::new(sketch.clone(), &restrictions).expect("it has diagrams").vertices;
        let slots = |vertex: usize| [0, 1].map(|half| Slot(2 * vertex as u32 + half));
        for (number, vertex) in sketch.theory.vertices.iter_mut().enumerate() {
            vertex.couplings = slots(number).map(|s| (!vertex.structure.is_gauge()).then_some(s));
        }
        let Survey { sketch, vertices, .. } =
            Survey::new(sketch, &restrictions).expect("more vertices take no diagram away");
        let theory = &sketch.theory;

        // While its couplings stay zero, no mass matters to a vertex.
        let fields = own.iter().flat_map(|&vertex| &theory.vertices[vertex].fields);
        let fields = fields.map(|&field| field.min(model[field].anti)).unique();
        let sizes = fields.flat_map(|field| {
            let is_narrow = theory[field].massive && !theory[field].wide;
            [Some(Assumption::Mass(field)), is_narrow.then_some(Assumption::NoWidth(field))]
        });
        let couplings = vertices.iter().flat_map(|&vertex| {
            theory.vertices[vertex].couplings.into_iter().flatten().map(move |slot| {
                let row = model.spell_row(&Row { vertex, lines: Vec::new() });
                let formula = model.formula(slot).0.clone();
                Assumption::Coupling { row: row.split_whitespace().join(" "), formula }
            })
        });
        let gauge = model.gauge_formulas().iter().cloned().map(Assumption::Gauge);
        sizes.flatten().chain(couplings).chain(gauge).collect()
    }
}
