//! The phase space that follows the graph of a process: one channel for each topology.
//!
//! A channel draws the masses of its decays, produces them together with the other legs, and lets
//! them decay. It is responsible for its share of each point, which goes by how well the point's
//! masses suit each topology. The shares add up to one, so no channel needs another's density.
//!
//! A share goes with the square of the channel's chance and suitability (Veach's power heuristic).
//! With the first power, a rare and poorly trained channel keeps enough of the others' peaks to
//! give the weights a long tail.

use cfqcd_generator::{Color, Exchange};
use cfqcd_runtime::{Momentum, Reaction};
use itertools::Itertools;

use super::acceptance::Range;
use super::body::{Body, MAX_FINAL, square, total};
use super::collision::Drawn;
use super::decays::{Decays, Masses, Part};
use super::labels::Labels;
use super::masses::Spectrum;
use super::production::{Kind, Production};
use super::region::Region;
use super::topologies::{MAX_TOPOLOGIES, topologies};
use crate::process::members;
use crate::sampling::vegas::{Candidate, Dice, Odds, Vegas};

/// Where no pole needs a p_T cut, p_T starts at this fraction of √s. The rest is of relative
/// order 10⁻¹⁴.
const NEGLIGIBLE_PT: f64 = 1e-7;

struct Channel {
    /// The numbers of the spectra of its decays.
    spectra: Vec<usize>,
    decays: Decays,
    /// What stands for each kind.
    examples: Vec<Part>,
    production: Production,
    labels: Labels,
}

pub(crate) struct Channels {
    region: Region,
    /// Each set of legs that some channel draws the mass of.
    spectra: Vec<(u16, Spectrum)>,
    channels: Vec<Channel>,
    odds: Odds,
}

impl Channels {
    pub fn new(
        process: &Reaction,
        exchanges: &[Exchange],
        region: Region,
        vegas: &mut Vegas,
    ) -> Self {
        let lightest = exchanges
            .iter()
            .map(|exchange| exchange.mass)
            .filter(|&mass| mass > 0.0)
            .reduce(f64::min);
        let scale =
            lightest.unwrap_or(region.least_ht()).max(NEGLIGIBLE_PT * region.collision.sqrt_s);
        let spectrum = |set: u16| {
            Spectrum::new(
                exchanges.iter().filter(|e| e.legs == set << 2),
                region.mass_of(set),
                scale,
            )
        };
        let topologies = topologies(process, exchanges, &region);
        let sets = topologies.iter().flatten().copied().unique().collect_vec();
        let channel = |topology: &Vec<u16>| {
            let decays = Decays::new(topology, spectrum, &region, vegas);
            let spectra = topology
                .iter()
                .filter_map(|set| sets.iter().position(|known| known == set))
                .collect();
            Channel::new(process, &region, scale, spectra, decays, vegas)
        };
        let channels = topologies.iter().map(channel).collect_vec();
        let odds = vegas.add_odds(if channels.len() > 1 { channels.len() } else { 0 });
        Self {
            spectra: sets.into_iter().map(|set| (set, spectrum(set))).collect(),
            channels,
            odds,
            region,
        }
    }

    pub fn count(&self) -> usize {
        self.channels.len()
    }

    /// Writes the momentum of each leg, or returns `None` for a point outside the cuts.
    pub fn draw(&self, dice: &mut Dice, momenta: &mut [Momentum]) -> Option<Drawn> {
        let (incoming, outgoing) = momenta.split_at_mut(2);
        let drawn = match &self.channels[..] {
            [only] => only.draw(dice, &self.region, false, outgoing)?,
            channels => {
                let chances = &mut [0.0; MAX_TOPOLOGIES][..channels.len()];
                let chosen = dice.choose(chances, |channel| Candidate {
                    prior: 1.0,
                    odds: [self.odds + channel],
                });
                let drawn = channels[chosen].draw(dice, &self.region, true, outgoing)?;
                let is_free =
                    |set: u16| set != self.region.all() || self.region.collision.is_hadronic();
                let preference = |(set, spectrum): &(u16, Spectrum)| {
                    if is_free(*set) {
                        spectrum.preference(square(total(outgoing, *set)))
                    } else {
                        1.0
                    }
                };
                let preferences = self.spectra.iter().map(preference).collect_vec();
                let claim = |channel: usize| {
                    let suits = channels[channel].spectra.iter().map(|&set| preferences[set]);
                    (chances[channel] * suits.product::<f64>()).powi(2)
                };
                let share = claim(chosen) / (0..channels.len()).map(claim).sum::<f64>();
                Drawn { weight: drawn.weight * share / chances[chosen], ..drawn }
            }
        };
        incoming.copy_from_slice(&self.region.collision.incoming(drawn.x));
        Some(drawn)
    }
}

