//! The kernel cache, and `cfqcd cache`.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::cfqcd;
use crate::running::{assert_close, assert_refused, numbers};

/// A cache of its own, and a `rustc` that counts its compilations.
struct Place(TempDir);

impl Place {
    /// `after` runs in the shell once a compilation is done.
    fn new(after: &str) -> Self {
        let place = Self(tempfile::tempdir().unwrap());
        place.set_compiler(after);
        place
    }

    fn set_compiler(&self, after: &str) {
        let script = format!(
            "#!/bin/sh\nrustc \"$@\" || exit\n[ \"$1\" = -vV ] && exit\necho >> \"$0.count\"\n{after}\n"
        );
        // Written by another process: a file that this one has open could not be run by its children.
        let mut install = assert_cmd::Command::new("install");
        install.arg("/dev/stdin").arg(self.path("rustc")).write_stdin(script).assert().success();
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, arguments: &[&str]) -> assert_cmd::Command {
        let mut command = cfqcd();
        command.env("CFQCD_CACHE_DIR", self.path("cache")).env("RUSTC", self.path("rustc"));
        command.env("TMPDIR", self.0.path()).args(arguments);
        command
    }

    fn evaluation(&self) -> assert_cmd::Command {
        let mut command = self.command(&["eval", "ud_ud", "--points", "-"]);
        command.write_stdin("250 0 0 250  250 0 0 -250  250 250 0 0  250 -250 0 0");
        command
    }

    #[track_caller]
    fn assert_right_answer(&self) {
        let run = self.evaluation().assert().success();
        let found = numbers(std::str::from_utf8(&run.get_output().stdout).unwrap());
        assert_close(&found, &[20.0 / 9.0 * (4.0 * std::f64::consts::PI * 0.118).powi(2)], 1e-13);
    }

    fn compilations(&self) -> usize {
        fs::read(self.path("rustc.count")).unwrap().len()
    }

    fn file(&self, extension: &str) -> PathBuf {
        let mut files =
            fs::read_dir(self.path("cache")).unwrap().map(|entry| entry.unwrap().path());
        files.find(|path| path.extension().unwrap() == extension).unwrap()
    }
}

#[test]
fn programs_that_start_at_once_compile_once() {
    let place = Place::new("");
    std::thread::scope(|scope| {
        (0..4).for_each(|_| drop(scope.spawn(|| place.assert_right_answer())))
    });
    place.assert_right_answer();
    assert_eq!(place.compilations(), 1);
}

#[test]
fn a_killed_compilation_leaves_nothing_in_the_way() {
    let place = Place::new("for last; do :; done; truncate -s 1000 \"$last\"; kill -9 $PPID");
    place.evaluation().assert().interrupted();
    place.set_compiler("");
    place.assert_right_answer();
}

#[test]
fn a_damaged_entry_is_built_again() {
    let place = Place::new("");
    place.assert_right_answer();
    let library = std::env::consts::DLL_EXTENSION;
    type Damage = fn(&Path, Vec<u8>);
    let damages: [(&str, Damage); 3] = [
        (library, |path, bytes| fs::write(path, &bytes[..bytes.len() / 2]).unwrap()),
        (library, |path, mut bytes| {
            bytes[5000] ^= 1;
            fs::write(path, bytes).unwrap();
        }),
        ("sha256", |path, _| fs::remove_file(path).unwrap()),
    ];
    for (count, (extension, damage)) in (2..).zip(damages) {
        let path = place.file(extension);
        damage(&path, fs::read(&path).unwrap());
        place.assert_right_answer();
        assert_eq!(place.compilations(), count);
    }
}

#[test]
fn a_cache_that_cannot_be_written_is_done_without() {
    let place = Place::new("");
    // Not even root can make a folder where a file is.
    fs::write(place.path("cache"), "").unwrap();
    place.assert_right_answer();
    fs::remove_file(place.path("cache")).unwrap();
    fs::create_dir(place.path("cache")).unwrap();
    fs::set_permissions(place.path("cache"), Permissions::from_mode(0o555)).unwrap();
    place.assert_right_answer();
}

#[test]
fn without_a_compiler_kernels_are_interpreted_and_one_notice_says_so() {
    let place = Place::new("");
    let of_flag = place
        .evaluation()
        .args(["--backend", "interpreter"])
        .assert()
        .stderr("")
        .get_output()
        .stdout
        .clone();
    assert!(!place.path("cache").exists());
    assert_interprets(place.evaluation().env_remove("RUSTC").env("PATH", "")).stdout(of_flag);
    let run = ["xsec", "g g > j j", "--sqrt-s", "500", "--pt-min", "50"];
    assert_interprets(place.command(&run).current_dir(&place.0).env("RUSTC", "false"));
    assert_refused(
        place.command(&["export", "gg_gg", "--out"]).arg(place.path("lib")).env("RUSTC", "false"),
        "https://rustup.rs",
    );
}

#[track_caller]
fn assert_interprets(command: &mut assert_cmd::Command) -> assert_cmd::assert::Assert {
    let outcome = command.assert().success();
    let said = String::from_utf8_lossy(&outcome.get_output().stderr).into_owned();
    assert!(
        said.matches("kernels are interpreted").count() == 1 && said.contains("https://rustup.rs"),
        "{said}"
    );
    outcome
}

#[test]
fn a_warm_cache_needs_no_compiler() {
    let place = Place::new("");
    let expected = place.evaluation().output().unwrap().stdout;
    place
        .evaluation()
        .env_remove("RUSTC")
        .env("PATH", "")
        .assert()
        .stdout(expected.clone())
        .stderr("");
    // As rustup's `rustc` on a node that has no toolchain.
    place.evaluation().env("RUSTC", "false").assert().stdout(expected);

    let mut other = place.command(&["eval", "gg_gg", "--random", "1"]);
    assert_interprets(other.env("RUSTC", "false"));
    fs::write(place.file(std::env::consts::DLL_EXTENSION), "damaged").unwrap();
    assert_interprets(place.evaluation().env("RUSTC", "false"));
}

#[test]
fn the_working_folder_does_not_choose_the_compiler() {
    // This compiler fails wherever rustup would find the file, also if there is no rustup here.
    let place = Place::new("case $(pwd -P) in $(cd \"$TMPDIR\"; pwd -P)*) exit 1; esac");
    fs::write(place.path("rust-toolchain.toml"), "[toolchain]\npath = '/nowhere'\n").unwrap();
    let mut evaluation = place.evaluation();
    evaluation.current_dir(&place.0).env_remove("RUSTUP_TOOLCHAIN").env("RUSTC", "./rustc");
    evaluation.assert().success();
    assert_eq!(place.compilations(), 1);
}

#[test]
fn kernels_are_listed_and_cleared_and_other_files_stay() {
    let place = Place::new("");
    place.assert_right_answer();
    fs::write(place.path("cache/notes.txt"), "mine").unwrap();
    let listed = || {
        let output = place.command(&["cache", "--json"]).output().unwrap();
        serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["kernels"]
            .as_array()
            .unwrap()
            .clone()
    };
    assert!(listed()[0]["file"].as_str().unwrap().starts_with("sum-2q-2q-0g-"));
    place.command(&["cache", "clear"]).assert().success();
    assert!(listed().is_empty());
    assert_eq!(fs::read_dir(place.path("cache")).unwrap().count(), 1);
}
