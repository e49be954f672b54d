//! What the program says beside its result.

use std::fmt::Display;
use std::io::{self, Write};

/// Writes a line to stderr, in one piece. A full or closed stderr must not end a run, so a failure
/// is ignored; `eprintln!` would panic.
pub fn notice(text: impl Display) {
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}
