//! The estimated weights of a block of points, for the summands of a pool and orders of their jets.
//!
//! Each such trial bids for each point. Any trial alone would give its summand's integral, since the
//! pool draws all orders of the jets alike. So a summand tries as many as its size repays, and
//! its weight is their mean.

use std::hint::select_unpredictable;

use itertools::{Itertools, izip};

use super::integrand::Integrand;
use super::points::Recipe;
use super::pool::{Estimator, Pool};
use super::summand::Summand;
use crate::beams::Rough;
use crate::columns::single::{self, Single};
use crate::columns::{Column, each_lane, lanes};
use crate::surrogate::{Form, Invariants, Order, Surrogate};

/// A summand tries all its orders if it has this share of its pool's integral, and else as many less.
const ALL_ORDERS: f64 = 0.05;

/// This part of all bids for a point is added to them by the sizes of the summands alone, so that
/// none is given up where its surrogate fails.
const FLOOR: f64 = 0.03;

/// How a summand bids in one batch.
struct Bidder<'a> {
    summand: &'a Summand,
    form: &'a Form,
    surrogate: Option<&'a Surrogate>,
    /// The orders that it tries.
    orders: &'a [Order],
    /// The place of its first bid.
    first: usize,
    /// Its bids over its estimates.
    lift: f64,
    /// What each of its trials gets of the floor.
    floor: f64,
}

/// A trial that has won a point.
pub(super) struct Winner<'a> {
    /// The place of its summand in the pool, and the number of its order.
    pub member: usize,
    order: usize,
    /// The leg of the point for each leg of the summand.
    pub legs: &'a [usize],
    /// What the weight of the point has to be multiplied by.
    pub factor: f64,
}

pub(super) struct Auction<'a> {
    estimator: &'a Estimator,
    bidders: Vec<Bidder<'a>>,
    /// The mean weight of the pool, which is the unit of the bids; `None` without a surrogate.
    pub unit: Option<f64>,
    /// The mean of the sum of the bids.
    pub mean: f64,
    invariants: Invariants,
    rough: Rough,
    /// One for each trial of a summand with a surrogate.
    bids: Vec<Single>,
    /// Their sum for each summand, and for all.
    sums: Vec<Single>,
    pub total: Single,
    /// For each summand, the odds to win of those up to it.
    edges: Vec<Column>,
}

