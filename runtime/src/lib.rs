//! Compiles, caches and runs cfqcd kernels.

pub use cfqcd_generator as generator;
pub use cfqcd_generator::{Abelian, Colors, Flavor, Helicities, Parton, Process};
