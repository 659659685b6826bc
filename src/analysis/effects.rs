//! What each instruction reads, writes and may do. The table has no wildcard, so a new instruction must be entered.

use crate::bytecode::{Access, Change, FunctionId, Op, Place, Slot, Special, fused_ops};
use crate::syntax::{Builtin, External};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Use {
    Read,
    /// Replaces the whole value, whatever it was.
    Overwrite,
    /// Reads and writes, or writes a part.
    Change,
}

/// Which of an instruction's operands.
#[derive(Clone, Copy)]
pub enum Operand {
    At(usize),
    Last,
}

/// What an instruction reaches, beyond variables and the current record.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reach {
    /// It prints to standard output.
    Stdout,
    RedirectedOutput,
    Getline,
    Exit,
    NextFile,
    /// It ends the current record's rules from within a function.
    Next,
    IndirectCall,
    /// It uses variables by names that are known only at run time.
    Symbols,
    /// The function depends on, or changes, something outside the program.
    World(Builtin),
    /// It calls a function of an extension, which may set ERRNO.
    Extension,
}

#[derive(Clone, Copy, Default)]
pub struct Effects {
    /// The variable that the instruction names.
    pub variable: Option<(Slot, Use)>,
    /// The variable that it overwrites only when it jumps.
    pub overwrites_when_jumping: Option<Slot>,
    /// What it does to the arrays among its operands.
    pub arrays: &'static [(Operand, Use)],
    /// The built-in variables that it overwrites without naming them.
    pub overwrites: &'static [Special],
    /// Whether it assigns `$0`, a field or NF.
    pub changes_record: bool,
    pub calls: Option<FunctionId>,
    pub reach: Option<Reach>,
}

impl Effects {
    fn on_variable(slot: Slot, how: Use) -> Effects {
        Effects { variable: Some((slot, how)), ..Effects::default() }
    }

    fn on_arrays(arrays: &'static [(Operand, Use)]) -> Effects {
        Effects { arrays, ..Effects::default() }
    }

    fn reaching(reach: Reach) -> Effects {
        Effects { reach: Some(reach), ..Effects::default() }
    }

    fn on_place(place: Place, how: Use) -> Effects {
        match place {
            Place::Field | Place::Column | Place::Record | Place::Special(Special::Nf) => {
                Effects { changes_record: true, ..Effects::default() }
            }
            Place::Variable(slot) => Effects::on_variable(slot, how),
            Place::Special(special) => Effects::on_variable(special.slot(), how),
            Place::Element => Effects::on_arrays(&[(Operand::Last, Use::Change)]),
            Place::Symbol => Effects::reaching(Reach::Symbols),
            Place::Temporary => Effects::default(),
        }
    }

