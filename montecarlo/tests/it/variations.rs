//! Weights for other scales and PDFs, against runs at those settings.

use cfqcd_montecarlo::{CrossSection, Driver, Task, merge};
use itertools::Itertools;

use crate::runs::{assert_agrees, cross_section, drive, events, integrate, protons, run, weights};
use crate::{pypi, sets};

const RUNNING: &str = "alpha_s: {mz: 0.13, loops: 2}";

/// Prints the mean of each weight and its error, as pylhe reads them.
const MEANS: &str = "
import sys, pylhe, statistics
events = list(pylhe.LHEFile.fromfile(sys.argv[1]).events)
for id in range(1, len(events[0].weights) + 1):
    weights = [event.weights[str(id)] for event in events]
    print(statistics.fmean(weights), statistics.pstdev(weights) / len(weights) ** 0.5)
";

/// Prints the weights of the first event, as Pythia reads them.
const PYTHIA: &str = "
import sys, pythia8mc
pythia = pythia8mc.Pythia('', False)
for setting in ['Beams:frameType = 4', 'Beams:LHEF = ' + sys.argv[1], 'Print:quiet = on', 'PartonLevel:all = off']:
    assert pythia.readString(setting)
assert pythia.init() and pythia.next()
info = pythia.infoPython()
print('weights', *(info.getWeightsDetailedValue(str(id + 1)) for id in range(info.getWeightsDetailedSize())))
";

