//! The paper's figure: cross sections against the number of jets.

/// One entry of the table, in fb.
pub struct Point {
    pub process: &'static str,
    pub abelian: &'static str,
    pub sigma: f64,
    pub in_paper: f64,
}

/// The beams of each group of curves, its label and its color.
const GROUPS: [[&str; 3]; 3] = [
    ["g g >", "g g → n g", "#2166ac"],
    ["u u >", "u u → u u + (n−2) g", "#b2182b"],
    ["u u~ >", "u ū → n g", "#1b7837"],
];

/// Each Abelian order, its label and its dashes.
const ORDERS: [[&str; 3]; 3] =
    [["all", "exact", "none"], ["0", "no Abelian gluon", "8 5"], ["1", "at most one", "2 4"]];

fn x(jets: usize) -> f64 {
    130.0 + 140.0 * (jets as f64 - 2.0)
}

fn y(sigma: f64) -> f64 {
    460.0 - 55.0 * (sigma.log10() - 4.0)
}

fn text(x: f64, y: f64, attributes: &str, text: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{text}</text>"#)
}

fn line(path: &str, color: &str, dashes: &str) -> String {
    format!(
        r#"<path d="{path}" fill="none" stroke="{color}" stroke-width="1.5" stroke-dasharray="{dashes}"/>"#
    )
}

fn circle(x: f64, y: f64, color: &str) -> String {
    format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" fill="none" stroke="{color}"/>"#)
}

pub fn svg(points: &[Point]) -> String {
    const MIDDLE: &str = r#"text-anchor="middle""#;
    let mut parts = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 620 520" width="620" font-family="sans-serif" font-size="15">"#.to_owned(),
        r#"<rect width="620" height="520" fill="white"/>"#.to_owned(),
    ];
    for power in 4..=12 {
        let y = y(10f64.powi(power));
        parts.push(line(&format!("M80 {y:.1}H600"), "#e4e4e4", "none"));
        let label = format!(r#"10<tspan dy="-6" font-size="11">{power}</tspan>"#);
        parts.push(text(42.0, y + 5.0, "", &label));
    }
    parts.extend((2..=5).map(|jets| text(x(jets), 482.0, MIDDLE, &jets.to_string())));
    parts.push(line("M80 20H600V460H80Z", "black", "none"));
    parts.push(text(340.0, 508.0, MIDDLE, "number of jets, n"));
    parts.push(text(-240.0, 24.0, &format!(r#"{MIDDLE} transform="rotate(-90)""#), "σ [fb]"));

    let jets = |point: &Point| point.process.split(' ').count() - 3;
    for [beams, label, color] in GROUPS {
        let group = || points.iter().filter(|point| point.process.starts_with(beams));
        for [abelian, _, dashes] in ORDERS {
            let curve = group().filter(|point| point.abelian == abelian);
            let corners: Vec<_> =
                curve.map(|point| format!("{} {:.1}", x(jets(point)), y(point.sigma))).collect();
            if !corners.is_empty() {
                parts.push(line(&format!("M{}", corners.join("L")), color, dashes));
            }
        }
        parts.extend(group().map(|point| circle(x(jets(point)), y(point.in_paper), color)));
        let above =
            group().filter(|point| jets(point) == 3).map(|point| point.sigma).fold(0.0, f64::max);
        parts.push(text(x(3) + 15.0, y(above) - 10.0, &format!(r#"fill="{color}""#), label));
    }
    for (row, [_, label, dashes]) in (0..).zip(ORDERS) {
        let y = 380.0 + 20.0 * f64::from(row);
        parts.push(line(&format!("M95 {y}h35"), "black", dashes));
        parts.push(text(140.0, y + 5.0, "", label));
    }
    parts
        .extend([circle(112.0, 440.0, "black"), text(140.0, 445.0, "", "as printed in the paper")]);
    parts.join("\n") + "\n</svg>\n"
}
