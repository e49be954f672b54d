//! Sets of legs, as bits.

/// The numbers of the legs whose bits are set.
#[inline]
pub(crate) fn members(set: impl Into<usize>) -> impl Iterator<Item = usize> + Clone {
    let rest = std::iter::successors(Some(set.into()), |set| Some(set & set.wrapping_sub(1)));
    rest.take_while(|&set| set != 0).map(|set| set.trailing_zeros() as usize)
}
