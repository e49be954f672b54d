//! The paper's figure: cross sections against the number of jets.

use cfqcd_formats::plot::{Axis, Pen, Plot, Spacing};

/// One entry of the table, in fb.
pub struct Point {
    pub process: &'static str,
    pub abelian: &'static str,
    pub sigma: f64,
    pub in_paper: f64,
}

/// The beams of each group of curves, its label and its color.
const GROUPS: [[&str; 3]; 3] = [
    ["g g >", "g g → *n* g", "#2166ac"],
    ["u u >", "u u → u u + (*n*−2) g", "#b2182b"],
    ["u u~ >", "u ū → *n* g", "#1b7837"],
];

/// Each Abelian order, its label and its dashes.
const ORDERS: [[&str; 3]; 3] =
    [["all", "exact", "none"], ["0", "no Abelian gluon", "8 5"], ["1", "at most one", "2 4"]];

pub fn svg(points: &[Point]) -> String {
    let x =
        Axis { label: "number of jets, *n*".into(), range: [1.7, 5.3], spacing: Spacing::Whole };
    let y = Axis { label: "*σ* [fb]".into(), range: [1e3, 1e12], spacing: Spacing::Logarithmic };
    let mut plot = Plot::new("p p at 14 TeV", x, y);
    let jets = |point: &Point| (point.process.split(' ').count() - 3) as f64;
    for [beams, label, color] in GROUPS {
        let group = || points.iter().filter(|point| point.process.starts_with(beams));
        for [abelian, _, dashes] in ORDERS {
            let curve = group().filter(|point| point.abelian == abelian);
            plot.line(curve.map(|point| [jets(point), point.sigma]), Pen { color, dashes });
        }
        group().for_each(|point| plot.mark([jets(point), point.in_paper], color));
        let at_three = group().filter(|point| jets(point) == 3.0).map(|point| point.sigma);
        plot.note([3.0, at_three.fold(0.0, f64::max)], label, color);
    }
    plot.key(None, "as printed in the paper");
    for [_, label, dashes] in ORDERS.into_iter().rev() {
        plot.key(Some(Pen { color: "black", dashes }), label);
    }
    plot.to_string()
}
