//! Conversion and comparison of scalars.

use super::number::{is_space, plain_decimals, plain_text, short_decimal};
use super::printf::Conversions;
use super::{Charset, Format, Key, Kind, NumberSyntax, Value, float_format, parse_prefix};
use std::cell::Cell;
use std::cmp::Ordering;

/// The result of a comparison. The numbering lets a set of outcomes be a four-bit mask.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// One side is NaN.
    Unordered = 0,
    Greater = 1,
    Less = 2,
    Equal = 3,
}

impl Outcome {
    #[inline(always)]
    pub fn of(a: f64, b: f64) -> Outcome {
        match u8::from(a >= b) | u8::from(a <= b) << 1 {
            0 => Outcome::Unordered,
            1 => Outcome::Greater,
            2 => Outcome::Less,
            _ => Outcome::Equal,
        }
    }
}

impl From<Ordering> for Outcome {
    #[inline]
    fn from(ordering: Ordering) -> Outcome {
        match ordering {
            Ordering::Less => Outcome::Less,
            Ordering::Equal => Outcome::Equal,
            Ordering::Greater => Outcome::Greater,
        }
    }
}

/// CONVFMT or OFMT, parsed. The default stands for `%.6g`.
#[derive(Clone, Default)]
pub struct NumberFormat(Option<Format>);

impl NumberFormat {
    pub fn parse(text: &[u8]) -> Result<NumberFormat, String> {
        Ok(NumberFormat(if text == b"%.6g" { None } else { Some(Format::parse(text)?) }))
    }

    /// Writes an integer in full, and any other number in this format.
    #[inline]
    pub fn write(&self, number: f64, out: &mut Vec<u8>) {
        let integer = number as i64;
        if integer as f64 == number && integer != i64::MAX {
            if integer < 0 {
                out.push(b'-');
            }
            float_format::integer(integer.unsigned_abs(), 1, out);
        } else {
            self.write_other(number, out);
        }
    }

    fn write_other(&self, number: f64, out: &mut Vec<u8>) {
        let integral = number.abs() >= 9e18;
        if let Some(format) = self.0.as_ref().filter(|_| !integral && !number.is_nan()) {
            // A format that cannot take one number falls back on the default.
            if format.write(&[Value::number(number)], &Converter::new(Charset::Bytes), out).is_ok() {
                return;
            }
        }
        if number.is_sign_negative() || !number.is_finite() {
            out.push(if number.is_sign_negative() { b'-' } else { b'+' });
        }
        match number.abs() {
            number if number.is_nan() => out.extend_from_slice(b"nan"),
            f64::INFINITY => out.extend_from_slice(b"inf"),
            number if integral => float_format::fixed(number, 0, false, out),
            number => float_format::general(number, 6, false, out),
        }
    }
}

/// The settings that conversions depend on.
pub struct Converter {
    pub charset: Charset,
    pub syntax: NumberSyntax,
    /// CONVFMT.
    pub format: NumberFormat,
    /// IGNORECASE.
    pub ignore_case: bool,
    /// Whether to look out for input like `2,5`, which loses digits when it is read as a number.
    pub watch_separators: Cell<bool>,
    /// The first such input, until it is reported.
    pub misread: Cell<Option<Value>>,
    scratch: Cell<Vec<u8>>,
}

impl Converter {
    pub fn new(charset: Charset) -> Converter {
        Converter {
            charset,
            syntax: NumberSyntax::Decimal,
            format: NumberFormat::default(),
            ignore_case: false,
            watch_separators: Cell::new(false),
            misread: Cell::new(None),
            scratch: Cell::default(),
        }
    }

    /// The value as a number: a string gives the number that it starts with, or zero.
    #[inline(always)]
    pub fn number(&self, value: &Value) -> f64 {
        if value.is_text() { self.parse(value).0 } else { value.raw_number() }
    }

