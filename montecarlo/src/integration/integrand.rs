//! The integrand of a card: its summands, and what they share.

use cfqcd_cards::{Card, Selection, Sum};
use cfqcd_generator::{Field, Part};
use cfqcd_runtime::{Error, Options, Result};
use itertools::Itertools;
use rayon::prelude::*;

use super::adaptation::Adaptation;
use super::cost::Method;
use super::deferral;
use super::kin::kins;
use super::other_point::OtherPoint;
use super::outline::Outline;
use super::pool::Pool;
use super::summand::Summand;
use crate::beams::{Beams, Variations};
use crate::histogram::Bias;
use crate::phase_space::PhaseSpace;
use crate::sampling::{Moments, Tally};
use crate::surrogate::Form;

pub(crate) struct Integrand {
    pub summands: Vec<Summand>,
    pub(super) pools: Vec<Pool>,
    pub beams: Beams,
    /// With the card's model and inputs.
    pub options: Options,
    pub selections: Vec<Selection>,
    pub variations: Variations,
    /// Those that the card names.
    pub other_points: Vec<OtherPoint>,
    pub bias: Option<Bias>,
}

/// Refuses a card that a run would refuse at its start. What needs a PDF is checked only if the
/// set is there, and its other members are not looked for.
pub fn check(card: &Card, options: Options) -> Result<()> {
    if card.pdf.as_ref().is_some_and(|name| cfqcd_pdf::Pdf::open(name).is_err()) {
        let (outline, families) = Outline::new(card, options)?;
        return families.iter().try_for_each(|(entry, family)| {
            outline.region(family, &family.process, outline.collision(*entry, family)?).map(drop)
        });
    }
    let mut card = card.clone();
    card.variations.pdf.clear();
    Integrand::new(&card, options, PhaseSpace::Jets, 0)?.untrained(card.sum).map(drop)
}

impl Integrand {
    /// That for a run of so many events. Refuses a card that has no finite cross section.
    pub fn new(
        card: &Card,
        options: Options,
        phase_space: PhaseSpace,
        events: u64,
    ) -> Result<Self> {
        let (mut outline, families) = Outline::new(card, options)?;
        outline.options.defers_compiling =
            deferral::is_due(families.iter().map(|it| &it.1), card.precision, events);
        let beams = Beams::new(card, &outline.options.model, outline.beams)?;
        let summand = |(entry, family)| Summand::new(entry, family, &outline, &beams);
        let summands = families.into_iter().map(summand).try_collect()?;
        let (variations, Outline { options, selections, .. }) =
            (Variations::new(card, &beams)?, outline);
        let mut this = Self {
            summands,
            pools: Vec::new(),
            beams,
            options,
            selections,
            variations,
            other_points: Vec::new(),
            bias: None,
        };
        this.pools = Pool::all(&this.summands, phase_space, this.may_be_estimated(card.sum))?;
        this.bias = Bias::new(card, &this.options.model, &this.final_states())?;
        let others = card.variations.parameters.par_iter().map(|point| {
            let refuse =
                |cause| Error::Input(format!("variations: parameters: {}: {cause}", point.name));
            OtherPoint::new(point, card, (&this.summands, &this.beams, &this.options))
                .map_err(refuse)
        });
        this.other_points = others.collect::<Vec<_>>().into_iter().try_collect()?;

        Ok(this)
    }

    /// The most legs of a summand.
    pub fn legs(&self) -> usize {
        self.summands.iter().map(Summand::legs).max().unwrap_or(0)
    }

    /// The sums of a tally for each pool.
    pub(super) fn by_pools(&self, tally: &Tally) -> impl Iterator<Item = Moments> {
        self.pools.iter().map(|pool| tally.total_of(pool.summands.iter().copied()))
    }

    /// The different final legs of the subprocesses.
    pub fn final_states(&self) -> Vec<&[Field]> {
        let members = self.summands.iter().flat_map(|summand| &summand.family.members);
        members.map(|member| member.finals()).unique().collect()
    }

    /// The particles that its chains decay, each as often as one chain does.
    pub fn decayed(&self) -> Vec<Field> {
        let of = |summand: &Summand| {
            summand.family.process.parts().iter().filter_map(Part::mother).counts()
        };
        let most = self.summands.iter().flat_map(of).into_grouping_map().max();
        most.into_iter().flat_map(|(field, count)| std::iter::repeat_n(field, count)).collect()
    }

