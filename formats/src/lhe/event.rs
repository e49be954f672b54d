//! An event that is to be written.

/// One leg of an event, or a resonance.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Particle {
    /// The PDG code.
    pub pdg: i32,
    /// The color line and the anticolor line, from 1; 0 for none.
    pub lines: [u8; 2],
    /// E, px, py and pz, in GeV.
    pub momentum: [f64; 4],
    /// The mass, in GeV.
    pub mass: f64,
    /// −1, 0 or 1; `None` for a resonance.
    pub helicity: Option<i8>,
    /// The place in the event of the resonance that it comes from, counted from 0.
    pub mother: Option<usize>,
    /// In a matched sample, the scale in GeV at which a final leg was clustered.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub clustered_at: Option<f64>,
    /// Its proper lifetime, as c τ in mm.
    #[serde(default)]
    pub lifetime: f64,
}

/// One event.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Event {
    /// The incoming legs, then the resonances, then the other legs.
    pub particles: Vec<Particle>,
    /// Whether one leg comes in, and not two.
    #[serde(default)]
    pub is_decay: bool,
    /// The place of its process in `<init>`, counted from 0.
    pub process: usize,
    /// The weight, in pb. The mean weight of a file is its cross section.
    pub weight: f64,
    /// Each further weight over that one. Their ids count from 1.
    pub variations: Vec<f64>,
    /// The factorization scale, in GeV.
    pub scale: f64,
    /// The strong coupling at the renormalization scale.
    pub alpha_s: f64,
    /// The fine-structure constant, if the amplitude has it.
    pub alpha_em: Option<f64>,
}

/// α_em at the Z mass. The format has a place for it even where no amplitude does.
const ALPHA_EM: f64 = 1.0 / 127.95;

impl Event {
    /// Appends its `<event>` element.
    pub(super) fn print(&self, last_ids: &[String], text: &mut Vec<u8>) {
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
            line.whole(color).whole(anticolor).reals([px, py, pz, e, particle.mass]);
            line.reals([particle.lifetime]).whole(particle.helicity.unwrap_or(9)).end();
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
struct Line<'a>(&'a mut Vec<u8>);

impl Line<'_> {
    fn text(&mut self, text: &str) -> &mut Self {
        self.0.extend_from_slice(text.as_bytes());
        self
    }

    fn whole(&mut self, number: impl itoa::Integer) -> &mut Self {
        // For so few digits, a call of `memcpy` would be slower.
        itoa::Buffer::new().format(number).bytes().for_each(|digit| self.0.push(digit));
        self.text(" ")
    }

    /// The shortest digits that read back exactly.
    fn reals<const N: usize>(&mut self, numbers: [f64; N]) -> &mut Self {
        for number in numbers {
            match number {
                0.0 => self.text("0 "),
                _ => self.text(zmij::Buffer::new().format(number)).text(" "),
            };
        }
        self
    }

    /// Puts the end of the line in place of the last blank.
    fn end(&mut self) {
        self.0.pop();
        self.0.push(b'\n');
    }
}
