//! Runs the commands of the README and the tutorial, as a reader would type them.

use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::setup::{self, root};

pub fn check() -> Result<()> {
    // `cargo install` and `mktemp` write here, rather than into the user's folders.
    let home = tempfile::tempdir()?;
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path =
        env::join_paths([home.path().join("bin")].into_iter().chain(env::split_paths(&inherited)))?;
    for page in ["README.md", "docs/tutorial.md"] {
        let script = shell_blocks(&fs::read_to_string(root().join(page))?);
        ensure!(script.contains("cfqcd eval"), "{page} has no commands");
        let mut bash = Command::new("bash");
        // The tests are what is running.
        bash.args(["-euo", "pipefail", "-c", &script.replace("cargo xtask test\n", "")]);
        bash.current_dir(root()).stdout(Stdio::null()).env("PATH", &path);
        bash.env("CARGO_INSTALL_ROOT", home.path()).env("TMPDIR", home.path());
        bash.env("CARGO_TERM_QUIET", "true").env("PIP_ROOT_USER_ACTION", "ignore");
        bash.env("CFQCD_CACHE_DIR", setup::kernels());
        setup::run(&mut bash).with_context(|| format!("the commands of {page} failed"))?;
    }
    Ok(())
}

fn shell_blocks(page: &str) -> String {
    let blocks = page.split("```sh\n").skip(1);
    blocks.filter_map(|block| block.split("```").next()).collect()
}
