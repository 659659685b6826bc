//! Conversion and comparison of scalars.

use super::Style;
use super::big::{Big, Precision};
use super::misuse::{Misuse, Misuses, Scrutiny};
use super::number::{is_space, plain_decimals, plain_text, short_decimal};
use super::printf::Conversions;
use super::spelling::{Spelling, is_formatted_number, may_be_grouped_by_points};
use super::{Charset, Format, Key, Kind, NumberSyntax, Origin, Value, float_format, parse_prefix};
use crate::sys::locale;
use std::cell::Cell;
use std::cmp::Ordering;
use std::rc::Rc;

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
pub struct NumberFormat {
    format: Option<Format>,
    pub style: Style,
}

impl NumberFormat {
    pub fn set(&mut self, text: &[u8]) -> Result<(), String> {
        self.format = if text == b"%.6g" { None } else { Some(Format::parse(text)?) };
        Ok(())
    }

    /// Returns whether the format could take one number. If not, the default stands in for it.
    fn apply(&self, format: &Format, number: &Value, out: &mut Vec<u8>) -> bool {
        let mut converter = Converter::new(Charset::Bytes);
        converter.set_style(self.style);
        format.write(std::slice::from_ref(number), &converter, out).is_ok()
    }

    #[cold]
    fn write_big(&self, number: &Value, out: &mut Vec<u8>) {
        let Some(big) = number.as_big().filter(|big| big.is_finite()) else {
            return self.write(number.raw_number(), out);
        };
        if big.is_whole() {
            big.write_whole(out);
        } else if !self.format.as_ref().is_some_and(|format| self.apply(format, number, out)) {
            self.apply(&Format::parse(b"%.6g").unwrap_or_default(), number, out);
        }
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
        let format = self.format.as_ref().filter(|_| !integral && !number.is_nan());
        if format.is_some_and(|format| self.apply(format, &Value::number(number), out)) {
            return;
        }
        let start = out.len();
        if number.is_sign_negative() || !number.is_finite() {
            out.push(if number.is_sign_negative() { b'-' } else { b'+' });
        }
        match number.abs() {
            number if number.is_nan() => out.extend_from_slice(b"nan"),
            f64::INFINITY => out.extend_from_slice(b"inf"),
            number if integral => float_format::fixed(number, 0, false, out),
            number => float_format::general(number, 6, false, out),
        }
        self.style.set_point(start, out);
    }
}

/// The settings that conversions depend on.
pub struct Converter {
    pub charset: Charset,
    syntax: NumberSyntax,
    /// How input spells numbers, if not as awk does.
    spelling: Option<Spelling>,
    scrutiny: Scrutiny,
    /// Whether those, and the style, let a short decimal be read at once.
    is_quick: bool,
    /// CONVFMT.
    pub format: NumberFormat,
    /// IGNORECASE.
    pub ignore_case: bool,
    /// Whether strings are ordered as the locale sorts them.
    pub collates: bool,
    pub misuses: Misuses,
    scratch: Cell<Vec<u8>>,
}

impl Converter {
    pub fn new(charset: Charset) -> Converter {
        Converter {
            charset,
            syntax: NumberSyntax::Decimal,
            format: NumberFormat::default(),
            ignore_case: false,
            collates: false,
            spelling: None,
            scrutiny: Scrutiny::None,
            is_quick: true,
            misuses: Misuses::default(),
            scratch: Cell::default(),
        }
    }

    pub fn set_notation(&mut self, syntax: NumberSyntax, spelling: Option<Spelling>) {
        self.syntax = syntax;
        self.spelling = spelling;
        self.set_scrutiny(self.scrutiny);
    }

    pub fn set_scrutiny(&mut self, scrutiny: Scrutiny) {
        self.scrutiny = scrutiny;
        let has_plain_point = self.spelling.is_none() && self.format.style.point.is_none();
        let f64_suffices = self.precision().is_none_or(Precision::refines_f64);
        self.is_quick = self.syntax != NumberSyntax::NonDecimal
            && has_plain_point
            && f64_suffices
            && scrutiny != Scrutiny::TextAndPoints;
    }

    pub fn set_style(&mut self, style: Style) {
        self.format.style = style;
        self.set_scrutiny(self.scrutiny);
    }

    /// Set under `-M`.
    #[inline(always)]
    pub fn precision(&self) -> Option<Precision> {
        self.format.style.precision
    }

    /// The value as a number under `-M`.
    pub fn precise(&self, value: &Value) -> Rc<Big> {
        if !value.is_text() {
            return value.to_big().unwrap_or_else(|| Rc::new(Big::of_number(value.raw_number())));
        }
        if self.scrutiny != Scrutiny::None {
            // Only this conversion records a warning for text that is not a number.
            self.number(value);
        }
        Rc::new(self.parse_big(value))
    }

