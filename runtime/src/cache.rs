//! The folder of compiled kernels, which many programs on unlike machines may share.
//!
//! An entry is the file `LABEL-KEY.EXTENSION` and its checksum beside it. Both appear by renaming,
//! and an entry whose checksum is missing or wrong is built again. So a killed compiler, a full
//! disk or two writers cost time but never give a wrong kernel. The lock only saves work.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use std::{env, thread};

use cfqcd_generator::Shape;
use sha2::{Digest, Sha256};

use crate::{Error, Result};

/// How long to wait for another program that builds the same entry; it may be suspended.
const PATIENCE: Duration = Duration::from_secs(90);

/// The hexadecimal digits of a key, and how many of them stand for the compiler.
const KEY_DIGITS: usize = 20;
const COMPILER_DIGITS: usize = 6;

/// The entries that are being built or waited for.
static BUILDS: AtomicUsize = AtomicUsize::new(0);

/// Counts as one of [`BUILDS`] until it is dropped.
struct Build;

impl Drop for Build {
    fn drop(&mut self) {
        BUILDS.fetch_sub(1, Ordering::Relaxed);
    }
}

/// Whether a thread is waiting for a kernel to be compiled.
pub fn is_compiling() -> bool {
    BUILDS.load(Ordering::Relaxed) > 0
}

/// One entry of the cache.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CachedKernel {
    /// The file.
    pub path: PathBuf,
    /// Its size in bytes.
    pub bytes: u64,
}

/// The folder of the cache: `CFQCD_CACHE_DIR`, or `cfqcd` in `XDG_CACHE_HOME` or `~/.cache`.
pub fn cache_dir() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let general = || variable("XDG_CACHE_HOME").or(env::home_dir().map(|home| home.join(".cache")));
    variable("CFQCD_CACHE_DIR").or_else(|| Some(general()?.join("cfqcd")))
}

/// The kernels in the cache.
pub fn cached_kernels() -> Result<Vec<CachedKernel>> {
    let kernel = |path: PathBuf| {
        checksum_path(&path).exists().then_some(())?;
        Some(CachedKernel { bytes: path.metadata().ok()?.len(), path })
    };
    Ok(own_files()?.into_iter().filter_map(kernel).collect())
}

/// Removes every kernel from the cache, and nothing else that is in its folder.
pub fn clear_cache() -> Result<()> {
    own_files()?.iter().try_for_each(|path| fs::remove_file(path).map_err(failed("remove", path)))
}

/// The files in the cache's folder that are named as its entries are.
fn own_files() -> Result<Vec<PathBuf>> {
    let Some(folder) = cache_dir().filter(|folder| folder.exists()) else {
        return Ok(Vec::new());
    };
    let is_own = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let stem = name.split('.').next().unwrap_or_default();
        let key = stem.rsplit_once("-key").map_or("", |(_, key)| key);
        key.len() == KEY_DIGITS && key.bytes().all(|digit| digit.is_ascii_hexdigit())
    };
    let entries = fs::read_dir(&folder).map_err(failed("read", &folder))?;
    let mut files: Vec<_> = entries.flatten().map(|entry| entry.path()).filter(is_own).collect();
    files.sort();
    Ok(files)
}

/// The name of an entry, up to the digits of its key that stand for the compiler.
pub(crate) struct Name {
    start: String,
    extension: &'static str,
}

impl Name {
    /// The key covers the generator, the shape, and `target`: all that decides where a kernel runs.
    pub fn new(
        shape: &Shape,
        variant: impl Display,
        target: &str,
        extension: &'static str,
    ) -> Self {
        let mut key = Sha256::new();
        cfqcd_generator::fingerprint().for_each(|part| key.update(part));
        let key =
            format!("{:x}", key.chain_update(format!("{shape:?}")).chain_update(target).finalize());
        Self {
            start: format!("{shape}-{variant}-key{}", &key[..KEY_DIGITS - COMPILER_DIGITS]),
            extension,
        }
    }

    /// The whole name, for the compiler that describes itself so.
    pub fn file(&self, compiler: &str) -> String {
        let key = format!("{:x}", Sha256::digest(compiler));
        format!("{}{}.{}", self.start, &key[..COMPILER_DIGITS], self.extension)
    }

