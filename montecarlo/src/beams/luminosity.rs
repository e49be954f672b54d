//! The parton luminosities of the subprocesses that share a matrix element.

use cfqcd_cards::Beam;
use cfqcd_models::Parton;

use crate::process::{Family, Member};

/// x f(x) of each beam's partons, from b̄ to b.
pub(crate) type Densities = [[f64; 11]; 2];

/// Negative densities count as zero: a shower cannot start from one.
pub(crate) fn positive(densities: Densities) -> Densities {
    densities.map(|beam| beam.map(|density| density.max(0.0)))
}

/// The parton luminosities of a family's members.
pub(crate) struct Luminosity {
    /// Members that start from the same partons: where these are in [`Densities`], and the members.
    terms: Vec<([usize; 2], Vec<usize>)>,
    /// The same places for each member.
    places: Vec<[usize; 2]>,
    hadrons: [bool; 2],
}

impl Luminosity {
    pub fn new(family: &Family, beams: [Beam; 2]) -> Self {
        // The densities are those of a proton, for each incoming leg of the family's process.
        let slot = |member: &Member, leg: usize| {
            let quark = match family.process.model().parton(member.field(leg)) {
                Some(Parton::Quark(code)) => code,
                _ => 0,
            };
            match beams[member.legs[leg]] {
                Beam::Proton => (5 + quark) as usize,
                Beam::Antiproton => (5 - quark) as usize,
                Beam::Point(_) => 0,
            }
        };
        let slots = |member: &Member| [0, 1].map(|leg| slot(member, leg));
        let places: Vec<_> = family.members.iter().map(slots).collect();
        let mut terms = std::collections::BTreeMap::<_, Vec<_>>::new();
        for (index, &slots) in places.iter().enumerate() {
            terms.entry(slots).or_default().push(index);
        }
        Self { terms: terms.into_iter().collect(), places, hadrons: beams.map(Beam::is_hadron) }
    }

    fn parts(&self, [a, b]: &Densities) -> impl Iterator<Item = f64> + Clone {
        let part =
            |([i, j], members): &([usize; 2], Vec<usize>)| a[*i] * b[*j] * members.len() as f64;
        self.terms.iter().map(part)
    }

    /// The sum over the members.
    pub fn sum(&self, densities: &Densities) -> f64 {
        self.parts(densities).sum()
    }

    /// The member at a place between 0 and that sum.
    pub fn choose(&self, densities: &Densities, mut place: f64) -> usize {
        let mut chosen = 0;
        for ((_, members), part) in self.terms.iter().zip(self.parts(densities)) {
            if place < part {
                return members[(place / part * members.len() as f64) as usize % members.len()];
            }
            (chosen, place) = (if part > 0.0 { members[0] } else { chosen }, place - part);
        }
        chosen
    }

    /// The partons that a member takes from the hadrons.
    pub fn partons(&self, member: usize) -> [Option<usize>; 2] {
        [0, 1].map(|beam| self.hadrons[beam].then_some(self.places[member][beam]))
    }

    /// For each pair of partons without any luminosity, one of its members and their number.
    pub fn absent(&self, densities: &Densities) -> impl Iterator<Item = (usize, usize)> {
        let terms = self.terms.iter().zip(self.parts(densities));
        terms.filter(|(_, part)| *part == 0.0).map(|((_, members), _)| (members[0], members.len()))
    }
}
