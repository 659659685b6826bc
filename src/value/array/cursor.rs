//! The state that gives each `for (k in a)` loop the keys that its array had when the loop began.
//!
//! A loop's [`Cursor`] reads keys from the array itself, and corrects them by a log of the changes since its start.
//! Before the array is cleared or compacted, the cursor takes a snapshot, and from then on applies its log to that.
//!
//! Loops nest, so only the innermost one can advance. Only its cursor logs changes, on behalf of the outer cursors
//! too, and when it ends its parent inherits the log and the snapshot. A change to the array therefore costs the same
//! at any depth of nesting. The smaller log is merged into the larger, so a logged key moves O(log n) times.
//!
//! `K` is the type of a key in the entry list. It is always `Value`, whose definition depends on this file.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::swap;
use std::ops::Range;

/// What an array keeps for loops: their cursors, and caches that let a new loop start in constant time.
pub struct IterationState<K> {
    /// The cursors of the active loops, the innermost last.
    cursors: Vec<Cursor<K>>,
    /// The dense vector has no element before this index.
    pub first_dense: usize,
    /// The entry list has only tombstones before this position.
    pub first_entry: usize,
    /// The sparse table's keys in order, once a loop has needed them.
    pub sparse_order: Option<BTreeSet<usize>>,
}

/// One loop's position. It visits the integer keys first, and then the entry list.
pub struct Cursor<K> {
    pub integers: IntegerCursor,
    pub entries: EntryCursor<K>,
    /// Whether integer keys are given to the loop as plain strings.
    pub as_text: bool,
}

/// A position among the non-negative integer keys.
pub struct IntegerCursor {
    /// The keys that this loop has yet to pass.
    pub remaining: Range<usize>,
    /// Covers the keys that outer loops need logged.
    outer: Range<usize>,
    /// The log: keys that were present at the loop's start and are absent now, or the reverse.
    pub toggled: BTreeSet<usize>,
    /// The keys just before the array was cleared. Logging stops there.
    pub snapshot: Option<BTreeSet<usize>>,
}

/// A position in the entry list. New entries are appended beyond `remaining`, so only deletions are logged.
pub struct EntryCursor<K> {
    /// The positions that this loop has yet to pass.
    pub remaining: Range<usize>,
    /// Covers the positions that outer loops need logged.
    outer: Range<usize>,
    /// The log: the keys that were deleted since the loop's start, by position.
    pub removed: BTreeMap<usize, K>,
    /// Part of the list just before it was cleared or compacted. Logging stops there.
    pub snapshot: Option<EntrySnapshot<K>>,
}

/// The keys of the entry list, tombstones included, from position `start` on.
pub struct EntrySnapshot<K> {
    pub start: usize,
    pub keys: Vec<K>,
}

/// The smallest range that covers both ranges.
fn hull(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    match (a.is_empty(), b.is_empty()) {
        (true, true) => 0..0,
        (true, false) => b.clone(),
        (false, true) => a.clone(),
        (false, false) => a.start.min(b.start)..a.end.max(b.end),
    }
}

impl IntegerCursor {
    /// Covers the keys whose changes matter to this loop or an outer one.
    pub fn watched(&self) -> Range<usize> {
        if self.snapshot.is_some() { 0..0 } else { hull(&self.remaining, &self.outer) }
    }

    fn toggle(&mut self, key: usize) {
        if !self.toggled.insert(key) {
            self.toggled.remove(&key);
        }
    }

    fn inherit(&mut self, mut inner: IntegerCursor) {
        if inner.outer.is_empty() {
            return;
        }
        // Keys that only the inner loop needed would pile up over a long outer loop.
        while inner.toggled.first().is_some_and(|&key| key < inner.outer.start) {
            inner.toggled.pop_first();
        }
        while inner.toggled.last().is_some_and(|&key| key >= inner.outer.end) {
            inner.toggled.pop_last();
        }
        if inner.toggled.len() > self.toggled.len() {
            swap(&mut self.toggled, &mut inner.toggled);
        }
        for key in inner.toggled {
            self.toggle(key);
        }
        self.snapshot = inner.snapshot;
    }
}

impl<K> EntryCursor<K> {
    /// Covers the positions whose deletion matters to this loop or an outer one.
    pub fn watched(&self) -> Range<usize> {
        if self.snapshot.is_some() { 0..0 } else { hull(&self.remaining, &self.outer) }
    }

    fn inherit(&mut self, mut inner: EntryCursor<K>) {
        if inner.outer.is_empty() {
            return;
        }
        if inner.removed.len() > self.removed.len() {
            swap(&mut self.removed, &mut inner.removed);
        }
        self.removed.extend(inner.removed);
        self.snapshot = inner.snapshot;
    }
}

impl<K> Default for IterationState<K> {
    fn default() -> IterationState<K> {
        IterationState { cursors: Vec::new(), first_dense: 0, first_entry: 0, sparse_order: None }
    }
}

impl<K: Clone> IterationState<K> {
    /// Opens a cursor for a new innermost loop.
    pub fn push(&mut self, integers: Range<usize>, entries: Range<usize>, as_text: bool) {
        let (outer_integers, outer_entries) = match self.cursors.last() {
            Some(parent) => (parent.integers.watched(), parent.entries.watched()),
            None => (0..0, 0..0),
        };
        let integers =
            IntegerCursor { remaining: integers, outer: outer_integers, toggled: BTreeSet::new(), snapshot: None };
        let entries =
            EntryCursor { remaining: entries, outer: outer_entries, removed: BTreeMap::new(), snapshot: None };
        self.cursors.push(Cursor { integers, entries, as_text });
    }

    /// Closes the innermost cursor, and passes its logs and snapshots to its parent.
    pub fn pop(&mut self) {
        if let Some(inner) = self.cursors.pop()
            && let Some(parent) = self.cursors.last_mut()
        {
            parent.integers.inherit(inner.integers);
            parent.entries.inherit(inner.entries);
        }
    }

    /// The innermost cursor, with `sparse_order` for it to read.
    pub fn innermost(&mut self) -> Option<(&mut Cursor<K>, &mut Option<BTreeSet<usize>>)> {
        Some((self.cursors.last_mut()?, &mut self.sparse_order))
    }

    #[inline(never)]
    pub fn log_added(&mut self, key: usize) {
        self.first_dense = self.first_dense.min(key);
        self.log_toggled(key);
    }

    #[inline(never)]
    pub fn log_removed(&mut self, key: usize) {
        self.log_toggled(key);
    }

    #[inline(always)]
    fn log_toggled(&mut self, key: usize) {
        if let Some(Cursor { integers, .. }) = self.cursors.last_mut()
            && (integers.remaining.contains(&key) || integers.outer.contains(&key))
            && integers.snapshot.is_none()
        {
            integers.toggle(key);
        }
    }

    pub fn log_removed_entry(&mut self, position: usize, key: &K) {
        if let Some(Cursor { entries, .. }) = self.cursors.last_mut()
            && (entries.remaining.contains(&position) || entries.outer.contains(&position))
            && entries.snapshot.is_none()
        {
            entries.removed.insert(position, key.clone());
        }
    }
}
