//! The history of a point: the diagram that a k_T clustering finds, and the scales along it.
//!
//! This is MadGraph's default scale, and the ground of its MLM matching.
//!
//! 1. `stages.rs` knows which legs the process's own diagrams let merge next.
//! 2. `clustering.rs` merges the nearest of those, until one vertex is left.
//! 3. `tracing.rs` follows the partons through that tree, and finds the jets.
//! 4. `diagrams.rs` draws a diagram by its square. If that has another number of jets, as when a
//!    quark emits a boson after the collision, the clustering follows it alone.
//! 5. `scales.rs` reads the scales off the tree.
//!
//! A particle that a chain decays is one leg here, with the mass of its products.

mod clustering;
mod contacts;
mod density;
mod diagrams;
mod scales;
mod stages;
mod tracing;
mod tree;

use arrayvec::ArrayVec;
use cfqcd_cards::Matching;
use cfqcd_generator::{LegSet, MAX_LEGS};
use cfqcd_models::Role;
use cfqcd_runtime::{Error, Momentum, Reaction, Result, dot};
use itertools::izip;

use crate::process::Undecayed;
use crate::sampling::Stream;
use clustering::{Measure, bring_to_rest};
use diagrams::Diagrams;
pub(crate) use scales::{History, Matched};
use stages::Stages;
use tracing::Trace;
use tree::Line;

/// Finds the histories of the points of one process.
pub(crate) struct Historian {
    stages: Stages,
    /// `None` where all diagrams have the same jets.
    diagrams: Option<Diagrams>,
    /// One for each exchange.
    lines: Vec<Line>,
    undecayed: Undecayed,
    masses: Vec<f64>,
    measure: Measure,
    matching: Option<Matching>,
}

impl Historian {
    pub fn new(process: &Reaction, is_hadronic: bool, matching: Option<Matching>) -> Result<Self> {
        if process.sides().is_decay() {
            return Err(Error::Input(format!(
                "{process} has no beams to cluster with: take a scale such as shat"
            )));
        }
        let final_legs = process.sides().outgoing().len();
        let (undecayed, process) = (Undecayed::of(process), &process.production());
        let mut exchanges = process.exchanges();
        let heaviest_parton = matching.map_or(0, |matching| matching.asrwgtflavor);
        let mut lines = exchanges
            .iter()
            .map(|it| Line::new(process.model(), it.field, heaviest_parton))
            .collect();
        let cubic = Stages::new(process, &exchanges);
        let is_cubic = cubic.is_some();
        let stages = cubic.unwrap_or_else(|| {
            contacts::split(&mut exchanges, &mut lines);
            Stages::new(process, &exchanges).expect("a process has a diagram")
        });
        let finals = process.sides().finals(process.legs());
        let jets_vary = is_cubic
            && finals.iter().any(|&leg| process.model().role(leg) == Role::Jet)
            && !lines.iter().all(|line| line.is_colored());
        Ok(Self {
            stages,
            diagrams: jets_vary.then(|| Diagrams::new(&exchanges, process.model(), final_legs)),
            lines,
            undecayed,
            masses: process.masses(),
            measure: if is_hadronic { Measure::Transverse } else { Measure::Durham },
            matching,
        })
    }

    /// `None` for a point that has a jet under the matching's cut. One that `may_be_rough` goes without
    /// a diagram, unless that cut depends on it.
    pub fn history(
        &self,
        momenta: &[Momentum],
        may_be_rough: bool,
        stream: &mut Stream,
    ) -> Option<History> {
        let mut momenta = self.undecayed.momenta(momenta);
        let mass =
            |(legs, p, &own): (&LegSet, _, _)| if legs.len() > 1 { dot(p, p).sqrt() } else { own };
        let masses: ArrayVec<_, MAX_LEGS> =
            izip!(&self.undecayed.0, &momenta, &self.masses).map(mass).collect();
        bring_to_rest(&mut momenta, |momentum| momentum);
        let momenta = &momenta[..];
        let traced = |diagram| {
            let tree = self.measure.cluster(&self.stages, &self.lines, momenta, &masses, diagram);
            (Trace::new(&tree, momenta), tree)
        };
        let diagrams = self.diagrams.as_ref().filter(|_| !may_be_rough || self.matching.is_some());
        let diagram = diagrams.map(|diagrams| diagrams.draw(momenta, stream));
        let (nearest, own) =
            (traced(None), diagram.as_deref().map(|diagram| traced(Some(diagram))));
        let (trace, tree) =
            own.filter(|own| own.0.jets.len() != nearest.0.jets.len()).unwrap_or(nearest);
        History::new(tree, &trace, self.matching.as_ref())
    }
}
