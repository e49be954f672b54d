//! Cuts Python into words.

use cfqcd_formats::text::excerpt;
use num_complex::Complex64;

use super::Failure;

/// Each before those that it starts with.
const SIGNS: [&str; 22] = [
    "**", "==", "!=", "<=", ">=", "<", ">", "=", "+", "-", "*", "/", "(", ")", "[", "]", "{", "}",
    ",", ":", ".", ";",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(Complex64),
    Text(String),
    Word(&'a str),
    Sign(&'static str),
    /// The end of a line outside all brackets.
    End,
    /// Blanks that such a line starts with.
    Indent,
}

/// The tokens of a text, each with its line. The last is an end.
pub(super) fn tokens(text: &str) -> Result<Vec<(usize, Token<'_>)>, Failure> {
    let (mut all, mut rest, mut line, mut open) = (Vec::new(), text, 1, 0_usize);
    while let Some(first) = rest.chars().next() {
        let (token, length) = match first {
            '#' => (None, rest.find('\n').unwrap_or(rest.len())),
            '\n' => ((open == 0).then_some(Token::End), 1),
            '\\' if rest[1..].starts_with('\n') => (None, 2),
            _ if first.is_whitespace() => (
                matches!(all.last(), Some((_, Token::End))).then_some(Token::Indent),
                first.len_utf8(),
            ),
            _ => token(rest)
                .map(|(token, length)| (Some(token), length))
                .map_err(|why| (line, why))?,
        };
        match token {
            Some(Token::Sign("(" | "[" | "{")) => open += 1,
            Some(Token::Sign(")" | "]" | "}")) => open = open.saturating_sub(1),
            _ => {}
        }
        all.extend(token.map(|token| (line, token)));
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    all.push((line, Token::End));
    Ok(all)
}

/// The token that a text starts with, and its length.
fn token(text: &str) -> Result<(Token<'_>, usize), String> {
    let is_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    if is_digit(text) || text.strip_prefix('.').is_some_and(is_digit) {
        return number(text);
    }
    let (word, rest) = text.split_at(
        text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len()),
    );
    if rest.starts_with(['\'', '"']) && ["", "r", "u", "R", "U"].contains(&word) {
        let (string, length) = string(rest).ok_or("a string does not end")?;
        Ok((Token::Text(string), word.len() + length))
    } else if !word.is_empty() {
        Ok((Token::Word(word), word.len()))
    } else {
        let sign = SIGNS.into_iter().find(|sign| text.starts_with(sign));
        let line = || text.lines().next().unwrap_or_default();
        sign.map(|sign| (Token::Sign(sign), sign.len()))
            .ok_or_else(|| format!("cannot read {}", excerpt(line())))
    }
}

fn number(text: &str) -> Result<(Token<'_>, usize), String> {
    let ends = |&(place, c): &(usize, char)| {
        !(c.is_ascii_alphanumeric()
            || c == '.'
            || ("+-".contains(c) && text[..place].ends_with(['e', 'E'])))
    };
    let word = &text[..text.char_indices().find(ends).map_or(text.len(), |end| end.0)];
    let (digits, unit) =
        word.strip_suffix(['j', 'J']).map_or((word, Complex64::ONE), |it| (it, Complex64::I));
    let size: f64 = digits.parse().map_err(|_| format!("{} is no number", excerpt(word)))?;
    Ok((Token::Number(unit * size), word.len()))
}

/// No string of a model that matters has an escape, but for the end of a line.
fn string(text: &str) -> Option<(String, usize)> {
    let quote = if text.starts_with(&text[..1].repeat(3)) { &text[..3] } else { &text[..1] };
    let (mut string, mut letters) = (String::new(), text[quote.len()..].chars());
    while !letters.as_str().starts_with(quote) {
        match letters.next()? {
            '\\' => string.extend(
                letters.next().filter(|&next| next != '\n').iter().flat_map(|&next| ['\\', next]),
            ),
            '\n' if quote.len() == 1 => return None,
            letter => string.push(letter),
        }
    }
    Some((string, text.len() - letters.as_str().len() + quote.len()))
}
