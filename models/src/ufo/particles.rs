//! Reads `particles.py`, and gives the particles MadGraph's names.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::folder::Folder;
use super::objects::{Class, Object, Objects};
use crate::code;
use crate::declaration::{Declaration, LineStyle};
use crate::error::Result;
use crate::expression::Expression;
use crate::field::{Color, Field, Spin};
use crate::names::MAX_NAME;
use crate::particles::{MAX_PARTICLES, Particles};

const CLASS: Class = (
    "Particle",
    &[
        "pdg_code",
        "name",
        "antiname",
        "spin",
        "color",
        "mass",
        "width",
        "texname",
        "antitexname",
        "charge",
        "line",
    ],
);

/// The first of some codes in a row, and their names. A name that ends in `~` stands for one that
/// gets it as an antiparticle, and one that ends in a charge gets the other.
const NAMES: [(i32, &str); 13] = [
    (1, "d~ u~ s~ c~ b~ t~"),
    (11, "e- ve~ mu- vm~ ta- vt~"),
    (21, "g a z w+"),
    (35, "h2 h3 h+"),
    (1_000_001, "dl~ ul~ sl~ cl~ b1~ t1~"),
    (2_000_001, "dr~ ur~ sr~ cr~ b2~ t2~"),
    (1_000_011, "el- sve~ mul- svm~ ta1- svt~"),
    (2_000_011, "er-"),
    (2_000_013, "mur-"),
    (2_000_015, "ta2-"),
    (1_000_021, "go n1 n2 x1+ n3"),
    (1_000_035, "n4"),
    (1_000_037, "x2+"),
];

/// The propagators of `propagators.py` that are the usual ones.
const USUAL_PROPAGATORS: [&str; 4] = ["S", "F", "V1", "V2"];

/// A particle with a positive code, and its antiparticle.
struct Pair {
    declared: Declaration,
    names: [String; 2],
}

/// The particles, and what each Python name stands for: `None` for one that is passed over.
pub(super) fn read(
    folder: &Folder,
    parameters: &FxHashMap<String, Expression>,
) -> Result<(Particles, FxHashMap<String, Option<Field>>)> {
    let objects = Objects::read(folder, "particles.py", CLASS)?;
    let (mut pairs, mut codes) = (Vec::<Pair>::new(), Vec::new());
    for object in &objects.all {
        let is_passed_over = object.integer("spin")? < 0
            || ["GhostNumber", "goldstone", "goldstoneboson", "GoldstoneBoson"]
                .iter()
                .any(|it| object.is(it));
        codes.push((!is_passed_over).then_some(object.integer("pdg_code")?));
        let Some(pair) = (!is_passed_over).then(|| pair(object, parameters)).transpose()? else {
            continue;
        };
        match pairs.iter().find(|other| {
            other.declared.pdg == pair.declared.pdg || other.names.contains(&pair.names[0])
        }) {
            Some(other)
                if (other.declared.pdg, &other.names) == (pair.declared.pdg, &pair.names) => {}
            Some(other) => {
                return Err(object
                    .error(format_args!("{} has this name or this code already", other.names[0])));
            }
            None if pairs.len() == MAX_PARTICLES => {
                return Err(
                    object.error(format_args!("a model has at most {MAX_PARTICLES} particles"))
                );
            }
            None => pairs.push(pair),
        }
    }
    pairs.sort_by_key(|pair| pair.declared.pdg);
    let particles = named(pairs);
    let field = |code: i32| {
        particles
            .all()
            .find(|(field, it)| it.pdg == code || (it.anti == *field && it.pdg == -code))
            .map(|it| it.0)
    };
    let meant = |(number, is_anti): (usize, bool)| {
        field(if is_anti { -codes[number]? } else { codes[number]? })
    };
    let fields = objects.names.into_iter().map(|(name, bound)| (name, meant(bound))).collect();
    Ok((particles, fields))
}

