//! `proc_card.dat`: MadGraph's commands.

use std::collections::BTreeMap;

use cfqcd_generator::Result;
use itertools::Itertools;

use super::model;
use super::param_card::ParamCard;
use super::sources::Source;
use super::translation::Translation;

/// The labels that MadGraph starts with.
const LABELS: [(&str, &str); 6] = [
    ("p", "g u c d s u~ c~ d~ s~"),
    ("j", "g u c d s u~ c~ d~ s~"),
    ("l+", "e+ mu+"),
    ("l-", "e- mu-"),
    ("vl", "ve vm vt"),
    ("vl~", "ve~ vm~ vt~"),
];

/// The options of a process that change its diagrams or its count, each with its substitute.
const PROCESS_OPTIONS: [(&str, &str); 2] = [
    ("--diagram_filter", "no Python is run; choose diagrams by their orders, or with `/`"),
    (
        "--no_warning=duplicate",
        "MadGraph then drops the subprocesses that are there twice; list each once",
    ),
];

/// The options that change results: the value that cfqcd has, and the substitute for another.
const OPTIONS: [(&str, &str, &str); 3] = [
    ("complex_mass_scheme", "false", "widths are fixed, and couplings real"),
    ("ignore_six_quark_processes", "false", "all subprocesses are kept"),
    ("default_unset_couplings", "99", "write each order in the process"),
];

/// The members of each label, as names or PDG codes.
pub(super) type Multiparticles = BTreeMap<String, Vec<String>>;

pub(super) struct ProcCard {
    /// With its restriction.
    pub model: String,
    /// Each process, and the labels as they stood there.
    pub processes: Vec<(String, Multiparticles)>,
    /// The labels at the end.
    pub labels: Multiparticles,
    /// What follows `launch`.
    pub edits: Vec<String>,
}

impl ProcCard {
    /// Also reads the parameter card, whose blocks the model decides.
    pub fn read(
        source: &Source,
        param: Option<&Source>,
        out: &mut Translation,
    ) -> Result<(Self, ParamCard)> {
        let mut params = None;
        let mut card = Self {
            model: "sm".into(),
            processes: Vec::new(),
            labels: Multiparticles::new(),
            edits: Vec::new(),
        };
        let mut labels: Multiparticles = LABELS
            .map(|(name, members)| (name.into(), members.split(' ').map_into().collect()))
            .into();
        let mut commands = cased_commands(&source.text).into_iter();
        while let Some(cased) = commands.next() {
            let command = cased.to_lowercase();
            let spaced = command.replacen('=', " = ", usize::from(command.starts_with("define")));
            for (option, substitute) in
                PROCESS_OPTIONS.iter().filter(|(option, _)| command.contains(option))
            {
                out.lack(option, substitute, &[]);
            }
            match spaced.split_whitespace().collect_vec()[..] {
                ["import", "model" | "model_v4", _, ..] => {
                    let written = cased
                        .split_whitespace()
                        .skip(2)
                        .find(|word| !word.starts_with('-'))
                        .unwrap_or_default();
                    let name = &*written.to_lowercase();
                    card.model =
                        name.trim_end_matches('/').rsplit('/').next().unwrap_or(name).into();
                    let ufo = model::ufo(written, source, out)?;
                    let has_b = model::has_massless_b(
                        &card.model,
                        params.insert(ParamCard::read(param, ufo)?),
                    );
                    for (_, members) in
                        labels.iter_mut().filter(|(name, _)| *name == "p" || *name == "j")
                    {
                        members.retain(|member| !["b", "b~", "5", "-5"].contains(&&**member));
                        members.extend(["b", "b~"].into_iter().filter(|_| has_b).map_into());
                    }
                }
                ["define", name, ref words @ ..] => {
                    let members = members(words, &labels);
                    labels.insert(name.into(), members);
                }
                ["generate", ref words @ ..] => {
                    card.processes = vec![(process(words), labels.clone())]
                }
                ["add", "process", ref words @ ..] => {
                    card.processes.push((process(words), labels.clone()))
                }
                ["set", option, ref rest @ ..] => {
                    // An option alone is turned on.
                    let value = rest.iter().copied().find(|&word| word != "=").unwrap_or("true");
                    let changed = OPTIONS.iter().find(|(name, own, _)| {
                        *name == option && ![*own, "default"].contains(&value)
                    });
                    changed.inspect(|(_, _, substitute)| out.lack(&command, substitute, &[]));
                }
                ["add" | "import" | "customize_model", ..] => {
                    out.lack(&command, "save the model as UFO, and give --model", &["model"])
                }
                ["launch", ..] => card.edits.extend(
                    commands
                        .by_ref()
                        .map(|edit| edit.to_lowercase())
                        .filter(|edit| !["exit", "quit"].contains(&&**edit)),
                ),
                _ => {}
            }
        }
        let params = match params {
            Some(params) => params,
            None => ParamCard::read(param, model::ufo(&card.model, source, out)?)?,
        };
        Ok((Self { labels, ..card }, params))
    }
}

/// The commands of a script, in lower case and without comments.
pub(super) fn commands(text: &str) -> Vec<String> {
    cased_commands(&text.to_lowercase())
}

/// The same as they are written.
pub(super) fn cased_commands(text: &str) -> Vec<String> {
    let joined = text.replace("\\\n", "");
    let lines = joined.lines().map(|line| line.split('#').next().unwrap_or_default());
    let commands = lines.flat_map(|line| line.split(';')).map(str::trim);
    commands.filter(|command| !command.is_empty()).map_into().collect()
}

/// The particles of a `define`. Those after a slash are taken out.
pub(super) fn members(words: &[&str], labels: &Multiparticles) -> Vec<String> {
    let mut parts = words.split(|word| *word == "/").map(|words| {
        let words = words.iter().filter(|word| !["=", "|"].contains(word));
        words.flat_map(|&word| labels.get(word).cloned().unwrap_or(vec![word.into()])).collect_vec()
    });
    let (wanted, unwanted) = (parts.next().unwrap_or_default(), parts.concat());
    wanted.into_iter().filter(|member| !unwanted.contains(member)).unique().collect()
}

/// A process without its number and the options of the command, with blanks around its signs.
pub(super) fn process(words: &[&str]) -> String {
    let text = words.iter().filter(|word| !word.starts_with("--")).join(" ");
    let (before, after) = text.split_once('@').unwrap_or((&text, ""));
    let after = after.trim_start().trim_start_matches(|c: char| c.is_ascii_digit());
    // Orders after the number of a chain are those of the whole, and not of its last decay.
    let id = if before.contains(',') && !after.trim().is_empty() { "@1" } else { "" };
    let (mut spaced, mut is_in_braces) = (String::new(), false);
    for letter in format!("{before} {id} {after}").chars() {
        is_in_braces = letter == '{' || (is_in_braces && letter != '}');
        match letter {
            ' ' | ',' if is_in_braces => {}
            '>' | '/' | '$' | '|' | ',' | '(' | ')' => spaced.extend([' ', letter, ' ']),
            '{' => spaced.extend([' ', letter]),
            '}' => spaced.extend([letter, ' ']),
            _ => spaced.push(letter),
        }
    }
    spaced.replace(" > =", ">=").replace("$  $", "$$").split_whitespace().join(" ")
}