    /// `number`, for a caller that mostly has strings.
    #[inline(always)]
    pub fn number_inline(&self, value: &Value) -> f64 {
        if value.is_text() { self.parse_inline(value).0 } else { value.raw_number() }
    }

    /// The number that a string starts with, and whether that is all of it.
    #[inline(never)]
    fn parse(&self, text: &Value) -> (f64, bool) {
        self.parse_inline(text)
    }

    #[inline(always)]
    fn parse_inline(&self, text: &Value) -> (f64, bool) {
        match short_decimal(text) {
            Some(number) if self.syntax != NumberSyntax::NonDecimal => (number, true),
            _ => self.parse_slowly(text),
        }
    }

    #[inline(never)]
    fn parse_slowly(&self, text: &Value) -> (f64, bool) {
        if let Some(number) = text.known_number() {
            return (number, true);
        }
        let parsed = parse_prefix(text.bytes(), self.syntax);
        let whole = parsed.is_some_and(|(_, rest)| rest.iter().all(|&byte| is_space(byte)));
        if !whole && self.watch_separators.get() && text.is_input() && is_formatted_number(text.bytes()) {
            self.watch_separators.set(false);
            self.misread.set(Some(text.clone()));
        }
        (parsed.map_or(0.0, |(number, _)| number), whole)
    }

    /// Keeps stored input that is a number as one, so that its next use need not read it again.
    #[inline(never)]
    pub fn remember_number(&self, value: &mut Value) {
        if !value.is_input() {
            return;
        }
        if let Some(number) = short_decimal(value) {
            if let Some(decimals) = plain_decimals(value, number) {
                *value = Value::parsed(number, decimals);
            }
        } else if (16..64).contains(&value.len())
            && value.known_number().is_none()
            && let Some((number, [])) = parse_prefix(value.bytes(), self.syntax)
        {
            *value = Value::numbered(value.bytes(), number);
        }
    }

    /// The value as a number, if it compares as one.
    #[inline(always)]
    pub fn numeric(&self, value: &Value) -> Option<f64> {
        if !value.is_text() {
            return Some(value.raw_number());
        }
        value.is_input().then(|| self.parse(value)).and_then(|(number, whole)| whole.then_some(number))
    }

    #[inline(always)]
    pub fn truth(&self, value: &Value) -> bool {
        if value.is_number() { value.raw_number() != 0.0 } else { self.truth_of_other(value) }
    }

    fn truth_of_other(&self, value: &Value) -> bool {
        self.numeric(value).map_or(value.len() > 0, |number| number != 0.0 || value.kind() == Kind::Index)
    }

    /// The value as a string.
    #[inline(always)]
    pub fn text(&self, value: &Value) -> Value {
        if value.is_text() { value.clone() } else { self.format_number(value) }
    }

    /// Turns the value into a string where it is.
    #[inline(always)]
    pub fn make_text(&self, value: &mut Value) {
        if !value.is_text() {
            // The old value owns nothing.
            std::mem::forget(std::mem::replace(value, self.format_number(value)));
        }
    }

    #[inline(never)]
    fn format_number(&self, value: &Value) -> Value {
        match Key::integer(value.raw_number()) {
            Some(integer) if value.is_number_or_index() => Value::digits(integer as u64),
            _ => self.format_other(value),
        }
    }

    #[inline(never)]
    fn format_other(&self, value: &Value) -> Value {
        let number = value.raw_number();
        match value.decimals() {
            _ if value.is_unset() => return Value::EMPTY,
            Some(decimals) => return plain_text(number, decimals),
            None => {}
        }
        let mut scratch = self.scratch.take();
        scratch.clear();
        self.format.write(number, &mut scratch);
        let text = Value::text(&scratch);
        self.scratch.set(scratch);
        text
    }

    /// Appends the value as a string.
    #[inline(always)]
    pub fn write(&self, value: &Value, out: &mut Vec<u8>) {
        Converter::write_in(&self.format, value, out);
    }

