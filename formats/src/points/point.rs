//! One point, and what is asked of it.

use crate::Momentum;
use crate::lhe::Record;

/// What the points of a file are for.
#[derive(Clone, Debug)]
pub struct Wanted {
    /// The process, as messages name it.
    pub process: String,
    /// Its number of legs.
    pub legs: usize,
}

/// One point of a table, or the external particles of one event.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Point {
    /// The incoming legs and then the outgoing ones, each in the order of the file.
    pub momenta: Vec<Momentum>,
    /// The PDG codes of the incoming and of the outgoing legs. A table has none.
    pub codes: Option<[Vec<i32>; 2]>,
    /// The line of the first momentum.
    pub line: u64,
}

impl Point {
    /// Puts an event in the order of these codes, the incoming ones first. Each leg gets the first
    /// particle of its kind that is left on its side.
    ///
    /// # Panics
    ///
    /// If the codes are not those of the event.
    pub fn arrange(&mut self, wanted: &[i32]) {
        let mut start = 0;
        for codes in self.codes.iter_mut().flatten() {
            let momenta = &mut self.momenta[start..];
            for (leg, code) in wanted[start..][..codes.len()].iter().enumerate() {
                let first = leg + codes[leg..].iter().take_while(|&other| other != code).count();
                codes[leg..=first].rotate_right(1);
                momenta[leg..=first].rotate_right(1);
            }
            start += codes.len();
        }
    }

    pub(super) fn clear(&mut self) {
        self.momenta.clear();
        self.codes = None;
    }

    /// Takes the external particles of an event. An error has a line and a cause.
    pub(super) fn take(&mut self, event: &Record) -> Result<(), (u64, String)> {
        self.line = event.particles[0].line;
        for (status, codes) in [-1, 1].into_iter().zip(self.codes.insert(Default::default())) {
            for particle in event.particles.iter().filter(|particle| particle.status == status) {
                let momentum = finite(particle.momentum, self.momenta.len());
                self.momenta.push(momentum.map_err(|problem| (particle.line, problem))?);
                codes.push(particle.pdg);
            }
        }
        Ok(())
    }
}

/// The momentum of a leg, unless part of it is NaN or infinite.
pub(super) fn finite(momentum: Momentum, leg: usize) -> Result<Momentum, String> {
    match momentum.iter().position(|component| !component.is_finite()) {
        None => Ok(momentum),
        Some(k) => Err(format!(
            "{} of leg {} is {}: momenta must be finite numbers",
            ["E", "px", "py", "pz"][k],
            leg + 1,
            momentum[k]
        )),
    }
}
