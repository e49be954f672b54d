//! Formulas of parameters, and how `couplings.yaml` spells them.

use std::f64::consts::PI;
use std::str::FromStr;

use cfqcd_formats::text;
use itertools::Itertools;
use num_complex::Complex64;

/// The longest formula that is read, in bytes. It also bounds the depth of the tree.
const MAX_FORMULA: usize = 1000;

/// A complex number as a function of named values.
#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    /// A constant.
    Number(Complex64),
    /// A parameter, a mass or a width.
    Name(String),
    /// A function of one value.
    Unary(Function, Box<Self>),
    /// `+`, `-`, `*`, `/` or `^`, and its two sides. `?` is its right side, but 0 if the left is.
    Binary(char, Box<[Self; 2]>),
}

/// What a formula can do to one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Function {
    Negate,
    Conjugate,
    Sqrt,
    Re,
    Im,
    Abs,
    Arg,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    /// 1 for 0, and else 0.
    IsZero,
    /// 1 if the real part is positive, and else 0.
    IsPositive,
}

impl Function {
    fn of(self, z: Complex64) -> Complex64 {
        // On a branch cut, the side is that of a positive imaginary part.
        let above = z + Complex64::ZERO;
        let either = |real: fn(f64) -> f64, complex: fn(Complex64) -> Complex64| {
            Some(real(z.re))
                .filter(|value| z.im == 0.0 && !value.is_nan())
                .map_or_else(|| complex(above), Complex64::from)
        };
        match self {
            Self::Negate => Complex64::ZERO - z,
            Self::Conjugate => z.conj(),
            Self::Sqrt => above.sqrt(),
            Self::Re => z.re.into(),
            Self::Im => z.im.into(),
            Self::Abs => z.norm().into(),
            Self::Arg => above.arg().into(),
            Self::Exp => either(f64::exp, Complex64::exp),
            Self::Log => either(f64::ln, Complex64::ln),
            Self::Sin => either(f64::sin, Complex64::sin),
            Self::Cos => either(f64::cos, Complex64::cos),
            Self::Tan => either(f64::tan, Complex64::tan),
            Self::Asin => either(f64::asin, Complex64::asin),
            Self::Acos => either(f64::acos, Complex64::acos),
            Self::Atan => either(f64::atan, Complex64::atan),
            Self::Sinh => either(f64::sinh, Complex64::sinh),
            Self::Cosh => either(f64::cosh, Complex64::cosh),
            Self::Tanh => either(f64::tanh, Complex64::tanh),
            Self::IsZero => f64::from(z == Complex64::ZERO).into(),
            Self::IsPositive => f64::from(z.re > 0.0).into(),
        }
    }
}

/// The value of an [`Expression::Binary`]. What is real stays exactly so wherever it can.
pub(crate) fn operate(operator: char, a: Complex64, b: Complex64) -> Complex64 {
    let is_whole = b.im == 0.0 && b.re.fract() == 0.0;
    match operator {
        '+' => a + b,
        '-' => a - b,
        '*' => a * b,
        '/' if b.im == 0.0 => a / b.re,
        '/' => a / b,
        '?' if a == Complex64::ZERO => a,
        '?' => b,
        _ if a.im == 0.0 && (is_whole || (b.im == 0.0 && a.re >= 0.0)) => a.re.powf(b.re).into(),
        _ if is_whole && b.re.abs() < 100.0 => a.powi(b.re as i32),
        _ => (a + Complex64::ZERO).powc(b),
    }
}

/// A coupling: a formula times a power of g_s.
#[derive(Clone, Debug, PartialEq)]
pub struct Coupling {
    /// Its value, but for g_s.
    pub formula: Expression,
    /// That of g_s.
    pub power: i32,
}

impl From<f64> for Coupling {
    fn from(number: f64) -> Self {
        Self { formula: number.into(), power: 0 }
    }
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

    /// Its value.
    pub fn evaluate(&self, named: &impl Fn(&str) -> Complex64) -> Complex64 {
        match self {
            Self::Number(number) => *number,
            Self::Name(name) => named(name),
            Self::Unary(function, inner) => function.of(inner.evaluate(named)),
            Self::Binary(operator, sides) => {
                operate(*operator, sides[0].evaluate(named), sides[1].evaluate(named))
            }
        }
    }

    /// Some formulas with one operator between them, as a tree of the least depth.
    pub(crate) fn joined(operator: char, formulas: impl Iterator<Item = Self>) -> Option<Self> {
        formulas.tree_reduce(|a, b| a.join(operator, b))
    }

    /// The sum of some formulas, each times a number.
    pub(crate) fn combination<'a>(terms: impl Iterator<Item = (&'a Self, Complex64)>) -> Self {
        let term = |(formula, factor): (&Self, Complex64)| match factor {
            Complex64::ONE => formula.clone(),
            _ => Self::Number(factor).join('*', formula.clone()),
        };
        Self::joined('+', terms.map(term)).unwrap_or(0.0.into())
    }

    /// The most operations that it has within each other.
    pub(crate) fn depth(&self) -> usize {
        match self {
            Self::Number(_) | Self::Name(_) => 0,
            Self::Unary(_, inner) => 1 + inner.depth(),
            Self::Binary(_, sides) => 1 + sides[0].depth().max(sides[1].depth()),
        }
    }

    /// The number of its operations and operands.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Number(_) | Self::Name(_) => 1,
            Self::Unary(_, inner) => 1 + inner.size(),
            Self::Binary(_, sides) => 1 + sides[0].size() + sides[1].size(),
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
