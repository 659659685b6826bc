//! Concatenation, `length`, `substr`, `index` and changes of case.

use crate::bytecode::{Access, Slot};
use crate::runtime::error::{Fallible, too_long};
use crate::runtime::vars::fetch;
use crate::simd::{Searches, equal_bytes};
use crate::value::{Case, CaseMapper, Charset, Converter, Growth, Key, TextOrigin, Value};

/// `variable = variable parts`
#[inline(always)]
pub fn append(variable: &mut Value, slot: Slot, parts: &mut [Value], convert: &Converter) -> Fallible {
    if parts.iter().all(Value::is_short) && variable.try_append_short(parts) {
        return Ok(());
    }
    append_any(variable, slot, parts, convert)
}

#[inline(never)]
fn append_any(variable: &mut Value, slot: Slot, parts: &mut [Value], convert: &Converter) -> Fallible {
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

#[inline(always)]
pub fn length(value: &Value, convert: &Converter) -> usize {
    match convert.charset {
        _ if !value.is_text() => length_of_other(value, convert),
        Charset::Bytes | Charset::Locale => value.len(),
        Charset::Utf8 => value.char_count(),
    }
}

#[inline(never)]
fn length_of_other(value: &Value, convert: &Converter) -> usize {
    value.as_array().map_or_else(|| convert.charset.count(convert.text(value).bytes()), |array| array.borrow().len())
}

/// As in gawk, a start before 1 does not shorten the length.
#[inline(always)]
pub fn substr(text: &Value, start: f64, len: f64, convert: &Converter) -> Value {
    let (skip, take) = substr_counts(start, len);
    let range = if convert.charset.is_bytes() { text.byte_range(skip, take) } else { text.char_range(skip, take) };
    text.slice(range, TextOrigin::Program)
}

/// How many characters `substr` passes over, and how many it takes.
#[inline(always)]
pub fn substr_counts(start: f64, len: f64) -> (usize, usize) {
    let whole = |number: f64| Key::integer(number).unwrap_or_else(|| truncated(number));
    (whole(start).saturating_sub(1), whole(len))
}

#[cold]
fn truncated(number: f64) -> usize {
    number as usize
}

#[derive(Default)]
pub struct Strings {
    caser: CaseMapper,
    searches: Searches,
}

impl Strings {
    #[inline]
    pub fn change_case(&mut self, text: &mut Value, case: Case, convert: &Converter) -> Value {
        convert.make_text(text);
        self.caser.convert(text, case, convert.charset)
    }

    #[inline(always)]
    pub fn index(&mut self, text: &Value, wanted: &Value, convert: &Converter) -> usize {
        let is_one_byte = wanted.is_short() && wanted.len() == 1;
        if is_one_byte && text.is_short() && text.is_known_ascii(0) && !convert.ignore_case {
            let found = equal_bytes(text.short_bits(), text.len(), wanted.short_bits() as u8);
            return if found == 0 { 0 } else { found.trailing_zeros() as usize + 1 };
        }
        self.index_of_any(text, wanted, convert)
    }

    #[inline(never)]
    fn index_of_any(&mut self, text: &Value, wanted: &Value, convert: &Converter) -> usize {
        if text.is_text() && wanted.is_text() && !convert.ignore_case {
            return self.position(text, wanted, convert.charset);
        }
        // Case is changed one character for one, so positions are the same.
        let [text, wanted] = [text, wanted].map(|value| match convert.text(value) {
            text if convert.ignore_case => self.caser.convert(&text, Case::Lower, convert.charset),
            text => text,
        });
        self.position(&text, &wanted, convert.charset)
    }

    #[inline(always)]
    fn position(&mut self, text: &Value, wanted: &Value, charset: Charset) -> usize {
        match self.searches.find(text.bytes(), wanted.bytes()) {
            None => 0,
            Some(at) if charset.is_bytes() || text.is_known_ascii(at + wanted.len()) => at + 1,
            Some(at) => self.char_position(text, wanted.bytes(), at),
        }
    }

    /// `at` is the first place where the bytes are found, which may be inside a character.
    #[inline(never)]
    fn char_position(&mut self, text: &Value, wanted: &[u8], mut at: usize) -> usize {
        if text.scan_ascii() {
            return at + 1;
        }
        let is_boundary = |at: usize| Charset::Utf8.is_boundary(text.bytes(), at);
        let is_whole = |at: usize| wanted.is_ascii() || (is_boundary(at) && is_boundary(at + wanted.len()));
        while !is_whole(at) {
            let Some(further) = self.searches.find(&text.bytes()[at + 1..], wanted) else { return 0 };
            at += 1 + further;
        }
        Charset::Utf8.count(&text.bytes()[..at]) + 1
    }
}
