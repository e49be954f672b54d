//! The process of a card. Only this file knows how one is spelled.

use std::fmt;
use std::str::FromStr;

use cfqcd_generator::notation::{self, Symbol};
use cfqcd_runtime::{Error, Parton, Process, Result};

/// A process whose legs may stand for many partons. All its spellings compare equal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ProcessLine {
    legs: Vec<Option<Parton>>,
}

impl ProcessLine {
    /// The legs, the two incoming ones first. `None` is `p` or `j`.
    pub(crate) fn legs(&self) -> &[Option<Parton>] {
        &self.legs
    }

    /// The one process that this is, if all its legs are named.
    pub(crate) fn named(&self) -> Result<Option<Process>> {
        let legs: Option<Vec<_>> = self.legs.iter().copied().collect();
        Ok(legs.map(Process::new).transpose()?)
    }

    /// Whether `text` is meant as a process, be it a possible one or not.
    pub(super) fn is_meant(text: &str) -> bool {
        text.contains(['>', '→']) || notation::symbols(text).is_ok()
    }
}

impl FromStr for ProcessLine {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let leg = |symbol| match symbol {
            Symbol::Parton(parton) => Some(parton),
            Symbol::Any => None,
        };
        let line = Self { legs: notation::symbols(text)?.into_iter().map(leg).collect() };
        line.named()?;
        Ok(line)
    }
}

impl fmt::Display for ProcessLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, leg) in self.legs.iter().enumerate() {
            f.write_str(["", " ", " > "].get(index).unwrap_or(&" "))?;
            match leg {
                Some(parton) => write!(f, "{parton}")?,
                None => f.write_str(if index < 2 { "p" } else { "j" })?,
            }
        }
        Ok(())
    }
}
