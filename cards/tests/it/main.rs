//! Tests of cards, and of their import.

mod card;
mod import;
mod scripts;

/// That of a property test with so many cases, which are the same in every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
