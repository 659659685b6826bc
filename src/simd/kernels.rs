//! The search loops, each generic over the [`InstructionSet`].
//!
//! A kernel loads a vector, computes a mask, and then counts the mask's bits or appends their offsets to a list.
//! Kernels and their closures are `inline(always)`, so that they are compiled with the target features of the `Scanner`
//! method of the same name that calls them.

use super::isa::{InstructionSet, valid_lanes};
use super::quoting::QuoteState;
use super::{ByteSet, Needle, Offsets};

/// Appends `base` plus the index of each set bit of `mask`.
#[inline(always)]
fn push_offsets<I: InstructionSet>(isa: I, mask: u64, base: u32, out: &mut Offsets) {
    out.extend_with(
        mask.count_ones() as usize,
        #[inline(always)]
        |spare| isa.write_offsets(mask, base, spare),
    );
}

/// Appends `base` plus the offset of each byte of `text[..len]` that `select` sets in its mask. `select` receives a
/// vector and the number of bytes left from the vector's start.
///
/// Returns false if it stopped early because `out` holds `limit` offsets.
#[inline(always)]
fn push_selected<I: InstructionSet>(
    isa: I,
    (text, len): (&[u8], usize),
    (base, limit): (u32, usize),
    out: &mut Offsets,
    mut select: impl FnMut(I::Vector, usize) -> u64,
) -> bool {
    let mut at = 0;
    while at < len {
        if out.len() >= limit {
            return false;
        }
        let mask = select(isa.load(&text[at..]), len - at) & valid_lanes(len - at);
        push_offsets(isa, mask, base + at as u32, out);
        at += 64;
    }
    true
}

/// Appends `base` plus the start and end of each run of bytes of `text[..len]` that `select` sets in its mask.
///
/// Returns false if it stopped early because `out` holds `limit` offsets.
#[inline(always)]
fn push_selected_runs<I: InstructionSet>(
    isa: I,
    (text, len): (&[u8], usize),
    (base, limit): (u32, usize),
    out: &mut Offsets,
    select: impl Fn(I::Vector) -> u64,
) -> bool {
    let (mut at, mut carry) = (0, 0);
    loop {
        let in_run = select(isa.load(&text[at..])) & valid_lanes(len - at);
        // A run starts or ends wherever a lane differs from the one before. `carry` is the previous vector's last lane.
        push_offsets(isa, in_run ^ (in_run << 1 | carry), base + at as u32, out);
        carry = in_run >> 63;
        at += 64;
        // A run that ends exactly at the end of a vector is closed by one more iteration, on an empty vector.
        if at > len {
            return true;
        }
        if out.len() >= limit {
            return false;
        }
    }
}

/// Appends `base` plus the offset of every occurrence of `byte`.
#[inline(always)]
pub fn positions<I: InstructionSet>(isa: I, text: &[u8], byte: u8, base: u32, out: &mut Offsets) {
    let (vectors, rest) = text.as_chunks::<64>();
    let mut at = base;
    for vector in vectors {
        push_offsets(isa, isa.eq_mask(isa.load(vector), byte), at, out);
        at += 64;
    }
    push_offsets(isa, isa.eq_mask(isa.load(rest), byte) & valid_lanes(rest.len()), at, out);
}

/// Counts the occurrences of `byte`.
#[inline(always)]
pub fn count<I: InstructionSet>(isa: I, text: &[u8], byte: u8) -> usize {
    let (vectors, rest) = text.as_chunks::<64>();
    let mut count = (isa.eq_mask(isa.load(rest), byte) & valid_lanes(rest.len())).count_ones() as usize;
    for vector in vectors {
        count += isa.eq_mask(isa.load(vector), byte).count_ones() as usize;
    }
    count
}

