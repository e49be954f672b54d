//! The processes of a run in cfqcd's words, and what they stand for.

use std::collections::{BTreeMap, BTreeSet};

use cfqcd_generator::{Catalog, Error, Field, Model, ProcessLine, Reaction, Result};
use itertools::Itertools;

use super::beams::Lpp;
use super::proc_card::{Multiparticles, ProcCard};
use super::run_card::RunCard;
use super::translation::Translation;
use crate::card::{Beam, Value};

/// A process that every model with quarks has. It stands in while the model is read.
const ANY_PROCESS: &str = "g g > g g";

pub(super) struct Subprocesses {
    /// With the run's inputs.
    pub model: Model,
    pub is_heft: bool,
    /// One for each matrix element.
    pub reactions: Vec<Reaction>,
    /// The different final states.
    pub states: BTreeSet<Vec<Field>>,
    /// What each final leg can be.
    pub choices: BTreeSet<Vec<Field>>,
}

impl Subprocesses {
    /// Also sets the card's processes and labels.
    pub fn new(
        commands: &ProcCard,
        beams: [Lpp; 2],
        run: &RunCard,
        out: &mut Translation,
    ) -> Result<Self> {
        let card = out.card_with(&[("process", ANY_PROCESS.into())])?;
        let (model, is_heft) =
            (card.model(&Model::default())?, card.model.as_deref() == Some("heft"));
        let (mut texts, mut defined, mut named_beams) = (Vec::new(), BTreeMap::new(), None);
        for (text, labels) in &commands.processes {
            let mut wider = defined.clone();
            let translated = translate(text, labels, beams, &model, &mut wider).and_then(|text| {
                let own = wider
                    .iter()
                    .filter_map(|(name, members)| Some((name.clone(), members.clone()?)));
                let line = ProcessLine::parse_with(&text, &model, &own.collect_vec())?;
                named_beams = names_of_beams(&line, beams, run)?.or(named_beams.take());
                line.shared_restrictions().map(|_| text)
            });
            match translated {
                Ok(text) => (texts, defined) = ([texts, vec![text]].concat(), wider),
                Err(cause) => out.lack(format!("generate {text}"), cause, &["process"]),
            }
        }
        if commands.processes.is_empty() {
            out.lack("a process card without `generate`", "give --process", &["process"]);
        }
        named_beams.inspect(|names| out.set("beams", names));
        for (name, members) in defined {
            members.inspect(|members| out.set_in("define", &name, members));
        }
        let mut this = Self {
            model,
            is_heft,
            reactions: Vec::new(),
            states: BTreeSet::new(),
            choices: BTreeSet::new(),
        };
        if !texts.is_empty() {
            out.set_value("process", Value::List(texts.into_iter().map(Value::Text).collect()));
        } else if out.flag("process").is_none() {
            return Ok(this);
        }
        for line in out.card()?.lines(&this.model)? {
            this.choices
                .extend(line.sides().finals(line.legs()).iter().map(|leg| leg.fields.clone()));
            let mut catalog = Catalog::default();
            let subprocesses = line.subprocesses(&mut catalog)?;
            this.states.extend(
                subprocesses.iter().map(|it| it.fields().split_off(it.sides.incoming().len())),
            );
            this.reactions.extend(catalog.parts);
        }
        Ok(this)
    }

    /// Whether some subprocess has all these particles, as legs or as propagators.
    pub fn have(&self, codes: &[i32]) -> bool {
        self.reactions.iter().any(|reaction| {
            let inner = reaction.exchanges().into_iter().map(|exchange| exchange.field);
            let own = inner.map(|field| self.model[field].pdg.abs()).collect_vec();
            codes.iter().all(|code| own.contains(code))
        })
    }
}

/// A process with the card's names. Each label that it uses goes into `defined`, with its members
/// unless they are those of the built-in label.
fn translate(
    text: &str,
    labels: &Multiparticles,
    beams: [Lpp; 2],
    model: &Model,
    defined: &mut BTreeMap<String, Option<String>>,
) -> Result<String> {
    let particle = |word: &str| {
        let field = word.parse().ok().and_then(|code| model.field_of_code(code));
        field.map_or(word.into(), |field| model[field].name.clone())
    };
    let mut words = Vec::new();
    for (place, word) in text.split(' ').enumerate() {
        // No vertex has the order HIW, but a bound on it still frees the orders that are left out.
        if word.starts_with("hiw<=") || word.starts_with("hiw=") && !word.starts_with("hiw==") {
            words.extend((!text.contains(" hig")).then(|| "hig<=1".into()));
            continue;
        }
        let is_antiproton = beams.get(place) == Some(&Lpp::Antiproton);
        let members = labels.get(word).cloned().or(is_antiproton.then(|| vec![word.into()]));
        let Some(members) =
            members.map(|all| all.iter().map(|word| particle(word)).unique().collect_vec())
        else {
            words.push(particle(word));
            continue;
        };
        let name = match word {
            _ if is_antiproton => "p~",
            // That name would make the beam an antiproton.
            "p~" => "pbar",
            _ => word,
        };
        let built_in = ProcessLine::parse(&format!("{name} {name} > {name} {name}"), model);
        let is_built_in = built_in.is_ok_and(|line| {
            let own = line.legs()[0].fields.iter().map(|&field| &model[field].name);
            line.legs().len() == 4 && own.sorted().eq(members.iter().sorted())
        });
        let members = (!is_built_in).then(|| members.join(" "));
        if *defined.entry(name.into()).or_insert(members.clone()) != members {
            return Err(Error::Input(format!(
                "the label {name} has two meanings; give each its own name"
            )));
        }
        words.push(name.into());
    }
    Ok(words.join(" "))
}

/// The card's `beams`, unless the process implies them. Refuses legs that cannot come from them.
fn names_of_beams(line: &ProcessLine, beams: [Lpp; 2], run: &RunCard) -> Result<Option<String>> {
    let has_pdf = beams != [Lpp::Point; 2];
    let name = |beam: usize| match beams[beam] {
        Lpp::Proton => "p",
        Lpp::Antiproton => "p~",
        Lpp::Point => &line.legs()[beam].name,
    };
    let names = format!("{} {}", name(0), name(1));
    let kinds = Beam::of(line, has_pdf, Some(&names)).map_err(|cause| {
        Error::Input(format!("with {} and {}, {cause}", run.setting("lpp1"), run.setting("lpp2")))
    })?;
    Ok((Beam::of(line, has_pdf, None).ok() != Some(kinds)).then_some(names))
}
