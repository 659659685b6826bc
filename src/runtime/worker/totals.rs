//! Folds a chunk's updates to one reduction into the main VM's variable.
//!
//! A *total* is the variable or array element into which a reduction accumulates. Workers refer to elements by group
//! number. [`Totals`] remembers the element of each group, so that later updates need no hashing.

use super::chunk_result::{GroupLifetime, ReductionUpdates};
use crate::bytecode::{CompareMask, FirstValueGuard, MinMax, Reduction, ReductionKind};
use crate::runtime::error::{Fallible, too_long};
use crate::runtime::vars::{array_in, array_of};
use crate::value::{Converter, ElementHandle, Growth, Key, Value};

/// Every integer of a smaller magnitude than this is exact in a double.
const EXACT_INTEGER_LIMIT: f64 = (1u64 << 53) as f64;

/// The main VM's element for each of one worker's groups, in one reduction. Each vector is indexed by group number, and
/// has filler for the groups that the reduction has not updated. The handles stay valid while the pool runs, because
/// merging never deletes an element.
#[derive(Clone, Default)]
pub struct Totals {
    handles: Vec<ElementHandle>,
    /// Only in an array of arrays: the subarray that holds each element.
    subarrays: Vec<Value>,
    /// Whether the merge has inserted the element and not updated it yet, which `!(key in a) || ...` tests.
    is_inserted: Vec<bool>,
}

impl Totals {
    pub fn clear(&mut self) {
        self.handles.clear();
        self.subarrays.clear();
        self.is_inserted.clear();
    }

    /// Applies a chunk's updates to the array `variable`. `keys` has the subscripts of all the worker's groups.
    pub fn apply(
        &mut self,
        reduction: &Reduction,
        updates: &ReductionUpdates,
        (keys, lifetime): (&[Key], GroupLifetime),
        variable: &mut Value,
        convert: &Converter,
    ) -> Fallible {
        // A variable that the chunk did not update must stay untyped, if it is.
        if updates.new_groups.is_empty() && updates.groups.is_empty() {
            return Ok(());
        }
        ensure_array(variable)?;
        if lifetime == GroupLifetime::Chunk && updates.groups == updates.new_groups {
            return apply_once(reduction, updates, keys, variable, convert);
        }
        let group_count = keys.len() / usize::from(reduction.keys);
        self.handles.resize(group_count, ElementHandle::default());
        self.is_inserted.resize(group_count, false);
        if reduction.keys == 1 {
            self.apply_flat(reduction.kind, updates, keys, variable, convert)
        } else {
            self.subarrays.resize(group_count, Value::UNTYPED);
            self.apply_nested(reduction, updates, keys, variable, convert)
        }
    }

    fn apply_flat(
        &mut self,
        kind: ReductionKind,
        updates: &ReductionUpdates,
        keys: &[Key],
        array: &Value,
        convert: &Converter,
    ) -> Fallible {
        let mut array = array_of(array)?.borrow_mut();
        let new_groups = &updates.new_groups;
        array.find_all(
            new_groups.len(),
            |at| &keys[new_groups[at] as usize],
            |at, found| {
                self.handles[new_groups[at] as usize] = found.handle;
                self.is_inserted[new_groups[at] as usize] = found.is_new;
            },
        );
        // Both `self.handles` and the array miss the cache. Reading the first in a separate loop lets its misses
        // overlap.
        let handles: Vec<ElementHandle> = updates.groups.iter().map(|&group| self.handles[group as usize]).collect();
        if kind == ReductionKind::Sum {
            for (&handle, &term) in handles.iter().zip(&updates.terms) {
                add_term(array.element_by_handle(handle), term, convert);
            }
        } else if kind == ReductionKind::Count {
            for (&handle, &count) in handles.iter().zip(&updates.terms) {
                add_count(array.element_by_handle(handle), count, convert);
            }
        }
        for ((&handle, &group), partial) in handles.iter().zip(&updates.groups).zip(updates.partials.values()) {
            let is_inserted = std::mem::take(&mut self.is_inserted[group as usize]);
            combine(kind, array.element_by_handle(handle), partial, is_inserted, convert)?;
        }
        Ok(())
    }

