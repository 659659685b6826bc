//! Turns an indirect call of a built-in or extension function, `@name(arguments)`, into the instruction that a direct
//! call compiles to.

use crate::bytecode::{Access, Lvalue, Op, RegexId, SplitSeparator};
use crate::config::Language;
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::records::Records;
use crate::runtime::regexes::Regexes;
use crate::runtime::vars::fetch;
use crate::syntax::{Builtin, External, Signature};
use crate::value::{Value, lossy};

/// An instruction, and the operands to run it on.
pub struct IndirectCall {
    pub op: Op,
    pub operands: Vec<Value>,
}

/// The operands are the function's name and its arguments.
pub fn prepare_indirect_call(
    operands: &[Value],
    regexes: &mut Regexes,
    records: &mut Records,
    core: &mut Core,
) -> Fallible<IndirectCall> {
    use Builtin::*;
    let name = core.convert.text(&operands[0]);
    if let Some(function) = External::resolve(&lossy(name.bytes()), &core.program.extensions) {
        let operands = check_arguments(function.signature(), &operands[1..], core.program.language)?;
        return Ok(IndirectCall { op: Op::External { function, count: operands.len() as u32 }, operands });
    }
    let Some(builtin) = Builtin::named(name.bytes().strip_prefix(b"awk::").unwrap_or(name.bytes())) else {
        return fail(format!("there is no function {:?} to call indirectly", lossy(name.bytes())));
    };
    let mut operands = check_arguments(builtin.signature(), &operands[1..], core.program.language)?;
    let count = operands.len();
    if let (Length, 0) | (Gensub, 3) = (builtin, count) {
        operands.push(records.whole(core)?);
    }
    let regex = RegexId::SPARE;
    // The second item is the index of the argument that is a pattern, which is compiled rather than passed.
    let (op, pattern) = match builtin {
        Sub | Gsub if count > 2 => return fail("called indirectly, `sub` and `gsub` can change only `$0`"),
        Sub | Gsub => (Op::Substitute { global: builtin == Gsub, regex, lvalue: Lvalue::Record }, Some(0)),
        Gensub => (Op::Gensub(regex), Some(0)),
        Match => (Op::Match { groups: count > 2, regex }, Some(1)),
        Split | Patsplit => {
            let separator = if count > 2 { SplitSeparator::Operand(regex) } else { SplitSeparator::Default };
            (Op::Split { content: builtin == Patsplit, separators: count > 3, separator }, None)
        }
        Sprintf => (Op::Sprintf { count: count as u32, format: None }, None),
        And | Asort | Asorti | Atan2 | Close | Compl | Cos | Exp | Fflush | Index | Int | Isarray | Length | Log
        | Lshift | Mkbool | Mktime | Or | Rand | Rshift | Sin | Sqrt | Srand | Strftime | Strtonum | Substr
        | System | Systime | Tolower | Toupper | Typeof | Xor => {
            (Op::Builtin { builtin, count: operands.len() as u32 }, None)
        }
    };
    if let Some(pattern) = pattern {
        regexes.set(regex, &operands.remove(pattern), &core.convert, &mut core.warnings)?;
    }
    Ok(IndirectCall { op, operands })
}

/// Does for an indirect call what the compiler does for a direct one: checks the arity, and fixes each argument's type.
fn check_arguments(signature: Signature, arguments: &[Value], language: Language) -> Fallible<Vec<Value>> {
    signature.check_arity(arguments.len(), language)?;
    let mut operands = arguments.to_vec();
    for (index, operand) in operands.iter_mut().enumerate() {
        fetch(operand, Access::for_parameter(signature.parameter(index, arguments.len())), None)?;
    }
    Ok(operands)
}
