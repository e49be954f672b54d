//! Process lines of any model: their spellings, their orders, and what is refused.

use cfqcd_generator::{Abelian, ColoredReaction, Model, Reaction};
use itertools::Itertools;
use proptest::prelude::*;

use crate::seeded;

fn parse(line: &str) -> Reaction {
    Reaction::parse(line, &Model::default()).unwrap()
}

#[test]
fn madgraphs_lines_and_short_names_are_read() {
    for (text, line, name) in [
        ("udx_epvegg", "u d~ > e+ ve g g", "udx_epvegg"),
        ("uux_wpwm", "u u~ > w+ w-", "uux_wpwm"),
        ("uux_taptam2a", "u u~ > ta+ ta- a a", "uux_taptamaa"),
        ("generate E+ E- > Z H @1", "e+ e- > z h", "epem_zh"),
        (
            "add process e+ e->mu+ mu- /z @ 12 # two muons",
            "e+ e- > mu+ mu- / z",
            "epem_mupmum_no_z",
        ),
        ("u u~ > t t~ @1 QED=2", "u u~ > t t~ QED=2", "uux_ttx_qed2"),
        ("u u~ > t t~ qed == 2@1", "u u~ > t t~ QED==2", "uux_ttx_qedeq2"),
        ("u d > u d QCD=0 / a z", "u d > u d / a z QCD=0", "ud_ud_qcd0_no_a_z"),
    ] {
        assert_eq!((&*parse(text).to_string(), &*parse(text).name()), (line, name));
    }
}

/// `u d > u d` has a gluon, a photon or a Z boson in the t channel, or a W boson in the u channel.
#[test]
fn orders_and_exclusions_choose_the_bosons() {
    for (restrictions, expected) in [
        ("", "g"),
        ("QED=0", "g"),
        ("QED<=0", "g"),
        ("QED=1", "g"),
        ("QCD==2", "g"),
        ("QED=2", "agwz"),
        ("QCD=2", "agwz"),
        ("QCD=0", "awz"),
        ("QED==2", "awz"),
        ("QED>0", "awz"),
        ("/ g", "awz"),
        ("/ a z QED=2", "gw"),
        ("QED=2 / w-", "agz"),
    ] {
        let classes = parse(&format!("u d > u d {restrictions}")).classes(Abelian::All);
        let trees = classes.iter().flat_map(|class| {
            class.diagrams(Abelian::All).unwrap().trees().map(|tree| tree.to_string()).collect_vec()
        });
        let bosons = trees.map(|tree| tree.chars().find(|c| "agwz".contains(*c)).unwrap());
        assert_eq!(bosons.sorted().dedup().join(""), expected, "{restrictions}");
    }
}

#[test]
fn a_refusal_names_its_cause_and_remedy() {
    for (line, cause) in [
        (
            "u d~ > e- ve~",
            "electric charge is not conserved in u d~ > e- ve~: it is 1 before and -1 after",
        ),
        ("u u~ > e+ mu-", "lepton number is not conserved"),
        ("u s~ > w+", "flavor is not conserved"),
        ("e+ e- > g z", "color is not conserved"),
        ("g g > h", "--model heft"),
        ("a a > h", "no vertices of the model sm join these legs"),
        ("b b~ > h", "`b b h GHB QED`, whose coupling is zero"),
        ("u u~ > e+ e- QED=1", "the lowest are QCD=0 QED=2"),
        ("u u~ > e+ e- / a z", "left out with /"),
        ("u u~ > e+ e- NP=1", "unknown order \"NP\""),
        ("u u~ > e+ e- QED^2==3", "no diagram"),
        ("u u~ > e+ e- QED=0.5", "whole number"),
        ("u u~ > y", "unknown particle"),
        ("u u~ > e+ e- / y", "unknown particle \"y\""),
        ("g g > t t~, z > e+ e-", "a particle that is not produced"),
        ("g g > t t~, t > b w+, w+ > e+ ve", "parentheses"),
        ("g g > t t~, t > b e- ve~", "electric charge"),
        ("g g > t t~, t b~ > w+", "the decay of one particle"),
        ("g g > t t~, (t > b w+", "do not pair up"),
        ("g g > t t~, t{L} > b w+", "polarized where it is produced"),
        ("u u~ > a g, a > e+ e-", "cannot decay"),
        ("u u~ > w+ > e+ e-", "s-channel"),
        ("u u~ > e+ e- $$ a z", "s-channel"),
        ("u u~ > z a{0}", "polariz"),
        ("u u~ > z h{T}", "polariz"),
        ("u u~ > e+ e- [QCD]", "[QCD] are not supported"),
        ("u u~ > e+ e- [virt=QCD]", "[QCD] are not supported"),
        ("u u~ g > z", "incoming"),
        ("u u~ > l+ l-", "stands for many processes"),
        ("e+ e- > 9a", "the limit is 10"),
    ] {
        let error = Reaction::parse(line, &Model::default()).unwrap_err().to_string();
        assert!(error.contains(cause), "{line}: {error}");
    }
}

#[test]
fn states_fit_the_spins_and_the_colors() {
    let reaction = parse("u u~ > z h g");
    assert_eq!((reaction.all_helicities().count(), reaction.denominator()), (24, 36.0));
    assert_eq!(reaction.helicities("+-00+").unwrap().to_string(), "+-00+");
    assert_eq!(reaction.colors("1,2,12").unwrap().to_string(), "1,2,12");
    for wrong in ["+-0++", "+-000", "0-00+"] {
        assert!(
            reaction.helicities(wrong).unwrap_err().to_string().contains("or 0 for z, but 0 for h")
        );
    }
    assert!(reaction.colors("1,2,0,0,12").unwrap_err().to_string().contains("3 colored legs"));
}

#[test]
fn the_name_of_every_class_reads_back() {
    let model = Model::built_in("heft").unwrap();
    for line in [
        "u d~ > e+ ve g g",
        "g g > h g g",
        "g g > t t~ g g QED=2",
        "u u > u u z / a",
        "e+ e- > z h",
    ] {
        for class in Reaction::parse(line, &model).unwrap().classes(Abelian::All) {
            let read = ColoredReaction::named(&class.to_string(), &model, Abelian::All).unwrap();
            assert_eq!(
                read.iter().map(ColoredReaction::flow).collect_vec(),
                [class.flow()],
                "{class}"
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn whatever_is_read_reads_back(
        text in "(u u~|e\\+ e-|w\\+ w-|u g) > ((u|u~|g|a|z|h|w\\+ w-|e\\+ e-) ){1,3}(QED=2|QCD==1|/ z|@1|[$,=>é]| ){0,3}"
    ) {
        if let Ok(reaction) = Reaction::parse(&text, &Model::default()) {
            prop_assert_eq!(parse(&reaction.to_string()).name(), reaction.name());
        }
    }
}
