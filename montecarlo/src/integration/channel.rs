//! A family of subprocesses with all that it takes to sample it.

use cfqcd_cards::{Beam, Card, Selection};
use cfqcd_generator::Exchange;
use cfqcd_runtime::{Error, Evaluator, Momentum, Options, Result};

use super::surrogate::Features;
use crate::beams::{Beams, Luminosity};
use crate::histogram::Tag;
use crate::phase_space::{Acceptance, Collision, Generator, PhaseSpace, Region};
use crate::process::Family;
use crate::sampling::HelicitySampler;
use crate::sampling::vegas::Vegas;

pub(crate) struct Channel {
    /// The place of its process in the card's list.
    pub entry: usize,
    pub family: Family,
    pub matrix_element: Evaluator,
    pub exchanges: Vec<Exchange>,
    pub luminosity: Luminosity,
    /// Its variables before any training.
    pub(super) fresh: Vegas,
    pub(super) generator: Generator,
    pub helicities: HelicitySampler,
    pub(super) features: Features,
}

/// What all channels of a run have in common.
pub(super) struct Setting<'a> {
    pub card: &'a Card,
    pub options: &'a Options,
    pub beams: &'a Beams,
    pub selections: &'a [Selection],
    pub phase_space: PhaseSpace,
}

impl Channel {
    /// Refuses a family that has no finite cross section.
    pub(super) fn new(entry: usize, family: Family, setting: &Setting) -> Result<Self> {
        let Setting { card, options, beams, selections, phase_space } = *setting;
        let (process, masses) = (&family.process, family.process.masses());
        let (line, hadrons) = (&card.process.entries()[entry], beams.kinds.map(Beam::is_hadron));
        if hadrons != [false; 2] && masses[0] + masses[1] > 0.0 {
            return Err(Error::Input(format!(
                "beside a proton, the other beam of {line} can have no mass: leave that out"
            )));
        }
        let collision = match card.energies {
            Some(energies) if energies[0] < masses[0] || energies[1] < masses[1] => {
                return Err(Error::Input(format!(
                    "a beam of {line} has less energy than its mass: raise `energies`"
                )));
            }
            Some(energies) => Collision::of_energies(energies, hadrons, masses),
            None => Collision { sqrt_s: card.sqrt_s, hadrons, rapidity: 0.0, masses },
        };
        let cuts = Acceptance::new(&card.cuts, selections, process);
        let region = Region::new(cuts, process, collision)?;
        let (least_ht, rapidity) = (region.least_ht(), region.largest_rapidity());
        let (mut fresh, exchanges) = (Vegas::default(), process.exchanges());
        let helicities = HelicitySampler::new(process, &mut fresh);
        let generator = Generator::new(phase_space, process, &exchanges, region, &mut fresh)?;
        beams.check(card, process, least_ht, rapidity)?;
        Ok(Self {
            entry,
            matrix_element: Evaluator::new(process, options)?,
            luminosity: Luminosity::new(&family, beams.kinds),
            features: Features::new(process, &exchanges),
            family,
            exchanges,
            fresh,
            generator,
            helicities,
        })
    }

    pub fn legs(&self) -> usize {
        self.family.process.legs().len()
    }

    /// The final legs of a point, as one of the members has them.
    pub(super) fn final_legs(
        &self,
        member: usize,
        momenta: &[Momentum],
    ) -> impl Iterator<Item = (Tag, Momentum)> {
        let (member, model) = (&self.family.members[member], self.family.process.model());
        (2..momenta.len())
            .map(move |leg| (Tag::of(model, member.field(leg)), member.orient(momenta[leg])))
    }
}
