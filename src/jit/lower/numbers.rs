//! Lowers arithmetic and comparison.
//!
//! Results must equal the interpreter's bit for bit, down to the sign of a zero or a NaN. A case that raises an error
//! or a warning, such as division by zero, always takes the slow path.

use super::generic;
use crate::bytecode::CompareMask;
use crate::jit::abi::JitContext;
use crate::jit::emitter::{Emitter, SlowPath};
use crate::jit::intrinsics;
use crate::jit::ir::{Ir, Location};
use crate::jit::operands::{Operand, OperandStack, TypeHint};
use crate::jit::signature::{Float, OperandAt, bind};
use crate::runtime::Runtime;
use crate::syntax::Operator;
use crate::value::{CompareResult, Key, tag};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{InstBuilder, Opcode};
use std::mem::offset_of;

/// 2^52. Adding it to a smaller integer that is not negative leaves that integer in the low bits of the mantissa.
const SHIFT: f64 = (1u64 << 52) as f64;

/// A number in a register, and its value if that is known at compile time.
#[derive(Clone, Copy)]
pub struct Term {
    pub number: Ir,
    pub constant: Option<f64>,
}

impl Term {
    /// Converts the operand at `position` to a number.
    pub fn at(position: usize, operands: &mut OperandStack) -> Term {
        let constant = if let Operand::Constant(number) = operands.get(position) { Some(number) } else { None };
        Term { number: operands.number(position), constant }
    }

    pub fn constant(number: f64, out: &mut Emitter) -> Term {
        Term { number: out.ins().f64const(number), constant: Some(number) }
    }
}

/// Converts a number to an integer, with a guard that it has no fraction. The caller must add an unsigned guard that
/// the result is below some bound of at most 2^52, which rules out numbers that are negative, too large or NaN.
pub fn to_integer(number: Ir, slow_path: &SlowPath, out: &mut Emitter) -> Ir {
    let shift = out.ins().f64const(SHIFT);
    let shifted = out.ins().fadd(number, shift);
    let rounded = out.ins().fsub(shifted, shift);
    // NaN passes this guard, and fails the caller's.
    let is_whole = out.ins().fcmp(FloatCC::UnorderedOrEqual, rounded, number);
    out.guard(is_whole, slow_path);
    let bits = out.word_of(shifted);
    out.ins().iadd_imm_s(bits, -(SHIFT.to_bits() as i64))
}

/// Stops Cranelift from swapping the operands of a sum or a product, which it does to fold a load into the instruction.
/// The order matters because the result of two NaNs is the first.
fn keep_order(first: Ir, out: &mut Emitter) {
    let graph = &out.builder.func.dfg;
    let source = graph.value_def(graph.resolve_aliases(first)).inst();
    if source.is_some_and(|source| graph.insts[source].opcode() == Opcode::Load) {
        out.ins().sequence_point();
    }
}

/// Emits `+`, `-` or `*`. Returns `None` for an operator that may need a slow path.
pub fn infallible(operator: Operator, a: Ir, b: Ir, out: &mut Emitter) -> Option<Ir> {
    keep_order(a, out);
    match operator {
        Operator::Add => Some(out.ins().fadd(a, b)),
        Operator::Subtract => Some(out.ins().fsub(a, b)),
        Operator::Multiply => Some(out.ins().fmul(a, b)),
        Operator::Divide | Operator::Remainder | Operator::Power => None,
    }
}

/// True for a power of two whose inverse is normal. Multiplying by that inverse gives exactly the quotient.
fn has_exact_inverse(number: f64) -> bool {
    number.is_normal() && number.recip().is_normal() && number.to_bits() << 12 == 0
}

pub fn arithmetic(operator: Operator, a: Ir, b: Term, operands: &mut OperandStack) -> Ir {
    if let Some(result) = infallible(operator, a, b.number, &mut operands.out) {
        return result;
    }
    let emit_slow = |operands: &mut OperandStack| {
        operands.call(bind!(intrinsics::arithmetic, Float(a), Float(b.number), operator)).0
    };
    let out = &mut operands.out;
    match (operator, b.constant) {
        (Operator::Power, Some(2.0)) => return out.ins().fmul(a, a),
        (Operator::Power, _) => return emit_slow(operands),
        (Operator::Divide, Some(divisor)) if has_exact_inverse(divisor) => {
            let inverse = out.ins().f64const(divisor.recip());
            return out.ins().fmul(a, inverse);
        }
        (Operator::Divide, Some(divisor)) if divisor != 0.0 => return out.ins().fdiv(a, b.number),
        _ => {}
    }
    let slow_path = out.begin_fast_path(&[F64]);
    let fast = if operator == Operator::Divide {
        divide(a, b.number, &slow_path, out)
    } else {
        remainder(a, b, &slow_path, out)
    };
    out.begin_slow_path(&slow_path, &[fast]);
    let slow = emit_slow(operands);
    operands.out.rejoin(slow_path, &[slow])[0]
}

