//! Finds the cards of a run.

use std::path::{Path, PathBuf};

use cfqcd_formats::text::{self, Lines};
use cfqcd_generator::{Error, Result};
use itertools::Itertools;

use super::fortran;

/// The largest card, and the largest banner, in bytes.
const MAX_CARD: u64 = 4 << 20;
const MAX_BANNER: usize = 64 << 20;

/// The text of one card.
#[derive(Clone, Debug, Default)]
pub(super) struct Source {
    pub text: String,
    path: PathBuf,
    /// The lines of its file that come before it.
    offset: usize,
}

impl Source {
    /// A path that it names, as seen from its own folder.
    pub fn beside(&self, path: &str) -> PathBuf {
        self.path.with_file_name("").join(path)
    }

    /// An error in the line with this index.
    pub fn error(&self, line: usize, cause: impl std::fmt::Display) -> Error {
        Error::Input(format!("{}:{}: {cause}", self.path.display(), self.offset + line + 1))
    }
}

/// The cards of a MadGraph run.
#[derive(Debug)]
#[doc(hidden)]
pub struct Sources {
    pub(super) proc: Source,
    /// Without it, the run has the defaults of its processes.
    pub(super) run: Option<Source>,
    /// Without it, the model has its own values.
    pub(super) param: Option<Source>,
    /// The `set` commands of a `customizecards.dat`.
    pub(super) edits: Source,
    pub(super) madspin: Option<Source>,
    pub(super) reweight: Option<Source>,
    /// The names of cards that change the events afterwards.
    pub(super) others: Vec<String>,
}

impl Sources {
    pub(super) fn read(path: &Path) -> Result<Self> {
        if path.is_dir() {
            let cards = path.join("Cards");
            let mut sources = Self::of_folder(if cards.is_dir() { &cards } else { path })?;
            let process = if path.ends_with("Cards") { path.join("..") } else { path.into() };
            sources.others.extend(fortran::edited(&process));
            return Ok(sources);
        }
        let (mut lines, mut banner) = (Lines::open(path)?, String::new());
        while banner.len() < MAX_BANNER && lines.advance()? && lines.line().trim() != "<init>" {
            banner.extend([lines.line(), "\n"]);
        }
        if is_script(&banner) {
            Self::of_script(&banner, path)
        } else {
            Self::of_banner(&banner, path)
        }
    }

    /// Whether a path is to be read as MadGraph's, and not as a card. A pipe can be read only once.
    pub(super) fn are_at(path: &Path) -> bool {
        let start = || {
            let (mut lines, mut text) = (Lines::open(path).ok()?, String::new());
            while text.len() < MAX_CARD as usize && lines.advance().ok()? && !is_xml(&text) {
                text.extend([lines.line(), "\n"]);
            }
            Some(is_xml(&text) || is_script(&text))
        };
        let is_card = |name: &str| name == "Cards" || name.ends_with("_card.dat");
        let mut entries = path.read_dir().into_iter().flatten().flatten();
        entries.any(|entry| entry.file_name().to_str().is_some_and(is_card))
            || (path.is_file() && start() == Some(true))
    }

