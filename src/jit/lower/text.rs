//! `length` and `substr`. One character of a long ASCII string, or of the record, is taken inline.

use super::numbers::{Term, low_half, to_integer};
use crate::jit::abi::Context;
use crate::jit::emitter::{Detour, Emitter, Ir, Location, Pair};
use crate::jit::intrinsics;
use crate::jit::operands::{Guess, Operand, Operands};
use crate::record::RecordLayout;
use crate::runtime::Runtime;
use crate::value::{ASCII_COUNT, Charset, MAX_STRING, tag};
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I32, I64};
use std::mem::offset_of;

/// Bytes of which each is a character.
struct Characters {
    first: Ir,
    len: Ir,
}

/// Whether each byte of a long string, up to `end`, is known to be ASCII.
fn is_known_ascii(text: Pair, end: Ir, out: &mut Emitter) -> Ir {
    let distance = out.ins().ushr_imm_u(text.high, 32);
    let distance = out.ins().band_imm_s(distance, tag::DISTANCE);
    let buffer = out.ins().isub(text.low, distance);
    let known = out.load(I32, Location { base: buffer, offset: ASCII_COUNT });
    let known = out.ins().uextend(I64, known);
    let needed = out.ins().iadd(distance, end);
    out.ins().icmp(IntCC::UnsignedLessThanOrEqual, needed, known)
}

/// Requires a record that is as it was read.
fn record_characters(charset: Charset, detour: &Detour, out: &mut Emitter) -> Characters {
    let record = Location::new(out.load_own(offset_of!(Context, runtime)), offset_of!(Runtime, record));
    let is_altered = out.load(I8, record.plus(RecordLayout::ALTERED));
    out.require_that(is_altered, IntCC::Equal, 0, detour);
    let source = out.load_pair(record.plus(RecordLayout::SOURCE));
    let start = out.load(I64, record.plus(RecordLayout::START));
    let end = out.load(I64, record.plus(RecordLayout::END));
    out.require_that(source.high, IntCC::UnsignedGreaterThanOrEqual, tag::LONG, detour);
    if charset == Charset::Utf8 {
        let by_source = is_known_ascii(source, end, out);
        let by_itself = out.load(I8, record.plus(RecordLayout::IS_ASCII));
        let is_ascii = out.ins().bor(by_source, by_itself);
        out.require(is_ascii, detour);
    }
    Characters { first: out.ins().iadd(source.low, start), len: out.ins().isub(end, start) }
}

/// The operand must be a variable or the record, which need no dropping.
fn characters(position: usize, charset: Charset, detour: &Detour, operands: &mut Operands) -> Characters {
    if let Operand::Record = operands.get(position) {
        return record_characters(charset, detour, &mut operands.out);
    }
    let text = operands.pair(position);
    let out = &mut operands.out;
    out.require_that(text.high, IntCC::UnsignedGreaterThanOrEqual, tag::LONG, detour);
    let len = low_half(text.high, out);
    if charset == Charset::Utf8 {
        let is_ascii = is_known_ascii(text, len, out);
        out.require(is_ascii, detour);
    }
    Characters { first: text.low, len }
}

pub fn length(charset: Charset, operands: &mut Operands) {
    let taken = operands.top(1);
    let length = if let Operand::Record = operands.get(taken.start) {
        let detour = operands.out.detour(&[F64]);
        let len = record_characters(charset, &detour, &mut operands.out).len;
        let quick = operands.out.ins().fcvt_from_sint(F64, len);
        operands.out.turn_off(&detour, &[quick]);
        let slow = operands.call(intrinsics::record_length as _, 0..0, &[]);
        let slow = operands.out.float_of(slow.low);
        operands.out.rejoin(detour, &[slow])[0]
    } else {
        let result = operands.call(intrinsics::length as _, taken.clone(), &[]);
        operands.out.float_of(result.low)
    };
    operands.replace(taken.start, Operand::Number(length));
}

fn character(text: Characters, start: Ir, detour: &Detour, out: &mut Emitter) -> Pair {
    let place = to_integer(start, detour, out);
    let index = out.ins().iadd_imm_s(place, -1);
    let is_within = out.ins().icmp(IntCC::UnsignedLessThan, index, text.len);
    out.require(is_within, detour);
    let address = out.ins().iadd(text.first, index);
    let byte = out.load(I8, Location::new(address, 0));
    Pair { low: out.ins().uextend(I64, byte), high: out.integer(tag::TEXT | 1 << tag::SHIFT) }
}

pub fn substr(count: usize, charset: Charset, operands: &mut Operands) {
    let text = operands.top(count).start;
    let start = operands.number(text + 1);
    let len =
        if count == 3 { Term::at(text + 2, operands) } else { Term::constant(MAX_STRING as f64, &mut operands.out) };
    let slowly = |operands: &mut Operands| match operands.get(text) {
        Operand::Record => operands.call(intrinsics::substr_of_record as _, 0..0, &[start, len.number]),
        _ => operands.call(intrinsics::substr as _, text..text + 1, &[start, len.number]),
    };
    let part = if len.constant == Some(1.0) && matches!(operands.get(text), Operand::Record | Operand::Variable(_)) {
        let detour = operands.out.detour(&[I64, I64]);
        let characters = characters(text, charset, &detour, operands);
        let quick = character(characters, start, &detour, &mut operands.out);
        operands.out.turn_off(&detour, &[quick.low, quick.high]);
        let slow = slowly(operands);
        let words = operands.out.rejoin(detour, &[slow.low, slow.high]);
        Pair { low: words[0], high: words[1] }
    } else {
        slowly(operands)
    };
    operands.replace(text, Operand::Pair(part, Guess::Text));
}
