//! One axis of VEGAS: a density on (0, 1), linear between nodes that move to where the integrand is.

use serde::{Deserialize, Serialize};

use super::starts::{BINS, Starts};
use crate::columns::tables::Row;

pub(super) const NODES: usize = BINS + 1;

/// The least distance of two nodes, at which a slope is still a single.
const NARROWEST: f64 = 1e-15;

/// A probability density.
///
/// Its rows have single precision, for the search. Points are drawn with just the density that
/// the rounded rows state. They only leave out the last 10⁻⁷ of a bin's probability.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Nodes", into = "Nodes")]
pub(super) struct Grid {
    /// For each bin: where it starts, the probability below that, and the density and its slope there.
    edges: Starts,
    below: Starts,
    heights: Row,
    slopes: Row,
    /// In proportion to the density at each node.
    nodes: [f32; NODES],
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
        let [places, heights] = [places, heights].map(|values| values.map(|it| it as f32));
        Self::new(places, heights)
    }

    fn new(places: [f32; NODES], nodes: [f32; NODES]) -> Self {
        let (edges, heights) = (Starts::new(|node| places[node]), nodes.map(f64::from));
        let areas = areas(&edges, &heights);
        let (total, mut sum, mut below) = (areas.iter().sum::<f64>(), 0.0, [0f32; NODES]);
        // However the sums are rounded, each bin keeps some probability.
        for bin in 0..BINS {
            sum += areas[bin];
            below[bin + 1] = ((sum / total) as f32).max(below[bin].next_up());
        }
        below[BINS] = 1.0;
        (1..BINS).rev().for_each(|bin| below[bin] = below[bin].min(below[bin + 1].next_down()));
        let lines: [[f32; 2]; BINS] = std::array::from_fn(|bin| {
            let (probability, width) =
                (f64::from(below[bin + 1]) - f64::from(below[bin]), edges.width(bin));
            let height = (heights[bin] * probability / areas[bin]) as f32;
            let slope = 2.0 * (probability / width - f64::from(height)) / width;
            // A lower one would take some points beyond the bin.
            let rounded = slope as f32;
            [height, if f64::from(rounded) < slope { rounded.next_up() } else { rounded }]
        });
        let [heights, slopes] = [0, 1].map(|part| lines.map(|line| line[part]));
        Self { edges, below: Starts::new(|bin| below[bin]), heights, slopes, nodes }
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
        ((x - self.edges.at(bin)) / self.edges.width(bin)).clamp(0.0, 1.0)
    }

    fn places(&self) -> [f64; NODES] {
        std::array::from_fn(|node| self.edges.at(node).min(1.0))
    }

    /// The density that is in proportion to these heights at the nodes.
    fn normalized(&self, heights: [f64; NODES]) -> [f64; NODES] {
        let total: f64 = areas(&self.edges, &heights).iter().sum();
        heights.map(|height| height / total)
    }

    /// The share of each node in the points, if each point is shared by its two by [`Self::fraction`].
    pub fn shares(&self) -> [f64; NODES] {
        let (heights, mut shares) = (self.normalized(self.nodes.map(f64::from)), [0.0; NODES]);
        for bin in 0..BINS {
            let (first, second) = (heights[bin], heights[bin + 1]);
            shares[bin] += self.edges.width(bin) * (2.0 * first + second) / 6.0;
            shares[bin + 1] += self.edges.width(bin) * (first + 2.0 * second) / 6.0;
        }
        shares
    }

    /// Multiplies the density at each node by a factor, lifts it to the `floor`, and moves the nodes.
    pub fn refined(&self, factor: impl Fn(usize) -> f64, floor: f64) -> Self {
        let wanted = std::array::from_fn(|node| f64::from(self.nodes[node]) * factor(node));
        let wanted = self.normalized(self.normalized(wanted).map(|height| height.max(floor)));
        let (places, areas) = (self.places(), areas(&self.edges, &wanted));
        // Bins of equal probability would cover a steep tail with one wide bin. So they follow
        // the width and the change of the density too.
        let steps: [f64; BINS] =
            std::array::from_fn(|bin| (wanted[bin + 1] / wanted[bin]).ln().abs());
        let changes = steps.iter().sum::<f64>().max(4.0);
        let mut marks = [0.0; NODES];
        for bin in 0..BINS {
            marks[bin + 1] =
                marks[bin] + areas[bin] + 0.5 * (self.edges.width(bin) + steps[bin] / changes);
        }
        let mut moved = places;
        for node in 1..BINS {
            let mark = marks[BINS] * node as f64 / BINS as f64;
            let bin = marks.partition_point(|&own| own <= mark) - 1;
            let place = places[bin]
                + self.edges.width(bin) * (mark - marks[bin]) / (marks[bin + 1] - marks[bin]);
            // Single precision must still tell the nodes apart.
            let room = 1.0 - 1e-6 * (BINS - node) as f64;
            moved[node] = place.max(moved[node - 1] * (1.0 + 5e-7) + NARROWEST).min(room);
        }
        let height = |place: f64| {
            let bin = self.edges.locate(place);
            let fraction = self.fraction(bin, place);
            (wanted[bin] * (1.0 - fraction) + wanted[bin + 1] * fraction).max(0.5 * floor)
        };
        Self::through(moved, moved.map(height))
    }
}

