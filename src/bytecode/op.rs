//! The instruction set of the stack VM.
//!
//! The code generator emits plain instructions, and the analyses read them. Afterwards the compiler fuses frequent
//! sequences into superinstructions, which save dispatches and stack traffic.
//!
//! Each variant's comment starts with its stack effect. In `a b -> c`, the instruction pops `b` and then `a`, and
//! pushes `c`. An operand in brackets is present only if the instruction's fields say so. `lvalue` stands for the
//! operands, from none to two, that the instruction's [`Lvalue`] takes.

use super::operand::*;
use super::plan::Probe;
use super::slot::Slot;
use super::special::Special;
use crate::io::Channel;
use crate::syntax::{Builtin, External, Operator};

/// One instruction. `--dump-bytecode` prints its `Debug` form, so users see the names of variants and fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u8)]
pub enum Op {
    /// `-> value`. Reads a variable or a constant as a scalar.
    Load(Slot),
    /// `-> value`. Reads a variable that may be an array. An untyped variable takes the type that the access asks for.
    Fetch(Slot, Access),
    /// `value ->`. Discards a value.
    Pop,
    /// `a b -> b a`. Exchanges the top two values.
    Swap,
    /// `number -> $number`. Reads a field whose number is computed.
    Field,
    /// `-> $0`. Reads the record.
    Record,
    /// `-> $number`. Reads a field whose number is a constant.
    FieldAt(u32),
    /// `-> NF`. Reads the field count as a number.
    FieldCount,
    /// `-> NF`. Reads the field count with the text that was assigned to NF, such as `"3.0"`.
    FieldCountText,
    /// `name -> @name`. Reads a column whose name is computed.
    Column,
    /// `-> @name`. Reads a column whose name is a constant.
    ColumnAt(ColumnId),
    /// `key array -> array[key]`. Reads an element, and creates it if it is missing.
    Element(Access),
    /// `key array -> array[key]`. Works as `Element`, but if the array is SYMTAB it reads the global that the key
    /// names.
    SymtabElement(Access),
    /// `-> SYMTAB`. Refreshes SYMTAB from the globals, and pushes it as an array.
    Symtab,
    /// `key FUNCTAB -> FUNCTAB[key]`. Reads an element of FUNCTAB. A missing key is an error.
    FunctabElement,
    /// `key array -> truth`. Tests `key in array`.
    Contains,
    /// `key array ->`. Deletes an element.
    Delete,
    /// `array ->`. Deletes every element.
    Clear,
    /// `[value] lvalue -> [result]`. Assigns, updates or increments an lvalue.
    Modify { change: AssignOp, result: AssignResult, lvalue: Lvalue },
    /// `parts ->`. Does `slot = slot parts` for `count` parts, in place if the string is not shared.
    Append { slot: Slot, count: u32 },

    /// `a b -> a + b`. Adds.
    Add,
    /// `a b -> a - b`. Subtracts.
    Subtract,
    /// `a b -> a * b`. Multiplies.
    Multiply,
    /// `a b -> a op b`. Divides, takes a remainder or raises to a power.
    Arithmetic(Operator),
    /// `a -> -a`. Negates.
    Negate,
    /// `a -> +a`. Converts to a number.
    ToNumber,
    /// `a [b] -> number`. Calculates with arbitrary precision. Under `-M` it replaces `Add` to `ToNumber`.
    Bignum(BignumOp),
    /// `a -> !a`. Inverts a truth value.
    Not,
    /// `a b -> truth`. Compares as numbers or as strings, by the types of the values.
    Compare(CompareMask),
    /// `parts -> string`. Concatenates the given number of values, which is at least one.
    Concat(u32),

