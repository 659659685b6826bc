//! Writes the values of Parquet's primitive columns as text.
//!
//! A [`ScalarType`] is what a column's physical type and annotation mean together. A [`ScalarWriter`] writes values of
//! one such type, as CSV cells or as JSON, and each physical type calls it through [`Physical`].

use super::error::damaged;
use crate::io::binary::decoder_thread::Decoded;
use crate::io::binary::text::{SECONDS_PER_DAY, write_cell, write_date, write_float, write_integer, write_time};
use crate::record::ColumnType;
use crate::record::json::write_string;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type as PhysicalType};
use parquet::data_type::{ByteArray, FixedLenByteArray, Int96};
use parquet::schema::types::ColumnDescriptor;

/// The most digits after a decimal's point, and the most bytes that store one.
const MAX_DECIMAL_LEN: usize = 1000;
const MICROS_PER_DAY: i64 = SECONDS_PER_DAY as i64 * 1_000_000;
/// The Julian day number of 1970-01-01.
const UNIX_EPOCH_DAY: i64 = 2_440_588;

/// In a time or a timestamp, a second has `10^digits` ticks.
#[derive(Clone, Copy, PartialEq)]
pub enum ScalarType {
    Boolean,
    Signed,
    Unsigned,
    Float,
    Decimal {
        scale: usize,
    },
    Date,
    Time {
        digits: u32,
    },
    Timestamp {
        digits: u32,
        is_utc: bool,
    },
    Interval,
    Uuid,
    Text,
    Json,
    /// Bytes of no stated meaning. Older writers store text so.
    Binary,
}

impl ScalarType {
    /// The crate has checked that the annotation fits the physical type, and derived a converted type where one exists.
    pub fn of(column: &ColumnDescriptor) -> Decoded<ScalarType> {
        use ConvertedType as Converted;
        let digits = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 3,
            TimeUnit::MICROS => 6,
            TimeUnit::NANOS => 9,
        };
        Ok(match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Time(time)), _) => ScalarType::Time { digits: digits(&time.unit) },
            (Some(LogicalType::Timestamp(time)), _) => {
                ScalarType::Timestamp { digits: digits(&time.unit), is_utc: time.is_adjusted_to_u_t_c }
            }
            (Some(LogicalType::Uuid), _) => ScalarType::Uuid,
            (Some(LogicalType::Float16), _) => ScalarType::Float,
            (_, Converted::UTF8 | Converted::ENUM) => ScalarType::Text,
            (_, Converted::JSON) => ScalarType::Json,
            (_, Converted::DECIMAL) => match usize::try_from(column.type_scale()) {
                Ok(scale @ ..=MAX_DECIMAL_LEN) => ScalarType::Decimal { scale },
                _ => return Err(format!("a decimal's scale is over the limit of {MAX_DECIMAL_LEN}")),
            },
            (_, Converted::DATE) => ScalarType::Date,
            (_, Converted::TIME_MILLIS) => ScalarType::Time { digits: 3 },
            (_, Converted::TIME_MICROS) => ScalarType::Time { digits: 6 },
            (_, Converted::TIMESTAMP_MILLIS) => ScalarType::Timestamp { digits: 3, is_utc: true },
            (_, Converted::TIMESTAMP_MICROS) => ScalarType::Timestamp { digits: 6, is_utc: true },
            (_, Converted::UINT_8 | Converted::UINT_16 | Converted::UINT_32 | Converted::UINT_64) => {
                ScalarType::Unsigned
            }
            (_, Converted::INTERVAL) => ScalarType::Interval,
            _ => match column.physical_type() {
                PhysicalType::BOOLEAN => ScalarType::Boolean,
                PhysicalType::INT32 | PhysicalType::INT64 => ScalarType::Signed,
                PhysicalType::INT96 => ScalarType::Timestamp { digits: 9, is_utc: false },
                PhysicalType::FLOAT | PhysicalType::DOUBLE => ScalarType::Float,
                PhysicalType::BYTE_ARRAY | PhysicalType::FIXED_LEN_BYTE_ARRAY => ScalarType::Binary,
            },
        })
    }

    pub fn column_type(self) -> ColumnType {
        use ScalarType::*;
        match self {
            Boolean => ColumnType::Boolean,
            Signed | Unsigned | Float | Decimal { .. } => ColumnType::Number,
            Date | Time { .. } | Timestamp { .. } | Interval | Uuid | Text | Binary => ColumnType::Text,
            Json => ColumnType::Json,
        }
    }
}