fn pair(object: &Object, parameters: &FxHashMap<String, Expression>) -> Result<Pair> {
    let (pdg, mut names) =
        (object.integer("pdg_code")?, [object.text("name")?, object.text("antiname")?]);
    let has_own_propagator = object
        .get("propagator")
        .is_some_and(|it| !it.name().is_some_and(|name| USUAL_PROPAGATORS.contains(&name)));
    let mut unsupported = has_own_propagator.then_some("a custom propagator");
    let mut lacks = |what| unsupported = Some(what);
    let spin = match object.integer("spin")? {
        1 => Spin::Scalar,
        2 => Spin::Fermion,
        3 => Spin::Vector,
        4 => (lacks("spin 3/2"), Spin::Fermion).1,
        5 => Spin::Tensor,
        _ => return Err(object.error("`spin` must be 2s + 1, from 1 to 5")),
    };
    let color = match object.integer("color")? {
        1 | -1 => Color::Singlet,
        3 if names[0] != names[1] => Color::Triplet,
        -3 if names[0] != names[1] => Color::Antitriplet,
        8 | -8 => Color::Octet,
        6 | -6 => (lacks("a color sextet"), Color::Singlet).1,
        _ => {
            return Err(object.error(
                "`color` must be 1 or 8, or ±3 or ±6 for a particle that has an antiparticle",
            ));
        }
    };
    if pdg == 0 || names.iter().any(|name| !(1..=MAX_NAME).contains(&name.len())) {
        return Err(object.error(format_args!(
            "a particle has a code other than 0, and names of 1 to {MAX_NAME} characters"
        )));
    }
    let size = |key| {
        object.read(key, "a parameter of parameters.py", |it| {
            parameters.get(&it.name().map(String::from).or(it.text())?).cloned()
        })
    };
    let thirds =
        3.0 * object.read("charge", "a number", |it| it.number())?.re * f64::from(pdg.signum());
    let (mass, style) = (size("mass")?, object.text("line").unwrap_or_default());
    names.rotate_left((pdg < 0).into());
    let declared = Declaration {
        name: String::new(),
        anti: Field(0),
        spin,
        color: if pdg < 0 { color.anti() } else { color },
        pdg: pdg.abs(),
        charge: ((thirds - thirds.round()).abs() < 1e-4 && thirds.abs() < 1e3)
            .then_some(thirds.round() as i32),
        is_gluon: (pdg.abs(), spin, color, &mass, names[0] == names[1])
            == (code::GLUON, Spin::Vector, Color::Octet, &0.0.into(), true),
        unsupported,
        mass,
        width: size("width")?,
        style: LineStyle::of(if style == "dashed" { "D" } else { "" }, spin),
    };
    Ok(Pair { declared, names })
}

/// MadGraph's names of a particle and of its antiparticle.
fn usual_names(pair: &Pair) -> Option<[String; 2]> {
    let name = NAMES.iter().find_map(|(first, names)| {
        names.split(' ').nth(usize::try_from(pair.declared.pdg - first).ok()?)
    })?;
    let (stem, sign) = name.split_at(name.len() - 1);
    let names = match sign {
        "~" => [stem.into(), name.into()],
        "+" | "-" => [name.into(), format!("{stem}{}", if sign == "+" { "-" } else { "+" })],
        _ => [name.into(), format!("{name}~")],
    };
    Some(if pair.names[0] == pair.names[1] { [names[0].clone(), names[0].clone()] } else { names })
}

/// Names are in lower case, with `_` for each sign that means something in a process line. One that
/// is taken gets a `_` after it, and stays apart by its case. Usual names come first, and then
/// those that are written in lower case.
fn named(pairs: Vec<Pair>) -> Particles {
    let plain = |name: &String| {
        let name = name
            .to_lowercase()
            .replace(|c: char| !c.is_ascii_alphanumeric() && !"+-~'".contains(c), "_");
        if name.starts_with(|c: char| c.is_ascii_digit()) { format!("_{name}") } else { name }
    };
    let rank = |&number: &usize| {
        (
            usual_names(&pairs[number]).is_none(),
            pairs[number].names.iter().any(|name| plain(name) != *name),
        )
    };
    let (mut particles, mut given) =
        (Particles::default(), vec![<[String; 2]>::default(); pairs.len()]);
    for number in (0..pairs.len()).sorted_by_key(rank) {
        let (written, usual) = (&pairs[number].names, usual_names(&pairs[number]));
        let mut names = usual.clone().unwrap_or_else(|| written.each_ref().map(plain));
        if names[0] == names[1] && written[0] != written[1] {
            names[1].push('~');
        }
        while given.iter().flatten().any(|taken| names.contains(taken)) {
            names = names.map(|name| {
                name.strip_suffix('~').map_or(format!("{name}_"), |stem| format!("{stem}_~"))
            });
        }
        let changed = written
            .iter()
            .cloned()
            .zip(names.clone())
            .filter(|(written, name)| usual.is_none() && written.to_lowercase() != *name);
        particles
            .cased
            .extend(changed.filter(|(written, _)| !given.iter().flatten().contains(written)));
        given[number] = names;
    }
    for (Pair { declared, .. }, [name, anti_name]) in pairs.into_iter().zip(given) {
        particles.add(Declaration { name, ..declared }, anti_name, vec![None]);
    }
    particles
}
