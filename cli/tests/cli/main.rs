//! Tests of the `cfqcd` program, one module a subcommand.

mod merge;
