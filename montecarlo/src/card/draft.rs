//! The keys of a card, and a card while its keys are being set.

use std::path::Path;

use cfqcd_formats::text::excerpt;

use super::values::{self, Checked};
use super::{AlphaS, Card, Cuts, Scale, Sum, VERSION};

const TOP: &[&str] = &[
    "process",
    "sqrt_s",
    "pdf",
    "scale",
    "alpha_s",
    "cuts",
    "masses",
    "abelian",
    "sum",
    "precision",
    "seed",
    "version",
];
const CUTS: &[&str] = &["pt_min", "eta_max", "kt_min", "dr_min"];
const RUNNING: &[&str] = &["mz", "loops"];
const QUARKS: &[&str] = &["d", "u", "s", "c", "b", "t"];

/// Other names that people try, MadGraph's among them, and the key to suggest for each.
const SYNONYMS: &[(&str, &str)] = &[
    ("ptj", "pt_min"),
    ("etaj", "eta_max"),
    ("drjj", "dr_min"),
    ("ktdurham", "kt_min"),
    ("iseed", "seed"),
    ("lhaid", "pdf"),
    ("pdlabel", "pdf"),
    ("ebeam1", "sqrt_s"),
    ("energy", "sqrt_s"),
    ("ecm", "sqrt_s"),
    ("generate", "process"),
    ("order", "loops"),
];

/// A key that exists; the empty key is the whole card.
pub(super) type Key = &'static str;

/// The keys that `parent` holds.
pub(super) fn keys_of(parent: Key) -> &'static [Key] {
    match parent {
        "" => TOP,
        "cuts" => CUTS,
        "alpha_s" => RUNNING,
        "masses" => QUARKS,
        _ => &[],
    }
}

/// The key of `parent` that `written` names. A cut may also stand alone, outside `cuts`.
pub(super) fn key(parent: Key, written: &str) -> Checked<Key> {
    let name = written.trim().to_lowercase().replace('-', "_");
    let name = if name == "mass" { "masses" } else { &name };
    let alone = if parent.is_empty() { CUTS } else { &[] };
    let keys = keys_of(parent).iter().chain(alone).copied();
    if let Some(key) = keys.clone().find(|&key| key == name) {
        return Ok(key);
    }
    let synonym = SYNONYMS.iter().find(|(other, _)| *other == name);
    let distance = |key: &Key| strsim::damerau_levenshtein(name, key);
    let nearest = keys.filter(|_| name.len() < 40).min_by_key(distance);
    let nearest = nearest.filter(|key| distance(key) <= key.len() / 2);
    let remedy = match synonym.map(|(_, key)| *key).or(nearest) {
        _ if name.starts_with(|c: char| c.is_ascii_digit()) => {
            "write numbers with a decimal point and no comma".into()
        }
        _ if name.contains([':', '=']) => "write `key: value`, with a colon and a space".into(),
        _ if TOP.contains(&name) => format!("it does not belong inside `{parent}`"),
        Some(key) => format!("did you mean `{key}`?"),
        None => format!("the keys here are {}", keys_of(parent).join(", ")),
    };
    Err(format!("unknown key {}: {remedy}", excerpt(written)))
}

/// A card with its defaults, which may still lack what has none.
pub(super) struct Draft {
    card: Card,
    /// What has been given of a running coupling.
    mz: Option<f64>,
    loops: Option<usize>,
}

impl Default for Draft {
    fn default() -> Self {
        let card = Card {
            process: String::new(),
            sqrt_s: 0.0,
            pdf: None,
            scale: Scale::HalfHt,
            alpha_s: AlphaS::Fixed(0.118),
            cuts: Cuts::default(),
            masses: Default::default(),
            abelian: Default::default(),
            sum: Sum::Auto,
            precision: 0.01,
            seed: 1,
        };
        let (mz, loops) = (None, None);
        Self { card, mz, loops }
    }
}

impl Draft {
    /// Sets one key from its text.
    pub(super) fn set(&mut self, key: Key, text: &str) -> Checked<()> {
        let text = text.trim().trim_matches(['"', '\'', '“', '”', '‘', '’']);
        let result = self.set_value(key, text.trim());
        result.map_err(|problem| format!("{key}: {problem}"))
    }

