//! What the incoming legs come from.

use cfqcd_formats::text::excerpt;
use cfqcd_generator::{Color, Error, Field, ProcessLine, Result};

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
    /// The beams of a process: those that a card `names`, and else protons for the colored legs if
    /// there is a PDF. The mother of a decay counts as both.
    pub fn of(line: &ProcessLine, has_pdf: bool, names: Option<&str>) -> Result<[Self; 2]> {
        if line.sides().is_decay() {
            return Ok([Self::implied(line, 0, false).map_err(Error::Input)?; 2]);
        }
        let beam = |leg: usize| match names.and_then(|names| names.split(' ').nth(leg)) {
            Some(name) => Self::named(name, line, leg, has_pdf),
            None => Self::implied(line, leg, has_pdf),
        };
        Ok([beam(0).map_err(Error::Input)?, beam(1).map_err(Error::Input)?])
    }

    fn implied(line: &ProcessLine, leg: usize, has_pdf: bool) -> Result<Self, String> {
        let (model, choice) = (line.model(), &line.legs()[leg]);
        let is_colored = choice.fields.iter().any(|&field| model[field].color != Color::Singlet);
        match choice.fields[..] {
            _ if has_pdf && is_colored => Self::hadron(&choice.name, line, leg),
            [field] if !(choice.is_label && is_colored) => Ok(Self::Point(field)),
            _ if is_colored => Err(format!(
                "the protons of {line} need parton densities: set pdf, or name the incoming partons"
            )),
            _ => Err(format!(
                "a beam of {line} is {}, which stands for several particles: name one",
                choice.name
            )),
        }
    }

    fn named(name: &str, line: &ProcessLine, leg: usize, has_pdf: bool) -> Result<Self, String> {
        let choice = &line.legs()[leg];
        match (name, line.model().field(name)) {
            ("p" | "p~", _) if !has_pdf => {
                Err("beams: protons need parton densities: set pdf".into())
            }
            ("p", _) if choice.name == "p~" => {
                Err(format!("beams: {line} has an antiproton where `beams` has p: write p~"))
            }
            ("p" | "p~", _) => Self::hadron(name, line, leg),
            (_, Some(field)) if choice.fields == [field] => Ok(Self::Point(field)),
            _ => Err(format!(
                "beams: {} cannot supply the {} of {line}: a beam is p, p~ or the incoming particle itself",
                excerpt(name),
                choice.name
            )),
        }
    }

    /// The hadron of this name, if it holds all that a leg can be.
    fn hadron(name: &str, line: &ProcessLine, leg: usize) -> Result<Self, String> {
        let model = line.model();
        let is_held = |field: Field| model.parton(field).is_some();
        match line.legs()[leg].fields.iter().find(|&&field| !is_held(field)) {
            None => Ok(if name == "p~" { Self::Antiproton } else { Self::Proton }),
            Some(&other) => Err(format!(
                "a proton holds only gluons, photons and the five lighter quarks, not the {} of {line}: leave out pdf",
                model[other].name
            )),
        }
    }

    /// Whether it has parton densities.
    pub fn is_hadron(self) -> bool {
        !matches!(self, Self::Point(_))
    }
}
