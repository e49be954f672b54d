//! The place of a file that is written, and the lock that keeps other runs from it.

use std::fs::{File, OpenOptions, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;

/// The most symbolic links in a row, as in Linux.
const MAX_LINKS: usize = 40;

/// The file that `path` stands for, be it there or not. Renaming a file to `path` itself would
/// replace a symbolic link.
pub fn target(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let chain = std::iter::successors(Some(path.to_owned()), follow);
    chain.take(MAX_LINKS + 1).last().unwrap_or_default()
}

/// The folder that holds `path`.
pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `path` with `suffix` added to its name.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// An open file that no other run can take. Some cluster file systems have no locks; there it is
/// just an open file.
pub struct Locked(pub File);

impl Locked {
    /// Locks a file that no one else knows yet.
    pub fn new(file: File) -> Self {
        let _ = file.try_lock();
        Self(file)
    }

    /// Opens and locks the file at `path`; `None` if another run has it.
    pub fn open(path: &Path, options: &OpenOptions) -> io::Result<Option<Self>> {
        let file = options.open(path)?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Ok(None);
        }
        // Between the opening and the locking, its owner may have given it another name.
        let locked = Self(file);
        let ours = Handle::from_file(locked.0.try_clone()?)?;
        Ok(Handle::from_path(path).is_ok_and(|named| named == ours).then_some(locked))
    }

    /// Whether a run has the file at `path`.
    pub fn is_taken(path: &Path) -> bool {
        path.is_file() && matches!(Self::open(path, File::options().write(true)), Ok(None))
    }
}

impl Drop for Locked {
    /// Closing would not do: a program that is being started shares the file for a moment.
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}
