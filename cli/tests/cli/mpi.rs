//! `xsec` and `events` under `mpirun`. `cargo xtask test` builds them with the feature `mpi`.

use std::process::Command;

use crate::runs::{Folder, assert_refused, json};

/// The command on local ranks that share the kernel cache in the folder.
fn on_ranks(folder: &Folder, ranks: &str, line: &str) -> Command {
    let launcher = [
        "mpirun",
        "--allow-run-as-root",
        "--oversubscribe",
        "--mca",
        "btl",
        "self,vader",
        "-n",
        ranks,
    ];
    let mut command = folder.command(&launcher, line);
    command.env("CFQCD_CACHE_DIR", folder.path("cache"));
    command
}

#[test]
fn ranks_on_an_empty_cache_give_the_digits_of_one_process() {
    for ranks in ["2", "4"] {
        let folder = Folder::new();
        let line = "xsec card.yaml --precision 0.002";
        assert_eq!(json(on_ranks(&folder, ranks, line)), folder.json(line));
        let line = "events card.yaml -n 5000 --out out.lhe";
        let together = (json(on_ranks(&folder, ranks, line)), folder.read("out.lhe"));
        assert_eq!(folder.files(), ["cache", "card.yaml", "out.lhe"]);
        assert!(together == (folder.json(line), folder.read("out.lhe")));
    }
}

#[test]
fn a_failure_of_the_first_rank_ends_all() {
    let folder = Folder::new();
    let output = on_ranks(&folder, "2", "xsec card.yaml --resume").output().unwrap();
    assert_refused(&output, "there is no checkpoint");
}
