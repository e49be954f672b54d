//! Reads `interactions.dat`.

use std::f64::consts::FRAC_1_SQRT_2;

use cfqcd_formats::text::excerpt;
use itertools::Itertools;
use num_complex::Complex64;
use rustc_hash::{FxHashMap, FxHashSet};

use super::parameters::Parameters;
use super::particles::{ColoredField, Particles};
use super::rows::Row;
use super::table;
use super::vertex::FeynmanRule;
use crate::error::Result;
use crate::expression::Expression;
use crate::theory::{Color, Field, Orders, Structure};

/// The paper's `G2` in units of g_s: the coupling of the U(3) vertices.
pub(crate) const G2: f64 = -FRAC_1_SQRT_2;

/// How far two couplings may differ and still be the same, for values typed to seven digits.
const COUPLING_TOLERANCE: f64 = 1e-6;

/// A vertex of the model.
#[derive(Clone, Debug)]
pub(crate) struct Interaction {
    pub rule: FeynmanRule,
    pub orders: Orders,
    /// The first row that gave it, or its conjugate: the line, the fields, the left and the right
    /// coupling, and the words after the fields.
    pub line: usize,
    pub row: Vec<Field>,
    pub couplings: [Expression; 2],
    pub words: String,
}

/// The vertices of a model.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interactions {
    /// With those that gauge invariance demands, whether they have a row or not.
    pub vertices: Vec<Interaction>,
    /// The rows of the vertices of quarks, and of gluons alone.
    pub rows: FxHashSet<Row>,
    /// The coupling of the U(3) vertices in units of g_s, if one has a row.
    pub coupling: Option<f64>,
    /// The formulas that have to agree with it.
    pub gauge_formulas: Vec<Expression>,
}

struct Reader<'a> {
    particles: &'a Particles,
    parameters: &'a Parameters,
    read: Interactions,
    numbers: FxHashMap<(Structure, Vec<Field>, Orders), usize>,
}

impl Interactions {
    pub fn parse(
        text: &str,
        file: &str,
        particles: &Particles,
        parameters: &Parameters,
    ) -> Result<Self> {
        let mut reader =
            Reader { particles, parameters, read: Self::default(), numbers: FxHashMap::default() };
        if let Some(gluon) = particles.gluon() {
            let quarks = particles.all().filter(|(_, declared)| declared.color == Color::Triplet);
            let rows = quarks.map(|(quark, _)| (Structure::QuarkGluon, [quark, quark, gluon]));
            for (structure, row) in [(Structure::Gluons, [gluon; 3])].into_iter().chain(rows) {
                let couplings = [1.0, 1.0].map(Expression::from);
                let rule = FeynmanRule::of_row(structure, &row, couplings.clone(), particles);
                let (orders, words) = Default::default();
                reader.number(Interaction {
                    rule,
                    orders,
                    line: 0,
                    row: row.into(),
                    couplings,
                    words,
                });
            }
        }
        table::each_row(text, file, |line, words| reader.row(line, words))?;
        Ok(reader.read)
    }
}

