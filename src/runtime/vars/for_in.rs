//! The `for (k in a)` loops that are under way.

use super::access::{array_of, fetch};
use crate::bytecode::{Access, Slot};
use crate::runtime::error::Fallible;
use crate::value::{IterationStatus, Value};

#[derive(Default)]
pub struct ForInLoops {
    /// The next few keys of each loop, the innermost loop's last, and each loop's in reverse.
    keys: Vec<Value>,
    /// Where the innermost loop's keys start.
    floor: usize,
    loops: Vec<Loop>,
}

struct Loop {
    outer_floor: usize,
    /// The array, while it has more keys to give.
    array: Option<Value>,
}

impl ForInLoops {
    /// Starts a loop in the array's own order.
    #[inline]
    pub fn begin(&mut self, array: &Value) -> Fallible {
        let floor = self.keys.len();
        let progress = array_of(array)?.borrow_mut().begin_iteration(&mut self.keys);
        self.open(floor, (progress == IterationStatus::Unfinished).then(|| array.clone()));
        Ok(())
    }

    pub fn begin_sorted(&mut self, keys: impl Iterator<Item = Value>) {
        let floor = self.keys.len();
        self.keys.extend(keys);
        self.open(floor, None);
    }

    #[inline]
    fn open(&mut self, floor: usize, array: Option<Value>) {
        self.keys[floor..].reverse();
        self.loops.push(Loop { outer_floor: self.floor, array });
        self.floor = floor;
    }

    /// Assigns the innermost loop's next key to its variable, and returns whether there was one.
    #[inline(always)]
    pub fn assign_next_key(&mut self, variable: &mut Value, slot: Slot) -> Fallible<bool> {
        let Some(key) = self.next_key() else { return Ok(false) };
        if variable.is_array() {
            fetch(variable, Access::Scalar, Some(slot))?;
        }
        // A key is compact already.
        *variable = key;
        Ok(true)
    }

    #[inline(always)]
    fn next_key(&mut self) -> Option<Value> {
        if self.keys.len() > self.floor { self.keys.pop() } else { self.next_batch() }
    }

    #[inline(never)]
    fn next_batch(&mut self) -> Option<Value> {
        let array = &mut self.loops.last_mut()?.array;
        if array.as_ref()?.as_array()?.borrow_mut().continue_iteration(&mut self.keys) == IterationStatus::Finished {
            *array = None;
        }
        self.keys[self.floor..].reverse();
        if self.keys.len() > self.floor { self.keys.pop() } else { None }
    }

    #[inline(never)]
    pub fn end(&mut self) {
        let Some(Loop { outer_floor, array }) = self.loops.pop() else { return };
        if let Some(array) = array.as_ref().and_then(Value::as_array) {
            array.borrow_mut().end_iteration();
        }
        self.keys.truncate(self.floor);
        self.floor = outer_floor;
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
