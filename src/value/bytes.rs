//! Helpers for plain byte strings.

use std::borrow::Cow;
use std::ops::Range;

/// `push_range` copies this many bytes at once. It is fastest on text that has this much padding at its end.
pub const FIXED_COPY: usize = 32;

/// Decodes text for a message, replacing bytes that are not valid UTF-8.
pub fn lossy(bytes: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(bytes)
}

/// Appends `text[range]` to `out`. A short range is copied as one fixed-size chunk, which avoids a call to `memcpy`.
#[inline(always)]
pub fn push_range(out: &mut Vec<u8>, text: &[u8], range: Range<usize>) {
    let len = range.end.wrapping_sub(range.start);
    match text.get(range.start..).and_then(|rest| rest.first_chunk::<FIXED_COPY>()) {
        Some(piece) if len <= FIXED_COPY => {
            let end = out.len() + len;
            out.extend_from_slice(piece);
            out.truncate(end);
        }
        _ => out.extend_from_slice(&text[range]),
    }
}