    #[inline(never)]
    fn parse_big(&self, text: &Value) -> Big {
        let plain = self.format.style.with_plain_point(text.bytes());
        Big::parse(plain.as_deref().unwrap_or(text.bytes()), self.syntax, self.precision().unwrap_or_default())
    }

    /// Compares two numeric values under `-M`.
    #[cold]
    pub fn compare_precisely(&self, a: &Value, b: &Value) -> Option<Ordering> {
        self.precise(a).compare(&self.precise(b))
    }

    pub fn scrutiny(&self) -> Scrutiny {
        self.scrutiny
    }

    pub fn spelling(&self) -> Option<Spelling> {
        self.spelling
    }

    /// The value as a number: a string gives the number that it starts with, or zero.
    #[inline(always)]
    pub fn number(&self, value: &Value) -> f64 {
        if value.is_text() { self.number_of_text(value) } else { value.raw_number() }
    }

    #[inline(never)]
    fn number_of_text(&self, text: &Value) -> f64 {
        self.number_inline(text)
    }

    /// `number`, for a caller that mostly has strings.
    #[inline(always)]
    pub fn number_inline(&self, value: &Value) -> f64 {
        match short_decimal(value) {
            Some(number) if self.is_quick => number,
            _ => self.number_slowly(value),
        }
    }

    #[inline(never)]
    fn number_slowly(&self, value: &Value) -> f64 {
        if !value.is_text() {
            return value.raw_number();
        }
        let (number, is_whole) = self.parse_slowly(value);
        if !is_whole {
            self.note(value, Misuse::Counted);
        }
        number
    }

    /// `number`, for a message about that.
    pub fn number_unwatched(&self, text: &Value) -> f64 {
        let number = self.number(text);
        self.misuses.take();
        number
    }

    fn note(&self, text: &Value, misuse: Misuse) {
        if self.scrutiny != Scrutiny::None {
            self.misuses.note(text, misuse);
        }
    }

    /// The number that a string starts with, and whether that is all of it.
    #[inline(never)]
    fn parse(&self, text: &Value) -> (f64, bool) {
        match short_decimal(text) {
            Some(number) if self.is_quick => (number, true),
            _ => self.parse_slowly(text),
        }
    }

    /// Under `-M`, gives the approximation that the text's big number has. So text beyond the range of an `f64` keeps
    /// its sign and its truth, and sorts among big numbers.
    #[inline(never)]
    fn parse_slowly(&self, text: &Value) -> (f64, bool) {
        let (number, is_whole) = self.parse_f64(text);
        match self.precision() {
            Some(precision) if !number.is_normal() || !precision.refines_f64() => {
                (self.parse_big(text).approximation(), is_whole)
            }
            _ => (number, is_whole),
        }
    }

    #[inline(always)]
    fn parse_f64(&self, text: &Value) -> (f64, bool) {
        let judge = |parsed: Option<(f64, &[u8])>| {
            parsed.map_or((0.0, false), |(number, rest)| (number, rest.iter().all(|&byte| is_space(byte))))
        };
        if let Some(plain) = self.format.style.with_plain_point(text.bytes()) {
            return judge(parse_prefix(&plain, self.syntax));
        }
        let plain = match text
            .known_number()
            .or_else(|| short_decimal(text).filter(|_| self.syntax != NumberSyntax::NonDecimal))
        {
            Some(number) => (number, true),
            None => judge(parse_prefix(text.bytes(), self.syntax)),
        };
        // The program's own strings are read as awk reads them, where that reads them whole.
        let spelling = self.spelling.filter(|_| text.is_input() || !plain.1);
        match spelling.map(|spelling| judge(spelling.parse_prefix(text.bytes()))) {
            Some((_, false)) if plain.1 => self.note(text, Misuse::Ambiguous),
            Some(spelt) => return spelt,
            None if plain.1 && self.scrutiny == Scrutiny::TextAndPoints && may_be_grouped_by_points(text.bytes()) => {
                self.note(text, Misuse::Ambiguous)
            }
            None => {}
        }
        plain
    }

    /// A value from the command line. It is spelt as awk spells numbers, whatever the input does.
    pub fn given(&self, text: &[u8], origin: Origin) -> Value {
        let mut value = Value::copied(text, origin);
        if self.spelling.is_some() {
            Converter::new(self.charset).remember_number(&mut value);
        }
        value
    }

    /// Gives the number that is `out[start..]` the decimal mark of the input. Returns whether the value is a number.
    #[inline]
    pub fn respell(&self, value: &Value, start: usize, out: &mut [u8]) -> bool {
        let Some(spelling) = self.spelling else { return false };
        if !value.is_text() {
            out[start..].iter_mut().filter(|byte| **byte == b'.').for_each(|point| *point = spelling.decimal_mark());
        }
        !value.is_text() || spelling.reads(value.bytes())
    }

