//! The wave functions of the external legs, in the phases of `docs/conventions.md`.
//!
//! They have no branches and no singular direction: the northern and the southern hemisphere each
//! have their own frame, and signs choose between them.

use std::f64::consts::FRAC_1_SQRT_2;

use super::algebra::{Complex, Real};
use super::lorentz::outer;
use super::{Chirality, kind::Kind};

/// Which states a wave function has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum States {
    /// The helicity in the leg's input.
    Given,
    /// One: the helicity of a Weyl spinor, either for a Dirac spinor, or 0.
    Fixed,
    /// Two: the helicities of a fermion, or the linear polarizations of a vector.
    Both,
    /// The two of a massive tensor that have one longitudinal vector. [`Self::Both`] have none.
    Mixed,
    /// The helicity in the input of a massless tensor.
    Across,
    /// The one of this helicity, as it flows out.
    Only { is_plus: bool },
    /// One or two that stand among the inputs, and so need no routine.
    Fed { is_double: bool },
}

impl States {
    /// Whether there are two.
    pub fn are_two(self) -> bool {
        matches!(self, Self::Both | Self::Mixed | Self::Fed { is_double: true })
    }
}

/// The reals of all states of a wave function.
pub(super) fn wave(kind: Kind, states: States) -> Vec<Real> {
    let leg = Leg::read();
    if kind.is_symmetric() {
        return leg.tensors(states).iter().flat_map(|state| kind.pack(state)).collect();
    }

    let (one, zero) = (Real::constant(1.0), Real::default());
    let states = match (kind, states) {
        (Kind::Spinor(_), States::Given) => {
            let (plus, minus) = helicity_halves();
            vec![leg.spinor(&minus, &plus, &input(4))]
        }
        (Kind::Spinor(Chirality::Left), _) => vec![leg.spinor(&zero, &one, &zero)],
        (Kind::Spinor(Chirality::Right), _) => vec![leg.spinor(&one, &zero, &zero)],
        (Kind::Spinor(_), States::Only { is_plus: true }) => {
            vec![leg.spinor(&zero, &one, &input(4))]
        }
        (Kind::Spinor(_), States::Fixed | States::Only { .. }) => {
            vec![leg.spinor(&one, &zero, &input(4))]
        }
        (Kind::Spinor(_), _) => {
            vec![leg.spinor(&one, &zero, &input(4)), leg.spinor(&zero, &one, &input(4))]
        }
        (Kind::Scalar { .. }, _) => {
            vec![[one.into(), Complex::default(), Complex::default(), Complex::default()]]
        }
        (Kind::Polarization { .. }, States::Given) => vec![leg.circular(&input(5))],
        (Kind::Polarization { .. }, States::Only { is_plus }) => {
            vec![leg.circular(&if is_plus { one } else { -one })]
        }
        (Kind::Polarization { .. }, _) => leg.linear().map(|e| e.map(Complex::from)).into(),
        (Kind::Vector { .. }, States::Given) => {
            let across = (input(5) * input(5)).once();
            let (along, circular) = ((one - &across).once(), leg.circular(&input(5)));
            let longitudinal = leg.longitudinal(&input(4));
            vec![std::array::from_fn(|mu| {
                circular[mu].scale(&across) + longitudinal[mu].scale(&along)
            })]
        }
        _ => vec![leg.longitudinal(&input(4))],
    };
    states.iter().flat_map(|state| kind.pack(state)).collect()
}

/// One of the inputs of the leg; see [`crate::shape::INPUTS_PER_LEG`].
fn input(index: usize) -> Real {
    Real::read('p', index)
}

/// One and zero if the leg has the helicity +, and zero and one if it has −.
pub(super) fn helicity_halves() -> (Real, Real) {
    halves(&input(5))
}

/// (1 + s)/2 and (1 − s)/2: one and zero, in the order that the sign s chooses.
fn halves(sign: &Real) -> (Real, Real) {
    let half = Real::constant(0.5);
    (&half + &(&half * sign), &half - &(&half * sign))
}

struct Leg {
    /// 1 if it goes out and −1 if it comes in.
    crossing: Real,
    /// The physical momentum, and |p|.
    energy: Real,
    x: Real,
    y: Real,
    z: Real,
    length: Real,
    /// The sign of its z.
    north: Real,
    /// |p| + |z|.
    height: Real,
}

impl Leg {
    fn read() -> Self {
        let crossing = input(0).call("sign");
        // The offset is far below rounding. It gives a particle at rest the z axis.
        let z = (&crossing * &input(3) + Real::constant(1e-100)).once();
        let length = (&z * &z + input(1) * input(1) + input(2) * input(2)).call("sqrt");
        let north = z.call("sign");
        Self {
            energy: &crossing * &input(0),
            x: &crossing * &input(1),
            y: &crossing * &input(2),
            height: (&length + &(&north * &z)).once(),
            z,
            crossing,
            length,
            north,
        }
    }

