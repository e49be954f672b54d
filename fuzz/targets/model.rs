//! The three files of a model and then a process, with `%` between them.
#![no_main]

use cfqcd_runtime::{Abelian, Input, Model, Reaction};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut texts = text.split('%');
    let files = [(); 3].map(|()| texts.next().unwrap_or_default());
    let Ok(model) = Model::parse("model".as_ref(), files) else {
        return;
    };
    assert!(model.coupling().is_finite());
    for field in model.fields().take(8) {
        assert!(model.mass_of(field) >= 0.0 && model.width_of(field) >= 0.0);
        if let Ok(heavy) = model.with([(Input::Mass(model[field].name.clone()), 7.0)]) {
            assert_eq!(heavy.mass_of(model[field].anti), 7.0);
        }
    }
    let reaction = Reaction::parse(texts.next().unwrap_or("ug_ug"), &model);
    if let Some(reaction) = reaction.ok().filter(|reaction| reaction.legs().len() <= 6) {
        let _ = reaction.check(Abelian::All);
        assert!(reaction.denominator() >= 1.0 && !reaction.assumptions().is_empty());
        for input in reaction.kernel_inputs() {
            assert!(!input.values(&model).0[0].is_nan());
        }
    }
});
