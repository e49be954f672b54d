//! Installs cfqcd in each documented way, removes the sources, and runs the main job.
//!
//! All builds share the dependencies that the tests compiled. Only our own crates are compiled
//! again, with little optimization or none: compiled kernels, which do the work, are optimized all the same.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::manual;
use crate::setup::{self, cargo, root, run};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The libraries that are published, and that `cfqcd` needs.
const LIBRARIES: [&str; 8] = [
    "cfqcd-formats",
    "cfqcd-pdf",
    "cfqcd-cards",
    "cfqcd-models",
    "cfqcd-templates",
    "cfqcd-generator",
    "cfqcd-runtime",
    "cfqcd-montecarlo",
];

/// MadGraph's value for the first point of `examples/uu_uuggg.txt`.
const MAIN_VALUE: f64 = 3.810752985154e-7;

const MAIN_JOB_IN_PYTHON: &str = "
import cfqcd
process = cfqcd.Process('u u > u u g g g')
print(process.evaluate(process.read_points('points.txt'))[0])
";

/// The two ways to install the program.
pub fn check() -> Result<()> {
    let sandbox = Sandbox::new(&[])?;
    sandbox.cargo_install()?;
    sandbox.cargo_package()
}

/// A temporary folder with a git repository of the working tree, and what is installed from it.
pub struct Sandbox(TempDir);

impl Sandbox {
    /// Some crates get a level of optimization.
    pub fn new(levels: &[(&str, u8)]) -> Result<Self> {
        let sandbox = Self(TempDir::with_prefix("cfqcd-install-")?);
        fs::copy(root().join("examples/uu_uuggg.txt"), sandbox.path("points.txt"))?;
        let mut config = setup::profiles()?;
        // Cargo takes its git checkouts for unchanging, and would reuse what the last run built
        // from other sources. A number of units that no run shares makes it compile ours again.
        let units = 256 + std::time::UNIX_EPOCH.elapsed()?.as_secs() % 100_000_000;
        for name in LIBRARIES.into_iter().chain(["cfqcd", "cfqcd-python"]) {
            config += &format!("[profile.release.package.{name}]\n");
            let level = levels.iter().find(|it| it.0 == name).map_or(0, |it| it.1);
            config += &format!("opt-level = {level}\ncodegen-units = {units}\n");
        }
        fs::write(sandbox.path("profiles.toml"), config)?;
        Ok(sandbox)
    }

    /// `cargo install --locked --git URL cfqcd`
    fn cargo_install(&self) -> Result<()> {
        self.with_repository(|url| {
            let mut install = self.cargo("install --quiet --locked cfqcd");
            run(install.args(["--git", url]).arg("--root").arg(self.path("git")))
        })?;
        self.run_program(&self.path("git/bin/cfqcd"))
    }

    /// Builds the program from the archives of `cargo package` alone.
    fn cargo_package(&self) -> Result<()> {
        let names = || LIBRARIES.into_iter().chain(["cfqcd"]);
        let mut package = cargo("package --quiet --locked --allow-dirty --no-verify");
        package.args(names().flat_map(|name| ["--package", name]));
        run(package.arg("--target-dir").arg(self.path("packages")))?;
        let folder = self.path("packages/package");
        for name in names() {
            let mut tar = Command::new("tar");
            run(tar.arg("-xzf").arg(format!("{name}-{VERSION}.crate")).current_dir(&folder))?;
        }
        let mut build = self.cargo("build --quiet --release");
        for name in LIBRARIES {
            build.arg(format!("--config=patch.crates-io.{name}.path='../{name}-{VERSION}'"));
        }
        run(build.current_dir(folder.join(format!("cfqcd-{VERSION}"))))?;
        fs::remove_dir_all(self.path("packages"))?;
        self.run_program(&self.path("target/release/cfqcd"))
    }

    /// Builds the wheel from `git+URL#subdirectory=python`, as `pip install` would, and installs it.
    /// Returns the folder of that installation.
    pub fn pip_install(&self, numpy: &Path) -> Result<PathBuf> {
        self.with_repository(|url| {
            let mut pip = Command::new("python3");
            pip.args([
                "-m",
                "pip",
                "wheel",
                "--quiet",
                "--no-deps",
                "--disable-pip-version-check",
                "--wheel-dir",
            ]);
            pip.arg(self.path("wheels")).arg(format!("git+{url}#subdirectory=python"));
            let arguments = format!("--locked --config '{}'", self.path("profiles.toml").display());
            run(self.share_builds(pip.env("MATURIN_PEP517_ARGS", arguments)))
        })?;
        let folder = self.path("from-wheel");
        run(setup::pip_install(&folder).arg("--no-deps").arg(self.wheel()?))?;
        self.run_main_job(setup::python(&[&folder, numpy])?.args(["-c", MAIN_JOB_IN_PYTHON]))?;
        Ok(folder)
    }

