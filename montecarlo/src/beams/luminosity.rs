//! The parton luminosities of the subprocesses that share a matrix element.

use cfqcd_cards::Beam;
use cfqcd_generator::Field;
use cfqcd_models::Parton;
use cfqcd_pdf::{Flavors, GLUON, PHOTON};
use cfqcd_runtime::Reaction;
use rand::Rng;

use super::Rough;
use crate::columns::math::max;
use crate::columns::single::Single;
use crate::columns::{Column, LANES, Picks, each_lane, either, vectorized};
use crate::process::{Family, Member};
use crate::sampling::{Stream, uniforms};

/// x f(x) of each beam's partons.
pub(crate) type Densities = [Flavors; 2];

/// Negative densities count as zero: a shower cannot start from one.
pub(crate) fn positive(densities: Densities) -> Densities {
    densities.map(|beam| beam.map(|density| density.max(0.0)))
}

/// The parton luminosities of a family's members.
pub(crate) struct Luminosity {
    /// Members that start from the same partons: where these are in [`Densities`], and the members.
    terms: Vec<([usize; 2], Members)>,
}

/// Some members, each with the sum of their weights up to its own.
type Members = Vec<(usize, f64)>;

fn weight(members: &Members) -> f64 {
    members.last().map_or(0.0, |last| last.1)
}

/// Where the partons of one subprocess are in [`Densities`]. Its beams count as the family's do.
#[derive(Clone, Copy)]
pub(crate) struct Partons<'a> {
    pub process: &'a Reaction,
    pub member: &'a Member,
    pub beams: [Beam; 2],
}

impl Partons<'_> {
    /// That of an incoming leg. A beam that is no hadron has none.
    pub fn of_leg(self, beam: usize) -> Option<usize> {
        self.place(beam, self.member.field(beam))
    }

    /// That of an exchange of the family's process, which has the beam on one side.
    pub fn of_exchange(self, beam: usize, field: Field) -> Option<usize> {
        // Exchanges flow away from the first beam, and so towards the second.
        let field = if beam == 0 { field } else { self.process.model()[field].anti };
        self.place(beam, self.member.counterpart(self.process, field))
    }

    /// The densities are those of a proton.
    fn place(self, beam: usize, field: Field) -> Option<usize> {
        let sign = match self.beams[self.member.legs[beam]] {
            Beam::Proton => 1,
            Beam::Antiproton => -1,
            Beam::Point(_) => return None,
        };
        match self.process.model().parton(field)? {
            Parton::Quark(code) => GLUON.checked_add_signed(sign * code as isize),
            Parton::Gluon => Some(GLUON),
            Parton::Photon => Some(PHOTON),
        }
    }
}

impl Luminosity {
    pub fn new(Family { process, members }: &Family, beams: [Beam; 2]) -> Self {
        let mut terms = std::collections::BTreeMap::<_, Members>::new();
        for (index, member) in members.iter().enumerate() {
            let partons = Partons { process, member, beams };
            let places = [0, 1].map(|beam| partons.of_leg(beam).unwrap_or(0));
            let alike = terms.entry(places).or_default();
            alike.push((index, weight(alike) + member.weight));
        }
        Self { terms: terms.into_iter().collect() }
    }

    fn parts(&self, [a, b]: &Densities) -> impl Iterator<Item = f64> + Clone {
        let part = |([i, j], members): &([usize; 2], Members)| a[*i] * b[*j] * weight(members);
        self.terms.iter().map(part)
    }

    /// The sum over the members.
    pub fn sum(&self, densities: &Densities) -> f64 {
        self.parts(densities).sum()
    }

    /// The same for a block of points.
    pub fn rough(&self, Rough { densities, .. }: &Rough) -> Single {
        vectorized(
            #[inline(always)]
            || {
                let mut sum = Single::of(0.0);
                for ([first, second], members) in &self.terms {
                    let (a, b) = (&densities[0][*first], &densities[1][*second]);
                    let weight = weight(members) as f32;
                    (0..LANES).for_each(|i| sum[i] += weight * a[i] * b[i]);
                }
                sum
            },
        )
    }

    /// For so many points of a block: a member that is drawn by its share, the sum, and what
    /// negative densities would have added to that.
    pub fn draw(
        &self,
        [first, second]: &[[Column; PHOTON + 1]; 2],
        count: usize,
        stream: &mut Stream,
    ) -> impl Iterator<Item = (usize, f64, f64)> {
        let terms =
            self.terms.iter().map(|([i, j], members)| (&first[*i], &second[*j], weight(members)));
        let [mut sum, mut signed, mut share] = [Column::of(0.0); 3];
        for (a, b, weight) in terms.clone() {
            each_lane!(|i| {
                sum[i] += max(0.0, a[i]) * max(0.0, b[i]) * weight;
                signed[i] += a[i] * b[i] * weight;
            });
        }
        let mut place = uniforms(stream.random());
        each_lane!(|i| place[i] *= sum[i]);
        let mut picks = Picks::default();
        for (term, (a, b, weight)) in terms.enumerate() {
            each_lane!(|i| {
                let pair = max(0.0, a[i]) * max(0.0, b[i]);
                let has_reached = (place[i] >= 0.0) & (pair > 0.0);
                picks[i] = either(has_reached, term, picks[i]);
                share[i] = either(has_reached, place[i] / pair, share[i]);
                place[i] -= pair * weight;
            });
        }
        (0..count).map(move |i| {
            let members = &self.terms[picks[i]].1;
            let member = members[..members.len() - 1].partition_point(|it| it.1 <= share[i]);
            (members[member].0, sum[i], signed[i] - sum[i])
        })
    }

    /// For each pair of partons without any luminosity, one of its members and their weight.
    pub fn absent(&self, densities: &Densities) -> impl Iterator<Item = (usize, f64)> {
        let terms = self.terms.iter().zip(self.parts(densities));
        terms
            .filter(|(_, part)| *part == 0.0)
            .map(|((_, members), _)| (members[0].0, weight(members)))
    }
}
