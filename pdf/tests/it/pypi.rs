//! The PyPI packages that `cargo xtask test` installs under `target/pypi`.

use std::path::{Path, PathBuf};
use std::process::Command;

fn package(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/pypi");
    let folder = folder.join(name);
    assert!(folder.is_dir(), "{name} is missing: run `cargo xtask test`");
    folder
}

/// The folder of Pythia's PDF sets.
pub fn pdf_dir() -> PathBuf {
    package("pythia8mc").join("share/Pythia8/pdfdata")
}

/// What a Python script prints, with one package on its path.
pub fn python(name: &str, script: &str, arguments: &[&str]) -> String {
    let mut python = Command::new("python3");
    python.env("PYTHONPATH", package(name)).args(["-c", script]);
    python.env("PYTHIA8DATA", pdf_dir().with_file_name("xmldoc"));
    let output = python.args(arguments).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{errors}");
    String::from_utf8(output.stdout).unwrap()
}
