//! Members with the same knots, laid out so that one interpolation serves them all.

use crate::axis::Axis;
use crate::grid::{Form, PHOTON};
use crate::member::Pdf;

/// Members with the same knots, which are interpolated together.
pub struct Bundle {
    members: usize,
    /// For each grid x, Q, and the values by parton, Q knot, x knot and member.
    grids: Vec<(Axis, Axis, Vec<f64>)>,
    form: Form,
}

impl Bundle {
    /// The bundles that these make, in their order.
    pub fn all(members: &[&Pdf]) -> Vec<Self> {
        let are_alike = |a: &&Pdf, b: &&Pdf| {
            let [ours, theirs] = [a, b].map(|pdf| pdf.grids.iter().map(|grid| (&grid.x, &grid.q)));
            a.form == b.form && ours.eq(theirs)
        };
        members.chunk_by(are_alike).map(Self::new).collect()
    }

    fn new(members: &[&Pdf]) -> Self {
        let grids = members[0].grids.iter().enumerate().map(|(number, grid)| {
            let knots = grid.q.len() * grid.x.len();
            let mut values = vec![0.0; (PHOTON + 1) * knots * members.len()];
            for (knot, (q, x)) in itertools::iproduct!(0..grid.q.len(), 0..grid.x.len()).enumerate()
            {
                for (member, pdf) in members.iter().enumerate() {
                    for (parton, &value) in pdf.grids[number].rows[q][x].iter().enumerate() {
                        values[(parton * knots + knot) * members.len() + member] = value;
                    }
                }
            }
            (grid.x.clone(), grid.q.clone(), values)
        });
        Self { members: members.len(), grids: grids.collect(), form: members[0].form }
    }

    /// The number of its members.
    pub fn members(&self) -> usize {
        self.members
    }

    /// Appends x·f of one parton for each member. A negative one counts as zero.
    pub fn xf(&self, parton: usize, x: f64, q: f64, xf: &mut Vec<f64>) {
        let grid = self.grids.iter().rfind(|grid| grid.1.ends().0 <= q);
        let (xs, qs, values) = grid.unwrap_or(&self.grids[0]);
        let ((first_x, x_weights), (first_q, q_weights)) = (xs.weights(x), qs.weights(q));
        let start = xf.len();
        xf.resize(start + self.members, 0.0);
        for (row, q_weight) in (first_q..qs.len()).zip(q_weights) {
            for (column, x_weight) in (first_x..xs.len()).zip(x_weights) {
                let knot = (parton * qs.len() + row) * xs.len() + column;
                for (sum, value) in xf[start..].iter_mut().zip(&values[knot * self.members..]) {
                    *sum += q_weight * x_weight * value;
                }
            }
        }
        xf[start..].iter_mut().for_each(|sum| *sum = self.form.xf(x, *sum).max(0.0));
    }
}
