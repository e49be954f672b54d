//! A banner that is imported gives a card that reads back the same.
#![no_main]

use std::path::Path;

use cfqcd_cards::{Card, Sources};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let sources = Sources::of_banner(text, Path::new("banner"));
    if let Ok(import) = sources.and_then(|sources| sources.import(&[])) {
        assert_eq!(import.to_string().parse::<Card>().unwrap(), import.card);
    }
});
