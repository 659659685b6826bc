//! printf formats: parsed once into a [`Format`], then applied to values.

use super::big::{Big, Rounding};
use super::bytes::{FIXED_COPY, lossy, push_range};
use super::{Charset, Kind, MAX_STRING, Style, Value, float_format};
use std::io::Write;
use std::ops::Range;
use std::rc::Rc;

/// The largest width or precision.
pub const MAX_WIDTH: usize = 100_000_000;

/// How a format reads its arguments. A `Converter` does this, and itself holds a format, CONVFMT.
pub trait Conversions {
    fn charset(&self) -> Charset;
    fn number(&self, value: &Value) -> f64;
    fn style(&self) -> &Style;
    fn precise(&self, value: &Value) -> Rc<Big>;
    fn numeric(&self, value: &Value) -> Option<f64>;
    fn text(&self, value: &Value) -> Value;
    fn write(&self, value: &Value, out: &mut Vec<u8>);
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Amount {
    #[default]
    Omitted,
    Fixed(usize),
    /// `*`: taken from the argument at this index.
    Argument(usize),
}

#[derive(Clone, Copy, Debug, Default)]
struct Conversion {
    letter: u8,
    left: bool,
    zero: bool,
    alternate: bool,
    grouped: bool,
    /// What to write before a number that is not negative: `+` or a space.
    plus: Option<u8>,
    width: Amount,
    precision: Amount,
    argument: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Format {
    /// The format, then padding that lets short literals be copied whole.
    text: Vec<u8>,
    /// Literal text, each followed by a conversion or by none.
    pieces: Vec<(Range<usize>, Option<Conversion>)>,
}

struct Parser<'a> {
    text: &'a [u8],
    at: usize,
    next_argument: usize,
    positional: bool,
}

impl Parser<'_> {
    fn take(&mut self, wanted: &[u8]) -> Option<u8> {
        let byte = self.text.get(self.at).copied().filter(|byte| wanted.contains(byte))?;
        self.at += 1;
        Some(byte)
    }

    fn number(&mut self) -> Option<usize> {
        let digits = std::iter::from_fn(|| self.take(b"0123456789").map(|digit| usize::from(digit - b'0')));
        digits.reduce(|value, digit| value.saturating_mul(10).saturating_add(digit))
    }

    /// The `n$` that picks an argument.
    fn position(&mut self) -> Result<Option<usize>, String> {
        let start = self.at;
        let Some(position) = self.number().filter(|_| self.take(b"$").is_some()) else {
            self.at = start;
            return Ok(None);
        };
        self.positional = true;
        position.checked_sub(1).map(Some).ok_or_else(|| "argument positions in a format start at 1$".into())
    }

    fn argument(&mut self, position: Option<usize>) -> usize {
        position.unwrap_or_else(|| {
            self.next_argument += 1;
            self.next_argument - 1
        })
    }

    fn amount(&mut self) -> Result<Amount, String> {
        if self.take(b"*").is_some() {
            let position = self.position()?;
            return Ok(Amount::Argument(self.argument(position)));
        }
        Ok(self.number().map_or(Amount::Omitted, Amount::Fixed))
    }

