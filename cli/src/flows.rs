//! `cfqcd flows`

use anyhow::Result;
use cfqcd_runtime::{Abelian, ColoredReaction};
use itertools::Itertools;
use serde_json::json;

use crate::shared::{Inputs, Shared};

/// List the flow classes of a process, or the flows of one color configuration
///
/// Each is written as a CFQCD process, with the factor -1/3 for each Abelian gluon. Identical
/// quarks have one factor for each pairing, with its sign.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cfqcd flows ud_udggg
  cfqcd flows \"g g > h g\" --model heft
  cfqcd flows uux_gggg --color 1,1,11,12,23,31")]
pub struct Args {
    /// The process, such as ud_udggg or "u d~ > e+ ve g g"
    process: String,
    /// The colors of the colored legs, such as 1,3,11,13,22
    #[arg(long, value_name = "C")]
    color: Option<String>,
    /// The most Abelian gluons in a flow: 0, 1 or all
    #[arg(long, default_value = "all", value_name = "K")]
    abelian: Abelian,
    #[command(flatten)]
    inputs: Inputs,
}

pub fn run(args: Args, shared: &Shared) -> Result<()> {
    let process = args.inputs.options(shared)?.reaction(&args.process)?;
    process.check(args.abelian)?;
    let abelian = process.model().abelian(args.abelian);
    let mut flows = Vec::new();
    match &args.color {
        Some(text) => process
            .each_flow(&process.colors(text)?, abelian, |flow| flows.push(process.class_of(flow))),
        None => flows = process.classes(abelian),
    }

    let terms =
        |flow: &ColoredReaction| flow.terms().into_iter().filter(move |term| abelian.keeps(term.0));
    let names = flows.iter().map(ColoredReaction::to_string).collect_vec();
    let width = names.iter().map(String::len).max().unwrap_or_default();
    let lines = flows
        .iter()
        .zip(&names)
        .map(|(flow, name)| format!("{name:width$}   {}", terms(flow).map(factor).format(" ")));
    let entries = flows.iter().zip(&names).map(|(flow, name)| {
        let terms = terms(flow).map(|(abelian, sign)| json!({ "abelian": abelian, "sign": sign }));
        json!({ "process": name, "terms": terms.collect_vec() })
    });
    shared.print(json!({ "process": process.to_string(), "flows": entries.collect_vec() }), lines)
}

/// ±(−1/3)^k as a fraction.
fn factor((abelian, sign): (usize, i8)) -> String {
    let sign = if (abelian % 2 == 1) == (sign < 0) { '+' } else { '-' };
    match 3_u32.pow(abelian as u32) {
        1 => format!("{sign}1"),
        denominator => format!("{sign}1/{denominator}"),
    }
}
