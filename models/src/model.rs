//! A model as the rest of the generator sees it.

use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use cfqcd_formats::text;
use itertools::Itertools;
use num_complex::Complex64;
use rustc_hash::FxHashMap;

use crate::counted::{Counted, Counting};
use crate::declaration::Declaration;
use crate::description::Description;
use crate::error::{Error, Result};
use crate::expression::Expression;
use crate::field::Field;
use crate::inputs::Input;
use crate::interaction::{Interactions, Order};
use crate::parameters::Address;
use crate::particles::ColoredField;
use crate::theory::{Orders, Species, Theory};
use crate::{cfqcd, decays, ufo};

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
    files: Files,
}

#[derive(Debug)]
enum Files {
    Cfqcd([String; 3]),
    /// What was read of them, which no input changes.
    Ufo(Box<Description>),
}

#[derive(Debug)]
pub(crate) struct Contents {
    source: Arc<Source>,
    inputs: Vec<(Input, f64)>,
    is_plain: bool,
    pub description: Description,
    /// The mass, with its sign, and the width of each field.
    sizes: Vec<[f64; 2]>,
    /// That of a process without orders, and those of the others so far.
    usual: OnceLock<Arc<Counted>>,
    counted: Mutex<FxHashMap<Counting, Arc<Counted>>>,
    /// Whether each field is stable.
    stable: Vec<OnceLock<bool>>,
}

impl Default for Model {
    fn default() -> Self {
        Self::built_in("sm").expect("the Standard Model is built in")
    }
}

impl Model {
    /// The names of the three files of a model.
    pub const FILES: [&str; 3] = cfqcd::FILES;

    /// The built-in model `sm` or `heft`.
    pub fn built_in(name: &str) -> Option<Self> {
        const ALL: [(&str, [&str; 3]); 2] = crate::built_in::BUILT_IN;
        static READ: [OnceLock<Model>; ALL.len()] = [const { OnceLock::new() }; ALL.len()];
        let number = ALL.iter().position(|(known, _)| known.eq_ignore_ascii_case(name))?;
        let read = READ[number].get_or_init(|| {
            let (origin, texts) = (ALL[number].0.into(), ALL[number].1.map(String::from));
            let source = Arc::new(Source { origin, is_built_in: true, files: Files::Cfqcd(texts) });
            Self::new(source, Vec::new(), false).expect("the built-in models are well formed")
        });
        Some(read.clone())
    }

    /// Reads a UFO model with its default restriction, or else `particles.dat`, `interactions.dat`
    /// and, if it is there, `couplings.yaml`.
    pub fn read(folder: &Path) -> Result<Self> {
        if ufo::is_in(folder) {
            return Self::restricted(folder, None);
        }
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
        Self::new(
            Arc::new(Source { origin, is_built_in: false, files: Files::Cfqcd(texts) }),
            Vec::new(),
            false,
        )
    }

    /// The UFO model in a folder with a restriction, or with its default one.
    pub(crate) fn restricted(folder: &Path, restriction: Option<&str>) -> Result<Self> {
        let origin = format!(
            "{}{}",
            folder.display(),
            restriction.map_or(String::new(), |name| format!("-{name}"))
        );
        // A card names its model several times before it runs, and a large one takes a while.
        static LAST: Mutex<Option<(ufo::Folder, Model)>> = Mutex::new(None);
        let (files, mut last) = (
            ufo::Folder::open(folder, restriction)?,
            LAST.lock().unwrap_or_else(PoisonError::into_inner),
        );
        if let Some((_, model)) =
            last.as_ref().filter(|(read, model)| *read == files && model.0.source.origin == origin)
        {
            return Ok(model.clone());
        }
        let model = Self::of_ufo(origin, ufo::read(&files)?)?;
        Ok(last.insert((files, model)).1.clone())
    }

    /// Reads the files of a UFO model, each a name and a text, as if they were in `folder`.
    pub fn parse_ufo(folder: &Path, files: &[(&str, &str)]) -> Result<Self> {
        Self::of_ufo(folder.display().to_string(), ufo::read(&ufo::Folder::of(folder, files))?)
    }

    fn of_ufo(origin: String, description: Description) -> Result<Self> {
        Self::new(
            Arc::new(Source {
                origin,
                is_built_in: false,
                files: Files::Ufo(Box::new(description)),
            }),
            Vec::new(),
            false,
        )
    }

    /// The same model with every vertex written out, and with kernels that take no shortcut.
    pub fn without_shortcuts(&self) -> Result<Self> {
        Self::new(self.0.source.clone(), self.0.inputs.clone(), true)
    }

    /// The same model with some inputs changed. What is derived from them follows.
    pub fn with(&self, inputs: impl IntoIterator<Item = (Input, f64)>) -> Result<Self> {
        let all = self.0.inputs.iter().cloned().chain(inputs).collect_vec();
        match all.len() == self.0.inputs.len() {
            true => Ok(self.clone()),
            false => Self::new(self.0.source.clone(), all, self.0.is_plain),
        }
    }

