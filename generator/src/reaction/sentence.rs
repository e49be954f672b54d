//! The grammar of a process line, whatever its words are read as.

use cfqcd_formats::text::excerpt;
use cfqcd_models::Field;
use itertools::Itertools;

use super::count::check_count;
use super::restrictions::Restrictions;
use super::vocabulary::Vocabulary;
use crate::error::{Error, Result};
use crate::legs::Sides;
use crate::polarization::Polarization;

/// The longest process text that is read, in bytes.
const MAX_TEXT: usize = 2000;

/// The most decays within decays.
const MAX_DEPTH: usize = 24;

/// The most lists of required s-channels, and the most particles in them all.
const MAX_REQUIRED: usize = 32;

/// A process or a decay, with the decays of its final legs.
#[derive(Clone, Debug)]
pub(super) struct Sentence<T> {
    pub sides: Sides,
    pub legs: Vec<T>,
    /// One a leg.
    pub polarizations: Vec<Polarization>,
    pub restrictions: Restrictions,
    pub decays: Vec<Self>,
}

/// Reads a word as some legs.
type Word<'a, T> = &'a dyn Fn(&str) -> Result<Vec<T>>;

fn refuse<T>(cause: impl Into<String>) -> Result<T> {
    Err(Error::Process(cause.into()))
}

impl<T> Sentence<T> {
    pub fn parse(text: &str, vocabulary: &Vocabulary, word: Word<T>) -> Result<Self> {
        if text.len() > MAX_TEXT {
            return refuse(format!("the process is longer than {MAX_TEXT} characters"));
        }
        let plain = vocabulary
            .model
            .lowercase(text)
            .replace('→', ">")
            .replace('−', "-")
            .replace('\u{feff}', "");
        let plain = plain.split('#').next().unwrap_or_default().split_whitespace().join(" ");
        if plain.contains('[') {
            return refuse(
                "loop orders such as [QCD] are not supported: cfqcd works at tree level",
            );
        }
        let command = ["generate", "add process"].iter().find_map(|word| plain.strip_prefix(word));
        let mut whole = Self::chain(&without_id(command.unwrap_or(&plain))?, 0, vocabulary, word)?;
        whole.restrictions.takes_all_orders = whole.sides.is_decay();
        Ok(whole)
    }

    fn chain(text: &str, depth: usize, vocabulary: &Vocabulary, word: Word<T>) -> Result<Self> {
        if depth > MAX_DEPTH {
            return refuse(format!(
                "the process has more than {MAX_DEPTH} parentheses within each other"
            ));
        }
        let read = |clause: &str| match clause.strip_prefix('(').and_then(|it| it.strip_suffix(')'))
        {
            Some(inner) => Self::chain(inner, depth + 1, vocabulary, word),
            // As in MadGraph, the restrictions of a single decay may follow its parentheses.
            None if clause.starts_with('(') && !clause.contains(',') => {
                Self::part(&clause[1..].replacen(')', " ", 1), vocabulary, word)
            }
            None => Self::part(clause, vocabulary, word),
        };
        let clauses = clauses(text)?;
        let mut this = read(clauses[0])?;
        for clause in clauses[1..].iter().filter(|clause| !clause.is_empty()) {
            let decay = read(clause)?;
            if !decay.sides.is_decay() {
                return refuse(format!(
                    "what follows a comma is the decay of one particle, as in `t > b w+`, not {}; \
                     several processes stand in a list",
                    excerpt(clause)
                ));
            } else if decay.restrictions.is_squared() {
                return refuse(format!(
                    "a decay in a chain has no squared orders, unlike {}: give them to the production",
                    excerpt(clause)
                ));
            } else if !decay.polarizations[0].is_none() {
                return refuse(format!(
                    "a particle is polarized where it is produced, not in its decay {}",
                    excerpt(clause)
                ));
            }
            this.decays.push(decay);
        }
        Ok(this)
    }

    fn part(text: &str, vocabulary: &Vocabulary, word: Word<T>) -> Result<Self> {
        let mut restrictions = Restrictions::default();
        let line = restrictions.take_orders(text, vocabulary.model)?;
        let (line, tail) = line.split_at(line.find(['/', '$']).unwrap_or(line.len()));
        read_exclusions(tail, vocabulary, &mut restrictions)?;
        let (incoming, outgoing) =
            match line.split(if line.contains('>') { '>' } else { '_' }).collect_vec()[..] {
                [incoming, outgoing] => (incoming, outgoing),
                [incoming, between, outgoing] if line.contains('>') => {
                    restrictions.channels.required = required(between, vocabulary)?;
                    (incoming, outgoing)
                }
                _ => {
                    return refuse(format!(
                        "cannot read the process {text:?}: write it as \"u u~ > g g g\" or uux_ggg"
                    ));
                }
            };
        // The last sign may be that of a charge, or the shaft of an arrow.
        let mut legs = side(incoming, word)
            .or_else(|error| incoming.strip_suffix('-').map_or(Err(error), |it| side(it, word)))?;
        let sides = match legs.len() {
            1 => Sides::decay,
            2 => Sides::collision,
            count => {
                return refuse(format!(
                    "a process has two incoming particles, and a decay one, but {text:?} has {count}"
                ));
            }
        };
        legs.extend(side(outgoing, word)?);
        check_count(legs.len())?;
        let (legs, polarizations): (Vec<_>, _) = legs.into_iter().unzip();
        Ok(Self { sides: sides(legs.len()), legs, polarizations, restrictions, decays: Vec::new() })
    }
}

