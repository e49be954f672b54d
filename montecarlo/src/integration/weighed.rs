//! Blocks of points that wait to be drawn again, for the guides to learn from.
//!
//! Their keys and weights are far smaller than their examples, for ranks and checkpoints to pass on.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::adaptation::Adaptation;
use super::integrand::Integrand;
use crate::columns::Column;
use crate::phase_space::Block;
use crate::sampling::vegas::{Examples, Goal, Lesson};

/// The examples of an iteration, times the legs of the process. That bounds their memory.
const EXAMPLES: f64 = 1.5e5;

/// The blocks that one thread draws at a time.
const CHUNK: usize = 64;

/// A block of the points of a pool, and their weights.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Weighed {
    pool: usize,
    block: Block,
    weights: Vec<f32>,
}

impl Weighed {
    pub fn new(pool: usize, block: Block, weights: &Column) -> Self {
        Self { pool, block, weights: weights.iter().map(|&it| it.min(1e9) as f32).collect() }
    }

    /// Whether a stored one can be drawn again.
    pub fn fits(&self, integrand: &Integrand) -> bool {
        let generator = integrand.pools.get(self.pool).and_then(|pool| pool.generator.as_ref());
        generator.is_some_and(|generator| generator.could_draw(self.block))
    }

    /// What some teach each kin.
    pub fn lessons(all: &[Self], adaptation: &Adaptation, integrand: &Integrand) -> Vec<Lesson> {
        let weights = all.iter().flat_map(|it| &it.weights).map(|&weight| f64::from(weight));
        let examples = Examples::new(EXAMPLES / integrand.legs() as f64, weights);
        let mut lessons = vec![Lesson::for_guide(examples); adaptation.vegas.len()];
        let taught = |some: &[Self]| {
            let mut lessons = lessons.clone();
            for &Self { pool, block, ref weights } in some {
                let mut column = Column::of(0.0);
                column.iter_mut().zip(weights).for_each(|(lane, &own)| *lane = own.into());
                if let Some(generator) = &integrand.pools[pool].generator {
                    let lesson = &mut lessons[adaptation.kin(pool)];
                    generator.teach(adaptation.vegas_of(pool), block, &column, Goal::Tail, lesson);
                }
            }
            lessons
        };
        for part in all.par_chunks(CHUNK).map(taught).collect::<Vec<_>>() {
            lessons.iter_mut().zip(part).for_each(|(sum, lesson)| sum.merge(lesson));
        }
        lessons
    }
}
