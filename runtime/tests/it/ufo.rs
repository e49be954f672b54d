//! UFO models: their reader, and identities of random vertices. Their values are in `reference/ufo`.

use std::fs;
use std::path::{Path, PathBuf};

use cfqcd_runtime::{Check, Evaluator, Input, Model, Options, RandomPoints, Reaction};
use itertools::Itertools;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_pcg::Pcg64;

use crate::common::{assert_close, seeded};

const FILES: [&str; 6] = [
    "particles.py",
    "parameters.py",
    "couplings.py",
    "lorentz.py",
    "vertices.py",
    "coupling_orders.py",
];

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("reference/ufo").join(name)
}

fn model(name: &str) -> Model {
    Model::named(&folder(name)).unwrap().0
}

fn of_texts(texts: &[String]) -> Result<Model, String> {
    let files = FILES.into_iter().zip(texts.iter().map(String::as_str)).collect_vec();
    Model::parse_ufo(Path::new("m"), &files).map_err(|error| error.to_string())
}

/// A model with each of its files edited.
fn edited(name: &str, edit: impl Fn(&str, String) -> String) -> Result<Model, String> {
    of_texts(&FILES.map(|file| edit(file, fs::read_to_string(folder(name).join(file)).unwrap())))
}

fn value(line: &str, model: &Model) -> f64 {
    let reaction = Reaction::parse(line, model).unwrap();
    let point = RandomPoints::of(&reaction, None, 1).unwrap().take(1);
    Evaluator::new(&reaction, &Options::default()).unwrap().evaluate(&point).unwrap()[0]
}

fn failures(line: &str, model: &Model) -> Vec<String> {
    let checks =
        Check::all(&Reaction::parse(line, model).unwrap(), &Options::default(), 5, 1).unwrap();
    checks.into_iter().filter(|check| !check.holds).map(|check| check.name).collect()
}

#[test]
fn the_usual_vertices_give_the_kernels_of_the_built_in_model() {
    for line in ["g g > t t~ g", "u u~ > t t~ g"] {
        let kernel = |model: &Model, orders: &str| {
            let files = cfqcd_generator::kernel_files(
                &Reaction::parse(&format!("{line} {orders}"), model).unwrap(),
            );
            let text = files.unwrap().into_iter().find(|file| file.0 == "kernel.rs").unwrap().1;
            text.lines().filter(|line| !line.starts_with("//")).join("\n")
        };
        assert_eq!(kernel(&model("contacts"), "NP=0"), kernel(&Model::default(), ""));
    }
}

#[test]
fn a_restriction_and_parameters_give_the_same_values() {
    let zeros = ["cV1", "cv8", "CUU", "cX", "cT"].map(|name| (Input::Parameter(name.into()), 0.0));
    let line = "u u~ > t t~ NP=1";
    let expected = value(line, &model("contacts").with(zeros).unwrap());
    assert_close(value(line, &model("contacts-dipole")), expected, 1e-13, line);
    assert!((value(line, &model("contacts")) / expected - 1.0).abs() > 1e-3);
}

#[test]
fn the_terms_of_a_square_add_up() {
    let (model, line) = (model("contacts"), "u u~ > t t~ g NP=1");
    let terms = (0..=2).map(|order| value(&format!("{line} NP^2=={order}"), &model));
    assert_close(terms.sum(), value(line, &model), 1e-12, line);
}

