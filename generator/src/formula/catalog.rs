//! Every routine that a kernel can have.

use cfqcd_models::Number;

use super::algebra::{Complex, Real};
use super::lines::{self, Propagator};
use super::lower::lower;
use super::routine::Routine;
use super::rules::Rule;
use super::waves::{self, States};
use super::{Chirality, kind::Kind};

/// What a routine computes. A routine has the operands `out`, `a`, `b`, `p` and `q`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Formula {
    /// The wave function of the leg whose input is `p`.
    Wave(Kind, States),
    /// `p + q`, with what a propagator of the mass `a` needs.
    Momentum(Propagator),
    /// The pole of the momentum `p`, with the mass and the width in `a`. One that is
    /// `vetoed` is zero within `b` widths of the mass.
    Pole { massive: bool, wide: bool, vetoed: bool },
    /// The complex conjugate of `b`.
    Conjugate,
    /// `a` if the leg whose input is `p` has the helicity +, and else `b`.
    ByHelicity,
    /// Adds to the first kind the product of the currents `a` and `b`, whose momenta are `p` and `q`.
    Join(Rule, Kind, Kind, Kind),
    /// Applies the propagator of the momentum `p` in place.
    Propagate(Propagator, Kind),
    /// Adds to an amplitude the product of the currents `a` and `b`.
    Close(Kind, Kind, Kind),
    /// Adds the absolute square of `b` to a total.
    Norm(Kind),
    /// Adds the real `b` to a total.
    Total,
    /// The result of a program whose diagrams all vanish by their chiralities.
    Zero(Kind),
    /// A positive number in a Lorentz structure.
    Constant(Number),
    /// The unit vector along an axis.
    Axis(u8),
}

impl Formula {
    /// Whether the routine adds to its output, rather than overwriting it.
    pub fn accumulates(self) -> bool {
        matches!(self, Self::Join(..) | Self::Close(..) | Self::Norm(_) | Self::Total)
    }

    /// Its routine, with or without loops over states.
    pub fn routine(self, looped: bool) -> Routine {
        let (name, summary, accumulates) = (self.name(), self.summary(), self.accumulates());
        let strides = self.kinds().map(Kind::size);
        lower(
            Routine { name, summary, accumulates, looped, strides, ..Routine::default() },
            &self.outputs(),
        )
    }

    fn name(self) -> String {
        let word = |is_there: bool, word: &'static str| if is_there { word } else { "" };
        let prefix = |line: Propagator| {
            format!("{}{}", word(line.massive, "massive_"), word(!line.pole, "bare_"))
        };
        match self {
            Self::Wave(kind, States::Given) => format!("given_wave_{kind}"),
            Self::Wave(kind, States::Both) => format!("waves_{kind}"),
            Self::Wave(kind, States::Only { is_plus }) => {
                format!("{}_wave_{kind}", if is_plus { "plus" } else { "minus" })
            }
            Self::Wave(kind, States::Mixed) => format!("mixed_waves_{kind}"),
            Self::Wave(kind, States::Across) => format!("massless_wave_{kind}"),
            Self::Wave(kind, _) => format!("wave_{kind}"),
            Self::Momentum(line) => format!("{}momentum", prefix(line)),
            Self::Pole { vetoed: true, .. } => "vetoed_pole".into(),
            Self::Pole { massive, wide, .. } => {
                format!("{}{}pole", word(massive, "massive_"), word(wide, "wide_"))
            }
            Self::Conjugate => "conjugate".into(),
            Self::ByHelicity => "by_helicity".into(),
            Self::Join(rule, out, a, b) => format!("{}{out}_{a}_{b}", rule.describe().0),
            Self::Propagate(line, kind) => format!("{}propagate_{kind}", prefix(line)),
            Self::Close(out, a, b) => format!("{out}_{a}_{b}"),
            Self::Norm(kind) => format!("norm_{kind}"),
            Self::Total => "total".into(),
            Self::Zero(kind) => format!("zero_{kind}"),
            Self::Constant(number) => {
                format!("constant_{number:?}").replace('.', "_").replace('-', "m")
            }
            Self::Axis(mu) => format!("axis_{mu}"),
        }
    }

