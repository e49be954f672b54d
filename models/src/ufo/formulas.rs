//! Turns the formulas of parameters and couplings into expressions.

use std::cell::Cell;
use std::f64::consts::{E, PI};

use cfqcd_formats::text::excerpt;
use itertools::Itertools;
use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::folder::Folder;
use super::objects::{Object, Objects, items};
use crate::error::Result;
use crate::expression::{Expression, Function};
use crate::python::{self, Syntax};

/// The most operations in one formula, and the most of them within each other, with the functions
/// that it calls written out.
pub(super) const MAX_OPERATIONS: usize = 1_000_000;
const MAX_DEPTH: usize = 120;

const FUNCTIONS: [(&str, Function); 21] = [
    ("sqrt", Function::Sqrt),
    ("complexconjugate", Function::Conjugate),
    ("conjugate", Function::Conjugate),
    ("re", Function::Re),
    ("real", Function::Re),
    ("im", Function::Im),
    ("imag", Function::Im),
    ("abs", Function::Abs),
    ("arg", Function::Arg),
    ("phase", Function::Arg),
    ("exp", Function::Exp),
    ("log", Function::Log),
    ("sin", Function::Sin),
    ("cos", Function::Cos),
    ("tan", Function::Tan),
    ("asin", Function::Asin),
    ("acos", Function::Acos),
    ("atan", Function::Atan),
    ("sinh", Function::Sinh),
    ("cosh", Function::Cosh),
    ("tanh", Function::Tanh),
];

/// The functions that a model has even if its library does not define them.
const LIBRARY: [(&str, &str); 7] = [
    ("sec", "1/cos(z)"),
    ("csc", "1/sin(z)"),
    ("cot", "1/tan(z)"),
    ("asec", "acos(1/z)"),
    ("acsc", "asin(1/z)"),
    ("log10", "log(z)/log(10)"),
    ("complex", "z"),
];

/// The functions of `function_library.py`, each with its arguments and its formula.
pub(super) struct Formulas(FxHashMap<String, (Vec<String>, String)>);

/// Where a formula is being read.
#[derive(Clone, Copy)]
struct Scope<'a> {
    formulas: &'a Formulas,
    arguments: &'a [(&'a String, Expression)],
    depth: usize,
    operations: &'a Cell<usize>,
}

impl Formulas {
    pub fn read(folder: &Folder) -> Result<Self> {
        let mut functions: FxHashMap<_, _> = LIBRARY
            .iter()
            .map(|&(name, text)| (name.into(), (vec!["z".into()], text.into())))
            .collect();
        for function in Objects::read(
            folder,
            "function_library.py",
            ("Function", &["name", "arguments", "expression"]),
        )?
        .all
        {
            let arguments = function
                .read("arguments", "strings", |it| items(it).iter().map(Syntax::text).collect())?;
            functions.insert(function.text("name")?, (arguments, function.text("expression")?));
        }
        Ok(Self(functions))
    }

    /// The value of a parameter or a coupling: a number, or a formula in a string.
    pub fn value(&self, owner: &Object) -> Result<Expression> {
        let value = owner.read("value", "a number or a formula", |it| {
            Some(it.text().map_or(Ok(it.clone()), |it| python::formula(&it)))
        })?;
        let scope = Scope { formulas: self, arguments: &[], depth: 0, operations: &Cell::new(0) };
        value
            .and_then(|value| scope.of(&value))
            .map_err(|why| owner.error(format_args!("in `value`: {why}")))
    }
}

