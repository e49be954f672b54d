//! Spin density matrices of currents: J J†, summed over helicities and diagrams.
//!
//! They give the sum of the squares of single diagrams, without any interference. A vertex has the
//! usual form for its spins, no chirality, and a coupling of 1.

use std::array::from_fn;

use cfqcd_generator::Spin;
use cfqcd_runtime::{Momentum, dot};

/// The diagonal of the metric.
const METRIC: [f64; 4] = [1.0, -1.0, -1.0, -1.0];

/// The square of the coupling of three scalars, in GeV².
const TRILINEAR: f64 = 1e4;

/// A symmetric one, with upper indices.
type Tensor = [Momentum; 4];

#[derive(Clone, Copy)]
pub(super) enum Density {
    Scalar(f64),
    /// v̸ + s. That of an antifermion is conjugated, so that it follows the same rules.
    Spinor(Momentum, f64),
    Vector(Tensor),
}

/// A line at a point.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub spin: Spin,
    pub mass: f64,
    pub width: f64,
    /// Towards the legs of its current.
    pub momentum: Momentum,
}

impl Line {
    /// The same, seen from its other end.
    pub fn reversed(self) -> Self {
        Self { momentum: self.momentum.map(|p| -p), ..self }
    }

    /// The density of a leg. A vector that is massless or `is_transverse` is polarized across its
    /// momentum, in this frame.
    pub fn external(&self, is_transverse: bool) -> Density {
        // A decayed leg is off its mass.
        let (p, square) = (self.momentum, dot(&self.momentum, &self.momentum));
        let across = |i: usize, j: usize| {
            f64::from(i == j) - p[i] * p[j] / (p[1] * p[1] + p[2] * p[2] + p[3] * p[3])
        };
        match self.spin {
            Spin::Scalar => Density::Scalar(1.0),
            Spin::Vector if self.mass == 0.0 || is_transverse => {
                vector(|i, j| if i * j == 0 { 0.0 } else { across(i, j) })
            }
            Spin::Vector => vector(|i, j| p[i] * p[j] / square - metric(i, j)),
            _ => Density::Spinor(p, self.mass),
        }
    }

    /// A density with the propagator of this line on both sides.
    pub fn propagate(&self, density: &Density) -> Density {
        let (q, m) = (&self.momentum, self.mass);
        let off = dot(q, q) - m * m;
        let factor = (off * off + (m * self.width).powi(2)).recip();
        match *density {
            Density::Scalar(value) => Density::Scalar(factor * value),
            Density::Vector(ref own) => vector(|i, j| factor * own[i][j]),
            Density::Spinor(ref v, s) => {
                let along = dot(q, v) + m * s;
                Density::Spinor(
                    from_fn(|i| factor * (2.0 * along * q[i] - off * v[i])),
                    factor * (2.0 * m * along + off * s),
                )
            }
        }
    }

    /// What a vertex makes of two currents, for this line and without its propagator.
    pub fn join(&self, [(first, a), (second, b)]: [(&Line, &Density); 2]) -> Density {
        use Density::{Scalar, Spinor, Vector};
        let (p, k, is_vector) = (&first.momentum, &second.momentum, self.spin == Spin::Vector);
        match (a, b) {
            (Spinor(v, s), Spinor(w, t)) if is_vector => {
                let product = dot(v, w) + s * t;
                vector(|i, j| 4.0 * (v[i] * w[j] + w[i] * v[j] - metric(i, j) * product))
            }
            (Spinor(..), Spinor(..)) => Scalar(a.closed_by(b)),
            (Spinor(v, s), Vector(own)) => {
                let (turned, trace) =
                    (apply(own, v), (0..4).map(|i| METRIC[i] * own[i][i]).sum::<f64>());
                Spinor(from_fn(|i| 2.0 * turned[i] - trace * v[i]), s * trace)
            }
            (Spinor(v, s), Scalar(value)) => Spinor(v.map(|v| value * v), value * s),
            (Vector(a), Vector(b)) if is_vector => three_vectors(a, p, b, k),
            (Vector(own), Vector(_)) => {
                Scalar(beside_scalar(own, first, &second.momentum, 1.0).closed_by(b))
            }
            (Vector(own), Scalar(value)) if is_vector => {
                beside_scalar(own, first, &self.momentum, *value)
            }
            (Vector(own), Scalar(value)) => {
                let sum = from_fn(|i| p[i] + 2.0 * k[i]);
                Scalar(value * dot(&sum, &apply(own, &sum)))
            }
            (Scalar(a), Scalar(b)) if is_vector => {
                vector(|i, j| a * b * (p[i] - k[i]) * (p[j] - k[j]))
            }
            (Scalar(a), Scalar(b)) => Scalar(TRILINEAR * a * b),
            _ => self.join([(second, b), (first, a)]),
        }
    }
}

