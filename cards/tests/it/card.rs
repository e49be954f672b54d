//! Run cards as people write them, and as they get them wrong.

use cfqcd_cards::{AlphaS, Card, Scale, Sum, Value, count};
use cfqcd_generator::Abelian;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const CLEAN: &str = "\
process: u u > u u g g g   # or p p > j j j
sqrt_s: 13600
pdf: cteq6l1
scale: 20
alpha_s: 0.171
cuts: {pt_min: 20, eta_max: 2.5, kt_min: 25, dr_min: 0}
abelian: 1
sum: exact
precision: 0.003
seed: 18446744073709551615
";

fn clean() -> Card {
    CLEAN.parse().unwrap()
}

#[test]
fn reads_every_key() {
    let card = clean();
    assert_eq!(card.process.to_string(), "u u > u u g g g");
    assert_eq!((card.sqrt_s, card.pdf.unwrap()), (13600.0, "cteq6l1".into()));
    assert_eq!((card.scale.mu_f, card.alpha_s), (Scale::Fixed(20.0), AlphaS::Fixed(0.171)));
    let cuts = card.cuts;
    assert_eq!((cuts.pt_min, cuts.eta_max, cuts.kt_min, cuts.dr_min), (20.0, Some(2.5), 25.0, 0.0));
    assert_eq!((card.abelian, card.sum), (Abelian::One, Sum::Exact));
    assert_eq!((card.precision, card.seed), (0.003, u64::MAX));
}

#[test]
fn other_spellings_give_the_same_card() {
    let block = "\n\tpt_min: &low 20 GeV\n\tETA-MAX:\t'2.5'\n\n   kt_min: 2.5D1";
    for (from, to) in [
        ("13600", "\"13600\""),
        ("13600", "1.36e4"),
        ("13600", "13.6 TeV"),
        ("13600", "'13.6tev'"),
        ("0.003", "0.3%"),
        ("exact", "Exact"),
        ("u u > u u g g g", "uu_uu3g"),
        ("u u > u u g g g", "generate U U > U U G G G"),
        ("process", "\u{feff}---\nversion: 1\nProcess"),
        ("\n", "\r\n\r\n"),
        (" {pt_min: 20, eta_max: 2.5, kt_min: 25, dr_min: 0}", block),
        ("20\nalpha_s: 0.171\ncuts: {pt_min: 20", "&q 20\nalpha_s: .171\ncuts: {pt_min: *q"),
    ] {
        assert_eq!(CLEAN.replace(from, to).parse::<Card>().unwrap(), clean(), "{to}");
    }
}

#[test]
fn overrides_replace_single_keys() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("card.yaml");
    std::fs::write(&path, CLEAN).unwrap();
    let overrides = [
        ("pdf", "none"),
        ("scale", "H_T/2"),
        ("alpha_s", "{mz: 0.118, loops: 1}"),
        ("cuts", "{pt_min: 30}"),
        ("eta_max", "none"),
        ("masses", "t=172.5,b=4.7"),
    ];
    let mut expected = clean();
    (expected.pdf, expected.scale) = (None, Default::default());
    expected.alpha_s = AlphaS::Running { mz: 0.118, loops: 1 };
    (expected.cuts.pt_min, expected.cuts.eta_max) = (30.0, None);
    expected.masses = [("t".into(), 172.5), ("b".into(), 4.7)].into();
    let card = Card::load(Some(&path), &overrides.map(|(key, text)| (key, text.into()))).unwrap();
    assert_eq!(card, expected);
    assert_eq!(card.to_string().parse::<Card>().unwrap(), expected);
    let json = serde_json::to_string(&card).unwrap();
    assert_eq!(serde_json::from_str::<Card>(&json).unwrap(), expected);
}

#[test]
fn a_map_is_the_same_in_every_form_and_a_process_can_stand_for_the_file() {
    let expected: Card = "{process: gg_ttx, sqrt_s: 900, mass: {t: 170, b: 5}}".parse().unwrap();
    let map = Value::Map(vec![("t".into(), "170".into()), ("B".into(), "5 GeV".into())]);
    for masses in [map, "{t: 170, b: 5}".into(), "t:170,b:5".into(), "t=170, b=5".into()] {
        for process in ["gg_ttx", "g g > t t~"] {
            let keys = [("sqrt_s", "900".into()), ("masses", masses.clone())];
            assert_eq!(Card::load(Some(process.as_ref()), &keys).unwrap(), expected);
        }
    }
    let refusal = |source: &str, keys| Card::load(Some(source.as_ref()), keys).unwrap_err();
    assert!(refusal("uu_ud", &[]).to_string().contains("flavor is not conserved"));
    assert!(refusal("my_card", &[]).to_string().contains("my_card: No such file"));
    assert!(refusal("gg_gg", &[("process", "uu_uu".into())]).to_string().contains("twice"));
}

