//! Compiles the `kernel.cu` of the goldens and of reference processes with NVIDIA's own NVRTC and `ptxas`.

use std::ffi::{CStr, CString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use cudarc::nvrtc::result as nvrtc;
use libloading::Library;

use crate::setup;

const NVRTC: &str = "nvidia-cuda-nvrtc-cu12==12.8.93";
const PTXAS: &str = "nvidia-cuda-nvcc-cu12==12.8.93";

/// With no more registers than this, a multiprocessor holds 512 threads.
const FLOW_REGISTERS: u32 = 128;

/// The references beyond QCD that every run of the tests takes to CUDA. Between them they have
/// vertices of four vectors and of scalars, the Higgs boson with gluons, massive leptons, like
/// quarks and leptons, mixed orders, a single outgoing leg, a user's model, a polarized chain,
/// a decay, and from UFO Majorana fermions, spin 2 and an interference of four fermions.
pub const CHOSEN: [&str; 14] = [
    "uux_z",
    "ud_ud_qed2",
    "epem_zhh",
    "udx_wpwpwm",
    "udx_tapvtg_massive",
    "gg_hggg",
    "uu_epveud",
    "ddx_epemepem",
    "dg_zpdg",
    "polarized_chain",
    "decay_top",
    "gluino_chain",
    "graviton_chain",
    "contact_interference",
];

/// Compile CUDA kernels with NVRTC and ptxas, and report what they use
#[derive(clap::Args)]
pub struct Args {
    /// Folders that hold a kernel.cu [default: the goldens]
    folders: Vec<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    match args.folders.as_slice() {
        [] => bench(),
        folders => report(folders, &["sm_80", "sm_90"]).map(drop),
    }
}

/// Prints the compile time and the resources of every golden, for `cargo xtask bench`.
pub fn bench() -> Result<()> {
    report(&goldens()?, &["sm_80", "sm_90"]).map(drop)
}

/// Checks that every golden compiles with no warning, and that its flow kernels are lean. So must
/// the chosen references beyond QCD, or `all` of them.
pub fn check(all: bool) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    for flows in report(&[goldens()?, references(scratch.path(), all)?].concat(), &["sm_80"])? {
        ensure!(
            flows.registers <= FLOW_REGISTERS && flows.spilled == 0,
            "a flow kernel above spills or uses more than {FLOW_REGISTERS} registers"
        );
    }
    Ok(())
}

/// Writes the kernels of references beyond QCD under `scratch`, and gives their folders.
fn references(scratch: &Path, all: bool) -> Result<Vec<PathBuf>> {
    let (program, mut folders) = (setup::cfqcd()?, Vec::new());
    for set in ["electroweak", "lines", "zprime", "ufo"] {
        let home = setup::root().join("runtime/reference").join(set);
        for entry in fs::read_dir(&home)? {
            let path = entry?.path();
            let name = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".json"));
            let Some(name) = name.filter(|name| all || CHOSEN.contains(name)) else { continue };
            let file: serde_json::Value = serde_json::from_slice(&fs::read(&path)?)?;
            let text =
                |key: &str| file[key].as_str().with_context(|| format!("{name} has no {key}"));
            let model = match set {
                "zprime" => home.clone(),
                "ufo" => home.join(text("model")?),
                _ => text("model")?.into(),
            };
            let mut command = Command::new(&program);
            command.args(["gen", text("process")?, "--model"]).arg(model);
            command.args(file["flags"].as_array().into_iter().flatten().flat_map(|f| f.as_str()));
            setup::run(command.arg("--out").arg(scratch.join(name)).stdout(Stdio::null()))?;
            folders.push(scratch.join(name));
        }
    }
    ensure!(folders.len() >= CHOSEN.len(), "a chosen reference is missing");
    folders.sort();
    Ok(folders)
}

/// Installs NVRTC, and returns its library.
pub fn nvrtc_library() -> Result<PathBuf> {
    Ok(setup::pip(&[NVRTC])?.join("nvidia/cuda_nvrtc/lib/libnvrtc.so.12"))
}

fn goldens() -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(setup::root().join("generated"))?;
    let mut folders: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    folders.retain(|folder| folder.is_dir());
    folders.sort();
    ensure!(!folders.is_empty(), "there are no goldens");
    Ok(folders)
}

/// The `kernel.cu` of each folder, and the files of its decays.
fn sources(folders: &[PathBuf]) -> Vec<PathBuf> {
    let mut sources = Vec::new();
    for folder in folders {
        sources.push(folder.join("kernel.cu"));
        let decays = (1..).map(|number| folder.join(format!("decay-{number}.cu")));
        sources.extend(decays.take_while(|path| path.exists()));
    }
    sources
}

