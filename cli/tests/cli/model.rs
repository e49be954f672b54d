//! `cfqcd model`

use crate::cfqcd;
use crate::running::{POINTS, assert_close, assert_refused, madgraph_values, numbers, stdout};

#[test]
fn a_written_model_drives_the_amplitudes() {
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().to_str().unwrap();
    stdout(&["model", "--lines", "5", "--quarks", "u,d", "--out", model]);
    let evaluate = || numbers(&stdout(&["eval", "uu_uuggg", "--points", POINTS, "--model", model]));
    assert_close(&evaluate(), &madgraph_values(), 1e-10);
    assert_refused(
        cfqcd().args(["eval", "gg_4g", "--random", "1", "--model", model]),
        "`g16 g65 g54 g43 g32 g21 ",
    );

    // Couplings of g_s for g_s/√2 double the square at each of five vertices.
    std::fs::write(
        folder.path().join("couplings.yaml"),
        "couplings: {G2: -1, GG2: -1, GG0: 0.3333333}",
    )
    .unwrap();
    assert_close(
        &evaluate(),
        &madgraph_values().iter().map(|v| 32.0 * v).collect::<Vec<_>>(),
        1e-10,
    );
    assert_refused(cfqcd().args(["model", "--out", model]), "--force");
    assert_refused(cfqcd().args(["model", "--lines", "1000", "--out", model]), "2 to 99");
}

#[test]
fn the_numbered_model_is_written_as_the_first_release_wrote_it() {
    let folder = tempfile::tempdir().unwrap();
    stdout(&[
        "model",
        "--lines",
        "5",
        "--quarks",
        "u,d,t",
        "--out",
        folder.path().to_str().unwrap(),
    ]);
    let released =
        std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/41d36da/model");
    for file in ["particles.dat", "interactions.dat", "couplings.yaml"] {
        let [found, expected] =
            [folder.path(), &released].map(|f| std::fs::read(f.join(file)).unwrap());
        assert!(found == expected, "{file} differs");
    }
}
