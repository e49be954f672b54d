//! Cuts a theory down to what one process uses, and numbers that by its structure alone.

use std::cmp::Reverse;

use cfqcd_models::{Color, Field, Slot, Species, Structure, Theory, Vertex};
use itertools::Itertools;

use crate::flow::Pairing;
use crate::graph::{Mark, Sketch};

/// A process in a theory of its own, and the way back to the model.
#[derive(Debug)]
pub(crate) struct Reduced {
    /// Its legs are in the order of the process.
    pub sketch: Sketch,
    /// The leg of the process at each leg of its shape: the quark lines, each as a fermion and
    /// its antifermion, then the gluons, the other lines and the other bosons.
    pub places: Vec<usize>,
    /// What each field, vertex and coupling is in the whole theory.
    pub fields: Vec<Field>,
    pub vertices: Vec<usize>,
    pub slots: Vec<Slot>,
}

impl Reduced {
    /// Keeps the `used` vertices. The fermions stand in the lines of `pairing`.
    pub fn new(whole: &Sketch, used: &[usize], pairing: &Pairing) -> Self {
        Self::in_order(whole, used, places(whole, pairing))
    }

    /// The same with the legs in any order.
    pub fn in_order(whole: &Sketch, used: &[usize], places: Vec<usize>) -> Self {
        let fields = fields(whole, used, &places);
        let renamed = |field: Field| {
            Field(fields.iter().position(|&kept| kept == field).expect("it is used") as u16)
        };
        let vertex = |&number: &usize| {
            let vertex = &whole.theory.vertices[number];
            (
                Vertex {
                    fields: vertex.fields.iter().copied().map(renamed).collect(),
                    ..vertex.clone()
                },
                number,
            )
        };
        let mut vertices = used.iter().map(vertex).collect_vec();
        vertices.sort_by_cached_key(|(vertex, _)| (vertex.structure, vertex.fields.clone()));
        let (mut kept, vertices): (Vec<_>, Vec<_>) = vertices.into_iter().unzip();

        let slots = kept
            .iter()
            .flat_map(|vertex| vertex.couplings.clone())
            .flatten()
            .unique()
            .collect_vec();
        for slot in kept.iter_mut().flat_map(|vertex| &mut vertex.couplings).flatten() {
            slot.0 = slots.iter().take_while(|&known| known != slot).count() as u32;
        }
        let species = fields
            .iter()
            .map(|&f| Species { anti: renamed(whole.theory[f].anti), ..whole.theory[f] });
        let channels =
            whole.channels.renamed(|field| fields.contains(&field).then(|| renamed(field)));
        let mark = |&mark: &Mark| Mark { comes_in: mark.comes_in && !channels.is_empty(), ..mark };
        let sketch = Sketch {
            theory: Theory { species: species.collect(), vertices: kept, ..whole.theory },
            legs: whole.legs.iter().copied().map(renamed).collect(),
            orders: whole.orders.clone(),
            interference: whole.interference.clone(),
            marks: whole.marks.iter().map(mark).collect(),
            channels,
        };
        Self { sketch, places, fields, vertices, slots }
    }
}

fn places(sketch: &Sketch, pairing: &Pairing) -> Vec<usize> {
    let fields =
        |(fermion, antifermion): (usize, usize)| [fermion, antifermion].map(|l| sketch.legs[l]);
    let lines = pairing.lines().sorted_by_key(|&line| {
        let alike = pairing.lines().filter(|&other| fields(other) == fields(line)).count();
        let massive = [line.0, line.1].map(|leg| sketch.leg(leg).massive);
        (Reverse((massive, alike)), fields(line), sketch.marks[line.0], sketch.marks[line.1])
    });
    let bosons = sketch.legs_that(|leg| !leg.spin.is_half()).iter();
    let bosons = bosons
        .sorted_by_key(|&leg| (sketch.leg(leg).spin, sketch.leg(leg).massive, sketch.label(leg)));
    let legs = lines.flat_map(<[usize; 2]>::from).chain(bosons);
    legs.sorted_by_key(|&leg| sketch.leg(leg).color == Color::Singlet).collect()
}

/// The fields of the legs, then the others as the vertices lead to them; each with its antiparticle.
fn fields(sketch: &Sketch, used: &[usize], places: &[usize]) -> Vec<Field> {
    let theory = &sketch.theory;
    let with_anti = |field: Field| [field, theory[field].anti];
    let mut fields =
        places.iter().flat_map(|&leg| with_anti(sketch.legs[leg])).unique().collect_vec();
    loop {
        let number = |field: &Field| fields.iter().position(|known| known == field);
        let leads = used.iter().map(|&vertex| &theory.vertices[vertex]).filter_map(|vertex| {
            let new = *vertex.fields.iter().find(|field| number(field).is_none())?;
            let known = vertex.fields.iter().filter_map(number).collect_vec();
            let is_late = (known.is_empty(), vertex.structure != Structure::QuarkGluon);
            Some(((is_late, known, vertex.structure, theory[new].massive), new))
        });
        match leads.min() {
            Some((_, new)) => fields.extend(with_anti(new).into_iter().dedup()),
            None => return fields,
        }
    }
}
