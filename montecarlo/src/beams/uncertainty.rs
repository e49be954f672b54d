//! The uncertainty that some of the variations of a run span.

use std::ops::Range;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

/// The name of the variations of the scales.
pub(crate) const SCALE: &str = "scale";

/// The method for anything but a whole set with a known `ErrorType`.
pub(crate) const ENVELOPE: &str = "envelope";

/// Variations that belong together.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Group {
    /// [`SCALE`], or the name of a PDF set.
    pub source: String,
    /// [`ENVELOPE`], or the `ErrorType` of the set.
    pub method: String,
    /// What turns its errors into one standard deviation.
    to_sigma: f64,
    /// Its places among all variations.
    pub places: Range<usize>,
}

impl Group {
    pub(super) fn envelope(source: String, places: Range<usize>) -> Self {
        Self { source, method: ENVELOPE.into(), to_sigma: 1.0, places }
    }

    /// That of all members of a set, with its `ErrorType` and its confidence level in percent.
    pub(super) fn of_set(
        source: String,
        places: Range<usize>,
        (kind, level): (String, Option<f64>),
    ) -> Self {
        let (core, parameters) = split(&kind);
        let members = places.len().saturating_sub(1 + parameters.iter().sum::<usize>());
        let to_sigma = match core {
            "replicas" if members > 1 => 1.0,
            "symmhessian" | "hessian" if members > 0 => {
                level.map_or(1.0, |l| deviations(l).recip())
            }
            _ => return Self::envelope(source, places),
        };
        Self { source, method: kind, to_sigma, places }
    }

    /// The low end, the center and the high end, given a value for each of all variations.
    pub fn band(&self, all: &[f64]) -> [f64; 3] {
        let Some(values @ [first, rest @ ..]) = all.get(self.places.clone()) else {
            return [0.0; 3];
        };
        let (core, parameters) = split(&self.method);
        let (members, mut rest) = rest.split_at(rest.len().saturating_sub(parameters.iter().sum()));
        // How far some members reach below the first and above it, squared.
        let reach = |members: &[f64]| {
            [-1.0, 1.0].map(|sign| {
                members.iter().map(|value| sign * (value - first)).fold(0.0, f64::max).powi(2)
            })
        };
        let add = |[a, b]: [f64; 2], [c, d]: [f64; 2]| [a + c, b + d];
        let spread =
            |center: f64| members.iter().map(|value| (value - center).powi(2)).sum::<f64>();
        let (center, mut squares) = match core {
            "replicas" => {
                let mean = members.iter().sum::<f64>() / members.len() as f64;
                (mean, [spread(mean) / (members.len() as f64 - 1.0); 2])
            }
            "symmhessian" => (*first, [spread(*first); 2]),
            "hessian" => (*first, members.chunks(2).map(reach).fold([0.0; 2], add)),
            _ => {
                let (low, high) = values.iter().minmax().into_option().unwrap_or((first, first));
                // The card's own scales stand in the middle of theirs.
                let center = if self.source == SCALE { values[values.len() / 2] } else { *first };
                return [*low, center, *high];
            }
        };
        for count in parameters {
            let own;
            (own, rest) = rest.split_at(count.min(rest.len()));
            let [down, up] = reach(own);
            squares = add(squares, if count == 1 { [down + up; 2] } else { [down, up] });
        }
        let [down, up] = squares.map(|square| self.to_sigma * square.sqrt());
        [center - down, center, center + up]
    }
}

/// The core of an `ErrorType` such as `hessian+as`, and the last members that vary each parameter.
fn split(kind: &str) -> (&str, Vec<usize>) {
    let mut parts = kind.split('+');
    let core = parts.next().unwrap_or_default();
    (core, parts.map(|parameter| if parameter.starts_with('$') { 1 } else { 2 }).collect())
}

/// The standard deviations of a normal distribution that hold this percentage of it.
fn deviations(level: f64) -> f64 {
    let density = |x: f64| (-0.5 * x * x).exp() / std::f64::consts::FRAC_PI_2.sqrt();
    let held = |x: f64| {
        let terms = (1..100)
            .scan(x, |term, n| Some(std::mem::replace(term, *term * x * x / f64::from(2 * n + 1))));
        density(x) * terms.sum::<f64>()
    };
    (0..30).fold(0.0, |x, _| x + (0.01 * level - held(x)) / density(x))
}
