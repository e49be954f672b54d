//! The `cfqcd` program.

/// The number of mimalloc's `purge_delay`, and the milliseconds for which it is to keep free memory.
/// By itself it gives that back each second, and the next batch waits for fresh pages.
const PURGE_DELAY: (libmimalloc_sys::mi_option_t, std::ffi::c_long) = (15, 20_000);

fn main() -> std::process::ExitCode {
    // SAFETY: it is not safe for threads, and there is no other yet.
    unsafe { libmimalloc_sys::mi_option_set_default(PURGE_DELAY.0, PURGE_DELAY.1) };
    cfqcd::main(std::env::args_os()).into()
}

#[global_allocator]
static ALLOCATOR: cfqcd::Allocator = cfqcd::Allocator;