/// Prints a Markdown table, and returns what the flow kernels of each row use.
fn report(folders: &[PathBuf], architectures: &[&str]) -> Result<Vec<Usage>> {
    let ptxas = setup::pip(&[PTXAS])?.join("nvidia/cuda_nvcc/bin/ptxas");
    // SAFETY: NVRTC does nothing harmful when it is loaded. cudarc then finds it by its name.
    let _loaded = unsafe { Library::new(nvrtc_library()?) }?;
    println!(
        "| process | target | NVRTC, s | kernels | registers | spilled, B | local, B | shared, B |"
    );
    println!("|---|---|--:|---|--:|--:|--:|--:|");
    let mut flows = Vec::new();
    let sources = sources(folders);
    for path in &sources {
        let name = path.parent().and_then(Path::file_name);
        let source = fs::read(path).with_context(|| path.display().to_string())?;
        let source = CString::new(source)?;
        for architecture in architectures {
            let start = Instant::now();
            let ptx = compile(&source, architecture).with_context(|| path.display().to_string())?;
            let (name, seconds) = (name.unwrap_or_default(), start.elapsed().as_secs_f64());
            let mut row = format!("`{}` | {architecture} | {seconds:.1}", name.display());
            let log = assemble(&ptxas, &ptx, architecture)?;
            for (kind, usage) in usages(&log)? {
                let Usage { kernels, registers, spilled, local, shared } = usage;
                println!(
                    "| {row} | {kernels} {kind} | {registers} | {spilled} | {local} | {shared} |"
                );
                row = "| |".into();
                flows.extend((kind == "flow").then_some(usage));
            }
        }
    }
    // The production of a chain has only its sum.
    let chains = sources.iter().filter(|path| path.ends_with("decay-1.cu")).count();
    ensure!(
        flows.len() == (sources.len() - chains) * architectures.len(),
        "a file has no flow kernel"
    );
    Ok(flows)
}

/// Compiles to machine code with no option but the two that a user needs, and returns the PTX.
fn compile(source: &CStr, architecture: &str) -> Result<String> {
    let text = |text: Vec<_>| {
        let bytes = text.into_iter().map(|c| c as u8).take_while(|&c| c != 0);
        String::from_utf8_lossy(&bytes.collect::<Vec<_>>()).into_owned()
    };
    let options = [format!("-arch={architecture}"), "-std=c++17".into()];
    let program = nvrtc::create_program(source, Some(c"kernel.cu"))?;
    // SAFETY: the program was just created, and nothing uses it after it is destroyed.
    let (status, log, ptx) = unsafe {
        let status = nvrtc::compile_program(program, &options);
        let (log, ptx) = (nvrtc::get_program_log(program), nvrtc::get_ptx(program));
        nvrtc::destroy_program(program)?;
        (status, text(log?), ptx)
    };
    ensure!(status.is_ok() && log.is_empty(), "NVRTC gives {status:?}:\n{log}");
    Ok(text(ptx?))
}

/// What `ptxas -v` says.
fn assemble(ptxas: &Path, ptx: &str, architecture: &str) -> Result<String> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("kernel.ptx"), ptx)?;
    let mut command = Command::new(ptxas);
    let command = command.args(["-v", "-arch", architecture, "kernel.ptx", "-o", "kernel.cubin"]);
    let output = command.current_dir(&folder).output()?;
    let log = String::from_utf8(output.stderr)?;
    ensure!(output.status.success(), "ptxas failed:\n{log}");
    Ok(log)
}

/// The most that any of some kernels uses, a thread. Memory is in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Usage {
    kernels: u32,
    registers: u32,
    spilled: u32,
    local: u32,
    shared: u32,
}

/// Reads the log of `ptxas -v`. Kernels whose names differ only in a number are of one kind.
fn usages(log: &str) -> Result<Vec<(&str, Usage)>> {
    let mut kinds = std::collections::BTreeMap::<_, Usage>::new();
    for entry in log.split("Compiling entry function '").skip(1) {
        let name = entry.split('\'').next().unwrap_or_default();
        // The functions that a kernel calls follow it, each with its own line of spills.
        let numbers = |unit: &'static str| {
            let before = entry.match_indices(unit).map(|(end, _)| &entry[..end]);
            before.filter_map(|text| text.rsplit([' ', '\n']).next()?.parse::<u32>().ok())
        };
        let most = |unit| {
            let most = numbers(unit).max();
            most.with_context(|| format!("ptxas does not give the{unit} of {name}"))
        };
        let kind = name.trim_end_matches(|c: char| c == '_' || c.is_ascii_digit());
        let usage = kinds.entry(kind).or_default();
        most(" bytes spill stores")?;
        *usage = Usage {
            kernels: usage.kernels + 1,
            registers: usage.registers.max(most(" registers")?),
            spilled: usage.spilled.max(numbers(" bytes spill stores").sum()),
            local: usage.local.max(most(" bytes stack frame")?),
            shared: usage.shared.max(most(" bytes smem").unwrap_or(0)),
        };
    }
    Ok(kinds.into_iter().collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spills_of_called_functions_count() {
        let log = "ptxas info    : Compiling entry function 'flow_1' for 'sm_80'
ptxas info    : Function properties for flow_1
    4096 bytes stack frame, 8 bytes spill stores, 12 bytes spill loads
ptxas info    : Used 130 registers, used 0 barriers, 512 bytes smem, 392 bytes cmem[0]
ptxas info    : Function properties for _Z6vertexPd
    0 bytes stack frame, 16 bytes spill stores, 16 bytes spill loads
ptxas info    : Compiling entry function 'flow_0' for 'sm_80'
ptxas info    : Function properties for flow_0
    8192 bytes stack frame, 0 bytes spill stores, 0 bytes spill loads
ptxas info    : Used 64 registers, used 0 barriers, 392 bytes cmem[0]";
        let expected = Usage { kernels: 2, registers: 130, spilled: 24, local: 8192, shared: 512 };
        assert_eq!(usages(log).unwrap(), [("flow", expected)]);
        assert!(usages("Compiling entry function 'sum' for 'sm_80'").is_err());
    }
}
