//! Named values of a model's parameters, for each of which events get a further weight.

use std::fmt;
use std::ops::Deref;

use cfqcd_formats::text::excerpt;
use cfqcd_generator::{Error, Input, Model, Result};
use itertools::Itertools;
use serde::{Serialize, Serializer};

use super::named::{Assignments, Width, signed};
use super::value::{Checked, Value};

/// The most points. Each has its own matrix elements.
const MAX_POINTS: usize = 1000;

/// The longest name of one.
const MAX_NAME: usize = 100;

/// Those of a card, in its order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Points(Vec<NamedPoint>);

/// One of them. It prints as its name and its values.
#[derive(Clone, Debug, PartialEq)]
pub struct NamedPoint {
    /// The id of its weight.
    pub name: String,
    /// A parameter that is a width may be `auto`.
    values: Assignments<Width>,
}

impl Points {
    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn respell(&mut self, model: &Model) {
        self.0.iter_mut().for_each(|point| point.values.respell(model));
    }

    /// Adds the points that `value` names, or changes them.
    pub(super) fn set(&mut self, value: &Value) -> Checked<()> {
        if value.is_off() {
            self.0.clear();
            return Ok(());
        }
        value.each_entry("{strong: {ctG: 2}}", |name, values| {
            let (name, is_plain) =
                (name.trim(), |c: char| c.is_ascii_alphanumeric() || "_.+-".contains(c));
            if !name.chars().all(is_plain)
                || name.len() > MAX_NAME
                || name.chars().all(|c| c.is_ascii_digit())
            {
                let rule =
                    format!("up to {MAX_NAME} letters, digits and `_.+-`, and not digits alone");
                return Err(
                    format!("{} is no name of a point, which has {rule}", excerpt(name)).into()
                );
            }
            let place = self.0.iter().position(|point| point.name == name).unwrap_or(self.0.len());
            if place == MAX_POINTS {
                return Err(format!("the limit is {MAX_POINTS} points").into());
            } else if place == self.0.len() {
                self.0.push(NamedPoint { name: name.into(), values: Assignments::NONE });
            }
            Assignments::reader(|text| Width::read_with(text, signed))(
                &mut self.0[place].values,
                values,
            )
            .map_err(|it| it.of(name))
        })
    }
}

impl Deref for Points {
    type Target = [NamedPoint];

    fn deref(&self) -> &[NamedPoint] {
        &self.0
    }
}

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter().map(|point| (&point.name, &point.values)))
    }
}

impl NamedPoint {
    /// The model of a card's sample, moved to this point. Widths are computed at `alpha_s`.
    pub fn model(&self, sample: &Model, alpha_s: f64) -> Result<Model> {
        let input = |(name, value): &(String, Width)| match (*value, sample.owner_of_width(name)) {
            (Width::Given(number), _) => Ok((Input::Parameter(name.clone()), number)),
            (Width::Auto, Some(owner)) => {
                Ok((Input::AutoWidth(sample[owner].name.clone()), alpha_s))
            }
            (Width::Auto, None) => {
                Err(Error::Input(format!("{name} is no width, and cannot be `auto`")))
            }
        };
        sample.with(self.values.0.iter().map(input).collect::<Result<Vec<_>>>()?)
    }
}

impl fmt::Display for NamedPoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values = self.values.0.iter().map(|(name, value)| match value {
            Width::Auto => format!("{name}=auto"),
            Width::Given(number) => format!("{name}={number}"),
        });
        write!(f, "{}: {}", self.name, values.format(" "))
    }
}
