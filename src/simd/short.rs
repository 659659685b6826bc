//! Holds a string of up to 15 bytes in a `u128`, where it can be searched without a loop.

use super::isa::InstructionSet;
use super::portable::Simd128;
use std::ops::Range;

/// Loads up to 15 bytes as a little-endian integer, padded with zeros. It uses overlapping loads, not a loop.
#[inline(always)]
pub fn short_bits(bytes: &[u8]) -> u128 {
    let len = bytes.len();
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        // 8 to 15 bytes. The overlap is shifted out in two steps, because one shift by 64 would overflow.
        let high = u64::from_le_bytes(*last) >> 8 >> (8 * (15 - len));
        u128::from(u64::from_le_bytes(*first)) | u128::from(high) << 64
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        // 4 to 7 bytes.
        u128::from(u64::from(u32::from_le_bytes(*first)) | u64::from(u32::from_le_bytes(*last)) << (8 * (len - 4)))
    } else if len > 0 {
        // 1 to 3 bytes: the first, the middle and the last cover them all.
        let byte_at = |index: usize| u32::from(bytes[index]) << (8 * index);
        u128::from(byte_at(0) | byte_at(len / 2) | byte_at(len - 1))
    } else {
        0
    }
}

/// The mask of the first `len` bytes of the little-endian `bits` that equal `byte`. `len` must be below 16.
#[inline(always)]
pub fn equal_bytes(bits: u128, len: usize, byte: u8) -> u32 {
    Simd128::baseline().eq_mask_16(bits.to_le_bytes(), byte) & ((1 << len) - 1)
}

/// The mask of the first `len` of `bytes` that equal `byte`. `len` must be below 64.
#[inline(always)]
pub fn equal_bytes_64(bytes: &[u8; 64], len: usize, byte: u8) -> u64 {
    let isa = Simd128::baseline();
    isa.eq_mask(isa.load(bytes), byte) & ((1 << len) - 1)
}

/// The first offset from `at` on whose byte is below 0x20, is not ASCII or is one of `special`, or else the end of
/// `text`. A text of under 16 bytes is not searched, and gives `at`.
#[inline(always)]
pub fn skip_plain_ascii(text: &[u8], mut at: usize, special: [u8; 2]) -> usize {
    let Some(&last_bytes) = text.last_chunk() else { return at };
    while let Some(&bytes) = text[at..].first_chunk() {
        match Simd128::baseline().special_mask_16(bytes, special) {
            0 => at += 16,
            mask => return at + mask.trailing_zeros() as usize,
        }
    }
    let mask = Simd128::baseline().special_mask_16(last_bytes, special) | 1 << 16;
    at + (mask >> (at + 16 - text.len())).trailing_zeros() as usize
}

/// Whether `text[range]` is ASCII from 0x20 on, without either of `special`. It is fastest if 15 bytes follow the
/// range.
#[inline(always)]
pub fn is_plain_ascii(text: &[u8], range: Range<usize>, special: [u8; 2]) -> bool {
    let mut at = range.start;
    while let Some(bytes) = text[at..].first_chunk() {
        let first_special = (Simd128::baseline().special_mask_16(*bytes, special) | 1 << 16).trailing_zeros() as usize;
        if at + first_special >= range.end {
            return true;
        } else if first_special < 16 {
            return false;
        }
        at += 16;
    }
    let rest = &text[at..range.end];
    Simd128::baseline().special_mask_16(short_bits(rest).to_le_bytes(), special) & ((1 << rest.len()) - 1) == 0
}
