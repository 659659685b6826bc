//! [`Scanner`]: detects the processor's instruction sets at run time, and dispatches each search to the kernel that was
//! compiled for the best one.

#![allow(unsafe_code)]

use super::isa::Kernel;
use super::portable::Simd128;
use super::quoting::QuoteState;
#[cfg(target_arch = "x86_64")]
use super::x86;
use super::{ByteSet, Needle, Offsets, kernels};
use std::sync::LazyLock;

/// Runs the search kernels with an instruction set that this processor is known to support.
#[derive(Clone, Copy, Debug)]
pub struct Scanner(Level);

/// An instruction set, with the token that proves that it was detected.
#[derive(Clone, Copy, Debug)]
enum Level {
    Baseline,
    #[cfg(target_arch = "x86_64")]
    Sse4(Simd128<fearless_simd::Sse4_2>),
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
}

impl Scanner {
    /// Returns a scanner for each supported instruction set, fastest first.
    pub(super) fn supported() -> impl Iterator<Item = Scanner> {
        #[cfg(target_arch = "x86_64")]
        let detected = [
            x86::Avx512::detect().map(Level::Avx512),
            x86::Avx2::detect().map(Level::Avx2),
            fearless_simd::Level::new().as_sse4_2().map(Simd128).map(Level::Sse4),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let detected: [Option<Level>; 0] = [];
        detected.into_iter().flatten().map(Scanner).chain([Scanner(Level::Baseline)])
    }

    /// Returns the fastest scanner. The result is cached, because CPUID is slow in a virtual machine.
    #[inline]
    pub fn detect() -> Scanner {
        static BEST: LazyLock<Scanner> =
            LazyLock::new(|| Scanner::supported().next().unwrap_or(Scanner(Level::Baseline)));
        *BEST
    }
}

impl Scanner {
    /// Runs a kernel that is defined outside this module.
    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt,pclmulqdq")]
        fn avx2<K: Kernel>(isa: x86::Avx2, kernel: K) -> K::Output {
            kernel.run(isa)
        }
        #[inline(never)]
        fn baseline<K: Kernel>(kernel: K) -> K::Output {
            kernel.run(Simd128::baseline())
        }
        // These kernels search short spans, so they are compiled for only two instruction sets.
        #[cfg(target_arch = "x86_64")]
        match self.0 {
            // SAFETY: an `Avx2` token exists only if the processor has every feature that `avx2` enables.
            Level::Avx2(isa) => return unsafe { avx2(isa, kernel) },
            // SAFETY: an `Avx2` token exists only if the processor has every feature that `avx2` enables.
            Level::Avx512(isa) => return unsafe { avx2(isa.to_avx2(), kernel) },
            Level::Sse4(_) | Level::Baseline => {}
        }
        baseline(kernel)
    }
}

