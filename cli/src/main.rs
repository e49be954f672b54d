//! The `cfqcd` program.

fn main() -> std::process::ExitCode {
    cfqcd::main(std::env::args_os()).into()
}

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
