//! Draws the momenta of one subprocess in blocks, and weighs those that pass the cuts.

mod tiers;

use cfqcd_generator::{Exchange, Sides};
use cfqcd_runtime::{Error, Momentum, Reaction, Result};
use itertools::{Itertools, iproduct};
use rand::Rng;
use serde::{Deserialize, Serialize};

use super::PhaseSpace;
use super::body::Cone;
use super::channels::Channels;
use super::flat::FlatSpace;
use super::region::Region;
use super::slack::Slack;
use super::systems::Systems;
use crate::columns::{self, Column, LANES, Mask, boxed_lanes, lanes, lanes_of};
use crate::sampling::vegas::{Dice, Goal, Lesson, Scores, Set, Vegas};
use crate::sampling::{Stream, counts};
use tiers::Weigher;
pub(crate) use tiers::{Partial, Rigor};

/// A class that comes in clumps draws at least so many points, or none.
const CLUMP: usize = 48;

/// How to draw some points.
#[derive(Clone, Copy)]
pub(crate) struct Manner {
    pub rigor: Rigor,
    /// Whether those of a rare class may come in clumps. That changes no mean.
    pub clumps: bool,
    /// With one, their weights are only good for a training: outside its own bounds, a channel
    /// overstates its density.
    pub slack: Slack,
}

impl Manner {
    /// For independent points with their weights.
    pub const EXACT: Self = Self { rigor: Rigor::Full, clumps: false, slack: Slack::NONE };
}

/// All that it takes to draw a block of points again.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Block {
    key: u64,
    set: Set,
    class: usize,
    /// The number of its points.
    lanes: usize,
}

/// The block and the lane of a point.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub block: u32,
    pub lane: u8,
}

/// A point inside the cuts, but for its momenta.
#[derive(Clone, Copy)]
pub(crate) struct Drawn {
    /// The cross section is the mean of `weight` × x₁f(x₁) x₂f(x₂) × |M|², in GeV⁻².
    pub weight: f64,
    /// `None` if that weight has the whole density.
    pub partial: Option<Partial>,
    /// The momentum fractions of the incoming legs.
    pub x: [f64; 2],
    pub origin: Origin,
}

/// Some points inside the cuts.
pub(crate) struct Hits {
    pub points: Vec<Drawn>,
    /// Points × legs.
    pub momenta: Vec<Momentum>,
}

impl Hits {
    /// None yet, of so many points with so many legs.
    pub fn with_room(count: usize, legs: usize) -> Self {
        Self { points: Vec::with_capacity(count), momenta: Vec::with_capacity(count * legs) }
    }
}

pub(crate) struct Drawing {
    pub blocks: Vec<Block>,
    pub hits: Hits,
}

/// A block before the cuts.
struct Uncut {
    legs: Vec<Cone<Column>>,
    systems: Systems,
    weights: Column,
    x: [Column; 2],
    /// Those that have a point.
    lanes: Mask,
}

enum Map {
    Channels(Channels),
    Flat(FlatSpace),
}

pub(crate) struct Generator {
    region: Region,
    sides: Sides,
    map: Map,
}

impl Generator {
    pub fn new(
        kind: PhaseSpace,
        process: &Reaction,
        exchanges: &[Exchange],
        region: Region,
        vegas: &mut Vegas,
    ) -> Result<Self> {
        let map = match kind {
            PhaseSpace::Jets => Map::Channels(Channels::new(process, exchanges, &region, vegas)?),
            PhaseSpace::Rambo if region.all().len() > 1 => {
                Map::Flat(FlatSpace::new(&region, vegas))
            }
            PhaseSpace::Rambo => {
                return Err(Error::Input("the flat phase space needs two final legs".into()));
            }
        };
        Ok(Self { region, sides: process.sides(), map })
    }

    /// The number of its parts that learn separately.
    pub fn classes(&self) -> usize {
        if let Map::Channels(channels) = &self.map { channels.count() } else { 1 }
    }

