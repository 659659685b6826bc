//! Applies each chunk's result to the main VM's variables, as if the main VM had run the chunk itself.
//!
//! One [`Merger`] serves one pool, on the main thread, and gets the results in input order. Merging has two steps.
//! [`Merger::can_apply`] checks a result against the present variables and changes nothing, so that the main VM can
//! still run the chunk instead. [`Merger::apply`] then makes the changes.
//!
//! A *total* is the main VM's variable or array element into which a reduction accumulates. Workers refer to elements
//! by group number, and send each key only once. A [`GroupTable`] remembers the element of each group, so that later
//! updates need no hashing.

use super::chunk_result::{ChunkResult, PartitionEffects, ReductionUpdates};
use super::reduction_log::totally_ordered_number;
use crate::bytecode::{CompareMask, FirstValueGuard, GlobalUsage, MinMax, Reduction, ReductionKind};
use crate::runtime::error::{Fallible, too_long};
use crate::runtime::vars::{SendValue, Variables, array_in, array_of, definite_array};
use crate::value::{Converter, ElementHandle, Growth, Value};

/// Every integer of a smaller magnitude than this is exact in a double.
const EXACT_INTEGER_LIMIT: f64 = (1u64 << 53) as f64;
/// The share of insertions is not judged before this many. Every key is new at first, however few keys there are.
const MIN_INSERTIONS_TO_JUDGE: usize = 4000;
/// Threads stop when this percentage of updates insert a key. An insertion is hashed by a worker and again by the main
/// thread, so it saves nothing.
const MAX_INSERTION_PERCENT: u64 = 75;

pub struct Merger<'a> {
    usage: &'a GlobalUsage,
    /// Indexed by worker, and then by reduction.
    group_tables: Vec<Vec<GroupTable>>,
    /// The number of updates to arrays. Each record counts as at least one for each array, because reading a record is
    /// work that threads save even if it updates nothing.
    updates: usize,
    /// The number of elements that merging has inserted.
    insertions: usize,
}

/// The main VM's element for each of one worker's groups, in one reduction. The handles stay valid while the pool runs,
/// because merging never deletes an element.
#[derive(Clone, Default)]
struct GroupTable {
    /// Indexed by group number.
    elements: Vec<GroupElement>,
    /// In an array of arrays, the subarray that holds each element. Otherwise empty.
    subarrays: Vec<Value>,
}

#[derive(Clone, Copy)]
struct GroupElement {
    handle: ElementHandle,
    presence: Presence,
}

/// Whether a total existed before the chunk that is being merged, which `!(key in a) || ...` tests.
#[derive(Clone, Copy, PartialEq)]
enum Presence {
    JustInserted,
    Existing,
}

impl<'a> Merger<'a> {
    /// Whether the reduction variables hold values into which results can be merged. Their elements are checked later,
    /// as workers use them, so that starting a pool costs nothing for each element of a large array.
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
        let group_tables = vec![vec![GroupTable::default(); usage.reductions.len()]; workers];
        Merger { usage, group_tables, updates: 0, insertions: 0 }
    }

    /// Whether so many updates insert a key that threads gain nothing.
    pub fn is_mostly_inserting(&self) -> bool {
        are_mostly_insertions(self.insertions, self.updates)
    }

    /// Whether `result` can be applied. The chunk must have used each variable as the type that it has now, scalar or
    /// array, and the element of each new group must be mergeable.
    pub fn can_apply(&self, result: &ChunkResult, variables: &Variables, convert: &Converter) -> bool {
        let keeps_type = |old: &Value, new: &SendValue| old.is_untyped() || old.is_array() == new.is_array();
        let has_mergeable_elements = |(reduction, updates): (&Reduction, &ReductionUpdates)| {
            if reduction.keys == 0 {
                return true;
            }
            let variable = variables.get(reduction.slot);
            let mut new_groups = updates.new_keys.chunks(reduction.keys.into());
            new_groups.all(|keys| is_element_mergeable(reduction.kind, variable, keys, convert))
        };
        result.assigned.iter().all(|(slot, value)| keeps_type(variables.get(*slot), value))
            && self.usage.reductions.iter().zip(&result.updates).all(has_mergeable_elements)
    }

    /// Applies the assignments, reductions and partitioned elements of `result`, and advances NR and FNR.
    pub fn apply(&mut self, result: &ChunkResult, variables: &mut Variables, convert: &Converter) -> Fallible {
        for (slot, value) in &result.assigned {
            *variables.get_mut(*slot) = value.to_value();
        }
        let tables = &mut self.group_tables[result.worker];
        for ((reduction, updates), table) in self.usage.reductions.iter().zip(&result.updates).zip(tables) {
            let variable = variables.get_mut(reduction.slot);
            if reduction.keys == 0 {
                apply_to_scalar(reduction.kind, updates, variable, convert)?;
                continue;
            }
            self.updates += updates.count.max(result.records);
            // A variable that the chunk did not update must stay untyped, if it is.
            if updates.count > 0 {
                self.insertions += table.add_groups(reduction, updates, variable)?;
                table.apply(reduction.kind, updates, variable, convert)?;
            }
        }
        apply_to_partitioned_arrays(&result.partition, variables)?;
        self.insertions += result.partition.inserted_keys.len();
        self.updates += result.records * self.usage.partitioned.len();
        variables.count_records(result.records as f64);
        Ok(())
    }
}

