//! Expands superinstructions into the plain instructions that they stand for.
//!
//! The JIT and its type inference handle only plain instructions, so a new superinstruction needs only an entry here.

#![deny(clippy::wildcard_enum_match_arm)]

use super::op::Op;
use super::operand::{Access, Address, AssignOp, AssignResult, CompareMask, Lvalue};
use super::slot::Slot;
use super::verify::Code;
use crate::syntax::{Builtin, Operator, Relation};

fn modify(change: AssignOp, slot: Slot) -> Op {
    Op::Modify { change, result: AssignResult::Nothing, lvalue: Lvalue::Variable(slot) }
}

fn modify_element(change: AssignOp, result: AssignResult) -> Op {
    Op::Modify { change, result, lvalue: Lvalue::Element }
}

fn call(builtin: Builtin, count: u32) -> Op {
    Op::Builtin { builtin, count }
}

fn jump_if(when: bool, target: Address) -> Op {
    Op::JumpIf { when, target }
}

impl Code {
    /// Appends the plain form of `op` to `out`. An expansion may use other superinstructions, which are expanded in
    /// turn.
    pub fn unfuse(&self, op: Op, out: &mut Vec<Op>) {
        use Op::*;
        let array_in = |slot| Fetch(slot, Access::Array);
        let parts: &[Op] = match op {
            Store(slot) => &[modify(AssignOp::Assign, slot)],
            StoreAndKeep(slot) => &[Store(slot), Load(slot)],
            Copy { to, from } => &[Load(from), Store(to)],
            AddTo(slot) => &[Update(Operator::Add, slot)],
            Update(operator, slot) => &[modify(AssignOp::Update(operator), slot)],
            AddSlotTo { to, from } => &[Load(from), AddTo(to)],
            Increment { by, slot } => &[modify(AssignOp::Step(by), slot)],
            PostIncrement { by, slot } => {
                &[Modify { change: AssignOp::Step(by), result: AssignResult::Old, lvalue: Lvalue::Variable(slot) }]
            }
            GetlineInto(channel, slot) => &[Getline { channel: Some(channel), lvalue: Lvalue::Variable(slot) }],

            AddSlot(b) => &[Load(b), Add],
            SubtractSlot(b) => &[Load(b), Subtract],
            MultiplySlot(b) => &[Load(b), Multiply],
            ArithmeticSlot(operator, b) => &[Load(b), Arithmetic(operator)],
            AddSlots(a, b) => &[Load(a), AddSlot(b)],
            SubtractSlots(a, b) => &[Load(a), SubtractSlot(b)],
            MultiplySlots(a, b) => &[Load(a), MultiplySlot(b)],
            ArithmeticSlots(operator, a, b) => &[Load(a), ArithmeticSlot(operator, b)],
            AddProduct(b, c) => &[MultiplySlots(b, c), Add],
            SubtractProduct(b, c) => &[MultiplySlots(b, c), Subtract],
            AddSlotStore { slot, to } => &[AddSlot(slot), Store(to)],

            JumpIfCompare { test, target } => &[Compare(test), jump_if(true, target)],
            JumpIfCompareSlot { test, b, target } => &[Load(b), JumpIfCompare { test, target }],
            JumpIfCompareSlots { test, a, b, target } => &[Load(a), JumpIfCompareSlot { test, b, target }],
            JumpIfLess { when, a, b, target } => {
                &[JumpIfCompareSlots { test: CompareMask::new(Relation::Less, when), a, b, target }]
            }
            StepAndJump { test, by, a, b, target } => {
                &[Increment { by, slot: a }, JumpIfCompareSlots { test, a, b, target }]
            }
            NextField { slot, target } => {
                let test = CompareMask::new(Relation::LessOrEqual, true);
                &[Increment { by: 1, slot }, Load(slot), FieldCount, JumpIfCompare { test, target }]
            }
            JumpIfContains { when, array, target } => &[array_in(array), Contains, jump_if(when, target)],
            JumpIfContainsSlot { when, array, key, target } => &[Load(key), JumpIfContains { when, array, target }],
            JumpIfSlot { when, slot, target } => &[Load(slot), jump_if(when, target)],
            JumpIfRecordMatches { when, regex, target } => &[RecordMatches(regex), jump_if(when, target)],
            JumpIfMatches { when, regex, target } => &[Matches(regex), jump_if(when, target)],
            JumpIfSlotMatches { when, slot, regex, target } => &[Load(slot), JumpIfMatches { when, regex, target }],
            RecordMatchesSlot { site, pattern } => &[Load(pattern), SetRegex { site, depth: 0 }, RecordMatches(site)],

            FieldOf(slot) => &[Load(slot), Field],
            FieldNumber(number) => &[FieldAt(number), ToNumber],
            ColumnNumber(id) => &[ColumnAt(id), ToNumber],
            LastField => &[FieldCount, Field],
            ElementOf(access, array) => &[array_in(array), Element(access)],
            ElementAt { access, array, key } => &[Load(key), ElementOf(access, array)],
            StoreElement(array) => &[array_in(array), modify_element(AssignOp::Assign, AssignResult::Nothing)],
            StoreElementAt { array, key } => &[Load(key), StoreElement(array)],
            UpdateElement(operator, array) => {
                &[array_in(array), modify_element(AssignOp::Update(operator), AssignResult::Nothing)]
            }
            IncrementElement { by, result, array } => &[array_in(array), modify_element(AssignOp::Step(by), result)],

            Length => &[call(self::Builtin::Length, 1)],
            LengthOf(slot) => &[Fetch(slot, Access::Any), Length],
            RecordLength => &[Record, Length],
            Substr => &[call(self::Builtin::Substr, 3)],
            SubstrRest => &[call(self::Builtin::Substr, 2)],
            SubstrSlots { text, start, len } => &[Load(text), Load(start), Load(len), Substr],
            SubstrRecord { start, len } => &[Record, Load(start), Load(len), Substr],
            Index => &[call(self::Builtin::Index, 2)],
            IndexSlots { text, wanted } => &[Load(text), Load(wanted), Index],
            Int => &[call(self::Builtin::Int, 1)],

            ReturnSlot(slot) => &[Load(slot), Return],
            CallLinked { count, entry, .. } => &[Call { function: self.routine_at(entry), count: count.into() }],

            Load(_) | Fetch(..) | Pop | Swap | Field | Record | FieldAt(_) | FieldCount => return out.push(op),
            FieldCountText | Column | ColumnAt(_) | Element(_) | SymtabElement(_) | Symtab => return out.push(op),
            FunctabElement | Contains | Delete | Clear | Modify { .. } | Append { .. } | Add => return out.push(op),
            Subtract | Multiply | Arithmetic(_) | Negate | ToNumber | Bignum(_) | Not => return out.push(op),
            Compare(_) | Concat(_) | Jump(_) | JumpIf { .. } | BeginLoop | NextKey { .. } => return out.push(op),
            EndLoop | Call { .. } | CallIndirect { .. } | Return | NextRecord(_) => return out.push(op),
            NextCandidate(_) | Next | NextFile | Exit { .. } | Fail | Halt | SetRegex { .. } => return out.push(op),
            Matches(_) | RecordMatches(_) | Match { .. } | Substitute { .. } | Gensub(_) => return out.push(op),
            Split { .. } | Builtin { .. } | External { .. } | LabelRow { .. } | Sprintf { .. } => {
                return out.push(op);
            }
            Print { .. } | Printf { .. } | Getline { .. } | Host { .. } | IncrementCounter(_) => return out.push(op),
            LintVariable(..) | LintField | Trap | LogTerm(_) | LogUpdate { .. } | LookUp { .. } => return out.push(op),
            CheckCancelled | Bailout | GuardSetting(_) | Claim | CommitOrRollBack => return out.push(op),
        };
        for &part in parts {
            self.unfuse(part, out);
        }
    }
}
