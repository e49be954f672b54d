//! One row of `particles.dat`.

use cfqcd_formats::text::excerpt;

use super::couplings::Couplings;
use crate::code;
use crate::declaration::{Declaration, LineStyle};
use crate::field::{Color, Field, Spin};
use crate::names::{self, MAX_NAME};
use crate::parameters::Parameters;

/// The highest PDG code that is set aside for quarks.
const LAST_QUARK_CODE: i32 = 8;

/// A particle and its antiparticle, as far as their rows have been read.
pub(crate) struct Entry {
    pub declared: Declaration,
    pub anti_name: String,
    /// The color lines of each row, or `None` for a row without them.
    pub rows: Vec<Option<[u8; 2]>>,
}

impl Entry {
    /// Reads a row. It is `repeated` if another has its PDG code and, but for numbers, its name.
    pub fn read(words: &[&str], repeated: bool, couplings: &Couplings) -> Result<Self, String> {
        let &[name, anti, spin, style, mass, width, color, _label, code] = words else {
            return Err(format!(
                "a particle has 9 columns (name, antiparticle, spin, line style, mass, width, \
                 color, label, PDG code), not {}",
                words.len()
            ));
        };
        let (name, anti_name) = (checked_name(name)?, checked_name(anti)?);
        let spin = match &*spin.to_uppercase() {
            "F" => Spin::Fermion,
            "V" => Spin::Vector,
            "S" => Spin::Scalar,
            _ => return Err(format!("the spin of {name} is F, V or S, not {}", excerpt(spin))),
        };
        let pdg = code.parse().ok().filter(|&pdg: &i32| pdg != 0 && pdg != i32::MIN);
        let pdg = pdg.ok_or_else(|| {
            format!("the PDG code of {name} is a whole number other than 0, not {}", excerpt(code))
        })?;
        let (mass, width) = (couplings.size(mass)?, couplings.size(width)?);
        let declared = Declaration {
            name,
            anti: Field(0),
            spin,
            color: Color::Singlet,
            pdg,
            charge: None,
            is_gluon: false,
            unsupported: None,
            mass,
            width,
            style: LineStyle::of(style, spin),
        };
        let mut entry = Self { declared, anti_name, rows: vec![None] };

        let column = color.to_uppercase();
        if pdg == code::GLUON {
            entry.number_gluon()?;
        } else if repeated || (pdg.abs() <= LAST_QUARK_CODE && column != "T") {
            entry.number_quark()?;
        }
        if entry.rows == [None] {
            entry.declared.color = match &*column {
                "S" => Color::Singlet,
                "T" => Color::Triplet,
                "O" => Color::Octet,
                _ => return Err(format!("the color is S, T or O, not {}", excerpt(color))),
            };
        }
        entry.declared.is_gluon = (entry.declared.color, spin) == (Color::Octet, Spin::Vector);
        entry.check(&couplings.parameters)?;
        Ok(entry)
    }

    /// Takes the lines out of a name such as `g21`, if it has them.
    fn number_gluon(&mut self) -> Result<(), String> {
        let stem = names::stem(&self.declared.name).to_owned();
        let Some([color, anticolor]) = names::gluon_lines(&self.declared.name, &stem) else {
            return Ok(());
        };
        // The paper makes each gluon its own antiparticle.
        let anti = names::gluon_lines(&self.anti_name, &stem);
        if anti != Some([color, anticolor]) && anti != Some([anticolor, color]) {
            return Err(self.wrong_anti());
        }
        self.rows = vec![Some([color, anticolor]), anti];
        (self.anti_name, self.declared.name, self.declared.color) =
            (stem.clone(), stem, Color::Octet);
        Ok(())
    }

    /// Takes the line out of a name such as `u1`, if it has one.
    fn number_quark(&mut self) -> Result<(), String> {
        let mut pair = [&self.declared.name, &self.anti_name];
        pair.rotate_left((self.declared.pdg < 0).into());
        let stem = names::stem(pair[0]).to_owned();
        let Some([line, 0]) = names::quark_lines(pair[0], &stem) else {
            return Ok(());
        };
        if names::quark_lines(pair[1], &stem) != Some([0, line]) {
            return Err(self.wrong_anti());
        }
        (self.rows, self.anti_name) = (vec![Some([line, 0])], format!("{stem}~"));
        (self.declared.name, self.declared.color) = (stem, Color::Triplet);
        self.declared.pdg = self.declared.pdg.abs();
        Ok(())
    }

