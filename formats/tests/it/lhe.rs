//! Event files as other programs write them, whole and damaged.

use std::io::Cursor;
use std::path::Path;

use cfqcd_formats::Result;
use cfqcd_formats::lhe::{Reader, Record};
use cfqcd_formats::text::Lines;

const EVENT: &str = "<event id='a>b'>
 3 1 +2.5D+00 91.0 0.0078 0.118
  11 -1 0 0 0 0 0 0  45 45 0 0 1
 -11 -1 0 0 0 0 0 0 -45 45 0 0 1

  23  1 1 2 0 0 0 0   0 90 90 0 9
# it's x < 1 & more
<rwgt><wgt id='a'> 1.0 </wgt></rwgt>
</event>
";

fn file(events: &str) -> String {
    format!(
        "<?xml version='1.0'?>\n<LesHouchesEvents version='3.0'>\n<!-- <event> -->\n\
         <header>\n<event> 0 < ptj, it's\n</header>\n\
         <init>\n11 -11 45 45 0 0 0 0 -4 1\n<initrwgt></initrwgt>\n</init>\n\
         {events}</LesHouchesEvents>\n"
    )
}

fn read(text: &str) -> Result<(Reader, Vec<Record>)> {
    let mut reader = Reader::new(Lines::new(Cursor::new(text.to_owned()), Path::new("in"))?)?;
    let (mut record, mut records) = (Record::default(), Vec::new());
    while reader.read(&mut record)? {
        records.push(record.clone());
    }
    Ok((reader, records))
}

#[test]
fn every_part_is_read_with_its_line() {
    let (reader, records) = read(&file(&EVENT.repeat(2))).unwrap();
    assert_eq!(reader.header().text, "\n<event> 0 < ptj, it's\n");
    assert_eq!(reader.init().rows().next(), Some((8, "11 -11 45 45 0 0 0 0 -4 1")));
    let particles = records[1].particles.iter();
    let particles: Vec<_> = particles.map(|p| (p.pdg, p.status, p.momentum[3], p.line)).collect();
    assert_eq!(particles, [(11, -1, 45.0, 22), (-11, -1, -45.0, 23), (23, 1, 0.0, 25)]);
    assert_eq!((records[0].weight, reader.is_joined()), (2.5, false));
}

#[test]
fn an_event_prints_as_it_was_but_for_its_weights() {
    let mut record = read(&file(EVENT)).unwrap().1.remove(0);
    record.weight = 70.0;
    assert_eq!(
        record.to_string(),
        EVENT.replace("+2.5D+00", "7e1").replace("> 1.0 <", "> 2.8e1 <")
    );
}

#[test]
fn groups_joined_files_and_tags_that_share_a_line_are_read() {
    let grouped = file(&format!("<eventgroup>{}</eventgroup>", EVENT.trim().repeat(2)));
    let (reader, records) = read(&(grouped + &file(EVENT))).unwrap();
    assert_eq!((records.len(), reader.is_joined()), (3, true));
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    let whole = file(&EVENT.repeat(2));
    for length in 0..whole.trim_end().len() {
        let error = read(&whole[..length]).err().expect("the file is cut").to_string();
        assert!(error.contains("cut off"), "{length}: {error}");
    }
}

#[test]
fn damage_is_named_with_its_line() {
    let plain = EVENT.replace(" id='a>b'", "");
    for (events, message) in [
        (plain.replace("<event>", "").replace("it's x <", ""), "in:19: this event has no <event>"),
        (plain.replace("</event>", "") + &plain, "in:20: expected </event>"),
        (plain.replace(" 3 1", " 501 1"), "in:12: an event starts with its number of particles"),
        (plain.replace(" 3 1", " 4 1"), "in:18: \"<rwgt>"),
        (plain.replace("# it's", &"#\n".repeat(1 << 20)), "longer than the limit of 1048576"),
        (format!("{plain}\0\n"), "in:20: this is binary data"),
    ] {
        let error = read(&file(&events)).err().expect(message).to_string();
        assert!(error.contains(message), "{message}: {error}");
    }
}
