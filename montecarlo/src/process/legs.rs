//! What some legs of a process are together.

use cfqcd_generator::{Color, Exchange, LegSet, Sides};
use cfqcd_runtime::{Momentum, Reaction, dot};

/// A propagator counts as a resonance within this many widths of its mass, as in MadGraph.
const WINDOW: f64 = 15.0;

/// The sum of the momenta of some legs, as they flow out.
pub(crate) fn flowing_out(momenta: &[Momentum], set: LegSet) -> Momentum {
    let sides = Sides::collision(momenta.len());
    set.iter().fold([0.0; 4], |sum, leg| {
        std::array::from_fn(|mu| sum[mu] + sides.sign(leg) * momenta[leg][mu])
    })
}

/// The square of that.
pub(crate) fn mass2(momenta: &[Momentum], set: LegSet) -> f64 {
    let sum = flowing_out(momenta, set);
    dot(&sum, &sum)
}

/// The Breit–Wigner of a propagator at a point; `None` if it is too far off its mass to resonate.
pub(crate) fn breit_wigner(exchange: &Exchange, momenta: &[Momentum]) -> Option<f64> {
    let &Exchange { legs, mass, width, .. } = exchange;
    let off = (mass2(momenta, legs).max(0.0).sqrt() - mass) / width;
    (off.abs() < WINDOW).then(|| (mass / width).powi(2) / (1.0 + 4.0 * off * off))
}

/// Whether the process is one of QCD, and all its legs are gluons.
pub(crate) fn has_only_gluons(process: &Reaction) -> bool {
    process.is_qcd() && process.legs().iter().all(|&leg| process.model()[leg].color == Color::Octet)
}
