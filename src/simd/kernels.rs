//! The scanning routines, written once for every instruction set. `Scanner` documents each.

use super::lanes::{Lanes, live};
use super::quoting::Quoting;
use super::{ByteSet, Needle, Offsets};

#[inline(always)]
fn record<L: Lanes>(lanes: L, mask: u64, base: u32, out: &mut Offsets) {
    out.extend_with(
        mask.count_ones() as usize,
        #[inline(always)]
        |room| lanes.indexes(mask, base, room),
    );
}

/// Records the bits that `select` picks in each step.
#[inline(always)]
fn each_bit<L: Lanes>(
    lanes: L,
    (text, len): (&[u8], usize),
    (base, enough): (u32, usize),
    out: &mut Offsets,
    mut select: impl FnMut(L::Chunk, usize) -> u64,
) -> bool {
    let mut at = 0;
    while at < len {
        if out.len() >= enough {
            return false;
        }
        let mask = select(lanes.load(&text[at..]), len - at) & live(len - at);
        record(lanes, mask, base + at as u32, out);
        at += 64;
    }
    true
}

/// Records where each run of the bits that `select` picks starts and ends.
#[inline(always)]
fn each_run<L: Lanes>(
    lanes: L,
    (text, len): (&[u8], usize),
    (base, enough): (u32, usize),
    out: &mut Offsets,
    select: impl Fn(L::Chunk) -> u64,
) -> bool {
    let (mut at, mut carry) = (0, 0);
    loop {
        let inside = select(lanes.load(&text[at..])) & live(len - at);
        record(lanes, inside ^ (inside << 1 | carry), base + at as u32, out);
        carry = inside >> 63;
        at += 64;
        // A run that ends exactly at the end of a step is closed by one more, empty step.
        if at > len {
            return true;
        }
        if out.len() >= enough {
            return false;
        }
    }
}

#[inline(always)]
pub fn positions<L: Lanes>(lanes: L, text: &[u8], byte: u8, base: u32, out: &mut Offsets) {
    let (chunks, rest) = text.as_chunks::<64>();
    let mut at = base;
    for chunk in chunks {
        record(lanes, lanes.equal(lanes.load(chunk), byte), at, out);
        at += 64;
    }
    record(lanes, lanes.equal(lanes.load(rest), byte) & live(rest.len()), at, out);
}

#[inline(always)]
pub fn count<L: Lanes>(lanes: L, text: &[u8], byte: u8) -> usize {
    let (chunks, rest) = text.as_chunks::<64>();
    let mut count = (lanes.equal(lanes.load(rest), byte) & live(rest.len())).count_ones() as usize;
    for chunk in chunks {
        count += lanes.equal(lanes.load(chunk), byte).count_ones() as usize;
    }
    count
}

#[inline(always)]
pub fn count_before<L: Lanes>(lanes: L, text: &[u8], byte: u8, needle: &Needle) -> (usize, usize) {
    let (near, far) = (needle.text[needle.near], needle.text[needle.far]);
    let distance = needle.far - needle.near;
    let (mut at, mut total) = (0, 0);
    loop {
        // Only steps in which both bytes are in place leave this loop, which has no call to cost it its registers.
        while let Some(two_steps) = text.get(at..).and_then(<[u8]>::first_chunk::<128>) {
            let chunk = lanes.load(two_steps);
            if lanes.equal(chunk, near) & lanes.equal(lanes.load(&two_steps[distance % 64..]), far) != 0 {
                break;
            }
            total += lanes.equal(chunk, byte).count_ones() as usize;
            at += 64;
        }
        let Some(rest) = text.get(at..) else { return (text.len(), total) };
        let chunk = lanes.load(rest);
        let mut candidates = lanes.equal(chunk, near) & lanes.equal(lanes.load(&rest[distance.min(rest.len())..]), far);
        while candidates != 0 {
            let start = (at + candidates.trailing_zeros() as usize).wrapping_sub(needle.near);
            let found = text.get(start..).and_then(|rest| rest.get(..needle.text.len()));
            if found.is_some_and(|found| found.iter().zip(&needle.text).all(|(a, b)| a == b)) {
                let between = count(lanes, &text[start.min(at)..start.max(at)], byte);
                return (start, if start < at { total - between } else { total + between });
            }
            candidates &= candidates - 1;
        }
        total += (lanes.equal(chunk, byte) & live(rest.len())).count_ones() as usize;
        at += 64;
    }
}

#[inline(always)]
pub fn separators<L: Lanes>(lanes: L, text: &[u8], len: usize, byte: u8, enough: usize, out: &mut Offsets) -> bool {
    each_bit(
        lanes,
        (text, len),
        (0, enough),
        out,
        #[inline(always)]
        |chunk, _| lanes.equal(chunk, byte),
    )
}

