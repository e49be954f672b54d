//! The tests of the generator, as one binary.

mod diagrams;
mod flows;
mod formulas;
mod model;
mod picture;
mod process;
mod reaction;
mod vertices;

/// The same cases on every run.
fn seeded() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}
