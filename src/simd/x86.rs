//! Implements [`InstructionSet`] for AVX2 and AVX-512.
//!
//! [`Avx2`] and [`Avx512`] are tokens: only `detect` creates one, so holding one proves that the processor has the
//! instructions that its methods use.

#![allow(unsafe_code)]

use super::byte_set::{ByteSet, HIGH_NIBBLE_BITS};
use super::isa::{InstructionSet, zero_padded};
use std::arch::x86_64::*;
use std::mem::transmute;

/// A shuffle table from a low nibble to the space, tab or newline that has it. A byte equals the entry that it selects
/// only if it is one of those three.
const BLANKS: [u8; 16] = [b' ', 0, 0, 0, 0, 0, 0, 0, 0, b'\t', b'\n', 0, 0, 0, 0, 0];

#[inline(always)]
fn to_register(bytes: [u8; 16]) -> __m128i {
    // SAFETY: `[u8; 16]` and `__m128i` have the same size, and every bit pattern is valid in both.
    unsafe { transmute(bytes) }
}

/// Proof that the processor has AVX2, BMI1, BMI2, POPCNT and PCLMULQDQ. A vector is two 256-bit registers.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Avx2> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt")
            && is_x86_feature_detected!("pclmulqdq");
        present.then_some(Avx2(()))
    }

    /// Joins the top bits of the lanes of two registers into one mask.
    #[inline(always)]
    fn combined_mask(self, low: __m256i, high: __m256i) -> u64 {
        // SAFETY: an `Avx2` token exists only if the processor has AVX2.
        unsafe { u64::from(_mm256_movemask_epi8(low) as u32) | u64::from(_mm256_movemask_epi8(high) as u32) << 32 }
    }

    /// Replaces each lane with the entry of `table` for its low nibble, or with zero if its top bit is set.
    #[inline(always)]
    fn shuffle(self, table: [u8; 16], indexes: __m256i) -> __m256i {
        // SAFETY: an `Avx2` token exists only if the processor has AVX2.
        unsafe { _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(to_register(table)), indexes) }
    }

    /// Sets each of 32 lanes to all ones if its byte is in `set`, and otherwise to zero.
    #[inline(always)]
    fn lanes_in_set(self, half: __m256i, set: &ByteSet) -> __m256i {
        // SAFETY: an `Avx2` token exists only if the processor has AVX2.
        unsafe {
            // A lane with its top bit set looks up zero, so each byte gets an entry from just one of the two tables.
            let flipped = _mm256_xor_si256(half, _mm256_set1_epi8(i8::MIN));
            let entry = _mm256_or_si256(self.shuffle(set.tables[0], half), self.shuffle(set.tables[1], flipped));
            let bit =
                self.shuffle(HIGH_NIBBLE_BITS, _mm256_and_si256(_mm256_srli_epi16::<4>(half), _mm256_set1_epi8(15)));
            _mm256_cmpeq_epi8(_mm256_and_si256(entry, bit), bit)
        }
    }
}

impl InstructionSet for Avx2 {
    type Vector = [__m256i; 2];

    #[inline(always)]
    fn load(self, text: &[u8]) -> Self::Vector {
        // SAFETY: `[u8; 64]` and `[__m256i; 2]` have the same size, and every bit pattern is valid in both.
        unsafe { transmute(zero_padded(text)) }
    }

    #[inline(always)]
    fn eq_mask(self, [low, high]: Self::Vector, byte: u8) -> u64 {
        // SAFETY: an `Avx2` token exists only if the processor has AVX2.
        unsafe {
            let splat = _mm256_set1_epi8(byte as i8);
            self.combined_mask(_mm256_cmpeq_epi8(low, splat), _mm256_cmpeq_epi8(high, splat))
        }
    }

    #[inline(always)]
    fn set_mask(self, [low, high]: Self::Vector, set: &ByteSet) -> u64 {
        self.combined_mask(self.lanes_in_set(low, set), self.lanes_in_set(high, set))
    }

    #[inline(always)]
    fn blank_mask(self, [low, high]: Self::Vector) -> u64 {
        let (low_blank, high_blank) = (self.shuffle(BLANKS, low), self.shuffle(BLANKS, high));
        // SAFETY: an `Avx2` token exists only if the processor has AVX2.
        unsafe { self.combined_mask(_mm256_cmpeq_epi8(low, low_blank), _mm256_cmpeq_epi8(high, high_blank)) }
    }

