//! A model as the rest of the generator sees it.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use cfqcd_formats::text;
use itertools::Itertools;
use num_complex::Complex64;

use crate::cfqcd::{ColoredField, G2, Interactions, Parameters, Particles};
use crate::charges;
use crate::declaration::Declaration;
use crate::error::{Error, Result};
use crate::expression::Expression;
use crate::inputs::{self, Input};
use crate::theory::{Field, Slot, Species, Theory, Vertex};

/// The largest `.dat` file that is read, in bytes.
const MAX_TABLE: u64 = 32 << 20;
/// The largest `couplings.yaml` that is read, in bytes.
const MAX_COUPLINGS: u64 = 16 << 10;

/// A model. The default is the built-in Standard Model.
#[derive(Clone, Debug)]
pub struct Model(pub(crate) Arc<Contents>);

#[derive(Debug)]
struct Source {
    /// The folder or the built-in name, for messages.
    origin: String,
    is_built_in: bool,
    texts: [String; 3],
}

#[derive(Debug)]
pub(crate) struct Contents {
    source: Arc<Source>,
    inputs: Vec<(Input, f64)>,
    parameters: Parameters,
    pub particles: Particles,
    pub interactions: Interactions,
    /// The mass and the width of each field.
    sizes: Vec<[f64; 2]>,
    /// The fields whose width is among the inputs.
    given_widths: Vec<Field>,
    charges: Vec<Option<i32>>,
    /// A vertex's left coupling has the slot of twice its number, and its right one the next.
    theory: Theory,
}

impl Default for Model {
    fn default() -> Self {
        Self::built_in("sm").expect("the Standard Model is built in")
    }
}

impl Model {
    /// The names of the three files of a model.
    pub const FILES: [&str; 3] = ["particles.dat", "interactions.dat", "couplings.yaml"];

    /// The built-in model `sm` or `heft`.
    pub fn built_in(name: &str) -> Option<Self> {
        const ALL: [(&str, [&str; 3]); 2] = crate::built_in::BUILT_IN;
        static READ: [OnceLock<Model>; ALL.len()] = [const { OnceLock::new() }; ALL.len()];
        let number = ALL.iter().position(|(known, _)| known.eq_ignore_ascii_case(name))?;
        let read = READ[number].get_or_init(|| {
            let (origin, texts) = (ALL[number].0.into(), ALL[number].1.map(String::from));
            let source = Arc::new(Source { origin, is_built_in: true, texts });
            Self::new(source, Vec::new()).expect("the built-in models are well formed")
        });
        Some(read.clone())
    }

    /// Reads `particles.dat`, `interactions.dat` and, if it is there, `couplings.yaml`.
    pub fn read(folder: &Path) -> Result<Self> {
        let [particles, interactions, couplings] = Self::FILES.map(|file| folder.join(file));
        let particles = text::read(&particles, MAX_TABLE)?;
        let interactions = text::read(&interactions, MAX_TABLE)?;
        let couplings = match couplings.symlink_metadata() {
            Ok(_) => text::read(&couplings, MAX_COUPLINGS)?,
            Err(_) => String::new(),
        };
        Self::parse(folder, [&particles, &interactions, &couplings])
    }

    /// Reads the texts of the three files, as if they were in `folder`.
    pub fn parse(folder: &Path, texts: [&str; 3]) -> Result<Self> {
        let (origin, texts) = (folder.display().to_string(), texts.map(String::from));
        Self::new(Arc::new(Source { origin, is_built_in: false, texts }), Vec::new())
    }

    /// The same model with some inputs changed. What is derived from them follows.
    pub fn with(&self, inputs: impl IntoIterator<Item = (Input, f64)>) -> Result<Self> {
        let all = self.0.inputs.iter().cloned().chain(inputs).collect_vec();
        match all.len() == self.0.inputs.len() {
            true => Ok(self.clone()),
            false => Self::new(self.0.source.clone(), all),
        }
    }