#[inline(always)]
pub fn members<L: Lanes>(lanes: L, text: &[u8], set: &ByteSet, out: &mut Offsets) {
    each_bit(
        lanes,
        (text, text.len()),
        (0, usize::MAX),
        out,
        #[inline(always)]
        |chunk, _| lanes.within(chunk, set),
    );
}

#[inline(always)]
pub fn words<L: Lanes>(lanes: L, text: &[u8], len: usize, enough: usize, out: &mut Offsets) -> bool {
    each_run(
        lanes,
        (text, len),
        (0, enough),
        out,
        #[inline(always)]
        |chunk| !lanes.blank(chunk),
    )
}

#[inline(always)]
pub fn runs<L: Lanes>(lanes: L, text: &[u8], set: &ByteSet, base: u32, out: &mut Offsets) {
    each_run(
        lanes,
        (text, text.len()),
        (base, usize::MAX),
        out,
        #[inline(always)]
        |chunk| lanes.within(chunk, set),
    );
}

#[inline(always)]
pub fn count_words<L: Lanes>(lanes: L, text: &[u8], len: usize) -> usize {
    let (mut at, mut count, mut carry) = (0, 0, 0);
    // Two steps at a time, so that lines of ordinary length take no branch that depends on it.
    loop {
        for _ in 0..2 {
            let inside = !lanes.blank(lanes.load(text.get(at..).unwrap_or(&[]))) & live(len.saturating_sub(at));
            count += (inside & !(inside << 1 | carry)).count_ones() as usize;
            carry = inside >> 63;
            at += 64;
        }
        if at >= len {
            return count;
        }
    }
}

#[inline(always)]
pub fn holds<L: Lanes>(lanes: L, text: &[u8], len: usize, byte: u8) -> bool {
    let mut at = 0;
    // Two steps at a time, as in `count_words`.
    loop {
        let mut found = 0;
        for _ in 0..2 {
            found |= lanes.equal(lanes.load(text.get(at..).unwrap_or(&[])), byte) & live(len.saturating_sub(at));
            at += 64;
        }
        if found != 0 || at >= len {
            return found != 0;
        }
    }
}

#[inline(always)]
pub fn find<L: Lanes>(lanes: L, text: &[u8], set: &ByteSet) -> Option<usize> {
    let mut at = 0;
    while at < text.len() {
        let mask = lanes.within(lanes.load(&text[at..]), set) & live(text.len() - at);
        if mask != 0 {
            return Some(at + mask.trailing_zeros() as usize);
        }
        at += 64;
    }
    None
}

#[inline(always)]
pub fn count_chars<L: Lanes>(lanes: L, text: &[u8]) -> Option<usize> {
    const FOLLOWERS: ByteSet = ByteSet::EMPTY.with_range(0x80, 0xbf);
    const LEADS_OF_TWO: ByteSet = ByteSet::EMPTY.with_range(0xc2, 0xdf);
    // After the other lead bytes, only some followers are valid.
    const LEADS_OF_THREE: ByteSet = ByteSet::EMPTY.with_range(0xe1, 0xec).with_range(0xee, 0xef);
    let (mut at, mut count, mut carry, mut wrong) = (0, text.len(), 0, 0);
    while at < text.len() {
        let chunk = lanes.load(&text[at..]);
        let wide = !lanes.within(chunk, &ByteSet::ASCII);
        if wide | carry != 0 {
            let followers = lanes.within(chunk, &FOLLOWERS);
            let (two, three) = (lanes.within(chunk, &LEADS_OF_TWO), lanes.within(chunk, &LEADS_OF_THREE));
            wrong |= (followers ^ (two << 1 | three << 1 | three << 2 | carry)) | (wide ^ (followers | two | three));
            carry = (two | three) >> 63 | three >> 62;
            count -= followers.count_ones() as usize;
        }
        at += 64;
    }
    (wrong | carry == 0).then_some(count)
}

#[inline(always)]
pub fn unquoted_positions<L: Lanes>(
    lanes: L,
    text: &[u8],
    len: usize,
    wanted: u8,
    quoting: &mut Quoting,
    base: u32,
    out: &mut Offsets,
) {
    let mut state = *quoting;
    each_bit(
        lanes,
        (text, len),
        (base, usize::MAX),
        out,
        #[inline(always)]
        |chunk, remaining| state.step(lanes, chunk, remaining, wanted).0,
    );
    *quoting = state;
}

#[inline(always)]
pub fn rows_and_cells<L: Lanes>(
    lanes: L,
    text: &[u8],
    line_end: u8,
    quoting: &mut Quoting,
    base: u32,
    rows: &mut Offsets,
    cells: &mut Offsets,
) {
    let mut state = *quoting;
    let mut at = 0;
    while at < text.len() {
        let remaining = text.len() - at;
        let (row_ends, cell_ends) = state.step(lanes, lanes.load(&text[at..]), remaining, line_end);
        record(lanes, row_ends & live(remaining), base + at as u32, rows);
        record(lanes, cell_ends & live(remaining), base + at as u32, cells);
        at += 64;
    }
    *quoting = state;
}
