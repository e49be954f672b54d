//! Closed formulas for gluons, and what holds for any point.

use std::array::from_fn;
use std::f64::consts::PI;

use cfqcd_runtime::{ColoredReaction, Complex64, Helicities, Momentum, Options};
use itertools::Itertools;
use rand::seq::SliceRandom;

use crate::common::{Case, assert_close, seeded};

fn dot(p: &Momentum, q: &Momentum) -> f64 {
    p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3]
}

/// The amplitude of gluons in this color order.
fn ordered(case: &Case, order: &[usize], helicities: Helicities) -> Complex64 {
    let name = |leg: usize| {
        let place = order.iter().position(|&other| other == leg).unwrap();
        format!("g{}_{}", (place + 1) % order.len() + 1, place + 1)
    };
    let line = format!("{} {} > {}", name(0), name(1), (2..order.len()).map(name).join(" "));
    let class = ColoredReaction::parse(&line, case.reaction.model()).unwrap();
    case.element.amplitudes(&case.point, helicities, class.flow()).unwrap()[0]
}

fn gluon_cases() -> impl Iterator<Item = (Case, Vec<usize>, rand_pcg::Pcg64)> {
    let mut random = seeded();
    (4..=10).map(move |n| {
        let case = Case::of(&format!("gg_{}g", n - 2), &mut random);
        let mut order = (0..n).collect_vec();
        order.shuffle(&mut random);
        (case, order, random.clone())
    })
}

/// |A|² = g^(2n−4) s_ij⁴ / (s₁₂ s₂₃ … s_n1), where only i and j have negative helicity.
#[test]
fn mhv_amplitudes_follow_parke_and_taylor() {
    for (case, order, _) in gluon_cases() {
        let s = |i: usize, j: usize| 2.0 * dot(&case.point[i], &case.point[j]);
        let ring: f64 = order.iter().circular_tuple_windows().map(|(&i, &j)| s(i, j)).product();
        let coupling = (4.0 * PI * Options::default().alpha_s).powi(order.len() as i32 - 2);
        let amplitude = |(i, j): (usize, usize)| {
            // The two incoming helicities are reversed when they flow out.
            let helicities = (0..order.len())
                .map(|leg| if (leg == i || leg == j) == (leg < 2) { '+' } else { '-' });
            let helicities = case.reaction.helicities(&helicities.collect::<String>()).unwrap();
            (ordered(&case, &order, helicities).norm(), (coupling * s(i, j).powi(4) / ring).sqrt())
        };
        let amplitudes = (0..order.len()).tuple_combinations().map(amplitude).collect_vec();
        let largest = amplitudes.iter().map(|pair| pair.1).fold(0.0, f64::max);
        for (found, expected) in amplitudes {
            assert!(
                (found - expected).abs() <= 1e-11 * largest,
                "{}: {found:e}, not {expected:e}",
                case.reaction
            );
        }
    }
}

#[test]
fn reflection_gives_a_sign() {
    for (case, order, mut random) in gluon_cases() {
        let (helicities, reversed) =
            (case.helicities(&mut random), order.iter().rev().copied().collect_vec());
        let expected = ordered(&case, &order, helicities) * (-1.0_f64).powi(order.len() as i32);
        assert_close(ordered(&case, &reversed, helicities), expected, 1e-9, &case.reaction);
    }
}

#[test]
fn the_u1_gluon_decouples() {
    for (case, order, mut random) in gluon_cases() {
        let helicities = case.helicities(&mut random);
        let inserted = |place| {
            ordered(&case, &[&order[1..place], &order[..1], &order[place..]].concat(), helicities)
        };
        let terms = (1..order.len()).map(inserted).collect_vec();
        let size: f64 = terms.iter().map(|term| term.norm()).sum();
        assert!(terms.iter().sum::<Complex64>().norm() < 1e-10 * size, "{}", case.reaction);
    }
}

/// Seven digits move the angle of a collinear pair, and so the value, by what they must and no more.
#[test]
fn seven_digits_are_ordinary_input() {
    let random = &mut seeded();
    for partons in [4, 5, 6, 7].repeat(3) {
        let case = Case::of_partons(partons, random);
        let (cosh, sinh) = (4.0_f64.cosh(), 4.0_f64.sinh());
        let boosted = case
            .point
            .iter()
            .map(|p| [cosh * p[0] + sinh * p[3], p[1], p[2], sinh * p[0] + cosh * p[3]]);
        let printed =
            |p: Momentum| -> Momentum { from_fn(|k| format!("{:.6e}", p[k]).parse().unwrap()) };
        let points = case.point.iter().copied().chain(boosted).map(printed).collect_vec();
        let expected = case.element.evaluate(&case.point).unwrap()[0];
        let values = case.element.evaluate(&points).unwrap();
        assert_close(values[0], expected, 1e-4, &case.reaction);
        // The boost blurs the momentum of the slow beam by cosh² 4 times as much.
        assert_close(values[1], expected, 1e-2, &case.reaction);
    }
}

#[test]
fn a_value_does_not_depend_on_its_batch() {
    let case = Case::of("ug_ugg", &mut seeded());
    let points =
        cfqcd_runtime::RandomPoints::new(case.element.masses(), None, 2).unwrap().take(1001);
    let all = case.element.evaluate(&points).unwrap();
    for (first, count) in [(0, 0), (1000, 1), (3, 7), (5, 9), (17, 600)] {
        let part = case.element.evaluate(&points[5 * first..5 * (first + count)]).unwrap();
        assert_eq!(part, all[first..first + count]);
    }
    assert!(case.element.evaluate(&points[..7]).unwrap_err().to_string().contains("5 legs"));
}

#[test]
fn a_quark_at_rest_has_a_value() {
    let case = Case::of("tg_tg", &mut seeded());
    let [energy, .., along] = case.point[0];
    let to_rest = |p: &Momentum| {
        [(energy * p[0] - along * p[3]) / 173.0, p[1], p[2], (energy * p[3] - along * p[0]) / 173.0]
    };
    let point = case.point.iter().map(to_rest).collect_vec();
    assert_eq!(point[0][1..], [0.0; 3]);
    let values = case.element.evaluate(&[point, case.point.clone()].concat()).unwrap();
    assert_close(values[0], values[1], 1e-11, "t g > t g");
}
