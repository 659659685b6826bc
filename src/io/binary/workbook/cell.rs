//! Writes the value of a workbook's cell as a CSV cell of the type `ColumnType::Mixed`.
//!
//! Excel stores a date or a time as a number of days, and only the cell's format marks it as one. The format is used
//! for nothing else: a number keeps all its digits, and has no currency or percent sign.

use crate::io::binary::text::{SECONDS_PER_DAY, write_cell, write_date, write_float, write_integer, write_time};
use crate::record::csv::write_quoted;
use crate::record::looks_typed;
use calamine::{Data, DataRef, ExcelDateTime};

const MILLIS_PER_DAY: u64 = SECONDS_PER_DAY * 1000;
/// The serial number of 10000-01-01, from which Excel shows no date.
const MAX_DAYS: f64 = 2_958_466.0;

/// What the serial numbers of a workbook's dates count from.
#[derive(Clone, Copy, PartialEq)]
pub enum Epoch {
    Year1900,
    Year1904,
}

impl Epoch {
    pub fn new(is_1904: bool) -> Epoch {
        if is_1904 { Epoch::Year1904 } else { Epoch::Year1900 }
    }

    fn days_since_1970(self, serial: i64) -> i64 {
        match self {
            // Excel takes 1900 for a leap year, so its dates before March of that year are off by one.
            Epoch::Year1900 => serial - 25_569 + i64::from(serial < 60),
            Epoch::Year1904 => serial - 24_107,
        }
    }
}

/// A cell of a sheet that is loaded whole, in the form in which a streamed sheet gives it.
pub fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::String(text) => DataRef::SharedString(text),
        Data::Bool(truth) => DataRef::Bool(*truth),
        Data::DateTime(time) => DataRef::DateTime(*time),
        Data::DateTimeIso(text) => DataRef::DateTimeIso(text.clone()),
        Data::DurationIso(text) => DataRef::DurationIso(text.clone()),
        Data::Error(error) => DataRef::Error(error.clone()),
        Data::Empty => DataRef::Empty,
    }
}

/// Writes nothing for a cell that shows nothing.
pub fn write_value(value: &DataRef, epoch: Epoch, out: &mut Vec<u8>) {
    match value {
        DataRef::Empty => {}
        DataRef::Int(number) => write_integer(*number, out),
        DataRef::Float(number) => write_float(*number, out),
        DataRef::Bool(truth) => out.extend_from_slice(if *truth { b"true" } else { b"false" }),
        DataRef::String(text) => write_text(text, out),
        DataRef::SharedString(text) => write_text(text, out),
        DataRef::DateTime(time) => write_serial(time, epoch, out),
        DataRef::DateTimeIso(text) => write_text(text.strip_suffix("T00:00:00").unwrap_or(text), out),
        DataRef::DurationIso(text) => match parse_duration(text) {
            Some(seconds) => write_duration(seconds * 1000.0, out),
            None => write_text(text, out),
        },
        DataRef::Error(error) => write_text(&error.to_string(), out),
    }
}

fn write_text(text: &str, out: &mut Vec<u8>) {
    if looks_typed(text.as_bytes()) {
        write_quoted(text.as_bytes(), out);
    } else if !text.is_empty() {
        write_cell(text.as_bytes(), out);
    }
}

/// Writes a date, with its time unless that is midnight, or a time alone. Excel's times are exact to the millisecond.
fn write_serial(time: &ExcelDateTime, epoch: Epoch, out: &mut Vec<u8>) {
    let days = time.as_f64();
    let millis = days * MILLIS_PER_DAY as f64;
    if (time.is_duration() && days.abs() < MAX_DAYS) || (0.0..1.0).contains(&days) {
        write_duration(millis, out);
    } else if (1.0..MAX_DAYS).contains(&days) {
        let millis = millis.round() as u64;
        write_date(epoch.days_since_1970((millis / MILLIS_PER_DAY) as i64), out);
        if let since_midnight @ 1.. = millis % MILLIS_PER_DAY {
            out.push(b'T');
            write_time(since_midnight, 3, out);
        }
    } else {
        write_float(days, out);
    }
}

fn write_duration(millis: f64, out: &mut Vec<u8>) {
    if millis.round() < 0.0 {
        out.push(b'-');
    }
    write_time(millis.abs().round() as u64, 3, out);
}

/// The seconds in text like `PT14H30M00S`, which is how ods stores both a time of day and a duration.
fn parse_duration(text: &str) -> Option<f64> {
    let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let (hours, rest) = text.strip_prefix("PT")?.split_once('H')?;
    let (minutes, rest) = rest.split_once('M')?;
    let number = |digits: &str| fast_float2::parse::<f64, _>(digits).ok();
    Some(sign * (number(hours)? * 3600.0 + number(minutes)? * 60.0 + number(rest.strip_suffix('S')?)?))
}
