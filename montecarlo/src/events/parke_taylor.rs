//! Helicities and color flows without a kernel, where every amplitude is Parke and Taylor's.
//!
//! Up to five massless partons with at most one quark line have only MHV amplitudes and their
//! conjugates. Each is a numerator that knows no flow, over a denominator that knows no helicity.

use cfqcd_generator::Color;
use cfqcd_runtime::{ColorFlow, Helicities, Momentum, Reaction, dot};
use itertools::Itertools;

use super::flows::joins;
use crate::process::has_only_gluons;
use crate::sampling::{HelicitySampler, pick};

const MAX_LEGS: usize = 5;

/// Those of five gluons, without their reverses.
const MAX_FLOWS: usize = 12;

pub(super) struct ParkeTaylor {
    /// For each flow, the pairs of legs that its lines join.
    joins: Vec<Vec<[u8; 2]>>,
    only_gluons: bool,
}

impl ParkeTaylor {
    /// `None` for a process with other amplitudes.
    pub fn new(process: &Reaction, flows: &[ColorFlow]) -> Option<Self> {
        let (legs, model) = (process.legs(), process.model());
        let gluons = legs.iter().filter(|&&leg| model[leg].color == Color::Octet).count();
        let is_massless = process.masses().iter().all(|&mass| mass == 0.0);
        (process.is_qcd() && is_massless && legs.len() <= MAX_LEGS.min(gluons + 2)).then(|| Self {
            joins: flows.iter().map(|flow| joins(flow, legs.len())).collect(),
            only_gluons: has_only_gluons(process),
        })
    }

    /// The flow that a `uniform` number selects, by Π 1/(p_i·p_j) over its lines.
    pub fn flow(&self, momenta: &[Momentum], uniform: f64) -> usize {
        let mut products = [[0.0; MAX_LEGS]; MAX_LEGS];
        for ((i, a), (j, b)) in momenta.iter().enumerate().tuple_combinations() {
            products[i][j] = dot(a, b);
        }
        let mut squares = [0.0; MAX_FLOWS];
        for (square, joins) in squares.iter_mut().zip(&self.joins) {
            *square = joins
                .iter()
                .map(|&[i, j]| products[usize::from(i)][usize::from(j)])
                .product::<f64>()
                .recip();
        }
        pick(squares.into_iter(), uniform)
    }

    /// The helicities that two uniform numbers select, by (P²)⁴. `None` beside quarks, whose
    /// numerators differ.
    pub fn helicities(
        &self,
        sampler: &HelicitySampler,
        momenta: &[Momentum],
        [first, second]: [f64; 2],
    ) -> Option<Helicities> {
        self.only_gluons.then(|| {
            let shares = sampler.numerators(momenta).map(|square| square * square).collect_vec();
            let set = &sampler.allowed[pick(shares.into_iter(), first)];
            set[(second * set.len() as f64) as usize]
        })
    }
}
