//! The effects table: what each plain instruction reads, writes and may do.
//!
//! Every analysis learns about instructions from [`Effects::of`] and [`Provenance::of`], and an omission there would
//! let threads or the JIT change a result. So neither has a wildcard: a new instruction does not compile until it is
//! entered.

#![deny(clippy::wildcard_enum_match_arm)]

use crate::bytecode::{Access, AssignOp, Lvalue, Op, RoutineId, Slot, Special, fused_ops};
use crate::syntax::{Builtin, Parameter, Signature};

/// How an instruction uses a variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UseKind {
    Read,
    /// Replaces the whole value without reading it, and so kills the previous definition.
    Overwrite,
    /// Reads and writes the value, or writes a part of it.
    Modify,
}

/// Selects one of an instruction's stack operands.
#[derive(Clone, Copy)]
pub enum OperandIndex {
    /// Counted from the deepest operand, which is 0.
    At(usize),
    /// The top of the stack.
    Last,
}

/// What an instruction does beyond using the variables that it names and the current record.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SideEffect {
    /// Prints to standard output.
    Stdout,
    /// Prints to a file or a command.
    RedirectedOutput,
    Getline,
    Exit,
    NextFile,
    /// Runs `next` within a function.
    Next,
    IndirectCall,
    /// Uses variables through SYMTAB, by names that are known only at run time.
    Symtab,
    /// Calls a built-in function that depends on, or changes, more than its arguments.
    Impure(Builtin),
    /// Calls a function of an extension or of the host, which may set ERRNO.
    Extension,
}

impl SideEffect {
    /// Whether the rest of the current record's rules is abandoned.
    pub fn leaves_record(self) -> bool {
        use SideEffect::*;
        match self {
            Next | NextFile | Exit => true,
            // The callee is unknown.
            IndirectCall => true,
            Stdout | RedirectedOutput | Getline | Symtab | Impure(_) | Extension => false,
        }
    }
}

/// How an instruction uses the arrays among its stack operands, of which there are at most two.
pub type ArrayUses = [Option<(OperandIndex, UseKind)>; 2];

fn array_uses(uses: &[(OperandIndex, UseKind)]) -> ArrayUses {
    assert!(uses.len() <= 2, "an instruction takes at most two arrays");
    [uses.first().copied(), uses.get(1).copied()]
}

/// The effects of one instruction. The default is an instruction that only computes on the stack, or reads NF or a
/// constant field.
#[derive(Clone, Copy, Default)]
pub struct Effects {
    /// The variable that the instruction names, and how it uses it.
    pub variable: Option<(Slot, UseKind)>,
    /// The variable that the instruction overwrites only when it jumps.
    pub overwrites_when_jumping: Option<Slot>,
    pub arrays: ArrayUses,
    /// The special variables that the instruction overwrites without naming them.
    pub overwrites_specials: &'static [Special],
    /// Whether the instruction may assign any global at all, even though it has no `side_effect`.
    #[cfg_attr(not(feature = "native"), expect(dead_code, reason = "only the JIT's type inference reads it"))]
    pub clobbers_globals: bool,
    /// Whether the instruction may turn an untyped element into a subarray, merely by reading it.
    pub may_create_subarray: bool,
    /// Whether the instruction may read any part of a record, as opposed to NF or one constant field.
    pub reads_any_field: bool,
    /// Whether the instruction assigns `$0`, a field or NF.
    pub changes_record: bool,
    /// Whether the instruction's jump starts the rules for a new record.
    pub starts_record: bool,
    /// The user-defined function that the instruction calls.
    pub calls: Option<RoutineId>,
    pub side_effect: Option<SideEffect>,
}

impl Effects {
    fn on_variable(slot: Slot, kind: UseKind) -> Effects {
        Effects { variable: Some((slot, kind)), ..Effects::default() }
    }

    fn on_arrays(uses: &[(OperandIndex, UseKind)]) -> Effects {
        Effects { arrays: array_uses(uses), ..Effects::default() }
    }

    fn with_side_effect(side_effect: SideEffect) -> Effects {
        Effects { side_effect: Some(side_effect), ..Effects::default() }
    }

    fn reading_any_field(self, reads_any_field: bool) -> Effects {
        Effects { reads_any_field, ..self }
    }

    fn on_lvalue(lvalue: Lvalue, kind: UseKind) -> Effects {
        match lvalue {
            Lvalue::Field | Lvalue::Column | Lvalue::Record | Lvalue::Special(Special::Nf) => {
                Effects { changes_record: true, reads_any_field: true, ..Effects::default() }
            }
            Lvalue::Variable(slot) => Effects::on_variable(slot, kind),
            Lvalue::Special(special) => Effects::on_variable(special.slot(), kind),
            Lvalue::Element => Effects::on_arrays(&[(OperandIndex::Last, UseKind::Modify)]),
            Lvalue::SymtabElement => Effects::with_side_effect(SideEffect::Symtab),
            Lvalue::Temporary => Effects::default(),
        }
    }

