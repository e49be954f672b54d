//! The values in `reference/`, on every path and with other models than the built-in one.

use std::path::Path;

use cfqcd_runtime::{
    Abelian, Backend, Evaluator, MatrixElement, Model, Options, Parton, Process, RandomPoints,
    Reference, Simd,
};

use itertools::{Itertools, iproduct};

use crate::common::assert_close;

/// Checks the values of each process that is `wanted`, and gives their number.
fn check(options: &Options, wanted: impl Fn(&Reference) -> bool) -> usize {
    let mut count = 0;
    for reference in Reference::all().iter().filter(|reference| wanted(reference)) {
        for comparison in reference.compare(options).unwrap() {
            assert!(
                comparison.holds(),
                "{}, {:?}: {comparison:?}",
                reference.process(),
                options.simd
            );
            count += 1;
        }
    }
    count
}

#[test]
fn every_value_holds_on_every_path_of_this_cpu() {
    for path in Simd::available() {
        let mut options = Options::default();
        options.simd = Some(path);
        assert_eq!(check(&options, Reference::is_qcd), 824);
    }
}

/// The widest path has every process, and the others those of up to five legs.
#[test]
fn every_value_beyond_qcd_holds() {
    assert_eq!(check(&Options::default(), |reference| !reference.is_qcd()), 719);
    for path in Simd::available() {
        let mut options = Options::default();
        options.simd = Some(path);
        let is_small = |reference: &Reference| reference.process().split(' ').count() <= 6;
        assert!(check(&options, |reference| !reference.is_qcd() && is_small(reference)) > 150);
    }
}

/// The narrower paths differ only in their instructions, and have the processes of up to five legs.
#[test]
fn the_interpreter_gives_every_value() {
    let mut options = Options::default();
    options.backend = Backend::Interpreter;
    assert!(check(&options, |_| true) > 1500);
    for path in Simd::available().into_iter().skip(1) {
        options.simd = Some(path);
        assert!(check(&options, |reference| reference.process().split(' ').count() <= 6) > 150);
    }
}

/// A run may change from one to the other at any time.
#[test]
fn the_interpreter_gives_the_digits_of_the_compiled_kernel() {
    let lines =
        ["g g > t t~ g", "g g > g g g g", "u u > u u g", "u u~ > e+ e- g g", "u u~ > w+ w-"];
    let chain = "g g > t t~, (t > b w+, w+ > e+ ve)";
    for (path, line) in iproduct!(Simd::available(), lines.into_iter().chain([chain])) {
        let mut options = Options::default();
        options.simd = Some(path);
        let reaction = options.reaction(line).unwrap();
        let helicities = reaction.allowed_helicities()[0];
        for count in [3, 7, 13, 77] {
            let points = RandomPoints::of(&reaction, None, 1).unwrap().take(count);
            let [compiled, interpreted] = [Backend::Cpu, Backend::Interpreter].map(|backend| {
                options.backend = backend;
                let evaluator = Evaluator::new(&reaction, &options).unwrap();
                let (kernels, jobs) =
                    (evaluator.unchecked(), (0..count).map(|it| (it, helicities)));
                [kernels.sums(&points), kernels.helicity_sums(&points, &jobs.collect_vec())]
                    .map(Result::unwrap)
            });
            assert_eq!(interpreted, compiled, "{line} on {path}");
        }
    }
}

/// The paper's tables with their dots filled in, less the lines that `keep` refuses.
fn paper_model(keep: impl Fn(&str) -> bool) -> Options {
    let folder = tempfile::tempdir().unwrap();
    for name in ["particles.dat", "interactions.dat"] {
        let tables = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/paper-model");
        let text = std::fs::read_to_string(tables.join(name)).unwrap();
        let lines: Vec<_> = text.lines().filter(|line| keep(line)).collect();
        std::fs::write(folder.path().join(name), lines.join("\n")).unwrap();
    }
    let mut options = Options::default();
    options.model = Model::read(folder.path()).unwrap();
    options
}

/// Up to 7 partons and two lines of u and d quarks.
fn is_in_paper(reference: &Reference) -> bool {
    let Some(process) = reference.process().parse::<Process>().ok().filter(|_| reference.is_qcd())
    else {
        return false;
    };
    let quarks = || process.legs().iter().filter(|&&leg| leg != Parton::Gluon);
    process.legs().len() <= 7
        && quarks().count() <= 4
        && quarks().all(|quark| quark.pdg().abs() <= 2)
}

#[test]
fn the_model_of_the_paper_gives_its_processes() {
    assert!(check(&paper_model(|_| true), is_in_paper) > 500);
}

#[test]
fn a_model_without_g0_is_a_u3_theory() {
    let mut u3 = paper_model(|line| !line.contains("g0"));
    let mut truncated = Options::default();
    truncated.abelian = Abelian::Zero;
    for process in ["uux_ggg", "uu_uug", "ud_udgg"].map(|name| name.parse().unwrap()) {
        let expected = MatrixElement::new(&process, &truncated).unwrap();
        let point = RandomPoints::new(expected.masses(), None, 1).unwrap().take(1);
        for abelian in Abelian::ALL {
            u3.abelian = abelian;
            let found = MatrixElement::new(&process, &u3).unwrap().evaluate(&point).unwrap()[0];
            assert_close(found, expected.evaluate(&point).unwrap()[0], 1e-14, &process);
        }
    }
}

#[test]
fn a_missing_vertex_is_spelled_out() {
    for (row, needs, spared) in [
        ("g14 g43 g32 g21", "gg_gg", "gg_ggg"),
        ("g15 g54 g42 g21", "ud_udggg", "uux_ggggg"),
        ("u2 u3 g32", "ug_ug", "dg_dg"),
        ("d2 d1 g21", "ud_ud", "ddx_gg"),
        ("u2 u2 g0", "uux_gg", "gg_gg"),
    ] {
        let options = paper_model(|line| !line.starts_with(row));
        let error = MatrixElement::new(&needs.parse().unwrap(), &options).err().unwrap();
        assert!(error.to_string().contains(&format!("no vertex `{row} ")), "{error}");
        assert!(MatrixElement::new(&spared.parse().unwrap(), &options).is_ok());
    }
    for beyond in ["gg_6g", "gg_ttx", "uu_uugggg"] {
        assert!(MatrixElement::new(&beyond.parse().unwrap(), &paper_model(|_| true)).is_err());
    }
}
