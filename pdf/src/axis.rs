//! Interpolation along one axis of a grid, as weights on four neighboring knots.
//!
//! Every rule in use is linear in the tabulated values, so the weights serve all flavors at once.

/// The variable in which an axis is interpolated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Variable {
    /// ln x or ln Q, as in LHAPDF.
    Log,
    /// x^0.3, as in CTEQ's tables.
    Power,
    /// ln ln(Q/Λ), as in CTEQ's tables.
    LogLog { lambda: f64 },
}

impl Variable {
    fn of(self, value: f64) -> f64 {
        match self {
            Self::Log => value.ln(),
            Self::Power => value.powf(0.3),
            Self::LogLog { lambda } => (value / lambda).ln().ln(),
        }
    }
}

/// The polynomial between two knots.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Rule {
    /// The straight line.
    Linear,
    /// LHAPDF's cubic: its slope at a knot is the mean of the slopes of the chords that end there.
    Hermite,
    /// CTEQ's cubic. In the first and the last cell it goes through the four nearest knots.
    Cteq,
}

/// The stretch between two knots.
#[derive(Clone, Debug, PartialEq)]
struct Cell {
    /// The first of the four knots that matter here.
    first: usize,
    start: f64,
    inverse_width: f64,
    /// The weight of knot `first + k` is Σ_p powers[p][k] t^p, where t goes from 0 to 1.
    powers: [[f64; 4]; 4],
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axis {
    variable: Variable,
    knots: Vec<f64>,
    cells: Vec<Cell>,
    /// For each [`step`] from that of the first knot on, the cell that it starts in.
    guide: Vec<usize>,
}

/// The number of the sixteenth of an octave that a positive value lies in.
fn step(value: f64) -> usize {
    (value.to_bits() >> (f64::MANTISSA_DIGITS - 5)) as usize
}

impl Axis {
    /// `None` unless the knots are positive, rise, and are enough for the rule.
    pub(crate) fn new(knots: Vec<f64>, variable: Variable, rule: Rule) -> Option<Self> {
        let u: Vec<f64> = knots.iter().map(|&knot| variable.of(knot)).collect();
        let least = if matches!(rule, Rule::Cteq) { 4 } else { 2 };
        let rising = u.is_sorted_by(|a, b| a < b) && u.iter().all(|u| u.is_finite());
        if u.len() < least || !rising || knots[0] <= 0.0 {
            return None;
        }
        let cells = (0..u.len() - 1).map(|i| Cell::new(&u, i, rule)).collect();
        let (inner, last) = (&knots[1..knots.len() - 1], knots[knots.len() - 1]);
        let cell_of = |own: usize| inner.partition_point(|&knot| step(knot) < own);
        let guide = (step(knots[0])..=step(last)).map(cell_of).collect();
        Some(Self { variable, knots, cells, guide })
    }

    pub(crate) fn len(&self) -> usize {
        self.knots.len()
    }

    pub(crate) fn knots(&self) -> &[f64] {
        &self.knots
    }

    /// The first and the last knot.
    pub(crate) fn ends(&self) -> (f64, f64) {
        (self.knots[0], self.knots[self.cells.len()])
    }

    /// The first of four knots, and their weights at `value`, which is held within the ends.
    /// On an axis of fewer than four knots the extra weights are 0.
    #[inline]
    pub(crate) fn weights(&self, value: f64) -> (usize, [f64; 4]) {
        let (low, high) = self.ends();
        let value = value.clamp(low, high);
        let is_beyond =
            |cell: usize| (cell + 1 < self.cells.len()) & (self.knots[cell + 1] <= value);
        let mut cell = self.guide.get(step(value).wrapping_sub(step(low))).copied().unwrap_or(0);
        // The first step is common, and takes no branch.
        cell += usize::from(is_beyond(cell));
        while is_beyond(cell) {
            cell += 1;
        }
        let cell = &self.cells[cell];
        let t = (self.variable.of(value) - cell.start) * cell.inverse_width;
        let [a, b, c, d] = &cell.powers;
        let weight = |k: usize| a[k] + t * (b[k] + t * (c[k] + t * d[k]));
        (cell.first, std::array::from_fn(weight))
    }
}

impl Cell {
    /// The cell from knot `i` to the next, with the knots at `u`.
    fn new(u: &[f64], i: usize, rule: Rule) -> Self {
        let first = i.saturating_sub(1).min(u.len().saturating_sub(4));
        let width = u[i + 1] - u[i];
        let t = |knot: usize| (u[knot] - u[i]) / width;
        // The weight of a knot is the interpolant of values that are 1 there and 0 elsewhere.
        let polynomial = |knot: usize| {
            let f = |other: usize| f64::from(other == knot);
            let chord = |left: usize| (f(left + 1) - f(left)) / (t(left + 1) - t(left));
            let slope = |j: usize| (chord(j.saturating_sub(1)) + chord(j.min(u.len() - 2))) / 2.0;
            match rule {
                Rule::Linear => [f(i), chord(i), 0.0, 0.0],
                Rule::Hermite => {
                    let (rise, left, right) = (chord(i), slope(i), slope(i + 1));
                    let square = 3.0 * rise - 2.0 * left - right;
                    [f(i), left, square, left + right - 2.0 * rise]
                }
                Rule::Cteq if first + 1 == i => {
                    // The chord, bent by how far the outer knots, at t = −a and 1 + b, lie off it.
                    let (a, b, rise) = (-t(i - 1), t(i + 2) - 1.0, chord(i));
                    let determinant = a * b - (2.0 * a + 1.0) * (2.0 * b + 1.0);
                    let off = |j: usize| (f(j) - f(i) - rise * t(j)) / determinant;
                    let (left, right) = (off(i - 1) / a, off(i + 2) / b);
                    let even = -(2.0 * b + 1.0) * left - a * right;
                    let odd = (b + 1.0) * left - (a + 1.0) * right;
                    [f(i), rise - even, even - odd, odd]
                }
                Rule::Cteq => {
                    let others = (first..first + 4).filter(|&other| other != knot);
                    others.fold([1.0, 0.0, 0.0, 0.0], |[a, b, c, d], other| {
                        let root = t(other);
                        let product = [-root * a, a - root * b, b - root * c, c - root * d];
                        product.map(|term| term / (t(knot) - root))
                    })
                }
            }
        };
        let polynomials = [0, 1, 2, 3].map(|k| polynomial(first + k));
        Self {
            first,
            start: u[i],
            inverse_width: 1.0 / width,
            powers: [0, 1, 2, 3].map(|power| polynomials.map(|terms| terms[power])),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Straight lines through the numbers of the knots tell the cell.
    #[test]
    fn it_finds_the_cell_however_the_knots_crowd() {
        for ratio in [1.000_1, 1.01, 1.05, 2.0, 1e3] {
            let knots: Vec<f64> = (0..40).map(|knot| 1e-9 * f64::powi(ratio, knot)).collect();
            let axis = Axis::new(knots, Variable::Log, Rule::Linear).unwrap();
            for place in (-10..400).map(|tenth| 0.1 * f64::from(tenth)) {
                let (first, weights) = axis.weights(1e-9 * ratio.powf(place));
                let found: f64 = (first..).zip(weights).map(|(knot, it)| knot as f64 * it).sum();
                assert!((found - place.clamp(0.0, 39.0)).abs() < 1e-6, "{ratio}: {place}");
                assert!(weights.iter().all(|&weight| weight > -1e-6), "{ratio}: {place}");
            }
        }
    }
}
