//! `--backend cuda`, through the stand-ins for the driver and NVRTC. `cargo xtask test` also runs
//! every reference value through them.

use std::fs;
use std::process::{Command, Output};

use cfqcd_emulator::{Emulation, Fault};
use itertools::Itertools;
use serde_json::Value;
use tempfile::TempDir;

use crate::running::{assert_close, numbers, stdout};

/// An emulated machine with an empty kernel cache.
struct Machine {
    emulation: Emulation,
    folder: TempDir,
}

impl Machine {
    fn new(change: impl FnOnce(&mut Emulation)) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let trace = Some(folder.path().join("trace"));
        let mut emulation = Emulation { trace, ..Emulation::default() };
        change(&mut emulation);
        Self { emulation, folder }
    }

    fn run(&self, arguments: &str) -> Output {
        self.run_with(arguments, &[])
    }

    fn run_with(&self, arguments: &str, variables: &[(&str, &str)]) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cfqcd"));
        command.envs(variables.iter().copied());
        command.args(words(arguments)).args(["--backend", "cuda"]);
        command.env("CFQCD_CACHE_DIR", self.folder.path().join("cache"));
        command.current_dir(&self.folder);
        self.emulation.apply(&mut command).unwrap();
        command.output().unwrap()
    }

    /// Checks that a command prints `count` numbers, those of the CPU, and that no call is refused.
    #[track_caller]
    fn agrees(&self, arguments: &str, count: usize) {
        let on_gpu = self.run(arguments);
        assert_eq!(String::from_utf8_lossy(&on_gpu.stderr), "");
        assert!(on_gpu.status.success());
        let found = numbers(&String::from_utf8_lossy(&on_gpu.stdout));
        assert_eq!(found.len(), count);
        assert_close(&found, &numbers(&stdout(&words(arguments))), 1e-9);
    }

    /// The lines of the trace since the last call that start with `event`.
    fn trace(&self, event: &str) -> Vec<String> {
        let path = self.folder.path().join("trace");
        let text = fs::read_to_string(&path).unwrap_or_default();
        fs::write(path, "").unwrap();
        text.lines().filter(|line| line.starts_with(event)).map(String::from).collect()
    }
}

/// A `·` stands for a space within an argument.
fn words(arguments: &str) -> Vec<String> {
    arguments.split(' ').map(|word| word.replace('·', " ")).collect()
}

fn field<'a>(line: &'a str, name: &str) -> &'a str {
    line.split(' ').find_map(|word| word.strip_prefix(name)).unwrap()
}

#[test]
fn batches_of_any_length_give_the_cpus_numbers() {
    let machine = Machine::new(|_| ());
    machine.agrees("eval ug_ug --random 0", 0);
    assert_eq!(machine.trace("launch"), [""; 0]);
    for points in [1, 33, 100_003] {
        machine.agrees(&format!("eval ug_ug --random {points}"), points);
    }
    for points in [1, 33, 257] {
        machine
            .agrees(&format!("eval gg_ttxgg --mass t=150 --abelian 1 --random {points}"), points);
    }
    let is_staged = |launch: &String| !field(launch, "grid=").ends_with("x1");
    assert!(machine.trace("launch").iter().any(is_staged));
    machine.agrees("eval uu_uug --helicity -+-++ --color 1,1,2,1,12 --random 33", 33);
    machine.agrees("amplitude u1·u3~·>·g32·g21·g0 --helicity +-++- --random 33", 66);
}

#[test]
fn a_batch_larger_than_the_memory_goes_in_overlapping_chunks() {
    // The inputs alone are 19 MB.
    let machine = Machine::new(|emulation| emulation.memory = 1 << 20);
    machine.agrees("eval ug_ug --random 100003", 100_003);
    let launches = machine.trace("launch");
    assert_eq!(launches.iter().map(|launch| field(launch, "stream=")).unique().count(), 2);
    let overlapped = launches.iter().filter(|launch| field(launch, "busy=") == "2").count();
    assert!(launches.len() > 19 && overlapped > launches.len() * 3 / 4, "{launches:?}");
}

