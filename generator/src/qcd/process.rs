//! A partonic scattering process.

use std::cell::RefCell;
use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::notation::{self, Symbol};
use super::parton::{Flavor, Parton};
use crate::error::{Error, Result};
use crate::legs::Sides;
use crate::model::Model;
use crate::reaction::{Reaction, Restrictions};

/// How many processes a thread remembers in their general form.
const REMEMBERED: usize = 1024;

/// A QCD process 2 → n that conserves flavor. Legs keep the order that the user wrote.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Process {
    legs: Vec<Parton>,
}

impl Process {
    /// The process of these physical partons, the two incoming ones first.
    pub fn new(legs: Vec<Parton>) -> Result<Self> {
        notation::check_count(legs.len())?;
        let process = Self { legs };
        for flavor in Flavor::ALL {
            let net = |legs: &[Parton]| {
                let count = |parton| legs.iter().filter(|&&leg| leg == parton).count() as i32;
                count(Parton::Quark(flavor)) - count(Parton::Antiquark(flavor))
            };
            let (before, after) = process.sides().split(&process.legs);
            let (before, after) = (net(before), net(after));
            if before != after {
                return Err(Error::Process(format!(
                    "flavor is not conserved in {process}: the net number of {flavor} quarks \
                     is {before} before and {after} after"
                )));
            }
        }
        Ok(process)
    }

    pub(super) fn sides(&self) -> Sides {
        Sides::collision(self.legs.len())
    }

    /// The same process in a model.
    pub fn in_model(&self, model: &Model) -> Result<Reaction> {
        let field = |parton: &Parton| {
            model.field_of_code(parton.pdg()).ok_or_else(|| {
                let kind = parton.flavor().map_or("gluons".into(), |flavor| format!("{flavor} quarks"));
                Error::Model(format!(
                    "{} has no particle {parton}, which {self} needs: add {kind} to particles.dat and \
                     their vertices to interactions.dat, or write a complete model with `cfqcd model`",
                    model.title()
                ))
            })
        };
        Reaction::new(model, self.legs.iter().map(field).try_collect()?, Restrictions::default())
    }

    /// The same in the built-in model. Callers ask for it at every point, so it is remembered.
    pub(super) fn general(&self) -> Reaction {
        thread_local!(static KNOWN: RefCell<FxHashMap<Process, Reaction>> = RefCell::default());
        KNOWN.with_borrow_mut(|known| {
            known.get(self).cloned().unwrap_or_else(|| {
                if known.len() == REMEMBERED {
                    known.clear();
                }
                let general = self.in_model(&Model::default()).expect("the Standard Model has QCD");
                known.entry(self.clone()).or_insert(general).clone()
            })
        })
    }

    /// The physical partons, the two incoming ones first.
    pub fn legs(&self) -> &[Parton] {
        &self.legs
    }

    /// The short name, such as `uux_ggg`.
    pub fn name(&self) -> String {
        let side = |legs: &[Parton]| legs.iter().join("").replace('~', "x");
        let (incoming, outgoing) = self.sides().split(&self.legs);
        format!("{}_{}", side(incoming), side(outgoing))
    }

    /// MadGraph's `IDEN`: initial colors and helicities times the symmetry factor of the final state.
    pub fn denominator(&self) -> f64 {
        self.general().denominator()
    }

    /// Each leg as an outgoing parton: an incoming quark is an outgoing antiquark.
    pub fn outgoing(&self) -> impl Iterator<Item = Parton> + Clone + '_ {
        let cross = |(leg, &parton): (usize, &Parton)| {
            if self.sides().comes_in(leg) { parton.anti() } else { parton }
        };
        self.legs.iter().enumerate().map(cross)
    }
}

impl FromStr for Process {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let named = |symbol| match symbol {
            Symbol::Parton(parton) => Ok(parton),
            Symbol::Any => Err(Error::Process(format!(
                "{text:?} stands for many processes: name each parton \
                 (p and j serve only for cross sections and events)"
            ))),
        };
        Self::new(notation::symbols(text)?.into_iter().map(named).try_collect()?)
    }
}

impl fmt::Display for Process {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (incoming, outgoing) = self.sides().split(&self.legs);
        let (incoming, outgoing) = (incoming.iter().format(" "), outgoing.iter().format(" "));
        write!(f, "{incoming} > {outgoing}")
    }
}
