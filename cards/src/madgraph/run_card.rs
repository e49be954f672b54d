//! `run_card.dat`: lines of `value = key ! comment`.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use cfqcd_formats::text::{self, excerpt};
use cfqcd_generator::{Error, Result};
use itertools::Itertools;

use super::sources::Source;
use super::translation::Translation;

/// Keys that steer only how MadGraph works, or that act only together with a key that is read.
const HARMLESS: &str = "run_tag gridpack gridrun gseed issgridfile python_seed bypass_check keep_log \
    nhel sde_strategy job_strategy hard_survey tmin_for_channel second_refine_treshold \
    survey_splitting survey_nchannel_per_job refine_evt_by_job small_width_treatment hel_recycling \
    hel_filtering hel_splitamp hel_zeroamp global_flag aloha_flag matrix_flag mc_grouped_subproc \
    fixed_couplings vector_size nb_warp vecsize_memmax limhel floating_type cudacpp_backend \
    lhe_version clusinfo me_frame frame_id cut_decays auto_ptj_mjj highestmult \
    ktscheme alpsfact chcluster pdfwgt asrwgtflavor d xmtcentral bias_parameters r0gamma xn epsgamma \
    isoem dparameter pdgs_for_merging_cut ptonium etaonium fixed_extra_scale \
    mue_ref_fixed mue_over_ref ievo_eva evaorder eva_xcut lhaid pdlabel pdlabel1 pdlabel2 reweight_pdf \
    scale dsqrt_q2fact1 dsqrt_q2fact2 scalefact dynamical_scale_choice cutuse mxx_only_part_antipart \
    systematics_program systematics_arguments sys_scalefact sys_alpsfact sys_matchscale sys_pdf \
    sys_scalecorrelation";

/// Keys of things that cfqcd lacks: the value that turns each off, and the substitute.
const FOREIGN: [(&str, f64, &str); 7] = [
    ("ptlund", 0.0, "merge with kt_min"),
    ("nb_proton1", 1.0, "take a nuclear PDF set"),
    ("nb_proton2", 1.0, "take a nuclear PDF set"),
    ("nb_neutron1", 0.0, "take a nuclear PDF set"),
    ("nb_neutron2", 0.0, "take a nuclear PDF set"),
    ("dsqrt_shat", 0.0, "cut on m_min of a pair, or on ht_min"),
    ("dsqrt_shatmax", 0.0, "cut on m_max of a pair, or on ht_max"),
];

/// The same for keys that take words, and the key of the card that takes their place.
const HOOKS: [(&str, &str, &str); 3] = [
    ("bias_module", "give --bias, such as \"{observable: pt_1, power: 4}\"", "bias"),
    ("custom_fcts", "no Fortran is run; use the card's cuts and scales", ""),
    ("boost_event", "events are in the laboratory frame", ""),
];

/// The keys that also exist for each beam.
const LINKED: [&str; 2] = ["fixed_fac_scale", "pdlabel"];

/// How the keys of cuts start, and those that have a default which cuts.
const CUTS: &str = "pt e dr mm mxx x ht iht misset deltaeta ktdurham dsqrt_shat";
const DEFAULT_CUTS: &str = "ptj pta ptl etaj etaa etal drjj drll draa draj drjl dral";

/// The keys that start as those do, and are no cuts.
const NO_CUTS: &str = "ebeam1 ebeam2 event_norm epsgamma evaorder eva_xcut xn xmtcentral";

#[derive(Default)]
pub(super) struct RunCard {
    /// Each value, and the index of its line if it has one.
    values: BTreeMap<String, (String, Option<usize>)>,
    read: RefCell<BTreeSet<String>>,
    source: Source,
}

impl RunCard {
    pub fn read(source: &Source) -> Result<Self> {
        let mut card =
            Self { values: BTreeMap::new(), read: RefCell::default(), source: source.clone() };
        for (index, line) in source.text.lines().enumerate() {
            let line = line.split(['#', '!']).next().unwrap_or_default();
            if let Some((value, key)) = line.rsplit_once('=') {
                let key = key.split_whitespace().next().unwrap_or_default().to_lowercase();
                card.insert(key, value.trim().trim_matches(['\'', '"']), Some(index));
            }
        }
        if card.values.is_empty() {
            return Err(source.error(0, "this run card has no line of the form `value = key`"));
        }
        Ok(card)
    }

    pub fn set(&mut self, key: &str, value: &str) {
        self.insert(key.into(), value, None);
    }

    pub fn remove_cuts(&mut self) {
        let is_cut = |key: &str| CUTS.split(' ').any(|start| key.starts_with(start));
        self.values.retain(|key, _| !is_cut(key) || NO_CUTS.split(' ').contains(&&**key));
        DEFAULT_CUTS
            .split(' ')
            .for_each(|key| self.set(key, if key.starts_with("eta") { "-1" } else { "0" }));
    }

