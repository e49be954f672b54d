//! The files of a UFO model, a restriction and then a process, with `%` between them.
#![no_main]

use cfqcd_runtime::{Model, Reaction};

const FILES: [&str; 8] = [
    "particles.py",
    "parameters.py",
    "couplings.py",
    "lorentz.py",
    "vertices.py",
    "coupling_orders.py",
    "function_library.py",
    "restrict_default.dat",
];

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut texts = text.split('%');
    let files = FILES.map(|name| (name, texts.next().unwrap_or_default()));
    let Ok(model) = Model::parse_ufo("model".as_ref(), &files) else {
        return;
    };
    for field in model.fields().take(8) {
        assert!(model.mass_of(field) >= 0.0 && model.width_of(field) >= 0.0);
        assert_eq!(model[model[field].anti].anti, field);
        let _ = model.decays(field, 0.118);
    }
    let reaction = Reaction::parse(texts.next().unwrap_or("ug_ug"), &model);
    if let Some(reaction) = reaction.ok().filter(|reaction| reaction.legs().len() <= 5) {
        assert!(reaction.denominator() >= 1.0 && !reaction.leading_flows().is_empty());
    }
});
