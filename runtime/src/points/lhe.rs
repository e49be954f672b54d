//! Points from the events of a Les Houches file.

use cfqcd_generator::text::{self, excerpt};
use cfqcd_generator::{Parton, Process};
use itertools::Itertools;

use super::table::finite;
use crate::Momentum;

/// The most particles in an event record: the standard's MAXNUP.
const MAX_PARTICLES: usize = 500;

#[derive(Default)]
pub(super) struct Events {
    place: Place,
    /// The incoming and the outgoing particles of this event so far, by PDG code.
    sides: [Vec<(i32, Momentum)>; 2],
    particles: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Place {
    #[default]
    Between,
    Header,
    /// Before the line that counts the particles.
    EventStart,
    /// Before this many more particles.
    Particles(usize),
    End,
}

impl Events {
    /// Reads one line. After the last particle of an event, adds its point to `momenta`.
    pub(super) fn read(
        &mut self,
        line: &str,
        process: &Process,
        momenta: &mut Vec<Momentum>,
    ) -> Result<(), String> {
        let opens = |tag| {
            let rest = line.strip_prefix(tag);
            rest.is_some_and(|rest: &str| rest.starts_with(['>', ' ', '\t']))
        };
        self.place = match self.place {
            Place::Between | Place::Header if line.contains("</header>") => Place::Between,
            Place::Between if opens("<header") => Place::Header,
            Place::Between | Place::End if opens("<event") => Place::EventStart,
            Place::Between if line.contains("</LesHouchesEvents") => Place::End,
            Place::End if opens("<LesHouchesEvents") => Place::Between,
            Place::EventStart if !line.starts_with('#') => {
                let count = line.split_whitespace().next().and_then(|n| n.parse().ok());
                let count = count.filter(|count| (1..=MAX_PARTICLES).contains(count));
                self.particles = count.ok_or("an event starts with its number of particles")?;
                Place::Particles(self.particles)
            }
            Place::Particles(left) if !line.starts_with('#') => {
                self.read_particle(line)?;
                if left > 1 {
                    Place::Particles(left - 1)
                } else {
                    self.take_point(process, momenta)?;
                    Place::Between
                }
            }
            same => same,
        };
        Ok(())
    }

    /// How many lines back the last event's first particle stands.
    pub(super) fn lines_read(&self) -> u64 {
        self.particles as u64 - 1
    }

    pub(super) fn is_closed(&self) -> bool {
        self.place == Place::End
    }

    fn read_particle(&mut self, line: &str) -> Result<(), String> {
        let fields = line.split_whitespace().map_while(text::number).next_array();
        let Some([pdg, status, _, _, _, _, px, py, pz, e, _mass]) = fields else {
            return Err(format!(
                "{} is not a particle's line: the event is cut off or damaged",
                excerpt(line)
            ));
        };
        let momentum = finite([e, px, py, pz], self.sides.iter().map(Vec::len).sum())?;
        // Other statuses mark resonances and beams.
        match status as i32 {
            -1 => self.sides[0].push((pdg as i32, momentum)),
            1 => self.sides[1].push((pdg as i32, momentum)),
            _ => {}
        }
        Ok(())
    }

    /// Gives each leg the first particle of its kind that is left.
    fn take_point(&mut self, process: &Process, momenta: &mut Vec<Momentum>) -> Result<(), String> {
        let (incoming, outgoing) = process.legs().split_at(2);
        let fits = |side: &[(i32, Momentum)], legs: &[Parton]| {
            let codes = side.iter().map(|(pdg, _)| *pdg).sorted();
            codes.eq(legs.iter().map(|leg| leg.pdg()).sorted())
        };
        if !fits(&self.sides[0], incoming) || !fits(&self.sides[1], outgoing) {
            let codes = |side: usize| self.sides[side].iter().map(|(pdg, _)| pdg).join(" ");
            return Err(format!(
                "the event that ends here has the PDG codes {} > {}, which is not {process}: \
                 give a file with events of that process alone",
                codes(0),
                codes(1)
            ));
        }
        for (side, legs) in self.sides.iter_mut().zip([incoming, outgoing]) {
            for leg in legs {
                let first = side.iter().position(|(pdg, _)| *pdg == leg.pdg());
                momenta.extend(first.map(|first| side.remove(first).1));
            }
        }
        Ok(())
    }
}
