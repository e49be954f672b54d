//! Reads `particles.dat`. The rows of a numbered particle, one for each color line, make one field.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::couplings::Couplings;
use super::entry::Entry;
use super::table;
use crate::error::Result;
use crate::names;
use crate::particles::{MAX_PARTICLES, Particles};

impl Particles {
    pub(super) fn parse(text: &str, file: &str, couplings: &Couplings) -> Result<Self> {
        let stems = table::rows(text).map(|(_, words)| {
            (names::stem(&words[0].to_lowercase()).to_owned(), words[words.len() - 1].to_owned())
        });
        let repeated = stems.counts();
        let (mut entries, mut owners) = (Vec::<Entry>::new(), FxHashMap::default());
        table::each_row(text, file, |_, words| {
            let key = (names::stem(&words[0].to_lowercase()).into(), words[words.len() - 1].into());
            let entry = Entry::read(words, repeated[&key] > 1, couplings)?;
            if let Some(&known) = owners.get(&entry.declared.name) {
                return Entry::merge(&mut entries[known], entry, &couplings.parameters);
            }
            entries.iter().try_for_each(|earlier| earlier.check_apart(&entry))?;
            if entries.len() == MAX_PARTICLES {
                return Err(format!("a model has at most {MAX_PARTICLES} particles"));
            }
            owners.insert(entry.declared.name.clone(), entries.len());
            entries.push(entry);
            Ok(())
        })?;

        let mut all = Self::default();
        entries.sort_by_key(|entry| entry.declared.pdg.abs());
        entries.into_iter().for_each(|entry| all.add(entry.declared, entry.anti_name, entry.rows));
        Ok(all)
    }
}
