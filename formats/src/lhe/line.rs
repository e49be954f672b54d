//! Numbers as text, for millions of events.
//!
//! Digits come from a table, four at a time. Whole words are written and the next one overwrites
//! what does not count, so no branch and no copy depends on the length of a number.

/// The significant digits that tell any two doubles apart.
const DIGITS: usize = 17;

/// The numbers of four digits.
const QUADS: usize = 10_000;

/// The characters of each, with its leading zeros.
static QUAD: [[u8; 4]; QUADS] = {
    let (mut table, mut digit) = ([[0; 4]; QUADS], 0);
    while digit < 4 * QUADS {
        let (number, place) = (digit / 4, digit % 4);
        table[number][place] = b'0' + (number / 10_usize.pow(3 - place as u32) % 10) as u8;
        digit += 1;
    }
    table
};

/// The shortest forms that are kept; a power of two.
const KEPT: usize = 32;

/// The bytes that a [`Line`] may touch: a word can start at any `u8`.
const ROOM: usize = 256 + 32;

/// Text that grows.
pub(super) struct Text {
    /// Those after the `end` are room.
    bytes: Vec<u8>,
    end: usize,
    /// By a hash of their bits: weights, couplings and masses come again and again.
    kept: [Short; KEPT],
}

/// A number, its shortest digits, and how many those are.
#[derive(Clone, Copy)]
struct Short(f64, [u8; 24], usize);

/// Up to 255 bytes at the end of a text, which is enough for six reals and eight integers.
/// Each number stands before a blank.
pub(super) struct Line<'a> {
    room: &'a mut [u8; ROOM],
    end: u8,
    kept: &'a mut [Short; KEPT],
}

impl Text {
    pub fn new() -> Self {
        Self { bytes: Vec::new(), end: 0, kept: [Short::new(0.0); KEPT] }
    }

    pub fn len(&self) -> usize {
        self.end
    }

    /// Prepares for so many bytes in all.
    pub fn reserve(&mut self, bytes: usize) {
        self.bytes.reserve(bytes.saturating_sub(self.bytes.len()));
    }

    /// Clears a little room at a time, which so stays in the cache.
    #[inline(always)]
    fn make_room(&mut self, bytes: usize) {
        if self.bytes.len() < self.end + bytes {
            self.bytes.resize(self.end + bytes + 4096, 0);
        }
    }

    #[inline(always)]
    pub fn push(&mut self, text: &str) {
        self.make_room(text.len());
        self.bytes[self.end..][..text.len()].copy_from_slice(text.as_bytes());
        self.end += text.len();
    }

    /// Adds some numbers, with a character in place of the last blank.
    #[inline(always)]
    pub fn numbers(&mut self, last: u8, write: impl FnOnce(&mut Line)) {
        self.make_room(ROOM);
        let room = self.bytes[self.end..].first_chunk_mut().expect("room has been made");
        let mut line = Line { room, end: 0, kept: &mut self.kept };
        write(&mut line);
        self.end += usize::from(line.end);
        self.bytes[self.end - 1] = last;
    }

    pub fn into_string(mut self) -> String {
        self.bytes.truncate(self.end);
        String::from_utf8(self.bytes).expect("it is made of strings and digits")
    }
}

