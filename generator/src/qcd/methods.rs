//! The methods by which general types take those of the view.

use super::class::FlowClass;
use super::diagram::Diagram;
use super::parton::{Flavor, Parton};
use super::process::Process;
use crate::error::Result;
use crate::flow::ColorFlow;
use crate::model::Model;
use crate::picture::Picture;
use crate::state::{Abelian, Colors, Helicities};

impl Model {
    /// The mass of a quark in GeV; zero if the model has no such quark.
    pub fn mass(&self, flavor: Flavor) -> f64 {
        self.field_of_code(Parton::Quark(flavor).pdg()).map_or(0.0, |quark| self.mass_of(quark))
    }

    /// Checks that the model has every vertex of every diagram of a process.
    pub fn check(&self, process: &Process, abelian: Abelian) -> Result<()> {
        process.in_model(self)?.check(abelian)
    }

    /// The same for one flow class.
    pub fn check_class(&self, class: &FlowClass, abelian: Abelian) -> Result<()> {
        class.in_model(self)?.check(abelian)
    }
}

impl Helicities {
    /// The configuration of `process` in which leg `i` is `+` where bit `i` of `plus` is set.
    pub fn from_bits(process: &Process, plus: u16) -> Self {
        Self::of(
            process.sides(),
            (0..process.legs().len()).map(|leg| 2 * (plus >> leg & 1) as i8 - 1),
        )
    }

    /// Reads one sign a leg, such as `-++-+`.
    pub fn parse(process: &Process, text: &str) -> Result<Self> {
        process.general().helicities(text)
    }

    /// Every configuration of `process`.
    pub fn all(process: &Process) -> impl Iterator<Item = Self> + '_ {
        process.general().all_helicities()
    }

    /// Checks that there is one helicity for each leg of `process`.
    pub fn check(self, process: &Process) -> Result<()> {
        process.general().check_states(Some(self), None)
    }
}

impl Colors {
    /// The configuration with this color and anticolor for each leg: 1 to 3, or 0 where it has none.
    pub fn new(process: &Process, charges: &[[u8; 2]]) -> Result<Self> {
        process.general().colors_of(charges)
    }

    /// Reads a list such as `1,3,11,13,22`.
    pub fn parse(process: &Process, text: &str) -> Result<Self> {
        process.general().colors(text)
    }

    /// Checks that the charges are those of the legs of `process`.
    pub fn check(&self, process: &Process) -> Result<()> {
        process.general().check_states(None, Some(*self))
    }
}

impl ColorFlow {
    /// Visits the flows of one color configuration that have a term of this Abelian order.
    pub fn each_of(process: &Process, colors: &Colors, abelian: Abelian, visit: impl FnMut(Self)) {
        process.general().each_flow(colors, abelian, visit);
    }

    /// Every flow without an Abelian gluon: those that a parton shower can start from.
    pub fn leading(process: &Process) -> Vec<Self> {
        process.general().leading_flows()
    }

    /// The physical color and anticolor line of each leg, counted from 1, or 0 where it has none.
    pub fn lines(&self, _process: &Process) -> Vec<[u8; 2]> {
        self.physical_lines()
    }
}

impl Picture {
    /// The color flow of a class: one blob that stands for all its diagrams.
    pub fn of_class(class: &FlowClass) -> Self {
        Self::of_flow(&class.general)
    }

    /// A diagram of `class`.
    pub fn of_diagram(class: &FlowClass, diagram: &Diagram) -> Self {
        Self::of_tree(&class.general, &diagram.general)
    }
}
