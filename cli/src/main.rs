//! The `cfqcd` command line.

fn main() {}
