//! Events as text. Any thread may print them, for the one that writes the file.

use serde::{Deserialize, Serialize};

use super::Event;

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
        let (count, mut text) = (events.len(), String::new());
        let print = |(number, event): (usize, Event)| {
            if number == 1 {
                text.reserve(count * (text.len() + text.len() / 4));
            }
            event.print(&ids, &mut text);
            (text.len(), event.weight)
        };
        Self { events: events.enumerate().map(print).collect(), text }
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
    fn print(&self, last_ids: &[String], text: &mut String) {
        let mut line = Line(text);
        line.text("<event>\n").whole(self.particles.len()).whole(self.process + 1);
        let alpha_em = (1e7 * self.alpha_em.unwrap_or(ALPHA_EM)).round() / 1e7;
        line.reals([self.weight, self.scale, alpha_em, self.alpha_s]).end();
        let beams = 2 - usize::from(self.is_decay);
        for (leg, particle) in self.particles.iter().enumerate() {
            let comes_in = leg < beams;
            let status = if comes_in { -1 } else { 1 + i8::from(particle.helicity.is_none()) };
            let [first, last] = particle
                .mother
                .map_or(if comes_in { [0, 0] } else { [1, beams] }, |place| [place + 1; 2]);
            let tag = |line: u8| if line == 0 { 0 } else { 500 + u16::from(line) };
            let [color, anticolor] = particle.lines.map(tag);
            let [e, px, py, pz] = particle.momentum;
            line.whole(particle.pdg).whole(status).whole(first).whole(last);
            line.whole(color).whole(anticolor).reals([
                px,
                py,
                pz,
                e,
                particle.mass,
                particle.lifetime,
            ]);
            line.whole(particle.helicity.unwrap_or(9)).end();
        }
        if self.particles.iter().any(|particle| particle.clustered_at.is_some()) {
            line.text("<scales");
            for (place, particle) in (1..).zip(&self.particles) {
                if let Some(scale) = particle.clustered_at {
                    line.text(" pt_clust_").text(itoa::Buffer::new().format(place)).text("=\"");
                    line.text(zmij::Buffer::new().format(scale)).text("\"");
                }
            }
            line.text("></scales>\n");
        }
        if !self.variations.is_empty() {
            line.text("<rwgt>\n");
            let (numbered, mut buffer) =
                (self.variations.len().saturating_sub(last_ids.len()), itoa::Buffer::new());
            for (place, factor) in self.variations.iter().enumerate() {
                let id = if place < numbered {
                    buffer.format(place + 1)
                } else {
                    &last_ids[place - numbered]
                };
                line.text("<wgt id=\"").text(id).text("\"> ");
                line.reals([factor * self.weight]).text("</wgt>\n");
            }
            line.text("</rwgt>\n");
        }
        line.text("</event>\n");
    }
}

/// Numbers, each before a blank. `std::fmt` would take longer than the rest of a simple event.
struct Line<'a>(&'a mut String);

impl Line<'_> {
    #[inline(always)]
    fn text(&mut self, text: &str) -> &mut Self {
        self.0.push_str(text);
        self
    }

    #[inline(always)]
    fn whole(&mut self, number: impl itoa::Integer) -> &mut Self {
        // For so few digits, a call of `memcpy` would be slower.
        itoa::Buffer::new()
            .format(number)
            .bytes()
            .for_each(|digit| self.0.push(char::from(digit & 127)));
        self.text(" ")
    }

    /// The shortest digits that read back exactly.
    fn reals<const N: usize>(&mut self, numbers: [f64; N]) -> &mut Self {
        // A copy would wait for digits that were only just written, so all are written first.
        let mut buffers: [_; N] = std::array::from_fn(|_| zmij::Buffer::new());
        let mut texts = ["0"; N];
        for ((text, buffer), number) in texts.iter_mut().zip(&mut buffers).zip(numbers) {
            if number != 0.0 {
                *text = buffer.format(number);
            }
        }
        for text in texts {
            self.text(text).text(" ");
        }
        self
    }

    /// Puts the end of the line in place of the last blank.
    fn end(&mut self) {
        self.0.pop();
        self.0.push('\n');
    }
}
