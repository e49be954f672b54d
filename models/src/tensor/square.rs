//! The square of a vertex of three particles on shell, from explicit matrices and vectors.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::f64::consts::FRAC_1_SQRT_2;

use itertools::{Itertools, iproduct};
use num_complex::Complex64;

use super::polynomial::{Chirality, End, Factor, Polynomial};
use super::{MAX_VERTEX, NO_PLACE, Tensor};
use crate::field::Spin;

type Vector = [f64; 4];
type Matrix = [[Complex64; 4]; 4];

/// A real polarization: a sum of products of two vectors. A vector has only the first.
type Wave = Vec<(f64, [Vector; 2])>;

/// A particle at a vertex, as it flows out along the third axis.
pub(crate) struct Particle {
    pub spin: Spin,
    pub mass: f64,
    pub momentum: Vector,
}

impl Particle {
    fn waves(&self) -> Vec<Wave> {
        let ([x, y], [energy, _, _, along]) = ([1, 2].map(axis), self.momentum);
        let z = [along, 0.0, 0.0, energy].map(|component| component / self.mass);
        let (half, sixth) = (FRAC_1_SQRT_2, 6.0_f64.sqrt().recip());
        let mixed = |a, b| vec![(half, [a, b]), (half, [b, a])];
        let mut all = match self.spin {
            Spin::Vector => [x, y, z].map(|vector| vec![(1.0, [vector; 2])]).into(),
            Spin::Tensor => vec![
                vec![(half, [x; 2]), (-half, [y; 2])],
                mixed(x, y),
                mixed(x, z),
                mixed(y, z),
                vec![(sixth, [x; 2]), (sixth, [y; 2]), (-2.0 * sixth, [z; 2])],
            ],
            _ => vec![vec![(1.0, [x; 2])]],
        };
        if self.mass == 0.0 {
            all.truncate(2);
        }
        all
    }
}

/// That of a sum of tensors with their couplings, summed over all spins and colors.
pub(crate) fn square(parts: &[(&Tensor, Vec<Complex64>)], ends: &[Particle; 3]) -> f64 {
    let line =
        parts.iter().flat_map(|part| &part.0.wirings).find_map(|wiring| wiring.lines.first());
    let spin_sum = |place: u8, sign: f64| {
        let Particle { mass, momentum, .. } = ends[usize::from(place)];
        added(slash(momentum), (sign * mass).into(), diagonal([1.0; 2]))
    };
    let mut total = Complex64::ZERO;
    for waves in ends.iter().map(Particle::waves).multi_cartesian_product() {
        let mut flows = BTreeMap::<_, Matrix>::new();
        for (tensor, couplings) in parts {
            for (flow, term) in tensor
                .wirings
                .iter()
                .flat_map(|wiring| wiring.terms.iter().map(|term| (wiring.flow, term)))
            {
                let traces =
                    (0..).zip(flow.next).filter(|(place, next)| place == next).count() as i32;
                let color = (-3.0_f64).powi(-(i32::from(flow.abelian_ends) + traces) / 2);
                let factor = couplings[term.coupling] * if term.negative { -color } else { color };
                let sum = flows.entry(flow.next).or_default();
                *sum = added(*sum, factor, value(&term.polynomial, &waves, ends));
            }
        }
        for ((one, a), (other, b)) in iproduct!(&flows, &flows) {
            let spins = line.map_or(a[0][0] * b[0][0].conj(), |&[row, column]| {
                // γ⁰ b† γ⁰ swaps the halves.
                let bar = from_fn(|i| from_fn(|j| b[j ^ 2][i ^ 2].conj()));
                let product =
                    [*a, spin_sum(column, -1.0), bar].into_iter().fold(spin_sum(row, 1.0), times);
                (0..4).map(|k| product[k][k]).sum()
            });
            total += spins * 3.0_f64.powi(loops(one, other));
        }
    }
    // A fermion that comes in changes the sign of the trace.
    total.re.abs()
}

