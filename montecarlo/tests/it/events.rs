//! Generated events, read back from their file.

use std::collections::HashMap;

use cfqcd_montecarlo::{Histograms, Outcome};
use cfqcd_runtime::{
    Abelian, ColorFlow, Flavor, Helicities, MatrixElement, Momentum, Options, Parton, Process,
};
use itertools::Itertools;
use rand::{Rng, SeedableRng};

use crate::runs::{assert_fits, drive, events, lhc, paper, run};

/// The pairs of legs that a line joins: from an outgoing color to an outgoing anticolor.
type Links = Vec<(usize, usize)>;

struct Event {
    weight: f64,
    process: Process,
    helicities: Helicities,
    momenta: Vec<Momentum>,
    links: Links,
}

/// Asserts that each line has two proper ends, on different legs.
fn links(lines: &[[u32; 2]]) -> Links {
    let outgoing = |leg: usize, end: usize| lines[leg][if leg < 2 { 1 - end } else { end }];
    let legs = |end: usize| (0..lines.len()).filter(move |&leg| outgoing(leg, end) != 0);
    let link = |from| {
        (
            from,
            legs(1).filter(|&to| outgoing(to, 1) == outgoing(from, 0)).exactly_one().ok().unwrap(),
        )
    };
    let links = legs(0).map(link).collect_vec();
    assert!(links.iter().map(|link| link.1).sorted().eq(legs(1)));
    assert!(links.iter().all(|(from, to)| from != to));
    links
}

fn read(text: &str) -> Event {
    let numbers =
        |line: &str| line.split_whitespace().map(|word| word.parse::<f64>().unwrap()).collect_vec();
    let rows = text.lines().take_while(|line| !line.starts_with('<')).map(numbers).collect_vec();
    let legs = &rows[1..];
    let parton = |row: &Vec<f64>| match row[0] {
        21.0 => Parton::Gluon,
        code if code > 0.0 => Parton::Quark(Flavor::ALL[code as usize - 1]),
        code => Parton::Antiquark(Flavor::ALL[-code as usize - 1]),
    };
    let process = Process::new(legs.iter().map(parton).collect()).unwrap();
    for (row, parton) in legs.iter().zip(process.legs()) {
        assert_eq!([row[4] > 0.0, row[5] > 0.0], [parton.has_color(), parton.has_anticolor()]);
    }
    let plus = legs.iter().positions(|row| row[12] == 1.0).map(|leg| 1 << leg).sum();
    Event {
        weight: rows[0][2],
        helicities: Helicities::from_bits(&process, plus),
        process,
        momenta: legs.iter().map(|row| [row[9], row[6], row[7], row[8]]).collect(),
        links: links(&legs.iter().map(|row| [row[4] as u32, row[5] as u32]).collect_vec()),
    }
}

fn generate(card: &str, count: u64, weighted: bool) -> (Outcome, Vec<Event>) {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("events.lhe");
    let summary = drive(&run(card), events(&out, count, weighted)).unwrap();
    let text = std::fs::read_to_string(out).unwrap();
    let events = text.split("<event>\n").skip(1).map(read).collect_vec();
    assert_eq!(events.len() as u64, count);
    (summary, events)
}

/// Asserts that each event's choice follows the weights of its options. With the options sorted by
/// weight, a random place within the chosen one is uniform on the whole only if that is so.
fn assert_follows(what: &str, choices: impl Iterator<Item = (Vec<f64>, usize)>) {
    const BINS: usize = 20;
    let mut random = rand_pcg::Pcg64::seed_from_u64(1);
    let mut counts = [0.0; BINS];
    for (weights, chosen) in choices {
        assert!(weights[chosen] > 0.0, "{what}: an impossible choice");
        let before =
            |&(option, &weight): &(usize, &f64)| (weight, option) < (weights[chosen], chosen);
        let below: f64 = weights.iter().enumerate().filter(before).map(|(_, weight)| weight).sum();
        let place =
            (below + random.random::<f64>() * weights[chosen]) / weights.iter().sum::<f64>();
        counts[(place * BINS as f64) as usize] += 1.0;
    }
    let expected = counts.iter().sum::<f64>() / BINS as f64;
    assert_fits(
        what,
        counts.iter().map(|count| (count - expected).powi(2) / expected).sum(),
        BINS - 1,
    );
}

