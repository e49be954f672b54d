//! The helicities and the colors that fit a process.

use cfqcd_models::Color;
use itertools::Itertools;

use super::definition::Reaction;
use crate::error::{Error, Result};
use crate::legs::LegSet;
use crate::state::{Colors, HELICITIES, Helicities};

impl Reaction {
    /// Every helicity configuration. The first leg changes fastest.
    pub fn all_helicities(&self) -> impl Iterator<Item = Helicities> + use<> {
        let sides = self.sides();
        let legs = (0..self.legs().len()).rev().map(|leg| self.helicities_of(leg));
        legs.collect_vec()
            .into_iter()
            .multi_cartesian_product()
            .map(move |signs| Helicities::of(sides, signs.into_iter().rev()))
    }

    /// Those that do not vanish.
    #[doc(hidden)]
    pub fn allowed_helicities(&self) -> Vec<Helicities> {
        if self.1.is_none() {
            return self.all_helicities().filter(|&it| !self.vanishes(it)).collect();
        }
        let each =
            self.parts().iter().map(|part| part.states(self.sides())).multi_cartesian_product();
        each.filter_map(|parts| parts.into_iter().reduce(Helicities::and)).collect()
    }

    /// Reads one helicity a leg, such as `-+0-+`.
    pub fn helicities(&self, text: &str) -> Result<Helicities> {
        let plain = text.to_uppercase().replace([',', ' '], "").replace('−', "-");
        let signs = plain
            .chars()
            .map(|sign| HELICITIES.find(sign).map_or(i8::MAX, |place| place as i8 - 2))
            .collect_vec();
        let fits = |(leg, sign): (usize, &i8)| self.helicities_of(leg).contains(sign);
        if signs.len() == self.legs().len() && signs.iter().enumerate().all(fits) {
            return Ok(Helicities::of(self.sides(), signs));
        }
        let zeros = (0..self.legs().len())
            .filter(|&leg| self.helicities_of(leg).iter().any(|sign| sign % 2 == 0));
        let zeros = zeros.map(|leg| {
            let name = &self.model()[self.legs()[leg]].name;
            format!(
                ", {} for {name}",
                match self.helicities_of(leg)[..] {
                    [0] => "but 0",
                    [-2, 2] => "but P or M, which are ±2,",
                    [-2, ..] => "or 0, or P or M for ±2,",
                    _ => "or 0",
                }
            )
        });
        Err(Error::Selection(format!(
            "the helicity {text:?} does not fit {self}: give + or - for each of its {} legs{}{}",
            self.legs().len(),
            zeros.unique().format(""),
            if self.to_string().contains('{') { ", and within the polarizations" } else { "" }
        )))
    }

    /// Whether the fermion lines make every amplitude zero for these helicities.
    pub fn vanishes(&self, helicities: Helicities) -> bool {
        match self.parts() {
            [] => !self.0.quark_pairings.iter().any(|pairing| pairing.allows(helicities)),
            parts => parts.iter().any(|part| part.reaction.vanishes(part.helicities(helicities))),
        }
    }

    /// The configuration with this color and anticolor for each leg: 1 to 3, or 0 where it has none.
    pub fn colors_of(&self, charges: &[[u8; 2]]) -> Result<Colors> {
        let legs = self.legs();
        if charges.len() != legs.len() {
            let (legs, given) = (legs.len(), charges.len());
            return Err(Error::Selection(format!(
                "{self} needs a color for each of its {legs} legs, not {given}"
            )));
        }
        let mut colors = Colors { charges: Default::default() };
        for (leg, (&field, &charges)) in legs.iter().zip(charges).enumerate() {
            let declared = &self.model()[field];
            if charges.map(|charge| charge > 0) != declared.color.lines()
                || charges[0].max(charges[1]) > 3
            {
                return Err(Error::Selection(format!(
                    "bad color for leg {} ({}) of {self}: a quark or another triplet takes \
                     one digit from 1 to 3, and a gluon or another octet two, as in 1,3,11,13,22",
                    leg + 1,
                    declared.name
                )));
            }
            colors.charges[leg] = charges;
        }
        Ok(colors)
    }

    /// Reads a list of the colored legs, such as `1,3,11,13,22`.
    pub fn colors(&self, text: &str) -> Result<Colors> {
        let words = text.split([',', ' ']).filter(|word| !word.is_empty()).collect_vec();
        let colored: LegSet = self
            .legs()
            .iter()
            .positions(|&leg| self.model()[leg].color != Color::Singlet)
            .collect();
        if words.len() != colored.len() {
            let which = if colored.len() < self.legs().len() { "colored " } else { "" };
            let (legs, given) = (colored.len(), words.len());
            return Err(Error::Selection(format!(
                "{self} needs a color for each of its {legs} {which}legs, not {given}"
            )));
        }
        let mut charges = vec![[0, 0]; self.legs().len()];
        for (leg, word) in colored.iter().zip(words) {
            let [has_color, _] = self.model()[self.legs()[leg]].color.lines();
            charges[leg] = match *word.as_bytes() {
                [c @ b'1'..=b'3'] if has_color => [c - b'0', 0],
                [a @ b'1'..=b'3'] => [0, a - b'0'],
                [c @ b'1'..=b'3', a @ b'1'..=b'3'] => [c - b'0', a - b'0'],
                // This is refused below, with the name of the leg.
                _ => [0, 0],
            };
        }
        self.colors_of(&charges)
    }

    /// Checks that helicities and colors were made for a process with these legs.
    #[doc(hidden)]
    pub fn check_states(
        &self,
        helicities: Option<Helicities>,
        colors: Option<Colors>,
    ) -> Result<()> {
        helicities.map(|given| self.helicities(&given.to_string())).transpose()?;
        let used = |given: &Colors| {
            given.charges.iter().rposition(|&leg| leg != [0, 0]).map_or(0, |last| last + 1)
        };
        colors
            .map(|given| self.colors_of(&given.charges[..used(&given).max(self.legs().len())]))
            .transpose()?;
        Ok(())
    }
}
