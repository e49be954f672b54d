//! The `cfqcd` program.

fn main() -> std::process::ExitCode {
    cfqcd::main(std::env::args_os()).into()
}

/// The system's is slow for aligned columns, of which a run makes millions.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
