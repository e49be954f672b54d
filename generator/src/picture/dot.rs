//! A picture as a Graphviz graph.

use std::fmt;

use cfqcd_models::{LineStyle, Spin};

use super::{Picture, caption};

/// Names need no escapes here: a model's have neither quotes nor backslashes.
pub(super) struct Dot<'a>(pub &'a Picture);

impl fmt::Display for Dot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Picture { title, model, legs, sides, tree, layout } = self.0;
        writeln!(f, "digraph \"{title}\" {{")?;
        writeln!(f, "  splines=true;\n  edge [arrowsize=0.6];")?;
        for (number, (node, place)) in tree.nodes.iter().zip(&layout.places).enumerate() {
            let look = match legs.get(number) {
                Some(&leg) => {
                    format!(
                        "shape=plain, label=\"{}\\n{}\"",
                        model.spell(leg),
                        caption(*sides, number)
                    )
                }
                None if node.is_blob => "shape=circle, style=filled, width=0.3, label=\"\"".into(),
                None => "shape=point".into(),
            };
            // Graphviz counts y upwards, and its nodes take room from the edges.
            let (x, y) = ((1.5 * place.re).round() as i32, (-1.5 * place.im).round() as i32);
            writeln!(f, "  n{number} [{look}, pos=\"{x},{y}\"];")?;
        }
        for (number, node) in tree.nodes.iter().enumerate() {
            for end in &node.ends {
                let mut look = match (end.leaves, end.enters) {
                    (Some(line), _) => {
                        format!("color=\"{}\", tooltip=\"line {line}\"", self.0.ink(line))
                    }
                    (None, None) if number < end.neighbor => {
                        let style = match self.0.style(end.particle) {
                            LineStyle::Solid => "solid",
                            // Graphviz has no wavy line.
                            LineStyle::Wavy => "bold",
                            LineStyle::Dashed => "dashed",
                            LineStyle::Dotted => "dotted",
                        };
                        let direction = match model[end.particle.field].spin {
                            Spin::Fermion => "forward",
                            Spin::Antifermion => "back",
                            _ => "none",
                        };
                        format!("style={style}, dir={direction}")
                    }
                    (None, _) => continue,
                };
                if end.is_decayed {
                    look += ", penwidth=4";
                }
                let is_propagator = !tree.is_leg(number) && !tree.is_leg(end.neighbor);
                if let Some(name) = self.0.propagator_name(end.particle).filter(|_| is_propagator) {
                    look += &format!(", label=\"{name}\"");
                }
                writeln!(f, "  n{number} -> n{} [{look}];", end.neighbor)?;
            }
        }
        writeln!(f, "}}")
    }
}
