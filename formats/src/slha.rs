//! Parameter cards in the SUSY Les Houches Accord: blocks of numbered entries, and widths.

use crate::text::{self, excerpt};

/// The block that widths count as.
pub const DECAY: &str = "decay";

/// What an entry says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    /// A finite number.
    Number(f64),
    /// That the width is to be computed.
    Automatic,
    /// That MadGraph is to take several values in turn.
    Scan,
}

impl Value {
    /// Reads a word in lower case.
    pub fn parse(word: &str) -> Option<Self> {
        match text::number(word) {
            _ if word.starts_with("auto") => Some(Self::Automatic),
            _ if word.starts_with("scan") => Some(Self::Scan),
            number => number.filter(|number| number.is_finite()).map(Self::Number),
        }
    }
}

/// One line of a block.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// Its number in the file, from 1.
    pub line: usize,
    /// In lower case.
    pub block: String,
    /// The numbers before the value.
    pub codes: Vec<i32>,
    /// What follows them.
    pub value: Value,
}

/// The entries of the blocks that are `wanted`; others may hold any text. An error is the number
/// of a line, and what is wrong with it.
pub fn entries(text: &str, wanted: impl Fn(&str) -> bool) -> Result<Vec<Entry>, (usize, String)> {
    let (mut entries, mut current) = (Vec::new(), String::new());
    for (line, written) in (1..).zip(text.to_lowercase().lines()) {
        let written = written.split('#').next().unwrap_or_default();
        let words: Vec<_> = written.split_whitespace().collect();
        let (block, words) = match words[..] {
            [] => continue,
            ["block", name, ..] => {
                current = name.into();
                continue;
            }
            [DECAY, ..] => {
                // Its branching ratios follow.
                current.clear();
                (DECAY, &words[1..words.len().min(3)])
            }
            _ => (&*current, &words[..]),
        };
        if wanted(block) {
            let count = words
                .iter()
                .take(words.len().saturating_sub(1))
                .take_while(|word| word.parse::<i32>().is_ok())
                .count();
            let codes = words[..count].iter().flat_map(|word| word.parse()).collect();
            let value = words
                .get(count)
                .and_then(|word| Value::parse(word))
                .filter(|_| count > 0 || !["mass", DECAY].contains(&block));
            let wrong =
                || (line, format!("expected a code and a number, not {}", excerpt(written.trim())));
            entries.push(Entry {
                line,
                block: block.into(),
                codes,
                value: value.ok_or_else(wrong)?,
            });
        }
    }
    Ok(entries)
}
