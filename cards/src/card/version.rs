//! A card is written in the oldest format that has all its keys, so that older releases read it.

use serde_json::{Value, json};

use super::fields::Card;
use super::named::Width;
use super::scales::AlphaS;
use super::selector::is_rank_of_others;

/// The keys of format 1.
const FIRST_KEYS: &str = "version process sqrt_s pdf scale alpha_s cuts masses abelian sum precision seed pt_min eta_max kt_min dr_min";

/// Those that format 3 added, at any depth.
const THIRD_KEYS: &str = "beams polarization matching processes isolation opposite leptons_m_min leptons_m_max \
    cut_decays resonance_window frame time_of_flight param_card";

pub(super) fn oldest(card: &Card) -> u64 {
    let stored = json!(card);
    let is_among = |keys: &str, key: &str| keys.split(' ').any(|own| own == key);
    let is_third = |key: &str| is_among(THIRD_KEYS, key) || key.split(' ').any(is_rank_of_others);
    let is_second = |value: &Value| keys(value).any(|(key, _)| !is_among(FIRST_KEYS, key));
    let has_second_value =
        !card.scale.are_first() || card.alpha_s == AlphaS::Pdf || card.process.0.len() > 1;
    let has_auto = card.widths.values().any(|&width| width == Width::Auto);
    if card.scale.clustered() > 0
        || has_auto
        || !card.variations.parameters.is_empty()
        || !card.process.is_simple()
        || has_key(&stored, &is_third)
    {
        3
    } else if has_second_value || is_second(&stored) || is_second(&stored["cuts"]) {
        2
    } else {
        1
    }
}

fn keys(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
    value.as_object().into_iter().flatten()
}

fn has_key(value: &Value, is_wanted: &impl Fn(&str) -> bool) -> bool {
    keys(value).any(|(key, inner)| is_wanted(key) || has_key(inner, is_wanted))
}