    /// The effects of a plain instruction. Panics for a superinstruction.
    ///
    /// Reading an element counts as a read, though it may create the element. Workers detect that at run time.
    pub fn of(op: Op) -> Effects {
        use Op::*;
        const READS_ARRAY: &[(OperandIndex, UseKind)] = &[(OperandIndex::Last, UseKind::Read)];
        match op {
            Pop | Swap | Jump(_) | JumpIf { .. } | EndLoop | Return | Halt | Fail => Effects::default(),
            Add | Subtract | Multiply | Arithmetic(_) | Negate | ToNumber | Not | Compare(_) => Effects::default(),
            Concat(_) | Sprintf { .. } | SetRegex { .. } | Matches(_) | Gensub(_) => Effects::default(),
            Record | Field | Column | RecordMatches(_) | LintField => Effects::default().reading_any_field(true),
            FieldAt(_) | FieldCount | FieldCountText | ColumnAt(_) | Bignum(_) => Effects::default(),
            LintVariable(slot, _) => Effects::on_variable(slot, UseKind::Read),
            // Execution counters and host functions have state outside the program, as an extension does.
            IncrementCounter(_) | Trap | Host { .. } => Effects::with_side_effect(SideEffect::Extension),
            // The `print` that follows has the same destination and reads the same variables, so its effects cover
            // these.
            LabelRow { .. } => Effects::default(),
            // On the way to the next file, an argument such as `name=value` assigns a global.
            NextRecord(_) | NextCandidate(_) => {
                Effects { changes_record: true, starts_record: true, clobbers_globals: true, ..Effects::default() }
            }

            // The instruction that pops the array accounts for its use.
            Fetch(_, Access::Array) => Effects::default(),
            Load(slot) | Fetch(slot, _) => Effects::on_variable(slot, UseKind::Read),
            Append { slot, .. } => Effects::on_variable(slot, UseKind::Modify),
            NextKey { slot, .. } => Effects { overwrites_when_jumping: Some(slot), ..Effects::default() },
            Modify { change: AssignOp::Assign, lvalue, .. } => Effects::on_lvalue(lvalue, UseKind::Overwrite),
            Modify { lvalue, .. } | Substitute { lvalue, .. } => Effects::on_lvalue(lvalue, UseKind::Modify),

            Element(Access::Array | Access::Argument) => {
                Effects { may_create_subarray: true, ..Effects::on_arrays(READS_ARRAY) }
            }
            Element(Access::Scalar | Access::Number | Access::Any) => Effects::on_arrays(READS_ARRAY),
            Contains | FunctabElement => Effects::on_arrays(READS_ARRAY),
            // `PROCINFO["sorted_in"]` may name a comparison function, which the loop then calls.
            BeginLoop => Effects { clobbers_globals: true, ..Effects::on_arrays(READS_ARRAY) },
            Delete => Effects::on_arrays(&[(OperandIndex::Last, UseKind::Modify)]),
            Clear => Effects::on_arrays(&[(OperandIndex::Last, UseKind::Overwrite)]),
            Split { separators: false, .. } => Effects::on_arrays(&[(OperandIndex::At(1), UseKind::Overwrite)]),
            Split { .. } => Effects::on_arrays(&[
                (OperandIndex::At(1), UseKind::Overwrite),
                (OperandIndex::Last, UseKind::Overwrite),
            ]),
            Match { groups, .. } => Effects {
                arrays: array_uses(if groups { &[(OperandIndex::Last, UseKind::Overwrite)] } else { &[] }),
                overwrites_specials: &[Special::Rstart, Special::Rlength],
                ..Effects::default()
            },
            Builtin { builtin, count } => Effects::of_function(builtin.signature(), count, SideEffect::Impure(builtin)),
            External { function, count } => Effects::of_function(function.signature(), count, SideEffect::Extension)
                .reading_any_field(
                    function == crate::syntax::External::StoredRow || function.signature().edits_record(),
                ),

            Call { function, .. } => Effects { calls: Some(function), clobbers_globals: true, ..Effects::default() },
            CallIndirect { .. } => Effects::with_side_effect(SideEffect::IndirectCall).reading_any_field(true),
            SymtabElement(_) | Symtab => Effects::with_side_effect(SideEffect::Symtab),
            Print { channel: None, count } => {
                Effects::with_side_effect(SideEffect::Stdout).reading_any_field(count == 0)
            }
            Print { count, .. } => {
                Effects::with_side_effect(SideEffect::RedirectedOutput).reading_any_field(count == 0)
            }
            Printf { channel: None, .. } => Effects::with_side_effect(SideEffect::Stdout),
            Printf { .. } => Effects::with_side_effect(SideEffect::RedirectedOutput),
            Getline { lvalue, .. } => {
                // Any other lvalue is assigned the whole text of a record.
                let effects = Effects::on_lvalue(lvalue, UseKind::Modify).reading_any_field(lvalue != Lvalue::Record);
                Effects { side_effect: Some(SideEffect::Getline), ..effects }
            }
            Next => Effects::with_side_effect(SideEffect::Next),
            NextFile => Effects::with_side_effect(SideEffect::NextFile),
            Exit { .. } => Effects::with_side_effect(SideEffect::Exit),

            // These change only the worker's own state, such as its reduction log, which no instruction reads.
            Bailout | LogTerm(_) | LogUpdate { .. } | LookUp { .. } | CheckCancelled | Claim => Effects::default(),
            GuardSetting(setting) => Effects::on_variable(setting.slot(), UseKind::Read),
            // Both a commit and a rollback reset the record-local globals.
            CommitOrRollBack => Effects { clobbers_globals: true, ..Effects::default() },

            fused_ops!() => unreachable!("the analyses read only plain instructions, not {op:?}"),
        }
    }