#[test]
fn counts_take_powers_and_prefixes() {
    let counts = ["1000", "1e3", "1k", "2.5K", "1.1M", "1e2k"].map(|text| count(text).unwrap());
    assert_eq!(counts, [1000, 1000, 1000, 2500, 1_100_000, 100_000]);
    assert!(["1.5", "-1", "1,000", "k", "1e30", "ten"].iter().all(|text| count(text).is_err()));
}

#[test]
fn the_manual_has_every_key() {
    let manual = include_str!("../../../docs/formats.md");
    for key in Card::keys() {
        assert!(manual.contains(&format!("`{}`", key.name)), "{}", key.name);
    }
}

#[test]
fn refusals_name_the_line_and_the_cause() {
    for (from, to, message) in [
        ("sqrt_s", "sqrts", "card:2: unknown key \"sqrts\": did you mean `sqrt_s`?"),
        ("pt_min", "ptj", "card:6: cuts: unknown key \"ptj\": did you mean `pt_min`?"),
        ("eta_max", "etamax", "did you mean `eta_max`?"),
        ("sum", "flavour_scheme", "the keys here are version, process, define"),
        ("13600", "13,600", "card:2: sqrt_s: \"13,600\" is ambiguous"),
        ("2.5", "2,5", "card:6: cuts: unknown key \"5\": write numbers with a decimal point"),
        ("13600", "14 parsec", "the units are MeV, GeV and TeV"),
        ("13600", "-1", "must not be negative"),
        ("13600", ".nan", "not a finite number"),
        ("13600", "[1, 2]", "card:2: sqrt_s: expected one value"),
        ("0.171", "{loops: 2}", "lacks `mz`"),
        ("0.171", "{mz: 0.118, loops: 7}", "card:5: alpha_s: loops: expected 1, 2 or 3"),
        ("sum: exact", "scale: 30", "card:8: `scale` is given twice"),
        ("sum: exact", "pt_min: 30", "card:8: `pt_min` is given twice"),
        ("sum: exact", "masses:\n  t: 170\n  b: -1", "card:10: masses: b: \"-1\" must not"),
        ("sum: exact", "masses:\n  t: 170\n  T: 171", "card:10: masses: `T` is given twice"),
        ("sum: exact", "version: 4", "upgrade cfqcd"),
        ("sqrt_s: 13600", "", "`sqrt_s` is missing"),
        ("> u u", "> u d", "card:1: process: flavor is not conserved"),
        ("pdf: ", "pdf ", "a card is YAML"),
    ] {
        let error = CLEAN.replace(from, to).parse::<Card>().unwrap_err();
        assert!(error.to_string().contains(message), "{to}: {error}");
    }
}

#[test]
fn refuses_what_is_past_the_limits() {
    let layer = |i: usize| format!("&a{} [{}]", i + 1, format!("*a{i}, ").repeat(9));
    let aliases = (0..40).map(layer).collect::<Vec<_>>().join(", ");
    for (text, message) in [
        (format!("cuts: [&a0 1, {aliases}]"), "limit"),
        ("cuts: &self {pt_min: *self}".into(), "deeper than the limit"),
        (format!("cuts: {}", "[".repeat(60_000)), "deeper than the limit"),
        (format!("cuts:\n  {}", "- ".repeat(30_000)), "deeper than the limit"),
        (format!("a: &a {}\nb: [{}]", "x".repeat(30_000), "*a,".repeat(9000)), "aliases repeat"),
        ("# padding\n".repeat(7000), "larger than the limit"),
    ] {
        let error = text.parse::<Card>().unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_mangled_card_is_refused_or_reads_back(at in 0..CLEAN.len(), noise in "[ -~\té]{0,3}") {
        let text = format!("{}{noise}{}", &CLEAN[..at], &CLEAN[at + 1..]);
        if let Ok(card) = text.parse::<Card>() {
            prop_assert_eq!(card.to_string().parse::<Card>().unwrap(), card);
        }
    }
}
