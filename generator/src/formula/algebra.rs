//! Symbolic real and complex numbers, kept as sums of products so that they fuse into
//! multiply-adds. A sum becomes a value of its own only when it is multiplied.

use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

use cfqcd_models::Number;

/// Something that is stored or computed before it is used.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    /// A component of an operand. One that is `held` is read once; the others at every use, which
    /// spares registers.
    Read {
        operand: char,
        index: usize,
        held: bool,
    },
    Constant(Number),
    Sum(Rc<Real>),
    /// `recip`, `sqrt` or `sign` of a value.
    Call(&'static str, Rc<Real>),
}

const ONE: Atom = Atom::Constant(Number::ONE);

/// ± an atom, or ± the product of two.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Monomial {
    pub negative: bool,
    pub factors: Vec<Atom>,
}

/// A sum of terms; zero has none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Real(pub Vec<Monomial>);

impl From<Atom> for Real {
    fn from(atom: Atom) -> Self {
        Self(vec![Monomial { negative: false, factors: vec![atom] }])
    }
}

impl Real {
    /// That of a number that is not negative.
    pub fn constant(number: f64) -> Self {
        Atom::Constant(Number::new(number)).into()
    }

    pub fn read(operand: char, index: usize) -> Self {
        Atom::Read { operand, index, held: true }.into()
    }

    pub fn call(&self, function: &'static str) -> Self {
        Atom::Call(function, Rc::new(self.clone())).into()
    }

    /// The same number, computed once however often it is added to others.
    pub fn once(&self) -> Self {
        self * &ONE.into()
    }

    /// The sign and the size of a number that is not zero. x and −x share their atom.
    fn atom(&self) -> Option<(bool, Atom)> {
        let first = self.0.first()?;
        let atom = match (&first.factors[..], self.0.len(), first.negative) {
            ([atom], 1, _) => atom.clone(),
            (_, _, true) => Atom::Sum(Rc::new(-self)),
            (_, _, false) => Atom::Sum(Rc::new(self.clone())),
        };
        Some((first.negative, atom))
    }
}

impl Add for &Real {
    type Output = Real;

    fn add(self, other: Self) -> Real {
        Real([&self.0[..], &other.0[..]].concat())
    }
}

impl Neg for &Real {
    type Output = Real;

    fn neg(self) -> Real {
        let mut negated = self.clone();
        negated.0.iter_mut().for_each(|term| term.negative = !term.negative);
        negated
    }
}

impl Mul for &Real {
    type Output = Real;

    fn mul(self, other: Self) -> Real {
        let product = self.atom().zip(other.atom()).map(|((a_sign, a), (b_sign, b))| Monomial {
            negative: a_sign != b_sign,
            factors: match (a, b) {
                (ONE, atom) | (atom, ONE) => vec![atom],
                (a, b) => vec![a, b],
            },
        });
        Real(product.into_iter().collect())
    }
}

/// A complex number.
#[derive(Clone, Debug, Default)]
pub(super) struct Complex {
    pub re: Real,
    pub im: Real,
}

impl From<Real> for Complex {
    fn from(re: Real) -> Self {
        Self { re, im: Real::default() }
    }
}

impl Complex {
    pub fn times_i(&self) -> Self {
        Self { re: -&self.im, im: self.re.clone() }
    }

    pub fn conj(&self) -> Self {
        Self { re: self.re.clone(), im: -&self.im }
    }

    pub fn once(&self) -> Self {
        Self { re: self.re.once(), im: self.im.once() }
    }

    pub fn scale(&self, by: &Real) -> Self {
        Self { re: &self.re * by, im: &self.im * by }
    }
}

impl Add for &Complex {
    type Output = Complex;

    fn add(self, other: Self) -> Complex {
        Complex { re: &self.re + &other.re, im: &self.im + &other.im }
    }
}

impl Neg for &Complex {
    type Output = Complex;

    fn neg(self) -> Complex {
        Complex { re: -&self.re, im: -&self.im }
    }
}

impl Mul for &Complex {
    type Output = Complex;

    fn mul(self, other: Self) -> Complex {
        Complex {
            re: &self.re * &other.re - &self.im * &other.im,
            im: &self.im * &other.re + &self.re * &other.im,
        }
    }
}

/// Lets formulas subtract, and mix values with references.
macro_rules! derived_operators {
    ($number:ty) => {
        impl Sub for &$number {
            type Output = $number;

            fn sub(self, other: Self) -> $number {
                Add::add(self, &-other)
            }
        }

        impl Neg for $number {
            type Output = $number;

            fn neg(self) -> $number {
                -&self
            }
        }

        impl std::iter::Sum for $number {
            fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
                terms.fold(Self::default(), Add::add)
            }
        }

        derived_operators!($number, Add add, Sub sub, Mul mul);
    };
    ($number:ty, $($operator:ident $method:ident),*) => {$(
        impl $operator for $number {
            type Output = $number;

            fn $method(self, other: Self) -> $number {
                (&self).$method(&other)
            }
        }

        impl $operator<&$number> for $number {
            type Output = $number;

            fn $method(self, other: &Self) -> $number {
                (&self).$method(other)
            }
        }
    )*};
}

derived_operators!(Real);
derived_operators!(Complex);
