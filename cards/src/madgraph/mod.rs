//! The card of a MadGraph run.
//!
//! Each setting is carried over, known to change nothing, or reported as lacking.

mod beams;
mod chains;
mod classes;
mod cuts;
mod defaults;
mod edits;
mod fortran;
mod inputs;
mod madspin;
mod matching;
mod model;
mod param_card;
mod proc_card;
mod reweight;
mod run_card;
mod scales;
mod sources;
mod subprocesses;
mod translation;

use std::fmt;
use std::path::Path;

use cfqcd_generator::{Error, Result};

use crate::card::{Card, Value, as_process};
use madspin::MadSpin;

use proc_card::ProcCard;
use run_card::RunCard;
pub use sources::Sources;
use subprocesses::Subprocesses;
use translation::Translation;

/// A card, and what it does not have of the run. It prints as a card with comments.
#[derive(Debug)]
pub struct Import {
    /// The card.
    pub card: Card,
    /// The settings that were left out, each with its nearest substitute.
    pub lacking: Vec<String>,
    /// Differences that change no cross section and no distribution.
    pub notes: Vec<String>,
    /// The number of events that the run asks for.
    pub events: u64,
}

/// Reads a script, the cards in a folder or those in the banner of an event file, and applies
/// `overrides`.
///
/// Unless it is `lenient`, it refuses a run with settings that cfqcd lacks, and lists them all.
pub fn import(path: &Path, overrides: &[(&str, Value)], lenient: bool) -> Result<Import> {
    let import = Sources::read(path)?.import(overrides)?;
    if lenient || import.lacking.is_empty() {
        return Ok(import);
    }
    Err(Error::Input(format!(
        "cfqcd lacks these settings of {}:\n  {}\nGive the flags that are named, or \
         `cfqcd import --lenient` for a card without them",
        path.display(),
        import.lacking.join("\n  ")
    )))
}

/// The card of whatever [`import`] or [`Card::load`] takes, and the number of events that MadGraph's
/// cards ask for.
pub fn open(source: Option<&Path>, overrides: &[(&str, Value)]) -> Result<(Card, Option<u64>)> {
    let own = || Ok((Card::load(source, overrides)?, None));
    let Some(path) = source.filter(|path| Sources::are_at(path)) else {
        return own();
    };
    let imported = || import(path, overrides, false).map(|it| (it.card, Some(it.events)));
    // A folder may have the short name of a process, which then comes first.
    if as_process(path).is_some() { own().or_else(|_: Error| imported()) } else { imported() }
}

impl Sources {
    /// Their card, whatever it lacks.
    pub fn import(&self, overrides: &[(&str, Value)]) -> Result<Import> {
        let mut out = Translation::new(overrides);
        let (mut commands, mut params) = ProcCard::read(&self.proc, self.param.as_ref(), &mut out)?;
        let mut run = match &self.run {
            Some(source) => RunCard::read(source)?,
            None => defaults::run_card(&commands, &params.ufo.clone().unwrap_or_default()),
        };
        commands.edits.extend(proc_card::commands(&self.edits.text));
        for edit in &commands.edits {
            edits::follow(edit, self, &mut run, &mut params, &mut out);
        }
        for name in &self.others {
            let substitute = match name.ends_with(".f") {
                true => "it has been edited, and no Fortran is run; use the card's cuts and scales",
                false => "it lies beside this card; give their folder",
            };
            out.lack(name, substitute, &[]);
        }

        let model = model::model(&commands.model, &mut params, &mut out)?;
        let beams = beams::beams(&run, &mut out)?;
        inputs::masses(&model, &params, &mut out);
        inputs::massless_partons(&model, &commands, beams, &mut out);
        self.reweight.iter().for_each(|card| reweight::points(card, &model, &params, &mut out));
        let madspin = self
            .madspin
            .as_ref()
            .map(|it| MadSpin::read(it, commands.labels.clone(), &mut out))
            .unwrap_or_default();
        let subprocesses = Subprocesses::new(&commands, &madspin, beams, &run, &mut out)?;
        if self.run.is_none() {
            defaults::follow_diagrams(&subprocesses.reactions, &mut run);
        }
        chains::chains(&run, &madspin, &subprocesses, &mut out)?;
        inputs::widths_of_legs(&subprocesses, &mut out);
        inputs::couplings(&subprocesses, &params, &mut out);
        scales::scales(&run, &params, beams, &subprocesses, &mut out)?;
        matching::matching(&mut run, &subprocesses, &mut out)?;
        cuts::cuts(&mut run, beams, &subprocesses, &mut out)?;
        let events = run.rest(&mut out)?;
        if subprocesses.reactions.is_empty() {
            let causes = out.lacking.join("\n  ");
            return Err(Error::Input(format!(
                "no process of this run can be imported:\n  {causes}"
            )));
        }
        Ok(Import { card: out.card()?, lacking: out.lacking, notes: out.notes, events })
    }
}

impl fmt::Display for Import {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "# cfqcd events CARD -n {} --out events.lhe.gz", self.events)?;
        let lacking = self.lacking.iter().map(|text| ("Left out", text));
        for (kind, text) in lacking.chain(self.notes.iter().map(|text| ("Note", text))) {
            // YAML ends a comment at more than the line feed.
            let ends = |c: char| c.is_control() || ['\u{2028}', '\u{2029}'].contains(&c);
            writeln!(f, "# {kind}: {}", text.replace(ends, " "))?;
        }
        self.card.fmt(f)
    }
}
