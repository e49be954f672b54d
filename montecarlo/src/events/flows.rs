//! Draws the color flows of events, each by its squared amplitude for the event's helicities.
//!
//! Where there are hundreds of flows on one quark line or none, their amplitudes would cost more than
//! the event. There a Metropolis chain goes through flows that are proposed by their antennae. If no
//! square exceeds its antenna R times more than the mean one does, it ends within (1 − 1/R)ⁿ of the
//! exact shares after n steps.

use std::sync::OnceLock;

use cfqcd_generator::Color;
use cfqcd_runtime::{ColorFlow, Helicities, Momentum, Reaction, Result, Unchecked, dot};
use itertools::{Itertools, iproduct};
use rand::{Rng, SeedableRng};

use crate::process::{Pair, has_only_gluons};
use crate::sampling::{Stream, pick};

/// The steps of a chain. It takes the place of more than twice as many flows.
const STEPS: usize = 128;

/// The share of its proposals that go by no antenna.
const FLAT: f64 = 0.05;

/// The leading flows of a process; of a flow and its reverse only one, if they are alike.
pub(super) struct Flows {
    pub all: Vec<ColorFlow>,
    /// Whether each has the amplitude of its reverse, but for a sign.
    pub is_reversible: bool,
    /// For each in turn, the color and the anticolor line of each leg.
    lines: Vec<[u8; 2]>,
    legs: usize,
    /// Whether a Metropolis chain draws them.
    has_chain: bool,
    joins: OnceLock<Vec<Vec<Pair>>>,
}

/// The helicities of an event, and the uniform number that decides its flow.
pub(super) type Wish = (Helicities, f64);

impl Flows {
    pub fn new(process: &Reaction) -> Self {
        let (mut all, is_reversible) = (process.leading_flows(), has_only_gluons(process));
        all.retain(|flow| {
            let lines = flow.physical_lines();
            let partner =
                |end: usize| lines[1..].iter().position(|other| other.contains(&lines[0][end]));
            !is_reversible || partner(0) < partner(1)
        });
        let gluons =
            process.legs().iter().filter(|&&leg| process.model()[leg].color == Color::Octet);
        let has_chain =
            all.len() > 2 * STEPS && process.is_qcd() && gluons.count() + 2 >= process.legs().len();
        let (lines, legs) = (all.iter().flat_map(ColorFlow::physical_lines), process.legs().len());
        Self { lines: lines.collect(), legs, has_chain, joins: OnceLock::new(), all, is_reversible }
    }

    /// The color and the anticolor line of each leg in one of them.
    pub fn lines(&self, flow: usize) -> &[[u8; 2]] {
        &self.lines[flow * self.legs..][..self.legs]
    }

    /// For each, the pairs of legs that its lines join.
    pub fn joins(&self) -> &[Vec<Pair>] {
        self.joins.get_or_init(|| self.lines.chunks(self.legs).map(joins).collect())
    }

    /// The place of the flow of each event.
    pub fn choose(
        &self,
        kernels: Unchecked,
        momenta: &[Momentum],
        events: &[Wish],
    ) -> Result<Vec<usize>> {
        if self.all.len() == 1 {
            return Ok(vec![0; events.len()]);
        }
        let size =
            kernels.flows_at_once().div_ceil(if self.has_chain { STEPS } else { self.all.len() });
        let events = events.iter().copied().enumerate().collect_vec();
        let chosen = events.chunks(size).map(|events| match self.has_chain {
            true => self.by_chains(kernels, momenta, events),
            false => self.among_all(kernels, momenta, events),
        });
        chosen.flatten_ok().collect()
    }

    fn among_all(
        &self,
        kernels: Unchecked,
        momenta: &[Momentum],
        events: &[(usize, Wish)],
    ) -> Result<Vec<usize>> {
        // Jobs of one flow share their preparation.
        let jobs = iproduct!(&self.all, events)
            .map(|(&flow, &(event, (helicities, _)))| (event, helicities, flow));
        let amplitudes = kernels.amplitudes(momenta, &jobs.collect_vec())?;
        let choose = |(place, &(_, (_, uniform))): (usize, &(usize, Wish))| {
            pick(amplitudes[place..].iter().step_by(events.len()).map(|it| it.norm_sqr()), uniform)
        };
        Ok(events.iter().enumerate().map(choose).collect())
    }

