//! What a process line asks of some legs, and of the propagators in the s-channel.

use cfqcd_models::{Field, Theory};
use itertools::Itertools;

use crate::legs::LegSet;
use crate::polarization::Polarization;

/// What sets a leg apart from others of its field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Mark {
    /// It is set only beside [`SChannels`]. Without those, crossing changes no kernel.
    pub comes_in: bool,
    pub wave: Wave,
}

/// Where the wave function of a leg comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Wave {
    /// From its momentum, with these helicities as it flows out.
    OnShell(Polarization),
    /// From its decay. The inputs have one, or two whose squares add up.
    Fed { is_double: bool },
    /// It has none: it is the mother of a decay, and a program gives the current that ends on it.
    Open,
}

impl Default for Wave {
    fn default() -> Self {
        Self::OnShell(Polarization::default())
    }
}

impl Wave {
    pub fn is_off_shell(self) -> bool {
        !matches!(self, Self::OnShell(_))
    }

    /// The wave functions that it takes from the inputs.
    pub fn fed(self) -> usize {
        if let Self::Fed { is_double } = self { 1 + usize::from(is_double) } else { 0 }
    }
}

/// Conditions on the timelike propagators. Each field is the one that flows toward the final legs.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SChannels {
    /// A diagram has all fields of one of these lists, if there are any.
    pub required: Vec<Vec<Field>>,
    pub forbidden: Vec<Field>,
    /// Those that are zero near their masses.
    pub vetoed: Vec<Field>,
}

/// The required fields that some propagators have, one bit each.
pub(crate) type Found = u32;

impl SChannels {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Every field that they name.
    pub fn fields(&self) -> impl Iterator<Item = Field> {
        self.required.iter().flatten().chain(&self.forbidden).chain(&self.vetoed).copied()
    }

    /// The bit of a field; none unless it is required.
    pub fn bit(&self, field: Field) -> Found {
        let place = self.required.iter().flatten().unique().position(|&own| own == field);
        place.map_or(0, |place| 1 << place)
    }

    /// The bits of each list of required fields.
    pub fn alternatives(&self) -> Vec<Found> {
        let bits = |fields: &Vec<Field>| fields.iter().fold(0, |all, &field| all | self.bit(field));
        if self.required.is_empty() { vec![0] } else { self.required.iter().map(bits).collect() }
    }

    /// The same in a theory that has only some of the fields, under other numbers.
    pub fn renamed(&self, name: impl Fn(Field) -> Option<Field>) -> Self {
        let kept = |fields: &[Field]| {
            fields.iter().filter_map(|&field| name(field)).sorted().collect_vec()
        };
        let possible = self.required.iter().filter(|fields| kept(fields).len() == fields.len());
        Self {
            required: possible.map(|fields| kept(fields)).sorted().collect(),
            forbidden: kept(&self.forbidden),
            vetoed: kept(&self.vetoed),
        }
    }
}

/// The field that flows toward the final legs, if the current of a field toward some `legs` is
/// timelike.
pub(crate) fn timelike(
    theory: &Theory,
    incoming: LegSet,
    legs: LegSet,
    field: Field,
) -> Option<Field> {
    match legs & incoming {
        shared if shared.is_empty() => Some(field),
        shared => (shared == incoming).then_some(theory[field].anti),
    }
}
