//! The axis of a plot, and the round numbers along it.

/// A range of values, and what they are.
#[derive(Clone, Debug)]
pub struct Axis {
    /// In the [notation of labels](super).
    pub label: String,
    /// The values at its ends.
    pub range: [f64; 2],
    /// How they are laid out.
    pub spacing: Spacing,
}

/// How values are laid out along an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// Evenly.
    Linear,
    /// Evenly, with ticks at whole numbers only.
    Whole,
    /// By their logarithm.
    Logarithmic,
}

impl Axis {
    /// The place of a value from 0 to 1. It is held within the axis.
    pub(super) fn share(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        let value = value.max(low).min(high);
        match self.spacing {
            Spacing::Logarithmic => (value / low).ln() / (high / low).ln(),
            _ => (value - low) / (high - low),
        }
    }

    /// Round values, as digits × 10^power, with their labels.
    pub(super) fn ticks(&self) -> Vec<(f64, String)> {
        let [low, high] = self.range;
        let logarithmic = self.spacing == Spacing::Logarithmic;
        let ticks: Vec<(i32, i32)> = if logarithmic && high > 3.0 * low {
            let digits: &[i32] = if high > 500.0 * low { &[1] } else { &[1, 2, 5] };
            let powers = low.log10().floor() as i32..=high.log10().ceil() as i32;
            itertools::iproduct!(digits.iter().copied(), powers.take(40)).collect()
        } else {
            let least = if self.spacing == Spacing::Whole { 1.0 } else { 0.0 };
            let rough = ((high - low) / 8.0).max(least);
            let power = rough.log10().floor() as i32;
            let unit = 10f64.powi(power);
            let step = [1, 2, 5].into_iter().find(|&s| f64::from(s) * unit >= rough);
            let step = step.unwrap_or(10);
            let first = (low / (f64::from(step) * unit)).floor() as i32;
            (first..).take(10).map(|i| (i * step, power)).collect()
        };
        let plain = high < 2e5 && (high > 0.01 && (!logarithmic || low > 5e-4));
        let values = ticks.into_iter().map(|(digits, power)| format!("{digits}e{power}"));
        let values = values.filter_map(|value| value.parse().ok());
        let slack = |end: f64| 1e-9 * end.abs();
        let values = values.filter(|v| (low - slack(low)..=high + slack(high)).contains(v));
        values.map(|value| (value, label(value, plain))).collect()
    }
}

fn label(value: f64, plain: bool) -> String {
    match format!("{value:e}").replace('-', "−").split_once('e') {
        Some(("1", exponent)) if !plain => format!("10^{{{exponent}}}"),
        Some((digits, exponent)) if !plain && value != 0.0 => format!("{digits}·10^{{{exponent}}}"),
        _ => value.to_string().replace('-', "−"),
    }
}
