//! Converts scalars to numbers, strings and array keys.
//!
//! A [`Converter`] holds every setting that a conversion depends on. Each conversion has an inlined fast path for the
//! usual case, such as a short decimal or a small integer, and an out-of-line path for the rest. A [`NumberFormat`] is
//! CONVFMT or OFMT.

use super::big::{BigNumber, Precision};
use super::notation::{NumberNotation, may_be_grouped_by_points};
use super::number::{canonical_decimals, decimal_text, is_space, short_decimal, word_integer};
use super::printf::ArgumentConverter;
use super::style::replace_point;
use super::warning::{NumberCheck, NumberWarning, NumberWarnings};
use super::{
    Charset, Key, Kind, NumberStyle, NumberSyntax, PrintfFormat, TextOrigin, UncountedValue, Value, float_format,
    parse_prefix,
};
use crate::simd::equal_bytes;
use std::cell::Cell;
use std::rc::Rc;

/// The lengths of long input whose number is cached. Shorter text is inline, and longer text is rarely a number.
const CACHED_LENGTHS: std::ops::Range<usize> = 16..64;

/// How many digits a fraction keeps until the program assigns its format.
#[derive(Clone, Copy, Default, PartialEq)]
enum DefaultDigits {
    /// `%.6g`, as in any awk.
    #[default]
    Awk,
    /// A printed number in a table: six digits, and never fewer than two decimals.
    Printed,
    /// A computed cell or member: 15 digits, which any decimal keeps through an `f64`, and never fewer than two
    /// decimals.
    Cell,
}

impl DefaultDigits {
    fn significant(self) -> usize {
        match self {
            DefaultDigits::Awk | DefaultDigits::Printed => 6,
            DefaultDigits::Cell => 15,
        }
    }

    /// Whether the significant digits would end before the second decimal of a number of this magnitude, where they
    /// must not.
    fn needs_two_decimals(self, magnitude: f64) -> bool {
        match self {
            DefaultDigits::Awk => false,
            DefaultDigits::Printed => magnitude >= 1e4,
            DefaultDigits::Cell => magnitude >= 1e13,
        }
    }
}

/// CONVFMT or OFMT, parsed. The default stands for `%.6g`.
#[derive(Clone, Default)]
pub struct NumberFormat {
    format: Option<PrintfFormat>,
    /// Applies while `format` is `None`.
    digits: DefaultDigits,
    pub style: NumberStyle,
}

impl NumberFormat {
    pub fn set(&mut self, text: &[u8]) -> Result<(), String> {
        self.format = if text == b"%.6g" { None } else { Some(PrintfFormat::parse(text)?) };
        self.digits = DefaultDigits::Awk;
        Ok(())
    }

    /// Stops numbers from being cut before their second decimal, until [`Self::set`] is called.
    pub fn keep_two_decimals(&mut self) {
        self.digits = DefaultDigits::Printed;
    }

    /// Whether [`Self::keep_two_decimals`] is still in force.
    pub fn keeps_two_decimals(&self) -> bool {
        self.digits == DefaultDigits::Printed
    }

    /// Writes `number` in `format`. Returns false, and writes nothing, if the format cannot take one number.
    fn apply(&self, format: &PrintfFormat, number: &Value, out: &mut Vec<u8>) -> bool {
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
            return big.write_integer(out);
        }
        if let Some(format) = &self.format
            && self.apply(format, number, out)
        {
            return;
        }
        let has_two_decimals = self.digits.needs_two_decimals(number.raw_number().abs());
        let default = if has_two_decimals { "%.2f".into() } else { format!("%.{}g", self.digits.significant()) };
        self.apply(&PrintfFormat::parse(default.as_bytes()).unwrap_or_default(), number, out);
        if has_two_decimals {
            float_format::trim_zeros(out);
            out.pop_if(|byte| Some(*byte) == self.style.point);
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
        let integral = number.abs() >= float_format::LARGE_INTEGER;
        if let Some(format) = &self.format
            && !integral
            && !number.is_nan()
            && self.apply(format, &Value::number(number), out)
        {
            return;
        }
        let start = out.len();
        if number.is_sign_negative() || !number.is_finite() {
            out.push(if number.is_sign_negative() { b'-' } else { b'+' });
        }
        if number.is_nan() {
            out.extend_from_slice(b"nan");
        } else if number.is_infinite() {
            out.extend_from_slice(b"inf");
        } else if integral {
            float_format::fixed(number.abs(), 0, false, out);
        } else if self.digits.needs_two_decimals(number.abs()) {
            float_format::fixed(number.abs(), 2, false, out);
            float_format::trim_zeros(out);
        } else {
            float_format::general(number.abs(), self.digits.significant(), false, out);
        }
        self.style.localize_point(start, out);
    }
}

