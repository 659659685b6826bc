//! What `--keep-header` has written so far, across all outputs. Each output also has its own `has_header` flag.

use crate::input::{Header, Lookup};
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct HeaderState {
    /// Whether any output has a header.
    is_written: bool,
    /// The input header from which the first output header was derived.
    source: Option<Arc<Header>>,
    /// Whether that output header lists all of the record's columns, as for `print $0`.
    is_of_record: bool,
    /// Whether the current file's header has been compared with `source`.
    is_compared: bool,
    /// Whether printing to standard output can skip all work on the header, until the next file starts.
    is_complete: bool,
}

impl HeaderState {
    pub fn is_written(&self) -> bool {
        self.is_written
    }

    /// Records that a header has been written. Only the first one is remembered.
    pub fn mark_written(&mut self, source: Option<&Arc<Header>>, is_of_record: bool) {
        if !self.is_written {
            *self = HeaderState { is_written: true, source: source.cloned(), is_of_record, ..*self };
        }
    }

    pub fn start_file(&mut self) {
        self.is_compared = false;
        self.is_complete = false;
    }

    /// The header to compare the current file's with. It is returned once for each file.
    pub fn take_comparison(&mut self) -> Option<Arc<Header>> {
        if std::mem::replace(&mut self.is_compared, true) { None } else { self.source.clone() }
    }

    pub fn is_compared(&self) -> bool {
        self.is_compared
    }

    pub fn mark_compared(&mut self) {
        self.is_compared = true;
    }

    pub fn mark_complete(&mut self) {
        self.is_complete = true;
    }

    #[inline(always)]
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// Whether the written header lists all of the record's columns, and `name` is not among them.
    pub fn lacks(&self, name: &[u8]) -> bool {
        self.is_of_record && self.source.as_ref().is_some_and(|header| header.look_up(name) == Lookup::Unknown)
    }
}
