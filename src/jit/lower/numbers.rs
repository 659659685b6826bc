//! Arithmetic and comparison.

use crate::bytecode::Test;
use crate::jit::abi::Context;
use crate::jit::emitter::{Detour, Emitter, Ir, Location};
use crate::jit::intrinsics;
use crate::jit::operands::{Guess, Operand, Operands};
use crate::runtime::Runtime;
use crate::syntax::Operator;
use crate::value::{Key, Outcome, tag};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I32, I64};
use cranelift_codegen::ir::{InstBuilder, Opcode};
use std::mem::offset_of;

/// Adding this moves a small integer into the low bits of a number.
const SHIFT: f64 = (1u64 << 52) as f64;

/// A number, and its value if it is a constant.
#[derive(Clone, Copy)]
pub struct Term {
    pub number: Ir,
    pub constant: Option<f64>,
}

impl Term {
    pub fn at(position: usize, operands: &mut Operands) -> Term {
        let constant = if let Operand::Constant(number) = operands.get(position) { Some(number) } else { None };
        Term { number: operands.number(position), constant }
    }

    pub fn constant(number: f64, out: &mut Emitter) -> Term {
        Term { number: out.ins().f64const(number), constant: Some(number) }
    }
}

/// The integer that a number is. The caller must require it to be below a bound, unsigned, which is at most 2^52.
pub fn to_integer(number: Ir, detour: &Detour, out: &mut Emitter) -> Ir {
    let shift = out.ins().f64const(SHIFT);
    let shifted = out.ins().fadd(number, shift);
    let rounded = out.ins().fsub(shifted, shift);
    // NaN passes here, and fails the bound.
    let is_whole = out.ins().fcmp(FloatCC::UnorderedOrEqual, rounded, number);
    out.require(is_whole, detour);
    let bits = out.word_of(shifted);
    out.ins().iadd_imm_s(bits, -(SHIFT.to_bits() as i64))
}

/// Of two NaNs, a sum or a product is the first. Cranelift would swap the operands to fold a load into the second.
fn keep_order(first: Ir, out: &mut Emitter) {
    let graph = &out.builder.func.dfg;
    let source = graph.value_def(graph.resolve_aliases(first)).inst();
    if source.is_some_and(|source| graph.insts[source].opcode() == Opcode::Load) {
        out.ins().sequence_point();
    }
}

/// The operators that cannot fail.
pub fn simple(operator: Operator, a: Ir, b: Ir, out: &mut Emitter) -> Option<Ir> {
    keep_order(a, out);
    match operator {
        Operator::Add => Some(out.ins().fadd(a, b)),
        Operator::Subtract => Some(out.ins().fsub(a, b)),
        Operator::Multiply => Some(out.ins().fmul(a, b)),
        Operator::Divide | Operator::Remainder | Operator::Power => None,
    }
}

/// Whether dividing by a number is exactly multiplying by its inverse.
fn has_exact_inverse(number: f64) -> bool {
    number.is_normal() && number.recip().is_normal() && number.to_bits() << 12 == 0
}

pub fn arithmetic(operator: Operator, a: Ir, b: Term, operands: &mut Operands) -> Ir {
    if let Some(result) = simple(operator, a, b.number, &mut operands.out) {
        return result;
    }
    let slowly = |operands: &mut Operands| {
        let operator = operands.out.integer(operator as i64);
        let result = operands.call(intrinsics::arithmetic as _, 0..0, &[a, b.number, operator]);
        operands.out.float_of(result.low)
    };
    let out = &mut operands.out;
    match (operator, b.constant) {
        (Operator::Power, Some(2.0)) => return out.ins().fmul(a, a),
        (Operator::Power, _) => return slowly(operands),
        (Operator::Divide, Some(divisor)) if has_exact_inverse(divisor) => {
            let inverse = out.ins().f64const(divisor.recip());
            return out.ins().fmul(a, inverse);
        }
        (Operator::Divide, Some(divisor)) if divisor != 0.0 => return out.ins().fdiv(a, b.number),
        _ => {}
    }
    let detour = out.detour(&[F64]);
    let quick =
        if operator == Operator::Divide { divide(a, b.number, &detour, out) } else { remainder(a, b, &detour, out) };
    out.turn_off(&detour, &[quick]);
    let slow = slowly(operands);
    operands.out.rejoin(detour, &[slow])[0]
}

