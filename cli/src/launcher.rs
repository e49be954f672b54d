//! What an MPI launcher tells the processes that it starts, and the way between them.

use cfqcd_montecarlo::{Error, Team};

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

/// Joins the other ranks, if a launcher started this process and it has the feature `mpi`. Call it
/// once, and use the team on that thread only.
pub fn join() -> Result<Team, Error> {
    #[cfg(feature = "mpi")]
    if SIZES.iter().chain(&RANKS).any(|name| {
        // A plain `srun` offers no way to the other ranks, and MPI would abort.
        !name.starts_with("SLURM") && std::env::var_os(name).is_some()
    }) {
        return world::World::join().map(Team::new);
    }
    Ok(Team::default())
}

/// The place of this process among those that a launcher started on this machine.
pub fn local_rank() -> Option<usize> {
    LOCAL_RANKS.iter().find_map(|name| std::env::var(name).ok()?.trim().parse().ok())
}

/// A warning if a launcher has started several ranks, and this one is alone all the same.
pub fn missed(team: &Team) -> Option<String> {
    let above = |least: u64, name: &&str| {
        std::env::var(name).is_ok_and(|value| value.trim().parse().is_ok_and(|n: u64| n > least))
    };
    let launched =
        SIZES.iter().any(|name| above(1, name)) || RANKS.iter().any(|name| above(0, name));
    let (cause, remedy) = match cfg!(feature = "mpi") {
        true => ("found no other rank", "use the launcher of the MPI that it was built with"),
        false => ("has no MPI", "build it with --features mpi"),
    };
    (launched && team.size() == 1).then(|| {
        format!("this cfqcd {cause}, so each rank does the whole run: {remedy}, or use --shard")
    })
}

#[cfg(feature = "mpi")]
mod world {
    use cfqcd_montecarlo::{Error, Ranks};
    use mpi::traits::{Communicator, CommunicatorCollectives};

    /// The most bytes of one rank in one round. The events of the tests take several.
    const MAX_PIECE: usize = 1 << 18;

    pub struct World(mpi::environment::Universe);

    impl World {
        pub fn join() -> Result<Self, Error> {
            let joined = mpi::initialize_with_threading(mpi::Threading::Funneled);
            let in_use = || Error::Input("MPI is in use already: join the team only once".into());
            joined.map(|(universe, _)| Self(universe)).ok_or_else(in_use)
        }
    }

    impl Ranks for World {
        fn rank(&self) -> u64 {
            self.0.world().rank() as u64
        }

        fn size(&self) -> u64 {
            self.0.world().size() as u64
        }

        fn exchange(&self, bytes: &[u8]) -> Vec<Vec<u8>> {
            let world = self.0.world();
            let mut lengths = vec![0_u64; world.size() as usize];
            world.all_gather_into(&(bytes.len() as u64), &mut lengths[..]);

            // MPI counts bytes in 31 bits, and that bounds the sum over the ranks. So it takes rounds.
            let piece = MAX_PIECE.min(mpi::Count::MAX as usize / lengths.len());
            let mut messages: Vec<Vec<u8>> = lengths.iter().map(|_| Vec::new()).collect();
            for start in (0..lengths.iter().copied().max().unwrap_or(0) as usize).step_by(piece) {
                let size = |length: usize| length.saturating_sub(start).min(piece);
                let sizes: Vec<_> =
                    lengths.iter().map(|&n| size(n as usize) as mpi::Count).collect();
                let starts =
                    sizes.iter().scan(0, |end, size| Some(std::mem::replace(end, *end + size)));
                let starts: Vec<mpi::Count> = starts.collect();
                let mut all = vec![0_u8; sizes.iter().sum::<mpi::Count>() as usize];
                let mut parts =
                    mpi::datatype::PartitionMut::new(&mut all[..], &sizes[..], &starts[..]);
                let own = &bytes[start.min(bytes.len())..][..size(bytes.len())];
                world.all_gather_varcount_into(own, &mut parts);
                for (message, (&start, &size)) in messages.iter_mut().zip(starts.iter().zip(&sizes))
                {
                    message.extend_from_slice(&all[start as usize..][..size as usize]);
                }
            }
            messages
        }
    }
}
