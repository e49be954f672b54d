//! The processes of a run in cfqcd's words, and what they stand for.

use std::collections::{BTreeMap, BTreeSet};

use cfqcd_generator::{Catalog, Error, Field, Model, ProcessLine, Reaction, Result};
use itertools::Itertools;

use super::beams::Lpp;
use super::madspin::MadSpin;
use super::proc_card::{Multiparticles, ProcCard};
use super::run_card::RunCard;
use super::translation::Translation;
use crate::card::{Beam, Card, Value};

#[derive(Default)]
pub(super) struct Subprocesses {
    /// With the run's inputs.
    pub model: Model,
    pub is_heft: bool,
    pub lines: Vec<ProcessLine>,
    /// One for each matrix element, and for each of the parts of a chain.
    pub reactions: Vec<Reaction>,
    /// Whether the cuts on single legs and pairs act on the products of chains.
    pub cuts_decays: bool,
    /// The different final states, of the legs that those act on.
    pub states: BTreeSet<Vec<Field>>,
    /// All final particles, and those among them that the chains of the process card hide from those cuts.
    pub finals: BTreeSet<Field>,
    pub spared: BTreeSet<Field>,
    /// The particles that MadSpin decays.
    pub decayed_later: BTreeSet<Field>,
    /// What each final leg can be.
    pub choices: BTreeSet<Vec<Field>>,
}

/// Each label that the card uses, with its members unless they are those of the built-in label.
type Defined = BTreeMap<String, Option<String>>;

impl Subprocesses {
    /// Also sets the card's processes and labels.
    pub fn new(
        commands: &ProcCard,
        madspin: &MadSpin,
        beams: [Lpp; 2],
        run: &RunCard,
        out: &mut Translation,
    ) -> Result<Self> {
        let card = Card::unchecked(&out.keys())?;
        let has_chain = commands.processes.iter().any(|(text, _)| text.contains(" , "));
        let mut this = Self {
            model: card.model(&Model::default())?,
            is_heft: card.model.as_deref() == Some("heft"),
            cuts_decays: has_chain && run.switch("cut_decays", false)?,
            ..Self::default()
        };
        if has_chain && !madspin.decays.is_empty() {
            out.lack(
                "MadSpin beside a decay chain",
                "write all decays in the process",
                &["process"],
            );
        }
        let later = if has_chain { &[][..] } else { &madspin.decays };
        let (mut texts, mut defined, mut named_beams) = (Vec::new(), Defined::new(), None);
        for (text, labels) in &commands.processes {
            let mut wider = defined.clone();
            let translated =
                this.line((text, labels), later, beams, &mut wider, out).and_then(|line| {
                    named_beams = names_of_beams(&line, beams, run)?.or(named_beams.take());
                    line.check().map(|()| line.to_string())
                });
            match translated {
                Ok(text) => (texts, defined) = ([texts, vec![text]].concat(), wider),
                Err(cause) => {
                    out.lack(format!("generate {}", text.replace(" ,", ",")), cause, &["process"])
                }
            }
        }
        if commands.processes.is_empty() {
            out.lack("a process card without `generate`", "give --process", &["process"]);
        }
        named_beams.inspect(|names| out.set("beams", names));
        for (name, members) in defined {
            members.inspect(|members| out.set_in("define", &name, members));
        }
        if !texts.is_empty() {
            out.set_value("process", Value::List(texts.into_iter().map(Value::Text).collect()));
        } else if out.flag("process").is_none() {
            return Ok(this);
        }
        this.lines = out.card()?.lines(&this.model)?;
        this.survey(has_chain).map(|()| this)
    }

    /// A process of the run, with those of the `later` decays that it has the particles for.
    fn line(
        &self,
        (text, labels): (&str, &Multiparticles),
        later: &[(String, Multiparticles)],
        beams: [Lpp; 2],
        defined: &mut Defined,
        out: &mut Translation,
    ) -> Result<ProcessLine> {
        let mut whole = translate(text, labels, &beams, &self.model, defined);
        for (decay, labels) in later {
            whole += &format!(", ({})", translate(decay, labels, &[], &self.model, defined));
        }
        let own =
            defined.iter().filter_map(|(name, members)| Some((name.clone(), members.clone()?)));
        let (line, idle) = ProcessLine::parse_pruned(&whole, &self.model, &own.collect_vec())?;
        for decay in idle.iter().filter(|_| later.is_empty()) {
            out.notes.push(format!("as in MadGraph, `{decay}` is passed over in {line}, which does not produce that particle"));
        }
        Ok(line)
    }

    /// Fills in what its lines stand for. Their decays are those of the process card if it `has_chain`.
    fn survey(&mut self, has_chain: bool) -> Result<()> {
        let mut catalog = Catalog::default();
        for line in &self.lines {
            self.choices.extend(choices(line));
            for subprocess in line.subprocesses(&mut catalog)? {
                let (decayed, stable): (Vec<_>, Vec<_>) =
                    subprocess.finals().iter().partition(|leg| leg.decay.is_some());
                let products =
                    subprocess.decays().flat_map(|decay| decay.fields().split_off(1)).collect_vec();
                let mut state = stable.iter().map(|leg| leg.field).collect_vec();
                self.finals.extend(state.iter().chain(&products));
                match (has_chain, self.cuts_decays) {
                    (_, true) => state.extend(products),
                    (true, _) => self.spared.extend(products),
                    (false, _) => self.decayed_later.extend(decayed.iter().map(|leg| leg.field)),
                }
                self.states.insert(state);
            }
        }
        self.reactions = catalog.parts;
        Ok(())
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

/// What each final leg of a line and of its decays can be.
fn choices(line: &ProcessLine) -> Vec<Vec<Field>> {
    let own = line.sides().finals(line.legs()).iter().map(|leg| leg.fields.clone());
    own.chain(line.decays().iter().flat_map(choices)).collect()
}

/// A process with the card's names. Each label that it uses is then `defined`.
fn translate(
    text: &str,
    labels: &Multiparticles,
    beams: &[Lpp],
    model: &Model,
    defined: &mut Defined,
) -> String {
    let particle = |word: &str| {
        let field = word.parse().ok().and_then(|code| model.field_of_code(code));
        field.map_or(word.into(), |field| model[field].name.clone())
    };
    let mut words = Vec::new();
    let mut beams = beams.iter();
    for word in text.split(' ') {
        // No vertex has the order HIW, but a bound on it still frees the orders that are left out.
        if !model.is_ufo()
            && (word.starts_with("hiw<=") || word.starts_with("hiw=") && !word.starts_with("hiw=="))
        {
            words.extend((!text.contains(" hig")).then(|| "hig<=1".into()));
            continue;
        }
        let is_antiproton = !word.starts_with('{') && beams.next() == Some(&Lpp::Antiproton);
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
        let spelled = members.join(" ");
        let members = (!is_built_in).then(|| spelled.clone());
        // A label that has had another meaning gets a name of its own.
        let (mut name, mut members) = (name.to_owned(), members);
        while defined.get(&name).is_some_and(|known| *known != members) {
            (name, members) = (name + "'", Some(spelled.clone()));
        }
        defined.insert(name.clone(), members);
        words.push(name);
    }
    words.join(" ")
}

/// The card's `beams`, unless the process implies them. Refuses legs that cannot come from them.
fn names_of_beams(line: &ProcessLine, beams: [Lpp; 2], run: &RunCard) -> Result<Option<String>> {
    if line.sides().is_decay() {
        return Err(Error::Input(
            "a decay has no beams: give it to `cfqcd width`, or to `cfqcd events`".into(),
        ));
    }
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
