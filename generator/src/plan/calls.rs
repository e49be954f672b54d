//! Orders the work of a program: a list of calls on values that have no storage yet.

use itertools::Itertools;
use petgraph::graph::NodeIndex;
use petgraph::visit::DfsPostOrder;
use rustc_hash::FxHashMap;

use super::amplitudes::Amplitudes;
use super::currents::{Source, Term};
use super::{Mode, Operation};
use crate::INPUTS_PER_LEG;
use crate::formula::{Formula, Kind};
use crate::legs::LegSet;

/// A value of a program. The first ones are the inputs of the legs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Value(pub usize);

/// One step, before storage is assigned.
#[derive(Clone, Debug)]
pub(super) struct Call {
    pub operation: Operation,
    /// The value that it writes; a mix overwrites its `rows` instead.
    pub out: Option<Value>,
    /// `a`, `b`, `p` and `q`.
    pub operands: [Option<Value>; 4],
    /// The bits of the state of `out` that are the state of `a`, and of `b`.
    pub masks: [u32; 2],
    /// The amplitudes of a mix or a square.
    pub rows: Vec<Value>,
    /// Where the triangle of a square starts.
    pub triangle: usize,
}

impl Call {
    fn new(operation: Operation, out: Option<Value>) -> Self {
        Self { operation, out, operands: [None; 4], masks: [0; 2], rows: Vec::new(), triangle: 0 }
    }

    pub fn reads(&self) -> impl Iterator<Item = Value> + '_ {
        self.operands.iter().flatten().chain(&self.rows).copied()
    }
}

/// The calls of a program, in an order in which one worker can make them.
pub(super) struct Calls {
    pub calls: Vec<Call>,
    /// The size in reals and the name of each value.
    pub values: Vec<(usize, String)>,
    pub legs: usize,
    pub result: Value,
}

pub(super) struct Builder<'a> {
    amplitudes: &'a Amplitudes,
    list: Calls,
    walk: DfsPostOrder<NodeIndex, <petgraph::Graph<(), ()> as petgraph::visit::Visitable>::Map>,
    currents: FxHashMap<NodeIndex, Value>,
    momenta: FxHashMap<LegSet, Value>,
    written: Vec<bool>,
}

impl<'a> Builder<'a> {
    pub fn new(amplitudes: &'a Amplitudes, legs: usize) -> Self {
        let values = (0..legs).map(|leg| (INPUTS_PER_LEG, format!("leg {leg}"))).collect();
        let mut builder = Self {
            amplitudes,
            list: Calls { calls: Vec::new(), values, legs, result: Value(0) },
            walk: DfsPostOrder::empty(&amplitudes.currents.graph),
            currents: FxHashMap::default(),
            momenta: (0..legs).map(|leg| (LegSet::single(leg), Value(leg))).collect(),
            written: vec![true; legs],
        };
        // Wave functions and poles come first: their roots and divisions then overlap.
        let graph = &amplitudes.currents.graph;
        for node in graph.node_indices().sorted_by_key(|&node| graph[node].legs.len()) {
            match &graph[node].source {
                Source::Leg(_) => builder.compute(node),
                Source::Vertices { propagated: true, terms } => {
                    builder.momentum(graph[terms[0].a].legs, graph[terms[0].b].legs);
                }
                Source::Vertices { .. } => {}
            }
        }
        builder
    }

    /// Computes named amplitudes, each into `size` reals.
    ///
    /// The products go by their currents rather than by their amplitudes. A large current is then
    /// made, used and dropped while it is in the cache.
    pub fn amplitudes(&mut self, named: Vec<(String, &Vec<Term>)>, size: usize) -> Vec<Value> {
        let graph = &self.amplitudes.currents.graph;
        let (mut values, mut products) = (Vec::new(), Vec::new());
        for (name, terms) in named {
            let value = self.value(size, name);
            values.push(value);
            products.extend(terms.iter().map(|term| (term, value)));
        }
        products.sort_by_key(|&(term, value)| (graph[term.b].legs, term.b, term.a, value));
        for (term, value) in products {
            self.compute(term.a);
            self.compute(term.b);
            self.add_term(value, self.amplitudes.kind, term);
        }
        values
    }

    /// Replaces amplitudes by their Walsh–Hadamard transform.
    pub fn mix(&mut self, rows: Vec<Value>) {
        let operation = Operation::Mix(rows.len());
        self.list.calls.push(Call { rows, ..Call::new(operation, None) });
    }