impl<'a> Auction<'a> {
    /// That of a pool which draws this `share` of the points.
    pub fn new(
        integrand: &'a Integrand,
        (pool, estimator): (&Pool, &'a Estimator),
        share: f64,
        recipe: Recipe<'a>,
    ) -> Self {
        let surrogates = &recipe.adaptation.surrogates;
        let surrogates = pool.summands.iter().map(|&it| surrogates.get(it)?.as_ref()).collect_vec();
        let whole: f64 = surrogates.iter().flatten().map(|it| it.mean).sum();
        let (even, mut mean, mut bids) = ((pool.summands.len() as f64).recip(), 0.0, 0);
        let bidder = |(&summand, form, surrogate): (&usize, &'a Form, Option<&'a Surrogate>)| {
            let size = surrogate.map_or(0.0, |it| it.mean / whole);
            let tried = (form.orders.len() as f64 * size / ALL_ORDERS).ceil() as usize;
            let orders = &form.orders[..tried.clamp(1, form.orders.len())];
            let lift = surrogate.map_or(1.0, |it| it.margin * (recipe.even * even / size).max(1.0));
            mean += size * lift;
            let floor = if surrogate.is_some() { FLOOR * size } else { even };
            let (summand, floor) = (&integrand.summands[summand], floor / orders.len() as f64);
            let first = bids;
            bids += surrogate.map_or(0, |_| orders.len());
            Bidder { summand, form, surrogate, orders, first, lift, floor }
        };
        let bidders = izip!(&pool.summands, &estimator.forms, surrogates).map(bidder).collect_vec();
        Self {
            estimator,
            invariants: Order::invariants(
                &estimator.layout,
                bidders.iter().flat_map(|it| it.orders),
            ),
            bidders,
            unit: (whole > 0.0).then_some(whole / share),
            mean,
            rough: Rough::default(),
            bids: Vec::new(),
            sums: Vec::new(),
            total: Single::of(0.0),
            edges: Vec::new(),
        }
    }

    /// Takes the bids for up to a block of points, which have these weights so far.
    pub fn hold(&mut self, momenta: Vec<[Column; 4]>, weights: &Column, rough: Rough) {
        self.invariants.set(&self.estimator.layout, momenta);
        let unit = self.unit.unwrap_or(1.0);
        // Only a power of two goes through the rough functions, so that no weight moves the odds.
        let powers = lanes!(|i| ((weights[i] / unit).to_bits() >> 52) as usize);
        let logs = lanes!(|i| (powers[i] as i32 - 1023) as f32);
        let rests =
            lanes!(|i| (weights[i] / unit / f64::from_bits((powers[i] as u64) << 52)) as f32);
        self.bids.clear();
        self.sums.clear();
        for &Bidder { summand, form, surrogate, orders, first, lift, .. } in &self.bidders {
            if let Some(surrogate) = surrogate {
                let luminosity = summand.luminosity.rough(&rough);
                let (power, own) =
                    (summand.coupling_power() as f32, (lift / orders.len() as f64).log2() as f32);
                let shift = lanes!(|i| logs[i] + own + power * rough.log_alpha_s[i]);
                for order in orders {
                    let antenna = order.antenna(&self.invariants);
                    let fitted = form.fitted(surrogate, order, &self.invariants, &shift);
                    self.bids.push(lanes!(|i| fitted[i] * rests[i] * luminosity[i] * antenna[i]));
                }
            }
            self.sums.push(single::weighted(self.bids[first..].iter().map(|bid| (1.0, bid))));
        }
        self.total = single::weighted(self.sums.iter().map(|sum| (1.0, sum)));
        let (inverse, mut edge) = (lanes!(|i| 1.0 / f64::from(self.total[i])), Column::of(0.0));
        self.edges.resize(self.sums.len(), edge);
        for (own, sum, bidder) in izip!(&mut self.edges, &self.sums, &self.bidders) {
            let floors = bidder.floor * bidder.orders.len() as f64;
            each_lane!(|i| {
                edge[i] += share(sum[i], inverse[i]) + floors;
                own[i] = edge[i];
            });
        }
        self.rough = rough;
    }

    /// The estimated weight of each summand in a lane, in the unit of the bids.
    pub fn estimates(&self, lane: usize) -> impl Iterator<Item = f64> + Clone {
        self.sums.iter().zip(&self.bidders).map(move |(sum, it)| f64::from(sum[lane]) / it.lift)
    }

    /// The trial that a `uniform` number selects in a lane, by its bid.
    pub fn winner(&self, lane: usize, uniform: f64) -> Winner<'a> {
        let (last, inverse) = (self.edges.len() - 1, 1.0 / f64::from(self.total[lane]));
        let place = uniform * self.edges[last][lane];
        let member = self.edges[..last].partition_point(|edge| edge[lane] <= place);
        let below = member.checked_sub(1).map_or(0.0, |before| self.edges[before][lane]);
        let (bidder, odds) = (&self.bidders[member], self.edges[member][lane] - below);
        let bids = self.bids[bidder.first..].iter().take(bidder.orders.len());
        let (order, own) = match bidder.orders.len() {
            1 => (0, 1.0),
            _ => select(
                bids.map(|it| share(it[lane], inverse) + bidder.floor),
                (place - below) / odds,
            ),
        };
        let factor = self.edges[last][lane] / (odds * own * bidder.orders.len() as f64);
        Winner { member, order, legs: &bidder.orders[order].legs, factor }
    }

    /// A row of the winner's fit. Its last entry is the logarithm of all that the surrogate's
    /// powers do not have to give, of a point that has this `weight` so far.
    pub fn example(&self, lane: usize, winner: &Winner, weight: f64) -> Vec<f64> {
        let Bidder { summand, form, orders, .. } = self.bidders[winner.member];
        let order = &orders[winner.order];
        let known = weight
            * f64::from(order.antenna(&self.invariants)[lane])
            * f64::from(summand.luminosity.rough(&self.rough)[lane]);
        let mut row = form.row(order, &self.invariants, lane);
        let couplings =
            f64::from(summand.coupling_power()) * f64::from(self.rough.log_alpha_s[lane]);
        row.push(known.log2() + couplings);
        row
    }
}

/// A bid times the `inverse` of the sum of all; 0 if they have no sum.
#[inline(always)]
fn share(bid: f32, inverse: f64) -> f64 {
    if (inverse > 0.0) & (inverse < f64::INFINITY) { f64::from(bid) * inverse } else { 0.0 }
}

/// The option that a `uniform` number selects by its weight, and its probability.
fn select(weights: impl Iterator<Item = f64> + Clone, uniform: f64) -> (usize, f64) {
    let total: f64 = weights.clone().sum();
    let (mut below, mut found) = (0.0, (0, total));
    for (option, weight) in weights.enumerate() {
        found = select_unpredictable(below <= uniform * total, (option, weight), found);
        below += weight;
    }
    (found.0, found.1 / total)
}
