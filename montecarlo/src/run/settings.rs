//! The settings of a run, and what can be asked of it.

use std::path::PathBuf;

use cfqcd_cards::Card;
use cfqcd_runtime::Options;

use crate::integration::{Shard, Team};
use crate::phase_space::PhaseSpace;

/// A card, and how to run it. A [`super::Driver`] does that.
#[non_exhaustive]
pub struct Run {
    /// What to compute.
    pub card: Card,
    /// The back end, and the model of a card that names none. The card sets α_s and the Abelian order.
    pub options: Options,
    /// How momenta are drawn.
    pub phase_space: PhaseSpace,
    /// The part of the job. Each of N shards aims at √N times the card's precision.
    pub shard: Shard,
    /// A saved adaptation to use instead of training.
    pub adaptation: Option<PathBuf>,
    /// Where to keep the state, every few seconds and when the run stops.
    pub checkpoint: Checkpoint,
    /// Whether to go on from the checkpoint.
    pub resume: bool,
    /// A folder for the histograms.
    pub histograms: Option<PathBuf>,
    /// The processes that share the work.
    pub team: Team,
}

/// Where a run keeps its state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Checkpoint {
    /// Nowhere.
    None,
    /// Beside the event file, or else in the working folder, until the run is done.
    Default,
    /// In this file. That of a cross section stays, to go on to a finer precision.
    File(PathBuf),
}

/// What a run is to give. Its files appear when they are whole, and not if it is stopped.
#[derive(Clone, Debug)]
pub enum Task {
    /// The cross section, to the card's precision.
    CrossSection {
        /// A file for the result.
        out: Option<PathBuf>,
    },
    /// Only the training, for the shards of a job.
    Adaptation {
        /// The file for it.
        out: PathBuf,
    },
    /// The cross section, and then events.
    Events {
        /// The Les Houches file, compressed if its name ends in `.gz`.
        out: PathBuf,
        /// The number of events.
        count: u64,
        /// Whether they keep their weights.
        weighted: bool,
    },
}

impl Run {
    /// The whole job, in this process, with no checkpoint.
    pub fn new(card: Card, options: Options) -> Self {
        Self {
            card,
            options,
            phase_space: PhaseSpace::default(),
            shard: Shard::WHOLE,
            adaptation: None,
            checkpoint: Checkpoint::None,
            resume: false,
            histograms: None,
            team: Team::default(),
        }
    }

    /// The options, with what the card says about them.
    pub(super) fn card_options(&self) -> Options {
        let mut options = self.options.clone();
        options.abelian = self.card.abelian;
        options
    }
}
