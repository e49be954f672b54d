//! Writes QCD as the paper's model, with a row for each numbering of the color lines.

use itertools::Itertools;

use crate::error::{Error, Result};
use crate::expression::Expression;
use crate::field::{Color, Field};
use crate::model::Model;
use crate::names::MAX_LINE;
use crate::particles::ColoredField;
use crate::rows::Row;
use crate::structure::Structure;

/// The name and the text of each file of the model with these color lines, and with these quarks
/// of the Standard Model.
pub fn numbered_files(lines: usize, quarks: &[String]) -> Result<[(&'static str, String); 3]> {
    if !(2..=MAX_LINE.into()).contains(&lines) {
        return Err(Error::Model(format!(
            "a model has 2 to {MAX_LINE} color lines, not {lines}; 10 serve every process"
        )));
    }
    let model = Model::default();
    let quark = |name: &String| {
        let quark = model.field(name).filter(|&field| model[field].color == Color::Triplet);
        quark.ok_or_else(|| Error::Model(format!("{name:?} is no quark of the Standard Model")))
    };
    let quarks: Vec<_> = quarks.iter().map(quark).try_collect()?;
    let writer =
        Writer { quarks: quarks.into_iter().unique().collect(), lines: lines as u8, model };
    let texts =
        [writer.particles(), writer.interactions(), crate::built_in::NUMBERED_COUPLINGS.into()];
    Ok(std::array::from_fn(|file| (Model::FILES[file], texts[file].clone())))
}

struct Writer {
    model: Model,
    lines: u8,
    quarks: Vec<Field>,
}

impl Writer {
    fn heading(&self, columns: &str) -> String {
        let lines = self.lines;
        format!(
            "# The CFQCD model with {lines} color lines, as `cfqcd model` writes it.\n# {columns}\n"
        )
    }

    /// The number of the gauge vertex that starts with a field, and the gluon.
    fn vertex(&self, structure: Structure, first: Option<Field>) -> (usize, Field) {
        let mut vertices = self.model.theory().vertices.iter().enumerate();
        let found = vertices
            .find(|(_, v)| v.structure == structure && first.is_none_or(|f| v.fields[0] == f));
        found
            .map(|(number, vertex)| (number, vertex.fields[2]))
            .expect("the Standard Model has QCD")
    }

    fn particle(&self, field: Field, lines: [u8; 2], look: &str) -> String {
        let declared = &self.model[field];
        let name = self.model.spell(ColoredField { field, lines });
        let anti = match declared.color {
            Color::Octet => name.clone(),
            _ => self.model.spell(ColoredField { field: declared.anti, lines: [0, lines[0]] }),
        };
        let mass = match &declared.mass {
            Expression::Name(mass) if self.model.mass_of(field) > 0.0 => mass,
            _ => "ZERO",
        };
        format!("{name:6} {anti:6} {look}  {mass:5} ZERO  S  {name:6} {}\n", declared.pdg)
    }

    fn particles(&self) -> String {
        let (_, gluon) = self.vertex(Structure::Gluons, None);
        let mut text = self
            .heading("name, antiparticle, spin, line style, mass, width, color, label, PDG code");
        text += "\n# U(3) gluons. Each is its own antiparticle.\n";
        for (anticolor, color) in (1..=self.lines).cartesian_product(1..=self.lines) {
            // Lines ascend around a vertex, so none holds g12, g23 and so on.
            let near = Row::lines_below(anticolor.max(color)).contains(&anticolor.min(color));
            if near && color != anticolor + 1 {
                text += &self.particle(gluon, [color, anticolor], "V  C");
            }
        }
        text += "\n# The Abelian gluon\n";
        text += &self.particle(gluon, [0, 0], "V  W");
        for &quark in &self.quarks {
            text += &format!("\n# {} quarks\n", self.model[quark].name);
            (1..=self.lines).for_each(|line| text += &self.particle(quark, [line, 0], "F  S"));
        }
        text
    }

    fn rows(&self, structure: Structure, first: Option<Field>) -> impl Iterator<Item = Row> {
        let (vertex, _) = self.vertex(structure, first);
        (1..=self.lines)
            .flat_map(move |top| Row::up_to(structure, top))
            .map(move |lines| Row { vertex, lines })
    }

    fn interactions(&self) -> String {
        let mut text = self.heading("n particles, n - 2 couplings, n - 2 coupling types");
        let spell = |rows: &[Row]| rows.iter().map(|row| self.model.spell_row(row) + "\n").join("");
        let by_size = self.rows(Structure::Gluons, None).into_group_map_by(|row| row.lines.len());
        for (size, rows) in by_size.into_iter().sorted() {
            text += &format!("\n# {size} gluons\n{}", spell(&rows));
        }
        let (_, gluon) = self.vertex(Structure::Gluons, None);
        for &quark in &self.quarks {
            let name = &self.model[quark].name;
            let (abelian, others): (Vec<_>, Vec<_>) =
                self.rows(Structure::QuarkGluon, Some(quark)).partition(Row::keeps_line);
            text += &format!("\n# {name} quarks and U(3) gluons\n");
            for row in others {
                let (conserving, from, to) =
                    (self.model.spell_row(&row) + "\n", row.lines[0], row.lines[1]);
                text += &conserving;
                // MadGraph needs the flipped row to join the quark to a gluon vertex.
                if to > from + 1 {
                    let [one, flipped] = [[from, to], [to, from]]
                        .map(|lines| self.model.spell(ColoredField { field: gluon, lines }));
                    text += &conserving.replace(&one, &flipped);
                }
            }
            text += &format!("\n# {name} quarks and the Abelian gluon\n{}", spell(&abelian));
        }
        text
    }
}