    /// `->`. Jumps unconditionally.
    Jump(Address),
    /// `value ->`. Jumps if the value's truth equals `when`.
    JumpIf { when: bool, target: Address },
    /// `array ->`. Starts a `for (key in array)` loop over the keys that the array has now.
    BeginLoop,
    /// `->`. If the innermost `for`-`in` loop has another key, assigns it to `slot` and jumps.
    NextKey { slot: Slot, target: Address },
    /// `->`. Ends the innermost `for`-`in` loop.
    EndLoop,
    /// `arguments -> result`. Calls a user-defined function with `count` arguments.
    Call { function: RoutineId, count: u32 },
    /// `name arguments -> result`. Calls the function with that name, as in `@name(arguments)`.
    CallIndirect { count: u32 },
    /// `value ->`. Returns the value to the caller.
    Return,
    /// `->`. Reads a record of the main input and jumps. Falls through if there is none to read.
    NextRecord(Address),
    /// `->`. Works as `NextRecord`, but may skip records that lack the literals of `Program::prefilter`.
    NextCandidate(Address),
    /// `->`. Runs `next` within a function, by unwinding to the main rules. In a rule, `next` is a `Jump`.
    Next,
    /// `->`. Runs `nextfile`.
    NextFile,
    /// `[status] ->`. Runs `exit`.
    Exit { status: bool },
    /// `message ->`. Ends the run with an error.
    Fail,
    /// `->`. Ends the rules of a phase.
    Halt,

    /// `pattern rest -> rest`, with `depth` values in `rest`. Compiles a dynamic regex and caches it at `site`.
    SetRegex { site: RegexId, depth: u32 },
    /// `text -> truth`. Tests `text ~ regex`.
    Matches(RegexId),
    /// `-> truth`. Tests `$0 ~ regex`.
    RecordMatches(RegexId),
    /// `text [array] -> position`. Calls `match`, which sets RSTART and RLENGTH. With `groups`, it fills the array.
    Match { groups: bool, regex: RegexId },
    /// `replacement lvalue -> count`. Calls `sub`, or `gsub` if `global` is set.
    Substitute { global: bool, regex: RegexId, lvalue: Lvalue },
    /// `replacement how text -> string`. Calls `gensub`.
    Gensub(RegexId),
    /// `text array [separator] [separators] -> count`. Calls `split`, or `patsplit` if `content` is set.
    /// If `separators` is set, the last operand is an array that receives the text between the pieces.
    Split { content: bool, separators: bool, separator: SplitSeparator },
    /// `arguments -> result`. Calls a built-in function that has no instruction of its own.
    Builtin { builtin: Builtin, count: u32 },
    /// `arguments -> result`. Calls a function of an extension.
    External { function: External, count: u32 },
    /// `->`. Gives the `Print` or `Printf` that follows the labels of its arguments, in a program with named fields.
    LabelRow { id: HeaderId },
    /// `[format] arguments -> string`. Calls `sprintf`. The format is on the stack unless it is a constant.
    Sprintf { count: u32, format: Option<FormatId> },
    /// `[name] arguments ->`. Runs `print`, to the file or command `name` if there is a `channel`.
    /// With no arguments, it prints `$0`.
    Print { channel: Option<Channel>, count: u32 },
    /// `[name] [format] arguments ->`. Runs `printf`, to the file or command `name` if there is a `channel`.
    /// The format is on the stack, and included in `count`, unless it is a constant.
    Printf { channel: Option<Channel>, count: u32, format: Option<FormatId> },
    /// `[name] lvalue -> status`. Runs `getline`, from the file or command `name` if there is a `channel`.
    Getline { channel: Option<Channel>, lvalue: Lvalue },

    /// `arguments -> result`. Calls a function that the embedding application supplies.
    Host { function: HostId, count: u32 },

    // Instrumentation, for profiles, coverage, lint checks and the debugger.
    /// `->`. Increments an execution counter, for a profile or a coverage report.
    IncrementCounter(CounterId),
    /// `->`. Runs the lint checks on a variable that the given routine is about to read.
    LintVariable(Slot, RoutineId),
    /// `field -> field`. Runs the lint checks on a field that has just been read.
    LintField,
    /// `->`. Pauses the interpreter for the debugger or the tracer. It precedes every instruction of such a program.
    Trap,

