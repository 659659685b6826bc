//! Concatenation, `length`, `substr`, `index` and case conversion.
//!
//! These run in most inner loops, so the commonest cases, such as short or ASCII strings, are inlined into the caller.
//! The general cases are kept out of line.

use crate::bytecode::{Access, Slot};
use crate::runtime::error::{Fallible, too_long};
use crate::runtime::vars::fetch;
use crate::simd::{SubstringCache, equal_bytes};
use crate::value::{Case, CaseMapper, Charset, Converter, Growth, Key, TextOrigin, Value};

/// `variable = variable parts...`, which appends in place when it can.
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
    if !value.is_text() {
        return length_of_non_text(value, convert);
    }
    match convert.charset {
        Charset::Bytes | Charset::Locale => value.len(),
        Charset::Utf8 => value.char_count(),
    }
}

#[inline(never)]
fn length_of_non_text(value: &Value, convert: &Converter) -> usize {
    match value.as_array() {
        Some(array) => array.borrow().len(),
        None => convert.charset.count(convert.text(value).bytes()),
    }
}

/// As in gawk, a start before 1 does not shorten the length.
#[inline(always)]
pub fn substr(text: &Value, start: f64, len: f64, convert: &Converter) -> Value {
    let (skip, take) = substr_counts(start, len);
    let range = if convert.charset.is_bytes() { text.byte_range(skip, take) } else { text.char_range(skip, take) };
    text.slice(range, TextOrigin::Program)
}

/// How many characters `substr` skips, and how many it takes.
#[inline(always)]
pub fn substr_counts(start: f64, len: f64) -> (usize, usize) {
    let whole = |number: f64| Key::integer(number).unwrap_or_else(|| truncated(number));
    (whole(start).saturating_sub(1), whole(len))
}

#[cold]
fn truncated(number: f64) -> usize {
    number as usize
}

/// The state that `tolower`, `toupper` and `index` reuse between calls.
#[derive(Default)]
pub struct Strings {
    case_mapper: CaseMapper,
    searches: SubstringCache,
}

impl Strings {
    #[inline]
    pub fn change_case(&mut self, text: &mut Value, case: Case, convert: &Converter) -> Value {
        convert.make_text(text);
        self.case_mapper.convert(text, case, convert.charset)
    }

    #[inline(always)]
    pub fn index(&mut self, text: &Value, needle: &Value, convert: &Converter) -> usize {
        let is_one_byte = needle.is_short() && needle.len() == 1;
        if is_one_byte && text.is_short() && text.is_known_ascii(0) && !convert.ignore_case {
            let found = equal_bytes(text.short_bits(), text.len(), needle.short_bits() as u8);
            return if found == 0 { 0 } else { found.trailing_zeros() as usize + 1 };
        }
        self.index_of_any(text, needle, convert)
    }

    #[inline(never)]
    fn index_of_any(&mut self, text: &Value, needle: &Value, convert: &Converter) -> usize {
        if text.is_text() && needle.is_text() && !convert.ignore_case {
            return self.position(text, needle, convert.charset);
        }
        // Case conversion maps each character to one character, so it preserves positions.
        let [text, needle] = [text, needle].map(|value| match convert.text(value) {
            text if convert.ignore_case => self.case_mapper.convert(&text, Case::Lower, convert.charset),
            text => text,
        });
        self.position(&text, &needle, convert.charset)
    }

    #[inline(always)]
    fn position(&mut self, text: &Value, needle: &Value, charset: Charset) -> usize {
        match self.searches.find(text.bytes(), needle.bytes()) {
            None => 0,
            Some(at) if charset.is_bytes() || text.is_known_ascii(at + needle.len()) => at + 1,
            Some(at) => self.char_position(text, needle.bytes(), at),
        }
    }

    /// The result of `index` in UTF-8 text. `at` is the first match's byte offset. A match is skipped if it starts
    /// or ends inside a character.
    #[inline(never)]
    fn char_position(&mut self, text: &Value, needle: &[u8], mut at: usize) -> usize {
        if text.scan_ascii() {
            return at + 1;
        }
        let is_boundary = |at: usize| Charset::Utf8.is_boundary(text.bytes(), at);
        let is_whole = |at: usize| needle.is_ascii() || (is_boundary(at) && is_boundary(at + needle.len()));
        while !is_whole(at) {
            let Some(further) = self.searches.find(&text.bytes()[at + 1..], needle) else { return 0 };
            at += 1 + further;
        }
        Charset::Utf8.count(&text.bytes()[..at]) + 1
    }
}
