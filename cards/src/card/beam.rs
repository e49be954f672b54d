//! What the incoming legs come from.

use cfqcd_generator::{Color, Error, Field, ProcessLine, Result};
use cfqcd_models::Role;

/// One of the two beams.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beam {
    /// It gives a parton.
    Proton,
    /// It gives the antiparticles of those.
    Antiproton,
    /// A particle that collides with all its energy.
    Point(Field),
}

impl Beam {
    /// The beams of a process. With a PDF, colored legs come from protons.
    pub fn of(line: &ProcessLine, has_pdf: bool) -> Result<[Self; 2]> {
        let model = line.model();
        let beam = |leg: usize| {
            let choice = &line.legs()[leg];
            let is_colored =
                choice.fields.iter().any(|&field| model[field].color != Color::Singlet);
            let is_held =
                |&&field: &&Field| model.role(field) == Role::Jet && model.parton(field).is_some();
            let problem = match (
                choice.fields.iter().find(|field| !is_held(field)),
                &choice.fields[..],
            ) {
                (None, _) if has_pdf => {
                    return Ok(if choice.name == "p~" { Self::Antiproton } else { Self::Proton });
                }
                (Some(&other), _) if has_pdf && is_colored => format!(
                    "a proton holds only gluons and massless light quarks, not the {} of {line}: \
                     leave out pdf, or the quark's mass",
                    model[other].name
                ),
                (_, &[field]) if !(choice.is_label && is_colored) => return Ok(Self::Point(field)),
                _ if is_colored => format!(
                    "the protons of {line} need parton densities: set pdf, or name the incoming partons"
                ),
                _ => format!(
                    "a beam of {line} is {}, which stands for several particles: name one",
                    choice.name
                ),
            };
            Err(Error::Input(problem))
        };
        Ok([beam(0)?, beam(1)?])
    }

    /// Whether it has parton densities.
    pub fn is_hadron(self) -> bool {
        !matches!(self, Self::Point(_))
    }
}
