//! The little of Python that UFO models are written in: imports, assignments, calls and formulas.
//! It is read, and never run. Python 2 and 3 agree on all of it.

mod parser;
mod tokens;

use num_complex::Complex64;

use crate::expression::operate;
pub(crate) use parser::{formula, statements};

/// A value as it is written.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Syntax {
    Number(Complex64),
    Text(String),
    Name(String),
    Attribute(Box<Self>, String),
    /// What is called, and each argument with its keyword.
    Call(Box<Self>, Vec<(Option<String>, Self)>),
    Negate(Box<Self>),
    /// Terms with `+` or `-` before them, or else factors with `*` or `/`.
    Run(Vec<(char, Self)>),
    Power(Box<[Self; 2]>),
    Comparison(&'static str, Box<[Self; 2]>),
    /// The condition, the value if it holds, and the other.
    Choice(Box<[Self; 3]>),
    /// A list or a tuple.
    List(Vec<Self>),
    Dictionary(Vec<(Self, Self)>),
}

/// A statement that does more than import.
#[derive(Debug)]
pub(crate) struct Statement {
    pub line: usize,
    /// What it assigns to.
    pub target: Option<Syntax>,
    pub value: Syntax,
}

/// The line of a text that cannot be read, and why.
pub(crate) type Failure = (usize, String);

impl Syntax {
    /// A name without the module before it.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Name(name) => Some(name),
            Self::Attribute(module, name) if matches!(**module, Self::Name(_)) => Some(name),
            _ => None,
        }
    }

    /// The name of the function that it calls, and the arguments, if none has a keyword.
    pub fn call(&self) -> Option<(&str, Vec<&Self>)> {
        let Self::Call(function, arguments) = self else { return None };
        let plain = arguments.iter().map(|(keyword, value)| keyword.is_none().then_some(value));
        function.name().zip(plain.collect())
    }

    /// Its value, if it is made of numbers alone.
    pub fn number(&self) -> Option<Complex64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Negate(inner) => Some(Complex64::ZERO - inner.number()?),
            Self::Power(sides) => Some(operate('^', sides[0].number()?, sides[1].number()?)),
            Self::Run(items) => {
                items[1..].iter().try_fold(items[0].1.number()?, |left, (operator, right)| {
                    Some(operate(*operator, left, right.number()?))
                })
            }
            _ => match self.call()? {
                ("complex", parts) if parts.len() == 2 => {
                    Some(parts[0].number()? + Complex64::I * parts[1].number()?)
                }
                ("sqrt", parts) if parts.len() == 1 => {
                    Some((parts[0].number()? + Complex64::ZERO).sqrt())
                }
                _ => None,
            },
        }
    }

    /// Its value, if that is a whole number of up to nine digits.
    pub fn integer(&self) -> Option<i32> {
        let Complex64 { re, im } = self.number()?;
        (im == 0.0 && re.fract() == 0.0 && re.abs() <= f64::from(i32::MAX)).then_some(re as i32)
    }

    /// Its value, if it is made of strings alone.
    pub fn text(&self) -> Option<String> {
        match self {
            Self::Text(text) => Some(text.clone()),
            Self::Run(items) => items
                .iter()
                .map(|(operator, item)| item.text().filter(|_| *operator == '+'))
                .collect(),
            _ => None,
        }
    }
}
