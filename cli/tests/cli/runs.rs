//! What the tests of `xsec` and `events` share.

use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use serde_json::Value;

/// The PDF sets of Pythia, which `cargo xtask test` installs.
pub const PDFS: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../target/pypi/pythia8mc/share/Pythia8/pdfdata");

/// A working folder with a card for three jets.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        let card = "process: u g > j j j\nsqrt_s: 500\ncuts: {pt_min: 30, dr_min: 0.4}\n";
        std::fs::write(folder.path("card.yaml"), card).unwrap();
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_default()
    }

    pub fn text(&self, name: &str) -> String {
        cfqcd_formats::text::read(&self.path(name), 1 << 30).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn files(&self) -> Vec<String> {
        let entries = std::fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `cfqcd` with these arguments, started through `launcher` if that is not empty.
    pub fn command(&self, launcher: &[&str], line: &str) -> Command {
        let mut words =
            launcher.iter().copied().chain([env!("CARGO_BIN_EXE_cfqcd")]).chain(line.split(' '));
        let mut command = Command::new(words.next().unwrap());
        command.args(words).current_dir(&self.0).env("LHAPDF_DATA_PATH", PDFS);
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.command(&[], line).output().unwrap()
    }

    pub fn json(&self, line: &str) -> Value {
        json(self.command(&[], line))
    }

    /// What a run that succeeds says on stderr.
    pub fn warnings(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    }

    /// Starts a run, and sends it the signal once `ready` holds.
    pub fn interrupt(&self, line: &str, signal: &str, ready: impl Fn() -> bool) -> Output {
        let child = self.start(line, ready);
        send(signal, &child);
        child.wait_with_output().unwrap()
    }

    /// Starts a run, and returns once `ready` holds.
    pub fn start(&self, line: &str, ready: impl Fn() -> bool) -> Child {
        let mut child: Child = self.command(&[], line).spawn().unwrap();
        while !ready() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(2));
        }
        child
    }
}

pub fn send(signal: &str, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

/// XMAXUP of an event file, and the largest weight of its events.
pub fn stated_and_largest_weight(file: &str) -> [f64; 2] {
    let third = |line: &str| line.split(' ').nth(2).unwrap().parse().unwrap();
    let stated = third(file.split("<init>\n").nth(1).unwrap().lines().nth(1).unwrap());
    [stated, file.split("<event>\n").skip(1).map(third).fold(0.0, f64::max)]
}

/// The result of a command that must succeed.
pub fn json(mut command: Command) -> Value {
    let output = command.arg("--json").output().unwrap();
    assert!(output.status.success(), "{output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

#[track_caller]
pub fn assert_refused(output: &Output, cause: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        !output.status.success() && message.contains(cause) && !message.contains("panicked"),
        "{message}"
    );
}
