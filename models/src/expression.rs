//! The formulas of `couplings.yaml`.

use std::f64::consts::PI;
use std::str::FromStr;

use cfqcd_formats::text;
use num_complex::Complex64;

/// The longest formula that is read, in bytes. It also bounds the depth of the tree.
const MAX_FORMULA: usize = 1000;

/// A complex number as a function of named values.
#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    /// A constant.
    Number(Complex64),
    /// A parameter, a mass or a width, in upper case.
    Name(String),
    /// A function of one value.
    Unary(Function, Box<Self>),
    /// `+`, `-`, `*`, `/` or `^`, and its two sides.
    Binary(char, Box<[Self; 2]>),
}

/// What a formula can do to one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Function {
    Negate,
    Conjugate,
    Sqrt,
}

impl From<f64> for Expression {
    fn from(number: f64) -> Self {
        Self::Number(number.into())
    }
}

impl Expression {
    /// A function of it.
    pub fn apply(self, function: Function) -> Self {
        Self::Unary(function, Box::new(self))
    }

    /// It and another, on either side of an operator.
    pub fn join(self, operator: char, other: Self) -> Self {
        Self::Binary(operator, Box::new([self, other]))
    }

    /// The names in it.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Number(_) => Vec::new(),
            Self::Name(name) => vec![name],
            Self::Unary(_, inner) => inner.names(),
            Self::Binary(_, sides) => sides.iter().flat_map(Self::names).collect(),
        }
    }

    /// Whether it has the constant i.
    pub(crate) fn has_i(&self) -> bool {
        match self {
            Self::Number(number) => number.im != 0.0,
            Self::Name(_) => false,
            Self::Unary(_, inner) => inner.has_i(),
            Self::Binary(_, sides) => sides.iter().any(Self::has_i),
        }
    }

    /// Its value. What is real stays exactly so wherever it can.
    pub fn evaluate(&self, named: &impl Fn(&str) -> Complex64) -> Complex64 {
        match self {
            Self::Number(number) => *number,
            Self::Name(name) => named(name),
            Self::Unary(function, inner) => match (function, inner.evaluate(named)) {
                // The root of a negative number needs the sign of its zero to be +.
                (Function::Negate, value) => Complex64::ZERO - value,
                (Function::Conjugate, value) => value.conj(),
                (Function::Sqrt, value) => (value + Complex64::ZERO).sqrt(),
            },
            Self::Binary(operator, sides) => {
                let [a, b] = sides.each_ref().map(|side| side.evaluate(named));
                let is_real_power =
                    a.im == 0.0 && b.im == 0.0 && (a.re >= 0.0 || b.re.fract() == 0.0);
                match operator {
                    '+' => a + b,
                    '-' => a - b,
                    '*' => a * b,
                    '/' if b.im == 0.0 => a / b.re,
                    '/' => a / b,
                    _ if is_real_power => a.re.powf(b.re).into(),
                    _ => (a + Complex64::ZERO).powc(b),
                }
            }
        }
    }
}

/// Whether a formula would read this word as a name.
pub(crate) fn is_name(word: &str) -> bool {
    word.parse::<Expression>().is_ok_and(|read| read == Expression::Name(word.to_uppercase()))
}

impl FromStr for Expression {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.len() > MAX_FORMULA {
            return Err(format!("a formula has at most {MAX_FORMULA} characters"));
        }
        let plain = text.to_uppercase().replace('−', "-").replace("**", "^");
        let mut reader = Reader(&plain);
        let read = reader.sum().filter(|_| reader.0.trim().is_empty());
        read.ok_or_else(|| {
            let place = match reader.0.trim() {
                "" => "its end".into(),
                rest => text::excerpt(rest),
            };
            format!(
                "cannot read the formula {} at {place}: it may have numbers, names, + - * / ^, \
                 parentheses, sqrt, pi and i",
                text::excerpt(text)
            )
        })
    }
}

/// The text that is still to be read.
struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn sum(&mut self) -> Option<Expression> {
        self.chain(&['+', '-'], |reader| reader.chain(&['*', '/'], Self::signed))
    }

    /// Operands with these operators between them, grouped from the left.
    fn chain(
        &mut self,
        operators: &[char],
        operand: fn(&mut Self) -> Option<Expression>,
    ) -> Option<Expression> {
        let mut left = operand(self)?;
        while let Some(operator) = self.take(operators) {
            left = left.join(operator, operand(self)?);
        }
        Some(left)
    }

    /// A power binds more tightly than the sign before it.
    fn signed(&mut self) -> Option<Expression> {
        match self.take(&['+', '-']) {
            Some('-') => Some(self.signed()?.apply(Function::Negate)),
            Some(_) => self.signed(),
            None => {
                let base = self.operand()?;
                match self.take(&['^']) {
                    Some(power) => Some(base.join(power, self.signed()?)),
                    None => Some(base),
                }
            }
        }
    }

    fn operand(&mut self) -> Option<Expression> {
        if self.take(&['(']).is_some() {
            return self.sum().filter(|_| self.take(&[')']).is_some());
        }
        let text = self.0.trim_start();
        let is_number = text.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let ends = |&(place, c): &(usize, char)| {
            let in_exponent = "+-".contains(c) && text[..place].ends_with(['E', 'D']);
            !(c.is_ascii_alphanumeric() || c == '_' || (is_number && (c == '.' || in_exponent)))
        };
        let (word, rest) =
            text.split_at(text.char_indices().find(ends).map_or(text.len(), |end| end.0));
        let operand = match word {
            "" => return None,
            _ if is_number => text::number(word)?.into(),
            "PI" => PI.into(),
            "I" => Expression::Number(Complex64::I),
            "SQRT" => {
                self.0 = rest;
                rest.trim_start().starts_with('(').then_some(())?;
                return Some(self.operand()?.apply(Function::Sqrt));
            }
            _ => Expression::Name(word.into()),
        };
        self.0 = rest;
        Some(operand)
    }

    fn take(&mut self, signs: &[char]) -> Option<char> {
        let text = self.0.trim_start();
        let sign = text.chars().next().filter(|sign| signs.contains(sign))?;
        self.0 = &text[1..];
        Some(sign)
    }
}
