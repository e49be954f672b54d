//! The helicities that a process line leaves to a leg: `w+{0}`, `z{T}`, `t{L}`.

use cfqcd_formats::text::excerpt;
use cfqcd_models::Spin;

use crate::error::{Error, Result};

/// Some of the helicities −, 0 and +. The default asks for none, and so takes all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polarization(u8);

impl Polarization {
    /// Reads what stands between the braces, in lower case.
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let plain = text.replace("+1", "+").replace("-1", "-").replace('1', "+").replace(',', "");
        let bits = plain.chars().map(|letter| match letter {
            '-' | 'l' => Some(0b001),
            '0' => Some(0b010),
            '+' | 'r' => Some(0b100),
            't' => Some(0b101),
            _ => None,
        });
        let bits = bits.reduce(|a, b| Some(a? | b?)).flatten();
        bits.map(Self).ok_or_else(|| {
            Error::Process(format!(
                "unknown polarization {}: write {{0}} for longitudinal, {{T}} for transverse, \
                 {{L}} or {{-}} for left, and {{R}} or {{+}} for right",
                excerpt(&format!("{{{}}}", text.to_uppercase()))
            ))
        })
    }

    /// Whether it leaves a leg as it is.
    pub fn is_none(self) -> bool {
        self.0 == 0
    }

    /// Whether it takes the helicity of this sign.
    pub fn takes(self, sign: i8) -> bool {
        self.is_none() || self.0 >> (sign + 1) & 1 == 1
    }

    /// The signs that it names.
    pub fn signs(self) -> impl Iterator<Item = i8> + Clone {
        (-1..=1).filter(move |&sign| !self.is_none() && self.takes(sign))
    }

    /// The same with + and − exchanged.
    pub(crate) fn flipped(self) -> Self {
        Self(self.0.reverse_bits() >> 5)
    }

    /// As it follows the name of a particle of this spin.
    pub(crate) fn spell(self, spin: Spin) -> &'static str {
        match self.0 {
            0b001 if spin.is_half() => "{L}",
            0b100 if spin.is_half() => "{R}",
            bits => ["", "{-}", "{0}", "{0-}", "{+}", "{T}", "{0+}", "{0T}"][usize::from(bits)],
        }
    }
}

/// The signs of the helicities that a particle can have.
pub(crate) fn signs_of(spin: Spin, is_massive: bool) -> &'static [i8] {
    match spin {
        Spin::Scalar => &[0],
        Spin::Tensor if is_massive => &[-2, -1, 0, 1, 2],
        Spin::Tensor => &[-2, 2],
        Spin::Vector if is_massive => &[-1, 0, 1],
        _ => &[-1, 1],
    }
}
