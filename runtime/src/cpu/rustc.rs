//! Runs the Rust compiler.

use std::path::PathBuf;
use std::process::Command;
use std::sync::OnceLock;
use std::{env, fs};

use crate::cache::{failed, scratch};
use crate::{Error, Result};

/// The first minor version of Rust 1 with AVX-512.
const OLDEST: u32 = 89;

const INSTALL: &str = "install Rust with rustup from https://rustup.rs and open a new shell, \
                       or set RUSTC to the compiler's path";

/// What the compiler says of its version and its host.
pub(crate) fn version() -> Result<&'static str> {
    static VERSION: OnceLock<String> = OnceLock::new();
    if let Some(version) = VERSION.get() {
        return Ok(version);
    }
    let version = run(command().arg("-vV"), INSTALL)?;
    let minor = version.split('.').nth(1).and_then(|minor| minor.parse::<u32>().ok());
    if minor.is_some_and(|minor| minor < OLDEST) {
        return Err(Error::Backend(format!(
            "kernels need rustc 1.{OLDEST} or later, but this is {}: run `rustup update`",
            version.lines().next().unwrap_or_default()
        )));
    }
    Ok(VERSION.get_or_init(|| version))
}

/// Compiles a crate of one file with optimization and these further arguments.
pub(crate) fn compile(source: &str, arguments: &[&str]) -> Result<Vec<u8>> {
    let folder = scratch()?;
    let (input, output) = (folder.path().join("kernel.rs"), folder.path().join("kernel.out"));
    fs::write(&input, source).map_err(failed("write", &input))?;
    let mut rustc = command();
    rustc.args(["--edition=2021", "-Copt-level=3", "-Cpanic=abort"]);
    // Two programs that build the same kernel then get the same bytes.
    rustc.arg(format!("--remap-path-prefix={}=", folder.path().display()));
    rustc.args(arguments).arg(&input).arg("-o").arg(&output);
    run(&mut rustc, "it needs free disk space and a linker (Debian's package `gcc`)")?;
    fs::read(&output).map_err(failed("read", &output))
}

/// What the compiler prints when it is asked about itself or its target.
pub(crate) fn print(arguments: &[&str]) -> Result<String> {
    version()?;
    run(command().args(arguments), INSTALL)
}

/// The compiler, started in the root folder. In the working folder, rustup would obey a
/// `rust-toolchain.toml` that is meant for some other project.
fn command() -> Command {
    let absolute = |path: PathBuf| std::path::absolute(&path).unwrap_or(path);
    let named = env::var_os("RUSTC").filter(|path| !path.is_empty());
    let program = PathBuf::from(named.unwrap_or("rustc".into()));
    let is_path = program.components().count() > 1;
    let mut command = Command::new(if is_path { absolute(program) } else { program });
    let path =
        env::var_os("PATH").map(|path| env::join_paths(env::split_paths(&path).map(absolute)));
    command.envs(path.and_then(|path| Some(("PATH", path.ok()?)))).current_dir("/");
    command
}

fn run(command: &mut Command, remedy: &str) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.output().map_err(|cause| {
        Error::Backend(format!(
            "cannot run {name}, which compiles the kernels ({cause}): {INSTALL}"
        ))
    })?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        let said: Vec<_> = said.lines().take(20).collect();
        let problem = format!("{name} failed ({}): {remedy}\n{}", output.status, said.join("\n"));
        return Err(Error::Backend(problem));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