#[test]
fn little_memory_is_enough() {
    let crowded = Machine::new(|emulation| {
        (emulation.memory, emulation.fault) = (1 << 22, Some(Fault::Crowded))
    });
    crowded.agrees("eval ug_ug --random 10007", 10_007);

    // One warp of this sum takes megabytes: first more than a queue's share, then more than all.
    let outcomes = (0..6).map(|halvings| {
        let machine = Machine::new(|emulation| emulation.memory = 1 << (24 - halvings));
        let refusal = String::from_utf8(machine.run("eval gg_ttxgg --random 1").stderr).unwrap();
        if !refusal.is_empty() {
            assert!(refusal.starts_with("error: the GPU is out of memory"), "{refusal}");
            return 0;
        }
        machine.trace("");
        machine.agrees("eval gg_ttxgg --random 1001", 1001);
        let launches = machine.trace("launch");
        launches.iter().map(|launch| field(launch, "stream=")).unique().count()
    });
    assert_eq!(outcomes.dedup().collect_vec(), [2, 1, 0], "the streams in use");
}

#[test]
fn kernels_are_compiled_once_for_the_chosen_device() {
    let machine = Machine::new(|emulation| emulation.devices = vec![80, 90, 130]);
    // The last device is newer than NVRTC.
    for (device, target) in ["sm_80", "sm_90", "compute_90"].into_iter().enumerate() {
        let arguments = format!("eval gg_gg --random 2 --device {device}");
        assert!(machine.run(&arguments).status.success());
        assert_eq!(machine.trace("compile"), [format!("compile -arch={target} -std=c++17")]);
        assert!(machine.run(&arguments).status.success());
        let [launch] = &machine.trace("")[..] else { panic!("one launch and no compilation") };
        assert_eq!(field(launch, "device="), device.to_string());
    }
    for entry in fs::read_dir(machine.folder.path().join("cache")).unwrap() {
        fs::write(entry.unwrap().path(), "damaged").unwrap();
    }
    machine.agrees("eval gg_gg --random 2", 2);
    assert_eq!(machine.trace("compile").len(), 1);
}

#[test]
fn more_threads_than_queues_integrate_on_one_device() {
    let machine = Machine::new(|emulation| emulation.memory = 1 << 26);
    for sum in ["exact", "sampled"] {
        let arguments =
            format!("xsec --process gg_ttx --sqrt-s 1000 --sum {sum} --threads 5 --json");
        let sigma = |json: &[u8]| {
            [serde_json::from_slice::<Value>(json).unwrap()["sigma_pb"].as_f64().unwrap()]
        };
        let (on_gpu, on_cpu) = (machine.run(&arguments), stdout(&words(&arguments)));
        assert_eq!(String::from_utf8_lossy(&on_gpu.stderr), "");
        assert_close(&sigma(&on_gpu.stdout), &sigma(on_cpu.as_bytes()), 1e-9);
        assert_ne!(machine.trace("launch"), [""; 0]);
    }
}

#[test]
fn long_runs_fill_the_device_and_keep_their_digits() {
    let machine = Machine::new(|_| ());
    let jets = "--process g·g·>·j·j --sqrt-s 100 --pt-min 10 --json";
    // Only the top quarks take kernels for their helicities and flows.
    let tops = "--process gg_ttx --sqrt-s 1000 --json";
    let chain = "--process u·u~·>·w+·w-,·w+·>·e+·ve --sqrt-s 200 --json";
    for (task, card) in [
        ("xsec --precision 0.0004", jets),
        ("xsec --precision 0.0005", chain),
        ("events -n 500000 --out events.lhe", jets),
        ("events -n 60000 --out events.lhe", tops),
    ] {
        let results = [1, 3].map(|threads| {
            let output = machine.run(&format!("{task} {card} --threads {threads}"));
            let launches = machine.trace("launch");
            let blocks =
                launches.iter().map(|launch| field(launch, "grid=").split('x').next().unwrap());
            let sizes = blocks.map(|blocks| 128 * blocks.parse::<usize>().unwrap());
            let [large, all] =
                [16_384, 0].map(|least| sizes.clone().filter(|&size| size >= least).sum::<usize>());
            assert!(2 * large > all && all > 0, "{task}: {large} of {all}");
            (output.stdout, fs::read(machine.folder.path().join("events.lhe")).ok())
        });
        assert!(results[0] == results[1], "{task}");
    }
}

