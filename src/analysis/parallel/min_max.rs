//! Recognises a running minimum or maximum, written with `if`, with `?:`, or with `min` or `max`.
//!
//! A worker drops the comparison, and logs every candidate value. The candidate appears twice in the source, once in
//! the comparison and once in the assignment, so both must be the same pure expression. Code that matches no pattern
//! here is not a minimum or maximum, which is the conservative answer.

use super::matcher::{Matcher, ReductionTarget};
use crate::bytecode::{CompareMask, FirstValueGuard, MinMax, Op, Special};
use crate::syntax::{External, Relation};
use std::ops::Range;

pub struct MinMaxMatch {
    pub min_max: MinMax,
    /// The instructions that a worker drops, which leaves one evaluation of the candidate.
    pub dropped: Vec<Range<usize>>,
}

/// `left relation right`, followed by a conditional jump.
struct CompareAndJump {
    jumps_if: CompareMask,
    left: Range<usize>,
    right: Range<usize>,
}

/// Matches the assignment to `target` at `last`, whose right side is `value`.
pub fn recognize_min_max(
    matcher: &Matcher,
    target: &ReductionTarget,
    value: Range<usize>,
    last: usize,
) -> Option<MinMaxMatch> {
    call_form(matcher, target, value.clone(), last)
        .or_else(|| if_form(matcher, target, value.clone(), last))
        .or_else(|| conditional_form(matcher, target, value, last))
}

/// `x = max(x, v)` or `x = max(v, x)`, where `value` is the whole right side. A tie keeps the first argument.
fn call_form(matcher: &Matcher, target: &ReductionTarget, value: Range<usize>, last: usize) -> Option<MinMaxMatch> {
    let call = value.end - 1;
    let (strict, or_equal) = match matcher.ops()[call] {
        Op::External { function: External::Min, count: 2 } => (Relation::Less, Relation::LessOrEqual),
        Op::External { function: External::Max, count: 2 } => (Relation::Greater, Relation::GreaterOrEqual),
        _ => return None,
    };
    let second = matcher.expression_before(call)?;
    let first = matcher.expression_before(second.start)?;
    if first.start != value.start || !is_self_contained(matcher, target, value.start, last) {
        return None;
    }
    let (relation, load, candidate) =
        match (matcher.loads(target, first.clone()), matcher.loads(target, second.clone())) {
            (true, false) => (strict, first, second),
            (false, true) => (or_equal, second, first),
            _ => return None,
        };
    // The load is dropped, so the candidate must not be able to change the accumulator or its key.
    if !matcher.are_same_pure_expression(candidate.clone(), candidate) {
        return None;
    }
    let min_max = MinMax { relation, guard: FirstValueGuard::Empty, always_assigns: target.key.is_some() };
    Some(MinMaxMatch { min_max, dropped: vec![load, call..value.end] })
}

/// `if (v > x) x = v`
fn if_form(matcher: &Matcher, target: &ReductionTarget, candidate: Range<usize>, last: usize) -> Option<MinMaxMatch> {
    let (relation, comparison_start) = comparison(matcher, target, candidate.clone(), candidate.start, last + 1)?;
    let (guard, start) = first_value_guard(matcher, target, comparison_start, candidate.start)
        .unwrap_or((FirstValueGuard::None, comparison_start));
    if !is_self_contained(matcher, target, start, last) {
        return None;
    }
    let condition = start..candidate.start;
    Some(MinMaxMatch { min_max: MinMax { relation, guard, always_assigns: false }, dropped: vec![condition] })
}

/// `x = v > x ? v : x` or `x = x > v ? x : v`, where `value` is the whole right side.
fn conditional_form(
    matcher: &Matcher,
    target: &ReductionTarget,
    value: Range<usize>,
    last: usize,
) -> Option<MinMaxMatch> {
    let ops = matcher.ops();
    // The first arm ends with a jump over the second.
    let jump = value.clone().find(|&at| ops[at].target().is_some_and(|to| to.index() == value.end))?;
    let Op::Jump(_) = ops[jump] else { return None };
    let first_arm = matcher.expression_before(jump)?;
    let second_arm = jump + 1..value.end;
    let is_candidate_first = matcher.loads(target, second_arm.clone());
    if !is_candidate_first && !matcher.loads(target, first_arm.clone()) {
        return None;
    }
    let candidate = if is_candidate_first { first_arm.clone() } else { second_arm.clone() };
    let (mut relation, mut start) = comparison(matcher, target, candidate.clone(), first_arm.start, second_arm.start)?;
    let mut guard = FirstValueGuard::None;
    if !is_candidate_first {
        relation = negated(relation);
    } else if let Some(found) = first_value_guard(matcher, target, start, first_arm.start) {
        (guard, start) = found;
    }
    if start != value.start || !is_self_contained(matcher, target, start, last) {
        return None;
    }
    let min_max = MinMax { relation, guard, always_assigns: target.key.is_some() };
    Some(MinMaxMatch { min_max, dropped: vec![start..candidate.start, candidate.end..value.end] })
}

