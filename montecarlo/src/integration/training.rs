//! Training: iterations that tune the sampling, and decide `sum: auto`.
//!
//! No training point enters the result, so the adaptation cannot bias it. Where the exact sum is
//! dear, the grids learn from surrogates, which in turn learn from the few points that pass a sieve.

use cfqcd_cards::{Card, Sum};
use cfqcd_runtime::{Error, Result};
use serde::{Deserialize, Serialize};

use super::adaptation::Adaptation;
use super::cost::Method;
use super::hard_cuts::{self, SCOUTED_HITS};
use super::integrand::Integrand;
use super::polish::Polish;
use super::study::{Plan, Study};
use super::workers::Workers;

use crate::phase_space::Slack;
use crate::sampling::Tally;
use crate::sampling::vegas::{FIRST_CAUTION, Goal, Vegas};
use crate::surrogate::Fit;

const LEAST_ITERATIONS: u32 = 9;
const MOST_ITERATIONS: u32 = 24;
/// The hits of the first iteration for each variable: so many, and so many more for each major class of
/// channels, each set of grids and each of those that a shared pool has.
const FIRST_HITS: (usize, usize, usize, usize) = (400, 20, 80, 1000);
/// More classes than this overlap, and among more sets of grids most are minor. They then count only
/// by the root of their number.
const MANY_CLASSES: usize = 60;
const MANY_KINS: usize = 24;
/// Each iteration has this many times the hits of the last.
const GROWTH: f64 = 1.25;
/// An iteration does not count while the variance falls by more than this factor, up to so many times.
const STEEP: (f64, u32) = (0.5, 12);
/// The iterations of a training that is taken up again.
const RETRAINING: u32 = 4;
/// Training goes on until it has this share of the points that the precision will take.
const BUDGET: f64 = 0.25;
/// The integration gets at least this share of the training's points. That costs little, and a
/// longer run is less often misled by the large weights that it has not seen.
const LEAST_SHARE: f64 = 0.3;
/// A run gives up if this many points all have the weight zero.
const HOPELESS: u64 = 20_000_000;
/// The hits that measure the variance of the exact sum after a training on the sampled one.
const TRIAL_HITS: u64 = 1000;
/// The first surrogates take rounds of this many hits for each summand, and at most so many.
const FIRST_FIT: (u64, u32) = (64, 8);
/// What the floors of the densities are multiplied by for the events.
const LAST_CAUTION: f64 = 0.7;
/// The parts of the points that are spread evenly over the pools.
const EVEN_FOR_TRAINING: f64 = 0.4;
const EVEN_FOR_RESULT: f64 = 0.15;
const EVEN_FOR_EVENTS: f64 = 0.05;

/// A training under way.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Training {
    /// The finished iterations that count.
    iteration: u32,
    /// Those that did not, and those after the integration.
    steep: u32,
    polished: u32,
    /// Those that it has to reach, if it was taken up again.
    due: u32,
    /// Whether the iterations are over, and the other kind of sum is on trial.
    on_trial: bool,
    /// The finished rounds for the first surrogates.
    rounds: u32,
    /// By how much the cuts are loosened. No iteration counts while they are.
    #[serde(default)]
    slack: Slack,
    next_batch: u64,
    /// The points of all finished iterations.
    spent: u64,
    /// The last finished iteration, and the running one.
    last: Tally,
    study: Study,
    /// One a summand, while there are surrogates to learn.
    fits: Vec<Fit>,
}

impl Training {
    /// The best estimate so far.
    pub fn tally(&self) -> &Tally {
        let is_better = self.slack == Slack::NONE && self.study.tally.points > self.last.points;
        if is_better { &self.study.tally } else { &self.last }
    }

    /// Whether a stored one can go on with its adaptation: it may have been edited.
    pub fn fits(&self, adaptation: &Adaptation, integrand: &Integrand) -> bool {
        [0, integrand.summands.len()].contains(&self.fits.len())
            && self.study.fits(adaptation, integrand)
    }

