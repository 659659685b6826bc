//! Finds one string in another, with little fixed cost when the text is short.

use super::portable::Vectors;
use memchr::memmem::Finder;
use std::sync::OnceLock;

/// Past this length, a prepared search is faster, and has no slow case.
const LONG: usize = 128;

/// Up to 15 bytes as a little-endian integer, read as two overlapping pieces.
#[inline(always)]
pub fn short_bits(bytes: &[u8]) -> u128 {
    let len = bytes.len();
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let rest = u64::from_le_bytes(*last) >> 8 >> (8 * (15 - len));
        u128::from(u64::from_le_bytes(*first)) | u128::from(rest) << 64
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u128::from(u64::from(u32::from_le_bytes(*first)) | u64::from(u32::from_le_bytes(*last)) << (8 * (len - 4)))
    } else if len > 0 {
        u128::from([0, len / 2, len - 1].iter().fold(0, |bits, &i| bits | u32::from(bytes[i]) << (8 * i)))
    } else {
        0
    }
}

/// One bit for each of the first `len` bytes of `bits` that is `byte`. `len` is below 16.
#[inline(always)]
pub fn equal_bytes(bits: u128, len: usize, byte: u8) -> u32 {
    Vectors::baseline().equal_in(bits.to_le_bytes(), byte) & ((1 << len) - 1)
}

/// The first of the candidates, which count from `base`, at which `wanted` stands.
#[inline(always)]
fn confirm(text: &[u8], wanted: &[u8], base: usize, mut candidates: u32) -> Option<usize> {
    while candidates != 0 {
        let at = base + candidates.trailing_zeros() as usize;
        if text[at..].iter().zip(wanted).all(|(a, b)| a == b) {
            return Some(at);
        }
        candidates &= candidates - 1;
    }
    None
}

/// Tests the first and the last byte of `wanted` at 16 places at a time.
#[inline(always)]
fn find_in_short(text: &[u8], wanted: &[u8]) -> Option<usize> {
    let (Some(&first), Some(&last)) = (wanted.first(), wanted.last()) else { return Some(0) };
    let places = (text.len() + 1).checked_sub(wanted.len())?;
    if places < 16 {
        return confirm(text, wanted, 0, equal_bytes(short_bits(&text[..places]), places, first));
    }
    let equal_at =
        |at: usize, byte: u8| text[at..].first_chunk().map_or(0, |bytes| Vectors::baseline().equal_in(*bytes, byte));
    let mut at = 0;
    loop {
        let found = confirm(text, wanted, at, equal_at(at, first) & equal_at(at + wanted.len() - 1, last));
        if found.is_some() || at + 16 == places {
            return found;
        }
        at = (at + 16).min(places - 16);
    }
}

/// A string to look for, which is prepared when a long text first needs that.
#[derive(Clone, Default)]
pub struct Substring {
    text: Box<[u8]>,
    finder: OnceLock<Box<Finder<'static>>>,
}

impl Substring {
    pub fn new(text: &[u8]) -> Substring {
        Substring { text: text.into(), finder: OnceLock::new() }
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.text
    }

    #[inline]
    pub fn find(&self, text: &[u8]) -> Option<usize> {
        if text.len() <= LONG { find_in_short(text, &self.text) } else { self.find_in_long(text) }
    }

    #[inline(never)]
    fn find_in_long(&self, text: &[u8]) -> Option<usize> {
        self.finder.get_or_init(|| Box::new(Finder::new(&self.text).into_owned())).find(text)
    }
}

/// The last few strings that have been looked for in long texts, prepared.
#[derive(Default)]
pub struct Searches {
    recent: [Substring; 4],
    oldest: usize,
}

impl Searches {
    #[inline(always)]
    pub fn find(&mut self, text: &[u8], wanted: &[u8]) -> Option<usize> {
        if text.len() <= LONG { find_in_short(text, wanted) } else { self.find_in_long(text, wanted) }
    }

    #[inline(never)]
    fn find_in_long(&mut self, text: &[u8], wanted: &[u8]) -> Option<usize> {
        if let &[byte] = wanted {
            return memchr::memchr(byte, text);
        }
        if let Some(known) = self.recent.iter().find(|known| known.bytes() == wanted) {
            return known.find(text);
        }
        // Preparing costs about as much as this search does.
        if text.len() * wanted.len() <= 64 * LONG {
            return find_in_short(text, wanted);
        }
        self.oldest = (self.oldest + 1) % self.recent.len();
        self.recent[self.oldest] = Substring::new(wanted);
        self.recent[self.oldest].find(text)
    }
}
