//! A process without names or numbers.

use cfqcd_models::{Color, Field, Orders, Species, Spin, Structure, Theory, Vertex};
use itertools::Itertools;

use super::marks::{Mark, SChannels, Wave, timelike};
use crate::flow::{Pairing, Palette};
use crate::legs::{LegSet, Sides};

/// All that the diagrams of a process depend on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sketch {
    pub theory: Theory,
    /// As flowing out.
    pub legs: Vec<Field>,
    /// The coupling orders that a diagram may have.
    pub orders: Vec<Orders>,
    /// One a leg.
    pub marks: Vec<Mark>,
    pub channels: SChannels,
}

impl Sketch {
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
        }
    }

    /// The pairings of some legs that may have diagrams. The first joins a fermion to its own
    /// antiparticle where it can, and like legs in their order.
    pub fn pairings(&self, legs: LegSet) -> Vec<Pairing> {
        let lineages =
            self.theory.lineages(self.theory.vertices.iter().filter(|v| self.can_have(v)));
        let lineage = |leg: usize| lineages[self.legs[leg].index()];
        let ends = |wanted: Field, spin: Spin| {
            let ends = legs.iter().filter(|&l| lineage(l) == wanted && self.leg(l).spin == spin);
            ends.sorted_by_key(|&leg| self.legs[leg].min(self.leg(leg).anti)).collect_vec()
        };
        let spins = [Spin::Fermion, Spin::Antifermion];
        let fermions =
            spins.iter().flat_map(|&spin| (self.legs_that(|l| l.spin == spin) & legs).iter());
        let present = fermions.map(lineage).unique();
        let present = present.map(|lineage| spins.map(|spin| ends(lineage, spin))).collect_vec();
        match present.iter().all(|[fermions, antifermions]| fermions.len() == antifermions.len()) {
            true => Pairing::all(&present).into_iter().filter(|it| self.affords(it)).collect(),
            false => Vec::new(),
        }
    }

    /// Whether the orders have an electroweak vertex for each line that changes its flavor.
    fn affords(&self, pairing: &Pairing) -> bool {
        let changes = |a: Field, b: Field| self.theory[a].anti != b;
        let changed = pairing.lines().filter(|&(f, a)| changes(self.legs[f], self.legs[a])).count();
        let is_free = |vertex: &Vertex| {
            vertex.structure.has_fermions()
                && vertex.orders.qed == 0
                && changes(vertex.fields[0], vertex.fields[1])
        };
        self.orders.iter().any(|orders| changed <= orders.qed.into())
            || self.theory.vertices.iter().any(is_free)
    }

    /// One of each set of pairings that differ only by like legs trading places.
    pub fn unlike<'a>(&self, pairings: impl IntoIterator<Item = &'a Pairing>) -> Vec<Pairing> {
        let fields = |pairing: &Pairing| {
            pairing.lines().map(|(f, a)| (self.label(f), self.label(a))).sorted().collect_vec()
        };
        pairings.into_iter().copied().unique_by(fields).collect()
    }

    /// Whether a vertex is there, and not ruled out by its orders.
    pub fn can_have(&self, vertex: &Vertex) -> bool {
        vertex.exists() && self.admits(vertex.orders, vertex.fields.len() - 2)
    }

    /// Whether a part of a diagram can have these orders among this many couplings.
    pub fn admits(&self, part: Orders, couplings: usize) -> bool {
        let holds = |whole: &Orders| {
            part.qed <= whole.qed
                && part.hig <= whole.hig
                && part.qcd(couplings) <= whole.qcd(self.legs.len() - 2)
        };
        self.orders.iter().any(holds)
    }
}
