//! The static properties of each instruction: its stack effect, its control flow and the slots that it names.
//!
//! The verifier's proof rests on these answers, and the VM runs unchecked on that proof. So no match here has a
//! wildcard: a new instruction does not compile until it has an answer in each.

#![deny(clippy::wildcard_enum_match_arm)]

use super::op::{Op, fused_ops};
use super::operand::{Address, AssignOp, AssignResult, BignumOp, Lvalue, SplitSeparator};
use super::slot::Slot;

/// Where control goes after an instruction, apart from a conditional jump.
#[derive(PartialEq)]
enum Continuation {
    /// To the next instruction. This includes `next`, `exit` and errors, which unwind as an exception does.
    FallsThrough,
    /// To the jump target.
    Jumps,
    /// Out of the routine, whose frame is popped.
    EndsRoutine,
    /// Nowhere: the worker discards its chunk.
    BailsOut,
}

impl Op {
    /// How many values the instruction pops, and how many it then pushes.
    #[inline]
    pub fn stack_effect(&self) -> (usize, usize) {
        use Op::*;
        let one_if = usize::from;
        match *self {
            // Plain instructions with a fixed effect.
            Jump(_) | NextKey { .. } | EndLoop | NextRecord(_) | NextCandidate(_) | Next | NextFile | Halt => (0, 0),
            IncrementCounter(_) | LintVariable(..) | Trap | CheckCancelled | Bailout | CommitOrRollBack => (0, 0),
            Load(_) | Fetch(..) | Symtab | RecordMatches(_) => (0, 1),
            Record | FieldAt(_) | ColumnAt(_) | FieldCount | FieldCountText => (0, 1),
            Pop | Clear | JumpIf { .. } | BeginLoop | Return | Fail | LogTerm(_) | GuardSetting(_) => (1, 0),
            Field | Column | Negate | ToNumber | Not | Matches(_) => (1, 1),
            LintField | Claim | LookUp { .. } => (1, 1),
            Delete => (2, 0),
            Element(_) | FunctabElement | Contains | Add | Subtract | Multiply | Arithmetic(_) | Compare(_) => (2, 1),
            SymtabElement(_) => (2, 1),
            Swap => (2, 2),
            Gensub(_) => (3, 1),

            // Plain instructions whose effect depends on their fields.
            Modify { change, result, lvalue } => {
                let has_right_side = !matches!(change, AssignOp::Step(_));
                (one_if(has_right_side) + lvalue.operand_count(), one_if(result != AssignResult::Nothing))
            }
            Append { count, .. } => (count as usize, 0),
            Bignum(calculation) => (1 + one_if(matches!(calculation, BignumOp::Binary(_))), 1),
            Concat(count) | Call { count, .. } | Builtin { count, .. } | Sprintf { count, .. } => (count as usize, 1),
            External { count, .. } | Host { count, .. } => (count as usize, 1),
            CallIndirect { count } => (count as usize + 1, 1),
            Exit { status } => (one_if(status), 0),
            SetRegex { depth, .. } => (depth as usize + 1, depth as usize),
            Match { groups, .. } => (1 + one_if(groups), 1),
            Substitute { lvalue, .. } => (1 + lvalue.operand_count(), 1),
            Split { separators, separator, .. } => {
                (2 + one_if(separators) + one_if(matches!(separator, SplitSeparator::Operand(_))), 1)
            }
            LabelRow { .. } => (0, 0),
            Print { channel, count } | Printf { channel, count, .. } => (count as usize + one_if(channel.is_some()), 0),
            Getline { channel, lvalue } => (one_if(channel.is_some()) + lvalue.operand_count(), 1),
            LogUpdate { contribution, keys, .. } => (one_if(contribution.is_operand()) + keys as usize, 0),

            // Superinstructions.
            Copy { .. } | AddSlotTo { .. } | Increment { .. } | ReturnSlot(_) => (0, 0),
            JumpIfCompareSlots { .. } | JumpIfLess { .. } | StepAndJump { .. } | JumpIfContainsSlot { .. } => (0, 0),
            JumpIfSlot { .. } | JumpIfRecordMatches { .. } | JumpIfSlotMatches { .. } | NextField { .. } => (0, 0),
            PostIncrement { .. } | AddSlots(..) | SubtractSlots(..) | MultiplySlots(..) | ArithmeticSlots(..) => (0, 1),
            FieldOf(_) | FieldNumber(_) | ColumnNumber(_) | LastField | ElementAt { .. } => (0, 1),
            LengthOf(_) | RecordLength | SubstrSlots { .. } | SubstrRecord { .. } => (0, 1),
            IndexSlots { .. } | RecordMatchesSlot { .. } => (0, 1),
            Store(_) | AddTo(_) | Update(..) | AddSlotStore { .. } | StoreElementAt { .. } => (1, 0),
            JumpIfCompareSlot { .. } | JumpIfContains { .. } | JumpIfMatches { .. } => (1, 0),
            AddSlot(_) | SubtractSlot(_) | MultiplySlot(_) | ArithmeticSlot(..) => (1, 1),
            AddProduct(..) | SubtractProduct(..) | ElementOf(..) | GetlineInto(..) => (1, 1),
            Length | Int | StoreAndKeep(_) => (1, 1),
            JumpIfCompare { .. } | StoreElement(_) | UpdateElement(..) => (2, 0),
            SubstrRest | Index => (2, 1),
            Substr => (3, 1),
            IncrementElement { result, .. } => (1, one_if(result != AssignResult::Nothing)),
            CallLinked { count, .. } => (count.into(), 1),
        }
    }

