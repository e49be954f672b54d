//! The integrand: from a random stream to a batch of weighted points.
//!
//! Each point first draws its family of subprocesses, so all points of a run are independent and
//! alike, and the cross section is their mean weight. Points go to the kernels a family at a time.

use std::ops::Range;

use cfqcd_generator::{Exchange, Field};
use cfqcd_runtime::{Error, Evaluator, Helicities, Momentum, Options, Result};
use itertools::Itertools;
use rand::Rng;

use super::adaptation::Adaptation;
use super::cost::{Method, cost};
use crate::beams::{Beams, Densities, Luminosity};
use crate::card::{Card, Sum};
use crate::phase_space::{Acceptance, Collision, Generator, PhaseSpace, Region};
use crate::process::{self, Beam, Family, Selection};
use crate::sampling::vegas::{Dice, Vegas, Visit};
use crate::sampling::{ColorSampler, HelicitySampler, Stream, Tally};

/// (ħc)², from the Particle Data Group.
const PB_GEV2: f64 = 0.389_379_372_1e9;

/// A family of subprocesses with all that it takes to sample it.
pub(crate) struct Channel {
    pub family: Family,
    pub matrix_element: Evaluator,
    pub exchanges: Vec<Exchange>,
    pub luminosity: Luminosity,
    /// Its variables before any training.
    fresh: Vegas,
    pub(super) generator: Generator,
    pub helicities: HelicitySampler,
}

pub(crate) struct Integrand {
    pub channels: Vec<Channel>,
    pub beams: Beams,
    /// With the card's model and inputs.
    pub options: Options,
    pub selections: Vec<Selection>,
}

/// A point inside the cuts.
pub(crate) struct Point {
    /// In pb.
    pub weight: f64,
    /// What negative parton densities would have added to it. They count as zero.
    negative: f64,
    pub scale: f64,
    pub alpha_s: f64,
    pub densities: Densities,
    /// Whether the densities are those at the edge of their grid.
    is_outside: bool,
    /// Where they are sampled.
    pub helicities: Option<Helicities>,
    /// Its part of [`Sample::visits`].
    pub visits: Range<usize>,
}

impl Point {
    /// Adds the point to the sums, and returns whether its weight is finite.
    pub fn add_to(&self, tally: &mut Tally, channel: usize) -> bool {
        let is_finite = tally.add(channel, self.weight);
        if is_finite {
            tally.negative += self.negative;
            if self.is_outside {
                tally.add_outside(self.weight);
            }
        }
        is_finite
    }
}

/// The points of one channel in one batch.
#[derive(Default)]
pub(crate) struct Sample {
    pub points: Vec<Point>,
    /// Points × legs.
    pub momenta: Vec<Momentum>,
    pub visits: Vec<Visit>,
}

/// How to draw a batch.
#[derive(Clone, Copy)]
pub(crate) struct Recipe<'a> {
    pub adaptation: &'a Adaptation,
    pub method: Method,
    pub points: usize,
    pub training: bool,
}

impl Integrand {
    /// Refuses a card that has no finite cross section.
    pub fn new(card: &Card, mut options: Options, phase_space: PhaseSpace) -> Result<Self> {
        // Each point brings its own power of the coupling.
        options.alpha_s = 1.0;
        let line = card.line(&options.effective_model()?)?;
        options.model = line.model().clone();
        let (kinds, selections) =
            (Beam::of(&line, card.pdf.is_some())?, Selection::all(&card.cuts, line.model())?);
        let hadrons = kinds.map(Beam::is_hadron);
        let families =
            process::families(&line, &selections, hadrons == [true; 2] && card.energies.is_none())?;
        let beams = Beams::new(card, kinds)?;
        let channel = |family: Family| {
            let (process, masses) = (&family.process, family.process.masses());
            if hadrons != [false; 2] && masses[0] + masses[1] > 0.0 {
                return Err(Error::Input(format!(
                    "beside a proton, the other beam of {line} can have no mass: leave that out"
                )));
            }
            let collision = match card.energies {
                Some(energies) if energies[0] < masses[0] || energies[1] < masses[1] => {
                    return Err(Error::Input(format!(
                        "a beam of {line} has less energy than its mass: raise `energies`"
                    )));
                }
                Some(energies) => Collision::of_energies(energies, hadrons, masses),
                None => Collision { sqrt_s: card.sqrt_s, hadrons, rapidity: 0.0, masses },
            };
            let region =
                Region::new(Acceptance::new(&card.cuts, &selections, process), process, collision)?;
            let (least_ht, rapidity) = (region.least_ht(), region.largest_rapidity());
            let (mut fresh, exchanges) = (Vegas::default(), process.exchanges());
            let helicities = HelicitySampler::new(process, &mut fresh);
            let generator = Generator::new(phase_space, process, &exchanges, region, &mut fresh)?;
            beams.check(card, process, least_ht, rapidity)?;
            Ok(Channel {
                matrix_element: Evaluator::new(process, &options)?,
                luminosity: Luminosity::new(&family, kinds),
                family,
                exchanges,
                fresh,
                generator,
                helicities,
            })
        };
        let channels = families.into_iter().map(channel).try_collect()?;
        Ok(Self { channels, beams, options, selections })
    }

    pub fn legs(&self) -> usize {
        self.channels[0].family.process.legs().len()
    }

    /// The final legs of each subprocess.
    pub fn final_states(&self) -> impl Iterator<Item = &[Field]> {
        self.channels
            .iter()
            .flat_map(|channel| &channel.family.members)
            .map(|member| &member.fields[2..])
    }

