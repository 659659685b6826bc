//! The formats of `strftime`, with the conversions, flags and widths of GNU systems on every platform.
//!
//! A [`Formatter`] first writes a conversion's bare text, and then applies its case and its width. An unknown
//! conversion is copied as it is.

use super::conversion::{ABBREVIATED, Conversion, HALVES_OF_DAY, MONTHS, Padding, WEEKDAYS, expansion, is_leap_year};
use crate::runtime::error::{Fallible, too_long};
use crate::sys::calendar::CalendarTime;
use crate::sys::locale;
use crate::sys::time::TimeLocale;
use crate::value::MAX_STRING;

pub struct Formatter<'t> {
    pub time: CalendarTime<'t>,
    pub seconds_since_epoch: i64,
    /// `None` for the C locale.
    pub locale: Option<TimeLocale>,
}

/// A numeric conversion's value, and how it is padded unless a flag says otherwise.
struct Number {
    value: i64,
    digits: usize,
    padding: Padding,
}

fn accepts_modifier(modifier: Option<u8>, letter: u8) -> bool {
    match modifier {
        None => true,
        Some(b'E') => b"cCxXyYnpPrRstTuzZ%".contains(&letter),
        Some(_) => b"bBhCdegGHIjklmMnpPrRsStTuUVwWyzZ%".contains(&letter),
    }
}

/// Inserts copies of `filler` at `at`, until the text from `start` on has `width` bytes.
fn pad(out: &mut Vec<u8>, start: usize, at: usize, width: usize, filler: u8) -> Fallible {
    let missing = width.saturating_sub(out.len() - start);
    if missing > 0 {
        if out.len().saturating_add(missing) > MAX_STRING {
            return Err(too_long());
        }
        out.splice(at..at, std::iter::repeat_n(filler, missing));
    }
    Ok(())
}

/// Pads the text from `start` on to the conversion's width.
fn pad_text(out: &mut Vec<u8>, start: usize, conversion: &Conversion) -> Fallible {
    let filler = if conversion.padding == Some(Padding::Zeros) { b'0' } else { b' ' };
    pad(out, start, start, conversion.width, filler)
}

fn write_number(number: &Number, conversion: &Conversion, out: &mut Vec<u8>) -> Fallible {
    let start = out.len();
    out.extend_from_slice(itoa::Buffer::new().format(number.value).as_bytes());
    let width = number.digits.max(conversion.width);
    match conversion.padding.unwrap_or(number.padding) {
        Padding::Zeros => pad(out, start, start + usize::from(number.value < 0), width, b'0'),
        Padding::Spaces => pad(out, start, start, width, b' '),
        Padding::None => pad_text(out, start, conversion),
    }
}

