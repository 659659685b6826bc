//! The formats of `strptime`, as GNU systems read them, on every platform.
//!
//! A [`Parser`] collects what the text says, and only then derives the date, because conversions may come in any order.
//! Text after the end of the format is ignored. The locale's words and formats are accepted beside the C locale's.

use super::conversion::{ABBREVIATED, Conversion, HALVES_OF_DAY, MONTHS, WEEKDAYS, expansion, is_leap_year};
use crate::sys::calendar::CalendarTime;
use crate::sys::locale;
use crate::sys::time::TimeLocale;

/// What `strptime` has read.
#[derive(Debug, PartialEq)]
pub enum ParsedTime {
    /// The year, month, day, hour, minute and second. Those that the format lacks are taken from the start of 1970. The
    /// day may lie outside its month.
    Local([i64; 6]),
    /// Seconds since the epoch, from a format with `%s`.
    Instant(i64),
}

impl From<CalendarTime<'_>> for ParsedTime {
    fn from(time: CalendarTime) -> ParsedTime {
        let [month, day, hour, minute, second] =
            [time.month + 1, time.day, time.hour, time.minute, time.second].map(i64::from);
        ParsedTime::Local([time.year(), month, day, hour, minute, second])
    }
}

/// Names, each with the number that it stands for.
type Names = Vec<(Vec<u8>, i64)>;

/// The words that a time may contain.
pub struct Vocabulary {
    locale: Option<TimeLocale>,
    weekdays: Names,
    months: Names,
    halves_of_day: Names,
}

impl Vocabulary {
    pub fn new(locale: Option<TimeLocale>) -> Vocabulary {
        let names = |english: &[&str], conversions: &[(Option<u8>, u8)]| {
            let mut names = Names::new();
            for (number, name) in (0..).zip(english) {
                // One of these fields is the one that the conversions show.
                let time =
                    CalendarTime { weekday: number % 7, month: number, hour: number % 2 * 12, ..Default::default() };
                let abbreviation = name.get(..ABBREVIATED).unwrap_or(name);
                names.extend([*name, abbreviation].map(|name| (name.into(), number.into())));
                let Some(locale) = locale else { continue };
                for &(modifier, letter) in conversions {
                    let mut local = Vec::new();
                    locale.format(modifier, letter, &time, &mut local);
                    names.push((local, number.into()));
                }
            }
            // The longest name that matches is the right one.
            names.sort_by_key(|(name, _)| std::cmp::Reverse(name.len()));
            names
        };
        Vocabulary {
            locale,
            weekdays: names(&WEEKDAYS, &[(None, b'A'), (None, b'a')]),
            months: names(&MONTHS, &[(None, b'B'), (None, b'b'), (Some(b'O'), b'B'), (Some(b'O'), b'b')]),
            halves_of_day: names(&HALVES_OF_DAY, &[(None, b'p')]),
        }
    }

    /// `None` if the text does not fit the format.
    pub fn parse(&self, text: &[u8], format: &[u8]) -> Option<ParsedTime> {
        let mut parser = Parser { vocabulary: self, rest: text, fields: Fields::default(), needs_locale: false };
        let matched = parser.match_format(format);
        if parser.needs_locale
            && let Some(locale) = self.locale
        {
            return locale.parse(text, format).map(ParsedTime::from);
        }
        matched?;
        Some(parser.fields.resolve())
    }
}

/// What the conversions have found so far.
#[derive(Clone, Copy, Default)]
struct Fields {
    instant: Option<i64>,
    century: Option<i64>,
    year: Option<i64>,
    /// Whether the year came from two digits, to which a century can be added.
    is_year_short: bool,
    month: Option<i64>,
    day: Option<i64>,
    day_of_year: Option<i64>,
    weekday: Option<i64>,
    /// A week's number, and the weekday with which weeks start.
    week: Option<(i64, i64)>,
    hour: i64,
    is_hour_of_half: bool,
    is_afternoon: bool,
    minute: i64,
    second: i64,
}

impl Fields {
    fn resolve(&self) -> ParsedTime {
        if let Some(seconds) = self.instant {
            return ParsedTime::Instant(seconds);
        }
        let year = match (self.century, self.year) {
            (Some(century), Some(year)) if self.is_year_short => century * 100 + year % 100,
            (Some(century), _) => century * 100,
            (None, year) => year.unwrap_or(1970),
        };
        let (month, day) = match self.effective_day_of_year(year) {
            Some(day_of_year) => month_and_day(year, day_of_year),
            None => (1, 1),
        };
        let hour = self.hour + if self.is_hour_of_half && self.is_afternoon { 12 } else { 0 };
        ParsedTime::Local([year, self.month.unwrap_or(month), self.day.unwrap_or(day), hour, self.minute, self.second])
    }

