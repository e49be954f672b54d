//! The frame in which a matrix element is evaluated, where that matters.

use cfqcd_generator::{LegSet, Sides};
use cfqcd_runtime::{Error, Momentum, Result};

use super::families::{Family, Member};
use super::legs::{boost, total};

/// The rest frame of some legs.
pub(crate) struct Frame {
    sides: Sides,
    /// As a member counts them, from 0. None stands for the incoming ones.
    legs: LegSet,
}

impl Frame {
    /// That of a card's `legs`, which count from 1; `None` for a family that has the same value in
    /// every frame.
    pub fn new(legs: &[usize], Family { process, members }: &Family) -> Result<Option<Self>> {
        let (sides, legs): (_, LegSet) =
            (process.sides(), legs.iter().map(|leg| leg - 1).collect());
        let is_massless = |member: &&Member| {
            legs.len() == 1 && process.model().mass_of(member.fields[legs.lowest()]) == 0.0
        };
        let cause = if !sides.all().includes(legs) {
            format!("{process} has only {} legs, counted from 1 and after its decays", sides.legs())
        } else if let Some(member) = members.iter().find(is_massless) {
            format!(
                "leg {} of {} has no mass, and so no rest frame",
                legs.lowest() + 1,
                member.name(process.model())
            )
        } else {
            return Ok(process.depends_on_frame().then_some(Self { sides, legs }));
        };
        Err(Error::Input(format!("frame: {cause}")))
    }

    /// Takes a point of a member there. As in MadGraph it goes by way of the rest frame of the
    /// collision, whose third axis is that of a leg at rest.
    pub fn enter(&self, member: &Member, momenta: &mut [Momentum]) {
        boost(total(momenta, self.sides.incoming()), momenta.iter_mut());
        let legs: LegSet =
            self.sides.all().iter().filter(|&leg| self.legs.contains(member.legs[leg])).collect();
        if !legs.is_empty() {
            boost(total(momenta, legs), momenta.iter_mut());
        }
        if legs.len() == 1 {
            // The kernels take the sign of a tiny p_z for a direction, which turns with the beams.
            let energy = momenta[legs.lowest()][0];
            momenta[legs.lowest()] = member.orient([energy, 0.0, 0.0, 1e-50 * energy]);
        }
    }
}
