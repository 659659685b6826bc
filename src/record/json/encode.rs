//! Writes awk's scalars as JSON values.

use super::document::Document;
use super::text::{is_number, write_string};
use crate::value::{Charset, Converter, Kind, NumberSyntax, TextOrigin, Value, parse_prefix};
use std::borrow::Cow;

/// Whether a value is input that starts as an object or an array does, and was not a JSON string. For a member of a
/// record, which is known to be valid, that is proof.
pub fn may_be_container(value: &Value) -> bool {
    value.kind() == Kind::Text(TextOrigin::Input) && matches!(value.bytes().first(), Some(b'{' | b'['))
}

/// Encodes values, and remembers whether any string had to be repaired.
pub struct Encoder<'c> {
    convert: &'c Converter,
    has_replaced_bytes: bool,
}

impl<'c> Encoder<'c> {
    /// The warning to give if [`Self::has_replaced_bytes`].
    pub const REPLACED_BYTES: &'static str = "text that is not valid UTF-8 is written to JSON with U+FFFD for the \
        invalid bytes; name the input's encoding, as in --encoding windows-1252";

    pub fn new(convert: &'c Converter) -> Encoder<'c> {
        Encoder { convert, has_replaced_bytes: false }
    }

    pub fn has_replaced_bytes(&self) -> bool {
        self.has_replaced_bytes
    }

    /// Replaces invalid UTF-8 with U+FFFD, because RFC 8259 requires UTF-8. In another locale, bytes pass unchanged.
    pub fn repair<'t>(&mut self, text: &'t [u8]) -> Cow<'t, [u8]> {
        if self.convert.charset != Charset::Utf8 || text.is_ascii() {
            return text.into();
        }
        match String::from_utf8_lossy(text) {
            Cow::Borrowed(_) => text.into(),
            Cow::Owned(repaired) => {
                self.has_replaced_bytes = true;
                repaired.into_bytes().into()
            }
        }
    }

    pub fn string(&mut self, text: &[u8], out: &mut Vec<u8>) {
        write_string(&self.repair(text), out);
    }

    /// Writes a field's value. Input that is a valid object or array, and was not a JSON string, is written as JSON.
    pub fn field(&mut self, value: &Value, out: &mut Vec<u8>) {
        if may_be_container(value) && Document::default().read(value.bytes()).is_ok() {
            // A raw line break can only be white space here, and would split a line of JSON in two.
            let text = self.repair(value.bytes().trim_ascii_end());
            out.extend(text.iter().filter(|byte| !matches!(byte, b'\n' | b'\r')));
        } else {
            self.scalar(value, out);
        }
    }

    /// Writes a scalar. Input is a number if it is spelt as one and was not a JSON string.
    pub fn scalar(&mut self, value: &Value, out: &mut Vec<u8>) {
        match value.kind() {
            Kind::Unassigned | Kind::Untyped | Kind::Array => out.extend_from_slice(b"null"),
            Kind::Boolean => out.extend_from_slice(if self.convert.truth(value) { b"true" } else { b"false" }),
            Kind::Number | Kind::Parsed | Kind::Big => self.number(value, out),
            Kind::Text(TextOrigin::Input) if self.is_json_number(value) => value.write_to(out),
            Kind::Text(_) if value.is_missing_field() => out.extend_from_slice(b"null"),
            Kind::Text(_) | Kind::Index => self.string(self.convert.text(value).bytes(), out),
        }
    }

    /// Writes a number with a cell's digits. Infinity, NaN and text that CONVFMT has decorated are strings.
    fn number(&mut self, value: &Value, out: &mut Vec<u8>) {
        let start = out.len();
        self.convert.write_cell(value, out);
        if let Some(point) = self.convert.format.style.point
            && let Some(at) = memchr::memchr(point, &out[start..])
        {
            out[start + at] = b'.';
        }
        if !is_number(&out[start..]) {
            out.truncate(start);
            self.string(self.convert.text(value).bytes(), out);
        }
    }

    /// Whether input is a number in JSON's syntax, and the same number as it is in the notation of the input.
    fn is_json_number(&self, input: &Value) -> bool {
        if !is_number(input.bytes()) {
            return false;
        }
        let in_json = || parse_prefix(input.bytes(), NumberSyntax::Decimal).map(|(number, _)| number);
        self.convert.reads_standard_numbers() || self.convert.numeric(input) == in_json()
    }
}
