//! Applies each chunk's result to the main VM's variables, as if the main VM had run the chunk itself.
//!
//! One [`Merger`] serves one pool, on the main thread, and gets the results in input order. Merging has two steps.
//! [`Merger::prepare`] checks a result against the present variables and changes none, so that the main VM can still
//! run the chunk instead. [`Merger::apply`] then makes the changes.

use super::accumulator::totally_ordered_number;
use super::chunk_result::{ChunkResult, GroupLifetime};
use super::totals::{Totals, apply_to_scalar};
use crate::bytecode::{FirstValueGuard, GlobalUsage, MinMax, ReductionKind};
use crate::runtime::error::Fallible;
use crate::runtime::vars::{SendValue, Variables, array_in, array_len, definite_array};
use crate::value::{Converter, Key, Value};

/// Checking one element by its key costs about as much as scanning this many.
const SCANNED_PER_LOOKUP: usize = 8;

pub struct Merger<'a> {
    usage: &'a GlobalUsage,
    /// Indexed by worker.
    workers: Vec<WorkerGroups>,
    /// Indexed by reduction.
    checks: Vec<ElementCheck>,
    /// For each reduction that logs the missing keys of a shared table: an array of those keys. The table itself cannot
    /// change while workers read it.
    missing_keys: Vec<Option<Value>>,
}

/// The main thread's view of one worker's groups. Both vectors are indexed by reduction.
#[derive(Clone)]
struct WorkerGroups {
    /// The subscripts of each group. Empty unless the reduction is one of `GlobalUsage::key_leaders`.
    keys: Vec<Vec<Key>>,
    totals: Vec<Totals>,
}

/// What is known about the elements that a reduction's array had before the pool. Those that merging creates or changes
/// are always mergeable.
#[derive(Clone, Copy, PartialEq)]
enum ElementCheck {
    /// This many have been checked one by one, so that starting a pool costs nothing for each element of a large array.
    OnUse(usize),
    /// A scan has found all of them mergeable.
    AllMergeable,
    /// A scan has found one that is not, which no worker may ever use.
    SomeUnmergeable,
}

impl<'a> Merger<'a> {
    /// Whether the reduction variables hold values into which results can be merged. Their elements are checked later.
    pub fn can_merge_into(usage: &GlobalUsage, variables: &Variables, convert: &Converter) -> bool {
        usage.reductions.iter().all(|reduction| {
            let variable = variables.get(reduction.slot);
            if reduction.keys == 0 {
                is_mergeable(reduction.kind, variable, convert)
            } else {
                variable.is_untyped() || definite_array(variable).is_some()
            }
        })
    }