/// What stands between the commas that are outside parentheses and braces.
fn clauses(text: &str) -> Result<Vec<&str>> {
    let mut open = 0_i32;
    let clauses = text.split(|letter| {
        // A bracket that closes nothing is never made up for.
        open += if open < 0 {
            0
        } else {
            i32::from("({".contains(letter)) - i32::from(")}".contains(letter))
        };
        letter == ',' && open == 0
    });
    let clauses = clauses.map(str::trim).collect();
    if open == 0 {
        Ok(clauses)
    } else {
        refuse(format!("the brackets of {} do not pair up", excerpt(text)))
    }
}

fn side<T>(words: &str, word: Word<T>) -> Result<Vec<(T, Polarization)>> {
    let mut all = Vec::new();
    for written in words.replace('}', "} ").replace(", ", ",").replace(" {", "{").split_whitespace()
    {
        let (name, polarization) = match written.strip_suffix('}').and_then(|it| it.split_once('{'))
        {
            Some((name, inside)) => (name, Polarization::parse(inside)?),
            None => (written, Polarization::default()),
        };
        let legs = word(name)?;
        if !polarization.is_none()
            && legs.len() != 1
            && !name.starts_with(|c: char| c.is_ascii_digit())
        {
            return refuse(format!(
                "a polarization follows the name of one particle, unlike {}",
                excerpt(written)
            ));
        }
        all.extend(legs.into_iter().map(|leg| (leg, polarization)));
    }
    Ok(all)
}

/// Reads what follows `/`, `$` and `$$`.
fn read_exclusions(mut text: &str, vocabulary: &Vocabulary, into: &mut Restrictions) -> Result<()> {
    while !text.is_empty() {
        let (sign, rest) = text.split_at(if text.starts_with("$$") { 2 } else { 1 });
        let (words, rest) = rest.split_at(rest.find(['/', '$']).unwrap_or(rest.len()));
        let list = match sign {
            "/" => &mut into.excluded,
            "$" => &mut into.channels.vetoed,
            _ => &mut into.channels.forbidden,
        };
        if words.trim().is_empty() && sign != "/" {
            return refuse(format!(
                "`{sign}` needs the particles that it leaves out, as in `{sign} z`"
            ));
        }
        *list = list.iter().copied().chain(fields(words, vocabulary)?.concat()).unique().collect();
        text = rest;
    }
    Ok(())
}

/// Reads `z | h` or `t t~`. A label stands for any of its particles.
fn required(text: &str, vocabulary: &Vocabulary) -> Result<Vec<Vec<Field>>> {
    let mut lists = Vec::new();
    for words in text.split('|') {
        if words.trim().is_empty() {
            return refuse(
                "a required s-channel is missing: write it as in `> z >` or `> z | h >`",
            );
        }
        lists.extend(
            fields(words, vocabulary)?.into_iter().multi_cartesian_product().take(MAX_REQUIRED + 1),
        );
    }
    match lists.len().max(lists.iter().flatten().unique().count()) {
        ..=MAX_REQUIRED => Ok(lists),
        _ => refuse(format!("too many required s-channels: the limit is {MAX_REQUIRED}")),
    }
}

/// The fields of each particle or label in some words.
fn fields(words: &str, vocabulary: &Vocabulary) -> Result<Vec<Vec<Field>>> {
    let choices = words.split_whitespace().map(|word| vocabulary.word(word)).flatten_ok();
    choices.map_ok(|choice| choice.fields).collect()
}

/// A line without MadGraph's number of the process, such as `@1`.
fn without_id(line: &str) -> Result<String> {
    let id = line.split_once('@').map(|(before, after)| (before, after.trim_start()));
    let Some((before, after)) =
        id.filter(|(_, after)| after.starts_with(|c: char| c.is_ascii_digit()))
    else {
        return Ok(line.into());
    };
    let after = after.trim_start_matches(|c: char| c.is_ascii_digit());
    if before.contains(',') && after.contains('=') && !after.contains(',') {
        return refuse(
            "orders of a whole chain, after its @, are not supported: give each part its own",
        );
    }
    Ok(format!("{before} {after}"))
}
