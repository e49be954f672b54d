//! Gives points their densities, and spares most of them those of most channels.
//!
//! The classes of channels stand in tiers, the likeliest first. The weights for events have to be
//! right only as a mean, and small. So a point is left to the first tiers whose density already makes
//! its weight harmless: it has that weight if one of them drew it, and else none. Which tiers those
//! are does not depend on who drew it, so every point is counted once. The large weights stay those
//! of all channels together, and with them the efficiency.

use cfqcd_runtime::Momentum;
use itertools::Itertools;

use super::{Drawing, Drawn, Generator, Map};
use crate::columns::{self, LANES, boxed_lanes, lanes_of};
use crate::phase_space::body::Cone;
use crate::phase_space::channels::Channels;
use crate::phase_space::systems::Systems;
use crate::sampling::vegas::Vegas;

/// The shares of the points that are drawn before each further tier. The first is a single class.
const EDGES: [f64; 3] = [f64::MIN_POSITIVE, 0.9, 0.99];

/// So many hits of a block are weighed where they are, with what the cuts have worked out.
const DENSE: usize = 52;

/// How much of its density a point gets when it is drawn.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rigor {
    /// All of it.
    Full,
    /// That of the first two tiers and of its own class. Its weight is then a close bound.
    Bound,
    /// That of the first tier. Its weight means nothing until it is corrected.
    Least,
}

impl Rigor {
    /// The tier of each of the classes with these chances. Those that every point gets count as 0.
    pub(super) fn tiers(self, chances: &[f64]) -> Vec<u8> {
        let edges = match self {
            Self::Full => &[],
            Self::Bound => &EDGES[1..],
            Self::Least => &EDGES[..],
        };
        let (mut tiers, mut sum) = (vec![0; chances.len()], 0.0);
        for class in (0..chances.len()).sorted_by(|&a, &b| chances[b].total_cmp(&chances[a])) {
            tiers[class] = edges.partition_point(|&edge| edge <= sum) as u8;
            sum += chances[class];
        }
        tiers
    }
}

/// What is known of the density of a point that lacks some of it.
#[derive(Clone, Copy)]
pub(crate) struct Partial {
    /// What its weight has been divided by, and the factor that it has from a guide.
    divisor: f64,
    tilt: f64,
    /// That of the tiers so far.
    density: f64,
    /// The tier of its own class, or 0 once that is among them.
    tier: u8,
}

impl Partial {
    /// What its weight has to be multiplied by, if the tiers so far are enough. `size` is that weight
    /// over the largest harmless one, and must have no other factor that depends on its class.
    pub fn factor(&self, size: f64) -> Option<f64> {
        let counts = self.tier == 0 && self.density > 0.0;
        let is_open = size * self.divisor > self.tilt * self.density;
        (!is_open).then_some(if counts { self.divisor / self.density } else { 0.0 })
    }
}

/// Divides the weights of some hits by their densities, as their blocks come.
pub(super) struct Weigher<'a> {
    generator: &'a Generator,
    channels: &'a Channels,
    vegas: &'a Vegas,
    rigor: Rigor,
    /// That of each class, and whether it is the first.
    tiers: Vec<u8>,
    first: Vec<bool>,
    /// The hits that are done. The others wait until they fill a block.
    done: usize,
}

impl<'a> Weigher<'a> {
    /// `None` where the points have their weights when they are drawn.
    pub fn new(generator: &'a Generator, vegas: &'a Vegas, rigor: Rigor) -> Option<Self> {
        let Map::Channels(channels) = &generator.map else { return None };
        let tiers = rigor.tiers(&channels.chances(vegas));
        let first = tiers.iter().map(|&tier| tier == 0).collect();
        Some(Self { generator, channels, vegas, rigor, tiers, first, done: 0 })
    }

    /// Takes the last hits, which are the `passing` lanes of a block with these systems.
    pub fn take(&mut self, drawing: &mut Drawing, systems: &Systems, passing: u64) {
        let (end, count) = (drawing.hits.points.len(), passing.count_ones() as usize);
        if count >= DENSE {
            self.gather(drawing, end - count);
            self.weigh(drawing, end, systems, lanes_of(passing));
        } else if end >= self.done + LANES {
            self.gather(drawing, self.done + LANES);
        }
    }

    /// Weighs the waiting hits up to an `end`, which are a block at the most.
    pub fn gather(&mut self, drawing: &mut Drawing, end: usize) {
        if end > self.done {
            let legs = self.generator.sides.legs();
            let momenta = &drawing.hits.momenta[self.done * legs..end * legs];
            self.weigh(drawing, end, &self.generator.systems_of(momenta), 0..LANES);
        }
    }

