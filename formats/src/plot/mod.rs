//! Plots as SVG.
//!
//! In a label, `*p*` is in italics, `_{T}` a subscript and `^{2}` a superscript. The plotting
//! crates set only plain text, and Unicode has no subscript T.

mod axis;

use std::fmt;

use itertools::Itertools;

use crate::xml::escape;
pub use axis::{Axis, Spacing};

/// The frame of the plot, in pixels of a 640 × 440 picture.
const LEFT: f64 = 90.0;
const RIGHT: f64 = 615.0;
const TOP: f64 = 45.0;
const BOTTOM: f64 = 380.0;

/// How something is drawn.
#[derive(Clone, Copy, Debug)]
pub struct Pen {
    /// Such as `black` or `#2166ac`.
    pub color: &'static str,
    /// The lengths of dashes and gaps, such as `8 5`, or `none`.
    pub dashes: &'static str,
}

impl Pen {
    /// A pen without dashes.
    pub const fn solid(color: &'static str) -> Self {
        Self { color, dashes: "none" }
    }
}

/// One bin of a histogram.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// Its edges.
    pub edges: [f64; 2],
    /// Its height.
    pub value: f64,
    /// The error of that.
    pub error: f64,
}

/// A frame with two axes, and what has been drawn in it. It prints as an SVG file.
pub struct Plot {
    axes: [Axis; 2],
    parts: Vec<String>,
    /// The rows of the legend so far.
    keys: u32,
}

