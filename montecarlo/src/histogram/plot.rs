//! Draws a histogram as SVG: dσ/dx in steps, with error bars.

use super::{BINS, Bin, Histogram, Observable};
use cfqcd_formats::xml;

/// The frame of the plot, in pixels of a 640 × 440 picture.
const LEFT: f64 = 90.0;
const RIGHT: f64 = 615.0;
const TOP: f64 = 45.0;
const BOTTOM: f64 = 380.0;

/// The most powers of ten on a logarithmic axis.
const MAX_DECADES: f64 = 10.0;

pub(super) fn svg(histogram: &Histogram, title: &str) -> String {
    let density = |bin: Bin| Bin {
        sigma: bin.sigma / (bin.high - bin.low),
        error: bin.error / (bin.high - bin.low),
        ..bin
    };
    let bins: Vec<_> = histogram.bins().skip(1).take(BINS).map(density).collect();
    let logarithmic = histogram.observable.is_energy();
    let x = Axis { logarithmic, values: [bins[0].low, bins[BINS - 1].high], pixels: [LEFT, RIGHT] };
    let y = Axis::vertical(&bins, logarithmic);

    let mut parts = Vec::new();
    for (value, label) in x.ticks() {
        let at = x.pixel(value);
        parts.push(path("#e4e4e4", &format!("M{at:.1} {TOP}V{BOTTOM}")));
        parts.push(text([at, BOTTOM + 20.0], "middle", &label));
    }
    for (value, label) in y.ticks() {
        let at = y.pixel(value);
        parts.push(path("#e4e4e4", &format!("M{LEFT} {at:.1}H{RIGHT}")));
        parts.push(text([LEFT - 8.0, at + 5.0], "end", &label));
    }
    let (mut steps, mut bars) = (format!("M{LEFT} {BOTTOM}"), String::new());
    for bin in &bins {
        let (left, right) = (x.pixel(bin.low), x.pixel(bin.high));
        let [low, high] = [-bin.error, bin.error].map(|shift| y.pixel(bin.sigma + shift));
        steps += &format!("V{:.1}H{right:.1}", y.pixel(bin.sigma));
        bars += &format!("M{:.1} {low:.1}V{high:.1}", (left + right) / 2.0);
    }
    parts.push(format!(
        r##"<path d="{steps}V{BOTTOM}" fill="#2166ac" fill-opacity="0.12" stroke="#2166ac" stroke-width="1.6"/>"##
    ));
    parts.push(path("black", &bars));
    parts.push(path("black", &format!("M{LEFT} {TOP}H{RIGHT}V{BOTTOM}H{LEFT}Z")));

    let (symbol, meaning) = names(histogram.observable);
    let (unit, per) = if logarithmic { (" [GeV]", "/GeV") } else { ("", "") };
    let center = (LEFT + RIGHT) / 2.0;
    parts.push(text([center, 28.0], "middle", &xml::escape(title)));
    parts.push(text([center, 425.0], "middle", &format!("{symbol} {meaning}{unit}")));
    let label = format!("dσ/d{symbol} [pb{per}]");
    let label = text([-(TOP + BOTTOM) / 2.0, 22.0], "middle", &label);
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 440" width="640" height="440" font-family="sans-serif" font-size="14">
<rect width="640" height="440" fill="white"/>
{}
<g transform="rotate(-90)">{label}</g>
</svg>
"#,
        parts.join("\n")
    )
}

/// The symbol of an observable, and what it is of.
fn names(observable: Observable) -> (String, String) {
    let transverse =
        |letter| format!(r#"{letter}<tspan baseline-shift="sub" font-size="10">T</tspan>"#);
    match observable {
        Observable::Pt(harder) => (transverse('p'), format!("of jet {}", harder + 1)),
        Observable::Eta(harder) => ("η".into(), format!("of jet {}", harder + 1)),
        Observable::Ht => (transverse('H'), "of the jets".into()),
        Observable::Dr12 => ("ΔR".into(), "of the two hardest jets".into()),
        Observable::DrMin => ("ΔR".into(), "of the closest jets".into()),
    }
}

fn path(color: &str, steps: &str) -> String {
    format!(r#"<path d="{steps}" fill="none" stroke="{color}"/>"#)
}

fn text([x, y]: [f64; 2], anchor: &str, markup: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{markup}</text>"#)
}

/// A range of values laid along a range of pixels.
struct Axis {
    logarithmic: bool,
    values: [f64; 2],
    pixels: [f64; 2],
}

impl Axis {
    /// An axis that holds the bins with their errors.
    fn vertical(bins: &[Bin], logarithmic: bool) -> Self {
        let filled = bins.iter().filter(|bin| bin.sigma > 0.0);
        let filled = filled.filter(|bin| (bin.sigma + bin.error).is_finite());
        let least = filled.clone().map(|bin| bin.sigma).reduce(f64::min);
        let most = filled.map(|bin| bin.sigma + bin.error).reduce(f64::max);
        let most = 1.1 * most.unwrap_or(1.0);
        let values = if logarithmic {
            let top = most.log10().ceil();
            let bottom = least.unwrap_or(1.0).log10().floor();
            [bottom.clamp(top - MAX_DECADES, top - 1.0), top].map(|power| 10f64.powf(power))
        } else {
            [0.0, most]
        };
        Self { logarithmic, values, pixels: [BOTTOM, TOP] }
    }

    /// The place of a value, held within the axis.
    fn pixel(&self, value: f64) -> f64 {
        let [low, high] = self.values;
        let value = value.max(low).min(high);
        let share = match self.logarithmic {
            true => (value / low).ln() / (high / low).ln(),
            false => (value - low) / (high - low),
        };
        self.pixels[0] + share * (self.pixels[1] - self.pixels[0])
    }

    /// Round values, as digits × 10^power, with their labels.
    fn ticks(&self) -> Vec<(f64, String)> {
        let [low, high] = self.values;
        let ticks: Vec<(i32, i32)> = if self.logarithmic && high > 3.0 * low {
            let digits: &[i32] = if high > 500.0 * low { &[1] } else { &[1, 2, 5] };
            let powers = low.log10().floor() as i32..=high.log10().ceil() as i32;
            itertools::iproduct!(digits.iter().copied(), powers.take(40)).collect()
        } else {
            let rough = (high - low) / 8.0;
            let power = rough.log10().floor() as i32;
            let unit = 10f64.powi(power);
            let step = [1, 2, 5].into_iter().find(|&s| f64::from(s) * unit >= rough);
            let step = step.unwrap_or(10);
            let first = (low / (f64::from(step) * unit)).floor() as i32;
            (first..).take(10).map(|i| (i * step, power)).collect()
        };
        let plain = high < 2e5 && (high > 0.01 && (!self.logarithmic || low > 5e-4));
        let values = ticks.into_iter().map(|(digits, power)| format!("{digits}e{power}"));
        let values = values.filter_map(|value| value.parse().ok());
        let slack = |end: f64| 1e-9 * end.abs();
        let values = values.filter(|v| (low - slack(low)..=high + slack(high)).contains(v));
        values.map(|value| (value, label(value, plain))).collect()
    }
}

fn label(value: f64, plain: bool) -> String {
    let power = |power| format!(r#"10<tspan dy="-6" font-size="10">{power}</tspan>"#);
    match format!("{value:e}").replace('-', "−").split_once('e') {
        Some(("1", exponent)) if !plain => power(exponent),
        Some((digits, exponent)) if !plain && value != 0.0 => {
            format!("{digits}·{}", power(exponent))
        }
        _ => value.to_string().replace('-', "−"),
    }
}
