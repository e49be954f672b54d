//! The quark routines, with Dirac matrices in the chiral basis and the vertex i `GG2` γ^μ.

use std::array::from_fn;

use num_complex::Complex64;

use super::{I, Leg, Wave, gluons, square, total_momentum};

type Spinor = [Complex64; 4];
type Matrix = [Spinor; 4];

/// `iovxxx`: the amplitude of a column spinor, a row spinor and a vector.
pub(super) fn iovxxx(column: &Wave, row: &Wave, vector: &Wave, g: f64) -> Complex64 {
    g * sandwich(row, &slash(vector.components, 0.0), column)
}

/// `jioxxx`: the U(3) gluon current of a quark line.
pub(super) fn jioxxx(column: &Wave, row: &Wave, g: f64) -> Wave {
    // γ^μ is the slash of the vector whose lower component μ is one.
    let metric = [1.0, -1.0, -1.0, -1.0];
    let gamma = |mu: usize| slash(from_fn(|nu| if mu == nu { metric[mu] } else { 0.0 }), 0.0);
    gluons::propagate(from_fn(|mu| I * g * sandwich(row, &gamma(mu), column)), [column, row])
}

/// `jioaxx`: the Abelian gluon current of a quark line, which is −N times `jioxxx`.
pub(super) fn jioaxx(column: &Wave, row: &Wave, g: f64) -> Wave {
    jioxxx(column, row, -3.0 * g)
}

/// `fvixxx`: a column spinor after a gluon and the propagator. Its fermion number flows in.
pub(super) fn fvixxx(column: &Wave, vector: &Wave, g: f64) -> Wave {
    let apply =
        |m: Matrix, v: Spinor| -> Spinor { from_fn(|i| (0..4).map(|j| m[i][j] * v[j]).sum()) };
    continued(column, vector, g, -1.0, apply)
}

/// `fvoxxx`: the same for a row spinor.
pub(super) fn fvoxxx(row: &Wave, vector: &Wave, g: f64) -> Wave {
    let apply =
        |m: Matrix, v: Spinor| -> Spinor { from_fn(|j| (0..4).map(|i| v[i] * m[i][j]).sum()) };
    continued(row, vector, g, 1.0, apply)
}

/// Applies the vertex, then i (p̸ + m)/(p² − m²) with p along the fermion number.
fn continued(
    spinor: &Wave,
    vector: &Wave,
    g: f64,
    flow: f64,
    apply: fn(Matrix, Spinor) -> Spinor,
) -> Wave {
    let (momentum, mass) = (total_momentum([spinor, vector]), spinor.mass);
    let vertex = apply(slash(vector.components, 0.0), spinor.components);
    let factor = I * g * I / (square(&momentum) - mass * mass);
    let components = apply(slash(momentum.map(|p| flow * p), mass), vertex).map(|c| factor * c);
    Wave { components, momentum, mass }
}

/// v̸ + m.
fn slash(v: [impl Into<Complex64>; 4], mass: f64) -> Matrix {
    let ([t, x, y, z], m, o) = (v.map(Into::into), Complex64::from(mass), Complex64::ZERO);
    [
        [m, o, t - z, -x + I * y],
        [o, m, -x - I * y, t + z],
        [t + z, x - I * y, m, o],
        [x + I * y, t - z, o, m],
    ]
}

fn sandwich(row: &Wave, matrix: &Matrix, column: &Wave) -> Complex64 {
    let term = |(i, j): (usize, usize)| row.components[i] * matrix[i][j] * column.components[j];
    itertools::iproduct!(0..4, 0..4).map(term).sum()
}

/// u for an incoming quark, and v for an outgoing antiquark.
pub(super) fn column_spinor(leg: &Leg, incoming: bool) -> Spinor {
    let (size, theta, phi) = leg.spherical();
    let (sign, spin) = if incoming { (1.0, leg.helicity) } else { (-1.0, -leg.helicity) };
    let turn = if leg.momentum[3] >= 0.0 { 1.0.into() } else { (-I * phi).exp() };
    let up = [turn * (theta / 2.0).cos(), turn * (I * phi).exp() * (theta / 2.0).sin()];
    let xi = if spin > 0 { up } else { [-up[1].conj(), up[0].conj()] };
    let large = (leg.momentum[0] + size).sqrt();
    let (left, right) =
        if spin > 0 { (leg.mass / large, large) } else { (large, leg.mass / large) };
    [left * xi[0], left * xi[1], sign * right * xi[0], sign * right * xi[1]]
}

/// −h ū for an outgoing quark, and −h v̄ for an incoming antiquark.
pub(super) fn row_spinor(leg: &Leg, incoming: bool) -> Spinor {
    let [a, b, c, d] = column_spinor(leg, !incoming);
    [c, d, a, b].map(|component| -f64::from(leg.helicity) * component.conj())
}