    fn new(source: Arc<Source>, inputs: Vec<(Input, f64)>, is_plain: bool) -> Result<Self> {
        // No decay depends on a width, so any number can stand in for those that are computed.
        let first = Self::build(source.clone(), &inputs, inputs.clone(), is_plain)?;
        let computed = |(input, value): &(Input, f64)| {
            let Input::AutoWidth(name) = input else { return Ok((input.clone(), *value)) };
            let field = first.particle(name);
            field.map(|field| first.check_decays(field)).transpose()?;
            let width = field.map_or(0.0, |field| first.open_width(field, *value));
            if width == 0.0 {
                return Err(Error::Input(format!(
                    "the width of {name} cannot be computed: it has no open decay into two particles. Give a number, \
                     which `cfqcd width` tells for a decay into more"
                )));
            }
            Ok((Input::Width(name.clone()), width))
        };
        let numbers: Vec<_> = inputs.iter().map(computed).try_collect()?;
        if numbers == inputs { Ok(first) } else { Self::build(source, &numbers, inputs, is_plain) }
    }

    /// That with some `numbers`, which are what its `inputs` come to.
    fn build(
        source: Arc<Source>,
        numbers: &[(Input, f64)],
        inputs: Vec<(Input, f64)>,
        is_plain: bool,
    ) -> Result<Self> {
        let mut description = match &source.files {
            Files::Cfqcd(texts) => cfqcd::read(&source.origin, texts, numbers)?,
            Files::Ufo(read) => ufo::with(read, numbers)?,
        };
        let Description { parameters, particles, interactions, .. } = &mut description;
        let charge = |fields: &[Field]| {
            fields.iter().map(|&field| particles[field].charge).sum::<Option<i32>>()
        };
        if interactions
            .vertices
            .iter()
            .any(|vertex| charge(&vertex.fields).is_some_and(|total| total != 0))
        {
            particles.fields.iter_mut().for_each(|declared| declared.charge = None);
        }
        if is_plain {
            let vertices = interactions
                .vertices
                .iter()
                .flat_map(|it| it.written_out(particles, interactions.unit()));
            *interactions = Arc::new(Interactions {
                vertices: vertices.collect(),
                rows: None,
                ..(**interactions).clone()
            });
        }
        let sizes = particles.fields.iter().map(|declared| {
            let [mass, width] =
                [&declared.mass, &declared.width].map(|size| parameters.value(size).re);
            [if declared.spin.is_half() { mass } else { mass.abs() }, width.abs()]
        });
        let (sizes, (usual, counted)) = (sizes.collect_vec(), Default::default());
        let stable = vec![OnceLock::new(); sizes.len()];
        Ok(Self(Arc::new(Contents {
            source,
            inputs,
            is_plain,
            description,
            sizes,
            usual,
            counted,
            stable,
        })))
    }

    /// Its decays into two that are open at the mass of a particle, the widest first.
    pub fn decays(&self, mother: Field, alpha_s: f64) -> Vec<decays::Decay> {
        decays::of(&self.0.description, &self.0.sizes, mother, alpha_s)
    }

    /// The sum of their widths, in GeV.
    pub fn open_width(&self, mother: Field, alpha_s: f64) -> f64 {
        self.decays(mother, alpha_s).iter().fold(0.0, |sum, decay| sum + decay.width)
    }

    /// Refuses a particle that has such a decay by a vertex that cfqcd lacks.
    pub fn check_decays(&self, mother: Field) -> Result<()> {
        let Some(vertex) = decays::unsupported(&self.0.description, &self.0.sizes, mother) else {
            return Ok(());
        };
        let (name, what) = (&self[mother].name, &vertex.origin.words);
        Err(Error::Model(format!("a decay of {name} needs {what}, which is not supported")))
    }

    /// Whether a particle has neither a width nor such a decay.
    pub(crate) fn is_stable(&self, field: Field) -> bool {
        *self.0.stable[field.index()]
            .get_or_init(|| self.width_of(field) == 0.0 && self.decays(field, 0.1).is_empty())
    }

    /// The coupling of the U(3) vertices in units of g_s: the paper's `G2`.
    pub fn coupling(&self) -> f64 {
        self.0.description.interactions.coupling.unwrap_or(0.0)
    }

    /// Whether it has `g0`. Without that it is a U(3) theory.
    pub fn has_abelian_gluon(&self) -> bool {
        let has =
            |field| self.0.description.particles.declares(ColoredField { field, lines: [0, 0] });
        self.is_ufo() || self.0.description.particles.gluon().is_some_and(has)
    }

    /// Every particle and antiparticle, in the order of the PDG codes.
    pub fn fields(&self) -> impl Iterator<Item = Field> + Clone + use<> {
        (0..self.0.sizes.len() as u16).map(Field)
    }

    /// The field of a name, in either case. `p`, `m` and `x` may stand for `+`, `-` and `~`.
    pub fn field(&self, name: &str) -> Option<Field> {
        self.0.description.particles.spelled(name)
    }

