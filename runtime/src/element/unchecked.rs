//! Maps a process onto the programs of its kernels: crossing, masses, flows and normalization.

use std::hash::BuildHasher;

use cfqcd_generator::{Content, FlowTerms, MAX_LEGS};

use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::Evaluator;
use crate::kernel::{Job, Kernel, Legs};
use crate::{Backend, ColorFlow, Colors, Complex64, Helicities, Momentum, Result};

/// The most flows whose terms one call keeps; a power of two.
const KNOWN_FLOWS: usize = 512;

/// The points from which few lanes of a run on the CPU stay empty.
const ENOUGH_ALONE: usize = 64;

/// Evaluates on the calling thread, and trusts that every point is physical.
///
/// # Panics
///
/// If a job names a point that is not there, or is made for another process.
#[derive(Clone, Copy)]
pub struct Unchecked<'a> {
    pub(super) evaluator: &'a Evaluator,
    /// That of each point, where the kernel has to know it.
    pub(super) alpha_s: Option<&'a [f64]>,
    /// The one class of orders that its amplitudes have, if not all.
    pub(super) class: Option<usize>,
}

/// A point, helicities and a flow.
type FlowJob = (usize, Helicities, ColorFlow);

/// One flow under one pairing, as a flow program takes it.
struct Launch {
    job: u32,
    sign: i8,
    /// The leg at each place of the pattern.
    places: [u8; MAX_LEGS],
}

impl<'a> Unchecked<'a> {
    /// The same with an α_s for each point. Its values are still to be multiplied by
    /// [`Self::coupling_power`] factors of that α_s over the one of the options.
    #[doc(hidden)]
    pub fn at_couplings(self, alpha_s: &'a [f64]) -> Self {
        Self {
            alpha_s: self.evaluator.reaction.alpha_s_power().is_none().then_some(alpha_s),
            ..self
        }
    }

    /// The power of α_s that [`Self::at_couplings`] leaves to its caller.
    #[doc(hidden)]
    pub fn coupling_power(&self) -> i32 {
        self.evaluator.reaction.alpha_s_power().unwrap_or(self.legs() - 2) as i32
    }

    /// The value at each point, summed over colors and helicities.
    pub fn sums(&self, momenta: &[Momentum]) -> Result<Vec<f64>> {
        self.color_sums(Content::Sum, momenta, momenta.len() / self.legs(), |point| (point, None))
    }

    /// [`Self::sums`] for several processes without decays, in one run for those that share a kernel.
    #[doc(hidden)]
    pub fn sums_together(parts: &[(Self, &[Momentum])]) -> Result<Vec<Vec<f64>>> {
        assert!(!parts.iter().any(|(this, _)| this.is_chain()), "a chain has no single kernel");
        let evaluator = |part: usize| parts[part].0.evaluator;
        let kernels: Vec<_> =
            (0..parts.len()).map(|part| evaluator(part).kernel(Content::Sum)).try_collect()?;
        // On the CPU, a part that fills its vectors gains nothing from company.
        let is_alone = |part: usize| {
            !evaluator(part).options.backend.is_gpu()
                && parts[part].1.len() >= ENOUGH_ALONE * parts[part].0.legs()
        };
        let key = |&part: &usize| {
            let kernel = std::ptr::from_ref(kernels[part]).addr();
            (kernel, evaluator(part).abelian as usize, is_alone(part).then_some(part))
        };
        let mut values = vec![Vec::new(); parts.len()];
        for group in
            (0..parts.len()).sorted_by_key(key).collect_vec().chunk_by(|a, b| key(a) == key(b))
        {
            let first = parts[group[0]].0;
            let points = group.iter().flat_map(|&part| {
                let (this, momenta) = &parts[part];
                (0..momenta.len() / first.legs()).map(move |point| (this, *momenta, point))
            });
            let points = points.collect_vec();
            let point = |number: usize| {
                let (this, momenta, point) = points[number];
                this.point(momenta, point, None, &this.evaluator.places)
            };
            let own = |number: usize, input| {
                let (this, _, point) = points[number];
                this.parameter(point, input)
            };
            let differs = |&part: &usize| {
                let (this, _) = parts[part];
                this.alpha_s.is_some() || this.evaluator.parameters != first.evaluator.parameters
            };
            let job = Job {
                own: group.iter().any(differs).then_some(&own),
                ..first.job(0, points.len(), &point)
            };
            let mut sums = kernels[group[0]].run(&job)?.into_iter();
            for &part in group {
                let (this, momenta) = parts[part];
                let sums = sums.by_ref().take(momenta.len() / this.legs());
                values[part] = sums.map(|sum| sum * this.sum_factor()).collect();
            }
        }
        Ok(values)
    }