impl Formatter<'_> {
    /// Appends the time to `out`. Fails if the result is longer than a string may be.
    pub fn write(&self, mut format: &[u8], out: &mut Vec<u8>) -> Fallible {
        while let Some(&byte) = format.first() {
            if byte != b'%' {
                out.push(byte);
                format = &format[1..];
                continue;
            }
            let from_percent = format;
            format = &format[1..];
            let conversion = Conversion::take(&mut format);
            self.write_conversion(&conversion, &from_percent[..from_percent.len() - format.len()], out)?;
            if out.len() + format.len() > MAX_STRING {
                return Err(too_long());
            }
        }
        Ok(())
    }

    fn write_conversion(&self, conversion: &Conversion, spelling: &[u8], out: &mut Vec<u8>) -> Fallible {
        let start = out.len();
        let letter = match conversion.letter {
            Some(letter) if accepts_modifier(conversion.modifier, letter) => letter,
            Some(_) | None => 0,
        };
        if letter == b'z' {
            return self.write_offset(conversion, out);
        }
        if let Some(number) = self.number(letter) {
            if !self.write_local_number(conversion, letter, out) {
                return write_number(&number, conversion, out);
            }
        } else if !self.write_text(conversion.modifier, letter, out)? {
            out.extend_from_slice(spelling);
        }
        self.apply_case(conversion, letter, &mut out[start..]);
        pad_text(out, start, conversion)
    }

    fn number(&self, letter: u8) -> Option<Number> {
        let time = &self.time;
        let hour_of_half = (time.hour + 11) % 12 + 1;
        let days_since_monday = (time.weekday + 6) % 7;
        let (value, digits) = match letter {
            b'C' => (time.year().div_euclid(100), 1),
            b'd' | b'e' => (time.day.into(), 2),
            b'g' => (self.iso_year_and_week().0.rem_euclid(100), 2),
            b'G' => (self.iso_year_and_week().0, 1),
            b'H' | b'k' => (time.hour.into(), 2),
            b'I' | b'l' => (hour_of_half.into(), 2),
            b'j' => ((time.day_of_year + 1).into(), 3),
            b'm' => ((time.month + 1).into(), 2),
            b'M' => (time.minute.into(), 2),
            b's' => (self.seconds_since_epoch, 1),
            b'S' => (time.second.into(), 2),
            b'u' => ((days_since_monday + 1).into(), 1),
            b'U' => (((time.day_of_year - time.weekday + 7) / 7).into(), 2),
            b'V' => (self.iso_year_and_week().1.into(), 2),
            b'w' => (time.weekday.into(), 1),
            b'W' => (((time.day_of_year - days_since_monday + 7) / 7).into(), 2),
            b'y' => (time.year().rem_euclid(100), 2),
            b'Y' => (time.year(), 1),
            _ => return None,
        };
        let padding = if matches!(letter, b'e' | b'k' | b'l' | b's') { Padding::Spaces } else { Padding::Zeros };
        Some(Number { value, digits, padding })
    }

    /// A week of ISO 8601 starts on a Monday, and belongs to the year of its Thursday.
    fn iso_year_and_week(&self) -> (i64, i32) {
        let days_in = |year| 365 + i32::from(is_leap_year(year));
        let mut year = self.time.year();
        let mut thursday = self.time.day_of_year - (self.time.weekday + 6) % 7 + 3;
        if thursday < 0 {
            year -= 1;
            thursday += days_in(year);
        } else if thursday >= days_in(year) {
            thursday -= days_in(year);
            year += 1;
        }
        (year, thursday / 7 + 1)
    }

    /// Writes a number in the locale's era or digits. Returns false if none is asked for, or the locale has none.
    fn write_local_number(&self, conversion: &Conversion, letter: u8, out: &mut Vec<u8>) -> bool {
        let (Some(locale), Some(_)) = (self.locale, conversion.modifier) else { return false };
        if letter == b's' {
            return false;
        }
        let (mut local, mut plain) = (Vec::new(), Vec::new());
        locale.format(conversion.modifier, letter, &self.time, &mut local);
        locale.format(None, letter, &self.time, &mut plain);
        if local == plain {
            return false;
        }
        // The year of an era is in ordinary digits, so the flags for numbers apply to it.
        if conversion.padding == Some(Padding::None) && letter == b'y' && local.len() > 1 && local[0] == b'0' {
            local.remove(0);
        }
        out.extend(local);
        true
    }

    /// `%z`. The width applies to the sign and to the digits in turn, as it does in glibc.
    fn write_offset(&self, conversion: &Conversion, out: &mut Vec<u8>) -> Fallible {
        let start = out.len();
        out.push(if self.time.utc_offset < 0 { b'-' } else { b'+' });
        pad_text(out, start, conversion)?;
        let minutes = i64::from(self.time.utc_offset.abs() / 60);
        let number = Number { value: minutes / 60 * 100 + minutes % 60, digits: 4, padding: Padding::Zeros };
        write_number(&number, conversion, out)
    }

    /// Writes a conversion that is not a number. Returns false if there is no such conversion.
    fn write_text(&self, modifier: Option<u8>, letter: u8, out: &mut Vec<u8>) -> Fallible<bool> {
        let time = &self.time;
        if let Some(locale) = self.locale
            && b"aAbBhcpPrxX".contains(&letter)
        {
            locale.format(modifier, if letter == b'P' { b'p' } else { letter }, time, out);
            return Ok(true);
        }
        if let Some(format) = expansion(letter) {
            self.write(format, out)?;
            return Ok(true);
        }
        let text = match letter {
            b'a' => &WEEKDAYS[time.weekday as usize][..ABBREVIATED],
            b'A' => WEEKDAYS[time.weekday as usize],
            b'b' | b'h' => &MONTHS[time.month as usize][..ABBREVIATED],
            b'B' => MONTHS[time.month as usize],
            b'p' | b'P' => HALVES_OF_DAY[usize::from(time.hour >= 12)],
            b'Z' => time.zone_abbreviation,
            b'n' => "\n",
            b't' => "\t",
            b'%' => "%",
            _ => return Ok(false),
        };
        out.extend_from_slice(text.as_bytes());
        Ok(true)
    }

    fn apply_case(&self, conversion: &Conversion, letter: u8, text: &mut [u8]) {
        let is_lower = letter == b'P' || (conversion.swaps_case && matches!(letter, b'p' | b'Z'));
        let is_upper = conversion.is_upper || (conversion.swaps_case && b"aAbBh".contains(&letter));
        if !is_lower && !is_upper {
            return;
        }
        for byte in text {
            if byte.is_ascii() || self.locale.is_none() {
                *byte = if is_lower { byte.to_ascii_lowercase() } else { byte.to_ascii_uppercase() };
            } else {
                let cases = locale::byte_info(*byte);
                *byte = if is_lower { cases.lower } else { cases.upper };
            }
        }
    }
}