/// A parsed prefix as its number, and whether only blanks follow it.
#[inline(always)]
fn classify(parsed: Option<(f64, &[u8])>) -> (f64, bool) {
    parsed.map_or((0.0, false), |(number, rest)| (number, rest.iter().all(|&byte| is_space(byte))))
}

/// False if [`Converter::cache_number`] would leave this input as it is. It reads no text.
#[inline(always)]
pub fn may_cache_number(text: &Value) -> bool {
    text.len() < CACHED_LENGTHS.end && text.cached_number().is_none()
}

/// Whether text that starts with `bytes` cannot be a number in awk's syntax.
#[inline(always)]
fn rules_out_number(bytes: &[u8; 16]) -> bool {
    let mask_of = |byte| equal_bytes(u128::from_le_bytes(*bytes), 15, byte);
    let (points, spaces) = (mask_of(b'.'), mask_of(b' '));
    let first_space = spaces.trailing_zeros() as usize;
    let has_inner_space = spaces != 0 && bytes[0] > b' ' && bytes[first_space + 1] > b' ';
    points & points.wrapping_sub(1) != 0 || has_inner_space
}

/// `Converter::parse` where no notation, style or check applies.
#[inline(never)]
fn parse_standard(text: &Value, syntax: NumberSyntax) -> (f64, bool) {
    match text.cached_number().or_else(|| short_decimal(text)) {
        Some(number) => (number, true),
        None => classify(parse_prefix(text.bytes(), syntax)),
    }
}

/// Input that is a decimal number in awk's own syntax, and stays that number whatever notation or decimal point other
/// input is read with. It keeps its text, except that a short one with a point and an exponent is written out in full.
#[inline(never)]
pub fn with_standard_number(text: &[u8]) -> Value {
    let value = Value::input(text);
    let number = parse_prefix(text, NumberSyntax::Decimal).map_or(0.0, |(number, _)| number);
    if !text.contains(&b'.') {
        value
    } else if !value.is_short() {
        Value::with_cached_number(text, number)
    } else if let Some(decimals) = short_decimal(&value).and_then(|number| canonical_decimals(&value, number)) {
        Value::parsed(number, decimals)
    } else if number.is_normal() {
        // An inline string has no room for a cached number.
        with_standard_number(number.to_string().as_bytes())
    } else {
        Value::number(number)
    }
}

/// The settings that conversions depend on.
pub struct Converter {
    pub charset: Charset,
    syntax: NumberSyntax,
    /// How input writes numbers, if not in awk's syntax.
    notation: Option<NumberNotation>,
    number_check: NumberCheck,
    /// Whether `short_decimal` alone may parse input: no syntax, notation, check or style reads it differently.
    has_fast_path: bool,
    /// CONVFMT.
    pub format: NumberFormat,
    /// Whether a computed cell or member keeps 15 digits. Assigning CONVFMT turns that off.
    pub keeps_cell_digits: bool,
    /// Whether two integers from input compare by their digits, where an `f64` cannot tell them apart.
    pub compares_digits: bool,
    /// IGNORECASE.
    pub ignore_case: bool,
    /// Whether strings are ordered by the locale's collation.
    pub collates: bool,
    /// Warnings about the current record, which the runtime drains.
    pub warnings: NumberWarnings,
    /// The short decimal that was parsed last, and its value. Several statements often convert the same field.
    last_decimal: Cell<Option<(UncountedValue, f64)>>,
    /// A reusable buffer for formatting numbers.
    scratch: Cell<Vec<u8>>,
}

/// The settings of a [`Converter`] that a program can change, for a parallel worker to start from.
pub struct ConverterFork {
    format: NumberFormat,
    keeps_cell_digits: bool,
    ignore_case: bool,
    number_check: NumberCheck,
}

