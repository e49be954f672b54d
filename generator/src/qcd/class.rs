//! A color flow of partons.

use std::fmt;
use std::str::FromStr;

use super::particle::Particle;
use super::process::Process;
use crate::error::{Error, Result};
use crate::flow::ColorFlow;
use crate::model::Model;
use crate::reaction::ColoredReaction;
use crate::state::Abelian;

/// A CFQCD process such as `u1 d5 > u5 d4 g43 g32 g21`: a process, a color flow, and a number for
/// each color line. With its legs permuted it stands for a whole class of flows.
#[derive(Clone)]
pub struct FlowClass {
    process: Process,
    pub(super) general: ColoredReaction,
}

impl FlowClass {
    /// The flow classes of a process up to an Abelian order, the lower orders first.
    pub fn all(process: &Process, abelian: Abelian) -> Vec<Self> {
        let classes = process.general().classes(abelian).into_iter();
        classes.map(|general| Self { process: process.clone(), general }).collect()
    }

    /// Numbers the lines of a flow as the paper does.
    pub fn new(process: &Process, flow: ColorFlow) -> Self {
        Self { process: process.clone(), general: process.general().class_of(flow) }
    }

    /// The class that `text` spells if it is a CFQCD process, or else all classes of its process.
    pub fn named(text: &str, abelian: Abelian) -> Result<Vec<Self>> {
        match ColoredReaction::is_meant(text, &Model::default()) {
            true => Ok(vec![text.parse()?]),
            false => Ok(Self::all(&text.parse()?, abelian)),
        }
    }

    /// The same class in a model.
    pub fn in_model(&self, model: &Model) -> Result<ColoredReaction> {
        Ok(self.general.moved_to(self.process.in_model(model)?))
    }

    /// The physical process.
    pub fn process(&self) -> &Process {
        &self.process
    }

    /// The color flow.
    pub fn flow(&self) -> ColorFlow {
        self.general.flow()
    }

    /// The particle of each leg, as in the name of the class.
    pub fn particles(&self) -> Vec<Particle> {
        let model = self.general.reaction().model();
        self.general.particles().into_iter().filter_map(|leg| Particle::of(model, leg)).collect()
    }

    /// The number of Abelian gluons under each pairing of the quarks, and the pairing's sign.
    pub fn terms(&self) -> Vec<(usize, i8)> {
        self.general.terms()
    }
}

impl FromStr for FlowClass {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parsed = ColoredReaction::parse(text, &Model::default())?;
        let process: Process = parsed.reaction().to_string().parse()?;
        Ok(Self { general: parsed.moved_to(process.general()), process })
    }
}

impl PartialEq for FlowClass {
    fn eq(&self, other: &Self) -> bool {
        self.particles() == other.particles()
    }
}

impl Eq for FlowClass {}

impl fmt::Display for FlowClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.general.fmt(f)
    }
}

impl fmt::Debug for FlowClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "FlowClass({self})")
    }
}
