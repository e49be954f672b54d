//! What a run has done, as it is printed.

use std::fmt;

use serde_json::json;

use super::cross_section::CrossSection;
use super::settings::Task;
use super::store;
use crate::events::Generation;

/// What a [`super::Driver`] did.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(super) task: Task,
    /// The cross section. For an adaptation it is the estimate of the last iteration.
    pub cross_section: CrossSection,
    /// The events, if they were the task.
    pub events: Option<Events>,
    /// `false` if the run was stopped, and its files are not written.
    pub complete: bool,
}

/// The figures of the events.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Events {
    /// Their number.
    pub count: u64,
    /// Events for each point drawn, the points outside the cuts included.
    pub efficiency: f64,
    /// The share of the cross section in points over the maximum weight. Each gave as many events
    /// as its weight asks for, so they cause no bias.
    pub overweight_share: f64,
    /// The points of the generation whose weight was infinite or not a number. They gave no event.
    pub non_finite: u64,
}

impl Events {
    pub(super) fn new(generation: &Generation) -> Self {
        Self {
            count: generation.written,
            efficiency: generation.written as f64 / generation.trials.max(1.0),
            overweight_share: generation.overweight_share(),
            non_finite: generation.non_finite,
        }
    }
}

impl Outcome {
    /// The JSON of the cross section, with the figures of any events added.
    pub fn to_json(&self) -> String {
        let (Task::Events { out, weighted, .. }, Some(events)) = (&self.task, self.events) else {
            return self.cross_section.to_json();
        };
        let mut value = store::to_value(&self.cross_section);
        let figures = [
            ("file", json!(out.to_string_lossy())),
            ("events", json!(events.count)),
            ("weighted", json!(weighted)),
            ("efficiency", json!(events.efficiency)),
            ("overweight_share", json!(events.overweight_share)),
            ("non_finite", json!(events.non_finite + self.cross_section.non_finite)),
            ("complete", json!(self.complete)),
        ];
        for (key, figure) in figures {
            value[key] = figure;
        }
        value.to_string()
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cross_section.fmt(f)?;
        let (out, weighted, events) = match (&self.task, self.events) {
            (Task::Events { out, weighted, .. }, Some(events)) => (out.display(), weighted, events),
            (Task::Adaptation { out }, _) if self.complete => {
                let out = out.display();
                return write!(
                    f,
                    "\n\nThis is the training's estimate. The adaptation is in {out}."
                );
            }
            _ => return Ok(()),
        };
        let kind = if *weighted { "weighted" } else { "unweighted" };
        write!(f, "\n\n{} {kind} events ", events.count)?;
        if !self.complete {
            return write!(f, "so far; {out} is not written yet");
        }
        write!(f, "in {out}")?;
        if !weighted {
            let [efficiency, share] =
                [events.efficiency, events.overweight_share].map(|x| 100.0 * x);
            write!(
                f,
                "\nefficiency {efficiency:.2}%; {share:.2}% of σ lay over the maximum weight, and was kept"
            )?;
        }
        if events.non_finite > 0 {
            let count = events.non_finite;
            write!(f, "\n{count} points had a weight that is not finite, and gave no event")?;
        }
        Ok(())
    }
}
