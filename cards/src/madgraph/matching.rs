//! The MLM matching of a run.

use cfqcd_generator::Result;
use cfqcd_models::{Parton, Role};

use super::run_card::RunCard;
use super::subprocesses::Subprocesses;
use super::translation::Translation;

/// Also changes the cuts that MadGraph changes for it.
pub(super) fn matching(
    run: &mut RunCard,
    subprocesses: &Subprocesses,
    out: &mut Translation,
) -> Result<()> {
    let xqcut = run.number("xqcut", 0.0)?.max(0.0);
    let only_cut = match run.number("ickkw", 0.0)? {
        1.0 => false,
        ..=0.0 if xqcut == 0.0 => return Ok(()),
        ..=0.0 => true,
        _ => {
            out.lack(
                run.setting("ickkw"),
                "the only matching is MLM, with ickkw = 1",
                &["matching"],
            );
            return Ok(());
        }
    };
    let is_automatic = run.switch("auto_ptj_mjj", true)?;
    out.set_in("matching", "xqcut", xqcut);
    out.set_in("matching", "only_cut", only_cut);
    out.set_in("matching", "pdfwgt", run.switch("pdfwgt", true)?);
    out.set_in("matching", "auto_ptj_mjj", is_automatic);
    if !run.switch("use_syst", true)? {
        out.set_in("matching", "alpsfact", run.number("alpsfact", 1.0)?);
    }
    flavors(run, subprocesses, out)?;
    for key in ["drjj", "drjl"].into_iter().filter(|_| xqcut > 0.0) {
        run.set(key, "0");
    }
    for (key, default) in [("ptj", 20.0), ("mmjj", 0.0)].into_iter().filter(|_| xqcut > 0.0) {
        let value = run.number(key, default)?;
        if is_automatic && value < 0.0 {
            out.lack(run.setting(key), "auto_ptj_mjj acts on ptj and mmjj alike; make it 0", &[]);
        } else if is_automatic || value > xqcut {
            run.set(key, "0");
        }
    }
    Ok(())
}

/// Which quarks are jets, and which others count as such for α_s.
fn flavors(run: &RunCard, subprocesses: &Subprocesses, out: &mut Translation) -> Result<()> {
    let model = &subprocesses.model;
    let (jets, weighted) = (run.number("maxjetflavor", 4.0)?, run.number("asrwgtflavor", 5.0)?);
    for &field in subprocesses.states.iter().flatten() {
        let Some(Parton::Quark(code)) = model.parton(field) else { continue };
        let (code, is_jet) = (f64::from(code.abs()), model.role(field) == Role::Jet);
        if is_jet != (code <= jets) {
            let substitute =
                "the matching takes the massless quarks for jets; make it the heaviest of those";
            out.lack(run.setting("maxjetflavor"), substitute, &[]);
        } else if !is_jet && code <= weighted {
            out.set_in("matching", "asrwgtflavor", weighted.min(5.0).floor());
        }
    }
    Ok(())
}
