//! Splits the color matrix into blocks.
//!
//! Swapping two like legs leaves the matrix as it is, and so does reversing all orders. A few such
//! swaps that commute form a group of 2^r elements. Sums and differences over its orbits (a
//! Walsh–Hadamard transform) are even or odd under each swap, and the matrix does not mix unlike
//! symmetries. That leaves 2^r blocks, and 2^r times fewer operations.

use itertools::Itertools;

use super::basis::Primitive;
use super::matrix::{ByOrder, ColorMatrix, Names};

/// What the entries of a block have to be divided by, beside the matrix's own denominator.
const LARGEST_ORBIT: usize = 16;

/// The color matrix on some primitives, in block-diagonal form.
pub(crate) struct Blocks {
    /// The primitives of each orbit. The transform puts its results in their places.
    pub orbits: Vec<Vec<usize>>,
    pub blocks: Vec<Block>,
}

/// The quadratic form Σ_{j ≤ i} `triangle`_ij x_i x_j.
pub(crate) struct Block {
    /// The primitives in whose places the x stand.
    pub rows: Vec<usize>,
    /// Row by row, times [`Blocks::denominator`].
    pub triangle: Vec<ByOrder>,
}

impl Blocks {
    /// Splits the matrix on `members`, some primitives in ascending order. Of the `swaps` of like
    /// legs it takes those that keep them.
    pub fn new(matrix: &ColorMatrix, members: &[usize], swaps: &[(u8, u8)]) -> Self {
        let primitives = matrix.primitives();
        let is_member = |primitive: &usize| members.binary_search(primitive).is_ok();
        let orbit_of = |member: usize, swaps: &[(u8, u8)]| {
            let mut orbit = vec![member];
            for &swap in swaps {
                let swapped = |&p: &usize| matrix.renamed(p, &names(&[swap])).filter(is_member);
                orbit.extend(orbit.iter().map(swapped).collect::<Option<Vec<_>>>()?);
            }
            orbit.iter().all_unique().then_some(orbit)
        };
        let swaps = swaps.iter().fold(Vec::new(), |kept, &swap| {
            let more = [&kept[..], &[swap]].concat();
            if members.iter().all(|&member| orbit_of(member, &more).is_some()) {
                more
            } else {
                kept
            }
        });

        // Reversal is charge conjugation, so it swaps the ends of each line. That takes one
        // pairing to itself, but leads out of the basis if there are several.
        let reversed = |member: usize| {
            let own @ Primitive { cycles, quarks, is_flow, .. } = &primitives[member];
            let cycle = cycles
                .iter()
                .exactly_one()
                .ok()
                .filter(|_| *quarks == primitives[members[0]].quarks && !is_flow)?;
            let mut ends = quarks.lines().map(|(q, a)| (q as u8, a as u8)).collect_vec();
            if ends.is_empty() {
                ends.push((cycle[0], cycle[cycle.len() - 1]));
            }
            let names = names(&ends);
            let cycles = vec![cycle.iter().rev().map(|&leg| names[usize::from(leg)]).collect()];
            matrix.find(&Primitive { cycles, ..*own }).filter(is_member)
        };
        let reverses = members.iter().all(|&member| reversed(member).is_some());

        let mut orbits = Vec::new();
        // For each symmetry, the orbit and the place in it of each of its rows.
        let mut rows = vec![Vec::new(); 2 << swaps.len()];
        let mut done = vec![false; primitives.len()];
        for &member in members {
            if done[member] {
                continue;
            }
            let mut orbit = orbit_of(member, &swaps).expect("these swaps keep every member");
            // Where reversal does the same as some swaps, their symmetry settles its own.
            let same = match reverses {
                true => orbit.iter().position(|&p| Some(p) == reversed(member)),
                false => Some(0),
            };
            if same.is_none() {
                orbit.extend(orbit.iter().filter_map(|&p| reversed(p)).collect_vec());
            }
            for (place, &primitive) in orbit.iter().enumerate() {
                let odd = same.is_some_and(|same| sign(place, same) < 0);
                rows[place | usize::from(odd) << swaps.len()].push((orbits.len(), place));
                done[primitive] = true;
            }
            orbits.push(orbit);
        }
        Self::fill(matrix, orbits, &rows)
    }

    pub fn denominator(matrix: &ColorMatrix) -> f64 {
        matrix.denominator * LARGEST_ORBIT as f64
    }

    fn fill(matrix: &ColorMatrix, orbits: Vec<Vec<usize>>, rows: &[Vec<(usize, usize)>]) -> Self {
        // By symmetry the first member of an orbit stands for the others.
        let between = |(number, orbit): (usize, &Vec<usize>)| {
            let row = matrix.row(orbit[0]);
            let columns = |other: &Vec<usize>| other.iter().map(|&p| row(p)).collect_vec();
            orbits[..=number].iter().map(columns).collect_vec()
        };
        let between = orbits.iter().enumerate().map(between).collect_vec();
        let entry = |orbit: usize, (other, place): (usize, usize)| -> ByOrder {
            let columns = &between[orbit][other];
            let twice = if orbit == other { 1 } else { 2 };
            let weight = twice * (LARGEST_ORBIT / columns.len()) as i64;
            let term = |member: usize, order: usize| sign(place, member) * columns[member][order];
            std::array::from_fn(|k| weight * (0..columns.len()).map(|m| term(m, k)).sum::<i64>())
        };
        let block = |rows: &Vec<(usize, usize)>| Block {
            rows: rows.iter().map(|&(orbit, place)| orbits[orbit][place]).collect(),
            triangle: (0..rows.len())
                .flat_map(|i| rows[..=i].iter().map(move |&column| entry(rows[i].0, column)))
                .collect(),
        };
        let blocks = rows.iter().filter(|rows| !rows.is_empty()).map(block).collect();
        Self { orbits, blocks }
    }
}

/// The names that swap these pairs of legs.
fn names(swaps: &[(u8, u8)]) -> Names {
    let mut names: Names = std::array::from_fn(|leg| leg as u8);
    swaps.iter().for_each(|&(a, b)| names.swap(a.into(), b.into()));
    names
}

/// The sign of an orbit's member in the transform's result at `place`.
fn sign(place: usize, member: usize) -> i64 {
    1 - 2 * i64::from((place & member).count_ones() % 2)
}