fn divide(a: Ir, b: Ir, detour: &Detour, out: &mut Emitter) -> Ir {
    let zero = out.ins().f64const(0.0);
    let is_allowed = out.ins().fcmp(FloatCC::OrderedNotEqual, b, zero);
    out.require(is_allowed, detour);
    out.ins().fdiv(a, b)
}

/// Of an integer that is not negative, by a positive one.
fn remainder(a: Ir, b: Term, detour: &Detour, out: &mut Emitter) -> Ir {
    let bounded = |number: Ir, least: i64, out: &mut Emitter| {
        let integer = to_integer(number, detour, out);
        let above_least = out.ins().iadd_imm_s(integer, -least);
        out.require_that(above_least, IntCC::UnsignedLessThan, 1 << 51, detour);
        integer
    };
    let dividend = bounded(a, 0, out);
    let rest = match b.constant.and_then(Key::integer) {
        Some(divisor) if divisor.is_power_of_two() => out.ins().band_imm_s(dividend, divisor as i64 - 1),
        Some(divisor @ 1..) => out.ins().urem_imm_u(dividend, divisor as i64),
        _ => {
            let divisor = bounded(b.number, 1, out);
            out.ins().urem(dividend, divisor)
        }
    };
    // Minus zero stays so.
    let rest = out.ins().fcvt_from_sint(F64, rest);
    out.ins().fcopysign(rest, a)
}

pub fn binary(operator: Operator, operands: &mut Operands) {
    let first = operands.top(2).start;
    let a = operands.number(first);
    let b = Term::at(first + 1, operands);
    let result = arithmetic(operator, a, b, operands);
    operands.replace(first, Operand::Number(result));
}

pub fn unary(operands: &mut Operands, operation: impl FnOnce(Ir, &mut Emitter) -> Ir) {
    let position = operands.top(1).start;
    let number = operands.number(position);
    let result = operation(number, &mut operands.out);
    operands.replace(position, Operand::Number(result));
}

/// A negative number is left to `slowly`, which warns.
pub fn square_root(operands: &mut Operands, slowly: impl FnOnce(&mut Operands) -> Ir) {
    let position = operands.top(1).start;
    let number = operands.number(position);
    let out = &mut operands.out;
    let detour = out.detour(&[F64]);
    let zero = out.ins().f64const(0.0);
    let is_allowed = out.ins().fcmp(FloatCC::GreaterThanOrEqual, number, zero);
    out.require(is_allowed, &detour);
    let quick = out.ins().sqrt(number);
    out.turn_off(&detour, &[quick]);
    let slow = slowly(operands);
    let root = operands.out.rejoin(detour, &[slow])[0];
    operands.replace(position, Operand::Number(root));
}

fn float_condition(test: Test) -> FloatCC {
    let outcomes = [Outcome::Less, Outcome::Equal, Outcome::Greater].map(|outcome| test.holds(outcome));
    let (ordered, unordered) = match outcomes {
        [true, false, false] => (FloatCC::LessThan, FloatCC::UnorderedOrLessThan),
        [true, true, false] => (FloatCC::LessThanOrEqual, FloatCC::UnorderedOrLessThanOrEqual),
        [false, true, false] => (FloatCC::Equal, FloatCC::UnorderedOrEqual),
        [true, false, true] => (FloatCC::OrderedNotEqual, FloatCC::NotEqual),
        [false, true, true] => (FloatCC::GreaterThanOrEqual, FloatCC::UnorderedOrGreaterThanOrEqual),
        [false, false, true] => (FloatCC::GreaterThan, FloatCC::UnorderedOrGreaterThan),
        _ => unreachable!("a test is a relation or its opposite"),
    };
    if test.holds(Outcome::Unordered) { unordered } else { ordered }
}

