//! Masses, widths and parameters that a flag or a card changes.

use cfqcd_formats::text::excerpt;
use itertools::Itertools;

use crate::declaration::Declaration;
use crate::error::{Error, Result};
use crate::expression::Expression;
use crate::field::Field;
use crate::parameters::Parameters;
use crate::particles::Particles;

/// A number of a model that can be changed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Input {
    /// The mass of the particle of this name, in GeV.
    Mass(String),
    /// Its width, in GeV. Only with this does a particle keep a width where it is a leg.
    Width(String),
    /// What `couplings.yaml` or a UFO model defines under this name.
    Parameter(String),
    /// The width of the particle of this name is that of its decays into two, at the α_s that is
    /// the value. It follows every other input, and counts as a given width.
    AutoWidth(String),
    /// A width as a parameter card gives it, which a leg does not keep.
    #[doc(hidden)]
    ListedWidth(String),
}

/// Changes the definitions as the inputs say, and gives the fields whose width they set. Masses
/// may be negative if they are `signed`.
pub(crate) fn apply(
    inputs: &[(Input, f64)],
    particles: &mut Particles,
    parameters: &mut Parameters,
    signed: bool,
) -> Result<Vec<Field>> {
    let (mut numbers, mut given_widths) = (Vec::new(), Vec::new());
    for (input, value) in inputs {
        let (what, name) = match input {
            Input::Mass(name) => ("mass", name),
            Input::Width(name) | Input::AutoWidth(name) | Input::ListedWidth(name) => {
                ("width", name)
            }
            Input::Parameter(name) if value.is_finite() => {
                let width = Expression::Name(parameters.spelled(name)?.clone());
                given_widths.extend(
                    particles.all().filter(|(_, d)| d.width == width).map(|(field, _)| field),
                );
                numbers.push((name.clone(), *value));
                continue;
            }
            Input::Parameter(name) => {
                return Err(Error::Input(format!("the parameter {name} cannot be {value}")));
            }
        };
        let refuse = |why: String| {
            Error::Input(format!("the {what} of {} {why}", excerpt(name).replace('"', "")))
        };
        let found = particles.with_any_charge(name);
        let Some(field) = found else {
            return Err(refuse(format!(
                "cannot be set: it is an unknown particle, and the model has {}",
                particles.list()
            )));
        };
        let is_mass = matches!(input, Input::Mass(_));
        if !value.is_finite()
            || (*value < 0.0 && !(signed && is_mass && particles[field].spin.is_half()))
        {
            return Err(refuse(format!("must be zero or a positive number, not {value}")));
        }
        if particles[field].is_gluon && *value != 0.0 {
            return Err(refuse("must be zero: it is the gluon".into()));
        }
        let pair = [field, particles[field].anti];
        given_widths
            .extend(pair.iter().filter(|_| matches!(input, Input::Width(_) | Input::AutoWidth(_))));
        let formula = if is_mass { &particles[field].mass } else { &particles[field].width };
        // Its name takes the value, so that formulas follow, unless another size has that name.
        let users = particles
            .all()
            .flat_map(|(_, d)| [&d.mass, &d.width])
            .filter(|&size| size == formula)
            .count();
        match formula {
            Expression::Name(name) if users == pair.iter().dedup().count() => {
                numbers.push((name.clone(), *value))
            }
            _ => {
                for declared in pair.map(Field::index) {
                    let Declaration { mass, width, .. } = &mut particles.fields[declared];
                    *(if is_mass { mass } else { width }) = (*value).into();
                }
            }
        }
    }
    parameters.set(&numbers)?;
    Ok(given_widths)
}

/// Refuses a mass or a width that is not zero or positive.
pub(crate) fn check_sizes(particles: &Particles, parameters: &Parameters) -> Result<()> {
    let sizes =
        particles.fields.iter().flat_map(|it| [(it, "mass", &it.mass), (it, "width", &it.width)]);
    sizes.into_iter().try_for_each(|(Declaration { name, .. }, what, size)| {
        let refuse = |why| Error::Input(format!("with these inputs the {what} of {name} {why}"));
        parameters.real_size(size).map(drop).map_err(refuse)
    })
}

impl Particles {
    /// A particle shares its mass and its width with its antiparticle, so its charge may be left out.
    pub(crate) fn with_any_charge(&self, name: &str) -> Option<Field> {
        ["", "-", "+"].iter().find_map(|sign| self.spelled(&format!("{}{sign}", name.trim())))
    }
}
