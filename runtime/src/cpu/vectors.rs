//! Takes the points of a job through the array of a program, a vector of them at a time.

use std::cell::RefCell;

use cfqcd_generator::INPUTS_PER_LEG;

use crate::kernel::Job;

/// The alignment of the widest vector, in bytes.
const ALIGNMENT: usize = 64;

/// That of a program's array. Lengths and offsets count vectors.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Layout {
    pub work: usize,
    pub result: usize,
    pub outputs: usize,
}

/// Gives `program` an aligned array for each `LANES` points, and returns their outputs in turn.
pub(super) fn run<const LANES: usize>(
    job: &Job,
    layout: Layout,
    program: impl Fn(&mut [[f64; LANES]]),
) -> Vec<f64> {
    let (length, mut outputs) =
        (layout.work * LANES, vec![0.0; job.points.next_multiple_of(LANES) * layout.outputs]);
    ROOM.with_borrow_mut(|room| {
        if room.len() < length + ALIGNMENT {
            *room = vec![0.0; length + ALIGNMENT];
        }
        let start = room.as_ptr().align_offset(ALIGNMENT);
        let (work, _) = room[start..][..length].as_chunks_mut::<LANES>();
        for (first, outputs) in (0..).step_by(LANES).zip(outputs.chunks_mut(LANES * layout.outputs))
        {
            write_inputs(job, first, work);
            program(work);
            for (number, row) in work[layout.result..][..layout.outputs].iter().enumerate() {
                for (lane, &value) in row.iter().enumerate() {
                    outputs[lane * layout.outputs + number] = value;
                }
            }
        }
    });
    outputs.truncate(job.points * layout.outputs);
    outputs
}

thread_local! {
    static ROOM: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

/// Writes the points from `first` on, one row an input. Past the last point it repeats that one, so
/// that no stale number slows a spare lane down.
#[inline(never)]
fn write_inputs<const LANES: usize>(job: &Job, first: usize, work: &mut [[f64; LANES]]) {
    let (legs, rest) = work.split_at_mut(job.legs * INPUTS_PER_LEG);
    let (legs, _) = legs.as_chunks_mut::<INPUTS_PER_LEG>();
    let point = |lane: usize| (first + lane).min(job.points - 1);
    for lane in 0..LANES {
        for (rows, inputs) in legs.iter_mut().zip((job.point)(point(lane)).inputs()) {
            rows.iter_mut().zip(inputs).for_each(|(row, input)| row[lane] = input);
        }
    }
    for (number, row) in rest[..job.parameters.len()].iter_mut().enumerate() {
        *row = std::array::from_fn(|lane| job.parameter(point(lane), number));
    }
    if !job.rest.is_empty() {
        let lanes: [_; LANES] = std::array::from_fn(|lane| job.rest(point(lane)));
        for (number, row) in rest[job.parameters.len()..][..lanes[0].len()].iter_mut().enumerate() {
            *row = std::array::from_fn(|lane| lanes[lane][number]);
        }
    }
}
