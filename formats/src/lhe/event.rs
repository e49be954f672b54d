//! An event that is to be written.

/// One leg of an event, or a resonance.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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
    /// In a matched sample, the scale in GeV at which a final leg was clustered.
    pub clustered_at: Option<f64>,
    /// Its proper lifetime, as c τ in mm.
    pub lifetime: f64,
}

/// One event.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Event {
    /// The incoming legs, then the resonances, then the other legs.
    pub particles: Vec<Particle>,
    /// Whether one leg comes in, and not two.
    pub is_decay: bool,
    /// The place of its process in `<init>`, counted from 0.
    pub process: usize,
    /// The weight, in pb. The mean weight of a file is its cross section.
    pub weight: f64,
    /// Each further weight over that one. Their ids count from 1.
    pub variations: Vec<f64>,
    /// The factorization scale, in GeV.
    pub scale: f64,
    /// The strong coupling at the renormalization scale.
    pub alpha_s: f64,
    /// The fine-structure constant, if the amplitude has it.
    pub alpha_em: Option<f64>,
}
