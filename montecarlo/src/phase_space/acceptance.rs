//! The cuts of a card, applied to one subprocess.

use std::f64::consts::PI;

use cfqcd_runtime::{Error, Parton, Process, Result};
use itertools::Itertools;

use super::{Collision, Jet};
use crate::card::Cuts;

/// Where no pole needs a p_T cut, p_T starts at this fraction of √s. The rest is of relative
/// order 10⁻¹⁴.
const NEGLIGIBLE_PT: f64 = 1e-7;

/// Cuts that leave a finite cross section.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Acceptance {
    /// The least p_T of a jet, as given or as the other cuts imply it. It is positive.
    pub pt_min: f64,
    /// Infinite where there is no such cut.
    pub eta_max: f64,
    pub kt_min: f64,
    pub dr_min: f64,
}

impl Acceptance {
    /// Refuses cuts that leave a pole of the process open, or no phase space.
    pub fn new(cuts: &Cuts, process: &Process, collision: &Collision) -> Result<Self> {
        let mut this = Self {
            pt_min: cuts.pt_min,
            eta_max: cuts.eta_max.unwrap_or(f64::INFINITY),
            kt_min: cuts.kt_min,
            dr_min: cuts.dr_min,
        };
        let legs = process.legs()[2..].iter().zip(collision.final_masses());
        let jets = legs.filter(|(_, mass)| **mass == 0.0).map(|(leg, _)| *leg).collect_vec();
        this.check_energy(process, collision, jets.len())?;
        this.pt_min = this.pt_min.max(this.implied_pt(collision, jets.len()));
        this.check_energy(process, collision, jets.len())?;
        if let Some(cause) = this.open_pole(process, collision, &jets) {
            return Err(Error::Input(format!(
                "the cross section of {process} is infinite with these cuts: {cause}"
            )));
        }
        this.pt_min =
            this.pt_min.max(NEGLIGIBLE_PT * collision.sqrt_s * f64::from(this.pt_min == 0.0));
        if jets.len() > 1 && this.dr_min >= this.largest_distance(collision, this.pt_min) {
            return Err(Error::Input(format!(
                "{process} has no phase space: no two jets can be dr_min = {} apart; lower dr_min",
                this.dr_min
            )));
        }
        Ok(this)
    }

    /// The least sum of the final transverse masses.
    pub fn least_ht(&self, collision: &Collision) -> f64 {
        let least = |&mass: &f64| if mass == 0.0 { self.pt_min } else { mass };
        collision.final_masses().iter().map(least).sum()
    }

    pub(super) fn accepts(&self, partons: &[Jet]) -> bool {
        let jets = partons.iter().filter(|jet| jet.is_light());
        let inside = |jet: &Jet| jet.pt >= self.pt_min && jet.y.abs() <= self.eta_max;
        let apart =
            |(a, b): (&Jet, &Jet)| a.distance2(b) >= self.least_distance(a.pt.min(b.pt)).powi(2);
        jets.clone().all(inside) && jets.tuple_combinations().all(apart)
    }

    /// The least ΔR between a jet of this p_T and a harder one.
    pub(super) fn least_distance(&self, pt: f64) -> f64 {
        self.dr_min.max(self.kt_min / pt)
    }

    fn largest_distance(&self, collision: &Collision, pt: f64) -> f64 {
        let eta = self.eta_max.min((collision.sqrt_s / pt).ln().max(0.0));
        (2.0 * eta).hypot(PI)
    }

    /// A lower bound on p_T from the other cuts.
    fn implied_pt(&self, collision: &Collision, jets: usize) -> f64 {
        let mut pt = 0.0;
        if jets > 1 && self.kt_min > 0.0 {
            // p_T ΔR > kt_min, and ΔR grows only as log p_T. Each step is a valid bound.
            let step = |pt, _| self.kt_min / self.largest_distance(collision, pt);
            pt = (0..8).fold(1e-4 * self.kt_min, step);
        }
        if let (&[a, b], false, 1..) = (collision.final_masses(), collision.hadronic, jets) {
            pt = pt.max(collision.momentum_of(a, b) / self.eta_max.cosh());
        }
        pt
    }

    fn check_energy(&self, process: &Process, collision: &Collision, jets: usize) -> Result<()> {
        let needed = self.least_ht(collision).max(collision.masses[0] + collision.masses[1]);
        let cause = if needed >= collision.sqrt_s {
            format!(
                "its masses and cuts need more than {needed:.1} GeV, but sqrt_s is {} GeV; \
                 raise sqrt_s or loosen the cuts",
                collision.sqrt_s
            )
        } else if jets > 0 && self.eta_max <= 0.0 {
            "eta_max is 0; raise it or leave it out".into()
        } else {
            return Ok(());
        };
        Err(Error::Input(format!("{process} has no phase space: {cause}")))
    }

    fn open_pole(
        &self,
        process: &Process,
        collision: &Collision,
        jets: &[Parton],
    ) -> Option<&'static str> {
        let (incoming, outgoing) = process.legs().split_at(2);
        let two_body = outgoing.len() == 2;
        let scatters = incoming.iter().any(|leg| outgoing.contains(leg));
        let merge =
            |(a, b): (&Parton, &Parton)| [*a, *b].contains(&Parton::Gluon) || a.anti() == *b;
        let collinear = !two_body && jets.iter().tuple_combinations().any(merge);
        let soft = !two_body && (collinear || jets.contains(&Parton::Gluon));
        let along_beam = if two_body {
            let light_exchange =
                process.legs().contains(&Parton::Gluon) && collision.masses[0] == 0.0;
            scatters || light_exchange
        } else {
            self.eta_max.is_infinite()
        };
        let no_scale = collision.hadronic && jets.len() == outgoing.len();
        if jets.is_empty() {
            (two_body && scatters).then_some(
                "massive quarks scatter at any small angle, and cuts act on massless partons only",
            )
        } else if self.pt_min == 0.0 && (soft || along_beam || no_scale) {
            Some(if collinear && self.kt_min == 0.0 && self.dr_min == 0.0 {
                "a jet can be soft or collinear; set pt_min, and dr_min or kt_min"
            } else {
                "a jet can be soft or run along a beam; set pt_min"
            })
        } else {
            (collinear && self.kt_min == 0.0 && self.dr_min == 0.0)
                .then_some("two jets can be collinear; set dr_min or kt_min")
        }
    }
}
