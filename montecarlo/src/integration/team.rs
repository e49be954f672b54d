//! The processes that share a run: this one alone, or the ranks that `mpirun` started.

#[cfg(feature = "mpi")]
use cfqcd_runtime::Error;
use cfqcd_runtime::Result;
use serde::Serialize;
use serde::de::DeserializeOwned;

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
        if ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"]
            .iter()
            .any(|name| std::env::var_os(name).is_some())
        {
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

    let failed = |cause: serde_json::Error| {
        Error::Input(format!("the ranks do not understand each other: {cause}"))
    };
    let bytes = serde_json::to_vec(&mine.map_err(|error| error.to_string())).map_err(failed)?;
    let mut lengths = vec![0; world.size() as usize];
    world.all_gather_into(&(bytes.len() as mpi::Count), &mut lengths[..]);
    let starts = lengths.iter().scan(0, |end, length| Some(std::mem::replace(end, *end + length)));
    let starts: Vec<mpi::Count> = starts.collect();
    let mut all = vec![0u8; lengths.iter().sum::<mpi::Count>() as usize];
    let mut parts = mpi::datatype::PartitionMut::new(&mut all[..], &lengths[..], &starts[..]);
    world.all_gather_varcount_into(&bytes[..], &mut parts);
    let messages = serde_json::Deserializer::from_slice(&all).into_iter::<Result<T, String>>();
    messages.map(|message| message.map_err(failed)?.map_err(Error::Input)).collect()
}
