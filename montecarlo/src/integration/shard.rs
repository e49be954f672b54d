//! One independent part of a job.

use std::fmt;
use std::str::FromStr;

use cfqcd_runtime::{Error, Result};
use serde::{Deserialize, Serialize};

/// Part `I` of `N`, written `I/N`, with `I` from 1 to `N`. Each has its own random streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// The job in one part.
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    pub(crate) fn index(self) -> u64 {
        self.index.into()
    }

    pub(crate) fn count(self) -> u64 {
        self.count.into()
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |word: &str| word.trim().parse().ok();
        match text.split_once('/').map(|(index, count)| (number(index), number(count))) {
            Some((Some(index), Some(count))) if (1..=count).contains(&index) => {
                Ok(Self { index, count })
            }
            _ => Err(Error::Input(format!(
                "a shard is written I/N with I from 1 to N, such as 3/10, not {text:?}"
            ))),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl TryFrom<String> for Shard {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}
