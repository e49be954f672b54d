//! Reads `couplings.py`, `lorentz.py` and `vertices.py`.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use cfqcd_formats::text::excerpt;
use itertools::Itertools;
use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::folder::Folder;
use super::formulas::Formulas;
use super::objects::{Object, Objects, items};
use super::orders;
use super::recognize::{self, Piece};
use super::strong::Strong;
use crate::error::{Error, Result};
use crate::expression::{Coupling, Expression};
use crate::field::{Color, Field, Spin};
use crate::interaction::{Interaction, Interactions, Origin};
use crate::parameters::Parameters;
use crate::particles::Particles;
use crate::python::Syntax;
use crate::structure::Structure;
use crate::tensor::{ColorSum, LorentzSum, MAX_VERTEX, Problem, Rule, Tensor};

/// The most products of a color flow and invariants in all vertices together.
const MAX_PRODUCTS: usize = 20_000_000;

/// What a formula comes to, or what it has that cfqcd lacks.
type Read<T> = Result<T, String>;

/// The name, the value and the orders of a coupling.
struct Named {
    name: String,
    formula: Expression,
    orders: Vec<(usize, i8)>,
}

struct Reader<'a> {
    folder: &'a Folder,
    particles: &'a Particles,
    strong: Strong<'a>,
    /// Whether T has its antitriplet first, as some old models write it.
    is_transposed: bool,
    colors: FxHashMap<(String, Vec<Color>), Read<ColorSum>>,
    structures: FxHashMap<(usize, Vec<Spin>), Read<LorentzSum>>,
    products: usize,
    pieces: Vec<Piece>,
    /// The number of each, by its fields and its orders.
    numbers: BTreeMap<(Vec<Field>, Powers), usize>,
    unsupported: Vec<Interaction>,
}

/// The orders that a coupling has, each by its number.
type Powers = Vec<(usize, i8)>;

pub(super) fn read(
    folder: &Folder,
    formulas: &Formulas,
    parameters: &Parameters,
    particles: &mut Particles,
    names: &FxHashMap<String, Option<Field>>,
) -> Result<Interactions> {
    let mut orders = orders::declared(folder)?;
    let couplings =
        Objects::read(folder, "couplings.py", ("Coupling", &["name", "value", "order"]))?;
    let named = couplings.all.iter().map(|coupling| {
        let formula = formulas.value(coupling)?;
        match parameters.unknown(&formula) {
            Some(name) => Err(coupling.error(format_args!("unknown name {}", excerpt(name)))),
            None => Ok(Named {
                name: coupling.text("name")?,
                orders: orders::of(coupling, &mut orders)?,
                formula,
            }),
        }
    });
    let named: Vec<_> = named.try_collect()?;
    orders::complete(folder, &mut orders);
    let structures =
        Objects::read(folder, "lorentz.py", ("Lorentz", &["name", "spins", "structure"]))?;

    let objects = Objects::read(
        folder,
        "vertices.py",
        ("Vertex", &["name", "particles", "color", "lorentz", "couplings"]),
    )?;
    let mut vertices = Vec::new();
    for vertex in &objects.all {
        let fields = vertex
            .list("particles", "particles of particles.py", |it| names.get(it.name()?).copied())?;
        let fields = fields.into_iter().collect::<Option<Vec<_>>>();
        vertices.extend(
            fields
                .map(|fields| {
                    Ok::<_, Error>((vertex, fields, vertex.list("color", "strings", Syntax::text)?))
                })
                .transpose()?,
        );
    }
    let is_transposed = orient(&vertices, particles);

    let (colors, structures_read, pieces, numbers, unsupported) = Default::default();
    let strong = Strong::new(parameters);
    let mut reader = Reader {
        folder,
        particles,
        strong,
        is_transposed,
        colors,
        structures: structures_read,
        products: 0,
        pieces,
        numbers,
        unsupported,
    };
    for (vertex, fields, colors) in &vertices {
        let lorentz = vertex.list("lorentz", "structures of lorentz.py", |it| {
            Some(structures.names.get(it.name()?)?.0)
        })?;
        for (key, value) in vertex.entries("couplings")? {
            let places = items(key)
                .iter()
                .map(|it| usize::try_from(it.integer()?).ok())
                .collect::<Option<Vec<_>>>();
            let found =
                places.and_then(|it| Some((colors.get(*it.first()?)?, *lorentz.get(*it.get(1)?)?)));
            let (color, lorentz) = found.ok_or_else(|| {
                vertex.error("a key of `couplings` must be the places of a color and a structure")
            })?;
            for coupling in items(value) {
                let number = coupling.name().and_then(|name| couplings.names.get(name));
                let (number, _) = number.ok_or_else(|| {
                    vertex.error("a value of `couplings` must be a coupling of couplings.py")
                })?;
                reader.add(
                    vertex,
                    fields,
                    color,
                    (lorentz, &structures.all[lorentz]),
                    &named[*number],
                )?;
            }
        }
    }
    let (mut vertices, coupling) = recognize::interactions(reader.pieces, particles);
    vertices.extend(reader.unsupported);
    Ok(Interactions { vertices, orders, rows: None, coupling, gauge_formulas: Vec::new() })
}

