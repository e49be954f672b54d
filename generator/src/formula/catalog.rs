//! Every routine that a kernel can have.

use super::algebra::{Complex, Real};
use super::kind::{Chirality, Kind};
use super::lines::{self, Propagator};
use super::lower::lower;
use super::routine::Routine;
use super::rules::Rule;
use super::waves::{self, States};

/// What a routine computes. A routine has the operands `out`, `a`, `b`, `p` and `q`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Formula {
    /// The wave function of the leg whose input is `p`.
    Wave(Kind, States),
    /// `p + q`, with what a propagator of the mass `a` needs.
    Momentum(Propagator),
    /// The pole of the momentum `p`, with the mass and the width in `a`.
    Pole { massive: bool, wide: bool },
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
}

impl Formula {
    /// Whether the routine adds to its output, rather than overwriting it.
    pub fn accumulates(self) -> bool {
        matches!(self, Self::Join(..) | Self::Close(..) | Self::Norm(_) | Self::Total)
    }

    /// Its routine, with or without loops over states.
    pub fn routine(self, looped: bool) -> Routine {
        let (p, q) = (Kind::MOMENTUM.read('p'), Kind::MOMENTUM.read('q'));
        let scalar = |operand| Kind::COMPLEX.read(operand)[0].clone();
        let word = |is_there: bool, word: &'static str| if is_there { word } else { "" };
        let prefix = |line: Propagator| {
            format!("{}{}", word(line.massive, "massive_"), word(!line.pole, "bare_"))
        };
        let (name, summary, kinds, outputs) = match self {
            Self::Wave(kind, states) => {
                let name = format!(
                    "{}wave{}_{kind}",
                    word(states == States::Given, "given_"),
                    word(states == States::Both, "s")
                );
                (
                    name,
                    "The wave function of an external leg.",
                    [kind; 3],
                    waves::wave(kind, states),
                )
            }
            Self::Momentum(line) => {
                let summary =
                    "The momentum of a current, and the mass and the pole of its propagator.";
                (
                    format!("{}momentum", prefix(line)),
                    summary,
                    [Kind::REAL; 3],
                    line.momentum(&p, &q),
                )
            }
            Self::Pole { massive, wide } => {
                let (name, kind) = (
                    format!("{}{}pole", word(massive, "massive_"), word(wide, "wide_")),
                    Kind::Scalar { complex: wide },
                );
                (
                    name,
                    "The denominator of a propagator.",
                    [kind; 3],
                    kind.pack(&[lines::pole(&p, massive, wide)]),
                )
            }
            Self::Conjugate => {
                let summary = "A weight as the mirror theory has it.";
                (
                    "conjugate".into(),
                    summary,
                    [Kind::COMPLEX; 3],
                    Kind::COMPLEX.pack(&[scalar('b').conj()]),
                )
            }
            Self::ByHelicity => {
                let (plus, minus) = waves::helicity_halves();
                let chosen = scalar('a').scale(&plus) + scalar('b').scale(&minus);
                let summary = "The left or the right coupling, by the helicity of a leg.";
                ("by_helicity".into(), summary, [Kind::COMPLEX; 3], Kind::COMPLEX.pack(&[chosen]))
            }
            Self::Join(rule, out, a, b) => {
                let (start, summary) = rule.describe();
                (
                    format!("{start}{out}_{a}_{b}"),
                    summary,
                    [out, a, b],
                    out.pack(&rule.components([a, b], &p, &q)),
                )
            }
            Self::Propagate(line, kind) => {
                // A tensor has no propagator, and stays as it is.
                let current = kind.or(kind).flipped().pack(&line.apply(kind, &p));
                (
                    format!("{}propagate_{kind}", prefix(line)),
                    "The propagator, in place.",
                    [kind; 3],
                    current,
                )
            }
            Self::Close(out, a, b) => {
                let rule = if a.is_scalar() {
                    Rule::Scale(Chirality::Both)
                } else {
                    Rule::Dot(Chirality::Both)
                };
                let summary = "The diagrams that two currents make together.";
                (
                    format!("{out}_{a}_{b}"),
                    summary,
                    [out, a, b],
                    out.pack(&rule.components([a, b], &p, &q)),
                )
            }
            Self::Norm(kind) => {
                let [Complex { re, im }, ..] = kind.read('b');
                (
                    format!("norm_{kind}"),
                    "The square of a weight.",
                    [kind; 3],
                    vec![&re * &re + &im * &im],
                )
            }
            Self::Total => (
                "total".into(),
                "One term of the result.",
                [Kind::REAL; 3],
                vec![Real::read('b', 0)],
            ),
            Self::Zero(kind) => {
                (format!("zero_{kind}"), "No diagram is left.", [kind; 3], kind.pack(&[]))
            }
        };
        let (accumulates, strides) = (self.accumulates(), kinds.map(Kind::size));
        lower(
            Routine { name, summary, accumulates, looped, strides, ..Routine::default() },
            &outputs,
        )
    }
}