    /// The unit vectors e₁ and e₂ that make a right-handed frame with the direction.
    fn linear(&self) -> [[Real; 4]; 2] {
        let Self { x, y, north, height, .. } = self;
        let (one, inverse) = (Real::constant(1.0), (&self.length * height).call("recip"));
        let (u, v) = (x * &inverse, y * &inverse);
        [
            [Real::default(), &one - &(&u * x), -(&u * y), -(&u * height * north)],
            [Real::default(), -(&u * y * north), (one - &v * y) * north, -(&v * height)],
        ]
    }

    /// (|p|, E times the direction)/m.
    fn longitudinal(&self, mass: &Real) -> [Complex; 4] {
        let inverse = mass.call("recip");
        let boost = &self.energy * &inverse * self.length.call("recip");
        [&self.length * &inverse, &self.x * &boost, &self.y * &boost, &self.z * &boost]
            .map(Complex::from)
    }

    /// (e₁ − i h e₂)/√2, with h as flowing out.
    fn circular(&self, helicity: &Real) -> [Complex; 4] {
        let norm = Real::constant(FRAC_1_SQRT_2);
        let [first, second] = self.linear();
        std::array::from_fn(|mu| Complex {
            re: &first[mu] * &norm,
            im: -(helicity * &norm * &second[mu]),
        })
    }

    /// The polarizations of spin 2, as products of those of a vector.
    fn tensors(&self, states: States) -> Vec<Vec<Complex>> {
        let ([x, y], z) =
            (self.linear().map(|e| e.map(Complex::from)), self.longitudinal(&input(4)));
        let sum = |terms: &[(Real, Vec<Complex>)]| {
            (0..10)
                .map(|k| terms.iter().map(|(factor, term)| term[k].scale(factor)).sum())
                .collect()
        };
        let [half, root, sixth] =
            [FRAC_1_SQRT_2, 2.0_f64.sqrt(), 6.0_f64.sqrt().recip()].map(Real::constant);
        let scalar = sum(&[
            (sixth.clone(), outer(&x, &x)),
            (sixth.clone(), outer(&y, &y)),
            (-(&sixth + &sixth), outer(&z, &z)),
        ]);
        let (circular, square) =
            (self.circular(&input(5).call("sign")), (input(5) * input(5)).once());
        match states {
            States::Both => vec![
                sum(&[(half.clone(), outer(&x, &x)), (-half, outer(&y, &y))]),
                sum(&[(root, outer(&x, &y))]),
            ],
            States::Mixed => [x, y].map(|across| sum(&[(root.clone(), outer(&across, &z))])).into(),
            States::Across => vec![outer(&circular, &circular)],
            States::Given => {
                // Each factor is 1 for its own helicity, and 0 for the others.
                let [one, four] = [1.0, 4.0].map(|value| Real::constant(value) - &square);
                vec![sum(&[
                    (-(&square * &one) * Real::constant(1.0 / 12.0), outer(&circular, &circular)),
                    (&square * &four * Real::constant(2.0_f64.sqrt() / 3.0), outer(&circular, &z)),
                    (one * four * Real::constant(0.25), scalar),
                ])]
            }
            _ => vec![scalar],
        }
    }

    /// The solution (√(E − λ|p|) ξ_λ, ∓√(E + λ|p|) ξ_λ) of (p̸ + m) ψ = 0, which is v for an
    /// outgoing leg and u for an incoming one. λ is + where `plus` is one, and − where `minus` is.
    fn spinor(&self, plus: &Real, minus: &Real, mass: &Real) -> [Complex; 4] {
        let (up, down) = halves(&self.north);
        let height = Complex::from(self.height.clone());
        let across = Complex { re: self.x.clone(), im: self.y.clone() };
        let first = height.scale(&up) + across.conj().scale(&down);
        let second = across.scale(&up) + height.scale(&down);
        let xi = [
            first.scale(plus) - second.conj().scale(minus),
            second.scale(plus) + first.conj().scale(minus),
        ];
        // Both roots carry the norm 1/√(2 |p| height) of ξ.
        let light_cone = &self.energy + &self.length;
        let inverse =
            (Real::constant(2.0) * &self.length * &self.height * &light_cone).call("sqrt");
        let inverse = inverse.call("recip");
        let (large, small) = (&light_cone * &inverse, mass * &inverse);
        let left = plus * &small + minus * &large;
        let right = -((plus * &large + minus * &small) * &self.crossing);
        [xi[0].scale(&left), xi[1].scale(&left), xi[0].scale(&right), xi[1].scale(&right)]
    }
}
