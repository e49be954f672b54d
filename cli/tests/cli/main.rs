//! Tests of the `cfqcd` program, one module a subcommand.

mod amplitude;
mod bench;
mod cache;
mod completions;
mod cuda;
mod diagrams;
mod eval;
mod export;
mod flows;
mod gallery;
mod generate;
mod merge;
mod model;
mod running;
mod selftest;

/// The program under test.
fn cfqcd() -> assert_cmd::Command {
    assert_cmd::Command::new(env!("CARGO_BIN_EXE_cfqcd"))
}