    fn flags(&mut self, conversion: &mut Conversion) {
        while let Some(flag) = self.take(b"-+ #0'") {
            match flag {
                b'-' => conversion.left = true,
                b'#' => conversion.alternate = true,
                b'0' => conversion.zero = true,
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
        conversion.width = self.amount()?;
        self.flags(&mut conversion);
        if self.take(b".").is_some() {
            let negative = self.take(b"-").is_some();
            conversion.precision = match self.amount()? {
                _ if negative => Amount::Omitted,
                Amount::Omitted => Amount::Fixed(0),
                amount => amount,
            };
        }
        while self.take(b"hlLjzt").is_some() {}
        conversion.letter = self.take(b"%cdiouxXeEfFgGaAs").unwrap_or(0);
        if !matches!(conversion.letter, 0 | b'%') {
            conversion.argument = self.argument(position);
        }
        Ok(conversion)
    }
}

impl Format {
    pub fn parse(text: &[u8]) -> Result<Format, String> {
        let mut parser = Parser { text, at: 0, next_argument: 0, positional: false };
        let (mut pieces, mut literal) = (Vec::new(), 0);
        while let Some(found) = text[parser.at..].iter().position(|&byte| byte == b'%') {
            let percent = parser.at + found;
            parser.at = percent + 1;
            let conversion = parser.conversion()?;
            match conversion.letter {
                // Anything that is not a conversion stands for itself.
                0 => continue,
                b'%' => pieces.push((literal..percent + 1, None)),
                _ => pieces.push((literal..percent, Some(conversion))),
            }
            literal = parser.at;
        }
        if parser.positional && parser.next_argument > 0 {
            return Err("a format must give a position like 1$ to every conversion or to none".into());
        }
        if literal < text.len() {
            pieces.push((literal..text.len(), None));
        }
        Ok(Format { text: [text, &[0; FIXED_COPY]].concat(), pieces })
    }

    /// The index of each argument that it takes, with the letter of the conversion. A width counts as `d`.
    pub fn arguments(&self) -> impl Iterator<Item = (usize, u8)> {
        self.pieces.iter().filter_map(|piece| piece.1).flat_map(|conversion| {
            let index = |amount| if let Amount::Argument(index) = amount { Some((index, b'd')) } else { None };
            [index(conversion.width), index(conversion.precision), Some((conversion.argument, conversion.letter))]
                .into_iter()
                .flatten()
        })
    }

    /// Appends the formatted `arguments` to `out`. After an error, `out` is as it was.
    pub fn write(&self, arguments: &[Value], converter: &impl Conversions, out: &mut Vec<u8>) -> Result<(), String> {
        let start = out.len();
        for (literal, conversion) in &self.pieces {
            push_range(out, &self.text, literal.clone());
            let written = conversion.as_ref().map_or(Ok(()), |conversion| conversion.write(arguments, converter, out));
            let written = written.and(if out.len() - start > MAX_STRING { Err(Problem::TooLong) } else { Ok(()) });
            if let Err(problem) = written {
                out.truncate(start);
                return Err(self.describe(problem));
            }
        }
        Ok(())
    }

    #[cold]
    fn describe(&self, problem: Problem) -> String {
        let format = lossy(&self.text[..self.text.len() - FIXED_COPY]);
        match problem {
            Problem::MissingArgument => format!("not enough arguments for the format {format:?}"),
            Problem::TooWide => {
                format!("a width or precision in the format {format:?} is over the limit of {MAX_WIDTH}")
            }
            Problem::TooLong => format!("the result of the format {format:?} is over the limit of {MAX_STRING} bytes"),
        }
    }
}

#[derive(Clone, Copy)]
enum Problem {
    MissingArgument,
    TooWide,
    TooLong,
}

/// Inserts `count` copies of `byte` at `at`.
#[inline]
fn insert(out: &mut Vec<u8>, at: usize, byte: u8, count: usize) {
    let end = out.len() + count;
    if count <= 32 && out.len() - at <= 32 {
        // Fixed-size copies need no calls.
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
    fn write(&self, arguments: &[Value], converter: &impl Conversions, out: &mut Vec<u8>) -> Result<(), Problem> {
        let argument = |index: usize| arguments.get(index).ok_or(Problem::MissingArgument);
        let amount = |amount: Amount| {
            let number = match amount {
                Amount::Omitted => return Ok(None),
                Amount::Fixed(number) => number.min(MAX_WIDTH + 1) as isize,
                Amount::Argument(index) => converter.number(argument(index)?) as isize,
            };
            if number.unsigned_abs() > MAX_WIDTH { Err(Problem::TooWide) } else { Ok(Some(number)) }
        };
        let width = amount(self.width)?.unwrap_or(0);
        let (left, width) = (self.left || width < 0, width.unsigned_abs());
        let precision = amount(self.precision)?.and_then(|precision| usize::try_from(precision).ok());
        let value = argument(self.argument)?;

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
            zeros_at = self.write_in_style(value, precision, converter, out).filter(|_| self.zero);
            converter.charset().count(&out[start..])
        } else {
            zeros_at = self.write_number(converter.number(value), precision, out).filter(|_| self.zero);
            out.len() - start
        };
        if len < width {
            match zeros_at {
                _ if left => insert(out, out.len(), b' ', width - len),
                Some(at) => insert(out, at, b'0', width - len),
                None => insert(out, start, b' ', width - len),
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn write_in_style(
        &self,
        value: &Value,
        precision: Option<usize>,
        converter: &impl Conversions,
        out: &mut Vec<u8>,
    ) -> Option<usize> {
        let (start, style) = (out.len(), converter.style());
        let zeros_at = match style.precision {
            Some(context) => self.write_big(&converter.precise(value), precision, context.rounding, out),
            None => self.write_number(converter.number(value), precision, out),
        };
        if self.grouped && b"diufFgG".contains(&self.letter) {
            style.group(start, out);
        } else {
            style.set_point(start, out);
        }
        zeros_at
    }

    fn write_big(
        &self,
        number: &Big,
        precision: Option<usize>,
        rounding: Rounding,
        out: &mut Vec<u8>,
    ) -> Option<usize> {
        let is_unsigned = b"ouxX".contains(&self.letter);
        let is_small = number.approximation().abs() < 9e15;
        if !number.is_finite() || matches!(self.letter, b'a' | b'A') {
            return self.write_number(number.approximation(), precision, out);
        } else if is_unsigned && is_small {
            return self.write_number(number.truncated().approximation(), precision, out);
        } else if let Some(wrapped) = number.wrapped_negative().filter(|_| is_unsigned) {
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

    fn write_big_integer(&self, integer: &Big, precision: Option<usize>, out: &mut Vec<u8>) -> Option<usize> {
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

    /// Returns where padding zeros would go, if this number takes them.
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
        if number.abs() >= 9e18 {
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
        _ = match self.letter {
            _ if number == 0 && precision == Some(0) && !self.alternate => Ok(()),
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
fn write_char(value: &Value, converter: &impl Conversions, out: &mut Vec<u8>) {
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
