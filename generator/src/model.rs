//! A model, as the users of the generator hold it.

use std::path::Path;

use cfqcd_models::{Field, Input};

use crate::error::Result;
use crate::state::Abelian;

/// Which fields and vertices there are, their masses and widths, and their couplings. The default
/// is the built-in Standard Model. A clone is cheap.
#[derive(Clone, Debug, Default)]
pub struct Model(cfqcd_models::Model);

impl Model {
    /// The names of the three files of a model.
    #[doc(hidden)]
    pub const FILES: [&str; 3] = cfqcd_models::Model::FILES;

    /// The built-in model `sm` or `heft`.
    pub fn built_in(name: &str) -> Option<Self> {
        cfqcd_models::Model::built_in(name).map(Self)
    }

    /// Reads a UFO model with its default restriction, or else `particles.dat`, `interactions.dat`
    /// and, if it is there, `couplings.yaml`.
    pub fn read(folder: &Path) -> Result<Self> {
        Ok(Self(cfqcd_models::Model::read(folder)?))
    }

    /// Reads the texts of the three files, as if they were in `folder`.
    #[doc(hidden)]
    pub fn parse(folder: &Path, texts: [&str; 3]) -> Result<Self> {
        Ok(Self(cfqcd_models::Model::parse(folder, texts)?))
    }

    /// The model that a user names, and a notice if a folder hides a built-in one.
    #[doc(hidden)]
    pub fn named(name: &Path) -> Result<(Self, Option<String>)> {
        Ok(cfqcd_models::Model::named(name).map(|(model, notice)| (Self(model), notice))?)
    }

    /// The same model with some inputs changed. What is derived from them follows.
    pub fn with(&self, inputs: impl IntoIterator<Item = (Input, f64)>) -> Result<Self> {
        Ok(Self(self.0.with(inputs)?))
    }

    /// The same model with kernels that take no shortcut.
    #[doc(hidden)]
    pub fn without_shortcuts(&self) -> Result<Self> {
        Ok(Self(self.0.without_shortcuts()?))
    }

    /// Reads the files of a UFO model, each a name and a text, as if they were in `folder`.
    #[doc(hidden)]
    pub fn parse_ufo(folder: &Path, files: &[(&str, &str)]) -> Result<Self> {
        Ok(Self(cfqcd_models::Model::parse_ufo(folder, files)?))
    }

    /// The coupling of the U(3) vertices in units of g_s: the paper's `G2`.
    pub fn coupling(&self) -> f64 {
        self.0.coupling()
    }

    /// The Abelian order that `wanted` comes to: without `g0` the model is a U(3) theory.
    pub fn abelian(&self, wanted: Abelian) -> Abelian {
        if self.0.has_abelian_gluon() { wanted } else { Abelian::Zero }
    }

    /// Every particle and antiparticle, in the order of the PDG codes.
    pub fn fields(&self) -> impl Iterator<Item = Field> + Clone + use<> {
        self.0.fields()
    }

    /// The field of a name, in either case. `p`, `m` and `x` may stand for `+`, `-` and `~`.
    pub fn field(&self, name: &str) -> Option<Field> {
        self.0.field(name)
    }

    /// The field of a PDG code.
    pub fn field_of_code(&self, pdg: i32) -> Option<Field> {
        self.0.field_of_code(pdg)
    }

    /// The mass of a field in GeV.
    pub fn mass_of(&self, field: Field) -> f64 {
        self.0.mass_of(field)
    }

    /// The width of a field in GeV, where it is not a leg.
    pub fn width_of(&self, field: Field) -> f64 {
        self.0.width_of(field)
    }
}

#[doc(hidden)]
impl std::ops::Deref for Model {
    type Target = cfqcd_models::Model;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl std::ops::Index<Field> for Model {
    type Output = cfqcd_models::Declaration;

    fn index(&self, field: Field) -> &Self::Output {
        &self.0[field]
    }
}