impl Converter {
    pub fn fork(&self) -> ConverterFork {
        let Converter {
            format,
            keeps_cell_digits,
            ignore_case,
            number_check,
            // A worker derives these from the same options.
            compares_digits: _,
            charset: _,
            syntax: _,
            notation: _,
            collates: _,
            has_fast_path: _,
            // These are empty between two records.
            warnings: _,
            scratch: _,
            // This is a cache.
            last_decimal: _,
        } = self;
        ConverterFork {
            format: format.clone(),
            keeps_cell_digits: *keeps_cell_digits,
            ignore_case: *ignore_case,
            number_check: *number_check,
        }
    }

    /// Starts a worker's converter from a fork.
    pub fn adopt(&mut self, fork: &ConverterFork) {
        let ConverterFork { format, keeps_cell_digits, ignore_case, number_check } = fork;
        self.keeps_cell_digits = *keeps_cell_digits;
        self.format = format.clone();
        self.ignore_case = *ignore_case;
        self.set_number_check(*number_check);
    }

    /// A converter with the present settings, which later assignments do not affect.
    pub fn frozen(&self) -> Converter {
        Converter {
            format: self.format.clone(),
            warnings: NumberWarnings::default(),
            last_decimal: Cell::default(),
            scratch: Cell::default(),
            ..*self
        }
    }

    pub fn new(charset: Charset) -> Converter {
        Converter {
            charset,
            syntax: NumberSyntax::Decimal,
            format: NumberFormat::default(),
            keeps_cell_digits: false,
            compares_digits: false,
            ignore_case: false,
            collates: false,
            notation: None,
            number_check: NumberCheck::None,
            has_fast_path: true,
            warnings: NumberWarnings::default(),
            last_decimal: Cell::default(),
            scratch: Cell::default(),
        }
    }

    pub fn set_notation(&mut self, syntax: NumberSyntax, notation: Option<NumberNotation>) {
        self.syntax = syntax;
        self.notation = notation;
        self.update_fast_path();
    }

    pub fn set_number_check(&mut self, number_check: NumberCheck) {
        self.number_check = number_check;
        self.update_fast_path();
    }

    /// Whether input has awk's own decimal point and no grouping.
    pub fn reads_standard_numbers(&self) -> bool {
        self.notation.is_none() && self.format.style.point.is_none()
    }

    pub fn set_style(&mut self, style: NumberStyle) {
        self.format.style = style;
        self.update_fast_path();
    }

    fn update_fast_path(&mut self) {
        let f64_suffices = self.precision().is_none_or(Precision::refines_f64);
        self.has_fast_path = self.syntax != NumberSyntax::NonDecimal
            && self.reads_standard_numbers()
            && f64_suffices
            && self.number_check != NumberCheck::TextAndPoints;
    }

    /// PREC and ROUNDMODE under `-M`, and otherwise `None`.
    #[inline(always)]
    pub fn precision(&self) -> Option<Precision> {
        self.format.style.precision
    }

    /// The value as a big number, for arithmetic under `-M`.
    pub fn big_number(&self, value: &Value) -> Rc<BigNumber> {
        if !value.is_text() {
            return value.to_big().unwrap_or_else(|| Rc::new(BigNumber::of_number(value.raw_number())));
        }
        if self.number_check != NumberCheck::None {
            // Only this conversion records a warning for text that is not a number.
            self.number(value);
        }
        Rc::new(self.parse_big(value))
    }

    #[inline(never)]
    fn parse_big(&self, text: &Value) -> BigNumber {
        let plain = self.format.style.with_standard_point(text.bytes());
        BigNumber::parse(plain.as_deref().unwrap_or(text.bytes()), self.syntax, self.precision().unwrap_or_default())
    }

    pub(super) fn number_check(&self) -> NumberCheck {
        self.number_check
    }

