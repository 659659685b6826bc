//! What `--keep-header` has written so far. The header that one output has is part of that output.

use crate::bytecode::HeaderId;
use crate::input::Header;
use crate::runtime::records::Name;
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct HeaderState {
    /// Whether any output has a header.
    is_written: bool,
    /// The input header from which the first output header was derived.
    source: Option<Arc<Header>>,
    /// Whether the current file's header has been compared with `source`.
    is_compared: bool,
    /// Under `--to`: the `print` of constants that gave standard output its header.
    caption: Option<HeaderId>,
    /// If the first header names JSON members that were printed by number: that `print`, and the names of its values.
    member_names: Option<(HeaderId, Vec<Option<Name>>)>,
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

    pub fn set_caption(&mut self, id: HeaderId) {
        self.caption = Some(id);
    }

    #[inline]
    pub fn is_caption(&self, id: HeaderId) -> bool {
        self.caption == Some(id)
    }

    pub fn set_member_names(&mut self, id: HeaderId, names: Vec<Option<Name>>) {
        self.member_names = Some((id, names));
    }

    #[inline]
    pub fn member_names(&self, id: HeaderId) -> Option<&[Option<Name>]> {
        self.member_names.as_ref().filter(|(first, _)| *first == id).map(|(_, names)| &names[..])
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
