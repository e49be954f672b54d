//! Our event files in the programs that come next: pylhe reads them, and Pythia 8 showers them.

use cfqcd_cards::Card;
use cfqcd_montecarlo::Run;

use crate::pypi;
use crate::runs::{drive, events, protons, run, ufo, zprime};

const EVENTS: u64 = 300;

/// Prints the number of events and of legs, the PDF id, and σ as stated and as the mean weight.
const PYLHE: &str = "
import sys, pylhe
file = pylhe.LHEFile.fromfile(sys.argv[1])
events = list(file.events)
for event in events:
    for name in 'e', 'px', 'py', 'pz':
        assert abs(sum(p.status * getattr(p, name) for p in event.particles)) < 1e-7
    for p in event.particles:
        assert abs(p.e**2 - p.px**2 - p.py**2 - p.pz**2 - p.m**2) < 1e-10 * p.e**2
        assert p.m == (173 if abs(p.id) == 6 else 0) and abs(p.spin) == 1
[legs] = {len(event.particles) for event in events}
mean = sum(event.eventinfo.weight for event in events) / len(events)
print(len(events), legs, file.init.initInfo.PDFsetA, file.init.procInfo[0].xSection, mean)
";

/// Showers and hadronizes every event. Pythia checks colors on reading, and charge and momentum
/// after each event; its messages come out with the last line, which counts the events.
/// It leaves b massless: giving it a mass beside a resonance upsets Pythia's own balance.
const PYTHIA: &str = "
import sys, pythia8mc
pythia = pythia8mc.Pythia('', False)
for setting in ['Beams:frameType = 4', 'Beams:LHEF = ' + sys.argv[1], 'Check:event = on',
                'PartonLevel:MPI = off', 'Init:showChangedSettings = off', 'Init:showProcesses = off',
                'Next:numberShowLHA = 0', 'Next:numberShowInfo = 0', 'Next:numberShowProcess = 0',
                'Next:numberShowEvent = 0', 'LesHouches:setQuarkMass = 0']:
    assert pythia.readString(setting)
assert pythia.init()
done = 0
while pythia.next():
    final = [p for p in pythia.event if p.isFinal()]
    assert not any(p.colType() for p in final) and any(p.isHadron() for p in final)
    done += 1
info = pythia.infoPython()
assert info.atEndOfFile()
print('showered', done, 'of', info.nTried(), flush=True)
";

fn check(process: &str, legs: u64, name: &str) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let pdf = pypi::pdf_dir().join("cteq6l1");
    let keys = [
        ("process", process),
        ("sqrt_s", "14 TeV"),
        ("pdf", pdf.to_str().unwrap()),
        ("alpha_s", "{mz: 0.130, loops: 1}"),
        ("cuts", "{pt_min: 40, eta_max: 4, dr_min: 0.4}"),
        ("precision", "2%"),
    ];
    let run = Run::new(
        Card::load(None, &keys.map(|(key, text)| (key, text.into()))).unwrap(),
        Default::default(),
    );
    let events = drive(&run, events(&path, EVENTS, false));
    let sigma = events.unwrap().cross_section.sigma_pb;
    let path = [path.to_str().unwrap()];

    let read = pypi::python("pylhe", PYLHE, &path);
    let read: Vec<f64> = read.split_whitespace().map(|x| x.parse().unwrap()).collect();
    assert_eq!(read[..4], [EVENTS as f64, legs as f64, 10042.0, sigma]);
    assert!((read[4] / sigma - 1.0).abs() < 1e-12);

    assert_showers(path[0]);
}

fn assert_showers(path: &str) {
    let log = pypi::python("pythia8mc", PYTHIA, &[path]);
    assert!(log.contains(&format!("showered {EVENTS} of {EVENTS}\n")), "{log}");
    // Pythia also reports the retries of its own shower and string model, which are no fault.
    let about_the_file = ["ProcessLevel", "ProcessContainer", "LHA", "Pythia::check"];
    assert!(!about_the_file.iter().any(|part| log.contains(&format!(" in {part}"))), "{log}");
}

#[test]
fn pythia_showers_every_event_of_a_jet_sample() {
    check("p p > j j j", 5, "jets.lhe.gz");
}

