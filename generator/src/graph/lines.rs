//! What the vertices along a fermion line do to its chirality.

use cfqcd_models::Structure;
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::currents::Graph;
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
    /// Whether it meets no mass and no scalar, and so has one chirality throughout.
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
            let [left, right] =
                vertex.couplings.map(|slot| slot.is_some() || vertex.structure.is_gauge());
            let is_scalar = vertex.structure == Structure::Ffs;
            self.is_chiral &= !is_scalar;
            // The antifermion has the second place in its vertices.
            let spinor = self.spinor(junction.parts()[usize::from(junction.places[1] == 1)]);
            for (sum, halves) in sum.iter_mut().zip(spinor) {
                let coupled = halves & (u8::from(left) | u8::from(right) << 1);
                *sum |= if is_scalar { coupled } else { flipped(coupled) };
            }
        }
        sum
    }

    fn with_mass(&mut self, massive: bool, halves: Halves) -> Halves {
        self.is_chiral &= !massive;
        if massive && halves != 0 { BOTH } else { halves }
    }
}
