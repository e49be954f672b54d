//! Writes the CFQCD model for any number of color lines.

use itertools::Itertools;

use super::particle::MAX_LINE;
use super::vertex::Vertex;
use super::{COUPLINGS, INTERACTIONS, PARTICLES};
use crate::{Error, Flavor, Particle, Result};

/// The name and the text of each file of the model with these color lines and quarks.
pub fn model_files(lines: usize, quarks: &[Flavor]) -> Result<[(&'static str, String); 3]> {
    if !(2..=MAX_LINE.into()).contains(&lines) {
        return Err(Error::Model(format!(
            "a model has 2 to {MAX_LINE} color lines, not {lines}; 10 serve every process"
        )));
    }
    let quarks = quarks.iter().copied().unique().collect_vec();
    Ok([
        (PARTICLES, particles(lines as u8, &quarks)),
        (INTERACTIONS, interactions(lines as u8, &quarks)),
        (COUPLINGS, cfqcd_models::COUPLINGS.into()),
    ])
}

fn particles(lines: u8, quarks: &[Flavor]) -> String {
    let row = |particle: Particle, anti: Particle, look: &str, mass: &str| {
        let code = particle.parton().pdg();
        format!("{particle:6} {anti:6} {look}  {mass:5} ZERO  S  {particle:6} {code}\n")
    };
    let mut text = format!(
        "# The CFQCD model with {lines} color lines, as `cfqcd model` writes it.\n\
         # name, antiparticle, spin, line style, mass, width, color, label, PDG code\n\
         \n# U(3) gluons. Each is its own antiparticle.\n"
    );
    for (anticolor, color) in (1..=lines).cartesian_product(1..=lines) {
        // Lines ascend around a vertex, so none holds g12, g23 and so on.
        let near = Vertex::lines_below(anticolor.max(color)).contains(&anticolor.min(color));
        if near && color != anticolor + 1 {
            let gluon = Particle::Gluon { anticolor, color };
            text += &row(gluon, gluon, "V  C", "ZERO");
        }
    }
    text += "\n# The Abelian gluon\n";
    text += &row(Particle::AbelianGluon, Particle::AbelianGluon, "V  W", "ZERO");
    for &flavor in quarks {
        text += &format!("\n# {flavor} quarks\n");
        let mass = if flavor == Flavor::Top { "TMASS" } else { "ZERO" };
        for line in 1..=lines {
            let quark = Particle::Quark { flavor, line };
            text += &row(quark, quark.anti(), "F  S", mass);
        }
    }
    text
}

fn interactions(lines: u8, quarks: &[Flavor]) -> String {
    let mut text = format!(
        "# The CFQCD model with {lines} color lines, as `cfqcd model` writes it.\n\
         # n particles, n - 2 couplings, n - 2 coupling types\n"
    );
    let gluons = (1..=lines).flat_map(Vertex::gluons_up_to);
    let by_size = gluons.into_group_map_by(|vertex| vertex.row().len());
    for (size, vertices) in by_size.into_iter().sorted() {
        text += &format!("\n# {size} gluons\n{}\n", vertices.iter().format("\n"));
    }
    for &flavor in quarks {
        text += &format!("\n# {flavor} quarks and U(3) gluons\n");
        for vertex in (1..=lines).flat_map(|top| Vertex::quarks_up_to(flavor, top)) {
            text += &format!("{vertex}\n");
            // MadGraph needs the flipped row to join the quark to a gluon vertex.
            let row = vertex.row();
            if row[1].lines()[0] > row[0].lines()[0] + 1 {
                text += &format!("{} {} {}  GG2  QCD\n", row[0], row[1], row[2].anti());
            }
        }
        text += &format!("\n# {flavor} quarks and the Abelian gluon\n");
        for line in 1..=lines {
            let (from, to) = (line, line);
            text += &format!("{}\n", Vertex::Quark { flavor, from, to });
        }
    }
    text
}
