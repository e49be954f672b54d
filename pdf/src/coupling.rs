//! The strong coupling that an LHAPDF set states: as a table, by an equation, or by Λ.

use std::f64::consts::PI;

use cfqcd_formats::text::excerpt;
use itertools::Itertools;

use crate::axis::{Axis, Rule, Variable};
use crate::info::Info;
use crate::running::{self, MZ};

/// The quarks as the keys name them, with the masses of a set that gives none.
const QUARKS: [(&str, f64); 6] = [
    ("Down", 0.005),
    ("Up", 0.002),
    ("Strange", 0.1),
    ("Charm", 1.29),
    ("Bottom", 4.19),
    ("Top", 172.9),
];

/// The scales in GeV between which LHAPDF solves the equation, unless a set names its own.
const SOLVED: [f64; 2] = [0.1, 1950.0];

/// α_s of one member.
#[derive(Clone, Debug, PartialEq)]
enum Law {
    /// Between two flavor thresholds, the knots in Q and the values there.
    Table(Vec<(Axis, Vec<f64>)>),
    /// The series in 1/ln(Q²/Λ²), with Λ for each number of flavors that has one.
    Series { scheme: Scheme, lambdas: Vec<(usize, f64)> },
}

/// The order of the running, and its quarks.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scheme {
    loops: usize,
    masses: [f64; 6],
    thresholds: [f64; 6],
    /// The least and the most active flavors.
    flavors: [usize; 2],
    /// The value without any loop.
    constant: f64,
}

impl Scheme {
    fn read(info: &Info) -> Result<Self, String> {
        let either = |key: &str| -> Result<_, String> {
            Ok(info.number(&format!("AlphaS_{key}"))?.or(info.number(key)?))
        };
        let quarks = |prefix: &str| -> Result<Vec<_>, String> {
            QUARKS.iter().map(|(quark, _)| info.number(&format!("{prefix}{quark}"))).collect()
        };
        // These count only if all six are there.
        let all = |prefix: &str| -> Result<Option<[f64; 6]>, String> {
            Ok(quarks(prefix)?.into_iter().flatten().collect_array())
        };
        let stated = quarks("M")?;
        let masses = std::array::from_fn(|quark| stated[quark].unwrap_or(QUARKS[quark].1));
        let masses = all("AlphaS_M")?.unwrap_or(masses);
        let most = (either("NumFlavors")?.unwrap_or(5.0) as usize).min(6);
        let scheme = info.text("AlphaS_FlavorScheme").or(info.text("FlavorScheme"));
        let is_fixed = scheme.is_some_and(|scheme| scheme.eq_ignore_ascii_case("fixed"));
        Ok(Self {
            loops: info.number("AlphaS_OrderQCD")?.map_or(5, |order| (order as usize).min(5)),
            masses,
            thresholds: all("AlphaS_Threshold")?.or(all("Threshold")?).unwrap_or(masses),
            flavors: [if is_fixed { most } else { 0 }, most],
            constant: info.number("AlphaS_MZ")?.unwrap_or(0.118),
        })
    }

    fn flavors_at(&self, q: f64) -> usize {
        let active = self.thresholds.iter().rposition(|&threshold| threshold < q);
        active.map_or(0, |quark| quark + 1).clamp(self.flavors[0], self.flavors[1])
    }

    /// Runs the coupling from one scale to another, without a step at the thresholds.
    fn run(&self, mut alpha_s: f64, from: f64, to: f64) -> f64 {
        let between = self.thresholds.into_iter().filter(|&q| (q - from) * (q - to) < 0.0);
        let stops = between.sorted_by(|a, b| (a - from).abs().total_cmp(&(b - from).abs()));
        for (from, to) in [from].into_iter().chain(stops).chain([to]).tuple_windows() {
            let betas = running::betas(self.flavors_at((from * to).sqrt()));
            alpha_s = running::run(alpha_s, 2.0 * (to / from).ln(), &betas[..self.loops], 16);
        }
        alpha_s
    }

    /// α_s below the threshold at `q` over α_s above it (Chetyrkin, Kniehl and Steinhauser,
    /// hep-ph/9706430; the last term from Schröder and Steinhauser, hep-ph/0512058).
    fn decoupling(&self, above: f64, q: f64) -> f64 {
        let [light, all] = [1.0 - 1e-9, 1.0 + 1e-9].map(|side| self.flavors_at(side * q));
        if light == all {
            return 1.0;
        }
        let (n, log) = (light as f64, 2.0 * (q / self.masses[all - 1]).ln());
        let terms = [
            -log / 6.0,
            11.0 / 72.0 + log * (-11.0 / 24.0 + log / 36.0),
            0.972057 - 0.0846515 * n
                + log * ((67.0 * n - 955.0 + log * (53.0 - 16.0 * n)) / 576.0 - log * log / 216.0),
            5.17035 - 1.00993 * n - 0.0219784 * n * n,
        ];
        1.0 + terms.iter().take(self.loops).rfold(0.0, |sum, term| (sum + term) * above / PI)
    }

    /// Knots that are close enough for any threshold, each of which comes twice.
    fn knots(&self) -> Vec<f64> {
        let inner = self.thresholds[3..].iter().filter(|q| (SOLVED[0]..SOLVED[1]).contains(q));
        let ends = SOLVED.iter().chain(inner).sorted_by(|a, b| a.total_cmp(b)).dedup();
        let spread = |(&low, &high): (&f64, &f64)| {
            (0..64).map(move |step| low * (high / low).powf(f64::from(step) / 64.0)).chain([high])
        };
        ends.tuple_windows().flat_map(spread).collect()
    }

