//! Splits a coupling by its powers of g_s, so that each point can have its own α_s.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use itertools::iproduct;
use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::formulas::MAX_OPERATIONS;
use crate::expression::{Coupling, Expression, Function};
use crate::parameters::Parameters;

/// The name of α_s, and that of g_s.
pub(crate) const STRONG: &str = "aS";
const ROOT: &str = "G";

/// The highest power of g_s, and the deepest formula.
const MAX_POWER: i32 = 24;
const MAX_DEPTH: usize = 500;

pub(super) fn is_given_by_run(name: &str) -> bool {
    [STRONG, ROOT].contains(&name)
}

/// The formula that multiplies each power.
type Series = BTreeMap<i32, Expression>;

/// The parameters that depend on α_s, each as a series if it is one.
pub(super) struct Strong<'a>(FxHashMap<&'a str, Option<Series>>);

impl<'a> Strong<'a> {
    pub fn new(parameters: &'a Parameters) -> Self {
        let mut this = Self(FxHashMap::default());
        for (name, formula) in parameters.definitions() {
            let series = match name {
                STRONG => Some([(2, (0.25 / PI).into())].into()),
                _ if this.depends(formula) => this.series(formula),
                ROOT => Some([(1, 1.0.into())].into()),
                _ => continue,
            };
            this.0.insert(name, series);
        }
        this
    }

    /// The parts of a coupling, unless it depends on α_s in another way.
    pub fn split(&self, formula: &Expression) -> Option<Vec<Coupling>> {
        Some(
            self.series(formula)?
                .into_iter()
                .map(|(power, formula)| Coupling { formula, power })
                .collect(),
        )
    }

    fn depends(&self, formula: &Expression) -> bool {
        formula.names().iter().any(|name| self.0.contains_key(name))
    }

    fn series(&self, formula: &Expression) -> Option<Series> {
        let single = |formula| self.series(formula).filter(|it| it.len() == 1)?.pop_first();
        let raised = |(power, base): (i32, Expression), exponent: f64| {
            let power = f64::from(power) * exponent;
            (power.fract() == 0.0).then(|| [(power as i32, base.join('^', exponent.into()))].into())
        };
        let series = match formula {
            _ if !self.depends(formula) => return Some([(0, formula.clone())].into()),
            Expression::Name(name) => self.0[&**name].clone()?,
            Expression::Unary(Function::Sqrt, inner) => raised(single(inner)?, 0.5)?,
            Expression::Unary(
                linear @ (Function::Negate | Function::Conjugate | Function::Re | Function::Im),
                inner,
            ) => self
                .series(inner)?
                .into_iter()
                .map(|(power, term)| (power, term.apply(*linear)))
                .collect(),
            Expression::Binary('+', sides) => {
                sum(self.series(&sides[0])?.into_iter().chain(self.series(&sides[1])?))
            }
            Expression::Binary('-', sides) => {
                let right = self
                    .series(&sides[1])?
                    .into_iter()
                    .map(|(power, term)| (power, term.apply(Function::Negate)));
                sum(self.series(&sides[0])?.into_iter().chain(right))
            }
            Expression::Binary('*', sides) => {
                product('*', &self.series(&sides[0])?, &self.series(&sides[1])?)?
            }
            Expression::Binary('?', sides) if !self.depends(&sides[0]) => {
                product('?', &self.series(&sides[0])?, &self.series(&sides[1])?)?
            }
            Expression::Binary('/', sides) => {
                let (power, divisor) = single(&sides[1])?;
                product('/', &self.series(&sides[0])?, &[(-power, divisor)].into())?
            }
            Expression::Binary('^', sides) => {
                let (mut base, exponent) =
                    (self.series(&sides[0])?, constant(&sides[1]).filter(|it| it.im == 0.0)?.re);
                match base.len() {
                    1 => raised(base.pop_first()?, exponent)?,
                    _ if [1.0, 2.0, 3.0, 4.0].contains(&exponent) => (1..exponent as u8)
                        .try_fold(base.clone(), |left, _| product('*', &left, &base))?,
                    _ => return None,
                }
            }
            _ => return None,
        };
        let fits = series.iter().all(|(power, term)| {
            (-MAX_POWER..=MAX_POWER).contains(power) && term.depth() <= MAX_DEPTH
        });
        let folded = |(power, term)| (power, constant(&term).map_or(term, Expression::Number));
        (fits && size(&series) <= MAX_OPERATIONS / 10)
            .then(|| series.into_iter().map(folded).collect())
    }
}

/// The value of a formula without names.
pub(super) fn constant(formula: &Expression) -> Option<Complex64> {
    formula.names().is_empty().then(|| formula.evaluate(&|_| Complex64::ZERO))
}

fn size(series: &Series) -> usize {
    series.values().map(Expression::size).sum()
}

fn sum(terms: impl Iterator<Item = (i32, Expression)>) -> Series {
    let mut sum = Series::new();
    for (power, term) in terms {
        let earlier = sum.remove(&power);
        sum.insert(power, earlier.map_or(term.clone(), |earlier| earlier.join('+', term)));
    }
    sum
}

fn product(operator: char, left: &Series, right: &Series) -> Option<Series> {
    let terms =
        iproduct!(left, right).map(|((a, x), (b, y))| (a + b, x.clone().join(operator, y.clone())));
    (size(left) * right.len() + size(right) * left.len() <= MAX_OPERATIONS).then(|| sum(terms))
}
