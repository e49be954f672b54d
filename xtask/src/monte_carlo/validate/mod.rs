//! `cargo xtask validate`: whether the cross sections of random cards are right, by a second route.

mod cards;

use std::fs::{self, File};
use std::process::Command;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Result, ensure};
use itertools::Itertools;
use serde_json::Value;

use super::{Program, bracketed, print_head};
use crate::setup::{self, TESTED, cargo};
use cards::Trial;

const MOST_PULL: f64 = 4.5;

/// How far the width of 300 pulls may be from 1. Fewer get the same number of their own errors.
const WIDTH_TOLERANCE: f64 = 0.15;

/// One card in so many, or in fewer, may take longer than so many CPU seconds.
const FINISHING: (usize, u32) = (50, 60);

/// That of every run, and that of a slice which is too slow for it. RAMBO would then come out low.
const PRECISIONS: [&str; 2] = ["0.01", "0.05"];

/// Integrate random cards with hard cuts by two routes, and run the long statistical tests
#[derive(clap::Args)]
pub struct Args {
    /// The number of cards
    #[arg(long, default_value_t = 300)]
    cards: usize,
    /// Another number gives other cards
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Run only the cards with these numbers, and judge nothing
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    only: Vec<u64>,
    /// Leave out the long statistical tests
    #[arg(long)]
    cards_only: bool,
}

/// How a run ended.
enum End {
    /// With a cross section, its error, its CPU seconds and whether it doubted that error.
    Done((f64, f64), f64, bool),
    /// The cuts leave nothing.
    Empty,
    /// They leave an infinite cross section, or one beyond the grid of the PDF.
    Refused,
    Late,
}

/// What became of a card that has a cross section.
struct Verdict {
    number: u64,
    /// `None` unless both routes have finished.
    pull: Option<f64>,
    is_in_time: bool,
    is_doubted: bool,
}

pub fn run(Args { cards, seed, only, cards_only }: Args) -> Result<()> {
    setup::for_tests()?;
    if !only.is_empty() {
        let program = Program::build()?;
        return only
            .into_iter()
            .try_for_each(|number| judge(&program, number, &cards::trial(seed, number)).map(drop));
    }
    if !cards_only {
        setup::run(&mut cargo(&format!("test {TESTED} --tests --no-fail-fast -- --ignored")))?;
    }
    check(cards, seed)
}

