//! What is histogrammed, and its value at a point.

use std::f64::consts::PI;

use itertools::{Either, Itertools};
use serde::{Deserialize, Serialize};

/// Transverse momenta that are this close, relatively, are equal but for rounding.
const TIE: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Observable {
    /// Of the jet with this many harder ones.
    Pt(usize),
    Eta(usize),
    Ht,
    Dr12,
    DrMin,
}

impl Observable {
    pub fn name(self) -> String {
        match self {
            Self::Pt(harder) => format!("pt_{}", harder + 1),
            Self::Eta(harder) => format!("eta_{}", harder + 1),
            Self::Ht => "ht".into(),
            Self::Dr12 => "dr_12".into(),
            Self::DrMin => "dr_min".into(),
        }
    }

    /// Its symbol on the axis of a plot, and what it is of.
    pub fn label(self) -> (&'static str, String) {
        match self {
            Self::Pt(harder) => ("*p*_{T}", format!("jet {}", harder + 1)),
            Self::Eta(harder) => ("*η*", format!("jet {}", harder + 1)),
            Self::Ht => ("*H*_{T}", "the jets".into()),
            Self::Dr12 => ("Δ*R*", "the two hardest jets".into()),
            Self::DrMin => ("Δ*R*", "the closest jets".into()),
        }
    }

    pub fn is_energy(self) -> bool {
        matches!(self, Self::Pt(_) | Self::Ht)
    }

    /// The values that share the weight of a point whose jets are in falling p_T. There is one,
    /// unless jets have the same p_T, as two that recoil against each other do: then each has
    /// the same claim to a rank.
    pub fn values(self, jets: &[Jet]) -> impl Iterator<Item = f64> {
        let of_rank = |rank: usize, value: fn(&Jet) -> f64| {
            let pt = jets.get(rank).map_or(f64::NAN, |jet| jet.pt);
            Either::Left(jets.iter().filter(move |jet| (jet.pt - pt).abs() <= TIE * pt).map(value))
        };
        let one = |value: Option<f64>| Either::Right(value.into_iter());
        let mut distances = jets.iter().tuple_combinations().map(|(a, b)| a.distance(b));
        match self {
            Self::Pt(harder) => of_rank(harder, |jet| jet.pt),
            Self::Eta(harder) => of_rank(harder, |jet| jet.eta),
            Self::Ht => one(Some(jets.iter().map(|jet| jet.pt).sum())),
            Self::Dr12 => one(distances.next()),
            Self::DrMin => one(distances.reduce(f64::min)),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Jet {
    pub pt: f64,
    eta: f64,
    phi: f64,
}

impl Jet {
    pub fn new(&[_, px, py, pz]: &[f64; 4]) -> Self {
        let pt = (px * px + py * py).sqrt();
        let (eta, phi) = ((pz / pt).asinh(), py.atan2(px));
        Self { pt, eta, phi }
    }

    /// ΔR.
    fn distance(&self, other: &Self) -> f64 {
        let phi = PI - (PI - (self.phi - other.phi).abs()).abs();
        ((self.eta - other.eta).powi(2) + phi * phi).sqrt()
    }
}
