//! Runs the kernels of a decay chain in turn, from the last decays to the production.
//!
//! A decay gives the current of its mother for each of its helicities and color flows. Those are
//! compressed to a few wave functions, which the part above takes as inputs.
//!
//! Exported libraries hold this file too, so it uses only `std` and Rust 2021.

use std::ops::Range;

use super::waves::{Propagator, Wave, compress};
use crate::Momentum;

/// The most legs of a part.
const LEGS: usize = 10;

/// The production or a decay. Masses and parameters are given by their places among the numbers
/// of the chain.
#[derive(Clone, Debug)]
pub struct Part {
    pub legs: Vec<Leg>,
    pub parameters: Range<usize>,
    /// That of the first leg, unless it is the production. Its width follows its mass.
    pub mother: Option<Propagator>,
    /// The combinations of the flows of a decay whose squares add up to its sum over colors.
    pub colors: Vec<Vec<f64>>,
}

#[derive(Clone, Debug)]
pub struct Leg {
    /// The legs of the chain whose momenta it has.
    pub span: Range<usize>,
    /// −1 if it comes in.
    pub sign: f64,
    pub mass: usize,
    /// The number of its decay.
    pub decay: Option<usize>,
    /// The wave functions from there that a sum over colors takes at once.
    pub waves: usize,
}

/// One program for one point.
#[derive(Clone, Debug, PartialEq)]
pub struct Launch {
    pub program: usize,
    /// The leg at each of its places, and the helicity of that as it flows out.
    pub places: Vec<(usize, f64)>,
    /// The flow that it adds to, and its factor there.
    pub flow: usize,
    pub factor: f64,
}

/// The launches of a part for one configuration of its helicities.
pub type State = Vec<Launch>;

/// Gives the outputs of a program of a part, for the inputs of so many points in turn.
pub type Run<'a, E> = &'a dyn Fn(usize, usize, &[f64], usize) -> Result<Vec<f64>, E>;

/// Some values of a chain that are asked for together. Those in a row that have one point share the
/// decays in which they agree.
pub struct Relay<'a, E> {
    /// Each after its decays.
    pub parts: &'a [Part],
    /// Each with the power of g_s that it has.
    pub numbers: &'a [(f64, i32)],
    /// Whether they are sums over colors, or else amplitudes of single flows.
    pub is_summed: bool,
    /// For each value its momenta, and its g_s over that of the numbers.
    pub points: &'a [(&'a [Momentum], f64)],
    /// The states of a part that a value takes.
    pub states: &'a dyn Fn(usize, usize) -> &'a [State],
    pub run: Run<'a, E>,
}

/// The wave functions of one mother at each point.
struct Waves<const N: usize> {
    all: Vec<Wave<N>>,
    spans: Vec<Range<usize>>,
}

/// What a part does for one value.
struct Task<'a> {
    states: &'a [State],
    /// The ways to take the next wave functions of each decayed leg. `None` where a decay gives
    /// what it gave for the value before.
    turns: Option<usize>,
}

impl<const N: usize> Waves<N> {
    fn of(&self, point: usize) -> &[Wave<N>] {
        &self.all[self.spans[point].clone()]
    }
}

impl Leg {
    fn momentum(&self, point: &[Momentum]) -> Momentum {
        let mut sum = point[self.span.start];
        for own in &point[self.span.start + 1..self.span.end] {
            add(&mut sum, 1.0, own);
        }
        sum
    }
}

/// Adds a factor times some numbers. A whole wave has a loop of known length, which is vectorized.
#[inline(always)]
fn add(sums: &mut [f64], factor: f64, numbers: &[f64]) {
    match numbers.len() == sums.len() {
        true => (0..sums.len()).for_each(|k| sums[k] += factor * numbers[k]),
        false => sums.iter_mut().zip(numbers).for_each(|(sum, it)| *sum += factor * it),
    }
}