    /// The day of the year, from 0, that supplies a missing month or day. As in glibc, `%j` counts only beside another
    /// part of a date, and with a weekday only if there is a week too.
    fn effective_day_of_year(&self, year: i64) -> Option<i64> {
        match (self.weekday, self.week) {
            (Some(weekday), Some((week, first_weekday))) => {
                let first_week_start = (first_weekday - weekday_of_new_year(year)).rem_euclid(7);
                let from_week = first_week_start + (week - 1) * 7 + (weekday - first_weekday).rem_euclid(7);
                Some(self.day_of_year.unwrap_or(from_week))
            }
            (Some(_), None) => None,
            (None, _) => self.century.or(self.year).or(self.month).or(self.day).and(self.day_of_year),
        }
    }
}

/// Sunday is 0.
fn weekday_of_new_year(year: i64) -> i64 {
    let before = year - 1;
    (1 + before + before.div_euclid(4) - before.div_euclid(100) + before.div_euclid(400)).rem_euclid(7)
}

/// A day before the year is counted from January, and one after it from December.
fn month_and_day(year: i64, day_of_year: i64) -> (i64, i64) {
    let (mut month, mut day) = (1, day_of_year + 1);
    for length in [31, 28 + i64::from(is_leap_year(year)), 31, 30, 31, 30, 31, 31, 30, 31, 30] {
        if day <= length {
            break;
        }
        (month, day) = (month + 1, day - length);
    }
    (month, day)
}

/// C's `isspace`, which unlike Rust's includes the vertical tab.
fn is_space(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == 0x0b
}

fn fold_case(byte: u8) -> u8 {
    if byte.is_ascii() { byte.to_ascii_lowercase() } else { locale::byte_info(byte).lower }
}

/// Its methods return `None` if the text does not fit.
struct Parser<'p> {
    vocabulary: &'p Vocabulary,
    /// The text that has not been read.
    rest: &'p [u8],
    fields: Fields,
    /// Whether the format has asked for the locale's eras or digits.
    needs_locale: bool,
}

