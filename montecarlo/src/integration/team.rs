//! The processes that share a run: this one alone, or the ranks that a launcher started.

#[cfg(feature = "mpi")]
use cfqcd_runtime::Error;
use cfqcd_runtime::Result;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// What launchers set to the number of ranks: Open MPI's; MPICH's, Intel's and `srun --mpi=pmi2`;
/// MVAPICH's; and any `srun`. `SLURM_NTASKS` is not one, since a batch script has it too.
const SIZES: [&str; 4] =
    ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"];

/// What they set to the rank. Some set no size.
const RANKS: [&str; 5] = ["PMIX_RANK", "PMI_RANK", "PMI_ID", "PALS_RANKID", "SLURM_PROCID"];

/// What they set to the rank among those of one machine.
const LOCAL_RANKS: [&str; 5] = [
    "OMPI_COMM_WORLD_LOCAL_RANK",
    "MPI_LOCALRANKID",
    "MV2_COMM_WORLD_LOCAL_RANK",
    "PALS_LOCAL_RANKID",
    "SLURM_LOCALID",
];

/// The processes that share a run. Every one of them must make the same calls.
#[derive(Default)]
pub struct Team {
    #[cfg(feature = "mpi")]
    universe: Option<mpi::environment::Universe>,
    rank: u64,
    others: u64,
}

impl Team {
    /// Joins the other ranks if this process was started by an MPI launcher and the crate has the
    /// feature `mpi`. Call it once, and use the team on that thread only.
    pub fn join() -> Result<Self> {
        #[cfg(feature = "mpi")]
        if SIZES.iter().chain(&RANKS).any(|name| {
            // A plain `srun` offers no way to the other ranks, and MPI would abort.
            !name.starts_with("SLURM") && std::env::var_os(name).is_some()
        }) {
            use mpi::traits::Communicator;
            let Some((universe, _)) = mpi::initialize_with_threading(mpi::Threading::Funneled)
            else {
                return Err(Error::Input("MPI is in use already: join the team only once".into()));
            };
            let world = universe.world();
            let (rank, others) = (world.rank() as u64, world.size() as u64 - 1);
            return Ok(Self { universe: Some(universe), rank, others });
        }
        Ok(Self::default())
    }

    /// The place of this process among those that a launcher started on this machine.
    pub fn local_rank() -> Option<usize> {
        LOCAL_RANKS.iter().find_map(|name| std::env::var(name).ok()?.trim().parse().ok())
    }

    /// A warning if a launcher has started several ranks, and this one is alone all the same.
    pub fn missed_launcher(&self) -> Option<String> {
        let above = |least: u64, name: &&str| {
            std::env::var(name)
                .is_ok_and(|value| value.trim().parse().is_ok_and(|n: u64| n > least))
        };
        let launched =
            SIZES.iter().any(|name| above(1, name)) || RANKS.iter().any(|name| above(0, name));
        let (cause, remedy) = match cfg!(feature = "mpi") {
            true => ("found no other rank", "use the launcher of the MPI that it was built with"),
            false => ("has no MPI", "build it with --features mpi"),
        };
        (launched && self.others == 0).then(|| {
            format!("this cfqcd {cause}, so each rank does the whole run: {remedy}, or use --shard")
        })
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
        #[cfg(feature = "mpi")]
        if let Some(universe) = self.universe.as_ref().filter(|_| self.others > 0) {
            return all_gather(&universe.world(), mine);
        }
        Ok(vec![mine?])
    }
}

#[cfg(feature = "mpi")]
fn all_gather<T: Serialize + DeserializeOwned>(
    world: &mpi::topology::SimpleCommunicator,
    mine: Result<T>,
) -> Result<Vec<T>> {
    use mpi::traits::{Communicator, CommunicatorCollectives};

    /// The most bytes of one rank in one round. The events of the tests take several.
    const MAX_PIECE: usize = 1 << 18;

    let failed = |cause: serde_json::Error| {
        Error::Input(format!("the ranks do not understand each other: {cause}"))
    };
    let bytes = serde_json::to_vec(&mine.map_err(|error| error.to_string())).map_err(failed)?;
    let mut lengths = vec![0_u64; world.size() as usize];
    world.all_gather_into(&(bytes.len() as u64), &mut lengths[..]);

    // MPI counts bytes in 31 bits, and that bounds the sum over the ranks. So it takes rounds.
    let piece = MAX_PIECE.min(mpi::Count::MAX as usize / lengths.len());
    let mut messages: Vec<Vec<u8>> = lengths.iter().map(|_| Vec::new()).collect();
    for start in (0..lengths.iter().copied().max().unwrap_or(0) as usize).step_by(piece) {
        let size = |length: usize| length.saturating_sub(start).min(piece);
        let sizes: Vec<_> = lengths.iter().map(|&n| size(n as usize) as mpi::Count).collect();
        let starts = sizes.iter().scan(0, |end, size| Some(std::mem::replace(end, *end + size)));
        let starts: Vec<mpi::Count> = starts.collect();
        let mut all = vec![0_u8; sizes.iter().sum::<mpi::Count>() as usize];
        let mut parts = mpi::datatype::PartitionMut::new(&mut all[..], &sizes[..], &starts[..]);
        let own = &bytes[start.min(bytes.len())..][..size(bytes.len())];
        world.all_gather_varcount_into(own, &mut parts);
        for (message, (&start, &size)) in messages.iter_mut().zip(starts.iter().zip(&sizes)) {
            message.extend_from_slice(&all[start as usize..][..size as usize]);
        }
    }
    let read = |message: Vec<u8>| serde_json::from_slice::<Result<T, String>>(&message);
    messages.into_iter().map(|bytes| read(bytes).map_err(failed)?.map_err(Error::Input)).collect()
}
