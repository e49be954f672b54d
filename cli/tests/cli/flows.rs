//! `cfqcd flows`

use crate::running::{json, stdout};

#[test]
fn classes_are_listed_with_their_factors() {
    let expected = "\
u1 u3~ > g32 g21   +1
u1 u2~ > g21 g0    -1/3
u1 u1~ > g0 g0     +1/9
";
    assert_eq!(stdout(&["flows", "uux_gg"]), expected);
    assert_eq!(stdout(&["flows", "uu_uu"]), "u1 u2 > u2 u1   +1 +1/3\nu1 u2 > u1 u2   -1/3 -1\n");
}

#[test]
fn a_color_configuration_has_its_own_flows() {
    let flows = json(&["flows", "uux_gggg", "--color", "1,1,11,12,23,31", "--abelian", "0"]);
    let flow =
        |name| serde_json::json!({ "process": name, "terms": [{ "abelian": 0, "sign": 1 }] });
    assert_eq!(
        flows["flows"],
        serde_json::json!([flow("u1 u5~ > g54 g21 g32 g43"), flow("u1 u5~ > g21 g32 g43 g54")])
    );
}

#[test]
fn colorless_legs_have_no_line() {
    assert_eq!(
        stdout(&["flows", "udx_epveg"]),
        "u1 d2~ > e+ ve g21   +1\nu1 d1~ > e+ ve g0    -1/3\n"
    );
    assert_eq!(stdout(&["flows", "bbx_h", "--mass", "b=4.7"]), "b1 b1~ > h   +1\n");
    // The scalar makes a singlet of the gluons: δ δ − δ δ/3.
    let flows = stdout(&["flows", "gg_h", "--model", "heft", "--color", "11,11"]);
    assert_eq!(flows, "g12 g21 > h   +1\ng0 g0 > h     -1/3\n");
}
