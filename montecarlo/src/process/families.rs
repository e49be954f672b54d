//! The subprocesses of `p p > e+ e- j j` and its like, grouped by matrix element.
//!
//! Subprocesses have one matrix element if they differ by the names of fermions that couple alike,
//! by the order of the final legs, by the exchange of the beams, or in QCD by charge conjugation.
//! If the cuts treat them alike too, they are integrated together, with the sum of their parton
//! luminosities. The decays of a chain are grouped in the same way.

use cfqcd_cards::{CutDecays, Selection};
use cfqcd_generator::{Catalog, Color, Field, Leg, LegSet, ProcessLine, Spin, Subprocess};
use cfqcd_models::Role;
use cfqcd_runtime::{Model, Momentum, Reaction, Result};
use itertools::Itertools;

use super::forms::{Forms, Placing};

/// Subprocesses with one matrix element.
pub(crate) struct Family {
    /// The process whose matrix element is evaluated.
    pub process: Reaction,
    pub members: Vec<Member>,
}

impl Family {
    /// The family of a group, whose first member gives its process.
    fn of(mut members: Vec<Member>, model: &Model) -> Result<Self> {
        members.sort_by_cached_key(|member| {
            member.fields.iter().map(|&field| rank(model, field)).collect_vec()
        });
        let first = members
            .iter()
            .min_by_key(|member| member.sort_key(model))
            .expect("a group has a member");
        let Subprocess { sides, legs: own, .. } = &first.subprocess;
        let mut order = (0..own.len()).collect_vec();
        sides.split_mut(&mut order).1.sort_by_key(|&leg| rank(model, own[leg].field));
        let legs = order.iter().map(|&leg| own[leg].clone()).collect();
        let process = Reaction::of(model, &Subprocess { legs, ..first.subprocess.clone() })?;
        let flat = order.iter().flat_map(|&leg| {
            (own[..leg].iter().map(Leg::products).sum()..).take(own[leg].products())
        });
        let places = flat.filter_map(|leg: usize| first.legs.iter().position(|&own| own == leg));
        let (places, conjugate, weight) = (places.collect_vec(), first.conjugate, first.weight);
        for member in &mut members {
            member.legs = places.iter().map(|&place| member.legs[place]).collect();
            member.conjugate ^= conjugate;
            member.weight /= weight;
        }
        Ok(Self { process, members })
    }

    /// The final legs that cuts act on, and those that count in H_T and in the missing p_T.
    pub fn cut_legs(&self, decays: CutDecays) -> [LegSet; 2] {
        let all = self.process.sides().outgoing();
        [decays == CutDecays::All, decays != CutDecays::None]
            .map(|has| if has { all } else { all - self.process.products() })
    }

    /// The number of the jets among either.
    pub fn jets(&self, decays: CutDecays) -> [usize; 2] {
        let is_jet =
            |&leg: &usize| self.process.model().role(self.process.legs()[leg]) == Role::Jet;
        self.cut_legs(decays).map(|legs| legs.iter().filter(is_jet).count())
    }
}

/// One subprocess.
pub(crate) struct Member {
    pub subprocess: Subprocess,
    /// Its physical particles, after all decays.
    pub fields: Vec<Field>,
    /// For each leg of the family's process, the leg that it is here.
    pub legs: Vec<usize>,
    /// Whether quarks and antiquarks are exchanged.
    pub conjugate: bool,
    /// Its matrix element over that of the family's process.
    pub weight: f64,
}

impl Member {
    /// A momentum of the family's process as it is here. Where the beams are exchanged, the event
    /// turns about the x axis: unlike a reflection, that keeps the helicities.
    pub fn orient(&self, [e, px, py, pz]: Momentum) -> Momentum {
        let sign = 1.0 - 2.0 * f64::from(self.legs[0] > 0);
        [e, px, sign * py, sign * pz]
    }

    /// Its particle at a leg of the family's process.
    pub fn field(&self, leg: usize) -> Field {
        self.fields[self.legs[leg]]
    }

    /// Its particle in place of one that the family's process has, as a leg or between them.
    pub fn counterpart(&self, process: &Reaction, field: Field) -> Field {
        let (model, place) = (process.model(), |field| {
            (process.sides().all() - process.products())
                .iter()
                .find(|&leg| process.legs()[leg] == field)
        });
        let crossed = || Some(model[self.field(place(model[field].anti)?)].anti);
        place(field).map(|leg| self.field(leg)).or_else(crossed).unwrap_or(field)
    }

    fn sort_key(&self, model: &Model) -> Vec<Rank> {
        let mut ranks = self.fields.iter().map(|&field| rank(model, field)).collect_vec();
        self.subprocess.sides.split_mut(&mut ranks).1.sort();
        ranks
    }

    pub fn finals(&self) -> &[Field] {
        self.subprocess.sides.finals(&self.fields)
    }

    /// Its line without orders and exclusions.
    pub fn name(&self, model: &Model) -> String {
        self.subprocess.spell_with(model, |_| Default::default())
    }
}

