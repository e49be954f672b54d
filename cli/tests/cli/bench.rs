//! `cfqcd bench`

use crate::cfqcd;
use crate::running::{assert_refused, json};

#[test]
fn it_reports_a_time_and_an_operation_count() {
    for sum in ["exact", "sampled", "colors", "flow"] {
        let report = json(&["bench", "ud_udg", "--sum", sum, "--seconds", "0.01"]);
        assert_eq!(report["sum"], sum);
        for key in ["ns_per_point", "operations_per_point", "points"] {
            assert!(report[key].as_f64().unwrap() > 0.0, "{report}");
        }
    }
    assert_refused(cfqcd().args(["bench", "gg_gg", "--seconds", "0"]), "positive");
}
