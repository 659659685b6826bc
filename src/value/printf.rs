//! printf formats.
//!
//! A [`PrintfFormat`] is parsed once into literal text and [`Conversion`]s, and then applied to any number of argument
//! lists. This file handles flags, signs and padding. The digits come from `float_format`, or from a big number.

use super::big::{BigNumber, Rounding};
use super::bytes::{FIXED_COPY, lossy, push_range};
use super::{Charset, Kind, MAX_STRING, NumberStyle, Value, float_format};
use std::io::Write;
use std::ops::Range;
use std::rc::Rc;

/// The largest width or precision.
pub const MAX_WIDTH: usize = 100_000_000;

/// How a format converts its arguments. `Converter` is the only implementation. It contains a format, CONVFMT, so
/// naming it here would make an import cycle.
pub trait ArgumentConverter {
    fn charset(&self) -> Charset;
    fn number(&self, value: &Value) -> f64;
    fn style(&self) -> &NumberStyle;
    fn big_number(&self, value: &Value) -> Rc<BigNumber>;
    fn numeric(&self, value: &Value) -> Option<f64>;
    fn text(&self, value: &Value) -> Value;
    fn write(&self, value: &Value, out: &mut Vec<u8>);
}

/// A width or a precision.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Size {
    #[default]
    Omitted,
    Fixed(usize),
    /// `*`: taken from the argument at this index.
    Argument(usize),
}

/// One conversion specification, such as `%-8.2f`.
#[derive(Clone, Copy, Debug, Default)]
struct Conversion {
    letter: u8,
    left_align: bool,
    zero_pad: bool,
    /// The `#` flag.
    alternate: bool,
    /// The `'` flag.
    grouped: bool,
    /// What to write before a number that is not negative: `+` or a space.
    plus: Option<u8>,
    width: Size,
    precision: Size,
    /// The index of the argument to convert.
    argument: usize,
}

/// A parsed printf format.
#[derive(Clone, Debug, Default)]
pub struct PrintfFormat {
    /// The format's text, followed by padding that lets `push_range` copy short literals in one step.
    text: Vec<u8>,
    /// Each range of literal text, with the conversion that follows it, if any.
    pieces: Vec<(Range<usize>, Option<Conversion>)>,
}

struct FormatParser<'a> {
    text: &'a [u8],
    offset: usize,
    next_argument: usize,
    /// Whether any argument was picked with `n$`.
    positional: bool,
}

impl FormatParser<'_> {
    /// Consumes the next byte if it is one of `wanted`.
    fn take(&mut self, wanted: &[u8]) -> Option<u8> {
        let byte = self.text.get(self.offset).copied().filter(|byte| wanted.contains(byte))?;
        self.offset += 1;
        Some(byte)
    }

    fn number(&mut self) -> Option<usize> {
        let mut number: Option<usize> = None;
        while let Some(digit) = self.take(b"0123456789") {
            number = Some(number.unwrap_or(0).saturating_mul(10).saturating_add(usize::from(digit - b'0')));
        }
        number
    }

    /// Parses an optional `n$`, and returns the index of the argument that it picks.
    fn position(&mut self) -> Result<Option<usize>, String> {
        let start = self.offset;
        let position = match self.number() {
            Some(position) if self.take(b"$").is_some() => position,
            _ => {
                self.offset = start;
                return Ok(None);
            }
        };
        self.positional = true;
        if position == 0 {
            return Err("argument positions in a format start at 1$".into());
        }
        Ok(Some(position - 1))
    }

    /// The index of the argument at `position`, or else of the next unused one.
    fn argument(&mut self, position: Option<usize>) -> usize {
        if let Some(position) = position {
            return position;
        }
        self.next_argument += 1;
        self.next_argument - 1
    }

    fn size(&mut self) -> Result<Size, String> {
        if self.take(b"*").is_some() {
            let position = self.position()?;
            return Ok(Size::Argument(self.argument(position)));
        }
        Ok(self.number().map_or(Size::Omitted, Size::Fixed))
    }

    fn flags(&mut self, conversion: &mut Conversion) {
        while let Some(flag) = self.take(b"-+ #0'") {
            match flag {
                b'-' => conversion.left_align = true,
                b'#' => conversion.alternate = true,
                b'0' => conversion.zero_pad = true,
                b'+' => conversion.plus = Some(flag),
                b' ' => conversion.plus = conversion.plus.or(Some(flag)),
                _ => conversion.grouped = true,
            }
        }
    }

    /// Reads what follows a `%`. The letter is 0 if it is not a conversion.
    fn conversion(&mut self) -> Result<Conversion, String> {
        let mut conversion = Conversion::default();
        let position = self.position()?;
        self.flags(&mut conversion);
        conversion.width = self.size()?;
        self.flags(&mut conversion);
        if self.take(b".").is_some() {
            let negative = self.take(b"-").is_some();
            let size = self.size()?;
            // As in C, a negative precision counts as omitted, and a point alone as zero.
            conversion.precision = if negative {
                Size::Omitted
            } else if size == Size::Omitted {
                Size::Fixed(0)
            } else {
                size
            };
        }
        // C's length modifiers are accepted, and mean nothing.
        while self.take(b"hlLjzt").is_some() {}
        conversion.letter = self.take(b"%cdiouxXeEfFgGaAs").unwrap_or(0);
        if !matches!(conversion.letter, 0 | b'%') {
            conversion.argument = self.argument(position);
        }
        Ok(conversion)
    }
}

