//! The program for one partial amplitude, at helicities that are given point by point.

use cfqcd_models::Spin;
use itertools::Itertools;

use super::amplitudes::{Amplitudes, Request, Routines};
use super::calls::Calls;
use super::feynman::{Diagrams, LegWave, Setting};
use super::script::Script;
use crate::formula::{Chirality, Kind, States};
use crate::graph::{Sketch, Wave};
use crate::shape::{FlowProgram, Shape, Shortcuts};

pub(super) fn flow(shape: &Shape, program: FlowProgram, routines: &mut Routines) -> Calls {
    let (sketch, graphs) = shape.graphs_of(program.pattern);
    let diagrams = graphs.into_iter().map(|graph| Diagrams::new(graph, &sketch)).collect_vec();
    let last_colored = sketch.palette().colored().len().max(2) - 1;
    let request = Request {
        diagrams: diagrams.iter().collect(),
        waves: &given_waves(&sketch),
        mirrored: false,
        share: program.share,
        ends: [0, diagrams[0].graph.pairing.partner(0).unwrap_or(last_colored)],
    };
    let setting = Setting { shape, sketch: &sketch, shortcuts: Shortcuts::of(&sketch) };
    let amplitudes = Amplitudes::new(setting, &[request], routines);

    let (mut script, parts) =
        (Script::new(&amplitudes, shape.legs(), shape.inputs()), &amplitudes.parts[0]);
    let is_bare = matches!(&parts[..], [part] if amplitudes.dag.is_one(part.weight));
    let kind = sketch.open_leg().map_or(Kind::COMPLEX, |mother| any_wave(sketch.leg(mother).spin));
    let name = if is_bare { "the amplitude" } else { "a part of the amplitude" };
    let size = kind.size();
    let sums = script.close(
        parts.iter().map(|part| (name.into(), &part.products[..])).collect(),
        kind,
        size,
    );
    let result = if is_bare {
        sums[0]
    } else {
        script.weigh("the amplitude".into(), parts.iter().zip(sums), kind, 1, size)
    };
    script.finish(result, kind)
}

/// The wave functions for helicities that are given point by point.
pub(super) fn given_waves(sketch: &Sketch) -> Vec<LegWave> {
    let wave = |leg: usize| match sketch.leg(leg).spin {
        spin if sketch.marks[leg].wave.fed() > 0 => fed_wave(spin, sketch.marks[leg].wave),
        Spin::Scalar => (Kind::REAL, States::Fixed),
        Spin::Tensor => (
            any_wave(Spin::Tensor),
            if sketch.leg(leg).massive { States::Given } else { States::Across },
        ),
        Spin::Vector if sketch.leg(leg).massive => {
            (Kind::Vector { complex: true, tensor: false }, States::Given)
        }
        Spin::Vector => (Kind::Polarization { complex: true }, States::Given),
        _ => (Kind::Spinor(Chirality::Both), States::Given),
    };
    (0..sketch.legs.len()).map(wave).collect()
}

/// The kind that holds every wave function of a spin, on shell or off.
pub(super) fn any_wave(spin: Spin) -> Kind {
    match spin {
        Spin::Scalar => Kind::COMPLEX,
        Spin::Tensor => Kind::Symmetric { complex: true },
        Spin::Vector => Kind::Vector { complex: true, tensor: false },
        _ => Kind::Spinor(Chirality::Both),
    }
}

/// The wave functions of a decayed leg.
pub(super) fn fed_wave(spin: Spin, wave: Wave) -> LegWave {
    (any_wave(spin), States::Fed { is_double: wave.fed() > 1 })
}