    /// Computes the quadratic form of one block of the color matrix.
    pub fn square(&mut self, rows: Vec<Value>, triangle: usize) -> Value {
        let out = self.value(1, "a block".into());
        self.list.calls.push(Call { rows, triangle, ..Call::new(Operation::Square, Some(out)) });
        out
    }

    pub fn total(&mut self, terms: &[Value]) -> Value {
        let out = self.value(1, "the sum".into());
        for &term in terms {
            self.call(Formula::Total, out, false, [None, Some(term), None, None], [0; 2]);
        }
        out
    }

    pub fn finish(self, result: Value) -> Calls {
        Calls { result, ..self.list }
    }

    /// Computes a current and those it is made of, as far as they are not there yet.
    fn compute(&mut self, node: NodeIndex) {
        let currents = &self.amplitudes.currents;
        self.walk.move_to(node);
        while let Some(node) = self.walk.next(&currents.graph) {
            let current = &currents.graph[node];
            let size = current.kind.size() * currents.states(node);
            let out = self.value(size, self.name(node));
            self.currents.insert(node, out);
            for term in current.terms() {
                self.add_term(out, current.unpropagated(), term);
            }
            match current.source {
                Source::Leg(spin) => {
                    let operands = [None, None, Some(Value(current.legs.lowest())), None];
                    self.call(Formula::Wave(current.kind, spin), out, false, operands, [0; 2]);
                }
                Source::Vertices { propagated: true, .. } => {
                    let operands = [None, Some(out), Some(self.momenta[&current.legs]), None];
                    let masks = [0, currents.states(node) as u32 - 1];
                    self.call(
                        Formula::Propagate(current.unpropagated()),
                        out,
                        false,
                        operands,
                        masks,
                    );
                }
                Source::Vertices { .. } => {}
            }
        }
    }

    fn add_term(&mut self, out: Value, kind: Kind, term: &Term) {
        let currents = &self.amplitudes.currents;
        let [a, b] = [term.a, term.b].map(|node| &currents.graph[node]);
        let summed = (a.legs | b.legs) & currents.summed;
        let mask = |legs: LegSet| {
            summed.iter().positions(|leg| legs.contains(leg)).map(|bit| 1 << bit).sum()
        };
        let of_gluons = matches!(kind, Kind::Gluon { .. }) && a.fermion.is_none();
        let [p, q] = [a, b].map(|current| of_gluons.then(|| self.momenta[&current.legs]));
        let operands = [Some(self.currents[&term.a]), Some(self.currents[&term.b]), p, q];
        let formula = self.amplitudes.formula(kind, term);
        self.call(formula, out, term.negative, operands, [mask(a.legs), mask(b.legs)]);
    }

    /// Computes the momentum of two sets of legs together, unless it is known.
    fn momentum(&mut self, a: LegSet, b: LegSet) {
        if !self.momenta.contains_key(&(a | b)) {
            let out = self.value(INPUTS_PER_LEG, format!("p({})", (a | b).iter().join("")));
            let operands = [None, None, Some(self.momenta[&a]), Some(self.momenta[&b])];
            self.call(Formula::Momentum, out, false, operands, [0; 2]);
            self.momenta.insert(a | b, out);
        }
    }

    fn call(
        &mut self,
        formula: Formula,
        out: Value,
        negative: bool,
        operands: [Option<Value>; 4],
        masks: [u32; 2],
    ) {
        let adds = std::mem::replace(&mut self.written[out.0], true);
        let mode = formula.accumulates().then_some(Mode { adds, negative });
        let call = Call::new(Operation::Routine(formula, mode), Some(out));
        self.list.calls.push(Call { operands, masks, ..call });
    }

    fn value(&mut self, size: usize, name: String) -> Value {
        self.list.values.push((size, name));
        self.written.push(false);
        Value(self.written.len() - 1)
    }

    /// `J(234)` for a gluon current and `F(02)` for a spinor, with a prime if it has no propagator.
    fn name(&self, node: NodeIndex) -> String {
        let current = &self.amplitudes.currents.graph[node];
        let letter = if current.kind.is_spinor() { 'F' } else { 'J' };
        let closing = matches!(current.source, Source::Vertices { propagated: false, .. });
        format!("{letter}{}({})", if closing { "'" } else { "" }, current.legs.iter().join(""))
    }
}
