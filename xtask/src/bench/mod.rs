//! `cargo xtask bench`: the tables of `docs/performance.md`.

mod against;
mod peak;
mod peer;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::{cuda, setup};

/// Our process, and the peer's process that is its yardstick.
const YARDSTICKS: [(&str, &str); 7] = [
    ("gg_ttxg", "gg_ttxg"),
    ("gg_ttxgg", "gg_ttxgg"),
    ("gg_ttxggg", "gg_ttxggg"),
    ("uu_uuggg", "gg_ttxggg"),
    ("uux_ggggg", "gg_ttxggg"),
    ("gg_gggg", "gg_ttxggg"),
    ("gg_ggggg", "gg_ttxggg"),
];

/// The exact sums of QCD that the peer has no yardstick for.
const SUMS: [&str; 7] =
    ["ud_udgg", "ud_udssxg", "gg_ttxttxg", "uu_uu4g", "gg_ttx4g", "gg_6g", "gg_7g"];

/// The processes whose flow kernels are timed.
const FLOWS: [&str; 7] = ["gg_4g", "uux_4g", "ud_udgg", "gg_5g", "uux_5g", "ud_udggg", "gg_8g"];

/// Exact sums with electroweak bosons.
const ELECTROWEAK: [&str; 5] = [
    "u u~ > e+ e- g g g",
    "u u~ > e+ e- g g g g",
    "u d~ > e+ ve g g g g",
    "u d > e+ e- u d g g",
    "g g > t t~ h g",
];

/// The processes and the sums that the interpreter is timed with.
const INTERPRETED: [(&str, &str); 7] = [
    ("gg_gg", "exact"),
    ("gg_ttxg", "exact"),
    ("u u~ > e+ e- g g g", "exact"),
    ("uu_uuggg", "exact"),
    ("gg_ttxggg", "exact"),
    ("gg_6g", "exact"),
    ("gg_5g", "flow"),
];

/// Exact sums in public UFO models, and the microseconds of MadGraph's standalone Fortran at `-O3`.
const UFO: [(&str, &str, f64); 5] = [
    ("g g > go go g", "MSSM_SLHA2", 22.0),
    ("g g > t t~ g NP=1", "SMEFTsim_topU3l_MwScheme-massless", 180.0),
    ("u u~ > t t~ t t~ NP=1 QED=2", "SMEFTsim_topU3l_MwScheme-massless", 970.0),
    ("g g > x0 g g", "HC_UFO", 33.0),
    ("g g > y g", "RS", 25.0),
];

/// Those are from a core on which this exact sum takes so many microseconds.
const UFO_CORE: (&str, f64) = ("gg_ttxggg", 85.0);

/// Microseconds for the color sum of one helicity, from Frederix, Hirschi and Sjödahl.
const PUBLISHED: [(&str, f64); 4] =
    [("gg_4g", 13.0), ("gg_5g", 83.0), ("gg_6g", 620.0), ("gg_7g", 5200.0)];

/// Each time, ours and the peer's, is the best of this many runs: a machine that others share
/// is only ever slowed down by them.
const RUNS: usize = 8;

/// Time the kernels on one core; run it on an idle machine
#[derive(clap::Args)]
pub struct Args {
    /// A folder with cudacpp's gg_ttg.sa, gg_ttgg.sa and gg_ttggg.sa, built in double precision
    #[arg(long, value_name = "DIR")]
    cudacpp: Option<PathBuf>,
    /// Only time the rows of QCD, in turn with this other build of cfqcd
    #[arg(long, value_name = "PATH", conflicts_with = "cudacpp")]
    against: Option<PathBuf>,
    /// Only time the interpreter
    #[arg(long, conflicts_with_all = ["cudacpp", "against", "ufo"])]
    interpreter: bool,
    /// Only time the rows of public UFO models, which are under this folder
    #[arg(long, value_name = "DIR", conflicts_with_all = ["cudacpp", "against"])]
    ufo: Option<PathBuf>,
    /// How long each run of a kernel lasts
    #[arg(long, default_value_t = 0.15, value_name = "S")]
    seconds: f64,
}

struct Bench {
    args: Args,
    /// Multiply-adds a nanosecond.
    peak: f64,
}

struct Timing {
    nanoseconds: f64,
    operations: f64,
}

