//! Compiles, caches and runs cfqcd kernels.
//!
//! ```
//! use cfqcd_runtime::{MatrixElement, Options};
//!
//! let element = MatrixElement::new(&"u d > u d".parse()?, &Options::default())?;
//! let values = element.evaluate(&[
//!     [250.0, 0.0, 0.0, 250.0],
//!     [250.0, 0.0, 0.0, -250.0],
//!     [250.0, 250.0, 0.0, 0.0],
//!     [250.0, -250.0, 0.0, 0.0],
//! ])?;
//!
//! // At right angles, 4/9 g⁴ (s² + u²)/t² is 20/9 g⁴.
//! let g2 = 4.0 * std::f64::consts::PI * 0.118;
//! assert!((values[0] / (20.0 / 9.0 * g2 * g2) - 1.0).abs() < 1e-12);
//! # Ok::<(), cfqcd_runtime::Error>(())
//! ```

mod cache;
mod chain;
mod check;
mod cpu;
mod cuda;
mod element;
mod error;
mod export;
mod inclusive;
mod kernel;
mod kinematics;
mod loader;
mod options;
mod points;
mod qcd;
mod random;
mod reference;

#[doc(hidden)]
pub use cache::is_compiling;
pub use cache::{CachedKernel, cache_dir, cached_kernels, clear_cache};
pub use cfqcd_generator::{
    Abelian, Branch, ColorFlow, ColoredReaction, Colors, Diagram, End, Field, Flavor, FlowClass,
    Forest, Helicities, Input, Model, Node, Particle, Parton, Picture, Process, Reaction, Tree,
};
#[doc(hidden)]
pub use check::Check;
pub use cpu::Simd;
pub use element::{Evaluator, Unchecked};
pub use error::{Error, Result};
#[doc(hidden)]
pub use inclusive::Inclusive;
#[doc(hidden)]
pub use kinematics::dot;
#[doc(hidden)]
pub use loader::send_notices_to;
pub use num_complex::Complex64;
pub use options::{Backend, Options};
#[doc(hidden)]
pub use points::Events;
pub use points::{PointBatch, Points};
pub use qcd::{MatrixElement, PartialAmplitude};
#[doc(hidden)]
pub use random::flat;
pub use random::{RandomPoints, rambo};
#[doc(hidden)]
pub use reference::{Comparison, Reference};

/// The types that documented items take and give, under the only paths that programs have for them.
#[doc(hidden)]
pub mod generator {
    pub use cfqcd_generator::{Error, Result};

    pub mod text {
        pub use cfqcd_formats::text::Lines;
    }
}

/// E, px, py and pz of one physical particle, in GeV. A batch is its points one after another,
/// each with its legs in the order of the process.
pub type Momentum = [f64; 4];

/// Runs the examples of the manual.
#[cfg(doctest)]
#[doc = include_str!("../../docs/rust.md")]
struct Manual;