    fn wheel(&self) -> Result<PathBuf> {
        let wheel =
            fs::read_dir(self.path("wheels"))?.next().context("no wheel was built")??.path();
        ensure!(
            wheel.to_string_lossy().contains("manylinux2014"),
            "{} is only for this machine",
            wheel.display()
        );
        Ok(wheel)
    }

    /// Installs that wheel with Pythia into a new environment, and runs the tutorial with no other
    /// programs on the path than its own and a few of the shell's.
    pub fn run_tutorial(&self) -> Result<()> {
        let programs = self.path("venv/bin");
        run(Command::new("python3").args(["-m", "venv", "--without-pip"]).arg(self.path("venv")))?;
        let mut pip = Command::new("python3");
        pip.args(["-m", "pip", "--python"]).arg(programs.join("python3"));
        pip.args([
            "install",
            "--quiet",
            "--no-compile",
            "--disable-pip-version-check",
            "--only-binary",
            ":all:",
        ]);
        run(pip.arg(format!("{}[pythia]", self.wheel()?.display())))?;
        for name in ["cat", "mktemp"] {
            std::os::unix::fs::symlink(Path::new("/bin").join(name), programs.join(name))?;
        }
        let page = fs::read_to_string(root().join("docs/tutorial.md"))?;
        let steps =
            page.split_once("## A matrix element").context("the tutorial lacks its first step")?.1;
        fs::create_dir(self.path("tutorial"))?;
        let mut bash = manual::shell(steps);
        bash.env_clear().env("PATH", programs).env("HOME", self.path("tutorial"));
        run(bash.current_dir(self.path("tutorial"))).context("the commands of the tutorial failed")
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn cargo(&self, arguments: &str) -> Command {
        let mut cargo = cargo(arguments);
        cargo.arg("--config").arg(self.path("profiles.toml"));
        self.share_builds(cargo.current_dir(self.0.path()));
        cargo
    }

    /// Intermediate files are those of the workspace; the unoptimized programs stay out of it.
    fn share_builds<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("CARGO_BUILD_BUILD_DIR", setup::target());
        command.env("CARGO_TARGET_DIR", self.path("target"))
    }

    /// Gives `install` the URL of a repository, then removes that and cargo's checkouts of it.
    fn with_repository(&self, install: impl FnOnce(&str) -> Result<()>) -> Result<()> {
        let name = self.0.path().file_name().context("a nameless folder")?;
        let repository = self.0.path().join(name);
        let git = |arguments: &str| {
            let mut git = Command::new("git");
            git.env("GIT_DIR", &repository).env("GIT_WORK_TREE", root());
            git.env("GIT_INDEX_FILE", repository.join("index"));
            // The user's signing and hooks are not for this commit.
            git.env("GIT_CONFIG_GLOBAL", "/dev/null");
            run(git.args(arguments.split(' ')).current_dir(root()))
        };
        git("init --quiet --initial-branch=main")?;
        git("add --all")?;
        git("-c user.name=xtask -c user.email= commit --quiet --message=snapshot")?;
        let installed = install(&format!("file://{}", repository.display()));

        fs::remove_dir_all(&repository)?;
        let default = || Some(std::env::home_dir()?.join(".cargo"));
        let home = std::env::var_os("CARGO_HOME").map(PathBuf::from).or_else(default);
        let home = home.context("cannot find cargo's folder: set CARGO_HOME")?;
        let copies = ["git/db", "git/checkouts"].map(|folder| fs::read_dir(home.join(folder)));
        for copy in copies.into_iter().flatten().flatten().flatten() {
            if copy.file_name().as_encoded_bytes().starts_with(name.as_encoded_bytes()) {
                fs::remove_dir_all(copy.path())?;
            }
        }
        installed
    }

    fn run_program(&self, program: &Path) -> Result<()> {
        let arguments = ["eval", "uu_uuggg", "--points", "points.txt"];
        self.run_main_job(Command::new(program).args(arguments))
    }

    /// With an empty kernel cache, so that the model and the templates are needed.
    fn run_main_job(&self, job: &mut Command) -> Result<()> {
        let cache = TempDir::new()?;
        job.current_dir(self.0.path()).env("CFQCD_CACHE_DIR", cache.path());
        let output = job.output()?;
        let printed = String::from_utf8_lossy(&output.stdout);
        let value = printed.lines().next().and_then(|line| line.parse::<f64>().ok());
        let is_right = value.is_some_and(|value| (value / MAIN_VALUE - 1.0).abs() < 1e-10);
        let errors = String::from_utf8_lossy(&output.stderr);
        ensure!(
            output.status.success() && is_right,
            "{job:?} should give {MAIN_VALUE:e}, but printed:\n{printed}{errors}"
        );
        Ok(())
    }
}
