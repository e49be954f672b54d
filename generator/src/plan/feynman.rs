//! The Feynman rules: what each junction and each propagator of a graph of currents computes.
//!
//! The rules are over i. A propagator then is (g − pp/m²), −(p̸ + m) along the fermion number, or
//! −1, over p² − m² + imΓ. Every vertex is counted in units of the coupling of the U(3) gluons.

use cfqcd_models::{Color, Slot, Spin, Structure, Vertex};
use petgraph::graph::NodeIndex;

use super::dag::{Node, Source};
use super::weights::{Term, Weight, Weighted, Weights};
use crate::formula::{Chirality, Kind, Propagator, Rule, States};
use crate::graph::{Current, FermionLine, Graph, Junction, Sketch};
use crate::legs::LegSet;
use crate::shape::{INPUTS_PER_LEG, Shape, Shortcuts};

/// The wave function of an external leg.
pub(super) type LegWave = (Kind, States);

/// Where the mass stands among the inputs of a leg.
const MASS_OF_LEG: usize = 4;

/// The ways to pair the four bosons of a vertex, with the factor of each. A pair makes a scalar.
const FOUR_VECTORS: [([usize; 4], i8); 3] =
    [([0, 2, 1, 3], 2), ([0, 1, 2, 3], -1), ([0, 3, 1, 2], -1)];
const ONE_PAIRING: [([usize; 4], i8); 1] = [([0, 1, 2, 3], 1)];

/// The graph of one pairing of all fermions.
pub(super) struct Diagrams {
    pub graph: Graph,
    /// The Fermi sign of the colorless fermions.
    pub negative: bool,
    pub lines: Vec<FermionLine>,
}

impl Diagrams {
    pub fn new(graph: Graph, sketch: &Sketch, shape: &Shape) -> Self {
        let colorless =
            graph.pairing.within(LegSet::first(graph.legs) - sketch.palette().colored());
        Self {
            negative: colorless.sign(&shape.lines()) < 0,
            lines: FermionLine::all(&graph, sketch),
            graph,
        }
    }
}

/// What all amplitudes of a program have in common.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub shape: &'a Shape,
    /// That of the shape, with the legs in the order of the program.
    pub sketch: &'a Sketch,
    pub shortcuts: Shortcuts,
}

/// Gives the currents of one graph their values, for one choice of wave functions.
pub(super) struct Rules<'a> {
    pub weights: &'a mut Weights,
    setting: Setting<'a>,
    diagrams: &'a Diagrams,
    waves: &'a [LegWave],
    /// Whether couplings and poles are those of the mirror theory.
    mirrored: bool,
    known: Vec<Option<Option<Weighted>>>,
}

impl<'a> Rules<'a> {
    pub fn new(
        weights: &'a mut Weights,
        setting: Setting<'a>,
        diagrams: &'a Diagrams,
        waves: &'a [LegWave],
        mirrored: bool,
    ) -> Self {
        Self {
            weights,
            setting,
            diagrams,
            waves,
            mirrored,
            known: vec![None; diagrams.graph.currents().count()],
        }
    }

    /// A current with its propagator, or `None` if it is zero.
    pub fn whole(&mut self, current: NodeIndex) -> Option<Weighted> {
        if let Some(known) = self.known[current.index()] {
            return known;
        }
        let legs = self.diagrams.graph[current].legs;
        let whole = if legs.len() == 1 {
            let (kind, states) = self.waves[legs.lowest()];
            let summed = if states.are_two() { legs } else { LegSet::default() };
            let source = match states {
                States::Fed { .. } => {
                    Source::Input(self.setting.shape.wave_input(self.setting.sketch, legs.lowest()))
                }
                _ => Source::Wave(states),
            };
            let value = self.weights.dag.intern(Node { legs, summed, kind, source });
            Some(Weighted { value, weight: Weight::default(), negative: false })
        } else {
            let terms = self.terms(current, |_| true);
            self.propagated(current, terms)
        };
        *self.known[current.index()].insert(whole)
    }

