//! What `cfqcd gen` writes: a kernel in both languages, and `process.yaml`, which says how its
//! programs make the matrix element of one process.

use itertools::Itertools;
use serde::Serialize;

use super::rust::ABI;
use crate::error::Result;
use crate::plan::Plan;
use crate::reaction::{KernelInput, Part, Reaction};
use crate::shape::Content;
use crate::state::Abelian;

/// The name and the text of each file that `cfqcd gen` writes for a process.
/// Each decay of a chain has three files of its own, which start with `decay-` and its number.
pub fn kernel_files(reaction: &Reaction) -> Result<Vec<(String, String)>> {
    reaction.check(Abelian::All)?;
    let content = match reaction.has_sum() {
        true if !reaction.parts().is_empty() => Content::Sum,
        true => Content::FlowsAndSum,
        false => Content::Flows,
    };
    let files =
        |names: [String; 3], reaction: &Reaction, part: Option<&Part>, content| -> Result<_> {
            let plan = Plan::new(&reaction.shape(content)?);
            let manifest = serde_yaml::to_string(&Manifest::new(reaction, part, &plan))
                .expect("a manifest is plain data");
            Ok(names.into_iter().zip([plan.rust(), plan.cuda().text, manifest]).collect_vec())
        };
    let names = ["kernel.rs", "kernel.cu", "process.yaml"].map(String::from);
    let mut all = files(names, reaction, reaction.parts().last(), content)?;
    for (number, part) in (1..).zip(reaction.parts()).filter(|(_, part)| part.mother().is_some()) {
        let names = ["rs", "cu", "yaml"].map(|extension| format!("decay-{number}.{extension}"));
        all.extend(files(names, &part.reaction, Some(part), Content::Flows)?);
    }
    Ok(all)
}

#[derive(Serialize)]
struct Manifest {
    /// 2 if the kernel has inputs past its legs, which a reader of version 1 would not know of.
    /// 3 for a line or a model that version 2 did not have.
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
    /// For each leg of a part of a chain, what it is in the whole.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    legs_of_chain: Vec<ChainLeg>,
    /// The pairs of classes of orders that the square has, if it has not all.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    interference: Vec<[usize; 2]>,
    flow_classes: Vec<String>,
    programs: Vec<Program>,
}

#[derive(Serialize)]
struct ChainLeg {
    /// The legs, from 1, that have its momentum together.
    legs: Vec<usize>,
    /// The number of its decay, and how many of its wave functions the kernel takes at once.
    #[serde(skip_serializing_if = "Option::is_none")]
    decay: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    waves: Option<usize>,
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
    fn new(reaction: &Reaction, part: Option<&Part>, plan: &Plan) -> Self {
        let (model, abelian) = (reaction.model(), reaction.model().abelian(Abelian::All));
        let input = |input: KernelInput| {
            let (values, g_s_power) = input.values(model);
            let name = match input {
                KernelInput::Coupling { row, .. } => format!("coupling of {row}"),
                KernelInput::Size(field) => format!("mass and width of {}", model[field].name),
                KernelInput::Window => "window of $, in widths".into(),
            };
            Input { name, values, g_s_power }
        };
        let inputs = reaction.kernel_inputs().into_iter().map(input).collect_vec();
        let is_plain = inputs.is_empty();
        let programs = plan
            .programs
            .iter()
            .map(|p| Program { name: p.name.clone(), operations: p.operations });
        let leg = |part: &Part, leg: usize| ChainLeg {
            legs: part.spans[leg].iter().map(|leg| leg + 1).collect(),
            decay: part.decays[leg].map(|decay| decay + 1),
            waves: part.decays[leg]
                .map(|_| if plan.shape.content == Content::Sum { part.waves(leg) } else { 1 }),
        };
        let is_new = reaction.depends_on_frame()
            || reaction.sides().is_decay()
            || !reaction.interference().is_empty()
            || !reaction.has_quark_lines();
        Self {
            version: if is_new { 3 } else { 2 - u32::from(is_plain) },
            legs_of_chain: part
                .iter()
                .flat_map(|part| (0..part.spans.len()).map(|it| leg(part, it)))
                .collect(),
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
            fields: (0..plan.shape.legs())
                .filter(|_| !is_plain)
                .map(|leg| plan.shape.marked_symbol(plan.shape.sketch.label(leg)))
                .collect(),
            inputs,
            interference: reaction.interference().into(),
            flow_classes: reaction
                .production()
                .classes(abelian)
                .iter()
                .map(ToString::to_string)
                .collect(),
            programs: programs.collect(),
        }
    }
}
