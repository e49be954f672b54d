//! The event writer against an outside reader.

use cfqcd_formats::lhe::{Event, Init, Particle, Printed, Writer};

use crate::pypi;

fn event(number: u32) -> Event {
    let e = 100.0 + f64::from(number).sqrt();
    let particle = |pdg, lines, [px, pz]: [f64; 2]| Particle {
        pdg,
        lines,
        momentum: [e, px * e, 0.0, pz * e],
        mass: 0.0,
        helicity: Some(-1),
        ..Particle::default()
    };
    let particles = vec![
        particle(2, [1, 0], [0.0, 1.0]),
        particle(-2, [0, 2], [0.0, -1.0]),
        particle(21, [1, 3], [0.6, 0.8]),
        particle(21, [3, 2], [-0.6, -0.8]),
    ];
    Event { particles, weight: 12.5, scale: 91.0, alpha_s: 0.12, ..Event::default() }
}

#[test]
fn pylhe_reads_back_what_was_written() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("events.lhe.gz");
    let mut writer = Writer::claim(&path).unwrap();
    let init =
        Init { beams: [(2212, 500.0); 2], pdf_id: Some(10042), processes: vec![[12.5, 0.25]] };
    writer.start("", &init).unwrap();
    writer.write(&Printed::new((0..4000).map(event), &[])).unwrap();
    writer.finish().unwrap();
    let script = "
import sys, pylhe
file = pylhe.LHEFile.fromfile(sys.argv[1])
beams, process, events = file.init.initInfo, file.init.procInfo[0], list(file.events)
info, p = events[4].eventinfo, events[4].particles[2]
print(beams.beamA, beams.energyB, beams.PDFsetA, process.xSection, process.error, process.unitWeight, len(events))
print(info.weight, info.scale, info.aqcd, p.id, p.status, p.color1, p.color2, p.e, p.px, p.spin)
";
    assert_eq!(
        pypi::python("pylhe", script, &[path.to_str().unwrap()]),
        "2212 500.0 10042 12.5 0.25 12.5 4000\n12.5 91.0 0.12 21 1 501 503 102.0 61.199999999999996 -1.0\n"
    );
}
