//! The PDF of a run, its scales and their variations.

use cfqcd_generator::Result;
use itertools::Itertools;

use super::beams::Lpp;
use super::param_card::ParamCard;
use super::run_card::{RunCard, finite};
use super::subprocesses::Subprocesses;
use super::translation::Translation;
use crate::card::Value;

/// MadGraph's own sets: their labels, their names, α_s at the Z mass and its loops.
const SETS: [(&str, &str, f64, u32); 6] = [
    ("nn23lo1", "NNPDF23_lo_as_0130_qed", 0.13, 2),
    ("nn23lo", "NNPDF23_lo_as_0119_qed", 0.119, 2),
    ("nn23nlo", "NNPDF23_nlo_as_0119_qed", 0.119, 2),
    ("cteq6l1", "cteq6l1", 0.13, 1),
    ("cteq6_l", "cteq6l", 0.118, 2),
    ("cteq6_m", "cteq6", 0.118, 2),
];

/// The keys that change the clustering, each with its default.
const CLUSTERING: [(&str, f64); 3] = [("ktscheme", 1.0), ("d", 1.0), ("xmtcentral", 0.0)];

pub(super) fn scales(
    run: &RunCard,
    params: &ParamCard,
    beams: [Lpp; 2],
    subprocesses: &Subprocesses,
    out: &mut Translation,
) -> Result<()> {
    let hadrons = (1..=2).filter(|beam| beams[beam - 1] != Lpp::Point).collect_vec();
    match &hadrons[..] {
        [] => out.set("alpha_s", running(params.get("sminputs", 3).unwrap_or(0.118), 2)),
        _ => pdf(run, &hadrons, out),
    }
    let has_coupling = subprocesses.reactions.iter().any(|one| one.alpha_s_power() != Some(0));
    let is_fixed = run.switch("fixed_fac_scale", false)?;
    let mut fixed_mu_f = Vec::new();
    for beam in 1..=2 {
        let is_fixed = run.switch(&format!("fixed_fac_scale{beam}"), is_fixed)?;
        let value = run.number(&format!("dsqrt_q2fact{beam}"), 91.188)?;
        fixed_mu_f.extend(
            (hadrons.contains(&beam) || hadrons.is_empty()).then_some(is_fixed.then_some(value)),
        );
    }
    if hadrons.len() == 2 && !fixed_mu_f.iter().all_equal() {
        out.lack(
            "a factorization scale for each beam",
            "both have the same; give --scale",
            &["scale"],
        );
    }
    let fixed_mu_r = run.switch("fixed_ren_scale", false)?.then_some(run.number("scale", 91.188)?);
    let matters =
        (fixed_mu_r.is_none() && has_coupling) || (fixed_mu_f[0].is_none() && !hadrons.is_empty());
    let dynamic = dynamic_scale(run, matters, subprocesses, out)?;
    let is_matched = run.number("ickkw", 0.0)? == 1.0 || run.number("xqcut", 0.0)? > 0.0;
    for (key, fixed) in [("mu_r", fixed_mu_r), ("mu_f", fixed_mu_f[0])] {
        let mut scale = fixed.map_or(dynamic.clone(), |value| value.to_string());
        if is_matched && !scale.contains("clustered") {
            let setting = format!("the scale {scale} beside ickkw = 1 or xqcut");
            out.lack(
                setting,
                "the matching takes its scales from the clustering; give --scale clustered",
                &["scale"],
            );
            scale = "clustered".into();
        }
        out.set_in("scale", key, scale);
    }
    let program = run.text("systematics_program").unwrap_or_default();
    if run.switch("use_syst", true)? && !program.eq_ignore_ascii_case("none") && !hadrons.is_empty()
    {
        systematics(run, out);
    }
    Ok(())
}

fn running(mz: f64, loops: u32) -> String {
    format!("{{mz: {mz}, loops: {loops}}}")
}

fn pdf(run: &RunCard, hadrons: &[usize], out: &mut Translation) {
    let shared = run.text("pdlabel").filter(|&label| label != "mixed");
    let label = |beam: &usize| shared.or(run.text(&format!("pdlabel{beam}"))).unwrap_or("nn23lo1");
    let labels = hadrons.iter().map(|beam| label(beam).to_lowercase()).dedup().collect_vec();
    if labels.len() > 1 {
        out.lack("a PDF set for each beam", "both have the same; give --pdf", &["pdf"]);
    }
    // The files of these sets do not say their α_s.
    let given = SETS
        .iter()
        .find(|set| matches!(out.flag("pdf"), Some(Value::Text(name)) if name.contains(set.1)));
    if let Some(&(_, set, mz, loops)) = given.or(SETS.iter().find(|set| set.0 == labels[0])) {
        out.set("pdf", set);
        return out.set("alpha_s", running(mz, loops));
    }
    out.set("alpha_s", "pdf");
    match (&*labels[0], run.text("lhaid").unwrap_or("230000").parse::<u32>()) {
        ("lhapdf", Ok(id)) => out.set("pdf", id),
        ("lhapdf", _) => {
            out.lack(run.setting("lhaid"), "this is no LHAPDF id; give --pdf", &["pdf"])
        }
        (other, _) => {
            out.lack(format!("pdlabel = {other}"), "give an LHAPDF set with --pdf", &["pdf"])
        }
    }
}