    /// Whether it has had its least number of iterations.
    pub fn is_mature(&self) -> bool {
        self.iteration >= LEAST_ITERATIONS
    }

    /// The estimated part of the training that is done.
    pub fn fraction(&self, adaptation: &Adaptation, card: &Card) -> f64 {
        let grown = |iterations: u32| GROWTH.powi(iterations as i32) - 1.0;
        let part = |iterations: u32| grown(self.iteration) / grown(iterations.max(self.due));
        let budget = BUDGET * adaptation.variance.unwrap_or(1.0) / card.precision.powi(2);
        (self.spent as f64 / budget).clamp(part(MOST_ITERATIONS), part(LEAST_ITERATIONS))
    }

    /// Computes some batches. Returns whether the adaptation is final.
    pub fn step(
        &mut self,
        adaptation: &mut Adaptation,
        card: &Card,
        integrand: &Integrand,
        workers: &Workers,
    ) -> Result<bool> {
        if self.next_batch == 0 && self.due == 0 && integrand.estimated().next().is_some() {
            self.fits = vec![Fit::default(); integrand.summands.len()];
        }
        let method = if self.on_trial { adaptation.method.other() } else { adaptation.method };
        // What a surrogate has missed, only the true weights can teach.
        let plan =
            self.plan(self.hits(adaptation, integrand), method, !self.on_trial && self.due == 0);
        if !self.compute(plan, adaptation, integrand, workers)? {
            return Ok(false);
        }
        if self.spent == 0 && self.due == 0 && hard_cuts::are_hard(&self.study.aimed) {
            integrand.add_scouts(adaptation);
            if self.study.aimed.hits < plan.hits {
                self.close();
                self.slack = integrand.tightened(Slack::MOST, adaptation, card.seed);
                return Ok(false);
            }
        }
        if self.is_fitting(adaptation) && self.study.tally.hits > 0 {
            self.rounds += 1;
            if integrand.estimated().all(|it| self.fits[it.0].has_enough())
                || self.rounds >= FIRST_FIT.1
            {
                self.close().calibrate(adaptation, integrand, &self.fits);
            }
            return Ok(false);
        }
        if self.slack != Slack::NONE {
            self.tighten(adaptation, card, integrand);
            return Ok(false);
        }
        self.conclude(adaptation, card, integrand)
    }

    /// Ends an iteration inside loosened cuts.
    fn tighten(&mut self, adaptation: &mut Adaptation, card: &Card, integrand: &Integrand) {
        let study = self.close();
        study.calibrate(adaptation, integrand, &self.fits);
        study.teach(adaptation, integrand, Goal::Variance, FIRST_CAUTION, EVEN_FOR_TRAINING);
        self.slack = integrand.tightened(self.slack, adaptation, card.seed);
        if self.slack == Slack::NONE {
            // The surrogates start again, with points inside the true cuts.
            self.fits.fill(Fit::default());
            (self.rounds, adaptation.surrogates) = (0, Vec::new());
        }
    }

    /// Takes a finished training up again, starting with a `batch` of the integration that had a
    /// weight far above what was expected.
    pub fn resume(
        &mut self,
        batch: u64,
        integrated: &Tally,
        adaptation: &mut Adaptation,
        integrand: &Integrand,
        workers: &Workers,
    ) -> Result<()> {
        if self.due == 0 {
            self.spent = (self.spent as f64 / saving(adaptation, integrand)) as u64;
        }
        self.iteration = self.iteration.max(LEAST_ITERATIONS);
        (self.due, self.on_trial, self.last) =
            (self.iteration + RETRAINING, false, integrated.clone());
        let study = Study::of_integration(
            batch,
            self.plan(0, adaptation.method, false),
            adaptation,
            integrand,
            workers,
        )?;
        // One batch says nothing about the shares of the pools.
        let shares = adaptation.shares.clone();
        study.teach(adaptation, integrand, Goal::Variance, FIRST_CAUTION, 0.0);
        adaptation.shares = shares;
        adaptation.share_out(integrand.by_pools(integrated), Goal::Variance, EVEN_FOR_RESULT);
        integrand.add_scouts(adaptation);
        Ok(())
    }