    /// Opens what any compiler has built under this name, for a machine that has none.
    pub fn open_any<T>(&self, open: impl Fn(&Path) -> Result<T>) -> Option<T> {
        let is_named = |path: &&PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            name.starts_with(&self.start) && path.extension() == Some(self.extension.as_ref())
        };
        let files = own_files().ok()?;
        files.iter().filter(is_named).filter(|path| is_whole(path)).find_map(|path| open(path).ok())
    }
}

/// Whether the entry `name` has been built.
pub(crate) fn has(name: &str) -> bool {
    cache_dir().is_some_and(|folder| checksum_path(&folder.join(name)).exists())
}

/// Opens the entry `name`, after building its bytes if it is missing or damaged. If the cache
/// cannot hold it, or it cannot be opened from there, a temporary folder serves.
pub(crate) fn fetch<T>(
    name: &str,
    build: impl FnOnce() -> Result<Vec<u8>>,
    open: impl Fn(&Path) -> Result<T>,
) -> Result<T> {
    let path = cache_dir().map(|folder| folder.join(name));
    let cached = || open(path.as_deref().filter(|path| is_whole(path))?).ok();
    if let Some(kernel) = cached() {
        return Ok(kernel);
    }
    BUILDS.fetch_add(1, Ordering::Relaxed);
    let _build = Build;
    let _lock = path.as_deref().and_then(lock);
    if let Some(kernel) = cached() {
        return Ok(kernel);
    }
    let bytes = build()?;
    if let Some(kernel) =
        path.as_deref().and_then(|path| store(path, &bytes).ok()).and_then(|()| cached())
    {
        return Ok(kernel);
    }
    let folder = scratch()?;
    let path = folder.path().join(name);
    fs::write(&path, bytes).map_err(failed("write", &path))?;
    open(&path)
}

/// A temporary folder.
pub(crate) fn scratch() -> Result<tempfile::TempDir> {
    tempfile::Builder::new().prefix("cfqcd-").tempdir().map_err(|cause| {
        Error::Backend(format!(
            "cannot make a temporary folder ({cause}): set TMPDIR to a writable one"
        ))
    })
}

pub(crate) fn failed(action: &str, path: &Path) -> impl FnOnce(io::Error) -> Error {
    let what = format!("cannot {action} {}", path.display());
    move |cause| Error::Backend(format!("{what}: {cause}"))
}

fn checksum_path(path: &Path) -> PathBuf {
    with_suffix(path, ".sha256")
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Covers the name too, so that one entry cannot pass for another.
fn checksum(path: &Path, bytes: &[u8]) -> String {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    format!("{:x}\n", Sha256::new_with_prefix(name).chain_update(bytes).finalize())
}

fn is_whole(path: &Path) -> bool {
    let stored = fs::read_to_string(checksum_path(path));
    fs::read(path).is_ok_and(|bytes| stored.is_ok_and(|stored| stored == checksum(path, &bytes)))
}

/// The entry's lock, if the file system has locks and its holder lets go in time. It ends with
/// the program that holds it.
fn lock(path: &Path) -> Option<File> {
    fs::create_dir_all(path.parent()?).ok()?;
    let file = File::create(with_suffix(path, ".lock")).ok()?;
    let start = Instant::now();
    while matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)) && start.elapsed() < PATIENCE
    {
        thread::sleep(Duration::from_millis(20));
    }
    Some(file)
}

fn store(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let replace = |path: &Path, bytes: &[u8]| {
        // `File::create` honors the umask, so a cache that a group shares stays readable.
        let create = |path: &Path| File::create_new(path);
        let mut file = tempfile::Builder::new()
            .prefix(&with_suffix(path.file_name().unwrap_or_default().as_ref(), "."))
            .make_in(path.parent().unwrap_or(path), create)?;
        file.write_all(bytes)?;
        file.persist(path).map(drop).map_err(io::Error::from)
    };
    replace(path, bytes)?;
    replace(&checksum_path(path), checksum(path, bytes).as_bytes())
}
