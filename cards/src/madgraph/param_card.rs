//! `param_card.dat`: SLHA blocks and widths.

use std::collections::BTreeMap;

use cfqcd_formats::slha::{self, DECAY, Entry, Value};
use cfqcd_generator::{Model, Result};
use itertools::Itertools;

use super::sources::Source;

/// The inputs of MadGraph's own models: their blocks, and in each their names and codes.
const STANDARD: [(&str, &str); 6] = [
    ("mass", "mc 4 mb 5 mt 6 me 11 mm 13 mta 15 mz 23 mw 24 mh 25"),
    (DECAY, "wt 6 wtau 15 wz 23 ww 24 wh 25"),
    ("yukawa", "ymc 4 ymb 5 ymt 6 yme 11 ymm 13 ymtau 15"),
    ("sminputs", "aewm1 1 gf 2 as 3"),
    ("wolfenstein", "lamws 1 aws 2 rhows 3 etaws 4"),
    ("ckmblock", ""),
];

/// The entries of the blocks that a model has.
#[derive(Clone, Default)]
pub(super) struct ParamCard {
    values: BTreeMap<(String, Vec<i32>), Value>,
    /// The model, unless it is one of MadGraph's own.
    pub ufo: Option<Model>,
}

impl ParamCard {
    pub fn read(source: Option<&Source>, ufo: Option<Model>) -> Result<Self> {
        let mut card = Self { values: BTreeMap::new(), ufo };
        let Some(source) = source else { return Ok(card) };
        let entries = slha::entries(&source.text, |block| card.has_block(block));
        let entries = entries.map_err(|(line, cause)| source.error(line - 1, cause))?;
        card.values.extend(entries.into_iter().map(|it| ((it.block, it.codes), it.value)));
        if card.values.is_empty() {
            return Err(source.error(0, "this parameter card has no mass, width or input"));
        }
        Ok(card)
    }

    /// One of the same model without entries.
    pub fn blank(&self) -> Self {
        Self { values: BTreeMap::new(), ufo: self.ufo.clone() }
    }

    fn has_block(&self, block: &str) -> bool {
        self.ufo
            .as_ref()
            .map_or(STANDARD.iter().any(|it| it.0 == block), |model| model.has_block(block))
    }

    /// Each input of the model by its name, in lower case.
    fn names(&self) -> Vec<(String, (String, Vec<i32>))> {
        let standard = STANDARD.iter().flat_map(|&(block, names)| {
            names.split(' ').tuples().map(move |(name, code)| {
                (name.into(), (block.into(), Vec::from_iter(code.parse())))
            })
        });
        match &self.ufo {
            Some(model) => model
                .externals()
                .map(|(address, name)| (name.to_lowercase(), address.clone()))
                .collect(),
            None => standard.collect(),
        }
    }

    /// Follows what stands after `set`, and returns whether that is an input and its value.
    pub fn set(&mut self, words: &[&str]) -> bool {
        let Some((value, target)) =
            words.split_last().and_then(|(last, rest)| Some((Value::parse(last)?, rest)))
        else {
            return false;
        };
        let (names, model) = (self.names().into_iter(), self.ufo.clone().unwrap_or_default());
        let block =
            target.first().map_or("", |&block| if block == "width" { DECAY } else { block });
        let code = |word: &&str| {
            word.parse().ok().or_else(|| Some(model[model.particle(word)?].pdg.abs()))
        };
        let addresses = match target {
            [_, "all"] => names.map(|it| it.1).filter(|address| address.0 == block).collect_vec(),
            [_, codes @ ..]
                if self.has_block(block)
                    && !codes.is_empty()
                    && codes.iter().all(|it| code(it).is_some()) =>
            {
                vec![(block.into(), codes.iter().filter_map(code).collect())]
            }
            [name] | [_, name] => names
                .filter(|(own, address)| own == name && (target.len() == 1 || address.0 == block))
                .map(|it| it.1)
                .exactly_one()
                .into_iter()
                .collect(),
            _ => Vec::new(),
        };
        self.values.extend(addresses.iter().map(|address| (address.clone(), value)));
        !addresses.is_empty()
    }

    /// Gives an entry a value if it has none, or if that is zero: a restriction fixes those.
    pub fn restrict(&mut self, block: &str, code: i32, value: f64) {
        let address = (block.into(), vec![code]);
        if value == 0.0 || !self.values.contains_key(&address) {
            self.values.insert(address, Value::Number(value));
        }
    }

    /// Whether MadGraph computes a width.
    pub fn is_automatic(&self, code: i32) -> bool {
        self.values.get(&(DECAY.into(), vec![code])) == Some(&Value::Automatic)
    }

    pub fn remove(&mut self, block: &str, code: i32) {
        self.values.remove(&(block.into(), vec![code]));
    }

    pub fn get(&self, block: &str, code: i32) -> Option<f64> {
        self.block(block).find(|entry| entry.0 == code)?.1
    }

    /// The first code and the number of each entry of a block; `None` for `auto` and for a scan.
    pub fn block(&self, block: &str) -> impl Iterator<Item = (i32, Option<f64>)> {
        self.entries().filter(move |entry| entry.block == block).map(
            |Entry { codes, value, .. }| {
                (
                    codes.first().copied().unwrap_or(0),
                    if let Value::Number(number) = value { Some(number) } else { None },
                )
            },
        )
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        self.values.iter().map(|((block, codes), &value)| Entry {
            line: 0,
            block: block.clone(),
            codes: codes.clone(),
            value,
        })
    }
}
