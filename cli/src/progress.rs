//! The progress bar of `xsec` and `events`. It shows only on a terminal.

use std::fmt::Write;
use std::time::Duration;

use cfqcd_montecarlo::{Progress, Stage};
use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use crate::notice::notice;

const STEPS: u64 = 1000;

pub struct Bar {
    bar: ProgressBar,
    /// Whether this process is the one that talks to the user.
    speaks: bool,
    stage: Option<Stage>,
    /// The finished steps of that stage.
    steps: u64,
}

impl Bar {
    pub fn new(is_shown: bool) -> anyhow::Result<Self> {
        let bar = if is_shown { ProgressBar::new(STEPS) } else { ProgressBar::hidden() };
        let style = ProgressStyle::with_template("{prefix:11} [{bar:20}] {msg}, {time}")?;
        let bar = bar.with_style(style.progress_chars("=> ")).with_finish(ProgressFinish::AndClear);
        Ok(Self { bar, speaks: is_shown, stage: None, steps: 0 })
    }

    pub fn show(&mut self, progress: &Progress) {
        if let Some(doubt) = progress.doubt.filter(|_| self.speaks) {
            self.bar
                .suspend(|| notice(format_args!("warning: the run is not converging: {doubt}")));
        }
        let stage = progress.stage;
        self.bar.set_prefix(stage.to_string());
        self.bar.set_message(progress.to_string());
        if self.stage.replace(stage) != Some(stage) {
            // The bar redraws itself while a step lasts, so it asks for the time then.
            let time = move |state: &ProgressState, out: &mut dyn Write| {
                let is_compiling = cfqcd_runtime::is_compiling();
                let _ = out.write_str(&time(stage, is_compiling, state.elapsed(), state.eta()));
            };
            self.bar.set_style(self.bar.style().with_key("time", time));
            self.bar.reset();
            self.steps = 0;
            if !self.bar.is_hidden() {
                self.bar.enable_steady_tick(Duration::from_millis(250));
            }
        }
        self.bar.set_position((progress.fraction * STEPS as f64) as u64);
        // The first step of a stage may have waited for the compiler, and a resumed one jumps.
        if self.steps < 2 {
            self.bar.reset_eta();
        }
        self.steps += 1;
    }
}

/// The time left where there is an estimate of it, and else the time spent. A training decides its
/// length as it goes.
fn time(stage: Stage, is_compiling: bool, spent: Duration, left: Duration) -> String {
    if is_compiling {
        "compiling a kernel".into()
    } else if stage == Stage::Adapting || left < Duration::from_secs(1) {
        format!("{:#} so far", HumanDuration(spent))
    } else {
        format!("{:#} left", HumanDuration(left))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_is_shown_only_where_it_is_known() {
        let [none, spent, left] = [0, 7, 30].map(Duration::from_secs);
        assert_eq!(time(Stage::Adapting, false, spent, left), "7s so far");
        assert_eq!(time(Stage::Integrating, false, spent, none), "7s so far");
        assert_eq!(time(Stage::Integrating, false, spent, left), "30s left");
        assert_eq!(time(Stage::Generating, true, spent, left), "compiling a kernel");
    }
}