    fn new(source: Arc<Source>, inputs: Vec<(Input, f64)>) -> Result<Self> {
        // No decay depends on a width, so any number can stand in for those that are computed.
        let first = Self::build(source.clone(), &inputs, inputs.clone())?;
        let computed = |(input, value): &(Input, f64)| {
            let Input::AutoWidth(name) = input else { return Ok((input.clone(), *value)) };
            let width = first.particle(name).map_or(0.0, |field| first.open_width(field, *value));
            if width == 0.0 {
                return Err(Error::Input(format!(
                    "the width of {name} cannot be computed: it has no open decay into two particles. Give a number, \
                     which `cfqcd width` tells for a decay into more"
                )));
            }
            Ok((Input::Width(name.clone()), width))
        };
        let numbers: Vec<_> = inputs.iter().map(computed).try_collect()?;
        if numbers == inputs { Ok(first) } else { Self::build(source, &numbers, inputs) }
    }

    /// That with some `numbers`, which are what its `inputs` come to.
    fn build(
        source: Arc<Source>,
        numbers: &[(Input, f64)],
        inputs: Vec<(Input, f64)>,
    ) -> Result<Self> {
        let places =
            Self::FILES.map(|file| Path::new(&source.origin).join(file).display().to_string());
        let mut parameters = Parameters::parse(&source.texts[2], &places[2])?;
        let mut particles = Particles::parse(&source.texts[0], &places[0], &parameters)?;
        let given_widths = inputs::apply(numbers, &mut particles, &mut parameters)?;
        let size = |declared: &Declaration, what: &str, formula| {
            let refuse = |why| format!("with these inputs the {what} of {} {why}", declared.name);
            parameters.real_size(formula).map_err(|why| Error::Input(refuse(why)))
        };
        let sizes = particles
            .fields
            .iter()
            .map(|d| Ok([size(d, "mass", &d.mass)?, size(d, "width", &d.width)?]));
        let sizes = sizes.collect::<Result<Vec<_>>>()?;
        let interactions =
            Interactions::parse(&source.texts[1], &places[1], &particles, &parameters)?;

        let species =
            particles.fields.iter().zip(&sizes).map(|(declared, &[mass, width])| Species {
                spin: declared.spin,
                color: declared.color,
                anti: declared.anti,
                massive: mass > 0.0,
                wide: mass * width > 0.0,
                propagates: true,
            });
        let vertices = (0..).zip(&interactions.vertices).map(|(number, interaction)| {
            let (rule, formulas) = (&interaction.rule, &interaction.rule.couplings);
            let slot = |half: usize| {
                let is_there = !rule.structure.is_gauge()
                    && parameters.value(&formulas[half]) != Complex64::ZERO;
                is_there.then_some(Slot(2 * number + u32::from(formulas[half] != formulas[0])))
            };
            let (structure, fields) = (rule.structure, rule.fields.clone());
            Vertex { structure, fields, couplings: [slot(0), slot(1)], orders: interaction.orders }
        });
        let theory = Theory { species: species.collect(), vertices: vertices.collect() };
        let charges = charges::thirds(&particles, &interactions);
        Ok(Self(Arc::new(Contents {
            source,
            inputs,
            parameters,
            particles,
            interactions,
            sizes,
            given_widths,
            charges,
            theory,
        })))
    }

    /// The coupling of the U(3) vertices in units of g_s: the paper's `G2`.
    pub fn coupling(&self) -> f64 {
        self.0.interactions.coupling.unwrap_or(0.0)
    }

    /// Whether it has `g0`. Without that it is a U(3) theory.
    pub fn has_abelian_gluon(&self) -> bool {
        let has = |field| self.0.particles.declares(ColoredField { field, lines: [0, 0] });
        self.0.particles.gluon().is_some_and(has)
    }

    /// Every particle and antiparticle, in the order of the PDG codes.
    pub fn fields(&self) -> impl Iterator<Item = Field> + Clone + use<> {
        self.0.theory.fields()
    }

