//! Which clusters of legs may merge next, so that they still end in a diagram of the process.
//!
//! A stage is a partition of the legs, with the lines that each of its clusters can be. Its moves
//! lead to further stages. There are far fewer stages than diagrams, and they are made only as
//! points reach them. As in MadGraph, diagrams with a vertex of four legs take no part while there are others.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use arrayvec::ArrayVec;
use cfqcd_generator::{Color, Exchange, LegSet, MAX_LEGS, Sides};
use cfqcd_runtime::{Momentum, Reaction};
use itertools::Itertools;

use crate::process::breit_wigner;

/// A propagator that is wider than this share of its mass is never on shell.
const WIDEST: f64 = 0.1;

/// The exchanges of two clusters, and that of both together.
pub(super) type Vertex = [usize; 3];

#[derive(Clone, PartialEq, Eq, Hash)]
struct Cluster {
    legs: LegSet,
    /// The exchanges that it can be.
    lines: Vec<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    /// By their lowest legs, so the two beams come first.
    clusters: Vec<Cluster>,
    /// The exchanges that are on shell, and have yet to be made.
    required: Vec<usize>,
}

/// One that can reach a diagram.
pub(super) struct Stage {
    key: Key,
    moves: OnceLock<Vec<Move>>,
    /// Before any move: the same, with each of the resonances required too.
    requiring: Vec<OnceLock<Option<Arc<Stage>>>>,
    /// Once three clusters are left, the vertices that join them.
    pub last: Vec<Vertex>,
}

pub(super) struct Move {
    /// The places of two clusters. The merged one takes the first.
    pub pair: [usize; 2],
    /// Those with the most colored lines first.
    pub vertices: Vec<Vertex>,
    pub is_resonant: bool,
    pub next: Arc<Stage>,
}

type Known = HashMap<Key, Option<Arc<Stage>>>;

pub(super) struct Stages {
    graph: Graph,
    first: Arc<Stage>,
    known: Mutex<Known>,
}

/// The graph of currents, without its root at the first leg.
struct Graph {
    sides: Sides,
    /// The vertices by the legs of two clusters.
    joins: HashMap<[LegSet; 2], Vec<Vertex>>,
    /// The propagators that can be on shell, each with its number.
    resonances: Vec<(usize, Exchange)>,
}

impl Stages {
    /// `None` if there is no diagram to follow.
    pub fn new(process: &Reaction, exchanges: &[Exchange]) -> Option<Self> {
        let (graph, mut known) = (Graph::new(process, exchanges), Known::new());
        let cluster = |leg: usize| {
            let legs = LegSet::single(leg);
            let own = if leg == 0 { graph.sides.all() - legs } else { legs };
            Cluster { legs, lines: exchanges.iter().positions(|it| it.legs == own).collect() }
        };
        let clusters = graph.sides.all().iter().map(cluster).collect();
        let first = graph.stage(Key { clusters, required: Vec::new() }, &mut known)?;
        Some(Self { graph, first, known: known.into() })
    }

    /// The stage of the single legs of a point. It requires the resonances that are on shell there,
    /// the likeliest first, as far as one diagram has them all. An exchange counts if it `is_open`.
    pub fn start(&self, momenta: &[Momentum], is_open: impl Fn(usize) -> bool) -> &Stage {
        let resonances = self.graph.resonances.iter().enumerate().filter(|(_, it)| is_open(it.0));
        let on_shell =
            resonances.filter_map(|(place, (_, it))| Some((-breit_wigner(it, momenta)?, place)));
        let on_shell = on_shell.sorted_by(|a, b| a.0.total_cmp(&b.0));
        on_shell.fold(&self.first, |stage, (_, place)| {
            let more = || self.graph.requiring(&stage.key, place).and_then(|key| self.stage(key));
            stage.requiring[place].get_or_init(more).as_deref().unwrap_or(stage)
        })
    }

