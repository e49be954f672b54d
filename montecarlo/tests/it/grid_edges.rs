//! Runs that reach the edges of the grid of their PDF.

use crate::runs::{assert_agrees, cross_section, integrate, pdf, run};

/// 2582 pb was computed outside the project, with this grid held at its edge of 10 TeV.
#[test]
fn a_few_scales_past_the_grid_are_held_at_its_edge_and_many_are_refused() {
    let card = format!("sqrt_s: 27 TeV, {}", pdf("NNPDF23_lo_as_0130_qed"));
    let tops = integrate(&format!("process: pp_ttx, precision: 0.001, {card}"));
    assert_agrees(&tops, 2582.0, 0.5);
    assert!(tops.outside_grid_share < 1e-6);

    // For two jets ht/2 is their p_T, so the share is that of a cut at the edge.
    let card = format!("sqrt_s: 100 TeV, precision: 0.001, {}", pdf("NNPDF23_lo_as_0130_qed"));
    let jets = |pt_min| format!("process: gg_gg, pt_min: {pt_min}, {card}");
    let whole = integrate(&jets(3500).replace("0.001", "0.0002"));
    let beyond = integrate(&format!("{}, scale: 10 TeV", jets(10_000)));
    let ratio = whole.outside_grid_share / (beyond.sigma_pb / whole.sigma_pb);
    assert!((ratio - 1.0).abs() < 0.2, "{ratio}: {whole}");
    assert!(whole.to_string().contains("lies outside the grid"));
    for pt_min in [5000, 20_000] {
        let message = cross_section(&run(&jets(pt_min))).unwrap_err().to_string();
        assert!(message.contains("outside the grid") && message.contains("limit is 0.1%"));
    }
}

#[test]
fn a_grid_has_to_reach_x_of_one() {
    let folder = tempfile::tempdir().unwrap();
    for (last, is_fine) in [(0.6, false), (0.998, false), (0.999, true), (1.0, true)] {
        let path = folder.path().join("grid.dat");
        let rows = "1\n".repeat(16);
        let grid = format!("---\n1e-3 1e-2 0.1 {last}\n1 10 100 1e4\n21\n{rows}---\n");
        std::fs::write(&path, grid).unwrap();
        match cross_section(&run(&format!("process: gg_ttx, sqrt_s: 2000, pdf: {path:?}"))) {
            Ok(_) => assert!(is_fine, "{last}"),
            Err(error) => {
                assert!(!is_fine && error.to_string().contains("ends at x = "), "{error}")
            }
        }
    }
}
