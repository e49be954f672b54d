//! What batch systems and MPI launchers do to a run.

use std::path::Path;
use std::process::Command;

use crate::runs::Folder;

#[test]
fn the_slurm_script_of_the_manual_restarts_one_task_as_its_own_shard() {
    let manual = include_str!("../../../docs/clusters.md");
    let script = manual.split("#!/bin/bash\n").nth(1).unwrap().split("```").next().unwrap();
    let folder = Folder::new();
    folder.json("xsec card.yaml --save-adaptation grids.json");
    let program = Path::new(env!("CARGO_BIN_EXE_cfqcd")).parent().unwrap();
    let mut bash = Command::new("bash");
    bash.args(["-c", &script.replace("-n 100000", "-n 10")]).current_dir(folder.path(""));
    bash.env("PATH", format!("{}:{}", program.display(), std::env::var("PATH").unwrap()));
    // What `sbatch --array=7` sets.
    for (name, value) in [("ARRAY_TASK_ID", 7), ("ARRAY_TASK_COUNT", 1), ("CPUS_PER_TASK", 1)] {
        bash.env(format!("SLURM_{name}"), value.to_string());
    }
    assert!(bash.output().unwrap().status.success());
    assert!(folder.text("part7.lhe.gz").contains(r#"shard="7/100""#));
}

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_mpi_notices_each_launcher() {
    let folder = Folder::new();
    let warns = |variables: &str, option: &str| {
        let mut command = folder.command(&[], &format!("xsec gg_ttx --sqrt-s 500 {option}"));
        command.envs(variables.split(' ').map(|pair| pair.split_once('=').unwrap()));
        let output = command.output().unwrap();
        assert!(output.status.success());
        String::from_utf8_lossy(&output.stderr).contains("each rank does the whole run")
    };
    for launcher in [
        "OMPI_COMM_WORLD_SIZE=4",
        "PMI_SIZE=4 PMI_RANK=0",
        "PMIX_RANK=1",
        "SLURM_NTASKS=4 SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0",
        "SLURM_NTASKS=4 SLURM_PROCID=3",
    ] {
        assert!(warns(launcher, "--json") && !warns(launcher, "--shard 1/4"), "{launcher}");
    }
    // One rank, and a batch script that calls no `srun`.
    for alone in ["PMI_SIZE=1 PMI_RANK=0", "SLURM_NTASKS=4 SLURM_PROCID=0"] {
        assert!(!warns(alone, "--json"), "{alone}");
    }
}
