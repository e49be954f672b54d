//! The event writer: whole files only, resuming, and the largest weight.

use std::fs;
use std::ops::Range;
use std::path::Path;

use cfqcd_formats::lhe::{Event, Init, Particle, Printed, Reader, Writer};
use cfqcd_formats::text::{self, Lines};

fn init() -> Init {
    Init {
        beams: [(2212, 500.0); 2],
        pdf_id: Some(10042),
        processes: vec![[12.5, 0.25], [3.0, 0.5]],
    }
}

fn started(path: &Path) -> Writer {
    let mut writer = Writer::claim(path).unwrap();
    writer.start("<note></note>\n", &init()).unwrap();
    writer
}

/// The weights rise and fall, so the largest, 1/3, is that of event 700.
fn event(number: u32) -> Event {
    let number = f64::from(number);
    let particles = vec![Particle { momentum: [number.sqrt(); 4], ..Particle::default() }; 4];
    Event { particles, weight: 1.0 / (3.0 + (number - 700.0).abs()), ..Event::default() }
}

fn write(writer: &mut Writer, numbers: Range<u32>) {
    numbers.for_each(|it| writer.write(&Printed::new([event(it)].into_iter(), &[])).unwrap());
}

fn read(path: &Path) -> String {
    text::read(path, 1 << 30).unwrap()
}

#[test]
fn a_resumed_file_is_the_uninterrupted_one_and_states_its_largest_weight() {
    for name in ["events.lhe", "events.lhe.gz"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        let mut writer = started(&path);
        write(&mut writer, 0..6000);
        writer.finish().unwrap();
        let whole = read(&path);
        let reader = Reader::new(Lines::open(&path).unwrap()).unwrap();
        let maximum = reader.init().rows().nth(1).unwrap().1.split(' ').nth(2).unwrap();
        assert_eq!((Init::read(&reader).unwrap(), maximum.parse()), (init(), Ok(1.0 / 3.0)));

        fs::write(&path, "earlier\n").unwrap();
        let mut writer = started(&path);
        // Many at once go to the file by another way.
        write(&mut writer, 0..10);
        writer.write(&Printed::new((10..1000).map(event), &[])).unwrap();
        let position = writer.position().unwrap();
        write(&mut writer, 1000..5000);
        let second = Writer::claim(&path).err().unwrap();
        assert!(second.to_string().contains("another run is writing"));
        drop(writer);
        assert_eq!(read(&path), "earlier\n");

        // A kill or a full disk stops the file anywhere after the position.
        let part = Writer::part_path(&path);
        let stopped = fs::read(&part).unwrap();
        fs::write(&part, &stopped[..500]).unwrap();
        assert!(!Writer::claim(&path).unwrap().resume(position, &init()).unwrap());
        fs::write(&part, &stopped[..stopped.len() - 77]).unwrap();
        let mut writer = Writer::claim(&path).unwrap();
        assert!(writer.resume(position, &init()).unwrap());
        write(&mut writer, position.events as u32..6000);
        writer.finish().unwrap();
        assert!(read(&path) == whole && !part.exists());
    }
}

#[test]
fn a_claim_that_is_given_up_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    drop(Writer::claim(&folder.path().join("events.lhe")).unwrap());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}
