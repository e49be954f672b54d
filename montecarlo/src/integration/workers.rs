//! Who computes the batches: the threads of every rank.
//!
//! A batch has a number, and its random stream depends on nothing else. Results come back in the
//! order of their numbers, on all ranks. So neither threads nor ranks change a digit.
//! Batches go to the kernels in groups, which changes none either.

use std::panic::resume_unwind;
use std::thread::ScopedJoinHandle;

use cfqcd_runtime::{Backend, Result};
use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::shard::Shard;
use super::team::Team;
use crate::sampling::{Stream, stream};

/// About the microseconds between two looks at the interrupt and the progress bar.
const WAVE: f64 = 1e5;

/// The points of a group that go to the kernels: enough to fill the lanes, or a GPU.
const CPU_GROUP: f64 = 256.0;
const GPU_GROUP: f64 = 131_072.0;

/// The most points that a thread draws for one group.
const CPU_DRAWN: f64 = 131_072.0;
const GPU_DRAWN: f64 = 2_097_152.0;

/// The groups in a GPU's wave. All but the first are drawn while the device works.
const GPU_DEPTH: u64 = 4;

/// Each purpose has its own random streams.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Training,
    Integration,
    Survey,
    Events,
}

/// What one batch is expected to take.
#[derive(Clone, Copy)]
pub(crate) struct Load {
    /// Its points, and those of them that go to the kernels.
    pub drawn: f64,
    pub evaluated: f64,
    /// The modeled microseconds.
    pub cost: f64,
}

/// Batches that wait to be computed.
pub(crate) struct Batches {
    pub purpose: Purpose,
    pub first: u64,
    /// At most this many are of use.
    pub most: u64,
    pub load: Load,
}

pub(crate) struct Workers<'a> {
    team: &'a Team,
    seed: u64,
    shard: Shard,
    /// The threads of each rank.
    threads: u64,
    has_gpu: bool,
}

impl<'a> Workers<'a> {
    pub fn new(team: &'a Team, seed: u64, shard: Shard, backend: Backend) -> Result<Self> {
        let ranks = team.gather(Ok((rayon::current_num_threads() as u64, backend.is_gpu())))?;
        let threads = ranks.iter().map(|rank| rank.0).min().unwrap_or(1);
        Ok(Self { team, seed, shard, threads, has_gpu: ranks.iter().all(|rank| rank.1) })
    }

    pub fn count(&self) -> u64 {
        self.threads * self.team.size()
    }

    /// Computes the next few batches. Only `launch` is meant to run kernels.
    pub fn compute<B: Send, T: Send + Serialize + DeserializeOwned>(
        &self,
        Batches { purpose, first, most, load }: Batches,
        draw: impl Fn(Stream) -> B + Sync,
        launch: impl Fn(&mut [B]) -> Result<()> + Sync,
        finish: impl Fn(B) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let size = |evaluated: f64, drawn: f64| {
            (evaluated / load.evaluated).min(drawn / load.drawn).ceil().max(1.0) as u64
        };
        let (group, groups) = if self.has_gpu {
            (size(GPU_GROUP, GPU_DRAWN * self.threads as f64), GPU_DEPTH)
        } else {
            let group = size(CPU_GROUP, CPU_DRAWN);
            // Many groups even out the work. One worker alone is better off with less in its memory.
            let depth = if self.count() > 1 { 8 } else { 2 };
            (group, self.threads * ((WAVE / (group as f64 * load.cost)) as u64).clamp(2, depth))
        };
        let count = most.min(group * groups * self.team.size());
        let part = |rank: u64| first + count * rank / self.team.size();
        let mine: Vec<u64> = (part(self.team.rank())..part(self.team.rank() + 1)).collect();
        // Groups of one size, and on the CPU as many for each thread.
        let sharers = if self.has_gpu { 1 } else { self.threads as usize };
        let groups = mine.len().div_ceil(group as usize).max(1).next_multiple_of(sharers);
        let group = mine.len().div_ceil(groups).max(1);

        // All shards train alike.
        let shard = if purpose == Purpose::Training { Shard::WHOLE } else { self.shard };
        let name = [self.seed, purpose as u64, shard.index(), shard.count()];
        let draw = |&number: &u64| draw(stream(&[&name[..], &[number]].concat()));
        let launched = |mut drawn: Vec<B>| launch(&mut drawn).map(|()| drawn);
        let results: Result<Vec<Vec<T>>> = if self.has_gpu {
            let drawn = mine.chunks(group).map(|group| group.par_iter().map(draw).collect());
            overlap(drawn, launched, |group| group?.into_par_iter().map(&finish).collect())
        } else {
            let whole = |group: &[u64]| {
                launched(group.iter().map(draw).collect())?.into_iter().map(&finish).collect()
            };
            mine.par_chunks(group).with_max_len(1).map(whole).collect()
        };
        Ok(self.team.gather(results)?.into_iter().flatten().flatten().collect())
    }
}

/// Takes each item through `launch` on another thread, while this one makes the next item and
/// finishes the last.
fn overlap<A: Send, B: Send, T>(
    items: impl Iterator<Item = A>,
    launch: impl Fn(A) -> B + Sync,
    finish: impl Fn(B) -> Result<T>,
) -> Result<Vec<T>> {
    std::thread::scope(|scope| {
        let (mut running, mut results) = (None::<ScopedJoinHandle<B>>, Vec::new());
        for item in items.map(Some).chain([None]) {
            let done = running
                .take()
                .map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
            running = item.map(|item| scope.spawn(|| launch(item)));
            results.extend(done.map(&finish).transpose()?);
        }
        Ok(results)
    })
}
