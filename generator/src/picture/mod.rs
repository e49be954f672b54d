//! Pictures of flow classes and diagrams in double-line notation.

mod dot;
mod layout;
mod svg;
mod tree;

use itertools::Itertools;

use crate::{Diagram, FlowClass, MAX_LEGS, Particle};
use layout::Layout;
use tree::Tree;

/// One ink for each color line; all are dark enough to write with on white.
const INKS: [&str; MAX_LEGS] = [
    "#d62728", "#1f63b4", "#22863a", "#e07000", "#8442bd", "#0097a7", "#d0389a", "#7d4e24",
    "#7f8400", "#37474f",
];

/// A flow class or one of its diagrams, laid out so that no lines cross.
///
/// Each color line has its own ink and an arrow, a vertex of U(3) gluons is a blob, and the
/// Abelian gluon is dashed.
pub struct Picture {
    title: String,
    /// The particle of each leg, as in the name of the class.
    legs: Vec<Particle>,
    tree: Tree,
    layout: Layout,
}

impl Picture {
    /// The color flow of a class: one blob that stands for all its diagrams.
    pub fn of_class(class: &FlowClass) -> Self {
        Self::new(class, class.to_string(), Tree::of_class(class))
    }

    /// A diagram of `class`.
    pub fn of_diagram(class: &FlowClass, diagram: &Diagram) -> Self {
        Self::new(class, diagram.to_string(), Tree::of_diagram(diagram))
    }

    fn new(class: &FlowClass, title: String, tree: Tree) -> Self {
        Self { title, legs: class.particles(), layout: Layout::new(&tree), tree }
    }

    /// A complete SVG document, which can also stand inside HTML.
    pub fn svg(&self) -> String {
        svg::Svg(self).to_string()
    }

    /// A Graphviz graph with one edge for each piece of a color line. `neato -n` keeps its layout.
    pub fn dot(&self) -> String {
        dot::Dot(self).to_string()
    }

    fn ink(&self, line: u8) -> &'static str {
        let lines = self.legs.iter().flat_map(|leg| leg.lines()).unique();
        INKS[lines.filter(|other| (1..line).contains(other)).count() % INKS.len()]
    }
}

/// What stands under the name of a leg.
fn caption(leg: usize) -> String {
    format!("{} {}", if leg < 2 { "in" } else { "out" }, leg + 1)
}
