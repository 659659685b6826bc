//! The stack of active `for (k in a)` loops.
//!
//! An unsorted loop fetches its array's keys in batches, so that it need not copy them all. A sorted loop gets its
//! first keys at the start, and the rest if it goes on. Nested loops share one stack of pending keys, so starting a
//! loop rarely allocates.

use super::access::{array_of, fetch};
use crate::bytecode::{Access, Slot};
use crate::runtime::error::Fallible;
use crate::value::{IterationStatus, Value};

#[derive(Default)]
pub struct ForInLoops {
    /// The pending keys of every loop, innermost on top. Each batch is reversed, so `pop` gives the next.
    keys: Vec<Value>,
    /// Where the innermost loop's keys start.
    base: usize,
    loops: Vec<Loop>,
}

struct Loop {
    /// The enclosing loop's `base`, to restore when this loop ends.
    outer_base: usize,
    /// The array, until its last batch of keys has been fetched.
    array: Option<Value>,
    rest: Option<RemainingKeys>,
    /// How many keys the loop began with.
    len: usize,
}

/// Sorts the keys that a sorted loop has not been given yet, and appends them.
type RemainingKeys = Box<dyn FnOnce(&mut Vec<Value>)>;

impl ForInLoops {
    /// Starts a loop in the array's own order.
    #[inline]
    pub fn begin(&mut self, array: &Value) -> Fallible {
        let base = self.keys.len();
        let mut elements = array_of(array)?.borrow_mut();
        let status = elements.begin_iteration(&mut self.keys);
        self.push_loop(base, elements.len(), (status == IterationStatus::Unfinished).then(|| array.clone()));
        Ok(())
    }

    /// Starts a loop over `len` keys, of which these are the first.
    pub fn begin_sorted(&mut self, keys: impl Iterator<Item = Value>, len: usize) {
        let base = self.keys.len();
        self.keys.extend(keys);
        self.push_loop(base, len, None);
    }

    /// Gives the innermost loop, which is sorted, the source of its remaining keys.
    pub fn continue_with(&mut self, rest: RemainingKeys) {
        if let Some(innermost) = self.loops.last_mut() {
            innermost.rest = Some(rest);
        }
    }

    #[inline]
    fn push_loop(&mut self, base: usize, len: usize, array: Option<Value>) {
        self.keys[base..].reverse();
        self.loops.push(Loop { outer_base: self.base, array, rest: None, len });
        self.base = base;
    }

    /// Assigns the innermost loop's next key to its variable, and returns whether there was one.
    #[inline(always)]
    pub fn assign_next_key(&mut self, variable: &mut Value, slot: Slot) -> Fallible<bool> {
        let Some(key) = self.next_key() else { return Ok(false) };
        if variable.is_array() {
            fetch(variable, Access::Scalar, Some(slot))?;
        }
        // A key never keeps a much larger buffer alive, so it needs none of the copying that `Value::assign` does.
        *variable = key;
        Ok(true)
    }

    #[inline(always)]
    fn next_key(&mut self) -> Option<Value> {
        if self.keys.len() > self.base { self.keys.pop() } else { self.next_batch() }
    }

    #[inline(never)]
    fn next_batch(&mut self) -> Option<Value> {
        let Loop { array, rest, .. } = self.loops.last_mut()?;
        if let Some(rest) = rest.take() {
            rest(&mut self.keys);
        } else if array.as_ref()?.as_array()?.borrow_mut().continue_iteration(&mut self.keys)
            == IterationStatus::Finished
        {
            *array = None;
        }
        self.keys[self.base..].reverse();
        if self.keys.len() > self.base { self.keys.pop() } else { None }
    }

    #[inline(never)]
    pub fn end(&mut self) {
        let Some(Loop { outer_base, array, .. }) = self.loops.pop() else { return };
        if let Some(array) = array.as_ref().and_then(Value::as_array) {
            array.borrow_mut().end_iteration();
        }
        self.keys.truncate(self.base);
        self.base = outer_base;
    }

    /// How many keys the innermost loop began with, or 0 if there is none.
    pub fn innermost_len(&self) -> usize {
        self.loops.last().map_or(0, |innermost| innermost.len)
    }

    /// Moves the innermost loop's next keys to `out`, until that has `most`.
    pub fn take_keys(&mut self, most: usize, out: &mut Vec<Value>) {
        while out.len() < most
            && let Some(key) = self.next_key()
        {
            out.push(key);
        }
    }

    /// Gives back the last keys that [`Self::take_keys`] has taken.
    pub fn return_keys(&mut self, keys: impl DoubleEndedIterator<Item = Value>) {
        self.keys.extend(keys.rev());
    }

    pub fn depth(&self) -> usize {
        self.loops.len()
    }

    /// Ends the loops that a routine left unfinished.
    #[inline]
    pub fn unwind_to(&mut self, depth: usize) {
        while self.loops.len() > depth {
            self.end();
        }
    }
}
