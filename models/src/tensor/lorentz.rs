//! Reads a Lorentz structure, in the conventions of UFO (arXiv:1108.2040) and ALOHA (arXiv:1108.2041).

use itertools::Itertools;
use num_complex::Complex64;

use super::indices::{Problem, Product, Signature, Symbol, contract, is_pair, products};
use super::polynomial::{Chain, Chirality, End, Factor};
use crate::field::Spin;

/// `v` is the index of a vector, `s` that of a spinor, and `p` the number of a leg.
const TENSORS: [Signature; 11] = [
    ("Metric", "vv"),
    ("P", "vp"),
    ("Epsilon", "vvvv"),
    ("Gamma", "vss"),
    ("Sigma", "vvss"),
    ("PSlash", "ssp"),
    ("Gamma5", "ss"),
    ("ProjM", "ss"),
    ("ProjP", "ss"),
    ("Identity", "ss"),
    ("C", "ss"),
];

/// The two indices of a leg of spin 2 are its number plus these.
const TENSOR_INDICES: [i32; 2] = [1000, 2000];

/// A Lorentz structure as products of invariants, each line with one projector.
#[derive(Clone, Debug, Default)]
pub(crate) struct LorentzSum(pub(super) Vec<(Vec<Factor>, Complex64)>);

impl LorentzSum {
    /// The number of its products.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Reads that of a vertex with these spins. Of each two fermions, the first is a column.
    pub fn parse(text: &str, spins: &[Spin]) -> Result<Self, Problem> {
        let mut sum = Vec::new();
        for product in products(text, &TENSORS)?.into_iter().filter(|it| it.0 != Complex64::ZERO) {
            sum.extend(invariants(product, spins)?);
        }
        Ok(Self(sum))
    }
}

fn wrong(why: &str) -> Problem {
    Problem::Wrong(why.into())
}

fn invariants(
    (value, mut symbols): Product,
    spins: &[Spin],
) -> Result<Vec<(Vec<Factor>, Complex64)>, Problem> {
    let value = value * 4.0_f64.powi(contract(&mut symbols, "Metric"));
    let indices = Indices::new(&symbols, spins)?;
    let mut factors = Vec::new();
    for Symbol { name, indices: own } in &symbols {
        let end = |place: usize| indices.end(own[place]);
        match *name {
            "Metric" => factors.push(Factor::Dot([end(0), end(1)])),
            "Epsilon" => factors.push(Factor::Epsilon([0, 1, 2, 3].map(end))),
            "P" if !is_pair(own[0]) => factors.push(Factor::Dot([end(0), momentum(own[1])])),
            _ => {}
        }
    }
    let pairs = indices.momenta.iter().tuple_combinations().filter(|(a, b)| a.0 == b.0);
    factors.extend(pairs.map(|(a, b)| Factor::Dot([a.1, b.1])));

    let mut matrices =
        symbols.iter().filter(|it| !["Metric", "Epsilon", "P"].contains(&it.name)).collect_vec();
    let (fermions, mut sum) =
        (spins.iter().positions(|spin| spin.is_half()).collect_vec(), vec![(factors, value)]);
    let mut rows = fermions.iter().skip(1).step_by(2).collect_vec();
    for &column in fermions.iter().step_by(2) {
        let (row, chains) = line(column, &mut matrices, &indices)?;
        let known = rows.iter().position(|&&other| other as i32 == row - 1);
        rows.remove(known.ok_or_else(|| {
            Problem::Unsupported(
                "a fermion line that does not lead from an odd leg to an even one".into(),
            )
        })?);
        let with =
            |((factors, a), (chain, b)): (&(Vec<Factor>, Complex64), &(Chain, Complex64))| {
                let chain = Chain { ends: [row as u8 - 1, column as u8], ..chain.clone() };
                ([&factors[..], &[Factor::Chain(chain)]].concat(), a * b)
            };
        sum = sum.iter().cartesian_product(&chains).map(with).collect();
    }
    if matrices.is_empty() {
        Ok(sum)
    } else {
        Err(Problem::Unsupported("a trace of gamma matrices".into()))
    }
}

fn momentum(leg: i32) -> End {
    End::Momentum(leg as u8 - 1)
}

/// The indices of the vectors in a product.
struct Indices {
    /// Each that is summed over and belongs to a momentum, and that momentum.
    momenta: Vec<(i32, End)>,
    pairs: Vec<i32>,
}

