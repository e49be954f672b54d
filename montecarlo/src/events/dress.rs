//! What an accepted point needs to become an event: flavors, helicities, a color flow and resonances.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use cfqcd_formats::lhe::{Event, Particle};
use cfqcd_generator::MAX_LEGS;
use cfqcd_runtime::{Abelian, Backend, ColorFlow, Evaluator, Helicities, Momentum, Result};
use itertools::{Itertools, iproduct};
use rand::Rng;

use super::parke_taylor::ParkeTaylor;
use super::resonances::Resonances;
use crate::integration::{Integrand, Point, Summand};
use crate::process::has_only_gluons;
use crate::sampling::{Stream, pick};

/// About the least helicity sums in one call of a kernel on the CPU.
const CPU_CALL: usize = 32;

/// An accepted point.
pub(super) struct Draft {
    pub summand: usize,
    point: Point,
    momenta: [Momentum; MAX_LEGS],
    weight: f64,
    /// What decides the set of helicities, one in it, and the flow. They are drawn beforehand, so
    /// that it does not matter which drafts go to the kernels together.
    uniforms: [f64; 3],
    helicities: Option<Helicities>,
    /// Its place among the leading flows.
    flow: usize,
    variations: Vec<f64>,
}

impl Draft {
    pub fn new(
        summand: usize,
        point: &Point,
        momenta: &[Momentum],
        weight: f64,
        stream: &mut Stream,
    ) -> Self {
        Self {
            summand,
            point: point.clone(),
            momenta: std::array::from_fn(|leg| momenta.get(leg).copied().unwrap_or_default()),
            weight,
            uniforms: stream.random(),
            helicities: point.state.map(|state| state.0),
            flow: 0,
            variations: Vec::new(),
        }
    }

    /// Any will do where rounding has left none with a share.
    fn helicities(&self, summand: &Summand) -> Helicities {
        self.helicities.unwrap_or(summand.helicities.allowed[0][0])
    }
}

/// Makes the events of one summand.
pub(crate) struct Dresser {
    /// The matrix element without Abelian gluons: its partial amplitudes are the leading-color ones.
    leading: Evaluator,
    resonances: Resonances,
    alpha_em: Option<f64>,
    /// Whether each flow has the amplitude of its reverse, but for a sign.
    is_reversible: bool,
    flows: OnceLock<Vec<ColorFlow>>,
    formula: OnceLock<Option<ParkeTaylor>>,
}

impl Dresser {
    pub fn new(summand: &Summand, integrand: &Integrand) -> Result<Self> {
        let process = &summand.family.process;
        let mut options = integrand.options.clone();
        options.abelian = Abelian::Zero;
        Ok(Self {
            leading: Evaluator::new(process, &options)?,
            resonances: Resonances::new(&summand.exchanges, process.sides()),
            alpha_em: process.model().alpha_em().filter(|_| process.has_qed()),
            is_reversible: has_only_gluons(process),
            flows: OnceLock::new(),
            formula: OnceLock::new(),
        })
    }

    /// The leading flows; of a flow and its reverse only one, if they are alike.
    fn flows(&self) -> &[ColorFlow] {
        self.flows.get_or_init(|| {
            let mut flows = self.leading.reaction().leading_flows();
            flows.retain(|flow| {
                let lines = flow.physical_lines();
                let partner =
                    |end: usize| lines[1..].iter().position(|other| other.contains(&lines[0][end]));
                !self.is_reversible || partner(0) < partner(1)
            });
            flows
        })
    }

    /// Gives some drafts of its summand what takes kernels: helicities, a flow and variations.
    pub(super) fn complete(&self, integrand: &Integrand, drafts: &mut [&mut Draft]) -> Result<()> {
        let (index, flows) = (drafts[0].summand, self.flows());
        let (summand, legs) = (&integrand.summands[index], integrand.summands[index].legs());
        let momenta = drafts.iter().flat_map(|draft| &draft.momenta[..legs]).copied().collect_vec();
        let couplings = drafts.iter().map(|draft| draft.point.alpha_s).collect_vec();
        let points = drafts.iter().map(|draft| &draft.point).collect_vec();
        let factors = integrand.factors(index, &points, &momenta)?;
        drafts.iter_mut().zip(factors).for_each(|(draft, factors)| draft.variations = factors);
        let formula = self.formula.get_or_init(|| ParkeTaylor::new(self.leading.reaction(), flows));
        if let Some(formula) = formula {
            for (draft, momenta) in drafts.iter_mut().zip(momenta.chunks(legs)) {
                let [first, second, third] = draft.uniforms;
                let drawn = || formula.helicities(&summand.helicities, momenta, [first, second]);
                draft.helicities = draft.helicities.or_else(drawn);
                draft.flow = formula.flow(momenta, third);
            }
        }
        if drafts[0].helicities.is_none() {
            choose_helicities(integrand, drafts, &momenta, &couplings)?;
        }
        if formula.is_some() {
            return Ok(());
        }

        let leading = self.leading.unchecked().at_couplings(&couplings);
        let size = leading.flows_at_once().div_ceil(flows.len());
        for (chunk, drafts) in drafts.chunks_mut(size).enumerate().filter(|_| flows.len() > 1) {
            // Jobs of one flow share their preparation.
            let jobs = iproduct!(flows, (chunk * size..).zip(&*drafts));
            let jobs = jobs.map(|(&flow, (event, draft))| (event, draft.helicities(summand), flow));
            let (amplitudes, count) =
                (leading.amplitudes(&momenta, &jobs.collect_vec())?, drafts.len());
            for (event, draft) in drafts.iter_mut().enumerate() {
                let squares = amplitudes[event..].iter().step_by(count).map(|a| a.norm_sqr());
                draft.flow = pick(squares, draft.uniforms[2]);
            }
        }
        Ok(())
    }

