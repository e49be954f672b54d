//! The `<init>` block: the beams and the cross sections.

use itertools::Itertools;

use super::Reader;
use crate::{Result, text};

/// The `<init>` block.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Init {
    /// The PDG code and the energy in GeV of each beam.
    pub beams: [(i32, f64); 2],
    /// The LHAPDF id, if there is one.
    pub pdf_id: Option<u32>,
    /// The cross section of each process and its error, in pb. Their ids count from 1.
    pub processes: Vec<[f64; 2]>,
}

impl Init {
    /// Reads the block of a file.
    pub fn read(reader: &Reader) -> Result<Self> {
        fn numbers<const N: usize>(reader: &Reader, row: Option<(u64, &str)>) -> Result<[f64; N]> {
            let (line, row) = row.unwrap_or((reader.lines().number(), ""));
            let number = |word| text::number(word).filter(|number| number.is_finite());
            row.split_whitespace().map_while(number).next_array().ok_or_else(|| {
                let problem = "the event file is cut off or damaged";
                reader.lines().error_at(line, format!("expected {N} numbers in <init>: {problem}"))
            })
        }
        let mut rows = reader.init().rows();
        let [beam_1, beam_2, energy_1, energy_2, _, _, pdf_id, _, _, count] =
            numbers(reader, rows.next())?;
        let processes = (0..(count as usize).max(1)).map(|_| numbers(reader, rows.next()));
        Ok(Self {
            beams: [(beam_1 as i32, energy_1), (beam_2 as i32, energy_2)],
            pdf_id: (pdf_id >= 1.0).then_some(pdf_id as u32),
            processes: processes.try_collect()?,
        })
    }

    /// The cross section of all processes, and its error.
    pub fn total(&self) -> [f64; 2] {
        let add = |[sum, error]: [f64; 2], part: &[f64; 2]| [sum + part[0], error.hypot(part[1])];
        self.processes.iter().fold([0.0; 2], add)
    }

    /// The text before and after the rows of the processes.
    pub(super) fn around_rows(&self) -> [String; 2] {
        let [(beam_1, energy_1), (beam_2, energy_2)] = self.beams;
        let (pdf, count) = (self.pdf_id.unwrap_or(0), self.processes.len());
        let version = env!("CARGO_PKG_VERSION");
        [
            // Strategy −4: a shower accepts every event, and the mean weight is σ in pb.
            format!("<init>\n{beam_1} {beam_2} {energy_1} {energy_2} 0 0 {pdf} {pdf} -4 {count}\n"),
            format!("<generator name=\"cfqcd\" version=\"{version}\"></generator>\n</init>\n"),
        ]
    }

    /// Those rows. Their length does not depend on XMAXUP, which is known only at the end.
    pub(super) fn rows(&self, maximum: f64) -> String {
        let text = format!("{maximum:.16e}");
        let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let maximum = format!("{digits}e{:+04}", exponent.parse().unwrap_or(0));
        let row = |(id, [sigma, error]): (u32, &[f64; 2])| {
            format!("{sigma:e} {error:e} {maximum} {id}\n")
        };
        (1..).zip(&self.processes).map(row).join("")
    }
}
