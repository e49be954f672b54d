//! Reads the process of a card in the model that its names belong to.

use std::path::Path;

use cfqcd_generator::ProcessLine;
use cfqcd_runtime::{Input, Model, Result};
use itertools::Itertools;

use super::fields::Card;
use super::process::ProcessText;

impl Card {
    /// The folder that the card's model is read from, unless it is built in.
    pub fn model_folder(&self) -> Option<&Path> {
        let name = self.model.as_deref()?;
        Some(Path::new(name)).filter(|folder| folder.is_dir() || Model::built_in(name).is_none())
    }

    /// The process in the card's model, or else in `default`, with the card's inputs and labels.
    pub(crate) fn line(&self, default: &Model) -> Result<ProcessLine> {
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
        Ok(ProcessLine::parse_with(&self.process.0, &model.with(inputs)?, &self.define.0)?)
    }

    /// Spells the process as it is printed, and refuses one that cannot happen.
    pub(super) fn respell(&mut self) -> Result<()> {
        let line = self.line(&Model::default())?;
        if line.legs().iter().all(|leg| !leg.is_label) {
            self.process = ProcessText(line.reaction()?.to_string());
            return Ok(());
        }
        // `p` and `j` are the same, and `QED=0` names no other diagrams among partons.
        let is_own = |name: &str| self.define.0.iter().any(|(own, _)| own == name);
        let names = line.legs().iter().enumerate().map(|(leg, choice)| match &*choice.name {
            "p" | "j" if choice.is_label && !is_own("p") && !is_own("j") => {
                if leg < 2 {
                    "p"
                } else {
                    "j"
                }
            }
            name => name,
        });
        let (names, whole) = (names.collect_vec(), line.to_string());
        let is_colored = |field: &_| line.model()[*field].color.states() > 1;
        let is_plain = line.restrictions().is_plain_qcd()
            && line.legs().iter().flat_map(|leg| &leg.fields).all(is_colored);
        let rest = whole.split(' ').skip(names.len() + 1).filter(|_| !is_plain);
        let words =
            names[..2].iter().copied().chain([">"]).chain(names[2..].iter().copied()).chain(rest);
        self.process = ProcessText(words.collect_vec().join(" "));
        Ok(())
    }
}
