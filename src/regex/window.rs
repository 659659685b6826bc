//! Searching a text that is a part of a stream.

use super::tree::Span;

/// The result of searching text that more may be added to.
#[derive(Debug, PartialEq)]
pub enum Partial {
    Found(Span),
    /// No match can start before this offset, and none from there on is settled.
    Undecided(usize),
}

/// Whether the ends of a text are those of the stream that it is part of.
#[derive(Clone, Copy)]
pub struct Window {
    pub is_first: bool,
    pub is_last: bool,
}

impl Window {
    pub(super) const WHOLE: Window = Window { is_first: true, is_last: true };
}
