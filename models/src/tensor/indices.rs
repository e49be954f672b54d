//! Multiplies out a formula of tensors with indices, such as `f(-1,1,2)*f(3,4,-1)`.

use cfqcd_formats::text::excerpt;
use itertools::{Itertools, iproduct};
use num_complex::Complex64;

use crate::python::{self, Syntax};

/// The most products in a formula, and the most tensors in a product.
const MAX_PRODUCTS: usize = 100_000;
const MAX_TENSORS: usize = 32;

/// The numbers of the indices that are summed over start here. Each belongs to one pair.
const FIRST_PAIR: i32 = 1 << 20;

/// Why a formula gives no rule.
#[derive(Clone, Debug)]
pub(crate) enum Problem {
    /// It makes no sense.
    Wrong(String),
    /// It has this, which cfqcd lacks.
    Unsupported(String),
    /// It calls this function, which is no tensor.
    Unknown(String),
}

/// A tensor with its indices.
#[derive(Clone, Debug)]
pub(super) struct Symbol {
    pub name: &'static str,
    pub indices: Vec<i32>,
}

pub(super) type Product = (Complex64, Vec<Symbol>);

/// The name of a tensor, and a letter for the kind of each index. Only indices of one kind pair up.
pub(super) type Signature = (&'static str, &'static str);

/// Whether an index is summed over.
pub(super) fn is_pair(index: i32) -> bool {
    index >= FIRST_PAIR
}

pub(super) fn products(text: &str, known: &[Signature]) -> Result<Vec<Product>, Problem> {
    let products = Expansion { known, pairs: FIRST_PAIR }
        .of(&python::formula(text).map_err(Problem::Wrong)?)?;
    match products
        .iter()
        .flat_map(|product| &product.1)
        .flat_map(|symbol| &symbol.indices)
        .find(|&&index| index <= 0)
    {
        Some(index) => Err(Problem::Wrong(format!(
            "the index {index} does not occur twice in each product that has it"
        ))),
        None => Ok(products),
    }
}

/// Takes out each tensor of this name that only renames an index. It gives the number of those
/// that close on themselves.
pub(super) fn contract(symbols: &mut Vec<Symbol>, name: &str) -> i32 {
    let mut loops = 0;
    while let Some(place) =
        symbols.iter().position(|it| it.name == name && it.indices.iter().copied().any(is_pair))
    {
        let (kept, gone) =
            symbols.remove(place).indices.into_iter().minmax().into_option().unwrap_or_default();
        loops += i32::from(kept == gone);
        symbols
            .iter_mut()
            .flat_map(|it| &mut it.indices)
            .filter(|index| **index == gone)
            .for_each(|index| *index = kept);
    }
    loops
}

struct Expansion<'a> {
    known: &'a [Signature],
    /// The next free number.
    pairs: i32,
}

impl Expansion<'_> {
    fn of(&mut self, formula: &Syntax) -> Result<Vec<Product>, Problem> {
        if let Some(number) = formula.number() {
            return match number.is_finite() {
                true => Ok(vec![(number, Vec::new())]),
                false => Err(Problem::Wrong("a number in it is not finite".into())),
            };
        }
        let scaled = |products: Vec<Product>, by: Complex64| {
            products.into_iter().update(|it| it.0 *= by).collect_vec()
        };
        let one = vec![(Complex64::ONE, Vec::new())];
        match formula {
            Syntax::Negate(inner) => Ok(scaled(self.of(inner)?, -Complex64::ONE)),
            Syntax::Run(items) => {
                items[1..].iter().try_fold(self.of(&items[0].1)?, |mut left, (operator, item)| {
                    let right = self.of(item)?;
                    match (operator, item.number()) {
                        ('*', _) => return self.times(&left, &right),
                        ('/', Some(number)) if number != Complex64::ZERO => {
                            return Ok(scaled(left, number.inv()));
                        }
                        ('/', _) => {
                            return Err(Problem::Unsupported("a division by momenta".into()));
                        }
                        _ => left.extend(scaled(
                            right,
                            if *operator == '-' { -Complex64::ONE } else { Complex64::ONE },
                        )),
                    }
                    limit(left.len()).map(|()| left)
                })
            }
            Syntax::Power(sides) => {
                let power = sides[1].integer().filter(|power| (0..=8).contains(power));
                let power = power.ok_or_else(|| {
                    Problem::Unsupported("a root or an inverse of momenta".into())
                })?;
                // Each factor has pairs of its own.
                (0..power).try_fold(one, |left, _| {
                    self.of(&sides[0]).and_then(|right| self.times(&left, &right))
                })
            }
            _ => self
                .symbol(formula)
                .and_then(|symbol| self.times(&one, &[(Complex64::ONE, vec![symbol])])),
        }
    }

    fn symbol(&self, formula: &Syntax) -> Result<Symbol, Problem> {
        let called = formula.call().or_else(|| Some((formula.name()?, Vec::new())));
        let (name, arguments) = called.ok_or_else(|| {
            Problem::Wrong("it has more than sums and products of tensors".into())
        })?;
        let &(name, kinds) = self
            .known
            .iter()
            .find(|known| known.0 == name)
            .ok_or_else(|| Problem::Unknown(name.into()))?;
        // Old models write a summed index as 'a1'.
        let index = |index: &&Syntax| match index {
            Syntax::Text(text) => {
                text.get(1..)?.parse::<u16>().ok().map(|number| -1000 - i32::from(number))
            }
            _ => index.integer().filter(|&index| !is_pair(index)),
        };
        let indices = arguments
            .iter()
            .map(index)
            .collect::<Option<Vec<_>>>()
            .filter(|it| it.len() == kinds.len());
        let wrong =
            || Problem::Wrong(format!("{} takes {} whole numbers", excerpt(name), kinds.len()));
        indices.map(|indices| Symbol { name, indices }).ok_or_else(wrong)
    }

    fn times(&mut self, left: &[Product], right: &[Product]) -> Result<Vec<Product>, Problem> {
        limit(left.len().saturating_mul(right.len()))?;
        let product = |(left, right): (&Product, &Product)| {
            let mut symbols = [&left.1[..], &right.1].concat();
            if symbols.len() > MAX_TENSORS {
                return Err(Problem::Wrong(format!("a product has at most {MAX_TENSORS} tensors")));
            }
            self.pair_up(&mut symbols)?;
            Ok((left.0 * right.0, symbols))
        };
        iproduct!(left, right).map(product).collect()
    }

    /// Gives a number of its own to each negative index that occurs twice.
    fn pair_up(&mut self, symbols: &mut [Symbol]) -> Result<(), Problem> {
        let mut open = Vec::<(u8, &mut i32)>::new();
        for Symbol { name, indices } in symbols {
            let kinds =
                self.known.iter().find(|known| known.0 == *name).map_or("", |known| known.1);
            for (kind, index) in kinds.bytes().zip(indices).filter(|(_, index)| **index < 0) {
                match open.iter().position(|other| (other.0, *other.1) == (kind, *index)) {
                    Some(other) => {
                        (*open.swap_remove(other).1, *index) = (self.pairs, self.pairs);
                        self.pairs += 1;
                    }
                    None => open.push((kind, index)),
                }
            }
        }
        limit((self.pairs - FIRST_PAIR) as usize / MAX_TENSORS)
    }
}

fn limit(products: usize) -> Result<(), Problem> {
    match products {
        ..=MAX_PRODUCTS => Ok(()),
        _ => Err(Problem::Wrong(format!(
            "it multiplies out to more than {MAX_PRODUCTS} products, which is the limit"
        ))),
    }
}
