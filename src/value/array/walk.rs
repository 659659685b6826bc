//! Hands out the keys of a `for (k in a)` a batch at a time, so that a loop that ends early costs little.
//!
//! A loop visits the keys that the array had when it began, whatever it does to the array meanwhile.

use super::cursor::{Ahead, Cursor, Walks};
use super::key::Key;
use crate::value::{Array, Value};
use std::collections::BTreeSet;

/// An array this small is handed out whole, and is not told of the loop.
const SMALL: usize = 48;
const FIRST_BATCH: usize = 8;
const BATCH: usize = 32;

/// Whether a loop has been given all its keys. If not, it must call `continue_walk` or `end_walk`.
#[derive(Clone, Copy, PartialEq)]
pub enum Progress {
    Finished,
    Unfinished,
}

impl<V> Ahead<V> {
    fn is_finished(&self) -> bool {
        self.integers.is_empty() && self.entries.is_empty()
    }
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
        let mut sparse: Vec<_> = self.sparse.iter().map(|(key, value)| (*key, value)).collect();
        sparse.sort_unstable_by_key(|entry| entry.0);
        let integers = self.dense.iter().enumerate().chain(sparse).map(|(key, value)| (Key::Integer(key), value));
        let others = self.entries.iter().map(|(key, value)| (Key::Other(key.clone()), value));
        integers.chain(others).filter(|(_, value)| !value.is_absent())
    }

    /// What `for (k in a)` assigns to `k` for a key of this array.
    pub fn loop_value(&self, key: Key) -> Value {
        loop_value(key, self.began_with_text)
    }

    /// Appends the first keys of a new loop to `out`.
    #[inline]
    pub fn begin_walk(&mut self, out: &mut Vec<Value>) -> Progress {
        if !self.sparse.is_empty() || self.dense.len() + self.entries.len() > SMALL {
            return self.begin_long_walk(out);
        }
        for integer in (0..self.dense.len()).filter(|&integer| !self.dense[integer].is_absent()) {
            out.push(self.loop_value(Key::Integer(integer)));
        }
        for (key, _) in self.entries.iter().filter(|(key, _)| !key.is_absent()) {
            out.push(self.loop_value(Key::Other(key.clone())));
        }
        Progress::Finished
    }

    #[inline(never)]
    fn begin_long_walk(&mut self, out: &mut Vec<Value>) -> Progress {
        let mut walks = self.walks.take().unwrap_or_default();
        let gap = self.dense.iter().skip(walks.first_dense).take_while(|value| value.is_absent()).count();
        walks.first_dense = self.dense.len().min(walks.first_dense + gap);
        walks.first_entry += self.entries[walks.first_entry..].iter().take_while(|(key, _)| key.is_absent()).count();
        let end = self.sparse_order(&mut walks).last().map_or(self.dense.len(), |last| last + 1);
        walks.cursors.push(Cursor::Live(Ahead {
            integers: walks.first_dense..end,
            entries: walks.first_entry..self.entries.len(),
            as_text: self.began_with_text,
            added: BTreeSet::new(),
            removed: BTreeSet::new(),
            removed_entries: Default::default(),
        }));
        self.walks = Some(walks);
        self.hand_out(FIRST_BATCH, out)
    }

    fn sparse_order<'w>(&self, walks: &'w mut Walks<Value>) -> &'w BTreeSet<usize> {
        walks.sparse_order.get_or_insert_with(|| self.sparse.iter().map(|entry| entry.0).collect())
    }

    /// Appends more keys of the innermost loop.
    pub fn continue_walk(&mut self, out: &mut Vec<Value>) -> Progress {
        self.hand_out(BATCH, out)
    }

    /// Ends the innermost loop early.
    pub fn end_walk(&mut self) {
        self.walks.as_mut().and_then(|walks| walks.cursors.pop());
    }

    fn hand_out(&mut self, count: usize, out: &mut Vec<Value>) -> Progress {
        let Some(mut walks) = self.walks.take() else { return Progress::Finished };
        let mut cursor = walks.cursors.pop();
        let is_finished = match &mut cursor {
            Some(Cursor::Live(ahead)) => {
                self.read_ahead(ahead, self.sparse_order(&mut walks), count, out);
                ahead.is_finished()
            }
            Some(Cursor::Copied(keys)) => {
                out.extend(keys.by_ref().take(count));
                keys.len() == 0
            }
            None => true,
        };
        walks.cursors.extend(cursor.filter(|_| !is_finished));
        self.walks = Some(walks);
        if is_finished { Progress::Finished } else { Progress::Unfinished }
    }

    /// Appends about `count` keys, or all that are left.
    fn read_ahead(&self, ahead: &mut Ahead<Value>, sparse: &BTreeSet<usize>, count: usize, out: &mut Vec<Value>) {
        let end = out.len().saturating_add(count);
        self.read_integers(ahead, sparse, end, out);
        while out.len() < end
            && let Some(at) = ahead.entries.next()
        {
            let key = &self.entries[at].0;
            let key = if key.is_absent() { ahead.removed_entries.remove(&at) } else { Some(key.clone()) };
            out.extend(key.map(|key| loop_value(Key::Other(key), ahead.as_text)));
        }
    }

    /// Appends integer keys until `out` is `end` long.
    fn read_integers(&self, ahead: &mut Ahead<Value>, sparse: &BTreeSet<usize>, end: usize, out: &mut Vec<Value>) {
        if ahead.integers.is_empty() {
            return;
        }
        let dense = ahead.integers.start..ahead.integers.end.min(self.dense.len());
        let dense = dense.filter(|&integer| !self.dense[integer].is_absent());
        let present = dense.chain(sparse.range(ahead.integers.clone()).copied());
        let mut kept = present.filter(|integer| ahead.added.is_empty() || !ahead.added.contains(integer)).peekable();
        while out.len() < end {
            let removed = ahead.removed.first().copied();
            let next = kept.next_if(|&integer| removed.is_none_or(|removed| integer < removed));
            let Some(integer) = next.or_else(|| ahead.removed.pop_first()) else {
                ahead.integers.start = ahead.integers.end;
                return;
            };
            ahead.integers.start = integer + 1;
            out.push(loop_value(Key::Integer(integer), ahead.as_text));
        }
    }

    /// Has each loop copy the keys that it has yet to visit, before the array is emptied or moves its entries.
    #[cold]
    pub(super) fn detach_walks(&mut self) {
        let Some(mut walks) = self.walks.take() else { return };
        let mut cursors = std::mem::take(&mut walks.cursors);
        for cursor in &mut cursors {
            if let Cursor::Live(ahead) = cursor {
                let mut keys = Vec::new();
                self.read_ahead(ahead, self.sparse_order(&mut walks), usize::MAX, &mut keys);
                *cursor = Cursor::Copied(keys.into_iter());
            }
        }
        self.walks = (!cursors.is_empty()).then(|| Box::new(Walks { cursors, ..Walks::default() }));
    }
}
