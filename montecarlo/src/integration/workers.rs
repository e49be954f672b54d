//! Who computes the batches: the threads of every rank.
//!
//! A batch has a number, and its random stream depends on nothing else. Results come back in the
//! order of their numbers, on all ranks. So neither threads nor ranks change a digit.

use cfqcd_runtime::Result;
use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::shard::Shard;
use super::team::Team;
use crate::sampling::{Stream, stream};

/// About the microseconds between two looks at the interrupt and the progress bar.
const WAVE: f64 = 1e5;

/// Each purpose has its own random streams.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Training,
    Integration,
    Survey,
    Events,
}

/// Batches that wait to be computed.
pub(crate) struct Batches {
    pub purpose: Purpose,
    pub first: u64,
    /// At most this many are of use.
    pub most: u64,
    /// The modeled microseconds of one.
    pub cost: f64,
}

pub(crate) struct Workers<'a> {
    team: &'a Team,
    seed: u64,
    shard: Shard,
    /// The threads of each rank.
    threads: u64,
}

impl<'a> Workers<'a> {
    pub fn new(team: &'a Team, seed: u64, shard: Shard) -> Result<Self> {
        let threads = team.gather(Ok(rayon::current_num_threads() as u64))?;
        let threads = threads.into_iter().min().unwrap_or(1);
        Ok(Self { team, seed, shard, threads })
    }

    pub fn count(&self) -> u64 {
        self.threads * self.team.size()
    }

    /// Computes the next few batches.
    pub fn compute<T: Send + Serialize + DeserializeOwned>(
        &self,
        batches: Batches,
        work: impl Fn(&mut Stream) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let depth = ((WAVE / batches.cost) as u64).clamp(2, 8);
        let count = batches.most.min(depth * self.count());
        let part = |rank: u64| batches.first + count * rank / self.team.size();
        let mine: Vec<u64> = (part(self.team.rank())..part(self.team.rank() + 1)).collect();
        // All shards train alike.
        let shard = if batches.purpose == Purpose::Training { Shard::WHOLE } else { self.shard };
        let (seed, purpose) = (self.seed, batches.purpose as u64);
        let batch =
            |number| work(&mut stream(&[seed, purpose, shard.index(), shard.count(), number]));
        let results: Result<Vec<T>> = mine.into_par_iter().with_max_len(1).map(batch).collect();
        Ok(self.team.gather(results)?.into_iter().flatten().collect())
    }
}