#[test]
fn local_arrays_leave_less_memory_to_the_queues() {
    // Without them a queue would get a quarter of the memory, and a point takes 25 reals.
    let just_enough = 4 * 16_384 * 25 * 8;
    for (memory, launches) in [(just_enough + 1024, 2), (2 * just_enough, 1)] {
        let machine = Machine::new(|emulation| emulation.memory = memory);
        machine.agrees("eval ug_ug --random 16384", 16_384);
        assert_eq!(machine.trace("launch").len(), launches);
    }
}

#[test]
fn the_ranks_of_a_machine_take_its_devices_in_turn() {
    let machine = Machine::new(|_| ());
    for (rank, flag, device) in [("1", "", "1"), ("2", "", "0"), ("1", " --device 0", "0")] {
        let arguments = format!("xsec gg_ttx --sqrt-s 1000{flag}");
        let output = machine.run_with(&arguments, &[("OMPI_COMM_WORLD_LOCAL_RANK", rank)]);
        assert!(output.status.success());
        let launches = machine.trace("launch");
        assert_eq!(
            launches.iter().map(|launch| field(launch, "device=")).dedup().collect_vec(),
            [device]
        );
    }
}

#[test]
fn each_failure_names_its_cause_and_its_remedy() {
    use Fault::*;
    let wheel = "pip install \"nvidia-cuda-nvrtc-cu12<12.9\"";
    for (fault, device, cause, remedy) in [
        (Some(NoDriver), 0, "no usable NVIDIA driver", "install or update it"),
        (Some(OldDriver), 0, "no usable NVIDIA driver", "install or update it"),
        (Some(NoNvrtc), 0, "no usable NVRTC", wheel),
        (Some(NoDevice), 0, "the NVIDIA driver finds no GPU", "CUDA_VISIBLE_DEVICES"),
        (Some(NotStarted), 0, "the NVIDIA driver did not start", "kernel modules"),
        (None, 3, "there is no GPU 3", "from 0 to 2"),
        (None, 2, "NVRTC 12.8 no longer compiles for this GPU (sm_35)", "an older NVRTC"),
        (Some(NewNvrtc), 0, "NVRTC 13.0 is newer than the NVIDIA driver", wheel),
        (Some(NewPtx), 1, "NVRTC 12.9 is newer than the NVIDIA driver", "update the driver"),
        (Some(OutOfMemory), 0, "the GPU is out of memory", "--device"),
        (Some(LaunchRefused), 0, "a kernel launch failed", "cfqcd selftest"),
        (Some(LaunchFailed), 0, "a kernel launch failed", "cfqcd selftest"),
    ] {
        let machine = Machine::new(|emulation| {
            (emulation.fault, emulation.devices) = (fault, vec![80, 130, 35])
        });
        let output = machine.run(&format!("eval gg_gg --random 40000 --device {device}"));
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(
            said.starts_with(&format!("error: {cause}")) && said.contains(remedy),
            "{fault:?}: {said}"
        );
        assert_eq!(
            (output.status.code(), said.lines().count(), output.stdout.len()),
            (Some(1), 1, 0)
        );
    }
    // Machine code of a later minor release runs.
    Machine::new(|emulation| emulation.fault = Some(NewPtx)).agrees("eval gg_gg --random 2", 2);
}

#[test]
fn no_command_falls_back_to_the_cpu() {
    let machine = Machine::new(|emulation| emulation.fault = Some(Fault::NoDevice));
    for arguments in [
        "eval gg_gg --random 1 --helicity ++++ --color 12,12,33,33",
        "bench gg_gg",
        "selftest",
        "xsec --process gg_ttx --sqrt-s 1000",
        "events --process gg_ttx --sqrt-s 1000 -n 1 --out events.lhe",
    ] {
        let output = machine.run(arguments);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && said.contains("finds no GPU"), "{arguments}: {said}");
    }
}
