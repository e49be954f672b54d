//! Reads `interactions.dat`.

use std::f64::consts::SQRT_2;

use cfqcd_formats::text::excerpt;
use itertools::Itertools;
use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::couplings::Couplings;
use super::vertex::FeynmanRule;
use super::{scalars, table};
use crate::error::Result;
use crate::expression::{Coupling, Expression};
use crate::field::{Color, Field, Spin};
use crate::interaction::{G2, Interaction, Interactions, Order, Origin};
use crate::particles::{ColoredField, Particles};
use crate::rows::Row;
use crate::structure::Structure;

/// The orders of a row, each with its weight and its power of g_s. A diagram has one `HIG` at most.
const ORDERS: [(&str, i16, i32); 3] = [("QED", 2, 0), ("QCD", 1, 1), ("HIG", 2, 2)];

/// How often a row has each of those.
type Counts = [i8; 3];

/// How far two couplings may differ and still be the same, for values typed to seven digits.
const COUPLING_TOLERANCE: f64 = 1e-6;

/// A vertex, and the first row that gave it or its conjugate.
#[derive(Clone)]
struct Written {
    rule: FeynmanRule,
    orders: Counts,
    origin: Origin,
}

struct Reader<'a> {
    particles: &'a Particles,
    couplings: &'a Couplings,
    /// All but the vertices.
    read: Interactions,
    vertices: Vec<Written>,
    numbers: FxHashMap<(Structure, Vec<Field>, Counts), usize>,
}

impl Interactions {
    /// Those of the rows, and those that gauge invariance demands, whether they have a row or not.
    pub(super) fn parse(
        text: &str,
        file: &str,
        particles: &Particles,
        couplings: &Couplings,
    ) -> Result<Self> {
        let order = |(name, hierarchy, _): (&str, _, _)| Order {
            name: name.into(),
            hierarchy,
            most: (name == "HIG").then_some(1),
        };
        let read = Self {
            orders: ORDERS.map(order).into(),
            rows: Some(Default::default()),
            ..Self::default()
        };
        let mut reader = Reader {
            particles,
            couplings,
            read,
            vertices: Vec::new(),
            numbers: FxHashMap::default(),
        };
        if let Some(gluon) = particles.gluon() {
            let quarks = particles
                .all()
                .filter(|(_, it)| (it.color, it.spin) == (Color::Triplet, Spin::Fermion));
            let rows = quarks.map(|(quark, _)| (Structure::QuarkGluon, [quark, quark, gluon]));
            for (structure, row) in [(Structure::Gluons, [gluon; 3])].into_iter().chain(rows) {
                let couplings = [1.0, 1.0].map(Expression::from);
                let rule = FeynmanRule::of_row(structure, &row, couplings.clone(), particles);
                let origin =
                    Origin { row: row.into(), couplings: couplings.into(), ..Origin::default() };
                reader.number(Written { rule, orders: [0, 1, 0], origin });
            }
        }
        table::each_row(text, file, |line, words| reader.row(line, words))?;
        let mut read = reader.read;
        read.vertices =
            reader.vertices.iter().filter_map(|written| written.interaction(particles)).collect();
        let scalars = particles
            .all()
            .filter(|(field, it)| scalars::is_colored_scalar(it) && *field <= it.anti);
        for ((scalar, _), gluon) in scalars.cartesian_product(particles.gluon()) {
            let scalar = if particles[scalar].color == Color::Antitriplet {
                particles[scalar].anti
            } else {
                scalar
            };
            for (gluons, (fields, rule)) in
                (1..).zip(scalars::gauge_rules(scalar, gluon, SQRT_2 * read.unit(), particles))
            {
                let origin = Origin { row: fields.clone(), ..Origin::default() };
                read.vertices.push(Interaction::general(fields, &rule, vec![(1, gluons)], origin));
            }
        }
        Ok(read)
    }
}

impl Written {
    /// `None` if its colors do not fit.
    fn interaction(&self, particles: &Particles) -> Option<Interaction> {
        let (FeynmanRule { structure, fields, couplings }, origin) =
            (self.rule.clone(), self.origin.clone());
        let power =
            ORDERS.iter().zip(self.orders).map(|(order, count)| order.2 * i32::from(count)).sum();
        let couplings = couplings.map(|formula| Coupling { formula, power });
        let orders = self.orders.into_iter().enumerate().filter(|order| order.1 != 0).collect();
        if structure == Structure::General
            || fields.iter().any(|&field| scalars::is_colored_scalar(&particles[field]))
        {
            let rule = scalars::rule(structure, &fields, couplings, particles)?;
            return Some(Interaction::general(fields, &rule, orders, origin));
        }
        Some(Interaction {
            structure,
            fields,
            couplings: couplings.into(),
            tensor: Default::default(),
            orders,
            origin,
        })
    }
}

