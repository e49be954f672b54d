//! Chooses where to close a set of amplitudes.

use super::Routines;
use super::currents::{Currents, Term, Wave};
use crate::formula::{Formula, Kind, Spin};
use crate::topology::Topology;

/// One amplitude to compute.
pub(super) struct Request<'a> {
    pub topology: &'a Topology,
    pub waves: &'a [Wave],
    /// Two legs that stand in the same places in all the amplitudes.
    pub ends: [usize; 2],
}

/// Amplitudes as sums of products of currents.
pub(super) struct Amplitudes {
    pub currents: Currents,
    pub products: Vec<Vec<Term>>,
    pub kind: Kind,
}

/// The weights to try for the two ends, against 2 for every other leg. Heavy ends move the middle
/// onto the path between them, and favor the currents that hold neither.
const END_WEIGHTS: [[usize; 2]; 5] = [[1, 2], [3, 2], [5, 4], [7, 4], [21, 20]];

/// What a call costs beside its arithmetic, in operations.
const CALL: usize = 20;

impl Amplitudes {
    /// The cheapest of a few ways to close the amplitudes.
    pub fn new(requests: &[Request], routines: &mut Routines) -> Self {
        let ways = END_WEIGHTS.iter().map(|&ends| Self::closed_by(requests, ends));
        ways.min_by_key(|way| way.cost(routines)).expect("there are weights to try")
    }

    fn closed_by(requests: &[Request], ends: [usize; 2]) -> Self {
        let waves = requests[0].waves;
        let summed = (0..waves.len()).filter(|&leg| waves[leg].1 == Spin::Both).collect();
        let mut currents = Currents::new(summed);
        let close = |request: &Request| {
            let mut weights = vec![2; waves.len()];
            (weights[request.ends[0]], weights[request.ends[1]]) = ends.into();
            currents.amplitude(request.topology, request.waves, &weights)
        };
        let products: Vec<_> = requests.iter().map(close).collect();
        currents.add_tensors(products.iter().flatten());
        let complex = waves.iter().any(|wave| wave.0.is_complex());
        Self { currents, products, kind: Kind::Scalar { complex } }
    }

    /// The formula that adds a term to a current or an amplitude of this kind.
    pub fn formula(&self, out: Kind, term: &Term) -> Formula {
        let (a, b) = (self.currents.graph[term.a].kind, self.currents.graph[term.b].kind);
        match out {
            Kind::Scalar { .. } => Formula::Close(out, a, b),
            _ => Formula::Join(out, a, b),
        }
    }

    /// The cost of all vertices and products, which is nearly all there is.
    fn cost(&self, routines: &mut Routines) -> usize {
        let vertices = self.currents.graph.node_weights().map(|c| (c.unpropagated(), c.terms()));
        let products = self.products.iter().map(|terms| (self.kind, &terms[..]));
        let terms =
            vertices.chain(products).flat_map(|(out, terms)| terms.iter().map(move |t| (out, t)));
        let states = |node| self.currents.states(node);
        terms
            .map(|(out, t)| {
                routines.get(self.formula(out, t)).operations(states(t.a), states(t.b)) + CALL
            })
            .sum()
    }
}