/// That of each bin under the lines through some heights at the nodes.
fn areas(edges: &Starts, heights: &[f64; NODES]) -> [f64; BINS] {
    std::array::from_fn(|bin| edges.width(bin) * 0.5 * (heights[bin] + heights[bin + 1]))
}

impl TryFrom<Nodes> for Grid {
    type Error = &'static str;

    /// A stored grid may have been edited.
    fn try_from(Nodes(places, heights): Nodes) -> Result<Self, Self::Error> {
        let is_density = |(places, heights): &([f32; NODES], [f32; NODES])| {
            [places[0], places[BINS]] == [0.0, 1.0]
                && places.is_sorted_by(|a, b| a < b)
                && heights.iter().all(|height| height.is_normal() && *height > 0.0)
        };
        let nodes = places.try_into().ok().zip(heights.try_into().ok()).filter(is_density);
        let grid = nodes.map(|(places, heights)| Self::new(places, heights));
        grid.filter(|it| it.slopes.iter().all(|it| it.is_finite())).ok_or("the grids are damaged")
    }
}

impl From<Grid> for Nodes {
    fn from(grid: Grid) -> Self {
        Self(grid.places().map(|place| place as f32).into(), grid.nodes.into())
    }
}

/// The place in a bin that has so much `probability` between its edge and that place.
#[inline(always)]
pub(super) fn invert([edge, probability, height, slope]: [f64; 4]) -> f64 {
    edge + 2.0 * probability / (height + (height * height + 2.0 * slope * probability).abs().sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rounded_rows_fill_each_bin_and_none_is_empty() {
        for (power, peak) in itertools::iproduct!([0.0, -0.9, -3.0, 5.0], [0.0, 0.3, 1.0]) {
            let shape = |x: f64| ((x - peak).abs() + 1e-13).powf(power);
            let mut grid = Grid::of(|_| 1.0, 0.0);
            for _ in 0..30 {
                let places = grid.places();
                grid = grid.refined(|it| shape(places[it]) / f64::from(grid.nodes[it]), 0.001);
                assert_eq!(Grid::try_from(Nodes::from(grid.clone())).as_ref(), Ok(&grid));
                for bin in 0..BINS {
                    let [height, slope] = [grid.heights[bin], grid.slopes[bin]].map(f64::from);
                    let (width, probability) = (grid.edges.width(bin), grid.below.width(bin));
                    let area = width * (height + 0.5 * slope * width);
                    assert!(probability > 0.0 && height > 0.0);
                    assert!((-1e-14..2e-7).contains(&(area / probability - 1.0)), "{grid:?}");
                }
            }
        }
    }
}