impl Line<'_> {
    /// Adds so many of the first of some bytes.
    #[inline(always)]
    fn first<const N: usize>(&mut self, count: usize, bytes: [u8; N]) -> &mut Self {
        self.room[usize::from(self.end)..][..N].copy_from_slice(&bytes);
        self.end += count as u8;
        self
    }

    /// Adds a sign and up to four digits, and gives the number of the digits.
    #[inline(always)]
    fn signed(&mut self, is_negative: bool, size: usize) -> usize {
        let quad = u32::from_le_bytes(QUAD[size]);
        let zeros = (quad & 0x0f_0f0f | 1 << 24).trailing_zeros() / 8;
        self.first(is_negative.into(), *b"-");
        self.first(4 - zeros as usize, (quad >> (8 * zeros)).to_le_bytes());
        4 - zeros as usize
    }

    #[inline(always)]
    pub fn whole(&mut self, number: i64) -> &mut Self {
        if number.unsigned_abs() < QUADS as u64 {
            self.signed(number < 0, number.unsigned_abs() as usize);
        } else {
            let (count, digits) = padded(&number.to_string());
            self.first(count, digits);
        }
        self.first(1, *b" ")
    }

    /// The shortest digits that read back exactly.
    #[inline(always)]
    pub fn short(&mut self, number: f64) -> &mut Self {
        if number == 0.0 {
            return self.first(2, *b"0 ");
        }
        let hash = number.to_bits().wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let kept = &mut self.kept[(hash >> (64 - KEPT.ilog2())) as usize];
        if kept.0 != number {
            *kept = Short::new(number);
        }
        let Short(_, digits, count) = *kept;
        self.first(count, digits).first(1, *b" ")
    }

    /// Digits that read back exactly. From 0.1 to 10⁴ they are [`DIGITS`] unless the number is
    /// round, which is several times quicker than finding the shortest.
    #[inline(always)]
    pub fn full(&mut self, number: f64) -> &mut Self {
        /// Half of the last decimal after so many first digits, in units of 2⁻⁶⁴.
        const HALVES: [u64; 5] = [0, 922, 9223, 92_234, 922_337];
        let (size, start) = (number.abs(), self.end);
        let (mantissa, exponent) = (size.to_bits() << 11 | 1 << 63, size.to_bits() >> 52);
        // The number of the first digits, and the bits after them.
        let (first, fraction) = if (1.0..QUADS as f64).contains(&size) {
            let count = self.signed(number < 0.0, (mantissa >> (1023 + 63 - exponent)) as usize);
            self.first(1, *b".");
            (count, mantissa << (exponent - 1022))
        } else if (0.1..1.0).contains(&size) {
            let tenfold = 10 * u128::from(mantissa >> (1022 - exponent));
            self.first((number < 0.0).into(), *b"-");
            self.first(3, [b'0', b'.', b'0' + (tenfold >> 64) as u8]);
            (1, tenfold as u64)
        } else {
            return self.short(number);
        };
        // Only a round number can carry.
        let mut fraction = fraction.wrapping_add(HALVES[first]);
        let quads = [(); 4].map(|()| {
            let product = u128::from(fraction) * QUADS as u128;
            fraction = product as u64;
            (product >> 64) as usize
        });
        if !(1..QUADS - 1).contains(&quads[2]) {
            self.end = start;
            return self.short(number);
        }
        for quad in quads {
            self.first(4, QUAD[quad]);
        }
        self.end -= (first + 16 - DIGITS) as u8;
        self.first(1, *b" ")
    }
}

impl Short {
    #[inline(never)]
    fn new(number: f64) -> Self {
        let (count, digits) = padded(zmij::Buffer::new().format(number));
        Self(number, digits, count)
    }
}

/// The length of a number's text, and its bytes in a word.
fn padded(text: &str) -> (usize, [u8; 24]) {
    let mut word = [0; 24];
    word[..text.len()].copy_from_slice(text.as_bytes());
    (text.len(), word)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn printed(print: impl for<'a, 'b> Fn(&'a mut Line<'b>) -> &'a mut Line<'b>) -> String {
        let mut text = Text::new();
        text.numbers(b' ', |line| _ = print(line));
        text.into_string()
    }

    fn reads_back(number: f64) {
        for text in [printed(|it| it.full(number)), printed(|it| it.short(number).short(number))] {
            assert!(text.ends_with(' '), "{text:?}");
            text.split_terminator(' ').for_each(|own| assert_eq!(own.parse(), Ok(number), "{own}"));
        }
    }

    #[test]
    fn the_numbers_around_each_power_read_back() {
        let powers = (-30..30).flat_map(|power| [2f64.powi(power), 10f64.powi(power)]);
        for power in powers.chain([f64::MIN_POSITIVE, 0.5 * f64::MAX]) {
            let near = (power.to_bits() - 50..power.to_bits() + 50).map(f64::from_bits);
            near.flat_map(|number| [number, -number]).for_each(reads_back);
        }
        assert_eq!(printed(|it| it.full(-0.0).full(91.188).full(-4.7)), "0 91.188 -4.7 ");
        assert_eq!(printed(|it| it.full(0.13).full(-0.118)), "0.13 -0.118 ");
    }

    #[test]
    fn whole_numbers_are_those_of_the_standard_library() {
        for number in (-20_000..20_000).chain([1_000_021, i64::MIN]) {
            assert_eq!(printed(|it| it.whole(number)), format!("{number} "));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 20_000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_number_reads_back(power in -2.0..5.0, other in proptest::num::f64::NORMAL) {
            [10f64.powf(power), -(10f64.powf(power)), other].into_iter().for_each(reads_back);
        }
    }
}
