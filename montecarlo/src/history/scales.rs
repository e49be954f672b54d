//! The scales of a traced tree.

use arrayvec::ArrayVec;
use cfqcd_cards::Matching;
use cfqcd_generator::{Field, MAX_LEGS};

use super::tracing::{Side, Trace};
use super::tree::{MAX_LINES, Tree};

/// A last pair whose transverse masses give less than this does not set the scale, in GeV².
const LEAST_PAIR: f64 = 4.0;

/// Partons that are no jets have no cut, so their α_s is frozen under this many GeV.
const LEAST_BRANCHING: f64 = 1.0;

/// All scales are in GeV, and lack the card's factors.
#[derive(Default)]
pub(crate) struct History {
    pub mu_r: f64,
    /// One for each beam.
    pub mu_f: [f64; 2],
    pub matched: Option<Box<Matched>>,
}

/// What MLM matching takes from a history.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matched {
    /// The scale of α_s at each branching that a shower could have made.
    pub branchings: ArrayVec<f64, MAX_LEGS>,
    /// The partons of each beam, from the outside in. None if their densities are not reweighted.
    pub ladders: [ArrayVec<Rung, MAX_LEGS>; 2],
    /// For each leg before any decay that is a jet, the scale from which it is showered.
    pub starts: [Option<f64>; MAX_LEGS],
}

/// A parton of a beam between two emissions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rung {
    /// The field of its exchange.
    pub field: Field,
    /// Its momentum fraction, over that of the leg.
    pub share: f64,
    /// Where it emits. No rung lies below an earlier one.
    pub scale: f64,
}

impl History {
    /// `None` if a jet is under the cut of the matching.
    pub(super) fn new(mut tree: Tree, trace: &Trace, matching: Option<&Matching>) -> Option<Self> {
        let (last, least) = (tree.last(), matching.map_or(0.0, |it| it.xqcut.powi(2)));
        let is_jet = |&line: &usize| tree.is_leg(line) && trace.jets.contains(line);
        if tree.steps[..last]
            .iter()
            .any(|step| step.scale2 < least && step.parts.iter().any(is_jet))
        {
            return None;
        }
        // An s-channel of QCD has the scale that its t-channel would have.
        let is_partonic =
            trace.sides.iter().all(|side| side.ends.is_some_and(|ends| ends[0] == last));
        if let Some(pair) = tree.last_pair.filter(|&pair| is_partonic && pair > LEAST_PAIR)
            && tree.lines_of(&tree.steps[last - 1]).iter().all(|line| line.is_colored())
        {
            tree.steps[last].scale2 = pair;
        }
        for Side { first, ends } in trace.sides {
            if let Some([end, _]) = ends {
                tree.steps[end].scale2 = tree.steps[end].scale2.max(tree.steps[first].scale2);
            }
        }

        let scale = |step: usize| tree.steps[step].scale2.sqrt();
        let central = trace.sides.map(|side| side.ends.map(|[a, b]| (scale(a) * scale(b)).sqrt()));
        let [ours, theirs] = trace.sides;
        let (mu_r, mu_f) = match central {
            [None, None] => (scale(last), [scale(last); 2]),
            [None, Some(own)] => (own, [scale(ours.first), own]),
            [Some(own), None] => (own, [own, scale(theirs.first)]),
            // Where color flows from beam to beam, the two have one scale.
            [Some(a), Some(b)] if ours.ends.map(|it| it[1]) == theirs.ends.map(|it| it[1]) => {
                ((a * b).sqrt(), [a.max(b); 2])
            }
            [Some(a), Some(b)] => ((a * b).sqrt(), [a, b]),
        };
        let matched = matching.filter(|it| !it.only_cut).map(|matching| {
            let ladder = |beam: usize| match trace.sides[beam].ends {
                Some([end, _]) if matching.pdfwgt => ladder(&tree, beam, end, mu_f[beam]),
                _ => ArrayVec::new(),
            };
            Box::new(Matched {
                branchings: branchings(&tree, trace)
                    .map(|it| LEAST_BRANCHING.max(matching.alpsfact * it))
                    .collect(),
                ladders: [0, 1].map(ladder),
                starts: starts(&tree, trace),
            })
        });
        Some(Self { mu_r, mu_f, matched })
    }
}

/// The scales of the steps between partons, but for the last.
fn branchings(tree: &Tree, trace: &Trace) -> impl Iterator<Item = f64> {
    let mut is_free = [false; MAX_LINES];
    for (leg, line) in tree.lines[..tree.sides.legs()].iter().enumerate() {
        is_free[leg] = line.is_parton
            && (tree.sides.comes_in(leg) || !line.is_jet || trace.jets.contains(leg));
    }
    tree.steps[..tree.last()].iter().filter_map(move |step| {
        let (lines @ [a, b, merged], parts) =
            (tree.lines_of(step), step.parts.map(|part| is_free[part]));
        is_free[step.merged] = merged.is_parton && parts == [true; 2];
        let counts = match step.beam {
            Some(_) => is_free[step.merged],
            None => {
                lines.iter().all(|it| it.is_colored())
                    && (a.is_parton || b.is_parton)
                    && parts != [false; 2]
            }
        };
        counts.then(|| step.scale2.sqrt())
    })
}

/// The partons of a beam up to the step `end`, which has the `central` scale unless it is the first.
fn ladder(tree: &Tree, beam: usize, end: usize, central: f64) -> ArrayVec<Rung, MAX_LEGS> {
    let mut rungs = ArrayVec::<Rung, _>::new();
    let mut share = 1.0;
    for (number, step) in tree.along(beam).take_while(|&(number, _)| number <= end) {
        let (field, own) = (tree.lines[step.parts[0]].field, step.scale2.sqrt().min(central));
        share *= if 0.0 < step.z && step.z < 1.0 { step.z } else { 1.0 };
        rungs.push(match rungs.last() {
            None => Rung { field, share: 1.0, scale: own },
            Some(_) if number == end => Rung { field, share, scale: central },
            Some(below) => Rung { field, share, scale: own.max(below.scale) },
        });
    }
    rungs
}

/// The largest scale at which each jet was radiated. A leg that enters any other vertex first is
/// none.
fn starts(tree: &Tree, trace: &Trace) -> [Option<f64>; MAX_LEGS] {
    let (mut starts, mut is_seen) = ([None::<f64>; MAX_LEGS], [false; MAX_LEGS]);
    for (number, step) in tree.steps[..tree.last()].iter().enumerate() {
        for descent in step.parts.map(|part| trace.descents[part]) {
            let mut radiates = descent.is_radiation && tree.radiates(number);
            for leg in descent.legs.into_iter().flatten() {
                radiates &= trace.jets.contains(leg);
                if radiates && (starts[leg].is_some() || !is_seen[leg]) {
                    starts[leg] = Some(step.scale2.sqrt().max(starts[leg].unwrap_or(0.0)));
                }
                is_seen[leg] = true;
            }
        }
    }
    starts
}
