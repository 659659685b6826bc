//! The `for (k in a)` loops that are under way.

use crate::value::Value;

/// For each, the innermost last, the keys that it has yet to visit.
#[derive(Default)]
pub struct Loops(Vec<std::vec::IntoIter<Value>>);

impl Loops {
    pub fn begin(&mut self, keys: Vec<Value>) {
        self.0.push(keys.into_iter());
    }

    #[inline(always)]
    pub fn next_key(&mut self) -> Option<Value> {
        self.0.last_mut()?.next()
    }

    pub fn end(&mut self) {
        self.0.pop();
    }

    pub fn depth(&self) -> usize {
        self.0.len()
    }

    /// Ends the loops that a routine left unfinished.
    pub fn unwind_to(&mut self, depth: usize) {
        self.0.truncate(depth);
    }
}