/// All subprocesses of a process. The beams may trade places only if they `are_alike`.
pub(crate) fn families(
    line: &ProcessLine,
    cuts: &[Selection],
    are_alike: bool,
) -> Result<Vec<Family>> {
    let (model, mut catalog) = (line.model(), Catalog::default());
    let member = |subprocess: Subprocess, Placing { legs, conjugate, scale, .. }| Member {
        fields: subprocess.fields(),
        // Decays of one form may be like or unlike.
        weight: scale / subprocess.symmetry(),
        subprocess,
        legs,
        conjugate,
    };
    if line.label().is_none() {
        let alone = |process: Reaction| {
            let placing = Placing {
                form: 0,
                legs: (0..process.legs().len()).collect(),
                conjugate: false,
                scale: 1.0,
            };
            Family {
                members: vec![Member { weight: 1.0, ..member(process.subprocess(), placing) }],
                process,
            }
        };
        return Ok(line.reactions()?.into_iter().map(alone).collect());
    }
    let subprocesses = line.subprocesses(&mut catalog)?;
    let mut forms = Forms::new(model, cuts, catalog);
    let placings = subprocesses.iter().map(|it| forms.place(it, false, are_alike)).collect_vec();
    let groups = subprocesses
        .into_iter()
        .zip(placings)
        .map(|(it, placing)| (placing.form, member(it, placing)));
    let groups = groups.into_group_map().into_iter();
    let groups = groups.sorted_by_cached_key(|(form, members)| {
        (members.iter().map(|it| it.sort_key(model)).min(), *form)
    });
    groups.map(|(_, members)| Family::of(members, model)).collect()
}

/// Stored runs list their families in this order: the gluon, then quarks, then antiquarks.
type Rank = (bool, bool, Field);

fn rank(model: &Model, field: Field) -> Rank {
    (model[field].color != Color::Octet, model[field].spin == Spin::Antifermion, field)
}

#[cfg(test)]
mod tests {
    use cfqcd_runtime::{Evaluator, Input, Options, Process, RandomPoints};

    use super::*;

    fn of(text: &str) -> Vec<Family> {
        families(&ProcessLine::parse(text, &Model::default()).unwrap(), &[], true).unwrap()
    }

    fn sizes(text: &str) -> Vec<usize> {
        of(text).iter().map(|family| family.members.len()).sorted().collect()
    }

    #[test]
    fn small_processes_have_the_textbook_subprocesses() {
        // g g → g g, q q̄; q g; q q̄ → g g, q q̄, q' q̄'; q q; q q' and q q̄'.
        assert_eq!(sizes("pp_jj"), [1, 5, 10, 10, 10, 20, 40, 40, 40]);
        // Two flavors like u and three like d, from either beam and into either lepton.
        assert_eq!(sizes("p p > l+ l-"), [8, 12]);
        // Two generations: u d̄, u g and d̄ g.
        assert_eq!(sizes("p p > e+ ve j"), [4, 4, 4]);
    }

    #[test]
    fn every_flavor_assignment_is_there_once() {
        let model = Model::default();
        let of_partons = |member: Member| member.name(&model).parse::<Process>().unwrap();
        let partons = of("pp_jj").into_iter().flat_map(|family| family.members);
        let partons = partons.map(|member| of_partons(member).legs()[0]).unique().collect_vec();
        assert_eq!(partons.len(), 11);
        let all = std::iter::repeat_n(partons, 6)
            .multi_cartesian_product()
            .filter(|legs| legs[2..].is_sorted());
        let expected = all.filter_map(|legs| Process::new(legs).ok()).sorted();
        let members = of("pp_4j").into_iter().flat_map(|family| family.members);
        let sorted = |member: Member| {
            let mut legs = of_partons(member).legs().to_vec();
            legs[2..].sort();
            Process::new(legs).unwrap()
        };
        assert!(members.map(sorted).sorted().eq(expected));
    }

    #[test]
    fn members_have_the_matrix_element_of_their_family() {
        let options = Options::default();
        let mixing = [("LAMWS", 0.2), ("AWS", 0.8), ("RHOWS", 0.1), ("ETAWS", 0.3)];
        let mixed = options
            .model
            .with(mixing.map(|(name, value)| (Input::Parameter(name.into()), value)))
            .unwrap();
        let plain =
            ["pp_4j", "pp_ttxjj", "p p > l+ l- j j", "p p > l- vl~ j j", "p p > j z z, z > l+ l-"];
        let with_mixing =
            ["p p > l- vl~ j j", "p p > w+ w-", "p p > t j, (t > w+ j, w+ > all all)"];
        for (text, model) in plain
            .map(|it| (it, &options.model))
            .into_iter()
            .chain(with_mixing.map(|it| (it, &mixed)))
        {
            for family in families(&ProcessLine::parse(text, model).unwrap(), &[], true).unwrap() {
                let evaluator = |process: &Reaction| Evaluator::new(process, &options).unwrap();
                let momenta = RandomPoints::of(&family.process, None, 1).unwrap().take(1);
                let expected = evaluator(&family.process).evaluate(&momenta).unwrap()[0];
                for member in &family.members {
                    let mut own = momenta.clone();
                    for (&leg, &p) in member.legs.iter().zip(&momenta) {
                        own[leg] = member.orient(p);
                    }
                    assert!(own[0][3] > 0.0);
                    let process = Reaction::parse(&member.name(model), model).unwrap();
                    let value = evaluator(&process).evaluate(&own).unwrap()[0];
                    assert!((value / (member.weight * expected) - 1.0).abs() < 1e-9, "{process}");
                }
            }
        }
    }
}
