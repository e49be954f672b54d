//! What comes before the events: the header and the `<init>` block.

use std::fmt;

use cfqcd_formats::xml;

use crate::Card;

/// The version of the `<cfqcd>` element in the header.
pub(super) const FORMAT: u32 = 1;

/// The run that an event file comes from. It prints as the start of the file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Init {
    /// The card.
    pub card: Card,
    /// The PDG code and the energy in GeV of each beam.
    pub beams: [(i32, f64); 2],
    /// The LHAPDF id, if there is one.
    pub pdf_id: Option<u32>,
    /// The cross section, in pb.
    pub sigma_pb: f64,
    /// Its error.
    pub error_pb: f64,
    /// The points that the cross section rests on: its weight in a merge.
    pub points: u64,
    /// Whether unweighting was skipped.
    pub weighted: bool,
    /// The random streams in the file: one, or several after a merge.
    pub parts: Vec<Part>,
}

/// One independent stream of events: a whole run, or one shard of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// The card's seed.
    pub seed: u64,
    /// I and N of `--shard I/N`.
    pub shard: Option<(u32, u32)>,
}

impl Init {
    /// A whole run of unweighted events from two proton beams.
    pub fn new(card: &Card, pdf_id: Option<u32>, sigma_pb: f64, error_pb: f64) -> Self {
        let (seed, shard) = (card.seed, None);
        Self {
            card: card.clone(),
            beams: [(2212, card.sqrt_s / 2.0); 2],
            pdf_id,
            sigma_pb,
            error_pb,
            points: 1,
            weighted: false,
            parts: vec![Part { seed, shard }],
        }
    }
}

impl fmt::Display for Init {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let version = env!("CARGO_PKG_VERSION");
        let card = xml::escape(&self.card.to_string());
        let (points, weighted) = (self.points, self.weighted);
        writeln!(f, r#"<LesHouchesEvents version="3.0">"#)?;
        writeln!(f, "<header>")?;
        writeln!(
            f,
            r#"<cfqcd format="{FORMAT}" version="{version}" points="{points}" weighted="{weighted}">"#
        )?;
        writeln!(f, "<card>\n{card}</card>")?;
        for Part { seed, shard } in &self.parts {
            let shard = shard.map(|(index, count)| format!(r#" shard="{index}/{count}""#));
            writeln!(f, r#"<part seed="{seed}"{}></part>"#, shard.unwrap_or_default())?;
        }
        writeln!(f, "</cfqcd>\n</header>")?;

        // Strategy −4: a shower accepts every event, and the mean weight is σ in pb.
        let [(beam_1, energy_1), (beam_2, energy_2)] = self.beams;
        let (pdf, sigma, error) = (self.pdf_id.unwrap_or(0), self.sigma_pb, self.error_pb);
        writeln!(f, "<init>")?;
        writeln!(f, "{beam_1} {beam_2} {energy_1} {energy_2} 0 0 {pdf} {pdf} -4 1")?;
        writeln!(f, "{sigma:e} {error:e} {:e} 1", sigma.abs())?;
        writeln!(f, r#"<generator name="cfqcd" version="{version}"></generator>"#)?;
        writeln!(f, "</init>")
    }
}
