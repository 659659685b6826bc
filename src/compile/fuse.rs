//! The sequences that profiles show most, and the one instruction that does the work of each.
//!
//! Only neighbours with no jump target between them are fused, so the order of effects never changes.

use crate::bytecode::{Access, Change, Draft, Op, Place, Test, Yield};
use crate::syntax::{Builtin, Operator, Relation};

pub fn fused(draft: &Draft) -> Draft {
    let is_target = draft.jump_targets();
    // A jump may land here, so nothing before it can be fused with what follows.
    let mut barrier = 0;
    draft.rewritten(|at, mut op, out| {
        if is_target[at] {
            barrier = out.len();
        }
        while let Some((replaced, fused)) = fuse(&out[barrier..], op) {
            out.truncate(out.len() - replaced);
            op = fused;
        }
        out.push(op);
    })
}

/// If `last` can be fused with the end of `before`: how many of those it replaces, and the result.
fn fuse(before: &[Op], last: Op) -> Option<(usize, Op)> {
    use Op::*;
    Some(match (before, last) {
        (_, Modify { change, result, place: Place::Variable(slot) }) => match (change, result) {
            (Change::Assign, Yield::Nothing) => (0, Store(slot)),
            (Change::Update(Operator::Add), Yield::Nothing) => (0, AddTo(slot)),
            (Change::Update(operator), Yield::Nothing) => (0, Update(operator, slot)),
            (Change::Step(by), Yield::Nothing) => (0, Increment { by, slot }),
            (Change::Step(by), Yield::Old) => (0, PostIncrement { by, slot }),
            _ => return None,
        },
        (&[.., Fetch(array, Access::Array)], Modify { change, result, place: Place::Element }) => {
            match (change, result) {
                (Change::Assign, Yield::Nothing) => (1, StoreElement(array)),
                (Change::Update(operator), Yield::Nothing) => (1, UpdateElement(operator, array)),
                (Change::Step(by), _) => (1, IncrementElement { by, result, array }),
                _ => return None,
            }
        }
        (&[.., Fetch(array, Access::Array)], Element(Access::Scalar)) => (1, ElementOf(array)),
        (&[.., Load(key)], ElementOf(array)) => (1, ElementAt { array, key }),
        (&[.., Load(key)], StoreElement(array)) => (1, StoreElementAt { array, key }),
        (&[.., Fetch(array, Access::Array), Contains], JumpIf { when, target }) => {
            (2, JumpIfContains { when, array, target })
        }
        (&[.., Load(key)], JumpIfContains { when, array, target }) => {
            (1, JumpIfContainsSlot { when, array, key, target })
        }

        (&[.., Load(from)], Store(to)) => (1, Copy { to, from }),
        (&[.., Load(from)], AddTo(to)) => (1, AddSlotTo { to, from }),
        (&[.., AddSlot(slot)], Store(to)) => (1, AddSlotStore { slot, to }),
        (&[.., Load(a), Load(b)], Add) => (2, AddSlots(a, b)),
        (&[.., Load(a), Load(b)], Subtract) => (2, SubtractSlots(a, b)),
        (&[.., Load(a), Load(b)], Multiply) => (2, MultiplySlots(a, b)),
        (&[.., Load(a), Load(b)], Arithmetic(operator)) => (2, ArithmeticSlots(operator, a, b)),
        (&[.., Load(b)], Add) => (1, AddSlot(b)),
        (&[.., Load(b)], Subtract) => (1, SubtractSlot(b)),
        (&[.., Load(b)], Multiply) => (1, MultiplySlot(b)),
        (&[.., Load(b)], Arithmetic(operator)) => (1, ArithmeticSlot(operator, b)),
        (&[.., MultiplySlots(a, b)], Add) => (1, AddProduct(a, b)),
        (&[.., MultiplySlots(a, b)], Subtract) => (1, SubtractProduct(a, b)),

        (&[.., Compare(test)], JumpIf { when: true, target }) => (1, JumpIfCompare { test, target }),
        (&[.., Load(b)], JumpIfCompare { test, target }) => (1, JumpIfCompareSlot { test, b, target }),
        (&[.., Load(a)], JumpIfCompareSlot { test, b, target }) => (1, JumpIfCompareSlots { test, a, b, target }),
        (&[.., Increment { by, slot }], JumpIfCompareSlots { test, a, b, target }) if slot == a => {
            (1, StepAndJump { test, by, a, b, target })
        }

        (_, JumpIfCompareSlots { test, a, b, target }) => {
            let is = |relation| [true, false].into_iter().find(|&when| test == Test::new(relation, when));
            let less = is(Relation::Less).map(|when| JumpIfLess { when, a, b, target });
            (0, less.or(is(Relation::Greater).map(|when| JumpIfLess { when, a: b, b: a, target }))?)
        }

        (&[.., Load(slot)], Field) => (1, FieldOf(slot)),
        (&[.., FieldAt(number)], ToNumber) => (1, FieldNumber(number)),
        (&[.., Record], Matches(regex)) => (1, RecordMatches(regex)),
        (&[.., Fetch(slot, Access::Any)], Builtin { builtin: self::Builtin::Length, count: 1 }) => (1, LengthOf(slot)),
        (&[.., Record], Builtin { builtin: self::Builtin::Length, count: 1 }) => (1, RecordLength),
        (&[.., first, Load(start), Load(len)], Builtin { builtin: self::Builtin::Substr, count: 3 }) => match first {
            Load(text) => (3, SubstrSlots { text, start, len }),
            Record => (3, SubstrRecord { start, len }),
            _ => return None,
        },
        (_, Getline { channel: Some(channel), place: Place::Variable(slot) }) => (0, GetlineInto(channel, slot)),
        (&[.., Load(slot)], Return) => (1, ReturnSlot(slot)),
        _ => return None,
    })
}
