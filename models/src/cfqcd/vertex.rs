//! The Feynman rule of one row of `interactions.dat`, in a form that does not depend on how the
//! row was written.

use itertools::Itertools;

use super::scalars::is_colored_scalar;
use crate::expression::{Expression, Function};
use crate::field::{Color, Field, Spin};
use crate::particles::Particles;
use crate::structure::Structure;

/// A vertex with the formulas of its couplings.
#[derive(Clone, Debug)]
pub(crate) struct FeynmanRule {
    /// The Lorentz structure alone. `General` is that of a vector and two scalars.
    pub structure: Structure,
    /// As flowing out, in the order of the structure.
    pub fields: Vec<Field>,
    /// The left and the right coupling.
    pub couplings: [Expression; 2],
}

impl FeynmanRule {
    /// The structure of a row of these fields, or what is wrong with it.
    pub fn structure(row: &[Field], particles: &Particles) -> Result<Structure, &'static str> {
        use Color::{Antitriplet, Octet, Singlet, Triplet};
        use Spin::{Antifermion as A, Fermion as F, Scalar as S, Vector as V};
        let spins = row.iter().map(|&field| particles[field].spin).collect_vec();
        let colors = row.iter().map(|&field| particles[field].color).collect_vec();
        let are_gluons = row.iter().all(|&field| particles[field].is_gluon);
        let structure = match spins[..] {
            [F, F, V] | [A, A, V] => Structure::Ffv,
            [F, F, S] | [A, A, S] => Structure::Ffs,
            [V, V, V] => Structure::Vvv,
            [V, V, V, V] => Structure::Vvvv,
            [V, V, S] => Structure::Vvs,
            [V, V, S, S] => Structure::Vvss,
            [V, S, S] => Structure::General,
            [S, S, S] => Structure::Sss,
            [S, S, S, S] => Structure::Ssss,
            _ if are_gluons => Structure::Gluons,
            [F, A, V | S] | [A, F, V | S] => {
                return Err("does not conserve fermion number: its first fermion turns into its \
                            second, so write both as particles, as in `e- e- a`");
            }
            _ if spins.iter().filter(|spin| spin.is_half()).count() % 2 == 1 => {
                return Err("does not conserve fermion number: it has an odd number of fermions");
            }
            _ => {
                return Err("is not supported: a row is `f f v`, `f f s`, `v v v`, `v v v v`, \
                            `v v s`, `v s s`, `v v s s`, `s s s`, `s s s s` or `g g s`, in that order, \
                            of fermions, vectors, scalars and gluons");
            }
        };
        match (structure, &colors[..]) {
            _ if colors.iter().all(|&color| color == Singlet) => Ok(structure),
            _ if are_gluons => Ok(Structure::Gluons),
            _ if row.iter().any(|&field| is_colored_scalar(&particles[field])) => Ok(structure),
            (_, [Triplet, Triplet, Singlet] | [Antitriplet, Antitriplet, Singlet]) => Ok(structure),
            (_, [Triplet, Triplet, Octet] | [Antitriplet, Antitriplet, Octet]) => {
                match row[0] == row[1] {
                    true => Ok(Structure::QuarkGluon),
                    false => Err("changes the quark's flavor, which a gluon cannot"),
                }
            }
            (Structure::Vvs, [Octet, Octet, Singlet]) => Ok(Structure::Ggs),
            _ if colors.iter().filter(|&&color| color == Octet).count() > 1 => {
                Err("is not supported: gluons meet each other, a quark, or one scalar")
            }
            _ => Err("does not conserve color"),
        }
    }

    /// The rule of a row. Its first fermion flows in, and so does every boson of a row without
    /// fermions.
    pub fn of_row(
        structure: Structure,
        row: &[Field],
        [left, right]: [Expression; 2],
        particles: &Particles,
    ) -> Self {
        let anti = |place: usize| particles[row[place]].anti;
        let negated = |coupling: Expression| coupling.apply(Function::Negate);
        let (fields, couplings) = match (particles[row[0]].spin, structure) {
            (Spin::Fermion, _) => (vec![row[1], anti(0), row[2]], [left, right]),
            // Charge conjugation turns a vector current around, and swaps its halves.
            (Spin::Antifermion, Structure::Ffs) => (vec![anti(0), row[1], row[2]], [left, right]),
            (Spin::Antifermion, _) => (vec![anti(0), row[1], row[2]], [right, left].map(negated)),
            (_, Structure::Gluons) => (vec![row[0]; 3], [left, right]),
            (_, Structure::Vvv | Structure::General) => {
                ((0..3).map(anti).collect(), [left, right].map(negated))
            }
            _ => ((0..row.len()).map(anti).collect(), [left, right]),
        };
        Self { structure, fields, couplings }.sorted()
    }

    /// The Hermitian conjugate.
    pub fn conjugate(&self, particles: &Particles) -> Self {
        let mut fields = self.fields.iter().map(|&field| particles[field].anti).collect_vec();
        let mut couplings = self.couplings.clone().map(|c| c.apply(Function::Conjugate));
        match self.structure {
            Structure::Ffv | Structure::QuarkGluon | Structure::Vvv => fields.swap(0, 1),
            Structure::General => fields.swap(1, 2),
            Structure::Ffs => {
                fields.swap(0, 1);
                couplings.reverse();
            }
            _ => {}
        }
        Self { structure: self.structure, fields, couplings }.sorted()
    }

    /// Whether the rule is symmetric in its like bosons, as every rule must be.
    pub fn is_symmetric(&self) -> bool {
        match self.structure {
            Structure::Vvv | Structure::General => self.fields.iter().all_unique(),
            Structure::Vvvv => {
                self.fields.iter().tuple_windows().all(|(a, b)| a != b)
                    && self.fields[0] != self.fields[3]
            }
            _ => true,
        }
    }

    /// Puts the fields in ascending order, as far as the symmetry of the structure allows.
    fn sorted(mut self) -> Self {
        let fields = &mut self.fields;
        match self.structure {
            Structure::Vvv => {
                if fields.iter().tuple_combinations().filter(|(a, b)| a > b).count() % 2 == 1 {
                    self.couplings = self.couplings.map(|c| c.apply(Function::Negate));
                }
                fields.sort();
            }
            Structure::General if fields[1] > fields[2] => {
                fields.swap(1, 2);
                self.couplings = self.couplings.map(|c| c.apply(Function::Negate));
            }
            Structure::Vvvv => {
                let mut pairs = [[fields[0], fields[2]], [fields[1], fields[3]]];
                pairs.iter_mut().for_each(|pair| pair.sort());
                pairs.sort();
                *fields = vec![pairs[0][0], pairs[1][0], pairs[0][1], pairs[1][1]];
            }
            Structure::Vvs | Structure::Vvss => fields.chunks_mut(2).for_each(<[Field]>::sort),
            Structure::Sss | Structure::Ssss => fields.sort(),
            _ => {}
        }
        self
    }
}