impl PrintfFormat {
    pub fn parse(text: &[u8]) -> Result<PrintfFormat, String> {
        let mut parser = FormatParser { text, offset: 0, next_argument: 0, positional: false };
        let (mut pieces, mut literal) = (Vec::new(), 0);
        while let Some(found) = text[parser.offset..].iter().position(|&byte| byte == b'%') {
            let percent = parser.offset + found;
            parser.offset = percent + 1;
            let conversion = parser.conversion()?;
            match conversion.letter {
                // Anything that is not a conversion stands for itself.
                0 => continue,
                b'%' => pieces.push((literal..percent + 1, None)),
                _ => pieces.push((literal..percent, Some(conversion))),
            }
            literal = parser.offset;
        }
        if parser.positional && parser.next_argument > 0 {
            return Err("a format must give a position like 1$ to every conversion or to none".into());
        }
        if literal < text.len() {
            pieces.push((literal..text.len(), None));
        }
        Ok(PrintfFormat { text: [text, &[0; FIXED_COPY]].concat(), pieces })
    }

    /// The text that the format writes whatever its arguments are.
    pub fn literal_text(&self) -> Vec<u8> {
        self.pieces.iter().flat_map(|(literal, _)| &self.text[literal.clone()]).copied().collect()
    }

    /// The index of each argument that the format uses, with its conversion letter. A `*` counts as `d`.
    pub fn arguments(&self) -> impl Iterator<Item = (usize, u8)> {
        self.pieces.iter().filter_map(|piece| piece.1).flat_map(|conversion| {
            let index = |size| if let Size::Argument(index) = size { Some((index, b'd')) } else { None };
            [index(conversion.width), index(conversion.precision), Some((conversion.argument, conversion.letter))]
                .into_iter()
                .flatten()
        })
    }

    /// Appends the formatted `arguments` to `out`. After an error, `out` is as it was.
    pub fn write(
        &self,
        arguments: &[Value],
        converter: &impl ArgumentConverter,
        out: &mut Vec<u8>,
    ) -> Result<(), String> {
        let start = out.len();
        for (literal, conversion) in &self.pieces {
            push_range(out, &self.text, literal.clone());
            let mut written = match conversion {
                Some(conversion) => conversion.write(arguments, converter, out),
                None => Ok(()),
            };
            if written.is_ok() && out.len() - start > MAX_STRING {
                written = Err(FormatError::TooLong);
            }
            if let Err(error) = written {
                out.truncate(start);
                return Err(self.describe(error));
            }
        }
        Ok(())
    }

    #[cold]
    fn describe(&self, error: FormatError) -> String {
        let format = lossy(&self.text[..self.text.len() - FIXED_COPY]);
        match error {
            FormatError::MissingArgument => format!("not enough arguments for the format {format:?}"),
            FormatError::TooWide => {
                format!("a width or precision in the format {format:?} is over the limit of {MAX_WIDTH}")
            }
            FormatError::TooLong => {
                format!("the result of the format {format:?} is over the limit of {MAX_STRING} bytes")
            }
        }
    }
}

#[derive(Clone, Copy)]
enum FormatError {
    MissingArgument,
    TooWide,
    TooLong,
}

/// Inserts `count` copies of `byte` at `at`.
#[inline]
fn insert(out: &mut Vec<u8>, at: usize, byte: u8, count: usize) {
    let end = out.len() + count;
    if count <= 32 && out.len() - at <= 32 {
        // Fixed-size copies avoid calls to `memmove` and `memset`.
        out.extend_from_slice(&[byte; 64]);
        let moved: [u8; 32] = *out[at..].first_chunk().unwrap_or(&[0; 32]);
        out[at..at + 32].fill(byte);
        out[at + count..at + count + 32].copy_from_slice(&moved);
        out.truncate(end);
    } else {
        out.resize(end, byte);
        out[at..].rotate_right(count);
    }
}

