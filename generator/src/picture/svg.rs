//! A picture as SVG.

use std::f64::consts::PI;
use std::fmt;

use cfqcd_formats::xml::escape;
use cfqcd_models::{Color, ColoredField, LineStyle, Spin};
use itertools::Itertools;
use num_complex::Complex64 as Point;

use super::layout::{Blob, Stroke, Tip};
use super::{Picture, caption};

/// Half the width and half the height of the room for a leg's label of up to three letters.
const LABEL: Point = Point::new(19.0, 16.0);
/// Half the width of each further letter.
const LETTER: f64 = 5.5;
/// The color of the band under a particle that a chain decays.
const BAND: &str = "#ffe9a8";
const MARGIN: f64 = 4.0;

/// The height and the length of half a wave, and the points that draw it.
const WAVE: (f64, f64, usize) = (2.6, 5.0, 6);

/// An arrowhead that points along the real axis.
const ARROW: [Point; 3] = [Point::new(4.0, 0.0), Point::new(-3.5, 2.8), Point::new(-3.5, -2.8)];

pub(super) struct Svg<'a>(pub &'a Picture);

impl fmt::Display for Svg<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Picture { title, model, legs, layout, .. } = self.0;
        let letters = legs.iter().map(|leg| model[leg.field].name.len()).fold(3, usize::max);
        let size = LABEL + LETTER * (letters - 3) as f64;
        let labels = layout.tips.iter().map(|tip| label_center(tip, size)).collect_vec();
        // Every vertex lies within the legs, so the labels bound the picture.
        let span = |part: fn(&Point) -> f64| {
            let (low, high) = labels.iter().map(part).minmax().into_option().unwrap_or_default();
            let room = part(&size) + MARGIN;
            ((low - room).floor(), (high - low + 2.0 * room).ceil())
        };
        let ((x, width), (y, height)) = (span(|p| p.re), span(|p| p.im));
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="{x} {y} {width} {height}" width="{width}" height="{height}" font-family="sans-serif" text-anchor="middle" stroke-width="1.4" stroke-linecap="round">"#
        )?;
        writeln!(f, "<title>{}</title>", escape(title))?;
        writeln!(f, r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="white"/>"#)?;
        for Stroke { from, to, .. } in layout.strokes.iter().filter(|stroke| stroke.is_decayed) {
            let path = points([*from, *to]);
            writeln!(
                f,
                r#"<polyline class="decayed" points="{path}" stroke="{BAND}" stroke-width="11"/>"#
            )?;
        }
        for Blob { center, radius } in &layout.blobs {
            let (x, y) = (center.re, center.im);
            writeln!(
                f,
                r##"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="#dcdfe4" stroke="#8a9099" stroke-width="0.8"/>"##
            )?;
        }
        for stroke in &layout.strokes {
            self.stroke(f, stroke)?;
        }
        for stroke in layout.strokes.iter().filter(|stroke| stroke.is_propagator) {
            if let Some(name) = self.0.propagator_name(stroke.particle) {
                // On the side of a quark that its color line leaves free.
                let along = (stroke.to - stroke.from) / (stroke.to - stroke.from).norm();
                let away = along * Point::I;
                let at = stroke.middle + away * (9.0 + away.re.abs() * 3.0 * name.len() as f64);
                let (x, y, name) = (at.re, at.im + 3.5, escape(name));
                writeln!(f, r#"<text x="{x:.1}" y="{y:.1}" font-size="11">{name}</text>"#)?;
            }
        }
        for (leg, (&particle, center)) in legs.iter().zip(labels).enumerate() {
            let (x, above, below) = (center.re, center.im - 2.0, center.im + 14.0);
            let (name, caption) = (self.name(particle), caption(self.0.sides, leg));
            writeln!(f, r#"<text x="{x:.1}" y="{above:.1}" font-size="15">{name}</text>"#)?;
            writeln!(
                f,
                r##"<text x="{x:.1}" y="{below:.1}" font-size="9" fill="#555">{caption}</text>"##
            )?;
        }
        writeln!(f, "</svg>")
    }
}

impl Svg<'_> {
    fn stroke(&self, f: &mut fmt::Formatter<'_>, stroke: &Stroke) -> fmt::Result {
        let Stroke { from, to, line, particle, middle, .. } = *stroke;
        let ink = line.map_or("black", |line| self.0.ink(line));
        let (path, look) = match line.map_or(self.0.style(particle), |_| LineStyle::Solid) {
            LineStyle::Solid => (points([from, to]), ""),
            LineStyle::Wavy => (points(wave(from, to)), r#" fill="none" stroke-linejoin="round""#),
            LineStyle::Dashed => (points([from, to]), r#" stroke-dasharray="6 5""#),
            LineStyle::Dotted => {
                (points([from, to]), r#" stroke-width="2" stroke-dasharray="0.1 4""#)
            }
        };
        writeln!(f, r#"<polyline points="{path}" stroke="{ink}"{look}/>"#)?;
        // An arrow follows a color line, or the number of a colorless fermion.
        let heading = match (line, self.0.model[particle.field].spin) {
            (Some(_), _) | (_, Spin::Fermion) => to - from,
            (_, Spin::Antifermion) => from - to,
            _ => return Ok(()),
        };
        let arrow = points(ARROW.map(|corner| middle + heading / heading.norm() * corner));
        writeln!(f, r#"<polygon points="{arrow}" fill="{ink}"/>"#)
    }

    /// The particle's name, and below it the number of each line in that line's ink.
    fn name(&self, particle: ColoredField) -> String {
        let (declared, [color, anticolor]) = (&self.0.model[particle.field], particle.lines);
        let name = match declared.name.strip_suffix('~') {
            Some(name) => format!(r#"<tspan text-decoration="overline">{}</tspan>"#, escape(name)),
            None => escape(&declared.name),
        };
        let lines = [anticolor, color].into_iter().filter(|&line| line > 0);
        let mut numbers = lines.map(|n| format!(r#"<tspan fill="{}">{n}</tspan>"#, self.0.ink(n)));
        let numbers = match (declared.color, color.max(anticolor)) {
            (Color::Singlet, _) => return name,
            (_, 0) => "0".into(),
            (_, highest) => numbers.join(if highest > 9 { "," } else { "" }),
        };
        format!(r#"{name}<tspan dy="3" font-size="10" font-weight="bold">{numbers}</tspan>"#)
    }
}

/// Just far enough beyond the tip for a label of this size to clear it.
fn label_center(Tip { at, direction }: &Tip, size: Point) -> Point {
    at + direction * (direction.re.abs() * size.re + direction.im.abs() * size.im + 4.0)
}

/// A whole number of half waves from one point to another.
fn wave(from: Point, to: Point) -> impl Iterator<Item = Point> {
    let ((height, half, steps), length) = (WAVE, (to - from).norm());
    let count = steps * (length / half).ceil() as usize;
    (0..=count).map(move |step| {
        let across = height / length * (PI * step as f64 / steps as f64).sin();
        from + (to - from) * Point::new(step as f64 / count as f64, across)
    })
}

fn points(points: impl IntoIterator<Item = Point>) -> String {
    let mut pairs = points.into_iter().map(|p| format!("{:.1},{:.1}", p.re, p.im));
    pairs.join(" ")
}
