//! Builds and installs what the tasks need. Each step does nothing the second time.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};

/// Pythia 8: it showers our events and carries real PDF sets.
const PYTHIA: &str = "pythia8mc==8.317.2";

/// An outside reader of Les Houches files.
const PYLHE: &str = "pylhe==2.1.0";

/// What `cargo test` builds. The Python package has no Rust tests, and its macros would change the
/// features of `syn`, so that the tests could share no build with the program.
pub const TESTED: &str = "--release --locked --workspace --exclude cfqcd-python";

/// The top of the workspace.
pub fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

/// Where cargo builds the workspace.
pub fn target() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// The profiles of the workspace, which a build outside it needs to share its dependencies.
pub fn profiles() -> Result<String> {
    let manifest = fs::read_to_string(root().join("Cargo.toml"))?;
    Ok(manifest[manifest.find("[profile.").unwrap_or(manifest.len())..].into())
}

/// The kernel cache of the tasks, which stay out of the user's.
pub fn kernels() -> PathBuf {
    root().join("target/kernels")
}

/// Cargo at the top of the workspace. Its programs keep their kernels out of the user's cache.
pub fn cargo(arguments: &str) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(arguments.split(' ')).current_dir(root());
    cargo.env("CFQCD_CACHE_DIR", kernels());
    cargo
}

/// Builds the `cfqcd` of this checkout, and gives its path.
pub fn cfqcd() -> Result<PathBuf> {
    run(&mut cargo("build --quiet --release --package cfqcd"))?;
    Ok(env::current_exe()?.with_file_name("cfqcd"))
}

/// Installs everything that `cargo test` looks for.
pub fn for_tests() -> Result<()> {
    pip(&[PYTHIA])?;
    pip(&[PYLHE])?;
    apt(&["g++", "gfortran", "pkg-config"])?;
    Ok(())
}

/// The folder with `cteq6l1.tbl` and `NNPDF23_nlo_as_0119_qed_0000.dat`, for `LHAPDF_DATA_PATH`.
pub fn pdf_dir() -> Result<PathBuf> {
    Ok(pip(&[PYTHIA])?.join("share/Pythia8/pdfdata"))
}

/// Installs PyPI packages, each as `name==version`, into `target/pypi/NAME` with the first one's
/// name. Returns that folder, for `PYTHONPATH`; programs are in its `bin`.
pub fn pip(requirements: &[&str]) -> Result<PathBuf> {
    let first = requirements.first().context("no package to install")?;
    let name = first.split('=').next().unwrap_or(first);
    let folder = root().join("target/pypi").join(name);
    // Written last, so that an interrupted installation is done again.
    let stamp = folder.join("installed.txt");
    let wanted = requirements.join(" ");
    if fs::read_to_string(&stamp).is_ok_and(|installed| installed == wanted) {
        return Ok(folder);
    }
    eprintln!("installing {wanted} into {}", folder.display());
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    if !succeeds(Command::new("python3").args(["-m", "pip", "--version"])) {
        apt(&["python3-pip"])?;
    }
    // Without a wheel, pip would spend half an hour compiling Pythia.
    let mut pip = pip_install(&folder);
    run(pip.args(["--only-binary", ":all:"]).args(requirements))?;
    fs::write(stamp, wanted)?;
    Ok(folder)
}

/// A quiet `pip install` into `folder`, still without its packages.
pub fn pip_install(folder: &Path) -> Command {
    let mut pip = Command::new("python3");
    pip.args(["-m", "pip", "install", "--quiet", "--no-compile"]);
    pip.args(["--disable-pip-version-check", "--target"]).arg(folder);
    pip.env("PIP_ROOT_USER_ACTION", "ignore");
    pip
}

/// Python with the packages in these folders.
pub fn python(folders: &[&Path]) -> Result<Command> {
    let mut python = Command::new("python3");
    python.env("PYTHONPATH", env::join_paths(folders)?);
    Ok(python)
}

/// Installs the Debian packages that are missing, as root or with `sudo`.
pub fn apt(packages: &[&str]) -> Result<()> {
    let installed = |package: &str| {
        let query = ["--show", "--showformat=${db:Status-Status}", package];
        let answer = Command::new("dpkg-query").args(query).output();
        answer.is_ok_and(|answer| answer.stdout == b"installed")
    };
    let missing: Vec<_> = packages.iter().copied().filter(|p| !installed(p)).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let list = missing.join(" ");
    eprintln!("installing {list}");
    let user = Command::new("id").arg("-u").output();
    let is_root = user.is_ok_and(|user| user.stdout.trim_ascii() == b"0");
    let apt_get = |arguments: &[&str]| {
        let mut command = Command::new(if is_root { "env" } else { "sudo" });
        command.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]);
        run(command.args(arguments).stdout(Stdio::null()))
    };
    let install = [&["install", "--yes", "--no-install-recommends"][..], &missing].concat();
    apt_get(&["update"])
        .and_then(|()| apt_get(&install))
        .with_context(|| format!("install these Debian packages, then try again: {list}"))
}

/// Runs a command to its end; a failure is an error.
pub fn run(command: &mut Command) -> Result<()> {
    let status = command.status();
    let status = status.with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} failed with {status}");
    Ok(())
}

fn succeeds(command: &mut Command) -> bool {
    command.output().is_ok_and(|output| output.status.success())
}
