//! `cfqcd width`

use crate::cfqcd;
use crate::running::{assert_close, assert_refused, json, stdout};

/// MadGraph's `sm` has this width, which it computes in the same way.
#[test]
fn it_lists_the_decays_of_a_particle() {
    let top = json(&["width", "t", "--mass", "b=4.7"]);
    assert_close(&[top["width_gev"].as_f64().unwrap()], &[1.4915], 1e-4);
    assert_eq!(top["channels"][0]["branching"], 1.0);
    assert_eq!(json(&["width", "w+"])["channels"].as_array().unwrap().len(), 5);
    assert!(stdout(&["width", "u"]).contains("no open decay"));
}

#[test]
fn it_refuses_what_is_no_decay() {
    assert_refused(cfqcd().args(["width", "y"]), "unknown particle");
    assert_refused(cfqcd().args(["width", "u u~ > e+ e-"]), "is no decay");
}
