//! Lorentz structures as sums of products of invariants.

use std::fmt;

use itertools::Itertools;

/// The halves of a spinor that are not zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Chirality {
    Left,
    Right,
    Both,
}

impl Chirality {
    /// The halves that both have, if any.
    pub fn and(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Both, half) | (half, Self::Both) => Some(half),
            _ => (self == other).then_some(self),
        }
    }

    /// The halves that either has.
    pub fn or(self, other: Self) -> Self {
        if self == other { self } else { Self::Both }
    }

    /// After one gamma matrix.
    pub fn flipped(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
            Self::Both => Self::Both,
        }
    }
}

/// A real number that can be a key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(u64);

impl Number {
    /// 1.
    pub const ONE: Self = Self(1.0_f64.to_bits());

    /// This value, or the simple fraction that it misses by rounding.
    pub fn new(value: f64) -> Self {
        const DENOMINATOR: f64 = 5040.0 * 16.0;
        let fraction = (value * DENOMINATOR).round() / DENOMINATOR;
        Self(
            if (fraction - value).abs() <= 1e-14 * value.abs() { fraction } else { value }
                .to_bits(),
        )
    }

    /// What it is.
    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// As Rust and C read it.
impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value().fmt(f)
    }
}

/// What a Lorentz index is contracted with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum End {
    /// The wave function in a place of the vertex. That of spin 2 is symmetric, and occurs twice.
    Wave(u8),
    /// The momentum that flows out there.
    Momentum(u8),
    /// The other end of this number.
    Dummy(u8),
}

/// A row spinor, some gamma matrices, a projector and a column spinor.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Chain {
    /// The places of the row and of the column.
    pub ends: [u8; 2],
    /// From left to right.
    pub gammas: Vec<End>,
    /// The halves of the column that take part.
    pub halves: Chirality,
}

impl Chain {
    /// The halves of the row that take part.
    pub fn row_halves(&self) -> Chirality {
        if self.gammas.len() % 2 == 1 { self.halves.flipped() } else { self.halves }
    }

    /// The same rule against the flow of the fermion, and its sign (Denner, Eck, Hahn and Küblbeck).
    fn reversed(&self) -> (Self, f64) {
        let gammas = self.gammas.iter().rev().copied().collect();
        let sign = if self.gammas.len() % 2 == 1 { -1.0 } else { 1.0 };
        (Self { ends: [self.ends[1], self.ends[0]], gammas, halves: self.row_halves() }, sign)
    }
}

/// One invariant.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Factor {
    /// A fermion line.
    Chain(Chain),
    /// The antisymmetric tensor, with ε^0123 = −1.
    Epsilon([End; 4]),
    /// The metric.
    Dot([End; 2]),
}

impl Factor {
    /// What its indices are contracted with.
    pub fn ends(&self) -> &[End] {
        match self {
            Self::Chain(chain) => &chain.gammas,
            Self::Epsilon(ends) => ends,
            Self::Dot(ends) => ends,
        }
    }

    fn ends_mut(&mut self) -> &mut [End] {
        match self {
            Self::Chain(chain) => &mut chain.gammas,
            Self::Epsilon(ends) => ends,
            Self::Dot(ends) => ends,
        }
    }

    /// The fermion line that it is.
    pub fn chain(&self) -> Option<&Chain> {
        if let Self::Chain(chain) = self { Some(chain) } else { None }
    }
}

/// A product in the one form that equal products mostly share, with each place moved, and its sign.
/// The row of a line is the end of the lower `rank`.
pub(super) fn normal(
    mut factors: Vec<Factor>,
    moved: &[u8],
    rank: impl Fn(u8) -> u8,
) -> (Vec<Factor>, f64) {
    let mut sign = 1.0;
    for factor in &mut factors {
        for end in factor.ends_mut() {
            if let End::Wave(place) | End::Momentum(place) = end {
                *place = moved[usize::from(*place)];
            }
        }
        if let Factor::Chain(chain) = factor {
            chain.ends = chain.ends.map(|place| moved[usize::from(place)]);
            if rank(chain.ends[0]) > rank(chain.ends[1]) {
                let (reversed, own) = chain.reversed();
                (*chain, sign) = (reversed, sign * own);
            }
        }
    }
    factors.sort();
    let dummies = factors
        .iter()
        .flat_map(Factor::ends)
        .filter(|end| matches!(end, End::Dummy(_)))
        .copied()
        .unique()
        .collect_vec();
    for factor in &mut factors {
        for end in factor.ends_mut() {
            *end = dummies
                .iter()
                .position(|dummy| dummy == end)
                .map_or(*end, |number| End::Dummy(number as u8));
        }
        if let Factor::Epsilon(ends) = factor {
            sign *= ends
                .iter()
                .tuple_combinations()
                .map(|(a, b)| f64::from(b.cmp(a) as i8))
                .product::<f64>();
        }
        if factor.chain().is_none() {
            factor.ends_mut().sort();
        }
    }
    factors.sort();
    (factors, sign)
}

/// A sum of products, each with its coefficient. All have the same fermion lines. Scalars have no
/// factor.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial(pub Vec<(Vec<Factor>, Number)>);

impl Polynomial {
    /// That of some products over its first coefficient, and that coefficient. Products that differ
    /// only in the projector of one line become one.
    pub(super) fn new(mut products: Vec<(Vec<Factor>, f64)>) -> (Self, f64) {
        for line in 0..lines(&products[0].0).len() {
            let with = |factors: &Vec<Factor>, halves| {
                let mut factors = factors.clone();
                if let Factor::Chain(chain) = &mut factors[line] {
                    chain.halves = halves;
                }
                factors
            };
            let key = |(factors, value): &(Vec<Factor>, f64)| {
                (with(factors, Chirality::Both), Number::new(*value))
            };
            products.sort_by_cached_key(key);
            let pairs = products.chunk_by(|a, b| key(a) == key(b));
            products =
                pairs
                    .map(|pair| {
                        if pair.len() == 2 { (key(&pair[0]).0, pair[0].1) } else { pair[0].clone() }
                    })
                    .collect();
        }
        products.sort_by(|a, b| a.0.cmp(&b.0));
        let first = products[0].1;
        (
            Self(
                products
                    .into_iter()
                    .map(|(factors, value)| (factors, Number::new(value / first)))
                    .collect(),
            ),
            first,
        )
    }

    pub(super) fn lines(&self) -> Vec<[u8; 2]> {
        lines(&self.0[0].0)
    }
}

/// The places of the row and of the column of each fermion line of a product.
pub(super) fn lines(factors: &[Factor]) -> Vec<[u8; 2]> {
    factors.iter().filter_map(Factor::chain).map(|chain| chain.ends).collect()
}
