//! `cfqcd gen`

use std::fs::read_to_string;
use std::path::Path;
use std::process::Command;

use crate::running::stdout;

const GOLDENS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../generated");

#[test]
fn it_writes_the_golden_files() {
    let folder = tempfile::tempdir().unwrap();
    stdout(&["gen", "u d > u d g", "--out", folder.path().to_str().unwrap()]);
    for name in ["kernel.rs", "kernel.cu", "process.yaml"] {
        let golden = read_to_string(Path::new(GOLDENS).join("ud_udg").join(name)).unwrap();
        assert!(read_to_string(folder.path().join(name)).unwrap() == golden, "{name}");
    }
}

/// The goldens have sums; the last kernel has flows alone.
#[test]
fn kernels_are_formatted_and_compile_alone_without_warnings() {
    let folder = tempfile::tempdir().unwrap();
    stdout(&["gen", "uux_7g", "--out", folder.path().to_str().unwrap()]);
    let goldens = std::fs::read_dir(GOLDENS).unwrap().map(|entry| entry.unwrap().path());
    let paths = ["+avx512f,+avx512dq", "+avx2,+fma", ""].into_iter().cycle();
    let files = goldens.chain([folder.path().into()]).flat_map(|f| std::fs::read_dir(f).unwrap());
    let kernels = files
        .map(|file| file.unwrap().path())
        .filter(|f| f.extension().is_some_and(|it| it == "rs"));
    for (kernel, features) in kernels.zip(paths) {
        assert!(Command::new("rustfmt").arg("--check").arg(&kernel).status().unwrap().success());
        let mut rustc = Command::new("rustc");
        rustc
            .args(["--crate-type=cdylib", "--emit=metadata", "-Dwarnings", "--out-dir"])
            .arg(folder.path());
        if cfg!(target_arch = "x86_64") {
            rustc.arg(format!("-Ctarget-feature={features}"));
        }
        assert!(rustc.arg(&kernel).status().unwrap().success(), "{}", kernel.display());
    }
}
