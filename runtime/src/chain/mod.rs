//! The matrix element of a decay chain, from the kernels of its parts.

mod relay;
mod waves;

use cfqcd_generator::{Content, KernelInput};
use itertools::{Itertools, iproduct};

use crate::{Abelian, ColorFlow, Helicities, Reaction};
use relay::{Launch, Leg, Part};
pub(crate) use relay::{Relay, State};
use waves::Propagator;

/// What an exported library holds of this module.
pub(crate) const SOURCES: [&str; 2] = [include_str!("relay.rs"), include_str!("waves.rs")];

/// What a [`Relay`] has to know of a chain. It has no mass and no coupling.
pub(crate) struct Tables {
    pub parts: Vec<Part>,
    /// For each part its helicities that do not vanish, and the launches of each. Those of the
    /// production are for its sum over colors.
    states: Vec<(Vec<Helicities>, Vec<State>)>,
    /// That of the production's sum over colors and helicities.
    sum: [State; 1],
}

/// What the kernels of a process read after their legs. Each decay of a chain starts with the mass
/// and the width of its mother.
pub(crate) fn inputs(reaction: &Reaction) -> Vec<KernelInput> {
    let of_part = |part: &cfqcd_generator::Part| {
        part.mother().map(KernelInput::Size).into_iter().chain(part.reaction.kernel_inputs())
    };
    match reaction.parts() {
        [] => reaction.kernel_inputs(),
        parts => parts.iter().flat_map(of_part).collect(),
    }
}

/// The kernel that a part of a chain takes where the whole is asked for some `content`.
pub(crate) fn content_of(part: &cfqcd_generator::Part, content: Content) -> Content {
    if part.mother().is_some() { Content::Flows } else { content }
}

impl Tables {
    /// The numbers of the chain are the masses of its legs, and then its [`inputs`].
    pub fn new(reaction: &Reaction, abelian: Abelian) -> Self {
        let (model, mut end, mut masses) = (reaction.model(), reaction.legs().len(), Vec::new());
        let (mut parts, mut states) = (Vec::new(), Vec::new());
        for part in reaction.parts() {
            let (own, mother) = (&part.reaction, part.mother());
            masses.push(end);
            let first = end + 2 * usize::from(mother.is_some());
            end = first + 2 * own.kernel_inputs().len();
            let leg = |leg: usize| Leg {
                span: part.spans[leg].lowest()..part.spans[leg].lowest() + part.spans[leg].len(),
                sign: own.sides().sign(leg),
                mass: part.own(leg).unwrap_or(masses[part.decays[leg].unwrap_or(parts.len())]),
                decay: part.decays[leg],
                waves: if mother.is_some() { 1 } else { part.waves(leg) },
            };
            let flows = mother.map_or_else(Vec::new, |_| own.flows_up_to(abelian));
            let launches = |&whole: &Helicities| match mother {
                Some(_) => amplitudes(own, part.helicities(whole), &flows, abelian),
                None => sum(own, Some(part.helicities(whole))),
            };
            let helicities = part.states(reaction.sides());
            states.push((helicities.clone(), helicities.iter().map(launches).collect()));

            parts.push(Part {
                legs: (0..part.spans.len()).map(leg).collect(),
                parameters: first..end,
                mother: mother.map(|field| Propagator {
                    spin: model[field].spin.states() as u8 - 1,
                    helicities: part.polarization.signs().collect(),
                }),
                colors: color_factors(
                    &flows,
                    mother.map_or(1, |field| model[field].color.states()),
                ),
            });
        }
        Self { parts, states, sum: [sum(&reaction.production(), None)] }
    }

    /// The states of a part that agree with some helicities, which may leave its legs out.
    pub fn states(&self, part: usize, helicities: Option<Helicities>) -> &[State] {
        let (all, states) = &self.states[part];
        let Some(given) = helicities else {
            return if self.parts[part].mother.is_some() { states } else { &self.sum };
        };
        // Either all agree, or at most one.
        let first = all.iter().take_while(|own| !own.agree(given)).count();
        &states[first..][..all[first..].iter().take_while(|own| own.agree(given)).count()]
    }
}

/// The launches that make the amplitudes of some flows of one part.
pub(crate) fn amplitudes(
    part: &Reaction,
    helicities: Helicities,
    flows: &[ColorFlow],
    abelian: Abelian,
) -> State {
    let pairings = part.quark_pairings().iter().filter(|pairing| pairing.allows(helicities));
    let launches =
        iproduct!(pairings, flows.iter().enumerate()).flat_map(|(pairing, (number, flow))| {
            let terms = part.flow_terms(flow, pairing, abelian);
            terms.programs.map(move |program| Launch {
                program,
                places: places(part, terms.places.map(usize::from), Some(helicities)),
                flow: number,
                factor: f64::from(terms.sign)
                    * (-1.0_f64 / 3.0).powi(part.abelian_of(program) as i32),
            })
        });
    launches.collect()
}

fn sum(part: &Reaction, helicities: Option<Helicities>) -> State {
    let places = places(part, part.places().iter().copied(), helicities);
    vec![Launch { program: 0, places, flow: 0, factor: 1.0 }]
}

fn places(
    part: &Reaction,
    legs: impl IntoIterator<Item = usize>,
    helicities: Option<Helicities>,
) -> Vec<(usize, f64)> {
    let outgoing =
        |leg| helicities.map_or(0.0, |it| part.sides().sign(leg) * f64::from(it.sign(leg)));
    legs.into_iter().take(part.legs().len()).map(|leg| (leg, outgoing(leg))).collect()
}

/// The rows of Cholesky's factor of the color matrix of some flows, for one of the `colors` of
/// their mother. Flows of more than three lines depend on each other, and leave fewer rows.
fn color_factors(flows: &[ColorFlow], colors: usize) -> Vec<Vec<f64>> {
    let mut rows = Vec::<Vec<f64>>::new();
    for (pivot, flow) in flows.iter().enumerate() {
        let entry = |other: &ColorFlow| 3f64.powi(flow.loops(other) as i32) / colors as f64;
        let rest = |(column, other): (usize, _)| {
            entry(other) - rows.iter().map(|row| row[pivot] * row[column]).sum::<f64>()
        };
        let row = flows.iter().enumerate().map(rest).collect_vec();
        if row[pivot] > 1e-9 * entry(flow) {
            rows.push(row.iter().map(|it| it / row[pivot].sqrt()).collect());
        }
    }
    rows
}