    fn wrong_anti(&self) -> String {
        format!("{} cannot be the antiparticle of {}", self.anti_name, self.declared.name)
    }

    fn check(&self, parameters: &Parameters) -> Result<(), String> {
        let Declaration { name, spin, color, pdg, mass, width, .. } = &self.declared;
        let size = |what: &str, size| {
            parameters.real_size(size).map_err(|why| format!("the {what} of {name} {why}"))
        };
        let (mass, width, is_real) =
            (size("mass", mass)?, size("width", width)?, *name == self.anti_name);
        let problem = match (color, spin) {
            (Color::Triplet, Spin::Vector) => {
                "is a triplet, whose spin must be F or S; a UFO model can have others"
            }
            (Color::Triplet, _) if is_real && *spin == Spin::Scalar => {
                "is a triplet, whose antiparticle needs a name of its own"
            }
            (Color::Octet, Spin::Fermion) => {
                "is an octet, whose spin must be V or S; a UFO model can have others"
            }
            (Color::Octet, Spin::Vector) if mass + width > 0.0 => {
                "is an octet of spin V, which only the gluon can be: it has no mass or width"
            }
            (Color::Octet, Spin::Vector) if !is_real => {
                "is the gluon, which is its own antiparticle"
            }
            (Color::Singlet, _) if *pdg == code::GLUON => {
                "has the gluon's PDG code: give it the color O, or number its lines as in g21"
            }
            (Color::Singlet, _) if pdg.abs() <= LAST_QUARK_CODE => {
                "has a quark's PDG code: give it the color T, or number its line as in u1"
            }
            (_, Spin::Fermion) if is_real => {
                "is its own antiparticle, but Majorana fermions need a UFO model"
            }
            _ => return Ok(()),
        };
        Err(format!("{name} {problem}"))
    }

    /// Adds another row of the same particle.
    pub fn merge(&mut self, other: Self, parameters: &Parameters) -> Result<(), String> {
        let ([first, next], name) = ([&self.declared, &other.declared], &self.declared.name);
        let sizes = [("mass", [&first.mass, &next.mass]), ("width", [&first.width, &next.width])];
        for (what, sizes) in sizes {
            let [expected, found] = sizes.map(|size| parameters.value(size).re);
            if found != expected {
                return Err(format!(
                    "this row has the {what} {found}, but every {name} must have the {what} {expected}"
                ));
            }
        }
        if first.pdg != next.pdg {
            return Err(format!("the PDG code of {name} is {}, not {}", first.pdg, next.pdg));
        }
        if (first.spin, first.color, &self.anti_name) != (next.spin, next.color, &other.anti_name) {
            return Err(format!(
                "{name} has another spin, color or antiparticle in an earlier row"
            ));
        }
        self.rows.extend(other.rows);
        Ok(())
    }

    /// Checks that another particle can be told from this one.
    pub fn check_apart(&self, other: &Self) -> Result<(), String> {
        let ([first, next], name) = ([&self.declared, &other.declared], &self.declared.name);
        if [name, &self.anti_name].iter().any(|&own| [&next.name, &other.anti_name].contains(&own))
        {
            Err(format!(
                "the row of {name} has one of these names already; one row declares a particle and its antiparticle"
            ))
        } else if first.pdg.abs() == next.pdg.abs() {
            Err(format!("the PDG code {} belongs to {name} already", first.pdg))
        } else if first.is_gluon && next.is_gluon {
            Err(format!("a model has one octet of spin V, the gluon, and that is {name}"))
        } else {
            Ok(())
        }
    }
}

/// A name in lower case.
fn checked_name(word: &str) -> Result<String, String> {
    if names::is_plain(word) {
        return Ok(word.to_lowercase());
    }
    Err(format!(
        "{} cannot name a particle: start with a letter, and go on with up to {MAX_NAME} letters, \
         digits and + - ~ _ '",
        excerpt(word)
    ))
}
