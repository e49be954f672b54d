//! The run card on the command line: a file or a process, and a flag for each key.

use std::path::PathBuf;

use cfqcd_montecarlo::{Card, Value};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use serde_json::json;

use crate::shared::Shared;

/// A card and the flags that override it. The flags are those that the card's keys declare.
pub struct CardArgs {
    card: Option<PathBuf>,
    overrides: Vec<(&'static str, Value)>,
}

impl CardArgs {
    /// The card with its overrides; `--seed` and `--model` are shared with the other commands.
    pub fn load(&self, shared: &Shared) -> anyhow::Result<Card> {
        let mut overrides = self.overrides.clone();
        overrides.extend(shared.seed.map(|seed| ("seed", Value::Text(seed.to_string()))));
        overrides.extend(
            shared.model.as_ref().map(|model| ("model", Value::Text(model.display().to_string()))),
        );
        Ok(Card::load(self.card.as_deref(), &overrides)?)
    }
}

impl clap::Args for CardArgs {
    fn augment_args(command: Command) -> Command {
        let card = Arg::new("card")
            .value_name("CARD")
            .value_parser(value_parser!(PathBuf))
            .help("The run card in YAML, or just a process; the flags alone can stand for it");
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
            let arg = arg.action(if flag.repeats { ArgAction::Append } else { ArgAction::Set });
            Some(arg.help(format!("{}{default}", key.help)).help_heading("Card keys"))
        });
        command.arg(card).args(flags)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for CardArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let keys = Card::keys().into_iter().filter_map(|key| Some((key.name, key.flag()?.long)));
        let overrides = keys.flat_map(|(name, flag)| {
            let texts = matches.get_many::<String>(flag).into_iter().flatten();
            texts.map(move |text| (name, text.as_str().into()))
        });
        Ok(Self { card: matches.get_one("card").cloned(), overrides: overrides.collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|args| *self = args)
    }
}