    /// Reading an element counts as a read, though it may create the element. A run with threads watches for that.
    pub fn of(op: Op) -> Effects {
        use Op::*;
        match op {
            Pop | Swap | Jump(_) | JumpIf { .. } | EndLoop | Return | Halt | Fail => Effects::default(),
            Add | Subtract | Multiply | Arithmetic(_) | Negate | ToNumber | Not | Compare(_) => Effects::default(),
            Concat(_) | Sprintf { .. } | SetRegex { .. } | Matches(_) | Gensub(_) => Effects::default(),
            Record | Field | FieldAt(_) | FieldCount | Column | ColumnAt(_) | RecordMatches(_) => Effects::default(),
            SpeltFieldCount | Precise(_) | LintField => Effects::default(),
            LintVariable(slot, _) => Effects::on_variable(slot, Use::Read),
            Count(_) | Host { .. } => Effects::reaching(Reach::Extension),
            // The `print` that follows says where it writes, and reads the variables that it does.
            Caption { .. } => Effects::default(),
            External { function, .. } => Effects::of_external(function),
            NextRecord(_) | NextCandidate(_) => Effects { changes_record: true, ..Effects::default() },

            // The instruction that takes the array says what happens to it.
            Fetch(_, Access::Array) => Effects::default(),
            Load(slot) | Fetch(slot, _) => Effects::on_variable(slot, Use::Read),
            Append { slot, .. } => Effects::on_variable(slot, Use::Change),
            NextKey { slot, .. } => Effects { overwrites_when_jumping: Some(slot), ..Effects::default() },
            Modify { change: Change::Assign, place, .. } => Effects::on_place(place, Use::Overwrite),
            Modify { place, .. } | Substitute { place, .. } => Effects::on_place(place, Use::Change),

            Element(_) | Contains | FunctionName | BeginLoop => Effects::on_arrays(&[(Operand::Last, Use::Read)]),
            Delete => Effects::on_arrays(&[(Operand::Last, Use::Change)]),
            Clear => Effects::on_arrays(&[(Operand::Last, Use::Overwrite)]),
            Split { separators: false, .. } => Effects::on_arrays(&[(Operand::At(1), Use::Overwrite)]),
            Split { .. } => Effects::on_arrays(&[(Operand::At(1), Use::Overwrite), (Operand::Last, Use::Overwrite)]),
            Match { groups, .. } => Effects {
                arrays: if groups { &[(Operand::Last, Use::Overwrite)] } else { &[] },
                overwrites: &[Special::Rstart, Special::Rlength],
                ..Effects::default()
            },
            Builtin { builtin, count } => Effects::of_builtin(builtin, count),

            Call { function, .. } => Effects { calls: Some(function), ..Effects::default() },
            CallIndirect { .. } => Effects::reaching(Reach::IndirectCall),
            Symbol(_) | Symbols => Effects::reaching(Reach::Symbols),
            Print { channel: None, .. } | Printf { channel: None, .. } => Effects::reaching(Reach::Stdout),
            Print { .. } | Printf { .. } => Effects::reaching(Reach::RedirectedOutput),
            Getline { place, .. } => Effects { reach: Some(Reach::Getline), ..Effects::on_place(place, Use::Change) },
            Next => Effects::reaching(Reach::Next),
            NextFile => Effects::reaching(Reach::NextFile),
            Exit { .. } => Effects::reaching(Reach::Exit),

            HandBack => Effects::default(),
            Reassign(setting) => Effects::on_variable(setting.slot(), Use::Read),
            LogTerm(_) | Reduce { .. } | LookUp { .. } | Checkpoint | Claim | Settle | fused_ops!() => {
                unreachable!("{op:?} is made after the analyses")
            }
        }
    }

    fn of_external(function: External) -> Effects {
        const ANY: &[(Operand, Use)] =
            &[(Operand::At(0), Use::Change), (Operand::At(1), Use::Change), (Operand::At(2), Use::Change)];
        match function {
            External::Chr | External::Ord | External::Fnmatch => Effects::default(),
            External::Intdiv => Effects::on_arrays(&[(Operand::At(2), Use::Overwrite)]),
            _ => Effects { arrays: ANY, ..Effects::reaching(Reach::Extension) },
        }
    }

    fn of_builtin(builtin: Builtin, count: u32) -> Effects {
        use Builtin::*;
        match builtin {
            And | Compl | Lshift | Or | Rshift | Xor | Mkbool | Strtonum => Effects::default(),
            Atan2 | Cos | Exp | Int | Log | Sin | Sqrt | Index | Substr | Tolower | Toupper => Effects::default(),
            // `Fetch` has read the variable.
            Length | Isarray => Effects::default(),
            // A worker has the same TZ.
            Mktime => Effects::default(),
            Strftime if count >= 2 => Effects::default(),
            Rand | Srand | System | Close | Fflush | Systime | Strftime | Typeof => {
                Effects::reaching(Reach::World(builtin))
            }
            // They may call a function that is named at run time.
            Asort | Asorti => Effects {
                arrays: match count {
                    1 => &[(Operand::At(0), Use::Change)],
                    _ => &[(Operand::At(0), Use::Read), (Operand::At(1), Use::Overwrite)],
                },
                ..Effects::reaching(Reach::World(builtin))
            },
            Gensub | Gsub | Match | Patsplit | Split | Sprintf | Sub => {
                unreachable!("`{}` has an instruction of its own", builtin.name())
            }
        }
    }
}
