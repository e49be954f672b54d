//! Reads the processes of a card in the model that their names belong to.

use std::path::Path;

use cfqcd_generator::{Error, Input, Model, ProcessLine, Result};
use itertools::Itertools;

use super::fields::Card;
use super::process::ProcessText;

impl Card {
    /// The folder that the card's model is read from, unless it is built in.
    pub fn model_folder(&self) -> Option<&Path> {
        let name = self.model.as_deref()?;
        Some(Path::new(name)).filter(|folder| folder.is_dir() || Model::built_in(name).is_none())
    }

    /// The card's model, or else `default`, with the card's inputs.
    pub fn model(&self, default: &Model) -> Result<Model> {
        let model = self.model.as_ref().map_or_else(
            || Ok(default.clone()),
            |name| Model::named(Path::new(name)).map(|(model, _)| model),
        )?;
        let kinds = [
            (&self.parameters, Input::Parameter as fn(_) -> _),
            (&self.masses, Input::Mass),
            (&self.widths, Input::Width),
        ];
        let inputs = kinds.into_iter().flat_map(|(values, kind)| {
            values.iter().map(move |(name, &value)| (kind(name.clone()), value))
        });
        model.with(inputs)
    }

    /// Its processes in a model, with the card's labels.
    pub fn lines(&self, model: &Model) -> Result<Vec<ProcessLine>> {
        let line = |text: &String| ProcessLine::parse_with(text, model, &self.define.0);
        self.process.0.iter().map(line).collect()
    }

    /// Spells the processes as they are printed, and refuses one that cannot happen.
    pub(super) fn respell(&mut self) -> Result<()> {
        let lines = self.lines(&self.model(&Model::default())?)?;
        let texts: Vec<_> = lines.iter().map(|line| self.spelled(line)).try_collect()?;
        if let Some(text) = texts.iter().duplicates().next() {
            let cause = format!("{text} is listed twice, and would count double: keep one");
            return Err(Error::Process(cause));
        }
        self.process = ProcessText(texts);
        Ok(())
    }

    fn spelled(&self, line: &ProcessLine) -> Result<String> {
        if line.legs().iter().all(|leg| !leg.is_label) {
            return Ok(line.reaction()?.to_string());
        }
        // `p` and `j` are the same, and `QED=0` names no other diagrams among partons.
        let is_own = |name: &str| self.define.0.iter().any(|(own, _)| own == name);
        let names = line.legs().iter().enumerate().map(|(leg, choice)| match &*choice.name {
            "p" | "j" if choice.is_label && !is_own("p") && !is_own("j") => {
                if line.sides().comes_in(leg) { "p" } else { "j" }
            }
            name => name,
        });
        let (names, whole) = (names.collect_vec(), line.to_string());
        let is_colored = |field: &_| line.model()[*field].color.states() > 1;
        let is_plain = line.restrictions().is_plain_qcd()
            && line.legs().iter().flat_map(|leg| &leg.fields).all(is_colored);
        let rest = whole.split(' ').skip(names.len() + 1).filter(|_| !is_plain);
        Ok(std::iter::once(&*line.sides().spell(&names, " ", " > "))
            .chain(rest)
            .collect_vec()
            .join(" "))
    }
}
