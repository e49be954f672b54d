//! The color-ordered Feynman rules, in Feynman gauge with all momenta flowing out.
//!
//! Each vertex has one factor of the coupling G = −g/√2, which is left out, and the factors of i
//! of vertices and propagators cancel. A quark's row spinor is stored as its charge conjugate, so
//! that quarks and antiquarks share their routines.

use std::array::from_fn;

use super::Kind;
use super::algebra::{Complex, Real};
use super::kind::Components;

/// The indices μ < ν of each tensor component.
const PAIRS: [(usize, usize); 6] = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];

/// What follows the components of a momentum. The input of a leg has its mass in the same place.
const MASS: usize = 4;
const POLE: usize = 5;

/// The vertex of two currents with the momenta `p` and `q`, without a propagator. Of a gluon and
/// a spinor, the gluon counts as the first in color order.
pub(super) fn join(a: Kind, b: Kind, p: &[Complex], q: &[Complex]) -> Vec<Complex> {
    let (first, second) = (a.read('a'), b.read('b'));
    match (a.is_spinor(), b.is_spinor()) {
        (false, false) => gluons(&first, &second, p, q),
        (false, true) => slash(&first, &second).into(),
        (true, false) => slash(&second, &first).into(),
        (true, true) => quark_current(&first, &second).into(),
    }
}

/// The product of two currents that together hold all legs, one of them without its propagator.
pub(super) fn close(a: Kind, b: Kind) -> Complex {
    let (first, second) = (a.read('a'), b.read('b'));
    if a.is_spinor() {
        return epsilon(&first[..2], &second[..2]) - epsilon(&first[2..], &second[2..]);
    }
    // Σ_{μ<ν} T^μν T'_μν is the four-gluon vertex with two legs on either side.
    let tensors = PAIRS.iter().zip(first[4..].iter().zip(&second[4..]));
    let tensors = tensors.map(|(&(mu, nu), (s, t))| lower(mu, lower(nu, s * t)));
    dot(&first, &second) + tensors.sum::<Complex>()
}

/// The momentum, the mass and 1/(p² − m²) of the current that two others make. Its mass is the
/// difference of theirs: a quark's if there is one quark, and none if there are two or none.
pub(super) fn momentum(p: &[Complex], q: &[Complex]) -> Vec<Real> {
    let sum: [Complex; 4] = from_fn(|mu| (&p[mu] + &q[mu]).once());
    let difference = (Real::read('p', MASS) - Real::read('q', MASS)).once();
    let pole = (dot(&sum, &sum).re - &difference * &difference).call("recip");
    let mass = difference.call("sign") * difference;
    sum.into_iter().map(|component| component.re).chain([mass, pole]).collect()
}

/// J^μ/p² for a gluon, and (p̸ − m) ψ/(p² − m²) for a spinor.
pub(super) fn propagate(kind: Kind, p: &[Complex]) -> Vec<Complex> {
    let (current, pole) = (kind.read('b'), Real::read('p', POLE));
    if !kind.is_spinor() {
        return current[..4].iter().map(|j| j.scale(&pole)).collect();
    }
    let slashed = slash(&p.iter().map(|p| p.scale(&pole)).collect::<Vec<_>>(), &current);
    // A Weyl spinor stores only the half that the mass term does not reach.
    let mass = Real::read('p', MASS) * pole;
    slashed.iter().zip(&current).map(|(s, psi)| s - &psi.scale(&mass)).collect()
}

/// The paper's V₃ on two conserved currents, and its V₄ through their tensors:
///
/// J^ν = A·B (p − q)^ν + 2 A·q B^ν − 2 B·p A^ν − A_μ T_B^μν + B_μ T_A^μν, and T = A ∧ B.
fn gluons(a: &Components, b: &Components, p: &[Complex], q: &[Complex]) -> Vec<Complex> {
    let two = Real::constant("2.0");
    let (ab, aq, bp) = (dot(a, b), dot(a, q).scale(&two), dot(b, p).scale(&two));
    let vector = (0..4).map(|nu| {
        let quartic = contract(b, a, nu) - contract(a, b, nu);
        quartic + &aq * &b[nu] + &ab * &(&p[nu] - &q[nu]) - &bp * &a[nu]
    });
    let tensor = PAIRS.map(|(mu, nu)| &a[mu] * &b[nu] - &a[nu] * &b[mu]);
    vector.chain(tensor).collect()
}

/// V_μ T^μν, with the vector of one current and the tensor of another.
fn contract(vector: &Components, tensor: &Components, nu: usize) -> Complex {
    let term = |(&(first, second), t): (&(usize, usize), &Complex)| match nu {
        _ if nu == second => lower(first, &vector[first] * t),
        _ if nu == first => -lower(second, &vector[second] * t),
        _ => Complex::default(),
    };
    PAIRS.iter().zip(&tensor[4..]).map(term).sum()
}

/// v̸ ψ = (v·σ ψ_R, v·σ̄ ψ_L).
fn slash(v: &[Complex], psi: &[Complex]) -> [Complex; 4] {
    let (plus, minus) = (&v[0] + &v[3], &v[0] - &v[3]);
    let (up, down) = (&v[1] + &v[2].times_i(), &v[1] - &v[2].times_i());
    [
        &minus * &psi[2] - &down * &psi[3],
        &plus * &psi[3] - &up * &psi[2],
        &plus * &psi[0] + &down * &psi[1],
        &minus * &psi[1] + &up * &psi[0],
    ]
}

/// ψ̄ γ^μ ψ, which is the same whichever spinor is the quark's. The paper's `jioaxx` is this
/// current too: its factor −1/N is in the color factors.
fn quark_current(a: &[Complex], b: &[Complex]) -> [Complex; 4] {
    // The matrix of left halves times right halves, whose entries are light-cone components.
    let [[s, t], [u, v]]: [[Complex; 2]; 2] = from_fn(|left| {
        from_fn(|right| (&a[left] * &b[2 + right] + &b[left] * &a[2 + right]).once())
    });
    [&t - &u, &s - &v, (&s + &v).times_i(), -(t + u)]
}

/// The invariant product of two Weyl spinors of one chirality.
fn epsilon(a: &[Complex], b: &[Complex]) -> Complex {
    &a[0] * &b[1] - &a[1] * &b[0]
}

fn dot(a: &[Complex], b: &[Complex]) -> Complex {
    (0..4).map(|mu| lower(mu, &a[mu] * &b[mu])).sum()
}

/// The sign of the metric (+, −, −, −).
fn lower(mu: usize, term: Complex) -> Complex {
    if mu == 0 { term } else { -term }
}