    fn weigh(
        &mut self,
        Drawing { blocks, hits }: &mut Drawing,
        end: usize,
        systems: &Systems,
        lanes: impl Iterator<Item = usize>,
    ) {
        let points = &mut hits.points[std::mem::replace(&mut self.done, end)..end];
        let Self { channels, vegas, rigor, ref tiers, ref first, .. } = *self;
        let (is_partial, mut own) = (first.contains(&false), vec![false; first.len()]);
        // A point that the first tier cannot make keeps a weight, for the others to correct. One
        // that rounding has put just beyond the edge of its own channel too has none.
        let beyond = if is_partial && rigor == Rigor::Least { 1.0 } else { f64::INFINITY };
        let class = |point: &Drawn| blocks[point.origin.block as usize].class;
        if is_partial && rigor == Rigor::Bound {
            points.iter().map(class).for_each(|class| own[class] = !first[class]);
        }
        let [first, own] = [first, &own].map(|it| channels.density(vegas, systems, it));
        for (point, lane) in points.iter_mut().zip(lanes) {
            let (density, sum) = (first[lane], first[lane] + own[lane]);
            let divisor = if sum > 0.0 { sum } else { beyond };
            let (tilt, tier) = (point.weight, tiers[class(point)]);
            point.partial = is_partial.then_some(Partial { divisor, tilt, density, tier });
            point.weight /= divisor;
        }
    }
}

impl Generator {
    /// What the weights of some points that were drawn with this rigor have to be multiplied by. Each
    /// comes with the `size` for which [`Partial::factor`] has asked for more tiers.
    pub fn corrections(
        &self,
        vegas: &Vegas,
        rigor: Rigor,
        momenta: &[Momentum],
        points: Vec<(Partial, f64)>,
    ) -> Vec<f64> {
        let (mut factors, legs) = (vec![1.0; points.len()], self.sides.legs());
        let Map::Channels(channels) = &self.map else { return factors };
        let tiers = rigor.tiers(&channels.chances(vegas));
        let later = tiers.iter().copied().filter(|&tier| tier > 0).sorted().dedup().collect_vec();
        let mut open = points.into_iter().enumerate().collect_vec();
        for &tier in &later {
            let classes = tiers.iter().map(|&own| own == tier).collect_vec();
            for block in open.chunks_mut(LANES) {
                let own = block.iter().flat_map(|(number, _)| &momenta[number * legs..][..legs]);
                let systems = self.systems_of(&own.copied().collect_vec());
                let densities = channels.density(vegas, &systems, &classes);
                for ((_, (point, _)), density) in block.iter_mut().zip(*densities) {
                    point.density += density;
                    if point.tier == tier {
                        point.tier = 0;
                    }
                }
            }
            let is_last = later.last() == Some(&tier);
            open.retain(|&(number, (point, size))| {
                let Some(factor) = point.factor(if is_last { 0.0 } else { size }) else {
                    return true;
                };
                factors[number] = factor;
                false
            });
        }
        factors
    }

    /// Those of up to a block of points.
    fn systems_of(&self, momenta: &[Momentum]) -> Systems {
        let legs = columns::transposed(momenta, self.sides.legs());
        Systems::new(self.region.all().iter().map(|leg| {
            let [e, x, y, z] = &legs[leg];
            let mass = self.region.mass(leg);
            (leg, boxed_lanes!(|i| Cone::new([e[i], x[i], y[i], z[i]], mass)))
        }))
    }
}

#[cfg(test)]
mod tests {
    use cfqcd_runtime::{Model, Reaction};
    use itertools::izip;

    use super::*;
    use crate::phase_space::generator::tests::generator;
    use crate::phase_space::{Manner, PhaseSpace};
    use crate::sampling::stream;

    /// The integrand is the whole density, so that every point has the weight 1 with it.
    #[test]
    fn tiers_keep_the_integral_and_make_no_large_weight() {
        let process = Reaction::parse("g g > b e+ ve b~ w- QED=3", &Model::default()).unwrap();
        let (generator, vegas) = generator(PhaseSpace::Jets, &process, [true; 2]);
        let draw = |rigor| {
            let manner = Manner { rigor, ..Manner::EXACT };
            generator.draw(&vegas, 200_000, manner, &mut stream(&[1])).hits
        };
        let full = draw(Rigor::Full).points;
        for (rigor, harmless) in itertools::iproduct!([Rigor::Least, Rigor::Bound], [0.5, 1.5, 8.0])
        {
            let (hits, legs) = (draw(rigor), process.legs().len());
            let (mut weights, mut open, mut momenta, mut sizes) = (vec![], vec![], vec![], vec![]);
            for (point, full, own) in izip!(hits.points, &full, hits.momenta.chunks(legs)) {
                let (weight, partial) = (point.weight / full.weight, point.partial.unwrap());
                match partial.factor(weight / harmless) {
                    Some(factor) => weights.push(weight * factor),
                    None => {
                        open.push(weight);
                        momenta.extend(own);
                        sizes.push((partial, weight / harmless));
                    }
                }
            }
            let factors = generator.corrections(&vegas, rigor, &momenta, sizes);
            weights.extend(open.iter().zip(factors).map(|(weight, factor)| weight * factor));

            assert!(weights.iter().all(|&it| it <= harmless || (it - 1.0).abs() < 1e-9));
            assert_eq!(weights.contains(&0.0), harmless > 1.0);
            let offset: f64 = weights.iter().map(|weight| weight - 1.0).sum();
            let error = weights.iter().map(|weight| (weight - 1.0).powi(2)).sum::<f64>().sqrt();
            assert!(offset.abs() < 4.0 * error + 1e-6, "{harmless}: {offset} ± {error}");
        }
    }
}
