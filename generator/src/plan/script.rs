//! Orders the work of a program: each value is made when it is first needed.

use itertools::Itertools;
use petgraph::graph::NodeIndex;
use petgraph::visit::DfsPostOrder;
use rustc_hash::FxHashMap;

use super::amplitudes::{Amplitudes, WeightedSum};
use super::calls::{Call, Calls, Reads, Value};
use super::dag::{Node, Product, Propagation, Source};
use super::step::{Mode, Operation};
use crate::formula::{Chirality, Formula, Kind, Rule};
use crate::legs::LegSet;
use crate::shape::INPUTS_PER_LEG;

/// Writes the calls of a program.
pub(super) struct Script<'a> {
    amplitudes: &'a Amplitudes,
    list: Calls,
    walk: DfsPostOrder<NodeIndex, <petgraph::Graph<(), ()> as petgraph::visit::Visitable>::Map>,
    computed: FxHashMap<NodeIndex, Value>,
    /// Each momentum with what a propagator needs, and any one of each set of legs.
    lines: FxHashMap<(LegSet, Propagation), Value>,
    momenta: FxHashMap<LegSet, Value>,
    written: Vec<bool>,
}

impl<'a> Script<'a> {
    pub fn new(amplitudes: &'a Amplitudes, legs: usize, inputs: usize) -> Self {
        let mut script = Self {
            amplitudes,
            list: Calls {
                calls: Vec::new(),
                values: vec![(1, String::new()); inputs],
                inputs,
                result: Value(0),
            },
            walk: DfsPostOrder::empty(&amplitudes.dag.graph),
            computed: FxHashMap::default(),
            lines: FxHashMap::default(),
            momenta: (0..legs)
                .map(|leg| (LegSet::single(leg), Value(leg * INPUTS_PER_LEG)))
                .collect(),
            written: vec![true; inputs],
        };
        // Wave functions and poles come first: their roots and divisions then overlap.
        let dag = &amplitudes.dag;
        for &node in
            amplitudes.used.iter().sorted_by_key(|&&node| dag[node].legs.len().wrapping_sub(1))
        {
            match dag[node].source {
                Source::Wave(_) if dag.is_one(node) => {}
                Source::Wave(_) | Source::Pole { .. } => drop(script.compute(node)),
                Source::Sum(_, Some(line)) => drop(script.line(dag[node].legs, line)),
                _ => {}
            }
        }
        script
    }

    /// Computes named sums of products, each into `size` reals of this kind.
    ///
    /// The products go by their currents rather than by their amplitudes. A large current is then
    /// made, used and dropped while it is in the cache.
    pub fn close(
        &mut self,
        named: Vec<(String, &[Product])>,
        kind: Kind,
        size: usize,
    ) -> Vec<Value> {
        let dag = &self.amplitudes.dag;
        let (mut values, mut products) = (Vec::new(), Vec::new());
        for (name, sum) in named {
            let value = self.value(size, name);
            values.push(value);
            products.extend(sum.iter().map(|product| (product, value)));
        }
        products
            .sort_by_key(|&(product, value)| (dag[product.b].legs, product.b, product.a, value));
        for (product, value) in products {
            self.compute(product.a);
            self.compute(product.b);
            self.add_product(self.amplitudes.closing(kind, product), value, product);
        }
        values
    }