    /// The field of a name, in either case. `p`, `m` and `x` may stand for `+`, `-` and `~`.
    pub fn field(&self, name: &str) -> Option<Field> {
        self.0.particles.spelled(name)
    }

    /// The same, where the charge may be left out.
    pub fn particle(&self, name: &str) -> Option<Field> {
        self.0.particles.with_any_charge(name)
    }

    /// The field of a PDG code.
    pub fn field_of_code(&self, pdg: i32) -> Option<Field> {
        self.fields().find(|&field| self[field].pdg == pdg)
    }

    /// The mass of a field in GeV.
    pub fn mass_of(&self, field: Field) -> f64 {
        self.0.sizes[field.index()][0]
    }

    /// The width of a field in GeV, where it is not a leg.
    pub fn width_of(&self, field: Field) -> f64 {
        self.0.sizes[field.index()][1]
    }

    /// Three times the electric charge of a field, if its PDG code or its vertices tell it.
    pub fn charge_thirds(&self, field: Field) -> Option<i32> {
        self.0.charges[field.index()]
    }

    /// The name of a field as it stands in a short process or in a file name, such as `wp`.
    pub fn short_name(&self, field: Field) -> String {
        crate::names::short(&self[field].name)
    }

    /// The name of a field with its color lines, such as `u3~`.
    pub fn spell(&self, particle: ColoredField) -> String {
        self.0.particles.spell(particle)
    }

    /// The name and the text of each of its files.
    pub fn files(&self) -> [(&'static str, String); 3] {
        std::array::from_fn(|file| (Self::FILES[file], self.0.source.texts[file].clone()))
    }

    /// Each parameter, mass and width with its formula, after those that the formula names.
    pub fn definitions(&self) -> impl Iterator<Item = (&str, &Expression)> {
        self.0.parameters.definitions()
    }

    /// The value of a formula of the model.
    pub fn value(&self, formula: &Expression) -> Complex64 {
        self.0.parameters.value(formula)
    }

    /// What messages call the model.
    pub fn title(&self) -> String {
        let Source { origin, is_built_in, .. } = &*self.0.source;
        format!("the model {}{origin}", if *is_built_in { "" } else { "in " })
    }

    /// Whether it is `sm` or `heft`.
    pub fn is_built_in(&self) -> bool {
        self.0.source.is_built_in
    }

    /// The coupling that every vertex is counted in units of, itself in units of g_s.
    pub fn unit(&self) -> f64 {
        self.0.interactions.coupling.unwrap_or(G2)
    }

    /// Every vertex, even if its couplings are zero.
    pub fn theory(&self) -> &Theory {
        &self.0.theory
    }

    /// The formula of a coupling of [`Self::theory`], and its power of g_s.
    pub fn formula(&self, Slot(slot): Slot) -> (&Expression, usize) {
        let vertex = &self.0.interactions.vertices[slot as usize / 2];
        let power =
            vertex.orders.qcd(vertex.rule.fields.len() - 2) + 2 * usize::from(vertex.orders.hig);
        (&vertex.rule.couplings[slot as usize % 2], power)
    }

    /// The formulas of the couplings that gauge invariance ties to [`Self::coupling`].
    pub fn gauge_formulas(&self) -> &[Expression] {
        &self.0.interactions.gauge_formulas
    }

    /// The antiparticle, on the same color lines.
    pub fn anti(&self, particle: ColoredField) -> ColoredField {
        ColoredField {
            field: self[particle.field].anti,
            lines: [particle.lines[1], particle.lines[0]],
        }
    }

    /// Whether the width of a field is among the inputs.
    pub fn has_given_width(&self, field: Field) -> bool {
        self.0.given_widths.contains(&field)
    }

    /// The field and the lines of a lower-case name such as `u3~`, declared or not.
    pub fn numbered(&self, name: &str) -> Option<ColoredField> {
        self.0.particles.numbered(name)
    }
}

impl std::ops::Index<Field> for Model {
    type Output = Declaration;

    fn index(&self, field: Field) -> &Declaration {
        &self.0.particles[field]
    }
}
