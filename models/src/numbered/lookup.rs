//! The way back from a vertex to its row in `interactions.dat`.

use itertools::Itertools;
use num_complex::Complex64;

use crate::cfqcd::{ColoredField, Row};
use crate::model::Model;
use crate::theory::{Field, Structure};

impl Model {
    /// The fields and the couplings of the row that gives a vertex, itself or as its conjugate.
    pub fn written(&self, vertex: usize) -> (&[Field], [Complex64; 2]) {
        let written = &self.0.interactions.vertices[vertex];
        (&written.row, written.couplings.each_ref().map(|coupling| self.value(coupling)))
    }

    /// The first row that stands for this one and is missing, if the model has neither.
    pub fn missing(&self, row: &Row) -> Option<Row> {
        let (rows, vertex) = (&self.0.interactions.rows, &self.theory().vertices[row.vertex]);
        let general = row.unnumbered().find(|general| !rows.contains(general))?;
        let is_numbered = self.0.particles.is_numbered(vertex.fields[0]);
        let is_there = row.lines[0] > 0 && rows.contains(row);
        (!is_there).then(|| if is_numbered { row.clone() } else { general })
    }

    /// A whole row of `interactions.dat`.
    pub fn spell_row(&self, row: &Row) -> String {
        let (interaction, vertex) =
            (&self.0.interactions.vertices[row.vertex], &self.theory().vertices[row.vertex]);
        let is_numbered = row.lines.first().is_some_and(|&line| line > 0);
        let fields =
            interaction.row.iter().cycle().take(interaction.row.len().max(row.lines.len()));
        let names = match is_numbered {
            true => fields
                .zip(row.particle_lines(vertex))
                .map(|(&field, lines)| self.spell(ColoredField { field, lines }))
                .collect_vec(),
            false => fields.map(|&field| self[field].name.clone()).collect_vec(),
        };
        let coupling = match (vertex.structure, is_numbered) {
            (Structure::Gluons, true) => "G2",
            (Structure::Gluons, false) => "G",
            (Structure::QuarkGluon, true) if row.keeps_line() => "GG0",
            (Structure::QuarkGluon, true) => "GG2",
            (Structure::QuarkGluon, false) => "GG",
            _ => return format!("{}  {}", names.join(" "), interaction.words),
        };
        let repeated = |word| vec![word; names.len() - 2].join(" ");
        format!("{}  {}  {}", names.join(" "), repeated(coupling), repeated("QCD"))
    }
}
