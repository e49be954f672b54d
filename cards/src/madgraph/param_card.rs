//! `param_card.dat`: SLHA blocks and widths.

use std::collections::{BTreeMap, BTreeSet};

use cfqcd_formats::text::excerpt;
use cfqcd_generator::Result;
use itertools::Itertools;

use super::run_card::finite;
use super::sources::Source;

/// The blocks that are read. Widths count as the block `decay`.
const BLOCKS: [&str; 6] = ["mass", "decay", "yukawa", "sminputs", "wolfenstein", "ckmblock"];

/// The value of each entry of those blocks; `None` for `auto` and for a scan.
#[derive(Default)]
pub(super) struct ParamCard(
    BTreeMap<(&'static str, i32), Option<f64>>,
    /// The particles whose width was last set to `auto`.
    BTreeSet<i32>,
);

impl ParamCard {
    pub fn read(source: &Source) -> Result<Self> {
        let (mut card, mut block) = (Self::default(), String::new());
        for (index, line) in source.text.to_lowercase().lines().enumerate() {
            let line = line.split('#').next().unwrap_or_default();
            let is_read = match line.split_whitespace().collect_vec()[..] {
                [] => true,
                ["block", name, ..] => {
                    block = name.into();
                    true
                }
                ["decay", code, value, ..] => {
                    // Its branching ratios follow.
                    block.clear();
                    card.set("decay", code, value)
                }
                _ if !BLOCKS.contains(&&*block) => true,
                [code, value, ..] => card.set(&block, code, value),
                [_] => false,
            };
            if !is_read {
                let cause = format!("expected a code and a number, not {}", excerpt(line.trim()));
                return Err(source.error(index, cause));
            }
        }
        if card.0.is_empty() {
            return Err(source.error(0, "this parameter card has no mass, width or input"));
        }
        Ok(card)
    }

    /// Returns whether these words are an entry.
    pub fn set(&mut self, block: &str, code: &str, value: &str) -> bool {
        let block = if block == "width" { "decay" } else { block };
        let (block, number) = (BLOCKS.into_iter().find(|&own| own == block), finite(value));
        let is_value = number.is_some() || value.starts_with("auto") || value.starts_with("scan");
        let entry = block.zip(code.parse().ok()).filter(|_| is_value);
        if let Some(("decay", code)) = entry {
            self.1.remove(&code);
            self.1.extend(value.starts_with("auto").then_some(code));
        }
        entry.map(|entry| self.0.insert(entry, number)).is_some()
    }

    /// Gives an entry a value if it has none, or if that is zero: a restriction fixes those.
    pub fn restrict(&mut self, block: &'static str, code: i32, value: f64) {
        if value == 0.0 || !self.0.contains_key(&(block, code)) {
            self.0.insert((block, code), Some(value));
        }
    }

    /// Whether MadGraph computes a width.
    pub fn is_automatic(&self, code: i32) -> bool {
        self.1.contains(&code) && self.0.get(&("decay", code)) == Some(&None)
    }

    pub fn remove(&mut self, block: &'static str, code: i32) {
        self.0.remove(&(block, code));
    }

    pub fn get(&self, block: &'static str, code: i32) -> Option<f64> {
        *self.0.get(&(block, code))?
    }

    pub fn block(&self, block: &'static str) -> impl Iterator<Item = (i32, Option<f64>)> {
        self.0
            .range((block, i32::MIN)..=(block, i32::MAX))
            .map(|(&(_, code), &value)| (code, value))
    }
}
