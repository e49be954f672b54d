//! Phase space: momenta inside the cuts, and their weight.

mod acceptance;
mod azimuths;
mod body;
mod channels;
mod collision;
mod decays;
mod flat;
mod labels;
mod masses;
mod poles;
mod production;
mod region;
mod topologies;

use cfqcd_generator::Exchange;
use cfqcd_runtime::{Error, Momentum, Reaction, Result};

use crate::sampling::vegas::{Dice, Vegas};
pub(crate) use acceptance::Acceptance;
pub(crate) use body::{square, total};
pub(crate) use collision::{Collision, Drawn};
pub(crate) use region::Region;

/// How momenta are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PhaseSpace {
    /// Inside the cuts, following the resonances and the soft and collinear poles.
    #[default]
    Jets,
    /// Flat, by RAMBO. It is slow, and serves as a cross-check.
    Rambo,
}

/// The phase-space generator of one subprocess.
pub(crate) enum Generator {
    Channels(channels::Channels),
    Flat(flat::FlatSpace),
}

impl Generator {
    /// Refuses a region that leaves a pole of the process open.
    pub fn new(
        kind: PhaseSpace,
        process: &Reaction,
        exchanges: &[Exchange],
        region: Region,
        vegas: &mut Vegas,
    ) -> Result<Self> {
        poles::check(process, exchanges, &region)?;
        match kind {
            PhaseSpace::Jets => {
                Ok(Self::Channels(channels::Channels::new(process, exchanges, region, vegas)))
            }
            PhaseSpace::Rambo if process.legs().len() > 3 => {
                Ok(Self::Flat(flat::FlatSpace::new(region, vegas)))
            }
            PhaseSpace::Rambo => {
                Err(Error::Input("the flat phase space needs two final legs".into()))
            }
        }
    }

    /// The number of its parts that learn separately.
    pub fn parts(&self) -> usize {
        if let Self::Channels(channels) = self { channels.count() } else { 1 }
    }

    /// Writes the momentum of each leg, or returns `None` for a point outside the cuts.
    pub fn draw(&self, dice: &mut Dice, momenta: &mut [Momentum]) -> Option<Drawn> {
        match self {
            Self::Flat(space) => space.draw(dice, momenta),
            Self::Channels(channels) => channels.draw(dice, momenta),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sampling::vegas::{Goal, Lesson};
    use crate::sampling::{Tally, stream};

    /// The volume inside the cuts and its error. Asserts that every point conserves momentum.
    fn volume(kind: PhaseSpace, jets: usize, hadronic: bool) -> (f64, f64) {
        let process = Reaction::parse(&format!("gg_{jets}g"), &Default::default()).unwrap();
        let collision = Collision {
            sqrt_s: 1.0,
            hadrons: [hadronic; 2],
            rapidity: 0.0,
            masses: process.masses(),
        };
        let mut cuts = cfqcd_cards::Cuts::default();
        (cuts.pt_min, cuts.eta_max, cuts.kt_min, cuts.dr_min) = (0.03, Some(1.5), 0.01, 0.1);
        let region =
            Region::new(Acceptance::new(&cuts, &[], &process), &process, collision).unwrap();
        let mut vegas = Vegas::default();
        let generator =
            Generator::new(kind, &process, &process.exchanges(), region, &mut vegas).unwrap();
        let (mut momenta, mut visits) = (vec![[0.0; 4]; jets + 2], Vec::new());
        let (mut stream, mut tally) = (stream(&[1]), Tally::default());
        for points in [20_000; 6].into_iter().chain([200_000]) {
            let mut lesson = Lesson::default();
            tally = Tally::new(1, points);
            for _ in 0..points {
                visits.clear();
                let mut dice =
                    Dice { vegas: &vegas, stream: &mut stream, visits: Some(&mut visits) };
                if let Some(Drawn { weight, x }) = generator.draw(&mut dice, &mut momenta) {
                    let sum =
                        |legs: &[Momentum], mu: usize| legs.iter().map(|p| p[mu]).sum::<f64>();
                    assert!(
                        (0..4)
                            .all(|mu| (sum(&momenta[..2], mu) - sum(&momenta[2..], mu)).abs()
                                < 1e-11)
                    );
                    // In place of parton densities, what keeps the weights of many jets even.
                    let weight = weight * (x[0] * x[1]).powi(3 - jets as i32);
                    assert!(tally.add(0, weight));
                    lesson.record(&vegas, &visits, weight, Goal::Shape);
                }
            }
            vegas.learn(&lesson, Goal::Shape);
        }
        tally.estimate()
    }

    /// This reaches the multiplicities at which RAMBO can no longer integrate a matrix element.
    #[test]
    fn the_volume_is_rambos() {
        for (jets, hadronic) in itertools::iproduct!([3, 6, body::MAX_FINAL], [false, true]) {
            let [(ours, error), (flat, its_error)] =
                [PhaseSpace::Jets, PhaseSpace::Rambo].map(|kind| volume(kind, jets, hadronic));
            let (offset, error) = (ours / flat - 1.0, error.hypot(its_error) / flat);
            assert!(offset.abs() < 4.0 * error && error < 0.02, "{jets} jets: {offset} ± {error}");
        }
    }
}
