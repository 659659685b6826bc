//! Recognises the statements that only accumulate into a variable, such as `sum += $1` and `count[$2]++`.
//!
//! Each statement is matched backwards from its last instruction. The resulting [`ReductionUpdate`] says how a worker's
//! version differs: it keeps one evaluation of the value and one of each key, drops the rest, and logs the update
//! instead of applying it. Code that matches no pattern is not a reduction, which is the conservative answer, so the
//! matches here may end in a wildcard.

use super::matcher::{Matcher, ReductionTarget};
use super::min_max::{MinMaxMatch, recognize_min_max};
use crate::bytecode::{
    Access, AssignOp, AssignResult, Contribution, Lvalue, Op, Reduction, ReductionKind, Slot, Special,
};
use crate::syntax::Operator;
use std::ops::Range;

/// The most levels of subarrays that are matched. The limit bounds the recursion, and keeps the key count within a
/// byte.
const MAX_SUBARRAY_DEPTH: u8 = 8;

/// A statement that has the form of a reduction. Whether its variable is one depends on the variable's other uses.
pub struct ReductionUpdate {
    pub reduction: Reduction,
    pub contribution: Contribution,
    /// The instructions that compute the subscript, if there is exactly one.
    pub key: Option<Range<usize>>,
    /// The address of the statement's last instruction, which a worker replaces with one that logs the update.
    pub last: usize,
    /// The instructions that a worker drops.
    dropped: Vec<Range<usize>>,
    /// The address of one further instruction that a worker replaces, and its replacement.
    pub replaced: Option<(usize, Op)>,
    /// Whether the dropped instructions read FNR, as in `FNR == 1 ||`. A worker must then never get a file's first
    /// record.
    pub omits_fnr_test: bool,
    /// Whether the dropped instructions read NR, as in `NR == 1 ||`.
    pub omits_nr_test: bool,
}

impl ReductionUpdate {
    pub fn dropped_addresses(&self) -> impl Iterator<Item = usize> {
        self.dropped.iter().cloned().flatten()
    }

    fn with_kind(self, kind: ReductionKind, contribution: Contribution) -> ReductionUpdate {
        ReductionUpdate { reduction: Reduction { kind, ..self.reduction }, contribution, ..self }
    }
}

/// The global that a statement updates, and the instructions that select an element of it.
struct ElementPath {
    slot: Slot,
    /// The number of subscripts, which is 0 for a scalar.
    key_count: u8,
    /// The instructions that fetch the array and descend into its subarrays. Dropping them leaves the keys on the
    /// stack.
    navigation: Vec<Range<usize>>,
}

/// Matches the statement whose last instruction is at `last`.
pub fn recognize_update(matcher: &Matcher, last: usize) -> Option<ReductionUpdate> {
    let op = matcher.ops()[last];
    let path = match op {
        Op::Append { slot, .. } | Op::Modify { lvalue: Lvalue::Variable(slot), result: AssignResult::Nothing, .. } => {
            ElementPath { slot, key_count: 0, navigation: Vec::new() }
        }
        Op::Modify { lvalue: Lvalue::Element, result: AssignResult::Nothing, .. } => {
            element_path(matcher, last, MAX_SUBARRAY_DEPTH)?
        }
        Op::Pop if matcher.op_before(last)? == Op::Element(Access::Any) => {
            element_path(matcher, last - 1, MAX_SUBARRAY_DEPTH)?
        }
        _ => return None,
    };
    if !matcher.is_ordinary_global(path.slot) {
        return None;
    }
    // Every other form starts from the plain store `lvalue = value`.
    let mut store = ReductionUpdate {
        reduction: Reduction { slot: path.slot, kind: ReductionKind::Store, keys: path.key_count },
        contribution: Contribution::Value,
        key: if path.key_count == 1 { matcher.expression_before(path.navigation[0].start) } else { None },
        last,
        dropped: path.navigation,
        replaced: None,
        omits_fnr_test: false,
        omits_nr_test: false,
    };
    let (kind, contribution) = match op {
        Op::Append { .. } => (ReductionKind::Append, Contribution::Value),
        Op::Modify { change, .. } => match change {
            AssignOp::Step(1) => (ReductionKind::Count, Contribution::Step(1)),
            AssignOp::Step(by) => (ReductionKind::Sum, Contribution::Step(by)),
            AssignOp::Update(Operator::Add) => (ReductionKind::Sum, Contribution::Value),
            AssignOp::Update(Operator::Subtract) => (ReductionKind::Sum, Contribution::NegatedValue),
            AssignOp::Update(_) => return None,
            AssignOp::Assign => return refine_assignment(matcher, store),
        },
        // A bare `a[key]`, which reads the element and pops it.
        _ => {
            store.dropped.push(last - 1..last);
            (ReductionKind::Member, Contribution::Nothing)
        }
    };
    Some(store.with_kind(kind, contribution))
}

