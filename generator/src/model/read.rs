//! Reads `particles.dat` and `interactions.dat`, in the paper's format.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::parameters::Parameters;
use super::vertex::Vertex;
use super::{COUPLINGS, INTERACTIONS, PARTICLES};
use crate::{Error, Particle, Result};

/// How far two couplings may differ and still be the same, for values typed to seven digits.
const COUPLING_TOLERANCE: f64 = 1e-6;

/// What the files of a model declare.
#[derive(Debug, Default)]
pub(super) struct Declarations {
    pub particles: FxHashSet<Particle>,
    pub vertices: FxHashSet<Vertex>,
    /// By flavor, for the declared quarks.
    pub masses: [Option<f64>; 6],
    /// The coupling of the U(3) vertices, in units of g_s.
    pub coupling: Option<f64>,
}

impl Declarations {
    /// Reads the texts of the three files. `place` gives a file's name for messages.
    pub fn parse(
        [particles, interactions, couplings]: [&str; 3],
        place: impl Fn(&str) -> String,
    ) -> Result<Self> {
        let parameters = Parameters::parse(couplings)
            .map_err(|why| Error::Model(format!("{}: {why}", place(COUPLINGS))))?;
        let mut all = Self::default();
        each_row(particles, &place(PARTICLES), |row| all.particle(row, &parameters))?;
        each_row(interactions, &place(INTERACTIONS), |row| all.vertex(row, &parameters))?;
        Ok(all)
    }

    fn particle(&mut self, row: &[&str], parameters: &Parameters) -> Result<(), String> {
        let &[name, anti, spin, _style, mass, width, _color, _label, code] = row else {
            return Err(format!(
                "a particle has 9 columns (name, antiparticle, spin, line style, mass, width, \
                 color, label, PDG code), not {}",
                row.len()
            ));
        };
        let (particle, anti): (Particle, Particle) = (name.parse()?, anti.parse()?);
        let parton = particle.parton();
        // The paper makes each gluon its own antiparticle.
        if anti != particle.anti() && (anti != particle || parton.flavor().is_some()) {
            return Err(format!("{anti} cannot be the antiparticle of {particle}"));
        }
        let expected = if parton.flavor().is_some() { "F" } else { "V" };
        if !spin.eq_ignore_ascii_case(expected) {
            return Err(format!("the spin of {particle} is {expected}, not {spin:?}"));
        }
        if code.parse() != Ok(parton.pdg()) {
            return Err(format!("the PDG code of {particle} is {}, not {code:?}", parton.pdg()));
        }
        if parameters.mass(width)? != 0.0 {
            return Err(format!("{particle} has a width, but widths are not supported"));
        }
        let mass = parameters.mass(mass)?;
        let expected = match parton.flavor() {
            Some(flavor) => *self.masses[flavor as usize].get_or_insert(mass),
            None => 0.0,
        };
        if mass != expected {
            return Err(format!(
                "{particle} has the mass {mass}, but every {parton} must have the mass {expected}"
            ));
        }
        self.particles.extend([particle, anti]);
        Ok(())
    }

    fn vertex(&mut self, row: &[&str], parameters: &Parameters) -> Result<(), String> {
        let legs = (row.len() + 4) / 3;
        if legs < 3 || row.len() != 3 * legs - 4 {
            return Err(format!(
                "a vertex has n particles, n - 2 couplings and n - 2 coupling types, \
                 as in `g13 g32 g21 G2 QCD`, which {} words cannot be",
                row.len()
            ));
        }
        let (names, rest) = row.split_at(legs);
        let (couplings, types) = rest.split_at(legs - 2);
        let particles: Vec<Particle> = names.iter().map(|name| name.parse()).try_collect()?;
        if let Some(stranger) = particles.iter().find(|p| !self.particles.contains(p)) {
            return Err(format!("{stranger} is not declared in {PARTICLES}"));
        }
        let vertex = Vertex::from_row(&particles)
            .map_err(|why| format!("the vertex {} {why}", names.join(" ")))?;
        if let Some(other) = types.iter().find(|word| !word.eq_ignore_ascii_case("QCD")) {
            return Err(format!("the coupling type must be QCD, not {other:?}"));
        }
        // Gauge invariance leaves one free coupling, and SU(3) fixes the Abelian one at -1/3 of it.
        let factor = if vertex.is_abelian() { -1.0 / 3.0 } else { 1.0 };
        for name in couplings {
            let value = parameters.coupling(name)?;
            let expected = factor * *self.coupling.get_or_insert(value / factor);
            if (value / expected - 1.0).abs() > COUPLING_TOLERANCE {
                return Err(format!(
                    "the coupling {name} is {value}, but QCD needs {expected} here to match the \
                     earlier vertices; the paper uses {}",
                    vertex.coupling()
                ));
            }
        }
        self.vertices.insert(vertex);
        Ok(())
    }
}

/// Reads the words of each line that has some, and adds the file and the line to an error.
fn each_row(
    text: &str,
    file: &str,
    mut read: impl FnMut(&[&str]) -> Result<(), String>,
) -> Result<()> {
    for (number, line) in (1..).zip(text.lines()) {
        let data = line.split('#').next().unwrap_or_default();
        let row = data.split_whitespace().collect_vec();
        if !row.is_empty() {
            read(&row).map_err(|why| Error::Model(format!("{file}:{number}: {why}")))?;
        }
    }
    Ok(())
}
