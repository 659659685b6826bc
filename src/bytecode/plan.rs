//! The plan for running the main rules in parallel, which the independence analysis produces.
//!
//! Each worker thread runs the main rules over a chunk of the input, with its own copy of the globals. [`GlobalUsage`]
//! puts each global that the rules use into a class, which determines what a worker receives and how the main thread
//! merges its results. A [`Reduction`] describes a variable whose updates are logged and then applied in input order.

use super::operand::{ColumnId, ReductionId, RoutineId};
use super::slot::Slot;
use crate::syntax::{Diagnostic, Relation};

/// What the coordinator needs in order to start workers and to merge their results.
pub struct ParallelPlan {
    /// The worker routine for the main rules: a copy that logs its reductions instead of applying them.
    pub main: RoutineId,
    pub usage: GlobalUsage,
    /// Each point at which a worker bails out and leaves its chunk to the main thread, with the reason.
    pub bailouts: Vec<Diagnostic>,
}

/// How the main rules, and the functions that they call, use the globals.
#[derive(Default)]
pub struct GlobalUsage {
    /// The globals that the rules only read. Each worker gets a copy.
    pub read_only: Vec<Slot>,
    /// The globals that each record assigns before it reads them. Only their last values are merged.
    pub record_local: Vec<Slot>,
    /// The globals that the rules only accumulate into, indexed by `ReductionId`. A read-only array is listed here too
    /// if workers log the missing keys that they look up in it.
    pub reductions: Vec<Reduction>,
    /// For each reduction, the first one whose subscript is the same expression, which may be itself. They share a hash
    /// table, so that a record's key is found once. That is right even where the keys turn out to differ.
    pub key_leaders: Vec<usize>,
    /// The read-only arrays whose elements the rules only read and test. Workers share these rather than copy them, so
    /// they are not in `read_only`. Indexed by `TableId`.
    pub shared_tables: Vec<Slot>,
    /// For each shared table, the field by which the rules first probe it, if the key is simply that.
    pub table_keys: Vec<Option<KeyField>>,
    /// The arrays that are partitioned by key. Each key belongs to one worker, which runs all the records that use it.
    pub partitioned: Vec<Slot>,
    /// If workers run the body of a `for (k in a)` rather than the main rules: its variable, which is record-local.
    pub loop_variable: Option<Slot>,
    /// Whether the rules read NR or FNR, so that a worker must know how many records precede its chunk.
    pub reads_record_numbers: bool,
    /// Whether merely reading an untyped element may turn it into a subarray.
    pub may_create_subarrays: bool,
    /// Whether the rules have a `for (k in a)`, whose order PROCINFO may set.
    pub has_key_loops: bool,
    /// Whether the rules print to a file or a command.
    pub redirects_output: bool,
    /// Whether the main thread must run the first record of each file, because the worker routine omits `FNR == 1`.
    pub needs_first_records: bool,
}

/// A field that is used as a key.
#[derive(Clone, Copy)]
pub enum KeyField {
    Number(u32),
    Column(ColumnId),
}

/// What a worker asks of a shared table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Probe {
    /// `key in table`
    Contains,
    /// `table[key]`. The worker bails out if the key is missing, because reading it would create it.
    Element,
    /// `table[key]`, where no rule can see a new element. A missing key is logged in this `Member` reduction.
    ElementOrLog(ReductionId),
}

/// A variable that the main rules only accumulate into.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reduction {
    pub slot: Slot,
    pub kind: ReductionKind,
    /// How many subscripts select an accumulator: none in a scalar, one in an array, and more in arrays of arrays.
    pub keys: u8,
}

impl Reduction {
    /// Whether a worker accumulates in a private copy of the variable, and so needs no log.
    pub fn is_worker_local(&self) -> bool {
        self.keys == 0 && matches!(self.kind, ReductionKind::Count | ReductionKind::Append)
    }
}

/// How the updates of a reduction combine. Each variant shows its simplest form.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ReductionKind {
    /// `x++`
    Count,
    /// `x += term`
    Sum,
    /// `if (value > x) x = value`
    MinMax(MinMax),
    /// A bare `a[key]`, which adds the key to a set.
    Member,
    /// `a[key] = value`, where the last value wins.
    Store,
    /// `x = x text`
    Append,
}

/// A running minimum or maximum, as in `if (value > x) x = value`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MinMax {
    /// The accumulator is replaced if `value relation x` holds.
    pub relation: Relation,
    pub guard: FirstValueGuard,
    /// Whether the form is `a[k] = value > a[k] ? value : a[k]`. It assigns the element even when the old value stays,
    /// which makes an untyped element a scalar.
    pub always_assigns: bool,
}

/// The condition under which a minimum or maximum accepts its first value without a comparison.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FirstValueGuard {
    /// No condition, or one such as `NR == 1` that is never true in a worker.
    None,
    /// `!(key in a) || ...`
    Absent,
    /// `x == "" || ...`
    Empty,
}
