//! `cfqcd cache`

use anyhow::Result;
use itertools::Itertools;
use serde_json::json;

use crate::shared::Shared;

/// List or clear the compiled kernels
///
/// They are kept in $CFQCD_CACHE_DIR, or else in $XDG_CACHE_HOME/cfqcd or ~/.cache/cfqcd.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  cfqcd cache\n  cfqcd cache clear")]
pub struct Args {
    #[arg(default_value = "list")]
    action: Action,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Action {
    /// Show each kernel and its size
    List,
    /// Remove all kernels; each is compiled again when it is needed
    Clear,
}

pub fn run(args: Args, shared: &Shared) -> Result<()> {
    let kernels = cfqcd_runtime::cached_kernels()?;
    let folder = cfqcd_runtime::cache_dir().unwrap_or_default().display().to_string();
    let summary = format!("{} kernels in {folder}", kernels.len());
    if args.action == Action::Clear {
        cfqcd_runtime::clear_cache()?;
        let json = json!({ "folder": folder, "removed": kernels.len() });
        return shared.print(json, [format!("removed {summary}")]);
    }
    let name = |path: &std::path::Path| path.file_name().unwrap_or_default().display().to_string();
    let lines =
        kernels.iter().map(|k| format!("{:7} KiB  {}", k.bytes.div_ceil(1024), name(&k.path)));
    let entries = kernels.iter().map(|k| json!({ "file": name(&k.path), "bytes": k.bytes }));
    shared.print(
        json!({ "folder": folder, "kernels": entries.collect_vec() }),
        lines.chain([summary]),
    )
}
