//! What an accepted point needs to become an event: flavors, helicities, a color flow and resonances.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use cfqcd_cards::Card;
use cfqcd_formats::lhe::{Event, Particle};
use cfqcd_runtime::{Abelian, Evaluator, Model, Result};
use itertools::{Itertools, iproduct};
use rand::Rng;

use super::draft::Draft;
use super::flows::Flows;
use super::helicities::{choose_helicities, choose_in_decays};
use super::resonances::Resonances;
use crate::columns::math::sin_cos;
use crate::columns::{Column, LANES};
use crate::integration::{Integrand, Method, Summand, deferral};
use crate::process::Undecayed;
use crate::sampling::Stream;

/// Makes the events of one summand.
pub(crate) struct Dresser {
    whole: Evaluator,
    /// The matrix element without Abelian gluons: its partial amplitudes are the leading-color ones.
    leading: Evaluator,
    resonances: Resonances,
    undecayed: Undecayed,
    /// The least c τ that is written, in mm.
    time_of_flight: Option<f64>,
    alpha_em: Option<f64>,
    flows: OnceLock<Flows>,
}

impl Dresser {
    /// That for a run of so many events.
    pub fn new(summand: &Summand, integrand: &Integrand, card: &Card, events: u64) -> Result<Self> {
        let (process, mut options) = (&summand.family.process, integrand.options.clone());
        options.defers_compiling |=
            deferral::is_brief(integrand.cost(Method::Exact), events as f64);
        let mut evaluator = |abelian| {
            options.abelian = abelian;
            Evaluator::new(summand.matrix_element.reaction(), &options)
                .map(|it| it.with_window(card.resonance_window))
        };
        Ok(Self {
            whole: evaluator(integrand.options.abelian)?,
            leading: evaluator(Abelian::Zero)?,
            undecayed: Undecayed::of(process),
            time_of_flight: card.time_of_flight,
            resonances: Resonances::new(&summand.exchanges, process.sides()),
            alpha_em: process.model().alpha_em().filter(|_| process.has_qed()),
            flows: OnceLock::new(),
        })
    }

    fn flows(&self) -> &Flows {
        self.flows.get_or_init(|| Flows::new(self.leading.reaction()))
    }

    /// Gives some drafts of its summand what takes kernels: helicities, a flow and variations.
    pub(super) fn complete(&self, integrand: &Integrand, drafts: &mut [&mut Draft]) -> Result<()> {
        let (index, flows) = (drafts[0].summand(), self.flows());
        let (summand, legs) = (&integrand.summands[index], integrand.summands[index].legs());
        let momenta = drafts.iter().map(|draft| draft.momenta(legs)).collect_vec().concat();
        let couplings = drafts.iter().map(|draft| draft.point().alpha_s).collect_vec();
        let points = drafts.iter().map(|draft| draft.point()).collect_vec();
        let factors = integrand.factors(index, &points, &momenta)?;
        let momenta = summand.in_frame(points, &momenta);
        drafts.iter_mut().zip(factors).for_each(|(draft, factors)| draft.variations = factors);
        if let Some(formula) = summand.formula.as_ref().filter(|_| !summand.is_signed()) {
            for (drafts, momenta) in drafts.chunks_mut(LANES).zip(momenta.chunks(LANES * legs)) {
                let mut uniforms = [Column::of(0.0); 3];
                for (lane, draft) in drafts.iter().enumerate() {
                    (0..3).for_each(|number| uniforms[number][lane] = draft.uniforms[number]);
                }
                let chosen = formula.choose(momenta, flows.joins(), &uniforms);
                for (draft, (helicities, flow)) in drafts.iter_mut().zip(chosen) {
                    (draft.helicities, draft.flow) = (draft.helicities.or(Some(helicities)), flow);
                }
            }
            return Ok(());
        }
        if drafts[0].helicities.is_none() {
            let kernels = self.whole.unchecked().at_couplings(&couplings);
            choose_helicities(integrand, kernels, drafts, &momenta, &couplings)?;
            choose_in_decays(summand, kernels, drafts, &momenta)?;
        }
        let wishes =
            drafts.iter().map(|draft| (draft.helicities(summand), draft.uniforms[2])).collect_vec();
        let chosen =
            flows.choose(self.leading.unchecked().at_couplings(&couplings), &momenta, &wishes)?;
        drafts.iter_mut().zip(chosen).for_each(|(draft, flow)| draft.flow = flow);
        Ok(())
    }

