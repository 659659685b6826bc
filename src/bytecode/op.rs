//! The instructions. Each comment shows what is taken from the stack, top last, and what is left: `a b -> c`.

use super::operand::*;
use super::slot::Slot;
use super::special::Special;
use crate::io::Channel;
use crate::syntax::{Builtin, External, Operator};

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u8)]
pub enum Op {
    /// `-> value`
    Load(Slot),
    /// `-> value`
    Fetch(Slot, Access),
    /// `value ->`
    Pop,
    /// `a b -> b a`
    Swap,
    /// `number -> $number`
    Field,
    /// `-> $0`
    Record,
    /// `-> $number`
    FieldAt(u32),
    /// `-> NF`
    FieldCount,
    /// `-> NF`, spelt as it was assigned.
    SpeltFieldCount,
    /// `name -> @name`
    Column,
    /// `-> @name`
    ColumnAt(ColumnId),
    /// `key array -> value`, creating the element.
    Element(Access),
    /// `name -> SYMTAB[name]`
    Symbol(Access),
    /// `-> array`: SYMTAB, brought up to date.
    Symbols,
    /// `key FUNCTAB -> name`. An unknown key is an error.
    FunctionName,
    /// `key array -> truth`
    Contains,
    /// `key array ->`
    Delete,
    /// `array ->`
    Clear,
    /// `[operand] place -> [value]`
    Modify {
        change: Change,
        result: Yield,
        place: Place,
    },
    /// `parts ->`. `slot = slot parts`
    Append {
        slot: Slot,
        count: u32,
    },

    /// `a b -> a + b`
    Add,
    /// `a b -> a - b`
    Subtract,
    /// `a b -> a * b`
    Multiply,
    /// `a b -> number`, for the other operators.
    Arithmetic(Operator),
    /// `a -> -a`
    Negate,
    /// `a -> +a`
    ToNumber,
    /// `a [b] -> number`. Under `-M`, it takes the place of those above.
    Precise(Calculation),
    /// `a -> !a`
    Not,
    /// `a b -> truth`
    Compare(Test),
    /// `parts -> string`
    Concat(u32),

    Jump(Address),
    /// `value ->`. Jumps if its truth equals `when`.
    JumpIf {
        when: bool,
        target: Address,
    },
    /// `array ->`. Starts a loop over its present keys.
    BeginLoop,
    /// Assigns the loop's next key and jumps, if there is one.
    NextKey {
        slot: Slot,
        target: Address,
    },
    EndLoop,
    /// `arguments -> result`
    Call {
        function: FunctionId,
        count: u32,
    },
    /// `name arguments -> result`
    CallIndirect {
        count: u32,
    },
    /// `value ->`
    Return,
    /// Reads a record of the main input and jumps, if there is one.
    NextRecord(Address),
    /// Likewise, but may pass over records that no rule can match.
    NextCandidate(Address),
    /// `next` within a function.
    Next,
    NextFile,
    /// `[status] ->`
    Exit {
        status: bool,
    },
    /// `message ->`. Ends the run with an error.
    Fail,
    /// The end of the rules of a phase.
    Halt,

    /// `pattern rest -> rest`, with `depth` values in `rest`. Compiles the pattern for a site.
    SetRegex {
        site: RegexId,
        depth: u32,
    },
    /// `text -> truth`
    Matches(RegexId),
    /// `-> truth`
    RecordMatches(RegexId),
    /// `text [array] -> position`
    Match {
        groups: bool,
        regex: RegexId,
    },
    /// `replacement place -> count`
    Substitute {
        global: bool,
        regex: RegexId,
        place: Place,
    },
    /// `replacement how text -> string`
    Gensub(RegexId),
    /// `text array [separator] [separators] -> count`. With `content`, `patsplit`.
    Split {
        content: bool,
        separators: bool,
        separator: Separator,
    },
    /// `arguments -> result`, for the built-in functions that have no instruction of their own.
    Builtin {
        builtin: Builtin,
        count: u32,
    },
    /// `arguments -> result`
    External {
        function: External,
        count: u32,
    },
    /// `[name] -> [name]`. Writes the header, if the row that follows is the first.
    Caption {
        channel: Option<Channel>,
        id: CaptionId,
    },
    /// `[format] arguments -> string`
    Sprintf {
        count: u32,
        format: Option<FormatId>,
    },
    /// `[name] arguments ->`. With no arguments, prints `$0`.
    Print {
        channel: Option<Channel>,
        count: u32,
    },
    /// `[name] [format] arguments ->`
    Printf {
        channel: Option<Channel>,
        count: u32,
        format: Option<FormatId>,
    },
    /// `[name] place -> status`
    Getline {
        channel: Option<Channel>,
        place: Place,
    },

