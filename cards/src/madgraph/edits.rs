//! The answers that a script gives when MadGraph launches a run.

use itertools::Itertools;

use super::param_card::ParamCard;
use super::run_card::RunCard;
use super::translation::Translation;

/// The names of the Standard Model's inputs, block by block, each with its code.
const PARAMETERS: [(&str, &str); 5] = [
    ("mass", "mc 4 mb 5 mt 6 me 11 mm 13 mta 15 mz 23 mw 24 mh 25"),
    ("decay", "wt 6 wtau 15 wz 23 ww 24 wh 25"),
    ("yukawa", "ymc 4 ymb 5 ymt 6 yme 11 ymm 13 ymtau 15"),
    ("sminputs", "aewm1 1 gf 2 as 3"),
    ("wolfenstein", "lamws 1 aws 2 rhows 3 etaws 4"),
];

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
    has_madspin: bool,
    run: &mut RunCard,
    params: &mut ParamCard,
    out: &mut Translation,
) {
    let spaced = edit.replacen('=', " ", 1);
    let words = spaced.split_whitespace().filter(|word| !["run_card", "param_card"].contains(word));
    match words.collect_vec()[..] {
        ["set", block, code, value] if params.set(block, code, value) => {}
        ["set", name, value] if set_by_name(name, value, params) => {}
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
        ["madspin", "on"] if has_madspin => {}
        ["madspin", _] => out.lack(
            edit,
            "write the decays as a chain, or name MadSpin's card after `launch`",
            &[],
        ),
        ["reweight", _] => out.lack(edit, "run each point by itself", &[]),
        _ => out.lack(edit, "give the card's key as a flag", &[]),
    }
}

/// Returns whether the name is that of an input, and the value fits it.
fn set_by_name(name: &str, value: &str, params: &mut ParamCard) -> bool {
    let entries = PARAMETERS.iter().flat_map(|&(block, names)| {
        names.split(' ').tuples().map(move |(own, code)| (own, block, code))
    });
    entries.filter(|entry| entry.0 == name).any(|(_, block, code)| params.set(block, code, value))
}
