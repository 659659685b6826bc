//! Concatenation, `length`, `substr`, `index` and changes of case.

use crate::bytecode::{Access, Slot};
use crate::runtime::cells::fetch;
use crate::runtime::stop::{Fallible, too_long};
use crate::value::{Case, CharIndex, Charset, Converter, Growth, Key, Origin, Value};

/// How many characters `substr` skips and takes. As in gawk, a start before 1 does not shorten the length.
#[inline(always)]
fn bounds(start: f64, len: f64) -> (usize, usize) {
    match (Key::integer(start), Key::integer(len)) {
        (Some(start), Some(len)) => (start.saturating_sub(1), len),
        _ => ((start as usize).saturating_sub(1), len as usize),
    }
}

/// `variable = variable parts`
#[inline(never)]
pub fn append(variable: &mut Value, slot: Slot, parts: &mut [Value], convert: &Converter) -> Fallible {
    if !variable.is_text() {
        *variable = convert.text(&fetch(variable, Access::Scalar, Some(slot))?);
    }
    parts.iter_mut().for_each(|part| convert.make_text(part));
    *variable = std::mem::take(variable).concat(parts, Growth::Likely).ok_or_else(too_long)?;
    Ok(())
}

#[inline(never)]
pub fn concat(parts: &mut [Value], convert: &Converter) -> Fallible<Value> {
    parts.iter_mut().for_each(|part| convert.make_text(part));
    std::mem::take(&mut parts[0]).concat(&parts[1..], Growth::Unlikely).ok_or_else(too_long)
}

#[derive(Default)]
pub struct Strings {
    chars: CharIndex,
    scratch: Vec<u8>,
}

impl Strings {
    #[inline(always)]
    fn count_chars(&mut self, text: &Value, charset: Charset) -> usize {
        if charset == Charset::Bytes { text.len() } else { self.chars.count(text) }
    }

    #[inline(always)]
    pub fn length(&mut self, value: &Value, convert: &Converter) -> usize {
        if value.is_text() { self.count_chars(value, convert.charset) } else { self.length_of_other(value, convert) }
    }

    #[inline(never)]
    fn length_of_other(&mut self, value: &Value, convert: &Converter) -> usize {
        match value.as_array() {
            Some(array) => array.borrow().len(),
            None => self.count_chars(&convert.text(value), convert.charset),
        }
    }

    #[inline(always)]
    pub fn substr(&mut self, text: &Value, start: f64, len: f64, convert: &Converter) -> Value {
        let (skip, take) = bounds(start, len);
        let start = skip.min(text.len());
        let range = match convert.charset {
            Charset::Bytes => start..start + take.min(text.len() - start),
            Charset::Utf8 => self.chars.range(text, skip, take),
        };
        text.slice(range, Origin::Program)
    }

    #[inline]
    pub fn change_case(&mut self, text: &mut Value, case: Case, convert: &Converter) -> Value {
        convert.make_text(text);
        convert.charset.change_case(text, case, &mut self.scratch)
    }

    pub fn index(&mut self, text: &mut Value, wanted: &mut Value, convert: &Converter) -> usize {
        convert.make_text(text);
        convert.make_text(wanted);
        let charset = convert.charset;
        if !convert.ignore_case {
            return position(charset, text.bytes(), wanted.bytes());
        }
        // Case is changed one character for one, so positions are the same.
        let lower = &mut self.scratch;
        lower.clear();
        charset.push_case(text.bytes(), Case::Lower, lower);
        let middle = lower.len();
        charset.push_case(wanted.bytes(), Case::Lower, lower);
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
