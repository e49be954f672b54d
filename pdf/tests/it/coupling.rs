//! `alpha_s: pdf`, against LHAPDF 6.5.5.

use cfqcd_pdf::Pdf;

use crate::sets;

const SCALES: [f64; 7] = [2.5, 4.7, 4.8, 50.0, 500.0, 1800.0, 5000.0];

const MASSES: &str = "MZ: 91.1876; MCharm: 1.4; MBottom: 4.75; MTop: 172.5";

/// The keys of a set, and LHAPDF's `alphasQ` at those scales.
const CASES: [(&str, [f64; 7]); 6] = [
    (
        "AlphaS_Type: ipol; AlphaS_Qs: [1.4, 2, 3, 4.75, 4.75, 10, 30, 91.1876, 400, 3000]; \
         AlphaS_Vals: [0.37, 0.301, 0.253, 0.2156, 0.2161, 0.178, 0.142, 0.118, 0.0974, 0.078]",
        [0.27186870, 0.21645684, 0.21556275, 0.12965233, 0.09487175, 0.08271030, 0.078],
    ),
    (
        "AlphaS_Type: ode; AlphaS_MZ: 0.118; AlphaS_OrderQCD: 2; NumFlavors: 5; FlavorScheme: variable",
        [0.27121028, 0.21629447, 0.21477162, 0.12978638, 0.09399805, 0.08159012, 0.08092424],
    ),
    (
        "AlphaS_Type: ode; AlphaS_MZ: 0.13; AlphaS_OrderQCD: 3; NumFlavors: 6; FlavorScheme: variable",
        [0.35727169, 0.26415254, 0.26166823, 0.14457717, 0.10270923, 0.08925974, 0.08853666],
    ),
    (
        "AlphaS_Type: ode; AlphaS_MZ: 0.113; AlphaS_OrderQCD: 1; NumFlavors: 4; FlavorScheme: fixed",
        [0.24513151, 0.20339656, 0.20224731, 0.12418357, 0.09003742, 0.07809215, 0.07745007],
    ),
    (
        "AlphaS_Type: analytic; AlphaS_OrderQCD: 2; AlphaS_Lambda4: 0.326; AlphaS_Lambda5: 0.226; \
         NumFlavors: 5; FlavorScheme: variable",
        [0.27579062, 0.21701782, 0.21593473, 0.12978665, 0.09398205, 0.08158573, 0.07384886],
    ),
    (
        "AlphaS_Type: analytic; AlphaS_OrderQCD: 4; AlphaS_Lambda3: 0.339; AlphaS_Lambda4: 0.296; \
         AlphaS_Lambda5: 0.213; NumFlavors: 5; FlavorScheme: variable",
        [0.27649703, 0.21811649, 0.21736476, 0.13031119, 0.09420078, 0.08172584, 0.07394822],
    ),
];

#[test]
fn the_coupling_of_a_set_is_lhapdfs() {
    for (keys, expected) in CASES {
        let folder = tempfile::tempdir().unwrap();
        let info = format!("{MASSES}; {keys}\n").replace("; ", "\n");
        let set = sets::derive(folder.path(), &info, &[("", 1.0)]);
        let pdf = Pdf::open(set.to_str().unwrap()).unwrap();
        let tolerance = if keys.contains("ode") { 1e-3 } else { 1e-5 };
        for (scale, expected) in SCALES.into_iter().zip(expected) {
            let offset = pdf.alpha_s(scale).unwrap() / expected - 1.0;
            assert!(offset.abs() < tolerance, "{keys}: {offset:e} at {scale} GeV");
        }
    }
}
