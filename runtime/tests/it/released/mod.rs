//! Every documented item of the releases, used as an outside program would use it.
//!
//! Add to these tests; never change or remove a use. Types are spelled out, so that another
//! signature fails to compile, and matches have no catch-all arm unless the release demanded one.

mod evaluation;
mod flows;
mod particles;
mod reactions;
mod traits;

/// `u d > u d` at right angles.
const POINT: [cfqcd_runtime::Momentum; 4] = [
    [250.0, 0.0, 0.0, 250.0],
    [250.0, 0.0, 0.0, -250.0],
    [250.0, 250.0, 0.0, 0.0],
    [250.0, -250.0, 0.0, 0.0],
];
