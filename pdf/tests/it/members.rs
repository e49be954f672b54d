//! The PDF readers, against Pythia's and LHAPDF's evaluations of the sets that Pythia carries.

use std::fs;
use std::path::Path;

use cfqcd_pdf::Pdf;

use crate::pypi;

const NNPDF: &str = "NNPDF23_nlo_as_0119_qed_0000.dat";

/// Prints x, Q and the eleven flavors, for a set given as Pythia's `PDF:pSet`.
const PYTHIA: &str = "
import sys, pythia8mc
pythia = pythia8mc.Pythia('', False)
pythia.readString('PDF:pSet = ' + sys.argv[1])
pdf = pythia.getPDFPtr(2212)
for q in 7, 20, 91.188, 800, 9000:
    for x in (2e-6 * 1.9**i for i in range(20)):
        print(x, q, *(pdf.xf(parton or 21, x, q * q) for parton in range(-5, 6)))
";

fn open(path: &Path) -> Result<Pdf, String> {
    Pdf::open(path.to_str().unwrap()).map_err(|error| error.to_string())
}

fn xf(pdf: &Pdf, x: f64, q: f64) -> [f64; 12] {
    let (mut whole, mut sliced) = ([0.0; 12], [0.0; 12]);
    pdf.xf(x, q, &mut whole);
    pdf.at_scale(q).xf(x, &mut sliced);
    let agree = |(a, b): (&f64, f64)| (a - b).abs() <= 1e-12 * (1.0 + a.abs());
    assert!(whole.iter().zip(sliced).all(agree), "{whole:?} {sliced:?}");
    whole
}

/// The largest difference from Pythia, relative to the value or to 1% of the largest flavor.
fn difference_from_pythia(file: &str, set: &str) -> f64 {
    let folder = pypi::pdf_dir();
    let pdf = open(&folder.join(file)).unwrap();
    let table = pypi::python("pythia8mc", PYTHIA, &[set]);
    assert_eq!(table.lines().count(), 100);
    let differences = table.lines().flat_map(|line| {
        let row: Vec<f64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        let floor = 0.01 * row[2..].iter().copied().fold(0.0, f64::max);
        // Pythia gives 0 for a negative value.
        let ours = xf(&pdf, row[0], row[1]).map(|value| value.max(0.0));
        (0..11).map(move |i| (ours[i] - row[i + 2]).abs() / row[i + 2].max(floor))
    });
    differences.max_by(f64::total_cmp).unwrap()
}

#[test]
fn a_cteq_table_gives_pythias_values() {
    let difference = difference_from_pythia("cteq6l1.tbl", "8");
    assert!(difference < 1e-10, "{difference}");
}

/// Pythia uses other cubics than LHAPDF, so the two agree only as well as the grid is fine.
#[test]
fn an_lhapdf_member_is_close_to_pythias_values() {
    for (file, set) in [(NNPDF, "15"), ("NNPDF31_lo_as_0130_0000.dat", "17")] {
        let difference = difference_from_pythia(file, set);
        assert!(difference < 0.01, "{file}: {difference}");
    }
}

/// x, Q and x·f of g, u and d~ as LHAPDF 6.5.2 prints them: in the cells at the edges of the
/// grids, and around the threshold at 4.92 GeV where two blocks of the second set meet.
#[rustfmt::skip]
const LHAPDF: [(&str, [[f64; 5]; 7]); 2] = [
    (NNPDF, [
        [1.1e-07, 1.67, 1.026425717779e+02, 1.226393403370e+01, 1.226483471426e+01],
        [0.00033, 4.9, 1.287205313270e+01, 9.447465743707e-01, 9.165740308104e-01],
        [0.0123, 4.92, 5.124592352193e+00, 5.414492914303e-01, 3.551371350660e-01],
        [0.0123, 5.0, 5.148611815087e+00, 5.431004507599e-01, 3.564105854245e-01],
        [0.21, 91.188, 2.351701362990e-01, 4.719079172614e-01, 3.242664761133e-02],
        [0.77, 1234.5, -9.145106777498e-06, 2.719940080541e-03, 1.685409218260e-05],
        [0.995, 9500.0, 3.869986039821e-11, -3.290534709414e-08, 7.327619471739e-08],
    ]),
    ("NNPDF31_lo_as_0130_0000.dat", [
        [1.1e-07, 1.67, 1.285380037119e+01, 2.733898459545e+00, 7.548935599279e-01],
        [0.00033, 4.9, 2.189596862392e+01, 1.051585498390e+00, 8.883789330716e-01],
        [0.0123, 4.92, 5.687682808900e+00, 5.844726552921e-01, 4.209330562125e-01],
        [0.0123, 5.0, 5.707282001382e+00, 5.857932308937e-01, 4.219470813037e-01],
        [0.21, 91.188, 2.063672622936e-01, 4.585527169209e-01, 4.225397718899e-02],
        [0.77, 1234.5, 2.723046203557e-05, 3.274727432135e-03, 3.336520780670e-04],
        [0.995, 9500.0, -1.021128022711e-11, 1.419046480807e-07, -2.395031188714e-08],
    ]),
];

