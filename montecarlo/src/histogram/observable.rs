//! What is histogrammed, and its value at a point.

use cfqcd_models::Role;
use cfqcd_runtime::Momentum;
use itertools::{Either, Itertools};
use serde::{Deserialize, Serialize};

use super::legs::{Leg, Tag};
use super::pair::{Pair, Quantity};

/// Transverse momenta that are this close, relatively, are equal but for rounding.
const TIE: f64 = 1e-9;

/// A number is that of the harder ones of the same sort.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Observable {
    /// Of a jet.
    Pt(usize),
    Eta(usize),
    Ht,
    Dr12,
    DrMin,
    PtLepton(usize),
    EtaLepton(usize),
    PtPhoton(usize),
    EtaPhoton(usize),
    /// Of another particle, by its PDG code and its short name.
    PtOf(i32, String),
    YOf(i32, String),
    Met,
    MColorless,
    PtColorless,
    OfPair(Box<Pair>),
}

impl Observable {
    pub fn name(&self) -> String {
        match self {
            Self::Pt(harder) => format!("pt_{}", harder + 1),
            Self::Eta(harder) => format!("eta_{}", harder + 1),
            Self::Ht => "ht".into(),
            Self::Dr12 => "dr_12".into(),
            Self::DrMin => "dr_min".into(),
            Self::PtLepton(harder) => format!("pt_lepton{}", harder + 1),
            Self::EtaLepton(harder) => format!("eta_lepton{}", harder + 1),
            Self::PtPhoton(harder) => format!("pt_photon{}", harder + 1),
            Self::EtaPhoton(harder) => format!("eta_photon{}", harder + 1),
            Self::PtOf(_, name) => format!("pt_{name}"),
            Self::YOf(_, name) => format!("y_{name}"),
            Self::Met => "met".into(),
            Self::MColorless => "m_colorless".into(),
            Self::PtColorless => "pt_colorless".into(),
            Self::OfPair(pair) => pair.name(),
        }
    }

    /// Its symbol on the axis of a plot, and what it is of.
    pub fn label(&self) -> (&'static str, String) {
        let symbol = match self {
            Self::Ht => "*H*_{T}",
            Self::Dr12 | Self::DrMin => "Δ*R*",
            Self::YOf(..) => "*y*",
            Self::MColorless => "*m*",
            Self::OfPair(pair) if pair.quantity == Quantity::M => "*m*",
            Self::OfPair(pair) if pair.quantity == Quantity::Dphi => "Δ*φ*",
            _ if self.is_energy() => "*p*_{T}",
            _ => "*η*",
        };
        let of = match self {
            Self::Pt(harder) | Self::Eta(harder) => format!("jet {}", harder + 1),
            Self::PtLepton(harder) | Self::EtaLepton(harder) => format!("lepton {}", harder + 1),
            Self::PtPhoton(harder) | Self::EtaPhoton(harder) => format!("photon {}", harder + 1),
            Self::PtOf(_, name) | Self::YOf(_, name) => name.replace('_', " "),
            Self::Ht => "the jets".into(),
            Self::Dr12 => "the two hardest jets".into(),
            Self::DrMin => "the closest jets".into(),
            Self::Met => "the neutrinos".into(),
            Self::MColorless | Self::PtColorless => "the colorless particles".into(),
            Self::OfPair(pair) => pair.subject(),
        };
        (symbol, of)
    }

    pub fn has_sign(&self) -> bool {
        matches!(self, Self::Eta(_) | Self::EtaLepton(_) | Self::EtaPhoton(_) | Self::YOf(..))
    }

    pub fn is_energy(&self) -> bool {
        match self {
            Self::OfPair(pair) => pair.quantity != Quantity::Dphi,
            _ => !self.has_sign() && !matches!(self, Self::Dr12 | Self::DrMin),
        }
    }

    /// The values that share the weight of a point whose legs are in falling p_T. There is one,
    /// unless legs have the same p_T, as two that recoil against each other do: then each has
    /// the same claim to a rank. So have like particles to their name, and like pairs.
    pub(super) fn values<'a>(&self, legs: &'a [Leg]) -> impl Iterator<Item = f64> + use<'a> {
        let with = move |role: Role| {
            legs.iter().filter(move |leg| leg.tag.role == role && !leg.tag.is_decayed)
        };
        let select = |role: Role, code: Option<i32>, harder: usize, value: fn(&Leg) -> f64| {
            let pt = with(role).nth(harder).map_or(f64::NAN, |leg| leg.pt);
            let is_meant = move |leg: &&Leg| {
                code.map_or((leg.pt - pt).abs() <= TIE * pt, |code| leg.tag.code == code)
            };
            Either::Left(with(role).filter(is_meant).map(value))
        };
        let one = |value: Option<f64>| Either::Right(Either::Left(value.into_iter()));
        let mut distances = with(Role::Jet).tuple_combinations().map(|(a, b)| a.distance(b));
        let sum = |is_in: fn(&Tag) -> bool| {
            let momenta = legs
                .iter()
                .filter(|leg| is_in(&leg.tag) && !leg.tag.is_decayed)
                .map(|leg| leg.momentum);
            momenta.reduce(|sum, p| std::array::from_fn(|mu| sum[mu] + p[mu]))
        };
        let across = |[_, x, y, _]: Momentum| (x * x + y * y).sqrt();
        match *self {
            Self::Pt(harder) => select(Role::Jet, None, harder, |leg| leg.pt),
            Self::Eta(harder) => select(Role::Jet, None, harder, |leg| leg.eta),
            Self::PtLepton(harder) => select(Role::Lepton, None, harder, |leg| leg.pt),
            Self::EtaLepton(harder) => select(Role::Lepton, None, harder, |leg| leg.eta),
            Self::PtPhoton(harder) => select(Role::Photon, None, harder, |leg| leg.pt),
            Self::EtaPhoton(harder) => select(Role::Photon, None, harder, |leg| leg.eta),
            Self::PtOf(code, _) => select(Role::Other, Some(code), 0, |leg| leg.pt),
            Self::YOf(code, _) => select(Role::Other, Some(code), 0, |leg| {
                (leg.momentum[3] / leg.momentum[0]).atanh()
            }),
            Self::OfPair(ref pair) => Either::Right(Either::Right(pair.values(legs).into_iter())),
            Self::Ht => one(Some(with(Role::Jet).map(|jet| jet.pt).sum())),
            Self::Dr12 => one(distances.next()),
            Self::DrMin => one(distances.reduce(f64::min)),
            Self::Met => one(sum(|tag| tag.role == Role::Invisible).map(across)),
            Self::PtColorless => one(sum(|tag| !tag.is_colored).map(across)),
            Self::MColorless => {
                one(sum(|tag| !tag.is_colored).map(|p| cfqcd_runtime::dot(&p, &p).max(0.0).sqrt()))
            }
        }
    }
}
