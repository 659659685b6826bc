//! What `--keep-header` has written so far.

use crate::input::{Header, Lookup};
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct WrittenHeader {
    /// Whether any output has one.
    exists: bool,
    /// The input's header that the first one came from.
    source: Option<Arc<Header>>,
    /// Whether that one names the whole record.
    is_of_record: bool,
    /// Whether the current operand's columns have been compared with the source's.
    is_checked: bool,
    /// Whether a row for standard output needs nothing more.
    is_settled: bool,
}

impl WrittenHeader {
    pub fn exists(&self) -> bool {
        self.exists
    }

    pub fn note(&mut self, source: Option<&Arc<Header>>, labels: usize) {
        if !self.exists {
            *self = WrittenHeader { exists: true, source: source.cloned(), is_of_record: labels == 0, ..*self };
        }
    }

    pub fn start_file(&mut self) {
        self.is_checked = false;
        self.is_settled = false;
    }

    /// The header to compare the operand's with, once for each operand.
    pub fn take_check(&mut self) -> Option<Arc<Header>> {
        if std::mem::replace(&mut self.is_checked, true) { None } else { self.source.clone() }
    }

    pub fn is_checked(&self) -> bool {
        self.is_checked
    }

    /// Notes that a worker has printed a row of the current operand.
    pub fn note_checked(&mut self) {
        self.is_checked = true;
    }

    pub fn settle(&mut self) {
        self.is_settled = true;
    }

    #[inline(always)]
    pub fn is_settled(&self) -> bool {
        self.is_settled
    }

    /// Whether it names the whole record, and not this column.
    pub fn lacks(&self, name: &[u8]) -> bool {
        self.is_of_record && self.source.as_ref().is_some_and(|header| header.look_up(name) == Lookup::Unknown)
    }
}