    /// The coupling at each knot, from its value at one scale. It steps where a knot comes twice.
    fn solve(&self, knots: &[f64], (start, value): (f64, f64)) -> Vec<f64> {
        let (below, above) = knots.split_at(knots.partition_point(|&knot| knot < start));
        let walk = |knots: &mut dyn Iterator<Item = &f64>, is_up: bool| {
            let (mut last, mut alpha_s) = (None, value);
            let step = |&knot: &f64| {
                alpha_s = match last.replace(knot) {
                    Some(last) if last == knot && is_up => {
                        (0..4).fold(alpha_s, |above, _| alpha_s / self.decoupling(above, knot))
                    }
                    Some(last) if last == knot => alpha_s * self.decoupling(alpha_s, knot),
                    last => self.run(alpha_s, last.unwrap_or(start), knot),
                };
                alpha_s
            };
            knots.map(step).collect_vec()
        };
        let below = walk(&mut below.iter().rev(), false);
        below.into_iter().rev().chain(walk(&mut above.iter(), true)).collect()
    }
}

/// The strong coupling that a set states.
#[derive(Clone, Debug, PartialEq)]
pub struct SetCoupling(Law);

impl SetCoupling {
    pub(crate) fn read(info: &Info) -> Result<Self, String> {
        Law::read(info).map(Self)
    }

    /// α_s at `q` GeV.
    pub fn at(&self, q: f64) -> f64 {
        self.0.at(q)
    }
}

impl Law {
    /// An error says what the set lacks.
    pub(crate) fn read(info: &Info) -> Result<Self, String> {
        let lacks = |key: &str| format!("it lacks {key}");
        let lambda = |flavors: usize| {
            let lambda = info.number(&format!("AlphaS_Lambda{flavors}")).transpose()?;
            Some(lambda.map(|lambda| (flavors, lambda)))
        };
        let lambdas: Vec<_> = (3..=5).filter_map(lambda).try_collect()?;
        let kind = info.text("AlphaS_Type").or(lambdas.first().map(|_| "analytic"));
        match &*kind.ok_or("it has no record of α_s, such as an .info file gives")?.to_lowercase()
        {
            "ipol" => {
                let list = |key| info.list(key)?.ok_or_else(|| lacks(key));
                Self::table(&list("AlphaS_Qs")?, &list("AlphaS_Vals")?)
            }
            "ode" => {
                let scheme = Scheme::read(info)?;
                let own =
                    info.number("AlphaS_MassReference")?.zip(info.number("AlphaS_Reference")?);
                let at_z = Some(info.number("MZ")?.unwrap_or(MZ)).zip(info.number("AlphaS_MZ")?);
                let start = own.or(at_z).filter(|&(q, value)| q > 0.0 && value > 0.0);
                let knots = info.list("AlphaS_Qs")?.unwrap_or_else(|| scheme.knots());
                Self::table(&knots, &scheme.solve(&knots, start.ok_or(lacks("AlphaS_MZ"))?))
            }
            "analytic" => {
                let mut scheme = Scheme::read(info)?;
                let [least, most] = scheme.flavors;
                let (first, last) = match lambdas[..] {
                    [(first, _), .., (last, _)] => (first, last),
                    [(only, _)] => (only, only),
                    [] => return Err(lacks("AlphaS_Lambda5")),
                };
                if least == most && !lambdas.iter().any(|&(flavors, _)| flavors == most) {
                    return Err(lacks(&format!("AlphaS_Lambda{most}")));
                }
                scheme.flavors = [least.max(first).min(most), most.min(last)];
                Ok(Self::Series { scheme, lambdas })
            }
            other => {
                Err(format!("its AlphaS_Type {} is not ipol, ode or analytic", excerpt(other)))
            }
        }
    }

    fn table(knots: &[f64], values: &[f64]) -> Result<Self, String> {
        let points = knots.iter().copied().zip(values.iter().copied()).collect_vec();
        // A threshold at either end leaves a single knot there, which bounds nothing.
        let pieces = points.chunk_by(|a, b| a.0 != b.0).filter(|piece| piece.len() > 1);
        let piece = |piece: &[(f64, f64)]| {
            let (knots, values) = piece.iter().copied().unzip();
            Some((Axis::new(knots, Variable::Log, Rule::Hermite)?, values))
        };
        let is_whole = knots.len() == values.len() && !values.iter().any(|&value| value <= 0.0);
        let pieces = pieces.map(piece).collect::<Option<Vec<_>>>();
        let pieces = pieces.filter(|pieces| is_whole && knots.is_sorted() && !pieces.is_empty());
        let cause = "its AlphaS_Qs do not rise, or lack a positive value for each";
        pieces.map(Self::Table).ok_or(cause.into())
    }

    /// The coupling at `q` GeV. A table goes on as a power below its knots, and stays constant above.
    pub fn at(&self, q: f64) -> f64 {
        match self {
            Self::Table(pieces) => match pieces.iter().rfind(|(axis, _)| axis.ends().0 <= q) {
                Some((axis, values)) => {
                    let (first, weights) = axis.weights(q);
                    values[first..].iter().zip(weights).map(|(value, weight)| value * weight).sum()
                }
                None => {
                    let (knots, values) = (pieces[0].0.knots(), &pieces[0].1);
                    let power = (values[1] / values[0]).ln() / (knots[1] / knots[0]).ln();
                    values[0] * (q / knots[0]).powf(power)
                }
            },
            Self::Series { scheme, .. } if scheme.loops == 0 => scheme.constant,
            Self::Series { scheme, lambdas } => {
                let flavors = scheme.flavors_at(q);
                let lambda = lambdas.iter().rfind(|lambda| lambda.0 <= flavors);
                let log = 2.0 * (q / lambda.unwrap_or(&lambdas[0]).1).ln();
                running::series(log, &running::betas(flavors), scheme.loops)
            }
        }
    }
}
