//! A process without names or numbers.

use cfqcd_models::{Color, Field, Orders, Species, Spin, Structure, Theory, Vertex};
use itertools::Itertools;

use crate::flow::{Pairing, Palette};
use crate::legs::LegSet;

/// All that the diagrams of a process depend on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sketch {
    pub theory: Theory,
    /// As flowing out.
    pub legs: Vec<Field>,
    /// The coupling orders that a diagram may have.
    pub orders: Vec<Orders>,
}

impl Sketch {
    pub fn leg(&self, leg: usize) -> &Species {
        &self.theory[self.legs[leg]]
    }

    /// The legs of some kind.
    pub fn legs_that(&self, are: impl Fn(&Species) -> bool) -> LegSet {
        (0..self.legs.len()).filter(|&leg| are(self.leg(leg))).collect()
    }

    pub fn palette(&self) -> Palette {
        let with = |color| self.legs_that(|leg| leg.color == color);
        Palette {
            legs: self.legs.len(),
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
            true => Pairing::all(&present),
            false => Vec::new(),
        }
    }

    /// One of each set of pairings that differ only by like legs trading places.
    pub fn unlike<'a>(&self, pairings: impl IntoIterator<Item = &'a Pairing>) -> Vec<Pairing> {
        let fields = |pairing: &Pairing| {
            pairing.lines().map(|(f, a)| (self.legs[f], self.legs[a])).sorted().collect_vec()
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
