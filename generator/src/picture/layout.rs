//! Lays out a tree of color lines in the plane, so that nothing crosses.
//!
//! Color fixes the order of the edges around each vertex: a line that comes in by one edge leaves
//! by the next. A walk around the tree then meets the n legs in some order, and the k-th gets the
//! k-th of n equal sectors of the circle. Every edge points at the middle of the sectors of the
//! legs behind it. Each subtree thus stays in a wedge of its own, and two edges at a vertex part
//! by at least 2π/n.
//!
//! A color line runs beside the axis of its edge, always on the same hand. A gluon has a line on
//! either side and a quark on one, which leaves the other free for the edges without a line.

use std::f64::consts::{PI, TAU};

use cfqcd_models::ColoredField;
use num_complex::Complex64 as Point;

use super::plane_tree::{HalfEdge, PlaneTree};

/// Half the distance between the two lines of a gluon.
const OFFSET: f64 = 3.5;
const PROPAGATOR: f64 = 46.0;
/// The length of a leg, for each leg of the process: more legs need more room for their labels.
const LEG: f64 = 8.0;
const SHORTEST_LEG: f64 = 48.0;

/// A straight piece of a color line, in the direction of the flow, or an edge without one.
pub(super) struct Stroke {
    pub from: Point,
    pub to: Point,
    pub line: Option<u8>,
    /// The particle of its edge, as it flows in that direction.
    pub particle: ColoredField,
    /// Its point beside the middle of the edge.
    pub middle: Point,
    pub is_propagator: bool,
    pub is_decayed: bool,
}

pub(super) struct Blob {
    pub center: Point,
    pub radius: f64,
}

/// Where a leg ends, and the unit vector along which it points.
pub(super) struct Tip {
    pub at: Point,
    pub direction: Point,
}

/// A drawing. The imaginary axis points down, as y does in SVG.
pub(super) struct Layout {
    /// The place of each node of the tree.
    pub places: Vec<Point>,
    pub strokes: Vec<Stroke>,
    pub blobs: Vec<Blob>,
    /// One for each leg.
    pub tips: Vec<Tip>,
}

impl Layout {
    pub fn new(tree: &PlaneTree) -> Self {
        let mut skeleton = Skeleton { tree, places: vec![Point::ZERO; tree.nodes.len()] };
        // The first leg points left.
        let first_sector = PI + skeleton.sector() / 2.0;
        skeleton.place(0, tree.nodes[0].ends[0].neighbor, first_sector);
        skeleton.draw()
    }
}

/// The axes of the edges.
struct Skeleton<'a> {
    tree: &'a PlaneTree,
    places: Vec<Point>,
}

