//! Tells whether the Fortran of a process folder has cuts of its user.

use std::path::Path;
use std::time::Duration;

use cfqcd_formats::text;
use sha2::{Digest, Sha256};

/// The largest file that is compared, in bytes.
const MAX_BYTES: u64 = 4 << 20;

/// The release whose files are known, and the start of the SHA-256 of each.
const RELEASE: &str = "3.5.7";
const FILES: [(&str, &str); 2] =
    [("cuts.f", "c077cc390dc052a8"), ("dummy_fct.f", "b3ac74b7ff05185b")];

/// MadGraph writes the files of one folder within this time.
const WRITING: Duration = Duration::from_secs(2);

/// The files that have been edited. Those of another release count if they are newer than their
/// neighbor.
pub(super) fn edited(process: &Path) -> Vec<String> {
    let folder = process.join("SubProcesses");
    let version = text::read(&process.join("MGMEVersion.txt"), MAX_BYTES).unwrap_or_default();
    let time = |name: &str| folder.join(name).metadata().and_then(|file| file.modified()).ok();
    let is_edited = |&(name, digest): &(&str, &str)| {
        let Ok(content) = text::read(&folder.join(name), MAX_BYTES) else {
            return false;
        };
        let is_newer =
            time(name).zip(time("setcuts.f")).is_none_or(|(own, other)| own > other + WRITING);
        !format!("{:x}", Sha256::digest(content)).starts_with(digest)
            && (version.trim() == RELEASE || is_newer)
    };
    FILES.into_iter().filter(is_edited).map(|(name, _)| format!("SubProcesses/{name}")).collect()
}
