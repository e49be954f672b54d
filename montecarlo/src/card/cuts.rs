//! The cuts of a card. `phase_space/acceptance.rs` applies them.

use std::fmt;

use itertools::Itertools;

use super::keys::{Keys, keys, optional, or_zero};
use super::numbers::{energy, number, positive};
use super::value::{Checked, Value};

keys! {
    /// Cuts on jets, the massless final partons. A lower bound of 0 is off.
    #[derive(Copy)]
    pub struct Cuts {
        /// The least transverse momentum of a jet
        pt_min: f64 = 0.0, or_zero(energy), "--pt-min GEV";
        /// The largest |η| of a jet, or `none`
        #[serde(skip_serializing_if = "Option::is_none")]
        eta_max: Option<f64> = None, optional(positive), "--eta-max ETA";
        /// The least min(pT_j, pT_k)·ΔR_jk of two jets
        kt_min: f64 = 0.0, or_zero(energy), "--kt-min GEV";
        /// The least ΔR of two jets
        dr_min: f64 = 0.0, or_zero(number), "--dr-min DR";
    }
}

/// A cut that is on.
pub(crate) struct Cut {
    pub key: &'static str,
    pub value: f64,
    /// How many jets it takes for the cut to act.
    pub jets: usize,
}

impl Cuts {
    /// Changes the cuts that `value` names, and leaves the others.
    pub(super) fn set(&mut self, value: &Value) -> Checked<()> {
        if value.is_off() {
            *self = Self::default();
            return Ok(());
        }
        self.set_all(value, "{pt_min: 20, eta_max: 2.5}")
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Cut> {
        // Taken apart, so that a new cut cannot be forgotten here.
        let Self { pt_min, eta_max, kt_min, dr_min } = *self;
        let cuts = [
            ("pt_min", pt_min, 1),
            ("eta_max", eta_max.unwrap_or(0.0), 1),
            ("kt_min", kt_min, 2),
            ("dr_min", dr_min, 2),
        ];
        let cuts = cuts.into_iter().map(|(key, value, jets)| Cut { key, value, jets });
        cuts.filter(|cut| cut.value > 0.0)
    }
}

impl fmt::Display for Cuts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cuts = self.iter().map(|cut| format!("{}: {}", cut.key, cut.value)).join(", ");
        f.write_str(if cuts.is_empty() { "none" } else { &cuts })
    }
}
