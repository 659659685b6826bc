//! Concatenation, `length`, `substr` and `index`.

use crate::bytecode::{Access, Slot};
use crate::value::{CharIndex, Charset, Converter, Key, Origin, Value};
use crate::vm::places::fetch;
use crate::vm::stop::too_long;
use crate::vm::{Fallible, Vm};

/// How many characters `substr` skips and takes. As in gawk, a start before 1 does not shorten the length.
#[inline(always)]
fn bounds(start: f64, len: f64) -> (usize, usize) {
    match (Key::integer(start), Key::integer(len)) {
        (Some(start), Some(len)) => (start.saturating_sub(1), len),
        _ => ((start as usize).saturating_sub(1), len as usize),
    }
}

#[inline(always)]
fn substr(text: &Value, (skip, take): (usize, usize), charset: Charset, chars: &mut CharIndex) -> Value {
    let start = skip.min(text.len());
    let range = match charset {
        Charset::Bytes => start..start + take.min(text.len() - start),
        Charset::Utf8 => chars.range(text, skip, take),
    };
    text.slice(range, Origin::Program)
}

/// `variable = variable parts`
#[inline(never)]
pub fn append(variable: &mut Value, slot: Slot, parts: &mut [Value], convert: &Converter) -> Fallible {
    if !variable.is_text() {
        *variable = convert.text(&fetch(variable, Access::Scalar, Some(slot))?);
    }
    parts.iter_mut().for_each(|part| convert.make_text(part));
    *variable = std::mem::take(variable).concat(parts, true).ok_or_else(too_long)?;
    Ok(())
}

impl Vm<'_> {
    #[inline(never)]
    pub(in crate::vm) fn concat(&mut self, parts: &mut [Value]) -> Fallible<Value> {
        parts.iter_mut().for_each(|part| self.convert.make_text(part));
        std::mem::take(&mut parts[0]).concat(&parts[1..], false).ok_or_else(too_long)
    }

    #[inline(always)]
    pub(super) fn count_chars(&mut self, text: &Value) -> usize {
        if self.convert.charset == Charset::Bytes { text.len() } else { self.chars.count(text) }
    }

    #[inline(always)]
    pub(in crate::vm) fn length(&mut self, value: &Value) -> usize {
        if value.is_text() { self.count_chars(value) } else { self.length_of_other(value) }
    }

    #[inline(always)]
    pub(in crate::vm) fn record_length(&mut self) -> Fallible<usize> {
        self.refresh_record()?;
        Ok(match self.convert.charset {
            Charset::Bytes => self.record.len(),
            Charset::Utf8 if self.record.len() <= CharIndex::QUICK => Charset::Utf8.count(self.record.bytes()),
            Charset::Utf8 => self.chars.count(self.record.text()),
        })
    }

    #[inline(never)]
    fn length_of_other(&mut self, value: &Value) -> usize {
        match value.as_array() {
            Some(array) => array.borrow().len(),
            None => self.count_chars(&self.convert.text(value)),
        }
    }

    #[inline(always)]
    pub(in crate::vm) fn substr(&mut self, text: &Value, start: f64, len: f64) -> Value {
        substr(text, bounds(start, len), self.convert.charset, &mut self.chars)
    }

    #[inline(always)]
    pub(in crate::vm) fn substr_of_record(&mut self, start: f64, len: f64) -> Fallible<Value> {
        self.refresh_record()?;
        Ok(substr(self.record.text(), bounds(start, len), self.convert.charset, &mut self.chars))
    }

    pub(super) fn index(&mut self, text: &[u8], wanted: &[u8]) -> usize {
        let charset = self.convert.charset;
        if !self.convert.ignore_case {
            return position(charset, text, wanted);
        }
        // Case is changed one character for one, so positions are the same.
        let lower = &mut self.scratch.text;
        lower.clear();
        charset.push_case(text, false, lower);
        let middle = lower.len();
        charset.push_case(wanted, false, lower);
        position(charset, &lower[..middle], &lower[middle..])
    }
}

fn position(charset: Charset, text: &[u8], wanted: &[u8]) -> usize {
    let found = match *wanted {
        [byte @ ..0x80] => memchr::memchr(byte, text),
        _ if charset == Charset::Bytes || wanted.is_ascii() => memchr::memmem::find(text, wanted),
        _ => memchr::memmem::find_iter(text, wanted)
            .find(|&at| charset.is_boundary(text, at) && charset.is_boundary(text, at + wanted.len())),
    };
    found.map_or(0, |at| charset.count(&text[..at]) + 1)
}