    /// `arguments -> result`. Calls a function that an embedding program supplies.
    Host {
        function: HostId,
        count: u32,
    },

    // Only in a program that is watched.
    /// Counts a run of what follows, for a profile.
    Count(CounterId),
    /// Lints a variable that this routine is about to read.
    LintVariable(Slot, FunctionId),
    /// `field -> field`
    LintField,

    // Only in the code that parallel workers run.
    /// `term ->`. Notes a term of a scalar sum.
    LogTerm(ReductionId),
    /// `[value] keys ->`. Notes an update of any other reduction.
    Reduce {
        contribution: Contribution,
        keys: u8,
        reduction: ReductionId,
    },
    /// `key -> array[key]`. Notes a missing key, instead of adding it.
    LookUp {
        array: Slot,
        reduction: ReductionId,
    },
    /// Gives up if the run no longer needs this chunk.
    Checkpoint,
    /// Gives up: only the main VM can run what comes here.
    HandBack,
    /// `value ->`. Gives up unless the setting has this value already.
    Reassign(Special),
    /// `key -> key`. Leaves the record if the key belongs to another thread.
    Claim,
    /// Keeps or undoes what a record did, by whose it was.
    Settle,

    // Fused instructions: each does the work of a sequence of those above.
    /// `value ->`
    Store(Slot),
    Copy {
        to: Slot,
        from: Slot,
    },
    /// `value ->`. `slot += value`
    AddTo(Slot),
    /// `value ->`
    Update(Operator, Slot),
    /// `name -> status`. `getline slot` with a redirection.
    GetlineInto(Channel, Slot),
    /// `to += from`
    AddSlotTo {
        to: Slot,
        from: Slot,
    },
    Increment {
        by: i8,
        slot: Slot,
    },
    /// `-> old value`
    PostIncrement {
        by: i8,
        slot: Slot,
    },
    /// `a -> a + slot`
    AddSlot(Slot),
    /// `a -> a - slot`
    SubtractSlot(Slot),
    /// `a -> a * slot`
    MultiplySlot(Slot),
    /// `a -> number`
    ArithmeticSlot(Operator, Slot),
    /// `-> a + b`
    AddSlots(Slot, Slot),
    /// `-> a - b`
    SubtractSlots(Slot, Slot),
    /// `-> a * b`
    MultiplySlots(Slot, Slot),
    /// `-> number`
    ArithmeticSlots(Operator, Slot, Slot),
    /// `a -> a + b * c`
    AddProduct(Slot, Slot),
    /// `a -> a - b * c`
    SubtractProduct(Slot, Slot),
    /// `a ->`. `to = a + slot`
    AddSlotStore {
        slot: Slot,
        to: Slot,
    },
    /// `a b ->`
    JumpIfCompare {
        test: Test,
        target: Address,
    },
    /// `a ->`
    JumpIfCompareSlot {
        test: Test,
        b: Slot,
        target: Address,
    },
    JumpIfCompareSlots {
        test: Test,
        a: Slot,
        b: Slot,
        target: Address,
    },
    JumpIfLess {
        when: bool,
        a: Slot,
        b: Slot,
        target: Address,
    },
    /// Steps `a`, then compares it: the end of a counting loop.
    StepAndJump {
        test: Test,
        by: i8,
        a: Slot,
        b: Slot,
        target: Address,
    },
    /// `key ->`
    JumpIfContains {
        when: bool,
        array: Slot,
        target: Address,
    },
    JumpIfContainsSlot {
        when: bool,
        array: Slot,
        key: Slot,
        target: Address,
    },
    /// `-> $slot`
    FieldOf(Slot),
    /// `-> +$number`
    FieldNumber(u32),
    /// `-> +@name`
    ColumnNumber(ColumnId),
    /// `key -> array[key]`
    ElementOf(Access, Slot),
    /// `-> array[key]`
    ElementAt {
        access: Access,
        array: Slot,
        key: Slot,
    },
    /// `value key ->`
    StoreElement(Slot),
    /// `value ->`
    StoreElementAt {
        array: Slot,
        key: Slot,
    },
    /// `value key ->`
    UpdateElement(Operator, Slot),
    /// `key -> [value]`
    IncrementElement {
        by: i8,
        result: Yield,
        array: Slot,
    },
    /// `-> length(slot)`
    LengthOf(Slot),
    /// `-> length($0)`
    RecordLength,
    /// `-> substr(text, start, len)`
    SubstrSlots {
        text: Slot,
        start: Slot,
        len: Slot,
    },
    /// `-> substr($0, start, len)`
    SubstrRecord {
        start: Slot,
        len: Slot,
    },
    /// `text start len -> substr(text, start, len)`
    Substr,
    /// `text start -> substr(text, start)`
    SubstrRest,
    /// `text wanted -> index(text, wanted)`
    Index,
    /// `-> index(text, wanted)`
    IndexSlots {
        text: Slot,
        wanted: Slot,
    },
    /// `value -> length(value)`
    Length,
    /// `number -> int(number)`
    Int,
    /// `value -> value`. An assignment that is used as a value.
    StoreAndKeep(Slot),
    JumpIfSlot {
        when: bool,
        slot: Slot,
        target: Address,
    },
    JumpIfRecordMatches {
        when: bool,
        regex: RegexId,
        target: Address,
    },
    /// `-> $0 ~ pattern`
    RecordMatchesSlot {
        site: RegexId,
        pattern: Slot,
    },
    JumpIfMatches {
        when: bool,
        regex: RegexId,
        target: Address,
    },
    JumpIfSlotMatches {
        when: bool,
        slot: Slot,
        regex: RegexId,
        target: Address,
    },
    /// Steps the slot by one, and jumps unless it is then over NF: the end of a loop over the fields.
    NextField {
        slot: Slot,
        target: Address,
    },
    /// `-> $NF`
    LastField,
    ReturnSlot(Slot),
    /// `arguments -> result`. A `Call` that the verifier has filled in with what it knows of the function.
    Enter {
        count: u8,
        missing: u16,
        entry: Address,
        frame: u32,
    },
}

