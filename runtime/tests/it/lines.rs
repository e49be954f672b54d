//! Identities of random lines with chains, s-channels and polarizations, and of decays.

use cfqcd_generator::{Color, Field, Spin};
use cfqcd_runtime::{Abelian, Evaluator, Model, Options, Reaction};
use itertools::Itertools;
use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand_pcg::Pcg64;

use crate::common::{Case, assert_close, moved, seeded};
use crate::diagrams::check_against_diagrams;
use crate::models::{self, Widths};

/// So that no order depends on which diagrams are left.
const ALL_ORDERS: &str = "QED=9 QCD=9";

/// The legs of a random process, as the words before and after the arrow.
fn words(legs: usize, random: &mut Pcg64) -> (Model, Vec<Field>, Vec<String>) {
    let reaction = models::random(legs, Widths::All, random);
    let (model, legs) = (reaction.model().clone(), reaction.legs().to_vec());
    let names = legs.iter().map(|&leg| model[leg].name.clone()).collect();
    (model, legs, names)
}

fn line(words: &[String], between: &str, rest: &str) -> String {
    format!("{} > {between} {} {rest}", words[..2].join(" "), words[2..].join(" "))
}

/// A decay of this particle into two or three, some of which decay in turn.
fn decay(model: &Model, mother: Field, random: &mut Pcg64) -> Option<String> {
    let is_lighter = |&field: &Field| model.mass_of(field) < model.mass_of(mother) / 2.0;
    let lighter = model.fields().filter(is_lighter).collect_vec();
    let count = random.random_range(2..=3);
    (model.width_of(mother) > 0.0).then_some(())?;
    (0..3000).find_map(|_| {
        let products = (0..count).map(|_| *lighter.choose(random).unwrap()).collect_vec();
        let names = products.iter().map(|&field| &model[field].name).join(" ");
        let text = format!("{} > {names}", model[mother].name);
        let mass: f64 = products.iter().map(|&field| model.mass_of(field)).sum();
        (mass < model.mass_of(mother) && Reaction::parse(&text, model).is_ok()).then_some(())?;
        let inner = products.iter().find_map(|&field| decay(model, field, random));
        Some(inner.map_or(text.clone(), |inner| format!("({text}, {inner})")))
    })
}

fn chain(random: &mut Pcg64) -> Reaction {
    loop {
        let (model, legs, words) = words(random.random_range(4..=5), random);
        let finals = legs[2..].iter().unique();
        let decays = finals.filter_map(|&leg| decay(&model, leg, random)).take(2).join(", ");
        match Reaction::parse(&line(&words, "", &format!("{ALL_ORDERS}, {decays}")), &model) {
            Ok(reaction) if !decays.is_empty() && reaction.legs().len() <= 10 => return reaction,
            _ => continue,
        }
    }
}

#[test]
fn chains_equal_the_sum_of_their_diagrams_in_any_frame() {
    let random = &mut seeded();
    for _ in 0..8 {
        let case = Case::new(chain(random), random);
        check_against_diagrams(&case, 4, random);
        let found = case.element.evaluate(&moved(&case.point, random)).unwrap()[0];
        // A wide leg breaks gauge invariance, and with it a photon or a gluon notes the frame.
        if models::gauge_legs(&case.reaction).is_empty() {
            assert_close(found, case.value(), 1e-8, &case.reaction);
        }
    }
}

#[test]
fn the_sum_of_a_chain_is_that_of_its_helicities() {
    let random = &mut seeded();
    for _ in 0..4 {
        let case = Case::new(chain(random), random);
        let part = |state| case.element.evaluate_part(&case.point, Some(state), None).unwrap()[0];
        let sum: f64 = case.reaction.all_helicities().map(part).sum();
        assert_close(sum, case.value(), 1e-10, &case.reaction);
    }
}

#[test]
fn decays_equal_the_sum_of_their_diagrams() {
    let (random, model) = (&mut seeded(), models::model("mixing", Widths::All));
    for mother in
        model.fields().filter(|&field| model.width_of(field) > 0.0).choose_multiple(random, 4)
    {
        let Some(text) = decay(&model, mother, random) else { continue };
        let case = Case::new(Reaction::parse(&text, &model).unwrap(), random);
        check_against_diagrams(&case, 4, random);
    }
}

#[test]
fn the_polarizations_of_an_unlike_final_leg_add_up() {
    let (random, mut checked) = (&mut seeded(), 0);
    while checked < 5 {
        let (model, legs, words) = words(random.random_range(4..=5), random);
        let is_unlike = |&leg: &usize| legs[2..].iter().filter(|&&it| it == legs[leg]).count() == 1;
        let Some(leg) = (2..legs.len()).filter(is_unlike).choose(random) else { continue };
        let states: &[&str] = match model[legs[leg]].spin {
            Spin::Scalar => continue,
            Spin::Vector if model.mass_of(legs[leg]) > 0.0 => &["T", "0"],
            _ => &["L", "R"],
        };
        let parse = |words: &[String]| Reaction::parse(&line(words, "", ALL_ORDERS), &model);
        let whole = Case::new(parse(&words).unwrap(), random);
        let value = |state: &&str| {
            let mut words = words.clone();
            words[leg] += &format!("{{{state}}}");
            let element = Evaluator::new(&parse(&words).unwrap(), &Options::default()).unwrap();
            element.evaluate(&whole.point).unwrap()[0]
        };
        assert_close(states.iter().map(value).sum(), whole.value(), 1e-10, &whole.reaction);
        checked += 1;
    }
}

#[test]
fn a_required_and_a_forbidden_s_channel_split_the_diagrams() {
    let (random, mut checked) = (&mut seeded(), 0);
    while checked < 5 {
        let (model, _, words) = words(random.random_range(5..=6), random);
        let field =
            model.fields().filter(|&field| model[field].color != Color::Octet).choose(random);
        let name = &model[field.unwrap()].name;
        let lines = [
            line(&words, "", ALL_ORDERS),
            line(&words, &format!("{name} >"), ALL_ORDERS),
            line(&words, "", &format!("$$ {name} {ALL_ORDERS}")),
        ];
        let [Ok(whole), Ok(with), Ok(without)] = lines.map(|line| Reaction::parse(&line, &model))
        else {
            continue;
        };
        let whole = Case::new(whole, random);
        let parts = [with, without]
            .map(|part| Case { point: whole.point.clone(), ..Case::new(part, random) });
        parts.iter().for_each(|part| check_against_diagrams(part, 4, random));
        let count = |case: &Case| -> usize {
            let classes = case.reaction.classes(Abelian::All);
            classes.iter().map(|class| class.diagrams(Abelian::All).unwrap().trees().count()).sum()
        };
        assert_eq!(count(&parts[0]) + count(&parts[1]), count(&whole), "{}", parts[0].reaction);
        for class in whole.reaction.classes(Abelian::All).choose_multiple(random, 4) {
            let state = whole.helicities(random);
            let of =
                |case: &Case| case.element.amplitudes(&case.point, state, class.flow()).unwrap()[0];
            let [with, without] = parts.each_ref().map(of);
            let rest = (with + without - of(&whole)).norm();
            assert!(rest <= 1e-10 * (with.norm() + without.norm()) + 1e-18, "{class}: {rest:e}");
        }
        checked += 1;
    }
}
