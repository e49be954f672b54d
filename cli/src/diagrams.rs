//! `cfqcd diagrams`

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::Result;
use cfqcd_generator::{Abelian, ColoredReaction, Forest, Tree};
use serde::ser::{Error, SerializeMap};
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::gallery;
use crate::shared::{Inputs, Shared};

/// List the Feynman diagrams of each flow class, or draw them
///
/// A diagram is written as the outgoing particles at the vertex of leg 1. A leg has its number in
/// parentheses, and a propagator has in brackets what it turns into.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cfqcd diagrams uux_ggg
  cfqcd diagrams \"u u~ > e+ e- g\"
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
    #[command(flatten)]
    inputs: Inputs,
}

pub fn run(args: Args, shared: &Shared) -> Result<()> {
    let (model, abelian) = (args.inputs.options(shared)?.effective_model()?, args.abelian);
    let classes = ColoredReaction::named(&args.process, &model, model.abelian(abelian))?;
    classes.iter().try_for_each(|class| class.check(abelian))?;
    if let Some(folder) = &args.out {
        let (page, diagrams) = gallery::write(folder, &classes, abelian)?;
        let page = page.display().to_string();
        let json = json!({ "page": page, "class_count": classes.len(), "diagram_count": diagrams });
        return shared.print(json, [page]);
    }

    // There can be millions of diagrams, so each is written as soon as it is made.
    let mut out = BufWriter::new(io::stdout().lock());
    if shared.json {
        let listing =
            Listing { classes: classes.iter().map(|class| Class(class, abelian)).collect() };
        serde_json::to_writer_pretty(&mut out, &listing).map_err(io::Error::from)?;
        writeln!(out)?;
    } else {
        for class in &classes {
            let forest = class.diagrams(abelian)?;
            writeln!(out, "{class}: {}", gallery::counted(&forest))?;
            for (number, tree) in (1_u64..).zip(forest.trees()) {
                writeln!(out, "{number:5}  {} {tree}", if tree.sign < 0 { '-' } else { '+' })?;
            }
        }
    }
    Ok(out.flush()?)
}

#[derive(Serialize)]
struct Listing<'a> {
    classes: Vec<Class<'a>>,
}

struct Class<'a>(&'a ColoredReaction, Abelian);

impl Serialize for Class<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let forest = self.0.diagrams(self.1).map_err(S::Error::custom)?;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("diagrams", &Diagrams(forest))?;
        map.serialize_entry("process", &self.0.to_string())?;
        map.end()
    }
}

struct Diagrams(Forest);

impl Serialize for Diagrams {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let entry =
            |t: Tree| json!({ "tree": t.to_string(), "sign": t.sign, "abelian": t.abelian });
        serializer.collect_seq(self.0.trees().map(entry))
    }
}
