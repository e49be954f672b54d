//! The checks of the Python package, run on an installed wheel.

use anyhow::Result;

use crate::install::Sandbox;
use crate::setup::{self, root, run};

const TOOLS: [&str; 4] = ["pytest==9.2.0", "numpy==2.4.6", "mypy==2.4.1", "ruff==0.17.5"];

/// The tutorial runs in the interpreter, which must not take hours.
const OPTIMIZED: [(&str, u8); 3] =
    [("cfqcd-runtime", 3), ("cfqcd-montecarlo", 1), ("cfqcd-pdf", 1)];

/// Lints the sources, installs the package from git and from a wheel, and tests it, also
/// without a compiler.
pub fn check() -> Result<()> {
    let tools = setup::pip(&TOOLS)?;
    let (sources, caches) = (root().join("python"), root().join("target/python"));
    for arguments in [&["check"][..], &["format", "--check"]] {
        let mut ruff = std::process::Command::new(tools.join("bin/ruff"));
        run(ruff
            .args(arguments)
            .args(["--quiet", "--no-cache"])
            .arg(&sources)
            .arg(root().join("runtime/reference/ufo")))?;
    }
    let mut mypy = setup::python(&[&tools])?;
    mypy.args(["-m", "mypy", "--cache-dir"]).arg(&caches);
    run(mypy.current_dir(&sources))?;

    let sandbox = Sandbox::new(&OPTIMIZED)?;
    let installed = sandbox.pip_install(&tools)?;
    sandbox.run_tutorial()?;
    // From another folder, so that `import cfqcd` finds the wheel and not the sources.
    let mut pytest = setup::python(&[&installed, &tools])?;
    pytest.args(["-m", "pytest", "--quiet", "-p", "no:cacheprovider"]);
    pytest.env("CFQCD_CACHE_DIR", setup::kernels());
    run(pytest.arg(sources.join("tests")).current_dir(&installed))
}