impl Plot {
    /// An empty plot. The title is plain text.
    pub fn new(title: &str, x: Axis, y: Axis) -> Self {
        const GRID: Pen = Pen::solid("#e4e4e4");
        let (center, middle) = (LEFT.midpoint(RIGHT), TOP.midpoint(BOTTOM));
        let mut parts = vec![
            text([center, 28.0], CENTERED, &escape(title)),
            text([center, 425.0], CENTERED, &markup(&x.label)),
            text(
                [-middle, 24.0],
                &format!(r#"{CENTERED} transform="rotate(-90)""#),
                &markup(&y.label),
            ),
        ];
        for (value, label) in x.ticks() {
            let at = LEFT + x.share(value) * (RIGHT - LEFT);
            parts.push(path(&format!("M{at:.1} {TOP}V{BOTTOM}"), GRID, ""));
            parts.push(text([at, BOTTOM + 20.0], CENTERED, &markup(&label)));
        }
        for (value, label) in y.ticks() {
            let at = BOTTOM + y.share(value) * (TOP - BOTTOM);
            parts.push(path(&format!("M{LEFT} {at:.1}H{RIGHT}"), GRID, ""));
            parts.push(text([LEFT - 8.0, at + 5.0], r#"text-anchor="end""#, &markup(&label)));
        }
        Self { axes: [x, y], parts, keys: 0 }
    }

    /// Draws a histogram with its error bars.
    pub fn steps(&mut self, steps: &[Step], color: &'static str) {
        let (mut outline, mut bars) = (String::new(), String::new());
        for &Step { edges, value, error } in steps {
            let [[left, y], [right, _]] = edges.map(|edge| self.pixel([edge, value]));
            let [low, high] = [-error, error].map(|shift| self.pixel([edges[0], value + shift])[1]);
            if outline.is_empty() {
                outline = format!("M{left:.1} {BOTTOM}");
            }
            outline += &format!("V{y:.1}H{right:.1}");
            bars += &format!("M{:.1} {low:.1}V{high:.1}", left.midpoint(right));
        }
        let shaded = format!(r#" style="fill:{color};fill-opacity:0.12"{BOLD}"#);
        self.parts.push(path(&format!("{outline}V{BOTTOM}"), Pen::solid(color), &shaded));
        self.parts.push(path(&bars, Pen::solid("black"), ""));
    }

    /// Shades each bin between a low and a high value.
    pub fn band(&mut self, bins: impl Iterator<Item = [[f64; 2]; 2]>, color: &'static str) {
        let boxes = bins.map(|[[left, right], [low, high]]| {
            let [[left, bottom], [right, top]] =
                [[left, low], [right, high]].map(|p| self.pixel(p));
            format!("M{left:.1} {bottom:.1}V{top:.1}H{right:.1}V{bottom:.1}Z")
        });
        let shaded = format!(r#" style="fill:{color};fill-opacity:0.4""#);
        let boxes = boxes.collect_vec().concat();
        self.parts.push(path(&boxes, Pen::solid("none"), &shaded));
    }

    /// Joins points by straight lines.
    pub fn line(&mut self, points: impl IntoIterator<Item = [f64; 2]>, pen: Pen) {
        let corners = points.into_iter().map(|point| self.pixel(point));
        let corners = corners.map(|[x, y]| format!("{x:.1} {y:.1}")).join("L");
        self.parts.extend((!corners.is_empty()).then(|| path(&format!("M{corners}"), pen, BOLD)));
    }

    /// Marks a point with a circle.
    pub fn mark(&mut self, point: [f64; 2], color: &str) {
        self.parts.push(circle(self.pixel(point), color));
    }

    /// Writes a label above a point and to its right.
    pub fn note(&mut self, point: [f64; 2], label: &str, color: &str) {
        let [x, y] = self.pixel(point);
        self.parts.push(text([x + 15.0, y - 6.0], &format!(r#"fill="{color}""#), &markup(label)));
    }

    /// Adds a row to the legend, from the lower left corner up: for a line, or else for the marks.
    pub fn key(&mut self, pen: Option<Pen>, label: &str) {
        let (x, y) = (LEFT + 15.0, BOTTOM - 16.0 - 18.0 * f64::from(self.keys));
        self.keys += 1;
        self.parts.push(match pen {
            Some(pen) => path(&format!("M{x} {y}h35"), pen, BOLD),
            None => circle([x + 17.5, y], "black"),
        });
        self.parts.push(text([x + 45.0, y + 5.0], r#"text-anchor="start""#, &markup(label)));
    }

    fn pixel(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let (x, y) = (self.axes[0].share(x), self.axes[1].share(y));
        [LEFT + x * (RIGHT - LEFT), BOTTOM + y * (TOP - BOTTOM)]
    }
}

impl fmt::Display for Plot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = r#"width="640" height="440""#;
        // Without `xml:space` some viewers drop the blank after an index.
        let font = r#"font-family="sans-serif" font-size="14" xml:space="preserve""#;
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 440" {size} {font}>"#
        )?;
        writeln!(f, r#"<rect {size} fill="white"/>"#)?;
        let frame = format!("M{LEFT} {TOP}H{RIGHT}V{BOTTOM}H{LEFT}Z");
        writeln!(f, "{}\n{}\n</svg>", self.parts.join("\n"), path(&frame, Pen::solid("black"), ""))
    }
}

const CENTERED: &str = r#"text-anchor="middle""#;
const BOLD: &str = r#" stroke-width="1.6""#;

fn path(steps: &str, Pen { color, dashes }: Pen, more: &str) -> String {
    let dashes =
        if dashes == "none" { String::new() } else { format!(r#" stroke-dasharray="{dashes}""#) };
    format!(r#"<path d="{steps}" fill="none" stroke="{color}"{dashes}{more}/>"#)
}

fn circle([x, y]: [f64; 2], color: &str) -> String {
    format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" fill="none" stroke="{color}"/>"#)
}

fn text([x, y]: [f64; 2], attributes: &str, markup: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{markup}</text>"#)
}

/// A label as SVG. Indices move by `dy`, since Firefox knows no `baseline-shift`.
fn markup(label: &str) -> String {
    let (mut svg, mut rest, mut level) = (String::new(), label, 0);
    while !rest.is_empty() {
        let within = |open, close| rest.strip_prefix(open).and_then(|s: &str| s.split_once(close));
        let (words, after, wanted, style) = if let Some((index, after)) = within("_{", '}') {
            (index, after, 4, r#" font-size="10""#)
        } else if let Some((index, after)) = within("^{", '}') {
            (index, after, -6, r#" font-size="10""#)
        } else if let Some((symbol, after)) = within("*", '*') {
            (symbol, after, 0, r#" font-style="italic""#)
        } else {
            let next = rest.match_indices(['*', '_', '^']).map(|(at, _)| at).find(|&at| at > 0);
            let (words, after) = rest.split_at(next.unwrap_or(rest.len()));
            (words, after, 0, "")
        };
        let shift = wanted - std::mem::replace(&mut level, wanted);
        svg += &match (shift, style) {
            (0, "") => escape(words),
            (0, _) => format!("<tspan{style}>{}</tspan>", escape(words)),
            _ => format!(r#"<tspan dy="{shift}"{style}>{}</tspan>"#, escape(words)),
        };
        rest = after;
    }
    svg
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_get_italics_and_indices_and_stay_text() {
        let expected = concat!(
            r#"d<tspan font-style="italic">p</tspan><tspan dy="4" font-size="10">T</tspan>"#,
            r#"<tspan dy="-4"> &lt; 10</tspan><tspan dy="-6" font-size="10">−3</tspan>"#
        );
        assert_eq!(markup("d*p*_{T} < 10^{−3}"), expected);
        assert_eq!(markup("a_b ^ * & c"), "a_b ^ * &amp; c");
    }
}