/// A pattern for every fused instruction.
macro_rules! fused_ops {
    () => {
        Op::Store { .. }
            | Op::Copy { .. }
            | Op::AddTo { .. }
            | Op::Update { .. }
            | Op::GetlineInto { .. }
            | Op::AddSlotTo { .. }
            | Op::Increment { .. }
            | Op::PostIncrement { .. }
            | Op::AddSlot { .. }
            | Op::SubtractSlot { .. }
            | Op::MultiplySlot { .. }
            | Op::ArithmeticSlot { .. }
            | Op::AddSlots { .. }
            | Op::SubtractSlots { .. }
            | Op::MultiplySlots { .. }
            | Op::ArithmeticSlots { .. }
            | Op::AddProduct { .. }
            | Op::SubtractProduct { .. }
            | Op::AddSlotStore { .. }
            | Op::JumpIfCompare { .. }
            | Op::JumpIfCompareSlot { .. }
            | Op::JumpIfCompareSlots { .. }
            | Op::JumpIfLess { .. }
            | Op::StepAndJump { .. }
            | Op::JumpIfContains { .. }
            | Op::JumpIfContainsSlot { .. }
            | Op::FieldOf { .. }
            | Op::FieldNumber { .. }
            | Op::ColumnNumber { .. }
            | Op::ElementOf { .. }
            | Op::ElementAt { .. }
            | Op::StoreElement { .. }
            | Op::StoreElementAt { .. }
            | Op::UpdateElement { .. }
            | Op::IncrementElement { .. }
            | Op::LengthOf { .. }
            | Op::RecordLength { .. }
            | Op::SubstrSlots { .. }
            | Op::SubstrRecord { .. }
            | Op::Substr { .. }
            | Op::SubstrRest { .. }
            | Op::Index { .. }
            | Op::IndexSlots { .. }
            | Op::Length { .. }
            | Op::Int { .. }
            | Op::StoreAndKeep { .. }
            | Op::JumpIfSlot { .. }
            | Op::JumpIfRecordMatches { .. }
            | Op::RecordMatchesSlot { .. }
            | Op::JumpIfMatches { .. }
            | Op::JumpIfSlotMatches { .. }
            | Op::NextField { .. }
            | Op::LastField { .. }
            | Op::ReturnSlot { .. }
            | Op::Enter { .. }
    };
}
pub(crate) use fused_ops;

