//! The answers that a script gives when MadGraph launches a run.

use itertools::Itertools;

use super::param_card::ParamCard;
use super::run_card::RunCard;
use super::sources::Sources;
use super::translation::Translation;

/// Shortcuts, and the keys that they set. A `#` stands for their value.
const SHORTCUTS: [(&str, &str); 5] = [
    ("ebeam", "ebeam1=# ebeam2=#"),
    ("lpp", "lpp1=# lpp2=#"),
    ("lhc lcc", "lpp1=1 lpp2=1 ebeam1=#*500 ebeam2=#*500"),
    ("lep ilc", "lpp1=0 lpp2=0 ebeam1=#/2 ebeam2=#/2"),
    ("fixed_scale", "fixed_fac_scale=t fixed_ren_scale=t scale=# dsqrt_q2fact1=# dsqrt_q2fact2=#"),
];

/// The programs that get the events afterwards, and change none of them.
const AFTERWARDS: [&str; 3] = ["shower", "detector", "analysis"];

pub(super) fn follow(
    edit: &str,
    sources: &Sources,
    run: &mut RunCard,
    params: &mut ParamCard,
    out: &mut Translation,
) {
    let spaced = edit.replacen('=', " ", 1);
    let words = spaced.split_whitespace().filter(|word| !["run_card", "param_card"].contains(word));
    match words.collect_vec()[..] {
        ["set", ref words @ ..] if params.set(words) => {}
        ["compute_widths", ref names @ ..]
            if names.iter().all(|name| params.set(&["decay", name, "auto"])) => {}
        ["set", "no_parton_cut"] | ["set", "nocut", "t" | "true"] => run.remove_cuts(),
        ["set", key, ref value @ ..] if !value.is_empty() && !key.ends_with("_card") => {
            // The first `=` of a value is its own.
            let start = spaced
                .split_inclusive(char::is_whitespace)
                .take_while_inclusive(|word| word.trim() != key);
            let value = edit[start.map(str::len).sum::<usize>()..].trim_start_matches([' ', '=']);
            let shortcut = SHORTCUTS.iter().find(|(names, _)| names.split(' ').contains(&key));
            match shortcut {
                None => run.set(key, value.trim()),
                Some((_, keys)) => {
                    let keys = keys.split(' ').filter_map(|entry| entry.split_once('='));
                    keys.for_each(|(key, text)| run.set(key, &text.replace('#', value.trim())));
                }
            }
        }
        ["done" | "0"] | [_, "off"] => {}
        [program, _] if AFTERWARDS.contains(&program) => {
            out.notes.push(format!("{edit}: give it the event file"));
        }
        ["set", "pythia8_card", ..] => out.notes.push(format!("{edit}: tell Pythia so")),
        ["launch", ..] => out.lack("a second launch", "write a script for each run", &[]),
        ["madspin", "on"] if sources.madspin.is_some() => {}
        ["reweight", "on"] if sources.reweight.is_some() => {}
        ["madspin", _] => out.lack(
            edit,
            "write the decays as a chain, or name MadSpin's card after `launch`",
            &[],
        ),
        ["reweight", _] => out.lack(edit, "name the reweighting card after `launch`", &[]),
        _ => out.lack(edit, "give the card's key as a flag", &[]),
    }
}
