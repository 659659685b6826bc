//! Lowers access to array elements.
//!
//! An array keeps the elements with small integer keys in a dense vector. The fast path indexes that vector inline, if
//! the array is in a variable. Every other key goes to an intrinsic. The top two operands are always the key and the
//! array.

use super::numbers::{infallible, to_integer};
use super::variables::update_of;
use crate::bytecode::{Access, AssignOp, AssignResult};
use crate::jit::emitter::SlowPath;
use crate::jit::intrinsics;
use crate::jit::ir::{Ir, Location, Pair};
use crate::jit::operands::{Operand, OperandStack, TypeHint};
use crate::jit::signature::{Float, OperandAt, bind};
use crate::syntax::Operator;
use crate::value::{ArrayLayout, Value, tag};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{InstBuilder, Type};

/// An entry of a dense vector. Its tag is `ABSENT` if the array has no such element.
struct DenseEntry {
    array: Ir,
    element: Location,
    /// The entry's high word, which holds its tag.
    high: Ir,
}

/// True if the array is in a variable, and no hint says that the key is text or the array all hashed.
fn may_be_dense(operands: &OperandStack) -> bool {
    let key = operands.top(2).start;
    let is_variable = matches!(operands.get(key + 1), Operand::Variable(_));
    is_variable && operands.hint(key) == TypeHint::Unknown && operands.hint(key + 1) == TypeHint::Unknown
}

/// Guards that the key is an index within the dense vector. That also settles the variable's deferred type check,
/// because an array with dense elements has already been used as an array.
fn find_dense(layout: ArrayLayout, slow_path: &SlowPath, operands: &mut OperandStack) -> DenseEntry {
    let key = operands.top(2).start;
    if !operands.is_number(key) {
        let high = operands.high(key);
        operands.out.guard_either(high, [tag::NUMBER, tag::INDEX], slow_path);
    }
    let number = operands.raw_number(key);
    let index = to_integer(number, slow_path, &mut operands.out);
    let Pair { low: array, high } = operands.pair(key + 1);
    let out = &mut operands.out;
    out.guard_that(high, IntCC::Equal, tag::ARRAY, slow_path);
    let len = out.load(I64, Location { base: array, offset: layout.len });
    let is_within = out.ins().icmp(IntCC::UnsignedLessThan, index, len);
    out.guard(is_within, slow_path);
    let elements = out.load(I64, Location { base: array, offset: layout.elements });
    let offset = out.ins().ishl_imm_u(index, i64::from(size_of::<Value>().ilog2()));
    let element = Location::new(out.ins().iadd(elements, offset), 0);
    DenseEntry { array, element, high: out.load(I64, element.high()) }
}

/// Emits a fast path for a dense element and a slow path, or only the slow path if the element is unlikely to be dense.
fn dense_or_call(
    layout: ArrayLayout,
    results: &[Type],
    operands: &mut OperandStack,
    emit_fast: impl FnOnce(DenseEntry, &SlowPath, &mut OperandStack) -> Vec<Ir>,
    emit_slow: impl FnOnce(&mut OperandStack) -> Vec<Ir>,
) -> Vec<Ir> {
    if !may_be_dense(operands) {
        return emit_slow(operands);
    }
    let slow_path = operands.out.begin_fast_path(results);
    let dense = find_dense(layout, &slow_path, operands);
    let fast = emit_fast(dense, &slow_path, operands);
    operands.out.begin_slow_path(&slow_path, &fast);
    let slow = emit_slow(operands);
    operands.out.rejoin(slow_path, &slow)
}

/// Reads `array[key]`. The fast path takes a number, or a short string, which has no reference count.
pub fn element(access: Access, layout: ArrayLayout, operands: &mut OperandStack) {
    let key = operands.top(2).start;
    let emit_fast = |DenseEntry { element, high, .. }, slow_path: &SlowPath, operands: &mut OperandStack| {
        let out = &mut operands.out;
        let mut is_ready = out.is(high, IntCC::UnsignedLessThan, tag::UNTYPED);
        // Input that is about to be used as a number takes the slow path, which stores it as one for next time.
        if access != Access::Number {
            let is_short = out.is(high, IntCC::SignedGreaterThanOrEqual, tag::TEXT);
            is_ready = out.ins().bor(is_ready, is_short);
        }
        out.guard(is_ready, slow_path);
        vec![out.load(I64, element), high]
    };
    let emit_slow = |operands: &mut OperandStack| {
        let value = operands.call(bind!(intrinsics::element, OperandAt(key), OperandAt(key + 1), access));
        vec![value.low, value.high]
    };
    let words = match access {
        Access::Array => emit_slow(operands),
        _ => dense_or_call(layout, &[I64, I64], operands, emit_fast, emit_slow),
    };
    operands.replace(key, Operand::Pair(Pair { low: words[0], high: words[1] }, TypeHint::Unknown));
}

