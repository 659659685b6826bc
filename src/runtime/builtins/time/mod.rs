//! `systime`, `strftime`, `mktime` and `strptime`.
//!
//! Time zones are resolved with `jiff`, so a program can assign `ENVIRON["TZ"]` without changing the process's zone.
//! `format.rs` and `parse.rs` interpret formats, so that no result depends on the C library. [`Clock`] caches the last
//! zone, a buffer and the names of months.

mod conversion;
mod format;
mod parse;
#[cfg(all(test, target_os = "linux", target_env = "gnu"))]
mod tests;

use crate::bytecode::Special;
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::vars::DEFAULT_TIME_FORMAT;
use crate::sys::calendar::CalendarTime;
use crate::sys::os_str;
use crate::sys::time::{LOCAL_ZONE, TimeLocale, built_in_zone, zone_file};
use crate::value::{Key, Value, lossy};
use format::Formatter;
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp, civil};
use parse::{ParsedTime, Vocabulary};
use std::io::Read;
use std::path::{Component, Path};

pub fn now() -> f64 {
    Timestamp::now().as_second() as f64
}

/// Whether a value of TZ names a file outside the system's zone directory.
fn is_path(name: &str) -> bool {
    Path::new(name).components().any(|part| !matches!(part, Component::Normal(_) | Component::CurDir))
}

/// Parses a TZif file. Failing that, `name` is a built-in zone or a POSIX rule. As in C, an invalid zone is UTC.
fn zone_from(name: &str, file: Option<std::fs::File>) -> TimeZone {
    let mut contents = Vec::new();
    // A zone takes a few kilobytes, and the name may be that of an endless device.
    let read = file.and_then(|file| file.take(1 << 20).read_to_end(&mut contents).ok());
    let from_file = read.and_then(|_| TimeZone::tzif(name, &contents).ok());
    // A rule with a daylight-saving name and no dates, like `EST5EDT`, uses the dates of the United States.
    let rule = || TimeZone::posix(name).or_else(|_| TimeZone::posix(&format!("{name},M3.2.0,M11.1.0"))).ok();
    from_file.or_else(|| built_in_zone(name)).or_else(rule).unwrap_or(TimeZone::UTC)
}

/// The calendar repeats after 400 years, which are this many seconds.
const CYCLE: i64 = 146_097 * 86_400;

/// How many cycles to subtract from a time to bring it within a few thousand years of 1970, the range of `jiff`.
fn cycles_beyond(seconds: i64) -> i64 {
    let cycles = seconds / CYCLE;
    cycles - cycles.clamp(-10, 10)
}

/// Calls `body` with the local time. `None` if the year is too large for C.
fn with_calendar_time<T>(seconds: i64, zone: &TimeZone, body: impl FnOnce(CalendarTime) -> T) -> Option<T> {
    let cycles = cycles_beyond(seconds);
    let time = Timestamp::from_second(seconds - cycles * CYCLE).ok()?;
    let info = zone.to_offset_info(time);
    let local = info.offset().to_datetime(time);
    Some(body(CalendarTime {
        years_since_1900: (i64::from(local.year()) + 400 * cycles - 1900).try_into().ok()?,
        month: (local.month() - 1).into(),
        day: local.day().into(),
        hour: local.hour().into(),
        minute: local.minute().into(),
        second: local.second().into(),
        weekday: local.weekday().to_sunday_zero_offset().into(),
        day_of_year: (local.day_of_year() - 1).into(),
        is_dst: info.dst().is_dst(),
        utc_offset: info.offset().seconds(),
        zone_abbreviation: info.abbreviation(),
    }))
}

/// Appends a time to `out`, or nothing if its year is too large for C.
fn format_in_zone(
    format: &[u8],
    seconds: i64,
    zone: &TimeZone,
    locale: Option<TimeLocale>,
    out: &mut Vec<u8>,
) -> Fallible {
    let write = |time: CalendarTime| Formatter { time, seconds_since_epoch: seconds, locale }.write(format, out);
    with_calendar_time(seconds, zone, write).unwrap_or(Ok(()))
}

fn time_locale(core: &Core) -> Option<TimeLocale> {
    if core.settings.uses_locale { TimeLocale::of_environment() } else { None }
}

#[derive(Default)]
pub struct Clock {
    /// The value that TZ had last, and its zone.
    zone: Option<(Option<Vec<u8>>, TimeZone)>,
    /// The buffer that `strftime` writes to.
    output: Vec<u8>,
    vocabulary: Option<Box<Vocabulary>>,
}

