//! A process that may have labels, and the subprocess of it that an event is.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use cfqcd_generator::{Catalog, Field, ProcessLine, Restrictions, Result, Sides, Subprocess};
use cfqcd_models::{Parton, Role};
use itertools::Itertools;

use crate::{Model, Reaction};

/// How many subprocesses are remembered. It bounds the memory.
const REMEMBERED: usize = 4096;

/// The PDG codes of the incoming and of the outgoing particles of an event.
type Codes = [Vec<i32>; 2];

/// A process such as `p p > l+ l- j`, or one with every leg named.
#[derive(Clone, Debug)]
pub struct Inclusive {
    name: String,
    model: Model,
    /// The fields that each leg stands for.
    legs: Vec<Vec<Field>>,
    sides: Sides,
    naming: Naming,
}

#[derive(Clone, Debug)]
enum Naming {
    Named(Reaction),
    Labeled {
        written: Box<Restrictions>,
        shared: Box<Restrictions>,
        known: HashMap<Vec<Field>, Reaction>,
    },
    /// Every subprocess of a line with decays, s-channels or polarizations, by its legs in their
    /// order and by those sorted. Only the order tells which decay a particle is from.
    Listed {
        all: Arc<HashMap<Vec<Field>, Subprocess>>,
        known: HashMap<Vec<Field>, Reaction>,
    },
}

impl Inclusive {
    /// Reads a process of a model.
    pub fn parse(text: &str, model: &Model) -> Result<Self> {
        let line = ProcessLine::parse(text, model)?;
        if line.label().is_none()
            && let [only] = &line.reactions()?[..]
        {
            return Ok(Self::from(only));
        } else if !line.is_simple() {
            return Self::listed(&line);
        }
        let legs = line.legs().iter().map(|leg| match leg.fields[0] {
            first if leg.is_label && is_in_jet_label(model, first) => {
                model.fields().filter(|&field| is_in_jet_label(model, field)).collect()
            }
            _ => leg.fields.clone(),
        });
        let (written, shared) = (line.restrictions().clone(), line.shared_restrictions()?);
        let naming = Naming::Labeled {
            written: written.into(),
            shared: shared.into(),
            known: HashMap::new(),
        };
        Ok(Self {
            name: line.to_string(),
            model: model.clone(),
            legs: legs.collect(),
            sides: line.sides(),
            naming,
        })
    }

    fn listed(line: &ProcessLine) -> Result<Self> {
        let subprocesses = line.subprocesses(&mut Catalog::default())?;
        let (mut all, sides) = (HashMap::new(), line.sides());
        all.extend(subprocesses.iter().rev().map(|it| (sorted(sides, it.fields()), it.clone())));
        all.extend(subprocesses.iter().rev().map(|it| (it.fields(), it.clone())));
        let legs = subprocesses
            .first()
            .into_iter()
            .flat_map(Subprocess::fields)
            .map(|leg| vec![leg])
            .collect();
        let naming = Naming::Listed { all: Arc::new(all), known: HashMap::new() };
        Ok(Self { name: line.to_string(), model: line.model().clone(), legs, sides, naming })
    }

    /// The process, if every leg is named.
    pub fn exclusive(&self) -> Option<&Reaction> {
        match &self.naming {
            Naming::Named(reaction) => Some(reaction),
            _ => None,
        }
    }

    pub(crate) fn legs(&self) -> usize {
        self.legs.len()
    }

    /// The subprocess of an event among some processes, or why there is none and the remedy.
    pub(crate) fn subprocess(processes: &mut [Self], codes: &Codes) -> Result<Reaction, String> {
        let mut remedy = None;
        for process in &mut *processes {
            match process.assign(codes).map(|legs| process.reaction(legs)) {
                Some(Ok(reaction)) => return Ok(reaction),
                Some(Err(own)) => remedy = Some(own),
                None => {}
            }
        }
        let remedy = remedy.unwrap_or_else(|| Self::remedy(processes, codes));
        let codes = codes.iter().map(|side| side.iter().join(" ")).join(" > ");
        Err(format!(
            "this event has the PDG codes {codes}, which is not {}: {remedy}",
            processes.iter().format(" or ")
        ))
    }

