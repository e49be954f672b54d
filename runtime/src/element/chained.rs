//! What [`Unchecked`] does for a decay chain.

use cfqcd_generator::Content;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Unchecked;
use crate::chain::{self, Relay, State, Tables};
use crate::kernel::Job;
use crate::{ColorFlow, Complex64, Helicities, Momentum, Result};

/// The values that go through the parts together on the CPU, so that their inputs stay in its cache.
const CPU_RELAY: usize = 64;

impl<'a> Unchecked<'a> {
    pub(super) fn is_chain(&self) -> bool {
        !self.evaluator.parts.is_empty()
    }

    /// The sum over colors for each job: a point, and perhaps the helicities of some parts.
    pub(super) fn chain_sums(
        &self,
        content: Content,
        momenta: &[Momentum],
        count: usize,
        job: impl Fn(usize) -> (usize, Option<Helicities>),
    ) -> Result<Vec<f64>> {
        let states = |number: usize, part: usize| self.tables().states(part, job(number).1);
        let values = self.relay(
            content,
            momenta,
            &(0..count).map(|number| job(number).0).collect_vec(),
            &states,
        )?;
        Ok(values.into_iter().map(|[value, _]| value).collect())
    }

    pub(super) fn chain_amplitudes(
        &self,
        momenta: &[Momentum],
        jobs: &[(usize, Helicities, ColorFlow)],
    ) -> Result<Vec<Complex64>> {
        // Few of the jobs differ in their helicities and their flow.
        let (mut known, mut launches) = (FxHashMap::default(), Vec::new());
        let first = |&(_, helicities, flow): &(usize, Helicities, ColorFlow)| {
            *known.entry((helicities, flow)).or_insert_with(|| {
                launches.extend(self.chain_launches(helicities, &flow));
                launches.len() - self.evaluator.parts.len()
            })
        };
        let firsts = jobs.iter().map(first).collect_vec();
        let order = (0..jobs.len()).sorted_by_key(|&job| jobs[job].0).collect_vec();
        let states = |number: usize, part: usize| &launches[firsts[order[number]] + part..][..1];
        let points = order.iter().map(|&job| jobs[job].0).collect_vec();
        let values = self.relay(Content::Flows, momenta, &points, &states)?;
        let mut amplitudes = vec![Complex64::ZERO; jobs.len()];
        for (job, [re, im]) in order.into_iter().zip(values) {
            amplitudes[job] = Complex64::new(re, im) * self.evaluator.coupling;
        }
        Ok(amplitudes)
    }

    /// Those of each part for one amplitude.
    pub(super) fn chain_launches(
        &self,
        helicities: Helicities,
        flow: &ColorFlow,
    ) -> impl Iterator<Item = State> {
        self.evaluator.reaction.parts().iter().map(move |part| {
            let (own, flow) = (&part.reaction, part.flow(flow));
            let mut launches = chain::amplitudes(
                own,
                part.helicities(helicities),
                flow.as_slice(),
                self.evaluator.abelian,
            );
            launches.retain(|it| {
                part.mother().is_some()
                    || self.class.is_none_or(|class| own.order_class(it.program) == class)
            });
            launches
                .iter_mut()
                .for_each(|it| it.factor *= flow.map_or(1.0, |flow| part.factor(&flow)));
            launches
        })
    }

    /// The arithmetic instructions in the kernels for one point, if each part is launched once for
    /// each of its states.
    pub(super) fn chain_operations(
        &self,
        content: Content,
        states: impl Fn(usize) -> Vec<State>,
    ) -> Result<usize> {
        let of_part = |part: usize| {
            let kernel = self.evaluator.kernel_of_part(part, content)?;
            Ok(states(part)
                .iter()
                .flatten()
                .map(|launch| kernel.operations(launch.program))
                .sum::<usize>())
        };
        (0..self.evaluator.parts.len()).map(of_part).sum()
    }

    pub(super) fn tables(&self) -> &'a Tables {
        let evaluator = self.evaluator;
        evaluator.tables.get_or_init(|| Tables::new(&evaluator.reaction, evaluator.abelian))
    }

    fn relay<'b>(
        &self,
        content: Content,
        momenta: &[Momentum],
        points: &[usize],
        states: &dyn Fn(usize, usize) -> &'b [State],
    ) -> Result<Vec<[f64; 2]>> {
        let (evaluator, legs) = (self.evaluator, self.evaluator.masses.len());
        let masses = evaluator
            .reaction
            .legs()
            .iter()
            .map(|&leg| (evaluator.reaction.model().signed_mass(leg), 0));
        let numbers = masses.chain(evaluator.parameters.iter().copied()).collect_vec();
        let point = |&point: &usize| {
            let ratio =
                self.alpha_s.map_or(1.0, |own| (own[point] / evaluator.options.alpha_s).sqrt());
            (&momenta[point * legs..][..legs], ratio)
        };
        let run = |part: usize, program: usize, inputs: &[f64], points: usize| {
            evaluator.kernel_of_part(part, content)?.run(&Job::of_inputs(
                program,
                evaluator.abelian,
                points,
                inputs,
            ))
        };
        let size = if evaluator.options.backend.is_gpu() { points.len().max(1) } else { CPU_RELAY };
        let values = (0..).step_by(size).zip(points.chunks(size)).map(|(first, points)| {
            Relay {
                parts: &self.tables().parts,
                numbers: &numbers,
                is_summed: content != Content::Flows,
                points: &points.iter().map(point).collect_vec(),
                states: &|number, part| states(first + number, part),
                run: &run,
            }
            .values()
        });
        values.flatten_ok().collect()
    }
}
