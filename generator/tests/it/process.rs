//! Reading processes, helicities and colors.

use cfqcd_generator::{Colors, Flavor, Helicities, Parton, Process};
use proptest::prelude::*;

use crate::seeded;

#[test]
fn every_spelling_gives_the_same_process() {
    for text in [
        "uux_ggg",
        "uux_3g",
        "UUX_3G",
        "u u~ > g g g",
        "u ux>g 2g",
        "generate u u~ > g g g QED=0",
        "u\tU~ -> ggg",
    ] {
        assert_eq!(text.parse::<Process>().unwrap().to_string(), "u u~ > g g g");
    }
}

#[test]
fn errors_name_their_cause() {
    for (text, cause) in [
        ("u u > u q", "unknown particle \"q\""),
        ("u u~ > e+ e-", "unknown particle \"e+\""),
        ("uu_ud", "flavor is not conserved"),
        ("gg_9g", "the limit is 10"),
        ("gg_99999999999999999999g", "the limit is 10"),
        ("gg_g", "at least two outgoing"),
        ("g > g g g", "two incoming"),
        ("gggg", "cannot read"),
        ("p p > j j", "many processes"),
    ] {
        let error = text.parse::<Process>().unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

/// MadGraph's `IDEN`.
#[test]
fn the_denominator_averages_and_symmetrizes() {
    for (name, iden) in
        [("gg_ttx", 256.0), ("gg_ttxggg", 1536.0), ("uu_uuggg", 432.0), ("ug_ug", 96.0)]
    {
        assert_eq!(name.parse::<Process>().unwrap().denominator(), iden);
    }
}

#[test]
fn helicities_and_colors_must_fit_the_legs() {
    let process = "uux_gg".parse().unwrap();
    assert_eq!(Helicities::parse(&process, "-++-").unwrap().to_string(), "-++-");
    assert_eq!(Colors::parse(&process, "1,3,12,23").unwrap().to_string(), "1,3,12,23");
    for text in ["-++", "-++-+", "-+0-", ""] {
        assert!(Helicities::parse(&process, text).is_err(), "{text}");
    }
    for text in ["1,3,12", "1,3,12,23,1", "11,3,12,23", "1,3,1,23", "1,4,12,23", "1,3,12,20"] {
        assert!(Colors::parse(&process, text).is_err(), "{text}");
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn both_names_read_back(flavors in prop::collection::vec(0..6_usize, 1..=4)) {
        let pair = |&f: &usize| [Parton::Antiquark(Flavor::ALL[f]), Parton::Quark(Flavor::ALL[f])];
        let process = Process::new([Parton::Gluon; 2].into_iter().chain(flavors.iter().flat_map(pair)).collect()).unwrap();
        prop_assert_eq!(&process.name().parse::<Process>().unwrap(), &process);
        prop_assert_eq!(&process.to_string().parse::<Process>().unwrap(), &process);
    }

    #[test]
    fn whatever_is_read_is_within_the_limits(text in "[gux~2 é]{2,4}[_>][gudx~0-9 é]{1,8}") {
        if let Ok(process) = text.parse::<Process>() {
            prop_assert!((4..=10).contains(&process.legs().len()));
        }
    }
}