#[derive(Clone, Copy)]
pub struct ScalarWriter {
    pub scalar: ScalarType,
    /// Whether the values are inside a nested one, and so are JSON rather than CSV cells.
    pub is_nested: bool,
}

impl ScalarWriter {
    /// Writes text that needs no escapes.
    #[inline]
    fn plain_text(self, out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
        if self.is_nested {
            out.push(b'"');
        }
        write(out);
        if self.is_nested {
            out.push(b'"');
        }
    }

    #[inline]
    fn integer(self, signed: i64, unsigned: u64, out: &mut Vec<u8>) {
        match self.scalar {
            ScalarType::Unsigned => write_integer(unsigned, out),
            ScalarType::Decimal { scale } => write_decimal(itoa::Buffer::new().format(signed), scale, out),
            ScalarType::Date => self.plain_text(out, |out| write_date(signed, out)),
            ScalarType::Time { digits } => self.plain_text(out, |out| {
                if signed < 0 {
                    out.push(b'-');
                }
                write_time(signed.unsigned_abs(), digits, out);
            }),
            ScalarType::Timestamp { digits, is_utc } => self.timestamp(0, signed, digits, is_utc, out),
            _ => write_integer(signed, out),
        }
    }

    /// Writes the time that is `ticks` after the start of the day `days`, counted from 1970-01-01.
    fn timestamp(self, days: i64, ticks: i64, digits: u32, is_utc: bool, out: &mut Vec<u8>) {
        let ticks_per_day = SECONDS_PER_DAY as i64 * 10i64.pow(digits);
        self.plain_text(out, |out| {
            write_date(days + ticks.div_euclid(ticks_per_day), out);
            out.push(b'T');
            write_time(ticks.rem_euclid(ticks_per_day) as u64, digits, out);
            if is_utc {
                out.push(b'Z');
            }
        });
    }

    /// JSON has no number for infinity or NaN, so they are strings there.
    #[inline]
    fn float(self, number: impl zmij::Float, is_finite: bool, out: &mut Vec<u8>) {
        if is_finite { write_float(number, out) } else { self.plain_text(out, |out| write_float(number, out)) }
    }

    #[inline]
    fn bytes(self, bytes: &[u8], out: &mut Vec<u8>) -> Decoded {
        match (self.scalar, bytes) {
            (ScalarType::Decimal { scale }, _) => write_binary_decimal(bytes, scale, out)?,
            (ScalarType::Float, &[low, high]) => half::f16::from_le_bytes([low, high]).to_f32().write(self, out)?,
            (ScalarType::Uuid, _) => self.plain_text(out, |out| write_uuid(bytes, out)),
            (ScalarType::Interval, _) => match bytes.as_chunks() {
                (&[months, days, millis], []) => {
                    self.plain_text(out, |out| write_interval([months, days, millis].map(u32::from_le_bytes), out));
                }
                _ => return Err(damaged("an interval does not have 12 bytes")),
            },
            (ScalarType::Binary, _) if str::from_utf8(bytes).is_err() => self.plain_text(out, |out| {
                out.extend_from_slice(if self.is_nested { br"\\x" } else { br"\x" });
                write_hex(bytes, out);
            }),
            _ if self.is_nested => write_string(bytes, out),
            _ => write_cell(bytes, out),
        }
        Ok(())
    }
}

/// Writes the integer `unscaled`, divided by `10^scale`.
fn write_decimal(unscaled: &str, scale: usize, out: &mut Vec<u8>) {
    let (sign, digits) = unscaled.as_bytes().split_at(usize::from(unscaled.starts_with('-')));
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(scale));
    out.extend_from_slice(sign);
    out.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
    if scale > 0 {
        out.push(b'.');
        out.resize(out.len() + scale - fraction.len(), b'0');
        out.extend_from_slice(fraction);
    }
}

