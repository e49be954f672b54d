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
        let members = places.len().saturating_sub(1 + count(&parameters));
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
        let (members, mut rest) = rest.split_at(rest.len().saturating_sub(count(&parameters)));
        // How far some members reach below a center and above it, squared.
        let reach = |members: &[f64], center: f64| {
            [-1.0, 1.0].map(|sign| {
                members.iter().map(|value| sign * (value - center)).fold(0.0, f64::max).powi(2)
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
            "hessian" => {
                (*first, members.chunks(2).map(|pair| reach(pair, *first)).fold([0.0; 2], add))
            }
            _ => {
                let (low, high) = values.iter().minmax().into_option().unwrap_or((first, first));
                // The card's own scales stand in the middle of theirs.
                let center = if self.source == SCALE { values[values.len() / 2] } else { *first };
                return [*low, center, *high];
            }
        };
        for envelope in parameters {
            let mut ends = Vec::new();
            for varied in envelope {
                let own;
                (own, rest) = rest.split_at(varied.members().min(rest.len()));
                ends.extend(own);
                ends.extend(
                    own.iter()
                        .filter(|_| varied == Varied::Mirrored)
                        .map(|value| 2.0 * center - value),
                );
            }
            squares = add(squares, reach(&ends, center));
        }
        let [down, up] = squares.map(|square| self.to_sigma * square.sqrt());
        [center - down, center, center + up]
    }
}

/// How the last members of a set vary one parameter, by LHAPDF's signs.
#[derive(Clone, Copy, PartialEq)]
enum Varied {
    /// `name`: one down and one up.
    Pair,
    /// `#name`: one, to its own side.
    Single,
    /// `$name`: one, which counts to both sides.
    Mirrored,
}

impl Varied {
    fn members(self) -> usize {
        if self == Self::Pair { 2 } else { 1 }
    }
}

/// The core of an `ErrorType` such as `hessian+as+mb*mc`, and the parts that add to it in
/// quadrature. Each is the envelope of the parameters that `*` joins.
fn split(kind: &str) -> (&str, Vec<Vec<Varied>>) {
    let mut parts = kind.split('+');
    let varied = |name: &str| match name.chars().next() {
        Some('#') => Varied::Single,
        Some('$') => Varied::Mirrored,
        _ => Varied::Pair,
    };
    (
        parts.next().unwrap_or_default(),
        parts.map(|part| part.split('*').map(varied).collect()).collect(),
    )
}

fn count(parts: &[Vec<Varied>]) -> usize {
    parts.iter().flatten().map(|varied| varied.members()).sum()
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The bands are those of LHAPDF 6.5.5 for these values, at one standard deviation.
    #[test]
    fn parameter_variations_are_lhapdfs() {
        let values = [10.0, 10.5, 9.8, 10.9, 9.1, 10.3, 11.5, 9.6, 8.7];
        for (kind, expected) in [
            ("replicas+as", [8.499189, 10.35, 11.188451]),
            ("hessian+as", [9.031076, 10.0, 11.106081]),
            ("symmhessian+#mb", [8.498457, 10.0, 11.276709]),
            ("hessian+$a+#b", [9.001025, 10.0, 11.132498]),
            ("replicas+a*b", [8.487615, 10.075, 11.705887]),
            ("symmhessian+a*$b+#c", [8.821128, 10.0, 11.239993]),
            ("replicas+$as", [8.497406, 10.242857, 11.988308]),
        ] {
            let found = Group::of_set("set".into(), 0..9, (kind.into(), Some(90.0))).band(&values);
            assert!(
                found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 2e-6),
                "{kind}: {found:?}"
            );
        }
    }
}
