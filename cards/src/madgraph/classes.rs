//! MadGraph sorts the final legs into the classes j, b, a and l. This finds the selectors for
//! them, and gathers the bounds that the keys of a run card put on those.

use std::collections::BTreeMap;

use cfqcd_generator::{Field, Result};
use cfqcd_models::Role;
use itertools::{Itertools, iproduct};

use super::run_card::RunCard;
use super::subprocesses::Subprocesses;
use super::translation::Translation;
use crate::card::{Selector, Value};

/// A particle above this mass is in no class.
const HEAVY: f64 = 20.0;

pub(super) struct Cuts<'a, 'b> {
    pub run: &'a RunCard,
    pub subprocesses: &'a Subprocesses,
    pub out: &'a mut Translation<'b>,
    /// The final particles, and those of each class. Neutrinos have the class n.
    pub finals: Vec<Field>,
    pub classes: BTreeMap<char, Vec<Field>>,
    /// By selector and key. The empty selector has the keys that stand alone.
    bounds: BTreeMap<(String, &'static str), f64>,
}

impl<'a, 'b> Cuts<'a, 'b> {
    pub fn new(
        run: &'a RunCard,
        subprocesses: &'a Subprocesses,
        out: &'a mut Translation<'b>,
    ) -> Result<Self> {
        let (model, flavors) = (&subprocesses.model, run.number("maxjetflavor", 4.0)?);
        let finals = subprocesses.states.iter().flatten().copied().sorted().dedup().collect_vec();
        // MadGraph computes massless quarks together, and then all have the cuts of the lightest.
        let is_lighter = |&field: &Field| f64::from(model[field].pdg.abs()) <= flavors.min(6.0);
        let is_grouped = |field: Field| {
            let choices = subprocesses.choices.iter().filter(move |fields| fields.contains(&field));
            choices.map(|fields| fields.iter().any(is_lighter))
        };
        let heavier = finals.iter().filter(|&field| {
            model.role(*field) == Role::Jet && model[*field].pdg != 21 && !is_lighter(field)
        });
        let grouped =
            heavier.copied().filter(|&field| is_grouped(field).any(|is| is)).collect_vec();
        if grouped.iter().any(|&field| !is_grouped(field).all_equal()) {
            let substitute = "a massless quark above it has the cuts of a jet in a label, and others where it is named; raise it";
            out.lack(run.setting("maxjetflavor"), substitute, &[]);
        }
        let class = |&field: &Field| match model[field].pdg.abs() {
            _ if model.mass_of(field) > HEAVY => ' ',
            code if code == 21 || is_lighter(&field) || grouped.contains(&field) => 'j',
            ..=5 => 'b',
            22 => 'a',
            11 | 13 | 15 => 'l',
            12 | 14 | 16 => 'n',
            _ => ' ',
        };
        let members =
            |name| (name, finals.iter().copied().filter(|field| class(field) == name).collect());
        let classes = ['j', 'b', 'a', 'l', 'n'].map(members).into();
        Ok(Self { run, subprocesses, out, finals, classes, bounds: BTreeMap::new() })
    }

    /// Puts the bounds into the card.
    pub fn finish(self) {
        let is_veto = |selector: &str, key: &str| {
            let [min, max] = ["min", "max"].map(|end| {
                self.bounds.iter().find(|((own, its), _)| {
                    own == selector && *its == format!("{}{end}", &key[..key.len() - 3])
                })
            });
            min.zip(max).filter(|(min, max)| min.1 > max.1).map(|(min, max)| (*min.1, *max.1))
        };
        for ((selector, key), value) in self.bounds.clone() {
            if let Some((min, max)) = is_veto(&selector, key) {
                let setting = format!(
                    "the lower bound {min} above the upper bound {max} for `{}`",
                    if selector.is_empty() { "jet" } else { &selector }
                );
                self.out.lack(
                    setting,
                    "there is no veto of the values between; add a run below and one above",
                    &[],
                );
                continue;
            }
            let value = Value::Map(vec![(key.into(), Value::Text(value.to_string()))]);
            self.out.set_value(
                "cuts",
                if selector.is_empty() { value } else { Value::Map(vec![(selector, value)]) },
            );
        }
    }

