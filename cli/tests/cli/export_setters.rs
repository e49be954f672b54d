//! Exported libraries beyond QCD. Each starts from other inputs than its reference values have, so
//! that only its setters can lead to those.

use std::fs;
use std::path::{Path, PathBuf};

use crate::cfqcd;
use crate::export::{build_with, run};
use crate::running::{REFERENCES, assert_close, reference};

/// Exports a process into a new folder.
fn export(folder: &str, arguments: &[&str]) -> PathBuf {
    let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("setters").join(folder);
    let _ = fs::remove_dir_all(&home);
    cfqcd().arg("export").args(arguments).arg("--out").arg(home.join("lib")).assert().success();
    home.join("lib")
}

/// Builds `setters.c` for a library.
fn program(library: &Path, name: &str) -> PathBuf {
    let legs = format!("CFQCD_{}_LEGS", name.to_uppercase());
    let command = format!(
        "cc -D_GNU_SOURCE= -DNAME=cfqcd_{name} -DLEGS={legs} -include cfqcd_{name}.h \
         $SOURCES/../released/dfb12e7/setters.c $(pkg-config --cflags --libs cfqcd_{name}) -lm"
    );
    build_with(library, "c", &command)
}

/// Checks the values of a reference file after some calls, and what each refused call says.
#[track_caller]
fn check(program: &Path, calls: &str, file: &str, refusals: &[&str]) {
    let (points, expected) = reference(file, "value");
    let (values, said, output) = run(program, &calls.split(' ').collect::<Vec<_>>(), &points);
    assert!(output.status.success() && said.lines().count() == refusals.len(), "{said}");
    for (line, cause) in said.lines().zip(refusals) {
        assert!(line.starts_with("status 2: ") && line.contains(cause), "{cause:?}: {line}");
    }
    assert_close(&values, &expected, 1e-9);
}

#[test]
fn derived_masses_and_couplings_follow_in_c_and_fortran() {
    let (library, file) = (export("bosons", &["u u~ > w+ w-"]), "electroweak/uux_wpwm_inputs");
    let refused = [
        ("mass 23 20", "the mass of w"),
        ("parameter GF 0", "the mass of w"),
        ("mass 2 1", "u was exported as massless: export again with --mass u=1"),
        ("mass 22 1", "a was exported as massless"),
        ("width 24 2", "was exported without a width"),
        ("parameter SW 0", "zero"),
        ("parameter alpha 1", "unknown parameter \"alpha\""),
        ("parameter GF inf", "cannot be inf"),
        ("mass 32 1", "the PDG code 32"),
        ("width 23 nan", "a width must be"),
    ];
    // The b quark has no part in this process.
    let calls = "mass 23 93 width 23 3 parameter gf 1.2e-5 mass 5 4.7";
    let calls = format!("{calls} {}", refused.map(|(call, _)| call).join(" "));
    check(&program(&library, "uux_wpwm"), &calls, file, &refused.map(|(_, cause)| cause));

    let command = "gfortran -std=f2008 -ffpe-trap=invalid,zero,overflow $LIB/cfqcd_uux_wpwm.f90 \
        $SOURCES/../released/dfb12e7/setters.f90 $LIB/libcfqcd_uux_wpwm.a";
    let (points, expected) = reference(file, "value");
    let [e, x, y, z] = points[0][2];
    let mass = (e * e - x * x - y * y - z * z).sqrt();
    let (values, ..) = run(&build_with(&library, "fortran", command), &[], &points[..1]);
    assert_close(&values, &[expected[0], expected[0], mass, mass], 1e-9);
}

#[test]
fn each_order_gets_its_own_power_of_alpha_s() {
    let library = export("orders", &["u d > u d QED=2", "--alpha-s", "0.3"]);
    check(&program(&library, "ud_ud_qed2"), "alpha_s - 0.118", "electroweak/ud_ud_qed2", &[]);
    let library = export("higgs", &["gg_hg", "--model=heft", "--alpha-s=0.3", "--mass=t=90,h=9"]);
    let calls = "alpha_s - 0.118 mass 6 173 mass 25 125 mass 6 0";
    check(&program(&library, "gg_hg"), calls, "electroweak/gg_hg", &["would not be finite"]);
}

/// The muon's couplings get the factor −i √X, and the mass of the Z′ is a plain number.
#[test]
fn a_users_model_has_setters_too() {
    let model = tempfile::tempdir().unwrap();
    for (file, old, new) in [
        ("particles.dat", "ZPMASS", "400"),
        ("interactions.dat", "GZPL", "SCALED"),
        (
            "couplings.yaml",
            "couplings:\n",
            "parameters: {X: -4, K: -i * sqrt(X) * (-1)^(2 * X)}\n\
             couplings:\n  SCALED: [0.18304195700811193 * K, -0.1752036023298349 * K]\n",
        ),
    ] {
        let text = fs::read_to_string(format!("{REFERENCES}/zprime/{file}")).unwrap();
        fs::write(model.path().join(file), text.replace(old, new)).unwrap();
    }
    let arguments = ["u u~ > mu+ mu-", "--model", model.path().to_str().unwrap()];
    let coupled = program(&export("coupled", &arguments), "uux_mupmum");
    let calls = "mass 32 550 parameter X -1 parameter X 0";
    check(&coupled, calls, "zprime/uux_mupmum", &["exported as other than zero"]);

    let uncoupled = export("uncoupled", &[&arguments[..], &["--parameter", "X=0"]].concat());
    let said = run(&program(&uncoupled, "uux_mupmum"), &["parameter", "X", "-1"], &[]).1;
    assert!(said.contains("exported as zero: export again with --parameter X=-1"), "{said}");
}
