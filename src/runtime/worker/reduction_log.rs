//! Per-worker logs of updates to reduction variables, such as `sum += $1` or `count[$2]++`.
//!
//! A worker cannot write the main VM's variables, so it records each update in its [`ReductionLog`]. That has an
//! [`Accumulator`] for each reduction, and a [`GroupTable`] for each key that the reductions use. Updates are applied
//! in batches, as in a vectorised database engine. After each chunk, the main thread merges the results in input order.

use super::accumulator::Accumulator;
use super::chunk_result::{NewGroups, ReductionUpdates};
use super::group_table::GroupTable;
use crate::bytecode::{Contribution, GlobalUsage, ReductionId, ReductionKind};
use crate::config::Settings;
use crate::runtime::error::Fallible;
use crate::value::{Converter, Value};
use std::cell::Cell;
use std::mem::take;
use std::rc::Rc;

/// The least and the greatest number that cannot change a scalar minimum or maximum, and so need not be logged. For any
/// other reduction, the range is empty. JIT code reads both numbers directly.
pub type IgnoredRange = Cell<[f64; 2]>;

const EMPTY_RANGE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

#[derive(Default)]
pub struct ReductionLog<'a> {
    /// Indexed by [`ReductionId`]. It is an `Rc`, so that borrowing the log does not invalidate JIT code's pointer to
    /// it.
    ignored: Rc<[IgnoredRange]>,
    /// Indexed by [`ReductionId`].
    accumulators: Vec<Accumulator>,
    /// Indexed like `accumulators`. Reductions with the same subscript share the table of the first, their *leader*.
    tables: Vec<GroupTable>,
    /// For each reduction, the index of its leader.
    leaders: &'a [usize],
    /// For each table, the reductions that use it.
    members: Vec<Vec<usize>>,
}

impl<'a> ReductionLog<'a> {
    pub fn new(usage: &'a GlobalUsage, settings: &Settings) -> Self {
        let mut members = vec![Vec::new(); usage.reductions.len()];
        for (reduction, &leader) in usage.key_leaders.iter().enumerate() {
            members[leader].push(reduction);
        }
        ReductionLog {
            ignored: usage.reductions.iter().map(|_| Cell::new(EMPTY_RANGE)).collect(),
            accumulators: usage.reductions.iter().copied().map(Accumulator::new).collect(),
            tables: usage
                .reductions
                .iter()
                .map(|reduction| GroupTable::new(reduction.keys.into(), settings.chunk_size))
                .collect(),
            leaders: &usage.key_leaders,
            members,
        }
    }

    /// True if the reduction is a scalar minimum or maximum that already has a value at least as good as `number`. The
    /// update then need not be logged.
    #[inline(always)]
    pub fn cannot_change_extreme(&self, reduction: ReductionId, number: f64) -> bool {
        let [least, greatest] = self.ignored[reduction.index()].get();
        least <= number && number <= greatest
    }

    /// The ranges behind [`Self::cannot_change_extreme`], which stay where they are as long as the log lives.
    #[cfg(feature = "native")]
    pub fn ignored_ranges(&self) -> *const IgnoredRange {
        self.ignored.as_ptr()
    }

    /// Logs one term of a scalar sum.
    #[inline(always)]
    pub fn log_term(&mut self, reduction: ReductionId, term: f64) -> Fallible {
        self.accumulators[reduction.index()].push_term(term)
    }

    /// Logs any update. `operands` holds the contributed value, if the contribution has one, and then the subscripts.
    /// An array's update that has no subscripts reuses the key that was last added to its table.
    #[inline(never)]
    pub fn log(
        &mut self,
        reduction: ReductionId,
        contribution: Contribution,
        operands: &mut [Value],
        convert: &Converter,
    ) -> Fallible {
        let subscripts = &mut operands[usize::from(contribution.is_operand())..];
        if !subscripts.is_empty() {
            self.log_key(reduction, subscripts.iter_mut().map(take), convert)?;
        }
        let value = match contribution {
            Contribution::Value => take(&mut operands[0]),
            Contribution::NegatedValue => Value::number(-convert.number(&operands[0])),
            Contribution::Step(by) => Value::number(by.into()),
            Contribution::Nothing => Value::UNASSIGNED,
        };
        self.log_value(reduction, value, convert)
    }

    /// The first half of [`Self::log`]: adds a key to the batch of the reduction's table.
    #[inline(always)]
    pub fn log_key(
        &mut self,
        reduction: ReductionId,
        subscripts: impl IntoIterator<Item = Value>,
        convert: &Converter,
    ) -> Fallible {
        let leader = self.leaders[reduction.index()];
        if self.tables[leader].is_batch_full() {
            self.apply_batch(leader, convert)?;
        }
        self.tables[leader].add(subscripts);
        Ok(())
    }

    /// The second half of [`Self::log`]. A count and a set ignore the value.
    #[inline(always)]
    pub fn log_value(&mut self, reduction: ReductionId, value: Value, convert: &Converter) -> Fallible {
        let place = self.tables[self.leaders[reduction.index()]].last_place();
        let accumulator = &mut self.accumulators[reduction.index()];
        match accumulator.kind() {
            ReductionKind::Count | ReductionKind::Member => {}
            ReductionKind::Sum => accumulator.push_term(convert.number(&value))?,
            ReductionKind::MinMax(_) => accumulator.push_candidate(value, convert)?,
            ReductionKind::Store | ReductionKind::Append => accumulator.push_value(value),
        }
        if accumulator.is_scalar() {
            return self.apply_to_scalar(reduction, convert);
        }
        accumulator.push_place(place);
        Ok(())
    }

    /// Applies a scalar's update at once, because it has no key to resolve.
    #[inline(never)]
    fn apply_to_scalar(&mut self, reduction: ReductionId, convert: &Converter) -> Fallible {
        let accumulator = &mut self.accumulators[reduction.index()];
        if accumulator.kind() != ReductionKind::Sum {
            accumulator.push_place(0);
            accumulator.apply(&[0], 1, convert)?;
            self.ignored[reduction.index()].set(accumulator.ignored_range().unwrap_or(EMPTY_RANGE));
        }
        Ok(())
    }

    /// Resolves the batch of one table, and applies the buffered updates of the reductions that share it.
    #[inline(never)]
    fn apply_batch(&mut self, leader: usize, convert: &Converter) -> Fallible {
        let (resolved, group_count) = self.tables[leader].resolve(convert);
        for &member in &self.members[leader] {
            self.accumulators[member].apply(resolved, group_count, convert)?;
        }
        Ok(())
    }

    /// The logged terms of each reduction, so that a router can roll back those of a record that it routes.
    #[inline(always)]
    pub(super) fn terms_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.accumulators.iter_mut().map(Accumulator::terms_mut)
    }

    /// Ends a chunk. Returns the new groups of each table, and the updates to each reduction.
    pub(super) fn take_updates(&mut self, convert: &Converter) -> Fallible<(Vec<NewGroups>, Vec<ReductionUpdates>)> {
        for leader in 0..self.tables.len() {
            self.apply_batch(leader, convert)?;
        }
        let new_groups = self.tables.iter_mut().map(GroupTable::take_new_groups).collect();
        let mut updates = Vec::with_capacity(self.accumulators.len());
        for (accumulator, &leader) in self.accumulators.iter_mut().zip(self.leaders) {
            updates.push(accumulator.take_updates());
            if self.tables[leader].is_bypassed() {
                accumulator.forget_groups();
            }
        }
        Ok((new_groups, updates))
    }
}
