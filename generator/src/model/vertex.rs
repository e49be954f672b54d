//! The vertices of the CFQCD model, freed from the order and the flips of their rows.

use std::fmt;

use itertools::Itertools;

use crate::{Flavor, MAX_PARTONS, Particle};

/// An interaction.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Vertex {
    /// The color lines around a gluon vertex, the lowest first: `g14 g43 g32 g21` is 1, 2, 3, 4.
    Gluons(Vec<u8>),
    /// A quark that goes from one line to another. It stays on its line at an Abelian gluon.
    ///
    /// The paper's conserving row `u1 u3 g31` and its flipped row `u1 u3 g13` are the same
    /// vertex: a propagator has no direction here, so nothing is counted twice.
    Quark { flavor: Flavor, from: u8, to: u8 },
}

impl Vertex {
    /// The vertex of a row of `interactions.dat`, or why there is none.
    pub fn from_row(particles: &[Particle]) -> Result<Self, &'static str> {
        if let [
            Particle::Quark { flavor, line: from },
            Particle::Quark { flavor: after, line: to },
            gluon @ (Particle::Gluon { .. } | Particle::AbelianGluon),
        ] = *particles
        {
            let lines = if from == to { [0, 0] } else { [from, to] };
            return if flavor != after {
                Err("changes the quark's flavor")
            } else if gluon.lines() != lines && gluon.anti().lines() != lines {
                Err("breaks a color line: its gluon must carry the lines of its quarks")
            } else {
                Ok(Self::Quark { flavor, from, to })
            };
        }
        if !particles.iter().all(|p| matches!(p, Particle::Gluon { .. })) {
            return Err("is neither two quarks and then a gluon, nor U(3) gluons alone");
        }
        let ends = || particles.iter().map(|p| p.lines());
        let after = |&line: &u8| ends().find(|end| end[0] == line).map(|end| end[1]);
        let lowest = ends().map(|end| end[0]).min();
        let mut ring = std::iter::successors(lowest, after).take(particles.len() + 1).collect_vec();
        if ring.len() > particles.len() && ring.pop() == lowest && ring.iter().all_unique() {
            Ok(Self::Gluons(ring))
        } else {
            Err("breaks a color line: its gluons must form one ring, as g13 g32 g21 do")
        }
    }

    /// The vertex at which these particles flow out.
    pub fn from_outgoing(particles: &[Particle]) -> Self {
        let quark = particles.iter().find(|p| matches!(p, Particle::Quark { .. }));
        let antiquark = particles.iter().find(|p| matches!(p, Particle::Antiquark { .. }));
        match (quark, antiquark) {
            (Some(&Particle::Quark { flavor, line: to }), Some(antiquark)) => {
                let from = antiquark.lines()[1];
                Self::Quark { flavor, from, to }
            }
            _ => Self::from_row(particles).expect("a diagram keeps its color lines"),
        }
    }

    /// The gluon vertices whose highest line is `top`, among as many lines as a process can have.
    pub fn gluons_up_to(top: u8) -> impl Iterator<Item = Self> {
        let rings = Self::lines_below(top).powerset().filter(|below| below.len() >= 2);
        rings.map(move |below| Self::Gluons([below, vec![top]].concat()))
    }

    /// The same for the vertices of a quark with U(3) gluons.
    pub fn quarks_up_to(flavor: Flavor, top: u8) -> impl Iterator<Item = Self> {
        let pairs = Self::lines_below(top).flat_map(move |line| [(line, top), (top, line)]);
        pairs.map(move |(from, to)| Self::Quark { flavor, from, to })
    }

    /// The lines below `top` that can be in one process with it.
    pub fn lines_below(top: u8) -> std::ops::Range<u8> {
        top.saturating_sub(MAX_PARTONS as u8) + 1..top
    }

    pub fn is_abelian(&self) -> bool {
        matches!(self, Self::Quark { from, to, .. } if from == to)
    }

    /// The particles of the vertex's row, as the paper writes it.
    pub fn row(&self) -> Vec<Particle> {
        let gluon = |anticolor, color| Particle::Gluon { anticolor, color };
        match *self {
            Self::Gluons(ref ring) => {
                let ends = ring.iter().cycle().take(ring.len() + 1).collect_vec();
                let pairs = ends.into_iter().rev().tuple_windows();
                pairs.map(|(&anticolor, &color)| gluon(anticolor, color)).collect()
            }
            Self::Quark { flavor, from, to } => vec![
                Particle::Quark { flavor, line: from },
                Particle::Quark { flavor, line: to },
                if from == to { Particle::AbelianGluon } else { gluon(from.max(to), from.min(to)) },
            ],
        }
    }

    /// The paper's name for the vertex's coupling.
    pub fn coupling(&self) -> &'static str {
        match self {
            Self::Gluons(_) => "G2",
            _ if self.is_abelian() => "GG0",
            _ => "GG2",
        }
    }
}

/// The whole row of `interactions.dat`.
impl fmt::Display for Vertex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = self.row();
        let repeated = |word| vec![word; row.len() - 2].join(" ");
        let (couplings, types) = (repeated(self.coupling()), repeated("QCD"));
        write!(f, "{}  {couplings}  {types}", row.iter().format(" "))
    }
}
