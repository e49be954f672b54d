//! The diagrams that a process lacks because a fermion is massless.

use cfqcd_models::{Field, Structure, Vertex};

use super::definition::Reaction;
use super::survey::Survey;

impl Reaction {
    /// The scalar that it would have more diagrams with, at its own orders, if a massless fermion
    /// had its Yukawa coupling.
    #[doc(hidden)]
    pub fn lacks_yukawa(&self, fermion: Field) -> Option<Field> {
        self.pieces().filter(|part| part.legs().contains(&fermion)).find_map(|part| {
            let restrictions = part.restrictions().up_to(part.0.reduced.sketch.orders[0]);
            let is_lacking = |vertex: &Vertex| {
                vertex.structure == Structure::Ffs
                    && !vertex.exists()
                    && vertex.fields[..2].contains(&fermion)
            };
            part.0.counted.theory.vertices.iter().any(is_lacking).then_some(())?;
            let Survey { counted, vertices, .. } =
                part.0.stub.survey_with(self.model(), &restrictions, is_lacking)?;
            vertices
                .into_iter()
                .map(|vertex| &counted.theory.vertices[vertex])
                .find(|vertex| is_lacking(vertex))
                .map(|vertex| vertex.fields[2])
        })
    }
}
