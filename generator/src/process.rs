//! A partonic scattering process.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::notation::{self, Symbol};
use crate::{Error, Flavor, Parton, Result};

/// The most partons in a process, the incoming ones included.
pub const MAX_PARTONS: usize = 10;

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
            let (before, after) = (net(&process.legs[..2]), net(&process.legs[2..]));
            if before != after {
                return Err(Error::Process(format!(
                    "flavor is not conserved in {process}: the net number of {flavor} quarks \
                     is {before} before and {after} after"
                )));
            }
        }
        Ok(process)
    }

    /// The physical partons, the two incoming ones first.
    pub fn legs(&self) -> &[Parton] {
        &self.legs
    }

    /// The short name, such as `uux_ggg`.
    pub fn name(&self) -> String {
        let side = |legs: &[Parton]| legs.iter().join("").replace('~', "x");
        format!("{}_{}", side(&self.legs[..2]), side(&self.legs[2..]))
    }

    /// MadGraph's `IDEN`: initial colors and helicities times the symmetry factor of the final state.
    pub fn denominator(&self) -> f64 {
        let states = |&leg: &Parton| if leg == Parton::Gluon { 16 } else { 6 };
        let initial: usize = self.legs[..2].iter().map(states).product();
        let alike = self.legs[2..].iter().counts().into_values();
        (initial * alike.flat_map(|n| 1..=n).product::<usize>()) as f64
    }

    /// Each leg as an outgoing parton: an incoming quark is an outgoing antiquark.
    pub fn outgoing(&self) -> impl Iterator<Item = Parton> + Clone + '_ {
        let cross = |(leg, &parton): (usize, &Parton)| if leg < 2 { parton.anti() } else { parton };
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
        let (incoming, outgoing) = self.legs.split_at(2);
        let (incoming, outgoing) = (incoming.iter().format(" "), outgoing.iter().format(" "));
        write!(f, "{incoming} > {outgoing}")
    }
}