/// Matches the `key array` operands of the instruction at `end`.
///
/// The code for `a[i]` is `i; Fetch a`. The code for `a[i][j]` is `i; Fetch a; Element; j; Swap`.
fn element_path(matcher: &Matcher, end: usize, max_depth: u8) -> Option<ElementPath> {
    let last_op = end.checked_sub(1)?..end;
    if matcher.ops()[last_op.start] != Op::Swap {
        return Some(ElementPath { slot: matcher.array_before(end)?, key_count: 1, navigation: vec![last_op] });
    }
    // One thread creates the subarray before it evaluates this key, but the merge creates it afterwards.
    let key = matcher.expression_before(last_op.start)?;
    if !matcher.can_postpone_element_access(key.clone()) {
        return None;
    }
    let subarray_at = key.start - 1;
    if matcher.ops()[subarray_at] != Op::Element(Access::Array) {
        return None;
    }
    let mut path = element_path(matcher, subarray_at, max_depth.checked_sub(1)?)?;
    path.key_count += 1;
    path.navigation.extend([subarray_at..key.start, last_op]);
    Some(path)
}

/// Looks for a minimum, a maximum, a sum or an append in an assignment with `=`. Failing that, an assignment of an
/// element is a store, and an assignment of a scalar is no reduction.
fn refine_assignment(matcher: &Matcher, mut update: ReductionUpdate) -> Option<ReductionUpdate> {
    let last = update.last;
    let key = match update.reduction.keys {
        0 => None,
        // The key is followed by the `Fetch` of the array.
        1 => Some(matcher.expression_before(last - 1)?),
        _ => return Some(update),
    };
    // The right side is evaluated before the key.
    let value = matcher.expression_before(key.as_ref().map_or(last, |key| key.start))?;
    let target = ReductionTarget { slot: update.reduction.slot, key };

    if let Some(MinMaxMatch { min_max, dropped }) = recognize_min_max(matcher, &target, value.clone(), last) {
        let drops = |special: Special| {
            dropped.iter().any(|range| matcher.ops()[range.clone()].contains(&Op::Load(special.slot())))
        };
        (update.omits_nr_test, update.omits_fnr_test) = (drops(Special::Nr), drops(Special::Fnr));
        update.dropped.extend(dropped);
        return Some(update.with_kind(ReductionKind::MinMax(min_max), Contribution::Value));
    }
    if let Some((contribution, dropped)) = spelled_out_sum(matcher, &target, value.clone(), last) {
        update.dropped.extend(dropped);
        return Some(update.with_kind(ReductionKind::Sum, contribution));
    }
    // An append to a scalar has an instruction of its own, and the last value of a scalar needs no log.
    if update.reduction.keys == 0 {
        return None;
    }
    if let Some((load, appended_count)) = element_append(matcher, &target, value.clone(), last) {
        update.dropped.push(load);
        update.replaced = Some((value.end - 1, Op::Concat(appended_count)));
        return Some(update.with_kind(ReductionKind::Append, Contribution::Value));
    }
    Some(update)
}

/// Matches `x = x + e`, `x = x - e` or `x = e + x`, where `value` is the right side. Returns the sign of `e`, and the
/// instructions to drop so that only `e` remains.
fn spelled_out_sum(
    matcher: &Matcher,
    target: &ReductionTarget,
    value: Range<usize>,
    last: usize,
) -> Option<(Contribution, Vec<Range<usize>>)> {
    let operator_at = value.end - 1;
    let contribution = match matcher.ops()[operator_at] {
        Op::Add => Contribution::Value,
        Op::Subtract => Contribution::NegatedValue,
        _ => return None,
    };
    let right = matcher.expression_before(operator_at)?;
    let left = matcher.expression_before(right.start)?;
    if left.start != value.start {
        return None;
    }
    if matcher.loads(target, left.clone()) && matcher.can_postpone_read(target, right.clone()) {
        let dropped = vec![left, operator_at..value.end];
        matcher.is_idempotent(target, value.start..last).then_some((contribution, dropped))
    } else if contribution == Contribution::Value && matcher.loads(target, right.clone()) {
        let load_and_add = right.start..value.end;
        matcher.is_idempotent(target, right.start..last).then_some((contribution, vec![load_and_add]))
    } else {
        None
    }
}

/// Matches `a[key] = a[key] parts`, where `value` is the right side. Returns the instructions that load the element,
/// and the number of parts that are appended to it.
fn element_append(
    matcher: &Matcher,
    target: &ReductionTarget,
    value: Range<usize>,
    last: usize,
) -> Option<(Range<usize>, u32)> {
    let concat_at = value.end - 1;
    let Op::Concat(count @ 2..) = matcher.ops()[concat_at] else { return None };
    let parts_start = matcher.def_use().start_of_expressions(concat_at, count - 1)?;
    let load = matcher.expression_before(parts_start)?;
    let is_append = load.start == value.start
        && matcher.loads(target, load.clone())
        && matcher.can_postpone_read(target, parts_start..value.end)
        && matcher.is_idempotent(target, value.start..last);
    is_append.then_some((load, count - 1))
}
