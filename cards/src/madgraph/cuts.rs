//! The cuts of a run card. A key counts only if the run has the legs that it is for.

use std::collections::BTreeMap;

use cfqcd_generator::{Field, Result};
use cfqcd_models::Role;
use itertools::{Itertools, iproduct};

use super::beams::Lpp;
use super::classes::Cuts;
use super::run_card::RunCard;
use super::subprocesses::Subprocesses;
use super::translation::Translation;
use crate::card::Group;

/// Each class, with its least p_T and its largest rapidity by default.
const CLASSES: [(char, f64, f64); 4] =
    [('j', 20.0, 5.0), ('b', 0.0, -1.0), ('a', 10.0, 2.5), ('l', 10.0, 2.5)];

/// The pairs of classes that have a ΔR. Those without b have 0.4 by default.
const PAIRS: [&str; 10] = ["jj", "bb", "ll", "aa", "bj", "aj", "jl", "ab", "bl", "al"];

/// The substitute for most cuts that a card lacks.
const AFTERWARDS: &str = "there is no such cut; apply it to the events";

pub(super) fn cuts(
    run: &mut RunCard,
    beams: [Lpp; 2],
    subprocesses: &Subprocesses,
    out: &mut Translation,
) -> Result<()> {
    if run.number("ptgmin", 0.0)? > 0.0 {
        // The isolation takes their place.
        ["pta", "draj"].into_iter().for_each(|key| run.set(key, "0"));
    }
    let mut cuts = Cuts::new(run, subprocesses, out)?;
    cuts.around_decays()?;
    cuts.isolation()?;
    cuts.singles()?;
    cuts.pairs()?;
    cuts.leptons()?;
    cuts.jets(beams)?;
    cuts.by_code()?;
    cuts.finish();
    Ok(())
}

/// The cuts that MadGraph applies to the products of a chain even with `cut_decays = False`, by the
/// classes that they look at. `h` stands for the heavy particles.
const OF_PRODUCTS: [(&str, &str); 7] = [
    ("n", "missetmax"),
    ("ln", "mmnl mmnlmax"),
    ("l", "xptl ptl1min ptl2min ptl3min ptl4min ptl1max ptl2max ptl3max ptl4max"),
    ("j", "xptj deltaeta xetamin ptj1min ptj2min ptj3min ptj4min ptj1max ptj2max ptj3max ptj4max"),
    ("jb", "ihtmin ihtmax xptb"),
    ("a", "xpta ptgmin"),
    ("h", "ptheavy"),
];

impl Cuts<'_, '_> {
    /// Reports the cuts that act on other legs in MadGraph, which has decays before or after them.
    fn around_decays(&mut self) -> Result<()> {
        let Subprocesses { model, spared, decayed_later, .. } = self.subprocesses;
        let class = |&field: &Field| match (model.role(field), model[field].pdg.abs()) {
            _ if Group::Heavy.has(model, field) => 'h',
            (Role::Lepton, _) => 'l',
            (Role::Invisible, _) => 'n',
            (Role::Photon, _) => 'a',
            (_, code)
                if f64::from(code) > self.run.number("maxjetflavor", 4.0).unwrap_or(4.0)
                    && code <= 5 =>
            {
                'b'
            }
            _ => 'j',
        };
        let all_are_jets = self
            .subprocesses
            .finals
            .iter()
            .all(|field| (class(field) == 'j') == (model.role(*field) == Role::Jet));
        let present: String = spared.iter().map(class).collect();
        for (classes, keys) in OF_PRODUCTS {
            let substitute = "MadGraph applies it to the products of decays too; set cut_decays = True, or apply it to the events";
            keys.split(' ').try_for_each(|key| {
                self.lack(key, classes.contains(|it| present.contains(it)), substitute)
            })?;
        }
        for (class, from, key) in
            [('n', "misset", "met_min"), ('j', "htjmin", "ht_min"), ('j', "htjmax", "ht_max")]
        {
            if let Some(value) = self.optional(from)?.filter(|_| present.contains(class)) {
                self.out.set("cut_decays", "sums");
                self.tighten("", key, value);

                self.lack(from, class == 'j' && !all_are_jets, AFTERWARDS)?;
            }
        }
        let substitute = "no cut acts on a particle that is decayed; apply it to the events";
        self.lack("ptheavy", !decayed_later.is_empty(), substitute)?;
        for key in ["pt_min", "pt_max", "eta_min", "eta_max", "e_min", "e_max", "mxx_min"]
            .map(|key| format!("{key}_pdg"))
        {
            let is_decayed =
                |code: i32| decayed_later.iter().any(|&it| model[it].pdg.abs() == code.abs());
            if self
                .run
                .by_code(&key)?
                .into_iter()
                .any(|(code, value)| value > 0.0 && is_decayed(code))
            {
                self.out.lack(self.run.setting(&key), substitute, &[]);
            }
        }
        Ok(())
    }

