//! Types for searching a stream through a buffer, as the reader does when RS is a regex.
//!
//! The buffer's ends need not be the stream's. [`StreamWindow`] says whether they are, and [`StreamMatch`] says whether
//! the result is final.

use super::hir::Span;

/// The result of searching a window on a stream.
#[derive(Debug, PartialEq)]
pub enum StreamMatch {
    /// A match that no further input can change.
    Found(Span),
    /// No match starts before this offset, so the search can resume there with more input. At the end of the stream,
    /// this means that there is no match.
    Undecided(usize),
}

/// The position of a haystack in its stream.
#[derive(Clone, Copy)]
pub struct StreamWindow {
    /// True if the haystack starts at the start of the stream, so `^` can match there.
    pub is_first: bool,
    /// True if no input follows the haystack.
    pub is_last: bool,
}

impl StreamWindow {
    /// A haystack that is complete in itself.
    pub(super) const WHOLE: StreamWindow = StreamWindow { is_first: true, is_last: true };
}