impl Reader<'_> {
    fn row(&mut self, line: usize, words: &[&str]) -> Result<(), String> {
        let legs = (words.len() + 4) / 3;
        if legs < 3 || words.len() != 3 * legs - 4 {
            return Err(format!(
                "a vertex has n particles, n - 2 couplings and n - 2 coupling types, \
                 as in `u u z GZU QED` or `g13 g32 g21 G2 QCD`, which {} words cannot be",
                words.len()
            ));
        }
        let (names, rest) = words.split_at(legs);
        let (couplings, types) = rest.split_at(legs - 2);
        let named: Vec<_> = names.iter().map(|name| self.particle(name)).try_collect()?;
        let refuse = |why: &str| format!("the vertex {} {why}", names.join(" "));
        let row = named.iter().map(|(particle, _)| particle.field).collect_vec();
        let structure = FeynmanRule::structure(&row, self.particles).map_err(refuse)?;
        let lines = self.lines(structure, &named).map_err(refuse)?;
        let orders = orders(structure, types)?;

        let values = match &lines {
            Some(lines) if structure.is_gauge() => {
                couplings.iter().try_for_each(|name| self.gauge_coupling(name, lines))?;
                [1.0, 1.0].map(Expression::from)
            }
            _ => self.couplings(structure, couplings)?,
        };
        let rule = FeynmanRule::of_row(structure, &row, values.clone(), self.particles);
        if !rule.is_symmetric() {
            return Err(refuse(
                "is not symmetric in its like particles: three vectors must differ, and of four, \
                 like ones stand first and third, or second and fourth",
            ));
        }
        let words = format!("{}  {}", couplings.join(" "), types.join(" ")).to_uppercase();
        let conjugate = rule.conjugate(self.particles);
        let interaction = Interaction { rule, orders, line, row, couplings: values, words };
        let vertex = self.number(interaction.clone());
        self.check_repeat(&self.read.vertices[vertex], &interaction).map_err(|why| refuse(&why))?;
        let other = self.number(Interaction { rule: conjugate, ..interaction });
        if let Some(lines) = lines {
            self.read
                .rows
                .extend((other != vertex).then(|| Row { vertex: other, lines: lines.clone() }));
            self.read.rows.insert(Row { vertex, lines });
        }
        Ok(())
    }

    /// A particle of a row, and whether its name has color lines.
    fn particle(&self, name: &str) -> Result<(ColoredField, bool), String> {
        let lower = name.to_lowercase();
        let plain = self
            .particles
            .named(&lower)
            .map(|field| (ColoredField { field, lines: [0, 0] }, false));
        let numbered = || self.particles.numbered(&lower).filter(|&p| self.particles.declares(p));
        plain.or_else(|| Some((numbered()?, true))).ok_or_else(|| {
            let shown = excerpt(name);
            format!("unknown particle: {} is not declared in particles.dat", shown.replace('"', ""))
        })
    }

    /// The color lines of a row that has to be there for each of them; see [`Row`].
    fn lines(
        &self,
        structure: Structure,
        named: &[(ColoredField, bool)],
    ) -> Result<Option<Vec<u8>>, &'static str> {
        let colored = named.iter().filter(|(p, _)| self.particles[p.field].color != Color::Singlet);
        let Ok(is_numbered) = colored.map(|(_, numbered)| *numbered).all_equal_value() else {
            let is_colorless = named.iter().all(|(_, numbered)| !numbered);
            return if is_colorless {
                Ok(None)
            } else {
                Err("must number the color lines of all its particles, or of none")
            };
        };
        let particles = named.iter().map(|(particle, _)| *particle).collect_vec();
        match (structure, is_numbered) {
            (Structure::Ggs, false) => Ok(None),
            (Structure::Ggs, true) => Err("is written without color lines, and stands for all"),
            (Structure::Gluons, false) if named.len() <= 4 => Ok(Some(vec![0; named.len()])),
            (Structure::Gluons, false) => {
                Err("is not supported: without color lines, three or four gluons meet")
            }
            (Structure::Gluons, true) if particles.iter().any(|p| p.lines == [0, 0]) => {
                Err("is neither two quarks and then a gluon, nor U(3) gluons alone")
            }
            (Structure::Gluons, true) => Row::ring(&particles)
                .map(Some)
                .ok_or("breaks a color line: its gluons must form one ring, as g13 g32 g21 do"),
            _ => {
                let [[from, back], [to, forth]] = [particles[0].lines, particles[1].lines];
                let (from, to) = (from.max(forth), to.max(back));
                let carried = if from == to { [0, 0] } else { [from, to] };
                let carries = [carried, [carried[1], carried[0]]].contains(&particles[2].lines);
                carries.then_some(Some(vec![from, to])).ok_or(match structure {
                    Structure::QuarkGluon => {
                        "breaks a color line: its gluon must carry the lines of its quarks"
                    }
                    _ => "breaks a color line: a colorless boson leaves a quark on its line",
                })
            }
        }
    }

    /// Gauge invariance leaves one free coupling, and SU(3) fixes the Abelian one at −1/3 of it.
    fn gauge_coupling(&mut self, name: &str, lines: &[u8]) -> Result<(), String> {
        let is_numbered = lines[0] > 0;
        let value = match self.parameters.coupling(name) {
            Ok(parts) => match parts.each_ref().map(|part| self.parameters.value(part)) {
                [left, right] if left == right && left.im == 0.0 && left.re.is_normal() => left.re,
                _ => {
                    return Err(format!(
                        "the coupling {name} of a gluon must be one real number, and not 0"
                    ));
                }
            },
            Err(_) if !is_numbered && ["G", "GG"].contains(&&*name.to_uppercase()) => 1.0,
            Err(unknown) if is_numbered => return Err(format!("{unknown}, or use G2, GG2 or GG0")),
            Err(unknown) => return Err(format!("{unknown}, or use G or GG")),
        };
        for formula in self.parameters.coupling(name).into_iter().flatten() {
            if !self.read.gauge_formulas.contains(formula) {
                self.read.gauge_formulas.push(formula.clone());
            }
        }
        // Without lines the sign is that of a convention, and either will do.
        let plain = value.abs() * G2.copysign(self.read.coupling.unwrap_or(G2));
        let (found, usual) = match *lines {
            [0, ..] => (plain, "G and GG, which are 1"),
            [from, to] if from == to => (-3.0 * value, "GG0"),
            [_, _] => (value, "GG2"),
            _ => (value, "G2"),
        };
        let expected = value / found * *self.read.coupling.get_or_insert(found);
        if (value / expected - 1.0).abs() > COUPLING_TOLERANCE {
            return Err(format!(
                "the coupling {name} is {value}, but QCD needs {expected} here to match the \
                 earlier vertices; the paper uses {usual}"
            ));
        }
        Ok(())
    }

    /// The product of the couplings of a row.
    fn couplings(&self, structure: Structure, names: &[&str]) -> Result<[Expression; 2], String> {
        let mut product: Option<[Expression; 2]> = None;
        for name in names {
            let [left, right] = self.parameters.coupling(name)?.clone();
            if left != right && !matches!(structure, Structure::Ffv | Structure::Ffs) {
                return Err(format!(
                    "{name} is [left, right], but a vertex without fermions takes one value"
                ));
            }
            product = Some(match product {
                Some([a, b]) => [a.join('*', left), b.join('*', right)],
                None => [left, right],
            });
        }
        Ok(product.expect("a row has a coupling"))
    }

    /// The number of a vertex, which is added if it is new.
    fn number(&mut self, interaction: Interaction) -> usize {
        let key = (interaction.rule.structure, interaction.rule.fields.clone(), interaction.orders);
        *self.numbers.entry(key).or_insert_with(|| {
            self.read.vertices.push(interaction);
            self.read.vertices.len() - 1
        })
    }

    /// A vertex counts once, so a second row must not give it another coupling.
    fn check_repeat(&self, first: &Interaction, again: &Interaction) -> Result<(), String> {
        let values =
            |of: &Interaction| of.rule.couplings.each_ref().map(|c| self.parameters.value(c));
        let agree =
            |(a, b): (Complex64, Complex64)| (a - b).norm() <= COUPLING_TOLERANCE * a.norm();
        let is_same = || values(first).into_iter().zip(values(again)).all(agree);
        if first.rule.structure.is_gauge() || first.words == again.words || is_same() {
            return Ok(());
        }
        Err(format!(
            "has another coupling in line {}, which gives it or its conjugate: keep one row",
            first.line
        ))
    }
}

fn orders(structure: Structure, types: &[&str]) -> Result<Orders, String> {
    let allowed: &[&str] = match structure {
        Structure::Gluons | Structure::QuarkGluon => &["QCD"],
        Structure::Ggs => &["HIG"],
        _ => &["QED", "QCD"],
    };
    let mut orders = Orders::default();
    for word in types {
        let upper = word.to_uppercase();
        if !allowed.contains(&&*upper) {
            let allowed = allowed.join(" or ");
            return Err(format!(
                "the coupling type of this vertex must be {allowed}, not {}",
                excerpt(word)
            ));
        }
        orders.qed += u8::from(upper == "QED");
        orders.hig += u8::from(upper == "HIG");
    }
    Ok(orders)
}