/// Returns the offset of the first occurrence of `needle`, or `text.len()`, and the count of `byte` before it.
#[inline(always)]
pub fn find_and_count<I: InstructionSet>(isa: I, text: &[u8], byte: u8, needle: &Needle) -> (usize, usize) {
    let (rare1, rare2) = (needle.text[needle.rare1], needle.text[needle.rare2]);
    let distance = needle.rare2 - needle.rare1;
    let (mut at, mut total) = (0, 0);
    loop {
        // The hot loop skips vectors in which no lane has both rare bytes. It makes no call, so it spills no register.
        while let Some(two_vectors) = text.get(at..).and_then(<[u8]>::first_chunk::<128>) {
            let vector = isa.load(two_vectors);
            if isa.eq_mask(vector, rare1) & isa.eq_mask(isa.load(&two_vectors[distance % 64..]), rare2) != 0 {
                break;
            }
            total += isa.eq_mask(vector, byte).count_ones() as usize;
            at += 64;
        }
        // This vector has a candidate, or is near the end of the text. Verify each candidate.
        let Some(rest) = text.get(at..) else { return (text.len(), total) };
        let vector = isa.load(rest);
        let mut candidates =
            isa.eq_mask(vector, rare1) & isa.eq_mask(isa.load(&rest[distance.min(rest.len())..]), rare2);
        while candidates != 0 {
            let start = (at + candidates.trailing_zeros() as usize).wrapping_sub(needle.rare1);
            let found = text.get(start..).and_then(|rest| rest.get(..needle.text.len()));
            if found.is_some_and(|found| found.iter().zip(&needle.text).all(|(a, b)| a == b)) {
                // `total` counts up to `at`, and the needle may start on either side of `at`.
                let between = count(isa, &text[start.min(at)..start.max(at)], byte);
                return (start, if start < at { total - between } else { total + between });
            }
            candidates &= candidates - 1;
        }
        total += (isa.eq_mask(vector, byte) & valid_lanes(rest.len())).count_ones() as usize;
        at += 64;
    }
}

/// Appends the offset of each `byte` in `text[..len]`. Returns false if it stopped early, at `limit` offsets or more.
#[inline(always)]
pub fn positions_up_to<I: InstructionSet>(
    isa: I,
    text: &[u8],
    len: usize,
    byte: u8,
    limit: usize,
    out: &mut Offsets,
) -> bool {
    push_selected(
        isa,
        (text, len),
        (0, limit),
        out,
        #[inline(always)]
        |vector, _| isa.eq_mask(vector, byte),
    )
}

/// Appends the offset of each byte that is in `set`.
#[inline(always)]
pub fn members<I: InstructionSet>(isa: I, text: &[u8], set: &ByteSet, out: &mut Offsets) {
    push_selected(
        isa,
        (text, text.len()),
        (0, usize::MAX),
        out,
        #[inline(always)]
        |vector, _| isa.set_mask(vector, set),
    );
}

/// Appends `base` plus the start and end of each byte that is in `set`.
#[inline(always)]
pub fn member_spans<I: InstructionSet>(isa: I, text: &[u8], set: &ByteSet, base: u32, out: &mut Offsets) {
    for at in (0..text.len()).step_by(64) {
        // The last vector overlaps the one before, which saves padding it.
        let overlap = if at > 0 { (at + 64).saturating_sub(text.len()) } else { 0 };
        let mut mask = isa.set_mask(isa.load(&text[at - overlap..]), set) >> overlap & valid_lanes(text.len() - at);
        let old_len = out.len();
        let added = &mut out.resize_for_overwrite(old_len + 2 * mask.count_ones() as usize)[old_len..];
        for span in added.as_chunks_mut().0 {
            let start = base + at as u32 + mask.trailing_zeros();
            *span = [start, start + 1];
            mask &= mask.wrapping_sub(1);
        }
    }
}

/// Appends the start and end of each run of non-blank bytes in `text[..len]`. Returns false if it stopped early, at
/// `limit` offsets or more.
#[inline(always)]
pub fn word_spans<I: InstructionSet>(isa: I, text: &[u8], len: usize, limit: usize, out: &mut Offsets) -> bool {
    push_selected_runs(
        isa,
        (text, len),
        (0, limit),
        out,
        #[inline(always)]
        |vector| !isa.blank_mask(vector),
    )
}

/// Appends `base` plus the start and end of each run of bytes that are in `set`.
#[inline(always)]
pub fn run_spans<I: InstructionSet>(isa: I, text: &[u8], set: &ByteSet, base: u32, out: &mut Offsets) {
    push_selected_runs(
        isa,
        (text, text.len()),
        (base, usize::MAX),
        out,
        #[inline(always)]
        |vector| isa.set_mask(vector, set),
    );
}

