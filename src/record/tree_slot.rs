//! Storage for the [`Tree`] of the current JSON record.
//!
//! Most records never get a tree, so loading a record only resets two fields here, and keeps the allocation.

use super::json::Tree;
use crate::value::Value;

/// The state of the current record's tree.
#[derive(Default)]
pub(super) struct TreeSlot {
    /// Allocated for the first record that needs it, and reused for later ones.
    pub(super) tree: Option<Box<Tree>>,
    pub(super) is_loaded: bool,
    /// How many member lookups have scanned this record. After enough of them, a long record gets a tree.
    pub(super) scans: u32,
    /// The last text that `count` parsed, and its result, so that a loop whose condition counts stays linear.
    pub(super) last_counted: Option<(Value, usize)>,
}

impl TreeSlot {
    #[inline(always)]
    pub(super) fn reset(&mut self) {
        self.is_loaded = false;
        self.scans = 0;
    }

    /// The tree, if it holds the current record.
    #[inline(always)]
    pub(super) fn loaded(&self) -> Option<&Tree> {
        if self.is_loaded { self.tree.as_deref() } else { None }
    }
}
