//! The fermion routines, with Dirac matrices in the chiral basis, the left half first.

use std::array::from_fn;

use cfqcd_runtime::Complex64;

use super::wave::{I, Leg, Wave};

type Spinor = [Complex64; 4];
type Matrix = [Spinor; 4];

/// `iovxxx`: a column spinor, a row spinor and a vector at the vertex γ^μ (C_L P_L + C_R P_R).
pub(super) fn iovxxx(column: &Wave, row: &Wave, vector: &Wave, c: [Complex64; 2]) -> Complex64 {
    sandwich(row_times(row.components, slash(vector.components, 0.0)), c, column)
}

/// `iosxxx`: the same with a scalar, at the vertex C_L P_L + C_R P_R.
pub(super) fn iosxxx(column: &Wave, row: &Wave, scalar: &Wave, c: [Complex64; 2]) -> Complex64 {
    scalar.components[0] * sandwich(row.components, c, column)
}

fn sandwich(row: Spinor, couplings: [Complex64; 2], column: &Wave) -> Complex64 {
    (0..4).map(|i| row[i] * couplings[i / 2] * column.components[i]).sum()
}

pub(super) fn row_times(row: Spinor, matrix: Matrix) -> Spinor {
    from_fn(|j| (0..4).map(|i| row[i] * matrix[i][j]).sum())
}

pub(super) fn times_column(matrix: Matrix, column: Spinor) -> Spinor {
    from_fn(|i| (0..4).map(|j| matrix[i][j] * column[j]).sum())
}

/// v̸ + m.
pub(super) fn slash(v: [impl Into<Complex64>; 4], mass: f64) -> Matrix {
    let ([t, x, y, z], m, o) = (v.map(Into::into), Complex64::from(mass), Complex64::ZERO);
    [
        [m, o, t - z, -x + I * y],
        [o, m, -x - I * y, t + z],
        [t + z, x - I * y, m, o],
        [x + I * y, t - z, o, m],
    ]
}

/// u for an incoming fermion, and v for an outgoing antifermion.
pub(super) fn column_spinor(leg: &Leg, mass: f64, incoming: bool) -> Spinor {
    let (size, theta, phi) = leg.spherical();
    let (sign, spin) = if incoming { (1.0, leg.helicity) } else { (-1.0, -leg.helicity) };
    let turn = if leg.momentum[3] >= 0.0 { 1.0.into() } else { (-I * phi).exp() };
    let up = [turn * (theta / 2.0).cos(), turn * (I * phi).exp() * (theta / 2.0).sin()];
    let xi = if spin > 0 { up } else { [-up[1].conj(), up[0].conj()] };
    let large = (leg.momentum[0] + size).sqrt();
    let (left, right) = if spin > 0 { (mass / large, large) } else { (large, mass / large) };
    [left * xi[0], left * xi[1], sign * right * xi[0], sign * right * xi[1]]
}

/// −h ū for an outgoing fermion, and −h v̄ for an incoming antifermion.
pub(super) fn row_spinor(leg: &Leg, mass: f64, incoming: bool) -> Spinor {
    let [a, b, c, d] = column_spinor(leg, mass, !incoming);
    [c, d, a, b].map(|component| -f64::from(leg.helicity) * component.conj())
}