    /// The number of those that draw most of its points.
    pub fn major_classes(&self, vegas: &Vegas) -> usize {
        let Map::Channels(channels) = &self.map else { return 1 };
        Rigor::Bound.tiers(&channels.chances(vegas)).into_iter().filter(|&tier| tier == 0).count()
    }

    /// Whether a stored block can be one of its own.
    pub fn could_draw(&self, block: Block) -> bool {
        block.class < self.classes() && block.lanes <= LANES
    }

    /// Whether the variables of another stand for the same legs.
    pub fn is_laid_out_as(&self, other: &Self) -> bool {
        match (&self.map, &other.map) {
            (Map::Channels(own), Map::Channels(its)) => own.layout().eq(its.layout()),
            _ => false,
        }
    }

    pub fn has_channels(&self) -> bool {
        matches!(self.map, Map::Channels(_))
    }

    /// The blocks of so many points.
    fn blocks(&self, vegas: &Vegas, count: usize, clumps: bool, stream: &mut Stream) -> Vec<Block> {
        let (sets, mut blocks) = (vegas.sets(), Vec::new());
        let counts = match &self.map {
            Map::Channels(channels) => {
                let chances = sets.iter().flat_map(|&(set, share)| {
                    channels.chances(vegas.of(set)).into_iter().map(move |chance| share * chance)
                });
                counts(&chances.collect_vec(), count, stream)
            }
            Map::Flat(_) => vec![count],
        };
        for (((set, _), class), mut count) in iproduct!(sets, 0..self.classes()).zip(counts) {
            if clumps && (1..CLUMP).contains(&count) {
                count = if stream.random_range(0..CLUMP) < count { CLUMP } else { 0 };
            }
            for first in (0..count).step_by(LANES) {
                let lanes = LANES.min(count - first);
                blocks.push(Block { key: stream.random(), set, class, lanes });
            }
        }
        blocks
    }

    /// Draws so many points, and adds those that pass to the `hits` of each of some falling slacks.
    pub fn probe(
        &self,
        vegas: &Vegas,
        count: usize,
        slacks: &[Slack],
        stream: &mut Stream,
        hits: &mut [usize],
    ) {
        let ladder = slacks.iter().map(|&slack| self.region.loosened(slack)).collect_vec();
        for block in self.blocks(vegas, count, false, stream) {
            let Uncut { systems, mut lanes, .. } = self.uncut(block, vegas);
            for (cuts, hits) in ladder.iter().zip(&mut *hits) {
                if lanes.any() {
                    lanes = cuts.passing(&systems, lanes);
                    *hits += lanes.lanes().count();
                }
            }
        }
    }

    /// Draws so many points, and gives those inside the cuts.
    pub fn draw(
        &self,
        vegas: &Vegas,
        count: usize,
        Manner { rigor, clumps, slack }: Manner,
        stream: &mut Stream,
    ) -> Drawing {
        let (hits, cuts) = (Hits::with_room(count, self.sides.legs()), self.region.loosened(slack));
        let mut drawing = Drawing { blocks: Vec::new(), hits };
        let mut weigher = Weigher::new(self, vegas, rigor);
        for block in self.blocks(vegas, count, clumps, stream) {
            let uncut = self.uncut(block, vegas);
            let passing = cuts.passing(&uncut.systems, uncut.lanes).bits();
            self.add(block, &uncut, passing, &mut drawing);
            weigher.iter_mut().for_each(|it| it.take(&mut drawing, &uncut.systems, passing));
        }
        let end = drawing.hits.points.len();
        weigher.iter_mut().for_each(|it| it.gather(&mut drawing, end));
        let collision = &self.region.collision;
        if collision.has_massive_parton() {
            let each = drawing
                .hits
                .points
                .iter_mut()
                .zip(drawing.hits.momenta.chunks_mut(self.sides.legs()));
            each.for_each(|(point, momenta)| point.weight *= collision.give_masses(momenta));
        }
        drawing
    }

