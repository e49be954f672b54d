//! `cfqcd bench`

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use cfqcd_generator::MAX_CHAIN_LEGS;
use cfqcd_runtime::{Abelian, ColorFlow, Evaluator, Helicities, Momentum, RandomPoints};
use clap::ValueEnum;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rayon::prelude::*;
use serde_json::json;

use crate::shared::{Parameters, Shared};

/// The most points in a batch for each thread, and the points that a thread takes at a time.
const BATCH: usize = 2048;
const CHUNK: usize = 512;
/// The same for a GPU, whose batch is for all threads.
const GPU_BATCH: usize = 1 << 19;
const GPU_CHUNK: usize = 1 << 15;

/// Time the evaluation of a process on random points, momenta in and values out
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cfqcd bench gg_ttxggg --threads 1
  cfqcd bench gg_8g --sum sampled --seconds 5")]
pub struct Args {
    /// The process, such as uu_uuggg or "u u~ > e+ e- g"
    process: String,
    /// What to compute at each point
    #[arg(long, default_value = "exact")]
    sum: Sum,
    /// How long to measure
    #[arg(long, default_value_t = 2.0, value_name = "S")]
    seconds: f64,
    #[command(flatten)]
    parameters: Parameters,
}

#[derive(Clone, Copy, ValueEnum)]
enum Sum {
    /// The sum over colors and helicities
    Exact,
    /// Random helicities that do not vanish, and the flows of a random color configuration that has some
    Sampled,
    /// Random helicities that do not vanish, summed over colors
    Colors,
    /// Random helicities that do not vanish, and one leading flow
    Flow,
}

type Evaluate<'a> = Box<dyn Fn(&[Momentum]) -> cfqcd_runtime::Result<()> + Sync + 'a>;

pub fn run(args: Args, shared: &Shared) -> Result<()> {
    // Inside the thread pool, a batch does not have to wake a thread first.
    rayon::scope(|_| measure(args, shared))
}

fn measure(args: Args, shared: &Shared) -> Result<()> {
    ensure!(args.seconds > 0.0 && args.seconds.is_finite(), "--seconds must be a positive number");
    let options = args.parameters.options(shared)?;
    let element = Evaluator::new(&options.reaction(&args.process)?, &options)?;
    let seed = shared.seed.unwrap_or(1);
    let legs = element.masses().len();
    let threads = rayon::current_num_threads();
    let (most, chunk) =
        if options.backend.is_gpu() { (GPU_BATCH, GPU_CHUNK) } else { (BATCH * threads, CHUNK) };
    let (evaluate, operations) = workload(&element, args.sum, chunk, seed)?;
    let momenta = RandomPoints::of(element.reaction(), None, seed)?.take(most);

    // The batch grows until it takes a while; that also compiles the kernel and warms the caches.
    let time = |points: usize| {
        let start = Instant::now();
        evaluate(&momenta[..points * legs]).map(|()| start.elapsed().as_secs_f64())
    };
    let mut batch = 16 * threads;
    time(batch)?;
    while batch < most && time(batch)? < args.seconds / 20.0 {
        batch = most.min(2 * batch);
    }
    let (mut points, mut seconds) = (0, 0.0);
    while seconds < args.seconds {
        (points, seconds) = (points + batch, seconds + time(batch)?);
    }

    let ns_per_point = 1e9 * seconds / points as f64;
    let sum = args.sum.to_possible_value().context("every sum has a name")?;
    let (process, sum) = (element.reaction().to_string(), sum.get_name());
    let json = json!({
        "process": process,
        "sum": sum,
        "threads": threads,
        "points": points,
        "ns_per_point": ns_per_point,
        "operations_per_point": operations,
    });
    let line = format!(
        "{process}, {sum}: {ns_per_point:.1} ns and {operations:.0} operations a point \
         ({points} points, --threads {threads})"
    );
    shared.print(json, [line])
}

/// What to time, and its mean number of operations a point.
fn workload(element: &Evaluator, sum: Sum, chunk: usize, seed: u64) -> Result<(Evaluate<'_>, f64)> {
    let (process, unchecked) = (element.reaction(), element.unchecked());
    let mut random = rand_pcg::Pcg64::seed_from_u64(seed);
    let mut allowed = process.allowed_helicities();
    allowed.shuffle(&mut random);
    let helicities: Vec<_> = allowed.into_iter().cycle().take(CHUNK).collect();
    let jobs = helicities.iter().copied().cycle().take(chunk).enumerate();
    let mean_operations = |flows: Vec<(Helicities, ColorFlow)>| {
        let each =
            flows.into_iter().map(|(helicities, flow)| unchecked.flow_operations(helicities, flow));
        each.sum::<Result<usize, _>>().map(|total| total as f64 / CHUNK as f64)
    };
    Ok(match sum {
        Sum::Exact => {
            let evaluate =
                |momenta: &[Momentum]| element.evaluate(momenta).map(|v| drop(black_box(v)));
            (Box::new(evaluate), unchecked.sum_operations()? as f64)
        }
        Sum::Colors => {
            let evaluate =
                chunked(element, jobs.collect(), move |p, jobs| unchecked.helicity_sums(p, jobs));
            (evaluate, unchecked.helicity_sum_operations()? as f64)
        }
        Sum::Flow => {
            let flow = process.leading_flows()[0];
            let jobs = jobs.map(|(point, helicities)| (point, helicities, flow)).collect();
            let operations = mean_operations(helicities.iter().map(|&h| (h, flow)).collect())?;
            let evaluate = chunked(element, jobs, move |p, jobs| unchecked.amplitudes(p, jobs));
            (evaluate, operations)
        }
        Sum::Sampled => {
            let (leading, mut states, mut flows) =
                (process.leading_flows(), Vec::new(), Vec::new());
            for helicities in helicities {
                let flow = leading.choose(&mut random).context("every process has a flow")?;
                let paint: [u8; MAX_CHAIN_LEGS] =
                    std::array::from_fn(|_| random.random_range(1..=3));
                let charge =
                    |line: u8| line.checked_sub(1).map_or(0, |line| paint[usize::from(line)]);
                let charges: Vec<_> =
                    flow.physical_lines().iter().map(|leg| leg.map(charge)).collect();
                let colors = process.colors_of(&charges)?;
                process.each_flow(&colors, Abelian::All, |flow| flows.push((helicities, flow)));
                states.push((helicities, colors));
            }
            let operations = mean_operations(flows)?;
            let states = states.into_iter().cycle().take(chunk).collect();
            (chunked(element, states, move |p, states| unchecked.samples(p, states)), operations)
        }
    })
}

/// Evaluates the same jobs on each chunk of the points, on all threads.
fn chunked<'a, J: Sync + 'a, T>(
    element: &Evaluator,
    jobs: Vec<J>,
    evaluate: impl Fn(&[Momentum], &[J]) -> cfqcd_runtime::Result<Vec<T>> + Sync + 'a,
) -> Evaluate<'a> {
    let legs = element.masses().len();
    Box::new(move |momenta| {
        let size = (momenta.len() / legs / rayon::current_num_threads()).clamp(1, jobs.len());
        momenta.par_chunks(size * legs).try_for_each(|points| {
            evaluate(points, &jobs[..points.len() / legs]).map(|values| drop(black_box(values)))
        })
    })
}
