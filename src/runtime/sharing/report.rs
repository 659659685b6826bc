//! All that one chunk did.

use super::portable::Portable;
use crate::bytecode::Slot;

#[derive(Default)]
pub struct Report {
    /// Which worker ran it.
    pub worker: usize,
    pub records: usize,
    /// The bytes of those records.
    pub len: u64,
    pub output: Vec<u8>,
    /// The last values of the variables that it assigned.
    pub(super) assigned: Vec<(Slot, Portable)>,
    /// For each reduction of the plan.
    pub(super) updates: Vec<Updates>,
}

/// What one chunk did to one reduction. Cells are numbered by the worker, in the order of its `new_keys`.
#[derive(Default)]
pub struct Updates {
    pub new_keys: Vec<Portable>,
    /// A count, a best value or a mark for each cell that was touched.
    pub latest: Vec<(u32, Portable)>,
    pub terms: Vec<f64>,
    pub term_cells: Vec<u32>,
    /// For a scalar whose terms are all integers: their sum, and the sum of their magnitudes.
    pub subtotal: Option<(f64, f64)>,
}

impl Report {
    /// For a chunk that ran out of memory. It allocates nothing.
    pub fn of_output(output: Vec<u8>) -> Report {
        Report { output, ..Report::default() }
    }
}
