//! What `cfqcd gen` writes: a kernel in both languages, and `process.yaml`, which says how its
//! programs make the matrix element of one process.

use itertools::Itertools;
use serde::Serialize;

use super::rust::ABI;
use crate::error::Result;
use crate::plan::Plan;
use crate::reaction::{KernelInput, Reaction};
use crate::shape::Content;
use crate::state::Abelian;

/// The name and the text of each file that `cfqcd gen` writes for a process.
pub fn kernel_files(reaction: &Reaction) -> Result<Vec<(&'static str, String)>> {
    reaction.check(Abelian::All)?;
    let content = if reaction.has_sum() { Content::FlowsAndSum } else { Content::Flows };
    let plan = Plan::new(&reaction.shape(content)?);
    let manifest =
        serde_yaml::to_string(&Manifest::new(reaction, &plan)).expect("a manifest is plain data");
    Ok(vec![
        ("kernel.rs", plan.rust()),
        ("kernel.cu", plan.cuda().text),
        ("process.yaml", manifest),
    ])
}

#[derive(Serialize)]
struct Manifest {
    /// 2 if the kernel has inputs past its legs, which a reader of version 1 would not know of.
    version: u32,
    abi: u32,
    process: String,
    kernel: String,
    /// In units of g_s. An amplitude has one factor of it for each leg past two.
    coupling: f64,
    /// The Abelian order of the model.
    abelian: String,
    /// What a square is divided by.
    denominator: f64,
    /// The leg of the process, from 1, at each leg of the sum.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    legs_of_sum: Vec<usize>,
    /// What the names of the flow programs call each of those.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    fields: Vec<String>,
    /// What follows the legs among the inputs.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    inputs: Vec<Input>,
    flow_classes: Vec<String>,
    programs: Vec<Program>,
}

/// Two reals of the inputs, which are multiplied by a power of g_s.
#[derive(Serialize)]
struct Input {
    name: String,
    values: [f64; 2],
    g_s_power: i32,
}

#[derive(Serialize)]
struct Program {
    name: String,
    operations: usize,
}

impl Manifest {
    fn new(reaction: &Reaction, plan: &Plan) -> Self {
        let (model, abelian) = (reaction.model(), reaction.model().abelian(Abelian::All));
        let input = |input: KernelInput| {
            let (values, g_s_power) = input.values(model);
            let name = match input {
                KernelInput::Coupling { row, .. } => format!("coupling of {row}"),
                KernelInput::Size(field) => format!("mass and width of {}", model[field].name),
            };
            Input { name, values, g_s_power }
        };
        let inputs = reaction.kernel_inputs().into_iter().map(input).collect_vec();
        let is_plain = inputs.is_empty();
        let programs = plan
            .programs
            .iter()
            .map(|p| Program { name: p.name.clone(), operations: p.operations });
        Self {
            version: if is_plain { 1 } else { 2 },
            abi: ABI,
            process: reaction.to_string(),
            kernel: plan.shape.to_string(),
            coupling: reaction.unit(),
            abelian: abelian.to_string(),
            denominator: reaction.denominator(),
            legs_of_sum: reaction
                .places()
                .iter()
                .filter(|_| reaction.has_sum() || !is_plain)
                .map(|leg| leg + 1)
                .collect(),
            fields: plan
                .shape
                .sketch
                .legs
                .iter()
                .filter(|_| !is_plain)
                .map(|&field| plan.shape.symbol(field))
                .collect(),
            inputs,
            flow_classes: reaction.classes(abelian).iter().map(ToString::to_string).collect(),
            programs: programs.collect(),
        }
    }
}
