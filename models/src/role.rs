//! What a particle is to an experiment and to a proton. Its reader decides that, by its PDG code.

use crate::code;
use crate::field::{Color, Field};
use crate::model::Model;
use crate::structure::Structure;

/// What a final particle is to an experiment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    /// A massless quark or a gluon.
    Jet,
    /// A charged one.
    Lepton,
    /// It leaves no trace: a neutrino, or another particle that is stable, neutral and colorless.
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

impl Model {
    /// What a field is to an experiment.
    pub fn role(&self, field: Field) -> Role {
        match (self[field].color, self[field].pdg.abs()) {
            (Color::Singlet, 11 | 13 | 15 | 17) => Role::Lepton,
            (Color::Singlet, 12 | 14 | 16 | 18) => Role::Invisible,
            (Color::Singlet, code::PHOTON) => Role::Photon,
            (Color::Singlet, _)
                if !self.is_standard(field)
                    && self[field].charge == Some(0)
                    && self.is_stable(field) =>
            {
                Role::Invisible
            }
            (Color::Singlet, _) => Role::Other,
            _ if self.mass_of(field) == 0.0
                && (self[field].is_gluon
                    || self[field].spin.is_half() && self[field].color != Color::Octet) =>
            {
                Role::Jet
            }
            _ => Role::Other,
        }
    }

    /// What a field is in a proton, whatever its mass.
    pub fn parton(&self, field: Field) -> Option<Parton> {
        match (self[field].color, self[field].pdg) {
            (Color::Octet, _) => self[field].is_gluon.then_some(Parton::Gluon),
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
            let slot = (*vertex.couplings.first()?).filter(|_| {
                vertex.structure == Structure::Ffv && self.role(vertex.fields[2]) == Role::Photon
            })?;
            let thirds = self.charge_thirds(vertex.fields[0]).filter(|&thirds| thirds != 0)?;
            Some(
                (self.value(&self.usual()[slot].formula) * 3.0 / f64::from(thirds)).norm_sqr()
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