    /// How many amplitudes to ask for in one call: what fills the back end, in bounded memory.
    #[doc(hidden)]
    pub fn flows_at_once(&self) -> usize {
        match self.evaluator.options.backend {
            Backend::Cpu | Backend::Interpreter => 1 << 14,
            Backend::Cuda { .. } => 1 << 19,
        }
    }

    /// The value for each job (a point and helicities), summed over colors.
    pub fn helicity_sums(
        &self,
        momenta: &[Momentum],
        jobs: &[(usize, Helicities)],
    ) -> Result<Vec<f64>> {
        let job = |job: usize| (jobs[job].0, Some(jobs[job].1));
        let mut values = self.color_sums(Content::HelicitySum, momenta, jobs.len(), job)?;
        // These are exactly zero, where the kernel gives rounding noise.
        values
            .iter_mut()
            .zip(jobs)
            .filter(|(_, job)| !self.is_chain() && self.vanishes(job.1))
            .for_each(|(value, _)| *value = 0.0);
        Ok(values)
    }

    /// The value at each point for its own helicities and colors.
    pub fn samples(
        &self,
        momenta: &[Momentum],
        states: &[(Helicities, Colors)],
    ) -> Result<Vec<f64>> {
        self.squares(momenta, states.iter().enumerate(), |(point, (helicities, colors)), flows| {
            self.evaluator.reaction.each_flow(colors, self.evaluator.abelian, |flow| {
                flows.push((point, *helicities, flow))
            });
        })
    }

    /// The partial amplitude for each job: a point, helicities and a flow.
    pub fn amplitudes(
        &self,
        momenta: &[Momentum],
        jobs: &[(usize, Helicities, ColorFlow)],
    ) -> Result<Vec<Complex64>> {
        if self.is_chain() {
            return self.chain_amplitudes(momenta, jobs);
        }
        let (reaction, kernel) = (&self.evaluator.reaction, self.evaluator.kernel(Content::Flows)?);
        // Sorted by program, so that all lanes run the same one.
        let mut by_program: Vec<Vec<Launch>> =
            (0..reaction.flow_programs()).map(|_| Vec::new()).collect();
        self.each_launch(jobs, |program, launch| by_program[program].push(launch));

        let mut amplitudes = vec![Complex64::ZERO; jobs.len()];
        for (program, launches) in
            by_program.iter().enumerate().filter(|(_, launches)| !launches.is_empty())
        {
            let legs = |number: usize| {
                let (point, helicities, _) = jobs[launches[number].job as usize];
                self.point(momenta, point, Some(helicities), &launches[number].places)
            };
            let values = self.run(kernel, program, launches.len(), &legs, |number| {
                jobs[launches[number].job as usize].0
            })?;
            let factor = self.evaluator.coupling
                * (-1.0_f64 / 3.0).powi(reaction.abelian_of(program) as i32);
            for (launch, value) in launches.iter().zip(values.chunks_exact(2)) {
                amplitudes[launch.job as usize] +=
                    Complex64::new(value[0], value[1]) * (factor * f64::from(launch.sign));
            }
        }
        Ok(amplitudes)
    }

