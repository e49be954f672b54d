//! The wave functions of the external legs, in the phases of `docs/conventions.md`.
//!
//! They have no branches and no singular direction: the northern and the southern hemisphere each
//! have their own frame, and signs choose between them.

use super::algebra::{Complex, Real};
use super::{Chirality, Kind, Spin};

/// The reals of all states of a wave function.
pub(super) fn wave(kind: Kind, spin: Spin) -> Vec<Real> {
    let leg = Leg::read();
    let (one, zero) = (Real::constant("1.0"), Real::default());
    let states = match (kind, spin) {
        (Kind::Spinor(_), Spin::Given) => {
            let (plus, minus) = halves(&input(5));
            vec![leg.spinor(&minus, &plus, &input(4))]
        }
        (Kind::Spinor(Chirality::Left), _) => vec![leg.spinor(&zero, &one, &zero)],
        (Kind::Spinor(Chirality::Right), _) => vec![leg.spinor(&one, &zero, &zero)],
        (Kind::Spinor(_), Spin::Fixed) => vec![leg.spinor(&one, &zero, &input(4))],
        (Kind::Spinor(_), Spin::Both) => {
            vec![leg.spinor(&one, &zero, &input(4)), leg.spinor(&zero, &one, &input(4))]
        }
        (_, Spin::Given) => vec![leg.circular(&input(5))],
        (_, _) => leg.linear().map(|e| e.map(Complex::from)).into(),
    };
    states.iter().flat_map(|state| kind.pack(state)).collect()
}

/// One of the inputs of the leg; see [`crate::INPUTS_PER_LEG`].
fn input(index: usize) -> Real {
    Real::read('p', index)
}

/// (1 + s)/2 and (1 − s)/2: one and zero, in the order that the sign s chooses.
fn halves(sign: &Real) -> (Real, Real) {
    let half = Real::constant("0.5");
    (&half + &(&half * sign), &half - &(&half * sign))
}

struct Leg {
    /// 1 if it goes out and −1 if it comes in.
    crossing: Real,
    /// E + |p|.
    light_cone: Real,
    /// The x and y of the direction of the physical momentum.
    x: Real,
    y: Real,
    /// The sign of its z.
    north: Real,
    /// 1 + |z|.
    height: Real,
}

impl Leg {
    fn read() -> Self {
        let crossing = input(0).call("sign");
        // The offset is far below rounding. It gives a particle at rest the z axis.
        let z = (&crossing * &input(3) + Real::constant("1e-150")).once();
        let length = (&z * &z + input(1) * input(1) + input(2) * input(2)).call("sqrt");
        let inverse = length.call("recip");
        let north = z.call("sign");
        Self {
            light_cone: &crossing * &input(0) + length,
            x: &crossing * &inverse * input(1),
            y: &crossing * &inverse * input(2),
            height: Real::constant("1.0") + &north * &z * inverse,
            crossing,
            north,
        }
    }

    /// The unit vectors e₁ and e₂ that make a right-handed frame with the direction.
    fn linear(&self) -> [[Real; 4]; 2] {
        let Self { x, y, north, .. } = self;
        let (one, inverse) = (Real::constant("1.0"), self.height.call("recip"));
        let (u, v) = (x * &inverse, y * &inverse);
        [
            [Real::default(), &one - &(&u * x), -(&u * y), -(north * x)],
            [Real::default(), -(&u * y * north), (one - &v * y) * north, -y],
        ]
    }

    /// (e₁ − i h e₂)/√2, with h as flowing out.
    fn circular(&self, helicity: &Real) -> [Complex; 4] {
        let norm = Real::constant("0.7071067811865476");
        let [first, second] = self.linear();
        std::array::from_fn(|mu| Complex {
            re: &first[mu] * &norm,
            im: -(helicity * &norm * &second[mu]),
        })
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
        // Both roots carry the norm 1/√(2 height) of ξ.
        let inverse = (Real::constant("2.0") * &self.height * &self.light_cone).call("sqrt");
        let inverse = inverse.call("recip");
        let (large, small) = (&self.light_cone * &inverse, mass * &inverse);
        let left = plus * &small + minus * &large;
        let right = -((plus * &large + minus * &small) * &self.crossing);
        [xi[0].scale(&left), xi[1].scale(&left), xi[0].scale(&right), xi[1].scale(&right)]
    }
}