    /// The address that the instruction may jump to.
    pub fn target(&self) -> Option<Address> {
        let mut copy = *self;
        copy.target_mut().copied()
    }

    /// The address that the instruction may jump to, for passes that move code.
    pub fn target_mut(&mut self) -> Option<&mut Address> {
        use Op::*;
        match self {
            Jump(target) | JumpIf { target, .. } | NextKey { target, .. } => Some(target),
            NextRecord(target) | NextCandidate(target) | NextField { target, .. } => Some(target),
            JumpIfCompare { target, .. } | JumpIfCompareSlot { target, .. } => Some(target),
            JumpIfCompareSlots { target, .. } | JumpIfLess { target, .. } | StepAndJump { target, .. } => Some(target),
            JumpIfSlot { target, .. } | JumpIfMatches { target, .. } => Some(target),
            JumpIfSlotMatches { target, .. } | JumpIfRecordMatches { target, .. } => Some(target),
            JumpIfContains { target, .. } | JumpIfContainsSlot { target, .. } => Some(target),

            Load(_) | Fetch(..) | Pop | Swap | Field | Record | FieldAt(_) | FieldCount | FieldCountText => None,
            Column | ColumnAt(_) | Element(_) | SymtabElement(_) | Symtab | FunctabElement | Contains | Delete
            | Clear => None,
            Modify { .. } | Append { .. } | Add | Subtract | Multiply | Arithmetic(_) | Negate | ToNumber => None,
            Bignum(_) | Not | Compare(_) | Concat(_) | BeginLoop | EndLoop | Call { .. } => None,
            CallIndirect { .. } | Return | Next | NextFile | Exit { .. } | Fail | Halt | SetRegex { .. } => None,
            Matches(_) | RecordMatches(_) | Match { .. } | Substitute { .. } | Gensub(_) | Split { .. } => None,
            Builtin { .. } | External { .. } | LabelRow { .. } | Sprintf { .. } | Print { .. } | Printf { .. } => None,
            Getline { .. } | Host { .. } | IncrementCounter(_) | LintVariable(..) | LintField | Trap | LogTerm(_) => {
                None
            }
            LogUpdate { .. }
            | LookUp { .. }
            | CheckCancelled
            | Bailout
            | GuardSetting(_)
            | Claim
            | CommitOrRollBack
            | Store(_) => None,
            Copy { .. } | AddTo(_) | Update(..) | GetlineInto(..) | AddSlotTo { .. } | Increment { .. } => None,
            PostIncrement { .. } | AddSlot(_) | SubtractSlot(_) | MultiplySlot(_) | ArithmeticSlot(..) => None,
            AddSlots(..) | SubtractSlots(..) | MultiplySlots(..) | ArithmeticSlots(..) | AddProduct(..) => None,
            SubtractProduct(..) | AddSlotStore { .. } | FieldOf(_) | FieldNumber(_) | ColumnNumber(_) => None,
            ElementOf(..) | ElementAt { .. } | StoreElement(_) | StoreElementAt { .. } | UpdateElement(..) => None,
            IncrementElement { .. } | LengthOf(_) | RecordLength | SubstrSlots { .. } | SubstrRecord { .. } => None,
            Substr | SubstrRest | Index | IndexSlots { .. } | Length | Int | StoreAndKeep(_) => None,
            RecordMatchesSlot { .. } | LastField | ReturnSlot(_) | CallLinked { .. } => None,
        }
    }

    /// Whether the next instruction can run after this one.
    pub fn falls_through(&self) -> bool {
        self.continuation() == Continuation::FallsThrough
    }