/// Gives `Scanner` one method per kernel, compiled once for each instruction set.
macro_rules! dispatch {
    ($($(#[$doc:meta])* fn $name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)?;)*) => {
        impl Scanner {$(
            $(#[$doc])*
            #[inline]
            pub fn $name(self, $($arg: $type),*) $(-> $result)? {
                #[cfg(target_arch = "x86_64")]
                #[target_feature(enable = "avx2,bmi1,bmi2,popcnt,pclmulqdq")]
                fn avx2(isa: x86::Avx2, $($arg: $type),*) $(-> $result)? {
                    kernels::$name(isa, $($arg),*)
                }
                #[cfg(target_arch = "x86_64")]
                #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,bmi1,bmi2,popcnt,pclmulqdq")]
                fn avx512(isa: x86::Avx512, $($arg: $type),*) $(-> $result)? {
                    kernels::$name(isa, $($arg),*)
                }
                #[inline(never)]
                fn portable<S: fearless_simd::Simd>(isa: Simd128<S>, $($arg: $type),*) $(-> $result)? {
                    isa.0.vectorize(#[inline(always)] || kernels::$name(isa, $($arg),*))
                }
                match self.0 {
                    // SAFETY: `Avx512::detect` creates this token only if the processor has every feature
                    // that `avx512` enables.
                    #[cfg(target_arch = "x86_64")]
                    Level::Avx512(isa) => unsafe { avx512(isa, $($arg),*) },
                    // SAFETY: `Avx2::detect` creates this token only if the processor has every feature that
                    // `avx2` enables.
                    #[cfg(target_arch = "x86_64")]
                    Level::Avx2(isa) => unsafe { avx2(isa, $($arg),*) },
                    #[cfg(target_arch = "x86_64")]
                    Level::Sse4(isa) => portable(isa, $($arg),*),
                    Level::Baseline => portable(Simd128::baseline(), $($arg),*),
                }
            }
        )*}
    };
}

dispatch! {
    /// Appends `base` plus the offset of every occurrence of `byte`.
    fn positions(text: &[u8], byte: u8, base: u32, out: &mut Offsets);
    /// Counts the occurrences of `byte`.
    fn count(text: &[u8], byte: u8) -> usize;
    /// Returns the offset of the first occurrence of `needle`, or `text.len()` if there is none, and the number of
    /// occurrences of `byte` before that offset.
    fn find_and_count(text: &[u8], byte: u8, needle: &Needle) -> (usize, usize);
    /// Appends `base` plus the offset of every `terminator` in `text[..len]` that is outside CSV quotes.
    fn unquoted_positions(text: &[u8], len: usize, terminator: u8, quoting: &mut QuoteState, base: u32, out: &mut Offsets);
    /// Finds the row ends and field ends of CSV text in one pass. Appends `base` plus the offset of every unquoted
    /// `line_end` to `rows`, and of every unquoted `line_end` or separator to `cells`.
    fn rows_and_cells(
        text: &[u8], line_end: u8, quoting: &mut QuoteState, base: u32, rows: &mut Offsets, cells: &mut Offsets
    );
    /// Appends the offset of each `byte` in `text[..len]`, but may stop once `out` holds `limit` offsets. Returns true
    /// if it scanned all of the text.
    fn positions_up_to(text: &[u8], len: usize, byte: u8, limit: usize, out: &mut Offsets) -> bool;
    /// Appends the start and end of each word in `text[..len]`, but may stop once `out` holds `limit` offsets. Returns
    /// true if it scanned all of the text. A word is a run of bytes other than space, tab and newline.
    fn word_spans(text: &[u8], len: usize, limit: usize, out: &mut Offsets) -> bool;
    /// Counts the words, which are runs of bytes other than space, tab and newline in `text[..len]`.
    fn count_words(text: &[u8], len: usize) -> usize;
    /// Appends `base` plus the start and end of each run of bytes in `set`.
    fn run_spans(text: &[u8], set: &ByteSet, base: u32, out: &mut Offsets);
    /// Appends `base` plus the start and end of each byte in `set`.
    fn member_spans(text: &[u8], set: &ByteSet, base: u32, out: &mut Offsets);
    /// Appends the offset of each byte in `set`.
    fn members(text: &[u8], set: &ByteSet, out: &mut Offsets);
    /// Counts the characters of UTF-8 text. Returns `None` if the text is invalid, or has a lead byte that this kernel
    /// does not validate: 0xE0, 0xED or the lead of a four-byte character.
    fn count_chars(text: &[u8]) -> Option<usize>;
    /// True if `byte` occurs in `text[..len]`.
    fn contains(text: &[u8], len: usize, byte: u8) -> bool;
    /// True if `first` or `second` occurs in `text[..len]`.
    fn contains_either(text: &[u8], len: usize, first: u8, second: u8) -> bool;
    /// Returns the offset of the first occurrence of `needle`, which must have at least 64 possible starts in `text`.
    fn find_needle(text: &[u8], needle: &[u8]) -> Option<usize>;
    /// Returns the offset of the first byte that is in `set`.
    fn find(text: &[u8], set: &ByteSet) -> Option<usize>;
}
