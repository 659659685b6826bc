//! Computes a key once for consecutive updates, as in `{ n[$1, $2]++; sum[$1, $2] += $3 }`.
//!
//! This is common subexpression elimination within an extended basic block of a worker routine. The later update loses
//! its key's instructions, and its `LogUpdate` takes no key, which means the last key of the reduction's group table.

use super::edits::InstructionEdit;
use super::matcher::Matcher;
use super::reductions::ReductionUpdate;
use crate::analysis::effects::Effects;
use crate::bytecode::Op;
use std::ops::Range;

/// `edits` must already log the `updates`, which are in the order of their addresses. `leaders` is
/// `GlobalUsage::key_leaders`.
pub fn reuse_keys(matcher: &Matcher, updates: &[ReductionUpdate], leaders: &[usize], edits: &mut [InstructionEdit]) {
    let mut is_jump_target = vec![false; edits.len()];
    for target in edits.iter().filter_map(|edit| edit.op?.target()) {
        is_jump_target[target.index()] = true;
    }
    // The group table of the last update, and the instructions of its key, while evaluating them again gives that key.
    let mut available: Option<(usize, Range<usize>)> = None;
    for at in 0..edits.len() {
        if is_jump_target[at] {
            available = None;
        }
        match edits[at].op {
            None => {}
            Some(Op::LogTerm(_) | Op::LogUpdate { keys: 0, .. }) => {}
            Some(Op::LogUpdate { contribution, reduction, .. }) => {
                let leader = leaders[reduction.index()];
                let update = updates.binary_search_by_key(&at, |update| update.last).ok().map(|index| &updates[index]);
                let key =
                    update.and_then(|update| update.key.clone()).filter(|key| reads_no_array(matcher, key.clone()));
                match (&available, key) {
                    (Some((table, earlier)), Some(key))
                        if *table == leader && matcher.are_same_pure_expression(earlier.clone(), key.clone()) =>
                    {
                        for edit in &mut edits[key] {
                            edit.op = None;
                        }
                        edits[at].op = Some(Op::LogUpdate { contribution, keys: 0, reduction });
                    }
                    (_, key) => available = key.map(|key| (leader, key)),
                }
            }
            Some(Op::NextRecord(_)) => available = None,
            Some(op) if matcher.writes_nothing(at) && Effects::of(op).calls.is_none() && op.falls_through() => {}
            Some(_) => available = None,
        }
    }
}

/// Even reading an array may change it, by creating an element, so a key that depends on one is computed each time.
fn reads_no_array(matcher: &Matcher, key: Range<usize>) -> bool {
    !matcher.ops()[key].iter().any(|op| matches!(op, Op::Fetch(..)))
}
