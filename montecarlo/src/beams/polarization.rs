//! Beams with a longitudinal polarization.

use cfqcd_cards::Beam;
use cfqcd_generator::{Color, Spin};
use cfqcd_runtime::{Error, Helicities, Model, Result};

/// That of each beam, from −1 to 1.
#[derive(Clone, Copy)]
pub(crate) struct Polarization([f64; 2]);

impl Polarization {
    /// Refuses that of a beam which has color, or not just two helicities.
    pub(super) fn new(degrees: [f64; 2], beams: [Beam; 2], model: &Model) -> Result<Self> {
        let has_two = |field| {
            let is_massless = model[field].spin == Spin::Vector && model.mass_of(field) == 0.0;
            model[field].color == Color::Singlet && (model[field].spin.is_half() || is_massless)
        };
        let is_fit = |beam: usize| matches!(beams[beam], Beam::Point(field) if has_two(field));
        match (0..2).find(|&beam| degrees[beam] != 0.0 && !is_fit(beam)) {
            None => Ok(Self(degrees)),
            Some(beam) => Err(Error::Input(format!(
                "polarization: beam {} is no lepton or photon that collides whole: give it 0",
                beam + 1
            ))),
        }
    }

    pub fn is_none(self) -> bool {
        self.0 == [0.0; 2]
    }

    /// How much more often the beams have some helicities than unpolarized ones do.
    pub fn weight(self, helicities: Helicities) -> f64 {
        (0..2).map(|beam| 1.0 + f64::from(helicities.sign(beam)) * self.0[beam]).product()
    }
}
