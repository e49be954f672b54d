//! `cfqcd import`: the card of a MadGraph run.

use std::path::PathBuf;

use serde_json::json;

use crate::card_args::CardFlags;
use crate::notice::notice;
use crate::shared::Shared;

const EXAMPLES: &str = "\
Examples:
  cfqcd import script.txt > card.yaml
  cfqcd import my_process > card.yaml
  cfqcd import unweighted_events.lhe.gz --scale ht/2 > card.yaml
  cfqcd import cards --lenient";

/// Print the card of a MadGraph run
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A script, a folder with the run's cards, a process folder, or an event file with MadGraph's banner
    path: PathBuf,
    /// Write the settings that cfqcd lacks as comments, and do not refuse them
    #[arg(long)]
    lenient: bool,
    #[command(flatten)]
    flags: CardFlags,
}

pub fn run(args: Args, shared: &Shared) -> anyhow::Result<()> {
    let import = cfqcd_cards::import(&args.path, &args.flags.overrides(shared), args.lenient)?;
    cfqcd_montecarlo::check(&import.card, Default::default()).map_err(|error| {
        anyhow::anyhow!(
            "the card of {} would not run: {error}. Flags such as --cuts change it",
            args.path.display()
        )
    })?;
    import.lacking.iter().for_each(|setting| notice(format_args!("warning: left out {setting}")));
    let json = json!({
        "card": import.card,
        "events": import.events,
        "lacking": import.lacking,
        "notes": import.notes,
    });
    shared.print(json, [import.to_string().trim_end()])
}