    /// The event of a completed draft.
    pub(super) fn event(&self, integrand: &Integrand, draft: Draft, stream: &mut Stream) -> Event {
        let (summand, point) = (&integrand.summands[draft.summand], &draft.point);
        let mut particles = particles(summand, &draft, self.flows()[draft.flow], stream);
        let places = &summand.family.members[point.member].legs;
        for (matched, leg) in
            iproduct!(&point.conditions.matched, summand.family.process.sides().outgoing().iter())
        {
            // The shower may start anywhere for a leg that is no jet.
            particles[places[leg]].clustered_at =
                matched.starts[leg].or(Some(integrand.beams.sqrt_s));
        }
        if self.is_reversible && stream.random() {
            particles.iter_mut().for_each(|particle| particle.lines.reverse());
        }
        self.resonances.add(summand.family.process.model(), places, &mut particles, stream);
        let [first, second] = point.conditions.mu_f;
        Event {
            particles,
            process: summand.entry,
            weight: draft.weight,
            scale: integrand.beams.shower_scale.unwrap_or(first.max(second)),
            // It has no value at a tiny scale, which only a process without it can reach.
            alpha_s: if point.alpha_s.is_finite() { point.alpha_s } else { 0.0 },
            alpha_em: self.alpha_em,
            variations: draft.variations,
        }
    }
}

/// The place of a set of helicities, in one integer that sorts those of large numerators first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Likeliest(u64);

impl Likeliest {
    const SET: u64 = u32::MAX as u64;

    fn new((numerator, set): (f64, u64)) -> Self {
        // Positive numbers sort as their bits do.
        Self(!numerator.to_bits() & !Self::SET | set)
    }

    fn set(&self) -> usize {
        (self.0 & Self::SET) as usize
    }
}

/// Draws each event's helicities by their share of the full-color matrix element. That is known,
/// so its parts are computed, the likely ones first, only until they reach the event's random place.
fn choose_helicities(
    integrand: &Integrand,
    drafts: &mut [&mut Draft],
    momenta: &[Momentum],
    couplings: &[f64],
) -> Result<()> {
    let summand = &integrand.summands[drafts[0].summand];
    let kernels = summand.matrix_element.unchecked().at_couplings(couplings);
    let call =
        if integrand.options.backend == Backend::Cpu { CPU_CALL } else { kernels.flows_at_once() };
    let (sets, polarization) = (&summand.helicities.allowed, integrand.beams.polarization);
    let mut orders = Vec::with_capacity(drafts.len() * sets.len());
    for momenta in momenta.chunks(summand.legs()) {
        let start = orders.len();
        orders.extend(summand.helicities.numerators(momenta).zip(0..).map(Likeliest::new));
        orders[start..].sort_unstable();
    }
    let places = drafts.iter().map(|draft| draft.uniforms[0] * draft.point.value);
    let (mut open, mut done) = (places.enumerate().collect_vec(), 0);
    while !open.is_empty() && done < sets.len() {
        let count = call.div_ceil(open.len()).min(sets.len() - done);
        let next = |event: usize| {
            orders[event * sets.len() + done..][..count].iter().map(|key| &sets[key.set()])
        };
        let jobs = open.iter().flat_map(|&(event, _)| next(event).map(move |set| (event, set[0])));
        let sums = kernels.helicity_sums(momenta, &jobs.collect_vec())?;
        let mut sums = sums.chunks(count);
        open.retain_mut(|(event, place)| {
            let (draft, sums) = (&mut *drafts[*event], sums.next().unwrap_or_default());
            let shares =
                next(*event).zip(sums).map(|(set, sum)| (set, sum * polarization.weight(set[0])));
            shares.filter(|(_, sum)| *sum > 0.0).all(|(set, sum)| {
                draft.helicities = Some(set[(draft.uniforms[1] * set.len() as f64) as usize]);
                *place -= sum * set.len() as f64;
                *place >= 0.0
            })
        });
        done += count;
    }
    Ok(())
}

/// Carries a state of the family's process over to one of its members.
fn particles(
    summand: &Summand,
    draft: &Draft,
    flow: ColorFlow,
    stream: &mut Stream,
) -> Vec<Particle> {
    let (member, momenta) =
        (&summand.family.members[draft.point.member], &draft.momenta[..summand.legs()]);
    let lines = flow.physical_lines();
    // A point over the maximum weight gives several events. Each gets its own azimuth.
    let (sin, cos) = (TAU * stream.random::<f64>()).sin_cos();
    let mut particles = vec![Particle::default(); momenta.len()];
    for (leg, &place) in member.legs.iter().enumerate() {
        let [e, px, py, pz] = member.orient(momenta[leg]);
        let [color, anticolor] = lines[leg];
        particles[place] = Particle {
            pdg: summand.family.process.model().event_code(member.fields[place]),
            helicity: Some(draft.helicities(summand).sign(leg)),
            lines: if member.conjugate { [anticolor, color] } else { [color, anticolor] },
            // Adding zero turns the beams' −0 into 0.
            momentum: [e, px * cos - py * sin + 0.0, px * sin + py * cos + 0.0, pz],
            mass: summand.matrix_element.masses()[leg],
            ..Particle::default()
        };
    }
    particles
}
