//! The values in a card: numbers with their units, and the process.

use cfqcd_formats::text::{self, excerpt};
use cfqcd_generator::notation::{self, Symbol};
use cfqcd_runtime::Process;

/// A value, or what is wrong with it.
pub(super) type Checked<T> = Result<T, String>;

/// The highest energy, in GeV. Far beyond it, powers of momenta overflow.
const MAX_ENERGY: f64 = 1e9;

/// A finite number that is not negative.
pub(super) fn number(text: &str) -> Checked<f64> {
    let shown = excerpt(text);
    match text::number(text.trim()) {
        Some(value) if !value.is_finite() => Err(format!("{shown} is not a finite number")),
        Some(value) if value < 0.0 => Err(format!("{shown} must not be negative")),
        Some(value) => Ok(value.abs()),
        None if text.is_empty() => Err("the value is missing".into()),
        None if text.contains(',') => Err(format!(
            "{shown} is ambiguous: write a decimal point, and no separator of thousands"
        )),
        None => Err(format!("{shown} is not a number")),
    }
}

pub(super) fn positive(value: f64) -> Checked<f64> {
    if value > 0.0 { Ok(value) } else { Err("the value must be above 0".into()) }
}

/// A number times 10^`power`, rounded once: 13.6 TeV is exactly what 13600 is.
fn shifted(text: &str, power: i32) -> Checked<f64> {
    let value = number(text)?;
    Ok(format!("{value}e{power}").parse().unwrap_or(f64::INFINITY))
}

/// An energy in GeV, from a number with or without a unit.
pub(super) fn energy(text: &str) -> Checked<f64> {
    let lower = text.to_lowercase();
    let unit = |(unit, power)| Some((lower.strip_suffix(unit)?, power));
    let with_unit = [("mev", -3), ("gev", 0), ("tev", 3)].map(unit);
    let (digits, power) = with_unit.into_iter().flatten().next().unwrap_or((text, 0));
    match shifted(digits, power) {
        Ok(energy) if energy > MAX_ENERGY => Err(format!("the limit is {MAX_ENERGY:e} GeV")),
        Err(problem) if digits.ends_with(char::is_alphabetic) => {
            Err(format!("{problem}; the units are MeV, GeV and TeV"))
        }
        result => result,
    }
}

/// A number between 0 and 1, or a percentage.
pub(super) fn fraction(text: &str) -> Checked<f64> {
    let value = match text.strip_suffix('%') {
        Some(percent) => shifted(percent, -2)?,
        None => number(text)?,
    };
    if value > 0.0 && value < 1.0 {
        Ok(value)
    } else {
        Err(format!("{} must be between 0 and 1", excerpt(text)))
    }
}

/// A whole number, also as `1e6` or `2.0`.
pub(super) fn whole(text: &str) -> Checked<u64> {
    text.parse().or_else(|_| match number(text)? {
        value if value.fract() == 0.0 && value < 2f64.powi(53) => Ok(value as u64),
        _ => Err(format!("{} is not a whole number below 2^64", excerpt(text))),
    })
}

/// The process in one spelling, so that equal cards compare equal.
pub(super) fn process(text: &str) -> Checked<String> {
    let symbols = notation::symbols(text).map_err(|error| error.to_string())?;
    if !symbols.contains(&Symbol::Any) {
        text.parse::<Process>().map_err(|error| error.to_string())?;
    }
    let name = |(leg, symbol): (usize, &Symbol)| match symbol {
        Symbol::Parton(parton) => parton.to_string(),
        Symbol::Any => if leg < 2 { "p" } else { "j" }.into(),
    };
    let mut words: Vec<_> = symbols.iter().enumerate().map(name).collect();
    words.insert(2, ">".into());
    Ok(words.join(" "))
}
