//! The rows of a model, and the diagrams that they make.

use std::path::Path;

use cfqcd_generator::{Abelian, Branch, Model, Reaction, Result, Tree, numbered_files};
use itertools::Itertools;

/// The Standard Model after a change to its three texts.
fn edited(edit: impl FnOnce(&mut [String; 3])) -> Result<Model> {
    let mut texts = Model::default().files().map(|(_, text)| text);
    edit(&mut texts);
    Model::parse(Path::new("m"), texts.each_ref().map(String::as_str))
}

/// The diagrams of all classes.
fn trees(line: &str, model: &Model) -> Result<Vec<Tree>> {
    let classes = Reaction::parse(line, model)?.classes(Abelian::All);
    let trees = classes.iter().map(|class| Ok(class.diagrams(Abelian::All)?.trees().collect_vec()));
    trees.flatten_ok().collect()
}

fn texts<'a>(trees: impl IntoIterator<Item = &'a Tree>) -> Vec<String> {
    trees.into_iter().map(Tree::to_string).sorted().collect()
}

/// These have one flow class without an Abelian gluon, whose diagrams are MadGraph's. The counts
/// of four fermions are those that name the processes of LEP 2: CC09, CC20, NC24 and so on.
#[test]
fn diagrams_are_as_many_as_in_madgraph() {
    for (line, count) in [
        ("e+ e- > mu+ mu-", 2),
        ("e+ e- > e+ e-", 4),
        ("e+ e- > mu+ mu- a", 8),
        ("e+ e- > w+ w-", 3),
        ("e+ e- > w+ w- z", 16),
        ("e+ e- > z h h", 4),
        ("e+ e- > t t~ h", 5),
        ("a a > w+ w-", 3),
        ("w+ w- > w+ w-", 7),
        ("w+ w- > z z", 4),
        ("h h > h h", 4),
        ("u u~ > z", 1),
        ("u u~ > e+ e- g", 4),
        ("u u~ > e+ e- g / z", 2),
        ("u d~ > e+ ve g", 2),
        ("e+ e- > mu- vm~ ta+ vt", 9),
        ("e+ e- > mu- vm~ u d~", 10),
        ("e+ e- > u d~ s c~ QCD=0", 11),
        ("e+ e- > e- ve~ u d~", 20),
        ("e+ e- > mu+ mu- ta+ ta-", 24),
        ("e+ e- > e+ e- mu+ mu-", 48),
        ("e+ e- > e+ e- ve ve~", 56),
        ("e+ e- > e+ e- e+ e-", 144),
    ] {
        let classes = Reaction::parse(line, &Model::default()).unwrap().classes(Abelian::Zero);
        let forests = classes.iter().map(|class| class.diagrams(Abelian::Zero).unwrap());
        let counts = forests.map(|forest| (forest.count(), forest.trees().count() as u64));
        assert_eq!(counts.collect_vec(), [(count, count)], "{line}");
    }
}

/// Whether a vertex below a branch has these particles, but for their signs.
fn has_vertex(model: &Model, branch: &Branch, codes: &[i32]) -> bool {
    let around = branch.below().iter().chain([branch]);
    around.map(|end| model[end.particle.field].pdg.abs()).sorted().eq(codes.iter().copied())
        || branch.below().iter().any(|branch| has_vertex(model, branch, codes))
}

#[test]
fn deleting_a_colorless_vertex_removes_its_diagrams_and_no_others() {
    let (sm, mut removed) = (Model::default(), 0);
    let lines = ["e+ e- > w+ w- z h", "u d~ > e+ ve a g", "t t~ > h h h", "w+ w- > w+ w- a"];
    let all = lines.map(|line| trees(line, &sm).unwrap());
    for row in sm.files()[1].1.lines().filter(|row| row.ends_with("QED")) {
        let model = edited(|texts| texts[1] = texts[1].replace(&format!("\n{row}"), "")).unwrap();
        let fields = row.split(' ').filter_map(|word| sm.field(word));
        let codes = fields.map(|field| sm[field].pdg.abs()).sorted().collect_vec();
        for (line, all) in lines.iter().zip(&all) {
            let kept = texts(all.iter().filter(|tree| !has_vertex(&sm, &tree.trunk, &codes)));
            assert_eq!(
                texts(&trees(line, &model).unwrap_or_default()),
                kept,
                "{line} without {row}"
            );
            removed += all.len() - kept.len();
        }
    }
    assert!(removed > 100, "only {removed} diagrams were removed");
}

