//! The keys of a run card that go with decay chains, `$` and polarizations.

use cfqcd_generator::Result;

use super::madspin::MadSpin;
use super::run_card::RunCard;
use super::subprocesses::Subprocesses;
use super::translation::Translation;

pub(super) fn chains(
    run: &RunCard,
    madspin: &MadSpin,
    subprocesses: &Subprocesses,
    out: &mut Translation,
) -> Result<()> {
    let has = |sign: char| {
        subprocesses.lines.iter().any(|line| line.to_string().replace("$$", "").contains(sign))
    };
    let window = madspin.window.unwrap_or(run.number("bwcutoff", 15.0)?);
    if has(',') || has('$') {
        out.set("resonance_window", window);
    } else if window != 15.0 {
        out.notes
            .push(format!("{}: resonances are written within 15 widths", run.setting("bwcutoff")));
    }
    if has(',') {
        out.set("cut_decays", subprocesses.cuts_decays);
    }
    if let Some(legs) = run.text("me_frame").filter(|_| has('{')) {
        out.set("frame", legs.trim_matches(['[', ']']));
    }
    let least = run.number("time_of_flight", -1.0)?;
    if least >= 0.0 {
        out.set("time_of_flight", least);
    }
    Ok(())
}
