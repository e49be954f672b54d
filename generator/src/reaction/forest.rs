//! Reads the diagrams of a flow class off its graphs of currents, one at a time.

use cfqcd_models::{Color, ColoredField, Row, Structure};
use itertools::Itertools;
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::colored::ColoredReaction;
use super::tree::{Branch, End, Tree};
use crate::flow::{Cycles, Pairing};
use crate::graph::{ColorOrder, Graph, Grower, Sketch};
use crate::legs::LegSet;
use crate::state::Abelian;

/// The diagrams of a flow class. Only its graphs are held, however many diagrams there are.
pub struct Forest {
    class: ColoredReaction,
    /// Those of each pairing of the fermions, for each part of a chain or for the whole.
    groves: Vec<Vec<Grove>>,
}

impl Forest {
    /// The diagrams up to an Abelian order.
    pub(super) fn new(class: &ColoredReaction, abelian: Abelian) -> Self {
        let groves = |part: &ColoredReaction| {
            part.reaction()
                .0
                .pairings
                .iter()
                .map(|pairing| Grove::new(part, pairing, abelian))
                .collect()
        };
        Self { class: class.clone(), groves: class.parts().iter().map(groves).collect() }
    }

    /// The number of diagrams.
    pub fn count(&self) -> u64 {
        let counts =
            |groves: &Vec<Grove>| roots(groves).map(|(grove, root)| grove.count(root.0)).sum();
        self.groves.iter().map(counts).fold(1, u64::saturating_mul)
    }

    /// Each diagram.
    pub fn trees(&self) -> impl Iterator<Item = Tree> + '_ {
        let each = self.groves.iter().map(|groves| {
            roots(groves).flat_map(|(grove, root)| {
                (0..grove.count(root.0)).map(move |number| (grove, root, number))
            })
        });
        each.multi_cartesian_product().filter_map(|picks| {
            let mut trees = picks
                .into_iter()
                .map(|(grove, root, number)| grove.tree(root, number))
                .collect_vec();
            let (sign, abelian) =
                (trees.iter().map(|it| it.sign).product(), trees.iter().map(|it| it.abelian).sum());
            let mut last = trees.pop()?;
            if !trees.is_empty() {
                self.graft(&mut last.trunk, trees.len(), &trees);
            }
            Some(Tree { sign, abelian, ..last })
        })
    }

    /// Puts the diagrams of the decays on a branch of a part, and gives it the legs and the lines
    /// of the chain. Returns those legs.
    fn graft(&self, branch: &mut Branch, part: usize, decays: &[Tree]) -> LegSet {
        let own = &self.class.reaction().parts()[part];
        let legs = match &mut branch.end {
            End::Vertex { branches, .. } => branches
                .iter_mut()
                .fold(LegSet::default(), |legs, branch| legs | self.graft(branch, part, decays)),
            &mut End::Leg(leg) => {
                match own.decays[leg] {
                    Some(decay) => {
                        *branch = Branch { is_decayed: true, ..decays[decay].trunk.clone() };
                        self.graft(branch, decay, decays);
                    }
                    None => branch.end = End::Leg(own.spans[leg].lowest()),
                }
                own.spans[leg]
            }
        };
        branch.particle.lines = self.class.lines_of(legs);
        legs
    }
}

/// The current that meets leg 0, and its number of Abelian gluons.
type Root = (Stem, usize);

fn roots(groves: &[Grove]) -> impl Iterator<Item = (&Grove, Root)> + Clone {
    groves.iter().flat_map(|grove| grove.roots.iter().map(move |&root| (grove, root)))
}

/// A current, and whether it leaves a vertex of gluons. No gluon joins two of those.
type Stem = (NodeIndex, bool);

/// A vertex of a diagram, with its number in the reduced theory.
struct Fork {
    vertex: usize,
    parts: Vec<Stem>,
    /// The number of trees that start with it.
    count: u64,
}

/// The diagrams of one pairing.
pub(super) struct Grove {
    class: ColoredReaction,
    graph: Graph,
    roots: Vec<Root>,
    /// The vertices that each stem can end in; none for a leg.
    forks: FxHashMap<Stem, Vec<Fork>>,
    clusters: FxHashMap<NodeIndex, Vec<(usize, Vec<NodeIndex>)>>,
}

impl Grove {
    pub fn new(class: &ColoredReaction, pairing: &Pairing, abelian: Abelian) -> Self {
        let definition = &class.reaction().0;
        let cycles = Cycles::of_chains(&class.flow(), definition.palette.quarks);
        let graph = Grower::new(&definition.reduced.sketch).grow(pairing, ColorOrder::Flow(cycles));
        let roots = graph.roots(0).map(|(root, orders)| ((root, false), orders.abelian()));
        let roots = roots.filter(|&(_, gluons)| abelian.keeps(gluons)).collect_vec();
        let (forks, clusters) = Default::default();
        let mut grove = Self { class: class.clone(), graph, roots: roots.clone(), forks, clusters };
        roots.into_iter().for_each(|(root, _)| grove.explore(root));
        grove
    }

    fn sketch(&self) -> &Sketch {
        &self.class.reaction().0.reduced.sketch
    }

    fn is_gluon(&self, current: NodeIndex) -> bool {
        self.sketch().theory[self.graph[current].field].is_gluon
    }

    fn structure(&self, vertex: usize) -> Structure {
        self.sketch().theory.vertices[vertex].structure
    }

    fn is_of_gluons(&self, vertex: usize) -> bool {
        matches!(self.structure(vertex), Structure::Gluons | Structure::Ggs)
    }