fn divide(a: Ir, b: Ir, slow_path: &SlowPath, out: &mut Emitter) -> Ir {
    let zero = out.ins().f64const(0.0);
    let is_allowed = out.ins().fcmp(FloatCC::OrderedNotEqual, b, zero);
    out.guard(is_allowed, slow_path);
    out.ins().fdiv(a, b)
}

/// Converts a number to an integer, with guards that it is whole, not negative and below 2^63. Hashes and random number
/// generators take remainders of products that are far above the range of [`to_integer`].
fn wide_integer(number: Ir, slow_path: &SlowPath, out: &mut Emitter) -> Ir {
    let magnitude = out.ins().fabs(number);
    let limit = out.ins().f64const(2f64.powi(63));
    let is_in_range = out.ins().fcmp(FloatCC::LessThan, magnitude, limit);
    out.guard(is_in_range, slow_path);
    let integer = out.ins().fcvt_to_sint(I64, magnitude);
    let rounded = out.ins().fcvt_from_sint(F64, integer);
    let is_whole = out.ins().fcmp(FloatCC::Equal, rounded, number);
    out.guard(is_whole, slow_path);
    integer
}

/// `a % b` by integer division. The guards require integers, with `a >= 0` and `b > 0`.
fn remainder(a: Ir, b: Term, slow_path: &SlowPath, out: &mut Emitter) -> Ir {
    let dividend = wide_integer(a, slow_path, out);
    let rest = match b.constant.and_then(Key::integer) {
        Some(divisor) if divisor.is_power_of_two() => out.ins().band_imm_s(dividend, divisor as i64 - 1),
        Some(divisor @ 1..) => out.ins().urem_imm_u(dividend, divisor as i64),
        _ => {
            let divisor = to_integer(b.number, slow_path, out);
            let above_one = out.ins().iadd_imm_s(divisor, -1);
            out.guard_that(above_one, IntCC::UnsignedLessThan, 1 << 51, slow_path);
            out.ins().urem(dividend, divisor)
        }
    };
    let rest = out.ins().fcvt_from_sint(F64, rest);
    // The remainder of -0 is -0.
    out.ins().fcopysign(rest, a)
}

pub fn binary(operator: Operator, operands: &mut OperandStack) {
    let first = operands.top(2).start;
    let a = operands.number(first);
    let b = Term::at(first + 1, operands);
    let result = arithmetic(operator, a, b, operands);
    operands.replace(first, Operand::Number(result));
}

pub fn unary(operands: &mut OperandStack, operation: impl FnOnce(Ir, &mut Emitter) -> Ir) {
    let position = operands.top(1).start;
    let number = operands.number(position);
    let result = operation(number, &mut operands.out);
    operands.replace(position, Operand::Number(result));
}

/// `sqrt`. A negative number takes the slow path, where the runtime warns.
pub fn square_root(operands: &mut OperandStack) {
    let position = operands.top(1).start;
    let number = operands.number(position);
    let out = &mut operands.out;
    let slow_path = out.begin_fast_path(&[F64]);
    let zero = out.ins().f64const(0.0);
    let is_allowed = out.ins().fcmp(FloatCC::GreaterThanOrEqual, number, zero);
    out.guard(is_allowed, &slow_path);
    let fast = out.ins().sqrt(number);
    out.begin_slow_path(&slow_path, &[fast]);
    let slow = generic::execute(1, operands);
    let slow = operands.out.float_of(slow.low);
    let root = operands.out.rejoin(slow_path, &[slow])[0];
    operands.replace(position, Operand::Number(root));
}

