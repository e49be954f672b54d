//! Events as text. Any thread may print them, for the one that writes the file.

use serde::{Deserialize, Serialize};

use super::line::{Line, Text};
use super::{Event, Particle};

/// Some `<event>` elements.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Printed {
    pub(super) text: String,
    /// Where each event ends, and its weight.
    pub(super) events: Vec<(usize, f64)>,
}

impl Printed {
    /// The last variations of each event have `names` for their ids. Those before go by their numbers.
    pub fn new(events: impl ExactSizeIterator<Item = Event>, names: &[&str]) -> Self {
        let ids: Vec<_> = names.iter().map(|name| crate::xml::escape(name).to_string()).collect();
        let (count, mut text) = (events.len(), Text::new());
        let print = |(number, event): (usize, Event)| {
            if number == 1 {
                text.reserve(count * (text.len() + text.len() / 4));
            }
            event.print(&ids, &mut text);
            (text.len(), event.weight)
        };
        Self { events: events.enumerate().map(print).collect(), text: text.into_string() }
    }

    /// The number of its events.
    pub fn count(&self) -> usize {
        self.events.len()
    }

    /// Keeps at most so many of its first events.
    pub fn truncate(&mut self, count: usize) {
        self.events.truncate(count);
        self.text.truncate(self.events.last().map_or(0, |last| last.0));
    }
}

/// α_em at the Z mass. The format has a place for it even where no amplitude does.
const ALPHA_EM: f64 = 1.0 / 127.95;

impl Event {
    /// Appends its `<event>` element.
    fn print(&self, last_ids: &[String], text: &mut Text) {
        let alpha_em = (1e7 * self.alpha_em.unwrap_or(ALPHA_EM)).round() / 1e7;
        text.push("<event>\n");
        text.numbers(b'\n', |line| {
            line.whole(self.particles.len() as i64).whole(self.process as i64 + 1);
            line.short(self.weight).full(self.scale).short(alpha_em).full(self.alpha_s);
        });
        let beams = 2 - i64::from(self.is_decay);
        for (leg, particle) in (0..).zip(&self.particles) {
            text.numbers(b'\n', |line| particle.print(leg < beams, beams, line));
        }
        if self.particles.iter().any(|particle| particle.clustered_at.is_some()) {
            text.push("<scales");
            for (place, particle) in (1..).zip(&self.particles) {
                if let Some(scale) = particle.clustered_at {
                    text.push(" pt_clust_");
                    text.numbers(b'=', |line| _ = line.whole(place));
                    text.push("\"");
                    text.numbers(b'"', |line| _ = line.full(scale));
                }
            }
            text.push("></scales>\n");
        }
        if !self.variations.is_empty() {
            text.push("<rwgt>\n");
            let numbered = self.variations.len().saturating_sub(last_ids.len());
            for (place, factor) in self.variations.iter().enumerate() {
                text.push("<wgt id=\"");
                match place.checked_sub(numbered) {
                    None => text.numbers(b'"', |line| _ = line.whole(place as i64 + 1)),
                    Some(named) => [&last_ids[named], "\""].iter().for_each(|it| text.push(it)),
                }
                text.push("> ");
                text.numbers(b' ', |line| _ = line.short(factor * self.weight));
                text.push("</wgt>\n");
            }
            text.push("</rwgt>\n");
        }
        text.push("</event>\n");
    }
}

impl Particle {
    /// Writes its row in an event with so many `beams`.
    #[inline(always)]
    fn print(&self, comes_in: bool, beams: i64, line: &mut Line) {
        let is_resonance = self.helicity.is_none();
        let status = if comes_in { -1 } else { 1 + i64::from(is_resonance) };
        let of_beams = if comes_in { [0, 0] } else { [1, beams] };
        let [first, last] = self.mother.map_or(of_beams, |place| [place as i64 + 1; 2]);
        let tag = |end: usize| i64::from(self.lines[end]) + 500 * i64::from(self.lines[end] > 0);
        let [e, px, py, pz] = self.momentum;
        line.whole(self.pdg.into()).whole(status).whole(first).whole(last);
        line.whole(tag(0)).whole(tag(1)).full(px).full(py).full(pz).full(e);
        let line = if is_resonance { line.full(self.mass) } else { line.short(self.mass) };
        line.short(self.lifetime).whole(self.helicity.unwrap_or(9).into());
    }
}
