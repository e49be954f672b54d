//! What the points of an integrand cost, and so how they are drawn in batches.

use super::adaptation::Adaptation;
use super::cost::{CLUSTERING, DRAWING, HANDFUL, Method, cost};
use super::integrand::Integrand;
use super::points::Recipe;
use super::summand::Summand;
use super::workers::Load;
use crate::phase_space::{Generator, Manner};

/// The [`Recipe::even`] of an integration.
const EVEN: f64 = 0.15;

/// Among more classes than this, the rare ones would take much of a batch's time.
const CLUMPED_CLASSES: usize = 16;

impl Integrand {
    /// The number of all parts that learn separately.
    pub(super) fn classes(&self, adaptation: &Adaptation) -> usize {
        adaptation
            .leaders()
            .flat_map(|pool| &self.pools[pool].generator)
            .map(Generator::classes)
            .sum()
    }

    /// Whether rare classes are better drawn in clumps, where the points need not be independent.
    /// A block takes its time however few lanes it has.
    pub fn wants_clumps(&self, adaptation: &Adaptation) -> bool {
        self.classes(adaptation) > CLUMPED_CLASSES
    }

    /// The number of those parts that draw most points.
    pub(super) fn major_classes(&self, adaptation: &Adaptation) -> usize {
        let of_pool = |pool: usize| {
            Some(self.pools[pool].generator.as_ref()?.major_classes(adaptation.vegas_of(pool)))
        };
        adaptation.leaders().filter_map(of_pool).sum()
    }

    /// The modeled time of a point of the dearest summand, in about microseconds.
    pub fn cost(&self, method: Method) -> f64 {
        let costs = self.summands.iter().map(|summand| cost(&summand.family.process, method));
        costs.fold(0.0, f64::max)
    }

    /// That which the densities of many channels add.
    pub(super) fn cost_of_channels(&self) -> f64 {
        let classes = self.pools.iter().flat_map(|it| &it.generator).map(Generator::classes).max();
        DRAWING * classes.unwrap_or(0) as f64
    }

    /// What a batch takes, if this share of its points goes to the kernels.
    pub fn load(&self, recipe: Recipe, share: f64) -> Load {
        let (drawn, extra) = (recipe.points as f64, f64::from(recipe.sieve.is_some()));
        let cost = share * self.cost(recipe.method) + extra * DRAWING * self.legs() as f64;
        Load { drawn, evaluated: share * drawn, cost: cost * drawn }
    }

    /// Whether a handful of helicities is much quicker for a summand than its exact sum, and all
    /// that its events need.
    pub(super) fn takes_handfuls(&self, summand: &Summand) -> bool {
        let is_plain = self.other_points.is_empty() && !summand.is_delicate;
        is_plain
            && summand.family.process.parts().is_empty()
            && summand.family.process.is_qcd()
            && summand.legs() >= HANDFUL.0
    }

    /// The modeled time of the matrix element behind a sieve.
    pub(super) fn sifted_cost(&self, summand: &Summand) -> f64 {
        cost(&summand.family.process, Method::Exact)
            * if self.takes_handfuls(summand) { HANDFUL.1 } else { 1.0 }
    }

    /// The modeled time of a point that has passed a sieve, over that of one that has not; 0
    /// without surrogates.
    pub fn dearness(&self, adaptation: &Adaptation) -> f64 {
        let (mut sum, mut whole) = (0.0, 0.0);
        for (summand, surrogate) in self.summands.iter().zip(&adaptation.surrogates) {
            let (mean, legs) =
                (surrogate.as_ref().map_or(0.0, |it| it.mean), summand.legs() as f64);
            let history = if summand.historian.is_some() { CLUSTERING * legs.powi(4) } else { 0.0 };
            sum += mean * (self.sifted_cost(summand) + history) / (DRAWING * legs);
            whole += mean;
        }
        if adaptation.has_surrogates() { sum / whole } else { 0.0 }
    }

    /// The points of a batch that leaves few lanes empty, as far as it stays short. Few `events`
    /// need many batches all the same, for the maximum weight to be revised between them.
    pub fn full_batch(&self, recipe: Recipe, events: u64) -> usize {
        let classes: usize =
            self.pools.iter().flat_map(|it| &it.generator).map(Generator::classes).sum();
        let for_summands = (256 * self.summands.len()).min(events as usize / 64);
        (512 * classes + for_summands).min(16_384).min((1e6 / self.cost(recipe.method)) as usize)
    }

    /// A batch is some milliseconds of work, and enough to fill the vector lanes.
    pub fn recipe<'a>(&self, adaptation: &'a Adaptation, method: Method) -> Recipe<'a> {
        let for_pools = 192 * adaptation.vegas.len() + 64 * self.pools.len();
        let least = (128 * self.classes(adaptation)).min(16_384).max(for_pools);
        let points = ((1e4 / self.cost(method)) as usize).min(4096).max(least);
        Recipe {
            adaptation,
            method,
            points: points.next_multiple_of(256),
            training: false,
            fitting: false,
            manner: Manner::EXACT,
            handfuls: false,
            formulas: false,
            even: EVEN,
            sieve: None,
        }
    }
}
