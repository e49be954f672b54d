//! Gives a history to a process all of whose diagrams have a vertex of four legs or more.

use cfqcd_generator::{Color, Exchange};

use super::tree::Line;

/// As in MadGraph, the final lines of such a vertex merge one by one into colorless lines that
/// stand for no particle. Those are added to the `exchanges`, and to their `lines`.
pub(super) fn split(exchanges: &mut Vec<Exchange>, lines: &mut Vec<Line>) {
    for whole in 0..exchanges.len() {
        for vertex in 0..exchanges[whole].vertices.len() {
            let mut parts = exchanges[whole].vertices[vertex].clone();
            // What has the second beam stays to the last.
            parts.sort_by_key(|&part| !exchanges[part].legs.contains(1));
            while let [_, .., first, second] = parts[..] {
                let mut joint = exchanges[first].clone();
                joint.legs = joint.legs | exchanges[second].legs;
                (joint.mass, joint.width, joint.vertices) = (0.0, 0.0, vec![vec![first, second]]);
                parts.splice(parts.len() - 2.., [exchanges.len()]);
                exchanges.push(joint);
                lines.push(Line {
                    color: Color::Singlet,
                    is_jet: false,
                    is_parton: false,
                    ..lines[first]
                });
            }
            exchanges[whole].vertices[vertex] = parts;
        }
    }
}