    fn summary(self) -> &'static str {
        match self {
            Self::Wave(..) => "The wave function of an external leg.",
            Self::Momentum(_) => {
                "The momentum of a current, and the mass and the pole of its propagator."
            }
            Self::Pole { .. } => "The denominator of a propagator.",
            Self::Conjugate => "A weight as the mirror theory has it.",
            Self::ByHelicity => "The left or the right coupling, by the helicity of a leg.",
            Self::Join(rule, ..) => rule.describe().1,
            Self::Propagate(..) => "The propagator, in place.",
            Self::Close(..) => "The diagrams that two currents make together.",
            Self::Norm(_) => "The square of a weight.",
            Self::Total => "One term of the result.",
            Self::Zero(_) => "No diagram is left.",
            Self::Constant(_) => "A number in a vertex.",
            Self::Axis(_) => "A unit vector, for a sum over an index.",
        }
    }

    /// Those of `out`, `a` and `b`.
    fn kinds(self) -> [Kind; 3] {
        match self {
            Self::Join(_, out, a, b) | Self::Close(out, a, b) => [out, a, b],
            Self::Wave(kind, _)
            | Self::Propagate(_, kind)
            | Self::Norm(kind)
            | Self::Zero(kind) => [kind; 3],
            Self::Pole { wide, .. } => [Kind::Scalar { complex: wide }; 3],
            Self::Conjugate | Self::ByHelicity => [Kind::COMPLEX; 3],
            Self::Momentum(_) | Self::Total | Self::Constant(_) => [Kind::REAL; 3],
            Self::Axis(_) => [Kind::MOMENTUM; 3],
        }
    }

    /// The reals that it stores.
    fn outputs(self) -> Vec<Real> {
        let (p, q, [out, ..]) = (Kind::MOMENTUM.read('p'), Kind::MOMENTUM.read('q'), self.kinds());
        let scalar = |operand| Kind::COMPLEX.read(operand)[0].clone();
        match self {
            Self::Wave(kind, states) => waves::wave(kind, states),
            Self::Momentum(line) => line.momentum(&p, &q),
            Self::Pole { vetoed: true, .. } => {
                out.pack(&[lines::pole(&p, true, true).scale(&lines::outside(&p))])
            }
            Self::Pole { massive, wide, .. } => out.pack(&[lines::pole(&p, massive, wide)]),
            Self::Conjugate => out.pack(&[scalar('b').conj()]),
            Self::ByHelicity => {
                let (plus, minus) = waves::helicity_halves();
                out.pack(&[scalar('a').scale(&plus) + scalar('b').scale(&minus)])
            }
            Self::Join(rule, _, a, b) => out.pack(&rule.components([a, b], &p, &q)),
            // A tensor has no propagator, and stays as it is.
            Self::Propagate(line, kind) => kind.or(kind).flipped().pack(&line.apply(kind, &p)),
            Self::Close(_, a, b) => {
                let rule = if a.is_scalar() { Rule::Scale } else { Rule::Dot };
                out.pack(&rule(Chirality::Both).components([a, b], &p, &q))
            }
            Self::Norm(kind) => {
                let [Complex { re, im }, ..] = kind.read('b');
                vec![&re * &re + &im * &im]
            }
            Self::Total => vec![Real::read('b', 0)],
            Self::Zero(kind) => kind.pack(&[]),
            Self::Constant(number) => vec![Real::constant(number.value())],
            Self::Axis(mu) => (0..4)
                .map(|nu| if nu == mu { Real::constant(1.0) } else { Real::default() })
                .collect(),
        }
    }
}
