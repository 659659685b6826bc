//! Produces the keys of a `for (k in a)` in batches, so that a loop that ends early costs little.
//!
//! A loop visits the keys that the array had when it began, whatever happens to the array meanwhile. A small array
//! gives all its keys at once. A larger one opens a cursor, which logs the changes that the loop must not see.

use super::cursor::{EntryCursor, EntrySnapshot, IntegerCursor};
use super::key::Key;
use crate::value::{Array, Value};
use std::collections::BTreeSet;
use std::ops::Range;

/// An array up to this size gives all its keys at once, which is cheaper than a cursor.
const MAX_SINGLE_BATCH: usize = 48;
/// The first batch is small, because many loops take one key and break.
const FIRST_BATCH: usize = 8;
/// Later batches are larger, to amortise finding the cursor's position.
const BATCH: usize = 32;

/// Whether a loop has received all its keys. If not, it must call `continue_iteration` or `end_iteration`.
#[derive(Clone, Copy, PartialEq)]
pub enum IterationStatus {
    Finished,
    Unfinished,
}

/// What `for (k in a)` assigns to `k`. An array whose first key was not an integer gives plain text, as in gawk.
#[inline(always)]
fn loop_value(key: Key, as_text: bool) -> Value {
    match key {
        Key::Other(text) if text.is_text() => text,
        _ if as_text => key.to_text(),
        Key::Integer(integer) => Value::index(integer as i64),
        Key::Other(number) => Value::index(number.raw_number() as i64),
    }
}

impl Array {
    /// The elements in the order of `for (k in a)`: integer keys ascending, then the others as they were inserted.
    pub fn iter(&self) -> impl Iterator<Item = (Key, &Value)> {
        let integers =
            self.dense.iter().enumerate().chain(self.sparse.sorted()).map(|(key, value)| (Key::Integer(key), value));
        let others = self.entries.iter().map(|(key, value)| (Key::Other(key.clone()), value));
        integers.chain(others).filter(|(_, value)| !value.is_absent())
    }

