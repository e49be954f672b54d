//! Escapes and small elements.

use cfqcd_formats::xml::{Element, escape};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn an_element_is_found_in_text_that_is_no_xml() {
    let text = "pt < 3 & <runs> <run n='2'>a<part seed=\"7\"/>b<part></part></run> it's <";
    let run = Element::find(text, "run").unwrap().unwrap();
    assert_eq!((run.attribute("n"), &*run.text), (Some(2), "ab"));
    let seeds: Vec<_> = run.children("part").map(|part| part.attribute("seed")).collect();
    assert_eq!(seeds, [Some(7), None]);
    assert_eq!(Element::find(text, "card"), Ok(None));
    assert_eq!(Element::find("<a><b>", "a"), Err("<b> is not closed".into()));
    assert!(Element::find(&"<a>".repeat(100_000), "a").unwrap_err().contains("limit"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn text_stays_text(text in "([<>&\"' é;/a]|]]>|&amp;|<!--)*") {
        let escaped = escape(&text);
        let element = Element::find(&format!("<a b=\"{escaped}\">{escaped}</a>"), "a");
        let element = element.unwrap().unwrap();
        prop_assert!(!escaped.contains("]]>"));
        prop_assert_eq!(element.attribute("b"), Some(text.clone()));
        prop_assert_eq!(element.text, text);
    }
}
