//! The Feynman rules: what each junction and each propagator of a graph of currents computes.
//!
//! The rules are over i. A propagator then is (g − pp/m²), −(p̸ + m) along the fermion number, −1,
//! or minus the projector on spin 2, over p² − m² + imΓ. Every vertex is counted in units of the coupling of the U(3) gluons.
//!
//! Every spinor is stored as a column, so a Majorana fermion needs nothing new. A vertex acts on a
//! spinor by the place that this has in it. Only where it closes a line that runs the other way
//! does it get a sign.

use cfqcd_models::{Color, MAX_VERTEX, Slot, Spin, Structure, Vertex};
use itertools::Itertools;
use petgraph::graph::NodeIndex;

use super::dag::{Node, Source};
use super::general::{Ends, Kitchen};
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
    /// The Fermi sign of the fermions that are no quarks on lines of their own.
    pub negative: bool,
    pub lines: Vec<FermionLine>,
}

impl Diagrams {
    pub fn new(graph: Graph, sketch: &Sketch) -> Self {
        let palette = sketch.palette();
        let quarks = if palette.has_quark_lines { palette.colored() } else { LegSet::default() };
        let negative = graph.pairing.within(LegSet::first(graph.legs) - quarks).sign() < 0;
        Self { negative, lines: FermionLine::all(&graph, sketch), graph }
    }
}

/// The current in each place of a vertex; that of the result stays empty.
type Places = [Option<Weighted>; MAX_VERTEX];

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
    kitchen: &'a mut Kitchen,
    setting: Setting<'a>,
    diagrams: &'a Diagrams,
    waves: &'a [LegWave],
    /// Whether couplings and poles are those of the mirror theory.
    mirrored: bool,
    known: Vec<Option<Option<Weighted>>>,
}

impl<'a> Rules<'a> {
    pub fn new(
        (weights, kitchen): &'a mut (Weights, Kitchen),
        setting: Setting<'a>,
        diagrams: &'a Diagrams,
        waves: &'a [LegWave],
        mirrored: bool,
    ) -> Self {
        Self {
            weights,
            kitchen,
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
            let mut at: Places = [None; MAX_VERTEX];
            let mut parts = junction.parts().iter().zip(junction.places);
            if parts.all(|(&part, place)| {
                self.whole(part).map(|whole| at[usize::from(place)] = Some(whole)).is_some()
            }) {
                match self.setting.sketch.theory.vertices[junction.vertex].structure.is_usual() {
                    true => self.vertex(current, &junction, at, &mut terms),
                    false => self.general(&junction, at, &mut terms),
                }
            }
        }
        terms
    }

    /// Whether a vertex closes a fermion line against its direction, with its row in this place.
    fn is_against(&self, junction: &Junction, [row, column]: [u8; 2]) -> bool {
        let part = |wanted| junction.parts().iter().zip(junction.places).find(|it| it.1 == wanted);
        part(row).zip(part(column)).is_some_and(|((&row, _), _)| !self.diagrams.graph.is_row(row))
    }

    /// A vertex without a usual structure.
    fn general(&mut self, junction: &Junction, at: Places, terms: &mut Vec<Term>) {
        let (Setting { shape, sketch, shortcuts }, graph) = (self.setting, &self.diagrams.graph);
        let vertex = &sketch.theory.vertices[junction.vertex];
        let (wiring, spins) = (
            &vertex.tensor.wirings[junction.wiring],
            vertex.fields.iter().map(|&it| sketch.theory[it].spin).collect_vec(),
        );
        let is_transverse = |&(&part, _): &(&NodeIndex, u8)| {
            let legs = graph[part].legs;
            shortcuts.legs_are_transverse
                && legs.len() == 1
                && !sketch.marks[legs.lowest()].wave.is_off_shell()
        };
        let ends = Ends {
            values: at.map(|part| part.map(|part| part.value)),
            open: junction.open_place() as u8,
            transverse: junction
                .parts()
                .iter()
                .zip(junction.places)
                .filter(is_transverse)
                .map(|(_, place)| 1 << place)
                .sum(),
            mirrored: self.mirrored,
        };
        let signs = wiring
            .lines
            .iter()
            .map(|&line| self.is_against(junction, line))
            .chain(at.iter().flatten().map(|part| part.negative));
        let negative = signs.fold(false, |a, b| a ^ b);
        let below = at
            .iter()
            .flatten()
            .fold(Weight::default(), |all, part| self.weights.times(all, part.weight));
        for term in &wiring.terms {
            let Some(slot) = vertex.couplings[term.coupling] else { continue };
            let coupling = self.weight(Kind::COMPLEX, Source::Input(shape.coupling_input(slot)));
            let weight = self.weights.times(below, coupling);
            for &(mut product, own) in
                self.kitchen.terms(self.weights, junction.vertex, &term.polynomial, &spins, ends)
            {
                product.negative ^= negative ^ term.negative;
                terms.push((product, self.weights.times(weight, own)));
            }
        }
    }

    fn vertex(
        &mut self,
        current: NodeIndex,
        junction: &Junction,
        at: Places,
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
                (Structure::General | Structure::Unsupported, _) => {
                    unreachable!("its structure is a usual one")
                }
            };
            // A colored vertex is antisymmetric in its color order.
            let is_twisted = graph.is_primitive
                && vertex.structure == Structure::QuarkGluon
                && !junction.follows_line()
                && junction.parts().iter().chain([&current]).all(|&end| graph[end].colored);
            let is_against = vertex.structure.has_fermions() && self.is_against(junction, [0, 1]);
            let a = Weighted { negative: a.negative ^ negative ^ is_twisted ^ is_against, ..a };
            terms.extend(self.weights.term(weight, rule, a, b));
        }
    }

    /// A vertex of four bosons: the pair that the result is not in makes a scalar.
    fn quartic(
        &mut self,
        pairings: &[([usize; 4], i8)],
        weight: Weight,
        at: Places,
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
        let mut slots = [vertex.couplings[0], vertex.couplings[1]];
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
        // The usual current of two massless fermions is conserved, and needs no p p/m².
        let is_usual =
            |junction: Junction| sketch.theory.vertices[junction.vertex].structure.is_usual();
        let is_conserved = legs.len() == 2
            && legs.iter().all(|leg| sketch.leg(leg).spin.is_half() && !sketch.leg(leg).massive)
            && self.diagrams.graph.junctions(current).all(is_usual);
        let massive = species.massive
            && species.spin != Spin::Scalar
            && !(species.spin == Spin::Vector && is_conserved);
        let is_even = matches!(species.spin, Spin::Scalar | Spin::Tensor);
        let pole = species.color != Color::Singlet && !species.wide && !is_even;
        let line = (massive || pole || !matches!(species.spin, Spin::Scalar | Spin::Vector))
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
        sum.negative ^= is_even;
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
