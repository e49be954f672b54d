//! Joins the event files of independent runs of one card.

use std::collections::HashMap;
use std::path::Path;

use cfqcd_formats::text::Lines;
use cfqcd_formats::{Error, Result};

use super::reader::{Element, Reader};
use super::{Init, Writer};

/// What [`merge`] wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Merged {
    /// The header of the new file.
    pub init: Init,
    /// Its number of events.
    pub events: u64,
}

/// Whether a file starts as XML does, and so is no result file.
pub fn is_event_file(path: &Path) -> Result<bool> {
    let mut lines = Lines::open(path)?;
    while lines.number() < 100 && lines.advance()? && lines.line().trim().is_empty() {}
    Ok(lines.line().trim().starts_with('<'))
}

/// Writes the events of all `paths` to `out`, so that their mean weight is the joint cross section.
///
/// That is the mean of the files' cross sections, weighted by their points. Refuses a repeated
/// shard, and cards that differ in more than the seed and the precision.
pub fn merge(paths: &[impl AsRef<Path>], out: &Path) -> Result<Merged> {
    let paths: Vec<_> = paths.iter().map(AsRef::as_ref).collect();
    let init = joint_init(&paths)?;
    let mut writer = Writer::create(out, &init)?;
    let copied = paths.iter().try_for_each(|path| copy(path, &init, &mut writer));
    let finished = copied.and_then(|()| writer.position()).and_then(|position| {
        let events = position.events;
        writer.finish().map(|()| Merged { init, events })
    });
    // A merge is not resumed, so its unfinished file is of no use.
    finished.inspect_err(|_| drop(std::fs::remove_file(Writer::part_path(out))))
}

fn joint_init(paths: &[&Path]) -> Result<Init> {
    let mut joint: Option<Init> = None;
    let mut seen = HashMap::new();
    for &path in paths {
        let init = Reader::new(Lines::open(path)?)?.init;
        if let Some((ours, theirs)) = joint.as_ref().and_then(|joint| difference(joint, &init)) {
            return Err(Error::Input(format!(
                "{} comes from a different card than {}: it has {theirs}, not {ours}",
                path.display(),
                paths[0].display()
            )));
        }
        for part in &init.parts {
            if let Some(earlier) = seen.insert((part.seed, part.shard), path) {
                let (index, count) = part.shard.unwrap_or((1, 1));
                return Err(Error::Input(format!(
                    "{} repeats shard {index}/{count} of seed {}, which {} holds too: \
                     give each shard once",
                    path.display(),
                    part.seed,
                    earlier.display()
                )));
            }
        }
        joint = Some(match joint {
            Some(joint) => join(joint, init),
            None => init,
        });
    }
    joint.ok_or_else(|| Error::Input("there is nothing to merge: give some event files".into()))
}

/// What keeps two files apart, as each of them has it.
fn difference(ours: &Init, theirs: &Init) -> Option<(String, String)> {
    let mut card = theirs.card.clone();
    (card.seed, card.precision) = (ours.card.seed, ours.card.precision);
    let setting = |init: &Init| {
        let kind = if init.weighted { "" } else { "un" };
        format!("{kind}weighted events from the beams {:?}", init.beams)
    };
    let settings = Some((setting(ours), setting(theirs))).filter(|(a, b)| a != b);
    let entries = |card| serde_json::json!(card).as_object().cloned().unwrap_or_default();
    let mut pairs = entries(&ours.card).into_iter().zip(entries(&card));
    let pair = pairs.find(|(ours, theirs)| ours != theirs);
    pair.map(|((key, a), (_, b))| (format!("{key}: {a}"), format!("{key}: {b}"))).or(settings)
}

/// Weights by the errors would favor the runs that missed their large weights.
fn join(mut joint: Init, other: Init) -> Init {
    let points = joint.points.saturating_add(other.points);
    let [ours, theirs] = [joint.points, other.points].map(|part| part as f64 / points as f64);
    joint.sigma_pb = ours * joint.sigma_pb + theirs * other.sigma_pb;
    joint.error_pb = (ours * joint.error_pb).hypot(theirs * other.error_pb);
    joint.points = points;
    joint.parts.extend(other.parts);
    joint
}

fn copy(path: &Path, joint: &Init, writer: &mut Writer) -> Result<()> {
    let mut reader = Reader::new(Lines::open(path)?)?;
    let own_sigma = reader.init.sigma_pb;
    let mut event = Element::default();
    while reader.read(&mut event)? {
        // An unweighted event carries its own run's estimate of σ; a weighted one is an estimate.
        if !joint.weighted && own_sigma != 0.0 {
            event.weight = event.weight / own_sigma * joint.sigma_pb;
        }
        writer.write_element(&event)?;
    }
    Ok(())
}
