//! A process that may have `p` and `j`, and the subprocess of it that an event is.

use std::fmt;
use std::str::FromStr;

use cfqcd_generator::notation::{self, Symbol};
use cfqcd_generator::{Error, Flavor, Parton, Process, Result};
use itertools::Itertools;

/// A process such as `p p > t t~ j`, or one with every leg named.
#[derive(Clone, Debug)]
pub struct Inclusive(Vec<Symbol>);

/// What `p` and `j` stand for. The masses do not matter here: an event has its own.
fn is_jet(parton: Parton) -> bool {
    parton.flavor() != Some(Flavor::Top)
}

fn parton(pdg: i32) -> Option<Parton> {
    let quarks = Flavor::ALL.into_iter().flat_map(|f| [Parton::Quark(f), Parton::Antiquark(f)]);
    quarks.chain([Parton::Gluon]).find(|parton| parton.pdg() == pdg)
}

impl Inclusive {
    /// The widest process that has an event with these incoming and outgoing PDG codes.
    pub(crate) fn around([incoming, outgoing]: &[Vec<i32>; 2]) -> Option<Self> {
        let partons = incoming.iter().chain(outgoing).map(|&pdg| parton(pdg));
        let process = Process::new(partons.collect::<Option<_>>()?).ok()?;
        let symbol = |&leg| if is_jet(leg) { Symbol::Any } else { Symbol::Parton(leg) };
        (incoming.len() == 2).then(|| Self(process.legs().iter().map(symbol).collect()))
    }

    /// The process, if every leg is named.
    pub fn exclusive(&self) -> Option<Process> {
        let named = |symbol: &Symbol| match *symbol {
            Symbol::Parton(parton) => Some(parton),
            Symbol::Any => None,
        };
        Process::new(self.0.iter().map(named).collect::<Option<_>>()?).ok()
    }

    pub(crate) fn legs(&self) -> usize {
        self.0.len()
    }

    /// The subprocess with these incoming and outgoing PDG codes, if there is one. Named legs keep
    /// their places, and each `p` or `j` takes the first particle that they leave.
    pub(crate) fn subprocess(&self, codes: &[Vec<i32>; 2]) -> Option<Process> {
        let mut legs = Vec::with_capacity(self.0.len());
        for (symbols, codes) in [&self.0[..2], &self.0[2..]].into_iter().zip(codes) {
            let mut left: Vec<_> = codes.iter().map(|&pdg| parton(pdg)).collect::<Option<_>>()?;
            for symbol in symbols.iter().filter(|&&symbol| symbol != Symbol::Any) {
                left.remove(left.iter().position(|&parton| Symbol::Parton(parton) == *symbol)?);
            }
            let mut left = left.into_iter();
            for symbol in symbols {
                legs.push(match *symbol {
                    Symbol::Parton(parton) => parton,
                    Symbol::Any => left.next().filter(|&parton| is_jet(parton))?,
                });
            }
            left.next().is_none().then_some(())?;
        }
        Process::new(legs).ok()
    }
}

impl From<&Process> for Inclusive {
    fn from(process: &Process) -> Self {
        Self(process.legs().iter().copied().map(Symbol::Parton).collect())
    }
}

impl FromStr for Inclusive {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match notation::symbols(text)? {
            symbols if symbols.contains(&Symbol::Any) => Ok(Self(symbols)),
            _ => Ok(Self::from(&text.parse()?)),
        }
    }
}

impl fmt::Display for Inclusive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = |symbols: &[Symbol], any: &str| {
            let name = |symbol: &Symbol| match symbol {
                Symbol::Parton(parton) => parton.to_string(),
                Symbol::Any => any.into(),
            };
            symbols.iter().map(name).join(" ")
        };
        write!(f, "{} > {}", side(&self.0[..2], "p"), side(&self.0[2..], "j"))
    }
}