fn compare_numbers(test: Test, sides: [usize; 2], operands: &mut Operands) -> Ir {
    let [a, b] = sides.map(|side| operands.raw_number(side));
    operands.out.ins().fcmp(float_condition(test), a, b)
}

/// Two short strings that are not both input are equal if their words are, apart from their origins.
fn compare_short_texts(test: Test, sides: [usize; 2], detour: &Detour, operands: &mut Operands) -> Ir {
    let is_literal =
        sides.map(|side| matches!(operands.get(side), Operand::Literal(_)) && operands.guess(side) == Guess::Text);
    let [a, b] = sides.map(|side| operands.pair(side));
    let out = &mut operands.out;
    for (side, _) in [a, b].into_iter().zip(is_literal).filter(|(_, is_literal)| !is_literal) {
        out.require_that(side.high, IntCC::SignedGreaterThanOrEqual, tag::TEXT, detour);
    }
    if is_literal == [false; 2] {
        let both = out.ins().band(a.high, b.high);
        let are_input = out.ins().band_imm_s(both, tag::INPUT);
        out.require_that(are_input, IntCC::Equal, 0, detour);
    }
    let runtime = out.load_own(offset_of!(Context, runtime));
    let ignores_case = out.load(I8, Location::new(runtime, offset_of!(Runtime, convert.ignore_case)));
    out.require_that(ignores_case, IntCC::Equal, 0, detour);
    let (low, high) = (out.ins().bxor(a.low, b.low), out.ins().bxor(a.high, b.high));
    let high = out.ins().band_imm_s(high, !tag::ORIGIN);
    let difference = out.ins().bor(low, high);
    out.is(difference, if test.holds(Outcome::Equal) { IntCC::Equal } else { IntCC::NotEqual }, 0)
}

pub fn compare(test: Test, operands: &mut Operands) {
    let taken = operands.top(2);
    let sides = [taken.start, taken.start + 1];
    let unknown: Vec<usize> = sides.into_iter().filter(|&side| !operands.is_number(side)).collect();
    let has_text = sides.iter().any(|&side| operands.guess(side) == Guess::Text);
    let slowly = |operands: &mut Operands| {
        let test = operands.out.integer(test.bits().into());
        let result = operands.call(intrinsics::compare as _, taken.clone(), &[test]);
        operands.flag(result)
    };
    let truth = if unknown.is_empty() {
        compare_numbers(test, sides, operands)
    } else if has_text && (test.is_ordered() || unknown.len() < 2) {
        slowly(operands)
    } else {
        let detour = operands.out.detour(&[I8]);
        let quick = if has_text {
            compare_short_texts(test, sides, &detour, operands)
        } else {
            for side in unknown {
                let high = operands.high(side);
                operands.out.require_that(high, IntCC::UnsignedLessThan, 1 << tag::SHIFT, &detour);
            }
            compare_numbers(test, sides, operands)
        };
        operands.out.turn_off(&detour, &[quick]);
        let slow = slowly(operands);
        operands.out.rejoin(detour, &[slow])[0]
    };
    operands.replace(taken.start, Operand::Truth(truth));
}

pub fn not(operands: &mut Operands) {
    let truth = operands.pop_truth();
    let opposite = operands.out.is(truth, IntCC::Equal, 0);
    operands.push(Operand::Truth(opposite));
}

/// The count in the low half of a word.
pub fn low_half(word: Ir, out: &mut Emitter) -> Ir {
    let half = out.ins().ireduce(I32, word);
    out.ins().uextend(I64, half)
}