    /// Appends the value as a string, with a number in the given format.
    #[inline(always)]
    pub fn write_in(format: &NumberFormat, value: &Value, out: &mut Vec<u8>) {
        if value.is_text() {
            value.write_to(out);
        } else if let Some(decimals) = value.decimals() {
            plain_text(value.raw_number(), decimals).write_to(out);
        } else if !value.is_unset() {
            format.write(value.raw_number(), out);
        }
    }

    /// The value as an array subscript.
    #[inline(always)]
    pub fn key(&self, value: &Value) -> Key {
        if value.is_text() {
            return Key::from_text(value.clone());
        }
        match Key::integer(value.raw_number()) {
            Some(integer) if value.is_number_or_index() => Key::Integer(integer),
            _ => self.other_key(value),
        }
    }

    #[inline(never)]
    fn other_key(&self, value: &Value) -> Key {
        let is_integer = value.is_number_or_index() || value.decimals() == Some(0);
        is_integer
            .then(|| Key::of_number(value.raw_number()))
            .flatten()
            .unwrap_or_else(|| Key::from_text(self.format_other(value)))
    }

    #[inline(always)]
    pub fn take_key(&self, value: Value) -> Key {
        if value.is_text() { Key::from_text(value) } else { self.key(&value) }
    }

    /// Compares as numbers if both sides are numeric, and otherwise as strings.
    /// Unless `ordered`, strings that differ may give any outcome but `Equal`.
    #[inline]
    pub fn compare(&self, a: &Value, b: &Value, ordered: bool) -> Outcome {
        let may_be_numeric = |value: &Value| !value.is_text() || value.is_input();
        if may_be_numeric(a)
            && may_be_numeric(b)
            && let Some(x) = self.numeric(a)
            && let Some(y) = self.numeric(b)
        {
            return Outcome::of(x, y);
        }
        if a.is_text() && b.is_text() && !ordered && !self.ignore_case {
            return if a.same_text(b) { Outcome::Equal } else { Outcome::Unordered };
        }
        self.compare_text(a, b).into()
    }

    pub fn compare_text(&self, a: &Value, b: &Value) -> Ordering {
        let (a, b) = (self.text(a), self.text(b));
        if self.ignore_case {
            self.charset.compare_ignoring_case(a.bytes(), b.bytes())
        } else if a.is_short() && b.is_short() {
            (a.short_bits().swap_bytes(), a.len()).cmp(&(b.short_bits().swap_bytes(), b.len()))
        } else {
            a.bytes().cmp(b.bytes())
        }
    }
}

impl Conversions for Converter {
    #[inline(always)]
    fn charset(&self) -> Charset {
        self.charset
    }

    #[inline(always)]
    fn number(&self, value: &Value) -> f64 {
        Converter::number(self, value)
    }

    fn numeric(&self, value: &Value) -> Option<f64> {
        Converter::numeric(self, value)
    }

    fn text(&self, value: &Value) -> Value {
        Converter::text(self, value)
    }

    #[inline(always)]
    fn write(&self, value: &Value, out: &mut Vec<u8>) {
        Converter::write(self, value, out);
    }
}

/// Whether text that awk cannot read whole is a number as a spreadsheet shows it: `2,5`, `1 200`, `$4.50`, `１２`.
fn is_formatted_number(text: &[u8]) -> bool {
    let text = super::lossy(text);
    let decoration = |c: char| c.is_whitespace() || "$€£¥+-−()'\u{fffd}".contains(c);
    let body = text.trim_matches(decoration);
    body.contains(char::is_numeric)
        && body.chars().all(|c| c.is_numeric() || c.is_whitespace() || ".,．，٫٬'’_%\u{fffd}".contains(c))
        // Dotted dates, versions and addresses are compared as text on purpose.
        && (body.matches('.').count() < 2 || body.split('.').skip(1).all(|group| group.len() >= 3))
}
