//! The paper's numbered rows: a vertex of the model on given color lines.
//!
//! The graph of currents is the same for every numbering of the lines, so it is grown from the
//! vertices alone. A model that numbers its lines must then have a row for each numbering that a
//! process meets, since color would not be conserved with only some of them.

use itertools::Itertools;

use crate::particles::ColoredField;
use crate::structure::Structure;
use crate::theory::Vertex;

/// The most color lines in one process.
const LINES_OF_A_PROCESS: u8 = 10;

/// A vertex with a color, freed from the order and the flips of its row.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row {
    /// The number of the vertex in the model.
    pub vertex: usize,
    /// For gluons, the lines around the vertex, the lowest first: `g14 g43 g32 g21` is 1, 2, 3, 4.
    ///
    /// For a quark, its line before and after. The paper's conserving row `u1 u3 g31` and its
    /// flipped row `u1 u3 g13` are the same: a propagator has no direction here, so nothing is
    /// counted twice.
    ///
    /// A row without numbers has zeros, and stands for all lines.
    pub lines: Vec<u8>,
}

impl Row {
    /// The lines around gluons, if these form one ring.
    pub fn ring(gluons: &[ColoredField]) -> Option<Vec<u8>> {
        let ends = || gluons.iter().map(|gluon| gluon.lines);
        let after = |&line: &u8| ends().find(|end| end[0] == line).map(|end| end[1]);
        let lowest = ends().map(|end| end[0]).min();
        let mut ring = std::iter::successors(lowest, after).take(gluons.len() + 1).collect_vec();
        let closes = ring.len() > gluons.len() && ring.pop() == lowest && ring.iter().all_unique();
        closes.then_some(ring)
    }

    /// The lines of each row of a vertex whose highest line is `top`, among as many lines as a
    /// process can have. Those that keep a quark on its line come last.
    pub fn up_to(structure: Structure, top: u8) -> Vec<Vec<u8>> {
        let below = Self::lines_below(top);
        match structure {
            Structure::Gluons => {
                let rings = below.powerset().filter(|below| below.len() >= 2);
                rings.map(|below| [below, vec![top]].concat()).collect()
            }
            Structure::QuarkGluon => below
                .flat_map(|line| [vec![line, top], vec![top, line]])
                .chain([vec![top; 2]])
                .collect(),
            _ => vec![vec![top; 2]],
        }
    }

    /// The lines below `top` that can be in one process with it.
    pub fn lines_below(top: u8) -> std::ops::Range<u8> {
        top.saturating_sub(LINES_OF_A_PROCESS) + 1..top
    }

    /// Whether its quark stays on one line.
    pub fn keeps_line(&self) -> bool {
        self.lines.iter().all_equal()
    }

    /// The rows without numbers that together stand for this one.
    pub fn unnumbered(&self) -> impl Iterator<Item = Self> {
        let (vertex, size) = (self.vertex, self.lines.len());
        (size.min(3)..=size.min(4)).map(move |size| Self { vertex, lines: vec![0; size] })
    }

    /// The color line and the anticolor line of each particle, as the paper writes the row.
    pub fn particle_lines(&self, vertex: &Vertex) -> Vec<[u8; 2]> {
        if let [from, to] = self.lines[..] {
            let has_gluon = vertex.structure == Structure::QuarkGluon && from != to;
            let boson = if has_gluon { [from.min(to), from.max(to)] } else { [0, 0] };
            return vec![[from, 0], [to, 0], boson];
        }
        let ends = self.lines.iter().cycle().take(self.lines.len() + 1).collect_vec();
        ends.into_iter()
            .rev()
            .tuple_windows()
            .map(|(&anticolor, &color)| [color, anticolor])
            .collect()
    }
}