    fn set_value(&mut self, key: Key, text: &str) -> Checked<()> {
        let card = &mut self.card;
        let word = text.to_lowercase().replace([' ', '_'], "");
        let off = ["", "none", "null", "off"].contains(&&*word);
        let not = |expected: &str| Err(format!("expected {expected}, not {}", excerpt(text)));
        match key {
            "version" if values::whole(text)? > VERSION => {
                return Err(format!(
                    "the card has format {text}, and this cfqcd reads up to {VERSION}: upgrade cfqcd"
                ));
            }
            "version" => {}
            "process" => card.process = values::process(text)?,
            "sqrt_s" => card.sqrt_s = values::positive(values::energy(text)?)?,
            "pdf" => card.pdf = (!off).then(|| text.into()),
            "scale" if word == "ht/2" => card.scale = Scale::HalfHt,
            "scale" if word.starts_with(char::is_alphabetic) => return not("GeV or ht/2"),
            "scale" => card.scale = Scale::Fixed(values::positive(values::energy(text)?)?),
            "alpha_s" => {
                card.alpha_s = AlphaS::Fixed(values::fraction(text)?);
                (self.mz, self.loops) = (None, None);
            }
            "mz" => self.mz = Some(values::fraction(text)?),
            "loops" => match values::whole(text)? as usize {
                loops if (1..=AlphaS::MAX_LOOPS).contains(&loops) => self.loops = Some(loops),
                _ => return not("1, 2 or 3"),
            },
            "cuts" if off => card.cuts = Cuts::default(),
            "cuts" => return not("a list such as {pt_min: 20, eta_max: 2.5}"),
            "pt_min" | "kt_min" | "dr_min" if off => self.set_value(key, "0")?,
            "pt_min" => card.cuts.pt_min = values::energy(text)?,
            "kt_min" => card.cuts.kt_min = values::energy(text)?,
            "dr_min" => card.cuts.dr_min = values::number(text)?,
            "eta_max" if off => card.cuts.eta_max = None,
            "eta_max" => card.cuts.eta_max = Some(values::positive(values::number(text)?)?),
            "masses" if off => card.masses.clear(),
            "masses" => {
                for entry in text.split(',') {
                    let Some((quark, mass)) = entry.split_once('=') else {
                        return not("t=172.5 or {t: 172.5}");
                    };
                    self.set(self::key("masses", quark)?, mass)?;
                }
            }
            "abelian" => card.abelian = text.parse().map_err(|error| format!("{error}"))?,
            "sum" => {
                card.sum = match &*word {
                    "exact" => Sum::Exact,
                    "sampled" => Sum::Sampled,
                    "auto" => Sum::Auto,
                    _ => return not("exact, sampled or auto"),
                }
            }
            "precision" => card.precision = values::fraction(text)?,
            "seed" => card.seed = values::whole(text)?,
            quark => {
                let quark = quark.parse().map_err(|error| format!("{error}"))?;
                card.masses.insert(quark, values::energy(text)?);
            }
        }
        Ok(())
    }

    /// Takes a relative PDF path from the card's folder, if the working folder has no such file.
    pub(super) fn find_pdf_beside(&mut self, card: &Path) {
        if let Some(pdf) = &mut self.card.pdf {
            let beside = card.with_file_name(&pdf);
            if !Path::new(pdf).exists() && beside.exists() {
                *pdf = beside.to_string_lossy().into();
            }
        }
    }

    /// The card, if nothing is missing.
    pub(super) fn finish(self) -> Checked<Card> {
        let mut card = self.card;
        let missing = |key: &str, example: &str| {
            let flag = key.replace('_', "-");
            Err(format!("`{key}` is missing: put `{key}: {example}` in the card, or give --{flag}"))
        };
        if card.process.is_empty() {
            return missing("process", "p p > j j");
        }
        if card.sqrt_s == 0.0 {
            return missing("sqrt_s", "14 TeV");
        }
        match (self.mz, self.loops) {
            (None, None) => {}
            (None, _) => return Err("alpha_s lacks `mz`: write {mz: 0.118, loops: 2}".into()),
            (Some(mz), loops) => {
                let loops = loops.unwrap_or(2);
                card.alpha_s = AlphaS::Running { mz, loops };
            }
        }
        match card.scale {
            Scale::Fixed(q) if card.alpha_s.at(q).is_nan() => Err(format!(
                "the running alpha_s passes 1 before the scale of {q} GeV: raise the scale"
            )),
            _ => Ok(card),
        }
    }
}
