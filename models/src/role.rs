//! What a particle is to an experiment and to a proton. Its reader decides that, by its PDG code.

use crate::code;
use crate::model::Model;
use crate::theory::{Color, Field, Structure};

/// What a final particle is to an experiment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    /// A massless quark or a gluon.
    Jet,
    /// A charged one.
    Lepton,
    /// It leaves no trace, as a neutrino does.
    Invisible,
    /// The photon.
    Photon,
    /// It goes by its name alone.
    Other,
}

/// A particle that a proton can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Parton {
    /// The gluon, whatever its code.
    Gluon,
    /// By its PDG code: 1 to 5, and their negatives.
    Quark(i32),
    /// The photon.
    Photon,
}

impl Role {
    pub(crate) fn of(pdg: i32, color: Color, mass: f64) -> Self {
        match (color, pdg.abs()) {
            (Color::Singlet, 11 | 13 | 15 | 17) => Self::Lepton,
            (Color::Singlet, 12 | 14 | 16 | 18) => Self::Invisible,
            (Color::Singlet, code::PHOTON) => Self::Photon,
            (Color::Singlet, _) => Self::Other,
            _ if mass == 0.0 => Self::Jet,
            _ => Self::Other,
        }
    }
}

impl Model {
    /// What a field is to an experiment.
    pub fn role(&self, field: Field) -> Role {
        Role::of(self[field].pdg, self[field].color, self.mass_of(field))
    }

    /// What a field is in a proton, whatever its mass.
    pub fn parton(&self, field: Field) -> Option<Parton> {
        match (self[field].color, self[field].pdg) {
            (Color::Octet, _) => Some(Parton::Gluon),
            (Color::Singlet, pdg) => (pdg == code::PHOTON).then_some(Parton::Photon),
            (_, pdg) => (pdg.abs() <= code::BOTTOM).then_some(Parton::Quark(pdg)),
        }
    }

    /// Whether showers know a field as one of the Standard Model.
    pub fn is_standard(&self, field: Field) -> bool {
        matches!(self[field].pdg.abs(), 1..=6 | 11..=16 | code::GLUON..=25)
    }

    /// Whether a field is a fermion whose Yukawa coupling matters in nature: c, b, the muon or the tau.
    pub fn has_notable_mass(&self, field: Field) -> bool {
        matches!(self[field].pdg.abs(), 4 | code::BOTTOM | 13 | 15)
    }

    /// The PDG code that an event file gives a field. Showers know the gluon by one code alone.
    pub fn event_code(&self, field: Field) -> i32 {
        if self.parton(field) == Some(Parton::Gluon) { code::GLUON } else { self[field].pdg }
    }

    /// The fine-structure constant, if a charged fermion couples to the photon.
    pub fn alpha_em(&self) -> Option<f64> {
        self.theory().vertices.iter().find_map(|vertex| {
            let slot = vertex.couplings[0].filter(|_| {
                vertex.structure == Structure::Ffv && self.role(vertex.fields[2]) == Role::Photon
            })?;
            let thirds = self.charge_thirds(vertex.fields[0]).filter(|&thirds| thirds != 0)?;
            Some(
                (self.value(self.formula(slot).0) * 3.0 / f64::from(thirds)).norm_sqr()
                    / (4.0 * std::f64::consts::PI),
            )
        })
    }

    /// MadGraph's labels for leptons, each with its fields.
    pub fn lepton_labels(&self) -> [(&'static str, Vec<Field>); 4] {
        let labels: [(_, &[i32]); 4] = [
            ("l+", &[-11, -13]),
            ("l-", &[11, 13]),
            ("vl", &[12, 14, 16]),
            ("vl~", &[-12, -14, -16]),
        ];
        labels.map(|(name, codes)| {
            (name, codes.iter().filter_map(|&code| self.field_of_code(code)).collect())
        })
    }
}