/// As in MadGraph, the place of a particle in T says whether it is the triplet, whatever it is
/// declared as. It tells whether T has the quarks the other way round.
fn orient(vertices: &[(&Object, Vec<Field>, Vec<String>)], particles: &mut Particles) -> bool {
    let (mut known, mut firsts) = (FxHashMap::default(), BTreeMap::new());
    for (_, fields, colors) in vertices.iter().filter(|vertex| vertex.1.len() == 3) {
        for &[first, second] in colors
            .iter()
            .flat_map(|text| {
                known.entry(text).or_insert_with(|| ColorSum::generators(text)).clone()
            })
            .collect_vec()
            .iter()
        {
            let [first, second] = [first, second].map(|place| fields.get(place?).copied());
            for field in first
                .into_iter()
                .chain(second.map(|it| particles[it].anti))
                .filter(|&it| particles[it].color.states() == 3)
            {
                firsts.entry(field.min(particles[field].anti)).or_insert(field);
            }
        }
    }
    let is_transposed = firsts
        .values()
        .next()
        .is_some_and(|&lightest| particles[lightest].color == Color::Antitriplet);
    for first in firsts.into_values() {
        let (color, anti) = (
            if is_transposed { Color::Antitriplet } else { Color::Triplet },
            particles[first].anti,
        );
        (particles.fields[first.index()].color, particles.fields[anti.index()].color) =
            (color, color.anti());
    }
    is_transposed
}

impl Reader<'_> {
    /// Adds one term of a vertex to the piece of its fields and orders.
    fn add(
        &mut self,
        vertex: &Object,
        fields: &[Field],
        color: &str,
        (number, lorentz): (usize, &Object),
        coupling: &Named,
    ) -> Result<()> {
        let (spins, colors): (Vec<_>, Vec<_>) =
            fields.iter().map(|&it| (self.particles[it].spin, self.particles[it].color)).unzip();
        if fields.len() < 3 || spins.iter().filter(|spin| spin.is_half()).count() % 2 == 1 {
            return Err(vertex
                .error("a vertex has three or more particles, and an even number of fermions"));
        } else if fields.len() > MAX_VERTEX {
            return Err(vertex.error(format_args!("a vertex has at most {MAX_VERTEX} particles")));
        }
        let origin = |words: &str| Origin {
            line: vertex.line,
            row: fields.into(),
            couplings: Vec::new(),
            words: words.into(),
        };
        let mut lack = |what: &str| {
            self.unsupported.push(Interaction {
                structure: Structure::Unsupported,
                fields: fields.into(),
                couplings: vec![Coupling { formula: coupling.formula.clone(), power: 0 }],
                tensor: Tensor::stand_in(&spins).into(),
                orders: coupling.orders.clone(),
                origin: origin(what),
            });
            Ok(())
        };
        if let Some(what) = fields.iter().find_map(|&field| self.particles[field].unsupported) {
            return lack(what);
        }
        let has_form_factors = self.folder.has_form_factors || lorentz.is("formfactors");
        let sorted = |problem, owner: &Object, key: &str| match problem {
            Problem::Unsupported(what) => Ok(what),
            Problem::Unknown(name)
                if key == "structure"
                    && (has_form_factors || ["Mass", "OverMass2", "Width"].contains(&&*name)) =>
            {
                Ok(format!("the form factor {}", excerpt(&name)))
            }
            Problem::Unknown(name) => {
                Err(owner.error(format_args!("in `{key}`: unknown tensor {}", excerpt(&name))))
            }
            Problem::Wrong(why) => Err(owner.error(format_args!("in `{key}`: {why}"))),
        };
        let color = cached(self.colors.entry((color.into(), colors.clone())), || {
            ColorSum::parse(color, &colors, self.is_transposed)
                .map(Ok)
                .or_else(|it| sorted(it, vertex, "color").map(Err))
        })?;
        let lorentz = cached(self.structures.entry((number, spins.clone())), || {
            LorentzSum::parse(&lorentz.text("structure")?, &spins)
                .map(Ok)
                .or_else(|it| sorted(it, lorentz, "structure").map(Err))
        })?;
        let (color, lorentz, parts) = match (color, lorentz, self.strong.split(&coupling.formula)) {
            (Ok(color), Ok(lorentz), Some(parts)) => (color, lorentz, parts),
            (Err(what), ..) | (_, Err(what), _) => return lack(what),
            _ => return lack("a coupling that is no sum of powers of g_s"),
        };
        self.products += parts.len() * color.len() * lorentz.len();
        if self.products > MAX_PRODUCTS {
            return Err(vertex.error(format_args!(
                "the vertices multiply out to more than {MAX_PRODUCTS} products, which is the limit"
            )));
        }

        let order = (0..fields.len()).sorted_by_key(|&place| fields[place]).collect_vec();
        let moved =
            (0..fields.len() as u8).sorted_by_key(|&place| order[usize::from(place)]).collect_vec();
        let fields = order.iter().map(|&place| fields[place]).collect_vec();
        let number =
            *self.numbers.entry((fields.clone(), coupling.orders.clone())).or_insert_with(|| {
                let rule = Rule::new(order.iter().map(|&place| spins[place]).collect());
                self.pieces.push(Piece {
                    fields,
                    rule,
                    orders: coupling.orders.clone(),
                    origin: origin(&coupling.name),
                });
                self.pieces.len() - 1
            });
        // The rules here are over i.
        parts.iter().for_each(|part| {
            self.pieces[number].rule.add(part, -Complex64::I, color, lorentz, &moved)
        });
        Ok(())
    }
}

fn cached<'a, K, T>(entry: Entry<'a, K, T>, read: impl FnOnce() -> Result<T>) -> Result<&'a T> {
    Ok(match entry {
        Entry::Occupied(known) => known.into_mut(),
        Entry::Vacant(place) => place.insert(read()?),
    })
}