impl Reader<'_> {
    fn row(&mut self, line: usize, words: &[&str]) -> Result<(), String> {
        let legs = (words.len() + 4) / 3;
        if !(3..100).contains(&legs) || words.len() != 3 * legs - 4 {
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
        if scalars::is_gauge(&row, self.particles) {
            // It is there in any case, with the coupling of the quarks.
            orders(Structure::Gluons, types)?;
            return couplings.iter().try_for_each(|name| self.gauge_coupling(name, &[0]));
        }
        // Each row of gluons alone stands for the vertex of three.
        let orders = orders(structure, types)
            .map(|all| if structure.is_gauge() { [0, 1, 0] } else { all })?;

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
                "is not symmetric in its like particles: three vectors must differ, as must two scalars at one vector, and of four, \
                 like ones stand first and third, or second and fourth",
            ));
        }
        let words = format!("{}  {}", couplings.join(" "), types.join(" ")).to_uppercase();
        let conjugate = rule.conjugate(self.particles);
        let written =
            Written { rule, orders, origin: Origin { line, row, couplings: values.into(), words } };
        if written.interaction(self.particles).is_none() {
            return Err(refuse(
                "does not conserve color in just one way: beside a colored scalar stands one other colored particle, or a triplet meets an antitriplet and an octet",
            ));
        }
        let vertex = self.number(written.clone());
        self.check_repeat(&self.vertices[vertex], &written).map_err(|why| refuse(&why))?;
        let other = self.number(Written { rule: conjugate, ..written });
        if let Some((lines, rows)) = lines.zip(self.read.rows.as_mut()) {
            rows.extend([vertex, other].map(|vertex| Row { vertex, lines: lines.clone() }));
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
        let stands_for_all = structure == Structure::Ggs
            || particles.iter().any(|it| scalars::is_colored_scalar(&self.particles[it.field]));
        match (structure, is_numbered) {
            (_, false) if stands_for_all => Ok(None),
            (_, true) if stands_for_all => {
                Err("is written without color lines, and stands for all")
            }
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
        let value = match self.couplings.coupling(name) {
            Ok(parts) => match parts.each_ref().map(|part| self.couplings.parameters.value(part)) {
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
        for formula in self.couplings.coupling(name).into_iter().flatten() {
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
            let [left, right] = self.couplings.coupling(name)?.clone();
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
    fn number(&mut self, written: Written) -> usize {
        let key = (written.rule.structure, written.rule.fields.clone(), written.orders);
        *self.numbers.entry(key).or_insert_with(|| {
            self.vertices.push(written);
            self.vertices.len() - 1
        })
    }

    /// A vertex counts once, so a second row must not give it another coupling.
    fn check_repeat(&self, first: &Written, again: &Written) -> Result<(), String> {
        let values =
            |of: &Written| of.rule.couplings.each_ref().map(|c| self.couplings.parameters.value(c));
        let agree =
            |(a, b): (Complex64, Complex64)| (a - b).norm() <= COUPLING_TOLERANCE * a.norm();
        let is_same = || values(first).into_iter().zip(values(again)).all(agree);
        if first.rule.structure.is_gauge() || first.origin.words == again.origin.words || is_same()
        {
            return Ok(());
        }
        Err(format!(
            "has another coupling in line {}, which gives it or its conjugate: keep one row",
            first.origin.line
        ))
    }
}

fn orders(structure: Structure, types: &[&str]) -> Result<Counts, String> {
    let allowed: &[&str] = match structure {
        Structure::Gluons | Structure::QuarkGluon => &["QCD"],
        Structure::Ggs => &["HIG"],
        _ => &["QED", "QCD"],
    };
    let mut orders = Counts::default();
    for word in types {
        let upper = word.to_uppercase();
        if !allowed.contains(&&*upper) {
            let allowed = allowed.join(" or ");
            return Err(format!(
                "the coupling type of this vertex must be {allowed}, not {}",
                excerpt(word)
            ));
        }
        orders
            .iter_mut()
            .zip(ORDERS)
            .for_each(|(count, (name, ..))| *count += i8::from(upper == name));
    }
    Ok(orders)
}
