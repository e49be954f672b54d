//! The densities and the coupling of a block of points, as far as an estimate needs them.

use cfqcd_generator::Sides;
use cfqcd_pdf::{GLUON, PHOTON};
use cfqcd_runtime::Momentum;

use super::{Beams, LEAST_CLUSTERED};
use crate::columns::single::{Single, log2};
use crate::history::History;

/// No density is taken for less than this share of the gluon's: at the true scale it may be there.
const FLOOR: f64 = 1e-4;

#[derive(Default)]
pub(crate) struct Rough {
    pub(super) densities: Box<[[Single; PHOTON + 1]; 2]>,
    /// The binary logarithm of α_s.
    pub log_alpha_s: Single,
}

impl Beams {
    /// Those of up to a block of points, from their momentum fractions and momenta. H_T/2 stands in
    /// for a clustered scale.
    pub fn rough<'a>(
        &self,
        points: impl Iterator<Item = ([f64; 2], &'a [Momentum])>,
        sides: Sides,
        masses: &[f64],
    ) -> Rough {
        let mut rough = Rough::default();
        for (lane, (x, momenta)) in points.enumerate() {
            let ht =
                if self.scale.clustered() > 0 { super::ht(sides, momenta, masses) } else { 0.0 };
            let scale = (0.5 * ht).max(2.0 * LEAST_CLUSTERED);
            let history = History { mu_r: scale, mu_f: [scale; 2], matched: None };
            let Some(at) = self.conditions(x, sides, momenta, masses, history) else { continue };
            for (columns, own) in rough.densities.iter_mut().zip(&self.densities(&at)) {
                for (column, density) in columns.iter_mut().zip(own) {
                    column[lane] = (density.abs() + FLOOR * own[GLUON].abs()) as f32;
                }
            }
            rough.log_alpha_s[lane] = log2(self.alpha_s.at(at.mu_r).min(1.0) as f32);
        }
        rough
    }
}