    #[inline(always)]
    fn prefix_xor(self, mask: u64) -> u64 {
        // A carry-less multiplication by all ones computes the prefix XOR.
        // SAFETY: an `Avx2` token exists only if the processor has PCLMULQDQ.
        unsafe {
            _mm_cvtsi128_si64(_mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(mask as i64), _mm_set1_epi8(-1))) as u64
        }
    }
}

/// Proof that the processor has AVX-512 F, BW and VBMI2, and all that [`Avx2`] proves. A vector is one register.
#[derive(Clone, Copy, Debug)]
pub struct Avx512(Avx2);

impl Avx512 {
    pub fn detect() -> Option<Avx512> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vbmi2");
        let avx2 = Avx2::detect()?;
        present.then_some(Avx512(avx2))
    }

    pub fn to_avx2(self) -> Avx2 {
        self.0
    }

    /// Replaces each lane with the entry of `table` for its low nibble, or with zero if its top bit is set.
    #[inline(always)]
    fn shuffle(self, table: [u8; 16], indexes: __m512i) -> __m512i {
        // SAFETY: an `Avx512` token exists only if the processor has AVX-512 F and BW.
        unsafe { _mm512_shuffle_epi8(_mm512_broadcast_i32x4(to_register(table)), indexes) }
    }
}

impl InstructionSet for Avx512 {
    type Vector = __m512i;

    #[inline(always)]
    fn load(self, text: &[u8]) -> __m512i {
        // SAFETY: an `Avx512` token exists only if the processor has AVX-512 F and BW. The unmasked load reads 64 bytes
        // of a slice that has at least 64. The masked load reads only the first `text.len()` bytes.
        unsafe {
            if text.len() >= 64 {
                _mm512_loadu_si512(text.as_ptr().cast())
            } else {
                _mm512_maskz_loadu_epi8((1 << text.len()) - 1, text.as_ptr().cast())
            }
        }
    }

    #[inline(always)]
    fn eq_mask(self, vector: __m512i, byte: u8) -> u64 {
        // SAFETY: an `Avx512` token exists only if the processor has AVX-512 F and BW.
        unsafe { _mm512_cmpeq_epi8_mask(vector, _mm512_set1_epi8(byte as i8)) }
    }

    #[inline(always)]
    fn set_mask(self, vector: __m512i, set: &ByteSet) -> u64 {
        // SAFETY: an `Avx512` token exists only if the processor has AVX-512 F and BW.
        unsafe {
            // A lane with its top bit set looks up zero, so each byte gets an entry from just one of the two tables.
            let flipped = _mm512_xor_si512(vector, _mm512_set1_epi8(i8::MIN));
            let entry = _mm512_or_si512(self.shuffle(set.tables[0], vector), self.shuffle(set.tables[1], flipped));
            let bit =
                self.shuffle(HIGH_NIBBLE_BITS, _mm512_and_si512(_mm512_srli_epi16::<4>(vector), _mm512_set1_epi8(15)));
            _mm512_test_epi8_mask(entry, bit)
        }
    }

    #[inline(always)]
    fn blank_mask(self, vector: __m512i) -> u64 {
        // SAFETY: an `Avx512` token exists only if the processor has AVX-512 F and BW.
        unsafe { _mm512_cmpeq_epi8_mask(vector, self.shuffle(BLANKS, vector)) }
    }

    #[inline(always)]
    fn prefix_xor(self, mask: u64) -> u64 {
        self.0.prefix_xor(mask)
    }

    #[inline(always)]
    fn write_offsets(self, mask: u64, base: u32, out: &mut [u32; 64]) {
        const LANE_INDEXES: [u8; 64] = {
            let (mut bytes, mut i) = ([0; 64], 0);
            while i < 64 {
                bytes[i] = i as u8;
                i += 1;
            }
            bytes
        };
        // SAFETY: an `Avx512` token exists only if the processor has AVX-512 F and VBMI2. `[u8; 64]` and `__m512i`
        // have the same size and no invalid values. The four unaligned stores of 16 offsets each stay within `out`.
        unsafe {
            let packed = _mm512_maskz_compress_epi8(mask, transmute::<[u8; 64], __m512i>(LANE_INDEXES));
            let (base, out) = (_mm512_set1_epi32(base as i32), out.as_mut_ptr().cast::<__m512i>());
            macro_rules! store {
                ($quarter:literal) => {
                    let offsets = _mm512_cvtepu8_epi32(_mm512_extracti32x4_epi32::<$quarter>(packed));
                    _mm512_storeu_si512(out.add($quarter), _mm512_add_epi32(offsets, base));
                };
            }
            store!(0);
            store!(1);
            if mask.count_ones() > 32 {
                store!(2);
                store!(3);
            }
        }
    }
}