/// Matches a comparison of `candidate` with `target`, in either order, that ends at `end` with a jump to `skip_to`.
///
/// Returns the relation, with the candidate on the left, under which the jump is not taken, and the address at which
/// the comparison starts.
fn comparison(
    matcher: &Matcher,
    target: &ReductionTarget,
    candidate: Range<usize>,
    end: usize,
    skip_to: usize,
) -> Option<(Relation, usize)> {
    let CompareAndJump { jumps_if, left, right } = compare_and_jump(matcher, end, skip_to)?;
    let orderings = [Relation::Greater, Relation::GreaterOrEqual, Relation::Less, Relation::LessOrEqual];
    let relation = orderings.into_iter().find(|&relation| CompareMask::new(relation, false) == jumps_if)?;
    if matcher.are_same_pure_expression(left.clone(), candidate.clone()) && matcher.loads(target, right.clone()) {
        Some((relation, left.start))
    } else if matcher.loads(target, left.clone()) && matcher.are_same_pure_expression(right, candidate) {
        Some((swapped(relation), left.start))
    } else {
        None
    }
}

/// Matches any comparison that ends at `end` with a jump to `to`.
fn compare_and_jump(matcher: &Matcher, end: usize, to: usize) -> Option<CompareAndJump> {
    let [.., Op::Compare(jumps_if), Op::JumpIf { when: true, target }] = matcher.ops()[..end] else { return None };
    if target.index() != to {
        return None;
    }
    let right = matcher.expression_before(end - 2)?;
    let left = matcher.expression_before(right.start)?;
    Some(CompareAndJump { jumps_if, left, right })
}

/// Matches a condition that ends at `end`, and that jumps to `body` to accept a first value without a comparison.
/// Returns its kind, and the address at which it starts.
fn first_value_guard(
    matcher: &Matcher,
    target: &ReductionTarget,
    end: usize,
    body: usize,
) -> Option<(FirstValueGuard, usize)> {
    let ops = matcher.ops();
    // `!(key in a) || ...`
    if let [.., Op::Contains, Op::JumpIf { when: false, target: to }] = ops[..end] {
        let key = matcher.expression_before(end - 3)?;
        let tests_target = matcher.array_before(end - 2)? == target.slot
            && matcher.are_same_pure_expression(key.clone(), target.key.clone()?);
        return (tests_target && to.index() == body).then_some((FirstValueGuard::Absent, key.start));
    }

    let CompareAndJump { jumps_if, left, right } = compare_and_jump(matcher, end, body)?;
    let [constant] = ops[right] else { return None };
    if jumps_if != CompareMask::new(Relation::Equal, true) {
        return None;
    }
    // `NR == 1 || ...` is never true in a worker, because the main thread runs the first record.
    if let [Op::Load(slot)] = ops[left.clone()]
        && let Some(Special::Nr | Special::Fnr) = Special::in_slot(slot)
    {
        return (matcher.program.constant_number(constant)? == 1.0).then_some((FirstValueGuard::None, left.start));
    }
    // `x == "" || ...`
    let tests_empty = matcher.loads(target, left.clone()) && matcher.program.constant_text(constant)?.is_empty();
    tests_empty.then_some((FirstValueGuard::Empty, left.start))
}

/// Whether the statement from `start` to the assignment at `last` is entered only at its start, and is idempotent.
fn is_self_contained(matcher: &Matcher, target: &ReductionTarget, start: usize, last: usize) -> bool {
    !matcher.def_use().has_side_entry(start..last + 1) && matcher.is_idempotent(target, start..last)
}

/// The same relation with its sides exchanged.
fn swapped(relation: Relation) -> Relation {
    match relation {
        Relation::Greater => Relation::Less,
        Relation::Less => Relation::Greater,
        Relation::GreaterOrEqual => Relation::LessOrEqual,
        Relation::LessOrEqual => Relation::GreaterOrEqual,
        Relation::Equal | Relation::NotEqual => relation,
    }
}

/// The relation that holds of two numbers when `relation` does not. A worker bails out on NaN, for which neither holds.
fn negated(relation: Relation) -> Relation {
    match relation {
        Relation::Greater => Relation::LessOrEqual,
        Relation::Less => Relation::GreaterOrEqual,
        Relation::GreaterOrEqual => Relation::Less,
        Relation::LessOrEqual => Relation::Greater,
        Relation::Equal => Relation::NotEqual,
        Relation::NotEqual => Relation::Equal,
    }
}