const _: () = assert!(size_of::<Op>() == 16);

impl Op {
    /// How many values the instruction takes from the stack, and how many it leaves.
    #[inline]
    pub fn stack_effect(&self) -> (usize, usize) {
        use Op::*;
        let one_if = usize::from;
        match *self {
            Jump(_) | NextKey { .. } | EndLoop | NextRecord(_) | NextCandidate(_) | Next | NextFile | Halt => (0, 0),
            Checkpoint | Copy { .. } | AddSlotTo { .. } | Increment { .. } | ReturnSlot(_) => (0, 0),
            JumpIfCompareSlots { .. } | JumpIfLess { .. } | StepAndJump { .. } | JumpIfContainsSlot { .. } => (0, 0),
            Load(_) | Fetch(..) | FieldCount | Symbols | RecordMatches(_) | PostIncrement { .. } => (0, 1),
            AddSlots(..) | SubtractSlots(..) | MultiplySlots(..) | ArithmeticSlots(..) => (0, 1),
            Record | FieldAt(_) | FieldOf(_) | FieldNumber(_) | ElementAt { .. } => (0, 1),
            LengthOf(_) | RecordLength | SubstrSlots { .. } | SubstrRecord { .. } => (0, 1),
            Pop | Clear | JumpIf { .. } | BeginLoop | Return | Fail | LogTerm(_) => (1, 0),
            Store(_) | AddTo(_) | Update(..) | AddSlotStore { .. } | StoreElementAt { .. } => (1, 0),
            JumpIfCompareSlot { .. } | JumpIfContains { .. } => (1, 0),
            Field | Column | Symbol(_) | Negate | ToNumber | Not | Matches(_) | ElementOf(..) | GetlineInto(..) => {
                (1, 1)
            }
            AddSlot(_) | SubtractSlot(_) | MultiplySlot(_) | ArithmeticSlot(..) | AddProduct(..)
            | SubtractProduct(..) => (1, 1),
            Delete | JumpIfCompare { .. } | StoreElement(_) | UpdateElement(..) => (2, 0),
            Element(_) | FunctionName | Contains | Add | Subtract | Multiply | Arithmetic(_) | Compare(_) => (2, 1),
            JumpIfSlot { .. } | JumpIfRecordMatches { .. } | JumpIfSlotMatches { .. } | NextField { .. } => (0, 0),
            JumpIfMatches { .. } => (1, 0),
            IndexSlots { .. } | RecordMatchesSlot { .. } | LastField => (0, 1),
            Length | Int | StoreAndKeep(_) => (1, 1),
            SubstrRest | Index => (2, 1),
            ColumnAt(_) | ColumnNumber(_) | SpeltFieldCount => (0, 1),
            Count(_) | LintVariable(..) => (0, 0),
            LintField => (1, 1),
            External { count, .. } | Host { count, .. } => (count as usize, 1),
            Caption { channel, .. } => (one_if(channel.is_some()), one_if(channel.is_some())),
            Precise(calculation) => (1 + one_if(matches!(calculation, Calculation::Binary(_))), 1),
            Substr => (3, 1),
            Swap => (2, 2),
            Gensub(_) => (3, 1),
            Modify { change, result, place } => {
                (one_if(!matches!(change, Change::Step(_))) + place.operands(), one_if(result != Yield::Nothing))
            }
            IncrementElement { result, .. } => (1, one_if(result != Yield::Nothing)),
            Concat(count) | Call { count, .. } | Builtin { count, .. } | Sprintf { count, .. } => (count as usize, 1),
            Append { count, .. } => (count as usize, 0),
            Enter { count, .. } => (count.into(), 1),
            CallIndirect { count } => (count as usize + 1, 1),
            Exit { status } => (one_if(status), 0),
            SetRegex { depth, .. } => (depth as usize + 1, depth as usize),
            Match { groups, .. } => (1 + one_if(groups), 1),
            Substitute { place, .. } => (1 + place.operands(), 1),
            Split { separators, separator, .. } => {
                (2 + one_if(separators) + one_if(matches!(separator, Separator::Operand(_))), 1)
            }
            Print { channel, count } | Printf { channel, count, .. } => (count as usize + one_if(channel.is_some()), 0),
            Getline { channel, place } => (one_if(channel.is_some()) + place.operands(), 1),
            Reduce { contribution, keys, .. } => (one_if(contribution.is_operand()) + keys as usize, 0),
            HandBack | Settle => (0, 0),
            Reassign(_) => (1, 0),
            Claim | LookUp { .. } => (1, 1),
        }
    }