/// Counts the runs of non-blank bytes in `text[..len]`.
#[inline(always)]
pub fn count_words<I: InstructionSet>(isa: I, text: &[u8], len: usize) -> usize {
    let (mut at, mut count, mut carry) = (0, 0, 0);
    // Two vectors per iteration, so that a line of up to 128 bytes takes no branch that depends on its length.
    loop {
        for _ in 0..2 {
            let in_run = !isa.blank_mask(isa.load(text.get(at..).unwrap_or(&[]))) & valid_lanes(len.saturating_sub(at));
            count += (in_run & !(in_run << 1 | carry)).count_ones() as usize;
            carry = in_run >> 63;
            at += 64;
        }
        if at >= len {
            return count;
        }
    }
}

/// True if `byte` occurs in `text[..len]`.
#[inline(always)]
pub fn contains<I: InstructionSet>(isa: I, text: &[u8], len: usize, byte: u8) -> bool {
    contains_either(isa, text, len, byte, byte)
}

/// True if `first` or `second` occurs in `text[..len]`.
#[inline(always)]
pub fn contains_either<I: InstructionSet>(isa: I, text: &[u8], len: usize, first: u8, second: u8) -> bool {
    let mut at = 0;
    // Two vectors per iteration, so that a line of up to 128 bytes takes no branch that depends on its length.
    loop {
        let mut found = 0;
        for _ in 0..2 {
            let block = isa.load(text.get(at..).unwrap_or(&[]));
            found |= (isa.eq_mask(block, first) | isa.eq_mask(block, second)) & valid_lanes(len.saturating_sub(at));
            at += 64;
        }
        if found != 0 || at >= len {
            return found != 0;
        }
    }
}

/// Returns the offset of the first occurrence of `needle`, which must have at least 64 possible starts in `text`. It
/// compares the needle's first and last bytes in every lane, and the rest only where both match.
#[inline(always)]
pub fn find_needle<I: InstructionSet>(isa: I, text: &[u8], needle: &[u8]) -> Option<usize> {
    let (&first, &last) = (needle.first()?, needle.last()?);
    let last_vector = text.len().checked_sub(needle.len() + 63)?;
    let mut at = 0;
    loop {
        let (starts, ends) = (text[at..].first_chunk::<64>()?, text[at + needle.len() - 1..].first_chunk::<64>()?);
        let mut candidates = isa.eq_mask(isa.load(starts), first) & isa.eq_mask(isa.load(ends), last);
        while candidates != 0 {
            let start = at + candidates.trailing_zeros() as usize;
            if text[start..].iter().zip(needle).all(|(a, b)| a == b) {
                return Some(start);
            }
            candidates &= candidates - 1;
        }
        if at == last_vector {
            return None;
        }
        // The last vector overlaps the one before, so that no load passes the end.
        at = last_vector.min(at + 64);
    }
}

/// Returns the offset of the first byte that is in `set`.
#[inline(always)]
pub fn find<I: InstructionSet>(isa: I, text: &[u8], set: &ByteSet) -> Option<usize> {
    let mut at = 0;
    while at < text.len() {
        let mask = isa.set_mask(isa.load(&text[at..]), set) & valid_lanes(text.len() - at);
        if mask != 0 {
            return Some(at + mask.trailing_zeros() as usize);
        }
        at += 64;
    }
    None
}

/// Counts UTF-8 characters as bytes minus continuation bytes. Returns `None` unless the text is valid and has only
/// ASCII and the lead bytes listed below.
#[inline(always)]
pub fn count_chars<I: InstructionSet>(isa: I, text: &[u8]) -> Option<usize> {
    const CONTINUATIONS: ByteSet = ByteSet::EMPTY.with_range(0x80, 0xbf);
    const TWO_BYTE_LEADS: ByteSet = ByteSet::EMPTY.with_range(0xc2, 0xdf);
    // 0xE0 and 0xED are left out, because only some continuation bytes are valid after them.
    const THREE_BYTE_LEADS: ByteSet = ByteSet::EMPTY.with_range(0xe1, 0xec).with_range(0xee, 0xef);
    let (mut at, mut count, mut carry, mut errors) = (0, text.len(), 0, 0);
    while at < text.len() {
        let vector = isa.load(&text[at..]);
        let non_ascii = !isa.set_mask(vector, &ByteSet::ASCII);
        if non_ascii | carry != 0 {
            let continuations = isa.set_mask(vector, &CONTINUATIONS);
            let (leads2, leads3) = (isa.set_mask(vector, &TWO_BYTE_LEADS), isa.set_mask(vector, &THREE_BYTE_LEADS));
            let expected_continuations = leads2 << 1 | leads3 << 1 | leads3 << 2 | carry;
            let unlisted_leads = non_ascii ^ (continuations | leads2 | leads3);
            errors |= (continuations ^ expected_continuations) | unlisted_leads;
            // The continuation bytes that are due in the next vector.
            carry = (leads2 | leads3) >> 63 | leads3 >> 62;
            count -= continuations.count_ones() as usize;
        }
        at += 64;
    }
    (errors | carry == 0).then_some(count)
}

