//! Per-worker logs of updates to reduction variables, such as `sum += $1` or `count[$2]++`.
//!
//! A worker cannot write the main VM's variables, so it records each update in its [`ReductionLog`], which has one
//! [`Accumulator`] for each reduction. After each chunk, the main thread merges the logged updates in input order.
//!
//! As in a database's hash aggregation, each distinct key is a *group*. A worker numbers its groups in the order in
//! which it meets them, and keeps the numbers from chunk to chunk, so each key is sent to the main thread only once.
//! Most reductions fold a chunk's updates into one *partial* result for each group. Sums keep every term instead,
//! because floating-point addition is not associative and the result must equal a sequential run's.

use super::chunk_result::ReductionUpdates;
use crate::bytecode::{CompareMask, Contribution, MinMax, Reduction, ReductionId, ReductionKind};
use crate::runtime::error::{Fallible, bail_out};
use crate::runtime::vars::{SendValue, array_of};
use crate::value::{Array, CompareResult, Converter, Growth, Key, Kind, PREFETCH_BATCH, Value};

/// The most terms that one chunk may log for one sum. It bounds a worker's memory; beyond it, the worker bails out.
const MAX_TERMS: usize = 1 << 20;

/// With fewer groups than this, the table of groups fits in the cache, so prefetching would gain nothing.
const MIN_GROUPS_TO_PREFETCH: usize = 4096;

#[derive(Default)]
pub struct ReductionLog {
    /// Indexed by [`ReductionId`].
    accumulators: Vec<Accumulator>,
}

/// One worker's updates to one reduction.
struct Accumulator {
    reduction: Reduction,
    /// Maps each key to a packed [`GroupEntry`]. It has the shape of the reduction's array, so with several subscripts
    /// it is an array of arrays. A scalar is the one key 0. It lasts as long as the worker.
    groups: Array,
    group_count: usize,
    /// The number of updates in this chunk, other than the terms of a scalar sum.
    update_count: usize,
    /// For the minimum or maximum of a scalar: the best number in this chunk, or NaN if there is none yet.
    best: f64,
    /// Updates that wait to be applied as a batch, so that their lookups in `groups` can be prefetched.
    pending: Vec<(Key, Value)>,
    /// The subscripts of each group that is new in this chunk.
    new_keys: Vec<Key>,
    /// Each group that this chunk has updated, with its partial result. A sum has none.
    partials: Vec<(u32, Value)>,
    /// The terms of a sum, in input order.
    terms: Vec<f64>,
    /// For a sum in an array: the group of each term.
    term_groups: Vec<u32>,
}

/// What an accumulator knows of one key. It is packed into the bits of a number, so that an [`Array`] can store it.
#[derive(Clone, Copy)]
struct GroupEntry {
    group: u32,
    /// The group's index in `partials`. It is left over from an earlier chunk unless the item there names this group,
    /// which saves resetting every entry after each chunk.
    partial_index: usize,
}

impl GroupEntry {
    #[inline(always)]
    fn pack(self) -> f64 {
        f64::from_bits((self.partial_index as u64) << 32 | u64::from(self.group))
    }

    #[inline(always)]
    fn unpack(packed: f64) -> GroupEntry {
        let bits = packed.to_bits();
        GroupEntry { group: bits as u32, partial_index: (bits >> 32) as usize }
    }
}

impl ReductionLog {
    pub fn new(reductions: &[Reduction]) -> Self {
        Self { accumulators: reductions.iter().copied().map(Accumulator::new).collect() }
    }

    /// True if the reduction is a scalar minimum or maximum that already has a value at least as good as `number` in
    /// this chunk. The update then need not be logged.
    #[inline(always)]
    pub fn cannot_change_extreme(&self, reduction: ReductionId, number: f64) -> bool {
        let accumulator = &self.accumulators[reduction.index()];
        let ReductionKind::MinMax(extreme) = accumulator.reduction.kind else { return false };
        let comparison = CompareResult::of(number, accumulator.best);
        comparison != CompareResult::Unordered && !CompareMask::new(extreme.relation, true).holds(comparison)
    }

