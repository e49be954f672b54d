//! The rows of `particles.dat` and `interactions.dat`.

use crate::error::{Error, Result};

/// The words of each line that has some.
pub(crate) fn rows(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let data = text.lines().map(|line| line.split('#').next().unwrap_or_default());
    let rows = (1..).zip(data.map(|data| data.split_whitespace().collect::<Vec<_>>()));
    rows.filter(|(_, words)| !words.is_empty())
}

/// Reads each row, given with the number of its line, and adds the file and that line to an error.
pub(crate) fn each_row<'a>(
    text: &'a str,
    file: &str,
    mut read: impl FnMut(usize, &[&'a str]) -> Result<(), String>,
) -> Result<()> {
    rows(text).try_for_each(|(line, words)| {
        read(line, &words).map_err(|why| Error::Model(format!("{file}:{line}: {why}")))
    })
}
