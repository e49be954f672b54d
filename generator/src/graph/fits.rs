//! The vertices of a theory, by the fields that leave them.

use cfqcd_models::{Color, Field, Theory, Vertex};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::currents::MAX_PARTS;

/// Some fields in any order, as the digits of one number.
type Key = u128;

/// A vertex that some fields can leave.
pub(super) struct Fit {
    pub vertex: usize,
    /// The field that comes in.
    pub field: Field,
}

pub(super) struct Fits {
    by_parts: FxHashMap<Key, Vec<Fit>>,
    /// The most parts of a junction.
    pub most_parts: usize,
    /// Whether each field has a vertex of more than three legs.
    pub is_in_large: Vec<bool>,
    /// Whether one of those is colored, and whether one is a fermion.
    pub large_can_have: [bool; 2],
}

fn key(fields: impl Iterator<Item = Field>) -> Key {
    let mut digits = [0; MAX_PARTS];
    let count = digits.iter_mut().zip(fields).map(|(digit, field)| *digit = field.0 + 1).count();
    digits[..count].sort_unstable();
    digits[..count].iter().fold(0, |key, &digit| key << 16 | Key::from(digit))
}

impl Fits {
    /// Those of the vertices that are `wanted`.
    pub fn new(theory: &Theory, wanted: impl Fn(&Vertex) -> bool) -> Self {
        let is_in_large = vec![false; theory.species.len()];
        let mut this = Self {
            by_parts: FxHashMap::default(),
            most_parts: 2,
            is_in_large,
            large_can_have: [false; 2],
        };
        for (vertex, Vertex { fields, .. }) in
            theory.vertices.iter().enumerate().filter(|(_, it)| wanted(it))
        {
            this.most_parts = this.most_parts.max(fields.len() - 1);
            for (open, &field) in fields.iter().enumerate().unique_by(|it| it.1) {
                let parts = key(fields[..open].iter().chain(&fields[open + 1..]).copied());
                this.by_parts
                    .entry(parts)
                    .or_default()
                    .push(Fit { vertex, field: theory[field].anti });
                if fields.len() > 3 {
                    this.is_in_large[field.index()] = true;
                    this.large_can_have[0] |= theory[field].color != Color::Singlet;
                    this.large_can_have[1] |= theory[field].spin.is_half();
                }
            }
        }
        this
    }

    pub fn of(&self, parts: impl Iterator<Item = Field>) -> &[Fit] {
        self.by_parts.get(&key(parts)).map_or(&[], Vec::as_slice)
    }
}

/// The place of each part. A vertex is symmetric in its like fields, so one way stands for all.
pub(super) fn places(vertex: &Vertex, parts: impl Iterator<Item = Field>) -> [u8; MAX_PARTS] {
    let (mut places, mut taken) = ([0; MAX_PARTS], 0_u8);
    for (place, part) in places.iter_mut().zip(parts) {
        *place = (0..)
            .zip(&vertex.fields)
            .position(|(own, &field)| field == part && taken >> own & 1 == 0)
            .unwrap_or(0) as u8;
        taken |= 1 << *place;
    }
    places
}