    fn apply_nested(
        &mut self,
        reduction: &Reduction,
        updates: &ReductionUpdates,
        keys: &[Key],
        array: &Value,
        convert: &Converter,
    ) -> Fallible {
        let depth = usize::from(reduction.keys);
        for group in updates.new_groups.iter().map(|&group| group as usize) {
            let subscripts = &keys[group * depth..][..depth];
            let mut parent = array.clone();
            for key in &subscripts[..depth - 1] {
                let mut outer = array_of(&parent)?.borrow_mut();
                let element = outer.element(key);
                ensure_array(element)?;
                let subarray = element.clone();
                drop(outer);
                parent = subarray;
            }
            let mut subarray = array_of(&parent)?.borrow_mut();
            let old_len = subarray.len();
            self.handles[group] = subarray.handle(&subscripts[depth - 1]);
            self.is_inserted[group] = subarray.len() > old_len;
            drop(subarray);
            self.subarrays[group] = parent;
        }
        for (group, value) in updates.groups.iter().map(|&group| group as usize).zip(updates.values()) {
            let mut subarray = array_of(&self.subarrays[group])?.borrow_mut();
            let is_inserted = std::mem::take(&mut self.is_inserted[group]);
            combine(reduction.kind, subarray.element_by_handle(self.handles[group]), value, is_inserted, convert)?;
        }
        Ok(())
    }
}

/// Applies updates whose groups are each used once, and so need no handles.
fn apply_once(
    reduction: &Reduction,
    updates: &ReductionUpdates,
    keys: &[Key],
    array: &Value,
    convert: &Converter,
) -> Fallible {
    let (mut array, depth) = (array_of(array)?.borrow_mut(), usize::from(reduction.keys));
    let (mut values, mut result) = (updates.values(), Ok(()));
    let subscripts = |at: usize| &keys[updates.groups[at] as usize * depth..][..depth];
    array.find_all(
        updates.groups.len(),
        |at| &subscripts(at)[0],
        |at, found| {
            let value = values.next().unwrap_or_default();
            let applied = match &subscripts(at)[1..] {
                [] => combine(reduction.kind, found.element, value, found.is_new, convert),
                inner => combine_within(reduction.kind, found.element, inner, value, convert),
            };
            if applied.is_err() {
                result = applied;
            }
        },
    );
    result
}

/// Like [`combine`], on the element of `array` with the subscripts `keys`.
fn combine_within(kind: ReductionKind, array: &mut Value, keys: &[Key], value: Value, convert: &Converter) -> Fallible {
    let mut array = array_in(array, None)?;
    if keys.len() > 1 {
        return combine_within(kind, array.element(&keys[0]), &keys[1..], value, convert);
    }
    // Only the guard `!(key in a) || ...` needs `is_inserted`, and the analysis does not accept it on a subarray.
    combine(kind, array.element(&keys[0]), value, false, convert)
}

pub fn apply_to_scalar(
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
    for partial in updates.partials.values() {
        // Reading a variable makes it a scalar, even if nothing is then assigned.
        if total.is_untyped() {
            *total = Value::UNASSIGNED;
        }
        combine(kind, total, partial, false, convert)?;
    }
    Ok(())
}

/// Makes an untyped value an empty array. Fails if it is a scalar.
fn ensure_array(value: &mut Value) -> Fallible {
    array_in(value, None).map(drop)
}

/// Whether integers whose magnitudes total `magnitude` can be added to `start` in any order, with no rounding.
fn is_sum_exact(start: f64, magnitude: f64) -> bool {
    let is_integer = start as i64 as f64 == start;
    is_integer && start.abs() + magnitude < EXACT_INTEGER_LIMIT
}

#[inline(always)]
fn add_term(total: &mut Value, term: f64, convert: &Converter) {
    if total.is_number() {
        total.set_raw_number(total.raw_number() + term);
    } else {
        *total = Value::number(convert.number(total) + term);
    }
}

#[inline(always)]
fn add_count(total: &mut Value, count: f64, convert: &Converter) {
    let start = convert.number(total);
    let sum = if is_sum_exact(start, count) {
        start + count
    } else {
        // Each increment may round, so they are repeated one by one.
        (0..count as u64).fold(start, |sum, _| sum + 1.0)
    };
    *total = Value::number(sum);
}

/// Folds `value` into `total`. The value is one term of a sum, or a chunk's partial result for any other reduction.
#[inline(always)]
fn combine(kind: ReductionKind, total: &mut Value, value: Value, is_inserted: bool, convert: &Converter) -> Fallible {
    match kind {
        ReductionKind::Count => add_count(total, value.raw_number(), convert),
        ReductionKind::MinMax(MinMax { relation, guard, always_assigns }) => {
            let is_first = match guard {
                FirstValueGuard::None => false,
                FirstValueGuard::Absent => is_inserted,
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
        ReductionKind::Sum => add_term(total, value.raw_number(), convert),
        // Inserting the element was the whole effect.
        ReductionKind::Member => {}
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_subtotal_is_used_only_where_no_addition_can_round() {
        assert!(is_sum_exact(-1.0, EXACT_INTEGER_LIMIT - 2.0));
        assert!(!is_sum_exact(-1.0, EXACT_INTEGER_LIMIT - 1.0));
        assert!(!is_sum_exact(0.5, 1.0));
        assert!(!is_sum_exact(f64::NAN, 1.0));
    }
}