    /// The next iteration of polishing, if so many `events` repay one.
    pub fn polishing(
        &self,
        events: u64,
        adaptation: &Adaptation,
        integrand: &Integrand,
    ) -> Option<Polish> {
        Polish::next(
            self.polished,
            events,
            first_hits(adaptation, integrand),
            adaptation,
            integrand,
        )
    }

    /// Computes some batches of an iteration that tunes the sampling for unweighting. It comes after
    /// the integration, whose digits so stay those of a run without events.
    pub fn polish(
        &mut self,
        Polish { hits, guides }: Polish,
        (method, formulas): (Method, bool),
        adaptation: &mut Adaptation,
        integrand: &Integrand,
        workers: &Workers,
    ) -> Result<()> {
        self.on_trial = false;
        let plan = Plan { guides, formulas, goal: Goal::Tail, ..self.plan(hits, method, true) };
        if self.compute(plan, adaptation, integrand, workers)? {
            self.polished += 1;
            self.close().teach(adaptation, integrand, Goal::Tail, LAST_CAUTION, EVEN_FOR_EVENTS);
        }
        Ok(())
    }

    fn plan(&self, hits: u64, method: Method, sifts: bool) -> Plan {
        let unit = Some(self.last.magnitude()).filter(|mean| mean.is_normal()).unwrap_or(1.0);
        Plan {
            hits,
            unit,
            goal: Goal::Variance,
            method,
            sifts,
            slack: self.slack,
            guides: false,
            formulas: false,
        }
    }

    /// What the floors are multiplied by: less with each iteration, but more after a surprise.
    fn caution(&self) -> f64 {
        let least = if self.due == 0 { 1.0 } else { 2.0 };
        (FIRST_CAUTION - 0.5 * f64::from(self.iteration)).max(least)
    }

    /// Adds some batches to the running iteration, and returns whether it has its size.
    fn compute(
        &mut self,
        plan: Plan,
        adaptation: &Adaptation,
        integrand: &Integrand,
        workers: &Workers,
    ) -> Result<bool> {
        let Self { study, next_batch, fits, .. } = self;
        *next_batch += study.extend(plan, *next_batch, fits, adaptation, integrand, workers)?;
        Ok(study.is_done(plan))
    }

    /// Whether it is gathering the points for the first surrogates.
    fn is_fitting(&self, adaptation: &Adaptation) -> bool {
        !self.fits.is_empty() && adaptation.surrogates.is_empty()
    }

    /// The hits of the running iteration.
    fn hits(&self, adaptation: &Adaptation, integrand: &Integrand) -> u64 {
        let is_scouted = self.slack == Slack::NONE && adaptation.vegas.iter().any(Vegas::has_scout);
        let first =
            first_hits(adaptation, integrand).max(if is_scouted { SCOUTED_HITS } else { 0.0 });
        match adaptation.method {
            Method::Sampled if self.on_trial => TRIAL_HITS,
            Method::Exact if self.on_trial => 2 * first_hits(adaptation, integrand) as u64,
            _ if self.is_fitting(adaptation) => {
                FIRST_FIT.0 * integrand.summands.len() as u64 * u64::from(1 + self.rounds)
            }
            _ => {
                let saving = if self.due == 0 { 1.0 } else { saving(adaptation, integrand) };
                (first * GROWTH.powi(self.iteration as i32) / saving) as u64
            }
        }
    }

    /// Ends the running iteration, and gives its sums.
    fn close(&mut self) -> Study {
        let study = std::mem::take(&mut self.study);
        if self.slack != Slack::NONE {
            return study;
        }
        self.spent += study.tally.points;
        if !self.on_trial {
            self.last = study.tally.clone();
        }
        study
    }

