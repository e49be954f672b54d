//! The traits of each type. This file only has to compile.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use cfqcd_runtime::*;

macro_rules! implement {
    ($([$($type:ty),+]: $traits:tt;)+) => {$($(implement!($type: $traits);)+)+};
    ($type:ty: [$($trait:path),+]) => {
        const _: () = {
            const fn holds<T: 'static $(+ $trait)+>() {}
            holds::<$type>();
        };
    };
}

/// The error of `Process::new`, of the parsers and of `Points`.
type Cause = <Process as FromStr>::Err;

implement! {
    [Flavor, Parton, Particle, Abelian, ColorFlow]: [Copy, Debug, Ord, Hash];
    [Helicities, Colors, Backend, Simd]: [Copy, Debug, Eq, Hash];
    [Node]: [Copy, Debug, Eq];
    [Process]: [Clone, Debug, Ord, Hash];
    [FlowClass]: [Clone, Debug, Eq];
    [PointBatch]: [Clone, Debug, PartialEq];
    [Diagram, Model, Options, CachedKernel]: [Clone, Debug];
    [Unchecked<'static>]: [Copy];
    [Abelian, Backend, Model, Options, PointBatch]: [Default];

    [Flavor, Parton, Particle, Process, FlowClass, Diagram]: [Display];
    [Abelian, Helicities, Colors, Simd]: [Display];
    [Flavor, Process, FlowClass, Abelian]: [FromStr<Err = Cause>];
    [Particle]: [FromStr<Err = String>];
    [Simd]: [FromStr<Err = Error>];
    [Error, Cause]: [std::error::Error, Send, Sync, Unpin];
    [Error]: [From<Cause>];

    [
        Flavor, Parton, Particle, Process, Abelian, Helicities, Colors, ColorFlow, FlowClass, Node,
        Diagram, Picture, Model, Options, Backend, Simd, CachedKernel, PointBatch, RandomPoints
    ]: [Send, Sync, Unpin, UnwindSafe, RefUnwindSafe];
    [MatrixElement, PartialAmplitude, Unchecked<'static>]: [Send, Sync, Unpin];
    [Points]: [Send, Unpin];

    [Field]: [Copy, Debug, Ord, Hash];
    [Input]: [Clone, Debug, Ord, Hash];
    [Reaction, ColoredReaction, Tree, Branch, End]: [Clone, Debug];
    [Reaction, ColoredReaction, Tree]: [Display];
    [Field, Input, Reaction, ColoredReaction, Tree, Branch, End, Forest, Evaluator]: [Send, Sync, Unpin];
}

const _: fn(Momentum) -> [f64; 4] = |momentum| momentum;
const _: fn(Complex64) -> num_complex::Complex<f64> = |number| number;
const _: fn(Result<u8>) -> std::result::Result<u8, Error> = |result| result;
const _: fn(Result<u8, Cause>) -> std::result::Result<u8, Cause> = |result| result;