    fn by_chains(
        &self,
        kernels: Unchecked,
        momenta: &[Momentum],
        events: &[(usize, Wish)],
    ) -> Result<Vec<usize>> {
        // For each step the flow that is proposed, its chance, and the number that decides on it.
        let (mut steps, mut jobs) = (Vec::new(), Vec::new());
        for &(event, (helicities, uniform)) in events {
            let mut stream = Stream::seed_from_u64(uniform.to_bits());
            let chances = self.chances(&momenta[event * self.legs..][..self.legs]);
            let edges =
                chances.iter().scan(0.0, |sum, chance| Some(std::mem::replace(sum, *sum + chance)));
            let edges = edges.skip(1).collect_vec();
            for _ in 0..STEPS {
                let [place, verdict]: [f64; 2] = stream.random();
                let flow = edges.partition_point(|&edge| edge <= place);
                steps.push((flow, chances[flow], verdict));
                jobs.push((event, helicities, self.all[flow]));
            }
        }
        let amplitudes = kernels.amplitudes(momenta, &jobs)?;
        let ends = steps.chunks(STEPS).zip(amplitudes.chunks(STEPS)).map(|(steps, amplitudes)| {
            let (mut held, mut weight) = (steps[0].0, 0.0);
            for (&(flow, chance, verdict), amplitude) in steps.iter().zip(amplitudes) {
                if amplitude.norm_sqr() / chance > verdict * weight {
                    (held, weight) = (flow, amplitude.norm_sqr() / chance);
                }
            }
            held
        });
        Ok(ends.collect())
    }

    /// The chance of each flow to be proposed at a point.
    fn chances(&self, momenta: &[Momentum]) -> Vec<f64> {
        let poles = iproduct!(momenta, momenta).map(|(a, b)| dot(a, b).recip()).collect_vec();
        let pole = |&[a, b]: &[u8; 2]| poles[usize::from(a) * momenta.len() + usize::from(b)];
        let antennae =
            self.joins().iter().map(|joins| joins.iter().map(pole).product()).collect_vec();
        let (sum, even) = (antennae.iter().sum::<f64>(), FLAT / self.all.len() as f64);
        antennae.into_iter().map(|own: f64| (1.0 - FLAT) * own / sum + even).collect()
    }
}

/// The pairs of legs that the lines of a flow join.
fn joins(lines: &[[u8; 2]]) -> Vec<Pair> {
    let joined = |&(a, b): &(usize, usize)| {
        lines[a].iter().any(|line| *line != 0 && lines[b].contains(line))
    };
    (0..lines.len()).tuple_combinations().filter(joined).map(|(a, b)| [a as u8, b as u8]).collect()
}

#[cfg(test)]
mod tests {
    use cfqcd_runtime::{Abelian, Evaluator, Model, Options, RandomPoints};

    use super::*;

    /// The helicities are as far from those of Parke and Taylor's antenna as can be.
    #[test]
    fn chains_end_at_each_flow_by_its_square() {
        const EVENTS: usize = 3000;
        for (text, signs) in [("gg_5g", "+-+--++"), ("gg_ttx4g", "+-++-+-+")] {
            let (process, mut options) =
                (Reaction::parse(text, &Model::default()).unwrap(), Options::default());
            options.abelian = Abelian::Zero;
            let (element, flows) =
                (Evaluator::new(&process, &options).unwrap(), Flows::new(&process));
            assert!(flows.has_chain);
            let point = RandomPoints::new(element.masses(), None, 1).unwrap().take(1);
            let helicities = process.all_helicities().find(|it| it.to_string() == signs).unwrap();
            let jobs = flows.all.iter().map(|&flow| (0, helicities, flow)).collect_vec();
            let squares = element.unchecked().amplitudes(&point, &jobs).unwrap();
            let squares = squares.iter().map(|it| it.norm_sqr()).collect_vec();
            let mut stream = crate::sampling::stream(&[1]);
            let wishes = (0..EVENTS).map(|_| (helicities, stream.random())).collect_vec();
            let counts = flows
                .choose(element.unchecked(), &point.repeat(EVENTS), &wishes)
                .unwrap()
                .into_iter()
                .counts();

            // Bins of flows whose squares exceed their antennae alike, each with a twentieth of the events.
            let (chances, total) = (flows.chances(&point), squares.iter().sum::<f64>());
            let ratio = |&flow: &usize| squares[flow] / chances[flow];
            let (mut bins, mut below) = ([[0.0; 2]; 20], 0.0);
            for flow in (0..squares.len()).sorted_by(|a, b| ratio(a).total_cmp(&ratio(b))) {
                let [seen, expected] = &mut bins[((20.0 * below) as usize).min(19)];
                *seen += counts.get(&flow).map_or(0.0, |&count| count as f64);
                *expected += EVENTS as f64 * squares[flow] / total;
                below += squares[flow] / total;
            }
            let terms = bins
                .iter()
                .filter(|bin| bin[1] > 0.0)
                .map(|[seen, expected]| (seen - expected).powi(2) / expected);
            let chi2: f64 = terms.sum();
            assert!(chi2 < 50.0, "{text}: {bins:?}");
        }
    }
}
