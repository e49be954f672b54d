//! The estimate of one process, for each order in which it can take the jets of a point.

use cfqcd_generator::{Color, Exchange, LegSet};
use cfqcd_models::Role;
use cfqcd_runtime::Reaction;
use itertools::{Itertools, chain};

use super::Surrogate;
use super::antenna::Antenna;
use super::invariants::{Factor, Invariants, Layout};
use crate::columns::lanes;
use crate::columns::single::{self, Single, exp2};
use crate::process::Undecayed;

/// The most propagators among the factors. Those with the fewest legs are kept. A surrogate
/// that lacks one costs time, and changes no result.
const MAX_POLES: usize = 24;

pub(crate) struct Form {
    /// The number of the power of each factor. Those that differ by like legs have one.
    ties: Vec<usize>,
    pub orders: Vec<Order>,
}

/// Where a process finds its legs in a point of its pool.
pub(crate) struct Order {
    pub legs: Vec<usize>,
    /// The places of its factors, and that of its antenna.
    factors: Vec<usize>,
    antenna: usize,
}

impl Form {
    /// Each of the `orders` has the leg of the layout for each leg of the process.
    pub fn new(
        process: &Reaction,
        exchanges: &[Exchange],
        orders: Vec<Vec<usize>>,
        layout: &mut Layout,
    ) -> Self {
        let (Undecayed(bodies), production) = (Undecayed::of(process), process.production());
        let (model, sides) = (process.model(), process.sides());
        let colored = bodies.iter().zip(production.legs());
        let colored = colored.filter(|(_, leg)| model[**leg].color != Color::Singlet);
        let colored = colored.map(|(&body, _)| body).collect_vec();
        let is_resonant = |exchange: &&Exchange| {
            let is_leg = [1, sides.legs() - 1].contains(&exchange.legs.len());
            let is_wide = exchange.width > 0.0 && !process.parts().is_empty();
            !is_leg
                && exchange.mass > 0.0
                && (model[exchange.field].color == Color::Singlet || is_wide)
        };
        let poles = exchanges.iter().filter(is_resonant).sorted_by_key(|it| it.legs.len());
        let is_photon = |it: &&Exchange| model.role(it.field) == Role::Photon;
        let photons = exchanges.iter().filter(is_photon).map(|it| it.legs).collect_vec();
        let pole = |&Exchange { legs, mass, width, .. }: &Exchange| {
            let mixed =
                photons.contains(&legs).then_some(Factor::Mixed(legs, mass * mass, mass * width));
            chain!([Factor::Pole(legs, mass * mass, mass * width)], mixed)
        };
        let factors = chain!(
            [Factor::Scale, Factor::Squares, Factor::Fourths],
            (colored.len() > 3).then_some(Factor::Triples),
            bodies.iter().tuple_combinations().map(|(&a, &b)| Factor::Product(a, b)),
            colored.iter().filter(|_| !layout.colorless.is_empty()).map(|&it| Factor::Beside(it)),
            poles.flat_map(pole).take(MAX_POLES),
        );
        let factors = factors.collect_vec();

        // Like legs go by the first of them, and twice that one stands for two.
        let free = sides.outgoing() - process.products();
        let like = |leg: usize| {
            let is_like = |&other: &usize| process.legs()[other] == process.legs()[leg];
            free.iter().filter(|_| free.contains(leg)).find(is_like).unwrap_or(leg)
        };
        let kinds = factors.iter().map(|factor| factor.renamed(like)).collect_vec();
        let firsts = kinds.iter().map(|own| kinds.iter().take_while(|&it| it != own).count());
        let firsts = firsts.collect_vec();
        let tie = |first: &usize| firsts.iter().unique().take_while(|&it| it != first).count();
        let antenna = Antenna::new(&production);
        let order = |legs: Vec<usize>| {
            let place = |body: &LegSet| {
                layout.colored.iter().position(|it| it.contains(legs[body.lowest()]))
            };
            let places = colored.iter().filter_map(place).collect_vec();
            Order {
                antenna: antenna.place(&places, &mut layout.paths),
                factors: factors
                    .iter()
                    .map(|it| layout.place(it.renamed(|leg| legs[leg])))
                    .collect(),
                legs,
            }
        };
        Self {
            ties: firsts.iter().map(tie).collect(),
            orders: orders.into_iter().map(order).collect(),
        }
    }

    /// The number of its powers, with the constant.
    pub(super) fn powers(&self) -> usize {
        self.ties.iter().max().map_or(1, |last| last + 2)
    }

    /// The product of the fitted powers, times 2 to the `shift`.
    pub fn fitted(
        &self,
        Surrogate { powers, .. }: &Surrogate,
        order: &Order,
        block: &Invariants,
        shift: &Single,
    ) -> Single {
        let terms = self.ties.iter().zip(&order.factors);
        let terms = terms.map(|(&tie, &factor)| (powers[tie + 1] as f32, &block.logs[factor]));
        let (logs, constant) = (single::weighted(terms), powers[0] as f32);
        lanes!(|i| exp2(logs[i] + constant + shift[i]))
    }

    /// What the powers are fitted to in one lane: 1, and the logarithm that each multiplies.
    pub fn row(&self, order: &Order, block: &Invariants, lane: usize) -> Vec<f64> {
        let mut row = vec![0.0; self.powers()];
        row[0] = 1.0;
        for (&tie, &factor) in self.ties.iter().zip(&order.factors) {
            row[tie + 1] += f64::from(block.logs[factor][lane]);
        }
        row
    }
}

impl Order {
    /// The invariants that have the antennae of some orders, before their first block.
    pub fn invariants<'a>(layout: &Layout, orders: impl Iterator<Item = &'a Self>) -> Invariants {
        Invariants::new(layout, orders.map(|order| order.antenna))
    }

    pub fn antenna<'a>(&self, block: &'a Invariants) -> &'a Single {
        block.antennae.at(self.antenna)
    }
}

impl Factor {
    fn renamed(self, name: impl Fn(usize) -> usize) -> Self {
        let set = |set: LegSet| set.iter().map(&name).collect::<LegSet>();
        match self {
            Self::Product(a, b) => Self::Product(set(a).min(set(b)), set(a).max(set(b))),
            Self::Beside(body) => Self::Beside(set(body)),
            Self::Pole(legs, pole, spread) => Self::Pole(set(legs), pole, spread),
            Self::Mixed(legs, pole, spread) => Self::Mixed(set(legs), pole, spread),
            whole => whole,
        }
    }
}
