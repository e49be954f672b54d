//! `cfqcd check`

use anyhow::{Result, ensure};
use cfqcd_runtime::Check;
use serde_json::json;

use crate::shared::{Parameters, Shared};

/// Test a model through a process: Ward identities, Lorentz invariance, and kernels without shortcuts
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cfqcd check \"u u~ > w+ w- a\"
  cfqcd check \"g g > h g g\" --model heft")]
pub struct Args {
    /// The process, such as "u u~ > e+ e- g"
    process: String,
    /// The number of random points
    #[arg(long, default_value_t = 20, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    points: u16,
    #[command(flatten)]
    parameters: Parameters,
}

pub fn run(args: Args, shared: &Shared) -> Result<()> {
    let options = args.parameters.options(shared)?;
    let reaction = options.reaction(&args.process)?;
    let checks = Check::all(&reaction, &options, args.points.into(), shared.seed.unwrap_or(1))?;
    let lines = checks.iter().map(|Check { name, deviation, holds, remark, .. }| match deviation {
        None => format!("       {name}: not tested, since {remark}"),
        Some(deviation) if *holds => format!("ok     {name}: {deviation:.0e}"),
        Some(deviation) => format!("FAILED {name}: {deviation:.0e}; {remark}"),
    });
    let each = checks
        .iter()
        .map(|it| json!({ "name": it.name, "deviation": it.deviation, "passed": it.holds }));
    let failures = checks.iter().filter(|check| !check.holds).count();
    shared.print(json!({ "process": reaction.to_string(), "checks": each.collect::<Vec<_>>(), "passed": failures == 0 }), lines)?;
    ensure!(failures == 0, "{failures} of the {} checks of {reaction} failed", checks.len());
    Ok(())
}
