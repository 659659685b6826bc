//! What `--keep-header` has written so far. The header that one output has is part of that output.

use crate::input::Header;
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct HeaderState {
    /// Whether any output has a header.
    is_written: bool,
    /// The input header from which the first output header was derived.
    source: Option<Arc<Header>>,
    /// Whether the current file's header has been compared with `source`.
    is_compared: bool,
}

impl HeaderState {
    pub fn is_written(&self) -> bool {
        self.is_written
    }

    /// Records that a header has been written. Only the first one's source is remembered.
    pub fn mark_written(&mut self, source: Option<&Arc<Header>>) {
        if !std::mem::replace(&mut self.is_written, true) {
            self.source = source.cloned();
        }
    }

    pub fn start_file(&mut self) {
        self.is_compared = false;
    }

    /// The header to compare the current file's with. It is returned once for each file.
    #[inline]
    pub fn take_comparison(&mut self) -> Option<Arc<Header>> {
        if std::mem::replace(&mut self.is_compared, true) { None } else { self.source.clone() }
    }

    pub fn is_compared(&self) -> bool {
        self.is_compared
    }

    pub fn mark_compared(&mut self) {
        self.is_compared = true;
    }
}
