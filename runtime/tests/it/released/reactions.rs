//! Models, their processes and the evaluator.

use std::path::{Path, PathBuf};

use cfqcd_runtime::*;

use super::POINT;

/// The error of the models and of the parsers.
type Cause = <Process as std::str::FromStr>::Err;

#[test]
fn a_model_and_its_fields() -> Result<(), Cause> {
    let model: Option<Model> = Model::built_in("heft");
    let inputs = [
        (Input::Mass("t".into()), 172.5),
        (Input::Width("z".into()), 2.5),
        (Input::Parameter("GF".into()), 1.2e-5),
    ];
    let model: Model = model.unwrap().with(inputs)?;
    let (top, z): (Option<Field>, Option<Field>) = (model.field("t"), model.field_of_code(23));
    let (top, z) = (top.unwrap(), z.unwrap());
    assert_eq!((model.mass_of(top), model.width_of(z)), (172.5, 2.5));
    assert_eq!(model.fields().clone().count(), 30);

    let declared = &model[top];
    let (name, anti, pdg): (&String, Field, i32) = (&declared.name, declared.anti, declared.pdg);
    assert_eq!((name.as_str(), model[anti].pdg, pdg), ("t", -6, 6));
    assert!(declared.spin.is_half() && declared.spin != model[z].spin);
    assert_eq!((declared.color.lines(), declared.color.states()), ([true, false], 3));
    assert_eq!([declared.mass.names(), declared.width.names()].map(|names| names.len()), [1, 1]);
    Ok(())
}

#[test]
fn a_reaction_and_its_states() -> Result<(), Cause> {
    let parsed: Reaction = Reaction::parse("u u~ > e+ e- g", &Model::default())?;
    let (model, legs): (&Model, &[Field]) = (parsed.model(), parsed.legs());
    let reaction: Reaction = Reaction::new(model, legs.to_vec(), Default::default())?;
    assert_eq!((reaction.name(), reaction.to_string()), ("uux_epemg".into(), parsed.to_string()));
    assert_eq!((reaction.codes(), reaction.masses()), (vec![2, -2, -11, 11, 21], vec![0.0; 5]));
    assert_eq!((reaction.denominator(), reaction.alpha_s_power()), (36.0, Some(1)));
    assert!(reaction.has_sum());
    reaction.check(Abelian::All)?;

    let helicities: Helicities = reaction.helicities("+++-+")?;
    assert!(reaction.vanishes(helicities));
    assert_eq!((helicities.sign(3), reaction.all_helicities().count()), (-1, 32));
    let colors: Colors = reaction.colors("1,2,12")?;
    assert_eq!(reaction.colors_of(&[[1, 0], [0, 2], [0, 0], [0, 0], [1, 2]])?, colors);
    assert_eq!(colors.charges(4), [1, 2]);
    let mut flows: Vec<ColorFlow> = Vec::new();
    reaction.each_flow(&colors, Abelian::All, |flow: ColorFlow| flows.push(flow));
    assert_eq!(flows, reaction.leading_flows());
    let lines: Vec<[u8; 2]> = flows[0].physical_lines();
    assert_eq!(lines[4], [lines[0][0], lines[1][1]]);
    Ok(())
}

#[test]
fn a_class_and_its_trees() -> Result<(), Cause> {
    let (model, name) = (Model::default(), "u1 u2~ > e+ e- g21");
    let class: ColoredReaction = ColoredReaction::parse(name, &model)?;
    let reaction: &Reaction = class.reaction();
    let named: Vec<ColoredReaction> = ColoredReaction::named("uux_epemg", &model, Abelian::All)?;
    let classes: Vec<ColoredReaction> = reaction.classes(Abelian::All);
    for same in [&named[0], &classes[0], &reaction.class_of(class.flow())] {
        assert_eq!((same.to_string(), same.name()), (name.into(), class.name()));
    }
    let terms: Vec<(usize, i8)> = class.terms();
    assert_eq!(terms, [(0, 1)]);
    let gluon = class.particles()[4];
    assert_eq!((gluon.field, gluon.lines), (reaction.legs()[4], [1, 2]));
    class.check(Abelian::All)?;

    let forest: Forest = class.diagrams(Abelian::All)?;
    let trees: Vec<Tree> = forest.trees().collect();
    assert_eq!((forest.count(), trees.len()), (4_u64, 4));
    let tree @ Tree { model, trunk, sign: 1_i8, abelian: 0_usize, .. } = &trees[0] else {
        panic!("the first diagram has the sign + and no Abelian gluon");
    };
    let Branch { particle, end: End::Vertex { branches, .. }, .. } = trunk else {
        panic!("the trunk ends in a vertex");
    };
    assert_eq!(model[tree.root().field].anti, particle.field);
    assert_eq!((branches.len(), trunk.below().len()), (2, 2));
    let mut ends = branches.iter().flat_map(Branch::below).map(|branch| &branch.end);
    assert!(ends.any(|end| matches!(end, End::Leg(4_usize))));
    for picture in [Picture::of_flow(&class), Picture::of_tree(&class, tree)] {
        assert!(picture.svg().contains("<svg"));
    }
    Ok(())
}

#[test]
fn an_evaluator() -> Result<()> {
    let options = Options::default();
    let reaction: Reaction = options.reaction("e+ e- > mu+ mu- / z")?;
    let evaluator: Evaluator = Evaluator::new(&reaction, &options)?;
    assert_eq!((evaluator.reaction().legs(), evaluator.masses()), (reaction.legs(), &[0.0; 4][..]));
    // At right angles, e⁴ (1 + cos² θ) is e⁴, and each of four amplitudes is e².
    let e2 = 4.0 * std::f64::consts::PI / 132.507;
    let is_near = |value: f64, expected: f64| (value / expected - 1.0).abs() < 1e-12;
    let helicities = reaction.helicities("+-+-")?;
    let whole: Vec<f64> = evaluator.evaluate(&POINT)?;
    let part: Vec<f64> = evaluator.evaluate_part(&POINT, Some(helicities), None)?;
    assert!(is_near(whole[0], e2 * e2) && is_near(part[0], e2 * e2 / 4.0));

    let model: Model = options.effective_model()?;
    let class = ColoredReaction::parse("e+ e- > mu+ mu- / z", &model)?;
    let evaluator: Evaluator = Evaluator::of_class(&class, &options)?;
    let amplitudes: Vec<Complex64> = evaluator.amplitudes(&POINT, helicities, class.flow())?;
    assert!(is_near(amplitudes[0].norm(), e2));
    let unchecked: Unchecked<'_> = evaluator.unchecked();
    assert_eq!(unchecked.sums(&POINT)?, whole);

    let _: fn(&Evaluator, &Path, Option<&str>) -> Result<Vec<PathBuf>> = Evaluator::export;
    let _: fn(&Path, &Reaction) -> Result<Points, Cause> = Points::open_for;
    let _: fn(&Process, &Model) -> Result<Reaction, Cause> = Process::in_model;
    Ok(())
}