    /// Whether helicity conservation makes the matrix element zero for these helicities.
    pub fn vanishes(&self, helicities: Helicities) -> bool {
        self.evaluator.reaction.vanishes(helicities)
    }

    /// The arithmetic instructions for one point of [`Self::sums`], a multiply-add counting as one.
    pub fn sum_operations(&self) -> Result<usize> {
        if self.is_chain() {
            return self
                .chain_operations(Content::Sum, |part| self.tables().states(part, None).into());
        }
        Ok(self.evaluator.kernel(Content::Sum)?.operations(0))
    }

    /// The same for one job of [`Self::helicity_sums`].
    pub fn helicity_sum_operations(&self) -> Result<usize> {
        if self.is_chain() {
            return self.chain_operations(Content::HelicitySum, |part| {
                self.tables().states(part, None).iter().take(1).cloned().collect()
            });
        }
        Ok(self.evaluator.kernel(Content::HelicitySum)?.operations(0))
    }

    /// The same for one job of [`Self::amplitudes`] with these helicities and this flow.
    pub fn flow_operations(&self, helicities: Helicities, flow: ColorFlow) -> Result<usize> {
        if self.is_chain() {
            let launches = self.chain_launches(helicities, &flow).collect_vec();
            return self.chain_operations(Content::Flows, |part| launches[part..=part].into());
        }
        let (kernel, mut operations) = (self.evaluator.kernel(Content::Flows)?, 0);
        self.each_launch(&[(0, helicities, flow)], |program, _| {
            operations += kernel.operations(program)
        });
        Ok(operations)
    }

    /// Visits the programs that some jobs of [`Self::amplitudes`] are made of.
    #[inline(always)]
    fn each_launch(&self, jobs: &[FlowJob], mut visit: impl FnMut(usize, Launch)) {
        let reaction = &self.evaluator.reaction;
        for pairing in reaction.quark_pairings() {
            // Flows come again and again, so their terms are kept, by a hash of the flow.
            let mut known: Vec<Option<(ColorFlow, FlowTerms)>> =
                vec![None; jobs.len().next_power_of_two().min(KNOWN_FLOWS)];
            let mut slot = 0;
            for (job, &(_, _, flow)) in (0..).zip(jobs).filter(|(_, job)| pairing.allows(job.1)) {
                if known[slot].as_ref().is_none_or(|(last, _)| *last != flow) {
                    slot = FxBuildHasher.hash_one(flow) as usize & (known.len() - 1);
                    known[slot].take_if(|(other, _)| *other != flow);
                }
                let (_, terms) = known[slot].get_or_insert_with(|| {
                    (flow, reaction.flow_terms(&flow, pairing, self.evaluator.abelian))
                });
                for program in terms
                    .programs
                    .clone()
                    .filter(|&it| self.class.is_none_or(|class| reaction.order_class(it) == class))
                {
                    visit(program, Launch { job, sign: terms.sign, places: terms.places });
                }
            }
        }
    }

    /// The value for each job: the square of the sum of the flows that `flows_of` adds for it.
    pub(super) fn squares<J>(
        &self,
        momenta: &[Momentum],
        jobs: impl Iterator<Item = J>,
        flows_of: impl Fn(J, &mut Vec<FlowJob>),
    ) -> Result<Vec<f64>> {
        let pairs = self.evaluator.reaction.interference();
        let classes = pairs.iter().map(|pair| pair[0] + 1).max().unwrap_or(1);
        let (mut sums, mut flows, mut owners) = (Vec::new(), Vec::new(), Vec::new());
        let mut jobs = jobs.peekable();
        while let Some(job) = jobs.next() {
            flows_of(job, &mut flows);
            owners.resize(flows.len(), sums.len());
            sums.resize(sums.len() + classes, Complex64::ZERO);
            if flows.len() >= self.flows_at_once() || jobs.peek().is_none() {
                for class in 0..classes {
                    let amplitudes = Self { class: (classes > 1).then_some(class), ..*self }
                        .amplitudes(momenta, &flows)?;
                    owners
                        .iter()
                        .zip(amplitudes)
                        .for_each(|(owner, amplitude)| sums[owner + class] += amplitude);
                }
                flows.clear();
                owners.clear();
            }
        }
        let square = |sums: &[Complex64]| match pairs {
            [] => sums[0].norm_sqr(),
            _ => pairs.iter().map(|&[a, b]| (sums[a] * sums[b].conj()).re).sum(),
        };
        Ok(sums.chunks(classes).map(|sums| square(sums) * self.evaluator.average).collect())
    }