pub fn run(args: Args) -> Result<()> {
    setup::cfqcd()?;
    let bench = Bench { args, peak: peak::peak() };
    let cpus = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let cpu = cpus.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    println!(
        "{}, with a peak of {:.1} multiply-adds a nanosecond",
        cpu.map_or("A CPU", |cpu| cpu.1),
        bench.peak
    );
    if let Some(other) = &bench.args.against {
        return against::compare(&bench, other);
    }
    if bench.args.interpreter {
        return bench.interpreter();
    }
    if let Some(folder) = &bench.args.ufo {
        return bench.ufo(folder);
    }
    bench.exact_sums()?;
    bench.electroweak()?;
    bench.interpreter()?;
    bench.flows()?;
    bench.one_helicity()?;
    bench.start_up()?;
    bench.scaling()?;
    println!();
    cuda::bench()
}

impl Bench {
    fn exact_sums(&self) -> Result<()> {
        heading(&["exact sum", "µs", "operations", "of peak", "peer's", "its µs", "times faster"]);
        let mut settings = None;
        for (process, yardstick) in YARDSTICKS {
            // Each further gluon takes the peer over ten times as long.
            let points = 32_768 >> (4 * (yardstick.len() - "gg_ttxg".len()));
            let peer =
                self.args.cudacpp.as_ref().map(|folder| peer::time(folder, yardstick, points));
            let (peer, ours) = (peer.transpose()?, self.time(process, "exact", 1)?);
            let ratio = peer.as_ref().map_or("| | |".into(), |peer| {
                let (time, ratio) =
                    (micro(peer.ns_per_point), peer.ns_per_point / ours.nanoseconds);
                format!("`{}` | {time} | {ratio:.0} |", yardstick.replace("ttx", "tt"))
            });
            println!("| `{process}` | {} | {ratio}", self.cells(&ours));
            settings = peer.map(|peer| peer.settings);
        }
        for process in SUMS {
            println!("| `{process}` | {} | | | |", self.cells(&self.time(process, "exact", 1)?));
        }
        settings.inspect(|settings| println!("\nThe peer's settings: `{settings}`"));
        Ok(())
    }

    fn ufo(&self, folder: &Path) -> Result<()> {
        let slowness = self.time(UFO_CORE.0, "exact", 1)?.nanoseconds / UFO_CORE.1;
        heading(&[
            "exact sum",
            "model",
            "µs",
            "MadGraph's, for this core",
            "times faster",
            "first use, s",
        ]);
        for (process, model, theirs) in UFO {
            let cache = tempfile::tempdir()?;
            let program = || {
                let mut command = cfqcd(cache.path());
                command.arg("--model").arg(folder.join(model));
                command
            };
            let first =
                seconds(program().args(["eval", process, "--random", "1", "--threads", "1"]))?;
            let (ours, theirs) =
                (self.best(program, process, "exact", 1)?.nanoseconds, theirs * slowness);
            println!(
                "| `{process}` | `{model}` | {} | {} | {:.0} | {first:.1} |",
                micro(ours),
                micro(theirs),
                theirs / ours
            );
        }
        Ok(())
    }

    fn interpreter(&self) -> Result<()> {
        heading(&["process", "sum", "compiled, µs", "interpreted", "ratio"]);
        let program = || {
            let mut command = cfqcd(&setup::kernels());
            command.args(["--backend", "interpreter"]);
            command
        };
        for (process, sum) in INTERPRETED {
            let [compiled, interpreted] =
                [self.time(process, sum, 1)?, self.best(program, process, sum, 1)?]
                    .map(|it| it.nanoseconds);
            println!(
                "| `{process}` | {sum} | {} | {} | {:.1} |",
                micro(compiled),
                micro(interpreted),
                interpreted / compiled
            );
        }
        Ok(())
    }

    fn electroweak(&self) -> Result<()> {
        heading(&["exact sum", "µs", "operations", "of peak"]);
        for process in ELECTROWEAK {
            println!("| `{process}` | {} |", self.cells(&self.time(process, "exact", 1)?));
        }
        Ok(())
    }

    fn flows(&self) -> Result<()> {
        heading(&["flow kernel", "µs a flow", "operations", "of peak", "µs a sampled color"]);
        for process in FLOWS {
            let (flow, sampled) =
                (self.time(process, "flow", 1)?, self.time(process, "sampled", 1)?);
            println!("| `{process}` | {} | {} |", self.cells(&flow), micro(sampled.nanoseconds));
        }
        Ok(())
    }