#[test]
fn pythia_showers_every_event_of_a_top_sample() {
    check("p p > t t~ j", 5, "tops.lhe");
}

/// Prints the events that Pythia showers with the settings given after the file.
const WITH_SETTINGS: &str = "
import sys, pythia8mc
pythia = pythia8mc.Pythia('', False)
for setting in ['Beams:frameType = 4', 'Beams:LHEF = ' + sys.argv[1], 'Print:quiet = on', *sys.argv[2:]]:
    assert pythia.readString(setting)
assert pythia.init()
done = added = 0
while pythia.next():
    done += 1
    added += pythia.event.nFinal() - pythia.process.nFinal()
assert pythia.infoPython().atEndOfFile() and added > done
print('showered', done, flush=True)
";

#[test]
fn pythia_showers_events_without_a_pdf_with_the_settings_of_the_manual() {
    let manual = include_str!("../../../docs/events.md");
    let settings = manual.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("partons.lhe.gz");
    for (process, weighted) in [("gg_ttx", false), ("ug_ugg", true), ("uux_ddx", false)] {
        let card = format!("process: {process}, sqrt_s: 1000, pt_min: 50, dr_min: 0.4");
        drive(&run(&card), events(&path, 100, weighted)).unwrap();
        let arguments: Vec<_> = path.to_str().into_iter().chain(settings.lines()).collect();
        let log = pypi::python("pythia8mc", WITH_SETTINGS, &arguments);
        assert!(log.contains("showered 100\n"), "{process}: {log}");
    }
}

/// Has Pythia shower and hadronize every event of a card.
fn check_card(card: &str) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("events.lhe");
    drive(&run(&format!("{card}, precision: 0.03")), events(&path, EVENTS, false)).unwrap();
    assert_showers(path.to_str().unwrap());
}

const JETS_AND_LEPTONS: &str =
    "pt_min: 30, dr_min: 0.4, lepton: {pt_min: 20, eta_max: 2.5}, jet lepton: {dr_min: 0.4}";

#[test]
fn pythia_showers_every_event_of_a_z_with_two_jets() {
    let cuts = format!("cuts: {{{JETS_AND_LEPTONS}, e+ e-: {{m_min: 66, m_max: 116}}}}");
    check_card(&format!("process: p p > e+ e- j j, {}, {cuts}", protons()));
}

#[test]
fn pythia_showers_every_event_of_decayed_tops() {
    let process = "process: g g > e+ ve b mu- vm~ b~";
    check_card(&format!("{process}, {}, cuts: {{{JETS_AND_LEPTONS}}}", protons()));
}

#[test]
fn pythia_showers_every_event_of_tops_with_a_higgs_boson() {
    check_card(&format!("process: p p > t t~ h, {}", protons()));
}

#[test]
fn pythia_showers_every_event_of_jets_from_leptons() {
    check_card("process: e+ e- > j j j, sqrt_s: 91.188, cuts: {pt_min: 10, dr_min: 0.4}");
}

#[test]
fn pythia_showers_every_event_with_a_users_particle() {
    let cuts = "cuts: {mu+ mu-: {m_min: 400}}";
    check_card(&format!("process: p p > mu+ mu-, {}, {}, {cuts}", zprime(), protons()));
}

#[test]
fn pythia_showers_every_event_of_tops_without_a_width() {
    check_card(&format!("process: p p > t t~ z, widths: {{t: 0}}, {}", protons()));
}

#[test]
fn pythia_showers_every_event_of_a_chain() {
    let process = "p p > t t~ j, (t > b w+, w+ > all all), t~ > b~ w-";
    check_card(&format!("process: '{process}', {}, pt_min: 30, cut_decays: false", protons()));
}

#[test]
fn pythia_decays_and_showers_gluinos_and_squarks() {
    check_card(&format!(
        "process: p p > go ul, {}, {}, scale: clustered",
        ufo("superpartners"),
        protons()
    ));
}

#[test]
fn pythia_showers_every_event_of_a_contact_interaction() {
    check_card(&format!(
        "process: p p > xd xd~ j, {}, {}, pt_min: 100, scale: clustered",
        ufo("contacts"),
        protons()
    ));
}