    /// Logs one term of a scalar sum.
    #[inline(always)]
    pub fn log_term(&mut self, reduction: ReductionId, term: f64) -> Fallible {
        self.accumulators[reduction.index()].push_term(term)
    }

    /// Logs any update. `operands` holds the contributed value, if the contribution has one, and then the subscripts.
    #[inline(never)]
    pub fn log(
        &mut self,
        reduction: ReductionId,
        contribution: Contribution,
        operands: &[Value],
        convert: &Converter,
    ) -> Fallible {
        let accumulator = &mut self.accumulators[reduction.index()];
        let keys = &operands[usize::from(contribution.is_operand())..];
        let value = match contribution {
            Contribution::Nothing => &Value::UNTYPED,
            Contribution::Value if accumulator.is_sum() => &Value::number(convert.number(&operands[0])),
            Contribution::Value => &operands[0],
            Contribution::NegatedValue => &Value::number(-convert.number(&operands[0])),
            Contribution::Step(by) => &Value::number(by.into()),
        };
        let key = match keys {
            [] if accumulator.is_sum() => return accumulator.push_term(value.raw_number()),
            [] => Key::Integer(0),
            [key] => convert.key(key),
            _ => return accumulator.update_nested(keys, value, convert),
        };
        accumulator.update_count += 1;
        if accumulator.groups.len() < MIN_GROUPS_TO_PREFETCH {
            return accumulator.update_key(key, value, convert);
        }
        accumulator.pending.push((key, value.clone()));
        if accumulator.pending.len() == PREFETCH_BATCH { accumulator.flush_pending(convert) } else { Ok(()) }
    }

    /// Reads the element `key[0]` of a read-only array. In AWK, reading a missing element creates it, so a missing key
    /// is logged for the main thread to create. Bails out unless `array` is an array and the element is a scalar.
    #[inline(never)]
    pub fn look_up(
        &mut self,
        reduction: ReductionId,
        array: &Value,
        key: &[Value],
        convert: &Converter,
    ) -> Fallible<Value> {
        let Some(array) = array.as_array().map(|array| array.borrow()) else { return bail_out() };
        match array.get(&convert.key(&key[0])) {
            Some(element) if element.is_array() => bail_out(),
            Some(element) if element.is_untyped() => Ok(Value::UNASSIGNED),
            Some(element) => Ok(element.clone()),
            None => {
                self.log(reduction, Contribution::Nothing, key, convert)?;
                Ok(Value::UNASSIGNED)
            }
        }
    }

    /// The logged terms of each reduction, so that a partition can roll back those of a record that it does not own.
    #[inline(always)]
    pub(super) fn terms_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.accumulators.iter_mut().map(|accumulator| &mut accumulator.terms)
    }

    /// Ends a chunk, and returns its updates to each reduction.
    pub(super) fn take_updates(&mut self, convert: &Converter) -> Fallible<Vec<ReductionUpdates>> {
        let mut updates = Vec::with_capacity(self.accumulators.len());
        for accumulator in &mut self.accumulators {
            accumulator.flush_pending(convert)?;
            updates.push(accumulator.take_updates());
        }
        Ok(updates)
    }
}

impl Accumulator {
    fn new(reduction: Reduction) -> Accumulator {
        Accumulator {
            reduction,
            groups: Array::default(),
            group_count: 0,
            update_count: 0,
            best: f64::NAN,
            pending: Vec::new(),
            new_keys: Vec::new(),
            partials: Vec::new(),
            terms: Vec::new(),
            term_groups: Vec::new(),
        }
    }

    #[inline(always)]
    fn is_sum(&self) -> bool {
        self.reduction.kind == ReductionKind::Sum
    }

    /// Applies the pending updates in order, after prefetching their keys.
    #[inline(never)]
    fn flush_pending(&mut self, convert: &Converter) -> Fallible {
        let mut pending = std::mem::take(&mut self.pending);
        self.groups.prefetch(pending.iter().map(|(key, _)| key));
        let result = pending.drain(..).try_for_each(|(key, value)| self.update_key(key, &value, convert));
        self.pending = pending;
        result
    }

