//! The beams of a run.

use cfqcd_generator::{Error, Result};
use itertools::Itertools;

use super::run_card::RunCard;
use super::translation::Translation;

/// From this energy on, the mass of a proton changes s by less than 10⁻³.
const FAST: f64 = 20.0;

/// The kind of a beam.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lpp {
    Proton,
    Antiproton,
    Point,
}

pub(super) fn beams(run: &RunCard, out: &mut Translation) -> Result<[Lpp; 2]> {
    let energies = [run.number("ebeam1", 6500.0)?, run.number("ebeam2", 6500.0)?];
    out.set("energies", energies.iter().join(","));
    let mut kinds = [Lpp::Point; 2];
    for (kind, key) in kinds.iter_mut().zip(["lpp1", "lpp2"]) {
        match run.number(key, 1.0)? {
            1.0 => *kind = Lpp::Proton,
            -1.0 => *kind = Lpp::Antiproton,
            0.0 => {}
            _ => out.lack(
                run.setting(key),
                "only protons have densities; the leg collides with all its energy",
                &[],
            ),
        }
    }
    for (beam, (kind, energy)) in (1..).zip(kinds.into_iter().zip(energies)) {
        let (key, mass) = (format!("ebeam{beam}"), format!("mass_ion{beam}"));
        if run.number(&mass, -1.0)? >= 0.0 {
            out.lack(run.setting(&mass), "hadrons have no mass here", &[]);
        }
        if energy <= 0.0 || (kind != Lpp::Point && energy < FAST) {
            let substitute =
                "the beam is at rest or nearly so, and hadrons have no mass here; give --sqrt-s";
            if energy <= 0.0 && out.flag("sqrt_s").or(out.flag("energies")).is_none() {
                return Err(Error::Input(format!("{}: {substitute}", run.setting(&key))));
            }
            out.lack(run.setting(&key), substitute, &["sqrt_s", "energies"]);
        }
    }
    let mut degrees = [0.0; 2];
    for ((degree, key), kind) in degrees.iter_mut().zip(["polbeam1", "polbeam2"]).zip(kinds) {
        match run.number(key, 0.0)? {
            percent if kind == Lpp::Point => *degree = percent / 100.0,
            0.0 => {}
            _ => out.lack(
                run.setting(key),
                "partons are unpolarized; weight the events by their helicities",
                &[],
            ),
        }
    }
    out.set("polarization", degrees.iter().join(","));
    Ok(kinds)
}
