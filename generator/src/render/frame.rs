//! The templates that hold the frame of a kernel.

use std::sync::LazyLock;

use tera::{Context, Tera};

use crate::shape::{INPUTS_PER_LEG, Shape};

/// What the comment at the top of a kernel says of its shape.
pub(super) fn legend(shape: &Shape) -> Context {
    let mut context = Context::new();
    context.insert("shape", &shape.to_string());
    context.insert("inputs", &shape.inputs());
    let first_wave = shape.wave_input(&shape.sketch, 0);
    context.insert("parameters", &((first_wave - INPUTS_PER_LEG * shape.legs()) / 2));
    context.insert("is_fed", &(shape.inputs() > first_wave));
    context.insert(
        "has_tensors",
        &shape.sketch.theory.vertices.iter().any(|it| !it.structure.is_usual()),
    );
    context.insert("is_open", &shape.sketch.open_leg().is_some());
    context
}

/// Stands for everything that the text of a kernel depends on, apart from its shape.
pub fn fingerprint() -> impl Iterator<Item = &'static str> {
    let templates = cfqcd_templates::ALL.iter().map(|&(_, text)| text);
    templates.chain([env!("CFQCD_SOURCE_HASH")])
}

/// Fills one of the embedded templates.
pub(super) fn fill(template: &str, context: &Context) -> String {
    static TEMPLATES: LazyLock<Tera> = LazyLock::new(|| {
        let mut tera = Tera::default();
        tera.add_raw_templates(cfqcd_templates::ALL.iter().copied())
            .expect("the templates are well formed");
        tera
    });
    TEMPLATES.render(template, context).expect("the context fits the template")
}
