//! Arithmetic and numeric functions under `-M`, where numbers have arbitrary precision.
//!
//! The arithmetic itself is in [`BigNumber`]. This module converts the operands, and supplies the [`Precision`] that
//! PREC and ROUNDMODE select.

use crate::bytecode::{BignumOp, InitialValue, Slot, Special};
use crate::runtime::core::Core;
use crate::runtime::diagnostics::Warnings;
use crate::runtime::error::{Fallible, fail};
use crate::syntax::{Builtin, Operator};
use crate::value::{
    BigNumber, BitwiseOp, Converter, MathFunction, NumberStyle, NumberSyntax, Precision, Rounding, Value, lossy,
};

pub fn operate(operator: Operator, a: &BigNumber, b: &BigNumber, precision: Precision) -> Fallible<Value> {
    Ok(Value::big(match operator {
        Operator::Add => a.add(b, precision),
        Operator::Subtract => a.subtract(b, precision),
        Operator::Multiply => a.multiply(b, precision)?,
        Operator::Divide => a.divide(b, precision)?,
        Operator::Remainder => a.remainder(b, precision)?,
        Operator::Power => a.power(b, precision)?,
    }))
}

pub fn calculate(calculation: BignumOp, operands: &[Value], convert: &Converter) -> Fallible<Value> {
    let precision = convert.precision().unwrap_or_default();
    let first = convert.big_number(&operands[0]);
    match calculation {
        BignumOp::Binary(operator) => operate(operator, &first, &convert.big_number(&operands[1]), precision),
        BignumOp::Negate => Ok(Value::big(first.negated(precision))),
        BignumOp::Plus => Ok(Value::big(first.rounded(precision))),
    }
}

/// A bit function: folds `operation` over the arguments. `None` means `compl`.
fn bits(
    builtin: Builtin,
    operation: Option<BitwiseOp>,
    arguments: &[Value],
    convert: &Converter,
) -> Fallible<BigNumber> {
    let to_integer = |argument: &Value| {
        if convert.number(argument) < 0.0 {
            let text = convert.text(argument);
            return fail(format!("`{}` cannot take the negative number {}", builtin.name(), lossy(text.bytes())));
        }
        Ok(convert.big_number(argument).truncated())
    };
    let mut result = to_integer(&arguments[0])?;
    let Some(operation) = operation else { return Ok(result.complement()) };
    for argument in &arguments[1..] {
        result = result.bitwise(operation, &to_integer(argument)?)?;
    }
    Ok(result)
}

/// Calls a built-in function. Returns `None` for one that `-M` does not affect.
pub fn builtin(
    builtin: Builtin,
    arguments: &[Value],
    convert: &Converter,
    warnings: &mut Warnings,
) -> Fallible<Option<Value>> {
    let precision = convert.precision().unwrap_or_default();
    let number = |index: usize| convert.big_number(&arguments[index]);
    if matches!(builtin, Builtin::Log | Builtin::Sqrt) && convert.number(&arguments[0]) < 0.0 {
        let text = convert.text(&arguments[0]);
        warnings.add(format!("`{}` of the negative number {} is not a number", builtin.name(), lossy(text.bytes())));
    }
    use Builtin::*;
    Ok(Some(Value::big(match builtin {
        Int => number(0).truncated(),
        Sin => number(0).apply(MathFunction::Sin, precision),
        Cos => number(0).apply(MathFunction::Cos, precision),
        Exp => number(0).apply(MathFunction::Exp, precision),
        Log => number(0).apply(MathFunction::Log, precision),
        Sqrt => number(0).apply(MathFunction::Sqrt, precision),
        Atan2 => number(0).atan2(&number(1), precision),
        And => bits(builtin, Some(BitwiseOp::And), arguments, convert)?,
        Or => bits(builtin, Some(BitwiseOp::Or), arguments, convert)?,
        Xor => bits(builtin, Some(BitwiseOp::Xor), arguments, convert)?,
        Lshift => bits(builtin, Some(BitwiseOp::Left), arguments, convert)?,
        Rshift => bits(builtin, Some(BitwiseOp::Right), arguments, convert)?,
        Compl => bits(builtin, None, arguments, convert)?,
        Strtonum if convert.numeric(&arguments[0]).is_some() => BigNumber::clone(&number(0)),
        Strtonum => BigNumber::parse(arguments[0].bytes(), NumberSyntax::NonDecimal, precision),
        Asort | Asorti | Close | Fflush | Gensub | Gsub | Index | Isarray | Length | Match | Mkbool | Mktime
        | Patsplit | Rand | Split | Sprintf | Srand | Strftime | Sub | Substr | System | Systime | Tolower
        | Toupper | Typeof => return Ok(None),
    })))
}

/// Parses the program's number literals. As in gawk, they have the precision that the command line sets.
pub fn parse_literals(core: &mut Core) {
    let Some(precision) = core.convert.precision() else { return };
    let syntax = core.program.language.number_syntax();
    for (index, initial) in core.program.code.globals().iter().enumerate() {
        if let InitialValue::BignumLiteral(text) = *initial {
            let number = BigNumber::parse(&core.program.interner.bytes(text), syntax, precision);
            *core.variables.get_mut(Slot::global(index)) = Value::big(number);
        }
    }
}

/// Applies an assignment to PREC or ROUNDMODE. As in gawk, an invalid value is ignored.
pub fn apply_precision(special: Special, core: &mut Core) -> Fallible {
    let Some(old) = core.convert.precision() else { return Ok(()) };
    let value = core.variables.special(special);
    let text = core.convert.text(value);
    let precision = if special == Special::Prec {
        old.with_prec(text.bytes(), core.convert.number(value))?
    } else {
        Rounding::named(text.bytes()).map(|rounding| old.with_rounding(rounding))
    };
    if precision.is_none() {
        core.warnings.add(format!("{} cannot be {:?}, which is ignored", special.name(), lossy(text.bytes())));
    }
    core.convert.set_style(NumberStyle { precision: precision.or(Some(old)), ..core.convert.format.style });
    Ok(())
}