/// Appends `base` plus the offset of every `terminator` in `text[..len]` that is outside CSV quotes.
#[inline(always)]
pub fn unquoted_positions<I: InstructionSet>(
    isa: I,
    text: &[u8],
    len: usize,
    terminator: u8,
    quoting: &mut QuoteState,
    base: u32,
    out: &mut Offsets,
) {
    let mut state = *quoting;
    push_selected(
        isa,
        (text, len),
        (base, usize::MAX),
        out,
        #[inline(always)]
        |vector, remaining| state.advance(isa, vector, remaining, terminator).0,
    );
    *quoting = state;
}

/// Appends `base` plus the offset of every unquoted `line_end` to `rows`, and of every unquoted `line_end` or separator
/// to `cells`.
#[inline(always)]
pub fn rows_and_cells<I: InstructionSet>(
    isa: I,
    text: &[u8],
    line_end: u8,
    quoting: &mut QuoteState,
    base: u32,
    rows: &mut Offsets,
    cells: &mut Offsets,
) {
    let mut state = *quoting;
    let mut at = 0;
    // Most tables have no quotes. Their rows, up to the last line end, then need none of the quoting's state.
    if !state.is_open() && memchr::memchr(b'"', text).is_none() {
        at = memchr::memrchr(line_end, text).map_or(0, |last| last / 64 * 64);
        plain_rows_and_cells(isa, text[..at].as_chunks().0, [line_end, state.separator()], base, rows, cells);
    }
    while at < text.len() {
        let remaining = text.len() - at;
        let (row_ends, cell_ends) = state.advance(isa, isa.load(&text[at..]), remaining, line_end);
        push_offsets(isa, row_ends & valid_lanes(remaining), base + at as u32, rows);
        push_offsets(isa, cell_ends & valid_lanes(remaining), base + at as u32, cells);
        at += 64;
    }
    *quoting = state;
}

/// Works as [`rows_and_cells`], for whole vectors of text that has no quotes.
#[inline(always)]
fn plain_rows_and_cells<I: InstructionSet>(
    isa: I,
    vectors: &[[u8; 64]],
    [line_end, separator]: [u8; 2],
    mut base: u32,
    rows: &mut Offsets,
    cells: &mut Offsets,
) {
    /// Room is reserved for this many vectors at once, so that the lengths of the lists stay in registers.
    const BLOCK: usize = 16;
    for block in vectors.chunks(BLOCK) {
        let (first_row, first_cell) = (rows.len(), cells.len());
        let row_room = &mut rows.resize_for_overwrite(first_row + 64 * BLOCK)[first_row..];
        let cell_room = &mut cells.resize_for_overwrite(first_cell + 64 * BLOCK)[first_cell..];
        let (mut row_count, mut cell_count) = (0, 0);
        for vector in block {
            let vector = isa.load(vector);
            let row_ends = isa.eq_mask(vector, line_end);
            let cell_ends = row_ends | isa.eq_mask(vector, separator);
            isa.write_offsets(row_ends, base, first_vector(row_room, row_count));
            isa.write_offsets(cell_ends, base, first_vector(cell_room, cell_count));
            row_count += row_ends.count_ones() as usize;
            cell_count += cell_ends.count_ones() as usize;
            base += 64;
        }
        rows.resize_for_overwrite(first_row + row_count);
        cells.resize_for_overwrite(first_cell + cell_count);
    }
}

#[inline(always)]
fn first_vector(room: &mut [u32], start: usize) -> &mut [u32; 64] {
    room[start..].first_chunk_mut().expect("there is room for 64 offsets for each vector")
}
