//! One term of the integrand: a family of subprocesses, with all that it takes to sample it.

use std::borrow::Cow;

use cfqcd_generator::Exchange;
use cfqcd_models::Role;
use cfqcd_runtime::{Evaluator, Helicities, Momentum, Result};
use itertools::{Itertools, iproduct, izip};

use super::narrow::Narrow;
use super::outline::Outline;
use super::points::Point;
use crate::beams::{Beams, Luminosity, Partons, Polarization, Reach};
use crate::histogram::Tag;
use crate::history::Historian;
use crate::phase_space::Region;
use crate::process::{Family, Frame, ParkeTaylor, total};
use crate::sampling::HelicitySampler;

pub(crate) struct Summand {
    /// The place of its process in the card's list.
    pub entry: usize,
    pub family: Family,
    pub matrix_element: Evaluator,
    pub exchanges: Vec<Exchange>,
    pub luminosity: Luminosity,
    /// `None` unless a scale is clustered.
    pub(super) historian: Option<Historian>,
    /// `None` if it lacks the jets that the cuts of its list ask for.
    pub(super) region: Option<Region>,
    /// The roles of the legs that the card's cuts can act on.
    pub(super) cut_roles: Vec<Role>,
    pub(super) narrow: Narrow,
    /// `None` unless its amplitudes have a closed form.
    pub formula: Option<ParkeTaylor>,
    frame: Option<Frame>,
    /// Whether the cuts let a propagator come so near its pole that rounding may matter.
    pub(super) is_delicate: bool,
    pub helicities: HelicitySampler,
}

impl Summand {
    pub(super) fn new(
        entry: usize,
        family: Family,
        outline: &Outline,
        beams: &Beams,
    ) -> Result<Self> {
        let (process, collision) = (&family.process, outline.collision(entry, &family)?);
        let (narrow, evaluated) = Narrow::new(process, &collision)?;
        let region = outline.region(&family, &evaluated, collision)?;
        let exchanges = evaluated.exchanges();
        if let Some(region) = &region {
            let reach = Reach {
                ht: region.usual_ht(),
                mass: region.least_mass(),
                rapidity: region.largest_rapidity(),
            };
            beams.check(outline.card, process, reach)?;
        }
        let (card, is_hadronic) = (outline.card, beams.kinds.iter().any(|kind| kind.is_hadron()));
        let cut =
            family.cut_legs(card.cut_decays)[1].iter().filter(|_| card.cuts != Default::default());
        let historian = || Historian::new(process, is_hadronic, card.matching);
        Ok(Self {
            entry,
            historian: (card.scale.clustered() > 0).then(historian).transpose()?,
            matrix_element: Evaluator::new(&evaluated, &outline.options)?
                .with_window(card.resonance_window),
            frame: Frame::new(&card.frame, &family)?,
            luminosity: Luminosity::new(&family, beams.kinds),
            is_delicate: region.as_ref().is_some_and(|region| region.is_delicate(&exchanges)),
            helicities: HelicitySampler::new(process),
            cut_roles: cut.map(|leg| process.model().role(process.legs()[leg])).collect(),
            formula: ParkeTaylor::new(process, outline.options.abelian),
            family,
            exchanges,
            region,
            narrow,
        })
    }

    /// Whether it can have events.
    pub fn is_open(&self) -> bool {
        self.region.is_some()
    }

    /// Whether it is an interference, whose weights may be negative.
    pub fn is_signed(&self) -> bool {
        !self.family.process.interference().is_empty()
    }

    pub fn legs(&self) -> usize {
        self.family.process.legs().len()
    }

    /// The power of α_s that its [`Point::value`] lacks.
    pub(super) fn coupling_power(&self) -> i32 {
        self.matrix_element.unchecked().coupling_power()
    }

    /// The momenta of some of its points, as the kernels are to have them.
    pub fn in_frame<'a, 'b>(
        &self,
        points: impl IntoIterator<Item = &'b Point>,
        momenta: &'a [Momentum],
    ) -> Cow<'a, [Momentum]> {
        let mut momenta = Cow::Borrowed(momenta);
        if let Some(frame) = &self.frame {
            let each = points.into_iter().zip(momenta.to_mut().chunks_mut(self.legs()));
            each.for_each(|(point, own)| frame.enter(&self.family.members[point.member], own));
        }
        momenta
    }

    /// The [`Point::value`] of some of its points, at these couplings.
    pub(super) fn values(
        &self,
        polarization: Polarization,
        points: &[&Point],
        momenta: &[Momentum],
        alpha_s: &[f64],
    ) -> Result<Vec<f64>> {
        let kernels = self.matrix_element.unchecked().at_couplings(alpha_s);
        let momenta = &self.in_frame(points.iter().copied(), momenta);
        let states =
            points.iter().map(|point| point.state.as_deref().copied()).collect::<Option<Vec<_>>>();

        match states {
            Some(states) => {
                let values = kernels.samples(momenta, &states)?.into_iter().zip(states);
                Ok(values.map(|(value, state)| value * polarization.weight(state.0)).collect())
            }
            None if polarization.is_none() => kernels.sums(momenta),
            None => Ok(self
                .helicity_parts(polarization, momenta, alpha_s)?
                .iter()
                .map(|parts| parts.iter().sum())
                .collect()),
        }
    }

    /// For each point, whose momenta are in the frame, the part of each helicity that the beams have.
    pub fn helicity_parts(
        &self,
        polarization: Polarization,
        momenta: &[Momentum],
        alpha_s: &[f64],
    ) -> Result<Vec<Vec<f64>>> {
        let (all, points) = (self.helicities_of(polarization).collect_vec(), alpha_s.len());
        // Jobs of one helicity share their preparation.
        let jobs = iproduct!(&all, 0..points).map(|(&it, point)| (point, it)).collect_vec();
        let sums =
            self.matrix_element.unchecked().at_couplings(alpha_s).helicity_sums(momenta, &jobs)?;
        let of_point = |point| {
            izip!(&all, sums.iter().skip(point).step_by(points))
                .map(|(&it, sum)| sum * polarization.weight(it))
                .collect()
        };
        Ok((0..points).map(of_point).collect())
    }

    /// Those helicities.
    pub fn helicities_of(&self, polarization: Polarization) -> impl Iterator<Item = Helicities> {
        self.helicities
            .allowed
            .iter()
            .flatten()
            .copied()
            .filter(move |&it| polarization.weight(it) > 0.0)
    }

    pub(super) fn partons(&self, member: usize, beams: &Beams) -> Partons<'_> {
        let Family { process, members } = &self.family;
        Partons { process, member: &members[member], beams: beams.kinds }
    }

    /// The final legs of a point and its decayed particles, as one of the members has them.
    pub(super) fn final_legs(
        &self,
        member: usize,
        momenta: &[Momentum],
    ) -> impl Iterator<Item = (Tag, Momentum)> {
        let (member, process) = (&self.family.members[member], &self.family.process);
        let finals = process
            .sides()
            .outgoing()
            .iter()
            .map(|leg| (Tag::of(process.model(), member.field(leg)), momenta[leg]));
        let decayed = process.parts().iter().filter_map(|part| {
            Some((
                Tag { is_decayed: true, ..Tag::of(process.model(), part.mother()?) },
                total(momenta, part.spans[0]),
            ))
        });
        finals.chain(decayed).map(|(tag, momentum)| (tag, member.orient(momentum)))
    }
}
