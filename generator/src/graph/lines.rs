//! What the vertices along a fermion line do to its chirality.

use cfqcd_models::{Chirality, Factor, Structure, Vertex};
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::currents::{Graph, Junction};
use super::sketch::Sketch;
use crate::legs::LegSet;

/// A set of chiralities: a bit for left and one for right.
type Halves = u8;

const BOTH: Halves = 0b11;

fn flipped(halves: Halves) -> Halves {
    halves >> 1 | halves << 1 & BOTH
}

/// One fermion line, over all diagrams of a graph.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FermionLine {
    pub fermion: usize,
    pub antifermion: usize,
    /// Whether it has no mass, and only the usual vertices of a vector, each in its own direction.
    /// It then has one chirality throughout.
    pub is_chiral: bool,
    /// For the antifermion's helicities + and −, the fermion's that can go with it: + as the low bit.
    helicities: [Halves; 2],
}

impl FermionLine {
    /// Whether any diagram lets its ends have these helicities. `plus` are the legs that flow out
    /// with +; their spinors are left-handed if they have no mass.
    pub fn allows(&self, plus: LegSet) -> bool {
        let [fermion, antifermion] =
            [self.fermion, self.antifermion].map(|leg| !plus.contains(leg));
        self.helicities[usize::from(antifermion)] >> u8::from(fermion) & 1 == 1
    }

    /// The lines of a graph.
    pub fn all(graph: &Graph, sketch: &Sketch) -> Vec<Self> {
        let line = |(fermion, antifermion)| {
            let mut walk = Walk { graph, sketch, known: FxHashMap::default(), is_chiral: true };
            let ends = graph.roots(fermion).map(|(root, _)| walk.before_propagator(root));
            let ends = ends.fold([0; 2], |[a, b], [c, d]| [a | c, b | d]);
            let helicities = ends.map(|halves| walk.with_mass(sketch.leg(fermion).massive, halves));
            Self { fermion, antifermion, is_chiral: walk.is_chiral, helicities }
        };
        graph.pairing.lines().map(line).collect()
    }
}

/// Follows the spinor of an antifermion along its line, for each of its two helicities.
struct Walk<'a> {
    graph: &'a Graph,
    sketch: &'a Sketch,
    known: FxHashMap<NodeIndex, [Halves; 2]>,
    is_chiral: bool,
}

impl Walk<'_> {
    fn spinor(&mut self, current: NodeIndex) -> [Halves; 2] {
        if let Some(&known) = self.known.get(&current) {
            return known;
        }
        let massless = match self.graph[current].legs.len() {
            1 => [0b01, 0b10],
            _ => self.before_propagator(current).map(flipped),
        };
        let massive = self.sketch.theory[self.graph[current].field].massive;
        let spinor = massless.map(|halves| self.with_mass(massive, halves));
        self.known.insert(current, spinor);
        spinor
    }

    fn before_propagator(&mut self, current: NodeIndex) -> [Halves; 2] {
        let mut sum = [0; 2];
        for junction in self.graph.junctions(current) {
            let vertex = &self.sketch.theory.vertices[junction.vertex];
            let is_on_line =
                |&part: &NodeIndex| self.graph.open_leg(part) == self.graph.open_leg(current);
            let part = junction.parts().iter().position(is_on_line).expect("the line goes on");
            let place = junction.places[part];
            self.is_chiral &=
                matches!(vertex.structure, Structure::Ffv | Structure::QuarkGluon) && place == 1;
            let ([kept, turned], spinor) =
                (passing(vertex, &junction, place), self.spinor(junction.parts()[part]));
            sum.iter_mut()
                .zip(spinor)
                .for_each(|(sum, halves)| *sum |= halves & kept | flipped(halves & turned));
        }
        sum
    }

    fn with_mass(&mut self, massive: bool, halves: Halves) -> Halves {
        self.is_chiral &= !massive;
        if massive && halves != 0 { BOTH } else { halves }
    }
}

/// The halves of the spinor in one place that a vertex passes on as they are, and those that it flips.
fn passing(vertex: &Vertex, junction: &Junction, place: u8) -> [Halves; 2] {
    let coupled =
        || u8::from(vertex.couplings[0].is_some()) | u8::from(vertex.couplings[1].is_some()) << 1;
    match vertex.structure {
        Structure::Ffs => [coupled(), 0],
        Structure::Ffv => [0, if place == 1 { coupled() } else { flipped(coupled()) }],
        Structure::QuarkGluon => [0, BOTH],
        Structure::General => {
            // The junction stands for every color flow.
            let wirings = vertex
                .tensor
                .wirings
                .iter()
                .filter(|it| it.lines == vertex.tensor.wirings[junction.wiring].lines);
            let terms = wirings
                .flat_map(|it| &it.terms)
                .filter(|term| vertex.couplings[term.coupling].is_some());
            let chains = terms
                .flat_map(|term| &term.polynomial.0)
                .flat_map(|product| &product.0)
                .filter_map(Factor::chain);
            chains.filter(|chain| chain.ends.contains(&place)).fold([0; 2], |mut sum, chain| {
                let halves = if chain.ends[1] == place { chain.halves } else { chain.row_halves() };
                sum[chain.gammas.len() % 2] |=
                    if halves == Chirality::Both { BOTH } else { 1 << halves as u8 };
                sum
            })
        }
        _ => [BOTH; 2],
    }
}
