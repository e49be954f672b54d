//! The `cfqcd` program.

fn main() -> std::process::ExitCode {
    cfqcd::main(std::env::args_os()).into()
}
