//! `cfqcd amplitude`

use crate::cfqcd;
use crate::running::{POINTS, assert_close, assert_refused, numbers, stdout};

/// The paper's section 4.3: M = A_a + A_b − (A_c + A_d)/N, with the −1/N inside our amplitudes.
#[test]
fn the_flows_of_a_color_configuration_add_up() {
    let select = ["--points", POINTS, "--helicity", "+-+--+-"];
    let mut sums = [0.0; 6];
    for flow in [
        "u1 d5 > u5 d4 g21 g32 g43",
        "u1 d2 > u5 d1 g32 g43 g54",
        "u1 d5 > u4 d5 g21 g32 g43",
        "u1 d2 > u1 d5 g32 g43 g54",
    ] {
        let parts = numbers(&stdout(&[&["amplitude", flow], &select[..]].concat()));
        sums.iter_mut().zip(parts).for_each(|(sum, part)| *sum += part);
    }
    let squares: Vec<_> =
        sums.chunks(2).map(|m| (m[0] * m[0] + m[1] * m[1]) / (36.0 * 6.0)).collect();
    let color = ["eval", "ud_udggg", "--color", "1,1,1,1,12,23,31"];
    assert_close(&squares, &numbers(&stdout(&[&color, &select[..]].concat())), 1e-12);
}

#[test]
fn a_physical_process_is_refused() {
    let arguments = ["amplitude", "u d > u d", "--random", "1", "--helicity", "++++"];
    assert_refused(cfqcd().args(arguments), "carry their color lines");
}