/// Checks the first cards of a seed that are not refused.
pub fn check(count: usize, seed: u64) -> Result<()> {
    let (program, next, verdicts) = (Program::build()?, AtomicU64::new(0), Mutex::new(Vec::new()));
    print_head(&["card", "process", "σ, pb", "CPU seconds", "route", "its σ", "pull"]);
    let work = || -> Result<()> {
        while verdicts.lock().is_ok_and(|verdicts| verdicts.len() < count) {
            let number = next.fetch_add(1, Ordering::Relaxed);
            let verdict = judge(&program, number, &cards::trial(seed, number))?;
            verdicts.lock().expect("no thread panics with the lock").extend(verdict);
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let threads = (0..std::thread::available_parallelism().map_or(1, usize::from))
            .map(|_| scope.spawn(work));
        threads.collect_vec().into_iter().try_for_each(|thread| {
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    })?;
    let verdicts = verdicts
        .into_inner()?
        .into_iter()
        .sorted_by_key(|verdict| verdict.number)
        .take(count)
        .collect_vec();
    let pulls = verdicts.iter().filter_map(|verdict| verdict.pull).collect_vec();
    let n = pulls.len() as f64;
    let (mean, width) = (
        pulls.iter().sum::<f64>() / n,
        (pulls.iter().map(|pull| pull * pull).sum::<f64>() / n).sqrt(),
    );
    let largest = pulls.iter().map(|pull| pull.abs()).fold(0.0, f64::max);
    let (in_time, doubted) = (
        verdicts.iter().filter(|it| it.is_in_time).count(),
        verdicts.iter().filter(|it| it.is_doubted).count(),
    );
    println!(
        "\nOf {count} cards, {in_time} finished in {} CPU seconds, {doubted} doubted their error, and {n} have a pull: \
         the mean is {mean:+.2}, the width {width:.2} and the largest {largest:.1}.",
        FINISHING.1
    );
    ensure!(largest <= MOST_PULL, "a pull is above {MOST_PULL}");
    ensure!(
        (width - 1.0).abs() <= WIDTH_TOLERANCE * (300.0 / count as f64).sqrt().max(1.0),
        "the width of the pulls is not 1"
    );
    ensure!(count - in_time <= count.div_ceil(FINISHING.0), "too few cards finish in time");
    ensure!(n >= 0.95 * count as f64, "too few second routes finish");
    Ok(())
}

/// `None` for a card that is refused, as random cuts often are.
fn judge(
    program: &Program,
    number: u64,
    Trial { card, route, others, factor }: &Trial,
) -> Result<Option<Verdict>> {
    let first = integrate(program, number, card, "jets", PRECISIONS[0])?;
    if matches!(first, End::Refused) {
        return Ok(None);
    }
    // Cuts that are said to leave nothing must leave nothing on the second route either.
    let mut second = Some((0.0, 0f64));
    for other in others {
        let phase_space = if *route == "rambo" { "rambo" } else { "jets" };
        let end = match integrate(program, number, other, phase_space, PRECISIONS[0])? {
            End::Late if *route != "rambo" => {
                integrate(program, number, other, phase_space, PRECISIONS[1])?
            }
            end => end,
        };
        second = match (second, end) {
            (Some(sum), End::Done((sigma, error), ..)) => {
                Some((sum.0 + factor * sigma, sum.1.hypot(factor * error)))
            }
            (sum, End::Empty) => sum,
            _ => None,
        };
    }
    let (ours, seconds, is_doubted) = match first {
        End::Done(sigma, seconds, is_doubted) => (Some(sigma), seconds, is_doubted),
        End::Empty if second.is_none_or(|(sigma, _)| sigma == 0.0) => return Ok(None),
        End::Empty => (Some((0.0, 0.0)), 0.0, false),
        _ => (None, f64::INFINITY, false),
    };
    let pull = ours.zip(second).map(|(ours, its)| (ours.0 - its.0) / ours.1.hypot(its.1));
    let [ours, its] = [ours, second].map(|sigma| {
        sigma.map_or("none".into(), |it| if it.0 > 0.0 { bracketed(it) } else { "0".into() })
    });
    let (process, shown) = (card["process"].as_str().unwrap_or_default(), pull.unwrap_or(f64::NAN));
    println!("| {number} | `{process}` | {ours} | {seconds:.1} | {route} | {its} | {shown:+.1} |");
    if pull.is_none_or(|pull| pull.abs() > 3.0) || is_doubted {
        eprintln!(
            "card {number}: {card}\n  against {}",
            others.iter().map(|other| &other["cuts"]).format(" + ")
        );
    }
    Ok(Some(Verdict { number, pull, is_in_time: seconds.is_finite(), is_doubted }))
}

fn integrate(
    program: &Program,
    number: u64,
    card: &Value,
    phase_space: &str,
    precision: &str,
) -> Result<End> {
    let [path, log] =
        ["yaml", "log"].map(|end| program.folder.path().join(format!("{number}.{end}")));
    fs::write(&path, card.to_string())?;
    let mut command = Command::new("sh");
    command
        .args(["-c", &format!("ulimit -c 0; ulimit -t {}; exec \"$@\"", FINISHING.1), "sh"])
        .arg(&program.path)
        .arg("xsec")
        .arg(&path);
    command
        .args(["--threads", "1", "--precision", precision, "--phase-space", phase_space])
        .stderr(File::create(&log)?);
    let outcome = program.finish(&mut command)?;
    let said = fs::read_to_string(&log)?;
    Ok(match outcome {
        Some(run) => {
            End::Done(run.sigma(), run.cpu_seconds, run.json["warnings"] != serde_json::json!([]))
        }
        None if said.contains("has no phase space") => End::Empty,
        None if said.contains("is infinite with these cuts")
            || said.contains("outside the grid") =>
        {
            End::Refused
        }
        None => {
            ensure!(!said.contains("error: "), "{card} fails: {said}");
            End::Late
        }
    })
}
