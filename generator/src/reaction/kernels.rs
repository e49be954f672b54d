//! How a process maps to its kernels.

use cfqcd_models::{Coupling, Expression, Field, Slot, Vertex};
use itertools::Itertools;

use super::definition::Part;
use super::definition::Reaction;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::shape::{Content, Reduced, Shape};

/// What a kernel reads after its legs: two reals for each.
#[derive(Clone, Debug)]
pub enum KernelInput {
    /// The real and the imaginary part of a coupling.
    Coupling {
        /// The row of the model that gives it.
        row: String,
        /// Its value, but for g_s.
        formula: Expression,
        /// The power of g_s that it is multiplied by.
        g_s_power: i32,
    },
    /// The mass and the width of a field. The width has the sign of the mass.
    Size(Field),
    /// The widths within which `$` makes a propagator zero, which are none unless a run sets them.
    Window,
}

impl KernelInput {
    /// Its two reals, and the power of g_s that they are to be multiplied by.
    pub fn values(&self, model: &Model) -> ([f64; 2], i32) {
        match self {
            Self::Coupling { formula, g_s_power, .. } => {
                let value = model.value(formula);
                ([value.re, value.im], *g_s_power)
            }
            &Self::Size(field) => (
                [
                    model.signed_mass(field),
                    model.width_of(field).copysign(model.signed_mass(field) + 0.0),
                ],
                0,
            ),
            Self::Window => ([0.0; 2], 0),
        }
    }
}

impl Reaction {
    /// Whether its colors can be summed exactly: with up to 7 colored legs, and in pure QCD up to
    /// 8 partons, or 9 gluons.
    pub fn has_sum(&self) -> bool {
        if self.1.is_some() {
            return self.pieces().all(Self::has_sum);
        }
        let (palette, sketch) = (&self.0.palette, &self.0.reduced.sketch);
        let is_gauge = sketch.theory.vertices.iter().all(|vertex| vertex.structure.is_gauge())
            && !sketch.marks.iter().any(|mark| mark.wave.is_off_shell());
        palette.colored().len()
            <= 7 + usize::from(is_gauge) + usize::from(is_gauge && palette.quarks.is_empty())
    }

    /// The shape of the kernel that serves it, or the production of a chain.
    #[doc(hidden)]
    pub fn shape(&self, content: Content) -> Result<Shape> {
        if content != Content::Flows && !self.has_sum() {
            return Err(Error::Selection(format!(
                "{self} has too many partons for an exact sum over colors, which reaches 8 \
                 partons, or 9 gluons, and 7 beside other particles: choose one color configuration with --color"
            )));
        }
        Ok(Shape::new(&self.0.reduced, content))
    }

    /// Its leg at each leg of a sum.
    #[doc(hidden)]
    pub fn places(&self) -> &[usize] {
        &self.0.reduced.places
    }

    /// What its kernels read after the legs. They count every vertex in units of the coupling of
    /// the U(3) gluons, so that QCD needs no input and α_s can still be any.
    #[doc(hidden)]
    pub fn kernel_inputs(&self) -> Vec<KernelInput> {
        let (model, Reduced { sketch, slots, fields, vertices, .. }) =
            (self.model(), &self.0.reduced);
        let couplings = (0..).map(Slot).zip(slots).filter_map(|(own, &slot)| {
            let vertex = sketch
                .theory
                .vertices
                .iter()
                .position(|vertex| vertex.couplings.contains(&Some(own)))?;
            let Coupling { formula, power } = &self.0.counted[slot];
            let count = sketch.theory.vertices[vertex].fields.len() as i32 - 2;
            Some(KernelInput::Coupling {
                row: model.spell_vertex(&self.0.counted, vertices[vertex]),
                formula: formula.clone().join('*', model.unit().powi(-count).into()),
                g_s_power: power - count,
            })
        });
        let shape = Shape::new(&self.0.reduced, Content::Sum);
        couplings
            .chain(shape.sized_fields().map(|field| KernelInput::Size(fields[field.index()])))
            .chain(shape.has_window().then_some(KernelInput::Window))
            .collect()
    }

    /// What an amplitude of its kernels is multiplied by, beside g_s for each leg past two.
    #[doc(hidden)]
    pub fn unit(&self) -> f64 {
        self.model().unit()
    }

    /// The pairs of massless legs that a massless propagator can turn into.
    #[doc(hidden)]
    pub fn collinear_poles(&self) -> Vec<(usize, usize)> {
        if self.1.is_some() {
            let of_part = |part: &Part| {
                let own = part.reaction.collinear_poles().into_iter();
                own.filter_map(|(a, b)| part.own(a).zip(part.own(b))).collect_vec()
            };
            return self.parts().iter().flat_map(of_part).collect();
        }
        let sketch = &self.0.reduced.sketch;
        let meets = |vertex: &Vertex, a: usize, b: usize| {
            vertex.fields.iter().permutations(3).any(|fields| {
                let third = sketch.theory[*fields[2]];
                (*fields[0], *fields[1]) == (sketch.legs[a], sketch.legs[b])
                    && !third.massive
                    && third.propagates
            })
        };
        let cubic = sketch
            .theory
            .vertices
            .iter()
            .filter(|vertex| vertex.fields.len() == 3 && sketch.legs.len() > 3);
        let pairs = sketch.legs_that(|leg| !leg.massive).iter().tuple_combinations();
        pairs.filter(|&(a, b)| cubic.clone().any(|vertex| meets(vertex, a, b))).collect()
    }
}
