//! The parts of MadGraph's process lines that cfqcd does not have, each with its remedy.

use itertools::Itertools;

/// Why a lower-case line without its orders cannot be taken, if it has such a part.
pub(super) fn refusal(line: &str) -> Option<String> {
    let tidy = |text: &str| text.split_whitespace().join(" ");
    let all_diagrams = |what: &str, whole: &str| {
        format!(
            "{what} not supported. The full final state, \"{} QED=99\", has these diagrams among all \
             others, which can be far larger; without orders it takes only the lowest, which may \
             lack these resonances",
            tidy(whole)
        )
    };
    if line.contains('[') {
        return Some(
            "loop orders such as [QCD] are not supported: cfqcd works at tree level".into(),
        );
    }
    if line.contains('{') {
        return Some(
            "polarizations such as {T} are not supported: choose helicities with --helicity".into(),
        );
    }
    if line.contains(',') && line.matches('>').count() > 1 {
        return Some(all_diagrams("decay chains are", &decayed(line)));
    }
    if let Some((process, _)) = line.split_once('$') {
        let remedy = "; `/ z` leaves a particle out altogether";
        return Some(all_diagrams("leaving out s-channels with $ is", process) + remedy);
    }
    match line.split('>').collect_vec()[..] {
        [incoming, _, outgoing] => Some(all_diagrams(
            "required s-channels, as in `> z >`, are",
            &format!("{incoming} > {outgoing}"),
        )),
        _ => None,
    }
}

/// A chain such as `g g > t t~, t > w+ b` with each parent replaced by its products.
fn decayed(chain: &str) -> String {
    let chain = chain.replace(['(', ')'], " ");
    let mut steps =
        chain.split(',').filter_map(|step| step.split(['/', '$']).next()?.split_once('>'));
    let (incoming, outgoing) = steps.next().unwrap_or_default();
    let mut outgoing = outgoing.split_whitespace().collect_vec();
    for (parent, products) in steps {
        let decay = |leg| {
            if leg == parent.trim() { products.split_whitespace().collect() } else { vec![leg] }
        };
        // Far past any process that could be made, which bounds a chain that feeds on itself.
        outgoing = outgoing.into_iter().flat_map(decay).take(40).collect();
    }
    format!("{incoming} > {}", outgoing.join(" "))
}