/// The closed lines in the product of two flows.
fn loops(one: &[u8; MAX_VERTEX], other: &[u8; MAX_VERTEX]) -> i32 {
    let after = |place: &usize| other.iter().position(|&to| to == one[*place]);
    let is_first = |&start: &usize| {
        std::iter::successors(Some(start), after).take(MAX_VERTEX).all(|place| place >= start)
    };
    (0..MAX_VERTEX).filter(|&place| one[place] != NO_PLACE).filter(is_first).count() as i32
}

/// The matrix between the spinors, or else a multiple of 1.
fn value(polynomial: &Polynomial, waves: &[Wave], ends: &[Particle]) -> Matrix {
    let mut sum = Matrix::default();
    for ((factors, coefficient), terms) in
        iproduct!(&polynomial.0, waves.iter().multi_cartesian_product())
    {
        let dummies = factors
            .iter()
            .flat_map(Factor::ends)
            .filter(|end| matches!(end, End::Dummy(_)))
            .count()
            / 2;
        for axes in std::iter::repeat_n(0..4, dummies).multi_cartesian_product() {
            let metric: f64 = axes.iter().map(|&mu| dot(axis(mu), axis(mu))).product();
            let mut number =
                coefficient.value() * metric * terms.iter().map(|term| term.0).product::<f64>();
            let (mut matrix, mut seen) = (diagonal([1.0; 2]), [0; 3]);
            for factor in factors {
                let vectors = factor.ends().iter().map(|&end| match end {
                    End::Wave(place) => {
                        seen[usize::from(place)] += 1;
                        terms[usize::from(place)].1[seen[usize::from(place)] - 1]
                    }
                    End::Momentum(place) => ends[usize::from(place)].momentum,
                    End::Dummy(dummy) => axis(axes[usize::from(dummy)]),
                });
                match (factor, &vectors.collect_vec()[..]) {
                    (Factor::Chain(chain), gammas) => {
                        let halves = [Chirality::Right, Chirality::Left]
                            .map(|other| f64::from(chain.halves != other));
                        matrix = gammas
                            .iter()
                            .rev()
                            .fold(diagonal(halves), |right, &v| times(slash(v), right));
                    }
                    (_, &[a, b]) => number *= dot(a, b),
                    (_, vectors) => number *= determinant(vectors),
                }
            }
            sum = added(sum, number.into(), matrix);
        }
    }
    sum
}

fn axis(mu: usize) -> Vector {
    from_fn(|nu| f64::from(mu == nu))
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3]
}

/// ε_μνρσ of four vectors.
fn determinant(rows: &[Vector]) -> f64 {
    let term = |columns: Vec<usize>| {
        let sign: f64 = columns
            .iter()
            .tuple_combinations()
            .map(|(a, b)| if a < b { 1.0 } else { -1.0 })
            .product();
        rows.iter().zip(columns).fold(sign, |product, (row, column)| product * row[column])
    };
    (0..4).permutations(4).map(term).sum()
}

/// Its entries on the left and on the right half.
fn diagonal(halves: [f64; 2]) -> Matrix {
    from_fn(|i| from_fn(|j| if i == j { halves[i / 2].into() } else { Complex64::ZERO }))
}

fn slash([t, x, y, z]: Vector) -> Matrix {
    let (o, up, [plus, minus]) =
        (Complex64::ZERO, Complex64::new(x, y), [t + z, t - z].map(Complex64::from));
    [[o, o, minus, -up.conj()], [o, o, -up, plus], [plus, up.conj(), o, o], [up, minus, o, o]]
}

fn times(a: Matrix, b: Matrix) -> Matrix {
    from_fn(|i| from_fn(|j| (0..4).map(|k| a[i][k] * b[k][j]).sum()))
}

fn added(sum: Matrix, factor: Complex64, term: Matrix) -> Matrix {
    from_fn(|i| from_fn(|j| sum[i][j] + factor * term[i][j]))
}