/// `key in array`.
pub fn contains(layout: ArrayLayout, operands: &mut OperandStack) {
    let key = operands.top(2).start;
    let emit_fast = |dense: DenseEntry, _: &SlowPath, operands: &mut OperandStack| {
        vec![operands.out.is(dense.high, IntCC::NotEqual, tag::ABSENT)]
    };
    let emit_slow = |operands: &mut OperandStack| {
        vec![operands.call(bind!(intrinsics::contains, OperandAt(key), OperandAt(key + 1))).0]
    };
    let truth = dense_or_call(layout, &[I8], operands, emit_fast, emit_slow)[0];
    operands.replace(key, Operand::Truth(truth));
}

/// `array[key] = value`, with no result. The fast path needs an old and a new value that have no reference count.
pub fn assign(layout: ArrayLayout, operands: &mut OperandStack) {
    let first = operands.top(3).start;
    let emit_fast = |DenseEntry { array, element, high }, slow_path: &SlowPath, operands: &mut OperandStack| {
        let value = operands.pair(first);
        operands.guard_copyable(first, value.high, slow_path);
        let out = &mut operands.out;
        out.guard_that(high, IntCC::SignedGreaterThanOrEqual, 0, slow_path);
        let is_present = out.is(high, IntCC::NotEqual, tag::ABSENT);
        out.unless(is_present, |out| {
            // The element is new. A for-in loop over the array would have to be told, which the slow path does.
            let walks = out.load(I64, Location { base: array, offset: layout.iteration });
            out.guard_that(walks, IntCC::Equal, 0, slow_path);
            let count_location = Location { base: array, offset: layout.count };
            let count = out.load(I64, count_location);
            let count = out.ins().iadd_imm_s(count, 1);
            out.store(count, count_location);
            out.store_pair(value, element);
            out.jump_to_join(slow_path, &[]);
        });
        out.store_pair(value, element);
        Vec::new()
    };
    let emit_slow = |operands: &mut OperandStack| {
        operands.call(bind!(intrinsics::assign_element, OperandAt(first), OperandAt(first + 1), OperandAt(first + 2)));
        Vec::new()
    };
    dense_or_call(layout, &[], operands, emit_fast, emit_slow);
    operands.truncate(first);
}

/// `+=`, `++` and the like. The fast path needs an element that is a number, and an operator that cannot fail.
pub fn update(change: AssignOp, result: AssignResult, layout: ArrayLayout, operands: &mut OperandStack) {
    let key = operands.top(2).start;
    let first = key - usize::from(matches!(change, AssignOp::Update(_)));
    let (operator, term) = update_of(change, first, operands);
    let emit_fast = |DenseEntry { element, high, .. }, slow_path: &SlowPath, operands: &mut OperandStack| {
        let out = &mut operands.out;
        out.guard_that(high, IntCC::Equal, tag::NUMBER, slow_path);
        let old = out.load(F64, element);
        let new = infallible(operator, old, term.number, out).expect("the operator cannot fail");
        out.store(new, element);
        vec![if result == AssignResult::Old { old } else { new }]
    };
    let emit_slow = |operands: &mut OperandStack| {
        let (key, array) = (OperandAt(key), OperandAt(key + 1));
        vec![operands.call(bind!(intrinsics::update_element, key, array, Float(term.number), operator, result)).0]
    };
    let number = match operator {
        Operator::Add | Operator::Subtract | Operator::Multiply => {
            dense_or_call(layout, &[F64], operands, emit_fast, emit_slow)[0]
        }
        Operator::Divide | Operator::Remainder | Operator::Power => emit_slow(operands)[0],
    };
    operands.truncate(first);
    if result != AssignResult::Nothing {
        operands.push(Operand::Number(number));
    }
}