    // Instructions that occur only in worker routines, which parallel workers run.
    /// `term ->`. Adds a term of a scalar sum to the reduction log. It is the fast case of `LogUpdate`.
    LogTerm(ReductionId),
    /// `[value] keys ->`. Adds an update of a reduction variable to the reduction log. For an array, no keys mean
    /// the key of the last update that used the same group table.
    LogUpdate { contribution: Contribution, keys: u8, reduction: ReductionId },
    /// `key -> result`. Reads or tests an element of one of the main VM's arrays, which workers share.
    LookUp { table: TableId, probe: Probe },
    /// `->`. Stops the worker if its chunk has been cancelled.
    CheckCancelled,
    /// `->`. Bails out: the worker discards its chunk, and the main thread runs the chunk instead.
    Bailout,
    /// `value ->`. Replaces an assignment to a setting such as OFS. Bails out unless the value is unchanged.
    GuardSetting(Special),
    /// `key -> group`. In the key's owner, replaces it by its group number. A router passes the record on, and abandons
    /// it.
    Claim,
    /// `->`. Ends a record: commits its effects, or rolls them back if it has been routed to another worker.
    CommitOrRollBack,

    // Superinstructions. Each does the work of a sequence of the plain instructions above.
    /// `value ->`. Does `slot = value`.
    Store(Slot),
    /// `->`. Does `to = from`.
    Copy { to: Slot, from: Slot },
    /// `value ->`. Does `slot += value`.
    AddTo(Slot),
    /// `value ->`. Does `slot op= value`.
    Update(Operator, Slot),
    /// `name -> status`. Runs `getline slot` from the file or command `name`.
    GetlineInto(Channel, Slot),
    /// `->`. Does `to += from`.
    AddSlotTo { to: Slot, from: Slot },
    /// `->`. Does `slot += by`, for `++` and `--`.
    Increment { by: i8, slot: Slot },
    /// `-> old`. Does `slot += by`, and pushes the number that the slot held before.
    PostIncrement { by: i8, slot: Slot },
    /// `a -> a + slot`. Adds a slot.
    AddSlot(Slot),
    /// `a -> a - slot`. Subtracts a slot.
    SubtractSlot(Slot),
    /// `a -> a * slot`. Multiplies by a slot.
    MultiplySlot(Slot),
    /// `a -> a op slot`. Works as `Arithmetic`, with a slot on the right.
    ArithmeticSlot(Operator, Slot),
    /// `-> a + b`. Adds two slots.
    AddSlots(Slot, Slot),
    /// `-> a - b`. Subtracts the second slot from the first.
    SubtractSlots(Slot, Slot),
    /// `-> a * b`. Multiplies two slots.
    MultiplySlots(Slot, Slot),
    /// `-> a op b`. Works as `Arithmetic`, on two slots.
    ArithmeticSlots(Operator, Slot, Slot),
    /// `a -> a + b * c`. Adds the product of two slots.
    AddProduct(Slot, Slot),
    /// `a -> a - b * c`. Subtracts the product of two slots.
    SubtractProduct(Slot, Slot),
    /// `a ->`. Does `to = a + slot`.
    AddSlotStore { slot: Slot, to: Slot },
    /// `a b ->`. Jumps if `test` holds for two values.
    JumpIfCompare { test: CompareMask, target: Address },
    /// `a ->`. Jumps if `test` holds for a value and the slot `b`.
    JumpIfCompareSlot { test: CompareMask, b: Slot, target: Address },
    /// `->`. Jumps if `test` holds for two slots.
    JumpIfCompareSlots { test: CompareMask, a: Slot, b: Slot, target: Address },
    /// `->`. Jumps if the truth of `a < b` equals `when`.
    JumpIfLess { when: bool, a: Slot, b: Slot, target: Address },
    /// `->`. Does `a += by`, and jumps if `test` then holds for `a` and `b`. It closes a counting loop.
    StepAndJump { test: CompareMask, by: i8, a: Slot, b: Slot, target: Address },
    /// `key ->`. Jumps if the truth of `key in array` equals `when`.
    JumpIfContains { when: bool, array: Slot, target: Address },
    /// `->`. Jumps if the truth of `key in array` equals `when`.
    JumpIfContainsSlot { when: bool, array: Slot, key: Slot, target: Address },
    /// `-> $slot`. Reads the field whose number is in a slot.
    FieldOf(Slot),
    /// `-> +$number`. Reads a field with a constant number, and converts it to a number.
    FieldNumber(u32),
    /// `-> +@name`. Reads a column with a constant name, and converts it to a number.
    ColumnNumber(ColumnId),
    /// `key -> array[key]`. Reads an element of the array in a slot, and creates it if it is missing.
    ElementOf(Access, Slot),
    /// `-> array[key]`. Works as `ElementOf`, with the key in a slot too.
    ElementAt { access: Access, array: Slot, key: Slot },
    /// `value key ->`. Does `array[key] = value`.
    StoreElement(Slot),
    /// `value ->`. Does `array[key] = value`.
    StoreElementAt { array: Slot, key: Slot },
    /// `value key ->`. Does `array[key] op= value`.
    UpdateElement(Operator, Slot),
    /// `key -> [result]`. Does `array[key] += by`, for `++` and `--`.
    IncrementElement { by: i8, result: AssignResult, array: Slot },
    /// `-> length(slot)`. Measures a variable, which may be an array.
    LengthOf(Slot),
    /// `-> length($0)`. Measures the record.
    RecordLength,
    /// `-> substr(text, start, len)`. Calls `substr` on three slots.
    SubstrSlots { text: Slot, start: Slot, len: Slot },
    /// `-> substr($0, start, len)`. Calls `substr` on the record and two slots.
    SubstrRecord { start: Slot, len: Slot },
    /// `text start len -> string`. Calls `substr` with three arguments.
    Substr,
    /// `text start -> string`. Calls `substr` with two arguments.
    SubstrRest,
    /// `text wanted -> position`. Calls `index`.
    Index,
    /// `-> index(text, wanted)`. Calls `index` on two slots.
    IndexSlots { text: Slot, wanted: Slot },
    /// `value -> length(value)`. Calls `length`.
    Length,
    /// `number -> int(number)`. Calls `int`.
    Int,
    /// `value -> value`. Does `slot = value`, where the assignment is itself used as a value.
    StoreAndKeep(Slot),
    /// `->`. Jumps if the slot's truth equals `when`.
    JumpIfSlot { when: bool, slot: Slot, target: Address },
    /// `->`. Jumps if the truth of `$0 ~ regex` equals `when`.
    JumpIfRecordMatches { when: bool, regex: RegexId, target: Address },
    /// `-> truth`. Tests `$0 ~ pattern`, and caches the dynamic regex at `site`.
    RecordMatchesSlot { site: RegexId, pattern: Slot },
    /// `text ->`. Jumps if the truth of `text ~ regex` equals `when`.
    JumpIfMatches { when: bool, regex: RegexId, target: Address },
    /// `->`. Jumps if the truth of `slot ~ regex` equals `when`.
    JumpIfSlotMatches { when: bool, slot: Slot, regex: RegexId, target: Address },
    /// `->`. Does `slot++`, and jumps if `slot <= NF`. It closes a loop over the fields.
    NextField { slot: Slot, target: Address },
    /// `-> $NF`. Reads the last field.
    LastField,
    /// `->`. Returns the value of a slot to the caller.
    ReturnSlot(Slot),
    /// `arguments -> result`. A `Call` that the linker has resolved, so that the VM needs no routine table.
    /// `missing` is the number of parameters without an argument, and `frame` is the callee's frame size.
    CallLinked { count: u8, missing: u16, entry: Address, frame: u32 },
}

/// A pattern that matches every superinstruction, for code that handles only plain instructions.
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
            | Op::CallLinked { .. }
    };
}
pub(crate) use fused_ops;

// The dispatch loop reads instructions of one width, so one large variant would enlarge every program.
const _: () = assert!(size_of::<Op>() == 16);
