//! Reads the three files of a CFQCD model.

mod charges;
mod couplings;
mod entry;
mod interactions;
mod particles;
mod scalars;
mod table;
mod vertex;

use std::path::Path;
use std::sync::Arc;

use couplings::Couplings;

use crate::description::Description;
use crate::error::Result;
use crate::inputs::{self, Input};
use crate::interaction::Interactions;
use crate::particles::Particles;

/// Their names.
pub(crate) const FILES: [&str; 3] = ["particles.dat", "interactions.dat", "couplings.yaml"];

/// The model of their texts with some inputs changed. Rows are checked with those.
pub(crate) fn read(
    folder: &str,
    texts: &[String; 3],
    inputs: &[(Input, f64)],
) -> Result<Description> {
    let places = FILES.map(|file| Path::new(folder).join(file).display().to_string());
    let mut couplings = Couplings::parse(&texts[2], &places[2])?;
    let mut particles = Particles::parse(&texts[0], &places[0], &couplings)?;
    let given_widths = inputs::apply(inputs, &mut particles, &mut couplings.parameters, false)?;
    inputs::check_sizes(&particles, &couplings.parameters)?;
    let interactions = Interactions::parse(&texts[1], &places[1], &particles, &couplings)?;
    charges::assign(&mut particles, &interactions);
    Ok(Description {
        parameters: couplings.parameters,
        particles,
        interactions: Arc::new(interactions),
        given_widths,
    })
}
