//! How a process is spelled: `uu_uuggg`, `udx_epve2g`, `generate p p > e+ e- j / a QED=2 @1`.

use std::fmt;

use cfqcd_formats::text::excerpt;
use cfqcd_models::{Field, Role, names};
use itertools::Itertools;

use super::definition::{Reaction, check_count, too_many};
use super::restrictions::Restrictions;
use super::{survey, unsupported};
use crate::error::{Error, Result};
use crate::legs::{MAX_LEGS, Sides};
use crate::model::Model;

/// The longest process text that is read, in bytes.
const MAX_TEXT: usize = 1000;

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

/// A process whose legs may be labels, such as `p p > l+ l- j`.
#[derive(Clone, Debug)]
pub struct ProcessLine {
    model: Model,
    legs: Vec<Choice>,
    restrictions: Restrictions,
}

impl ProcessLine {
    /// Reads either spelling. `p`, `p~` and `j` are the gluon and the massless quarks.
    pub fn parse(text: &str, model: &Model) -> Result<Self> {
        Self::parse_with(text, model, &[])
    }

    /// The same with labels of one's own: each a name, and the particles or labels in it.
    pub fn parse_with(text: &str, model: &Model, labels: &[(String, String)]) -> Result<Self> {
        let vocabulary = Vocabulary::new(model, labels)?;
        let Sentence { legs, restrictions } =
            Sentence::read(text, &vocabulary, |word| vocabulary.word(word))?;
        Ok(Self { model: model.clone(), legs, restrictions })
    }

    /// Its model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The legs, the two incoming ones first.
    pub fn legs(&self) -> &[Choice] {
        &self.legs
    }

    /// Which of them come in.
    pub fn sides(&self) -> Sides {
        Sides::collision(self.legs.len())
    }

    /// Its orders and exclusions.
    pub fn restrictions(&self) -> &Restrictions {
        &self.restrictions
    }

    /// The one process that it names. A label is an error.
    pub fn reaction(&self) -> Result<Reaction> {
        if let Some(Choice { name, .. }) = self.legs.iter().find(|leg| leg.is_label) {
            return Err(Error::Process(format!(
                "\"{self}\" stands for many processes: name a particle in place of {name} \
                 (labels serve for cross sections, events and the points of an event file)"
            )));
        }
        let legs = self.legs.iter().map(|leg| leg.fields[0]).collect();
        Reaction::new(&self.model, legs, self.restrictions.clone())
    }

    /// The restrictions of its subprocesses. Without orders, these share the lowest that any has.
    pub fn shared_restrictions(&self) -> Result<Restrictions> {
        let choices = self.legs.iter().map(|leg| &leg.fields[..]).collect_vec();
        survey::shared_restrictions(&self.model, self.sides(), &choices, &self.restrictions)
            .ok_or_else(|| {
                let no_diagram = || {
                    Error::Process(format!(
                        "no subprocess of \"{self}\" has a diagram in {}",
                        self.model.title()
                    ))
                };
                if self.legs.iter().any(|leg| leg.is_label) {
                    no_diagram()
                } else {
                    self.reaction().err().unwrap_or_else(no_diagram)
                }
            })
    }
}

impl fmt::Display for ProcessLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.legs.iter().map(|leg| &*leg.name).collect_vec();
        let restrictions = self.restrictions.spell(&self.model);
        write!(f, "{}{restrictions}", self.sides().spell(&names, " ", " > "))
    }
}

impl Reaction {
    /// Reads a process such as `"u d~ > e+ ve g"` or `udx_epveg`, with MadGraph's orders and
    /// exclusions.
    pub fn parse(text: &str, model: &Model) -> Result<Self> {
        ProcessLine::parse(text, model)?.reaction()
    }
}

/// The legs of a line, however its words are read, and what follows them.
pub(crate) struct Sentence<T> {
    pub legs: Vec<T>,
    pub restrictions: Restrictions,
}

impl<T> Sentence<T> {
    /// Reads each word as some legs, and checks their number.
    pub fn parse(text: &str, model: &Model, word: impl Fn(&str) -> Result<Vec<T>>) -> Result<Self> {
        Self::read(text, &Vocabulary::new(model, &[])?, word)
    }

    fn read(
        text: &str,
        vocabulary: &Vocabulary,
        word: impl Fn(&str) -> Result<Vec<T>>,
    ) -> Result<Self> {
        if text.len() > MAX_TEXT {
            return Err(Error::Process(format!(
                "the process is longer than {MAX_TEXT} characters"
            )));
        }
        let plain = text.to_lowercase().replace('→', ">").replace('−', "-").replace('\u{feff}', "");
        let plain = plain.split('#').next().unwrap_or_default().split_whitespace().join(" ");
        let command = ["generate", "add process"].iter().find_map(|word| plain.strip_prefix(word));
        let mut restrictions = Restrictions::default();
        let line = without_id(&restrictions.take_orders(command.unwrap_or(&plain))?);
        if let Some(refusal) = unsupported::refusal(&line) {
            return Err(Error::Process(refusal));
        }
        let (line, excluded) = line.split_once('/').unwrap_or((&line, ""));
        let excluded: Vec<_> = excluded
            .replace('/', " ")
            .split_whitespace()
            .map(|w| vocabulary.word(w))
            .try_collect()?;
        restrictions.excluded =
            excluded.into_iter().flatten().flat_map(|choice| choice.fields).unique().collect();

        let side = |words: &str| -> Result<Vec<T>> {
            words.split_whitespace().map(&word).flatten_ok().collect()
        };
        let separator = if line.contains('>') { '>' } else { '_' };
        let [incoming, outgoing] = line.split(separator).collect_vec()[..] else {
            return Err(Error::Process(format!(
                "cannot read the process {text:?}: write it as \"u u~ > g g g\" or uux_ggg"
            )));
        };
        // The last sign may be that of a charge, or the shaft of an arrow.
        let mut legs =
            side(incoming).or_else(|error| incoming.strip_suffix('-').map_or(Err(error), side))?;
        if legs.len() != 2 {
            let count = legs.len();
            return Err(Error::Process(format!(
                "a process has two incoming particles, but {text:?} has {count}"
            )));
        }
        legs.extend(side(outgoing)?);
        check_count(legs.len())?;
        Ok(Self { legs, restrictions })
    }
}

/// A line without MadGraph's number of the process, such as `@1`.
fn without_id(line: &str) -> String {
    let id = line.split_once('@').map(|(before, after)| (before, after.trim_start()));
    match id.filter(|(_, after)| after.starts_with(|c: char| c.is_ascii_digit())) {
        Some((before, after)) => {
            format!("{before} {}", after.trim_start_matches(|c: char| c.is_ascii_digit()))
        }
        None => line.into(),
    }
}

/// The names that a line may use; of two that are spelled alike, the earlier counts.
struct Vocabulary<'a> {
    model: &'a Model,
    choices: Vec<Choice>,
}

impl<'a> Vocabulary<'a> {
    fn new(model: &'a Model, own: &[(String, String)]) -> Result<Self> {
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
        let labels = jets.into_iter().chain(leptons).filter(|label| !label.fields.is_empty());
        let mut vocabulary =
            Self { model, choices: model.fields().map(particle).chain(labels).collect() };
        for (name, members) in own {
            let name = name.trim().to_lowercase();
            let refuse =
                |why: &str| Err(Error::Process(format!("the label {} {why}", excerpt(&name))));
            let members: Vec<_> = members
                .to_lowercase()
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
    fn word(&self, word: &str) -> Result<Vec<Choice>> {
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