impl Clock {
    /// UTC if the `utc` argument is present and true. Otherwise the zone of TZ, which the program may have assigned.
    pub(super) fn zone(&mut self, utc: Option<&Value>, core: &mut Core) -> Fallible<TimeZone> {
        if utc.is_some_and(|flag| core.convert.truth(flag)) {
            return Ok(TimeZone::posix("GMT0").unwrap_or(TimeZone::UTC));
        }
        let name = match (core.variables.special(Special::Environ).as_array(), &self.zone) {
            (Some(environment), _) => {
                environment.borrow().get(&Key::named("TZ")).map(|name| core.convert.text(name).bytes().into())
            }
            (None, Some((_, zone))) => return Ok(zone.clone()),
            (None, None) => os_str::environment_variable("TZ"),
        };
        if let Some((cached_name, zone)) = &self.zone
            && *cached_name == name
        {
            return Ok(zone.clone());
        }
        let text = name.as_deref().map_or(LOCAL_ZONE.into(), lossy);
        let text = text.strip_prefix(':').unwrap_or(&text);
        let is_set_by_program = || name.is_some() && name != os_str::environment_variable("TZ");
        if core.settings.sandbox && is_path(text) && is_set_by_program() {
            return fail("the sandbox does not let TZ name a file; name a zone, like \"Asia/Tokyo\"");
        }
        let file = zone_file(text).and_then(|path| core.streams.with_descriptor(|| std::fs::File::open(&path)).ok());
        let zone = zone_from(text, file);
        self.zone = Some((name, zone.clone()));
        Ok(zone)
    }

    pub fn strftime(&mut self, arguments: &[Value], core: &mut Core) -> Fallible<Value> {
        let format =
            arguments.first().cloned().or_else(|| core.variables.procinfo_element(&[b"strftime"], &core.convert));
        let format = format.map_or(Value::text(DEFAULT_TIME_FORMAT.as_bytes()), |format| core.convert.text(&format));
        let seconds = arguments.get(1).map_or_else(now, |seconds| core.convert.number(seconds));
        let zone = self.zone(arguments.get(2), core)?;
        if seconds.is_nan() {
            return Ok(Value::EMPTY);
        }
        self.output.clear();
        format_in_zone(format.bytes(), seconds as i64, &zone, time_locale(core), &mut self.output)?;
        Ok(Value::text(&self.output))
    }

    /// `strptime` of the time extension. -1 if the text does not fit the format.
    pub fn strptime(&mut self, text: &[u8], format: &[u8], core: &mut Core) -> Fallible<f64> {
        let zone = self.zone(None, core)?;
        let vocabulary = self.vocabulary.get_or_insert_with(|| Box::new(Vocabulary::new(time_locale(core))));
        let seconds = match vocabulary.parse(text, format) {
            Some(ParsedTime::Local(numbers)) => seconds_since_epoch(&numbers, &zone),
            Some(ParsedTime::Instant(seconds)) => Some(seconds),
            None => None,
        };
        Ok(seconds.map_or(-1.0, |seconds| seconds as f64))
    }

    /// Parses `YYYY MM DD HH MM SS [DST]`, where a value out of range carries over. Returns -1 for invalid text.
    pub fn mktime(&mut self, arguments: &[Value], core: &mut Core) -> Fallible<f64> {
        let zone = self.zone(arguments.get(1), core)?;
        let text = core.convert.text(&arguments[0]);
        let mut rest = text.bytes();
        let numbers: Vec<i64> = std::iter::from_fn(|| take_integer(&mut rest)).take(7).collect();
        Ok(seconds_since_epoch(&numbers, &zone).map_or(-1.0, |seconds| seconds as f64))
    }
}

/// Removes leading white space and a signed integer from `rest`. `None` if there is none, or it overflows an `i32`.
fn take_integer(rest: &mut &[u8]) -> Option<i64> {
    *rest = rest.trim_ascii_start();
    let sign_len = usize::from(matches!(rest.first(), Some(b'+' | b'-')));
    let digits = rest[sign_len..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let number: i32 = lossy(rest.split_off(..sign_len + digits)?).parse().ok()?;
    Some(number.into())
}

fn seconds_since_epoch(numbers: &[i64], zone: &TimeZone) -> Option<i64> {
    let &[year, month, day, hour, minute, second, ref dst_flag @ ..] = numbers else { return None };
    let months = year * 12 + month - 1;
    let elapsed = (((day - 1) * 24 + hour) * 60 + minute) * 60 + second;
    // The month is taken from the first cycle after 2000, and the time is moved by as many whole cycles as it can be.
    let (cycles, month) = ((months - 24_000).div_euclid(4800), (months - 24_000).rem_euclid(4800));
    let first = civil::Date::new(2000 + (month / 12) as i16, (month % 12) as i8 + 1, 1).ok()?.at(0, 0, 0, 0);
    let as_utc = Offset::UTC.to_timestamp(first).ok()?.as_second() + cycles * CYCLE + elapsed;
    let shift = cycles_beyond(as_utc) * CYCLE;
    let local = Offset::UTC.to_datetime(Timestamp::from_second(as_utc - shift).ok()?);
    let guess = zone.to_timestamp(local).ok()?;
    let is_dst = match dst_flag.first() {
        Some(&flag) if flag >= 0 => flag > 0,
        _ => return Some(guess.as_second() + shift),
    };
    // The flag says whether daylight saving applies, whatever the date implies. Use the nearest offset that agrees.
    for days in [0, 1, -1, 90, -90, 180, -180] {
        let Ok(nearby) = guess.checked_add(SignedDuration::from_hours(24 * days)) else { continue };
        let info = zone.to_offset_info(nearby);
        if info.dst().is_dst() == is_dst {
            return Some(info.offset().to_timestamp(local).ok()?.as_second() + shift);
        }
    }
    Some(guess.as_second() + shift)
}
