//! Joins the results or the event files of shards, or of runs with different seeds, as if one run
//! had drawn all their points. Weights by the errors would favor the runs that missed their large
//! weights.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use cfqcd_formats::lhe::{Record, Writer};
use cfqcd_runtime::{Error, Result};
use serde_json::json;

use super::cross_section::CrossSection;
use super::header::Header;
use super::outputs::{FileKind, Outputs};
use super::report::set_up;
use super::{checkpoint, store};
use crate::integration::Shard;

/// The keys in which the cards of the files may differ.
const FREE: &[&str] = &["precision", "seed"];

/// What [`merge`] did.
#[derive(Debug)]
pub struct Merged {
    joint: Joint,
    /// What the user should hear beside it.
    pub warnings: Vec<String>,
}

#[derive(Debug)]
enum Joint {
    Results(Box<CrossSection>),
    Events { header: Box<Header>, count: u64, out: PathBuf },
}

/// Joins result files or event files into `out`, which may be one of them. Results need no `out`,
/// and can write their `histograms` to a folder.
///
/// Refuses a repeated shard, an unfinished run, and a different card, model or PDF.
pub fn merge(paths: &[PathBuf], out: Option<&Path>, histograms: Option<&Path>) -> Result<Merged> {
    let refuse = |cause: &str| Err(Error::Input(cause.into()));
    let Some((first, others)) = paths.split_first() else {
        return refuse("there is nothing to merge: give some files");
    };
    let has_events = |path| FileKind::of(path).map(|kind| kind == Some(FileKind::Events));
    let are_events = has_events(first)?;
    for other in others {
        if has_events(other)? != are_events {
            return refuse(&format!(
                "only one of {} and {} is an event file: merge events and results separately",
                first.display(),
                other.display()
            ));
        }
    }
    let paths: Vec<_> = paths.iter().map(|path| &**path).collect();
    match (are_events, out, histograms) {
        (false, ..) => results(&paths, out, histograms),
        (true, _, Some(_)) => refuse(
            "event files hold no histograms: merge the results of `cfqcd xsec --out` for those",
        ),
        (true, None, _) => refuse("name the joined event file with --out"),
        (true, Some(out), _) => {
            Outputs::default().add_events(out)?;
            if checkpoint::of_events(out).is_file() && Writer::part_path(out).is_file() {
                let remedy = "finish it with --resume, or name another file";
                return refuse(&format!("{} is an interrupted run: {remedy}", out.display()));
            }
            events(&paths, out)
        }
    }
}

/// The file that holds each seed and shard.
#[derive(Default)]
struct Shards<'a>(BTreeMap<(u64, Shard), &'a Path>);

impl<'a> Shards<'a> {
    fn add(&mut self, parts: &[(u64, Shard)], path: &'a Path) -> Result<()> {
        for &(seed, shard) in parts {
            if let Some(earlier) = self.0.insert((seed, shard), path) {
                return Err(Error::Input(format!(
                    "{} repeats shard {shard} of seed {seed}, which {} holds too: \
                     give each shard once",
                    path.display(),
                    earlier.display()
                )));
            }
        }
        Ok(())
    }
}

fn results(paths: &[&Path], out: Option<&Path>, histograms: Option<&Path>) -> Result<Merged> {
    let finished = |path: &Path| match CrossSection::load(path)? {
        result if result.complete => Ok(result),
        _ => Err(Error::Input(format!(
            "{} comes from an interrupted run: finish it with --resume, or leave it out",
            path.display()
        ))),
    };
    let (mut joint, mut parts) = (finished(paths[0])?, Shards::default());
    parts.add(&joint.parts, paths[0])?;
    for &path in &paths[1..] {
        let result = finished(path)?;
        joint.job.check(&result.job, FREE, path)?;
        parts.add(&result.parts, path)?;
        joint.join(result);
    }
    let (mut outputs, mut warnings) = (Outputs::default(), Vec::new());
    out.iter().try_for_each(|out| outputs.add(out, FileKind::Result))?;
    if let Some(folder) = histograms {
        let histograms = joint.histograms();
        outputs.add_histograms(&histograms, folder)?;
        warnings = histograms.warnings(folder);
        histograms.write(folder)?;
    }
    out.iter().try_for_each(|out| store::save(&joint, out).map(drop))?;
    Ok(Merged { joint: Joint::Results(joint.into()), warnings })
}