    fn isolation(&mut self) -> Result<()> {
        let Some(pt) = self.optional("ptgmin")?.filter(|_| self.counts("a").1 > 0) else {
            return Ok(());
        };
        self.tighten("photon", "pt_min", pt);
        let [r, n, epsilon] = [("r0gamma", 0.4), ("xn", 1.0), ("epsgamma", 1.0)]
            .map(|(key, own)| self.run.number(key, own));
        let (r, n, epsilon) = (r?, n?, epsilon?);
        if n <= 0.0 || (self.counts("j").1 > 0 && self.selectors('j') != ["jet"]) {
            return self.lack(
                "ptgmin",
                true,
                "the cone needs xn above 0, and acts on the massless partons",
            );
        }
        let has_others = self.counts("al").1 > 1 && self.run.switch("isoem", true)?;
        if r > 0.0 {
            let cone =
                format!("{{r: {r}, n: {n}, epsilon: {epsilon}, electromagnetic: {has_others}}}");
            self.out.set("cuts", format!("{{photon: {{isolation: {cone}}}}}"));
        }
        Ok(())
    }

    fn singles(&mut self) -> Result<()> {
        for (class, pt, y) in CLASSES {
            let (selectors, (_, most)) = (self.selectors(class), self.counts(&class.to_string()));
            self.carry(&format!("pt{class}"), pt, &selectors, "pt_min")?;
            self.carry(&format!("pt{class}max"), -1.0, &selectors, "pt_max")?;
            self.carry(&format!("eta{class}"), y, &selectors, "y_max")?;
            for key in [format!("eta{class}min"), format!("e{class}max")] {
                self.lack(&key, most > 0, AFTERWARDS)?;
            }
            let (least_pt, [energy, hardest]) = (
                self.value(&format!("pt{class}"), pt)?,
                [format!("e{class}"), format!("xpt{class}")],
            );
            self.lack(&energy, most > 0 && self.optional(&energy)? > least_pt, "cut on pt_min")?;
            let fewest = self.counts(&class.to_string()).0;
            let dropped =
                "MadGraph drops the subprocesses without such a leg; list only the others";
            self.lack(&hardest, fewest == 0 && selectors != ["jet"], dropped)?;
            if (fewest, most) == (1, 1) || (most == 1 && selectors != ["jet"]) {
                self.carry(&hardest, -1.0, &selectors, "pt_min")?;
            } else if let Some(word) = self.ranked(class) {
                self.carry(&hardest, -1.0, &[format!("{word}1")], "pt_min")?;
            } else {
                self.lack(&hardest, most > 0 && self.optional(&hardest)? > least_pt, AFTERWARDS)?;
            }
        }
        let has_heavy =
            self.finals.iter().any(|&it| Group::Heavy.has(&self.subprocesses.model, it));
        self.carry("ptheavy", -1.0, &vec!["heavy1".into(); usize::from(has_heavy)], "pt_min")
    }

    /// The word for a class, if its legs can be ranked by that.
    fn ranked(&self, class: char) -> Option<String> {
        let word = self.selectors(class).into_iter().exactly_one().ok();
        word.filter(|word| ["jet", "lepton", "photon"].contains(&&**word))
    }

