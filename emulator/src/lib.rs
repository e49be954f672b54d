//! Stand-ins for the CUDA driver and NVRTC: test equipment, never installed with the product.
//!
//! The shared library exports both C interfaces. [`Emulation`] puts it on a command's library
//! path as `libcuda.so` and `libnvrtc.so`. Its NVRTC compiles a kernel for the host with `g++`,
//! and its driver runs that code once for every thread of the grid.
//!
//! What a device would punish only now and then, the stand-in refuses every time, and it says
//! why on stderr.

/// Exports C functions whose bodies return a `Result` with the status as its error.
///
/// Each signature is compared with cudarc's binding to NVIDIA's header at compile time.
macro_rules! export {
    ($status:ty, $success:expr; $(fn $name:ident($($arg:ident: $type:ty),* $(,)?) $body:block)*) => {$(
        const _: unsafe fn($($type),*) -> $status = sys::$name;

        #[unsafe(no_mangle)]
        pub(crate) unsafe extern "C" fn $name($($arg: $type),*) -> $status {
            let call = || -> Result<(), $status> { $body };
            call().err().unwrap_or($success)
        }
    )*};
}

mod context;
mod driver;
mod emulation;
mod host;
mod kernel;
mod memory;
mod nvrtc;
#[cfg(test)]
mod tests;

pub use emulation::{Emulation, Fault};

/// What a call to the driver gives.
type Outcome<T = ()> = Result<T, cudarc::driver::sys::CUresult>;

/// Explains on stderr why a call is refused, and returns its status.
fn refuse<T, E>(status: E, reason: impl std::fmt::Display) -> Result<T, E> {
    eprintln!("CUDA stand-in: {reason}");
    Err(status)
}