    /// The value of a key if it cuts: a lower bound above 0, or an upper one from 0.
    pub fn value(&self, key: &str, default: f64) -> Result<Option<f64>> {
        let value = self.run.number(key, default)?;
        // Old cards turn an upper bound off by a huge value.
        let huge = if key.starts_with("eta") || key.starts_with("dr") { 100.0 } else { 1e5 };
        let is_upper = key.ends_with("max") || (key.starts_with("eta") && !key.ends_with("min"));
        Ok(Some(value)
            .filter(|&value| if is_upper { (0.0..huge).contains(&value) } else { value > 0.0 }))
    }

    /// The same for a key that is off by default.
    pub fn optional(&self, key: &str) -> Result<Option<f64>> {
        self.value(key, -1.0)
    }

    pub fn tighten(&mut self, selector: &str, key: &'static str, value: f64) {
        let (selector, key) = match (selector, key) {
            ("jet", "pt_min") | ("jet jet", "dr_min") => ("", key),
            ("jet", "y_max") => ("", "eta_max"),
            _ => (selector, key),
        };
        let bound = self.bounds.entry((selector.into(), key)).or_insert(value);
        *bound = if key.ends_with("max") { bound.min(value) } else { bound.max(value) };
    }

    /// Carries a key over to each of some selectors.
    pub fn carry(
        &mut self,
        from: &str,
        default: f64,
        selectors: &[String],
        key: &'static str,
    ) -> Result<()> {
        for (value, selector) in iproduct!(self.value(from, default)?, selectors) {
            self.tighten(selector, key, value);
        }
        Ok(())
    }

    /// Reports a key that cuts, if it `acts` on some leg.
    pub fn lack(&mut self, key: &str, acts: bool, substitute: &str) -> Result<()> {
        if self.optional(key)?.is_some() && acts {
            self.out.lack(self.run.setting(key), substitute, &[]);
        }
        Ok(())
    }

    /// The fewest and the most legs of some classes in a subprocess.
    pub fn counts(&self, classes: &str) -> (usize, usize) {
        let is_in = |leg: &&Field| classes.chars().any(|class| self.classes[&class].contains(leg));
        let counts = self.subprocesses.states.iter().map(|legs| legs.iter().filter(is_in).count());
        counts.minmax().into_option().unwrap_or_default()
    }

    pub fn name(&self, field: Field) -> &str {
        &self.subprocesses.model[field].name
    }

    /// The words for the legs of a class: one for each role that it has whole, and else their names.
    pub fn words(&self, class: char) -> Vec<String> {
        let (model, members) = (&self.subprocesses.model, &self.classes[&class]);
        let word = |&field: &Field| {
            let mut alike =
                self.finals.iter().filter(|&&other| model.role(other) == model.role(field));
            match model.role(field) {
                Role::Jet | Role::Lepton | Role::Photon
                    if alike.all(|other| members.contains(other)) =>
                {
                    Selector::word(model, field)
                }
                _ => self.name(field),
            }
        };
        members.iter().map(word).unique().map_into().collect()
    }

    /// The selectors for one leg of a class. A name takes its antiparticle too.
    pub fn selectors(&self, class: char) -> Vec<String> {
        let model = &self.subprocesses.model;
        let particle = |word: String| {
            model.field(&word).map_or(word, |field| self.name(field.min(model[field].anti)).into())
        };
        self.words(class).into_iter().map(particle).unique().collect()
    }

    /// The selectors of the pairs in some subprocess whose PDG codes are `wanted`.
    pub fn exact_pairs(&self, wanted: impl Fn(i32, i32) -> bool) -> Vec<String> {
        let code = |field: Field| self.subprocesses.model[field].pdg;
        let pairs = self
            .subprocesses
            .states
            .iter()
            .flat_map(|legs| legs.iter().copied().tuple_combinations());
        let pairs = pairs.filter(|&(a, b)| wanted(code(a), code(b)));
        pairs
            .map(|(a, b)| [self.name(a), self.name(b)].iter().sorted().join(" "))
            .unique()
            .collect()
    }
}
