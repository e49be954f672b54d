//! Prints a plan as source text.

mod cuda;
mod cuda_routine;
mod manifest;
mod rust;
mod tables;

use std::sync::LazyLock;

use tera::{Context, Tera};

use crate::{Abelian, Content, Model, Plan, Process, Result, Shape};

pub use cuda::{CudaProgram, CudaSource};
pub use rust::ABI;

/// The name and the text of each file that `cfqcd gen` writes for a process.
pub fn kernel_files(
    process: &Process,
    model: &Model,
    massive: impl Fn(crate::Flavor) -> bool,
) -> Result<Vec<(&'static str, String)>> {
    model.check(process, Abelian::All)?;
    let content = if Shape::has_sum(process) { Content::FlowsAndSum } else { Content::Flows };
    let (shape, legs) = Shape::of(process, content, massive)?;
    let plan = Plan::new(&shape);
    Ok(vec![
        ("kernel.rs", plan.rust()),
        ("kernel.cu", plan.cuda().text),
        ("process.yaml", manifest::manifest(process, model, &plan, &legs)),
    ])
}

/// Stands for everything that the text of a kernel depends on, apart from its shape.
pub fn fingerprint() -> impl Iterator<Item = &'static str> {
    let templates = cfqcd_templates::ALL.iter().map(|&(_, text)| text);
    templates.chain([env!("CFQCD_SOURCE_HASH")])
}

/// Fills one of the embedded templates.
fn fill(template: &str, context: &Context) -> String {
    static TEMPLATES: LazyLock<Tera> = LazyLock::new(|| {
        let mut tera = Tera::default();
        tera.add_raw_templates(cfqcd_templates::ALL.iter().copied())
            .expect("the templates are well formed");
        tera
    });
    TEMPLATES.render(template, context).expect("the context fits the template")
}
