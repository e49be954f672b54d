//! The cross sections of Hagiwara and Takaesu, arXiv:1010.0748, and their recomputation.
//!
//! The recomputation comes from an independent program with matrix-valued currents and its own
//! phase space, whose amplitudes agree with MadGraph's to 2e-13. Its three rows of a process share
//! their points.

/// The process, the Abelian order, and σ in fb as printed in the paper and as recomputed.
pub const ENTRIES: [[&str; 4]; 28] = [
    ["g g > g g", "all", "3.19(0)e11", "3.178(4)e11"],
    ["g g > g g g", "all", "2.61(0)e10", "2.611(5)e10"],
    ["g g > g g g g", "all", "5.81(1)e9", "5.864(14)e9"],
    ["g g > g g g g g", "all", "4.57(1)e9", "1.583(5)e9"],
    ["u u~ > g g", "all", "2.90(0)e7", "2.884(3)e7"],
    ["u u~ > g g", "0", "4.23(1)e7", "4.206(5)e7"],
    ["u u~ > g g", "1", "2.97(0)e7", "2.961(3)e7"],
    ["u u~ > g g g", "all", "1.84(0)e6", "1.836(3)e6"],
    ["u u~ > g g g", "0", "2.65(1)e6", "2.640(5)e6"],
    ["u u~ > g g g", "1", "1.96(1)e6", "1.944(3)e6"],
    ["u u~ > g g g g", "all", "4.52(10)e5", "4.478(13)e5"],
    ["u u~ > g g g g", "0", "6.17(1)e5", "6.175(16)e5"],
    ["u u~ > g g g g", "1", "4.78(1)e5", "4.783(13)e5"],
    ["u u~ > g g g g g", "all", "1.57(3)e5", "1.585(8)e5"],
    ["u u~ > g g g g g", "0", "2.13(1)e5", "2.121(10)e5"],
    ["u u~ > g g g g g", "1", "1.57(4)e5", "1.686(8)e5"],
    ["u u > u u", "all", "2.67(1)e8", "2.665(3)e8"],
    ["u u > u u", "0", "3.65(0)e8", "3.637(5)e8"],
    ["u u > u u", "1", "2.67(1)e8", "2.665(3)e8"],
    ["u u > u u g", "all", "5.88(3)e7", "5.865(10)e7"],
    ["u u > u u g", "0", "6.66(4)e7", "6.606(12)e7"],
    ["u u > u u g", "1", "5.93(3)e7", "5.889(10)e7"],
    ["u u > u u g g", "all", "2.78(2)e7", "2.752(7)e7"],
    ["u u > u u g g", "0", "3.03(3)e7", "3.055(7)e7"],
    ["u u > u u g g", "1", "2.80(2)e7", "2.768(7)e7"],
    ["u u > u u g g g", "all", "1.54(1)e7", "1.549(6)e7"],
    ["u u > u u g g g", "0", "1.73(1)e7", "1.743(7)e7"],
    ["u u > u u g g g", "1", "1.56(1)e7", "1.562(6)e7"],
];

/// Reads `3.178(4)e11` as a value and its error.
pub fn read(text: &str) -> Option<(f64, f64)> {
    let (digits, rest) = text.split_once('(')?;
    let (error, exponent) = rest.split_once(")e")?;
    let exponent: i32 = exponent.parse().ok()?;
    let last_place = exponent - digits.split_once('.')?.1.len() as i32;
    let number = |text: &str, power| Some(text.parse::<f64>().ok()? * 10f64.powi(power));
    Some((number(digits, exponent)?, number(error, last_place)?))
}
