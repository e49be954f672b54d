//! Finds the cell to blame in a row that is no point.
//!
//! Rows are read without regard to their cells, since any mix of separators is accepted. An error
//! has to name the cell as a spreadsheet shows it, and pass over columns that may hold text.

use itertools::Itertools;

use super::columns::Columns;
use super::fields;
use crate::text::{self, excerpt};

/// What is wrong with a momentum's cell, if `header` names the columns of this row.
pub(super) fn blame_named(header: &str, row: &str) -> Option<String> {
    let delimiter = delimiter(header);
    let (mut names, mut row) = (split(header, delimiter), split(row, delimiter));
    names.retain(|name| !bare(name).eq_ignore_ascii_case("gev"));
    // Some programs end each row with the delimiter.
    if row.len() > names.len() {
        row.pop_if(|last| bare(last).is_empty());
    }
    let columns = Columns::of_header(&names, row.len())?;
    let mut columns = columns.momenta.as_flattened().iter().copied().sorted();
    // With no number at all, it is another line of the header.
    columns.clone().find(|&column| is_number(row[column]))?;
    let bad = columns.find(|&column| !is_number(row[column]))?;
    Some(problem(row[bad], bare(names[bad + names.len() - row.len()])))
}

/// The same for a row without names, if each of its cells is one word.
pub(super) fn blame_any(row: &str) -> Option<String> {
    let delimiter = delimiter(row).filter(|&delimiter| delimiter != '\t')?;
    if fields::has_doubtful_comma(row) && row.contains('.') {
        return None;
    }
    let row = split(row.trim_end().trim_end_matches(delimiter), Some(delimiter));
    row.iter().all(|cell| fields::split(cell, true).count() <= 1).then_some(())?;
    row.iter().find(|cell| is_number(cell))?;
    let bad = row.iter().position(|cell| !is_number(cell))?;
    Some(problem(row[bad], bad + 1))
}

fn problem(cell: &str, column: impl std::fmt::Display) -> String {
    let remedy = "give E px py pz of each leg, and start a comment with #";
    match bare(cell) {
        "" => format!("column {column} is empty: {remedy}"),
        cell => format!("{} is not a number, in column {column}: {remedy}", excerpt(cell)),
    }
}

fn delimiter(line: &str) -> Option<char> {
    let is_used = |&delimiter: &char| split(line, Some(delimiter)).len() >= 4;
    // Tabs that only align the columns come in runs.
    [';', ',', '\t'].into_iter().find(is_used).filter(|_| !line.contains("\t\t"))
}

/// The cells between delimiters that are not in double quotes, or else between blanks.
fn split(line: &str, delimiter: Option<char>) -> Vec<&str> {
    let mut is_quoted = false;
    let cells = line.split(|c: char| {
        is_quoted ^= c == '"';
        !is_quoted && delimiter.map_or(c.is_whitespace(), |delimiter| c == delimiter)
    });
    cells.filter(|cell| delimiter.is_some() || fields::split(cell, true).next().is_some()).collect()
}

fn bare(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || "\"'[](){}|".contains(c))
}

fn is_number(cell: &str) -> bool {
    let field = fields::split(cell, true).exactly_one();
    field.is_ok_and(|field| text::number(&field.replacen(',', ".", 1)).is_some())
}