#[test]
fn a_row_and_its_conjugate_count_once() {
    let rows = "d u w- GWF QED\ne- ve w- GWF QED\nw- w+ h GWWH QED\nu u z GZU QED\na w- a w+ GWWA NWWA QED QED\n";
    let twice = edited(|texts| texts[1] += rows).unwrap();
    let turned = edited(|texts| texts[1] = texts[1].replace("u d w+", "d u w-")).unwrap();
    let inputs = |line: &str, model: &Model| {
        let inputs = Reaction::parse(line, model).unwrap().kernel_inputs();
        inputs.iter().map(|input| input.values(model)).collect_vec()
    };
    for line in ["u d~ > e+ ve h", "u u~ > w+ w- a"] {
        for model in [&twice, &turned] {
            let sm = Model::default();
            assert_eq!(texts(&trees(line, model).unwrap()), texts(&trees(line, &sm).unwrap()));
            assert_eq!(inputs(line, model), inputs(line, &sm));
        }
    }
}

#[test]
fn numbered_and_unnumbered_particles_share_a_file() {
    let [particles, interactions, _] = numbered_files(4, &["u".into()]).unwrap().map(|file| file.1);
    let particles = particles + "tp tp~ F S 500 ZERO T tp 8\na a V W ZERO ZERO S a 22\n";
    let on_lines = (1..=4).map(|line| format!("u{line} u{line} a GA QED\n")).join("");
    let interactions = interactions + "tp tp g GG QCD\ntp tp a GA QED\n" + &on_lines;
    let parse = |interactions: &str| {
        Model::parse(Path::new("m"), [&particles, interactions, "couplings: {GA: -0.2}"]).unwrap()
    };
    let renamed = trees("u u~ > t t~ a g", &Model::default()).unwrap();
    let renamed = texts(&renamed).into_iter().map(|text| text.replace('t', "tp")).sorted();
    let line = "u u~ > tp tp~ a g";
    assert_eq!(texts(&trees(line, &parse(&interactions)).unwrap()), renamed.collect_vec());

    for row in ["u1 u2 g21  GG2  QCD", "tp tp g  GG  QCD", "u2 u2 a  GA  QED"] {
        let kept =
            interactions.lines().filter(|own| !own.split_whitespace().eq(row.split_whitespace()));
        let error = trees(line, &parse(&kept.format("\n").to_string())).unwrap_err().to_string();
        assert!(error.contains(&format!("has no vertex `{row}`")), "{error}");
    }
}

#[test]
fn a_bad_row_is_refused_with_its_cause_and_line() {
    for (file, row, cause) in [
        (0, "q q~ V W 500 ZERO T q 42", "spin"),
        (0, "go go F S 500 ZERO O go 1000021", "whose spin must be V or S"),
        (0, "n n F S 500 ZERO S n 1000022", "Majorana"),
        (0, "q q~ F S 500 ZERO 6 q 1000022", "the color is S, T or O"),
        (0, "y y T D 500 ZERO S y 39", "F, V or S"),
        (0, "zp zp V W 500 ZERO S zp 23", "belongs to z"),
        (0, "zp zp V W ZPMASS ZERO S zp 32", "unknown mass"),
        (0, "zp zp V W -5 ZERO S zp 32", "cannot be -5"),
        (1, "u e- z GZU QED", "does not conserve color"),
        (1, "e- e- g GG QCD", "does not conserve color"),
        (1, "g z h GZZH QED", "does not conserve color"),
        (1, "e- e+ z GZL QED", "does not conserve fermion number"),
        (1, "e- z h GZZH QED", "does not conserve fermion number"),
        (1, "u c g GG QCD", "flavor"),
        (1, "z h h GZZH QED", "not symmetric"),
        (1, "e- e- mu- mu- GH GH QED QED", "is not supported"),
        (1, "g g z GZZH QED", "is not supported"),
        (1, "g g h GH QED", "must be HIG"),
        (1, "z z z GWWZ QED", "not symmetric"),
        (1, "a a h GZU QED", "takes one value"),
        (1, "u u zp GZU QED", "zp is not declared"),
        (1, "u c z GZUC QED", "unknown coupling"),
        (1, "u c z GZU NP", "must be QED or QCD"),
        (1, "d u w- GZU QED", "has another coupling in line"),
    ] {
        let mut line = 0;
        let error = edited(|texts| {
            texts[file] += row;
            line = texts[file].lines().count();
        });
        let (error, place) =
            (error.unwrap_err().to_string(), format!("m/{}:{line}: ", Model::FILES[file]));
        assert!(error.starts_with(&place) && error.contains(cause), "{row}: {error}");
    }
}

#[test]
fn heft_is_the_standard_model_and_one_vertex() {
    let [sm, heft] = ["sm", "heft"].map(|name| {
        let texts = Model::built_in(name).unwrap().files().map(|(_, text)| text).concat();
        let rows = texts.lines().map(|line| line.split('#').next().unwrap().trim().to_owned());
        rows.filter(|row| !row.is_empty()).collect_vec()
    });
    let (shared, own): (Vec<_>, Vec<_>) = heft.into_iter().partition(|row| sm.contains(row));
    assert_eq!(shared, sm);
    let starts = own
        .iter()
        .map(|row| row.split("  ").next().unwrap().split(':').next().unwrap())
        .collect_vec();
    assert_eq!(starts, ["g g h", "R", "GGGH"]);
}
