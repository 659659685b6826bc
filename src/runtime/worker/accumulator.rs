//! One worker's updates to one reduction.
//!
//! Most reductions fold a chunk's updates into one *partial* result for each group. Sums keep every term instead,
//! because floating-point addition is not associative and the result must equal a sequential run's.
//!
//! An update is first buffered, with its *place*: the index of its key in the `GroupTable`'s batch. Once the batch's
//! keys have been resolved to groups, a loop for the reduction's kind applies all the buffered updates. A scalar has
//! the one group 0.

use super::chunk_result::ReductionUpdates;
use super::packed::PackedValues;
use crate::bytecode::{CompareMask, MinMax, Reduction, ReductionKind};
use crate::runtime::error::{Fallible, bail_out};
use crate::syntax::Relation;
use crate::value::{CompareResult, Converter, Growth, Kind, Value};

/// The most terms or partial results that one chunk may log for one reduction. It bounds a worker's memory; beyond it,
/// the worker bails out.
const MAX_UPDATES: usize = 1 << 20;

/// In `Accumulator::partial_indexes`, a group that the reduction has never updated.
const UNSEEN: u32 = u32::MAX;

pub struct Accumulator {
    reduction: Reduction,
    /// For each buffered update: the place of its key in the batch.
    places: Vec<u32>,
    /// For each buffered update: its value, if the kind has one. A sum's goes straight to `terms`.
    values: Vec<Value>,
    /// For each buffered update of a minimum or maximum: its number, times `sign`.
    candidates: Vec<f64>,
    /// -1 for a minimum, and otherwise 1. Negating the candidates lets a minimum use the code for a maximum.
    sign: f64,
    /// How many groups the reduction has updated, since the numbers last started from 0.
    seen_count: usize,
    /// For each group: the index of its partial result. As in a sparse set, it is valid only if `groups[index]` is this
    /// group, so it need not be reset after each chunk.
    partial_indexes: Vec<u32>,
    /// For each group of a minimum or maximum: the least candidate that may beat the best of this and the worker's
    /// earlier chunks. Those chunks are merged first, so a lesser one cannot change the total, and need not be sent.
    thresholds: Vec<f64>,
    /// The groups that the reduction has first updated in this chunk, in that order.
    new_groups: Vec<u32>,
    /// The group of each term or partial result of this chunk.
    groups: Vec<u32>,
    /// The terms of a sum in input order, or the partial results of a count.
    terms: Vec<f64>,
    /// The partial results of any other kind.
    partials: Vec<Value>,
}

impl Accumulator {
    pub fn new(reduction: Reduction) -> Accumulator {
        let (places, values, candidates, partial_indexes, thresholds, new_groups, groups, terms, partials) =
            Default::default();
        let is_minimum = matches!(
            reduction.kind,
            ReductionKind::MinMax(MinMax { relation: Relation::Less | Relation::LessOrEqual, .. })
        );
        let sign = if is_minimum { -1.0 } else { 1.0 };
        Accumulator {
            reduction,
            places,
            values,
            candidates,
            sign,
            seen_count: 0,
            partial_indexes,
            thresholds,
            new_groups,
            groups,
            terms,
            partials,
        }
    }

    #[inline(always)]
    pub fn kind(&self) -> ReductionKind {
        self.reduction.kind
    }

    #[inline(always)]
    pub fn is_scalar(&self) -> bool {
        self.reduction.keys == 0
    }

    pub fn terms_mut(&mut self) -> &mut Vec<f64> {
        &mut self.terms
    }

    /// For a scalar minimum or maximum: the least and the greatest number that cannot change it.
    pub fn ignored_range(&self) -> Option<[f64; 2]> {
        // `next_down` leaves minus infinity unchanged, which would put the threshold itself in the range.
        let greatest = self.thresholds.first().filter(|threshold| threshold.is_finite())?.next_down();
        Some(if self.sign > 0.0 { [f64::NEG_INFINITY, greatest] } else { [-greatest, f64::INFINITY] })
    }

    #[inline(always)]
    pub fn push_term(&mut self, term: f64) -> Fallible {
        // A NaN bails out because the sign of the resulting NaN depends on how the program wrote the sum.
        if self.terms.len() >= MAX_UPDATES || term.is_nan() {
            return bail_out();
        }
        self.terms.push(term);
        Ok(())
    }

    #[inline(always)]
    pub fn push_value(&mut self, value: Value) {
        self.values.push(value);
    }

    /// Buffers a value for a minimum or maximum. Bails out unless it is a totally ordered number.
    #[inline(always)]
    pub fn push_candidate(&mut self, value: Value, convert: &Converter) -> Fallible {
        match totally_ordered_number(&value, convert) {
            Some(number) if !value.is_unset() => self.candidates.push(self.sign * number),
            _ => return bail_out(),
        }
        self.values.push(value);
        Ok(())
    }

    /// Buffers the place of an update's key, after its value has been pushed.
    #[inline(always)]
    pub fn push_place(&mut self, place: u32) {
        self.places.push(place);
    }

