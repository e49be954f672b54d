//! The diagrams that a process lacks because a fermion is massless.

use cfqcd_models::{Field, Slot, Structure, Vertex};
use itertools::Itertools;

use super::definition::Reaction;
use super::survey::Survey;

impl Reaction {
    /// The scalar that it would have more diagrams with, at its own orders, if a massless fermion
    /// had its Yukawa coupling.
    #[doc(hidden)]
    pub fn lacks_yukawa(&self, fermion: Field) -> Option<Field> {
        self.pieces().filter(|part| part.legs().contains(&fermion)).find_map(|part| {
            let restrictions =
                part.restrictions().up_to(part.0.reduced.sketch.orders[0], part.legs().len());
            let mut sketch = part.0.stub.sketch(self.model(), &restrictions);
            let is_lacking = |vertex: &Vertex| {
                vertex.structure == Structure::Ffs
                    && !vertex.exists()
                    && vertex.fields[..2].contains(&fermion)
            };
            let lacking = sketch.theory.vertices.iter().positions(is_lacking).collect_vec();
            lacking
                .iter()
                .for_each(|&vertex| sketch.theory.vertices[vertex].couplings = [Some(Slot(0)); 2]);
            let survey = Survey::new(sketch, &restrictions).filter(|_| !lacking.is_empty())?;
            let vertex = lacking.into_iter().find(|vertex| survey.vertices.contains(vertex))?;
            Some(survey.sketch.theory.vertices[vertex].fields[2])
        })
    }
}
