//! An event that is to be written.

use std::fmt;

/// One leg of an event, or a resonance.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Particle {
    /// The PDG code.
    pub pdg: i32,
    /// The color line and the anticolor line, from 1; 0 for none.
    pub lines: [u8; 2],
    /// E, px, py and pz, in GeV.
    pub momentum: [f64; 4],
    /// The mass, in GeV.
    pub mass: f64,
    /// −1, 0 or 1; `None` for a resonance.
    pub helicity: Option<i8>,
    /// The place in the event of the resonance that it comes from, counted from 0.
    pub mother: Option<usize>,
}

/// One event. It prints as an `<event>` element.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Event {
    /// The two incoming legs, then the resonances, then the other legs.
    pub particles: Vec<Particle>,
    /// The weight, in pb. The mean weight of a file is its cross section.
    pub weight: f64,
    /// The factorization scale, in GeV.
    pub scale: f64,
    /// The strong coupling at that scale.
    pub alpha_s: f64,
    /// The fine-structure constant, if the amplitude has it.
    pub alpha_em: Option<f64>,
}

/// α_em at the Z mass. The format has a place for it even where no amplitude does.
const ALPHA_EM: f64 = 1.0 / 127.95;

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (legs, weight, scale) = (self.particles.len(), self.weight, self.scale);
        writeln!(f, "<event>")?;
        writeln!(
            f,
            "{legs} 1 {weight:e} {scale} {:.7} {}",
            self.alpha_em.unwrap_or(ALPHA_EM),
            self.alpha_s
        )?;
        for (leg, particle) in self.particles.iter().enumerate() {
            let status = if leg < 2 { -1 } else { 1 + i8::from(particle.helicity.is_none()) };
            let [first, last] = particle
                .mother
                .map_or(if leg < 2 { [0, 0] } else { [1, 2] }, |place| [place + 1; 2]);
            let tag = |line: u8| if line == 0 { 0 } else { 500 + u16::from(line) };
            let [color, anticolor] = particle.lines.map(tag);
            let [e, px, py, pz] = particle.momentum;
            // Shortest digits that read back exactly.
            writeln!(
                f,
                "{:3} {status:2} {first} {last} {color:3} {anticolor:3} {px:e} {py:e} {pz:e} {e:e} {} 0 {}",
                particle.pdg,
                particle.mass,
                particle.helicity.unwrap_or(9)
            )?;
        }
        writeln!(f, "</event>")
    }
}