fn numbers(line: &str) -> Vec<f64> {
    line.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

/// Asserts that each variation is the `direct` run, in the result and as the mean of the events.
fn assert_direct(
    card: &str,
    direct: impl Fn(&cfqcd_montecarlo::Variation) -> CrossSection,
) -> CrossSection {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("events.lhe");
    let outcome = drive(&run(&format!("{card}, precision: 0.003")), events(&path, 3000, false));
    let result = outcome.unwrap().cross_section;
    let means = pypi::python("pylhe", MEANS, &[path.to_str().unwrap()]);
    for (variation, mean) in result.variations.iter().zip_eq(means.lines().map(numbers)) {
        let (direct, error) = (direct(variation), 0.004 * variation.sigma_pb);
        assert_agrees(&direct, variation.sigma_pb, error);
        assert_agrees(&direct, mean[0], mean[1].hypot(error));
    }
    result
}

#[test]
fn scale_weights_are_direct_runs_also_where_powers_of_the_coupling_mix() {
    for (process, points, ht) in [("p p > j j", 9, 0.25), ("u d > u d QED=2", 7, 0.5)] {
        let pt_min = if points == 9 { 15 } else { 300 };
        let card = format!("process: {process}, {}, {RUNNING}, pt_min: {pt_min}", protons());
        let result = assert_direct(
            &format!("{card}, scale: {ht}*ht, variations: {{scale: {points}}}"),
            |varied| {
                let [mu_r, mu_f] = [varied.mu_r, varied.mu_f].map(|factor| ht * factor);
                integrate(&format!(
                    "{card}, precision: 0.003, scale: {{mu_r: {mu_r}*ht, mu_f: {mu_f}*ht}}"
                ))
            },
        );
        let all = result.variations.iter().map(|variation| variation.sigma_pb);
        let [band] = &result.uncertainties[..] else { panic!("{result}") };
        assert_eq!(
            (all.len(), all.minmax().into_option()),
            (points, Some((band.low_pb, band.high_pb)))
        );
        assert!(
            band.high_pb > 1.1 * band.low_pb && result.to_string().contains("scale uncertainty +")
        );
    }
}

#[test]
fn weights_of_a_matched_sample_are_direct_runs() {
    let folder = tempfile::tempdir().unwrap();
    let info = "ErrorType: replicas\nAlphaS_Type: ode\nAlphaS_OrderQCD: 2\nAlphaS_MZ: 0.13\n";
    let set = sets::derive(folder.path(), info, &[("", 1.0), ("AlphaS_MZ: 0.115\n", 0.9)]);
    let card = "process: [p p > z, p p > z j], sqrt_s: 13000, alpha_s: pdf, matching: {xqcut: 12}";
    assert_direct(&format!("{card}, pdf: {set:?}, variations: {{scale: 7, pdf: all}}"), |varied| {
        let scale =
            format!("scale: {{mu_r: {}*clustered, mu_f: {}*clustered}}", varied.mu_r, varied.mu_f);
        let member = format!("{}/{}", set.display(), varied.member);
        integrate(&format!("{card}, pdf: {member:?}, {scale}, precision: 0.003"))
    });
}

#[test]
fn pdf_weights_are_direct_runs_with_each_members_own_coupling() {
    let folder = tempfile::tempdir().unwrap();
    let info = "ErrorType: replicas\nAlphaS_Type: ode\nAlphaS_OrderQCD: 2\nAlphaS_MZ: 0.13\n";
    let set =
        sets::derive(folder.path(), info, &[("", 1.0), ("", 1.2), ("AlphaS_MZ: 0.115\n", 0.9)]);
    let card = "process: p p > t t~, sqrt_s: 13000, alpha_s: pdf, scale: shat/2";
    let result =
        assert_direct(&format!("{card}, pdf: {set:?}, variations: {{pdf: all}}"), |varied| {
            integrate(&format!(
                "{card}, precision: 0.003, pdf: {:?}",
                set.join(varied.member.to_string())
            ))
        });
    let [central, up, down] = result.variations.iter().map(|v| v.sigma_pb).collect_array().unwrap();
    assert!(up > 1.3 * central && down < 0.7 * central);
}

/// With the gluon alone changed, σ of two gluons goes as the square of its factor.
#[test]
fn uncertainties_are_lhapdfs_and_histograms_have_them_as_bands() {
    let members =
        [10.0, 11.0, 9.5, 10.2, 10.4, 8.8, 10.7].map(|sigma: f64| ("", (sigma / 10.0).sqrt()));
    let folder = tempfile::tempdir().unwrap();
    let set = sets::derive(folder.path(), "", &members);
    // `PDFSet.uncertainty` of LHAPDF 6.5.5 for those values.
    for (keys, expected) in [
        ("replicas", [9.285138, 10.1, 10.914862]),
        ("hessian\nErrorConfLevel: 90", [9.209656, 10.0, 10.780935]),
        ("symmhessian", [8.161522, 10.0, 11.838478]),
        ("symmhessian+as", [8.3, 10.0, 11.392839]),
    ] {
        std::fs::write(set.join("Derived.info"), format!("NumMembers: 7\nErrorType: {keys}\n"))
            .unwrap();
        let result = integrate(&format!(
            "process: gg_ttx, sqrt_s: 13000, pdf: {set:?}, variations: {{pdf: all}}"
        ));
        let (band, histograms) = (&result.uncertainties[0], result.histograms());
        let bins = &histograms.iter().next().unwrap().bands()[0].bins;
        let [low, high] = [0, 1].map(|end| bins.iter().map(|bin| bin[end]).sum::<f64>());
        for found in [[band.low_pb, band.central_pb, band.high_pb], [low, band.central_pb, high]] {
            let is_close = |(found, expected): (f64, f64)| {
                (10.0 * found / result.sigma_pb - expected).abs() < 1e-5
            };
            assert!(found.into_iter().zip(expected).all(is_close), "{keys}: {found:?}");
        }
    }
}

#[test]
fn pythia_reads_the_weights_and_a_merge_scales_them_with_their_event() {
    let folder = tempfile::tempdir().unwrap();
    let set = sets::derive(folder.path(), "ErrorType: replicas\n", &[("", 1.0), ("", 1.1)]);
    let card = format!(
        "process: gg_ttx, sqrt_s: 13000, pdf: {set:?}, {RUNNING}, variations: {{scale: 7, pdf: [1]}}"
    );
    let [first, second, joint] = ["1.lhe", "2.lhe", "all.lhe"].map(|name| folder.path().join(name));
    for (seed, path) in [(1, &first), (2, &second)] {
        drive(&run(&format!("{card}, seed: {seed}")), events(path, 20, false)).unwrap();
    }
    merge(&[first.clone(), second], Some(&joint), None).unwrap();
    let (before, after) = (weights(&first).remove(0), weights(&joint).remove(0));
    let factors = after.iter().zip_eq(&before).map(|(after, before)| after / before).collect_vec();
    assert!(
        factors[0] != 1.0 && factors.iter().all(|factor| (factor / factors[0] - 1.0).abs() < 1e-14)
    );
    assert!((after[8] / after[0] - 1.21).abs() < 1e-9);

    let text = std::fs::read_to_string(&joint).unwrap();
    for declaration in [
        r#"<weight id="2" MUR="0.5" MUF="1.0" PDF="990000"> MUR=0.5 MUF=1.0 PDF=990000 MemberID=0 <"#,
        r#"<weight id="8" MUR="1.0" MUF="1.0" PDF="990001"> PDF=990000 MemberID=1 <"#,
    ] {
        assert!(text.contains(declaration), "{declaration}");
    }
    let log = pypi::python("pythia8mc", PYTHIA, &[joint.to_str().unwrap()]);
    assert_eq!(numbers(log.split_once("weights ").unwrap().1.lines().next().unwrap()), after[1..]);
}

#[test]
fn events_state_mu_f_and_the_coupling_at_mu_r() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("events.lhe");
    let card = format!(
        "process: gg_ttx, {}, {RUNNING}, scale: {{mu_r: 91.1876, mu_f: 2*shat}}",
        protons()
    );
    drive(&run(&card), events(&path, 1, false)).unwrap();
    let text = std::fs::read_to_string(path).unwrap();
    let [head, a, b] =
        text.split("<event>\n").nth(1).unwrap().lines().map(numbers).next_array().unwrap();
    assert!(
        (head[3] / (4.0 * (a[9] * b[9]).sqrt()) - 1.0).abs() < 1e-12
            && (head[5] - 0.13).abs() < 1e-9
    );
}

