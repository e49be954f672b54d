//! The subprocesses of `p p > e+ e- j j` and its like, grouped by matrix element.
//!
//! Subprocesses have one matrix element if they differ by the names of fermions that couple alike,
//! by the order of the final legs, by the exchange of the beams, or in QCD by charge conjugation.
//! If the cuts treat them alike too, they are integrated together, with the sum of their parton
//! luminosities.

use std::collections::HashMap;

use cfqcd_cards::Selection;
use cfqcd_generator::{Color, Field, Likeness, ProcessLine, Restrictions, Sides, Spin};
use cfqcd_models::Role;
use cfqcd_runtime::{Model, Momentum, Reaction, Result};
use itertools::{Itertools, iproduct};

/// Subprocesses with one matrix element.
pub(crate) struct Family {
    /// The process whose matrix element is evaluated.
    pub process: Reaction,
    pub members: Vec<Member>,
}

impl Family {
    /// The family of a group, whose first member gives its process.
    fn of(mut members: Vec<Member>, model: &Model, restrictions: &Restrictions) -> Result<Self> {
        members.sort_by_cached_key(|member| {
            member.fields.iter().map(|&field| rank(model, field)).collect_vec()
        });
        let first = members
            .iter()
            .min_by_key(|member| member.sort_key(model))
            .expect("a group has a member");
        let mut order = (0..first.fields.len()).collect_vec();
        Sides::collision(order.len())
            .split_mut(&mut order)
            .1
            .sort_by_key(|&leg| rank(model, first.fields[leg]));
        let process = Reaction::new(
            model,
            order.iter().map(|&leg| first.fields[leg]).collect(),
            restrictions.clone(),
        )?;
        let places = order.iter().filter_map(|leg| first.legs.iter().position(|own| own == leg));
        let (places, conjugate) = (places.collect_vec(), first.conjugate);
        for member in &mut members {
            member.legs = places.iter().map(|&place| member.legs[place]).collect();
            member.conjugate ^= conjugate;
        }
        Ok(Self { process, members })
    }

    /// The number of its jets.
    pub fn jets(&self) -> usize {
        let finals = self.process.sides().finals(self.process.legs());
        finals.iter().filter(|&&leg| self.process.model().role(leg) == Role::Jet).count()
    }
}

/// One subprocess.
pub(crate) struct Member {
    /// Its physical particles.
    pub fields: Vec<Field>,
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

    /// Its particle at a leg of the family's process.
    pub fn field(&self, leg: usize) -> Field {
        self.fields[self.legs[leg]]
    }

    /// Its particle in place of one that the family's process has, as a leg or between them.
    pub fn counterpart(&self, process: &Reaction, field: Field) -> Field {
        let (model, place) =
            (process.model(), |field| process.legs().iter().position(|&leg| leg == field));
        let crossed = || Some(model[self.field(place(model[field].anti)?)].anti);
        place(field).map(|leg| self.field(leg)).or_else(crossed).unwrap_or(field)
    }

    fn sort_key(&self, model: &Model) -> Vec<Rank> {
        let mut ranks = self.fields.iter().map(|&field| rank(model, field)).collect_vec();
        Sides::collision(ranks.len()).split_mut(&mut ranks).1.sort();
        ranks
    }

    pub fn finals(&self) -> &[Field] {
        Sides::collision(self.fields.len()).finals(&self.fields)
    }

    pub fn name(&self, model: &Model) -> String {
        let names = self.fields.iter().map(|&leg| &*model[leg].name).collect_vec();
        Sides::collision(names.len()).spell(&names, " ", " > ")
    }
}

/// A leg without its flavor: the place of that among its likeness's, its spin, its field if it is
/// a boson, and the number of what the cuts make of it.
type Anonymous = (Option<usize>, Spin, Option<Field>, usize);

/// All subprocesses of a process. The beams may trade places only if they `are_alike`.
pub(crate) fn families(
    line: &ProcessLine,
    cuts: &[Selection],
    are_alike: bool,
) -> Result<Vec<Family>> {
    let model = line.model();
    if line.legs().iter().all(|leg| !leg.is_label) {
        let process = line.reaction()?;
        let member = Member {
            fields: process.legs().into(),
            legs: (0..line.legs().len()).collect(),
            conjugate: false,
        };
        return Ok(vec![Family { process, members: vec![member] }]);
    }
    let restrictions = line.shared_restrictions()?;
    let groups = groups(line, &restrictions, &treatments(model, cuts), are_alike).into_iter();
    let groups =
        groups.sorted_by_cached_key(|members| members.iter().map(|it| it.sort_key(model)).min());
    groups.map(|members| Family::of(members, model, &restrictions)).collect()
}

