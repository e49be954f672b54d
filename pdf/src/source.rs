//! The text of a PDF file.

use std::path::Path;

use cfqcd_formats::{Error, Result, text};

/// The lines of a PDF file that are not blank or comments.
pub(crate) struct Source<'a> {
    path: &'a Path,
    pub lines: std::vec::IntoIter<(usize, &'a str)>,
    pub line: usize,
}

impl<'a> Source<'a> {
    pub fn new(path: &'a Path, text: &'a str) -> Self {
        let lines = (1..).zip(text.lines().map(str::trim));
        let lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
        let lines = lines.collect::<Vec<_>>().into_iter();
        Self { path, lines, line: 1 }
    }

    pub fn is_at_end(&self) -> bool {
        self.lines.len() == 0
    }

    pub fn next(&mut self) -> Result<&'a str> {
        let (number, line) = self.lines.next().ok_or_else(|| self.cut_off())?;
        self.line = number;
        Ok(line)
    }

    /// The numbers on the next line.
    pub fn numbers(&mut self) -> Result<Vec<f64>> {
        let line = self.next()?;
        // CT14's grids run the first two zeros at x = 1 together.
        let mended = line.strip_prefix("0.00000000e+000.").map(|rest| format!("0 0.{rest}"));
        let line = mended.as_deref().unwrap_or(line);
        let number = |word| match text::number(word) {
            Some(value) if value.is_finite() => Ok(value),
            None if self.is_at_end() => Err(self.cut_off()),
            _ => Err(self.damaged(format!("{} is not a finite number", text::excerpt(word)))),
        };
        line.split_whitespace().map(number).collect()
    }

    pub fn cut_off(&self) -> Error {
        self.error("the PDF file is cut off before the end of its grid: download it again")
    }

    pub fn damaged(&self, problem: impl std::fmt::Display) -> Error {
        self.error(format!("{problem}: the PDF file is damaged, download it again"))
    }

    pub fn error(&self, problem: impl std::fmt::Display) -> Error {
        Error::Input(format!("{}:{}: {problem}", self.path.display(), self.line))
    }
}
