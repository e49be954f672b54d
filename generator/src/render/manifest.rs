//! `process.yaml`: how the programs of a kernel make the matrix element of one process.

use serde::Serialize;

use crate::{ABI, Abelian, Content, FlowClass, Model, Plan, Process};

/// The version of the format.
const VERSION: u32 = 1;

#[derive(Serialize)]
struct Manifest {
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
    flow_classes: Vec<String>,
    programs: Vec<Program>,
}

#[derive(Serialize)]
struct Program {
    name: String,
    operations: usize,
}

pub(super) fn manifest(process: &Process, model: &Model, plan: &Plan, legs: &[usize]) -> String {
    let abelian = model.abelian(Abelian::All);
    let programs = plan
        .programs
        .iter()
        .map(|program| Program { name: program.name.clone(), operations: program.operations });
    let has_sum = plan.shape.content != Content::Flows;
    let manifest = Manifest {
        version: VERSION,
        abi: ABI,
        process: process.to_string(),
        kernel: plan.shape.to_string(),
        coupling: model.coupling(),
        abelian: abelian.to_string(),
        denominator: process.denominator(),
        legs_of_sum: legs.iter().filter(|_| has_sum).map(|leg| leg + 1).collect(),
        flow_classes: FlowClass::all(process, abelian).iter().map(|c| c.to_string()).collect(),
        programs: programs.collect(),
    };
    serde_yaml::to_string(&manifest).expect("a manifest is plain data")
}