    /// Named legs keep their places, and each label takes the first of its particles that they leave.
    fn assign(&self, codes: &Codes) -> Option<Vec<Field>> {
        if let Naming::Listed { all, .. } = &self.naming {
            let legs = self
                .fields(&codes.concat())
                .filter(|_| codes[0].len() == self.sides.incoming().len())?;
            return [legs.clone(), sorted(self.sides, legs)]
                .into_iter()
                .find(|legs| all.contains_key(legs));
        }
        let mut legs = Vec::with_capacity(self.legs.len());
        for (choices, codes) in <[_; 2]>::from(self.sides.split(&self.legs)).into_iter().zip(codes)
        {
            let mut left = self.fields(codes).filter(|fields| fields.len() == choices.len())?;
            let mut side = left.clone();
            for leg in (0..choices.len()).sorted_by_key(|&leg| choices[leg].len()) {
                side[leg] = left.remove(left.iter().position(|f| choices[leg].contains(f))?);
            }
            legs.extend(side);
        }
        Some(legs)
    }

    fn fields(&self, codes: &[i32]) -> Option<Vec<Field>> {
        codes.iter().map(|&code| self.model.field_of_code(code)).collect()
    }

    fn reaction(&mut self, legs: Vec<Field>) -> Result<Reaction, String> {
        let (written, shared, known) = match &mut self.naming {
            Naming::Named(reaction) => return Ok(reaction.clone()),
            Naming::Labeled { written, shared, known } => (written, shared, known),
            Naming::Listed { all, known } => {
                if let Some(reaction) = known.get(&legs) {
                    return Ok(reaction.clone());
                }
                let reaction =
                    Reaction::of(&self.model, &all[&legs]).map_err(|error| error.to_string())?;
                return Ok(remember(known, legs, reaction));
            }
        };
        if let Some(reaction) = known.get(&legs) {
            return Ok(reaction.clone());
        }
        let Some(reaction) = Reaction::with_diagrams(&self.model, &legs, shared) else {
            return Err(match Reaction::new(&self.model, legs, (**written).clone()) {
                Ok(alone) => format!(
                    "{alone} has no diagram at the lowest orders, which all subprocesses share; \
                     give the orders that the events were made with, as in QED=2"
                ),
                Err(error) => error.to_string(),
            });
        };
        Ok(remember(known, legs, reaction))
    }

    /// Names the widest process that has such an event, if the model has one.
    fn remedy(processes: &[Self], codes: &Codes) -> String {
        let (first, model) = (&processes[0], &processes[0].model);
        let legs = first.fields(&codes.concat()).filter(|legs| {
            codes[0].len() == 2 && Reaction::new(model, legs.clone(), Default::default()).is_ok()
        });
        let Some(legs) = legs else {
            return "give a file with events of that process alone".into();
        };
        let (incoming, outgoing) = Sides::collision(legs.len()).split(&legs);
        let [incoming, outgoing] = [(incoming, "p"), (outgoing, "j")].map(|(side, jet)| {
            side.iter()
                .map(|&leg| if is_in_jet_label(model, leg) { jet } else { &model[leg].name })
                .join(" ")
        });
        // It takes the place of a named process of its multiplicity.
        let others =
            processes.iter().filter(|it| it.legs() != legs.len() || it.exclusive().is_none());
        let others = others.map(|process| format!("\"{process}\" ")).join("");
        format!(
            "`cfqcd eval {others}\"{incoming} > {outgoing}\"` gives each event the value of its own subprocess"
        )
    }
}

fn remember(
    known: &mut HashMap<Vec<Field>, Reaction>,
    legs: Vec<Field>,
    reaction: Reaction,
) -> Reaction {
    if known.len() == REMEMBERED {
        known.clear();
    }
    known.entry(legs).or_insert(reaction).clone()
}

/// The same legs with the final ones sorted.
fn sorted(sides: Sides, mut legs: Vec<Field>) -> Vec<Field> {
    sides.split_mut(&mut legs).1.sort();
    legs
}

/// What `p` and `j` stand for: a jet, or a quark of the proton with a mass, since the event says
/// which particles it has.
fn is_in_jet_label(model: &Model, field: Field) -> bool {
    model.role(field) == Role::Jet || matches!(model.parton(field), Some(Parton::Quark(_)))
}

impl From<&Reaction> for Inclusive {
    fn from(reaction: &Reaction) -> Self {
        Self {
            name: reaction.to_string(),
            model: reaction.model().clone(),
            legs: reaction.legs().iter().map(|&leg| vec![leg]).collect(),
            sides: reaction.sides(),
            naming: Naming::Named(reaction.clone()),
        }
    }
}

impl fmt::Display for Inclusive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
