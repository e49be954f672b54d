//! Closes amplitudes in the middle.
//!
//! Give the legs sizes with an odd total, and every tree has exactly one vertex whose branches
//! each have less than half of it. So only light currents are needed, which have few states, and no
//! diagram is counted twice. A few sets of sizes are tried, and the cheapest is kept.

use std::cmp::Reverse;

use cfqcd_models::{Color, Spin};
use itertools::Itertools;
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::dag::{Dag, Product};
use super::feynman::{Diagrams, LegWave, Rules, Setting};
use super::general::Kitchen;
use super::tensors::add_tensors;
use super::weights::{Term, Weight, Weighted, Weights};
use crate::formula::{Chirality, Formula, Kind, Routine, Rule};
use crate::legs::LegSet;
use crate::share::Share;

/// The sizes to try for the two ends, against 2 for every other leg. Heavy ends move the middle
/// onto the path between them, and favor the currents that hold neither.
const END_SIZES: [[usize; 2]; 5] = [[1, 2], [3, 2], [5, 4], [7, 4], [21, 20]];

/// What a call costs beside its arithmetic, in operations.
const CALL: usize = 20;

/// The edges of graphs past which the sizes are tried on the first amplitudes alone.
const TRIED_EDGES: usize = 1 << 18;

/// One amplitude to compute.
pub(super) struct Request<'a> {
    pub diagrams: Vec<&'a Diagrams>,
    pub waves: &'a [LegWave],
    pub mirrored: bool,
    /// Which of those it takes.
    pub share: Share,
    /// Two legs that stand in the same places in all the amplitudes.
    pub ends: [usize; 2],
}

/// A part of an amplitude: a weight times a sum of products of currents.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct WeightedSum {
    pub weight: NodeIndex,
    pub products: Vec<Product>,
}

/// Amplitudes, and the values that they are made of.
pub(super) struct Amplitudes {
    pub dag: Dag,
    /// Those that are needed, the older first.
    pub used: Vec<NodeIndex>,
    /// The parts of each amplitude; none if it is zero.
    pub parts: Vec<Vec<WeightedSum>>,
    /// Whether they are the currents of a decay, which no leg closes.
    is_open: bool,
}

/// The routines made so far, for their operation counts.
#[derive(Default)]
pub(super) struct Routines(FxHashMap<Formula, Routine>);

/// The sizes of the two ends, and of a colorless fermion.
type Sizes = ([usize; 2], usize);

impl Amplitudes {
    /// The cheapest of a few ways to close the amplitudes.
    pub fn new(setting: Setting, requests: &[Request], routines: &mut Routines) -> Self {
        let has_leptons = !setting
            .sketch
            .legs_that(|leg| leg.spin.is_half() && leg.color == Color::Singlet)
            .is_empty();
        let tries = END_SIZES
            .into_iter()
            .cartesian_product([2, 1].into_iter().take(1 + usize::from(has_leptons)));
        // What is shared between the amplitudes of one set of waves decides, so a sample keeps those.
        let mut edges = 0;
        let sets = requests.chunk_by(|a, b| a.waves == b.waves).take_while(|set| {
            let size: usize = set
                .iter()
                .flat_map(|request| &request.diagrams)
                .map(|diagrams| diagrams.graph.size())
                .sum();
            let total = edges + size;
            std::mem::replace(&mut edges, total) < TRIED_EDGES
        });
        let sample = &requests[..sets.map(<[Request]>::len).sum()];
        let ways = tries.map(|sizes| (sizes, Self::closed(setting, sample, sizes)));
        let (sizes, best) =
            ways.min_by_key(|(_, way)| way.cost(routines)).expect("there are sizes to try");
        if sample.len() == requests.len() { best } else { Self::closed(setting, requests, sizes) }
    }

    fn closed(setting: Setting, requests: &[Request], sizes: Sizes) -> Self {
        let mut values = (Weights::default(), Kitchen::default());
        let parts = requests.iter().map(|request| {
            let terms =
                request.diagrams.iter().flat_map(|diagrams| match setting.sketch.open_leg() {
                    Some(mother) => open(&mut values, setting, request, diagrams, mother),
                    None => close(&mut values, setting, request, diagrams, sizes),
                });
            let (terms, weights) = (terms.collect(), &mut values.0);
            let groups = weights.groups(terms).into_iter();
            groups
                .map(|(weight, products)| WeightedSum { weight: weights.value(weight), products })
                .collect_vec()
        });
        let (parts, mut dag) = (parts.collect_vec(), values.0.dag);
        let products = || parts.iter().flatten().flat_map(|part| &part.products);
        let weights = parts.iter().flatten().map(|part| part.weight);
        let used = dag.below(products().flat_map(|product| [product.a, product.b]).chain(weights));
        add_tensors(&mut dag, &used, products());
        Self { dag, used, parts, is_open: setting.sketch.open_leg().is_some() }
    }