/// For each field, a number that it shares with those that the cuts treat alike.
fn treatments(model: &Model, cuts: &[Selection]) -> HashMap<Field, usize> {
    let treatment = |field| {
        let selectors = cuts.iter().flat_map(|cut| &cut.selectors);
        (model.role(field), selectors.map(|selector| selector.takes(model, field)).collect_vec())
    };
    let treatments = model.fields().map(treatment).collect_vec();
    let number = |own| treatments.iter().take_while(|&other| other != own).count();
    model.fields().zip(treatments.iter().map(number)).collect()
}

/// The subprocesses that have diagrams, in groups of one form. The legs of a member are those of
/// that form.
fn groups(
    line: &ProcessLine,
    restrictions: &Restrictions,
    treatments: &HashMap<Field, usize>,
    are_alike: bool,
) -> Vec<Vec<Member>> {
    let (model, sides) = (line.model(), line.sides());
    let (mut known, mut groups) = (HashMap::new(), HashMap::<_, Vec<Member>>::new());
    for fields in line.candidates() {
        let outgoing = sides.flowing_out(model, &fields).into_iter().sorted().collect_vec();
        let found = known.entry(outgoing).or_insert_with(|| {
            Reaction::with_diagrams(model, &fields, restrictions)
                .map(|process| (process.likeness(), process.is_qcd()))
        });
        let Some((Likeness { class, flavors, .. }, is_qcd)) = found else {
            continue;
        };
        let variants = iproduct!(&*flavors, 0..=usize::from(*is_qcd), 0..=usize::from(are_alike));
        let forms = variants.map(|(flavors, conjugate, mirror)| {
            let anonymous = |&leg: &usize| -> Anonymous {
                let field = if conjugate == 1 { model[fields[leg]].anti } else { fields[leg] };
                let flavor = flavors
                    .iter()
                    .position(|&flavor| flavor == field || model[flavor].anti == field);
                let treatment = if sides.comes_in(leg) { 0 } else { treatments[&fields[leg]] };
                (flavor, model[field].spin, flavor.is_none().then_some(field), treatment)
            };
            let mut legs = (0..fields.len()).collect_vec();
            legs.swap(0, mirror);
            sides.split_mut(&mut legs).1.sort_by_cached_key(anonymous);
            (legs.iter().map(anonymous).collect_vec(), legs, conjugate == 1)
        });
        let (form, legs, conjugate) = forms.min().expect("a likeness has an order");
        groups.entry((*class, form)).or_default().push(Member { fields, legs, conjugate });
    }
    groups.into_values().collect()
}

/// Stored runs list their families in this order: the gluon, then quarks, then antiquarks.
type Rank = (bool, bool, Field);

fn rank(model: &Model, field: Field) -> Rank {
    (model[field].color != Color::Octet, model[field].spin == Spin::Antifermion, field)
}

#[cfg(test)]
mod tests {
    use cfqcd_runtime::{Evaluator, Options, Process, RandomPoints};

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
        for text in ["pp_4j", "pp_ttxjj", "p p > l+ l- j j", "p p > l- vl~ j j"] {
            for family in of(text) {
                let evaluator = |process: &Reaction| Evaluator::new(process, &options).unwrap();
                let momenta = RandomPoints::new(&family.process.masses(), None, 1).unwrap().take(1);
                let expected = evaluator(&family.process).evaluate(&momenta).unwrap()[0];
                for member in &family.members {
                    let mut own = momenta.clone();
                    for (&leg, &p) in member.legs.iter().zip(&momenta) {
                        own[leg] = member.orient(p);
                    }
                    assert!(own[0][3] > 0.0);
                    let process = options.reaction(&member.name(&options.model)).unwrap();
                    let value = evaluator(&process).evaluate(&own).unwrap()[0];
                    assert!((value / expected - 1.0).abs() < 1e-9, "{process}");
                }
            }
        }
    }
}