    /// The values of the elements, in no particular order.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        let hashed = self.sparse.iter().map(|entry| &entry.1).chain(self.entries.iter().map(|entry| &entry.1));
        self.dense.iter().chain(hashed).filter(|value| !value.is_absent())
    }

    /// The elements by their keys, with absent values in the gaps. `None` unless all are in the dense vector, and
    /// `for (k in a)` gives their keys as integers.
    pub fn as_list(&self) -> Option<&[Value]> {
        (self.dense_count == self.len() && !self.began_with_text).then_some(&self.dense)
    }

    /// What `for (k in a)` assigns to `k` for a key of this array.
    pub fn loop_value(&self, key: Key) -> Value {
        loop_value(key, self.began_with_text)
    }

    /// Appends the first keys of a new loop to `out`.
    #[inline]
    pub fn begin_iteration(&mut self, out: &mut Vec<Value>) -> IterationStatus {
        if !self.sparse.is_empty() || self.dense.len() + self.entries.len() > MAX_SINGLE_BATCH {
            return self.open_cursor(out);
        }
        for integer in (0..self.dense.len()).filter(|&integer| !self.dense[integer].is_absent()) {
            out.push(self.loop_value(Key::Integer(integer)));
        }
        for (key, _) in self.entries.iter().filter(|(key, _)| !key.is_absent()) {
            out.push(self.loop_value(Key::Other(key.clone())));
        }
        IterationStatus::Finished
    }

    #[inline(never)]
    fn open_cursor(&mut self, out: &mut Vec<Value>) -> IterationStatus {
        let mut state = self.iteration.take().unwrap_or_default();
        let gap = self.dense.iter().skip(state.first_dense).take_while(|value| value.is_absent()).count();
        state.first_dense = self.dense.len().min(state.first_dense + gap);
        state.first_entry += self.entries[state.first_entry..].iter().take_while(|(key, _)| key.is_absent()).count();
        let end = self.sorted_sparse_keys(&mut state.sparse_order).last().map_or(self.dense.len(), |last| last + 1);
        state.push(state.first_dense..end, state.first_entry..self.entries.len(), self.began_with_text);
        self.iteration = Some(state);
        self.next_batch(FIRST_BATCH, out)
    }

    fn sorted_sparse_keys<'c>(&self, cache: &'c mut Option<BTreeSet<usize>>) -> &'c BTreeSet<usize> {
        cache.get_or_insert_with(|| self.sparse.iter().map(|entry| entry.0).collect())
    }

    /// Appends the innermost loop's next keys to `out`.
    pub fn continue_iteration(&mut self, out: &mut Vec<Value>) -> IterationStatus {
        self.next_batch(BATCH, out)
    }

    /// Ends the innermost loop early.
    pub fn end_iteration(&mut self) {
        if let Some(state) = &mut self.iteration {
            state.pop();
        }
    }

    /// Appends up to `count` keys of the innermost loop, and closes its cursor after the last.
    fn next_batch(&mut self, count: usize, out: &mut Vec<Value>) -> IterationStatus {
        let Some(mut state) = self.iteration.take() else { return IterationStatus::Finished };
        let mut status = IterationStatus::Finished;
        if let Some((cursor, sparse_order)) = state.innermost() {
            let limit = out.len() + count;
            if !cursor.integers.remaining.is_empty() {
                self.read_integers(&mut cursor.integers, sparse_order, cursor.as_text, limit, out);
            }
            self.read_entries(&mut cursor.entries, cursor.as_text, limit, out);
            if cursor.integers.remaining.is_empty() && cursor.entries.remaining.is_empty() {
                state.pop();
            } else {
                status = IterationStatus::Unfinished;
            }
        }
        self.iteration = Some(state);
        status
    }

    /// Appends integer keys until `out` has `limit` values. The loop began with the keys that are either present or
    /// toggled, but not both.
    fn read_integers(
        &self,
        cursor: &mut IntegerCursor,
        sparse_order: &mut Option<BTreeSet<usize>>,
        as_text: bool,
        limit: usize,
        out: &mut Vec<Value>,
    ) {
        let (dense, sparse) = match &cursor.snapshot {
            Some(snapshot) => (&[][..], snapshot),
            None => (&self.dense[..], self.sorted_sparse_keys(sparse_order)),
        };
        let mut present = present_integers(dense, sparse, cursor.remaining.clone());
        let mut toggled = cursor.toggled.range(cursor.remaining.clone()).copied();
        // No key is as large as this, so an exhausted side loses every comparison.
        const END: usize = usize::MAX;
        let mut next_toggled = toggled.next().unwrap_or(END);
        while out.len() < limit {
            let next_present = present.next().unwrap_or(END);
            while next_toggled < next_present {
                out.push(loop_value(Key::Integer(next_toggled), as_text));
                cursor.remaining.start = next_toggled + 1;
                if out.len() == limit {
                    return;
                }
                next_toggled = toggled.next().unwrap_or(END);
            }
            if next_present == END {
                cursor.remaining.start = cursor.remaining.end;
                return;
            }
            if next_present == next_toggled {
                next_toggled = toggled.next().unwrap_or(END);
            } else {
                out.push(loop_value(Key::Integer(next_present), as_text));
            }
            cursor.remaining.start = next_present + 1;
        }
    }

    /// Appends keys of the entry list until `out` has `limit` values.
    fn read_entries(&self, cursor: &mut EntryCursor<Value>, as_text: bool, limit: usize, out: &mut Vec<Value>) {
        while out.len() < limit
            && let Some(position) = cursor.remaining.next()
        {
            let mut key = match &cursor.snapshot {
                Some(snapshot) => &snapshot.keys[position - snapshot.start],
                None => &self.entries[position].0,
            };
            if key.is_absent() {
                let Some(removed) = cursor.removed.get(&position) else { continue };
                key = removed;
            }
            out.push(loop_value(Key::Other(key.clone()), as_text));
        }
    }

    /// Saves the entry keys that active loops still need, before compaction changes their positions.
    #[cold]
    pub(super) fn snapshot_entries(&mut self) {
        let Some(state) = &mut self.iteration else { return };
        state.first_entry = 0;
        if let Some((cursor, _)) = state.innermost()
            && cursor.entries.snapshot.is_none()
        {
            let watched = cursor.entries.watched();
            let keys = self.entries[watched.clone()].iter().map(|entry| entry.0.clone()).collect();
            cursor.entries.snapshot = Some(EntrySnapshot { start: watched.start, keys });
        }
    }

    /// Saves all the keys that active loops still need, before the array is cleared.
    #[cold]
    pub(super) fn snapshot_keys(&mut self) {
        self.snapshot_entries();
        let Some(mut state) = self.iteration.take() else { return };
        // Without an active loop, the state is dropped: its caches are about to be stale.
        let Some((cursor, sparse_order)) = state.innermost() else { return };
        if cursor.integers.snapshot.is_none() {
            let keys = present_integers(&self.dense, self.sorted_sparse_keys(sparse_order), cursor.integers.watched());
            cursor.integers.snapshot = Some(keys.collect());
        }
        state.first_dense = 0;
        state.sparse_order = None;
        self.iteration = Some(state);
    }
}

/// The integer keys in `range`, ascending. Every sparse key lies beyond the dense vector.
#[inline(always)]
fn present_integers(dense: &[Value], sparse: &BTreeSet<usize>, range: Range<usize>) -> impl Iterator<Item = usize> {
    let in_dense = (range.start..range.end.min(dense.len())).filter(|&key| !dense[key].is_absent());
    in_dense.chain(sparse.range(range).copied())
}