#[test]
fn what_is_not_supported_is_refused_only_where_it_is_needed() {
    let model = model("exotics");
    for (line, cause) in [("u u > u u NP=2", "color sextet"), ("e+ e- > gv gv", "spin 3/2")] {
        let error = Reaction::parse(line, &model).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(Reaction::parse("u u > u u NP=2 / six", &model).is_ok());
}

#[test]
fn code_and_nonsense_are_errors_with_their_place() {
    for (file, added, cause) in [
        ("particles.py", "for code in range(3):\n    pass", "`for` is not read"),
        ("parameters.py", "x = __import__('os').system('true')", ""),
        ("couplings.py", "GC_X = Coupling('GC_X', 'nothing + 1', {'QCD': 1})", "nothing"),
        ("vertices.py", "V = Vertex('V', [P.g, P.none], ['1'], [L.VVV], {(0, 0): C.GC_1})", ""),
        ("parameters.py", &format!("x = {}1{}", "(".repeat(5000), ")".repeat(5000)), ""),
    ] {
        let line = fs::read_to_string(folder("contacts").join(file)).unwrap().lines().count() + 1;
        let error = edited("contacts", |own, text| if own == file { text + added } else { text })
            .unwrap_err();
        assert!(error.contains(&format!("{file}:{line}:")) && error.contains(cause), "{error}");
    }
}

#[test]
fn files_as_people_save_them_give_the_same_value() {
    let (line, folder) = ("u u > ul ul QED=2", tempfile::tempdir().unwrap());
    for file in FILES {
        let text = fs::read_to_string(self::folder("superpartners").join(file)).unwrap();
        let saved = format!("\u{feff}# é\n{}", text.trim_end()).replace('\n', "  \r\n");
        fs::write(folder.path().join(file), saved).unwrap();
    }
    assert_eq!(
        value(line, &Model::read(folder.path()).unwrap()),
        value(line, &model("superpartners"))
    );
}

#[test]
fn the_check_finds_a_wrong_sign() {
    let line = "g g > ul ul~";
    assert_eq!(failures(line, &model("superpartners")), [""; 0]);
    let wrong =
        edited("superpartners", |_, text| text.replace("P(1,2) - P(1,3)", "P(1,3) - P(1,2)"));
    assert_eq!(
        failures(line, &wrong.unwrap()),
        ["Lorentz invariance", "the Ward identity of leg 1 (g)"]
    );
}

/// The name, 2s + 1, the color and the mass of each particle of a random model. None has a charge.
const FERMIONS: [(&str, u8, u8, u32); 2] = [("q", 2, 3, 0), ("qh", 2, 3, 60)];
const BOSONS: [(&str, u8, u8, u32); 5] =
    [("a", 3, 1, 0), ("v", 3, 1, 80), ("s", 1, 1, 70), ("o", 1, 8, 90), ("y", 5, 1, 95)];

/// A random Lorentz structure of these legs. The massless vector comes as its field strength.
fn structure(legs: &[(&str, u8, u8, u32)], random: &mut Pcg64) -> String {
    let (mut factors, mut open) = (Vec::new(), 0);
    let mut index = || {
        open += 1;
        -open
    };
    for (leg, &(_, states, _, mass)) in (1..).zip(legs) {
        match (states, mass) {
            (3, 0) => {
                let (a, b) = (index(), index());
                factors.push(format!(
                    "(P({a},{leg})*Metric({b},{leg}) - P({b},{leg})*Metric({a},{leg}))"
                ));
            }
            (3, _) => factors.push(format!("Metric({},{leg})", index())),
            (5, _) => factors
                .extend([1000, 2000].map(|first| format!("Metric({},{})", index(), first + leg))),
            _ => {}
        }
    }
    if legs[0].1 == 2 {
        let gammas = random.random_range(0..=2);
        let spinor = |place| if place == 0 { 2 } else { -100 - place };
        factors
            .extend((0..gammas).map(|place| {
                format!("Gamma({},{},{})", index(), spinor(place), spinor(place + 1))
            }));
        factors.push(format!(
            "{}({},1)",
            ["ProjM", "ProjP", "Gamma5", "Identity"].choose(random).unwrap(),
            spinor(gammas)
        ));
    }
    let has_epsilon = random.random_bool(0.3);
    while open % 2 == 1 || (has_epsilon && open < 4) || random.random_bool(0.2) {
        open += 1;
        factors.push(format!("0.01*P({},{})", -open, random.random_range(1..=legs.len())));
    }
    let mut open = (1..=open).map(|it| -it).collect_vec();
    open.shuffle(random);
    if has_epsilon {
        factors.push(format!("Epsilon({})", open.drain(..4).format(",")));
    }
    factors.extend(open.into_iter().tuples().map(|(a, b)| format!("Metric({a},{b})")));
    if factors.is_empty() { "1".into() } else { factors.join("*") }
}

/// One with random vertices of three and four legs.
fn random_model(random: &mut Pcg64) -> Model {
    let mut texts = [const { String::new() }; 6];
    texts[1] += "ZERO = Parameter('ZERO', 'internal', 'real', '0', '')\n";
    texts[5] += "NP = CouplingOrder('NP', 99, 1)";
    for (code, (name, states, color, mass)) in (101..).zip(FERMIONS.iter().chain(&BOSONS)) {
        let anti = if *color == 3 { "~" } else { "" };
        texts[1] += &format!(
            "M{name} = Parameter('M{name}', 'external', 'real', {mass}, '', 'MASS', [{code}])\n"
        );
        texts[0] += &format!(
            "{name} = Particle({code}, '{name}', '{name}{anti}', {states}, {color}, Param.M{name}, Param.ZERO, '', '', 0)\n"
        );
        texts[0] += &format!("{name}x = {name}{}\n", if *color == 3 { ".anti()" } else { "" });
    }
    for number in 0..24 {
        let mut legs = (0..2 * usize::from(number % 3 > 0))
            .map(|_| *FERMIONS.choose(random).unwrap())
            .collect_vec();
        let count = random.random_range(3..=4) - legs.len();
        legs.extend(BOSONS.choose_multiple(random, count));
        let octet = legs.iter().position(|leg| leg.2 == 8).map(|place| place + 1);
        let color = match (legs[0].2, octet) {
            (3, Some(octet)) => format!("T({octet},2,1)"),
            (3, None) => "Identity(1,2)".into(),
            (_, None) => "1".into(),
            _ => continue,
        };
        let names = legs
            .iter()
            .enumerate()
            .map(|(place, leg)| format!("P.{}{}", leg.0, if place == 0 { "x" } else { "" }));
        let (spins, [re, im]) = (
            legs.iter().map(|leg| leg.1).collect_vec(),
            [(); 2].map(|()| random.random_range(-0.1..0.1)),
        );
        texts[2] +=
            &format!("C{number} = Coupling('C{number}', 'complex({re}, {im})', {{'NP': 1}})\n");
        texts[3] += &format!(
            "L{number} = Lorentz('L{number}', {spins:?}, '{}')\n",
            structure(&legs, random)
        );
        texts[4] += &format!(
            "V{number} = Vertex('V', [{}], ['{color}'], [L.L{number}], {{(0, 0): C.C{number}}})\n",
            names.format(", ")
        );
    }
    of_texts(&texts).unwrap()
}

#[test]
fn random_vertices_keep_their_symmetries_with_and_without_shortcuts() {
    let (random, mut checked) = (&mut seeded(), 0);
    while checked < 5 {
        let (model, quarks) = (random_model(random), ["q q~", "q qh~"].choose(random).unwrap());
        let line = format!("{quarks} > a {} NP=3", BOSONS[1..].choose(random).unwrap().0);
        if Reaction::parse(&line, &model).is_ok() && value(&line, &model) > 1e-12 {
            assert_eq!(failures(&line, &model), [""; 0], "{line}");
            checked += 1;
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_model_is_read_or_refused(file in 0..FILES.len(), place in 0.0..1.0, lost in 0..12_usize, added in "[-0-9a-zP(),.'\"*=\\[\\]{}:\n ]{0,4}") {
        let damaged = edited("exotics", |own, mut text| {
            let start = (place * text.len() as f64) as usize;
            if own == FILES[file] {
                text.replace_range(start..text.len().min(start + lost), &added);
            }
            text
        });
        match damaged {
            Ok(model) => drop(Reaction::parse("u u~ > s8 g NP=2", &model)),
            Err(error) => prop_assert!(error.contains(".py"), "{error}"),
        }
    }
}

#[test]
fn three_files_have_the_squark_of_ufo_and_its_vertices_with_photons() {
    let added = [
        "sq sq~ S D 300 ZERO T sq 1000002\n",
        "a sq sq~ GASQ QED\na a sq sq~ GASQ2 GASQ QED QED\na g sq sq~ GASQ2 GSQ QED QCD\n",
        "  GASQ: -2 * EE / 3\n  GASQ2: -4 * EE / 3\n  GSQ: -1\n",
    ];
    let texts = Model::default()
        .files()
        .into_iter()
        .zip(added)
        .map(|((_, sm), more)| sm + more)
        .collect_vec();
    let own = Model::parse(Path::new("squark"), [&texts[0], &texts[1], &texts[2]]).unwrap();
    let expected = value("g g > ul ul~ g", &model("superpartners"));
    assert_close(value("g g > sq sq~ g", &own), expected, 1e-12, "the squarks");
    for line in ["a a > sq sq~", "a g > sq sq~", "e+ e- > sq sq~ a / z"] {
        assert_eq!(failures(line, &own), [""; 0], "{line}");
    }
}
