//! How often each statement has run, in a program that is compiled for a profile or for coverage.

use crate::bytecode::{CounterId, Program};

pub struct Counters {
    /// Indexed by `CounterId`.
    counts: Vec<u64>,
}

impl Counters {
    pub fn new(program: &Program) -> Counters {
        Counters { counts: vec![0; program.counters.len()] }
    }

    pub fn increment(&mut self, id: CounterId) {
        self.counts[id.index()] += 1;
    }

    pub fn counts(&self) -> &[u64] {
        &self.counts
    }

    /// A worker gets nothing, because a program that counts runs on one thread.
    pub fn fork(&self) {
        let Counters { counts: _ } = self;
    }
}
