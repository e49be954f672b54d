//! The spelling of a process of partons.

use cfqcd_formats::text::excerpt;

use super::parton::Parton;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::reaction::{Choice, ProcessLine};

/// One leg as the user wrote it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// A named parton.
    Parton(Parton),
    /// `p` or `j`: the gluon or one of the five light flavors.
    Any,
}

/// The legs of a 2 → n process, the two incoming ones first.
pub fn symbols(text: &str) -> Result<Vec<Symbol>> {
    let model = Model::default();
    let line = ProcessLine::parse(text, &model)?;
    let symbol = |Choice { name, fields, is_label }: &Choice| match Parton::of(&model, fields[0]) {
        Some(_) if *is_label => Ok(Symbol::Any),
        Some(parton) => Ok(Symbol::Parton(parton)),
        _ => Err(Error::Process(format!(
            "unknown particle {}: the partons are g, d, u, s, c, b, t, and an antiquark is written u~ or ux",
            excerpt(name)
        ))),
    };
    let symbols = line.legs().iter().map(symbol).collect::<Result<Vec<_>>>()?;
    if !line.restrictions().is_plain_qcd() || !line.is_simple() {
        return Err(Error::Process(format!(
            "\"{line}\" is no process of pure QCD: it has two incoming partons, and nothing after its legs but QED=0"
        )));
    }
    check_count(symbols.len())?;
    Ok(symbols)
}

pub(super) fn check_count(partons: usize) -> Result<()> {
    match partons {
        ..4 => Err(Error::Process(
            "a process has two incoming and at least two outgoing partons".into(),
        )),
        _ => crate::reaction::check_count(partons),
    }
}
