//! `Lanes` for x86-64. A value of either type proves that its instructions were detected.

use super::byte_set::{ByteSet, ROW_BITS};
use super::lanes::{Lanes, padded};
use std::arch::x86_64::*;
use std::mem::transmute;

/// Maps the low half of a byte to the blank that has it. No other entry equals a byte that selects it.
const BLANKS: [u8; 16] = [b' ', 0, 0, 0, 0, 0, 0, 0, 0, b'\t', b'\n', 0, 0, 0, 0, 0];

#[inline(always)]
fn vector(bytes: [u8; 16]) -> __m128i {
    // SAFETY: both types are 16 plain bytes.
    unsafe { transmute(bytes) }
}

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

    #[inline(always)]
    fn mask(self, low: __m256i, high: __m256i) -> u64 {
        // SAFETY: `self` proves AVX2.
        unsafe { u64::from(_mm256_movemask_epi8(low) as u32) | u64::from(_mm256_movemask_epi8(high) as u32) << 32 }
    }

    #[inline(always)]
    fn look_up(self, table: [u8; 16], indexes: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(vector(table)), indexes) }
    }

    #[inline(always)]
    fn half_within(self, half: __m256i, set: &ByteSet) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let flipped = _mm256_xor_si256(half, _mm256_set1_epi8(i8::MIN));
            let row = _mm256_or_si256(self.look_up(set.rows[0], half), self.look_up(set.rows[1], flipped));
            let bit = self.look_up(ROW_BITS, _mm256_and_si256(_mm256_srli_epi16::<4>(half), _mm256_set1_epi8(15)));
            _mm256_cmpeq_epi8(_mm256_and_si256(row, bit), bit)
        }
    }
}

impl Lanes for Avx2 {
    type Chunk = [__m256i; 2];

    #[inline(always)]
    fn load(self, text: &[u8]) -> Self::Chunk {
        // SAFETY: both types are 64 plain bytes.
        unsafe { transmute(padded(text)) }
    }

    #[inline(always)]
    fn equal(self, [low, high]: Self::Chunk, byte: u8) -> u64 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let wanted = _mm256_set1_epi8(byte as i8);
            self.mask(_mm256_cmpeq_epi8(low, wanted), _mm256_cmpeq_epi8(high, wanted))
        }
    }

    #[inline(always)]
    fn within(self, [low, high]: Self::Chunk, set: &ByteSet) -> u64 {
        self.mask(self.half_within(low, set), self.half_within(high, set))
    }

    #[inline(always)]
    fn blank(self, [low, high]: Self::Chunk) -> u64 {
        let (low_blank, high_blank) = (self.look_up(BLANKS, low), self.look_up(BLANKS, high));
        // SAFETY: `self` proves AVX2.
        unsafe { self.mask(_mm256_cmpeq_epi8(low, low_blank), _mm256_cmpeq_epi8(high, high_blank)) }
    }

    #[inline(always)]
    fn running_parity(self, mask: u64) -> u64 {
        // SAFETY: `self` proves carry-less multiplication.
        unsafe {
            _mm_cvtsi128_si64(_mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(mask as i64), _mm_set1_epi8(-1))) as u64
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Avx512(Avx2);

impl Avx512 {
    pub fn detect() -> Option<Avx512> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vbmi2");
        Avx2::detect().filter(|_| present).map(Avx512)
    }

    #[inline(always)]
    fn look_up(self, table: [u8; 16], indexes: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_shuffle_epi8(_mm512_broadcast_i32x4(vector(table)), indexes) }
    }
}

impl Lanes for Avx512 {
    type Chunk = __m512i;

    #[inline(always)]
    fn load(self, text: &[u8]) -> __m512i {
        // SAFETY: `self` proves AVX-512. The first load stays within `text`, and the second is masked to its length.
        unsafe {
            if text.len() >= 64 {
                _mm512_loadu_si512(text.as_ptr().cast())
            } else {
                _mm512_maskz_loadu_epi8((1 << text.len()) - 1, text.as_ptr().cast())
            }
        }
    }

    #[inline(always)]
    fn equal(self, chunk: __m512i, byte: u8) -> u64 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_cmpeq_epi8_mask(chunk, _mm512_set1_epi8(byte as i8)) }
    }

    #[inline(always)]
    fn within(self, chunk: __m512i, set: &ByteSet) -> u64 {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            let flipped = _mm512_xor_si512(chunk, _mm512_set1_epi8(i8::MIN));
            let row = _mm512_or_si512(self.look_up(set.rows[0], chunk), self.look_up(set.rows[1], flipped));
            let bit = self.look_up(ROW_BITS, _mm512_and_si512(_mm512_srli_epi16::<4>(chunk), _mm512_set1_epi8(15)));
            _mm512_test_epi8_mask(row, bit)
        }
    }

    #[inline(always)]
    fn blank(self, chunk: __m512i) -> u64 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_cmpeq_epi8_mask(chunk, self.look_up(BLANKS, chunk)) }
    }

    #[inline(always)]
    fn running_parity(self, mask: u64) -> u64 {
        self.0.running_parity(mask)
    }

    #[inline(always)]
    fn indexes(self, mask: u64, base: u32, out: &mut [u32; 64]) {
        const COUNTING: [u8; 64] = {
            let (mut bytes, mut i) = ([0; 64], 0);
            while i < 64 {
                bytes[i] = i as u8;
                i += 1;
            }
            bytes
        };
        // SAFETY: `self` proves AVX-512 with VBMI2. The four stores of 16 offsets each stay within `out`.
        unsafe {
            let packed = _mm512_maskz_compress_epi8(mask, transmute::<[u8; 64], __m512i>(COUNTING));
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
