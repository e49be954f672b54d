//! Maps a process onto the programs of its kernels: crossing, masses, flows and normalization.

use cfqcd_generator::{Content, MAX_PARTONS, Pattern};

use crate::kernel::{Job, LegInput};
use crate::{ColorFlow, Colors, Complex64, Helicities, MatrixElement, Momentum, Result};

/// How many flows are gathered before they are evaluated. It bounds the memory.
const FLOWS_AT_ONCE: usize = 1 << 14;

/// Evaluates on the calling thread, and trusts that every point is physical.
///
/// # Panics
///
/// If a job names a point that is not there, or is made for another process.
#[derive(Clone, Copy)]
pub struct Unchecked<'a>(pub(crate) &'a MatrixElement);

/// One flow under one pairing, as a flow program takes it.
struct Term {
    job: u32,
    sign: i8,
    /// The leg at each place of the pattern.
    legs: [u8; MAX_PARTONS],
}

impl Unchecked<'_> {
    /// The value at each point, summed over colors and helicities.
    pub fn sums(&self, momenta: &[Momentum]) -> Result<Vec<f64>> {
        self.color_sums(Content::Sum, momenta, momenta.len() / self.legs(), |point| (point, None))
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
            .filter(|(_, job)| self.vanishes(job.1))
            .for_each(|(value, _)| *value = 0.0);
        Ok(values)
    }

    /// The value at each point for its own helicities and colors.
    pub fn samples(
        &self,
        momenta: &[Momentum],
        states: &[(Helicities, Colors)],
    ) -> Result<Vec<f64>> {
        let jobs = states.iter().enumerate().map(|(point, &(h, colors))| (point, h, colors));
        self.squares(momenta, jobs)
    }

    /// The partial amplitude for each job: a point, helicities and a flow.
    pub fn amplitudes(
        &self,
        momenta: &[Momentum],
        jobs: &[(usize, Helicities, ColorFlow)],
    ) -> Result<Vec<Complex64>> {
        let (element, loaded) = (self.0, self.0.kernel(Content::Flows)?);
        // Sorted by pattern, so that all lanes run one program.
        let mut by_pattern: Vec<Vec<Term>> = loaded.patterns.iter().map(|_| Vec::new()).collect();
        for pairing in &element.pairings {
            let mut last: Option<(ColorFlow, usize, _)> = None;
            for (job, &(_, helicities, flow)) in (0..).zip(jobs) {
                if pairing.forbids(helicities, element.massless) {
                    continue;
                }
                let (_, program, legs) = *last.insert(match last {
                    Some(same @ (previous, ..)) if previous == flow => same,
                    _ => {
                        let (pattern, legs) = Pattern::of(&flow, pairing);
                        let program = loaded.patterns.binary_search(&pattern);
                        (flow, program.expect("the flow is one of this process"), legs)
                    }
                });
                by_pattern[program].push(Term { job, sign: pairing.sign() as i8, legs });
            }
        }

        let mut amplitudes = vec![Complex64::ZERO; jobs.len()];
        for (program, (terms, pattern)) in by_pattern.iter().zip(&loaded.patterns).enumerate() {
            if terms.is_empty() || !element.abelian.keeps(pattern.abelian()) {
                continue;
            }
            let fill = |term: usize, inputs: &mut [LegInput]| {
                let (point, helicities, _) = jobs[terms[term].job as usize];
                let legs = terms[term].legs.iter().map(|&leg| leg.into());
                self.fill(inputs, momenta, point, Some(helicities), legs);
            };
            let job = Job {
                program,
                abelian: element.abelian,
                points: terms.len(),
                legs: self.legs(),
                fill: &fill,
            };
            let factor = element.coupling * (-1.0_f64 / 3.0).powi(pattern.abelian() as i32);
            for (term, value) in terms.iter().zip(loaded.kernel.run(&job)?.chunks_exact(2)) {
                let factor = factor * f64::from(term.sign);
                amplitudes[term.job as usize] += Complex64::new(value[0], value[1]) * factor;
            }
        }
        Ok(amplitudes)
    }

    /// Whether helicity conservation makes the matrix element zero for these helicities.
    pub fn vanishes(&self, helicities: Helicities) -> bool {
        self.0.pairings.iter().all(|pairing| pairing.forbids(helicities, self.0.massless))
    }

    /// The arithmetic instructions for one point of [`Self::sums`], a multiply-add counting as one.
    pub fn sum_operations(&self) -> Result<usize> {
        Ok(self.0.kernel(Content::Sum)?.kernel.operations(0))
    }

    /// The same for one job of [`Self::helicity_sums`].
    pub fn helicity_sum_operations(&self) -> Result<usize> {
        Ok(self.0.kernel(Content::HelicitySum)?.kernel.operations(0))
    }

    /// The same for one job of [`Self::amplitudes`] with these helicities and this flow.
    pub fn flow_operations(&self, helicities: Helicities, flow: ColorFlow) -> Result<usize> {
        let loaded = self.0.kernel(Content::Flows)?;
        let allowed =
            self.0.pairings.iter().filter(|pairing| !pairing.forbids(helicities, self.0.massless));
        let patterns = allowed.map(|pairing| Pattern::of(&flow, pairing).0);
        let kept = patterns.filter(|pattern| self.0.abelian.keeps(pattern.abelian()));
        let programs = kept.filter_map(|pattern| loaded.patterns.binary_search(&pattern).ok());
        Ok(programs.map(|program| loaded.kernel.operations(program)).sum())
    }

    /// The value for each job (a point, helicities and colors): the square of the sum of its flows.
    pub(crate) fn squares(
        &self,
        momenta: &[Momentum],
        jobs: impl Iterator<Item = (usize, Helicities, Colors)>,
    ) -> Result<Vec<f64>> {
        let (mut sums, mut flows, mut owners) = (Vec::new(), Vec::new(), Vec::new());
        let mut jobs = jobs.peekable();
        while let Some((point, helicities, colors)) = jobs.next() {
            ColorFlow::each_of(self.0.process(), &colors, self.0.abelian, |flow| {
                flows.push((point, helicities, flow));
            });
            owners.resize(flows.len(), sums.len());
            sums.push(Complex64::ZERO);
            if flows.len() >= FLOWS_AT_ONCE || jobs.peek().is_none() {
                for (owner, amplitude) in owners.drain(..).zip(self.amplitudes(momenta, &flows)?) {
                    sums[owner] += amplitude;
                }
                flows.clear();
            }
        }
        let average = 1.0 / self.0.process().denominator();
        Ok(sums.into_iter().map(|sum| sum.norm_sqr() * average).collect())
    }

    fn color_sums(
        &self,
        content: Content,
        momenta: &[Momentum],
        points: usize,
        job: impl Fn(usize) -> (usize, Option<Helicities>),
    ) -> Result<Vec<f64>> {
        let (element, loaded) = (self.0, self.0.kernel(content)?);
        let fill = |number: usize, inputs: &mut [LegInput]| {
            let (point, helicities) = job(number);
            self.fill(inputs, momenta, point, helicities, loaded.legs.iter().copied());
        };
        let mut values = loaded.kernel.run(&Job {
            program: 0,
            abelian: element.abelian,
            points,
            legs: self.legs(),
            fill: &fill,
        })?;
        let factor = element.coupling.powi(2) / element.process().denominator();
        values.iter_mut().for_each(|value| *value *= factor);
        Ok(values)
    }

    /// Writes these legs of a point, all flowing out.
    #[inline(always)]
    fn fill(
        &self,
        inputs: &mut [LegInput],
        momenta: &[Momentum],
        point: usize,
        helicities: Option<Helicities>,
        legs: impl Iterator<Item = usize>,
    ) {
        let masses = self.0.masses();
        let point = &momenta[point * masses.len()..][..masses.len()];
        for (input, leg) in inputs.iter_mut().zip(legs) {
            // Tables, since branches on the leg and the helicity could not be predicted.
            let sign = [1.0, -1.0][usize::from(leg < 2)];
            let helicity =
                helicities.map_or(0.0, |given| [-1.0, 1.0][usize::from(given.sign(leg) > 0)]);
            let [e, x, y, z] = point[leg].map(|component| sign * component);
            *input = [e, x, y, z, masses[leg], sign * helicity];
        }
    }

    fn legs(&self) -> usize {
        self.0.masses().len()
    }
}
