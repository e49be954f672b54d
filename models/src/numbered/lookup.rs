//! The way back from a vertex to its row in `interactions.dat`.

use itertools::Itertools;
use num_complex::Complex64;

use crate::counted::Counted;
use crate::field::Field;
use crate::interaction::Origin;
use crate::model::Model;
use crate::particles::ColoredField;
use crate::rows::Row;
use crate::structure::Structure;

impl Model {
    fn origin(&self, counted: &Counted, vertex: usize) -> &Origin {
        &self.0.description.interactions.vertices[counted.origins[vertex]].origin
    }

    /// The fields and the couplings of the row that gives a vertex, itself or as its conjugate.
    pub fn written(&self, vertex: usize) -> (&[Field], [Complex64; 2]) {
        let written = self.origin(self.usual(), vertex);
        (&written.row, [0, 1].map(|half| self.value(&written.couplings[half])))
    }

    /// What messages call a vertex: its row, or its particles and its first coupling.
    pub fn spell_vertex(&self, counted: &Counted, vertex: usize) -> String {
        let Origin { row, words, .. } = self.origin(counted, vertex);
        format!("{} {words}", row.iter().map(|&field| &self[field].name).format(" "))
            .split_whitespace()
            .join(" ")
    }

    /// What an unsupported vertex has, and its particles.
    pub fn spell_lack(&self, counted: &Counted, vertex: usize) -> String {
        let Origin { row, words, line, .. } = self.origin(counted, vertex);
        format!(
            "{words}, in the vertex `{}` of vertices.py:{line}",
            row.iter().map(|&field| &self[field].name).format(" ")
        )
    }

    /// Whether it can lack a row of a vertex.
    pub fn has_rows(&self) -> bool {
        self.0.description.interactions.rows.is_some()
    }

    /// The first row that stands for this one and is missing, if the model has neither.
    pub fn missing(&self, row: &Row) -> Option<Row> {
        let (rows, vertex) =
            (self.0.description.interactions.rows.as_ref()?, &self.theory().vertices[row.vertex]);
        let general = row.unnumbered().find(|general| !rows.contains(general))?;
        let is_numbered = self.0.description.particles.is_numbered(vertex.fields[0]);
        let is_there = row.lines[0] > 0 && rows.contains(row);
        (!is_there).then(|| if is_numbered { row.clone() } else { general })
    }

    /// A whole row of `interactions.dat`.
    pub fn spell_row(&self, row: &Row) -> String {
        let (interaction, vertex) =
            (self.origin(self.usual(), row.vertex), &self.theory().vertices[row.vertex]);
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