    /// Finds the vertices below a stem.
    fn explore(&mut self, stem @ (current, from_gluons): Stem) {
        if self.forks.contains_key(&stem) {
            return;
        }
        let plain =
            self.graph.junctions(current).filter(|junction| !self.is_of_gluons(junction.vertex));
        let plain = plain.map(|junction| {
            let mut parts = junction.parts().iter().map(|&part| (part, false)).collect_vec();
            if self.structure(junction.vertex).has_fermions() && !junction.follows_line() {
                parts.reverse();
            }
            (junction.vertex, parts)
        });
        let mut vertices = plain.collect_vec();
        if !from_gluons {
            for (vertex, parts) in self.clusters(current) {
                vertices.push((
                    vertex,
                    parts.into_iter().map(|part| (part, self.is_gluon(part))).collect(),
                ));
            }
        }
        vertices.iter().flat_map(|(_, parts)| parts).for_each(|&part| self.explore(part));
        let fork = |(vertex, parts): (usize, Vec<Stem>)| Fork {
            vertex,
            count: parts.iter().map(|&part| self.count(part)).product(),
            parts,
        };
        let forks = vertices.into_iter().map(fork).collect();
        self.forks.insert(stem, forks);
    }

    /// The vertices of gluons that make a current, each as many junctions run together. The gluons
    /// stand in their color order, and a scalar last.
    fn clusters(&mut self, current: NodeIndex) -> Vec<(usize, Vec<NodeIndex>)> {
        if let Some(known) = self.clusters.get(&current) {
            return known.clone();
        }
        let mut clusters = Vec::new();
        for junction in
            self.graph.junctions(current).filter(|j| self.is_of_gluons(j.vertex)).collect_vec()
        {
            let [first, second] = [0, 1].map(|place| {
                let part = junction.parts()[place];
                let mut vertices =
                    self.graph.junctions(part).map(|junction| junction.vertex).peekable();
                let ends = !self.is_gluon(part)
                    || vertices.peek().is_none()
                    || vertices.any(|v| !self.is_of_gluons(v));
                drop(vertices);
                let inner = if self.is_gluon(part) { self.clusters(part) } else { Vec::new() };
                inner.into_iter().chain(ends.then(|| (junction.vertex, vec![part]))).collect_vec()
            });
            for ((a, first), (b, second)) in first.iter().cartesian_product(&second) {
                let with_scalar =
                    [*a, *b].into_iter().find(|&vertex| self.structure(vertex) == Structure::Ggs);
                let mut parts = [&first[..], second].concat();
                parts.sort_by_key(|&part| !self.is_gluon(part));
                if !self.is_gluon(current) {
                    // A ring has no first gluon of its own.
                    let lowest = parts.iter().position_min_by_key(|&&part| self.graph[part].legs);
                    parts.rotate_left(lowest.unwrap_or(0));
                }
                clusters.push((with_scalar.unwrap_or(junction.vertex), parts));
            }
        }
        self.clusters.entry(current).or_insert(clusters.into_iter().unique().collect()).clone()
    }

    fn count(&self, stem: Stem) -> u64 {
        self.forks[&stem].iter().map(|fork| fork.count).reduce(|a, b| a + b).unwrap_or(1)
    }

    fn tree(&self, (root, abelian): Root, number: u64) -> Tree {
        let reaction = self.class.reaction();
        let sign = self.graph.pairing.sign() * reaction.0.pairings[0].sign();
        Tree { model: reaction.model().clone(), trunk: self.branch(root, number), sign, abelian }
    }

    /// One of the trees of a stem, by its number.
    fn branch(&self, stem: Stem, mut number: u64) -> Branch {
        let particle = self.particle(stem.0);
        for Fork { vertex, parts, count } in &self.forks[&stem] {
            if let Some(later) = number.checked_sub(*count) {
                number = later;
                continue;
            }
            let mut rest = *count;
            let branches = parts.iter().map(|&part| {
                rest /= self.count(part);
                self.branch(part, number / rest % self.count(part))
            });
            let (branches, number) =
                (branches.collect(), self.class.reaction().0.reduced.vertices[*vertex]);
            return Branch { particle, is_decayed: false, end: End::Vertex { number, branches } };
        }
        Branch { particle, is_decayed: false, end: End::Leg(self.graph[stem.0].legs.lowest()) }
    }

    fn particle(&self, current: NodeIndex) -> ColoredField {
        let field = self.class.reaction().0.reduced.fields[self.graph[current].field.index()];
        ColoredField { field, lines: self.class.lines_of(self.graph[current].legs) }
    }

    /// The numbered rows of the vertices in its diagrams.
    pub fn rows(&self) -> impl Iterator<Item = Row> + '_ {
        let forks = self
            .forks
            .iter()
            .flat_map(|(&(above, _), forks)| forks.iter().map(move |fork| (above, fork)));
        forks.filter_map(|(above, Fork { vertex, parts, .. })| {
            let mut around = parts.iter().map(|&(part, _)| self.particle(part)).collect_vec();
            let (reduced, model) =
                (&self.class.reaction().0.reduced, self.class.reaction().model());
            around.push(model.anti(self.particle(above)));
            let lines_of =
                |color: Color| Some(around.iter().find(|p| model[p.field].color == color)?.lines);
            let lines = match self.structure(*vertex) {
                Structure::Gluons => Row::ring(&around)?,
                Structure::General => return None,
                _ => vec![lines_of(Color::Antitriplet)?[1], lines_of(Color::Triplet)?[0]],
            };
            Some(Row { vertex: reduced.vertices[*vertex], lines })
        })
    }
}
