//! Pictures of flow classes and diagrams in double-line notation.

mod dot;
mod layout;
mod plane_tree;
mod svg;

use cfqcd_models::{Color, ColoredField, Declaration, LineStyle, Spin};
use itertools::Itertools;

use crate::legs::{MAX_LEGS, Sides};
use crate::model::Model;
use crate::reaction::{ColoredReaction, Tree};
use layout::Layout;
use plane_tree::PlaneTree;

/// One ink for each color line; all are dark enough to write with on white.
const INKS: [&str; MAX_LEGS] = [
    "#d62728", "#1f63b4", "#22863a", "#e07000", "#8442bd", "#0097a7", "#d0389a", "#7d4e24",
    "#7f8400", "#37474f",
];

/// A flow class or one of its diagrams, laid out so that no lines cross.
///
/// Each color line has its own ink and an arrow, a vertex of U(3) gluons is a blob, and the
/// Abelian gluon is dotted. Colorless particles are black: solid, wavy or dashed. A particle that a
/// chain decays lies on a yellow band.
pub struct Picture {
    title: String,
    model: Model,
    /// The particle of each leg, as in the name of the class.
    legs: Vec<ColoredField>,
    sides: Sides,
    tree: PlaneTree,
    layout: Layout,
}

impl Picture {
    /// The color flow of a class: one blob that stands for all its diagrams.
    pub fn of_flow(class: &ColoredReaction) -> Self {
        Self::new(class, class.to_string(), PlaneTree::of_flow(class))
    }

    /// A diagram of `class`.
    pub fn of_tree(class: &ColoredReaction, tree: &Tree) -> Self {
        Self::new(class, tree.to_string(), PlaneTree::of_tree(tree, class.reaction().legs().len()))
    }

    fn new(class: &ColoredReaction, title: String, tree: PlaneTree) -> Self {
        let model = class.reaction().model().clone();
        Self {
            title,
            model,
            legs: class.particles(),
            sides: class.reaction().sides(),
            layout: Layout::new(&tree),
            tree,
        }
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
        let lines = self.legs.iter().flat_map(|leg| leg.lines).unique();
        INKS[lines.filter(|other| (1..line).contains(other)).count() % INKS.len()]
    }

    /// The look of an edge without a color line.
    fn style(&self, particle: ColoredField) -> LineStyle {
        let declared = &self.model[particle.field];
        if declared.color == Color::Octet { LineStyle::Dotted } else { declared.style }
    }

    /// The name beside a propagator: that of the particle, or for a quark its flavor. Gluons need
    /// none, nor do quarks where only gluons meet them.
    fn propagator_name(&self, particle: ColoredField) -> Option<&str> {
        let (model, declared) = (&self.model, &self.model[particle.field]);
        let mut ends = self.tree.nodes.iter().flat_map(|node| &node.ends);
        let is_of_qcd =
            |it: &Declaration| it.is_gluon || (it.spin.is_half() && it.color.states() == 3);
        let is_qcd = ends.all(|end| is_of_qcd(&model[end.particle.field]));
        let is_anti = declared.spin == Spin::Antifermion || declared.color == Color::Antitriplet;
        let name = if is_anti { &model[declared.anti].name } else { &declared.name };
        // A line has no direction that would tell w+ from w-.
        let name = if declared.spin.is_half() { name } else { name.trim_end_matches(['+', '-']) };
        (!is_qcd && !declared.is_gluon).then_some(name)
    }
}

/// What stands under the name of a leg.
fn caption(sides: Sides, leg: usize) -> String {
    format!("{} {}", if sides.comes_in(leg) { "in" } else { "out" }, leg + 1)
}
