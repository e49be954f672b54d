//! Phase space: momenta inside the cuts, and their weight.

mod acceptance;
mod azimuths;
mod flat;
mod jets;
mod labels;

use cfqcd_runtime::{Momentum, Process};

use crate::sampling::vegas::{Dice, Vegas};
pub(crate) use acceptance::Acceptance;

/// The most final partons.
const MAX_FINAL: usize = cfqcd_generator::MAX_LEGS - 2;

/// How momenta are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PhaseSpace {
    /// Inside the cuts, following the soft and collinear poles.
    #[default]
    Jets,
    /// Flat, by RAMBO. It is slow, and serves as a cross-check.
    Rambo,
}

/// What collides, and what comes out.
#[derive(Clone, Debug)]
pub(crate) struct Collision {
    pub sqrt_s: f64,
    /// Whether the partons carry a fraction of the beams' momenta.
    pub hadronic: bool,
    /// One a leg, the incoming ones first.
    pub masses: Vec<f64>,
}

impl Collision {
    fn final_masses(&self) -> &[f64] {
        &self.masses[2..]
    }

    /// The momentum of two bodies that share the energy √s.
    fn momentum_of(&self, a: f64, b: f64) -> f64 {
        let s = self.sqrt_s * self.sqrt_s;
        ((s - (a + b).powi(2)) * (s - (a - b).powi(2))).sqrt() / (2.0 * self.sqrt_s)
    }

    /// The flux factor of partons that collide at √s.
    fn partonic_flux(&self) -> f64 {
        0.25 / (self.momentum_of(self.masses[0], self.masses[1]) * self.sqrt_s)
    }

    /// The incoming partons with these fractions of the beams' momenta.
    fn incoming(&self, x: [f64; 2]) -> [Momentum; 2] {
        let p = self.momentum_of(self.masses[0], self.masses[1]);
        let energy = |beam: usize| match self.masses[beam] {
            0.0 => x[beam] * p,
            mass => mass.hypot(p),
        };
        [[energy(0), 0.0, 0.0, x[0] * p], [energy(1), 0.0, 0.0, -x[1] * p]]
    }
}

/// A drawn point, but for its momenta.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Drawn {
    /// The cross section is the mean of `weight` × x₁f(x₁) x₂f(x₂) × |M|², in GeV⁻².
    pub weight: f64,
    /// The momentum fractions of the incoming partons.
    pub x: [f64; 2],
}

/// The phase-space generator of one subprocess.
pub(crate) enum Generator {
    Jets(jets::JetSpace, labels::Labels),
    Flat(flat::FlatSpace),
}

impl Generator {
    pub fn new(
        kind: PhaseSpace,
        process: &Process,
        collision: Collision,
        cuts: Acceptance,
        vegas: &mut Vegas,
    ) -> Self {
        match kind {
            PhaseSpace::Jets => {
                let labels = labels::Labels::new(process, &collision, vegas);
                Self::Jets(jets::JetSpace::new(collision, cuts, vegas), labels)
            }
            PhaseSpace::Rambo => Self::Flat(flat::FlatSpace::new(collision, cuts, vegas)),
        }
    }

    /// Writes the momentum of each leg, or returns `None` for a point outside the cuts.
    pub fn draw(&self, dice: &mut Dice, momenta: &mut [Momentum]) -> Option<Drawn> {
        match self {
            Self::Flat(space) => space.draw(dice, momenta),
            Self::Jets(space, labels) => {
                let (incoming, outgoing) = momenta.split_at_mut(2);
                let jets = &mut [Jet::default(); MAX_FINAL][..outgoing.len()];
                let mut drawn = space.draw(dice, jets)?;
                incoming.copy_from_slice(&space.collision.incoming(drawn.x));
                drawn.weight *= labels.assign(dice, jets, outgoing);
                Some(drawn)
            }
        }
    }
}

/// A final parton in the variables of a hadron collider.
#[derive(Clone, Copy, Debug, Default)]
struct Jet {
    mass: f64,
    pt: f64,
    /// Rapidity.
    y: f64,
    /// Azimuth, from −π to π.
    phi: f64,
    /// The cosine and sine of the azimuth.
    direction: [f64; 2],
}

impl Jet {
    fn new([e, px, py, pz]: Momentum, mass: f64) -> Self {
        let pt = px.hypot(py);
        let mt = pt.hypot(mass);
        let y = ((e + pz.abs()) / mt).ln().copysign(pz);
        let (phi, direction) = (py.atan2(px), [px / pt, py / pt]);
        Self { mass, pt, y, phi, direction }
    }

    /// Cuts act on massless partons only.
    fn is_light(&self) -> bool {
        self.mass == 0.0
    }

    fn mt(&self) -> f64 {
        (self.pt * self.pt + self.mass * self.mass).sqrt()
    }

    fn delta_phi(&self, other: &Self) -> f64 {
        let angle = (self.phi - other.phi).abs();
        angle.min(std::f64::consts::TAU - angle)
    }

    /// ΔR².
    fn distance2(&self, other: &Self) -> f64 {
        (self.y - other.y).powi(2) + self.delta_phi(other).powi(2)
    }

    fn momentum(&self) -> Momentum {
        let (half, boost) = (0.5 * self.mt(), self.y.exp());
        let (plus, minus) = (half * boost, half / boost);
        let [px, py] = self.direction.map(|part| part * self.pt);
        [plus + minus, px, py, plus - minus]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sampling::vegas::{Goal, Lesson};
    use crate::sampling::{Tally, stream};

    /// The volume inside the cuts and its error. Asserts that every point conserves momentum.
    fn volume(kind: PhaseSpace, jets: usize, hadronic: bool) -> (f64, f64) {
        let process: Process = format!("gg_{jets}g").parse().unwrap();
        let masses = vec![0.0; jets + 2];
        let collision = Collision { sqrt_s: 1.0, hadronic, masses };
        let cuts = Acceptance { pt_min: 0.03, eta_max: 1.5, kt_min: 0.01, dr_min: 0.1 };
        let mut vegas = Vegas::default();
        let generator = Generator::new(kind, &process, collision, cuts, &mut vegas);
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
        for (jets, hadronic) in itertools::iproduct!([3, 6, MAX_FINAL], [false, true]) {
            let [(ours, error), (flat, its_error)] =
                [PhaseSpace::Jets, PhaseSpace::Rambo].map(|kind| volume(kind, jets, hadronic));
            let (offset, error) = (ours / flat - 1.0, error.hypot(its_error) / flat);
            assert!(offset.abs() < 4.0 * error && error < 0.02, "{jets} jets: {offset} ± {error}");
        }
    }
}