    /// Whether the instruction pops the frame of its routine.
    #[cfg(feature = "native")]
    pub fn ends_routine(&self) -> bool {
        self.continuation() == Continuation::EndsRoutine
    }

    fn continuation(&self) -> Continuation {
        use Continuation::*;
        use Op::*;
        match self {
            Jump(_) => Jumps,
            Return | ReturnSlot(_) | Halt => EndsRoutine,
            Bailout => BailsOut,

            Load(_) | Fetch(..) | Pop | Swap | Field | Record | FieldAt(_) | FieldCount => FallsThrough,
            FieldCountText | Column | ColumnAt(_) | Element(_) | SymtabElement(_) | Symtab | FunctabElement => {
                FallsThrough
            }
            Contains | Delete | Clear | Modify { .. } | Append { .. } | Add | Subtract | Multiply => FallsThrough,
            Arithmetic(_) | Negate | ToNumber | Bignum(_) | Not | Compare(_) | Concat(_) => FallsThrough,
            JumpIf { .. } | BeginLoop | NextKey { .. } | EndLoop | Call { .. } | CallIndirect { .. } => FallsThrough,
            NextRecord(_) | NextCandidate(_) | Next | NextFile | Exit { .. } | Fail | SetRegex { .. } => FallsThrough,
            Matches(_) | RecordMatches(_) | Match { .. } | Substitute { .. } | Gensub(_) => FallsThrough,
            Split { .. } | Builtin { .. } | External { .. } | LabelRow { .. } | Sprintf { .. } => FallsThrough,
            Print { .. } | Printf { .. } | Getline { .. } | Host { .. } | IncrementCounter(_) | LintVariable(..) => {
                FallsThrough
            }
            LintField
            | Trap
            | LogTerm(_)
            | LogUpdate { .. }
            | LookUp { .. }
            | CheckCancelled
            | GuardSetting(_)
            | Claim => FallsThrough,
            CommitOrRollBack | Store(_) | Copy { .. } | AddTo(_) | Update(..) | GetlineInto(..) => FallsThrough,
            AddSlotTo { .. } | Increment { .. } | PostIncrement { .. } | AddSlot(_) | SubtractSlot(_) => FallsThrough,
            MultiplySlot(_) | ArithmeticSlot(..) | AddSlots(..) | SubtractSlots(..) => FallsThrough,
            MultiplySlots(..) | ArithmeticSlots(..) | AddProduct(..) | SubtractProduct(..) => FallsThrough,
            AddSlotStore { .. } | JumpIfCompare { .. } | JumpIfCompareSlot { .. } => FallsThrough,
            JumpIfCompareSlots { .. } | JumpIfLess { .. } | StepAndJump { .. } | JumpIfContains { .. } => FallsThrough,
            JumpIfContainsSlot { .. } | FieldOf(_) | FieldNumber(_) | ColumnNumber(_) | ElementOf(..) => FallsThrough,
            ElementAt { .. } | StoreElement(_) | StoreElementAt { .. } | UpdateElement(..) => FallsThrough,
            IncrementElement { .. } | LengthOf(_) | RecordLength | SubstrSlots { .. } => FallsThrough,
            SubstrRecord { .. } | Substr | SubstrRest | Index | IndexSlots { .. } | Length | Int => FallsThrough,
            StoreAndKeep(_) | JumpIfSlot { .. } | JumpIfRecordMatches { .. } => FallsThrough,
            RecordMatchesSlot { .. } | JumpIfMatches { .. } | JumpIfSlotMatches { .. } => FallsThrough,
            NextField { .. } | LastField | CallLinked { .. } => FallsThrough,
        }
    }

    /// The [`Lvalue`] that the instruction holds in its `lvalue` field. Instructions that write a slot directly, such
    /// as `Append`, `NextKey` and the superinstructions, have none.
    pub fn lvalue(&self) -> Option<Lvalue> {
        use Op::*;
        match *self {
            Modify { lvalue, .. } | Substitute { lvalue, .. } | Getline { lvalue, .. } => Some(lvalue),

            Load(_) | Fetch(..) | Pop | Swap | Field | Record | FieldAt(_) | FieldCount | FieldCountText => None,
            Column | ColumnAt(_) | Element(_) | SymtabElement(_) | Symtab | FunctabElement | Contains | Delete
            | Clear => None,
            Append { .. } | Add | Subtract | Multiply | Arithmetic(_) | Negate | ToNumber | Bignum(_) | Not => None,
            Compare(_) | Concat(_) | Jump(_) | JumpIf { .. } | BeginLoop | NextKey { .. } | EndLoop => None,
            Call { .. } | CallIndirect { .. } | Return | NextRecord(_) | NextCandidate(_) | Next | NextFile => None,
            Exit { .. } | Fail | Halt | SetRegex { .. } | Matches(_) | RecordMatches(_) | Match { .. } => None,
            Gensub(_) | Split { .. } | Builtin { .. } | External { .. } | LabelRow { .. } | Sprintf { .. } => None,
            Print { .. }
            | Printf { .. }
            | Host { .. }
            | IncrementCounter(_)
            | LintVariable(..)
            | LintField
            | Trap
            | LogTerm(_) => None,
            LogUpdate { .. }
            | LookUp { .. }
            | CheckCancelled
            | Bailout
            | GuardSetting(_)
            | Claim
            | CommitOrRollBack => None,
            fused_ops!() => None,
        }
    }

