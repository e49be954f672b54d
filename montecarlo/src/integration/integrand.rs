//! The integrand of a card: its summands, and what they share.

use cfqcd_cards::{Beam, Card, Selection, Sum};
use cfqcd_generator::Field;
use cfqcd_runtime::{Error, Options, Result};
use itertools::Itertools;

use super::adaptation::Adaptation;
use super::cost::{Method, cost};
use super::points::Recipe;
use super::summand::{Setting, Summand};
use crate::beams::{Beams, Variations};
use crate::histogram::Bias;
use crate::phase_space::{Generator, PhaseSpace};
use crate::process::{self};

pub(crate) struct Integrand {
    pub summands: Vec<Summand>,
    pub beams: Beams,
    /// With the card's model and inputs.
    pub options: Options,
    pub selections: Vec<Selection>,
    pub variations: Variations,
    pub bias: Option<Bias>,
}

impl Integrand {
    /// Refuses a card that has no finite cross section.
    pub fn new(card: &Card, mut options: Options, phase_space: PhaseSpace) -> Result<Self> {
        // Each point brings its own power of the coupling.
        options.alpha_s = 1.0;
        options.model = card.model(&options.effective_model()?)?;
        let lines = card.lines(&options.model)?;
        let kinds: Vec<_> =
            lines.iter().map(|line| Beam::of(line, card.pdf.is_some())).try_collect()?;
        if let Some(other) = kinds.iter().position(|beams| *beams != kinds[0]) {
            return Err(Error::Input(format!(
                "{} and {} have different beams: one sample has one pair, so make two cards",
                lines[0], lines[other]
            )));
        }
        let selections = Selection::all(&card.cuts, &options.model)?;
        let are_alike = kinds[0].iter().all(|kind| kind.is_hadron()) && card.energies.is_none();
        let families = lines.iter().map(|line| process::families(line, &selections, are_alike));
        let (families, beams): (Vec<_>, _) = (families.try_collect()?, Beams::new(card, kinds[0])?);

        // As in MadGraph, a lower bound on a jet closes the listed processes that lack it.
        let most_jets = families.iter().flatten().map(process::Family::jets).max().unwrap_or(0);
        let needed = selections
            .iter()
            .map(Selection::least_jets)
            .chain([usize::from(card.cuts.ht_min > 0.0)]);
        let setting = Setting {
            least_jets: needed.filter(|&jets| jets <= most_jets).max().unwrap_or(0),
            card,
            options: &options,
            beams: &beams,
            selections: &selections,
            phase_space,
        };
        let mut summands = Vec::new();
        for (entry, families) in families.into_iter().enumerate() {
            for family in families {
                summands.push(Summand::new(entry, family, &setting)?);
            }
        }
        let variations = Variations::new(card, &beams)?;
        let mut this = Self { summands, beams, options, selections, variations, bias: None };
        this.bias = Bias::new(card, &this.options.model, &this.final_states())?;
        Ok(this)
    }

    /// The most legs of a summand.
    pub fn legs(&self) -> usize {
        self.summands.iter().map(Summand::legs).max().unwrap_or(0)
    }

    /// The number of all parts that learn separately.
    pub(super) fn classes(&self) -> usize {
        self.summands.iter().flat_map(|summand| &summand.generator).map(Generator::classes).sum()
    }

    /// The different final legs of the subprocesses.
    pub fn final_states(&self) -> Vec<&[Field]> {
        let members = self.summands.iter().flat_map(|summand| &summand.family.members);
        members.map(|member| member.finals()).unique().collect()
    }

    pub fn has_sum(&self) -> bool {
        self.summands.iter().all(|summand| summand.family.process.has_sum())
    }

    /// The modeled time of a point of the dearest summand, in about microseconds.
    pub fn cost(&self, method: Method) -> f64 {
        let costs = self.summands.iter().map(|summand| cost(&summand.family.process, method));
        costs.fold(0.0, f64::max)
    }

    /// The adaptation from which a training starts.
    pub fn untrained(&self, sum: Sum) -> Result<Adaptation> {
        if sum == Sum::Exact && !self.has_sum() {
            return Err(Error::Input(
                "the exact sum reaches 8 partons, or 9 gluons, and 7 beside other particles: \
                 set sum to sampled or auto"
                    .into(),
            ));
        }
        // Sampling adds noise, so it is the better teacher only where it is much cheaper.
        let advantage = if sum == Sum::Exact { 30.0 } else { 3.0 };
        let cheap = self.cost(Method::Exact) < advantage * self.cost(Method::Sampled);
        let is_exact = (cheap && sum != Sum::Sampled) || self.wants_surrogates(sum);
        let summands = &self.summands;
        Ok(Adaptation {
            vegas: summands.iter().map(|summand| summand.fresh.clone()).collect(),
            shares: vec![1.0 / summands.len() as f64; summands.len()],
            method: if is_exact { Method::Exact } else { Method::Sampled },
            variance: None,
            points: 0,
            surrogates: Vec::new(),
            mean_bias: None,
        })
    }

    /// Whether a stored adaptation has the variables of this: it may have been edited.
    pub fn takes(&self, adaptation: &Adaptation) -> bool {
        let Adaptation { vegas, shares, surrogates, .. } = adaptation;
        let count = self.summands.len();
        (vegas.len(), shares.len()) == (count, count)
            && [0, count].contains(&surrogates.len())
            && self.summands.iter().zip(vegas).all(|(summand, vegas)| vegas.fits(&summand.fresh))
            && self.summands.iter().zip(surrogates).all(|(summand, surrogate)| {
                surrogate.as_ref().is_none_or(|surrogate| surrogate.fits(&summand.features))
            })
            && shares.iter().all(|&share| share > 0.0)
            && (shares.iter().sum::<f64>() - 1.0).abs() < 1e-12
            && adaptation.mean_bias.is_none_or(|mean| mean > 0.0)
    }

    /// Whether the exact sum is dear enough to be estimated first, and not too dear to learn from.
    pub(super) fn wants_surrogates(&self, sum: Sum) -> bool {
        sum == Sum::Auto && self.has_sum() && (10.0..5e3).contains(&self.cost(Method::Exact))
    }

    /// A batch is some milliseconds of work, and enough to fill the vector lanes.
    pub fn recipe<'a>(&self, adaptation: &'a Adaptation, method: Method) -> Recipe<'a> {
        let least = (128 * self.classes()).min(16_384).max(256 * self.summands.len());
        let points = ((1e4 / self.cost(method)) as usize).min(4096).max(least);
        let points = points.next_multiple_of(256);
        Recipe { adaptation, method, points, training: false, sieve: None }
    }
}