    /// The sum at each point of a process with one fed leg, whose wave function is its momentum over its energy.
    pub(crate) fn sums_along_momentum(&self, momenta: &[Momentum], leg: usize) -> Result<Vec<f64>> {
        let waves = momenta
            .chunks(self.legs())
            .flat_map(|point| point[leg].map(|component| [component / point[leg][0], 0.0]));
        let (waves, point) = (waves.flatten().collect_vec(), |point| {
            self.point(momenta, point, None, &self.evaluator.places)
        });
        let job = Job { rest: &waves, ..self.job(0, momenta.len() / self.legs(), &point) };
        Ok(self
            .evaluator
            .kernel(Content::Sum)?
            .run(&job)?
            .into_iter()
            .map(|sum| sum * self.sum_factor())
            .collect())
    }

    fn color_sums(
        &self,
        content: Content,
        momenta: &[Momentum],
        points: usize,
        job: impl Fn(usize) -> (usize, Option<Helicities>),
    ) -> Result<Vec<f64>> {
        let legs = |number: usize| {
            let (point, helicities) = job(number);
            self.point(momenta, point, helicities, &self.evaluator.places)
        };
        let mut values = match self.is_chain() {
            true => self.chain_sums(content, momenta, points, &job)?,
            false => {
                self.run(self.evaluator.kernel(content)?, 0, points, &legs, |number| job(number).0)?
            }
        };
        let factor = self.sum_factor();
        values.iter_mut().for_each(|value| *value *= factor);
        Ok(values)
    }

    fn sum_factor(&self) -> f64 {
        self.evaluator.coupling.powi(2) * self.evaluator.average
    }

    /// Runs a program `count` times; `point` tells which point each is of.
    fn run<'b>(
        &self,
        kernel: &dyn Kernel,
        program: usize,
        count: usize,
        legs: &dyn Fn(usize) -> Legs<'b>,
        point: impl Fn(usize) -> usize,
    ) -> Result<Vec<f64>> {
        let own = |number, input| self.parameter(point(number), input);
        kernel.run(&Job {
            own: self.alpha_s.is_some().then_some(&own),
            ..self.job(program, count, legs)
        })
    }

    fn job<'b, 'c>(
        &'b self,
        program: usize,
        points: usize,
        point: &'b dyn Fn(usize) -> Legs<'c>,
    ) -> Job<'b, 'c> {
        let (abelian, parameters) = (self.evaluator.abelian, &self.evaluator.parameters);
        Job { program, abelian, points, legs: self.legs(), point, parameters, own: None, rest: &[] }
    }

    /// One of the inputs after the legs, at the α_s of a point.
    fn parameter(&self, point: usize, input: usize) -> f64 {
        match (self.evaluator.parameters[input], self.alpha_s) {
            ((value, 0), _) | ((value, _), None) => value,
            ((value, power), Some(alpha_s)) => {
                value * (alpha_s[point] / self.evaluator.options.alpha_s).sqrt().powi(power)
            }
        }
    }

    #[inline(always)]
    fn point<'b>(
        &'b self,
        momenta: &'b [Momentum],
        point: usize,
        helicities: Option<Helicities>,
        places: &'b [u8],
    ) -> Legs<'b> {
        let constants = &self.evaluator.leg_constants;
        Legs { constants, momenta: &momenta[point * constants.len()..], helicities, places }
    }

    fn legs(&self) -> usize {
        self.evaluator.masses().len()
    }
}
