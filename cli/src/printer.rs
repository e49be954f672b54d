//! Prints values as they come: one a line, or as the array `values` of a JSON object.

use std::io::{self, Write};

use anyhow::Result;
use serde_json::json;

pub struct Printer {
    json: bool,
    /// What is still to be written.
    text: Vec<u8>,
    /// The number of values so far.
    pub printed: usize,
}

impl Printer {
    pub fn new(json: bool, process: &str) -> Self {
        let opening = format!("{{\n  \"process\": {},\n  \"values\": [", json!(process));
        Self { json, text: if json { opening.into() } else { Vec::new() }, printed: 0 }
    }

    pub fn print<const N: usize>(&mut self, values: &[[f64; N]]) -> Result<()> {
        values.iter().try_for_each(|value| self.value(value))?;
        io::stdout().write_all(&self.text)?;
        self.text.clear();
        Ok(())
    }

    /// Each number has the fewest digits that read back as the same double.
    fn value(&mut self, numbers: &[f64]) -> Result<()> {
        if self.json {
            write!(self.text, "{}\n    ", if self.printed == 0 { "" } else { "," })?;
            match numbers {
                [number] => serde_json::to_writer(&mut self.text, number)?,
                _ => serde_json::to_writer(&mut self.text, numbers)?,
            }
        } else {
            for (number, place) in numbers.iter().zip(1..) {
                write!(self.text, "{number:e}{}", if place == numbers.len() { '\n' } else { ' ' })?;
            }
        }
        self.printed += 1;
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        if self.json {
            self.text.extend(b"\n  ]\n}\n");
        }
        io::stdout().write_all(&self.text)?;
        Ok(io::stdout().flush()?)
    }
}
