//! The events of a Les Houches file, as tables of numbers.

use std::path::{Path, PathBuf};

use cfqcd_formats::lhe::{Reader, Record};
use cfqcd_formats::text::{self, Lines};
use cfqcd_runtime::Result;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::amplitudes::buffer;
use crate::worker::{self, Stop};

/// The numbers on the first line of an event, and on that of a particle.
const COLUMNS: [usize; 2] = [6, 13];

/// Gives the first lines of all events, those of their particles and their further weights, and the ids of those.
#[pyfunction]
pub fn read_events(
    py: Python<'_>,
    path: PathBuf,
) -> PyResult<(Vec<Bound<'_, PyByteArray>>, Vec<String>)> {
    let (tables, ids) = worker::run(py, 1, move |stop| read(&path, stop))?;
    Ok((tables.iter().map(|table| buffer(py, table)).collect::<PyResult<_>>()?, ids))
}

fn read(path: &Path, stop: &Stop) -> Result<([Vec<f64>; 3], Vec<String>)> {
    let (mut reader, mut event) = (Reader::new(Lines::open(path)?)?, Record::default());
    let (mut tables, mut first_ids) = (<[Vec<f64>; 3]>::default(), None);
    while !stop.is_asked() && reader.read(&mut event)? {
        let content = event.content();
        for (number, (line, row)) in content.rows().take(1 + event.particles.len()).enumerate() {
            let (table, columns) = (&mut tables[number.min(1)], COLUMNS[number.min(1)]);
            let wanted = table.len() + columns;
            table.extend(row.split_ascii_whitespace().map_while(text::number).take(columns));
            if table.len() != wanted {
                return Err(reader
                    .lines()
                    .error_at(line, format!("expected {columns} numbers"))
                    .into());
            }
        }
        let weights = content.text.split("<wgt ").skip(1).map(|element| {
            let (tag, rest) = element.split_once('>')?;
            Some((tag.split(['"', '\'']).nth(1)?, text::number(rest.split('<').next()?.trim())?))
        });
        let weights: Option<(Vec<_>, Vec<_>)> = weights.collect();
        match weights {
            Some((ids, weights))
                if *first_ids.get_or_insert_with(|| {
                    ids.iter().map(ToString::to_string).collect::<Vec<_>>()
                }) == ids =>
            {
                tables[2].extend(weights);
            }
            _ => {
                return Err(reader
                    .lines()
                    .error_at(content.line, "this event has other weights than the first")
                    .into());
            }
        }
    }
    Ok((tables, first_ids.unwrap_or_default()))
}