impl Skeleton<'_> {
    fn sector(&self) -> f64 {
        TAU / self.tree.legs() as f64
    }

    /// Places `node` and all that is behind it, in the sectors from the angle `start` on.
    fn place(&mut self, parent: usize, node: usize, mut start: f64) {
        let (tree, sector) = (self.tree, self.sector());
        let width = |parent, node| tree.legs_behind(parent, node) as f64 * sector;
        let leg = SHORTEST_LEG.max(LEG * tree.legs() as f64);
        let length = if tree.nodes.len() == tree.legs() + 1 {
            // A lone blob is drawn about as large as a diagram.
            leg + PROPAGATOR / 2.0
        } else if tree.is_leg(node) || tree.is_leg(parent) {
            leg
        } else {
            PROPAGATOR
        };
        let angle = start + width(parent, node) / 2.0;
        self.places[node] = self.places[parent] + Point::from_polar(length, angle);
        for child in tree.children(parent, node) {
            self.place(node, child, start);
            start += width(node, child);
        }
    }

    fn direction(&self, node: usize, end: &HalfEdge) -> Point {
        let axis = self.places[end.neighbor] - self.places[node];
        axis / axis.norm()
    }

    /// Where the line that comes into `node` by its `index`-th edge turns into another.
    fn corner(&self, node: usize, index: usize) -> Point {
        let ends = &self.tree.nodes[node].ends;
        let a = self.direction(node, &ends[index]);
        let next = ends.iter().find(|end| end.leaves == ends[index].enters);
        let b = self.direction(node, next.expect("a vertex conserves color"));
        // On the bisector, at OFFSET from both axes.
        let half = (b / a).arg().rem_euclid(TAU) / 2.0;
        self.places[node] + a * Point::from_polar(OFFSET / half.sin(), half)
    }

    /// Where the line that leaves `node` for `neighbor` starts, or the line from there arrives.
    fn terminal(&self, node: usize, neighbor: usize, leaves: bool) -> Point {
        let ends = &self.tree.nodes[node].ends;
        let index = self.tree.position(node, neighbor);
        match (self.tree.is_leg(node), leaves) {
            (true, _) => {
                let side = if leaves { -OFFSET } else { OFFSET };
                self.places[node] + self.direction(node, &ends[0]) * Point::new(0.0, side)
            }
            (false, true) => {
                let before = ends.iter().take_while(|end| end.enters != ends[index].leaves);
                self.corner(node, before.count())
            }
            (false, false) => self.corner(node, index),
        }
    }

    /// Where an edge without a line ends: on the rim of a blob, on a quark's line, or at its node.
    fn anchor(&self, node: usize, neighbor: usize) -> Point {
        let ends = &self.tree.nodes[node].ends;
        let direction = self.direction(node, &ends[self.tree.position(node, neighbor)]);
        match (self.blob(node), ends.iter().position(|e| e.enters.is_some())) {
            (Some(blob), _) => blob.center + direction * blob.radius,
            (None, Some(quark)) => self.corner(node, quark),
            (None, None) => self.places[node],
        }
    }

    /// A blob is wide enough to hold the corners of its lines.
    fn blob(&self, node: usize) -> Option<Blob> {
        let ends = &self.tree.nodes[node].ends;
        let center = self.places[node];
        let turns = (0..ends.len()).filter(|&index| ends[index].enters.is_some());
        let reach = turns.map(|index| (self.corner(node, index) - center).norm());
        // An edge without a line starts on the rim, which has to clear the lines inside.
        let has_lineless = ends.iter().any(|end| end.enters.or(end.leaves).is_none());
        let least = if has_lineless { 2.0 * OFFSET } else { 0.0 };
        self.tree.nodes[node].is_blob.then(|| Blob {
            center,
            radius: reach.fold(least, f64::max) + 1.0 + ends.len() as f64 / 2.0,
        })
    }

    fn draw(&self) -> Layout {
        let nodes = 0..self.tree.nodes.len();
        let mut strokes = Vec::new();
        for node in nodes.clone() {
            for end in &self.tree.nodes[node].ends {
                let other = end.neighbor;
                let (from, to) = match (end.leaves, end.enters) {
                    (Some(_), _) => {
                        (self.terminal(node, other, true), self.terminal(other, node, false))
                    }
                    (None, None) if node < other => {
                        (self.anchor(node, other), self.anchor(other, node))
                    }
                    (None, _) => continue,
                };
                let beside = self.direction(node, end) * Point::new(0.0, -OFFSET);
                let middle = match end.leaves {
                    Some(_) => (self.places[node] + self.places[other]) / 2.0 + beside,
                    None => (from + to) / 2.0,
                };
                let is_propagator = !self.tree.is_leg(node) && !self.tree.is_leg(other);
                let HalfEdge { leaves: line, particle, is_decayed, .. } = *end;
                strokes.push(Stroke {
                    from,
                    to,
                    line,
                    particle,
                    middle,
                    is_propagator,
                    is_decayed,
                });
            }
        }
        let tip = |node: usize| Tip {
            at: self.places[node],
            direction: -self.direction(node, &self.tree.nodes[node].ends[0]),
        };
        Layout {
            places: self.places.clone(),
            strokes,
            blobs: nodes.flat_map(|node| self.blob(node)).collect(),
            tips: (0..self.tree.legs()).map(tip).collect(),
        }
    }
}