impl Conversion {
    #[inline]
    fn write(
        &self,
        arguments: &[Value],
        converter: &impl ArgumentConverter,
        out: &mut Vec<u8>,
    ) -> Result<(), FormatError> {
        let argument = |index: usize| arguments.get(index).ok_or(FormatError::MissingArgument);
        let size = |size: Size| {
            let number = match size {
                Size::Omitted => return Ok(None),
                Size::Fixed(number) => number.min(MAX_WIDTH + 1) as isize,
                Size::Argument(index) => converter.number(argument(index)?) as isize,
            };
            if number.unsigned_abs() > MAX_WIDTH { Err(FormatError::TooWide) } else { Ok(Some(number)) }
        };
        let width = size(self.width)?.unwrap_or(0);
        let (left, width) = (self.left_align || width < 0, width.unsigned_abs());
        let precision = size(self.precision)?.and_then(|precision| usize::try_from(precision).ok());
        let value = argument(self.argument)?;

        // The value is written first, and padded afterwards, once its length in characters is known.
        let start = out.len();
        let mut zeros_at = None;
        let len = if matches!(self.letter, b's' | b'c') {
            match (self.letter, precision) {
                (b'c', _) => write_char(value, converter, out),
                (_, None) => converter.write(value, out),
                (_, Some(count)) => {
                    let text = converter.text(value);
                    out.extend_from_slice(&text.bytes()[..converter.charset().offset(text.bytes(), count)]);
                }
            }
            if width == 0 { 0 } else { converter.charset().count(&out[start..]) }
        } else if self.grouped || converter.style().point.is_some() || converter.style().precision.is_some() {
            zeros_at = self.write_styled_number(value, precision, converter, out);
            converter.charset().count(&out[start..])
        } else {
            zeros_at = self.write_number(converter.number(value), precision, out);
            out.len() - start
        };
        if len < width {
            if left {
                insert(out, out.len(), b' ', width - len);
            } else if self.zero_pad
                && let Some(at) = zeros_at
            {
                insert(out, at, b'0', width - len);
            } else {
                insert(out, start, b' ', width - len);
            }
        }
        Ok(())
    }

    /// Like `write_number`, with the locale's punctuation or the precision of `-M`.
    #[inline(never)]
    fn write_styled_number(
        &self,
        value: &Value,
        precision: Option<usize>,
        converter: &impl ArgumentConverter,
        out: &mut Vec<u8>,
    ) -> Option<usize> {
        let (start, style) = (out.len(), converter.style());
        let zeros_at = match style.precision {
            Some(context) => self.write_big(&converter.big_number(value), precision, context.rounding, out),
            None => self.write_number(converter.number(value), precision, out),
        };
        if self.grouped && b"diufFgG".contains(&self.letter) {
            style.group(start, out);
        } else {
            style.localize_point(start, out);
        }
        zeros_at
    }

    /// Like `write_number`, for a number of `-M`.
    fn write_big(
        &self,
        number: &BigNumber,
        precision: Option<usize>,
        rounding: Rounding,
        out: &mut Vec<u8>,
    ) -> Option<usize> {
        let is_unsigned = b"ouxX".contains(&self.letter);
        // Below 2^53, an `f64` holds the integer part exactly.
        let is_small = number.approximation().abs() < 9e15;
        if !number.is_finite() || matches!(self.letter, b'a' | b'A') {
            return self.write_number(number.approximation(), precision, out);
        } else if is_unsigned && is_small {
            return self.write_number(number.truncated().approximation(), precision, out);
        } else if is_unsigned && let Some(wrapped) = number.as_wrapped_u64() {
            return self.write_big(&wrapped, precision, rounding, out);
        }
        let start = out.len();
        let zeros_at = if matches!(self.letter, b'd' | b'i') || (is_unsigned && !number.is_negative()) {
            self.write_big_integer(&number.truncated(), precision, out)
        } else {
            let digits = self.write_sign(number.is_negative(), out);
            let letter = if is_unsigned { b'g' } else { self.letter.to_ascii_lowercase() };
            number.write_magnitude(letter, precision.unwrap_or(6), self.alternate, rounding, out);
            Some(digits)
        };
        if self.letter.is_ascii_uppercase() {
            out[start..].make_ascii_uppercase();
        }
        zeros_at
    }

    fn write_big_integer(&self, integer: &BigNumber, precision: Option<usize>, out: &mut Vec<u8>) -> Option<usize> {
        let (radix, prefix): (u8, &[u8]) = match self.letter {
            b'o' => (8, b"0"),
            b'x' | b'X' => (16, b"0x"),
            _ => (10, b""),
        };
        if matches!(self.letter, b'd' | b'i') {
            self.write_sign(integer.is_negative(), out);
        }
        out.extend_from_slice(if self.alternate { prefix } else { b"" });
        let digits = out.len();
        if integer.approximation() != 0.0 || precision != Some(0) {
            integer.write_digits(radix, out);
        }
        insert(out, digits, b'0', precision.unwrap_or(0).saturating_sub(out.len() - digits));
        precision.is_none().then_some(digits)
    }