    /// The formula that adds a product to an amplitude of this kind.
    pub fn closing(&self, out: Kind, product: &Product) -> Formula {
        match self.is_open {
            true => self.joining(out, product),
            false => Formula::Close(out, self.dag[product.a].kind, self.dag[product.b].kind),
        }
    }

    /// The same for a current.
    pub fn joining(&self, out: Kind, product: &Product) -> Formula {
        Formula::Join(product.rule, out, self.dag[product.a].kind, self.dag[product.b].kind)
    }

    /// The cost of all vertices and products, which is nearly all there is.
    fn cost(&self, routines: &mut Routines) -> usize {
        let joins = self.used.iter().map(|&node| &self.dag[node]);
        let joins = joins.flat_map(|node| {
            node.products().iter().map(|p| (self.joining(node.unpropagated(), p), p))
        });
        let sums = self.parts.iter().flatten().map(|part| &part.products).unique();
        let closings = sums.flat_map(|sum| {
            let kind = self.dag.kind_of(sum);
            sum.iter().map(move |product| (self.closing(kind, product), product))
        });
        let costs = joins.chain(closings).map(|(formula, product)| {
            let routine = routines.0.entry(formula).or_insert_with(|| formula.routine(true));
            routine.operations(self.dag[product.a].states(), self.dag[product.b].states()) + CALL
        });
        costs.sum()
    }
}

/// The products that sum to the current of all legs but the `mother`, without its propagator.
fn open(
    values: &mut (Weights, Kitchen),
    setting: Setting,
    request: &Request,
    diagrams: &Diagrams,
    mother: usize,
) -> Vec<Term> {
    let mut rules = Rules::new(values, setting, diagrams, request.waves, request.mirrored);
    let roots = diagrams
        .graph
        .roots(mother)
        .filter(|(_, orders)| setting.sketch.interference.share(*orders) == request.share);
    let terms = roots.flat_map(|(root, _)| rules.terms(root, |_| true));
    // The sign is that of a mother that is the row of its line, or an antifermion and the column.
    let is_turned = diagrams.graph.pairing.fermions().contains(mother)
        != (setting.sketch.leg(mother).spin == Spin::Fermion);
    terms.update(|(product, _)| product.negative ^= diagrams.negative ^ is_turned).collect()
}

/// The products of currents that sum to the diagrams of one graph.
fn close(
    values: &mut (Weights, Kitchen),
    setting: Setting,
    request: &Request,
    diagrams: &Diagrams,
    (ends, lepton): Sizes,
) -> Vec<Term> {
    let (graph, sketch) = (&diagrams.graph, setting.sketch);
    let all = LegSet::first(graph.legs);
    let is_lepton =
        |leg: usize| sketch.leg(leg).spin.is_half() && sketch.leg(leg).color == Color::Singlet;
    let mut sizes = all.iter().map(|leg| if is_lepton(leg) { lepton } else { 2 }).collect_vec();
    (sizes[request.ends[0]], sizes[request.ends[1]]) = ends.into();
    sizes[request.ends[0]] += 1 - sizes.iter().sum::<usize>() % 2;
    let size = |set: LegSet| set.iter().map(|leg| sizes[leg]).sum::<usize>();
    let total = size(all);
    let is_light = |set: LegSet| set.len() == 1 || ((all - set).len() > 1 && 2 * size(set) < total);
    // The largest branch of the middle vertex stays whole, which leaves least to compute.
    let summed: LegSet = all.iter().filter(|&leg| request.waves[leg].1.are_two()).collect();
    let rank = |set: LegSet| (set.len(), (set & summed).len(), size(set), Reverse(set));

    let mut rules = Rules::new(values, setting, diagrams, request.waves, request.mirrored);
    let mut terms = Vec::new();
    for current in graph.currents().filter(|&current| is_light(graph[current].legs)) {
        let largest = rank(graph[current].legs);
        let is_lesser =
            |&part: &NodeIndex| is_light(graph[part].legs) && rank(graph[part].legs) < largest;
        for (other, _) in graph
            .complements(current)
            .filter(|(_, orders)| setting.sketch.interference.share(*orders) == request.share)
        {
            let rest = rules.terms(other, |junction| junction.parts().iter().all(is_lesser));
            let Some(rest) = rules.weights.sum(rest, None) else { continue };
            let Some(whole) = rules.whole(current) else { continue };
            let whole = Weighted { negative: whole.negative ^ diagrams.negative, ..whole };
            let (rule, first, second) = match sketch.theory[graph[current].field].spin {
                Spin::Scalar => (Rule::Scale(Chirality::Both), whole, rest),
                spin if spin.is_half() && !graph.is_row(current) => {
                    (Rule::Dot(Chirality::Both), rest, whole)
                }
                _ => (Rule::Dot(Chirality::Both), whole, rest),
            };
            terms.extend(rules.weights.term(Weight::default(), rule, first, second));
        }
    }
    terms
}
