//! Random processes of three models: `sm`, `heft`, and one with new particles that mix.

use std::path::Path;

use cfqcd_generator::{Color, Field, Spin};
use cfqcd_runtime::{Input, Model, Reaction};
use itertools::Itertools;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_pcg::Pcg64;

const NAMES: [&str; 3] = ["sm", "heft", "mixing"];

const MIXING: [&str; 3] = [
    include_str!("../mixing-model/particles.dat"),
    include_str!("../mixing-model/interactions.dat"),
    include_str!("../mixing-model/couplings.yaml"),
];

/// Which particles have a width.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Widths {
    None,
    /// Those that are no legs.
    Usual,
    All,
}

/// One of the models, in which the b quark and the tau lepton are heavy enough to matter.
pub fn model(name: &str, widths: Widths) -> Model {
    let model = Model::built_in(name).unwrap_or_else(|| {
        let texts = Model::default().files().into_iter().zip(MIXING);
        let texts = texts.map(|((_, sm), more)| sm + more).collect_vec();
        Model::parse(Path::new(name), [&texts[0], &texts[1], &texts[2]]).unwrap()
    });
    let wide = model.fields().filter(|&f| model.width_of(f) > 0.0 && widths != Widths::Usual);
    let widths = wide.map(|field| {
        let width = if widths == Widths::All { model.width_of(field) } else { 0.0 };
        (Input::Width(model[field].name.clone()), width)
    });
    let masses = [("b", 40.0), ("ta", 30.0)].map(|(name, mass)| (Input::Mass(name.into()), mass));
    model.with(widths.chain(masses)).unwrap()
}

/// A process with a colorless particle inside or outside, in any order and crossing. Without
/// widths it is gauge invariant; with them it may leave a particle out.
pub fn random(legs: usize, widths: Widths, random: &mut Pcg64) -> Reaction {
    let model = model(NAMES.choose(random).unwrap(), widths);
    let pool = |names: &str| names.split(' ').filter_map(|name| model.field(name)).collect_vec();
    let fermions = pool("u u u d d b t tp tp e- e- ve mu- ta- vt");
    let bosons = pool("g g g g g g a a z w+ w- h h v+ v- x x");
    // Few bosons can make another at rest.
    let lines = random.random_range(usize::from(legs == 3)..=legs / 2);
    loop {
        let mut fields: Vec<Field> = Vec::new();
        for _ in 0..lines {
            let [fermion, other] = [(); 2].map(|()| *fermions.choose(random).unwrap());
            let is_alike = model[fermion].color != model[other].color || random.random_bool(0.3);
            fields.extend([fermion, model[if is_alike { fermion } else { other }].anti]);
        }
        fields.resize_with(legs, || *bosons.choose(random).unwrap());
        fields.shuffle(random);
        let names = fields
            .iter()
            .enumerate()
            .map(|(leg, &field)| &*model[if leg < 2 { model[field].anti } else { field }].name);
        let names = names.collect_vec();
        let orders = ["", "", "QED=8", "QED=8", "QED==2", "QED=3", "QCD=1"].choose(random).unwrap();
        let left_out = ["", "", "", "", "/ z", "/ t", "/ a h", "/ d b"].choose(random).unwrap();
        let left_out = if widths == Widths::None { "" } else { left_out };
        let line =
            format!("{} > {} {left_out} {orders}", names[..2].join(" "), names[2..].join(" "));
        let has_point = |reaction: &Reaction| {
            let masses = reaction.masses();
            legs > 3 || masses[2] > masses[0] + masses[1]
        };
        let is_qcd = fields.iter().all(|&f| model[f].color != Color::Singlet) && orders.is_empty();
        match Reaction::parse(&line, &model) {
            Ok(reaction) if has_point(&reaction) && !is_qcd => return reaction,
            _ => continue,
        }
    }
}

/// The legs that are photons or gluons.
pub fn gauge_legs(reaction: &Reaction) -> Vec<usize> {
    let model = reaction.model();
    let is_gauge = |&leg: &Field| model[leg].spin == Spin::Vector && model.mass_of(leg) == 0.0;
    reaction.legs().iter().positions(is_gauge).collect()
}
