//! A process or a CFQCD process that is accepted prints as one that reads back the same.
#![no_main]

use cfqcd_runtime::{ColoredReaction, Inclusive, Model, Reaction};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (text, selection) = text.split_once('\n').unwrap_or((text, ""));
    // It has every particle and vertex that is built in.
    let model = Model::built_in("heft").unwrap();
    if let Ok(process) = Reaction::parse(text, &model) {
        let again = Reaction::parse(&process.to_string(), &model).unwrap();
        assert_eq!((again.legs(), again.name()), (process.legs(), process.name()));
        assert!(process.name().bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_'));
        let _ = process.helicities(selection);
        let _ = process.colors(selection);
    } else if let Ok(line) = Inclusive::parse(text, &model) {
        let again = Inclusive::parse(&line.to_string(), &model).unwrap();
        assert_eq!(again.to_string(), line.to_string());
    }
    if let Ok(class) = ColoredReaction::parse(text, &model) {
        let again = ColoredReaction::parse(&class.to_string(), &model).unwrap();
        assert_eq!(again.to_string(), class.to_string());
    }
});
