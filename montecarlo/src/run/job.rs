//! What a stored checkpoint, adaptation, result or event file was computed for.

use std::collections::BTreeMap;
use std::path::Path;

use cfqcd_cards::{AlphaS, Card};
use cfqcd_runtime::{Error, Flavor, Options, Result};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::integration::{Integrand, Summand};
use crate::phase_space::PhaseSpace;

/// Facts about the model and the PDF, by their names.
///
/// A fact is compared only if both runs have it, so a release can add facts, and files of 0.1.0
/// have none. It then stands in for the card's key of that name: the grid counts, not its path.
pub(super) type Content = BTreeMap<String, String>;

/// What the model means for a run, beside its masses. How its files are written, and what else
/// they hold, does not count.
fn model_content(integrand: &Integrand) -> [(&'static str, String); 3] {
    let Options { model, abelian, .. } = &integrand.options;

    [
        ("abelian", model.abelian(*abelian).to_string()),
        ("coupling", format!("{:.9}", model.coupling().abs())),
        ("vertices", digest(&integrand.summands)),
    ]
}

fn digest(summands: &[Summand]) -> String {
    let facts = summands.iter().flat_map(|summand| summand.family.process.facts());
    format!("{:.16x}", Sha256::digest(facts.sorted().dedup().join("\n")))
}

/// What a run takes from PDF sets, beside the grid of its own member, and from its named points.
fn set_content(card: &Card, integrand: &Integrand) -> impl Iterator<Item = (&'static str, String)> {
    let (coupling, variations) = (&integrand.beams.alpha_s, &integrand.variations);
    let values =
        [3.0, 91.0, 3000.0].map(|scale| format!("{:.7} at {scale} GeV", coupling.at(scale)));
    let points = card.variations.parameters.iter().zip(&integrand.other_points);
    let points = points.map(|(point, other)| format!("{} {}", point.name, digest(&other.summands)));
    let digests = variations.digests.concat() + &points.format(" ").to_string();
    let varied = (!digests.is_empty()).then(|| {
        let digest = Sha256::digest(digests);
        ("variations", format!("{} with the digest {digest:.16x}", variations.list.len()))
    });
    (card.alpha_s == AlphaS::Pdf).then(|| ("alpha_s", values.join(", "))).into_iter().chain(varied)
}

/// Keys that count only through the facts about the model, or not at all.
const NAMES: [&str; 5] = ["version", "model", "param_card", "widths", "parameters"];

/// The physics of a run. Runs of one identity estimate the same cross section.
#[derive(Clone, Debug)]
pub(super) struct Identity {
    pub card: Card,
    pub content: Content,
}

impl Identity {
    /// Refuses the file at `path`, made for `stored`, if anything but the keys in `free` differs.
    pub fn check(&self, stored: &Self, free: &[&str], path: &Path) -> Result<()> {
        let [mine, theirs] = [(self, stored), (stored, self)].map(|(this, other)| {
            let mut settings = json!(this.card).as_object().cloned().unwrap_or_default();
            let facts = this.content.iter().filter(|(key, _)| other.content.contains_key(*key));
            settings.extend(facts.map(|(key, fact)| (key.clone(), Value::from(&**fact))));
            settings
                .retain(|key, _| !free.contains(&key.as_str()) && !NAMES.contains(&key.as_str()));
            settings
        });
        let mut keys = mine.keys().chain(theirs.keys());
        let Some(key) = keys.find(|&key| mine.get(key) != theirs.get(key)) else {
            return Ok(());
        };
        let is_fact = self.content.contains_key(key) && stored.content.contains_key(key);
        let (what, key_is) = match key.as_str() {
            "pdf" if is_fact => ("card or PDF", "PDF grid has the digest".into()),
            "abelian" if is_fact => ("card or model", "Abelian order (0 without g0) is".into()),
            "vertices" => {
                ("card or model", "couplings, masses and widths beyond QCD have the digest".into())
            }
            "alpha_s" | "variations" if is_fact => ("card or PDF", format!("{key} is")),
            "masses" if is_fact => ("card or model", "masses are".into()),
            _ if is_fact => ("card or model", format!("{key} is")),
            _ => ("card", format!("{key} is")),
        };
        let [mine, theirs] = [&mine, &theirs].map(|all| all.get(key).unwrap_or(&Value::Null));
        Err(Error::Input(format!(
            "{} belongs to a different {what}: its {key_is} {theirs}, not {mine}; \
             use the same throughout",
            path.display()
        )))
    }
}

/// The identity of a run and the way it draws points, as the JSON files have them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Job {
    pub card: Card,
    /// Of d, u, s, c, b and t, whether the card or the model sets them.
    pub quark_masses: [f64; 6],
    pub phase_space: PhaseSpace,
    #[serde(default)]
    pub content: Content,
}

impl Job {
    pub fn new(card: &Card, integrand: &Integrand, phase_space: PhaseSpace) -> Self {
        let options = &integrand.options;
        let pdf = integrand.beams.pdf.as_ref().map(|pdf| ("pdf", pdf.digest()));
        let facts =
            model_content(integrand).into_iter().chain(pdf).chain(set_content(card, integrand));
        Self {
            card: card.clone(),
            quark_masses: Flavor::ALL.map(|flavor| options.model.mass(flavor)),
            phase_space,
            content: facts.map(|(key, fact)| (key.into(), fact)).collect(),
        }
    }

    pub fn identity(&self) -> Identity {
        let masses = Flavor::ALL.iter().zip(self.quark_masses).filter(|(_, mass)| *mass != 0.0);
        let masses = masses.map(|(quark, mass)| format!("{quark}={mass}")).join(",");
        let mut content = self.content.clone();
        content.insert("masses".into(), masses);
        Identity { card: self.card.clone(), content }
    }

    /// Refuses the file at `path`, made for `stored`, if anything but the keys in `free` differs.
    pub fn check(&self, stored: &Self, free: &[&str], path: &Path) -> Result<()> {
        self.identity().check(&stored.identity(), free, path)?;
        if self.phase_space != stored.phase_space {
            let (path, theirs) = (path.display(), json!(stored.phase_space));
            return Err(Error::Input(format!(
                "{path} belongs to a different phase space, {theirs}: use the same throughout"
            )));
        }
        Ok(())
    }
}