impl Density {
    /// The square that it gives with the density from the other end of its line.
    pub fn closed_by(&self, other: &Self) -> f64 {
        match (self, other) {
            (Self::Scalar(a), Self::Scalar(b)) => a * b,
            (Self::Spinor(v, s), Self::Spinor(w, t)) => 4.0 * (dot(v, w) - s * t),
            (Self::Vector(a), Self::Vector(b)) => trace_of_product(a, b),
            _ => unreachable!("the two ends of a line have one spin"),
        }
    }

    pub fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Scalar(a), Self::Scalar(b)) => Self::Scalar(a + b),
            (Self::Spinor(v, s), Self::Spinor(w, t)) => {
                Self::Spinor(from_fn(|i| v[i] + w[i]), s + t)
            }
            (Self::Vector(a), Self::Vector(b)) => vector(|i, j| a[i][j] + b[i][j]),
            _ => unreachable!("a line has one spin"),
        }
    }
}

#[inline(always)]
fn vector(entry: impl Fn(usize, usize) -> f64) -> Density {
    Density::Vector(from_fn(|i| from_fn(|j| entry(i, j))))
}

fn metric(i: usize, j: usize) -> f64 {
    if i == j { METRIC[i] } else { 0.0 }
}

#[inline(always)]
fn apply(a: &Tensor, v: &Momentum) -> Momentum {
    from_fn(|i| a[0][i] * v[0] - a[1][i] * v[1] - a[2][i] * v[2] - a[3][i] * v[3])
}

fn trace_of_product(a: &Tensor, b: &Tensor) -> f64 {
    (0..4).map(|i| METRIC[i] * dot(&a[i], &b[i])).sum()
}

/// That of (a·b)(p − k) + (a·u) b − (b·w) a, with u = p + 2k and w = 2p + k.
fn three_vectors(a: &Tensor, p: &Momentum, b: &Tensor, k: &Momentum) -> Density {
    let [d, u, w] =
        [(1.0, -1.0), (1.0, 2.0), (2.0, 1.0)].map(|(x, y)| from_fn(|i| x * p[i] + y * k[i]));
    let (au, bw) = (apply(a, &u), apply(b, &w));
    let (bau, abw, half) = (apply(b, &au), apply(a, &bw), 0.5 * trace_of_product(a, b));
    let (beside, uau, wbw): (Momentum, _, _) =
        (from_fn(|i| half * d[i] + bau[i] - abw[i]), dot(&u, &au), dot(&w, &bw));
    vector(|i, j| {
        uau * b[i][j] + wbw * a[i][j] + d[i] * beside[j] + beside[i] * d[j]
            - au[i] * bw[j]
            - bw[i] * au[j]
    })
}

/// A vector that meets a scalar, and goes on with the momentum ±k. A massive one couples by its
/// mass, and a massless one by its field strength.
fn beside_scalar(own: &Tensor, line: &Line, k: &Momentum, scalar: f64) -> Density {
    if line.mass > 0.0 {
        return vector(|i, j| scalar * line.mass * line.mass * own[i][j]);
    }
    let (p, ak) = (&line.momentum, apply(own, k));
    let (pk, kak) = (dot(p, k), dot(k, &ak));
    vector(|i, j| {
        scalar * (pk * pk * own[i][j] - pk * (p[i] * ak[j] + ak[i] * p[j]) + kak * p[i] * p[j])
    })
}
