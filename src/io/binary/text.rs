//! Writes numbers, dates, times and CSV cells, in the same way for Parquet and workbooks.
//!
//! Dates are computed here rather than by `jiff`, whose years end at 9999: Parquet files hold later ones as sentinels.

use crate::record::csv::write_quoted;

pub const SECONDS_PER_DAY: u64 = 86_400;

#[inline]
pub fn write_integer(number: impl itoa::Integer, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// Writes the shortest digits that read back as `number`. Infinity and NaN get the sign that makes them numbers in awk.
#[inline]
pub fn write_float(number: impl zmij::Float, out: &mut Vec<u8>) {
    let mut buffer = zmij::Buffer::new();
    let text = match buffer.format(number) {
        "NaN" => "+nan",
        "inf" => "+inf",
        digits => digits.strip_suffix(".0").unwrap_or(digits),
    };
    out.extend_from_slice(text.as_bytes());
}

/// Writes `number` with leading zeros, up to `width` digits.
#[inline]
pub fn write_padded(number: u64, width: usize, out: &mut Vec<u8>) {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(number);
    out.resize(out.len() + width.saturating_sub(digits.len()), b'0');
    out.extend_from_slice(digits.as_bytes());
}

/// Writes the day that is `days` after 1970-01-01, in the proleptic Gregorian calendar. As in ISO 8601, a year outside
/// 0000 to 9999 has a sign.
pub fn write_date(days: i64, out: &mut Vec<u8>) {
    const DAYS_PER_ERA: i64 = 146_097;
    // Years start on 1 March here, which puts the leap day last. An era is 400 years, and one starts on 0000-03-01.
    let shifted = days + 719_468;
    let (era, day_of_era) = (shifted.div_euclid(DAYS_PER_ERA), shifted.rem_euclid(DAYS_PER_ERA));
    let year_of_era = (day_of_era - day_of_era / 1460 + day_of_era / 36_524 - day_of_era / 146_096) / 365;
    let day_of_year = day_of_era - (365 * year_of_era + year_of_era / 4 - year_of_era / 100);
    let months_since_march = (5 * day_of_year + 2) / 153;
    let day = day_of_year - (153 * months_since_march + 2) / 5 + 1;
    let month = (months_since_march + 2) % 12 + 1;
    let year = era * 400 + year_of_era + i64::from(month <= 2);
    match year {
        ..0 => out.push(b'-'),
        0..=9999 => {}
        10_000.. => out.push(b'+'),
    }
    write_padded(year.unsigned_abs(), 4, out);
    write_two_digits(b'-', month as u8, out);
    write_two_digits(b'-', day as u8, out);
}

fn write_two_digits(separator: u8, number: u8, out: &mut Vec<u8>) {
    out.extend_from_slice(&[separator, b'0' + number / 10, b'0' + number % 10]);
}

/// Writes a time as `HH:MM:SS`, with a fraction if it has one. A second has `10^digits` ticks. The hours may exceed 23.
pub fn write_time(ticks: u64, digits: u32, out: &mut Vec<u8>) {
    let ticks_per_second = 10u64.pow(digits);
    let (seconds, fraction) = (ticks / ticks_per_second, ticks % ticks_per_second);
    write_padded(seconds / 3600, 2, out);
    write_two_digits(b':', (seconds / 60 % 60) as u8, out);
    write_two_digits(b':', (seconds % 60) as u8, out);
    if fraction > 0 {
        out.push(b'.');
        write_padded(fraction, digits as usize, out);
        while out.pop_if(|digit| *digit == b'0').is_some() {}
    }
}

/// Writes text as a CSV cell, with quotes only if it needs them. Empty text does, because an empty cell is null.
#[inline]
pub fn write_cell(text: &[u8], out: &mut Vec<u8>) {
    // A fold has no early exit, which lets it be vectorised.
    let has_special = text.iter().fold(false, |found, byte| found | matches!(byte, b',' | b'"' | b'\n' | b'\r'));
    if has_special || text.is_empty() { write_quoted(text, out) } else { out.extend_from_slice(text) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(write: impl FnOnce(&mut Vec<u8>)) -> String {
        let mut out = Vec::new();
        write(&mut out);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn dates_agree_with_jiff() {
        for days in (-719_528..2_932_896).step_by(97).chain(-800..800) {
            let date = jiff::civil::date(1970, 1, 1) + jiff::Span::new().days(days);
            assert_eq!(written(|out| write_date(days, out)), date.to_string());
        }
    }

    #[test]
    fn years_of_more_than_four_digits_have_a_sign() {
        assert_eq!(written(|out| write_date(2_932_897, out)), "+10000-01-01");
        assert_eq!(written(|out| write_date(-719_529, out)), "-0001-12-31");
    }
}
