//! The sum kernels against the flow kernels.

use std::collections::HashMap;

use cfqcd_runtime::{
    Abelian, ColorFlow, Colors, Complex64, Evaluator, Helicities, Options, Reaction,
};
use itertools::Itertools;

use crate::common::{Case, assert_close, general_cases, seeded};

/// Every color configuration, or only that with all charges 1.
fn colors(reaction: &Reaction, charges: u8) -> impl Iterator<Item = Colors> {
    let range = move |carried: bool| if carried { 1..=charges } else { 0..=0 };
    let legs = reaction.legs().iter().map(move |&leg| {
        let [color, anticolor] = reaction.model()[leg].color.lines().map(range);
        color.cartesian_product(anticolor).map(<[u8; 2]>::from)
    });
    legs.multi_cartesian_product().map(|charges| reaction.colors_of(&charges).unwrap())
}

fn at_each_order(case: &Case) -> impl Iterator<Item = Evaluator> {
    Abelian::ALL.into_iter().map(|abelian| {
        let mut options = Options::default();
        options.abelian = abelian;
        Evaluator::new(&case.reaction, &options).unwrap()
    })
}

#[test]
fn the_parts_add_up_to_the_whole() {
    let random = &mut seeded();
    let qcd = [4, 4, 4, 5, 5, 5, 6].map(|partons| Case::of_partons(partons, random));
    for case in qcd.into_iter().chain(general_cases().filter(|case| case.point.len() <= 5)) {
        for element in at_each_order(&case) {
            let states = case
                .reaction
                .all_helicities()
                .cartesian_product(colors(&case.reaction, 3).collect_vec());
            let mut sum = 0.0;
            for states in &states.chunks(10_000) {
                let states = states.collect_vec();
                sum += element
                    .unchecked()
                    .samples(&case.point.repeat(states.len()), &states)
                    .unwrap()
                    .iter()
                    .sum::<f64>();
            }
            assert_close(sum, element.evaluate(&case.point).unwrap()[0], 1e-10, &case.reaction);
        }
    }
}

/// Σ A_f A*_g 3^(loops of f and g), without listing colors. By the theorem of Jucys, the sum of all
/// permutations σ with the weights 3^cycles(σ) is the product over k of 3 + Σ_{i<k} (i k).
fn color_sum_of_flows(element: &Evaluator, case: &Case, helicities: Helicities) -> f64 {
    let (process, mut jobs) = (&case.reaction, Vec::new());
    let all_alike = colors(process, 1).next().unwrap();
    process.each_flow(&all_alike, Abelian::All, |flow| jobs.push((0, helicities, flow)));
    // A flow as the line of each outgoing anticolor, four bits each; the colors keep their numbers.
    let ends = |flow: ColorFlow| {
        let lines = flow
            .physical_lines()
            .into_iter()
            .enumerate()
            .map(|(leg, ends)| ends[usize::from(leg >= 2)]);
        lines.filter(|&line| line > 0).fold(0_u64, |ends, line| ends << 4 | u64::from(line))
    };
    let values = element.unchecked().amplitudes(&case.point, &jobs).unwrap();
    let amplitudes: HashMap<_, _> = jobs.iter().map(|job| ends(job.2)).zip(values).collect();
    let lines = jobs[0].2.physical_lines().iter().flatten().fold(0, |most, &line| most.max(line));
    let mut weighted = amplitudes.clone();
    for k in 0..lines {
        let mut next = HashMap::<u64, Complex64>::new();
        for (&ends, &value) in &weighted {
            *next.entry(ends).or_default() += 3.0 * value;
            for i in 0..k {
                let differ = (ends >> (4 * i) ^ ends >> (4 * k)) & 15;
                *next.entry(ends ^ differ << (4 * i) ^ differ << (4 * k)).or_default() += value;
            }
        }
        weighted = next;
    }
    amplitudes.iter().map(|(ends, value)| (value.conj() * weighted[ends]).re).sum::<f64>()
        / process.denominator()
}

/// The sum kernel is the sum of the helicity kernel, and that one is the sum of the flow kernels.
fn check_against_flows(case: &Case, elements: impl Iterator<Item = Evaluator>) {
    let jobs = case.reaction.all_helicities().map(|helicities| (0, helicities)).collect_vec();
    for element in elements {
        let values = element.unchecked().helicity_sums(&case.point, &jobs).unwrap();
        assert_close(
            element.evaluate(&case.point).unwrap()[0],
            values.iter().sum(),
            1e-10,
            &case.reaction,
        );
        let largest = values.iter().copied().position_max_by(f64::total_cmp).unwrap();
        let from_flows = color_sum_of_flows(&element, case, jobs[largest].1);
        assert_close(values[largest], from_flows, 1e-10, &case.reaction);
    }
}

#[test]
fn sums_of_six_to_eight_partons_equal_their_flows() {
    let random = &mut seeded();
    let mut cases = [6, 6, 6, 7, 7, 7, 7]
        .map(|partons| Case::of_partons(partons, random))
        .into_iter()
        .collect_vec();
    let eight = ["gg_6g", "ug_u5g", "uu_uu4g", "gg_ttxuuxddx", "uu_uuuuxuux"];
    cases.extend(eight.map(|name| Case::of(name, random)));
    cases.iter().for_each(|case| check_against_flows(case, at_each_order(case)));
}

#[test]
fn the_sum_of_nine_gluons_equals_its_flows() {
    let case = Case::of("gg_7g", &mut seeded());
    check_against_flows(&case, at_each_order(&case).skip(2));
}

#[test]
fn general_sums_equal_their_flows() {
    general_cases().for_each(|case| check_against_flows(&case, at_each_order(&case)));
}

#[test]
fn sums_of_a_w_boson_and_five_jets_equal_their_flows() {
    for line in ["u d > e+ ve d d g g g", "u d~ > e+ ve u u~ d d~ g"] {
        let case = Case::of(line, &mut seeded());
        check_against_flows(&case, at_each_order(&case));
    }
}