    /// Where the instruction may jump.
    pub fn target(&self) -> Option<Address> {
        { *self }.target_mut().copied()
    }

    pub fn target_mut(&mut self) -> Option<&mut Address> {
        use Op::*;
        match self {
            Jump(target)
            | NextRecord(target)
            | NextCandidate(target)
            | JumpIf { target, .. }
            | NextKey { target, .. } => Some(target),
            JumpIfCompare { target, .. } | JumpIfCompareSlot { target, .. } | JumpIfCompareSlots { target, .. } => {
                Some(target)
            }
            StepAndJump { target, .. }
            | JumpIfLess { target, .. }
            | JumpIfSlot { target, .. }
            | JumpIfMatches { target, .. }
            | JumpIfSlotMatches { target, .. }
            | NextField { target, .. }
            | JumpIfRecordMatches { target, .. }
            | JumpIfContains { target, .. }
            | JumpIfContainsSlot { target, .. } => Some(target),
            _ => None,
        }
    }

    /// Whether the next instruction can run after this one.
    pub fn falls_through(&self) -> bool {
        !matches!(self, Op::Jump(_) | Op::Return | Op::ReturnSlot(_) | Op::Halt | Op::HandBack)
    }

    /// What a plain instruction assigns.
    pub fn place(&self) -> Option<Place> {
        match *self {
            Op::Modify { place, .. } | Op::Substitute { place, .. } | Op::Getline { place, .. } => Some(place),
            _ => None,
        }
    }

    /// The slots that the instruction names.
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
            JumpIfContains { array, .. } | LookUp { array, .. } | IncrementElement { array, .. } => vec![array],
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
            Modify { place, .. } | Substitute { place, .. } | Getline { place, .. } => match place {
                Place::Variable(slot) => vec![slot],
                _ => vec![],
            },
            _ => vec![],
        }
    }
}
