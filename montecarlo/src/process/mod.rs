//! The subprocesses of `p p > j j j` and its like, grouped by matrix element.
//!
//! Subprocesses that differ by the names of light flavors, by charge conjugation, by the order of
//! the final legs or by the exchange of the beams have one matrix element. They are integrated
//! together, with the sum of their parton luminosities.

use std::collections::BTreeMap;

use cfqcd_runtime::{Error, Flavor, Momentum, Options, Parton, Process, Result};
use itertools::{Itertools, iproduct};

use crate::card::ProcessLine;

/// Subprocesses with one matrix element.
pub(crate) struct Family {
    /// The process whose matrix element is evaluated.
    pub process: Process,
    pub members: Vec<Member>,
}

/// One subprocess.
pub(crate) struct Member {
    pub process: Process,
    /// For each leg of the family's process, the leg that it is here.
    pub legs: Vec<usize>,
    /// Whether quarks and antiquarks are exchanged.
    pub conjugate: bool,
}

impl Member {
    /// A momentum of the family's process as it is here. Where the beams are exchanged, the event
    /// turns about the x axis: unlike a reflection, that keeps the helicities.
    pub fn orient(&self, [e, px, py, pz]: Momentum) -> Momentum {
        match self.legs[0] {
            0 => [e, px, py, pz],
            _ => [e, px, -py, -pz],
        }
    }
}

/// All subprocesses of a process. `p` and `j` stand for the gluon and for those of d, u, s, c
/// and b that have no mass.
pub(crate) fn families(
    line: &ProcessLine,
    options: &Options,
    hadronic: bool,
) -> Result<Vec<Family>> {
    let legs = line.legs();
    if let Some(process) = line.named()? {
        let member =
            Member { process: process.clone(), legs: (0..legs.len()).collect(), conjugate: false };
        return Ok(vec![Family { process, members: vec![member] }]);
    }
    if !hadronic && legs[..2].contains(&None) {
        return Err(Error::Input(format!(
            "the protons of {line} need parton densities: set pdf, or name the incoming partons"
        )));
    }

    let is_light = |&flavor: &Flavor| flavor != Flavor::Top && options.mass(flavor) == 0.0;
    let light = Flavor::ALL.into_iter().filter(is_light).collect_vec();
    let quarks =
        light.iter().flat_map(|&flavor| [Parton::Quark(flavor), Parton::Antiquark(flavor)]);
    let any = std::iter::once(Parton::Gluon).chain(quarks).collect_vec();
    let beam = |leg: Option<Parton>| leg.map_or_else(|| any.clone(), |parton| vec![parton]);
    let jet_count = legs[2..].iter().filter(|leg| leg.is_none()).count();

    let mut families: BTreeMap<Vec<Parton>, Vec<Member>> = BTreeMap::new();
    let beams = iproduct!(beam(legs[0]), beam(legs[1])).collect_vec();
    for jets in any.iter().copied().combinations_with_replacement(jet_count) {
        let mut jets = jets.into_iter();
        let finals = legs[2..].iter().filter_map(|leg| leg.or_else(|| jets.next()));
        let finals = finals.collect_vec();
        let net = net_flavors(&finals);
        for &(a, b) in beams.iter().filter(|&&(a, b)| net_flavors(&[a, b]) == net) {
            let process = Process::new([a, b].into_iter().chain(finals.clone()).collect())?;
            let variants = iproduct!([false, true], [false, true]);
            let named = variants.map(|(conjugate, mirror)| {
                (standard_form(process.legs(), &light, conjugate, mirror), conjugate)
            });
            let ((partons, legs), conjugate) = named.min().expect("there are four variants");
            families.entry(partons).or_default().push(Member { process, legs, conjugate });
        }
    }
    if families.is_empty() {
        return Err(Error::Input(format!(
            "no subprocess of {line} conserves flavor: each quark needs its antiquark or a beam"
        )));
    }
    let family = |(partons, mut members): (_, Vec<Member>)| {
        members.sort_by(|a, b| a.process.cmp(&b.process));
        Ok(Family { process: Process::new(partons)?, members })
    };
    families.into_iter().map(family).collect()
}