    fn insert(&mut self, key: String, value: &str, line: Option<usize>) {
        // Of a key for both beams and those for each, the last one that is set wins.
        for shared in LINKED {
            let own = [1, 2].map(|beam| format!("{shared}{beam}"));
            if key == shared && value != "mixed" {
                self.values.retain(|key, _| !own.contains(key));
            } else if let Some(both) =
                own.contains(&key).then(|| self.values.remove(shared)).flatten()
            {
                own.into_iter()
                    .filter(|_| both.0 != "mixed")
                    .for_each(|key| _ = self.values.insert(key, both.clone()));
            }
        }
        // An entry without braces adds to a dictionary.
        let is_dictionary = key.ends_with("_pdg") || key == "mxx_only_part_antipart";
        let value =
            match value.split([':', ',', ' ']).filter(|word| !word.is_empty()).collect_tuple() {
                Some((name, entry)) if is_dictionary && !value.starts_with('{') => {
                    let others =
                        self.values.get(&key).map_or("", |known| known.0.trim_matches(['{', '}']));
                    format!("{{{others}, {name}: {entry}}}")
                }
                _ => value.into(),
            };
        self.values.insert(key, (value, line));
    }

    /// The value of a key, which then counts as dealt with.
    pub fn text(&self, key: &str) -> Option<&str> {
        self.read.borrow_mut().insert(key.into());
        self.values.get(key).map(|(value, _)| &**value)
    }

    /// `key = value`, for messages.
    pub fn setting(&self, key: &str) -> String {
        format!("{key} = {}", self.text(key).unwrap_or("its default"))
    }

    /// A key that is left out has MadGraph's `default`.
    pub fn number(&self, key: &str, default: f64) -> Result<f64> {
        let read = |value| quantity(value).ok_or_else(|| self.error(key, "a number"));
        self.text(key).map_or(Ok(default), read)
    }

    pub fn switch(&self, key: &str, default: bool) -> Result<bool> {
        match self.text(key).map(|value| value.trim_matches('.').to_lowercase()).as_deref() {
            None => Ok(default),
            Some("t" | "true" | "1" | "on") => Ok(true),
            Some("f" | "false" | "0" | "off") => Ok(false),
            Some(_) => Err(self.error(key, "True or False")),
        }
    }

    /// The entries of a dictionary such as `{6: 500}`.
    pub fn entries(&self, key: &str) -> impl Iterator<Item = (&str, &str)> {
        let inside = self.text(key).unwrap_or_default().trim_matches(['{', '}', ' ']);
        let entries = inside.split(',').filter(|entry| !entry.trim().is_empty());
        entries.map(|entry| {
            let (name, value) = entry.split_once(':').unwrap_or((entry, ""));
            (name.trim_matches([' ', '\'', '"']), value.trim())
        })
    }

    /// The same, where they are PDG codes and numbers.
    pub fn by_code(&self, key: &str) -> Result<BTreeMap<i32, f64>> {
        let entry = |(code, value): (&str, &str)| code.parse().ok().zip(quantity(value));
        let entries = self.entries(key).map(entry).collect::<Option<_>>();
        entries.ok_or_else(|| self.error(key, "PDG codes with numbers, as in {6: 500}"))
    }

    fn error(&self, key: &str, wanted: &str) -> Error {
        let (value, line) = &self.values[key];
        let cause = format!("{key} takes {wanted}, not {}", excerpt(value));
        line.map_or(Error::Input(format!("set {key}: {cause}")), |line| {
            self.source.error(line, cause)
        })
    }

    /// Deals with every key that has not been read, and gives the number of events.
    pub fn rest(&self, out: &mut Translation) -> Result<u64> {
        let (events, seed) = (self.number("nevents", 1e4)?, self.number("iseed", 0.0)?);
        if seed > 0.0 {
            out.set("seed", seed as u64);
        }
        for (key, off, substitute) in FOREIGN {
            let value = self.number(key, off)?;
            if value != off && value > 0.0 {
                out.lack(self.setting(key), substitute, &[]);
            }
        }
        for (key, substitute, replacement) in HOOKS {
            let value = self.text(key).unwrap_or_default().to_lowercase();
            if !["", "none", "false", "[]"].contains(&&*value) {
                out.lack(self.setting(key), substitute, &[replacement]);
            }
        }
        if self
            .text("event_norm")
            .is_some_and(|norm| !["average", "bias"].contains(&&*norm.to_lowercase()))
        {
            out.notes.push(format!(
                "{}: the mean weight is the cross section",
                self.setting("event_norm")
            ));
        }
        if self.values.contains_key("req_acc") {
            out.lack("a run card for NLO", "cfqcd is at tree level; take that of an LO run", &[]);
            return Ok(events as u64);
        }
        let read = self.read.borrow().clone();
        let is_known =
            |key: &&String| read.contains(*key) || HARMLESS.split(' ').any(|own| own == *key);
        for key in self.values.keys().filter(|key| !is_known(key)) {
            out.lack(self.setting(key), "cfqcd does not know this key", &[]);
        }
        Ok(events as u64)
    }
}

pub(super) fn finite(word: &str) -> Option<f64> {
    text::number(word).filter(|number| number.is_finite())
}

/// A number, which may be written as `10k`, `1M` or `13000/2`.
fn quantity(text: &str) -> Option<f64> {
    for (suffixes, unit) in [(['k', 'K'], 1e3), (['m', 'M'], 1e6)] {
        if let Some(count) =
            text.strip_suffix(suffixes).and_then(|digits| digits.parse::<u32>().ok())
        {
            return Some(unit * f64::from(count));
        }
    }
    let operators = std::iter::once("*").chain(text.matches(['*', '/']));
    let product =
        text.split(['*', '/']).zip(operators).try_fold(1.0, |product, (factor, operator)| {
            finite(factor.trim())
                .map(|factor| if operator == "*" { product * factor } else { product / factor })
        });
    product.filter(|product| product.is_finite())
}
