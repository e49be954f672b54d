//! A process or a CFQCD process that is accepted prints as one that reads back the same.
#![no_main]

use cfqcd_runtime::{Colors, FlowClass, Helicities, Process};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (text, selection) = text.split_once('\n').unwrap_or((text, ""));
    if let Ok(process) = text.parse::<Process>() {
        assert_eq!(process.to_string().parse::<Process>().unwrap(), process);
        assert_eq!(process.name().parse::<Process>().unwrap(), process);
        let _ = Helicities::parse(&process, selection);
        let _ = Colors::parse(&process, selection);
    }
    if let Ok(class) = text.parse::<FlowClass>() {
        let again: FlowClass = class.to_string().parse().unwrap();
        assert_eq!(again.to_string(), class.to_string());
    }
});