fn float_condition(test: CompareMask) -> FloatCC {
    let outcomes =
        [CompareResult::Less, CompareResult::Equal, CompareResult::Greater].map(|outcome| test.holds(outcome));
    let (ordered, unordered) = match outcomes {
        [true, false, false] => (FloatCC::LessThan, FloatCC::UnorderedOrLessThan),
        [true, true, false] => (FloatCC::LessThanOrEqual, FloatCC::UnorderedOrLessThanOrEqual),
        [false, true, false] => (FloatCC::Equal, FloatCC::UnorderedOrEqual),
        [true, false, true] => (FloatCC::OrderedNotEqual, FloatCC::NotEqual),
        [false, true, true] => (FloatCC::GreaterThanOrEqual, FloatCC::UnorderedOrGreaterThanOrEqual),
        [false, false, true] => (FloatCC::GreaterThan, FloatCC::UnorderedOrGreaterThan),
        _ => unreachable!("a test is a relation or its opposite"),
    };
    if test.holds(CompareResult::Unordered) { unordered } else { ordered }
}

fn compare_numbers(test: CompareMask, sides: [usize; 2], operands: &mut OperandStack) -> Ir {
    let [a, b] = sides.map(|side| operands.raw_number(side));
    operands.out.ins().fcmp(float_condition(test), a, b)
}

/// Tests two short strings for equality by comparing their words, without the bits that record their origin. The guards
/// exclude IGNORECASE, and two strings that are both input, because those may have to be compared as numbers.
fn compare_short_texts(test: CompareMask, sides: [usize; 2], slow_path: &SlowPath, operands: &mut OperandStack) -> Ir {
    let is_literal =
        sides.map(|side| matches!(operands.get(side), Operand::Literal(_)) && operands.hint(side) == TypeHint::Text);
    let [a, b] = sides.map(|side| operands.pair(side));
    let out = &mut operands.out;
    for (side, is_literal) in [a, b].into_iter().zip(is_literal) {
        if !is_literal {
            out.guard_that(side.high, IntCC::SignedGreaterThanOrEqual, tag::TEXT, slow_path);
        }
    }
    if is_literal == [false; 2] {
        let both = out.ins().band(a.high, b.high);
        let are_input = out.ins().band_imm_s(both, tag::INPUT);
        out.guard_that(are_input, IntCC::Equal, 0, slow_path);
    }
    let runtime = out.load_context(JitContext::RUNTIME);
    let ignores_case = out.load(I8, Location::new(runtime, offset_of!(Runtime, core.convert.ignore_case)));
    out.guard_that(ignores_case, IntCC::Equal, 0, slow_path);
    let (low, high) = (out.ins().bxor(a.low, b.low), out.ins().bxor(a.high, b.high));
    let high = out.ins().band_imm_s(high, !tag::ORIGIN);
    let difference = out.ins().bor(low, high);
    out.is(difference, if test.holds(CompareResult::Equal) { IntCC::Equal } else { IntCC::NotEqual }, 0)
}

/// The fast path compares numbers, or tests short strings for equality if a hint says that a side is text.
pub fn compare(test: CompareMask, operands: &mut OperandStack) {
    let first = operands.top(2).start;
    let sides = [first, first + 1];
    let unknown: Vec<usize> = sides.into_iter().filter(|&side| !operands.is_number(side)).collect();
    let has_text = sides.iter().any(|&side| operands.hint(side) == TypeHint::Text);
    let emit_slow = |operands: &mut OperandStack| {
        operands.call(bind!(intrinsics::compare, OperandAt(first), OperandAt(first + 1), test)).0
    };
    let truth = if unknown.is_empty() {
        compare_numbers(test, sides, operands)
    } else if has_text && (test.is_ordered() || unknown.len() < 2) {
        emit_slow(operands)
    } else {
        let slow_path = operands.out.begin_fast_path(&[I8]);
        let fast = if has_text {
            compare_short_texts(test, sides, &slow_path, operands)
        } else {
            for side in unknown {
                let high = operands.high(side);
                operands.out.guard_that(high, IntCC::UnsignedLessThan, 1 << tag::SHIFT, &slow_path);
            }
            compare_numbers(test, sides, operands)
        };
        operands.out.begin_slow_path(&slow_path, &[fast]);
        let slow = emit_slow(operands);
        operands.out.rejoin(slow_path, &[slow])[0]
    };
    operands.replace(first, Operand::Truth(truth));
}

pub fn not(operands: &mut OperandStack) {
    let truth = operands.pop_truth();
    let opposite = operands.out.is(truth, IntCC::Equal, 0);
    operands.push(Operand::Truth(opposite));
}
