//! The `<init>` block: the beams and the cross section.

use itertools::Itertools;

use super::Reader;
use crate::{Result, text};

/// The `<init>` block of a file with one process.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Init {
    /// The PDG code and the energy in GeV of each beam.
    pub beams: [(i32, f64); 2],
    /// The LHAPDF id, if there is one.
    pub pdf_id: Option<u32>,
    /// The cross section, in pb.
    pub sigma_pb: f64,
    /// Its error.
    pub error_pb: f64,
}

impl Init {
    /// Reads the block of a file, up to its first process.
    pub fn read(reader: &Reader) -> Result<Self> {
        fn numbers<const N: usize>(reader: &Reader, row: usize) -> Result<[f64; N]> {
            let (line, row) =
                reader.init().rows().nth(row).unwrap_or((reader.lines().number(), ""));
            let number = |word| text::number(word).filter(|number| number.is_finite());
            row.split_whitespace().map_while(number).next_array().ok_or_else(|| {
                let problem = "the event file is cut off or damaged";
                reader.lines().error_at(line, format!("expected {N} numbers in <init>: {problem}"))
            })
        }
        let [beam_1, beam_2, energy_1, energy_2, _, _, pdf_id] = numbers(reader, 0)?;
        let [sigma_pb, error_pb] = numbers(reader, 1)?;
        Ok(Self {
            beams: [(beam_1 as i32, energy_1), (beam_2 as i32, energy_2)],
            pdf_id: (pdf_id >= 1.0).then_some(pdf_id as u32),
            sigma_pb,
            error_pb,
        })
    }

    /// The text before and after XMAXUP, the largest weight, which is known only at the end.
    pub(super) fn around_maximum(&self) -> [String; 2] {
        let Self { beams: [(beam_1, energy_1), (beam_2, energy_2)], sigma_pb, error_pb, .. } = self;
        let (pdf, version) = (self.pdf_id.unwrap_or(0), env!("CARGO_PKG_VERSION"));
        // Strategy −4: a shower accepts every event, and the mean weight is σ in pb.
        let beams = format!("{beam_1} {beam_2} {energy_1} {energy_2} 0 0 {pdf} {pdf} -4 1");
        [
            format!("<init>\n{beams}\n{sigma_pb:e} {error_pb:e} "),
            format!(" 1\n<generator name=\"cfqcd\" version=\"{version}\"></generator>\n</init>\n"),
        ]
    }
}
