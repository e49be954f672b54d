//! Gzip members (RFC 1952 and 1951) of event text.
//!
//! Most of that text is random digits, which do not repeat. A general encoder searches them all the
//! same, and at its fastest level takes longer than making the events. This one looks for a repeat
//! once a line, and gives the rest a Huffman code.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::{Itertools, chain};

/// How each member starts.
const START: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];

/// The symbols for bytes, the end of a block and lengths, and those for distances.
const LETTERS: usize = 286;
const END: usize = 256;
const DISTANCES: usize = 30;

/// The longest repeat that is written, and how far back it may lie.
const LONGEST: usize = 257;
const WINDOW: usize = 1 << 15;

/// The most bits of a code, so that four fit into one word.
const DEEPEST: u8 = 14;

/// The codes are made for so many of the first bytes of a text.
const SAMPLE: usize = 1 << 15;

/// A line is compared with the last one that starts with the same so many bytes, by a hash of so many bits.
const KEY: usize = 12;
const HASH: u32 = 12;

/// A compressed member.
pub(super) fn member(text: &[u8]) -> Vec<u8> {
    let (mut letters, mut distances) = ([0; LETTERS], [0; DISTANCES]);
    for (bytes, repeat) in pieces(&text[..text.len().min(SAMPLE)]) {
        bytes.iter().for_each(|&byte| letters[usize::from(byte)] += 1);
        if let Some([(length, _), (distance, _)]) = repeat {
            letters[length] += 1;
            distances[distance] += 1;
        }
    }
    let (letters, distances) = (huffman(letters), huffman(distances));

    let mut room = vec![0; 2 * text.len() + 1024];
    let mut bits = Bits { room: &mut room, whole: 0, word: 0, count: 0 };
    // The last block, with its own codes for all symbols. Their lengths follow, in four bits each.
    bits.put([Word(0b101, 3), Word(29, 5), Word(29, 5), Word(15, 4), Word(0, 9)]);
    (0..16).for_each(|_| bits.put([Word(4, 3)]));
    chain(letters, distances).for_each(|Word(_, length)| bits.put([Word::code(length.into(), 4)]));
    let letter = |byte: u8| letters[usize::from(byte)];
    for (bytes, repeat) in pieces(text) {
        let (fours, rest) = bytes.as_chunks::<4>();
        fours.iter().for_each(|four| bits.put(four.map(letter)));
        rest.iter().for_each(|&byte| bits.put([letter(byte)]));
        if let Some([(length, more), (distance, further)]) = repeat {
            bits.put([letters[length], more, distances[distance], further]);
        }
    }
    bits.put([letters[END]]);
    let length = bits.whole + usize::from(bits.count > 0);
    [&START, &room[..length], &ending(text)].concat()
}

/// An uncompressed member of a short text. Its length depends on that of the text alone.
pub(super) fn stored_member(text: &[u8]) -> Vec<u8> {
    let lengths = [text.len() as u16, !(text.len() as u16)].map(u16::to_le_bytes);
    [&START[..], &[1], lengths.as_flattened(), text, &ending(text)].concat()
}

fn ending(text: &[u8]) -> [u8; 8] {
    let mut crc = flate2::Crc::new();
    crc.update(text);
    (u64::from(crc.amount()) << 32 | u64::from(crc.sum())).to_le_bytes()
}

/// The length and the distance of a repeat, each as a symbol and some more bits.
type Repeat = [(usize, Word); 2];

/// A text as some bytes and a repeat in turn. Each repeat goes over the start of a line.
#[inline(always)]
fn pieces(text: &[u8]) -> impl Iterator<Item = (&[u8], Option<Repeat>)> {
    let (mut lines, mut done) = (memchr::memchr_iter(b'\n', text), Some(0));
    let mut last = vec![0; 1 << HASH];
    std::iter::from_fn(move || {
        let from = done.take()?;
        for line in lines.by_ref() {
            let Some(key) = text[line..].first_chunk::<KEY>() else { break };
            let distance = line - std::mem::replace(&mut last[hash(key)], line);
            if line < from || !(1..=WINDOW).contains(&distance) {
                continue;
            }
            let is_same = |&place: &usize| text[place] == text[place - distance];
            let before = (from.max(distance)..line).rev().take(LONGEST / 2).take_while(is_same);
            let start = before.last().unwrap_or(line);
            let end = line + common(&text[line..], &text[line - distance..]);
            let length = (end - start).min(LONGEST);
            if length >= KEY {
                done = Some(start + length);
                let (symbol, more) = bracket(length - 3, 2);
                let repeat = [(END + 1 + symbol, more), bracket(distance - 1, 1)];
                return Some((&text[from..start], Some(repeat)));
            }
        }
        Some((&text[from..], None))
    })
}

#[inline(always)]
fn hash(key: &[u8; KEY]) -> usize {
    let word = |from: usize| u64::from_le_bytes(std::array::from_fn(|byte| key[from + byte]));
    let mix = |word: u64| word.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mix(mix(word(0)).rotate_left(32) ^ word(KEY - 8)) >> (64 - HASH)) as usize
}

