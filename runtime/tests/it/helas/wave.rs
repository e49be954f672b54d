//! Legs, and the waves that flow along the edges of a diagram.

use std::array::from_fn;
use std::f64::consts::FRAC_1_SQRT_2;

use cfqcd_runtime::Complex64;

pub(super) const I: Complex64 = Complex64::I;

pub(super) const METRIC: [f64; 4] = [1.0, -1.0, -1.0, -1.0];

/// An external leg.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    /// The physical E, px, py and pz.
    pub momentum: [f64; 4],
    /// The sign of the physical helicity. A massless vector with 0 has p/E for its polarization,
    /// as in a Ward identity.
    pub helicity: i8,
}

/// A vector, a column spinor, a row spinor, or a scalar in the first component.
#[derive(Clone, Copy)]
pub(super) struct Wave {
    pub components: [Complex64; 4],
    pub momentum: [f64; 4],
}

impl Leg {
    /// The size, the polar angle and the azimuth of the momentum.
    pub(super) fn spherical(&self) -> (f64, f64, f64) {
        let [_, x, y, z] = self.momentum;
        (x.hypot(y).hypot(z), x.hypot(y).atan2(z), y.atan2(x))
    }

    /// ε = (e₁ + i h e₂)/√2 coming in, and its conjugate going out; or the longitudinal vector.
    pub(super) fn polarization(&self, mass: f64, incoming: bool) -> [Complex64; 4] {
        let ((size, theta, phi), energy) = (self.spherical(), self.momentum[0]);
        if self.helicity == 0 {
            let across = energy * theta.sin();
            let vector = [size, across * phi.cos(), across * phi.sin(), energy * theta.cos()];
            return vector.map(|part| (part / if mass > 0.0 { mass } else { energy }).into());
        }
        let along_theta = [0.0, theta.cos() * phi.cos(), theta.cos() * phi.sin(), -theta.sin()];
        let along_phi = [0.0, -phi.sin(), phi.cos(), 0.0];
        let h = f64::from(if incoming { self.helicity } else { -self.helicity });
        // The frame e₁, e₂ is that of θ and φ, turned back by φ in the north and on by φ + π in the south.
        let turn =
            if self.momentum[3] >= 0.0 { (I * h * phi).exp() } else { -(-I * h * phi).exp() };
        from_fn(|mu| turn * (along_theta[mu] + I * h * along_phi[mu]) * FRAC_1_SQRT_2)
    }
}

pub(super) fn total_momentum<'a>(waves: impl IntoIterator<Item = &'a Wave>) -> [f64; 4] {
    let add = |sum: [f64; 4], wave: &Wave| from_fn(|mu| sum[mu] + wave.momentum[mu]);
    waves.into_iter().fold([0.0; 4], add)
}

pub(super) fn minus(p: [f64; 4], q: [f64; 4]) -> [f64; 4] {
    from_fn(|mu| p[mu] - q[mu])
}

pub(super) fn dot<A: Into<Complex64> + Copy>(a: &[A; 4], b: &[Complex64; 4]) -> Complex64 {
    (0..4).map(|mu| METRIC[mu] * a[mu].into() * b[mu]).sum()
}

pub(super) fn square(p: &[f64; 4]) -> f64 {
    (0..4).map(|mu| METRIC[mu] * p[mu] * p[mu]).sum()
}