/// The scale that is not fixed, or its nearest substitute. That is reported if it `matters`.
fn dynamic_scale(
    run: &RunCard,
    matters: bool,
    subprocesses: &Subprocesses,
    out: &mut Translation,
) -> Result<String> {
    let is_massless = subprocesses.finals.iter().all(|&leg| subprocesses.model.mass_of(leg) == 0.0);
    let (factor, unit, foreign) = match run.number("dynamical_scale_choice", -1.0)? {
        1.0 => (1.0, "ht", (!is_massless).then_some("the transverse energy")),
        2.0 => (1.0, "ht", None),
        3.0 => (0.5, "ht", None),
        4.0 => (1.0, "shat", None),
        -1.0 => (1.0, "clustered", None),
        _ => (0.5, "ht", Some("a scale of one's own")),
    };
    for (key, own) in CLUSTERING.into_iter().filter(|_| matters && unit == "clustered") {
        if run.number(key, own)? != own {
            out.lack(run.setting(key), "the clustering is MadGraph's default one", &["scale"]);
        }
    }
    if matters && unit == "clustered" && run.switch("chcluster", false)? {
        out.lack(run.setting("chcluster"), "the clustering follows all diagrams", &["scale"]);
    }
    let factor = factor * run.number("scalefact", 1.0)?;
    let scale = if factor == 0.5 { format!("{unit}/2") } else { format!("{factor}*{unit}") };
    if let Some(what) = foreign.filter(|_| matters) {
        let setting = format!("{}, {what}", run.setting("dynamical_scale_choice"));
        out.lack(setting, format!("the nearest is --scale {scale}"), &["scale"]);
    }
    Ok(scale)
}

/// The variations that `systematics` computes, by its arguments or by the keys of MadGraph 2.5.
fn systematics(run: &RunCard, out: &mut Translation) {
    let arguments = run.text("systematics_arguments").unwrap_or_default();
    let options = arguments.split("--").filter_map(|option| option.split_once('='));
    let items = |text: &str| {
        let items =
            text.split([' ', ',', '&', '\'', '"', '[', ']']).filter(|item| !item.is_empty());
        items.map(str::to_owned).collect_vec()
    };
    let option = |name: &str| {
        options
            .clone()
            .filter(|own| own.0 == name)
            .map(|own| items(own.1))
            .reduce(|a, b| [a, b].concat())
    };
    let old = |key: &str, default: &str| {
        items(run.text(key).filter(|_| arguments.is_empty()).unwrap_or(default))
    };

    let factors = ["mur", "muf"].map(|name| {
        let factors = option(name).unwrap_or_else(|| old("sys_scalefact", "0.5 2"));
        let factors = factors
            .iter()
            .map(|factor| finite(factor).unwrap_or(0.0))
            .filter(|&factor| factor != 1.0);
        factors.sorted_by(f64::total_cmp).collect_vec()
    });
    if factors.iter().any(|factors| !factors.is_empty()) {
        out.set_in("variations", "scale", 9);
        if factors.iter().any(|factors| *factors != [0.5, 2.0]) {
            let setting =
                format!("the scale factors {:?} and {:?} of systematics", factors[0], factors[1]);
            out.lack(setting, "they are 1/2 and 2; give --variations", &["variations"]);
        }
    }
    // The old key may follow a set with its number of members.
    let is_count =
        |set: &String| arguments.is_empty() && set.parse::<u32>().is_ok_and(|count| count < 1000);
    let sets = option("pdf").unwrap_or_else(|| old("sys_pdf", "errorset"));
    let sets = sets.iter().filter(|set| *set != "central" && !is_count(set));
    let (sets, others): (Vec<_>, Vec<_>) =
        sets.partition(|set| *set == "errorset" || out.flag("pdf").is_none());
    if !others.is_empty() {
        out.notes.push(format!(
            "systematics: --pdf takes the place of the sets {} too; --variations adds them",
            others.iter().format(" ")
        ));
    }
    let sets = sets.into_iter().map(|set| {
        Value::Text(if set == "errorset" { "all".into() } else { set.replace('@', "/") })
    });
    out.set_value("variations", Value::Map(vec![("pdf".into(), Value::List(sets.collect()))]));
    if option("alps").is_some() {
        out.notes.push("systematics: there are no weights for other values of alpsfact".into());
    }
    if option("dyn").is_none_or(|choices| choices != ["-1"]) {
        out.notes.push("systematics: there are no weights for other dynamical scales".into());
    }
}