#[test]
fn varying_mu_r_under_a_fixed_coupling_gets_a_warning() {
    for (alpha_s, warnings) in [("alpha_s: 0.13", 1), (RUNNING, 0)] {
        let run =
            run(&format!("process: gg_ttx, {}, {alpha_s}, variations: {{scale: 7}}", protons()));
        let driver = Driver::new(&run, Task::CrossSection { out: None }).unwrap();
        assert_eq!(driver.warnings().iter().filter(|said| said.contains("mu_r")).count(), warnings);
    }
}

#[test]
fn a_set_without_that_record_is_refused_with_the_explicit_form() {
    let card = format!("process: gg_ttx, {}, alpha_s: pdf", protons());
    let said = cross_section(&run(&card)).unwrap_err().to_string();
    assert!(said.contains("no record of α_s") && said.contains("{mz: 0.118, loops: 2}"), "{said}");
}

#[test]
fn all_members_of_a_set_of_one_get_a_warning_and_those_of_a_huge_set_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let set = sets::derive(folder.path(), "ErrorType: replicas\n", &[("", 1.0)]);
    let run = run(&format!(
        "process: gg_ttx, sqrt_s: 13000, pdf: {set:?}, {RUNNING}, variations: {{pdf: all}}"
    ));
    let start = || Driver::new(&run, Task::CrossSection { out: None });
    assert!(start().unwrap().warnings().iter().any(|said| said.contains("has a single member")));

    std::fs::write(set.join("Derived.info"), "NumMembers: 2001\nErrorType: replicas\n").unwrap();
    for member in 1..2001 {
        let name = |member: u32| set.join(format!("Derived_{member:04}.dat"));
        std::fs::hard_link(name(0), name(member)).unwrap();
    }
    let said = start().err().unwrap().to_string();
    assert!(said.contains("the limit is 2000"), "{said}");
}
