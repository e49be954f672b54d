//! Numbers as people write them in a card: with a unit, as a percentage, or as `10k`.

use cfqcd_formats::text::{self, excerpt};
use cfqcd_generator::Error;

use super::value::Checked;

/// The highest energy, in GeV. Far beyond it, powers of momenta overflow.
const MAX_ENERGY: f64 = 1e9;

/// A finite number that is not negative.
pub(super) fn number(text: &str) -> Checked<f64> {
    let problem = match text::number(text.trim()) {
        Some(value) if !value.is_finite() => "is not a finite number",
        Some(value) if value < 0.0 => "must not be negative",
        Some(value) => return Ok(value.abs()),
        None if text.is_empty() => return Err("the value is missing".to_owned().into()),
        None if text.contains(',') => {
            "is ambiguous: write a decimal point, and no separator of thousands"
        }
        None => "is not a number",
    };
    Err(format!("{} {problem}", excerpt(text)).into())
}

pub(super) fn positive(text: &str) -> Checked<f64> {
    above_zero(number(text)?)
}

fn above_zero(value: f64) -> Checked<f64> {
    if value > 0.0 { Ok(value) } else { Err("the value must be above 0".to_owned().into()) }
}

/// A number that may end in one of `units`, each with its power of ten. It is rounded once:
/// 13.6 TeV is exactly what 13600 is.
fn with_unit(text: &str, units: &[(&str, i32)], hint: &str) -> Checked<f64> {
    let lower = text.to_lowercase();
    let unit = |&(unit, power): &(&str, i32)| Some((lower.strip_suffix(unit)?, power));
    let (digits, power) = units.iter().find_map(unit).unwrap_or((text, 0));
    match number(digits) {
        Ok(value) => Ok(format!("{value}e{power}").parse().unwrap_or(f64::INFINITY)),
        Err(problem) if digits.ends_with(char::is_alphabetic) => {
            Err(format!("{}; {hint}", problem.cause).into())
        }
        Err(problem) => Err(problem),
    }
}

/// An energy in GeV.
pub(super) fn energy(text: &str) -> Checked<f64> {
    let units = [("mev", -3), ("gev", 0), ("tev", 3)];
    match with_unit(text, &units, "the units are MeV, GeV and TeV")? {
        energy @ ..=MAX_ENERGY => Ok(energy),
        _ => Err(format!("the limit is {MAX_ENERGY:e} GeV").into()),
    }
}

pub(super) fn positive_energy(text: &str) -> Checked<f64> {
    above_zero(energy(text)?)
}

/// A number between 0 and 1, or a percentage.
pub(super) fn fraction(text: &str) -> Checked<f64> {
    match with_unit(text, &[("%", -2)], "write it as 0.01 or 1%")? {
        value if value > 0.0 && value < 1.0 => Ok(value),
        _ => Err(format!("{} must be between 0 and 1", excerpt(text)).into()),
    }
}

/// A whole number, also as `1e6`, `2.0`, `10k` or `1.5M`.
pub(super) fn whole(text: &str) -> Checked<u64> {
    let units = [("k", 3), ("m", 6)];
    text.parse().or_else(|_| match with_unit(text, &units, "write it as 10000, 1e4 or 10k")? {
        value if value.fract() == 0.0 && value < 2f64.powi(53) => Ok(value as u64),
        _ => Err(format!("{} is not a whole number below 2^64", excerpt(text)).into()),
    })
}

/// `true` or `false`, as people write them.
pub(super) fn switch(text: &str) -> Checked<bool> {
    match &*text.to_lowercase() {
        "true" | "on" | "yes" => Ok(true),
        "false" | "off" | "no" => Ok(false),
        _ => Err(format!("expected true or false, not {}", excerpt(text)).into()),
    }
}

/// Reads a number of events, such as `10000`, `1e4`, `10k` or `1.5M`.
pub fn count(text: &str) -> Result<u64, Error> {
    whole(text.trim()).map_err(|problem| Error::Input(problem.cause))
}
