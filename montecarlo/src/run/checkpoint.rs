//! The file that keeps the state of a run: its name, its lock, and when it is written.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use cfqcd_cards::Card;
use cfqcd_formats::output::{self, Locked};
use cfqcd_runtime::Result;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::job::{Identity, Job};
use super::settings::{Checkpoint, Run, Task};
use super::state::State;
use super::{released, store};

/// The least time between checkpoints. Large ones are spaced so that they take under 2% of the run.
const INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct CheckpointFile {
    pub path: PathBuf,
    /// Once the file is there.
    lock: Option<Locked>,
    due: Instant,
}

impl CheckpointFile {
    /// Keeps other runs from the file; `None` if one has it.
    pub fn claim(path: &Path) -> Option<Self> {
        let lock = match path.is_file().then(|| Locked::open(path, File::options().write(true))) {
            Some(Ok(lock)) => Some(lock?),
            _ => None,
        };
        Some(Self { path: path.into(), lock, due: Instant::now() })
    }

    pub fn is_due(&self) -> bool {
        Instant::now() >= self.due
    }

    /// `start` is when the work on this checkpoint began.
    pub fn save(&mut self, state: &State, start: Instant) -> Result<()> {
        self.lock = Some(store::save(state, &self.path)?);
        self.due = Instant::now() + INTERVAL.max(50 * start.elapsed());
        Ok(())
    }

    pub fn remove(self) {
        let _ = fs::remove_file(output::target(&self.path));
    }
}

/// Where a run keeps its checkpoint.
pub(super) fn path(run: &Run, task: &Task, job: &Job) -> Option<PathBuf> {
    match (&run.checkpoint, task) {
        (Checkpoint::None, _) => None,
        (Checkpoint::File(path), _) => Some(path.clone()),
        (Checkpoint::Default, Task::Events { out, .. }) => Some(of_events(out)),
        (Checkpoint::Default, _) => {
            let [own, old] = [settings(job), released::checkpoint_settings(job)].map(|settings| {
                let hash = Sha256::digest(json!([settings, run.shard]).to_string());
                let name = PathBuf::from(format!("cfqcd-{hash:.8x}.checkpoint"));
                match store::check_writable(&name) {
                    Ok(()) => name,
                    Err(_) => std::env::temp_dir().join(name),
                }
            });
            Some(if run.resume && !own.exists() && old.exists() { old } else { own })
        }
    }
}

/// The default for an event file.
pub(super) fn of_events(out: &Path) -> PathBuf {
    output::with_suffix(out, ".checkpoint")
}

/// What keeps the checkpoints of two cross sections apart. Keys with their default are left out,
/// so that a release can add keys.
fn settings(job: &Job) -> Value {
    let (Identity { card, content }, default) = (job.identity(), json!(Card::default()));
    let mut card = json!(card).as_object().cloned().unwrap_or_default();
    card.retain(|key, value| {
        !["precision", "version", "model"].contains(&&**key)
            && !content.contains_key(key)
            && *value != default[key]
    });
    json!([card, content, job.phase_space])
}