    fn conclude(
        &mut self,
        adaptation: &mut Adaptation,
        card: &Card,
        integrand: &Integrand,
    ) -> Result<bool> {
        let study = self.close();
        let Some(variance) = study.aimed.variance() else {
            if adaptation.variance.is_some() || self.spent < HOPELESS {
                return Ok(self.on_trial);
            }
            return Err(Error::Input(format!(
                "{} has no phase space, or too little to find: none of {} points has a finite \
                 weight other than zero; loosen the cuts or raise sqrt_s",
                card.process, self.spent
            )));
        };
        let method = adaptation.method;
        let other_wins = |own: f64, other: f64| {
            let cost = |method| integrand.cost(method) + integrand.cost_of_channels();
            let is_quicker = other * cost(method.other()) < own * cost(method);
            match card.sum {
                _ if integrand.needs_sum().is_some() => false,
                Sum::Auto => is_quicker && integrand.has_sum(),
                sum => sum == Sum::Exact && method == Method::Sampled,
            }
        };
        if self.on_trial {
            if other_wins(adaptation.variance.unwrap_or(variance), variance) {
                (adaptation.method, adaptation.variance) = (method.other(), Some(variance));
            }
            return Ok(true);
        }

        let is_steep = adaptation.variance.is_some_and(|last| variance < STEEP.0 * last);
        if is_steep && self.steep < STEEP.1 {
            self.steep += 1
        } else {
            self.iteration += 1
        }
        // One large weight inflates one estimate, but seldom two.
        let recent = adaptation.variance.filter(|_| self.iteration >= LEAST_ITERATIONS);
        let variance = recent.map_or(variance, |last| variance.min(1.5 * last));
        adaptation.variance = Some(variance);
        let needed = variance / card.precision.powi(2);
        let enough = self.spent as f64 > BUDGET * needed || self.iteration >= MOST_ITERATIONS;
        let done = self.iteration >= LEAST_ITERATIONS.max(self.due) && enough;
        if self.due == 0 {
            study.calibrate(adaptation, integrand, &self.fits);
        }
        let even = if done { EVEN_FOR_RESULT } else { EVEN_FOR_TRAINING };
        study.teach(adaptation, integrand, Goal::Variance, self.caution(), even);
        // The phase space alone leaves a variance of about 1, and sampling at least triples the
        // mean square: try the other sum if that would do.
        let hope = if method == Method::Sampled { 1.0 } else { 3.0 * variance + 2.0 };
        let may_change = method == Method::Sampled || !self.fits.is_empty();
        self.on_trial = done && may_change && other_wins(variance, hope);
        if done {
            // Only points that cost as much as those to come are a measure for them.
            let is_alike = self.fits.is_empty() && !self.on_trial;
            let share = LEAST_SHARE * self.spent as f64;
            adaptation.points = share as u64 * u64::from(is_alike);
            if !self.fits.is_empty() {
                adaptation.reserve = (share / (1.0 + integrand.dearness(adaptation))) as u64;
            }
            self.fits.clear();
        }
        Ok(done && !self.on_trial)
    }
}

/// The hits of the first iteration.
fn first_hits(adaptation: &Adaptation, integrand: &Integrand) -> f64 {
    let variables = (integrand.legs() - 3).max(1);
    let (least, a_class, a_kin, a_shared_pool) = FIRST_HITS;
    let classes = integrand.major_classes(adaptation);
    let shared = adaptation.leaders().filter(|&pool| integrand.pools[pool].is_shared()).count();
    let counted = |count: usize, many: usize| count.min((many * count).isqrt());
    let hits = least
        + a_class * counted(classes, MANY_CLASSES)
        + a_kin * counted(adaptation.vegas.len(), MANY_KINS)
        + a_shared_pool * shared;
    (hits * variables) as f64
}

/// How many points of a training count for one of a training that is taken up again. That has no
/// sieve, so its iterations are smaller and take about as long, though none is under the first.
fn saving(adaptation: &Adaptation, integrand: &Integrand) -> f64 {
    integrand.dearness(adaptation).clamp(1.0, GROWTH.powi(LEAST_ITERATIONS as i32))
}
