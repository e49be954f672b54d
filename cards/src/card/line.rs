//! Reads the processes of a card in the model that their names belong to.

use std::path::Path;

use cfqcd_generator::{Error, Input, Model, ProcessLine, Result};
use itertools::{Itertools, chain};

use super::fields::Card;
use super::named::Width;
use super::process::ProcessText;
use super::scales::AlphaS;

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
        let widths = self.widths.iter().map(|(name, width)| match *width {
            Width::Given(gev) => (Input::Width(name.clone()), gev),
            Width::Auto => (Input::AutoWidth(name.clone()), self.alpha_s_of_decays()),
        });
        let listed = self
            .param_card
            .iter()
            .map(|path| model.inputs_of_card(Path::new(path), self.alpha_s_of_decays()));
        model.with(chain!(
            listed.flatten_ok().collect::<Result<Vec<_>, _>>()?,
            self.parameters.0.iter().map(|(name, value)| (Input::Parameter(name.clone()), *value)),
            self.masses.iter().map(|(name, value)| (Input::Mass(name.clone()), *value)),
            widths
        ))
    }

    /// The α_s of the widths that are computed: the card's if that is fixed, and else the default.
    pub fn alpha_s_of_decays(&self) -> f64 {
        if let AlphaS::Fixed(value) = self.alpha_s {
            value
        } else {
            Self::default().alpha_s_of_decays()
        }
    }

    /// Its processes in a model, with the card's labels.
    pub fn lines(&self, model: &Model) -> Result<Vec<ProcessLine>> {
        let line = |text: &String| ProcessLine::parse_with(text, model, &self.define.0);
        self.process.0.iter().map(line).collect()
    }

    /// Spells the processes as they are printed, and refuses one that cannot happen.
    pub(super) fn respell(&mut self) -> Result<()> {
        let model = self.model(&Model::default())?;
        self.parameters.respell(&model);
        self.variations.parameters.respell(&model);
        self.rejoin(&model);
        let lines = self.lines(&model)?;
        let texts: Vec<_> = lines.iter().map(|line| self.spelled(line)).try_collect()?;
        if let Some(text) = texts.iter().duplicates().next() {
            let cause = format!("{text} is listed twice, and would count double: keep one");
            return Err(Error::Process(cause));
        }
        self.process = ProcessText(texts);
        lines
            .first()
            .filter(|line| line.sides().is_decay())
            .map_or(Ok(()), |line| self.settle_decay(line))
    }

    /// Mends the chains that a list in brackets has split at their commas.
    fn rejoin(&mut self, model: &Model) {
        let starts_with_decay = |text: &str| {
            let first = text.split(',').next().unwrap_or_default().trim_matches(['(', ')', ' ']);
            ProcessLine::parse_with(first, model, &self.define.0)
                .is_ok_and(|line| line.sides().is_decay())
        };
        let joined = self.process.0.drain(..).coalesce(|last, next| {
            match starts_with_decay(&next) && !starts_with_decay(&last) {
                true => Ok(format!("{last}, {next}")),
                false => Err((last, next)),
            }
        });
        self.process.0 = joined.collect();
    }

    /// A particle decays at rest.
    fn settle_decay(&mut self, line: &ProcessLine) -> Result<()> {
        let mass = line.model().mass_of(line.legs()[0].fields[0]);
        let of_beams = [
            ("sqrt_s", self.origin.given.contains(&"sqrt_s") && self.sqrt_s != mass),
            ("energies", self.energies.is_some()),
            ("beams", self.beams.is_some()),
            ("polarization", self.polarization != [0.0; 2]),
            ("matching", self.matching.is_some()),
        ];
        if let Some((key, _)) = of_beams.iter().find(|it| it.1) {
            return Err(Error::Input(format!(
                "{line} is the decay of a particle at rest, of {mass} GeV: leave out `{key}`"
            )));
        } else if mass == 0.0 {
            return Err(Error::Process(format!(
                "{} has no mass, and so cannot decay",
                line.legs()[0].name
            )));
        }
        self.sqrt_s = mass;
        self.origin.given.push("sqrt_s");
        Ok(())
    }

    fn spelled(&self, line: &ProcessLine) -> Result<String> {
        if line.label().is_none() {
            return Ok(line
                .reactions()?
                .iter()
                .exactly_one()
                .map_or_else(|_| line.to_string(), ToString::to_string));
        }
        // `p` and `j` are the same, and `QED=0` names no other diagrams among partons.
        let is_own = |name: &str| self.define.0.iter().any(|(own, _)| own == name);
        let line = line.renamed(|leg, choice| match &*choice.name {
            "p" | "j" if choice.is_label && !is_own("p") && !is_own("j") => {
                if line.sides().comes_in(leg) { "p" } else { "j" }.into()
            }
            name => name.into(),
        });
        let is_colored = |field: &_| line.model()[*field].color.states() > 1;
        // In a UFO model, other orders may take the place of those that are left out.
        let is_plain = line.is_simple()
            && !line.model().is_ufo()
            && line.restrictions().is_plain_qcd()
            && line.legs().iter().flat_map(|leg| &leg.fields).all(is_colored);
        let words = if is_plain { line.legs().len() + 1 } else { usize::MAX };
        Ok(line.to_string().split(' ').take(words).join(" "))
    }
}