    fn pairs(&mut self) -> Result<()> {
        for pair in PAIRS {
            let [a, b] = [0, 1].map(|place| char::from(pair.as_bytes()[place]));
            let has = |legs: &&Vec<Field>| {
                let count =
                    |class| legs.iter().filter(|leg| self.classes[&class].contains(leg)).count();
                count(a) > usize::from(a == b) && count(b) > 0
            };
            let acts = self.subprocesses.states.iter().any(|legs| has(&legs));
            let words = iproduct!(self.words(a), self.words(b)).filter(|_| acts);
            let selectors =
                words.map(|(a, b)| [a, b].iter().sorted().join(" ")).unique().collect_vec();
            self.carry(
                &format!("dr{pair}"),
                if pair.contains('b') { 0.0 } else { 0.4 },
                &selectors,
                "dr_min",
            )?;
            self.lack(&format!("dr{pair}max"), acts, AFTERWARDS)?;
            if a == b && a != 'l' {
                self.carry(&format!("mm{pair}"), -1.0, &selectors, "m_min")?;
                self.carry(&format!("mm{pair}max"), -1.0, &selectors, "m_max")?;
            }
        }
        Ok(())
    }

    fn leptons(&mut self) -> Result<()> {
        let is_lepton = |code: i32| (11..=16).contains(&code.abs());
        let opposite = self.exact_pairs(|a, b| is_lepton(a) && a % 2 != 0 && a == -b);
        self.carry("mmll", -1.0, &opposite, "m_min")?;
        self.carry("mmllmax", -1.0, &opposite, "m_max")?;
        let bosons = self.exact_pairs(|a, b| {
            is_lepton(a) && is_lepton(b) && (a == -b || a % 2 == 0 || b % 2 == 0)
        });
        self.carry("ptllmin", -1.0, &bosons, "pt_min")?;
        self.carry("ptllmax", -1.0, &bosons, "pt_max")?;
        let (all, most) =
            (self.exact_pairs(|a, b| is_lepton(a) && is_lepton(b)), self.counts("ln").1);
        let (fewest, is_whole) =
            (self.counts("ln").0, self.ranked('l').is_some() || self.counts("l").1 == 0);
        for (from, key, of_all) in
            [("mmnl", "m_min", "leptons_m_min"), ("mmnlmax", "m_max", "leptons_m_max")]
        {
            match most {
                2 => self.carry(from, -1.0, &all, key)?,
                3.. if fewest > 1 && is_whole => {
                    self.carry(from, -1.0, &[String::new()], of_all)?
                }
                _ => self.lack(from, most > 0, "cut on the masses of pairs")?,
            }
        }
        let has_neutrino = self.counts("n").1 > 0;
        self.carry("misset", -1.0, &vec![String::new(); usize::from(has_neutrino)], "met_min")?;
        self.lack("missetmax", has_neutrino, AFTERWARDS)?;
        let model = &self.subprocesses.model;
        let has_other = self
            .finals
            .iter()
            .any(|&it| model.role(it) == Role::Invisible && !self.classes[&'n'].contains(&it));
        self.lack("misset", has_other && self.out.flag("met_min").is_none(), "MadGraph counts only neutrinos in it, and met_min every invisible particle; give --met-min")?;

        let ((fewest, most), selectors) = (self.counts("l"), self.selectors('l'));
        for (rank, (end, key)) in iproduct!(1..=4, [("min", "pt_min"), ("max", "pt_max")]) {
            let from = format!("ptl{rank}{end}");
            let dropped =
                "MadGraph drops the subprocesses with fewer leptons; list only the others";
            self.lack(&from, fewest < rank && end == "min", dropped)?;
            // A least p_T of the softest lepton is one of all, and so is a largest of the hardest.
            let is_of_all = if end == "min" { (fewest, most) == (rank, rank) } else { rank == 1 };
            match self.ranked('l') {
                _ if most < rank => _ = self.optional(&from)?,
                _ if is_of_all => self.carry(&from, -1.0, &selectors, key)?,
                Some(word) => self.carry(&from, -1.0, &[format!("{word}{rank}")], key)?,
                None => self.lack(&from, true, AFTERWARDS)?,
            }
        }
        Ok(())
    }

