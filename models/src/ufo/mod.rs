//! Reads a model in the Universal FeynRules Output (arXiv:1108.2040, arXiv:2304.09883).
//!
//! `objects` collects what the files construct, and each other module reads one kind of those.
//! Ghosts, Goldstone bosons, counterterms and the formulas of `decays.py` are passed over.

mod folder;
mod formulas;
mod objects;
mod orders;
mod parameters;
mod particles;
mod recognize;
mod strong;
mod vertices;

use std::sync::Arc;

pub(crate) use folder::{Folder, MAX_FILE, is_in};
use formulas::Formulas;
pub(crate) use strong::STRONG;

use crate::description::Description;
use crate::error::{Error, Result};
use crate::inputs::{self, Input};

pub(crate) fn read(folder: &Folder) -> Result<Description> {
    let formulas = Formulas::read(folder)?;
    let (mut parameters, names) = parameters::read(folder, &formulas)?;
    parameters::restrict(folder, &mut parameters)?;
    parameters.evaluate()?;
    let (mut particles, fields) = particles::read(folder, &names)?;
    let interactions = vertices::read(folder, &formulas, &parameters, &mut particles, &fields)?;
    Ok(Description {
        parameters,
        particles,
        interactions: Arc::new(interactions),
        given_widths: Vec::new(),
    })
}

/// A model that was read, with some inputs changed.
pub(crate) fn with(read: &Description, inputs: &[(Input, f64)]) -> Result<Description> {
    let mut model = read.clone();
    let Description { parameters, particles, given_widths, .. } = &mut model;
    for (input, _) in inputs {
        if matches!(input, Input::Parameter(name) if strong::is_given_by_run(parameters.spelled(name)?))
        {
            return Err(Error::Input(
                "the strong coupling is the run's, and no parameter: give it with --alpha-s".into(),
            ));
        }
    }
    *given_widths = inputs::apply(inputs, particles, parameters, true)?;
    // A model may have particles that make no sense with its numbers, as long as no process has them.
    for declared in &mut particles.fields {
        let [mass, width] = [&declared.mass, &declared.width].map(|size| parameters.value(size));
        if !(mass.is_finite() && width.is_finite()) || mass.im.abs() > 1e-9 * mass.re.abs() {
            declared.unsupported = declared
                .unsupported
                .or(Some("a mass or a width that is no real number with these parameters"));
        }
    }
    Ok(model)
}