fn invariant(event: &Event, (a, b): (usize, usize)) -> f64 {
    let (p, q) = (event.momenta[a], event.momenta[b]);
    p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3]
}

/// The leading flows of the event's process, and which of them it has.
fn flows(event: &Event) -> (Vec<ColorFlow>, Vec<Links>, usize) {
    let flows = ColorFlow::leading(&event.process);
    let of = |flow: &ColorFlow| {
        links(&flow.lines(&event.process).iter().map(|line| line.map(u32::from)).collect_vec())
    };
    let all_links = flows.iter().map(of).collect_vec();
    let chosen = all_links.iter().position(|links| *links == event.links).unwrap();
    (flows, all_links, chosen)
}

/// The kernels of each process among some events.
fn elements(events: &[Event], abelian: Abelian) -> HashMap<&Process, MatrixElement> {
    let mut options = Options::default();
    options.abelian = abelian;
    let processes = events.iter().map(|event| &event.process).unique();
    processes.map(|process| (process, MatrixElement::new(process, &options).unwrap())).collect()
}

/// The square of each leading flow of an event, and which flow it has.
fn flow_squares(event: &Event, element: &MatrixElement) -> (Vec<f64>, usize) {
    let (flows, _, chosen) = flows(event);
    let jobs = flows.iter().map(|&flow| (0, event.helicities, flow)).collect_vec();
    let amplitudes = element.unchecked().amplitudes(&event.momenta, &jobs).unwrap();
    (amplitudes.iter().map(|a| a.norm_sqr()).collect(), chosen)
}

/// Each event is evaluated as its own subprocess, not as the one that stood for it in the run.
#[test]
fn helicities_and_flows_follow_the_amplitudes() {
    for keys in [
        "process: pp_jj",
        "process: pp_3j",
        "process: gg_4g",
        "process: pp_3j, sum: sampled",
        "process: p p > t t~ j",
        "process: u~ p > u~ j j",
        "process: u u > u u g",
        "process: u~ u > g u u~",
        "process: g u~ > u~ u~ u",
        "process: u u > u u u u~",
    ] {
        let (_, events) = generate(&format!("{keys}, precision: 0.05, {}", lhc()), 6000, false);
        let [full, leading] = [Abelian::All, Abelian::Zero].map(|kept| elements(&events, kept));
        let helicities = |event: &Event| {
            let all =
                Helicities::all(&event.process).map(|helicities| (0, helicities)).collect_vec();
            let sums = full[&event.process].unchecked().helicity_sums(&event.momenta, &all);
            (sums.unwrap(), all.iter().position(|job| job.1 == event.helicities).unwrap())
        };
        assert_follows(&format!("helicities of {keys}"), events.iter().map(helicities));
        let flow = |event: &Event| flow_squares(event, &leading[&event.process]);
        assert_follows(&format!("flows of {keys}"), events.iter().map(flow));
    }
}

/// With at most one quark line and five partons, |A|² goes as Π 1/s over the lines (Parke-Taylor).
/// Flows are drawn by that formula, so it is held against the kernels, and so are the events.
#[test]
fn flows_follow_the_antenna_formula() {
    for process in ["gg_3g", "ug_gug", "gux_uxgg", "uxu_3g", "gg_uxgu"] {
        let (_, events) = generate(&format!("process: {process}, {}", paper()), 4000, false);
        let leading = elements(&events, Abelian::Zero);
        let choice = |event: &Event| {
            let (squares, chosen) = flow_squares(event, &leading[&event.process]);
            let poles = |links: &Links| links.iter().map(|&link| invariant(event, link)).product();
            let poles: Vec<f64> = flows(event).1.iter().map(poles).collect();
            for (square, pole) in squares.iter().zip(&poles) {
                assert!((square * pole / (squares[chosen] * poles[chosen]) - 1.0).abs() < 1e-6);
            }
            (squares, chosen)
        };
        assert_follows(process, events.iter().map(choice));
    }
}

