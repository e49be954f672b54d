//! Tests of the `cfqcd` program, one module a subcommand.

mod amplitude;
mod bench;
mod cache;
mod clusters;
mod completions;
mod cuda;
mod cuda_libraries;
mod diagrams;
mod eval;
mod events;
mod export;
mod export_setters;
mod flows;
mod gallery;
mod generate;
mod identity;
mod interface;
mod merge;
mod model;
mod models;
#[cfg(feature = "mpi")]
mod mpi;
mod outputs;
mod pdf_sets;
mod released;
mod running;
mod runs;
mod selftest;
mod width;
mod xsec;

/// The program under test.
fn cfqcd() -> assert_cmd::Command {
    assert_cmd::Command::new(env!("CARGO_BIN_EXE_cfqcd"))
}
