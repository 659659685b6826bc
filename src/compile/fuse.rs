//! The peephole pass: replaces the sequences that are most frequent in profiles with superinstructions.
//!
//! Only neighbours with no jump target between them are fused, so the order of effects never changes. A fused
//! instruction may fuse again with the one before it. An instruction that no rule names is left as it is.

use crate::bytecode::{Access, AssignOp, AssignResult, CompareMask, Lvalue, Op, UnlinkedRoutine};
use crate::syntax::{Builtin, Operator, Relation};

pub fn fuse_routine(routine: &UnlinkedRoutine) -> UnlinkedRoutine {
    let is_target = routine.jump_targets();
    // The index in `out` of the latest jump target. Nothing before it can be fused with what follows.
    let mut barrier = 0;
    let fused = routine.rewritten(|at, mut op, out| {
        if is_target[at] {
            barrier = out.len();
        }
        while let Some((replaced, fused)) = fuse(&out[barrier..], op) {
            out.truncate(out.len() - replaced);
            op = fused;
        }
        out.push(op);
    });
    keep_stored_values(&fused)
}

/// Fuses a store with a following load of the same variable. This is a separate, later pass, because fusing the load
/// with the instruction after it saves more.
fn keep_stored_values(routine: &UnlinkedRoutine) -> UnlinkedRoutine {
    let is_target = routine.jump_targets();
    routine.rewritten(|at, op, out| match (out.last_mut(), op) {
        (Some(last), Op::Load(slot)) if *last == Op::Store(slot) && !is_target[at] => *last = Op::StoreAndKeep(slot),
        _ => out.push(op),
    })
}

/// If `last` can be fused with the end of `before`, returns how many instructions of `before` are replaced, and the
/// superinstruction. A count of 0 only specialises `last`.
fn fuse(before: &[Op], last: Op) -> Option<(usize, Op)> {
    use Op::*;
    Some(match (before, last) {
        (_, Modify { change, result, lvalue: Lvalue::Variable(slot) }) => match (change, result) {
            (AssignOp::Assign, AssignResult::Nothing) => (0, Store(slot)),
            (AssignOp::Update(Operator::Add), AssignResult::Nothing) => (0, AddTo(slot)),
            (AssignOp::Update(operator), AssignResult::Nothing) => (0, Update(operator, slot)),
            (AssignOp::Step(by), AssignResult::Nothing) => (0, Increment { by, slot }),
            (AssignOp::Step(by), AssignResult::Old) => (0, PostIncrement { by, slot }),
            _ => return None,
        },
        (&[.., Fetch(array, Access::Array)], Modify { change, result, lvalue: Lvalue::Element }) => {
            match (change, result) {
                (AssignOp::Assign, AssignResult::Nothing) => (1, StoreElement(array)),
                (AssignOp::Update(operator), AssignResult::Nothing) => (1, UpdateElement(operator, array)),
                (AssignOp::Step(by), _) => (1, IncrementElement { by, result, array }),
                _ => return None,
            }
        }
        (&[.., Fetch(array, Access::Array)], Element(access)) => (1, ElementOf(access, array)),
        (&[.., Load(key)], ElementOf(access, array)) => (1, ElementAt { access, array, key }),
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
            let when_for = |relation| [true, false].into_iter().find(|&when| test == CompareMask::new(relation, when));
            if let Some(when) = when_for(Relation::Less) {
                (0, JumpIfLess { when, a, b, target })
            } else {
                // `a > b` is `b < a`.
                (0, JumpIfLess { when: when_for(Relation::Greater)?, a: b, b: a, target })
            }
        }

        (&[.., Load(slot)], Field) => (1, FieldOf(slot)),
        (&[.., ColumnAt(id)], ToNumber) => (1, ColumnNumber(id)),
        (&[.., FieldAt(number)], ToNumber) => (1, FieldNumber(number)),
        (&[.., Record, Load(pattern), SetRegex { site, depth: 0 }], Matches(_)) => {
            (3, RecordMatchesSlot { site, pattern })
        }
        (&[.., Record], Matches(regex)) => (1, RecordMatches(regex)),
        (&[.., Fetch(slot, Access::Any)], Builtin { builtin: self::Builtin::Length, count: 1 }) => (1, LengthOf(slot)),
        (&[.., Record], Builtin { builtin: self::Builtin::Length, count: 1 }) => (1, RecordLength),
        (_, Builtin { builtin, count }) => match (builtin, count) {
            (self::Builtin::Substr, 3) => (0, Substr),
            (self::Builtin::Substr, _) => (0, SubstrRest),
            (self::Builtin::Index, _) => (0, Index),
            (self::Builtin::Length, _) => (0, Length),
            (self::Builtin::Int, _) => (0, Int),
            _ => return None,
        },
        (&[.., Load(text), Load(start), Load(len)], Substr) => (3, SubstrSlots { text, start, len }),
        (&[.., Record, Load(start), Load(len)], Substr) => (3, SubstrRecord { start, len }),
        (&[.., Load(text), Load(wanted)], Index) => (2, IndexSlots { text, wanted }),
        (&[.., FieldCount], Field) => (1, LastField),
        (&[.., Matches(regex)], JumpIf { when, target }) => (1, JumpIfMatches { when, regex, target }),
        (&[.., Load(slot)], JumpIfMatches { when, regex, target }) => {
            (1, JumpIfSlotMatches { when, slot, regex, target })
        }
        (&[.., Increment { by: 1, slot }, Load(counter), FieldCount], JumpIfCompare { test, target })
            if slot == counter && test == CompareMask::new(Relation::LessOrEqual, true) =>
        {
            (3, NextField { slot, target })
        }
        (&[.., Load(slot)], JumpIf { when, target }) => (1, JumpIfSlot { when, slot, target }),
        (&[.., RecordMatches(regex)], JumpIf { when, target }) => (1, JumpIfRecordMatches { when, regex, target }),
        (_, Getline { channel: Some(channel), lvalue: Lvalue::Variable(slot) }) => (0, GetlineInto(channel, slot)),
        (&[.., Load(slot)], Return) => (1, ReturnSlot(slot)),
        _ => return None,
    })
}
