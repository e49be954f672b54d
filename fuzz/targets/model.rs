//! The three files of a model, with `%` between them.
#![no_main]

use cfqcd_runtime::{Abelian, Flavor, Model};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut texts = text.split('%');
    let texts = [(); 3].map(|()| texts.next().unwrap_or_default());
    if let Ok(model) = Model::parse("model".as_ref(), texts) {
        assert!(model.coupling().is_finite());
        assert!(Flavor::ALL.iter().all(|&quark| model.mass(quark) >= 0.0));
        let _ = model.check(&"ug_ug".parse().unwrap(), Abelian::All);
    }
});
