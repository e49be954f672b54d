//! The beams of a run.

use cfqcd_generator::Result;
use itertools::Itertools;

use super::run_card::RunCard;
use super::translation::Translation;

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
    Ok(kinds)
}
