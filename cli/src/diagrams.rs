//! `cfqcd diagrams`

use std::path::PathBuf;

use anyhow::Result;
use cfqcd_runtime::{Abelian, Diagram, FlowClass};
use itertools::Itertools;
use serde_json::json;

use crate::gallery;
use crate::shared::Shared;

/// List the Feynman diagrams of each flow class, or draw them
///
/// A diagram is written as the outgoing particles at the vertex of leg 1. A leg has its number in
/// parentheses, and a propagator has in brackets what it turns into.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cfqcd diagrams uux_ggg
  cfqcd diagrams uu_uuggg --out pictures
  cfqcd diagrams \"u1 d5 > u5 d4 g43 g32 g21\"")]
pub struct Args {
    /// A process, such as uux_ggg, or a CFQCD process, such as "u1 d2 > u2 d1"
    process: String,
    /// The most Abelian gluons in a diagram: 0, 1 or all
    #[arg(long, default_value = "all", value_name = "K")]
    abelian: Abelian,
    /// Draw them into this folder, as SVG and DOT, with index.html to browse them
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(args: Args, shared: &Shared) -> Result<()> {
    let model = shared.options()?.model;
    let mut classes = Vec::new();
    for class in FlowClass::named(&args.process, model.abelian(args.abelian))? {
        let diagrams = Diagram::all(&class, &model, args.abelian)?;
        classes.push((class, diagrams));
        if args.out.is_some() {
            gallery::check_size(&classes)?;
        }
    }
    if let Some(folder) = &args.out {
        let page = gallery::write(folder, &classes)?.display().to_string();
        let diagrams: usize = classes.iter().map(|(_, diagrams)| diagrams.len()).sum();
        let json = json!({ "page": page, "class_count": classes.len(), "diagram_count": diagrams });
        return shared.print(json, [page]);
    }

    let lines = classes.iter().flat_map(|(class, diagrams)| {
        let plural = if diagrams.len() == 1 { "" } else { "s" };
        let heading = format!("{class}: {} diagram{plural}", diagrams.len());
        let line = |(number, diagram): (usize, &Diagram)| {
            format!("{number:5}  {} {diagram}", if diagram.sign() < 0 { '-' } else { '+' })
        };
        std::iter::once(heading).chain((1..).zip(diagrams).map(line))
    });
    let entries = classes.iter().filter(|_| shared.json).map(|(class, diagrams)| {
        let entry = |d: &Diagram| json!({ "tree": d.to_string(), "sign": d.sign(), "abelian": d.abelian() });
        json!({ "process": class.to_string(), "diagrams": diagrams.iter().map(entry).collect_vec() })
    });
    shared.print(json!({ "classes": entries.collect_vec() }), lines)
}