    pub fn has_sum(&self) -> bool {
        self.summands.iter().all(|summand| summand.family.process.has_sum())
    }

    /// What keeps its colors and helicities from being sampled, if anything does.
    pub(super) fn needs_sum(&self) -> Option<&'static str> {
        let any = |is: fn(&Summand) -> bool| self.summands.iter().any(is);
        let causes = [
            (any(|it| !it.family.process.parts().is_empty()), "a decay chain"),
            (any(Summand::is_signed), "squared orders"),
            (any(|it| !it.family.process.has_quark_lines()), "colors beyond those of QCD"),
            (!self.other_points.is_empty(), "weights for other parameters"),
        ];
        causes.into_iter().find_map(|(holds, cause)| holds.then_some(cause))
    }

    /// The adaptation from which a training starts.
    pub fn untrained(&self, sum: Sum) -> Result<Adaptation> {
        if let Some(cause) = self.needs_sum().filter(|_| !self.has_sum()) {
            return Err(Error::Input(format!(
                "with {cause}, each part of a process may have 7 colored legs"
            )));
        } else if sum == Sum::Exact && !self.has_sum() {
            return Err(Error::Input(
                "the exact sum reaches 8 partons, or 9 gluons, and 7 beside other particles: \
                 set sum to sampled or auto"
                    .into(),
            ));
        }
        // Sampling adds noise, so it is the better teacher only where it is much cheaper.
        let advantage = if sum == Sum::Exact { 30.0 } else { 3.0 };
        let cheap = self.cost(Method::Exact) < advantage * self.cost(Method::Sampled);
        let is_exact = self.needs_sum().is_some()
            || (cheap && sum != Sum::Sampled)
            || self.estimated().next().is_some();
        let (pools, kins) = (&self.pools, kins(&self.pools, &self.summands));
        let leaders = pools.iter().zip(&kins).unique_by(|it| it.1);
        Ok(Adaptation {
            vegas: leaders.map(|(pool, _)| pool.fresh.clone()).collect(),
            shares: pools
                .iter()
                .map(|it| it.summands.len() as f64 / self.summands.len() as f64)
                .collect(),
            method: if is_exact { Method::Exact } else { Method::Sampled },
            variance: None,
            points: 0,
            reserve: 0,
            surrogates: Vec::new(),
            mean_bias: None,
            kins: if kins.iter().all_unique() { Vec::new() } else { kins },
        })
    }

    /// Whether a stored adaptation has the variables of this: it may have been edited.
    pub fn takes(&self, adaptation: &Adaptation) -> bool {
        let Adaptation { vegas, shares, surrogates, .. } = adaptation;
        let count = self.pools.len();
        shares.len() == count
            && [0, self.summands.len()].contains(&surrogates.len())
            && (adaptation.kins.is_empty() || adaptation.kins == kins(&self.pools, &self.summands))
            && vegas.len() == adaptation.leaders().count()
            && (0..count).all(|it| adaptation.vegas_of(it).fits(&self.pools[it].fresh))
            && self.estimated().all(|(summand, form)| {
                surrogates.get(summand).into_iter().flatten().all(|surrogate| surrogate.fits(form))
            })
            && shares.iter().all(|&share| share > 0.0)
            && (shares.iter().sum::<f64>() - 1.0).abs() < 1e-12
            && adaptation.mean_bias.is_none_or(|mean| mean > 0.0)
    }

    /// Whether there is an exact sum that is not too dear for surrogates to learn from.
    fn may_be_estimated(&self, sum: Sum) -> bool {
        // No product of powers has the zeros of an interference.
        let is_positive = !self.summands.iter().any(Summand::is_signed);
        sum == Sum::Auto && is_positive && self.has_sum() && self.cost(Method::Exact) < 5e3
    }

    /// The summands whose weights are estimated, each with its form.
    pub(super) fn estimated(&self) -> impl Iterator<Item = (usize, &Form)> {
        let pools = self.pools.iter().filter_map(|pool| Some((pool, pool.estimator.as_ref()?)));
        pools.flat_map(|(pool, estimator)| pool.summands.iter().copied().zip(&estimator.forms))
    }

    /// Whether each pool that is to be estimated has a surrogate.
    pub(super) fn is_all_estimated(&self, adaptation: &Adaptation) -> bool {
        let has_one =
            |&summand: &usize| adaptation.surrogates.get(summand).is_some_and(Option::is_some);
        self.pools.iter().all(|pool| pool.estimator.is_none() || pool.summands.iter().any(has_one))
    }
}
