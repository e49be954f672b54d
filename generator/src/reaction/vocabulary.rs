//! The names of particles and labels.

use cfqcd_formats::text::excerpt;
use cfqcd_models::{Field, Role, names};
use itertools::Itertools;

use super::count::too_many;
use crate::error::{Error, Result};
use crate::legs::MAX_LEGS;
use crate::model::Model;

/// One leg as the user wrote it: a particle, or a label for several.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// The name of the particle or the label.
    pub name: String,
    /// The fields that it stands for.
    pub fields: Vec<Field>,
    /// Whether it is a label.
    pub is_label: bool,
}

/// The names that a line may use; of two that are spelled alike, the earlier counts.
pub(super) struct Vocabulary<'a> {
    pub model: &'a Model,
    choices: Vec<Choice>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(model: &'a Model, own: &[(String, String)]) -> Result<Self> {
        let particle = |field: Field| Choice {
            name: model[field].name.clone(),
            fields: vec![field],
            is_label: false,
        };
        let label =
            |name: &str, fields: Vec<Field>| Choice { name: name.into(), fields, is_label: true };
        let partons = model.fields().filter(|&f| model.role(f) == Role::Jet);
        let jets = ["p", "p~", "j"].map(|name| label(name, partons.clone().collect()));
        let leptons = model.lepton_labels().map(|(name, fields)| label(name, fields));
        let labels = jets
            .into_iter()
            .chain(leptons)
            .chain([label("all", model.fields().collect())])
            .filter(|label| !label.fields.is_empty());
        let mut vocabulary =
            Self { model, choices: model.fields().map(particle).chain(labels).collect() };
        for (name, members) in own {
            let name = name.trim().to_lowercase();
            let refuse =
                |why: &str| Err(Error::Process(format!("the label {} {why}", excerpt(&name))));
            let members: Vec<_> = model
                .lowercase(members)
                .split([' ', ','])
                .map(|word| vocabulary.word(word.trim()))
                .try_collect()?;
            let fields = members
                .into_iter()
                .flatten()
                .flat_map(|choice| choice.fields)
                .unique()
                .collect_vec();
            if !names::is_plain(&name) {
                return refuse(
                    "must start with a letter, and go on with letters, digits and + - ~ _ '",
                );
            } else if model.field(&name).is_some() {
                return refuse("is the name of a particle");
            } else if fields.is_empty() {
                return refuse("has no particle");
            }
            vocabulary.choices.retain(|choice| choice.name != name);
            vocabulary.choices.push(label(&name, fields));
        }
        Ok(vocabulary)
    }

    /// Reads a run of legs such as `ttx3g`, in which the longest name wins.
    pub fn word(&self, word: &str) -> Result<Vec<Choice>> {
        let (mut legs, mut rest) = (Vec::new(), word);
        while !rest.is_empty() {
            let name = rest.trim_start_matches(|c: char| c.is_ascii_digit());
            let count = match &rest[..rest.len() - name.len()] {
                "" => 1,
                digits => match digits.parse() {
                    Ok(0) => return Err(self.unknown(word, word)),
                    Ok(count @ ..=MAX_LEGS) => count,
                    _ => return Err(too_many(digits)),
                },
            };
            let fits = |choice: &&Choice| {
                name.starts_with(&choice.name) || name.starts_with(&names::short(&choice.name))
            };
            let longest = self
                .choices
                .iter()
                .rev()
                .filter(fits)
                .max_by_key(|choice| (choice.name.len(), name.starts_with(&choice.name)));
            let choice = longest.ok_or_else(|| self.unknown(name, word))?;
            legs.extend(std::iter::repeat_n(choice.clone(), count));
            rest = &name[choice.name.len()..];
        }
        Ok(legs)
    }

    fn unknown(&self, rest: &str, word: &str) -> Error {
        let name = match rest.is_empty() || rest == word || word.len() <= 3 {
            true => excerpt(word),
            false => format!("{} in {}", excerpt(rest), excerpt(word)),
        };
        let names = self.model.fields().map(|field| &self.model[field].name).format(" ");
        Error::Process(format!(
            "unknown particle {name}: {} has {names}, and p, m and x may stand for +, - and ~",
            self.model.title()
        ))
    }
}