    /// The event of a completed draft.
    pub(super) fn event(
        &self,
        integrand: &Integrand,
        draft: &mut Draft,
        stream: &mut Stream,
    ) -> Event {
        let variations = std::mem::take(&mut draft.variations);
        let (summand, point) = (&integrand.summands[draft.summand()], draft.point());
        let mut particles = particles(summand, draft, self.flows(), stream);
        let (places, sides) =
            (&summand.family.members[point.member].legs, summand.family.process.sides());
        for (matched, (leg, legs)) in
            iproduct!(&point.conditions.matched, self.undecayed.0.iter().enumerate())
        {
            // The shower may start anywhere for a leg that is no jet.
            let start =
                matched.starts[leg].filter(|_| legs.len() == 1).or(Some(integrand.beams.sqrt_s));
            (*legs & sides.outgoing())
                .iter()
                .for_each(|leg| particles[places[leg]].clustered_at = start);
        }
        self.resonances.add(summand.family.process.model(), places, &mut particles, stream);
        if let Some(least) = self.time_of_flight {
            let finals = sides.split_mut(&mut particles).1;
            finals.iter_mut().for_each(|it| {
                it.lifetime = lifetime(&integrand.options.model, it.pdg, least, stream)
            });
        }
        let [first, second] = point.conditions.mu_f;
        Event {
            particles,
            is_decay: sides.is_decay(),
            process: summand.entry,
            weight: draft.weight,
            scale: integrand.beams.shower_scale.unwrap_or(first.max(second)),
            // It has no value at a tiny scale, which only a process without it can reach.
            alpha_s: if point.alpha_s.is_finite() { point.alpha_s } else { 0.0 },
            alpha_em: self.alpha_em,
            variations,
        }
    }
}

/// A c τ in mm for a particle that has a width, or 0 if it comes out under the `least`.
fn lifetime(model: &Model, pdg: i32, least: f64, stream: &mut Stream) -> f64 {
    /// ħc in GeV mm, from the Particle Data Group.
    const GEV_MM: f64 = 1.973_269_804e-13;
    let width =
        model.field_of_code(pdg).map(|field| model.width_of(field)).filter(|&width| width > 0.0);
    let length = width.map(|width| -(1.0 - stream.random::<f64>()).ln() * GEV_MM / width);
    length.filter(|&length| length > least).unwrap_or(0.0)
}

/// Carries a state of the family's process over to one of its members.
fn particles(
    summand: &Summand,
    draft: &Draft,
    flows: &Flows,
    stream: &mut Stream,
) -> Vec<Particle> {
    let (member, momenta) =
        (&summand.family.members[draft.point().member], draft.momenta(summand.legs()));
    let is_reversed = flows.is_reversible && stream.random();
    let (lines, turn) = (flows.lines(draft.flow), usize::from(member.conjugate != is_reversed));
    // A point over the maximum weight gives several events. Each gets its own azimuth.
    let (sin, cos) = sin_cos(TAU * stream.random::<f64>());
    // There is room for resonances.
    let mut particles = Vec::with_capacity(2 * momenta.len());
    particles.resize(momenta.len(), Particle::default());
    let (model, helicities) = (summand.family.process.model(), draft.helicities(summand));
    for (leg, &place) in member.legs.iter().enumerate() {
        let ([e, px, py, pz], particle) = (member.orient(momenta[leg]), &mut particles[place]);
        particle.pdg = model.event_code(member.fields[place]);
        particle.helicity = Some(helicities.sign(leg));
        particle.lines = [lines[leg][turn], lines[leg][1 - turn]];
        // Adding zero turns the beams' −0 into 0.
        particle.momentum = [e, px * cos - py * sin + 0.0, px * sin + py * cos + 0.0, pz];
        particle.mass = summand.matrix_element.masses()[leg];
    }
    particles
}
