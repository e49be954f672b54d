//! Draws a diagram for a point, by its square.
//!
//! MadGraph shares each point out to the diagrams in this way, and its history depends on the one at
//! hand. Here the sum over all of them runs up through the graph of currents, and one is then drawn
//! from the root down.

use arrayvec::ArrayVec;
use cfqcd_generator::{Exchange, LegSet, Sides, Spin};
use cfqcd_runtime::{Model, Momentum};
use itertools::Itertools;
use rand::Rng;

use super::density::{Density, Line};
use super::tree::MAX_LINES;
use crate::process::flowing_out;
use crate::sampling::{Stream, pick};

/// The numbers of its exchanges, the legs among them.
pub(super) type Diagram = ArrayVec<usize, MAX_LINES>;

struct Current {
    legs: LegSet,
    /// It has no momentum yet.
    line: Line,
    /// Those of three legs, between currents that have such diagrams.
    vertices: Vec<[usize; 2]>,
}

pub(super) struct Diagrams {
    /// One for each exchange.
    currents: Vec<Current>,
    /// MadGraph leaves out the helicities whose diagrams cancel. Beside one jet, those are the
    /// large longitudinal ones of a massive vector that is not decayed.
    is_transverse: bool,
}

/// The currents at one point.
struct Drawer<'a> {
    currents: &'a [Current],
    /// Each with the sum over all its diagrams.
    sums: Vec<(Line, Density)>,
    stream: &'a mut Stream,
    diagram: Diagram,
}

impl Diagrams {
    pub fn new(exchanges: &[Exchange], model: &Model, final_legs: usize) -> Self {
        let mut currents = Vec::<Current>::new();
        for &Exchange { legs, field, mass, width, ref vertices, .. } in exchanges {
            let exists = |&part: &usize| {
                currents[part].legs.len() == 1 || !currents[part].vertices.is_empty()
            };
            let vertices = vertices.iter().filter_map(|parts| parts[..].try_into().ok());
            let vertices = vertices.filter(|parts: &[usize; 2]| parts.iter().all(exists)).collect();
            // A graviton counts as a scalar: any weights of the diagrams share the point out.
            let spin = Some(model[field].spin)
                .filter(|&spin| spin != Spin::Tensor)
                .unwrap_or(Spin::Scalar);
            let line = Line { spin, mass, width, momentum: [0.0; 4] };
            currents.push(Current { legs, line, vertices });
        }
        Self { currents, is_transverse: final_legs == 2 }
    }

    /// The momenta are those in the rest frame of the collision, since single diagrams depend on
    /// the gauge.
    pub fn draw(&self, momenta: &[Momentum], stream: &mut Stream) -> Diagram {
        let (sums, diagram) = (Vec::with_capacity(self.currents.len()), Diagram::new());
        let mut drawer = Drawer { currents: &self.currents, sums, stream, diagram };
        let root = self.currents.len() - 1;
        let is_transverse = self.is_transverse;
        for (number, Current { legs, line, vertices }) in self.currents.iter().enumerate() {
            let line = Line {
                momentum: flowing_out(Sides::collision(momenta.len()), momenta, *legs),
                ..*line
            };
            let parts =
                vertices.iter().filter(|_| number < root).map(|&parts| drawer.join(&line, parts));
            let sum = parts.reduce(|sum, part| sum.plus(&part));
            drawer.sums.push((
                line,
                sum.map_or_else(|| line.external(is_transverse), |sum| line.propagate(&sum)),
            ));
        }
        drawer.descend(root, &drawer.sums[root].0.reversed().external(is_transverse));
        drawer.diagram
    }
}

impl Drawer<'_> {
    fn join(&self, line: &Line, parts: [usize; 2]) -> Density {
        line.join(parts.map(|part| (&self.sums[part].0, &self.sums[part].1)))
    }

    /// Draws the diagram of a current, whose vertex gets this density from the rest. Gives the
    /// density of that diagram alone.
    fn descend(&mut self, number: usize, rest: &Density) -> Density {
        self.diagram.push(number);
        let (vertices, (line, sum)) = (&self.currents[number].vertices, self.sums[number]);
        let parts = match vertices[..] {
            [] => return sum,
            [only] => only,
            _ => {
                let squares =
                    vertices.iter().map(|&parts| self.join(&line, parts).closed_by(rest).abs());
                vertices[pick(squares.collect_vec().into_iter(), self.stream.random())]
            }
        };
        let mut drawn = parts.map(|part| self.sums[part]);
        for (own, other) in [(0, 1), (1, 0)] {
            let back = drawn[own].0.reversed();
            let rest = back.join([(&line.reversed(), rest), (&drawn[other].0, &drawn[other].1)]);
            drawn[own].1 = self.descend(parts[own], &back.propagate(&rest));
        }
        line.propagate(&line.join(drawn.each_ref().map(|(line, density)| (line, density))))
    }
}