    /// The terms of some of the junctions of a current.
    pub fn terms(&mut self, current: NodeIndex, wanted: impl Fn(&Junction) -> bool) -> Vec<Term> {
        let mut terms = Vec::new();
        for junction in self.diagrams.graph.junctions(current).filter(wanted) {
            // The current in each place of the vertex; that of the result stays empty.
            let mut at = [None; 4];
            let mut parts = junction.parts().iter().zip(junction.places);
            if parts.all(|(&part, place)| {
                self.whole(part).map(|whole| at[usize::from(place)] = Some(whole)).is_some()
            }) {
                self.vertex(current, &junction, at, &mut terms);
            }
        }
        terms
    }

    fn vertex(
        &mut self,
        current: NodeIndex,
        junction: &Junction,
        at: [Option<Weighted>; 4],
        terms: &mut Vec<Term>,
    ) {
        const BOTH: Chirality = Chirality::Both;
        let (graph, vertex) =
            (&self.diagrams.graph, &self.setting.sketch.theory.vertices[junction.vertex]);
        let [first, second] =
            [0, 1].map(|part| at[usize::from(junction.places[part])].expect("it has two parts"));
        for (halves, weight) in self.couplings(vertex, junction).into_iter().flatten() {
            let (rule, a, b, negative) = match (vertex.structure, at) {
                (Structure::Gluons, _) => (
                    Rule::Gluons { conserved: self.setting.shortcuts.gluons_are_conserved },
                    first,
                    second,
                    false,
                ),
                (Structure::Vvv, _) => (
                    Rule::Vectors,
                    first,
                    second,
                    (junction.places[0] + 1) % 3 != junction.places[1],
                ),
                (Structure::Ffs, [Some(f), Some(anti), ..]) => (Rule::Dot(halves), f, anti, false),
                (Structure::Ffs, _) => (Rule::Scale(halves), first, second, false),
                (Structure::Ffv | Structure::QuarkGluon, [Some(f), Some(anti), ..]) => {
                    (Rule::Current(halves), anti, f, false)
                }
                // A row spinor is stored as its charge conjugate.
                (Structure::Ffv | Structure::QuarkGluon, [Some(_), ..]) => {
                    (Rule::Slash(halves.flipped()), first, second, true)
                }
                (Structure::Ffv | Structure::QuarkGluon, _) => {
                    (Rule::Slash(halves), first, second, false)
                }
                (Structure::Ggs, [Some(a), Some(b), ..]) => (Rule::Strengths, a, b, true),
                (Structure::Ggs, _) => (Rule::Strength, first, second, false),
                (Structure::Vvs, [Some(a), Some(b), ..]) => (Rule::Dot(BOTH), a, b, false),
                (Structure::Vvs | Structure::Sss, _) => (Rule::Scale(BOTH), first, second, false),
                (Structure::Vvvv, _) => return self.quartic(&FOUR_VECTORS, weight, at, terms),
                (Structure::Vvss | Structure::Ssss, _) => {
                    return self.quartic(&ONE_PAIRING, weight, at, terms);
                }
            };
            // A colored vertex is antisymmetric in its color order.
            let is_twisted = vertex.structure == Structure::QuarkGluon
                && !junction.follows_line()
                && junction.parts().iter().chain([&current]).all(|&end| graph[end].colored);
            let a = Weighted { negative: a.negative ^ negative ^ is_twisted, ..a };
            terms.extend(self.weights.term(weight, rule, a, b));
        }
    }

    /// A vertex of four bosons: the pair that the result is not in makes a scalar.
    fn quartic(
        &mut self,
        pairings: &[([usize; 4], i8)],
        weight: Weight,
        at: [Option<Weighted>; 4],
        terms: &mut Vec<Term>,
    ) {
        for &(places, factor) in pairings {
            let ([Some(a), Some(b), c, d] | [c, d, Some(a), Some(b)]) =
                places.map(|place| at[place])
            else {
                unreachable!("only one place is empty");
            };
            let rule =
                if self.weights.dag[a.value].kind.is_scalar() { Rule::Scale } else { Rule::Dot };
            let pair = self.weights.term(Weight::default(), rule(Chirality::Both), a, b);
            if let Some((mut pair, partner)) =
                self.weights.sum(pair.into_iter().collect(), None).zip(c.or(d))
            {
                pair.negative ^= factor < 0;
                let term = self.weights.term(weight, Rule::Scale(Chirality::Both), pair, partner);
                terms.extend(std::iter::repeat_n(term, factor.unsigned_abs().into()).flatten());
            }
        }
    }

