//! The wave functions that a decay gives its mother.
//!
//! Exported libraries hold this file too, so it uses only `std` and Rust 2021.

use std::array::from_fn;

/// The real and the imaginary part of a number.
type Complex = [f64; 2];

/// A wave function, as the kernels store it. A scalar has only the first component, and only spin 2
/// has more than four.
pub type Wave<const N: usize = 4> = [Complex; N];

/// The indices of each component of a symmetric tensor.
const SYMMETRIC: [[usize; 2]; 10] =
    [[0, 0], [1, 1], [2, 2], [3, 3], [0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];

/// A squared component that is this much smaller than the largest is taken for rounding.
const NOISE: f64 = 1e-28;

/// What the propagator of a decayed particle depends on, beside its numbers.
#[derive(Clone, Debug)]
pub struct Propagator {
    /// Twice its spin.
    pub spin: u8,
    /// The helicities that it keeps; none if it is not polarized.
    pub helicities: Vec<i8>,
}

fn times([a, b]: Complex, [c, d]: Complex) -> Complex {
    [a * c - b * d, a * d + b * c]
}

/// `sum + factor × wave`.
#[inline(always)]
fn added<const N: usize>(mut sum: Wave<N>, factor: Complex, wave: &Wave<N>) -> Wave<N> {
    for (sum, &component) in sum.iter_mut().zip(wave) {
        let [re, im] = times(factor, component);
        *sum = [sum[0] + re, sum[1] + im];
    }
    sum
}

fn scaled<const N: usize>(factor: Complex, wave: &Wave<N>) -> Wave<N> {
    let mut wave = *wave;
    wave.iter_mut().for_each(|component| *component = times(factor, *component));
    wave
}

/// The Minkowski product, with the first vector conjugated.
fn product(a: &Wave, b: &Wave) -> Complex {
    let terms: Wave = from_fn(|k| times([a[k][0], -a[k][1]], b[k]));
    from_fn(|part| terms[0][part] - terms[1][part] - terms[2][part] - terms[3][part])
}

/// σ·v on each half of a spinor.
fn sigma([x, y, z]: [f64; 3], psi: &Wave) -> Wave {
    from_fn(|k| {
        let sign = if k % 2 == 0 { 1.0 } else { -1.0 };
        let across = times([x, -sign * y], psi[k ^ 1]);
        from_fn(|part| sign * z * psi[k][part] + across[part])
    })
}

/// (p̸ − m) ψ.
fn spinor([e, x, y, z]: [f64; 4], mass: f64, psi: &Wave) -> Wave {
    let turned = sigma([x, y, z], psi);
    from_fn(|k| {
        let sign = if k < 2 { -1.0 } else { 1.0 };
        from_fn(|part| e * psi[k ^ 2][part] + sign * turned[k ^ 2][part] - mass * psi[k][part])
    })
}

/// J − p (p·J)/m².
fn vector(p: [f64; 4], mass: f64, current: &Wave) -> Wave {
    let p = p.map(|component| [component / mass, 0.0]);
    added(*current, product(&p, current).map(|part| -part), &p)
}

/// Π tr(Π H)/3 − Π H Π, with Π = g − p p/m².
fn tensor<const N: usize>(p: [f64; 4], mass: f64, current: &Wave<N>) -> Wave<N> {
    let entry = |mu: usize, nu: usize| {
        SYMMETRIC
            .iter()
            .position(|&it| it == [mu.min(nu), mu.max(nu)])
            .map_or([0.0; 2], |k| current[k])
    };
    let metric = |mu: usize, nu: usize| f64::from(mu == nu) * if mu == 0 { 1.0 } else { -1.0 };
    let once: [Wave; 4] = from_fn(|mu| vector(p, mass, &from_fn(|nu| entry(mu, nu))));
    let twice: [Wave; 4] = from_fn(|nu| vector(p, mass, &from_fn(|mu| once[mu][nu])));
    let trace: Complex = from_fn(|part| (0..4).map(|mu| metric(mu, mu) * once[mu][mu][part]).sum());
    from_fn(|k| {
        let [mu, nu] = SYMMETRIC[k];
        from_fn(|part| {
            (metric(mu, nu) - p[mu] * p[nu] / (mass * mass)) * trace[part] / 3.0
                - twice[mu][nu][part]
        })
    })
}

/// The polarization vector of an outgoing leg along the unit vector `n`, but for its phase.
fn polarization(
    helicity: i8,
    n @ [x, y, z]: [f64; 3],
    energy: f64,
    length: f64,
    mass: f64,
) -> Wave {
    if helicity == 0 {
        return from_fn(|k| [if k == 0 { length } else { energy * n[k - 1] } / mass, 0.0]);
    }
    let (north, norm) = (1f64.copysign(z), std::f64::consts::FRAC_1_SQRT_2);
    let (u, v) = (x / (1.0 + z.abs()), y / (1.0 + z.abs()));
    let first = [0.0, 1.0 - u * x, -u * y, -x * north];
    let second = [0.0, -u * y * north, (1.0 - v * y) * north, -y];
    from_fn(|k| [norm * first[k], -f64::from(helicity) * norm * second[k]])
}

impl Propagator {
    /// Applies it to the currents of a decay with the momentum `p`, by the rules of the kernels.
    pub fn apply<const N: usize>(
        &self,
        p @ [e, x, y, z]: [f64; 4],
        [mass, width]: [f64; 2],
        currents: &mut [Wave<N>],
    ) {
        let square = e * e - x * x - y * y - z * z;
        let (off, spread) = (square - mass * mass, mass * width);
        let pole = [off, -spread].map(|part| part / (off * off + spread * spread));
        for current in currents {
            let four = from_fn(|k| current[k]);
            let numerator = match self.spin {
                0 => scaled([-1.0, 0.0], &four),
                _ if !self.helicities.is_empty() => {
                    self.polarized(p, square.sqrt().copysign(mass), &four)
                }
                1 => spinor(p, mass, &four),
                2 => vector(p, mass, &four),
                _ => {
                    *current = scaled(pole, &tensor(p, mass, current));
                    continue;
                }
            };
            current[..4].copy_from_slice(&scaled(pole, &numerator));
        }
    }

    /// The components of its wave functions.
    pub fn components(&self) -> usize {
        if self.spin == 4 { 10 } else { 4 }
    }

    /// The numerator that has only some helicities of a particle with the `mass` of `p`.
    fn polarized(&self, p @ [e, x, y, z]: [f64; 4], mass: f64, current: &Wave) -> Wave {
        let length = (x * x + y * y + z * z).sqrt();
        // A particle at rest has the z axis, as in the kernels.
        let n = if length > 1e-12 * e { [x, y, z].map(|it| it / length) } else { [0.0, 0.0, 1.0] };
        self.helicities.iter().fold([[0.0; 2]; 4], |sum, &helicity| {
            if self.spin == 1 {
                let whole = spinor(p, mass, current);
                let sum = added(sum, [0.5, 0.0], &whole);
                return added(sum, [-0.5 * f64::from(helicity), 0.0], &sigma(n, &whole));
            }
            let vector = polarization(helicity, n, e, length, mass);
            added(sum, product(&vector, current).map(|part| -part), &vector)
        })
    }
}

/// Replaces some waves by at most `N` with the same Σ w w†, and so with the same sum of squares in
/// any amplitude. That is the triangle of a QR decomposition, by Gram and Schmidt. Unlike a
/// factor of the density matrix itself, it keeps the digits that a boost would cancel.
pub fn compress<const N: usize>(waves: &mut Vec<Wave<N>>) {
    let norm = |waves: &[Wave<N>], k: usize| -> f64 {
        waves.iter().map(|wave| wave[k][0] * wave[k][0] + wave[k][1] * wave[k][1]).sum()
    };
    let least = NOISE * (0..N).map(|k| norm(waves, k)).fold(0.0, f64::max);
    let (mut rows, mut count) = ([[[0.0; 2]; N]; N], 0);
    for j in 0..N {
        let square = norm(waves, j);
        if square <= least {
            continue;
        }
        let conjugated = |wave: &Wave<N>| [wave[j][0], -wave[j][1]];
        let mut row = waves.iter().fold([[0.0; 2]; N], |sum, it| added(sum, conjugated(it), it));
        row[..j].fill([0.0; 2]);
        let inverse = -square.recip();
        for wave in waves.iter_mut() {
            *wave = added(*wave, [inverse * wave[j][0], inverse * wave[j][1]], &row);
        }
        (rows[count], count) = (scaled([square.sqrt().recip(), 0.0], &row), count + 1);
    }
    waves.clear();
    waves.extend(&rows[..count]);
}
