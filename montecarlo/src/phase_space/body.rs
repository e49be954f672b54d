//! A final leg or a resonance in the variables of a hadron collider.

use cfqcd_runtime::Momentum;

use crate::process::members;

/// The most final legs.
pub(super) const MAX_FINAL: usize = cfqcd_generator::MAX_LEGS - 2;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Body {
    /// The number of its kind, where it is drawn among others.
    pub kind: usize,
    /// Whether it is a massless parton.
    pub is_jet: bool,
    pub mass: f64,
    pub pt: f64,
    /// Rapidity.
    pub y: f64,
    /// Azimuth, from −π to π.
    pub phi: f64,
    /// The cosine and sine of the azimuth.
    pub direction: [f64; 2],
}

impl Body {
    pub fn new([e, px, py, pz]: Momentum, mass: f64) -> Self {
        let pt = (px * px + py * py).sqrt();
        let y = ((e + pz.abs()) / (pt * pt + mass * mass).sqrt()).ln().copysign(pz);
        let direction = if pt > 0.0 { [px / pt, py / pt] } else { [1.0, 0.0] };
        Self { mass, pt, y, phi: azimuth(direction), direction, ..Self::default() }
    }

    pub fn mt(&self) -> f64 {
        (self.pt * self.pt + self.mass * self.mass).sqrt()
    }

    /// Its pseudorapidity.
    pub fn eta(&self) -> f64 {
        if self.mass == 0.0 { self.y } else { (self.mt() * self.y.sinh() / self.pt).asinh() }
    }

    /// ΔR².
    pub fn distance2(&self, other: &Self) -> f64 {
        let angle = (self.phi - other.phi).abs();
        (self.y - other.y).powi(2) + angle.min(std::f64::consts::TAU - angle).powi(2)
    }

    pub fn momentum(&self) -> Momentum {
        let (half, boost) = (0.5 * self.mt(), self.y.exp());
        let (plus, minus) = (half * boost, half / boost);
        let [px, py] = self.direction.map(|part| part * self.pt);
        [plus + minus, px, py, plus - minus]
    }

    /// A momentum in its rest frame, as it is in the laboratory. The first axis there is along its
    /// transverse momentum, and the third along the beams.
    pub fn boosted(&self, [e, x, y, z]: Momentum) -> Momentum {
        let (mt, boost) = (self.mt(), self.y.exp());
        let (e, x) = ((mt * e + self.pt * x) / self.mass, (self.pt * e + mt * x) / self.mass);
        let (plus, minus, [cos, sin]) =
            (0.5 * (e + z) * boost, 0.5 * (e - z) / boost, self.direction);
        [plus + minus, x * cos - y * sin, x * sin + y * cos, plus - minus]
    }
}

/// The angle of a vector that is not zero, from −π to π. It is quicker than `f64::atan2`.
pub(super) fn azimuth([x, y]: [f64; 2]) -> f64 {
    (y / x).atan() + f64::from(x.is_sign_negative()) * std::f64::consts::PI.copysign(y)
}

/// The sum of the momenta of some legs.
pub(crate) fn total(momenta: &[Momentum], set: u16) -> Momentum {
    members(set).fold([0.0; 4], |sum, leg| std::array::from_fn(|mu| sum[mu] + momenta[leg][mu]))
}

pub(crate) fn square([e, x, y, z]: Momentum) -> f64 {
    (e - z) * (e + z) - x * x - y * y
}
