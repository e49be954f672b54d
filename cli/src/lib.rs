//! The `cfqcd` command line, for the program and for the Python package. Each subcommand has a file of its own.

// These macros panic on a full or closed stream: use `notice`, or `Shared::print`.
#![deny(clippy::print_stderr, clippy::print_stdout, clippy::dbg_macro)]

mod amplitude;
mod bench;
mod cache;
mod card_args;
mod check;
mod completions;
mod diagrams;
mod eval;
mod events;
mod export;
mod flows;
mod gallery;
mod generate;
mod import;
mod launcher;
mod listing;
mod memory;
mod merge;
mod model;
mod notice;
mod printer;
mod progress;
mod run_args;
mod selftest;
mod shared;
mod stream;
mod width;
mod xsec;

use std::ffi::OsString;
use std::io::ErrorKind;

use clap::{Parser, Subcommand};

pub use memory::Allocator;
use notice::notice;
use shared::Shared;

/// Exact tree-level amplitudes, cross sections and events.
#[derive(Parser)]
#[command(name = "cfqcd", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    shared: Shared,
}

const EXAMPLES: &str = "\
Examples:
  cfqcd eval uu_uuggg --random 3
  cfqcd eval \"u d~ > e+ ve g g\" --random 3
  cfqcd xsec \"g g > t t~\" --sqrt-s 1000
  cfqcd diagrams \"u u~ > g g g\" --out pictures";

#[derive(Subcommand)]
enum Command {
    Eval(eval::Args),
    Xsec(xsec::Args),
    Events(events::Args),
    Width(width::Args),
    Merge(merge::Args),
    Import(import::Args),
    Amplitude(amplitude::Args),
    Flows(flows::Args),
    Diagrams(diagrams::Args),
    Gen(generate::Args),
    Export(export::Args),
    Model(model::Args),
    Bench(bench::Args),
    Check(check::Args),
    Selftest(selftest::Args),
    Cache(cache::Args),
    Completions(completions::Args),
}

fn run(Cli { command, shared }: Cli) -> anyhow::Result<()> {
    shared.start_threads()?;
    match command {
        Command::Eval(args) => eval::run(args, &shared),
        Command::Xsec(args) => xsec::run(args, &shared),
        Command::Events(args) => events::run(args, &shared),
        Command::Width(args) => width::run(args, &shared),
        Command::Merge(args) => merge::run(args, &shared),
        Command::Import(args) => import::run(args, &shared),
        Command::Amplitude(args) => amplitude::run(args, &shared),
        Command::Flows(args) => flows::run(args, &shared),
        Command::Diagrams(args) => diagrams::run(args, &shared),
        Command::Gen(args) => generate::run(args, &shared),
        Command::Export(args) => export::run(args, &shared),
        Command::Model(args) => model::run(args, &shared),
        Command::Bench(args) => bench::run(args, &shared),
        Command::Check(args) => check::run(args, &shared),
        Command::Selftest(args) => selftest::run(args, &shared),
        Command::Cache(args) => cache::run(args, &shared),
        Command::Completions(args) => completions::run(args),
    }
}

/// Runs the program with its arguments, the first of which is its name, and gives its exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    cfqcd_runtime::send_notices_to(|text| notice(format_args!("note: {text}")));
    match run(Cli::parse_from(arguments)) {
        Ok(()) => 0,
        // A reader such as `head` has seen all that it wants.
        Err(error)
            if error.downcast_ref().map(std::io::Error::kind) == Some(ErrorKind::BrokenPipe) =>
        {
            0
        }
        Err(error) => {
            notice(format_args!("error: {error:#}"));
            1
        }
    }
}
