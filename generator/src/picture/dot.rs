//! A picture as a Graphviz graph.

use std::fmt;

use super::{Picture, caption};

pub(super) struct Dot<'a>(pub &'a Picture);

impl fmt::Display for Dot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Picture { title, legs, tree, layout } = self.0;
        writeln!(f, "digraph \"{title}\" {{")?;
        writeln!(f, "  splines=true;\n  edge [arrowsize=0.6];")?;
        for (number, (node, place)) in tree.nodes.iter().zip(&layout.places).enumerate() {
            let look = match legs.get(number) {
                Some(leg) => format!("shape=plain, label=\"{leg}\\n{}\"", caption(number)),
                None if node.is_blob => "shape=circle, style=filled, width=0.3, label=\"\"".into(),
                None => "shape=point".into(),
            };
            // Graphviz counts y upwards, and its nodes take room from the edges.
            let (x, y) = ((1.5 * place.re).round() as i32, (-1.5 * place.im).round() as i32);
            writeln!(f, "  n{number} [{look}, pos=\"{x},{y}\"];")?;
        }
        for (number, node) in tree.nodes.iter().enumerate() {
            for end in &node.ends {
                let look = match (end.leaves, end.enters) {
                    (Some(line), _) => {
                        format!("color=\"{}\", tooltip=\"line {line}\"", self.0.ink(line))
                    }
                    (None, None) if number < end.neighbor => "style=dashed, dir=none".into(),
                    (None, _) => continue,
                };
                writeln!(f, "  n{number} -> n{} [{look}];", end.neighbor)?;
            }
        }
        writeln!(f, "}}")
    }
}