    /// Adds up the parts of an amplitude or a current, each from the sum of its products, which is
    /// of the same `whole` kind.
    pub fn weigh(
        &mut self,
        name: String,
        parts: impl Iterator<Item = (&'a WeightedSum, Value)>,
        whole: Kind,
        states: usize,
        size: usize,
    ) -> Value {
        let out = self.value(size, name);
        for (part, sum) in parts {
            let (weight, kind) = (self.compute(part.weight), self.amplitudes.dag[part.weight].kind);
            let formula = Formula::Join(Rule::Scale(Chirality::Both), whole, kind, whole);
            self.call(
                formula,
                out,
                false,
                [Some(weight), Some(sum), None, None],
                [0, states as u32 - 1],
            );
        }
        out
    }

    /// Replaces amplitudes by their Walsh–Hadamard transform.
    pub fn mix(&mut self, rows: Vec<Value>, width: usize) {
        let operation = Operation::Mix(rows.len());
        self.list.calls.push(Call {
            operation,
            out: None,
            reads: Reads::Amplitudes { rows, triangle: 0, columns: 0..width },
        });
    }

    /// Computes the quadratic form of one block of the color matrix.
    pub fn square(&mut self, rows: Vec<Value>, triangle: usize, width: usize) -> Value {
        let (out, reads) = (
            self.value(1, "a block".into()),
            Reads::Amplitudes { rows, triangle, columns: 0..width },
        );
        self.list.calls.push(Call { operation: Operation::Square, out: Some(out), reads });
        out
    }

    /// The sum of the absolute squares of some weights.
    pub fn norm(&mut self, weights: &[NodeIndex]) -> Value {
        let values = weights
            .iter()
            .map(|&weight| (self.amplitudes.dag[weight].kind, self.compute(weight)))
            .collect_vec();
        let out = self.value(1, "the squared weights".into());
        for (kind, weight) in values {
            self.call(Formula::Norm(kind), out, false, [None, Some(weight), None, None], [0; 2]);
        }
        out
    }

    /// The sum of some reals, each perhaps with a real factor.
    pub fn total(&mut self, terms: &[(Option<Value>, Value)]) -> Value {
        let out = self.value(1, "the sum".into());
        let scale = Formula::Join(Rule::Scale(Chirality::Both), Kind::REAL, Kind::REAL, Kind::REAL);
        for &(factor, term) in terms {
            self.call(
                factor.map_or(Formula::Total, |_| scale),
                out,
                false,
                [factor, Some(term), None, None],
                [0; 2],
            );
        }
        out
    }

    /// The calls that make a real or a complex result, which is zero if it has no terms.
    pub fn finish(mut self, result: Value, kind: Kind) -> Calls {
        if !self.written[result.0] {
            self.call(Formula::Zero(kind), result, false, [None; 4], [0; 2]);
        }
        Calls { result, ..self.list }
    }

    /// Computes a value and those it is made of, as far as they are not there yet.
    fn compute(&mut self, wanted: NodeIndex) -> Value {
        let dag = &self.amplitudes.dag;
        self.walk.move_to(wanted);
        while let Some(index) = self.walk.next(&dag.graph) {
            let value = self.evaluate(&dag[index]);
            self.computed.insert(index, value);
        }
        self.computed[&wanted]
    }

    fn evaluate(&mut self, node: &Node) -> Value {
        let of_leg = |leg: usize| Some(Value(leg * INPUTS_PER_LEG));
        let (formula, operands) = match node.source {
            Source::Input(input) => return Value(input),
            Source::Momentum(legs) => return self.momentum(legs),
            Source::Constant(number) => (Formula::Constant(number), [None; 4]),
            Source::Axis(mu) => (Formula::Axis(mu), [None; 4]),
            Source::Sum(ref products, line) => return self.sum(node, products, line),
            Source::Wave(states) => (
                Formula::Wave(node.kind, states),
                [None, None, node.legs.iter().next().and_then(of_leg), None],
            ),
            Source::ByHelicity { leg, couplings: [left, right] } => {
                (Formula::ByHelicity, [Some(Value(left)), Some(Value(right)), of_leg(leg), None])
            }
            Source::Conjugate(value) => {
                (Formula::Conjugate, [None, Some(self.computed[&value]), None, None])
            }
            Source::Pole { legs, mass, window } => {
                let (massive, wide) = (mass.is_some(), node.kind.is_complex());
                let formula = Formula::Pole { massive, wide, vetoed: window.is_some() };
                (formula, [mass.map(Value), window.map(Value), Some(self.momentum(legs)), None])
            }
        };
        let out = self.value(node.kind.size() * node.states(), name(node));
        self.call(formula, out, false, operands, [0; 2]);
        out
    }

    fn sum(&mut self, node: &Node, products: &[Product], line: Option<Propagation>) -> Value {
        let (out, kind) =
            (self.value(node.kind.size() * node.states(), name(node)), node.unpropagated());
        products.iter().for_each(|product| {
            self.add_product(self.amplitudes.joining(kind, product), out, product)
        });
        if let Some(line) = line {
            let operands = [None, Some(out), Some(self.line(node.legs, line)), None];
            self.call(
                Formula::Propagate(line.0, kind),
                out,
                false,
                operands,
                [0, node.states() as u32 - 1],
            );
        }
        out
    }

    fn add_product(&mut self, formula: Formula, out: Value, product: &Product) {
        let [a, b] = [product.a, product.b].map(|node| &self.amplitudes.dag[node]);
        let mask = |own: LegSet| {
            (a.summed | b.summed)
                .iter()
                .positions(|leg| own.contains(leg))
                .map(|bit| 1 << bit)
                .sum()
        };
        let [p, q] =
            [a, b].map(|node| product.rule.has_momenta().then(|| self.momentum(node.legs)));
        let operands = [Some(self.computed[&product.a]), Some(self.computed[&product.b]), p, q];
        self.call(formula, out, product.negative, operands, [mask(a.summed), mask(b.summed)]);
    }

    fn momentum(&mut self, legs: LegSet) -> Value {
        self.momenta.get(&legs).copied().unwrap_or_else(|| self.line(legs, Propagation::default()))
    }

    /// The momentum of two or more legs with what a propagator needs, from two that are known.
    fn line(&mut self, legs: LegSet, line @ (propagator, mass): Propagation) -> Value {
        if let Some(&known) = self.lines.get(&(legs, line)) {
            return known;
        }
        let unknown = |&(a, b): &(LegSet, LegSet)| {
            [a, b].iter().filter(|set| !self.momenta.contains_key(set)).count()
        };
        let (a, b) = legs.halves().min_by_key(unknown).expect("a propagator has two legs");
        let operands = [mass.map(Value), None, Some(self.momentum(a)), Some(self.momentum(b))];
        let out = self.value(INPUTS_PER_LEG, format!("p({})", legs.iter().join("")));
        self.call(Formula::Momentum(propagator), out, false, operands, [0; 2]);
        self.lines.insert((legs, line), out);
        self.momenta.entry(legs).or_insert(out);
        out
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
        let operation =
            Operation::Routine(formula, formula.accumulates().then_some(Mode { adds, negative }));
        self.list.calls.push(Call {
            operation,
            out: Some(out),
            reads: Reads::Currents { operands, masks },
        });
    }

    fn value(&mut self, size: usize, name: String) -> Value {
        self.list.values.push((size, name));
        self.written.push(false);
        Value(self.written.len() - 1)
    }
}

/// `J(234)` for a vector, `F(02)` for a spinor, `T(13)` for a tensor and `S(45)` for a scalar, with a prime if no
/// propagator is applied to it. `D(45)` is a pole.
fn name(node: &Node) -> String {
    let letter = if node.kind.is_spinor() {
        'F'
    } else if node.kind.is_scalar() {
        'S'
    } else if !node.kind.is_vector() {
        'T'
    } else {
        'J'
    };
    match node.source {
        Source::Pole { legs, .. } => format!("D({})", legs.iter().join("")),
        _ if node.legs.is_empty() => "a weight".into(),
        Source::Sum(_, None) => format!("{letter}'({})", node.legs.iter().join("")),
        _ => format!("{letter}({})", node.legs.iter().join("")),
    }
}