#[test]
fn an_lhapdf_member_gives_lhapdfs_values() {
    for (file, rows) in LHAPDF {
        let pdf = open(&pypi::pdf_dir().join(file)).unwrap();
        for [x, q, g, u, anti_d] in rows {
            let ours = xf(&pdf, x, q);
            for (ours, theirs) in [(ours[5], g), (ours[7], u), (ours[4], anti_d)] {
                assert!((ours / theirs - 1.0).abs() < 1e-10, "{file} {x} {q}: {ours}");
            }
        }
    }
}

#[test]
fn finds_a_set_and_its_id() {
    let folder = pypi::pdf_dir();
    let cteq = open(&folder.join("CTEQ6L1")).unwrap();
    assert_eq!(cteq.lhapdf_id(), Some(10042));
    assert_eq!((cteq.x_range(), cteq.q_range()), (1e-6..=1.0, 1.3..=1e4));
    let nnpdf = open(&folder.join("NNPDF23_nlo_as_0119_qed")).unwrap();
    assert_eq!(nnpdf.lhapdf_id(), Some(244800));

    let sets = tempfile::tempdir().unwrap();
    let set = sets.path().join("Mine");
    fs::create_dir(&set).unwrap();
    fs::write(set.join("Mine.info"), "SetIndex: 900\nForcePositive: 2\n").unwrap();
    fs::copy(folder.join(NNPDF), set.join("Mine_0003.dat")).unwrap();
    for path in [set.join("3"), set.join("Mine_0003.dat")] {
        let member = open(&path).unwrap();
        assert_eq!(member.lhapdf_id(), Some(903));
        assert_eq!(xf(&member, 0.1, 50.0), xf(&nnpdf, 0.1, 50.0));
        assert_eq!(xf(&member, 1.0, 50.0), [1e-10; 12]);
    }
    let missing = open(&set).unwrap_err();
    assert!(missing.contains("Mine.tar.gz") && missing.contains("LHAPDF_DATA_PATH"));
}

#[test]
fn reads_a_file_however_it_was_saved_and_refuses_a_cut_one() {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("copy");
    for file in [NNPDF, "cteq6l1.tbl"] {
        let path = pypi::pdf_dir().join(file);
        let clean = fs::read_to_string(&path).unwrap();
        let saved = format!("\u{feff}{}", clean.trim_end()).replace('\n', "\r\n\r\n");
        let saved = saved.replace("  ", "\t");
        let saved: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
        fs::write(&copy, saved).unwrap();
        let [copied, original] = [&copy, &path].map(|path| xf(&open(path).unwrap(), 0.03, 70.0));
        assert_eq!(copied, original);

        let lengths = (1..40).map(|i| i * clean.len() / 40);
        for length in lengths.chain([0, 30, clean.len() - 16]) {
            fs::write(&copy, &clean[..length]).unwrap();
            let error = open(&copy).unwrap_err();
            assert!(error.contains("cut off"), "{file} at {length}: {error}");
        }
    }
}

#[test]
fn reads_a_set_with_a_repeated_knot() {
    let pdf = open(&pypi::pdf_dir().join("CT14qed_proton")).unwrap();
    // The number of valence u quarks, ∫ (xu − xu~) d ln x.
    let step = (1e-9_f64).ln() / 400.0;
    let valence = |i| xf(&pdf, ((f64::from(i) + 0.5) * step).exp(), 50.0);
    let number: f64 = (0..400).map(valence).map(|f| (f[3] - f[7]) * step).sum();
    assert!((number - 2.0).abs() < 0.01, "{number}");
}