    /// The effects of a call with `count` arguments, by the function table. `if_impure` is its side effect, if it has
    /// one.
    fn of_function(signature: Signature, count: u32, if_impure: SideEffect) -> Effects {
        let count = count as usize;
        let mut uses = Vec::new();
        for index in 0..count {
            match signature.parameter(index, count) {
                // The instruction that pushed the argument accounts for reading it.
                Parameter::Scalar | Parameter::Any => {}
                Parameter::ArrayIn => uses.push((OperandIndex::At(index), UseKind::Read)),
                Parameter::ArrayOut => uses.push((OperandIndex::At(index), UseKind::Overwrite)),
                Parameter::ArrayInOut => uses.push((OperandIndex::At(index), UseKind::Modify)),
                Parameter::Assigned => unreachable!("`{}` has an instruction of its own", signature.name),
            }
        }
        let side_effect = if signature.is_pure(count) { None } else { Some(if_impure) };
        Effects {
            side_effect,
            changes_record: signature.edits_record(),
            clobbers_globals: signature.sets_only_errno(),
            ..Effects::on_arrays(&uses)
        }
    }
}

/// Where the values that an instruction pushes come from, for the analyses that follow values through the stack.
#[derive(Clone, Copy, PartialEq)]
pub enum Provenance {
    /// The result is the value of this variable, and may be an array.
    Variable(Slot),
    /// The result is an element of the top operand, and may be an array.
    Subarray,
    /// The instruction keeps its operands, and moves the deepest to the top, where it may then be popped.
    RotatedOperands,
    /// The instruction pushes nothing, or one value that the analyses need not trace: a scalar, or a value from SYMTAB,
    /// whose use is a side effect in itself.
    Untracked,
}

impl Provenance {
    /// The provenance of a plain instruction's results. Panics for a superinstruction.
    pub fn of(op: Op) -> Provenance {
        use Op::*;
        use Provenance::*;
        match op {
            Fetch(slot, _) => Variable(slot),
            Element(Access::Array | Access::Any | Access::Argument) => Subarray,
            Element(Access::Scalar | Access::Number) => Untracked,
            Swap | SetRegex { .. } => RotatedOperands,

            Load(_) | Pop | Field | Record | FieldAt(_) | FieldCount | FieldCountText | Column => Untracked,
            ColumnAt(_) | SymtabElement(_) | Symtab | FunctabElement | Contains | Delete | Clear | Modify { .. } => {
                Untracked
            }
            Append { .. } | Add | Subtract | Multiply | Arithmetic(_) | Negate | ToNumber | Bignum(_) => Untracked,
            Not | Compare(_) | Concat(_) | Jump(_) | JumpIf { .. } | BeginLoop | NextKey { .. } | EndLoop => Untracked,
            Call { .. } | CallIndirect { .. } | Return | NextRecord(_) | NextCandidate(_) | Next => Untracked,
            NextFile | Exit { .. } | Fail | Halt | Matches(_) | RecordMatches(_) | Match { .. } => Untracked,
            Substitute { .. } | Gensub(_) | Split { .. } | Builtin { .. } | External { .. } => Untracked,
            LabelRow { .. } | Sprintf { .. } | Print { .. } | Printf { .. } | Getline { .. } | Host { .. } => Untracked,
            IncrementCounter(_)
            | LintVariable(..)
            | LintField
            | Trap
            | LogTerm(_)
            | LogUpdate { .. }
            | LookUp { .. } => Untracked,
            CheckCancelled | Bailout | GuardSetting(_) | Claim | CommitOrRollBack => Untracked,

            fused_ops!() => unreachable!("the analyses read only plain instructions, not {op:?}"),
        }
    }
}