    pub fn notation(&self) -> Option<NumberNotation> {
        self.notation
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

    /// Like `number`, with the fast path for strings inlined, for a caller that mostly has strings.
    #[inline(always)]
    pub fn number_inline(&self, value: &Value) -> f64 {
        self.short_number(value).unwrap_or_else(|| self.number_slow(value))
    }

    /// The number of a short string that is a plain decimal, unless a setting changes how that is read.
    #[inline(always)]
    pub fn short_number(&self, text: &Value) -> Option<f64> {
        if !self.has_fast_path || !text.is_short() {
            return None;
        }
        word_integer(text).or_else(|| self.cached_decimal(text.to_uncounted()?))
    }

    /// The number that long input has cached, unless a setting changes how that is read.
    #[inline(always)]
    #[cfg(feature = "native")]
    pub fn cached_number(&self, text: &Value) -> Option<f64> {
        if self.has_fast_path { text.cached_number() } else { None }
    }

    #[inline(never)]
    fn cached_decimal(&self, text: UncountedValue) -> Option<f64> {
        if let Some((last, number)) = self.last_decimal.get()
            && last == text
        {
            return Some(number);
        }
        let number = short_decimal(&std::mem::ManuallyDrop::new(text.into()))?;
        self.last_decimal.set(Some((text, number)));
        Some(number)
    }

    /// The number of a short field that is a plain decimal, which has too few digits to be inexact. `None` for any
    /// other value, numeric or not.
    #[inline(always)]
    pub fn short_input_number(&self, value: &Value) -> Option<f64> {
        if value.is_input() { self.short_number(value) } else { None }
    }

    #[inline(never)]
    fn number_slow(&self, value: &Value) -> f64 {
        if !value.is_text() {
            return value.raw_number();
        }
        let (number, is_complete) = self.parse_slow(value);
        if !is_complete {
            self.warn(value, NumberWarning::Coerced);
        }
        number
    }

    /// Like `number`, but discards the pending warnings. It is for writing the message of such a warning.
    pub fn number_without_warnings(&self, text: &Value) -> f64 {
        let number = self.number(text);
        self.warnings.take();
        number
    }

    pub(super) fn warn(&self, text: &Value, warning: NumberWarning) {
        if self.number_check != NumberCheck::None {
            self.warnings.push(text, warning);
        }
    }

    /// The number that a string starts with, and whether only blanks follow it.
    #[inline(never)]
    fn parse(&self, text: &Value) -> (f64, bool) {
        match self.short_number(text) {
            Some(number) => (number, true),
            None => self.parse_slow(text),
        }
    }

    /// The general case of `parse`.
    #[inline(always)]
    fn parse_slow(&self, text: &Value) -> (f64, bool) {
        match self.precision() {
            None if self.has_fast_path => parse_standard(text, self.syntax),
            None => self.parse_f64(text),
            Some(precision) => self.parse_approximately(text, precision),
        }
    }

    /// `parse` under `-M`. It gives the approximation of the text's big number, so that text beyond the range of an
    /// `f64` keeps its sign and its truth, and sorts among big numbers.
    #[cold]
    fn parse_approximately(&self, text: &Value, precision: Precision) -> (f64, bool) {
        let (number, is_complete) = self.parse_f64(text);
        if number.is_normal() && precision.refines_f64() {
            return (number, is_complete);
        }
        (self.parse_big(text).approximation(), is_complete)
    }

    #[inline(never)]
    fn parse_f64(&self, text: &Value) -> (f64, bool) {
        if let Some(number) = text.cached_number() {
            return (number, true);
        }
        if let Some(plain) = self.format.style.with_standard_point(text.bytes()) {
            return classify(parse_prefix(&plain, self.syntax));
        }
        let short = if self.syntax == NumberSyntax::NonDecimal { None } else { short_decimal(text) };
        let (number, is_complete) = match short {
            Some(number) => (number, true),
            None => classify(parse_prefix(text.bytes(), self.syntax)),
        };
        // The program's own strings keep awk's syntax, if they are complete numbers in it.
        if let Some(notation) = self.notation
            && (text.is_input() || !is_complete)
        {
            let (in_notation, fits_notation) = classify(notation.parse_prefix(text.bytes()));
            if fits_notation || !is_complete {
                return (in_notation, fits_notation);
            }
            self.warn(text, NumberWarning::Ambiguous);
        } else if is_complete
            && self.number_check == NumberCheck::TextAndPoints
            && may_be_grouped_by_points(text.bytes())
        {
            self.warn(text, NumberWarning::Ambiguous);
        }
        (number, is_complete)
    }

    /// A value from the command line. Its number is in awk's syntax, whatever notation the input uses.
    pub fn command_line_value(&self, text: &[u8], origin: TextOrigin) -> Value {
        let mut value = Value::copied(text, origin);
        if self.notation.is_some() {
            Converter::new(self.charset).cache_number(&mut value);
        }
        value
    }

    /// With a notation, gives a number that was written to `out[start..]` the notation's decimal mark, and returns
    /// whether `value` is a number in it. Without a notation, returns false.
    #[inline]
    pub fn apply_notation(&self, value: &Value, start: usize, out: &mut [u8]) -> bool {
        let Some(notation) = self.notation else { return false };
        if !value.is_text() {
            replace_point(&mut out[start..], notation.decimal_mark());
        }
        !value.is_text() || notation.accepts(value.bytes())
    }

    /// Caches the number of stored numeric input, so that its next use need not parse it again.
    #[inline(never)]
    pub fn cache_number(&self, value: &mut Value) {
        if value.kind() != Kind::Text(TextOrigin::Input)
            || self.is_long_non_number(value)
            || self.notation.is_some()
            || self.format.style.point.is_some()
            || self.precision().is_some()
            || self.number_check == NumberCheck::TextAndPoints
        {
            return;
        }
        if let Some(number) = short_decimal(value) {
            if let Some(decimals) = canonical_decimals(value, number) {
                *value = Value::parsed(number, decimals);
            }
        } else if CACHED_LENGTHS.contains(&value.len())
            && value.cached_number().is_none()
            && let Some((number, [])) = parse_prefix(value.bytes(), self.syntax)
        {
            *value = Value::with_cached_number(value.bytes(), number);
        }
    }

    /// The value as a number, if it compares as one.
    #[inline(always)]
    pub fn numeric(&self, value: &Value) -> Option<f64> {
        if !value.is_text() {
            return Some(value.raw_number());
        }
        if !value.is_input() || self.is_long_non_number(value) {
            return None;
        }
        let (number, is_complete) = self.parse(value);
        is_complete.then_some(number)
    }

    /// True for some long strings that are no numbers: those with a space between two visible characters among their
    /// first 16 bytes, or a second point. It saves parsing a line that starts with digits each time that it is
    /// compared.
    #[inline(always)]
    fn is_long_non_number(&self, text: &Value) -> bool {
        !text.is_short() && self.has_fast_path && text.bytes().first_chunk().is_some_and(rules_out_number)
    }

    /// The value as a condition. A numeric value is true unless it is zero, and a string unless it is empty.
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

    /// Converts the value to a string in place.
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
        if value.is_unset() {
            return Value::EMPTY;
        }
        if let Some(decimals) = value.decimals() {
            return decimal_text(value.raw_number(), decimals);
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

    /// Appends a value that was assigned to a field or a member. Unlike a concatenation or a subscript, it is data that
    /// is written back, so in a table or JSON it keeps more digits than the default CONVFMT would.
    #[inline(always)]
    pub fn write_cell(&self, value: &Value, out: &mut Vec<u8>) {
        if !value.is_text() && self.keeps_cell_digits {
            self.write_with_cell_digits(value, out);
        } else {
            self.write(value, out);
        }
    }

    #[inline(never)]
    fn write_with_cell_digits(&self, value: &Value, out: &mut Vec<u8>) {
        let format = NumberFormat { format: None, digits: DefaultDigits::Cell, style: self.format.style };
        Converter::write_in(&format, value, out);
    }

    /// Appends the value as a string, with a number in the given format.
    #[inline(always)]
    pub fn write_in(format: &NumberFormat, value: &Value, out: &mut Vec<u8>) {
        if value.is_text() {
            value.write_to(out);
        } else if let Some(decimals) = value.decimals() {
            decimal_text(value.raw_number(), decimals).write_to(out);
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
            _ => self.key_slow(value.clone()),
        }
    }

    #[inline(never)]
    fn key_slow(&self, value: Value) -> Key {
        let is_integer = value.is_number_or_index() || value.decimals() == Some(0);
        if is_integer && let Some(key) = Key::of_number(value.raw_number()) {
            return key;
        }
        Key::from_text(self.format_other(&value))
    }

    /// Like `key`, but consumes the value, which saves a reference count update.
    #[inline(always)]
    pub fn take_key(&self, value: Value) -> Key {
        if value.is_text() {
            return Key::from_text(value);
        }
        match Key::integer(value.raw_number()) {
            Some(integer) if value.is_number_or_index() => Key::Integer(integer),
            _ => self.key_slow(value),
        }
    }
}

impl ArgumentConverter for Converter {
    #[inline(always)]
    fn charset(&self) -> Charset {
        self.charset
    }

    #[inline(always)]
    fn number(&self, value: &Value) -> f64 {
        Converter::number(self, value)
    }

    #[inline(always)]
    fn style(&self) -> &NumberStyle {
        &self.format.style
    }

    fn big_number(&self, value: &Value) -> Rc<BigNumber> {
        Converter::big_number(self, value)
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