    fn jets(&mut self, beams: [Lpp; 2]) -> Result<()> {
        let ((_, most), are_jets) = (self.counts("j"), self.selectors('j') == ["jet"]);
        let is_any = self.run.number("cutuse", 0.0)? == 0.0;
        let too_few = "no process has that many jets, so MadGraph has no events; leave it out";
        for rank in 1..=4 {
            for (end, key) in [("min", "pt_min"), ("max", "pt_max")] {
                let from = format!("ptj{rank}{end}");
                self.lack(&from, most < rank && end == "min", too_few)?;
                match are_jets && is_any {
                    true => self.carry(
                        &from,
                        -1.0,
                        &vec![format!("jet{rank}"); usize::from(most >= rank)],
                        key,
                    )?,
                    false => self.lack(&from, most >= rank, AFTERWARDS)?,
                }
                self.lack(
                    &format!("ht{rank}{end}"),
                    most >= rank,
                    "cut on ht_min or ht_max of all jets",
                )?;
            }
        }
        let has_b = self.counts("b").1 > 0;
        for (from, key) in
            [("htjmin", "ht_min"), ("htjmax", "ht_max"), ("ihtmin", "ht_min"), ("ihtmax", "ht_max")]
        {
            if !from.starts_with('i')
                && self
                    .subprocesses
                    .spared
                    .iter()
                    .any(|&it| self.subprocesses.model.role(it) == Role::Jet)
            {
                continue;
            }
            let with_b = has_b && from.starts_with('i');
            self.lack(from, most == 0 && !with_b && key == "ht_min", too_few)?;
            match are_jets && !with_b {
                true => self.carry(from, -1.0, &[String::new()], key)?,
                false => self.lack(from, most > 0 || with_b, AFTERWARDS)?,
            }
        }
        self.lack("xetamin", most > 1, AFTERWARDS)?;
        match self.optional("deltaeta")?.filter(|_| most > 1) {
            Some(gap) if are_jets => {
                self.tighten("jet1 jet2", "dy_min", gap);
                self.out.set("cuts", "{jet1 jet2: {opposite: true}}");
            }
            _ => self.lack("deltaeta", most > 1, AFTERWARDS)?,
        }

        let listed = self.run.text("pdgs_for_merging_cut").unwrap_or("21, 1, 2, 3, 4, 5, 6");
        let listed = listed
            .split(|c: char| !c.is_ascii_digit())
            .filter_map(|code| code.parse::<i32>().ok())
            .collect_vec();
        let model = &self.subprocesses.model;
        let is_listed = |field: Field| listed.contains(&model[field].pdg.abs());
        let are_listed =
            self.finals.iter().all(|&field| is_listed(field) == (model.role(field) == Role::Jet));
        match self.optional("ktdurham")? {
            Some(kt) if are_listed && beams != [Lpp::Point; 2] => {
                self.tighten("", "pt_min", kt);
                self.tighten("", "kt_min", kt * self.run.number("dparameter", 0.4)?);
                Ok(())
            }
            _ => self.lack(
                "ktdurham",
                true,
                "pt_min and kt_min act on the massless partons, as at a hadron collider",
            ),
        }
    }

    fn by_code(&mut self) -> Result<()> {
        let model = &self.subprocesses.model;
        let keys = [
            ("pt_min", Some("pt_min")),
            ("pt_max", Some("pt_max")),
            ("eta_max", Some("y_max")),
            ("mxx_min", Some("m_min")),
            ("eta_min", None),
            ("e_min", None),
            ("e_max", None),
        ];
        for (from, key) in keys {
            let from = format!("{from}_pdg");
            for (code, value) in self.run.by_code(&from)? {
                let field = self
                    .finals
                    .iter()
                    .find(|&&field| model[field].pdg.unsigned_abs() == code.unsigned_abs());
                let selectors = match (field.filter(|_| value > 0.0), key) {
                    (None, _) => continue,
                    (_, Some("m_min")) => {
                        let flags =
                            self.run.entries("mxx_only_part_antipart").collect::<BTreeMap<_, _>>();
                        let flag = flags.get(&*code.to_string()).or(flags.get("default"));
                        let is_opposite =
                            flag.is_some_and(|flag| flag.eq_ignore_ascii_case("true"));
                        self.exact_pairs(|a, b| {
                            a.unsigned_abs() == code.unsigned_abs()
                                && (a == -b || (a == b && !is_opposite))
                        })
                    }
                    (Some(&field), _) => vec![self.name(field.min(model[field].anti)).into()],
                };
                match key {
                    Some(key) => {
                        selectors.iter().for_each(|selector| self.tighten(selector, key, value))
                    }
                    None => self.out.lack(self.run.setting(&from), AFTERWARDS, &[]),
                }
            }
        }
        Ok(())
    }
}