impl Parser<'_> {
    fn match_format(&mut self, mut format: &[u8]) -> Option<()> {
        while let Some(&byte) = format.split_off_first() {
            if byte == b'%' {
                let conversion = Conversion::take(&mut format);
                self.match_conversion(conversion.modifier, conversion.letter?)?;
            } else if is_space(byte) {
                self.skip_while(is_space);
            } else {
                self.rest = self.rest.strip_prefix(&[byte])?;
            }
        }
        Some(())
    }

    fn match_conversion(&mut self, modifier: Option<u8>, letter: u8) -> Option<()> {
        if let Some(modifier) = modifier {
            self.needs_locale = true;
            let accepted: &[u8] = if modifier == b'E' { b"cCxXyY" } else { b"bBhdeHImMSUVwWy" };
            if !accepted.contains(&letter) {
                return None;
            }
        }
        let vocabulary = self.vocabulary;
        match letter {
            b'a' | b'A' => self.fields.weekday = Some(self.name(&vocabulary.weekdays)?),
            b'b' | b'B' | b'h' => self.fields.month = Some(self.name(&vocabulary.months)? + 1),
            b'C' => self.fields.century = Some(self.number(0, 99)?),
            b'd' | b'e' => self.fields.day = Some(self.number(1, 31)?),
            b'H' | b'k' => (self.fields.hour, self.fields.is_hour_of_half) = (self.number(0, 23)?, false),
            b'I' | b'l' => (self.fields.hour, self.fields.is_hour_of_half) = (self.number(1, 12)? % 12, true),
            b'j' => self.fields.day_of_year = Some(self.number(1, 366)? - 1),
            b'm' => self.fields.month = Some(self.number(1, 12)?),
            b'M' => self.fields.minute = self.number(0, 59)?,
            b'p' => self.fields.is_afternoon = self.name(&vocabulary.halves_of_day)? == 1,
            b's' => self.fields.instant = Some(self.instant()?),
            b'S' => self.fields.second = self.number(0, 61)?,
            b'u' => self.fields.weekday = Some(self.number(1, 7)? % 7),
            b'U' => self.fields.week = Some((self.number(0, 53)?, 0)),
            b'w' => self.fields.weekday = Some(self.number(0, 6)?),
            b'W' => self.fields.week = Some((self.number(0, 53)?, 1)),
            b'y' => {
                let year = self.number(0, 99)?;
                self.fields.year = Some(year + if year >= 69 { 1900 } else { 2000 });
                self.fields.is_year_short = true;
            }
            b'Y' => (self.fields.year, self.fields.is_year_short) = (Some(self.number(0, 9999)?), false),
            b'n' | b't' => _ = self.skip_while(is_space),
            b'%' => self.rest = self.rest.strip_prefix(b"%")?,
            // The year and week of ISO 8601, and the zone, are read and not used.
            b'g' => _ = self.number(0, 99)?,
            b'G' => _ = self.digits()?,
            b'V' => _ = self.number(0, 53)?,
            b'z' => self.skip_offset()?,
            b'Z' => {
                self.skip_while(is_space);
                self.skip_while(|byte| !is_space(byte));
            }
            _ => self.match_expansion(letter)?,
        }
        Some(())
    }

    /// Matches a conversion like `%x` by the locale's format, or else by the C locale's.
    fn match_expansion(&mut self, letter: u8) -> Option<()> {
        let before = (self.rest, self.fields);
        if let Some(format) = self.vocabulary.locale.and_then(|locale| locale.expansion(letter))
            && !format.is_empty()
            && self.match_format(&format).is_some()
        {
            return Some(());
        }
        (self.rest, self.fields) = before;
        self.match_format(expansion(letter)?)
    }

    /// Returns how many bytes it has skipped.
    fn skip_while(&mut self, is_skipped: impl Fn(u8) -> bool) -> usize {
        let count = self.rest.iter().take_while(|&&byte| is_skipped(byte)).count();
        self.rest = &self.rest[count..];
        count
    }

    fn digit(&mut self) -> Option<i64> {
        let &[digit @ b'0'..=b'9', ref rest @ ..] = self.rest else { return None };
        self.rest = rest;
        Some((digit - b'0').into())
    }

    /// Reads one digit or more.
    fn digits(&mut self) -> Option<&[u8]> {
        let start = self.rest;
        let count = self.skip_while(|byte| byte.is_ascii_digit());
        (count > 0).then(|| &start[..count])
    }

    /// Reads seconds since the epoch. As in C, their year must fit in 32 bits.
    fn instant(&mut self) -> Option<i64> {
        const LAST: i64 = 67_768_036_191_676_799;
        let seconds = str::from_utf8(self.digits()?).ok()?.parse().ok()?;
        (seconds <= LAST).then_some(seconds)
    }

    /// Reads a number in a range. It stops before a digit that could only exceed `most`, so `%m%d` reads `75`.
    fn number(&mut self, least: i64, most: i64) -> Option<i64> {
        self.skip_while(is_space);
        let mut number = self.digit()?;
        for _ in 0..most.ilog10() {
            if number * 10 > most {
                break;
            }
            let Some(digit) = self.digit() else { break };
            number = number * 10 + digit;
        }
        (least..=most).contains(&number).then_some(number)
    }

    fn name(&mut self, names: &Names) -> Option<i64> {
        let starts_with = |name: &[u8]| {
            let is_same = |(&a, &b): (&u8, &u8)| a == b || fold_case(a) == fold_case(b);
            name.len() <= self.rest.len() && name.iter().zip(self.rest).all(is_same)
        };
        let (name, number) = names.iter().find(|(name, _)| starts_with(name))?;
        self.rest = &self.rest[name.len()..];
        Some(*number)
    }

    /// Skips `Z`, `+hh`, `+hhmm` or `+hh:mm`.
    fn skip_offset(&mut self) -> Option<()> {
        self.skip_while(is_space);
        match self.rest.split_off_first()? {
            b'Z' => return Some(()),
            b'+' | b'-' => {}
            _ => return None,
        }
        self.digit()?;
        self.digit()?;
        self.rest = self.rest.strip_prefix(b":").unwrap_or(self.rest);
        let Some(tens_of_minutes) = self.digit() else { return Some(()) };
        self.digit()?;
        (tens_of_minutes < 6).then_some(())
    }
}
