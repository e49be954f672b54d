//! `madspin_card.dat`: the decays of the particles in the events, which become those of a chain.

use itertools::Itertools;

use super::proc_card::{Multiparticles, commands, members, process};
use super::run_card::finite;
use super::sources::Source;
use super::translation::Translation;

/// The options that steer only how MadSpin works.
const HARMLESS: &str = "ms_dir max_running_process max_weight_ps_point nevents_for_max_weight \
    nevents_for_max_weigth max_weight nb_sigma seed use_old_dir curr_dir run_mode auto_update \
    automatic_html_opening";

#[derive(Default)]
pub(super) struct MadSpin {
    /// Each decay, and the labels as they stood there.
    pub decays: Vec<(String, Multiparticles)>,
    /// How many widths a decayed particle may be off its mass.
    pub window: Option<f64>,
}

impl MadSpin {
    /// It starts from the `labels` of the process card.
    pub fn read(source: &Source, mut labels: Multiparticles, out: &mut Translation) -> Self {
        let mut card = Self::default();
        for command in commands(&source.text) {
            let spaced = command.replacen('=', " ", usize::from(!command.starts_with("decay")));
            match spaced.split_whitespace().collect_vec()[..] {
                ["decay", ref words @ ..] => card.decays.push((process(words), labels.clone())),
                ["define", name, ref words @ ..] => drop(labels.insert(name.into(), members(words, &labels))),
                ["set", "bw_cut", value] if finite(value).is_some() => card.window = finite(value).filter(|&it| it > 0.0),
                ["set", option, ..] if HARMLESS.split(' ').contains(&option) => {}
                ["set", "spinmode", "madspin" | "full"] | ["launch" | "save" | "done", ..] => {}
                ["import", file] if file.contains(".lhe") => {}
                _ => out.lack(
                    format!("MadSpin's {command}"),
                    "its decays become a chain in the run's own model, with spin correlations and off-shell masses",
                    &[],
                ),
            }
        }
        card
    }
}
