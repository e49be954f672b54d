//! The parton luminosities of the subprocesses that share a matrix element.

use crate::process::{Beam, Family, Member};
use crate::sampling::pick;

/// x f(x) of each beam's partons, from b̄ to b.
pub(crate) type Densities = [[f64; 11]; 2];

/// The parton luminosities of a family's members.
pub(crate) struct Luminosity {
    /// Members that start from the same partons: where these are in [`Densities`], and the members.
    terms: Vec<([usize; 2], Vec<usize>)>,
}

impl Luminosity {
    pub fn new(family: &Family, beams: [Beam; 2]) -> Self {
        // The densities are those of a proton, for each incoming leg of the family's process.
        let slot = |member: &Member, leg: usize| {
            let quark = family.process.model()[member.field(leg)].pdg % 21;
            match beams[member.legs[leg]] {
                Beam::Proton => (5 + quark) as usize,
                Beam::Antiproton => (5 - quark) as usize,
                Beam::Point(_) => 0,
            }
        };
        let slots = |member: &Member| [0, 1].map(|leg| slot(member, leg));
        let mut terms = std::collections::BTreeMap::<_, Vec<_>>::new();
        for (index, member) in family.members.iter().enumerate() {
            terms.entry(slots(member)).or_default().push(index);
        }
        Self { terms: terms.into_iter().collect() }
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

    /// Chooses a member by its luminosity.
    pub fn choose(&self, densities: &Densities, uniforms: [f64; 2]) -> usize {
        let (_, members) = &self.terms[pick(self.parts(densities), uniforms[0])];
        members[(uniforms[1] * members.len() as f64) as usize]
    }
}
