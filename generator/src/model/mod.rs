//! The CFQCD model: which particles and vertices there are, and their masses and coupling.

mod parameters;
mod particle;
mod read;
mod vertex;
mod write;

use std::path::Path;
use std::sync::{Arc, LazyLock};

use cfqcd_formats::text;
pub use particle::Particle;
pub(crate) use vertex::Vertex;
pub use write::model_files;

use crate::flow::{Pairing, Pattern};
use crate::{Abelian, Error, Flavor, FlowClass, MAX_PARTONS, Process, Result, diagram};
use read::Declarations;

const PARTICLES: &str = "particles.dat";
const INTERACTIONS: &str = "interactions.dat";
const COUPLINGS: &str = "couplings.yaml";

/// The largest `.dat` file that is read, in bytes.
const MAX_TABLE: u64 = 32 << 20;
/// The largest `couplings.yaml` that is read, in bytes.
const MAX_COUPLINGS: u64 = 16 << 10;

/// A CFQCD model. The default is the built-in one, which covers every process.
#[derive(Clone, Debug)]
pub struct Model(Arc<Contents>);

#[derive(Debug)]
struct Contents {
    /// Where the model comes from, for messages.
    origin: String,
    declared: Declarations,
    /// Up to how many color lines no gluon vertex is missing.
    gluon_lines: usize,
    /// The same for the vertices of each flavor.
    quark_lines: [usize; 6],
}

impl Default for Model {
    fn default() -> Self {
        static BUILT_IN: LazyLock<Model> = LazyLock::new(|| {
            let (particles, interactions) = (cfqcd_models::PARTICLES, cfqcd_models::INTERACTIONS);
            Model::parse(Path::new("built-in"), [particles, interactions, ""])
                .expect("the built-in model is well formed")
        });
        BUILT_IN.clone()
    }
}

impl Model {
    /// Reads `particles.dat`, `interactions.dat` and, if it is there, `couplings.yaml`.
    pub fn read(folder: &Path) -> Result<Self> {
        let particles = text::read(&folder.join(PARTICLES), MAX_TABLE)?;
        let interactions = text::read(&folder.join(INTERACTIONS), MAX_TABLE)?;
        let couplings = match folder.join(COUPLINGS) {
            path if path.symlink_metadata().is_ok() => text::read(&path, MAX_COUPLINGS)?,
            _ => String::new(),
        };
        Self::parse(folder, [&particles, &interactions, &couplings])
    }

    /// Reads the texts of the three files, as if they were in `folder`.
    #[doc(hidden)]
    pub fn parse(folder: &Path, texts: [&str; 3]) -> Result<Self> {
        let declared = Declarations::parse(texts, |file| folder.join(file).display().to_string())?;
        let has = |vertex| declared.vertices.contains(&vertex);
        let tops = || 1..=MAX_PARTONS as u8;
        let gluon_lines = tops().take_while(|&top| Vertex::gluons_up_to(top).all(has));
        let quark_lines = Flavor::ALL.map(|flavor| {
            let abelian = |line| Vertex::Quark { flavor, from: line, to: line };
            let whole = |&top: &u8| Vertex::quarks_up_to(flavor, top).all(has) && has(abelian(top));
            tops().take_while(whole).count()
        });
        Ok(Self(Arc::new(Contents {
            origin: folder.display().to_string(),
            gluon_lines: gluon_lines.count(),
            quark_lines,
            declared,
        })))
    }

    /// The mass of a quark in GeV; zero if the model has no such quark.
    pub fn mass(&self, flavor: Flavor) -> f64 {
        self.0.declared.masses[flavor as usize].unwrap_or(0.0)
    }

    /// The coupling of the U(3) vertices in units of g_s: the paper's `G2`.
    pub fn coupling(&self) -> f64 {
        self.0.declared.coupling.unwrap_or(0.0)
    }

    /// The Abelian order that `wanted` comes to: without `g0` the model is a U(3) theory.
    pub fn abelian(&self, wanted: Abelian) -> Abelian {
        if self.0.declared.particles.contains(&Particle::AbelianGluon) {
            wanted
        } else {
            Abelian::Zero
        }
    }

    /// Checks that the model has every vertex of every diagram of a process.
    pub fn check(&self, process: &Process, abelian: Abelian) -> Result<()> {
        let lines = process.outgoing().filter(|leg| leg.has_color()).count();
        let mut flavors = process.legs().iter().filter_map(|leg| leg.flavor());
        let whole = |flavor: Flavor| lines <= self.0.quark_lines[flavor as usize];
        if lines <= self.0.gluon_lines && flavors.all(whole) {
            return Ok(());
        }
        // The exchanged pairings of identical quarks have the same classes.
        let pairing = Pairing::all(process)[0];
        let classes = FlowClass::all(process, self.abelian(abelian));
        classes.iter().try_for_each(|class| self.check_term(class, &pairing))
    }

    /// The same for one flow class.
    pub fn check_class(&self, class: &FlowClass, abelian: Abelian) -> Result<()> {
        let emits = class.particles().contains(&Particle::AbelianGluon);
        if emits && self.abelian(Abelian::All) == Abelian::Zero {
            return Err(self.lacks("particle g0", class, &format!("declare it in {PARTICLES}")));
        }
        let pairings = self.pairings(class, abelian);
        pairings.iter().try_for_each(|pairing| self.check_term(class, pairing))
    }

    /// The pairings of the quarks under which a class has diagrams up to an Abelian order.
    pub(crate) fn pairings(&self, class: &FlowClass, abelian: Abelian) -> Vec<Pairing> {
        let order = |pairing: &Pairing| Pattern::of(&class.flow(), pairing).0.abelian();
        let mut pairings = Pairing::all(class.process());
        pairings.retain(|pairing| self.abelian(abelian).keeps(order(pairing)));
        pairings
    }

    fn check_term(&self, class: &FlowClass, pairing: &Pairing) -> Result<()> {
        let class = FlowClass::numbered(class.process(), class.flow(), pairing);
        let mut flavors = class.process().legs().iter().filter_map(|leg| leg.flavor());
        let needed = diagram::vertices(&class, pairing);
        let Some(vertex) = needed.iter().find(|v| !self.0.declared.vertices.contains(v)) else {
            return Ok(());
        };
        let mut remedy = format!("add that row to {INTERACTIONS}");
        if let Some(flavor) = flavors.find(|&f| self.0.declared.masses[f as usize].is_none()) {
            remedy += &format!(" and {flavor} quarks to {PARTICLES}");
        }
        Err(self.lacks(&format!("vertex `{vertex}`"), &class, &remedy))
    }

    fn lacks(&self, what: &str, class: &FlowClass, remedy: &str) -> Error {
        Error::Model(format!(
            "the model in {} has no {what}, which {class} needs: {remedy}, \
             or write a complete model with `cfqcd model`",
            self.0.origin
        ))
    }
}