/// A gluon in the t channel hands the color of the first quark to the last. For equal helicities
/// the two channels go as 1/t² and 1/u²; for others only one keeps the helicity of each line.
#[test]
fn identical_quarks_exchange_their_colors() {
    let (_, events) = generate("process: uu_uu, sqrt_s: 100, cuts: {eta_max: 1}", 10_000, false);
    let choice = |event: &Event| {
        let allowed = |leg| f64::from(event.helicities.sign(0) == event.helicities.sign(leg));
        let weights = [2, 3].map(|leg| allowed(leg) / invariant(event, (0, leg)).powi(2));
        (weights.into(), usize::from(event.links.contains(&(2, 0))))
    };
    assert_follows("uu_uu", events.iter().map(choice));
}

#[test]
fn events_follow_the_weighted_histograms() {
    for (process, jets, weighted) in
        [("pp_4j", 4, false), ("ug_ugg", 3, false), ("pp_ttxj", 1, false), ("pp_3j", 3, true)]
    {
        let (summary, events) =
            generate(&format!("process: {process}, precision: 0.002, {}", lhc()), 20_000, weighted);
        let result = &summary.cross_section;
        assert!(summary.events.unwrap().overweight_share < 0.01);
        assert_eq!(events.iter().all(|event| event.weight == result.sigma_pb), !weighted);
        let mut histograms = Histograms::new(result.card(), jets);
        for event in &events {
            let legs = event.momenta.iter().zip(event.process.legs()).skip(2);
            let jets = legs.filter(|(_, leg)| leg.flavor() != Some(Flavor::Top)).map(|(p, _)| *p);
            histograms.fill(&jets.collect_vec(), event.weight);
        }
        histograms.average(events.len() as u64);
        for (seen, expected) in histograms.iter().zip(result.histograms().iter()) {
            let bins = seen
                .bins()
                .zip(expected.bins())
                .filter(|(_, bin)| bin.sigma > 0.005 * result.sigma_pb);
            let pulls =
                bins.map(|(a, b)| (a.sigma - b.sigma) / a.error.hypot(b.error)).collect_vec();
            assert_fits(
                &format!("{} of {process}", seen.name()),
                pulls.iter().map(|pull| pull * pull).sum(),
                pulls.len(),
            );
        }
        let mut counts = events.iter().counts_by(|event| event.process.to_string());
        for part in result
            .subprocesses
            .iter()
            .filter(|part| !weighted && part.sigma_pb > 0.005 * result.sigma_pb)
        {
            let seen = part.members.iter().filter_map(|member| counts.remove(member)).sum::<usize>()
                as f64;
            let [expected, error] =
                [part.sigma_pb, part.error_pb].map(|pb| pb / result.sigma_pb * events.len() as f64);
            assert!(
                (seen - expected).abs() < 4.5 * error.hypot(expected.sqrt()),
                "{}",
                part.process
            );
        }
    }
}

/// Within a family, flavors and beams must follow the parton densities.
#[test]
fn flavors_and_beams_follow_their_own_cross_sections() {
    let (summary, events) =
        generate(&format!("process: pp_jj, precision: 0.002, {}", lhc()), 50_000, false);
    let counts = events.iter().counts_by(|event| event.process.to_string());
    let members = [
        "u g > g u",
        "g u > g u",
        "u~ g > g u~",
        "g b > g b",
        "u d > d u",
        "d u > d u",
        "u u > u u",
        "g g > c c~",
    ];
    let pull = |member: &&str| {
        let alone =
            crate::runs::integrate(&format!("process: {member}, precision: 0.002, {}", lhc()));
        let expected = alone.sigma_pb / summary.cross_section.sigma_pb * events.len() as f64;
        (counts[*member] as f64 - expected).powi(2) / expected
    };
    assert_fits("flavors", members.iter().map(pull).sum(), members.len());
    // A valence quark is harder than a gluon, so the jets go its way.
    for (member, direction) in [("u g > g u", 1.0), ("g u > g u", -1.0)] {
        let events = events.iter().filter(|event| event.process.to_string() == member);
        let forward: f64 =
            events.map(|event| (event.momenta[2][3] + event.momenta[3][3]).signum()).sum();
        assert!(direction * forward > 0.2 * counts[member] as f64);
    }
}
