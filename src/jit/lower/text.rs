//! Lowers `length` and `substr`.
//!
//! Programs often scan text one character at a time. So `length($0)` and `substr(text, i, 1)` have fast paths for the
//! record and for long strings, which apply when each character is known to be one byte.

use super::numbers::{Term, to_integer};
use crate::jit::abi::JitContext;
use crate::jit::emitter::{Emitter, SlowPath};
use crate::jit::intrinsics;
use crate::jit::ir::{Ir, Location, Pair};
use crate::jit::operands::{Operand, OperandStack, TypeHint};
use crate::jit::signature::{Float, OperandAt, bind};
use crate::record::RecordLayout;
use crate::runtime::{Records, Runtime};
use crate::value::{ASCII_PREFIX_OFFSET, Charset, MAX_STRING, tag};
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I32, I64};
use std::mem::offset_of;

/// The address and the length of some text in which each character is one byte.
struct Characters {
    first: Ir,
    len: Ir,
}

/// True if the first `end` bytes of a long string are known to be ASCII. The string's high word gives its distance from
/// the start of its buffer, and the buffer records how many of its leading bytes are ASCII.
fn is_known_ascii(text: Pair, end: Ir, out: &mut Emitter) -> Ir {
    let distance = out.ins().ushr_imm_u(text.high, 32);
    let distance = out.ins().band_imm_s(distance, tag::BUFFER_OFFSET);
    let buffer = out.ins().isub(text.low, distance);
    let known = out.load(I32, Location { base: buffer, offset: ASCII_PREFIX_OFFSET });
    let known = out.ins().uextend(I64, known);
    let needed = out.ins().iadd(distance, end);
    out.ins().icmp(IntCC::UnsignedLessThanOrEqual, needed, known)
}

/// The characters of `$0`. The guards require a record that has not been modified, and so is a slice of a long string.
fn record_characters(charset: Charset, slow_path: &SlowPath, out: &mut Emitter) -> Characters {
    let record =
        Location::new(out.load_context(JitContext::RUNTIME), offset_of!(Runtime, records) + Records::RECORD_OFFSET);
    let is_altered = out.load(I8, record.plus(RecordLayout::ALTERED));
    out.guard_that(is_altered, IntCC::Equal, 0, slow_path);
    let source = out.load_pair(record.plus(RecordLayout::SOURCE));
    let start = out.load(I64, record.plus(RecordLayout::START));
    let end = out.load(I64, record.plus(RecordLayout::END));
    out.guard_that(source.high, IntCC::UnsignedGreaterThanOrEqual, tag::LONG, slow_path);
    if charset == Charset::Utf8 {
        let by_source = is_known_ascii(source, end, out);
        let by_itself = out.load(I8, record.plus(RecordLayout::IS_ASCII));
        let is_ascii = out.ins().bor(by_source, by_itself);
        out.guard(is_ascii, slow_path);
    }
    Characters { first: out.ins().iadd(source.low, start), len: out.ins().isub(end, start) }
}

/// The characters of an operand. It must be a lazy variable or `$0`, because the fast path does not drop it.
fn characters(position: usize, charset: Charset, slow_path: &SlowPath, operands: &mut OperandStack) -> Characters {
    if let Operand::Record = operands.get(position) {
        return record_characters(charset, slow_path, &mut operands.out);
    }
    let text = operands.pair(position);
    let out = &mut operands.out;
    out.guard_that(text.high, IntCC::UnsignedGreaterThanOrEqual, tag::LONG, slow_path);
    // The length is the low half of the high word.
    let len = out.ins().ireduce(I32, text.high);
    let len = out.ins().uextend(I64, len);
    if charset == Charset::Utf8 {
        let is_ascii = is_known_ascii(text, len, out);
        out.guard(is_ascii, slow_path);
    }
    Characters { first: text.low, len }
}

pub fn length(charset: Charset, operands: &mut OperandStack) {
    let text = operands.top(1).start;
    let length = if let Operand::Record = operands.get(text) {
        let slow_path = operands.out.begin_fast_path(&[F64]);
        let len = record_characters(charset, &slow_path, &mut operands.out).len;
        let fast = operands.out.ins().fcvt_from_sint(F64, len);
        operands.out.begin_slow_path(&slow_path, &[fast]);
        let Float(slow) = operands.call(bind!(intrinsics::record_length));
        operands.out.rejoin(slow_path, &[slow])[0]
    } else {
        operands.call(bind!(intrinsics::length, OperandAt(text))).0
    };
    operands.replace(text, Operand::Number(length));
}

/// The character at `start`, which counts from 1, as a short string.
fn character(text: Characters, start: Ir, slow_path: &SlowPath, out: &mut Emitter) -> Pair {
    let start = to_integer(start, slow_path, out);
    let index = out.ins().iadd_imm_s(start, -1);
    let is_within = out.ins().icmp(IntCC::UnsignedLessThan, index, text.len);
    out.guard(is_within, slow_path);
    let address = out.ins().iadd(text.first, index);
    let byte = out.load(I8, Location::new(address, 0));
    Pair { low: out.ins().uextend(I64, byte), high: out.integer(tag::TEXT | 1 << tag::SHIFT) }
}

pub fn substr(count: usize, charset: Charset, operands: &mut OperandStack) {
    let text = operands.top(count).start;
    let start = operands.number(text + 1);
    let len =
        if count == 3 { Term::at(text + 2, operands) } else { Term::constant(MAX_STRING as f64, &mut operands.out) };
    let emit_slow = |operands: &mut OperandStack| match operands.get(text) {
        Operand::Record => operands.call(bind!(intrinsics::substr_of_record, Float(start), Float(len.number))),
        _ => operands.call(bind!(intrinsics::substr, OperandAt(text), Float(start), Float(len.number))),
    };
    let part = if len.constant == Some(1.0) && matches!(operands.get(text), Operand::Record | Operand::Variable(_)) {
        let slow_path = operands.out.begin_fast_path(&[I64, I64]);
        let characters = characters(text, charset, &slow_path, operands);
        let fast = character(characters, start, &slow_path, &mut operands.out);
        operands.out.begin_slow_path(&slow_path, &[fast.low, fast.high]);
        let slow = emit_slow(operands);
        let words = operands.out.rejoin(slow_path, &[slow.low, slow.high]);
        Pair { low: words[0], high: words[1] }
    } else {
        emit_slow(operands)
    };
    operands.replace(text, Operand::Pair(part, TypeHint::Text));
}
