//! Compresses doubles that are decimal fractions, such as `ticks / 100`, to a Zstandard frame
//! (RFC 8878). It is several times faster than the library, and its result is about 15% larger.
//!
//! The low four bytes of such a double are a repeating binary fraction, so they have few different
//! values. The highest byte of the double before them is almost constant. So almost every double
//! is the same *sequence*: three literal bytes, and a match of five bytes. If all offsets also have
//! the same number of bits, a block needs no entropy coding.

const LITERAL_BYTES: usize = 3;
const MATCH_BYTES: usize = 5;

/// The magic number, flags for a content size of four bytes, and a window of 128 KiB.
const FRAME_HEADER: [u8; 6] = [0x28, 0xb5, 0x2f, 0xfd, 0x80, 0x38];
const MAX_DOUBLES_PER_BLOCK: usize = (128 << 10) / 8;
const RAW_BLOCK: u32 = 0;
const COMPRESSED_BLOCK: u32 = 2 << 1;
const LAST_BLOCK: u32 = 1;
/// Uncompressed literals, whose number follows in 20 bits.
const RAW_LITERALS: u32 = 0b1100;
/// The literal lengths, the offsets and the match lengths each have a single code.
const RLE_MODES: u8 = 0b0101_0100;

/// The high half of one double and the low half of the next: the literals, and then the match.
type Sequence = [u8; 8];
const NO_MATCH: u16 = u16::MAX;

/// `doubles` are little-endian, and were divided by `divisor`, at most 1,000. Returns `None` if
/// this method compresses them badly.
pub(super) fn compress(doubles: &[u8], divisor: u32) -> Option<Vec<u8>> {
    let (start, rest) = doubles.split_at_checked(4)?;
    let (sequences, end) = rest.as_chunks();
    // The range of the offsets must be wide enough to hold almost every fraction.
    let offset_bits = divisor.ilog2() + 4;
    let mut offsets = &find_offsets(sequences, offset_bits)[..];

    let mut frame = Vec::with_capacity(doubles.len());
    frame.extend(FRAME_HEADER);
    frame.extend(u32::try_from(doubles.len()).ok()?.to_le_bytes());
    push_block(&mut frame, RAW_BLOCK, start);
    let (mut sequences, mut block) = (sequences, Vec::new());
    while let Some(&first) = offsets.first() {
        let is_alike = |offset: &&u16| (**offset == NO_MATCH) == (first == NO_MATCH);
        let count = offsets.iter().take(MAX_DOUBLES_PER_BLOCK).take_while(is_alike).count();
        let (own, own_offsets) = (sequences.split_off(..count)?, offsets.split_off(..count)?);
        if first == NO_MATCH {
            push_block(&mut frame, RAW_BLOCK, own.as_flattened());
        } else {
            encode_sequences(&mut block, own, own_offsets, offset_bits);
            push_block(&mut frame, COMPRESSED_BLOCK, &block);
        }
    }
    push_block(&mut frame, RAW_BLOCK | LAST_BLOCK, end);
    (frame.len() <= doubles.len() / 8 * 5).then_some(frame)
}

/// Each sequence's offset as the format stores it: `offset in bytes + 3 - 2^offset_bits`.
fn find_offsets(sequences: &[Sequence], offset_bits: u32) -> Vec<u16> {
    let min_distance = (1 << offset_bits) / 8;
    let matched = |sequence: Sequence| u64::from_le_bytes(sequence) >> (8 * LITERAL_BYTES);
    // The leading bits identify a fraction. The lowest bit is from the exponent.
    let slot = |bytes: u64| (bytes >> 30 << 1 | bytes & 1) as usize;
    let mut last_seen = [0; 1 << 11];
    let mut offsets = vec![NO_MATCH; min_distance.min(sequences.len())];
    let later = sequences.iter().skip(min_distance);
    offsets.extend(sequences.iter().zip(later).enumerate().map(|(index, (&nearest, &own))| {
        last_seen[slot(matched(nearest))] = index;
        let found = last_seen[slot(matched(own))];
        let is_match = index - found < min_distance && matched(sequences[found]) == matched(own);
        if is_match { 8 * (index - found) as u16 + 3 } else { NO_MATCH }
    }));
    offsets
}

fn encode_sequences(block: &mut Vec<u8>, sequences: &[Sequence], offsets: &[u16], bits: u32) {
    let count = sequences.len() as u32;
    block.clear();
    block.extend(&((count * LITERAL_BYTES as u32) << 4 | RAW_LITERALS).to_le_bytes()[..3]);
    block.extend(sequences.iter().flat_map(|&[first, second, third, ..]| [first, second, third]));
    match u8::try_from(count) {
        Ok(count @ ..0x80) => block.push(count),
        _ => block.extend((count as u16 | 0x8000).to_be_bytes()),
    }
    block.extend([RLE_MODES, LITERAL_BYTES as u8, bits as u8, MATCH_BYTES as u8 - 3]);
    // The decoder reads the bits backwards, starting after the highest bit that is set.
    let (mut pending, mut pending_bits) = (0u64, 0);
    for &offset in offsets.iter().rev() {
        pending |= u64::from(offset) << pending_bits;
        pending_bits += bits;
        if pending_bits >= 32 {
            block.extend((pending as u32).to_le_bytes());
            (pending, pending_bits) = (pending >> 32, pending_bits - 32);
        }
    }
    block.extend(&(pending | 1 << pending_bits).to_le_bytes()[..=pending_bits as usize / 8]);
}

fn push_block(frame: &mut Vec<u8>, kind: u32, contents: &[u8]) {
    frame.extend(&((contents.len() as u32) << 3 | kind).to_le_bytes()[..3]);
    frame.extend(contents);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::graph::testing::seeded;

    /// One in `rarity` values has any 32 bits, and the others are below `usual`.
    fn doubles(count: usize, usual: u32, rarity: u32, divisor: u32) -> Vec<u8> {
        let mut random = ChaCha8Rng::seed_from_u64(count as u64);
        let value = |_| {
            let max = if random.random_ratio(1, rarity) { u32::MAX } else { usual };
            f64::from(random.random_range(0..max)) / f64::from(divisor)
        };
        (0..count).map(value).flat_map(f64::to_le_bytes).collect()
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_library_decompresses_every_frame(
            count in prop_oneof![0..3000usize, 16_000..70_000usize],
            usual in prop_oneof![Just(1), Just(300), Just(3_000_000), Just(40_000_000)],
            rarity in prop_oneof![Just(1), Just(100), Just(u32::MAX)],
            divisor in prop_oneof![Just(100), Just(1000)],
        ) {
            let doubles = doubles(count, usual, rarity, divisor);
            if let Some(frame) = compress(&doubles, divisor) {
                prop_assert!(zstd::decode_all(&frame[..]).unwrap() == doubles);
                prop_assert!(zstd::bulk::decompress(&frame, doubles.len()).unwrap() == doubles);
            }
        }
    }

    #[test]
    fn usual_costs_are_compressed_and_others_are_left_to_the_library() {
        for divisor in [100, 1000] {
            assert!(compress(&doubles(33_000, 3_000_000, u32::MAX, divisor), divisor).is_some());
            assert!(compress(&doubles(33_000, 1, 1, divisor), divisor).is_none());
        }
    }
}