/// Writes a decimal whose unscaled value is a big-endian integer in two's complement.
fn write_binary_decimal(bytes: &[u8], scale: usize, out: &mut Vec<u8>) -> Decoded {
    match bytes.len() {
        0 => return Err(damaged("a decimal has no bytes")),
        1..=16 => {
            let sign = i128::from(bytes[0] as i8 >> 7);
            let unscaled = bytes.iter().fold(sign, |high, &byte| high << 8 | i128::from(byte));
            write_decimal(itoa::Buffer::new().format(unscaled), scale, out);
        }
        17..=MAX_DECIMAL_LEN => write_decimal(&dashu_int::IBig::from_be_bytes(bytes).to_string(), scale, out),
        len => return Err(format!("a decimal of {len} bytes is over the limit of {MAX_DECIMAL_LEN}")),
    }
    Ok(())
}

fn write_hex(bytes: &[u8], out: &mut Vec<u8>) {
    for &byte in bytes {
        out.extend_from_slice(&[byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]));
    }
}

fn write_uuid(bytes: &[u8], out: &mut Vec<u8>) {
    for (index, pair) in bytes.chunks(2).enumerate() {
        if (2..=5).contains(&index) {
            out.push(b'-');
        }
        write_hex(pair, out);
    }
}

/// Writes an ISO 8601 duration, such as `P1M2DT3.500S`.
fn write_interval([months, days, millis]: [u32; 3], out: &mut Vec<u8>) {
    out.extend_from_slice(format!("P{months}M{days}DT{}.{:03}S", millis / 1000, millis % 1000).as_bytes());
}

/// A value of one of Parquet's physical types.
pub trait Physical {
    fn write(&self, writer: ScalarWriter, out: &mut Vec<u8>) -> Decoded;
}

impl Physical for bool {
    fn write(&self, _: ScalarWriter, out: &mut Vec<u8>) -> Decoded {
        out.extend_from_slice(if *self { b"true" } else { b"false" });
        Ok(())
    }
}

impl Physical for i32 {
    fn write(&self, writer: ScalarWriter, out: &mut Vec<u8>) -> Decoded {
        writer.integer((*self).into(), self.cast_unsigned().into(), out);
        Ok(())
    }
}

impl Physical for i64 {
    fn write(&self, writer: ScalarWriter, out: &mut Vec<u8>) -> Decoded {
        writer.integer(*self, self.cast_unsigned(), out);
        Ok(())
    }
}

/// The timestamp of Impala, Hive and Spark: nanoseconds within a day, and then a Julian day number.
impl Physical for Int96 {
    fn write(&self, writer: ScalarWriter, out: &mut Vec<u8>) -> Decoded {
        let words = self.data();
        let nanos = i64::from(words[1]) << 32 | i64::from(words[0]);
        // Spark converts between this and 64 bits of microseconds with wrapping arithmetic, so its far dates need the
        // same.
        let days = i64::from(words[2].cast_signed()) - UNIX_EPOCH_DAY;
        let micros = days.wrapping_mul(MICROS_PER_DAY).wrapping_add(nanos.div_euclid(1000));
        let nanos = micros.rem_euclid(MICROS_PER_DAY) * 1000 + nanos.rem_euclid(1000);
        writer.timestamp(micros.div_euclid(MICROS_PER_DAY), nanos, 9, false, out);
        Ok(())
    }
}

impl Physical for f32 {
    fn write(&self, writer: ScalarWriter, out: &mut Vec<u8>) -> Decoded {
        writer.float(*self, self.is_finite(), out);
        Ok(())
    }
}

impl Physical for f64 {
    fn write(&self, writer: ScalarWriter, out: &mut Vec<u8>) -> Decoded {
        writer.float(*self, self.is_finite(), out);
        Ok(())
    }
}

impl Physical for ByteArray {
    fn write(&self, writer: ScalarWriter, out: &mut Vec<u8>) -> Decoded {
        writer.bytes(self.data(), out)
    }
}

impl Physical for FixedLenByteArray {
    fn write(&self, writer: ScalarWriter, out: &mut Vec<u8>) -> Decoded {
        writer.bytes(self.data(), out)
    }
}