    pub fn has_sum(&self) -> bool {
        self.channels.iter().all(|channel| channel.family.process.has_sum())
    }

    /// The modeled time of a point of the dearest channel, in about microseconds.
    pub fn cost(&self, method: Method) -> f64 {
        self.channels
            .iter()
            .map(|channel| cost(&channel.family.process, method))
            .fold(0.0, f64::max)
    }

    /// The adaptation from which a training starts.
    pub fn untrained(&self, sum: Sum) -> Result<Adaptation> {
        if sum == Sum::Exact && !self.has_sum() {
            return Err(Error::Input(
                "the exact sum reaches 8 partons, or 9 gluons, and 7 beside other particles: set sum to sampled or auto".into(),
            ));
        }
        // Sampling adds noise, so it is the better teacher only where it is much cheaper.
        let advantage = if sum == Sum::Exact { 30.0 } else { 3.0 };
        let cheap = self.cost(Method::Exact) < advantage * self.cost(Method::Sampled);
        let channels = &self.channels;
        Ok(Adaptation {
            vegas: channels.iter().map(|channel| channel.fresh.clone()).collect(),
            shares: vec![1.0 / channels.len() as f64; channels.len()],
            method: if cheap && sum != Sum::Sampled { Method::Exact } else { Method::Sampled },
            variance: None,
        })
    }

    /// A batch is some milliseconds of work, and enough to fill the vector lanes.
    pub fn recipe<'a>(&self, adaptation: &'a Adaptation, method: Method) -> Recipe<'a> {
        let least = 256.max(64 * self.channels.len());
        let points = ((1e4 / self.cost(method)) as usize).min(2048).max(least);
        Recipe { adaptation, method, points: points.next_multiple_of(256), training: false }
    }

    /// Draws a batch, and hands over each channel's points in turn.
    pub fn sample(
        &self,
        recipe: Recipe,
        stream: &mut Stream,
        mut take: impl FnMut(usize, &Sample, &mut Stream) -> Result<()>,
    ) -> Result<()> {
        let shares = &recipe.adaptation.shares;
        let edges =
            shares.iter().scan(0.0, |sum, share| Some(std::mem::replace(sum, *sum + share)));
        let edges = edges.skip(1).collect_vec();
        let mut counts = vec![0; shares.len()];
        for _ in 0..recipe.points {
            let uniform: f64 = stream.random();
            counts[edges.partition_point(|&edge| edge <= uniform)] += 1;
        }
        for (index, count) in counts.into_iter().enumerate().filter(|&(_, count)| count > 0) {
            let sample = self.sample_channel(index, count, recipe, stream)?;
            take(index, &sample, stream)?;
        }
        Ok(())
    }

    fn sample_channel(
        &self,
        index: usize,
        count: usize,
        recipe: Recipe,
        stream: &mut Stream,
    ) -> Result<Sample> {
        let channel = &self.channels[index];
        let (process, masses) = (&channel.family.process, channel.matrix_element.masses());
        let mut colors = (recipe.method == Method::Sampled)
            .then(|| ColorSampler::new(process, self.options.abelian));
        let (mut sample, mut states) = (Sample::default(), Vec::new());
        sample.points.reserve(count);
        let mut momenta = vec![[0.0; 4]; masses.len()];
        for _ in 0..count {
            let first_visit = sample.points.last().map_or(0, |point| point.visits.end);
            sample.visits.truncate(first_visit);
            let mut dice = Dice {
                vegas: &recipe.adaptation.vegas[index],
                stream,
                visits: recipe.training.then_some(&mut sample.visits),
            };
            let Some(drawn) = channel.generator.draw(&mut dice, &mut momenta) else {
                continue;
            };
            let scale = self.beams.scale(&momenta, masses);
            let signed = self.beams.densities(drawn.x, scale);
            let densities = signed.map(|beam| beam.map(|density| density.max(0.0)));
            let luminosity = channel.luminosity.sum(&densities);
            let negative = channel.luminosity.sum(&signed) - luminosity;
            if luminosity == 0.0 && negative == 0.0 {
                continue;
            }
            let mut weight = PB_GEV2 * drawn.weight / recipe.adaptation.shares[index];
            let helicities = colors.as_mut().map(|colors| {
                let (helicities, helicity_chance) = channel.helicities.draw(&mut dice, &momenta);
                let (colors, color_chance) = colors.draw(dice.stream, &momenta);
                weight /= helicity_chance * color_chance;
                states.push((helicities, colors));
                helicities
            });
            sample.momenta.extend(&momenta);
            sample.points.push(Point {
                weight: weight * luminosity,
                negative: weight * negative,
                scale,
                alpha_s: self.beams.alpha_s.at(scale),
                densities,
                is_outside: self.beams.is_outside(drawn.x, scale),
                helicities,
                visits: first_visit..sample.visits.len(),
            });
        }
        let couplings = sample.points.iter().map(|point| point.alpha_s).collect_vec();
        let (kernels, power) = channel.matrix_element.unchecked().at_couplings(&couplings);
        let values = match recipe.method {
            Method::Exact => kernels.sums(&sample.momenta)?,
            Method::Sampled => kernels.samples(&sample.momenta, &states)?,
        };
        for (point, value) in sample.points.iter_mut().zip(values) {
            let value = value * point.alpha_s.powi(power as i32);
            point.weight *= value;
            point.negative *= value;
        }
        Ok(sample)
    }
}