    /// A script, and the cards that it names at once after `launch`.
    fn of_script(text: &str, path: &Path) -> Result<Self> {
        let proc = Source { text: String::new(), path: path.into(), offset: 0 };
        let mut this = Self {
            proc,
            run: None,
            param: None,
            madspin: None,
            reweight: None,
            edits: Source::default(),
            others: Vec::new(),
        };
        let (mut is_launched, mut is_edited) = (false, false);
        for line in text.lines() {
            let first = line.split_whitespace().next().unwrap_or_default();
            let card = [PathBuf::from(first), path.with_file_name(first)]
                .into_iter()
                .find(|it| it.is_file());
            is_edited |= is_launched && first.eq_ignore_ascii_case("set");
            is_launched |= first.eq_ignore_ascii_case("launch");
            if let Some(path) =
                card.filter(|_| is_launched && !is_edited && first.contains(['/', '.']))
            {
                let card = Source { text: text::read(&path, MAX_CARD)?, path, offset: 0 };
                let has = |word| card.text.to_lowercase().split_whitespace().contains(&word);
                let place = match [has("nevents") || has("ebeam1"), has("block")] {
                    [true, _] => Some(&mut this.run),
                    [_, false]
                        if has("launch")
                            && !card
                                .text
                                .lines()
                                .any(|it| it.trim_start().starts_with("decay")) =>
                    {
                        Some(&mut this.reweight)
                    }
                    [_, false] if has("decay") => Some(&mut this.madspin),
                    [_, is_slha] => is_slha.then_some(&mut this.param),
                };
                if let Some(place) = place {
                    *place = Some(card);
                    continue;
                }
            }
            this.proc.text.extend([line, "\n"]);
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let beside =
            name.split_once("proc_card").map(|(sample, _)| format!("{sample}run_card.dat"));
        this.others
            .extend(beside.filter(|name| !is_launched && path.with_file_name(name).exists()));
        Ok(this)
    }

    /// Those in the header of an event file.
    pub fn of_banner(banner: &str, path: &Path) -> Result<Self> {
        let lower = banner.to_ascii_lowercase();
        let element = |name: &str| {
            let start = lower.find(&format!("<{name}>"))? + name.len() + 2;
            let end = start + lower[start..].find(&format!("</{name}>"))?;
            let text = banner[start..end].replace("<![CDATA[", "").replace("]]>", "");
            Some(Source { text, path: path.into(), offset: banner[..start].matches('\n').count() })
        };
        let Some((proc, run)) = element("mg5proccard").zip(element("mgruncard")) else {
            return Err(Error::Input(format!(
                "{} has no banner with <MG5ProcCard> and <MGRunCard>: give a script or an event \
                 file of MadGraph, or the folder with its cards",
                path.display()
            )));
        };
        Ok(Self {
            proc,
            run: Some(run),
            param: element("slha"),
            madspin: element("madspin"),
            reweight: element("reweight_card"),
            edits: Source::default(),
            others: Vec::new(),
        })
    }

    fn of_folder(folder: &Path) -> Result<Self> {
        let entries = folder.read_dir().map_err(cfqcd_formats::Error::io(folder))?;
        let names = entries.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned());
        let names = names.filter(|name| !name.starts_with('.')).sorted().collect_vec();
        // Productions put the name of the sample before that of each card.
        let named = |card: &str| match names.iter().find(|name| *name == card) {
            Some(exact) => vec![exact],
            None => names.iter().filter(|name| name.ends_with(&format!("_{card}"))).collect(),
        };
        let read = |cards: &[&str]| match cards
            .iter()
            .map(|card| named(card))
            .find(|found| !found.is_empty())
            .as_deref()
        {
            None | Some([]) => Ok(None),
            Some([name]) => {
                let path = folder.join(name);
                Ok(Some(Source { text: text::read(&path, MAX_CARD)?, path, offset: 0 }))
            }
            Some([first, second, ..]) => Err(Error::Input(format!(
                "{} has both {first} and {second}: give a folder with one run",
                folder.display()
            ))),
        };
        let needed = |cards: &[&str]| {
            let (folder, wanted) = (folder.display(), cards.join(" or "));
            read(cards)?.ok_or(Error::Input(format!(
                "{folder} has no {wanted}: give the folder of a MadGraph run"
            )))
        };
        Ok(Self {
            proc: needed(&["proc_card_mg5.dat", "proc_card.dat"])?,
            run: Some(needed(&["run_card.dat"])?),
            param: read(&["param_card.dat"])?,
            edits: read(&["customizecards.dat"])?.unwrap_or_default(),
            madspin: read(&["madspin_card.dat"])?,
            reweight: read(&["reweight_card.dat"])?,
            others: ["cuts.f", "dummy_fct.f"].into_iter().flat_map(named).cloned().collect(),
        })
    }
}

fn is_xml(text: &str) -> bool {
    text.trim_start().starts_with('<')
}

/// Whether some line is the command for a process. In a card, a colon would follow its first word.
fn is_script(text: &str) -> bool {
    let mut commands =
        text.lines().flat_map(|line| line.split('#').take(1)).flat_map(|it| it.split(';'));
    !is_xml(text) && commands.any(|command| {
        let words = command.split_whitespace().take(2).map(str::to_lowercase).collect_vec();
        words == ["add", "process"]
            || matches!(&words[..], [first, next] if first == "generate" && !next.starts_with(':'))
    })
}
