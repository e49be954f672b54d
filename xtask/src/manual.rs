//! Runs the commands of the README, as a reader would type them.

use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result};

use crate::setup::{self, root};

pub fn check() -> Result<()> {
    // `cargo install` writes here, rather than into the user's folders.
    let home = tempfile::tempdir()?;
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path =
        env::join_paths([home.path().join("bin")].into_iter().chain(env::split_paths(&inherited)))?;
    // The tests are what is running.
    let mut bash =
        shell(&fs::read_to_string(root().join("README.md"))?.replace("cargo xtask test\n", ""));
    bash.current_dir(root()).env("PATH", &path).env("CFQCD_CACHE_DIR", setup::kernels());
    bash.env("CARGO_INSTALL_ROOT", home.path()).env("CARGO_TERM_QUIET", "true");
    setup::run(&mut bash).context("the commands of the README failed")
}

/// A shell that runs the `sh` blocks of a page, and fails if there is none.
pub fn shell(page: &str) -> Command {
    let script: String =
        page.split("```sh\n").skip(1).filter_map(|block| block.split("```").next()).collect();
    let mut bash = Command::new("/bin/bash");
    bash.args(["-euo", "pipefail", "-c", if script.is_empty() { "false" } else { &script }])
        .stdout(Stdio::null());
    bash
}
