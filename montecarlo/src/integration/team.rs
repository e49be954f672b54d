//! The processes that share a run: this one alone, or the ranks that a launcher started.

use cfqcd_runtime::{Error, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A way between some processes, such as MPI.
pub trait Ranks: Send + Sync {
    /// The number of this process, from 0.
    fn rank(&self) -> u64;

    /// The number of all.
    fn size(&self) -> u64;

    /// Sends some bytes to all, and gives those of each, by rank.
    fn exchange(&self, bytes: &[u8]) -> Vec<Vec<u8>>;
}

/// The processes that share a run. Every one of them must make the same calls.
#[derive(Default)]
pub struct Team {
    ranks: Option<Box<dyn Ranks>>,
    rank: u64,
    others: u64,
}

impl Team {
    /// That of some ranks. The default is this process alone.
    pub fn new(ranks: impl Ranks + 'static) -> Self {
        Self { rank: ranks.rank(), others: ranks.size() - 1, ranks: Some(Box::new(ranks)) }
    }

    /// Whether this is the process that writes files and should print the result.
    pub fn is_first(&self) -> bool {
        self.rank == 0
    }

    /// The number of processes.
    pub fn size(&self) -> u64 {
        self.others + 1
    }

    pub(crate) fn rank(&self) -> u64 {
        self.rank
    }

    /// Passes on this process's value, unless any has an error: none may be left waiting.
    pub(crate) fn each<T>(&self, mine: Result<T>) -> Result<T> {
        match mine {
            Ok(value) => self.gather(Ok(())).map(|_| value),
            Err(error) => Err(self.gather::<()>(Err(error)).expect_err("an error reaches all")),
        }
    }

    /// Runs `task` in the first process alone, and gives its outcome to all.
    pub(crate) fn first<T: Serialize + DeserializeOwned>(
        &self,
        task: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let outcome = self.is_first().then(task).transpose().map(Vec::from_iter);
        let mut outcomes = self.gather(outcome)?.into_iter().flatten();
        Ok(outcomes.next().expect("the first process has an outcome"))
    }

    /// Every process's value, by rank. If one has an error, all get it, so none is left waiting.
    pub(crate) fn gather<T: Serialize + DeserializeOwned>(
        &self,
        mine: Result<T>,
    ) -> Result<Vec<T>> {
        let Some(ranks) = self.ranks.as_ref().filter(|_| self.others > 0) else {
            return Ok(vec![mine?]);
        };
        let failed = |cause: serde_json::Error| {
            Error::Input(format!("the ranks do not understand each other: {cause}"))
        };
        let bytes = serde_json::to_vec(&mine.map_err(|error| error.to_string())).map_err(failed)?;
        let read = |message: Vec<u8>| serde_json::from_slice::<Result<T, String>>(&message);
        let messages = ranks.exchange(&bytes).into_iter();
        messages.map(|bytes| read(bytes).map_err(failed)?.map_err(Error::Input)).collect()
    }
}
