//! Elements. Those in the dense vector of an array in a variable are reached inline.

use super::numbers::{simple, to_integer};
use super::variables::update_of;
use crate::bytecode::{Access, Change, Yield};
use crate::jit::emitter::{Detour, Ir, Location, Pair};
use crate::jit::intrinsics;
use crate::jit::operands::{Guess, Operand, Operands};
use crate::syntax::Operator;
use crate::value::{ArrayLayout, Value, tag};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{InstBuilder, Type};

/// A place in a dense vector, which may be a gap.
struct Dense {
    array: Ir,
    element: Location,
    high: Ir,
}

/// Whether the top operands, a key and an array, may be an integer and a variable's dense array.
fn may_be_dense(operands: &Operands) -> bool {
    let key = operands.top(2).start;
    let is_variable = matches!(operands.get(key + 1), Operand::Variable(_));
    is_variable && operands.guess(key) == Guess::Unknown && operands.guess(key + 1) == Guess::Unknown
}

/// An array that has dense elements has been used as an array, so its nature needs no check.
fn find_dense(layout: ArrayLayout, detour: &Detour, operands: &mut Operands) -> Dense {
    let key = operands.top(2).start;
    if !operands.is_number(key) {
        let high = operands.high(key);
        operands.require_either(high, [tag::NUMBER, tag::INDEX], detour);
    }
    let number = operands.raw_number(key);
    let index = to_integer(number, detour, &mut operands.out);
    let Pair { low: array, high } = operands.pair(key + 1);
    let out = &mut operands.out;
    out.require_that(high, IntCC::Equal, tag::ARRAY, detour);
    let len = out.load(I64, Location { base: array, offset: layout.len });
    let is_within = out.ins().icmp(IntCC::UnsignedLessThan, index, len);
    out.require(is_within, detour);
    let elements = out.load(I64, Location { base: array, offset: layout.elements });
    let offset = out.ins().ishl_imm_u(index, i64::from(size_of::<Value>().ilog2()));
    let element = Location::new(out.ins().iadd(elements, offset), 0);
    Dense { array, element, high: out.load(I64, element.high()) }
}

/// Writes both ways to an element, or only the slow one if the quick one is unlikely to be taken.
fn either_way(
    layout: ArrayLayout,
    results: &[Type],
    operands: &mut Operands,
    quickly: impl FnOnce(Dense, &Detour, &mut Operands) -> Vec<Ir>,
    slowly: impl FnOnce(&mut Operands) -> Vec<Ir>,
) -> Vec<Ir> {
    if !may_be_dense(operands) {
        return slowly(operands);
    }
    let detour = operands.out.detour(results);
    let dense = find_dense(layout, &detour, operands);
    let quick = quickly(dense, &detour, operands);
    operands.out.turn_off(&detour, &quick);
    let slow = slowly(operands);
    operands.out.rejoin(detour, &slow)
}

pub fn element(access: Access, layout: ArrayLayout, operands: &mut Operands) {
    let taken = operands.top(2);
    let quickly = |Dense { element, high, .. }, detour: &Detour, operands: &mut Operands| {
        let out = &mut operands.out;
        let mut is_ready = out.is(high, IntCC::UnsignedLessThan, tag::UNTYPED);
        // Input that is about to be used as a number is better stored as one.
        if access != Access::Number {
            let is_short = out.is(high, IntCC::SignedGreaterThanOrEqual, tag::TEXT);
            is_ready = out.ins().bor(is_ready, is_short);
        }
        out.require(is_ready, detour);
        vec![out.load(I64, element), high]
    };
    let slowly = |operands: &mut Operands| {
        let access = operands.out.integer(access as i64);
        let value = operands.call(intrinsics::element as _, taken.clone(), &[access]);
        vec![value.low, value.high]
    };
    let words = match access {
        Access::Array => slowly(operands),
        _ => either_way(layout, &[I64, I64], operands, quickly, slowly),
    };
    operands.replace(taken.start, Operand::Pair(Pair { low: words[0], high: words[1] }, Guess::Unknown));
}

pub fn contains(layout: ArrayLayout, operands: &mut Operands) {
    let taken = operands.top(2);
    let quickly = |dense: Dense, _: &Detour, operands: &mut Operands| {
        vec![operands.out.is(dense.high, IntCC::NotEqual, tag::ABSENT)]
    };
    let slowly = |operands: &mut Operands| {
        let result = operands.call(intrinsics::contains as _, taken.clone(), &[]);
        vec![operands.flag(result)]
    };
    let truth = either_way(layout, &[I8], operands, quickly, slowly)[0];
    operands.replace(taken.start, Operand::Truth(truth));
}

pub fn assign(layout: ArrayLayout, operands: &mut Operands) {
    let taken = operands.top(3);
    let quickly = |Dense { array, element, high }, detour: &Detour, operands: &mut Operands| {
        let value = operands.pair(taken.start);
        operands.require_plain(taken.start, value.high, detour);
        let out = &mut operands.out;
        out.require_that(high, IntCC::SignedGreaterThanOrEqual, 0, detour);
        let is_present = out.is(high, IntCC::NotEqual, tag::ABSENT);
        out.unless(is_present, |out| {
            let walks = out.load(I64, Location { base: array, offset: layout.walks });
            out.require_that(walks, IntCC::Equal, 0, detour);
            let place = Location { base: array, offset: layout.count };
            let count = out.load(I64, place);
            let count = out.ins().iadd_imm_s(count, 1);
            out.store(count, place);
            out.store_pair(value, element);
            out.join(detour, &[]);
        });
        out.store_pair(value, element);
        Vec::new()
    };
    let slowly = |operands: &mut Operands| {
        operands.call(intrinsics::assign_element as _, taken.clone(), &[]);
        Vec::new()
    };
    either_way(layout, &[], operands, quickly, slowly);
    operands.cut(taken.start);
}

/// `+=`, `++` and the like.
pub fn update(change: Change, result: Yield, layout: ArrayLayout, operands: &mut Operands) {
    let taken = operands.top(2);
    let first = taken.start - usize::from(matches!(change, Change::Update(_)));
    let (operator, term) = update_of(change, first, operands);
    let quickly = |Dense { element, high, .. }, detour: &Detour, operands: &mut Operands| {
        let out = &mut operands.out;
        out.require_that(high, IntCC::Equal, tag::NUMBER, detour);
        let old = out.load(F64, element);
        let new = simple(operator, old, term.number, out).expect("the operator cannot fail");
        out.store(new, element);
        vec![if result == Yield::Old { old } else { new }]
    };
    let slowly = |operands: &mut Operands| {
        let more = [term.number, operands.out.integer(operator as i64), operands.out.integer(result as i64)];
        let value = operands.call(intrinsics::update_element as _, taken.clone(), &more);
        vec![operands.out.float_of(value.low)]
    };
    let number = match operator {
        Operator::Add | Operator::Subtract | Operator::Multiply => {
            either_way(layout, &[F64], operands, quickly, slowly)[0]
        }
        _ => slowly(operands)[0],
    };
    operands.cut(first);
    if result != Yield::Nothing {
        operands.push(Operand::Number(number));
    }
}
