//! Compiles CUDA source for the host, and keeps the result.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, io};

const DEVICE: &str = include_str!("device.h");
const GRID: &str = include_str!("grid.h");

const FLAGS: [&str; 9] = [
    "-std=c++17",
    "-Og",
    "-shared",
    "-fPIC",
    "-fvisibility=hidden",
    "-fno-math-errno",
    // An index past the end of a table traps, and an unset local is a huge number.
    "-fsanitize=bounds",
    "-fsanitize-undefined-trap-on-error",
    "-ftrivial-auto-var-init=pattern",
];

/// Changes whenever the same source would compile to something else.
pub(crate) fn revision() -> u64 {
    hash((DEVICE, GRID, FLAGS))
}

/// A shared library in which `emulated_NAME` describes and runs each kernel `NAME` of `source`.
/// The error is the compiler's log.
pub(crate) fn compile(directory: &Path, source: &str) -> Result<PathBuf, String> {
    let directory = directory.join("kernels");
    let library = directory.join(format!("{:016x}.so", hash((revision(), source))));
    if library.exists() {
        return Ok(library);
    }
    let mut text = format!("{DEVICE}#line 1 \"kernel.cu\"\n{source}\n#line 1 \"grid.h\"\n{GRID}");
    for (name, most_threads) in kernels(source) {
        text += &format!(
            "extern \"C\" [[gnu::visibility(\"default\")]] const emulator::Entry emulated_{name} \
             = emulator::Kernel<{name}>::entry({most_threads});\n"
        );
    }
    let output = temporary(&directory);
    let input = output.with_extension("cpp");
    let run = || -> io::Result<_> {
        fs::create_dir_all(&directory)?;
        fs::write(&input, text)?;
        let mut compiler = Command::new("g++");
        let run = compiler.args(FLAGS).arg(&input).arg("-o").arg(&output);
        let run = run.output();
        fs::remove_file(&input)?;
        let run = run?;
        if !run.status.success() {
            return Ok(Err(String::from_utf8_lossy(&run.stderr).into_owned()));
        }
        fs::rename(&output, &library)?;
        Ok(Ok(library))
    };
    run().map_err(|cause| format!("cannot run g++ in {}: {cause}", directory.display()))?
}

/// A name in `directory` that no other thread or process uses.
pub(crate) fn temporary(directory: &Path) -> PathBuf {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let count = COUNT.fetch_add(1, Ordering::Relaxed);
    directory.join(format!("tmp-{}-{count}", std::process::id()))
}

/// The name of each kernel and the most threads that its blocks may have.
fn kernels(source: &str) -> impl Iterator<Item = (&str, &str)> {
    let declarations = source.split("extern \"C\" __global__ void").skip(1);
    declarations.filter_map(|text| {
        let (threads, rest) = match text.trim_start().strip_prefix("__launch_bounds__(") {
            Some(bounds) => bounds.split_once(')')?,
            None => ("1024", text),
        };
        Some((rest.split_once('(')?.0.trim(), threads.split(',').next()?))
    })
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
