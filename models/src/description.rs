//! What every reader makes of a model.

use std::sync::Arc;

use crate::field::Field;
use crate::interaction::Interactions;
use crate::parameters::Parameters;
use crate::particles::Particles;

#[derive(Clone, Debug)]
pub(crate) struct Description {
    pub parameters: Parameters,
    pub particles: Particles,
    pub interactions: Arc<Interactions>,
    /// The fields whose width is among the inputs.
    pub given_widths: Vec<Field>,
}
