//! What an accepted point needs to become an event: flavors, helicities, a color flow and resonances.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use cfqcd_formats::lhe::{Event, Particle};
use cfqcd_runtime::{Abelian, ColorFlow, Evaluator, Helicities, Momentum, Result, Unchecked};
use itertools::{Itertools, iproduct};
use rand::Rng;

use super::resonances::Resonances;
use crate::integration::{Channel, Integrand, Sample};
use crate::sampling::{Stream, pick};

/// About the most amplitudes in one call of the kernels.
const CALL_SIZE: usize = 4096;

/// Makes the events of one channel.
pub(crate) struct Dresser {
    /// The matrix element without Abelian gluons: its partial amplitudes are the leading-color ones.
    leading: Evaluator,
    resonances: Resonances,
    alpha_em: Option<f64>,
    flows: OnceLock<Vec<ColorFlow>>,
}

impl Dresser {
    pub fn new(channel: &Channel, integrand: &Integrand) -> Result<Self> {
        let process = &channel.family.process;
        let mut options = integrand.options.clone();
        options.abelian = Abelian::Zero;
        Ok(Self {
            leading: Evaluator::new(process, &options)?,
            resonances: Resonances::new(&channel.exchanges),
            alpha_em: process.model().alpha_em().filter(|_| process.has_qed()),
            flows: OnceLock::new(),
        })
    }

    /// One event for each entry of `accepted`: a point of the sample, and the event's weight.
    pub fn dress(
        &self,
        channel: &Channel,
        sample: &Sample,
        accepted: &[(usize, f64)],
        stream: &mut Stream,
    ) -> Result<Vec<Event>> {
        let process = &channel.family.process;
        let legs = process.legs().len();
        let flows = self.flows.get_or_init(|| process.leading_flows());
        let allowed = &channel.helicities.allowed;
        let mut events = Vec::with_capacity(accepted.len());
        for accepted in accepted.chunks(CALL_SIZE.div_ceil(flows.len().max(allowed.len()))) {
            let momenta =
                accepted.iter().flat_map(|&(point, _)| &sample.momenta[point * legs..][..legs]);
            let momenta = momenta.copied().collect_vec();
            let sampled = accepted.iter().map(|&(point, _)| sample.points[point].helicities);
            let couplings =
                accepted.iter().map(|&(point, _)| sample.points[point].alpha_s).collect_vec();
            let [whole, leading] = [&channel.matrix_element, &self.leading]
                .map(|evaluator| evaluator.unchecked().at_couplings(&couplings).0);
            let helicities = match sampled.collect() {
                Some(helicities) => helicities,
                None => choose_helicities(channel, whole, &momenta, accepted.len(), stream)?,
            };
            let wanted = iproduct!(helicities.iter().enumerate(), flows);
            let wanted = wanted.map(|((event, &helicities), &flow)| (event, helicities, flow));
            let amplitudes = leading.amplitudes(&momenta, &wanted.collect_vec())?;
            for (event, amplitudes) in amplitudes.chunks(flows.len()).enumerate() {
                let flow = flows[pick(amplitudes.iter().map(|a| a.norm_sqr()), stream.random())];
                let (point, weight) = accepted[event];
                let point = &sample.points[point];
                let member = channel.luminosity.choose(&point.densities, stream.random());
                let momenta = &momenta[event * legs..][..legs];
                let mut particles =
                    particles(channel, member, momenta, helicities[event], flow, stream);
                self.resonances.add(
                    process.model(),
                    &channel.family.members[member].legs,
                    &mut particles,
                    stream,
                );
                events.push(Event {
                    weight,
                    scale: point.scale,
                    // It has no value at a tiny scale, which only a process without it can reach.
                    alpha_s: if point.alpha_s.is_finite() { point.alpha_s } else { 0.0 },
                    alpha_em: self.alpha_em,
                    particles,
                });
            }
        }
        Ok(events)
    }
}

/// Draws each event's helicities by their share of the full-color matrix element.
fn choose_helicities(
    channel: &Channel,
    kernels: Unchecked,
    momenta: &[Momentum],
    events: usize,
    stream: &mut Stream,
) -> Result<Vec<Helicities>> {
    let allowed = &channel.helicities.allowed;
    let wanted = iproduct!(0..events, allowed).map(|(event, set)| (event, set[0]));
    let sums = kernels.helicity_sums(momenta, &wanted.collect_vec())?;
    let choose = |sums: &[f64]| {
        let set = &allowed[pick(sums.iter().copied(), stream.random())];
        set[usize::from(stream.random::<bool>()) % set.len()]
    };
    Ok(sums.chunks(allowed.len()).map(choose).collect())
}

/// Carries a state of the family's process over to one of its members.
fn particles(
    channel: &Channel,
    member: usize,
    momenta: &[Momentum],
    helicities: Helicities,
    flow: ColorFlow,
    stream: &mut Stream,
) -> Vec<Particle> {
    let member = &channel.family.members[member];
    let lines = flow.physical_lines();
    // A point over the maximum weight gives several events. Each gets its own azimuth.
    let (sin, cos) = (TAU * stream.random::<f64>()).sin_cos();
    let mut particles = vec![Particle::default(); momenta.len()];
    for (leg, &place) in member.legs.iter().enumerate() {
        let [e, px, py, pz] = member.orient(momenta[leg]);
        let [color, anticolor] = lines[leg];
        particles[place] = Particle {
            pdg: channel.family.process.model()[member.fields[place]].pdg,
            helicity: Some(helicities.sign(leg)),
            mother: None,
            lines: if member.conjugate { [anticolor, color] } else { [color, anticolor] },
            // Adding zero turns the beams' −0 into 0.
            momentum: [e, px * cos - py * sin + 0.0, px * sin + py * cos + 0.0, pz],
            mass: channel.matrix_element.masses()[leg],
        };
    }
    particles
}
