//! What some legs of a process are together.

use arrayvec::ArrayVec;
use cfqcd_generator::{Color, Exchange, LegSet, MAX_LEGS, Sides};
use cfqcd_runtime::{Momentum, Reaction, dot};

/// A propagator counts as a resonance within this many widths of its mass, as in MadGraph.
const WINDOW: f64 = 15.0;

/// The sum of the momenta of some legs, as they flow out.
pub(crate) fn flowing_out(sides: Sides, momenta: &[Momentum], set: LegSet) -> Momentum {
    set.iter().fold([0.0; 4], |sum, leg| {
        std::array::from_fn(|mu| sum[mu] + sides.sign(leg) * momenta[leg][mu])
    })
}

/// The sum of the physical momenta of some legs.
pub(crate) fn total(momenta: &[Momentum], set: LegSet) -> Momentum {
    set.iter().fold([0.0; 4], |sum, leg| std::array::from_fn(|mu| sum[mu] + momenta[leg][mu]))
}

/// The square of that.
pub(crate) fn mass2(momenta: &[Momentum], set: LegSet) -> f64 {
    let sum = total(momenta, set);
    dot(&sum, &sum)
}

/// Takes some momenta to the rest frame of another.
pub(crate) fn boost<'a>(frame: Momentum, momenta: impl Iterator<Item = &'a mut Momentum>) {
    let mass = dot(&frame, &frame).sqrt();
    for p in momenta {
        let energy = dot(&frame, p) / mass;
        let push = (p[0] + energy) / (frame[0] + mass);
        *p = std::array::from_fn(|mu| if mu == 0 { energy } else { p[mu] - push * frame[mu] });
    }
}

/// The legs of a process before any decay, each as the legs that it turns into.
pub(crate) struct Undecayed(pub Vec<LegSet>);

impl Undecayed {
    pub fn of(process: &Reaction) -> Self {
        let own = || process.sides().all().iter().map(LegSet::single).collect();
        Self(process.parts().last().map_or_else(own, |production| production.spans.clone()))
    }

    /// Their momenta at a point.
    pub fn momenta(&self, momenta: &[Momentum]) -> ArrayVec<Momentum, MAX_LEGS> {
        match self.0.len() == momenta.len() {
            true => momenta.iter().copied().collect(),
            false => self.0.iter().map(|&legs| total(momenta, legs)).collect(),
        }
    }
}

/// The Breit–Wigner of a propagator at a point; `None` if it is too far off its mass to resonate.
pub(crate) fn breit_wigner(exchange: &Exchange, momenta: &[Momentum]) -> Option<f64> {
    let &Exchange { legs, mass, width, .. } = exchange;
    let off = (mass2(momenta, legs).max(0.0).sqrt() - mass) / width;
    (off.abs() < WINDOW && !exchange.is_vetoed)
        .then(|| (mass / width).powi(2) / (1.0 + 4.0 * off * off))
}

/// Whether the process is one of QCD, and all its legs are gluons.
pub(crate) fn has_only_gluons(process: &Reaction) -> bool {
    process.is_qcd() && process.legs().iter().all(|&leg| process.model()[leg].color == Color::Octet)
}
