//! What the program says beside its result.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::Mutex;

/// Writes a line to stderr, in one piece. A full or closed stderr must not end a run, so a failure
/// is ignored; `eprintln!` would panic.
pub fn notice(text: impl Display) {
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Gives a warning, unless it has been given.
pub fn warn(text: impl Display) {
    static GIVEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if GIVEN.lock().is_ok_and(|mut given| given.insert(text.to_string())) {
        notice(format_args!("warning: {text}"));
    }
}