impl Channel {
    fn new(
        process: &Reaction,
        region: &Region,
        scale: f64,
        spectra: Vec<usize>,
        decays: Decays,
        vegas: &mut Vegas,
    ) -> Self {
        let (model, cuts) = (process.model(), &region.cuts);
        let field = |part: Part| {
            if let Part::Leg(leg) = part { Some(process.legs()[2 + leg]) } else { None }
        };
        let is_colored =
            |part: Part| field(part).is_some_and(|field| model[field].color != Color::Singlet);
        // Jets are one kind, and so are legs of one mass that the cuts treat alike.
        let is_alike = |a: Part, b: Part| match (a, b) {
            (Part::Leg(x), Part::Leg(y)) if cuts.is_jet(x) || cuts.is_jet(y) => {
                cuts.is_jet(x) && cuts.is_jet(y)
            }
            (Part::Leg(x), Part::Leg(y)) => {
                (region.mass(x), cuts.legs[x], is_colored(a))
                    == (region.mass(y), cuts.legs[y], is_colored(b))
            }
            _ => decays.legs(a) == decays.legs(b),
        };
        let mut examples = Vec::<Part>::new();
        for &part in &decays.produced {
            if !examples.iter().any(|&known| is_alike(known, part)) {
                examples.push(part);
            }
        }
        let lightness = |&part: &Part| {
            (
                field(part).is_none(),
                !is_colored(part),
                decays.mass(part, &Masses::default()).to_bits(),
            )
        };
        examples.sort_by_key(lightness);

        let kind = |&example: &Part| {
            let parts =
                decays.produced.iter().filter(|&&part| is_alike(example, part)).collect_vec();
            // The rapidity of a sum lies between those of its legs.
            let legs = parts.iter().flat_map(|&&part| members(decays.legs(part)));
            let pts = parts.iter().map(|&&part| region.pt_of(decays.legs(part)));
            let mut pt = pts
                .reduce(|a, b| Range { min: a.min.min(b.min), max: a.max.max(b.max) })
                .unwrap_or(Range::OPEN);
            let is_uncut =
                pt.min == 0.0 && matches!(example, Part::Leg(leg) if region.mass(leg) == 0.0);
            if is_uncut {
                pt.min = NEGLIGIBLE_PT * region.collision.sqrt_s;
            }
            Kind {
                count: parts.len(),
                is_jet: matches!(example, Part::Leg(leg) if cuts.is_jet(leg)),
                is_colored: is_colored(example),
                pt,
                y_max: legs.map(|leg| cuts.legs[leg].rapidity()).fold(0.0, f64::max),
                is_resonance: matches!(example, Part::Decay(_)),
                softness: if is_uncut && !process.is_qcd() { 0.5 * scale } else { 0.0 },
            }
        };
        let produced = decays.produced.iter().map(|&part| {
            (examples.iter().take_while(|&&known| !is_alike(known, part)).count(), field(part))
        });
        let labels = Labels::new(process, &produced.collect_vec(), vegas);
        let production =
            Production::new(region.clone(), examples.iter().map(kind).collect(), vegas);
        Self { spectra, decays, examples, production, labels }
    }

    fn draw(
        &self,
        dice: &mut Dice,
        region: &Region,
        shuffled: bool,
        momenta: &mut [Momentum],
    ) -> Option<Drawn> {
        let (collision, produced) = (&region.collision, &self.decays.produced);
        let (mut masses, mut kinds) = (Masses::default(), [0.0; MAX_FINAL]);
        let mut weight = self.decays.draw_masses(
            dice,
            collision.sqrt_s,
            !collision.is_hadronic(),
            &mut masses,
        )?;
        kinds
            .iter_mut()
            .set_from(self.examples.iter().map(|&part| self.decays.mass(part, &masses)));

        let bodies = &mut [Body::default(); MAX_FINAL][..produced.len()];
        self.production.draw(dice, &kinds, bodies, |dice, bodies| {
            let (ranks, legs) =
                (&mut [0; MAX_FINAL], &mut [Body::default(); MAX_FINAL][..momenta.len()]);
            weight *= self.labels.assign(dice, bodies, shuffled, ranks);
            for (&part, &rank) in produced.iter().zip(&*ranks) {
                weight *= self.decays.decay(dice, part, bodies[rank], &masses, (legs, momenta));
            }
            (weight > 0.0 && region.cuts.accepts(legs, momenta)).then_some(weight)
        })
    }
}
