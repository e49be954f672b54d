//! Points as rows of numbers, below an optional title and header.

use super::columns::{self, Columns};
use super::point::{Wanted, finite};
use super::{cells, fields};
use crate::Momentum;
use crate::text::{self, excerpt};

/// The most lines of text above the first row.
const MAX_CAPTIONS: usize = 100;

#[derive(Default)]
pub(super) struct Table {
    /// The lines of text above the first row.
    captions: Vec<String>,
    /// Set by the first row.
    columns: Option<Columns>,
    row: Vec<f64>,
}

impl Table {
    /// Adds the momenta on one line to those of a point.
    pub(super) fn read(
        &mut self,
        line: &str,
        wanted: &Wanted,
        momenta: &mut Vec<Momentum>,
    ) -> Result<(), String> {
        let line = fields::without_comment(line);
        // A first row with a bad cell must not pass for a caption, or set another layout.
        if let Some(problem) = self.columns.is_none().then(|| self.blame_named(line)).flatten() {
            return Err(problem);
        }
        self.read_row(line, wanted, momenta).map_err(|problem| {
            let is_named = self.captions.last().is_some_and(|header| columns::are_named(header));
            let blamed = if is_named { self.blame_named(line) } else { cells::blame_any(line) };
            blamed.unwrap_or(problem)
        })
    }

    fn blame_named(&self, line: &str) -> Option<String> {
        cells::blame_named(self.captions.last()?, line)
    }

    fn read_row(
        &mut self,
        line: &str,
        wanted: &Wanted,
        momenta: &mut Vec<Momentum>,
    ) -> Result<(), String> {
        if let Err(field) = fields::numbers(line, &mut self.row)
            && !self.read_beside_text(line, wanted)
        {
            return self.read_text(line, field);
        }
        let columns = match &self.columns {
            _ if self.row.is_empty() => return Ok(()),
            Some(columns) => columns,
            // The header that pandas writes for columns without names.
            None if self.row.len() >= 4
                && (0..).zip(&self.row).all(|(i, &x)| x == f64::from(i)) =>
            {
                return Ok(());
            }
            None => self.columns.insert(self.first_row(line, wanted)?),
        };
        let (row, Wanted { process, legs }) = (&self.row, wanted);
        if row.len() != columns.width {
            let expected = format!("the lines above have {}", columns.width);
            return Err(self.wrong_count(line, wanted, &expected));
        }
        let leg = momenta.len();
        if let Some(first) = columns.first_leg.filter(|first| row[0] != first + leg as f64) {
            return Err(format!(
                "wrong number of momenta: this is leg {} where leg {} belongs, \
                 since {process} has {legs} legs",
                row[0],
                first + leg as f64
            ));
        }
        for columns in &columns.momenta {
            momenta.push(finite(columns.map(|column| row[column]), momenta.len())?);
        }
        Ok(())
    }

    /// Reads a row that has text too, if a header shows that the text is in other columns.
    fn read_beside_text(&mut self, line: &str, wanted: &Wanted) -> bool {
        let number = |field: &str| text::number(&field.replacen(',', ".", 1));
        [true, false].into_iter().any(|decimal_comma| {
            let fields = fields::split(line, decimal_comma);
            self.row = fields.map(|x| number(x).unwrap_or(f64::NAN)).collect();
            self.named_columns(wanted).is_some_and(|columns| {
                let mut momenta = columns.momenta.iter().flatten();
                momenta.all(|&column| !self.row[column].is_nan())
            })
        })
    }

    /// The columns of this row that the header names.
    fn named_columns(&self, wanted: &Wanted) -> Option<Columns> {
        let names = fields::split(self.captions.last()?, false);
        let names: Vec<_> = names.filter(|x| !x.eq_ignore_ascii_case("gev")).collect();
        let columns = Columns::of_header(&names, self.row.len())?;
        [1, wanted.legs].contains(&columns.momenta.len()).then_some(columns)
    }

    /// Passes over a title, a header or a rule, and refuses a row with a bad `field`.
    fn read_text(&mut self, line: &str, field: &str) -> Result<(), String> {
        let is_number = |field: &&str| text::number(field).is_some();
        let fields = fields::split(line, false);
        let numbers = fields.clone().filter(is_number).count();
        let is_row = numbers >= 3 && 2 * numbers > fields.count();
        // Later text must repeat a caption, as in joined files, or as "Point 2" does.
        let words = |line: &str| line.replace(|c: char| !c.is_alphabetic(), "");
        let is_repeated = || self.captions.iter().any(|other| words(other) == words(line));
        let is_rule = line.chars().all(|c| "-=_*+|` \t".contains(c));
        if is_rule || !is_row && self.columns.is_some() && !words(line).is_empty() && is_repeated()
        {
            Ok(())
        } else if !is_row && self.columns.is_none() && self.captions.len() < MAX_CAPTIONS {
            self.captions.push(line.into());
            Ok(())
        } else if let Some(columns) = &self.columns
            && is_row
            && self.row.len() != columns.width
        {
            // The text may be in a column that takes it, and then the fault is the length.
            let (found, width) = (self.row.len(), columns.width);
            Err(format!("the line has {found} cells, but the lines above have {width}"))
        } else {
            Err(format!(
                "{} is not a number: give E px py pz of each leg, and start a comment with #",
                excerpt(field)
            ))
        }
    }

    fn first_row(&self, line: &str, wanted: &Wanted) -> Result<Columns, String> {
        let legs = wanted.legs;
        let header = self.captions.last().map(|header| header.to_lowercase());
        let header = header.unwrap_or_default();
        let names = fields::split(&header, false);
        let is_unit = |name: &str| name.ends_with("mev") || name.ends_with("tev");
        if names.filter(|name| is_unit(name)).count() >= 4 {
            return Err("the header above names another unit: give the momenta in GeV".into());
        }
        let columns = self.named_columns(wanted);
        let columns = columns.or_else(|| Columns::of_row(&self.row, legs));
        columns.ok_or_else(|| match self.row.len() {
            5 | 6 if !fields::has_doubtful_comma(line) => format!(
                "{} numbers that do not start with leg number 1 are ambiguous: give E px py pz, \
                 or name the columns in a header",
                self.row.len()
            ),
            _ => {
                let expected = format!("a point takes {}, or 4 on each of {legs} lines", 4 * legs);
                self.wrong_count(line, wanted, &expected)
            }
        })
    }

    fn wrong_count(&self, line: &str, wanted: &Wanted, expected: &str) -> String {
        let Wanted { process, legs } = wanted;
        let doubt = match fields::has_doubtful_comma(line) && line.contains('.') {
            true => {
                "; its commas are ambiguous: use one decimal mark and no separator of thousands"
            }
            false => "",
        };
        format!(
            "wrong number of momenta: the line has {} numbers, but {expected} \
             (E px py pz for each of the {legs} legs of {process}){doubt}",
            self.row.len()
        )
    }
}