    /// Applies an update with at most one subscript.
    #[inline(always)]
    fn update_key(&mut self, key: Key, value: &Value, convert: &Converter) -> Fallible {
        let packed = self.groups.element(&key);
        if packed.is_untyped() {
            *packed = new_group(&mut self.group_count);
            self.new_keys.push(key);
        }
        let entry = ensure_partial(packed, self.reduction.kind, &mut self.partials);
        self.update_group(entry, value, convert)
    }

    /// Applies an update to an array of arrays, such as `a[i][j] += value`.
    #[inline(never)]
    fn update_nested(&mut self, keys: &[Value], value: &Value, convert: &Converter) -> Fallible {
        let subarray = |array: &mut Array, key: &Value| {
            let element = array.element(&convert.key(key));
            if element.is_untyped() {
                *element = Array::default().into_value();
            }
            element.clone()
        };
        let [first, middle @ .., last] = keys else { return bail_out() };
        let mut inner = subarray(&mut self.groups, first);
        for key in middle {
            let next = subarray(&mut array_of(&inner)?.borrow_mut(), key);
            inner = next;
        }
        let mut inner = array_of(&inner)?.borrow_mut();
        let packed = inner.element(&convert.key(last));
        if packed.is_untyped() {
            *packed = new_group(&mut self.group_count);
            self.new_keys.extend(keys.iter().map(|key| convert.key(key)));
        }
        self.update_count += 1;
        let entry = ensure_partial(packed, self.reduction.kind, &mut self.partials);
        self.update_group(entry, value, convert)
    }

    /// Logs `value` as a term of the group's sum, or folds it into the group's partial result.
    #[inline(always)]
    fn update_group(&mut self, entry: GroupEntry, value: &Value, convert: &Converter) -> Fallible {
        if self.is_sum() {
            self.term_groups.push(entry.group);
            return self.push_term(value.raw_number());
        }
        let partial = &mut self.partials[entry.partial_index].1;
        match self.reduction.kind {
            // A new partial is `Value::ABSENT`, whose raw number is zero.
            ReductionKind::Count => *partial = Value::number(partial.raw_number() + 1.0),
            ReductionKind::MinMax(MinMax { relation, .. }) => {
                let candidate = match totally_ordered_number(value, convert) {
                    Some(number) if !value.is_unset() => number,
                    _ => return bail_out(),
                };
                let test = CompareMask::new(relation, true);
                if partial.is_absent()
                    || test.holds(convert.compare_numbers((value, candidate), (partial, convert.number(partial))))
                {
                    partial.assign(value.clone());
                    self.best = candidate;
                }
            }
            ReductionKind::Store => *partial = value.clone(),
            ReductionKind::Append if partial.is_absent() => *partial = value.clone(),
            ReductionKind::Append => {
                let appended = std::mem::take(partial).concat(std::slice::from_ref(value), Growth::Likely);
                let Some(appended) = appended else { return bail_out() };
                *partial = appended;
            }
            ReductionKind::Member | ReductionKind::Sum => *partial = Value::UNTYPED,
        }
        Ok(())
    }

    #[inline(always)]
    fn push_term(&mut self, term: f64) -> Fallible {
        // A NaN bails out because the sign of the resulting NaN depends on how the program wrote the sum.
        if self.terms.len() >= MAX_TERMS || term.is_nan() {
            return bail_out();
        }
        self.terms.push(term);
        Ok(())
    }

    /// Returns this chunk's updates, and resets everything but the table of groups.
    fn take_updates(&mut self) -> ReductionUpdates {
        self.best = f64::NAN;
        let is_scalar = self.reduction.keys == 0;
        ReductionUpdates {
            count: std::mem::take(&mut self.update_count),
            partials: self.partials.drain(..).map(|(group, value)| (group, SendValue::scalar(&value))).collect(),
            new_keys: self.new_keys.drain(..).map(|key| SendValue::key(&key)).collect(),
            subtotal: if is_scalar { integer_subtotal(&self.terms) } else { None },
            terms: take_and_reserve(&mut self.terms),
            term_groups: take_and_reserve(&mut self.term_groups),
        }
    }
}

