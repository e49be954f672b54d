//! What a point costs. This is a model and not a clock, so that what it decides (the kind of sum,
//! the size of a batch) is the same on every machine, and so are the digits of the result.

use cfqcd_generator::Color;
use cfqcd_runtime::Reaction;
use serde::{Deserialize, Serialize};

use crate::process::has_only_gluons;

/// How helicities and colors are summed, once `sum: auto` is decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Method {
    Exact,
    Sampled,
}

impl Method {
    pub(super) fn other(self) -> Self {
        if self == Self::Exact { Self::Sampled } else { Self::Exact }
    }
}

/// Drawing a point and estimating its weight, for each leg.
pub(super) const DRAWING: f64 = 0.7;

/// Finding the history of a point, over the fourth power of its legs.
pub(super) const CLUSTERING: f64 = 0.005;

/// From so many partons on, a handful of helicities takes this part of the exact sum, or less.
pub(super) const HANDFUL: (usize, f64) = (7, 0.25);

/// The exact sum of 4 to 10 gluons.
const GLUON_SUM: [f64; 7] = [0.2, 0.7, 7.0, 100.0, 2e3, 5e4, 2e6];

/// The time of one point inside the cuts, in about microseconds of a Zen 4 core.
pub(crate) fn cost(process: &Reaction, method: Method) -> f64 {
    if let [_, decays @ ..] = process.parts() {
        // The helicities of a chain are never sampled.
        let own = cost(&process.production(), Method::Exact) + 0.8 * decays.len() as f64;
        return if method == Method::Exact { own } else { f64::INFINITY };
    }
    let legs = process.legs().len();
    let colors = process.legs().iter().map(|&leg| process.model()[leg].color);
    let (n, colored) = (legs as f64, colors.filter(|&color| color != Color::Singlet).count());
    let massive = process.masses().iter().any(|&mass| mass > 0.0);
    let phase_space = 0.2 * n;
    match method {
        Method::Exact => {
            let relative = match (has_only_gluons(process), massive) {
                _ if !process.is_qcd() => {
                    1.5 * 2f64.powi((legs - colored).saturating_sub(2) as i32)
                }
                (true, _) => 1.0,
                (false, true) => 0.8,
                (false, false) => 0.35,
            };
            phase_space + relative * GLUON_SUM[colored.saturating_sub(4)]
        }
        Method::Sampled => {
            // A configuration drawn through one of its flows has about (n+2)! / (2n 3ⁿ) flows.
            let factorial = (1..=colored + 2).product::<usize>() as f64;
            let flows = 1.0 + factorial / (2.0 * n * 3f64.powi(colored as i32));
            let choice = 1.0 + 0.003 * n * 2f64.powi(legs as i32);
            phase_space + 1.4 * (choice + flows * 1e-3 * n.powi(3))
        }
    }
}
