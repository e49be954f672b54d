//! How a process is spelled: `uu_uuggg`, `uux_5g`, `u u~ > g g g`, `generate p p > j j`.

use crate::{Error, Flavor, MAX_PARTONS, Parton, Result};

/// The longest process text that is read, in bytes.
const MAX_TEXT: usize = 1000;

/// One leg as the user wrote it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// A named parton.
    Parton(Parton),
    /// `p` or `j`: the gluon or one of the five light flavors.
    Any,
}

/// The legs of a 2 → n process, the two incoming ones first.
pub fn symbols(text: &str) -> Result<Vec<Symbol>> {
    let separator = if text.contains(['>', '→']) { '>' } else { '_' };
    legs(text, separator, word_symbols)
}

/// Splits `text` at `separator`, reads each word as some legs, and checks their number.
pub(crate) fn legs<T>(
    text: &str,
    separator: char,
    read_word: impl Fn(&str) -> Result<Vec<T>>,
) -> Result<Vec<T>> {
    if text.len() > MAX_TEXT {
        return Err(Error::Process(format!("the process is longer than {MAX_TEXT} characters")));
    }
    let plain = text.to_lowercase().replace("->", ">").replace('→', ">");
    let plain = plain.trim().trim_start_matches('\u{feff}');
    let plain = plain.strip_prefix("generate").unwrap_or(plain);
    let side = |words: &str| -> Result<Vec<T>> {
        // There are no other couplings, so MadGraph's QED=0 changes nothing.
        let words = words.split_whitespace().filter(|&word| word != "qed=0");
        itertools::Itertools::flatten_ok(words.map(&read_word)).collect()
    };
    let [incoming, outgoing] = plain.split(separator).collect::<Vec<_>>()[..] else {
        return Err(Error::Process(format!(
            "cannot read the process {text:?}: write it as \"u u~ > g g g\" or uux_ggg"
        )));
    };
    let mut legs = side(incoming)?;
    if legs.len() != 2 {
        return Err(Error::Process(format!(
            "a process has two incoming partons, but {text:?} has {}",
            legs.len()
        )));
    }
    legs.extend(side(outgoing)?);
    check_count(legs.len())?;
    Ok(legs)
}

pub(crate) fn check_count(partons: usize) -> Result<()> {
    match partons {
        ..4 => Err(Error::Process(
            "a process has two incoming and at least two outgoing partons".into(),
        )),
        4..=MAX_PARTONS => Ok(()),
        _ => Err(too_many(partons)),
    }
}

fn too_many(partons: impl std::fmt::Display) -> Error {
    Error::Process(format!(
        "too many partons ({partons}): the limit is {MAX_PARTONS}, the incoming ones included"
    ))
}

/// Reads a run of legs such as `ttx3g`.
fn word_symbols(word: &str) -> Result<Vec<Symbol>> {
    let unknown = |name: &str| {
        let place = if name == word { String::new() } else { format!(" in {word:?}") };
        Error::Process(format!(
            "unknown particle {name:?}{place}: the partons are g, d, u, s, c, b, t, \
             and an antiquark is written u~ or ux"
        ))
    };
    let mut symbols = Vec::new();
    let mut rest = word;
    while !rest.is_empty() {
        let name = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let count = match &rest[..rest.len() - name.len()] {
            "" => 1,
            digits => match digits.parse() {
                Ok(0) => return Err(unknown(word)),
                Ok(count @ ..=MAX_PARTONS) => count,
                _ => return Err(too_many(digits)),
            },
        };
        let letter = name.chars().next().ok_or_else(|| unknown(word))?;
        rest = &name[letter.len_utf8()..];
        let symbol = match (letter, Flavor::from_letter(letter)) {
            ('g', _) => Symbol::Parton(Parton::Gluon),
            ('p' | 'j', _) => Symbol::Any,
            (_, Some(flavor)) => Symbol::Parton(match rest.strip_prefix(['x', '~']) {
                Some(after) => {
                    rest = after;
                    Parton::Antiquark(flavor)
                }
                None => Parton::Quark(flavor),
            }),
            _ if symbols.is_empty() && word.len() <= 3 => return Err(unknown(word)),
            _ => return Err(unknown(&letter.to_string())),
        };
        symbols.extend(std::iter::repeat_n(symbol, count));
    }
    Ok(symbols)
}