/// Takes a chunk's items, and leaves room for an eighth more, because the next chunk will have about as many.
fn take_and_reserve<T>(items: &mut Vec<T>) -> Vec<T> {
    let capacity = items.len() * 9 / 8;
    std::mem::replace(items, Vec::with_capacity(capacity))
}

/// Numbers a new group, and returns its packed entry.
fn new_group(group_count: &mut usize) -> Value {
    let entry = GroupEntry { group: *group_count as u32, partial_index: 0 };
    *group_count += 1;
    Value::number(entry.pack())
}

/// Unpacks a group's entry. If this is the group's first update in the chunk, and the reduction is not a sum, gives it
/// a partial result and records that in `packed`.
#[inline(always)]
fn ensure_partial(packed: &mut Value, kind: ReductionKind, partials: &mut Vec<(u32, Value)>) -> GroupEntry {
    let mut entry = GroupEntry::unpack(packed.raw_number());
    if kind != ReductionKind::Sum && partials.get(entry.partial_index).is_none_or(|(group, _)| *group != entry.group) {
        entry.partial_index = partials.len();
        partials.push((entry.group, Value::ABSENT));
        packed.set_raw_number(entry.pack());
    }
    entry
}

/// The value as a number, if it compares numerically with every other value that this function accepts. Among other
/// values AWK's comparison is not transitive, so a minimum or maximum could not be computed chunk by chunk.
pub(super) fn totally_ordered_number(value: &Value, convert: &Converter) -> Option<f64> {
    match value.kind() {
        Kind::Number | Kind::Parsed | Kind::Boolean | Kind::Unassigned | Kind::Untyped | Kind::Text(_) => {
            convert.numeric(value).filter(|&number| !number.is_nan() && convert.compares_transitively(value, number))
        }
        // Two keys of `for (k in a)` compare as text, and big numbers compare beyond the precision of a double.
        Kind::Index | Kind::Big | Kind::Array => None,
    }
}

/// The sum of the terms and the sum of their magnitudes. `None` if a term is found not to be an integer. The sum is
/// exact only while the magnitudes total less than 2^53, which the merge checks.
fn integer_subtotal(terms: &[f64]) -> Option<(f64, f64)> {
    /// Adding and then subtracting this rounds a smaller magnitude to an integer.
    const ROUNDER: f64 = (1u64 << 52) as f64;
    /// The number of independent running sums, which lets the compiler vectorise the loop.
    const LANES: usize = 4;
    /// The identity of addition is minus zero: plus zero would turn a sum of minus zero into plus zero.
    const IDENTITY: f64 = -0.0;

    let (mut sums, mut magnitudes, mut fractions) = ([IDENTITY; LANES], [0.0; LANES], [0.0; LANES]);
    let (vectors, rest) = terms.as_chunks::<LANES>();
    let padded_rest = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(IDENTITY));
    for vector in vectors.iter().chain([&padded_rest]) {
        for (lane, term) in vector.iter().enumerate() {
            sums[lane] += term;
            magnitudes[lane] += term.abs();
            fractions[lane] += (term.abs() + ROUNDER - ROUNDER - term.abs()).abs();
        }
    }
    if fractions != [0.0; LANES] {
        return None;
    }
    Some((sums.into_iter().fold(IDENTITY, |total, sum| total + sum), magnitudes.iter().sum()))
}

#[cfg(test)]
mod tests {
    use super::integer_subtotal;

    #[test]
    fn only_integers_have_a_subtotal() {
        assert_eq!(integer_subtotal(&[1.0, -2.0, 3.0, 4.0, -5.0]), Some((1.0, 15.0)));
        assert_eq!(integer_subtotal(&[1.0, 2.0, 3.0, 4.0, 0.5]), None);
        assert_eq!(integer_subtotal(&[f64::INFINITY]), None);
    }

    #[test]
    fn a_subtotal_keeps_the_sign_of_zero() {
        assert!(integer_subtotal(&[-0.0]).unwrap().0.is_sign_negative());
        assert!(integer_subtotal(&[-0.0, 0.0]).unwrap().0.is_sign_positive());
    }
}
