//! Takes the points of a job through the array of a program, a vector of them at a time.

use std::cell::RefCell;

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
            job.write_inputs(first, work);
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
