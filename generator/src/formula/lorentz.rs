//! Products of vectors, tensors and spinors, in the metric (+, −, −, −) and the chiral basis.
//!
//! The row spinor of a fermion is stored as its charge conjugate, so that fermions and
//! antifermions share their routines.

use std::array::from_fn;

use itertools::Itertools;

use super::Chirality;
use super::algebra::{Complex, Real};

/// The indices μ < ν of each component of an antisymmetric tensor.
const PAIRS: [(usize, usize); 6] = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];

pub(super) fn dot(a: &[Complex], b: &[Complex]) -> Complex {
    (0..4).map(|mu| lower(mu, &a[mu] * &b[mu])).sum()
}

/// A^μ B^ν − A^ν B^μ.
pub(super) fn wedge(a: &[Complex], b: &[Complex]) -> [Complex; 6] {
    PAIRS.map(|(mu, nu)| &a[mu] * &b[nu] - &a[nu] * &b[mu])
}

/// V_μ T^μν.
pub(super) fn contract(vector: &[Complex], tensor: &[Complex], nu: usize) -> Complex {
    let term = |(&(first, second), t): (&(usize, usize), &Complex)| match nu {
        _ if nu == second => lower(first, &vector[first] * t),
        _ if nu == first => -lower(second, &vector[second] * t),
        _ => Complex::default(),
    };
    PAIRS.iter().zip(tensor).map(term).sum()
}

/// Σ_{μ<ν} S^μν T_μν.
pub(super) fn tensor_dot(s: &[Complex], t: &[Complex]) -> Complex {
    PAIRS.iter().zip(s.iter().zip(t)).map(|(&(mu, nu), (s, t))| lower(mu, lower(nu, s * t))).sum()
}

/// The vector ε^μνρσ A_μ B_ν V_ρ of the tensor A ∧ B, with ε^0123 = −1.
pub(super) fn dual(tensor: &[Complex], vector: &[Complex]) -> [Complex; 4] {
    let term = |sigma: usize, (&(mu, nu), t): (&(usize, usize), &Complex)| {
        let Some(rho) = (0..4)
            .find(|rho| ![mu, nu, sigma].contains(rho))
            .filter(|_| ![mu, nu].contains(&sigma))
        else {
            return Complex::default();
        };
        let is_odd =
            [mu, nu, rho, sigma].iter().tuple_combinations().filter(|(a, b)| a > b).count() % 2
                == 1;
        let term = lower(mu, lower(nu, lower(rho, t * &vector[rho])));
        if is_odd { term } else { -term }
    };
    from_fn(|sigma| PAIRS.iter().zip(tensor).map(|pair| term(sigma, pair)).sum())
}

/// The indices of each component of a symmetric tensor.
fn symmetric() -> impl Iterator<Item = (usize, usize)> {
    (0..4).map(|mu| (mu, mu)).chain(PAIRS)
}

/// (A^μ B^ν + A^ν B^μ)/2.
pub(super) fn outer(a: &[Complex], b: &[Complex]) -> Vec<Complex> {
    let half = a.iter().map(|it| it.scale(&Real::constant(0.5))).collect_vec();
    symmetric()
        .map(
            |(mu, nu)| {
                if mu == nu { &a[mu] * &b[mu] } else { &half[mu] * &b[nu] + &half[nu] * &b[mu] }
            },
        )
        .collect()
}

/// g^μν times a number.
pub(super) fn metric(number: &Complex) -> Vec<Complex> {
    symmetric()
        .map(|(mu, nu)| if mu == nu { lower(mu, number.clone()) } else { Complex::default() })
        .collect()
}

/// H^μ_μ of a symmetric tensor.
pub(super) fn trace(tensor: &[Complex]) -> Complex {
    (0..4).map(|mu| lower(mu, tensor[mu].clone())).sum()
}

/// H^μν V_ν of one.
pub(super) fn apply(tensor: &[Complex], vector: &[Complex]) -> [Complex; 4] {
    let entry = |mu: usize, nu: usize| {
        symmetric().position(|pair| pair == (mu.min(nu), mu.max(nu))).unwrap_or_default()
    };
    from_fn(|mu| (0..4).map(|nu| lower(nu, &tensor[entry(mu, nu)] * &vector[nu])).sum())
}

/// H^μν K_μν of two.
pub(super) fn symmetric_dot(h: &[Complex], k: &[Complex]) -> Complex {
    (0..4).map(|mu| &h[mu] * &k[mu]).sum::<Complex>()
        + tensor_dot(&h[4..], &k[4..]).scale(&Real::constant(2.0))
}

/// Drops the other half of a spinor.
pub(super) fn project(psi: &mut [Complex], halves: Chirality) {
    match halves {
        Chirality::Left => psi[2..4].fill_with(Complex::default),
        Chirality::Right => psi[..2].fill_with(Complex::default),
        Chirality::Both => {}
    }
}

/// v̸ ψ = (v·σ ψ_R, v·σ̄ ψ_L).
pub(super) fn slash(v: &[Complex], psi: &[Complex]) -> [Complex; 4] {
    let (plus, minus) = (&v[0] + &v[3], &v[0] - &v[3]);
    let (up, down) = (&v[1] + &v[2].times_i(), &v[1] - &v[2].times_i());
    [
        &minus * &psi[2] - &down * &psi[3],
        &plus * &psi[3] - &up * &psi[2],
        &plus * &psi[0] + &down * &psi[1],
        &minus * &psi[1] + &up * &psi[0],
    ]
}

/// ψ̄ γ^μ ψ, which is the same whichever spinor is the fermion's. The paper's `jioaxx` is this
/// current too: its factor −1/N is in the color factors.
pub(super) fn vector_current(a: &[Complex], b: &[Complex]) -> [Complex; 4] {
    // The matrix of left halves times right halves, whose entries are light-cone components.
    let [[s, t], [u, v]]: [[Complex; 2]; 2] = from_fn(|left| {
        from_fn(|right| (&a[left] * &b[2 + right] + &b[left] * &a[2 + right]).once())
    });
    [&t - &u, &s - &v, (&s + &v).times_i(), -(t + u)]
}

/// ψ̄ ψ, with the fermion's spinor first.
pub(super) fn scalar_current(a: &[Complex], b: &[Complex]) -> Complex {
    let epsilon = |half: usize| &a[half] * &b[half + 1] - &a[half + 1] * &b[half];
    epsilon(0) - epsilon(2)
}

/// The sign of the metric.
fn lower(mu: usize, term: Complex) -> Complex {
    if mu == 0 { term } else { -term }
}