    fn one_helicity(&self) -> Result<()> {
        heading(&["one helicity, all colors", "µs", "operations", "of peak", "published µs"]);
        for (process, published) in PUBLISHED {
            println!(
                "| `{process}` | {} | {published} |",
                self.cells(&self.time(process, "colors", 1)?)
            );
        }
        Ok(())
    }

    fn start_up(&self) -> Result<()> {
        heading(&["first point", "cold, s", "warm, s"]);
        let cache = setup::root().join("target/kernels-cold");
        let qcd = ["uu_uuggg", "gg_5g", "gg_ttxggg", "uu_uuuuxg", "uu_uuuuxuux", "gg_7g"];
        for process in qcd.into_iter().chain(ELECTROWEAK) {
            let _ = fs::remove_dir_all(&cache);
            let time = || seconds(cfqcd(&cache).args(["eval", process, "--random", "1"]));
            println!("| `{process}` | {:.1} | {:.3} |", time()?, time()?);
        }
        Ok(fs::remove_dir_all(cache)?)
    }

    fn scaling(&self) -> Result<()> {
        heading(&["scaling", "two threads over one", "ten times the points"]);
        for (process, points) in [("gg_ttxgg", 50_000), ("uu_uuggg", 15_000), ("gg_5g", 4000)] {
            let [one, two] = [1, 2].map(|threads| self.time(process, "exact", threads));
            let [few, many] = [points, 10 * points].map(|points| {
                seconds(cfqcd(&setup::kernels()).args([
                    "eval",
                    process,
                    "--threads=1",
                    "--random",
                    &points.to_string(),
                ]))
            });
            println!(
                "| `{process}` | {:.2} | {:.1} |",
                one?.nanoseconds / two?.nanoseconds,
                many? / few?
            );
        }
        Ok(())
    }

    fn time(&self, process: &str, sum: &str, threads: usize) -> Result<Timing> {
        self.best(|| cfqcd(&setup::kernels()), process, sum, threads)
    }

    fn best(
        &self,
        program: impl Fn() -> Command,
        process: &str,
        sum: &str,
        threads: usize,
    ) -> Result<Timing> {
        let once = || self.time_once(program(), process, sum, threads);
        let mut best = once()?;
        for _ in 1..RUNS {
            best.nanoseconds = best.nanoseconds.min(once()?.nanoseconds);
        }
        Ok(best)
    }

    fn time_once(
        &self,
        mut command: Command,
        process: &str,
        sum: &str,
        threads: usize,
    ) -> Result<Timing> {
        command.args(["bench", process, "--json", "--sum", sum]);
        command.args([format!("--threads={threads}"), format!("--seconds={}", self.args.seconds)]);
        let output = command.stderr(Stdio::inherit()).output();
        let output = output.with_context(|| format!("cannot start {command:?}"))?;
        ensure!(output.status.success(), "{command:?} failed");
        let report: serde_json::Value = serde_json::from_slice(&output.stdout)?;
        let number =
            |key: &str| report[key].as_f64().with_context(|| format!("no {key} in {report}"));
        Ok(Timing {
            nanoseconds: number("ns_per_point")?,
            operations: number("operations_per_point")?,
        })
    }

    fn cells(&self, &Timing { nanoseconds, operations }: &Timing) -> String {
        let share = 100.0 * operations / nanoseconds / self.peak;
        format!("{} | {operations:.0} | {share:.0}%", micro(nanoseconds))
    }
}

/// The program that cargo has built beside this one.
fn cfqcd(cache: &Path) -> Command {
    let mut command =
        Command::new(std::env::current_exe().unwrap_or_default().with_file_name("cfqcd"));
    command.env("CFQCD_CACHE_DIR", cache);
    command
}

fn seconds(command: &mut Command) -> Result<f64> {
    let start = Instant::now();
    setup::run(command.stdout(Stdio::null()))?;
    Ok(start.elapsed().as_secs_f64())
}

fn heading(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

/// Microseconds, to three digits.
fn micro(nanoseconds: f64) -> String {
    let decimals = (5.0 - nanoseconds.log10().floor()).max(0.0) as usize;
    format!("{:.decimals$}", nanoseconds / 1e3)
}