impl Indices {
    /// It checks that each leg has its indices.
    fn new(symbols: &[Symbol], spins: &[Spin]) -> Result<Self, Problem> {
        let of_kind = |wanted: u8| {
            symbols.iter().flat_map(move |symbol| {
                let kinds =
                    TENSORS.iter().find(|known| known.0 == symbol.name).map_or("", |known| known.1);
                kinds.bytes().zip(&symbol.indices).filter(move |it| it.0 == wanted).map(|it| *it.1)
            })
        };
        let (mut vectors, mut spinors) = (Vec::new(), Vec::new());
        for (leg, spin) in (1..).zip(spins) {
            match spin {
                Spin::Scalar => {}
                Spin::Vector => vectors.push(leg),
                Spin::Tensor => vectors.extend(TENSOR_INDICES.map(|offset| offset + leg)),
                _ => spinors.push(leg),
            }
        }
        let has = |kind, wanted: Vec<i32>| {
            of_kind(kind).filter(|&it| !is_pair(it)).sorted().eq(wanted.into_iter().sorted())
        };
        if !has(b'v', vectors) || !has(b's', spinors) {
            return Err(wrong("the free indices of a product are not those of the spins"));
        } else if of_kind(b'p').any(|leg| leg as usize > spins.len()) {
            return Err(wrong("it has the momentum of a leg that is not there"));
        }
        let momenta = symbols.iter().filter(|it| it.name == "P" && is_pair(it.indices[0]));
        Ok(Self {
            momenta: momenta.map(|it| (it.indices[0], momentum(it.indices[1]))).collect(),
            pairs: of_kind(b'v').filter(|&index| is_pair(index)).collect(),
        })
    }

    /// What a tensor that is no momentum meets through an index.
    fn end(&self, index: i32) -> End {
        match (
            self.momenta.iter().find(|it| it.0 == index),
            self.pairs.iter().position(|&it| it == index),
        ) {
            (Some(&(_, momentum)), _) => momentum,
            (None, Some(number)) => End::Dummy(number as u8),
            (None, None) => End::Wave((index % TENSOR_INDICES[0] - 1) as u8),
        }
    }
}

/// Takes the matrices that act on a column spinor, from right to left. It gives the index that they
/// end on, and their product as a sum.
fn line(
    column: usize,
    matrices: &mut Vec<&Symbol>,
    indices: &Indices,
) -> Result<(i32, Vec<(Chain, Complex64)>), Problem> {
    let start = |halves| (Chain { ends: [0; 2], gammas: Vec::new(), halves }, Complex64::ONE);
    let (mut sum, mut index) =
        (vec![start(Chirality::Left), start(Chirality::Right)], column as i32 + 1);
    let spinors = |symbol: &Symbol| {
        let first = if symbol.name == "PSlash" { 0 } else { symbol.indices.len() - 2 };
        [symbol.indices[first], symbol.indices[first + 1]]
    };
    // Whether a matrix of charge conjugation stands on the left. C C = −1, and γᵀ C = −C γ.
    let mut conjugated = false;
    let not_covariant =
        || Problem::Unsupported("a fermion line with a matrix against its flow".into());
    while let Some(place) = matrices.iter().position(|symbol| spinors(symbol).contains(&index)) {
        let symbol = matrices.swap_remove(place);
        let [left, right] = spinors(symbol);
        let (is_transposed, end) =
            (right != index, |place: usize| indices.end(symbol.indices[place]));
        let sign = if is_transposed { -Complex64::ONE } else { Complex64::ONE };
        let quarter = sign * Complex64::I / 4.0;
        // For each term its gamma matrices, and its factor on a left and on a right spinor.
        let terms = match symbol.name {
            "Gamma" => vec![(vec![end(0)], [sign; 2])],
            "PSlash" => vec![(vec![momentum(symbol.indices[2])], [sign; 2])],
            "Sigma" => {
                vec![(vec![end(0), end(1)], [quarter; 2]), (vec![end(1), end(0)], [-quarter; 2])]
            }
            "C" => vec![(Vec::new(), [if conjugated { -sign } else { sign }; 2])],
            "Gamma5" => vec![(Vec::new(), [-1.0, 1.0].map(Complex64::from))],
            name => vec![(
                Vec::new(),
                [name != "ProjP", name != "ProjM"].map(|it| f64::from(it).into()),
            )],
        };
        if !terms[0].0.is_empty() && is_transposed != conjugated {
            return Err(not_covariant());
        }
        let products =
            sum.iter().cartesian_product(&terms).map(|((chain, value), (gammas, factors))| {
                (
                    Chain { gammas: [&gammas[..], &chain.gammas].concat(), ..*chain },
                    value * factors[chain.row_halves() as usize],
                )
            });
        sum = products.filter(|it| it.1 != Complex64::ZERO).collect();
        if sum.len() > 1 << 6 {
            return Err(wrong("a fermion line has at most five matrices Sigma"));
        }
        conjugated ^= symbol.name == "C";
        index = if is_transposed { right } else { left };
    }
    if conjugated { Err(not_covariant()) } else { Ok((index, sum)) }
}
