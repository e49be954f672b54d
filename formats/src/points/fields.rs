//! Splits a line of a table into fields and reads them as numbers.

use crate::text;

/// What spreadsheets write for a cell without a value. It must not hide its row as a comment.
const BAD_CELLS: [&str; 7] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];

pub(super) fn without_comment(line: &str) -> &str {
    match line.find('#') {
        Some(at) if !BAD_CELLS.iter().any(|bad| line[at..].starts_with(bad)) => &line[..at],
        _ => line,
    }
}

/// The fields of a line, between blanks, semicolons, bars, quotes, brackets and commas.
/// A comma between digits stays where it is the decimal mark.
pub(super) fn split(line: &str, decimal_comma: bool) -> impl Iterator<Item = &str> + Clone {
    let separates = move |c: char| match c {
        '0'..='9' | '.' | '-' => false,
        ',' => !decimal_comma,
        ';' | '|' | '"' | '\'' | '[' | ']' | '(' | ')' | '{' | '}' => true,
        _ => c.is_whitespace(),
    };
    let fields = line.split(separates).map(|field| field.trim_matches(','));
    fields.filter(|field| !field.is_empty())
}

/// Reads every field into `numbers`, or gives the first one that is not a number.
pub(super) fn numbers<'a>(line: &'a str, numbers: &mut Vec<f64>) -> Result<(), &'a str> {
    // Most files have plain numbers between blanks or between commas.
    let plain = |field: &str| field.trim_ascii().parse().ok();
    let has_comma = line.contains(',');
    let is_plain = match has_comma {
        true => read(line.split(','), plain, numbers).is_ok(),
        false => read(line.split_ascii_whitespace(), plain, numbers).is_ok(),
    };
    // Commas are decimal marks if there is no point, and other marks set a momentum's fields apart.
    let with_comma = |field: &str| text::number(&field.replacen(',', ".", 1));
    let may_be_decimal = || has_comma && !line.contains('.') && split(line, true).count() >= 4;
    if is_plain || may_be_decimal() && read(split(line, true), with_comma, numbers).is_ok() {
        return Ok(());
    }
    read(split(line, false), text::number, numbers)
}

/// Whether some comma may be a decimal mark or a separator of thousands.
pub(super) fn has_doubtful_comma(line: &str) -> bool {
    let fields = split(line, true);
    fields.clone().count() >= 4 && fields.into_iter().any(|field| field.contains(','))
}

fn read<'a>(
    fields: impl Iterator<Item = &'a str>,
    number: impl Fn(&str) -> Option<f64>,
    numbers: &mut Vec<f64>,
) -> Result<(), &'a str> {
    numbers.clear();
    for field in fields {
        numbers.push(number(field).ok_or(field)?);
    }
    Ok(())
}
