//! The event writer: whole files only, and resuming.

use std::fs;
use std::path::Path;

use cfqcd_formats::text;
use cfqcd_montecarlo::Card;
use cfqcd_montecarlo::lhe::{Event, Init, Particle, Writer};

use crate::pypi;

fn init(seed: u64) -> Init {
    let card = format!("{{process: uux_gg, sqrt_s: 1000, pdf: 'a<b>&]]>', seed: {seed}}}");
    Init::new(&card.parse::<Card>().unwrap(), Some(10042), 12.5, 0.25)
}

fn event(number: u32) -> Event {
    let e = 100.0 + f64::from(number).sqrt();
    let particle = |pdg, lines, [px, pz]: [f64; 2]| Particle {
        pdg,
        lines,
        momentum: [e, px * e, 0.0, pz * e],
        mass: 0.0,
        helicity: -1,
    };
    let particles = vec![
        particle(2, [1, 0], [0.0, 1.0]),
        particle(-2, [0, 2], [0.0, -1.0]),
        particle(21, [1, 3], [0.6, 0.8]),
        particle(21, [3, 2], [-0.6, -0.8]),
    ];
    Event { particles, weight: 12.5, scale: 91.0, alpha_s: 0.12 }
}

fn write(writer: &mut Writer, numbers: std::ops::Range<u32>) {
    numbers.for_each(|number| writer.write(&event(number)).unwrap());
}

fn read(path: &Path) -> String {
    text::read(path, 1 << 30).unwrap()
}

#[test]
fn pylhe_reads_back_what_was_written() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("events.lhe.gz");
    let mut writer = Writer::create(&path, &init(1)).unwrap();
    write(&mut writer, 0..4000);
    writer.finish().unwrap();
    let script = "
import sys, pylhe
file = pylhe.LHEFile.fromfile(sys.argv[1])
beams, process, events = file.init.initInfo, file.init.procInfo[0], list(file.events)
info, p = events[4].eventinfo, events[4].particles[2]
print(beams.beamA, beams.energyB, beams.PDFsetA, process.xSection, process.error, len(events))
print(info.weight, info.scale, info.aqcd, p.id, p.status, p.color1, p.color2, p.e, p.px, p.spin)
";
    assert_eq!(
        pypi::python("pylhe", script, &[path.to_str().unwrap()]),
        "2212 500.0 10042 12.5 0.25 4000\n12.5 91.0 0.12 21 1 501 503 102.0 61.199999999999996 -1.0\n"
    );
}

#[test]
fn a_resumed_file_is_the_uninterrupted_one() {
    for name in ["events.lhe", "events.lhe.gz"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        let mut writer = Writer::create(&path, &init(1)).unwrap();
        write(&mut writer, 0..6000);
        writer.finish().unwrap();
        let whole = read(&path);

        fs::write(&path, "earlier\n").unwrap();
        let mut writer = Writer::create(&path, &init(1)).unwrap();
        write(&mut writer, 0..1000);
        let position = writer.position().unwrap();
        write(&mut writer, 1000..5000);
        let second = Writer::create(&path, &init(1)).err().unwrap();
        assert!(second.to_string().contains("another run is writing"));
        // A kill or a full disk stops the file anywhere after the position.
        let part = Writer::part_path(&path);
        let stopped = fs::read(&part).unwrap();
        drop(writer);
        assert_eq!(read(&path), "earlier\n");
        // A new file, since a program that another test is starting may hold the old lock.
        fs::remove_file(&part).unwrap();
        fs::write(&part, &stopped[..stopped.len() - 77]).unwrap();

        let other = Writer::resume(&path, &init(2), position).err().unwrap();
        assert!(other.to_string().contains("from another run"));
        let mut writer = Writer::resume(&path, &init(1), position).unwrap();
        write(&mut writer, position.events as u32..6000);
        writer.finish().unwrap();
        assert!(read(&path) == whole && !part.exists());
    }
}
