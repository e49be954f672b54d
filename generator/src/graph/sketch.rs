//! A process without names or numbers.

use cfqcd_models::{Color, Field, Lineage, Orders, Species, Spin, Structure, Theory, Vertex};
use itertools::Itertools;

use super::budget::Budget;
use super::marks::{Mark, SChannels, Wave, timelike};
use crate::flow::{Pairing, Palette};
use crate::legs::{LegSet, Sides};
use crate::share::Interference;

/// All that the diagrams of a process depend on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sketch {
    pub theory: Theory,
    /// As flowing out.
    pub legs: Vec<Field>,
    /// The coupling orders that a diagram may have.
    pub orders: Vec<Orders>,
    pub interference: Interference,
    /// One a leg.
    pub marks: Vec<Mark>,
    pub channels: SChannels,
}

impl Sketch {
    pub(crate) fn budget(&self) -> Budget<'_> {
        Budget::new(&self.theory, self.legs.len(), &self.orders)
    }

    pub fn leg(&self, leg: usize) -> &Species {
        &self.theory[self.legs[leg]]
    }

    /// What a program cannot tell a leg from another by.
    pub fn label(&self, leg: usize) -> (Field, Mark) {
        (self.legs[leg], self.marks[leg])
    }

    /// The mother, if it is the decay of a chain.
    pub fn open_leg(&self) -> Option<usize> {
        self.marks.iter().position(|mark| mark.wave == Wave::Open)
    }

    /// The field in the s-channel that the current of a field toward some legs is, if
    /// [`Self::channels`] has to know it.
    pub fn s_channel(&self, legs: LegSet, field: Field) -> Option<Field> {
        if self.channels.is_empty() || [1, self.legs.len() - 1].contains(&legs.len()) {
            return None;
        }
        timelike(
            &self.theory,
            self.marks.iter().positions(|mark| mark.comes_in).collect(),
            legs,
            field,
        )
    }

    /// Whether the propagator of such a current is zero near its mass.
    pub fn is_vetoed(&self, legs: LegSet, field: Field) -> bool {
        self.theory[field].wide
            && self.s_channel(legs, field).is_some_and(|it| self.channels.vetoed.contains(&it))
    }

    /// The legs of some kind.
    pub fn legs_that(&self, are: impl Fn(&Species) -> bool) -> LegSet {
        (0..self.legs.len()).filter(|&leg| are(self.leg(leg))).collect()
    }

    pub fn palette(&self) -> Palette {
        let with = |color| self.legs_that(|leg| leg.color == color);
        Palette {
            sides: Sides::collision(self.legs.len()),
            quarks: with(Color::Triplet),
            antiquarks: with(Color::Antitriplet),
            gluons: with(Color::Octet),
            fusion: self.theory.vertices.iter().any(|vertex| vertex.structure == Structure::Ggs),
            has_quark_lines: self.has_quark_lines(),
        }
    }

    /// Whether it has no colors but those of quarks and the gluon, the gluon only its usual
    /// vertices, and each other vertex at most one line of quarks.
    fn has_quark_lines(&self) -> bool {
        let theory = &self.theory;
        let is_plain = |it: &Species| {
            it.is_gluon
                || matches!(
                    (it.color, it.spin),
                    (Color::Singlet, _)
                        | (Color::Triplet, Spin::Fermion)
                        | (Color::Antitriplet, Spin::Antifermion)
                )
        };
        let keeps_line = |vertex: &Vertex| {
            let colored = vertex
                .fields
                .iter()
                .filter(|&&field| theory[field].color != Color::Singlet)
                .count();
            let is_mixed =
                |[a, b]: [Field; 2]| theory[a].color.states() != theory[b].color.states();
            let has_gluon = vertex.fields.iter().any(|&field| theory[field].is_gluon);
            vertex.structure.is_usual()
                || (colored <= 2 && !has_gluon && !vertex.lines().any(is_mixed))
        };
        !theory.is_plain
            && theory.species.iter().all(is_plain)
            && theory.vertices.iter().all(keeps_line)
    }

    /// The pairings of some legs that may have diagrams. The first joins a fermion to its own
    /// antiparticle where it can, and like legs in their order.
    pub fn pairings(&self, legs: LegSet) -> Vec<Pairing> {
        let budget = self.budget();
        let vertices =
            self.theory.vertices.iter().filter(|vertex| budget.can_have(vertex)).collect_vec();
        let lineages = self.theory.lineages(vertices.iter().copied());
        let lineage = |leg: usize| lineages[self.legs[leg].index()];
        let spins = [Spin::Fermion, Spin::Antifermion]
            .map(|spin| self.legs_that(|leg| leg.spin == spin) & legs);
        let within = |wanted: Lineage| {
            let [fermions, antifermions] = spins.map(|ends| {
                let ends = ends.iter().filter(|&leg| lineage(leg) == wanted);
                ends.sorted_by_key(|&leg| self.legs[leg].min(self.leg(leg).anti)).collect_vec()
            });
            match wanted.is_directed {
                true => Pairing::directed(&fermions, &antifermions),
                false => Pairing::undirected(fermions.into_iter().chain(antifermions).collect()),
            }
        };
        let each = spins.iter().flat_map(|ends| ends.iter()).map(lineage).unique().map(within);
        let all = each
            .multi_cartesian_product()
            .map(|parts| parts.iter().fold(Pairing::of([]), |all, part| all.and(part)));

        // A line that changes its flavor takes an order QED, unless some vertex does that for less.
        let changes = |&[a, b]: &[Field; 2]| self.theory[a].anti != b;
        let is_free = |vertex: &&Vertex| {
            vertex.lines().unique().filter(changes).count() as i8
                > vertex.orders.counts[Orders::QED]
        };
        let most = self
            .orders
            .iter()
            .map(|it| it.counts[Orders::QED])
            .max()
            .filter(|_| !vertices.iter().any(is_free));
        let changed = |pairing: &Pairing| {
            pairing.lines().map(|(f, a)| [self.legs[f], self.legs[a]]).filter(changes).count()
        };
        all.filter(|pairing| most.is_none_or(|most| changed(pairing) as i8 <= most)).collect()
    }

    /// One of each set of pairings that differ only by like legs trading places.
    pub fn unlike<'a>(&self, pairings: impl IntoIterator<Item = &'a Pairing>) -> Vec<Pairing> {
        let fields = |pairing: &Pairing| {
            pairing.lines().map(|(f, a)| (self.label(f), self.label(a))).sorted().collect_vec()
        };
        pairings.into_iter().copied().unique_by(fields).collect()
    }
}
