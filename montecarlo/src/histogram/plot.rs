//! Draws a histogram: dσ/dx in steps, with error bars and the bands of its variations.

use cfqcd_formats::plot::{Axis, Pen, Plot, Spacing, Step};

use super::sums::{Bin, Histogram};

/// The most powers of ten on a logarithmic axis.
const MAX_DECADES: f64 = 10.0;

/// Those of the first bands. Further ones are in the table alone.
const BAND_COLORS: [&str; 3] = ["#e08214", "#1b7837", "#762a83"];

pub(super) fn svg(histogram: &Histogram, title: &str) -> String {
    let density = |Bin { low, high, sigma, error }| Step {
        edges: [low, high],
        value: sigma / (high - low),
        error: error / (high - low),
    };
    let (edges, bins) = (&histogram.edges, histogram.edges.len() - 1);
    let steps: Vec<_> = histogram.bins().skip(1).take(bins).map(density).collect();
    let (symbol, of) = histogram.observable.label();
    let (spacing, unit, per) = match histogram.observable.is_energy() {
        true => (Spacing::Logarithmic, " [GeV]", "/GeV"),
        false => (Spacing::Linear, "", ""),
    };
    // A card's bins have equal widths.
    let is_even = edges[bins] - edges[bins - 1] < 1.01 * (edges[1] - edges[0]);
    let across = if is_even { Spacing::Linear } else { spacing };
    let range = [edges[0], edges[bins]];
    let x = Axis { label: format!("{symbol} of {of}{unit}"), range, spacing: across };
    let bands = histogram.bands().into_iter().zip(BAND_COLORS).map(|(band, color)| {
        let boxes = steps.iter().zip(band.bins.iter().skip(1)).map(|(step, ends)| {
            [step.edges, ends.map(|end| end / (step.edges[1] - step.edges[0]))]
        });
        (band.name, color, boxes.collect::<Vec<_>>())
    });
    let bands: Vec<_> = bands.collect();
    let tops = bands.iter().flat_map(|band| &band.2).map(|[_, [_, high]]| *high);
    // Negative weights need a linear axis.
    let bottom = steps
        .iter()
        .filter(|it| it.value < 0.0)
        .map(|it| 1.1 * (it.value - it.error))
        .fold(0.0, f64::min);
    let spacing = if bottom < 0.0 { Spacing::Linear } else { spacing };
    let range =
        heights(&steps, [bottom, tops.filter(|top| top.is_finite()).fold(0.0, f64::max)], spacing);
    let y = Axis { label: format!("d*σ*/d{symbol} [pb{per}]"), range, spacing };
    let mut plot = Plot::new(title, x, y);
    for (name, color, boxes) in bands {
        plot.band(boxes.into_iter(), color);
        plot.key(Some(Pen::solid(color)), &name);
    }
    plot.steps(&steps, "#2166ac");
    plot.to_string()
}

/// A range that holds the steps with their errors, and reaches from `bottom` to `top`.
fn heights(steps: &[Step], [bottom, top]: [f64; 2], spacing: Spacing) -> [f64; 2] {
    let filled =
        steps.iter().filter(|step| step.value > 0.0 && (step.value + step.error).is_finite());
    let least = filled.clone().map(|step| step.value).reduce(f64::min).unwrap_or(1.0);
    let most = filled
        .map(|step| step.value + step.error)
        .reduce(f64::max)
        .unwrap_or(if bottom < 0.0 { 0.0 } else { 1.0 });
    let most = 1.1 * most.max(top);
    if spacing != Spacing::Logarithmic {
        return [bottom, most];
    }
    let (bottom, top) = (least.log10().floor(), most.log10().ceil());
    [bottom.clamp(top - MAX_DECADES, top - 1.0), top].map(|power| 10f64.powf(power))
}
