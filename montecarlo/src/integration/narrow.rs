//! Resonances too narrow for double precision, as those of long-lived particles are.
//!
//! The kernels and the phase space get a stand-in width Γ′ that they can resolve. The weight is
//! then multiplied by 1 + (Γ′/Γ − 1) · 2/(1 + x²), with x = (q² − M²)/MΓ′. That gives the peak the
//! area that it has with Γ, and leaves the tails and the other diagrams as they are. A particle
//! that a chain decays has neither, and takes Γ′/Γ throughout its window.

use cfqcd_generator::{Input, LegSet};
use cfqcd_runtime::{Momentum, Reaction, Result};
use itertools::Itertools;

use crate::phase_space::Collision;
use crate::process::mass2;

/// The least MΓ over the square of the energy of the legs: about 500 of its last digits.
const RESOLUTION: f64 = 1e-13;

/// Partons seldom have more of s than this.
const PARTONIC: f64 = 0.1;

struct Peak {
    legs: LegSet,
    mass2: f64,
    /// MΓ′, and Γ′/Γ.
    spread: f64,
    ratio: f64,
    is_decayed: bool,
}

#[derive(Default)]
pub(super) struct Narrow(Vec<Peak>);

impl Narrow {
    /// The peaks of a process that need a stand-in, and the process with those.
    pub fn new(process: &Reaction, collision: &Collision) -> Result<(Self, Reaction)> {
        let energy = collision.sqrt_s * collision.rapidity.cosh();
        let spread =
            RESOLUTION * energy * energy * if collision.is_hadronic() { PARTONIC } else { 1.0 };
        let (model, finals) = (process.model(), process.sides().outgoing());
        let is_narrow =
            |mass: f64, width: f64| width > 0.0 && mass * width < spread && mass < collision.sqrt_s;
        if !process
            .fields()
            .iter()
            .any(|&field| is_narrow(model.mass_of(field), model.width_of(field)))
        {
            return Ok((Self::default(), process.clone()));
        }
        let mut narrow = process.exchanges();
        narrow.retain(|it| {
            let varies = it.legs != finals || collision.is_hadronic();
            is_narrow(it.mass, it.width)
                && finals.includes(it.legs)
                && it.legs.len() > 1
                && varies
                && !it.is_vetoed
        });
        let fields = narrow.iter().map(|it| it.field.min(model[it.field].anti)).unique();
        let widths = fields
            .map(|field| (Input::Width(model[field].name.clone()), spread / model.mass_of(field)));
        let stand_in = process.in_model(&model.with(widths)?)?;
        let peaks = narrow.iter().unique_by(|it| (it.legs, it.mass.to_bits()));
        let peaks = peaks.map(|it| Peak {
            legs: it.legs,
            mass2: it.mass * it.mass,
            spread,
            ratio: spread / (it.mass * it.width),
            is_decayed: it.is_decayed,
        });
        Ok((Self(peaks.collect()), stand_in))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn factor(&self, momenta: &[Momentum]) -> f64 {
        let factor = |peak: &Peak| {
            let x = (mass2(momenta, peak.legs) - peak.mass2) / peak.spread;
            if peak.is_decayed {
                peak.ratio
            } else {
                1.0 + (peak.ratio - 1.0) * 2.0 / (1.0 + x * x)
            }
        };
        self.0.iter().map(factor).product()
    }
}
