//! The run card that MadGraph writes for the processes of a script.

use cfqcd_generator::{Model, Reaction};
use itertools::Itertools;

use super::proc_card::{Multiparticles, ProcCard};
use super::run_card::RunCard;

/// What each leg of a process can be, by PDG codes.
type Legs = Vec<Vec<i32>>;

/// It has only the keys that depend on the processes. The others have their defaults anyway.
pub(super) fn run_card(commands: &ProcCard, model: &Model) -> RunCard {
    let mut run = RunCard::default();
    let processes = commands.processes.iter().map(|(text, labels)| legs(text, labels, model));
    let processes = processes.collect_vec();
    let beams = [0, 1]
        .map(|beam| processes.iter().filter_map(|legs| legs.get(beam)).flatten().collect_vec());
    let has =
        |beam: usize, codes: &[i32]| beams[beam].iter().any(|code| codes.contains(&code.abs()));
    let (partons, leptons) = (&[1, 2, 3, 4, 5, 21, 22], &[11, 13]);

    let quarks = beams.iter().flatten().map(|code| code.abs()).filter(|&code| code <= 6);
    let flavors = quarks.fold(4, i32::max).to_string();
    ["maxjetflavor", "asrwgtflavor"].into_iter().for_each(|key| run.set(key, &flavors));
    let mut whole = |beam: usize, energy: &str| {
        run.set(&format!("lpp{}", beam + 1), "0");
        run.set(&format!("ebeam{}", beam + 1), energy);
    };
    match (0..2).find(|&beam| has(beam, leptons)) {
        Some(beam) if has(0, partons) || has(1, partons) => whole(beam, "1000"),
        Some(_) => (0..2).for_each(|beam| whole(beam, "500")),
        None => {}
    }
    let neutrinos = (0..2).filter(|&beam| has(beam, &[12, 14, 16])).collect_vec();
    neutrinos.iter().for_each(|&beam| whole(beam, "1000"));
    for beam in neutrinos {
        // A beam of neutrinos has one helicity.
        run.set(&format!("polbeam{}", beam + 1), if *beams[beam][0] > 0 { "-100" } else { "100" });
    }

    if commands.processes.iter().any(|(text, _)| text.contains("^2")) {
        [("dynamical_scale_choice", "3"), ("use_syst", "false")]
            .into_iter()
            .for_each(|(key, value)| run.set(key, value));
    }
    if adds_jets(&processes) {
        [("ickkw", "1"), ("xqcut", "30")].into_iter().for_each(|(key, value)| run.set(key, value));
    }
    run
}

/// MadGraph does not cluster by default where a gluon couples without the order QCD.
pub(super) fn follow_diagrams(reactions: &[Reaction], run: &mut RunCard) {
    if run.text("dynamical_scale_choice").is_none()
        && reactions.iter().any(Reaction::has_gluon_beyond_qcd)
    {
        run.set("dynamical_scale_choice", "3");
    }
}

/// Those of a process up to its orders and exclusions. A name that is not known has no code.
fn legs(text: &str, labels: &Multiparticles, model: &Model) -> Legs {
    let code = |name: &str| name.parse().ok().or(model.field(name).map(|field| model[field].pdg));
    let words = text
        .split(' ')
        .take_while(|&word| word == ">" || !word.contains(['=', '<', '>', '/', '$', ',']));
    let words = words.filter(|word| !word.starts_with('{')).collect_vec();
    // Required s-channels stand between the two sides.
    let mut sides = words.split(|&word| word == ">");
    let words = sides.next().into_iter().chain(sides.next_back()).flatten().copied();
    let codes = |word: &str| match labels.get(word) {
        Some(members) => members.iter().filter_map(|name| code(name)).collect(),
        None => code(word).into_iter().collect(),
    };
    words.map(codes).collect()
}

/// Whether the processes with the most legs have nothing but jets beyond one with the fewest.
fn adds_jets(processes: &[Legs]) -> bool {
    let Some(fewest) = processes.iter().min_by_key(|legs| legs.len()) else {
        return false;
    };
    let is_jet = |leg: &Vec<i32>| leg.first().is_some_and(|code| matches!(code.abs(), 1..=5 | 21));
    let only_adds_jets = |most: &&Legs| {
        let mut added = most.iter().collect_vec();
        for leg in fewest {
            added.iter().position(|&own| own == leg).map(|place| added.remove(place));
        }
        most.len() > fewest.len() && added.into_iter().all(is_jet)
    };
    processes.iter().max_set_by_key(|legs| legs.len()).iter().any(only_adds_jets)
}