    /// Notes where the points of a block were, by drawing it again.
    pub fn teach(
        &self,
        vegas: &Vegas,
        block: Block,
        weights: &Column,
        goal: Goal,
        lesson: &mut Lesson,
    ) {
        if lanes!(|i| weights[i] != 0.0).any() {
            let (scores, lesson) = (Scores::new(weights, goal), lesson.of(block.set));
            if let Map::Channels(channels) = &self.map {
                channels.note(vegas.of(block.set), block.class, &scores, lesson);
            }
            self.legs(block, vegas, Some((lesson, &scores)));
        }
    }

    /// The legs of a block, and a factor of their weights.
    fn legs(
        &self,
        block: Block,
        vegas: &Vegas,
        pupil: Option<(&mut Lesson, &Scores)>,
    ) -> (Vec<Cone<Column>>, Column) {
        let mut dice = Dice::new(vegas.of(block.set), block.key, block.class, pupil);
        dice.active = lanes!(|i| i < block.lanes);
        match &self.map {
            Map::Channels(channels) => (channels.draw(&mut dice, block.class), dice.weights()),
            Map::Flat(space) => {
                let ((legs, own), guided) = (space.draw(&self.region, &mut dice), dice.weights());
                (legs, lanes!(|i| own[i] * guided[i]))
            }
        }
    }

    fn uncut(&self, block: Block, vegas: &Vegas) -> Uncut {
        let collision = &self.region.collision;
        let (legs, weights) = self.legs(block, vegas, None);
        let finals = self.sides.finals(&legs);
        let sums = [
            columns::sum(finals.iter().map(|leg| &leg.plus)),
            columns::sum(finals.iter().map(|leg| &leg.minus)),
        ];
        let x = [(0, 1.0), (1, -1.0)].map(|(beam, sign): (usize, f64)| {
            let whole = collision.sqrt_s * (sign * collision.rapidity).exp();
            lanes!(|i| if collision.hadrons[beam] { sums[beam][i] / whole } else { 1.0 })
        });
        let lanes = lanes!(|i| (i < block.lanes)
            & (weights[i] > 0.0)
            & (x[0][i] <= 1.0)
            & (x[1][i] <= 1.0));
        let systems = Systems::new(self.region.all().iter().map(|leg| (leg, Box::new(legs[leg]))));
        Uncut { legs, systems, weights, x, lanes }
    }

    /// Adds a block, and its `passing` lanes as hits.
    fn add(&self, block: Block, uncut: &Uncut, passing: u64, drawing: &mut Drawing) {
        let Uncut { legs, weights, x, .. } = uncut;
        let (collision, finals) = (&self.region.collision, self.sides.finals(legs));
        let (Hits { points, momenta }, number) = (&mut drawing.hits, drawing.blocks.len() as u32);
        points.extend(lanes_of(passing).map(|lane| {
            let (x, origin) =
                ([x[0][lane], x[1][lane]], Origin { block: number, lane: lane as u8 });
            Drawn { weight: weights[lane], partial: None, x, origin }
        }));
        let (first, count) = (momenta.len(), self.sides.legs());
        momenta.resize(first + count * passing.count_ones() as usize, [0.0; 4]);
        let finals = finals.iter().map(|leg| boxed_lanes!(|i| leg.at(i).momentum()));
        for (leg, columns) in collision.incoming(x).chain(finals).enumerate() {
            let [e, x, y, z] = &*columns;
            for (point, lane) in momenta[first..].chunks_exact_mut(count).zip(lanes_of(passing)) {
                point[leg] = [e[lane], x[lane], y[lane], z[lane]];
            }
        }
        drawing.blocks.push(block);
    }
}

#[cfg(test)]
mod tests {
    use cfqcd_cards::Cuts;
    use cfqcd_runtime::Model;

    use super::*;
    use crate::phase_space::Collision;
    use crate::phase_space::acceptance::Acceptance;
    use crate::sampling::{Tally, stream};