    /// Writes a number without padding. Returns the offset for padding zeros, or `None` if it must be padded with
    /// spaces.
    #[inline]
    fn write_number(&self, number: f64, precision: Option<usize>, out: &mut Vec<u8>) -> Option<usize> {
        let start = out.len();
        let zeros_at = if !number.is_finite() {
            out.push(if number.is_sign_negative() { b'-' } else { b'+' });
            out.extend_from_slice(if number.is_nan() { b"nan" } else { b"inf" });
            None
        } else if matches!(self.letter, b'd' | b'i') {
            self.write_signed(number, precision, out)
        } else if !matches!(self.letter, b'o' | b'u' | b'x' | b'X') {
            Some(self.write_float(self.letter, number, precision, out))
        } else if (-2f64.powi(63)..2f64.powi(64)).contains(&number) {
            self.write_unsigned(if number < 0.0 { number as i64 as u64 } else { number as u64 }, precision, out)
        } else {
            return Some(self.write_float(b'g', number, precision, out));
        };
        if self.letter.is_ascii_uppercase() {
            out[start..].make_ascii_uppercase();
        }
        zeros_at
    }

    /// Writes the sign, if there is one, and returns the offset of the digits.
    #[inline]
    fn write_sign(&self, negative: bool, out: &mut Vec<u8>) -> usize {
        if let Some(sign) = if negative { Some(b'-') } else { self.plus } {
            out.push(sign);
        }
        out.len()
    }

    #[inline]
    fn write_signed(&self, number: f64, precision: Option<usize>, out: &mut Vec<u8>) -> Option<usize> {
        let digits = self.write_sign(number <= -1.0, out);
        if number.abs() >= float_format::LARGE_INTEGER {
            float_format::fixed(number.abs(), 0, false, out);
            insert(out, digits, b'0', precision.unwrap_or(0).saturating_sub(out.len() - digits));
        } else if number.abs() >= 1.0 || precision != Some(0) {
            float_format::integer((number as i64).unsigned_abs(), precision.unwrap_or(1), out);
        }
        precision.is_none().then_some(digits)
    }

    fn write_unsigned(&self, number: u64, precision: Option<usize>, out: &mut Vec<u8>) -> Option<usize> {
        if self.alternate && number != 0 && matches!(self.letter, b'x' | b'X') {
            out.extend_from_slice(b"0x");
        }
        let digits = out.len();
        // As in C, zero has no digits at a precision of zero, unless `%#o` asks for a leading zero.
        if number == 0 && precision == Some(0) && !(self.alternate && self.letter == b'o') {
            return None;
        }
        _ = match self.letter {
            b'o' if self.alternate && number != 0 => write!(out, "0{number:o}"),
            b'o' => write!(out, "{number:o}"),
            b'u' => write!(out, "{number}"),
            _ => write!(out, "{number:x}"),
        };
        insert(out, digits, b'0', precision.unwrap_or(0).saturating_sub(out.len() - digits));
        precision.is_none().then_some(digits)
    }

    #[inline]
    fn write_float(&self, letter: u8, number: f64, precision: Option<usize>, out: &mut Vec<u8>) -> usize {
        let digits = self.write_sign(number.is_sign_negative(), out);
        match letter.to_ascii_lowercase() {
            b'f' => float_format::fixed(number.abs(), precision.unwrap_or(6), self.alternate, out),
            b'e' => float_format::scientific(number.abs(), precision.unwrap_or(6), self.alternate, out),
            b'g' => float_format::general(number.abs(), precision.unwrap_or(6), self.alternate, out),
            _ => {
                out.extend_from_slice(b"0x");
                float_format::hexadecimal(number.abs(), precision, self.alternate, out);
                return digits + 2;
            }
        }
        digits
    }
}

/// `%c`: the character with a number's code, or the first character of a string.
fn write_char(value: &Value, converter: &impl ArgumentConverter, out: &mut Vec<u8>) {
    let code = match value.kind() {
        Kind::Number | Kind::Parsed | Kind::Big | Kind::Boolean | Kind::Unassigned | Kind::Untyped | Kind::Array => {
            Some(value.raw_number())
        }
        Kind::Text(_) => converter.numeric(value),
        Kind::Index => None,
    };
    match code {
        Some(code) if code >= 0.0 && converter.charset() == Charset::Utf8 => Charset::Utf8.push(code as u32, out),
        Some(code) => out.push(code as i64 as u8),
        None => match converter.text(value).bytes() {
            [] => out.push(0),
            text => out.extend_from_slice(&text[..converter.charset().first(text).1]),
        },
    }
}
