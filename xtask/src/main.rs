//! Development tasks: `cargo xtask --help`.

mod bench;
mod cuda;
mod emulate_gpu;
mod generate;
mod imports;
mod install;
mod manual;
mod monte_carlo;
mod python;
mod setup;
mod test;
mod ufo;

use std::process::ExitCode;

use clap::Parser;

/// Development tasks of cfqcd. Each does its own set-up.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    Gen(generate::Args),
    Test(test::Args),
    Bench(bench::Args),
    Table(monte_carlo::table::Args),
    /// Compare scripts and cross sections with MadEvent's
    Madevent,
    /// Shower the manual's matched sample, and plot its jet rates
    JetRates,
    Pulls(monte_carlo::pulls::Args),
    Validate(monte_carlo::validate::Args),
    /// Time cross sections of five to eight jets
    XsecTimes,
    /// Measure event rates and unweighting efficiencies
    EventRates,
    EmulateGpu(emulate_gpu::Args),
    Ptxas(cuda::Args),
    Ufo(ufo::Args),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Gen(args) => generate::run(args),
        Task::Test(args) => test::run(args),
        Task::Bench(args) => bench::run(args),
        Task::Table(args) => monte_carlo::table::run(args),
        Task::Madevent => monte_carlo::madevent::run(),
        Task::JetRates => monte_carlo::jet_rates::run(),
        Task::Pulls(args) => monte_carlo::pulls::run(args),
        Task::Validate(args) => monte_carlo::validate::run(args),
        Task::XsecTimes => monte_carlo::speed::cross_sections(),
        Task::EventRates => monte_carlo::speed::events(),
        Task::EmulateGpu(args) => emulate_gpu::run(args),
        Task::Ptxas(args) => cuda::run(args),
        Task::Ufo(args) => ufo::run(args),
    };
    outcome
        .inspect_err(|error| eprintln!("error: {error:#}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