/// Writes the events of all `paths`, so that their mean weight is the joint cross section.
pub(super) fn events(paths: &[&Path], out: &Path) -> Result<Merged> {
    let (mut header, mut parts) = (Header::open(paths[0])?.0, Shards::default());
    parts.add(&header.parts, paths[0])?;
    for &path in &paths[1..] {
        let (other, _) = Header::open(path)?;
        header.identity.check(&other.identity, FREE, path)?;
        if other.weighted != header.weighted {
            let (path, first) = (path.display(), paths[0].display());
            let cause = "has weighted events: merge the two kinds separately";
            return Err(Error::Input(format!("only one of {first} and {path} {cause}")));
        }
        parts.add(&other.parts, path)?;
        join(&mut header, other);
    }
    let mut writer = Writer::claim(out)?;
    let started = writer.start(&header.to_string(), &header.init).map_err(Error::from);
    let copy_all = |()| paths.iter().try_for_each(|path| copy(path, &header, &mut writer));
    if let Err(error) = started.and_then(copy_all).and_then(|()| Ok(writer.position()?)) {
        // A merge is not resumed, so its unfinished file is of no use.
        writer.discard();
        return Err(error);
    }
    let joint =
        Joint::Events { header: header.into(), count: writer.finish()?.events, out: out.into() };
    Ok(Merged { joint, warnings: Vec::new() })
}

fn join(joint: &mut Header, other: Header) {
    let points = joint.points.saturating_add(other.points);
    let [ours, theirs] = [joint.points, other.points].map(|part| part as f64 / points as f64);
    joint.biased_pb =
        joint.biased_pb.or(other.biased_pb).map(|_| ours * joint.unit() + theirs * other.unit());
    let init = &mut joint.init;
    for ([sigma, error], other) in init.processes.iter_mut().zip(&other.init.processes) {
        (*sigma, *error) =
            (ours * *sigma + theirs * other[0], (ours * *error).hypot(theirs * other[1]));
    }
    init.pdf_id = init.pdf_id.or(other.init.pdf_id);
    joint.points = points;
    joint.parts.extend(other.parts);
    joint.identity.content.extend(other.identity.content);
}

fn copy(path: &Path, joint: &Header, writer: &mut Writer) -> Result<()> {
    let (own, mut reader) = Header::open(path)?;
    let mut event = Record::default();
    while reader.read(&mut event)? && !reader.is_joined() {
        // An unweighted event carries its own run's estimate of σ; a weighted one is an estimate.
        if !joint.weighted && own.unit() != 0.0 {
            event.weight = event.weight / own.unit() * joint.unit();
        }
        if !event.weight.is_finite() {
            let (line, cause) = (event.particles[0].line, "the file is damaged");
            let problem = format!("the weight of this event is not finite: {cause}");
            return Err(reader.lines().error_at(line, problem).into());
        }
        writer.copy(&event)?;
    }
    if reader.is_joined() {
        let problem = "expected the end of the file, but another follows: give each by itself";
        return Err(reader.lines().error(problem).into());
    }
    Ok(())
}

impl Merged {
    /// The joint result as JSON.
    pub fn to_json(&self) -> String {
        match &self.joint {
            Joint::Results(result) => result.to_json(),
            Joint::Events { header, count, out } => format!(
                "{:#}",
                json!({
                    "process": header.identity.card.process.to_string(),
                    "sigma_pb": header.init.total()[0],
                    "error_pb": header.init.total()[1],
                    "points": header.points,
                    "events": count,
                    "weighted": header.weighted,
                    "file": out.to_string_lossy(),
                })
            ),
        }
    }
}

impl fmt::Display for Merged {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.joint {
            Joint::Results(result) => result.fmt(f),
            Joint::Events { header, count, out } => {
                let Header { identity, init, parts, .. } = &**header;
                let (card, [sigma, error]) = (&identity.card, init.total());
                writeln!(f, "{}: σ = {sigma:.5e} ± {error:.1e} pb", card.process)?;
                let runs =
                    if parts.len() == 1 { "1 run".into() } else { format!("{} runs", parts.len()) };
                writeln!(f, "{count} events of {runs} in {}", out.display())?;
                f.write_str(&set_up(card))
            }
        }
    }
}