impl<E> Relay<'_, E> {
    /// The real and the imaginary part of each value, in the units of the kernels.
    pub fn values(&self) -> Result<Vec<[f64; 2]>, E> {
        match (0..self.parts.len()).all(|part| self.components(part) <= 4) {
            true => self.values_with::<4>(),
            false => self.values_with::<10>(),
        }
    }

    /// Those of a wave function that a part gives.
    fn components(&self, part: usize) -> usize {
        self.parts[part].mother.as_ref().map_or(1, Propagator::components)
    }

    fn values_with<const N: usize>(&self) -> Result<Vec<[f64; 2]>, E> {
        let mut known = Vec::<Waves<N>>::new();
        for part in 0..self.parts.len() {
            let tasks = self.tasks(part, &known);
            let outputs = self.launch(part, &tasks, &known)?;
            known.push(self.gather(part, &tasks, &outputs));
        }
        let last = &known[known.len() - 1];
        let total = |sum: [f64; 2], wave: &Wave<N>| [sum[0] + wave[0][0], sum[1] + wave[0][1]];
        Ok((0..self.points.len())
            .map(|point| last.of(point).iter().fold([0.0; 2], total))
            .collect())
    }

    fn at_once(&self, leg: &Leg) -> usize {
        if self.is_summed { leg.waves } else { 1 }
    }

    /// Those of a part for each value.
    fn tasks<const N: usize>(&self, number: usize, known: &[Waves<N>]) -> Vec<Task<'_>> {
        let (part, mut tasks) =
            (&self.parts[number], Vec::<Task>::with_capacity(self.points.len()));
        let fed = part.legs.iter().filter_map(|leg| Some((&known[leg.decay?], self.at_once(leg))));
        let fed: Vec<_> = fed.collect();
        for (index, &(point, ratio)) in self.points.iter().enumerate() {
            let states = (self.states)(index, number);
            let repeats = part.mother.is_some()
                && tasks.last().is_some_and(|last| {
                    let (its_point, its_ratio) = self.points[index - 1];
                    std::ptr::eq(point, its_point)
                        && ratio == its_ratio
                        && (std::ptr::eq(states, last.states) || states == last.states)
                        && fed.iter().all(|(waves, _)| waves.spans[index] == waves.spans[index - 1])
                });
            let turns = fed.iter().map(|&(waves, at_once)| match waves.spans[index].len() {
                count if count <= at_once => count.min(1),
                count => count.div_ceil(at_once),
            });
            tasks.push(Task { states, turns: (!repeats).then(|| turns.product()) });
        }
        tasks
    }

    /// The outputs of each program of a part, and how many it has for one launch.
    fn launch<const N: usize>(
        &self,
        number: usize,
        tasks: &[Task],
        known: &[Waves<N>],
    ) -> Result<Vec<(Vec<f64>, usize)>, E> {
        let (part, mut inputs) = (&self.parts[number], Vec::<(Vec<f64>, usize)>::new());
        let (mut legs, mut fed) = ([[0.0; 5]; LEGS], [&[][..]; LEGS]);
        for (own, leg) in legs.iter_mut().zip(&part.legs) {
            own[4] = self.numbers[leg.mass].0;
        }
        let (mut parameters, mut last_ratio) = (Vec::new(), None);
        for (index, (&(point, ratio), task)) in self.points.iter().zip(tasks).enumerate() {
            let Some(turns) = task.turns else { continue };
            if last_ratio.replace(ratio) != Some(ratio) {
                let numbers = self.numbers[part.parameters.clone()].iter();
                parameters.clear();
                parameters.extend(numbers.map(|&(value, power)| value * ratio.powi(power)));
            }
            for (own, leg) in legs.iter_mut().zip(&part.legs) {
                let [e, x, y, z] = leg.momentum(point);
                own[..4].copy_from_slice(&[leg.sign * e, leg.sign * x, leg.sign * y, leg.sign * z]);
            }
            for mut turn in 0..turns {
                for (fed, leg) in fed.iter_mut().zip(&part.legs) {
                    let Some(decay) = leg.decay else { continue };
                    *fed = known[decay].of(index);
                    if turns > 1 {
                        let mut groups = fed.chunks(self.at_once(leg));
                        let count = groups.len();
                        (*fed, turn) = (groups.nth(turn % count).unwrap_or_default(), turn / count);
                    }
                }
                for Launch { program, places, .. } in task.states.iter().flatten() {
                    if inputs.len() <= *program {
                        inputs.resize_with(program + 1, || (Vec::with_capacity(256), 0));
                    }
                    let (list, count) = &mut inputs[*program];
                    *count += 1;
                    for &(leg, helicity) in places {
                        let [e, x, y, z, mass] = legs[leg];
                        list.extend_from_slice(&[e, x, y, z, mass, helicity]);
                    }
                    list.extend_from_slice(&parameters);
                    for (leg, decay) in
                        places.iter().filter_map(|&(leg, _)| Some((leg, part.legs[leg].decay?)))
                    {
                        let components = if N == 4 { N } else { self.components(decay) };
                        let end = list.len() + 2 * components * self.at_once(&part.legs[leg]);
                        fed[leg].iter().for_each(|wave| {
                            list.extend_from_slice(wave[..components].as_flattened())
                        });
                        list.resize(end, 0.0);
                    }
                }
            }
            if index == 0 {
                inputs
                    .iter_mut()
                    .for_each(|(list, _)| list.reserve(list.len() * self.points.len()));
            }
        }
        let run = |(program, (list, count)): (usize, &(Vec<f64>, usize))| {
            let outputs =
                if *count > 0 { (self.run)(number, program, list, *count)? } else { Vec::new() };
            let width = outputs.len() / count.max(&1);
            Ok((outputs, width))
        };
        inputs.iter().enumerate().map(run).collect()
    }

    /// Reads the outputs in the order of their launches. Those of the production stay as they are.
    fn gather<const N: usize>(
        &self,
        number: usize,
        tasks: &[Task],
        outputs: &[(Vec<f64>, usize)],
    ) -> Waves<N> {
        let part = &self.parts[number];
        let mut outputs: Vec<_> =
            outputs.iter().map(|(list, width)| list.chunks(*width.max(&1))).collect();
        let mut waves =
            Waves { all: Vec::with_capacity(tasks.len()), spans: Vec::with_capacity(tasks.len()) };
        let colors = if self.is_summed { &part.colors[..] } else { &[] };
        let (mut own, mut flows) =
            (Vec::new(), vec![[[0.0; 2]; N]; colors.first().map_or(1, Vec::len)]);
        for (&(point, _), task) in self.points.iter().zip(tasks) {
            let Some(turns) = task.turns else {
                waves.spans.extend(waves.spans.last().cloned());
                continue;
            };
            for state in (0..turns).flat_map(|_| task.states) {
                flows.fill([[0.0; 2]; N]);
                for Launch { program, flow, factor, .. } in state {
                    let own = outputs[*program].next().unwrap_or_default();
                    add(flows[*flow].as_flattened_mut(), *factor, own);
                }
                let combined = |factors: &Vec<f64>| {
                    let mut sum = [[0.0; 2]; N];
                    for (factor, flow) in factors.iter().zip(&flows) {
                        add(sum.as_flattened_mut(), *factor, flow.as_flattened());
                    }
                    sum
                };
                match colors {
                    [] => own.push(flows[0]),
                    _ => colors.iter().for_each(|factors| own.push(combined(factors))),
                }
            }
            if let Some(propagator) = &part.mother {
                let leg = &part.legs[0];
                // Fewer would seldom save a turn: a vector keeps three, and a sum takes two at once.
                if own.len() > 1 << propagator.spin.min(2) {
                    compress(&mut own);
                }
                propagator.apply(
                    leg.momentum(point),
                    [0, 1].map(|it| self.numbers[leg.mass + it].0),
                    &mut own,
                );
                if own.len() > 1 && !propagator.helicities.is_empty() {
                    compress(&mut own);
                }
            }
            waves.spans.push(waves.all.len()..waves.all.len() + own.len());
            own.iter().for_each(|wave| waves.all.push(*wave));
            own.clear();
        }
        waves
    }
}
