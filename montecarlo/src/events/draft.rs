//! An event before it has helicities and colors.

use cfqcd_runtime::{Helicities, Momentum};
use rand::Rng;

use crate::integration::{Integrand, Point, Summand};
use crate::sampling::Stream;

/// An accepted point.
pub(super) struct Draft {
    pub summand: usize,
    pub point: Point,
    pub momenta: Vec<Momentum>,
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
        summand: usize,
        point: &Point,
        momenta: &[Momentum],
        weight: f64,
        stream: &mut Stream,
    ) -> Self {
        Self {
            summand,
            point: point.clone(),
            momenta: momenta.into(),
            weight,
            uniforms: stream.random(),
            decay_uniforms: integrand.summands[summand]
                .helicities
                .decays
                .iter()
                .map(|_| stream.random())
                .collect(),
            helicities: point.helicities(),
            flow: 0,
            variations: Vec::new(),
        }
    }

    /// Gives the weight the sign of a `part` of an interference. Its variations from the `named`
    /// one on are those of other parameters, which know nothing of that part.
    pub fn take_sign(&mut self, part: f64, named: usize) {
        let turn = part.signum() * self.weight.signum();
        self.weight *= turn;
        self.variations[named..].iter_mut().for_each(|factor| *factor *= turn / self.point.excess);
    }

    /// Any will do where rounding has left none with a share.
    pub fn helicities(&self, summand: &Summand) -> Helicities {
        self.helicities.unwrap_or(summand.helicities.allowed[0][0])
    }
}
