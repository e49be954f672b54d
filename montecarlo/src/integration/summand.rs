//! One term of the integrand: a family of subprocesses, with all that it takes to sample it.

use cfqcd_cards::{Beam, Card, Selection};
use cfqcd_generator::Exchange;
use cfqcd_runtime::{Error, Evaluator, Momentum, Options, Result};

use super::narrow::Narrow;
use super::surrogate::Features;
use crate::beams::{Beams, Luminosity, Reach};
use crate::histogram::Tag;
use crate::phase_space::{Acceptance, Collision, Generator, PhaseSpace, Region};
use crate::process::Family;
use crate::sampling::HelicitySampler;
use crate::sampling::vegas::Vegas;

pub(crate) struct Summand {
    /// The place of its process in the card's list.
    pub entry: usize,
    pub family: Family,
    pub matrix_element: Evaluator,
    pub exchanges: Vec<Exchange>,
    pub luminosity: Luminosity,
    /// Its variables before any training.
    pub(super) fresh: Vegas,
    /// `None` if it lacks the jets that the cuts of its list ask for.
    pub(super) generator: Option<Generator>,
    pub(super) narrow: Narrow,
    /// Whether the cuts let a propagator come so near its pole that rounding may matter.
    pub(super) is_delicate: bool,
    pub helicities: HelicitySampler,
    pub(super) features: Features,
}

/// What all summands of a run have in common.
pub(super) struct Setting<'a> {
    pub card: &'a Card,
    pub options: &'a Options,
    pub beams: &'a Beams,
    pub selections: &'a [Selection],
    pub phase_space: PhaseSpace,
    /// The jets without which a subprocess has no events.
    pub least_jets: usize,
}

impl Summand {
    /// Refuses a family that has no finite cross section.
    pub(super) fn new(entry: usize, family: Family, setting: &Setting) -> Result<Self> {
        let Setting { card, options, beams, selections, phase_space, least_jets } = *setting;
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
        let (narrow, evaluated) = Narrow::new(process, &collision)?;
        let (mut fresh, exchanges) = (Vegas::default(), evaluated.exchanges());
        let (mut generator, mut is_delicate) = (None, false);
        if family.jets() >= least_jets {
            let region =
                Region::new(Acceptance::new(&card.cuts, selections, process), process, collision)?;
            let reach = Reach {
                ht: region.least_ht(),
                mass: region.least_mass(),
                rapidity: region.largest_rapidity(),
            };
            is_delicate = region.is_delicate(&exchanges);
            generator =
                Some(Generator::new(phase_space, &evaluated, &exchanges, region, &mut fresh)?);
            beams.check(card, process, reach)?;
        }
        Ok(Self {
            entry,
            matrix_element: Evaluator::new(&evaluated, options)?,
            luminosity: Luminosity::new(&family, beams.kinds),
            features: Features::new(process, &exchanges),
            helicities: HelicitySampler::new(process),
            family,
            exchanges,
            fresh,
            generator,
            narrow,
            is_delicate,
        })
    }

    /// Whether it can have events.
    pub fn is_open(&self) -> bool {
        self.generator.is_some()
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
        self.family
            .process
            .sides()
            .outgoing()
            .iter()
            .map(move |leg| (Tag::of(model, member.field(leg)), member.orient(momenta[leg])))
    }
}
