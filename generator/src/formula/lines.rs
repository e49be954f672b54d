//! Momenta and propagators: Feynman gauge for massless vectors, and unitary gauge for massive ones.

use std::array::from_fn;

use super::algebra::{Complex, Real};
use super::kind::Kind;
use super::lorentz::{apply, dot, metric, outer, slash, trace};

/// What follows the components of a momentum.
const MASS: usize = 4;
const POLE: usize = 5;

/// The part of a propagator that is applied to a current in place. A pole that is not among it
/// goes into the weight of the current, where those of the photon and the Z can be added.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Propagator {
    pub massive: bool,
    /// Whether it has the real pole 1/(p² − m²).
    pub pole: bool,
}

impl Propagator {
    /// `p + q`, then the mass `a` and the pole as far as it has them.
    pub(super) fn momentum(self, p: &[Complex], q: &[Complex]) -> Vec<Real> {
        let sum: [Complex; 4] = from_fn(|mu| (&p[mu] + &q[mu]).once());
        let mass = mass(self.massive);
        let pole = self.pole.then(|| (dot(&sum, &sum).re - &mass * &mass).call("recip"));
        let mass = (self.massive || self.pole).then_some(mass);
        sum.into_iter().map(|component| component.re).chain(mass).chain(pole).collect()
    }

    /// J − p (p·J)/m² for a vector and (p̸ − m) ψ for a spinor, times the pole.
    pub(super) fn apply(self, kind: Kind, p: &[Complex]) -> Vec<Complex> {
        let current = kind.read('b');
        let pole = if self.pole { Real::read('p', POLE) } else { Real::constant(1.0) };
        let mass = if self.massive { Real::read('p', MASS) } else { Real::default() };
        if kind.is_spinor() {
            let slashed = slash(&p.iter().map(|p| p.scale(&pole)).collect::<Vec<_>>(), &current);
            let mass = mass * pole;
            return slashed.iter().zip(&current).map(|(s, psi)| s - &psi.scale(&mass)).collect();
        }
        if kind.is_symmetric() {
            return spin_two(&current, p, self.massive.then_some(mass));
        }
        let along = match self.massive {
            true => dot(p, &current).scale(&(&mass * &mass).call("recip")),
            false => Complex::default(),
        };
        (0..4).map(|mu| (&current[mu] - &(&along * &p[mu])).scale(&pole)).collect()
    }
}

/// Π H Π − Π tr(Π H)/3 with Π = g − p p/m², or without a mass H − g tr(H)/2.
fn spin_two(current: &[Complex], p: &[Complex], mass: Option<Real>) -> Vec<Complex> {
    let less = |left: &[Complex], right: Vec<Complex>| {
        left.iter().zip(right).map(|(left, right)| left - &right).collect::<Vec<_>>()
    };
    let Some(mass) = mass else {
        return less(current, metric(&trace(current).scale(&Real::constant(0.5))));
    };
    let inverse = (&mass * &mass).call("recip");
    let along = apply(current, p).map(|it| it.scale(&inverse).once());
    let twice = dot(p, &along).once();
    let third = (trace(current) - &twice).scale(&Real::constant(1.0 / 3.0)).once();
    let factor = (twice + &third).scale(&inverse).once();
    let other: [Complex; 4] = from_fn(|mu| (&along[mu] + &along[mu] - &factor * &p[mu]).once());
    less(&less(current, metric(&third)), outer(&p[..4], &other))
}

/// 1/(p² − m² + imΓ), with the mass in `a` and, if it is `wide`, the width after it.
pub(super) fn pole(p: &[Complex], massive: bool, wide: bool) -> Complex {
    let mass = mass(massive);
    let re = (dot(p, p).re - &mass * &mass).once();
    if !wide {
        return re.call("recip").into();
    }
    let im = (mass * Real::read('a', 1)).once();
    let inverse = (&re * &re + &im * &im).call("recip");
    Complex { re, im }.conj().scale(&inverse)
}

/// 0 where the mass of `p` is within `b` widths of the mass in `a`, and else 1.
pub(super) fn outside(p: &[Complex]) -> Real {
    let (square, reach) = (dot(p, p).re.once(), Real::read('b', 0) * Real::read('a', 1));
    // A width has the sign of its mass.
    let [low, high] = [mass(true) - &reach, mass(true) + &reach].map(|end| {
        let end = end * mass(true).call("sign");
        let size = &end * &end.call("sign");
        &square - &(end * size)
    });
    let half = Real::constant(0.5);
    &half + &(&half * &(low * high).call("sign"))
}

fn mass(massive: bool) -> Real {
    if massive { Real::read('a', 0) } else { Real::default() }
}
