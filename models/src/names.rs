//! The spellings of a particle: short, or with color lines as in `u3`, `u3~`, `g43`, `g10_9`, `g0`.

/// The highest number of a color line.
pub const MAX_LINE: u8 = 99;

/// The longest name of a particle.
pub const MAX_NAME: usize = 24;

/// Whether a name has no sign that means something in a process, a file or a page.
pub fn is_plain(name: &str) -> bool {
    name.len() <= MAX_NAME
        && name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "+-~_'".contains(c))
}

/// A name as it stands in the short spelling of a process, and in a file name.
pub fn short(name: &str) -> String {
    name.replace(['+', '\''], "p").replace('-', "m").replace('~', "x")
}

/// A name without the numbers at its end.
pub(crate) fn stem(name: &str) -> &str {
    name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_')
}

/// The color line and the anticolor line in a name of the quark `stem`; one of them is 0.
pub fn quark_lines(name: &str, stem: &str) -> Option<[u8; 2]> {
    let (rest, bar) = (after(stem, name)?, ['~', 'x']);
    match rest.strip_suffix(bar).or(rest.strip_prefix(bar)) {
        Some(digits) => Some([0, line(digits)?]),
        None => Some([line(rest)?, 0]),
    }
}

/// The same for the gluon `stem`, whose name has the anticolor first. The Abelian one has no line.
pub fn gluon_lines(name: &str, stem: &str) -> Option<[u8; 2]> {
    let rest = after(stem, name)?;
    let (first, second) = match rest.split_once('_') {
        None if rest == "0" => return Some([0, 0]),
        None if rest.len() == 2 => rest.split_at_checked(1)?,
        apart => apart?,
    };
    let (anticolor, color) = (line(first)?, line(second)?);
    (color != anticolor).then_some([color, anticolor])
}

/// The name of the triplet or the octet `stem` with this color line and this anticolor line, which
/// an underscore may keep `apart` from it.
pub fn spell(stem: &str, lines: [u8; 2], apart: bool) -> String {
    let numbers = match lines {
        [line, 0] => line.to_string(),
        [0, line] => format!("{line}~"),
        [color @ ..=9, anticolor @ ..=9] => format!("{anticolor}{color}"),
        [color, anticolor] => format!("{anticolor}_{color}"),
    };
    format!("{stem}{}{numbers}", if apart { "_" } else { "" })
}

/// What follows a stem and its underscore, which one that ends in a digit must have.
fn after<'a>(stem: &str, name: &'a str) -> Option<&'a str> {
    let rest = name.strip_prefix(stem)?;
    rest.strip_prefix('_').or((!stem.ends_with(|c: char| c.is_ascii_digit())).then_some(rest))
}

fn line(digits: &str) -> Option<u8> {
    let plain = digits.bytes().all(|b| b.is_ascii_digit()) && !digits.starts_with('0');
    digits.parse().ok().filter(|&line| plain && line <= MAX_LINE)
}