/// The number of quarks less the number of antiquarks of each flavor.
fn net_flavors(partons: &[Parton]) -> [i8; 6] {
    let mut net = [0; 6];
    for parton in partons {
        if let Some(flavor) = parton.flavor() {
            net[flavor as usize] += if parton.has_color() { 1 } else { -1 };
        }
    }
    net
}

/// Renames the light flavors by their role and sorts the final legs. Also gives each leg's origin.
fn standard_form(
    legs: &[Parton],
    light: &[Flavor],
    conjugate: bool,
    mirror: bool,
) -> (Vec<Parton>, Vec<usize>) {
    let mut origins = (0..legs.len()).collect_vec();
    origins.swap(0, usize::from(mirror));
    let parton = |leg: usize| {
        if conjugate { legs[leg].anti() } else { legs[leg] }
    };
    let role = |&flavor: &Flavor| {
        let is_in = |leg: &usize| legs[*leg].flavor() == Some(flavor);
        std::cmp::Reverse((
            is_in(&origins[0]),
            is_in(&origins[1]),
            origins.iter().filter(|leg| is_in(leg)).count(),
        ))
    };
    let by_role = light.iter().copied().sorted_by_key(role).collect_vec();
    let rename = |flavor| by_role.iter().position(|&f| f == flavor).map_or(flavor, |at| light[at]);
    let renamed = |leg: &usize| match parton(*leg) {
        Parton::Gluon => Parton::Gluon,
        Parton::Quark(flavor) => Parton::Quark(rename(flavor)),
        Parton::Antiquark(flavor) => Parton::Antiquark(rename(flavor)),
    };
    origins[2..].sort_by_key(renamed);
    (origins.iter().map(renamed).collect(), origins)
}

#[cfg(test)]
mod tests {
    use cfqcd_runtime::{MatrixElement, RandomPoints};

    use super::*;

    fn of(text: &str) -> Vec<Family> {
        families(&text.parse().unwrap(), &Options::default(), true).unwrap()
    }

    #[test]
    fn two_jets_have_the_textbook_subprocesses() {
        // g g → g g, q q̄; q g; q q̄ → g g, q q̄, q' q̄'; q q; q q' and q q̄'.
        let sizes = of("pp_jj").iter().map(|family| family.members.len()).sorted().collect_vec();
        assert_eq!(sizes, [1, 5, 10, 10, 10, 20, 40, 40, 40]);
    }

    #[test]
    fn every_flavor_assignment_is_there_once() {
        let partons = of("pp_jj").into_iter().flat_map(|family| family.members);
        let partons = partons.map(|member| member.process.legs()[0]).unique().collect_vec();
        assert_eq!(partons.len(), 11);
        let all = std::iter::repeat_n(partons, 6)
            .multi_cartesian_product()
            .filter(|legs| legs[2..].is_sorted());
        let expected = all.filter_map(|legs| Process::new(legs).ok()).sorted();
        let members = of("pp_4j").into_iter().flat_map(|family| family.members);
        let sorted = |member: Member| {
            let mut legs = member.process.legs().to_vec();
            legs[2..].sort();
            Process::new(legs).unwrap()
        };
        assert!(members.map(sorted).sorted().eq(expected));
    }

    #[test]
    fn members_have_the_matrix_element_of_their_family() {
        for family in ["pp_4j", "pp_ttxjj"].into_iter().flat_map(of) {
            let element = |process| MatrixElement::new(process, &Options::default()).unwrap();
            let momenta =
                RandomPoints::new(element(&family.process).masses(), None, 1).unwrap().take(1);
            let expected = element(&family.process).evaluate(&momenta).unwrap()[0];
            for member in &family.members {
                let mut own = momenta.clone();
                for (&leg, &p) in member.legs.iter().zip(&momenta) {
                    own[leg] = member.orient(p);
                }
                assert!(own[0][3] > 0.0);
                let value = element(&member.process).evaluate(&own).unwrap()[0];
                assert!((value / expected - 1.0).abs() < 1e-9, "{}", member.process);
            }
        }
    }
}
