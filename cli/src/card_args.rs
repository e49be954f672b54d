//! The run card on the command line: a file or a process, and a flag for each key.

use std::path::PathBuf;

use cfqcd_cards::{Card, Value};
use clap::{Arg, ArgAction, ArgMatches, Command};
use serde_json::json;

use crate::shared::Shared;

/// A card and the flags that override it.
#[derive(clap::Args)]
#[group(skip)]
pub struct CardArgs {
    /// The run card in YAML, a process, or what `import` takes; the flags alone can stand for it
    card: Option<PathBuf>,
    #[command(flatten)]
    flags: CardFlags,
}

impl CardArgs {
    /// Also gives the number of events that MadGraph's cards ask for.
    pub fn load(&self, shared: &Shared) -> anyhow::Result<(Card, Option<u64>)> {
        Ok(cfqcd_cards::open(self.card.as_deref(), &self.flags.overrides(shared))?)
    }
}

/// The flags that the card's keys declare.
pub struct CardFlags(Vec<(&'static str, Value)>);

impl CardFlags {
    /// Their keys and values, with `--seed` and `--model`, which other commands share.
    pub fn overrides(&self, shared: &Shared) -> Vec<(&'static str, Value)> {
        let seed = shared.seed.map(|seed| ("seed", seed.to_string()));
        let model = shared.model.as_ref().map(|model| ("model", model.display().to_string()));
        let shared = seed.into_iter().chain(model).map(|(key, text)| (key, Value::Text(text)));
        self.0.iter().cloned().chain(shared).collect()
    }
}

impl clap::Args for CardFlags {
    fn augment_args(command: Command) -> Command {
        let defaults = json!(Card::default());
        let flags = Card::keys().into_iter().filter_map(|key| {
            let flag = key.flag()?;
            let default = match &defaults[key.name] {
                serde_json::Value::String(word) if !word.is_empty() => {
                    format!(" [default: {word}]")
                }
                number if number.as_f64() > Some(0.0) => format!(" [default: {number}]"),
                _ => String::new(),
            };
            let arg = Arg::new(flag.long).long(flag.long).value_name(flag.value_name);
            // The key's own spelling works too, where the flag is named after it.
            let is_alike = key.name.replace('_', "-").starts_with(flag.long);
            let arg = arg.aliases((is_alike && key.name != flag.long).then_some(key.name));
            let arg = arg.allow_hyphen_values(key.name == "polarization");
            let arg = arg.action(if flag.repeats { ArgAction::Append } else { ArgAction::Set });
            Some(arg.help(format!("{}{default}", key.help)).help_heading("Card keys"))
        });
        command.args(flags)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for CardFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let keys = Card::keys().into_iter().filter_map(|key| Some((key.name, key.flag()?.long)));
        let overrides = keys.flat_map(|(name, flag)| {
            let texts = matches.get_many::<String>(flag).into_iter().flatten();
            texts.map(move |text| (name, text.as_str().into()))
        });
        Ok(Self(overrides.collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|args| *self = args)
    }
}