    /// The chiralities of the antifermion that a vertex couples to, each with its coupling.
    fn couplings(
        &mut self,
        vertex: &Vertex,
        junction: &Junction,
    ) -> [Option<(Chirality, Weight)>; 2] {
        let mut slots = vertex.couplings;
        slots.rotate_left(self.mirrored.into());
        let input = |slot: Slot| self.setting.shape.coupling_input(slot);
        let source = match slots {
            [None, None] => return [Some((Chirality::Both, Weight::default())), None],
            [Some(left), Some(right)] if left == right => Some(Source::Input(input(left))),
            [Some(left), Some(right)] => self
                .given_chirality(junction)
                .map(|leg| Source::ByHelicity { leg, couplings: [left, right].map(input) }),
            _ => None,
        };
        if let Some(source) = source {
            return [Some((Chirality::Both, self.weight(Kind::COMPLEX, source))), None];
        }
        let inputs = slots.map(|slot| slot.map(input));
        [Chirality::Left, Chirality::Right].map(|half| {
            Some((half, self.weight(Kind::COMPLEX, Source::Input(inputs[half as usize]?))))
        })
    }

    /// The antifermion whose helicity, given point by point, is the chirality at a vertex.
    fn given_chirality(&self, junction: &Junction) -> Option<usize> {
        let leg = junction.parts().iter().find_map(|&part| self.diagrams.graph.open_leg(part))?;
        let line = self
            .diagrams
            .lines
            .iter()
            .find(|line| line.fermion == leg || line.antifermion == leg)?;
        (line.is_chiral && self.waves[leg].1 == States::Given).then_some(line.antifermion)
    }

    /// The weight that is one coupling or pole.
    fn weight(&mut self, kind: Kind, source: Source) -> Weight {
        let mut value = self.weights.dag.intern(Node::scalar(kind, source));
        if self.mirrored && kind.is_complex() {
            value = self.weights.dag.intern(Node::scalar(kind, Source::Conjugate(value)));
        }
        self.weights.of(value)
    }

    fn propagated(&mut self, current: NodeIndex, terms: Vec<Term>) -> Option<Weighted> {
        let (sketch, Current { legs, field, .. }) =
            (self.setting.sketch, self.diagrams.graph[current]);
        let species = sketch.theory[field];
        let mass = species.massive.then(|| self.mass(current));
        // The current of two massless fermions is conserved, and needs no p p/m².
        let is_conserved = legs.len() == 2
            && legs.iter().all(|leg| sketch.leg(leg).spin.is_half() && !sketch.leg(leg).massive);
        let massive = species.massive
            && (species.spin.is_half() || (species.spin == Spin::Vector && !is_conserved));
        let pole = species.color != Color::Singlet && !species.wide;
        let line = (massive || pole || species.spin.is_half())
            .then_some((Propagator { massive, pole }, mass.filter(|_| massive)));

        let mut sum = self.weights.sum(terms, line)?;
        if !pole {
            let window = sketch.is_vetoed(legs, field).then(|| self.setting.shape.window_input());
            let pole = self.weight(
                Kind::Scalar { complex: species.wide },
                Source::Pole { legs, mass, window },
            );
            sum.weight = self.weights.times(sum.weight, pole);
        }
        sum.negative ^= species.spin == Spin::Scalar;
        Some(sum)
    }

    /// Where the mass of a current's field stands among the inputs. Among legs, that of its own
    /// fermion line comes first, since a flow program of QCD does not tell flavors apart.
    fn mass(&self, current: NodeIndex) -> usize {
        let (Setting { shape, sketch, .. }, graph) = (self.setting, &self.diagrams.graph);
        let field = graph[current].field;
        let mut legs = graph.open_leg(current).into_iter().chain(0..graph.legs);
        let leg = legs.find(|&leg| sketch.legs[leg] == field || sketch.leg(leg).anti == field);
        let input = shape.size_input(field).or(leg.map(|leg| leg * INPUTS_PER_LEG + MASS_OF_LEG));
        input.expect("a field has its mass from a leg, or an input of its own")
    }
}