    /// Keeps stored input that is a number as one, so that its next use need not read it again.
    #[inline(never)]
    pub fn remember_number(&self, value: &mut Value) {
        if value.kind() != Kind::Text(Origin::Input)
            || self.spelling.is_some()
            || self.format.style.point.is_some()
            || self.precision().is_some()
            || self.scrutiny == Scrutiny::TextAndPoints
        {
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
        let truth_of_text = || self.numeric(value).map_or(value.len() > 0, |number| number != 0.0);
        // Strings are the usual case here, and this test is cheaper than `kind`.
        if value.is_text() {
            return truth_of_text();
        }
        match value.kind() {
            // A key is a string that is not empty, even if it is "0".
            Kind::Index => true,
            // The approximation of a big number is zero only if the number is.
            Kind::Number | Kind::Parsed | Kind::Big | Kind::Boolean => value.raw_number() != 0.0,
            Kind::Unassigned | Kind::Untyped => false,
            Kind::Array => true,
            Kind::Text(_) => truth_of_text(),
        }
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
            self.format_in_place(value);
        }
    }

    #[inline(never)]
    fn format_in_place(&self, value: &mut Value) {
        *value = self.format_number_inline(value);
    }

    #[inline(never)]
    fn format_number(&self, value: &Value) -> Value {
        self.format_number_inline(value)
    }

    #[inline(always)]
    fn format_number_inline(&self, value: &Value) -> Value {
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
        self.write(value, &mut scratch);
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
        } else if value.is_big() {
            format.write_big(value, out);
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
            _ => self.other_key(value.clone()),
        }
    }

    #[inline(never)]
    fn other_key(&self, value: Value) -> Key {
        let is_integer = value.is_number_or_index() || value.decimals() == Some(0);
        is_integer
            .then(|| Key::of_number(value.raw_number()))
            .flatten()
            .unwrap_or_else(|| Key::from_text(self.format_other(&value)))
    }

    #[inline(always)]
    pub fn take_key(&self, value: Value) -> Key {
        if value.is_text() {
            return Key::from_text(value);
        }
        match Key::integer(value.raw_number()) {
            Some(integer) if value.is_number_or_index() => Key::Integer(integer),
            _ => self.other_key(value),
        }
    }

    /// Compares as numbers if both sides are numeric, and otherwise as strings.
    /// Unless `ordered`, strings that differ may give any outcome but `Equal`.
    #[inline]
    pub fn compare(&self, a: &Value, b: &Value, ordered: bool) -> Outcome {
        let may_be_numeric = |value: &Value| !value.is_text() || value.is_input();
        // Two keys of `for (k in a)` are both strings.
        if may_be_numeric(a) && may_be_numeric(b) && !(a.is_index() && b.is_index()) {
            let x = self.numeric(a);
            if let Some(x) = x
                && let Some(y) = self.numeric(b)
            {
                if self.precision().is_some() {
                    return self.compare_precisely(a, b).map_or(Outcome::Unordered, Outcome::from);
                }
                return Outcome::of(x, y);
            }
            if self.scrutiny != Scrutiny::None {
                let (text, other) = if x.is_some() { (b, a) } else { (a, b) };
                self.note_comparison(text, other, ordered);
            }
        }
        if a.is_text() && b.is_text() && !ordered && !self.ignore_case {
            return if a.same_text(b) { Outcome::Equal } else { Outcome::Unordered };
        }
        let collated = || locale::collate(self.text(a).bytes(), self.text(b).bytes());
        (self.collates && ordered).then(collated).flatten().unwrap_or_else(|| self.compare_text(a, b)).into()
    }

    /// Two fields, of which one happens to be a number, are often tested for being the same on purpose.
    #[inline(never)]
    fn note_comparison(&self, text: &Value, other: &Value, ordered: bool) {
        let may_be_on_purpose = || !ordered && !is_formatted_number(text.bytes());
        let warns = match other.kind() {
            Kind::Number | Kind::Big => true,
            Kind::Parsed | Kind::Boolean => !may_be_on_purpose(),
            Kind::Text(_) => self.numeric(other).is_some() && !may_be_on_purpose(),
            Kind::Index | Kind::Unassigned | Kind::Untyped | Kind::Array => false,
        };
        if warns {
            self.note(text, Misuse::Compared);
        }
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

    #[inline(always)]
    fn style(&self) -> &Style {
        &self.format.style
    }

    fn precise(&self, value: &Value) -> Rc<Big> {
        Converter::precise(self, value)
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