    /// Applies the buffered updates. `resolved` has the group of each place, and every group is below `group_count`.
    pub fn apply(&mut self, resolved: &[u32], group_count: usize, convert: &Converter) -> Fallible {
        if self.places.is_empty() {
            return Ok(());
        }
        if self.groups.len().max(self.new_groups.len()) >= MAX_UPDATES {
            return bail_out();
        }
        self.partial_indexes.resize(group_count, UNSEEN);
        let (mut places, mut values) = (std::mem::take(&mut self.places), std::mem::take(&mut self.values));
        let groups = places.iter().map(|&place| resolved[place as usize]);
        match self.reduction.kind {
            ReductionKind::Member => groups.for_each(|group| self.mark_seen(group)),
            ReductionKind::Sum => {
                self.groups.extend(groups.clone());
                if self.seen_count < group_count {
                    groups.for_each(|group| self.mark_seen(group));
                }
            }
            ReductionKind::Count => {
                for group in groups {
                    let index = self.partial_index(group);
                    match self.terms.get_mut(index) {
                        Some(count) => *count += 1.0,
                        None => self.terms.push(1.0),
                    }
                }
            }
            ReductionKind::MinMax(extreme) => {
                self.thresholds.resize(group_count, f64::NEG_INFINITY);
                let candidates = std::mem::take(&mut self.candidates);
                for ((group, &candidate), value) in groups.zip(&candidates).zip(&mut values) {
                    if candidate >= self.thresholds[group as usize] {
                        self.fold_candidate(extreme, group, (std::mem::take(value), candidate), convert);
                    }
                }
                self.candidates = candidates;
                self.candidates.clear();
                values.clear();
            }
            ReductionKind::Store => {
                for (group, value) in groups.zip(values.drain(..)) {
                    *self.partial(group) = value;
                }
            }
            ReductionKind::Append => {
                for (group, value) in groups.zip(values.drain(..)) {
                    append(self.partial(group), value)?;
                }
            }
        }
        places.clear();
        (self.places, self.values) = (places, values);
        Ok(())
    }

    /// Lists the group as new, if the reduction has never updated it.
    #[inline(always)]
    fn mark_seen(&mut self, group: u32) {
        let index = &mut self.partial_indexes[group as usize];
        if *index == UNSEEN {
            *index = 0;
            self.seen_count += 1;
            self.new_groups.push(group);
        }
    }

    /// The index of the group's partial result. If this chunk has none yet, the caller must append it.
    #[inline(always)]
    fn partial_index(&mut self, group: u32) -> usize {
        let index = self.partial_indexes[group as usize] as usize;
        if self.groups.get(index) == Some(&group) {
            return index;
        }
        self.mark_seen(group);
        self.partial_indexes[group as usize] = self.groups.len() as u32;
        self.groups.push(group);
        self.groups.len() - 1
    }

    /// The group's partial result, which is absent if it is new.
    #[inline(always)]
    fn partial(&mut self, group: u32) -> &mut Value {
        let index = self.partial_index(group);
        if index == self.partials.len() {
            self.partials.push(Value::ABSENT);
        }
        &mut self.partials[index]
    }

    /// Folds a candidate that reaches the group's threshold into its minimum or maximum.
    #[inline(never)]
    fn fold_candidate(
        &mut self,
        MinMax { relation, .. }: MinMax,
        group: u32,
        (value, candidate): (Value, f64),
        convert: &Converter,
    ) {
        let (replaces, number) = (CompareMask::new(relation, true), self.sign * candidate);
        let may_tie_win = replaces.holds(CompareResult::Equal) || convert.may_differ_in_digits(number);
        self.thresholds[group as usize] = if may_tie_win { candidate } else { candidate.next_up() };
        let partial = self.partial(group);
        if partial.is_absent()
            || replaces.holds(convert.compare_numbers((&value, number), (partial, convert.number(partial))))
        {
            *partial = value;
        }
    }

    /// Forgets the groups, because the next chunk numbers its own from 0.
    pub fn forget_groups(&mut self) {
        self.seen_count = 0;
        self.partial_indexes.clear();
        self.thresholds.clear();
    }

    /// Ends a chunk, and returns its updates. All must have been applied.
    pub fn take_updates(&mut self) -> ReductionUpdates {
        let mut partials = PackedValues::default();
        for partial in self.partials.drain(..) {
            partials.push(&partial);
        }
        ReductionUpdates {
            new_groups: take_and_reserve(&mut self.new_groups),
            groups: take_and_reserve(&mut self.groups),
            subtotal: if self.reduction.keys == 0 { integer_subtotal(&self.terms) } else { None },
            terms: take_and_reserve(&mut self.terms),
            partials,
        }
    }
}

fn append(partial: &mut Value, value: Value) -> Fallible {
    if partial.is_absent() {
        *partial = value;
        return Ok(());
    }
    let Some(appended) = std::mem::take(partial).concat(&[value], Growth::Likely) else { return bail_out() };
    *partial = appended;
    Ok(())
}

/// Takes a chunk's items, and leaves room for an eighth more, because the next chunk will have about as many.
fn take_and_reserve<T>(items: &mut Vec<T>) -> Vec<T> {
    let capacity = items.len() * 9 / 8;
    std::mem::replace(items, Vec::with_capacity(capacity))
}

/// The value as a number, if it compares numerically with every other value that this function accepts. Among other
/// values AWK's comparison is not transitive, so a minimum or maximum could not be computed chunk by chunk.
#[inline(always)]
pub fn totally_ordered_number(value: &Value, convert: &Converter) -> Option<f64> {
    convert.short_input_number(value).or_else(|| totally_ordered_number_slow(value, convert))
}

#[inline]
fn totally_ordered_number_slow(value: &Value, convert: &Converter) -> Option<f64> {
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
