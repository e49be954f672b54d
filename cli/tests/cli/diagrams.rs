//! `cfqcd diagrams`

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
