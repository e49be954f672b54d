//! The PDF readers, against Pythia's own evaluation of the sets that it carries.

use std::fs;
use std::path::Path;

use cfqcd_montecarlo::Pdf;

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

fn xf(pdf: &Pdf, x: f64, q: f64) -> [f64; 11] {
    let (mut whole, mut sliced) = ([0.0; 11], [0.0; 11]);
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
        let ours = xf(&pdf, row[0], row[1]);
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
        assert_eq!(xf(&member, 1.0, 50.0), [1e-10; 11]);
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