    /// The same, where the charge may be left out.
    pub fn particle(&self, name: &str) -> Option<Field> {
        self.0.description.particles.with_any_charge(name)
    }

    /// The field of a PDG code.
    pub fn field_of_code(&self, pdg: i32) -> Option<Field> {
        self.fields().find(|&field| self[field].pdg == pdg)
    }

    /// The mass of a field in GeV.
    pub fn mass_of(&self, field: Field) -> f64 {
        self.signed_mass(field).abs()
    }

    /// The same with the sign that the mass of a fermion has in a UFO model.
    pub fn signed_mass(&self, field: Field) -> f64 {
        self.0.sizes[field.index()][0]
    }

    /// A text in lower case, in which a particle that only its case tells from another keeps apart.
    pub fn lowercase(&self, text: &str) -> String {
        self.0.description.particles.lowercase(text)
    }

    /// The width of a field in GeV, where it is not a leg.
    pub fn width_of(&self, field: Field) -> f64 {
        self.0.sizes[field.index()][1]
    }

    /// Three times the electric charge of a field, if its PDG code or its vertices tell it.
    pub fn charge_thirds(&self, field: Field) -> Option<i32> {
        self[field].charge
    }

    /// The name of a field as it stands in a short process or in a file name, such as `wp`.
    pub fn short_name(&self, field: Field) -> String {
        crate::names::short(&self[field].name)
    }

    /// The name of a field with its color lines, such as `u3~`.
    pub fn spell(&self, particle: ColoredField) -> String {
        self.0.description.particles.spell(particle)
    }

    /// The name and the text of each of its files; those of a UFO model are empty.
    pub fn files(&self) -> [(&'static str, String); 3] {
        let texts = if let Files::Cfqcd(texts) = &self.0.source.files {
            texts.clone()
        } else {
            Default::default()
        };
        std::array::from_fn(|file| (Self::FILES[file], texts[file].clone()))
    }

    /// Whether it was read from UFO.
    pub fn is_ufo(&self) -> bool {
        matches!(self.0.source.files, Files::Ufo(_))
    }

    /// The parameters that a parameter card sets, if it was read from UFO.
    pub fn externals(&self) -> impl Iterator<Item = (&Address, &String)> + Clone {
        self.0.description.parameters.externals.iter()
    }

    /// Each parameter, mass and width with its formula, after those that the formula names.
    pub fn definitions(&self) -> impl Iterator<Item = (&str, &Expression)> {
        self.0.description.parameters.definitions()
    }

    /// The value of a formula of the model.
    pub fn value(&self, formula: &Expression) -> Complex64 {
        self.0.description.parameters.value(formula)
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
        self.0.description.interactions.unit()
    }

    /// Its coupling orders, QED and QCD first.
    pub fn orders(&self) -> &[Order] {
        &self.0.description.interactions.orders
    }

    /// Its theory for a process that names no order.
    pub fn theory(&self) -> &Theory {
        &self.usual().theory
    }

    pub(crate) fn usual(&self) -> &Counted {
        self.0
            .usual
            .get_or_init(|| self.counted(&[], true).expect("the reader has limited the orders"))
    }

    /// Its theory for a process that names some orders, and perhaps `weighs` all. QED, QCD and
    /// those that the model limits are always counted. There is none if they are too many.
    pub fn counted(&self, named: &[usize], weighs: bool) -> Option<Arc<Counted>> {
        let is_counted = |&order: &usize| {
            order <= Orders::QCD || self.orders()[order].most.is_some() || named.contains(&order)
        };
        let orders = (0..self.orders().len()).filter(is_counted).collect_vec();
        let counting = Counting { weighs: weighs || orders.len() == self.orders().len(), orders };
        (counting.orders.len() <= Orders::COUNTS).then_some(())?;
        let species = |field: Field| {
            let (Declaration { spin, color, is_gluon, anti, .. }, mass) =
                (self[field].clone(), self.mass_of(field));
            Species {
                spin,
                color,
                is_gluon,
                anti,
                massive: mass > 0.0,
                wide: mass * self.width_of(field) > 0.0,
                propagates: true,
            }
        };
        let new = |counting: &Counting| {
            Arc::new(Counted::new(
                &self.0.description,
                self.fields().map(species).collect(),
                self.0.is_plain,
                counting.clone(),
            ))
        };
        Some(
            self.0
                .counted
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entry(counting)
                .or_insert_with_key(new)
                .clone(),
        )
    }

    /// The formulas of the couplings that gauge invariance ties to [`Self::coupling`].
    pub fn gauge_formulas(&self) -> &[Expression] {
        &self.0.description.interactions.gauge_formulas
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
        self.0.description.given_widths.contains(&field)
    }

    /// The field and the lines of a lower-case name such as `u3~`, declared or not.
    pub fn numbered(&self, name: &str) -> Option<ColoredField> {
        self.0.description.particles.numbered(name)
    }
}

impl std::ops::Index<Field> for Model {
    type Output = Declaration;

    fn index(&self, field: Field) -> &Declaration {
        &self.0.description.particles[field]
    }
}