impl Scope<'_> {
    fn of(mut self, syntax: &Syntax) -> Result<Expression, String> {
        self.depth += 1;
        self.spend(1)?;
        let when =
            |condition: Expression, value| Ok::<_, String>(condition.join('?', self.of(value)?));
        Ok(match syntax {
            Syntax::Number(number) => Expression::Number(*number),
            Syntax::Name(name) => match self.arguments.iter().find(|argument| argument.0 == name) {
                Some((_, value)) => self.spend(value.size()).map(|()| value.clone())?,
                None => Expression::Name(name.clone()),
            },
            Syntax::Attribute(owner, name) => match (&**name, function(name)) {
                ("pi", _) => PI.into(),
                ("e", _) => E.into(),
                (_, Some(function)) => self.of(owner)?.apply(function),
                _ => return Err(format!("unknown attribute {}", excerpt(name))),
            },
            Syntax::Call(method, arguments) if arguments.is_empty() => self.of(method)?,
            Syntax::Call(..) => self.call(syntax)?,
            Syntax::Negate(inner) => self.of(inner)?.apply(Function::Negate),
            Syntax::Run(items) => {
                let [straight, inverse] = if items[0].0 == '+' { ['+', '-'] } else { ['*', '/'] };
                let [first, second] = [straight, inverse].map(|sign| {
                    let own =
                        items.iter().filter(|item| item.0 == sign).map(|item| self.of(&item.1));
                    own.process_results(|own| Expression::joined(straight, own))
                });
                first?
                    .into_iter()
                    .chain(second?)
                    .reduce(|a, b| a.join(inverse, b))
                    .unwrap_or(0.0.into())
            }
            Syntax::Power(sides) => self.of(&sides[0])?.join('^', self.of(&sides[1])?),
            Syntax::Comparison(sign, sides) => {
                let (left, right) = if ["<", ">="].contains(sign) { (1, 0) } else { (0, 1) };
                let test = if sign.ends_with("==") || *sign == "!=" {
                    Function::IsZero
                } else {
                    Function::IsPositive
                };
                let holds = self.of(&sides[left])?.join('-', self.of(&sides[right])?).apply(test);
                if ["!=", "<=", ">="].contains(sign) {
                    holds.apply(Function::IsZero)
                } else {
                    holds
                }
            }
            Syntax::Choice(parts) => when(self.of(&parts[0])?, &parts[1])?
                .join('+', when(self.of(&parts[0])?.apply(Function::IsZero), &parts[2])?),
            _ => return Err("a formula has no string, list or dictionary".into()),
        })
    }

    fn call(self, syntax: &Syntax) -> Result<Expression, String> {
        let (name, arguments) = syntax.call().ok_or("a function has a name, and no keywords")?;
        let mut values: Vec<_> =
            arguments.iter().map(|argument| self.of(argument)).try_collect()?;
        match (function(name), self.formulas.0.get(name), &values[..]) {
            (Some(function), _, [_]) => Ok(values.remove(0).apply(function)),
            (_, _, [Expression::Number(re), Expression::Number(im)]) if name == "complex" => {
                Ok(Expression::Number(re + Complex64::I * im))
            }
            (_, _, [re, im]) if name == "complex" => {
                Ok(Expression::combination([(re, Complex64::ONE), (im, Complex64::I)].into_iter()))
            }
            (_, Some((names, text)), _) if names.len() == values.len() => {
                let body = python::formula(text)
                    .map_err(|why| format!("in the function {name}: {why}"))?;
                // An argument may be as deep as a formula, and stand at the bottom of the body.
                let depth = self.depth + values.iter().map(Expression::depth).fold(0, usize::max);
                Scope { arguments: &names.iter().zip(values).collect_vec(), depth, ..self }
                    .of(&body)
            }
            _ => {
                Err(format!("there is no function {} of {} arguments", excerpt(name), values.len()))
            }
        }
    }

    fn spend(self, operations: usize) -> Result<(), String> {
        self.operations.set(self.operations.get() + operations);
        match self.operations.get() <= MAX_OPERATIONS && self.depth <= MAX_DEPTH {
            true => Ok(()),
            false => Err(format!(
                "a formula has at most {MAX_OPERATIONS} operations, and {MAX_DEPTH} within each other"
            )),
        }
    }
}

fn function(name: &str) -> Option<Function> {
    FUNCTIONS.iter().find(|known| known.0 == name).map(|known| known.1)
}