    /// One that has learned nothing, with some cuts on jets.
    pub(super) fn generator(
        kind: PhaseSpace,
        process: &Reaction,
        hadrons: [bool; 2],
    ) -> (Generator, Vegas) {
        let collision = Collision::of_energies([400.0, 625.0], hadrons, process.masses());
        let mut cuts = Cuts::default();
        (cuts.pt_min, cuts.eta_max, cuts.kt_min, cuts.dr_min) = (30.0, Some(1.5), 10.0, 0.1);
        let region = Region::new(
            Acceptance::new(&cuts, &[], process, [process.sides().outgoing(); 2]),
            process,
            collision,
        )
        .unwrap();
        let mut vegas = Vegas::default();
        (Generator::new(kind, process, &process.exchanges(), region, &mut vegas).unwrap(), vegas)
    }

    /// The volume inside the cuts and its error. Asserts that every point conserves momentum.
    fn volume(kind: PhaseSpace, process: &Reaction, hadrons: [bool; 2]) -> (f64, f64) {
        let ((generator, mut vegas), legs) =
            (generator(kind, process, hadrons), process.legs().len());
        let (mut stream, mut tally) = (stream(&[1]), Tally::default());
        for points in [20_000; 6].into_iter().chain([200_000]) {
            let unit = Some(tally.estimate().0).filter(|&mean| mean > 0.0).unwrap_or(1.0);
            tally = Tally::new(1, points);
            let drawing = generator.draw(&vegas, points, Manner::EXACT, &mut stream);
            let mut weights = vec![Column::of(0.0); drawing.blocks.len()];
            for (&Drawn { weight, x, origin, .. }, momenta) in
                drawing.hits.points.iter().zip(drawing.hits.momenta.chunks(legs))
            {
                let balance = |mu: usize| {
                    (0..legs).map(|leg| process.sides().sign(leg) * momenta[leg][mu]).sum::<f64>()
                };
                assert!((0..4).all(|mu| balance(mu).abs() < 1e-9), "{process}: {momenta:?}");
                // In place of parton densities, what keeps the weights of many jets even.
                let weight = weight * (x[0] * x[1]).powi(5 - legs as i32).min(1e6);
                assert!(tally.add(0, weight));
                weights[origin.block as usize][usize::from(origin.lane)] = weight / unit;
            }
            let mut lesson = Lesson::default();
            for (&block, weights) in drawing.blocks.iter().zip(&weights) {
                generator.teach(&vegas, block, weights, Goal::Variance, &mut lesson);
            }
            vegas.learn(&lesson, Goal::Variance, 5.0);
        }
        tally.estimate()
    }

    /// This reaches the multiplicities at which RAMBO can no longer integrate a matrix element. A
    /// channel whose density is not the one that it draws with would shift the volume.
    #[test]
    #[ignore = "long: `cargo xtask validate` runs it"]
    fn the_volume_is_rambos() {
        let [fixed, mixed, hadronic] = [[false; 2], [false, true], [true; 2]];
        let gluons = itertools::iproduct!(["gg_3g", "gg_6g", "gg_8g"], [fixed, hadronic]);
        let others = [
            ("g g > b w+ b~ w- QED=2", hadronic),
            ("e- u > ve d z h", mixed),
            ("e+ e- > ve ve~ h", fixed),
            ("e+ e- > ve ve~ ve ve~ h", fixed),
            ("e+ e- > ve ve~", fixed),
            ("u u~ > vm vm~ vm vm~ g", hadronic),
            ("u d > u d h", hadronic),
            ("u u > d d w+ w+ QCD=0", hadronic),
        ];
        for (text, hadrons) in gluons.chain(others) {
            let process = Reaction::parse(text, &Model::default()).unwrap();
            let [(ours, error), (flat, its_error)] =
                [PhaseSpace::Jets, PhaseSpace::Rambo].map(|kind| volume(kind, &process, hadrons));
            let (offset, error) = (ours / flat - 1.0, error.hypot(its_error) / flat);
            assert!(offset.abs() < 4.0 * error && error < 0.02, "{text}: {offset} ± {error}");
        }
    }
}