    pub fn moves<'a>(&self, stage: &'a Stage) -> &'a [Move] {
        stage.moves.get_or_init(|| {
            let moves = self.graph.merges(&stage.key).filter_map(|(pair, vertices, key)| {
                let is_resonant = key.required.len() < stage.key.required.len();
                Some(Move { pair, vertices, is_resonant, next: self.stage(key)? })
            });
            moves.collect()
        })
    }

    fn stage(&self, key: Key) -> Option<Arc<Stage>> {
        self.graph.stage(key, &mut self.known.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Graph {
    fn new(process: &Reaction, exchanges: &[Exchange]) -> Self {
        let (sides, model) = (process.sides(), process.model());
        let mut joins = HashMap::<_, Vec<Vertex>>::new();
        for (whole, exchange) in exchanges.iter().enumerate() {
            for (&a, &b) in exchange.vertices.iter().filter_map(|it| it.iter().collect_tuple()) {
                let ends = [
                    (exchanges[a].legs, a),
                    (exchanges[b].legs, b),
                    (sides.all() - exchange.legs, whole),
                ];
                for order in ends.iter().permutations(3) {
                    let vertex = [0, 1, 2].map(|end| order[end].1);
                    joins.entry([order[0].0, order[1].0]).or_default().push(vertex);
                }
            }
        }
        let is_colorless = |&&line: &&usize| model[exchanges[line].field].color == Color::Singlet;
        for vertices in joins.values_mut() {
            vertices.sort_by_key(|vertex| vertex.iter().filter(is_colorless).count());
        }
        // What only radiates on its way to a leg is no resonance.
        let is_leg = |it: &Exchange| it.legs.iter().any(|leg| process.legs()[leg] == it.field);
        let can_resonate = |(_, it): &(usize, Exchange)| {
            sides.outgoing().includes(it.legs)
                && it.width > 0.0
                && it.width < WIDEST * it.mass
                && !is_leg(it)
        };
        let resonances = exchanges.iter().cloned().enumerate().filter(can_resonate).collect();
        Self { sides, joins, resonances }
    }

    /// `None` unless it can reach a diagram.
    fn stage(&self, key: Key, known: &mut Known) -> Option<Arc<Stage>> {
        if let Some(stage) = known.get(&key) {
            return stage.clone();
        }
        let (last, goes_on) = match &key.clusters[..] {
            [a, b, rest] => {
                (self.vertices(a, b).filter(|it| rest.lines.contains(&it[2])).collect(), false)
            }
            _ => {
                (Vec::new(), self.merges(&key).any(|(.., next)| self.stage(next, known).is_some()))
            }
        };
        let choices =
            if key.clusters.len() == self.sides.legs() { self.resonances.len() } else { 0 };
        let stage = (goes_on || !last.is_empty()).then(|| {
            let (moves, requiring) = (OnceLock::new(), vec![OnceLock::new(); choices]);
            Arc::new(Stage { key: key.clone(), moves, requiring, last })
        });
        known.insert(key, stage.clone());
        stage
    }

    fn vertices(&self, a: &Cluster, b: &Cluster) -> impl Iterator<Item = Vertex> {
        let all = self.joins.get(&[a.legs, b.legs]).into_iter().flatten().copied();
        all.filter(|vertex| a.lines.contains(&vertex[0]) && b.lines.contains(&vertex[1]))
    }

    fn resonance(&self, exchange: usize) -> &Exchange {
        &self.resonances[self.resonances.partition_point(|it| it.0 < exchange)].1
    }

    /// Each pair of clusters that some vertices join, and what that leads to. Of two that are
    /// equally near the first is taken, so the beams come first.
    fn merges(&self, key: &Key) -> impl Iterator<Item = ([usize; 2], Vec<Vertex>, Key)> {
        let finals = self.sides.incoming().len()..key.clusters.len();
        let pairs = finals.flat_map(|second| (0..second).map(move |first| [first, second]));
        pairs.filter_map(move |pair| {
            let [a, b] = pair.map(|place| &key.clusters[place]);
            let legs = a.legs | b.legs;
            let (made, required): (ArrayVec<_, MAX_LEGS>, ArrayVec<_, MAX_LEGS>) =
                key.required.iter().copied().partition(|&line| self.resonance(line).legs == legs);
            let is_intact = |&line: &usize| {
                let own = self.resonance(line).legs;
                own.includes(legs) || (own & legs).is_empty()
            };
            let vertices = self.vertices(a, b).filter(|it| made.iter().all(|&line| line == it[2]));
            let vertices = vertices.collect_vec();
            if vertices.is_empty() || !required.iter().all(is_intact) {
                return None;
            }
            let mut clusters = key.clusters.clone();
            let lines = vertices.iter().map(|vertex| vertex[2]).sorted().dedup().collect();
            clusters[pair[0]] = Cluster { legs, lines };
            clusters.remove(pair[1]);
            Some((pair, vertices, Key { clusters, required: required.to_vec() }))
        })
    }

    /// A key with one more resonance, unless that is a required one before or after it radiates.
    fn requiring(&self, key: &Key, place: usize) -> Option<Key> {
        let (line, own) = &self.resonances[place];
        let is_same = |&other: &usize| {
            let other = self.resonance(other);
            other.legs == own.legs
                || (other.field == own.field && !(other.legs & own.legs).is_empty())
        };
        let required = key.required.iter().copied().chain([*line]).sorted().collect();
        (!key.required.iter().any(is_same))
            .then(|| Key { clusters: key.clusters.clone(), required })
    }
}
