//! MLM matching, as a card gives it. The keys have MadGraph's names and defaults.

use std::fmt;

use super::keys::{Keys, is_zero, keys, plain};
use super::numbers::{energy, positive, switch, whole};
use super::value::{Checked, Value};

keys! {
    /// What prepares a sample of several multiplicities for a shower's jet matching.
    #[derive(Copy)]
    pub struct Matching {
        /// The least k_T at which a jet is clustered
        xqcut: f64 = f64::NAN, plain(energy), "";
        /// The factor of the scale of α_s at a branching
        #[serde(skip_serializing_if = "is_one")]
        alpsfact: f64 = 1.0, plain(positive), "";
        /// Whether the parton densities follow the branchings
        #[serde(skip_serializing_if = "is_on")]
        pdfwgt: bool = true, plain(switch), "";
        /// The code up to which the branchings of massive quarks count as those of jets for α_s
        #[serde(skip_serializing_if = "is_zero")]
        asrwgtflavor: u64 = 0, plain(whole), "";
        /// Whether every jet needs xqcut as its p_T, and every pair of them as its mass
        #[serde(skip_serializing_if = "is_on")]
        auto_ptj_mjj: bool = true, plain(switch), "";
        /// Whether xqcut is only a cut, which changes no weight and prepares no shower
        #[serde(skip_serializing_if = "is_zero")]
        only_cut: bool = false, plain(switch), "";
    }
}

fn is_one(value: &f64) -> bool {
    *value == 1.0
}

fn is_on(value: &bool) -> bool {
    *value
}

impl Matching {
    /// Changes what `value` names, and leaves the rest.
    pub(super) fn set(matching: &mut Option<Self>, value: &Value) -> Checked<()> {
        const EXAMPLE: &str = "{xqcut: 20}";
        Self::set_optional(matching, value, EXAMPLE)?;
        match matching.is_some_and(|it| it.xqcut.is_nan()) {
            true => Err(format!("this lacks `xqcut`: write {EXAMPLE}").into()),
            false => Ok(()),
        }
    }
}

impl fmt::Display for Matching {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} xqcut = {} GeV",
            if self.only_cut { "only the cut" } else { "MLM with" },
            self.xqcut
        )
    }
}
