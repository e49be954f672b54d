//! One axis of VEGAS: a density on (0, 1), linear between nodes that move to where the integrand is.

use serde::{Deserialize, Serialize};

use super::starts::{BINS, Starts};
use crate::columns::tables::Row;

pub(super) const NODES: usize = BINS + 1;

/// A probability density.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Nodes", into = "Nodes")]
pub(super) struct Grid {
    /// For each bin: where it starts, the probability below that, and the density and its slope there.
    edges: Starts,
    below: Starts,
    heights: [f64; BINS],
    slopes: [f64; BINS],
    nodes: Box<Nodes>,
}

/// The place of each node, and a number in proportion to the density there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Nodes(Vec<f32>, Vec<f32>);

impl Grid {
    /// The grid with a density in proportion to `shape`, and nowhere under `floor`.
    pub fn of(shape: impl Fn(f64) -> f64, floor: f64) -> Self {
        let places = std::array::from_fn(|node| node as f64 / BINS as f64);
        Self::through(places, places.map(shape)).refined(|_| 1.0, floor)
    }

    fn through(places: [f64; NODES], heights: [f64; NODES]) -> Self {
        let single = |values: [f64; NODES]| values.map(|value| value as f32).to_vec();
        Self::new(Nodes(single(places), single(heights)))
    }

    fn new(nodes: Nodes) -> Self {
        let (place, height) = (|n: usize| f64::from(nodes.0[n]), |n: usize| f64::from(nodes.1[n]));
        let width = |bin: usize| place(bin + 1) - place(bin);
        let mut total = 0.0;
        let below: [f64; BINS] = std::array::from_fn(|bin| {
            let next = total + width(bin) * height(bin).midpoint(height(bin + 1));
            std::mem::replace(&mut total, next)
        });
        Self {
            edges: Starts::new(place),
            below: Starts::new(|bin| below[bin] / total),
            heights: std::array::from_fn(|bin| height(bin) / total),
            slopes: std::array::from_fn(|bin| {
                (height(bin + 1) - height(bin)) / (total * width(bin))
            }),
            nodes: nodes.into(),
        }
    }

    /// What a place is searched in, and the start, the density and the slope of each bin.
    #[inline(always)]
    pub fn by_place(&self) -> (&Starts, [&Row; 3]) {
        (&self.edges, [self.edges.row(), &self.heights, &self.slopes])
    }

    /// The same for a uniform number, with the probability below each bin.
    #[inline(always)]
    pub fn by_probability(&self) -> (&Starts, [&Row; 4]) {
        (&self.below, [self.edges.row(), self.below.row(), &self.heights, &self.slopes])
    }

    /// How far a place in a bin is from its first node to its second.
    pub fn fraction(&self, bin: usize, x: f64) -> f64 {
        ((x - self.edges[bin]) / self.width(bin)).clamp(0.0, 1.0)
    }

    fn place(&self, node: usize) -> f64 {
        self.edges[node].min(1.0)
    }

    fn width(&self, bin: usize) -> f64 {
        self.place(bin + 1) - self.edges[bin]
    }

    fn height(&self, node: usize) -> f64 {
        let bin = node.min(BINS - 1);
        self.heights[bin] + self.slopes[bin] * (self.place(node) - self.edges[bin])
    }

    /// The share of each node in the points, if each point is shared by its two by [`Self::fraction`].
    pub fn shares(&self) -> [f64; NODES] {
        let mut shares = [0.0; NODES];
        for bin in 0..BINS {
            let (first, second) = (self.height(bin), self.height(bin + 1));
            shares[bin] += self.width(bin) * (2.0 * first + second) / 6.0;
            shares[bin + 1] += self.width(bin) * (first + 2.0 * second) / 6.0;
        }
        shares
    }

    /// Multiplies the density at each node by a factor, lifts it to the `floor`, and moves the nodes.
    pub fn refined(&self, factor: impl Fn(usize) -> f64, floor: f64) -> Self {
        let places: [f64; NODES] = std::array::from_fn(|node| self.place(node));
        let part = |heights: &[f64; NODES], bin: usize| {
            self.width(bin) * heights[bin].midpoint(heights[bin + 1])
        };
        let normalized = |heights: [f64; NODES]| {
            let total: f64 = (0..BINS).map(|bin| part(&heights, bin)).sum();
            heights.map(|height| height / total)
        };
        let wanted = normalized(std::array::from_fn(|node| self.height(node) * factor(node)));
        let wanted = normalized(wanted.map(|height| height.max(floor)));
        // Bins of equal probability would cover a steep tail with one wide bin. So they follow
        // the width and the change of the density too.
        let steps: [f64; BINS] =
            std::array::from_fn(|bin| (wanted[bin + 1] / wanted[bin]).ln().abs());
        let changes = steps.iter().sum::<f64>().max(4.0);
        let mut marks = [0.0; NODES];
        for bin in 0..BINS {
            marks[bin + 1] =
                marks[bin] + part(&wanted, bin) + 0.5 * (self.width(bin) + steps[bin] / changes);
        }
        let mut moved = places;
        for node in 1..BINS {
            let mark = marks[BINS] * node as f64 / BINS as f64;
            let bin = marks.partition_point(|&own| own <= mark) - 1;
            let place =
                places[bin] + self.width(bin) * (mark - marks[bin]) / (marks[bin + 1] - marks[bin]);
            // Single precision must still tell the nodes apart.
            let room = 1.0 - 1e-6 * (BINS - node) as f64;
            moved[node] = place.max(moved[node - 1] * (1.0 + 5e-7) + 1e-30).min(room);
        }
        let height = |place: f64| {
            let bin = self.edges.locate(place);
            let fraction = self.fraction(bin, place);
            (wanted[bin] * (1.0 - fraction) + wanted[bin + 1] * fraction).max(0.5 * floor)
        };
        Self::through(moved, moved.map(height))
    }
}

impl TryFrom<Nodes> for Grid {
    type Error = &'static str;

    /// A stored grid may have been edited.
    fn try_from(nodes: Nodes) -> Result<Self, Self::Error> {
        let Nodes(places, heights) = &nodes;
        let is_density = [places.len(), heights.len()] == [NODES; 2]
            && [places[0], places[BINS]] == [0.0, 1.0]
            && places.is_sorted_by(|a, b| a < b)
            && heights.iter().all(|height| height.is_normal() && *height > 0.0);
        if is_density { Ok(Self::new(nodes)) } else { Err("the grids are damaged") }
    }
}

impl From<Grid> for Nodes {
    fn from(grid: Grid) -> Self {
        *grid.nodes
    }
}

/// The place in a bin that has so much `probability` between its edge and that place.
#[inline(always)]
pub(super) fn invert([edge, probability, height, slope]: [f64; 4]) -> f64 {
    edge + 2.0 * probability / (height + (height * height + 2.0 * slope * probability).abs().sqrt())
}