    /// Every slot that the instruction names. The VM accesses them without a bounds check.
    pub fn slots(&self) -> Vec<Slot> {
        use Op::*;
        match *self {
            Load(a) | Fetch(a, _) | Store(a) | AddTo(a) | Update(_, a) | FieldOf(a) | LengthOf(a) | ReturnSlot(a) => {
                vec![a]
            }
            AddSlot(a) | SubtractSlot(a) | MultiplySlot(a) | ArithmeticSlot(_, a) => vec![a],
            ElementOf(_, a) | StoreElement(a) | UpdateElement(_, a) | GetlineInto(_, a) => vec![a],
            NextKey { slot, .. } | Append { slot, .. } | Increment { slot, .. } | PostIncrement { slot, .. } => {
                vec![slot]
            }
            JumpIfCompareSlot { b: slot, .. } | JumpIfSlot { slot, .. } | StoreAndKeep(slot) => vec![slot],
            RecordMatchesSlot { pattern: slot, .. } | JumpIfSlotMatches { slot, .. } | NextField { slot, .. } => {
                vec![slot]
            }
            LintVariable(slot, _) => vec![slot],
            IndexSlots { text, wanted } => vec![text, wanted],
            JumpIfContains { array, .. } | IncrementElement { array, .. } => vec![array],
            AddSlots(a, b) | SubtractSlots(a, b) | MultiplySlots(a, b) | ArithmeticSlots(_, a, b) => vec![a, b],
            AddProduct(a, b)
            | SubtractProduct(a, b)
            | JumpIfCompareSlots { a, b, .. }
            | StepAndJump { a, b, .. }
            | JumpIfLess { a, b, .. } => vec![a, b],
            Copy { to, from } | AddSlotTo { to, from } | AddSlotStore { slot: from, to } => vec![to, from],
            ElementAt { array, key, .. } | StoreElementAt { array, key } | JumpIfContainsSlot { array, key, .. } => {
                vec![array, key]
            }
            SubstrSlots { text, start, len } => vec![text, start, len],
            SubstrRecord { start, len } => vec![start, len],
            Modify { lvalue, .. } | Substitute { lvalue, .. } | Getline { lvalue, .. } => Vec::from_iter(lvalue.slot()),

            Pop | Swap | Field | Record | FieldAt(_) | FieldCount | FieldCountText | Column | ColumnAt(_) => vec![],
            Element(_) | SymtabElement(_) | Symtab | FunctabElement | Contains | Delete | Clear | Add | Subtract => {
                vec![]
            }
            Multiply | Arithmetic(_) | Negate | ToNumber | Bignum(_) | Not | Compare(_) | Concat(_) => vec![],
            Jump(_) | JumpIf { .. } | BeginLoop | EndLoop | Call { .. } | CallIndirect { .. } | Return => vec![],
            NextRecord(_) | NextCandidate(_) | Next | NextFile | Exit { .. } | Fail | Halt | SetRegex { .. } => vec![],
            Matches(_) | RecordMatches(_) | Match { .. } | Gensub(_) | Split { .. } | Builtin { .. } => vec![],
            External { .. } | LabelRow { .. } | Sprintf { .. } | Print { .. } | Printf { .. } | Host { .. } => {
                vec![]
            }
            IncrementCounter(_)
            | LintField
            | Trap
            | LogTerm(_)
            | LogUpdate { .. }
            | LookUp { .. }
            | CheckCancelled
            | Bailout
            | GuardSetting(_)
            | Claim => vec![],
            CommitOrRollBack | JumpIfCompare { .. } | FieldNumber(_) | ColumnNumber(_) | RecordLength | Substr => {
                vec![]
            }
            SubstrRest | Index | Length | Int | JumpIfRecordMatches { .. } | JumpIfMatches { .. } => vec![],
            LastField | CallLinked { .. } => vec![],
        }
    }
}
