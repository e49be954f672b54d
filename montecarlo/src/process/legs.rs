//! Sets of legs as bits, and their kinds.

use cfqcd_generator::Color;
use cfqcd_runtime::Reaction;

/// The numbers of the legs whose bits are set.
#[inline]
pub(crate) fn members(set: impl Into<usize>) -> impl Iterator<Item = usize> + Clone {
    let rest = std::iter::successors(Some(set.into()), |set| Some(set & set.wrapping_sub(1)));
    rest.take_while(|&set| set != 0).map(|set| set.trailing_zeros() as usize)
}

/// Whether the process is one of QCD, and all its legs are gluons.
pub(crate) fn has_only_gluons(process: &Reaction) -> bool {
    process.is_qcd() && process.legs().iter().all(|&leg| process.model()[leg].color == Color::Octet)
}