/// So many of the first bytes of two texts are the same, and maybe more.
#[inline(always)]
fn common(a: &[u8], b: &[u8]) -> usize {
    let mut count = 0;
    for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0).take(LONGEST / 16) {
        let same = (u128::from_le_bytes(*a) ^ u128::from_le_bytes(*b)).trailing_zeros() / 8;
        count += same as usize;
        if same < 16 {
            break;
        }
    }
    count
}

/// The symbol of a number, if so many `bits` tell those of an octave apart, and its other bits.
#[inline(always)]
fn bracket(number: usize, bits: u32) -> (usize, Word) {
    let rest = (number | 1).ilog2().saturating_sub(bits);
    (((rest as usize) << bits) + (number >> rest), Word(number as u32 & !(!0 << rest), rest as u8))
}

/// Some bits, and their number.
#[derive(Clone, Copy)]
struct Word(u32, u8);

impl Word {
    /// A Huffman code is written from its highest bit.
    fn code(code: u32, length: u8) -> Self {
        Self(code.reverse_bits() >> (32 - length), length)
    }
}

/// The canonical code of each symbol, also of those that were not counted.
fn huffman<const N: usize>(counts: [usize; N]) -> [Word; N] {
    let mut tries = (0..).map(|power| depths(counts.map(|count| count + (1 << power))));
    let lengths = tries.find(|it| it.iter().all(|&depth| depth <= DEEPEST));
    let lengths = lengths.expect("even counts give a flat tree");
    let (mut words, mut used) = ([Word(0, 0); N], 0);
    for symbol in (0..N).sorted_by_key(|&symbol| lengths[symbol]) {
        let spare = DEEPEST - lengths[symbol];
        words[symbol] = Word::code(used >> spare, lengths[symbol]);
        used += 1 << spare;
    }
    words
}

/// That of each leaf in Huffman's tree.
fn depths<const N: usize>(counts: [usize; N]) -> [u8; N] {
    let mut open: BinaryHeap<_> = counts.into_iter().zip(0..).map(Reverse).collect();
    let mut parents = vec![None; N];
    while let (Some(Reverse(a)), Some(Reverse(b))) = (open.pop(), open.pop()) {
        let node = parents.len();
        (parents[a.1], parents[b.1]) = (Some(node), Some(node));
        parents.push(None);
        open.push(Reverse((a.0 + b.0, node)));
    }
    std::array::from_fn(|leaf| {
        std::iter::successors(parents[leaf], |&it| parents[it]).count() as u8
    })
}

/// Bits on their way into some room.
struct Bits<'a> {
    room: &'a mut [u8],
    /// The bytes that are whole, and so many bits after those.
    whole: usize,
    word: u64,
    count: u32,
}

impl Bits<'_> {
    /// Adds up to 56 bits. A whole word is written, and the next one overwrites what does not count.
    #[inline(always)]
    fn put<const N: usize>(&mut self, words: [Word; N]) {
        let (mut all, mut count) = (0, 0);
        for Word(bits, own) in words {
            (all, count) = (all | u64::from(bits) << count, count + u32::from(own));
        }
        (self.word, self.count) = (self.word | all << self.count, self.count + count);
        self.room[self.whole..][..8].copy_from_slice(&self.word.to_le_bytes());
        self.whole += self.count as usize / 8;
        (self.word, self.count) = (self.word >> (self.count & !7), self.count % 8);
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn unpacked(member: &[u8]) -> Vec<u8> {
        let mut text = Vec::new();
        flate2::read::MultiGzDecoder::new(member).read_to_end(&mut text).unwrap();
        text
    }

    #[test]
    fn repeats_of_every_length_and_distance_read_back() {
        let far = (0..15).flat_map(|power| [2 << power, 3 << power]).flat_map(|it| it - 1..it + 2);
        for (length, distance) in chain((0..600).map(|it| (it, 700)), far.map(|it| (20, it))) {
            let line = format!("\n{}", "0123456789abc".repeat(50));
            let line = &line[..length];
            let text = format!("{line:.<distance$}{line:,<700}").into_bytes();
            assert!(unpacked(&member(&text)) == text, "{length} {distance}");
        }
    }

    #[test]
    fn bytes_that_the_sample_lacks_read_back() {
        // These counts make the deepest tree.
        let steep = (0..15).flat_map(|byte| std::iter::repeat_n(b'a' + byte, 2 << byte));
        let text = chain(steep, (128..=255).cycle().take(20 * SAMPLE)).collect_vec();
        assert!(unpacked(&member(&text)) == text);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 300,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_text_reads_back(
            words in vec(vec(prop_oneof![Just(b'\n'), any::<u8>()], 0..40), 8),
            picks in vec(0..8_usize, 0..3000),
        ) {
            let text = picks.iter().flat_map(|&pick| words[pick].clone()).collect_vec();
            prop_assert!(unpacked(&member(&text)) == text);
            prop_assert!(unpacked(&stored_member(&words[0])) == words[0]);
        }
    }
}
