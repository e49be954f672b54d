//! `cfqcd diagrams`

use std::io::Read;
use std::process::{Command, Stdio};

use crate::running::{json, stdout};

#[test]
fn each_class_is_listed_with_its_diagrams() {
    let expected = "\
u1 u3~ > g32 g21: 2 diagrams
    1  + u1~(1) u2[u3(2) g32(3)] g21(4)
    2  + u1~(1) u3(2) g31[g32(3) g21(4)]
";
    assert_eq!(stdout(&["diagrams", "uux_gg", "--abelian", "0"]), expected);
    assert_eq!(stdout(&["diagrams", "U1 U3~ > G32 G21"]), expected);
}

#[test]
fn identical_quarks_have_both_pairings() {
    let listing = json(&["diagrams", "u1 u2 > u2 u1"]);
    let expected = serde_json::json!([
        { "tree": "u1~(1) u2(3) g21[u2~(2) u1(4)]", "sign": 1, "abelian": 0 },
        { "tree": "u1~(1) u1(4) g0[u2~(2) u2(3)]", "sign": -1, "abelian": 1 },
    ]);
    assert_eq!(listing["classes"][0]["diagrams"], expected);
}

#[test]
fn colorless_particles_stand_by_their_names() {
    let listing = stdout(&["diagrams", "u d~ > e+ ve"]);
    assert_eq!(listing, "u1 d1~ > e+ ve: 1 diagram\n    1  + u1~(1) d1(2) w+[e+(3) ve(4)]\n");
}

/// All diagrams of ten partons would not fit in memory.
#[test]
fn a_long_listing_starts_at_once_and_ends_with_its_reader() {
    for (flags, start) in [(&[][..], "u1 u"), (&["--json"], "{\n  ")] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cfqcd"));
        command.args(["diagrams", "uu_uu6g"]).args(flags).stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let mut first = [0; 4];
        child.stdout.take().unwrap().read_exact(&mut first).unwrap();
        assert_eq!(first, start.as_bytes());
        assert_eq!(child.wait_with_output().unwrap().stderr, b"");
    }
}
