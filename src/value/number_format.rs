//! CONVFMT and OFMT: how a number that is not an integer becomes a string.

use super::{Charset, Converter, NumberStyle, PrintfFormat, Value, float_format};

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

    /// The format of a computed cell or member, in this format's style.
    pub(super) fn for_cells(&self) -> NumberFormat {
        NumberFormat { format: None, digits: DefaultDigits::Cell, style: self.style }
    }

    /// Writes `number` in `format`. Returns false, and writes nothing, if the format cannot take one number.
    fn apply(&self, format: &PrintfFormat, number: &Value, out: &mut Vec<u8>) -> bool {
        let mut converter = Converter::new(Charset::Bytes);
        converter.set_style(self.style);
        format.write(std::slice::from_ref(number), &converter, out).is_ok()
    }

    #[cold]
    pub(super) fn write_big(&self, number: &Value, out: &mut Vec<u8>) {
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
