//! A picture as SVG.

use std::fmt;

use itertools::Itertools;
use num_complex::Complex64 as Point;

use super::layout::{Blob, Stroke, Tip};
use super::{Picture, caption};
use crate::Particle;

/// Half the width and half the height of the room for a leg's label.
const LABEL: Point = Point::new(19.0, 16.0);
const MARGIN: f64 = 4.0;

/// An arrowhead that points along the real axis.
const ARROW: [Point; 3] = [Point::new(4.0, 0.0), Point::new(-3.5, 2.8), Point::new(-3.5, -2.8)];

pub(super) struct Svg<'a>(pub &'a Picture);

impl fmt::Display for Svg<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Picture { title, legs, layout, .. } = self.0;
        let labels = layout.tips.iter().map(label_center).collect_vec();
        // Every vertex lies within the legs, so the labels bound the picture.
        let span = |part: fn(&Point) -> f64| {
            let (low, high) = labels.iter().map(part).minmax().into_option().unwrap_or_default();
            let room = part(&LABEL) + MARGIN;
            ((low - room).floor(), (high - low + 2.0 * room).ceil())
        };
        let ((x, width), (y, height)) = (span(|p| p.re), span(|p| p.im));
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="{x} {y} {width} {height}" width="{width}" height="{height}" font-family="sans-serif" text-anchor="middle" stroke-width="1.4" stroke-linecap="round">"#
        )?;
        writeln!(f, "<title>{}</title>", title.replace('>', "&gt;"))?;
        writeln!(f, r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="white"/>"#)?;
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
        for (leg, (&particle, center)) in legs.iter().zip(labels).enumerate() {
            let (x, above, below) = (center.re, center.im - 2.0, center.im + 14.0);
            let (name, caption) = (self.name(particle), caption(leg));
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
        let Stroke { from, to, line, middle } = *stroke;
        let ends = points([from, to]);
        let Some(ink) = line.map(|line| self.0.ink(line)) else {
            return writeln!(
                f,
                r#"<polyline points="{ends}" stroke="black" stroke-dasharray="4 4"/>"#
            );
        };
        let along = (to - from) / (to - from).norm();
        let arrow = points(ARROW.map(|corner| middle + along * corner));
        writeln!(f, r#"<polyline points="{ends}" stroke="{ink}"/>"#)?;
        writeln!(f, r#"<polygon points="{arrow}" fill="{ink}"/>"#)
    }

    /// The particle's letter, and below it the number of each line in that line's ink.
    fn name(&self, particle: Particle) -> String {
        let [color, anticolor] = particle.lines();
        let lines = [anticolor, color].into_iter().filter(|&line| line > 0);
        let mut numbers = lines.map(|n| format!(r#"<tspan fill="{}">{n}</tspan>"#, self.0.ink(n)));
        let numbers = numbers.join(if color.max(anticolor) > 9 { "," } else { "" });
        let (letter, numbers) = match particle {
            Particle::AbelianGluon => ("g".into(), "0".into()),
            Particle::Gluon { .. } => ("g".into(), numbers),
            Particle::Quark { flavor, .. } => (flavor.to_string(), numbers),
            Particle::Antiquark { flavor, .. } => {
                (format!(r#"<tspan text-decoration="overline">{flavor}</tspan>"#), numbers)
            }
        };
        format!(r#"{letter}<tspan dy="3" font-size="10" font-weight="bold">{numbers}</tspan>"#)
    }
}

/// Just far enough beyond the tip for the whole label to clear it.
fn label_center(Tip { at, direction }: &Tip) -> Point {
    at + direction * (direction.re.abs() * LABEL.re + direction.im.abs() * LABEL.im + 4.0)
}

fn points(points: impl IntoIterator<Item = Point>) -> String {
    let mut pairs = points.into_iter().map(|p| format!("{:.1},{:.1}", p.re, p.im));
    pairs.join(" ")
}
