//! Which regular files the open outputs write, so that one file under two names can be detected.

use super::stream::StreamId;
use crate::sys::metadata::FileId;
use foldhash::HashMap;
use std::cell::OnceCell;

#[derive(Default)]
pub struct Aliases {
    /// The first stream that writes each regular file.
    pub(super) writers: HashMap<FileId, StreamId>,
    pub(super) stdout_file: OnceCell<Option<FileId>>,
    /// Whether two outputs have ever been the same file.
    pub(super) has_collided: bool,
}

impl Aliases {
    pub fn forget(&mut self, file: Option<FileId>) {
        if let Some(file) = file {
            self.writers.remove(&file);
        }
    }
}
