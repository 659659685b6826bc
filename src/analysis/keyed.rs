//! Proves that the arrays which carry state are only ever used one element at a time, by the same key.
//!
//! Each key can then belong to one thread, which runs the records that use it, so any logic on it is exact. The threads
//! check the keys as they run, so that the same instructions give the same key is only a guess here.

use super::reduction::Edit;
use super::set::Set;
use super::summary::Calls;
use crate::bytecode::{Access, FunctionId, Op, Place};

/// Where a worker's code must claim a key.
pub enum Claims {
    /// At the start of each record, for the field that this instruction gives.
    Field(Op),
    /// Before each of these instructions.
    Each(Vec<(FunctionId, usize)>),
}

pub fn claims(calls: &Calls, main: FunctionId, arrays: &Set) -> Option<Claims> {
    let mut places = Vec::new();
    let mut key: Option<&[Op]> = None;
    let mut changes_record = false;
    for &routine in calls.routines() {
        let flow = calls.flow(routine);
        for (at, op) in flow.reachable() {
            changes_record |=
                matches!(op.lvalue(), Some(Place::Field | Place::Column | Place::Record | Place::Special(_)));
            if matches!(op, Op::Print { channel: Some(_), .. } | Op::Printf { channel: Some(_), .. }) {
                return None;
            }
            if !op.slots().into_iter().any(|slot| !slot.is_local() && arrays.contains(slot)) {
                continue;
            }
            let next = flow.ops[at + 1];
            let takes_element = matches!(next, Op::Element(_) | Op::Contains) || next.lvalue() == Some(Place::Element);
            let this_key = &flow.ops
                [flow.expression_before(at).filter(|_| takes_element && matches!(op, Op::Fetch(_, Access::Array)))?];
            // Keys that are whole records seldom repeat, and then threads do not pay.
            if *key.get_or_insert(this_key) != this_key || this_key == [Op::Record] {
                return None;
            }
            places.push((routine, at));
        }
    }
    let is_in_main = places.iter().all(|place| place.0 == main);
    match *key? {
        [field @ Op::FieldAt(_)] | [field @ Op::ColumnAt(_)] if is_in_main && !changes_record => {
            Some(Claims::Field(field))
        }
        _ => Some(Claims::Each(places)),
    }
}

impl Claims {
    pub fn add_to(&self, edits: &mut [Edit], routine: FunctionId, ops: &[Op]) {
        match self {
            Claims::Field(field) => {
                if let Some(first) = ops.iter().find(|op| matches!(op, Op::NextRecord(_))).and_then(Op::target) {
                    edits[first.index()].before = vec![*field, Op::Claim, Op::Pop];
                }
            }
            Claims::Each(places) => places
                .iter()
                .filter(|place| place.0 == routine)
                .for_each(|place| edits[place.1].before = vec![Op::Claim]),
        }
        for (at, _) in ops.iter().enumerate().filter(|(_, op)| matches!(op, Op::NextRecord(_))) {
            edits[at].before = vec![Op::Settle];
        }
    }
}