fn are_mostly_insertions(insertions: usize, updates: usize) -> bool {
    insertions >= MIN_INSERTIONS_TO_JUDGE && insertions as u64 >= updates as u64 * MAX_INSERTION_PERCENT / 100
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
fn is_element_mergeable(kind: ReductionKind, value: &Value, keys: &[SendValue], convert: &Converter) -> bool {
    let Some((key, inner_keys)) = keys.split_first() else { return is_mergeable(kind, value, convert) };
    let Some(array) = definite_array(value) else { return value.is_untyped() };
    let array = array.borrow();
    array.get(&key.to_key()).is_none_or(|element| is_element_mergeable(kind, element, inner_keys, convert))
}

/// Whether integers whose magnitudes total `magnitude` can be added to `start` in any order, with no rounding.
fn is_sum_exact(start: f64, magnitude: f64) -> bool {
    let is_integer = start as i64 as f64 == start;
    is_integer && start.abs() + magnitude < EXACT_INTEGER_LIMIT
}

/// Inserts the new keys first, in input order, which fixes the order of `for (k in a)`. Then stores the values.
fn apply_to_partitioned_arrays(effects: &PartitionEffects, variables: &mut Variables) -> Fallible {
    for (_, slot, key) in &effects.inserted_keys {
        array_in(variables.get_mut(*slot), None)?.element(&key.to_key());
    }
    for (slot, elements) in &effects.elements {
        let mut array = array_in(variables.get_mut(*slot), None)?;
        for (key, value) in elements {
            *array.element(&key.to_key()) = value.to_value();
        }
    }
    Ok(())
}

fn apply_to_scalar(
    kind: ReductionKind,
    updates: &ReductionUpdates,
    total: &mut Value,
    convert: &Converter,
) -> Fallible {
    if !updates.terms.is_empty() {
        let start = convert.number(total);
        *total = Value::number(match updates.subtotal {
            Some((sum, magnitude)) if is_sum_exact(start, magnitude) => start + sum,
            _ => updates.terms.iter().fold(start, |sum, term| sum + term),
        });
    }
    for (_, partial) in &updates.partials {
        // Reading a variable makes it a scalar, even if nothing is then assigned.
        if total.is_untyped() {
            *total = Value::UNASSIGNED;
        }
        combine(kind, total, partial.to_value(), Presence::Existing, convert)?;
    }
    Ok(())
}

/// Makes an untyped value an empty array. Fails if it is a scalar.
fn ensure_array(value: &mut Value) -> Fallible {
    array_in(value, None).map(drop)
}

impl GroupTable {
    /// Finds or inserts the element of each group that is new in a chunk. Returns how many it inserted.
    fn add_groups(
        &mut self,
        reduction: &Reduction,
        updates: &ReductionUpdates,
        variable: &mut Value,
    ) -> Fallible<usize> {
        ensure_array(variable)?;
        let mut insertions = 0;
        for keys in updates.new_keys.chunks(reduction.keys.into()) {
            let Some((last_key, outer_keys)) = keys.split_last() else { continue };
            let mut parent = variable.clone();
            for key in outer_keys {
                let mut array = array_of(&parent)?.borrow_mut();
                let element = array.element(&key.to_key());
                ensure_array(element)?;
                let subarray = element.clone();
                drop(array);
                parent = subarray;
            }
            let mut array = array_of(&parent)?.borrow_mut();
            let old_len = array.len();
            let handle = array.handle(&last_key.to_key());
            let is_inserted = array.len() > old_len;
            insertions += usize::from(is_inserted);
            let presence = if is_inserted { Presence::JustInserted } else { Presence::Existing };
            self.elements.push(GroupElement { handle, presence });
            if !outer_keys.is_empty() {
                self.subarrays.push(parent.clone());
            }
        }
        Ok(insertions)
    }

    /// Applies a chunk's terms and partial results. Its new groups must have been added.
    fn apply(
        &mut self,
        kind: ReductionKind,
        updates: &ReductionUpdates,
        array: &Value,
        convert: &Converter,
    ) -> Fallible {
        if self.subarrays.is_empty() {
            self.apply_flat(kind, updates, array, convert)?;
        } else {
            self.apply_nested(kind, updates, convert)?;
        }
        // The new groups are the last ones, and each has at least one key.
        for element in self.elements.iter_mut().rev().take(updates.new_keys.len()) {
            element.presence = Presence::Existing;
        }
        Ok(())
    }

    fn apply_flat(
        &self,
        kind: ReductionKind,
        updates: &ReductionUpdates,
        array: &Value,
        convert: &Converter,
    ) -> Fallible {
        let mut array = array_of(array)?.borrow_mut();
        // Both the table and the array miss the cache. Reading the table in a separate loop lets its misses overlap.
        let element_of = |group: u32| self.elements[group as usize];
        let handles: Vec<ElementHandle> = updates.term_groups.iter().map(|&group| element_of(group).handle).collect();
        for (handle, term) in handles.into_iter().zip(&updates.terms) {
            let total = array.element_by_handle(handle);
            *total = Value::number(convert.number(total) + term);
        }
        let elements: Vec<GroupElement> = updates.partials.iter().map(|&(group, _)| element_of(group)).collect();
        for (element, (_, partial)) in elements.into_iter().zip(&updates.partials) {
            combine(kind, array.element_by_handle(element.handle), partial.to_value(), element.presence, convert)?;
        }
        Ok(())
    }

    fn apply_nested(&self, kind: ReductionKind, updates: &ReductionUpdates, convert: &Converter) -> Fallible {
        let terms = updates.term_groups.iter().zip(&updates.terms).map(|(&group, &term)| (group, Value::number(term)));
        let partials = updates.partials.iter().map(|(group, partial)| (*group, partial.to_value()));
        for (group, value) in terms.chain(partials) {
            let GroupElement { handle, presence } = self.elements[group as usize];
            let mut subarray = array_of(&self.subarrays[group as usize])?.borrow_mut();
            combine(kind, subarray.element_by_handle(handle), value, presence, convert)?;
        }
        Ok(())
    }
}

/// Folds `value` into `total`. The value is one term of a sum, or a chunk's partial result for any other reduction.
#[inline(always)]
fn combine(kind: ReductionKind, total: &mut Value, value: Value, presence: Presence, convert: &Converter) -> Fallible {
    match kind {
        ReductionKind::Count => {
            let (start, count) = (convert.number(total), value.raw_number());
            let sum = if is_sum_exact(start, count) {
                start + count
            } else {
                // Each increment may round, so they are repeated one by one.
                (0..count as u64).fold(start, |sum, _| sum + 1.0)
            };
            *total = Value::number(sum);
        }
        ReductionKind::MinMax(MinMax { relation, guard, always_assigns }) => {
            let is_first = match guard {
                FirstValueGuard::None => false,
                FirstValueGuard::Absent => presence == Presence::JustInserted,
                FirstValueGuard::Empty => total.is_unset() || (total.is_text() && total.len() == 0),
            };
            let compare = || convert.compare_numbers((&value, convert.number(&value)), (total, convert.number(total)));
            if is_first || CompareMask::new(relation, true).holds(compare()) {
                *total = value;
            } else if always_assigns && total.is_untyped() {
                *total = Value::UNASSIGNED;
            }
        }
        ReductionKind::Store => *total = value,
        ReductionKind::Append => {
            let start = convert.text(&std::mem::take(total));
            *total = start.concat(&[value], Growth::Likely).ok_or_else(too_long)?;
        }
        ReductionKind::Sum => *total = Value::number(convert.number(total) + value.raw_number()),
        // Inserting the element was the whole effect.
        ReductionKind::Member => {}
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_stop_when_three_quarters_of_the_updates_insert_a_key() {
        assert!(!are_mostly_insertions(7499, 10_000));
        assert!(are_mostly_insertions(7500, 10_000));
    }

    #[test]
    fn the_first_insertions_do_not_stop_threads() {
        assert!(!are_mostly_insertions(3999, 3999));
        assert!(are_mostly_insertions(4000, 4000));
    }

    #[test]
    fn a_subtotal_is_used_only_where_no_addition_can_round() {
        assert!(is_sum_exact(-1.0, EXACT_INTEGER_LIMIT - 2.0));
        assert!(!is_sum_exact(-1.0, EXACT_INTEGER_LIMIT - 1.0));
        assert!(!is_sum_exact(0.5, 1.0));
        assert!(!is_sum_exact(f64::NAN, 1.0));
    }
}
