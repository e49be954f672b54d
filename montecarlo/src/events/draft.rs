//! An event before it has helicities and colors.

use std::sync::Arc;

use cfqcd_runtime::{Helicities, Momentum};
use rand::Rng;

use crate::integration::{Integrand, Point, Sample, Summand};
use crate::sampling::Stream;

/// An accepted point.
pub(super) struct Draft {
    sample: Arc<Sample>,
    /// That of its point there.
    place: usize,
    pub weight: f64,
    /// What decides the set of helicities, one in it, and the flow. They are drawn beforehand, so
    /// that it does not matter which drafts go to the kernels together.
    pub uniforms: [f64; 3],
    /// The same for each decay of a chain.
    pub decay_uniforms: Vec<f64>,
    pub helicities: Option<Helicities>,
    /// Its place among the leading flows.
    pub flow: usize,
    pub variations: Vec<f64>,
}

impl Draft {
    pub fn new(
        integrand: &Integrand,
        sample: &Arc<Sample>,
        place: usize,
        weight: f64,
        stream: &mut Stream,
    ) -> Self {
        Self {
            sample: sample.clone(),
            place,
            weight,
            uniforms: stream.random(),
            decay_uniforms: integrand.summands[sample.summand]
                .helicities
                .decays
                .iter()
                .map(|_| stream.random())
                .collect(),
            helicities: sample.points[place].helicities(),
            flow: 0,
            variations: Vec::new(),
        }
    }

    pub fn summand(&self) -> usize {
        self.sample.summand
    }

    pub fn point(&self) -> &Point {
        &self.sample.points[self.place]
    }

    /// Those of a point with so many legs.
    pub fn momenta(&self, legs: usize) -> &[Momentum] {
        &self.sample.momenta[self.place * legs..][..legs]
    }

    pub fn prefetch(&self) {
        prefetch(&self.sample.points[self.place..=self.place]);
        prefetch(self.momenta(self.sample.legs()));
    }

    /// Gives the weight the sign of a `part` of an interference. Its variations from the `named`
    /// one on are those of other parameters, which know nothing of that part.
    pub fn take_sign(&mut self, part: f64, named: usize) {
        let turn = part.signum() * self.weight.signum();
        self.weight *= turn;
        let own = turn / self.point().excess;
        self.variations[named..].iter_mut().for_each(|factor| *factor *= own);
    }

    /// Any will do where rounding has left none with a share.
    pub fn helicities(&self, summand: &Summand) -> Helicities {
        self.helicities.unwrap_or(summand.helicities.allowed[0][0])
    }
}

/// Tells the CPU that some items will soon be read.
pub(super) fn prefetch<T>(items: &[T]) {
    for offset in (0..size_of_val(items) + 63).step_by(64) {
        let _line = items.as_ptr().wrapping_byte_add(offset);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 has this hint, and it takes any address.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_line.cast());
        }
    }
}
