//! What is left of a subprocess without the names of its fermions and the order of its legs.

use std::collections::HashMap;
use std::rc::Rc;

use cfqcd_cards::Selection;
use cfqcd_generator::{Catalog, Field, Leg, Likeness, Polarization, Spin, Subprocess};
use cfqcd_runtime::Model;
use itertools::{Itertools, iproduct};

/// A leg without its flavor: the place of that among its likeness's, its spin, its field if it is
/// a boson, the number of what the cuts make of it, its polarization, and the form of its decay.
type Anonymous = (Option<usize>, Spin, Option<Field>, usize, Polarization, Option<usize>);

/// How a subprocess stands to its form.
pub(super) struct Placing {
    /// The number of the form. Subprocesses of one form have one matrix element, but for `scale`.
    pub form: usize,
    /// Its leg at each leg of the form, after all decays. The mother of a chain's decay is none.
    pub legs: Vec<usize>,
    /// Whether quarks and antiquarks are exchanged.
    pub conjugate: bool,
    pub scale: f64,
}

/// The forms that have been met.
pub(super) struct Forms<'a> {
    model: &'a Model,
    catalog: Catalog,
    /// For each field, a number that it shares with those that the cuts treat alike.
    treatments: Vec<usize>,
    /// By the parts of the catalog.
    likenesses: HashMap<usize, Likeness>,
    numbers: HashMap<(u64, Vec<Anonymous>), usize>,
    /// Subprocesses share their decays, which are known by their addresses.
    decays: HashMap<*const Subprocess, Rc<Placing>>,
}

impl<'a> Forms<'a> {
    pub fn new(model: &'a Model, cuts: &[Selection], catalog: Catalog) -> Self {
        let treatment = |field| {
            let selectors = cuts.iter().flat_map(|cut| &cut.selectors);
            (
                model.role(field),
                selectors.map(|selector| selector.takes(model, field)).collect_vec(),
            )
        };
        let treatments = model.fields().map(treatment).collect_vec();
        let number = |own| treatments.iter().take_while(|&other| other != own).count();
        let (treatments, (likenesses, numbers, decays)) =
            (treatments.iter().map(number).collect(), Default::default());
        Self { model, catalog, treatments, likenesses, numbers, decays }
    }

    /// The form of a subprocess that has diagrams. Its beams may trade places if they `are_alike`.
    pub fn place(&mut self, subprocess: &Subprocess, in_chain: bool, are_alike: bool) -> Placing {
        let (model, Subprocess { sides, legs: own, .. }) = (self.model, subprocess);
        let decays = own
            .iter()
            .map(|leg| leg.decay.as_deref().map(|decay| self.of_decay(decay)))
            .collect_vec();
        let number =
            self.catalog.find(model, subprocess, in_chain).expect("a subprocess has diagrams");
        let part = &self.catalog.parts[number];
        // Runs that were stored for a model of the user's have a family for each coupling.
        let likeness =
            self.likenesses.entry(number).or_insert_with(|| part.likeness(model.is_built_in()));
        let variants = iproduct!(
            &likeness.flavors,
            0..=usize::from(part.is_qcd()),
            0..=usize::from(are_alike)
        );
        let forms = variants.map(|(flavors, conjugate, mirror)| {
            let anonymous = |&leg: &usize| -> Anonymous {
                let Leg { field, polarization, .. } = own[leg];
                let treatment =
                    if sides.comes_in(leg) { 0 } else { self.treatments[field.index()] };
                let field = if conjugate == 1 { model[field].anti } else { field };
                let flavor = flavors
                    .iter()
                    .position(|&flavor| flavor == field || model[flavor].anti == field);
                let decay = decays[leg].as_ref().map(|decay| decay.form);
                (
                    flavor,
                    model[field].spin,
                    flavor.is_none().then_some(field),
                    treatment,
                    polarization,
                    decay,
                )
            };
            let mut legs = (0..own.len()).collect_vec();
            legs.swap(0, mirror);
            sides.split_mut(&mut legs).1.sort_by_cached_key(anonymous);
            (legs.iter().map(anonymous).collect_vec(), legs, conjugate == 1)
        });
        let (form, order, conjugate) = forms.min().expect("a likeness has an order");
        let (first, count) = (usize::from(in_chain), self.numbers.len());
        let legs = order[first..].iter().flat_map(|&leg| {
            let start: usize = own[first..leg].iter().map(Leg::products).sum();
            decays[leg]
                .as_ref()
                .map_or(&[0][..], |decay| &decay.legs)
                .iter()
                .map(move |inner| start + inner)
        });
        Placing {
            form: *self.numbers.entry((likeness.class, form)).or_insert(count),
            legs: legs.collect(),
            conjugate,
            scale: likeness.scale
                * decays.iter().flatten().map(|decay| decay.scale).product::<f64>(),
        }
    }

    fn of_decay(&mut self, decay: &Subprocess) -> Rc<Placing> {
        if let Some(known) = self.decays.get(&std::ptr::from_ref(decay)) {
            return known.clone();
        }
        let placing = Rc::new(self.place(decay, true, false));
        self.decays.insert(decay, placing.clone());
        placing
    }
}
