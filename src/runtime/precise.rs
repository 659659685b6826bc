//! What instructions do under `-M`.

use super::messages::Warnings;
use super::state::Runtime;
use super::stop::{Fallible, fail};
use crate::bytecode::{BignumOp, InitialValue, Slot, Special};
use crate::config::Language;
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

fn bits(
    builtin: Builtin,
    operation: Option<BitwiseOp>,
    arguments: &[Value],
    convert: &Converter,
) -> Fallible<BigNumber> {
    let operand = |argument: &Value| match convert.big_number(argument).truncated() {
        number if convert.number(argument) >= 0.0 || convert.number(argument).is_nan() => Ok(number),
        _ => fail(format!(
            "`{}` cannot take the negative number {}",
            builtin.name(),
            lossy(convert.text(argument).bytes())
        )),
    };
    let first = operand(&arguments[0])?;
    let Some(operation) = operation else { return Ok(first.complement()) };
    arguments[1..].iter().try_fold(first, |all, next| Ok(all.bitwise(operation, &operand(next)?)?))
}

/// `None` for a function that is the same as without `-M`.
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
    Ok(Some(Value::big(match builtin {
        Builtin::Int => number(0).truncated(),
        Builtin::Sin => number(0).apply(MathFunction::Sin, precision),
        Builtin::Cos => number(0).apply(MathFunction::Cos, precision),
        Builtin::Exp => number(0).apply(MathFunction::Exp, precision),
        Builtin::Log => number(0).apply(MathFunction::Log, precision),
        Builtin::Sqrt => number(0).apply(MathFunction::Sqrt, precision),
        Builtin::Atan2 => number(0).atan2(&number(1), precision),
        Builtin::And => bits(builtin, Some(BitwiseOp::And), arguments, convert)?,
        Builtin::Or => bits(builtin, Some(BitwiseOp::Or), arguments, convert)?,
        Builtin::Xor => bits(builtin, Some(BitwiseOp::Xor), arguments, convert)?,
        Builtin::Lshift => bits(builtin, Some(BitwiseOp::Left), arguments, convert)?,
        Builtin::Rshift => bits(builtin, Some(BitwiseOp::Right), arguments, convert)?,
        Builtin::Compl => bits(builtin, None, arguments, convert)?,
        Builtin::Strtonum if convert.numeric(&arguments[0]).is_some() => BigNumber::clone(&number(0)),
        Builtin::Strtonum => BigNumber::parse(arguments[0].bytes(), NumberSyntax::NonDecimal, precision),
        _ => return Ok(None),
    })))
}

impl Runtime<'_> {
    /// Reads the program's numbers. As in gawk, they have the precision that the command line sets.
    pub fn read_literals(&mut self) {
        let Some(precision) = self.convert.precision() else { return };
        let syntax =
            if self.program.language == Language::Gawk { NumberSyntax::NonDecimal } else { NumberSyntax::Decimal };
        for (index, initial) in self.program.code.globals().iter().enumerate() {
            if let InitialValue::BignumLiteral(text) = *initial {
                let number = BigNumber::parse(&self.program.interner.bytes(text), syntax, precision);
                *self.variables.get_mut(Slot::global(index)) = Value::big(number);
            }
        }
    }

    /// Applies PREC or ROUNDMODE. As in gawk, a value that makes no sense is ignored.
    pub(super) fn apply_precision(&mut self, special: Special) -> Fallible {
        let Some(old) = self.convert.precision() else { return Ok(()) };
        let value = self.variables.special(special);
        let text = self.convert.text(value);
        let precision = match special {
            Special::Prec => old.with_prec(text.bytes(), self.convert.number(value))?,
            _ => Rounding::named(text.bytes()).map(|rounding| old.with_rounding(rounding)),
        };
        if precision.is_none() {
            self.warnings.add(format!("{} cannot be {:?}, which is ignored", special.name(), lossy(text.bytes())));
        }
        let style = NumberStyle { precision: precision.or(Some(old)), ..self.convert.format.style };
        self.convert.set_style(style);
        self.printer.number_format_mut().style = style;
        Ok(())
    }
}