    pub fn new(usage: &'a GlobalUsage, workers: usize) -> Merger<'a> {
        let count = usage.reductions.len();
        let groups = WorkerGroups { keys: vec![Vec::new(); count], totals: vec![Totals::default(); count] };
        let is_shared = |slot| usage.shared_tables.contains(slot);
        Merger {
            usage,
            workers: vec![groups; workers],
            checks: vec![ElementCheck::OnUse(0); count],
            missing_keys: usage.reductions.iter().map(|it| is_shared(&it.slot).then_some(Value::UNTYPED)).collect(),
        }
    }

    /// Takes in the new groups of `result`, and returns whether it can be applied. The chunk must have used each
    /// variable as the type that it has now, scalar or array, and each element that it updates must be mergeable.
    pub fn prepare(&mut self, result: &ChunkResult, variables: &Variables, convert: &Converter) -> bool {
        let keeps_type = |old: &Value, new: &SendValue| old.is_untyped() || old.is_array() == new.is_array();
        if !result.assigned.iter().all(|(slot, value)| keeps_type(variables.get(*slot), value)) {
            return false;
        }
        let WorkerGroups { keys, totals } = &mut self.workers[result.worker];
        for (keys, new_groups) in keys.iter_mut().zip(&result.new_groups) {
            if new_groups.lifetime == GroupLifetime::Chunk {
                keys.clear();
            }
            keys.extend(new_groups.keys.keys(convert));
        }
        for (index, (reduction, updates)) in self.usage.reductions.iter().zip(&result.updates).enumerate() {
            if reduction.keys == 0 {
                continue;
            }
            let (leader, depth) = (self.usage.key_leaders[index], usize::from(reduction.keys));
            if result.new_groups[leader].lifetime == GroupLifetime::Chunk {
                totals[index].clear();
            }
            let (variable, check) = (variables.get(reduction.slot), &mut self.checks[index]);
            if let ElementCheck::OnUse(count) = check {
                *count += updates.new_groups.len();
                if *count * SCANNED_PER_LOOKUP > array_len(variable) {
                    let are_all = are_all_mergeable(reduction.kind, variable, depth, convert);
                    *check = if are_all { ElementCheck::AllMergeable } else { ElementCheck::SomeUnmergeable };
                }
            }
            let is_mergeable = |&group: &u32| {
                is_element_mergeable(
                    reduction.kind,
                    variable,
                    &keys[leader][group as usize * depth..][..depth],
                    convert,
                )
            };
            if *check != ElementCheck::AllMergeable && !updates.new_groups.iter().all(is_mergeable) {
                return false;
            }
        }
        true
    }

    /// Applies the assignments and reductions of `result`, and advances NR and FNR.
    pub fn apply(&mut self, result: &ChunkResult, variables: &mut Variables, convert: &Converter) -> Fallible {
        for (slot, value) in &result.assigned {
            *variables.get_mut(*slot) = value.to_value();
        }
        let WorkerGroups { keys, totals } = &mut self.workers[result.worker];
        for (index, (reduction, updates)) in self.usage.reductions.iter().zip(&result.updates).enumerate() {
            let variable = self.missing_keys[index].as_mut().unwrap_or(variables.get_mut(reduction.slot));
            if reduction.keys == 0 {
                apply_to_scalar(reduction.kind, updates, variable, convert)?;
            } else {
                let leader = self.usage.key_leaders[index];
                let lifetime = result.new_groups[leader].lifetime;
                totals[index].apply(reduction, updates, (&keys[leader], lifetime), variable, convert)?;
            }
        }
        variables.count_records(result.records as f64);
        Ok(())
    }

    /// Creates the missing keys that workers have looked up in shared tables. No worker may still read those.
    pub fn finish(self, variables: &mut Variables) -> Fallible {
        for (reduction, missing) in self.usage.reductions.iter().zip(&self.missing_keys) {
            let Some(missing) = missing.as_ref().and_then(Value::as_array) else { continue };
            let (missing, mut table) = (missing.borrow(), array_in(variables.get_mut(reduction.slot), None)?);
            let was_empty = table.len() == 0;
            for (key, _) in missing.iter() {
                table.element(&key);
            }
            if was_empty {
                table.began_with_text = missing.began_with_text;
            }
        }
        Ok(())
    }
}

/// Whether merging into `total` has the same effect as the program's own updates would have.
fn is_mergeable(kind: ReductionKind, total: &Value, convert: &Converter) -> bool {
    if total.is_array() {
        return false;
    }
    match kind {
        ReductionKind::MinMax(MinMax { guard: FirstValueGuard::Empty, .. }) if total.is_text() && total.len() == 0 => {
            true
        }
        ReductionKind::MinMax(_) => totally_ordered_number(total, convert).is_some(),
        // Adding to input that is not a number may cause a warning, which must come from the record that does it.
        ReductionKind::Count | ReductionKind::Sum => !total.is_input() || convert.numeric(total).is_some(),
        ReductionKind::Member | ReductionKind::Store | ReductionKind::Append => true,
    }
}

/// Whether the element of `value` with the subscripts `keys` is mergeable, or can be created.
fn is_element_mergeable(kind: ReductionKind, value: &Value, keys: &[Key], convert: &Converter) -> bool {
    let Some((key, inner_keys)) = keys.split_first() else { return is_mergeable(kind, value, convert) };
    let Some(array) = definite_array(value) else { return value.is_untyped() };
    let array = array.borrow();
    array.get(key).is_none_or(|element| is_element_mergeable(kind, element, inner_keys, convert))
}

/// Whether every element of `value` that has `depth` subscripts is mergeable, and every other can be created.
fn are_all_mergeable(kind: ReductionKind, value: &Value, depth: usize, convert: &Converter) -> bool {
    if depth == 0 {
        return is_mergeable(kind, value, convert);
    }
    let Some(array) = definite_array(value) else { return value.is_untyped() };
    array.borrow().values().all(|element| are_all_mergeable(kind, element, depth - 1, convert))
}
