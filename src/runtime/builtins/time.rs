//! `systime`, `strftime` and `mktime`.
//!
//! Time zones are resolved with `jiff`, so a program can assign `ENVIRON["TZ"]` without changing the process's zone.
//! The C library does the formatting, because it knows the locale. [`Clock`] caches the last zone and the buffers.

use crate::bytecode::Special;
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail, too_long};
use crate::runtime::vars::DEFAULT_TIME_FORMAT;
use crate::sys::time::{CalendarTime, ParsedTime};
use crate::sys::{self, os_str};
use crate::value::{Key, MAX_STRING, Value, lossy};
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp, civil};
use std::ffi::{CStr, CString};
use std::io::Read;

pub fn now() -> f64 {
    Timestamp::now().as_second() as f64
}

/// The file that a value of TZ names.
fn zone_file(name: &str) -> String {
    let folder = std::env::var("TZDIR").unwrap_or_else(|_| "/usr/share/zoneinfo".into());
    if name.starts_with('/') { name.into() } else { format!("{folder}/{name}") }
}

/// Whether a value of TZ names a file outside the system's zone directory.
fn is_path(name: &str) -> bool {
    name.starts_with('/') || name.split('/').any(|part| part == "..")
}

/// Parses a TZif file, or failing that, `name` as a POSIX rule. As in C, an invalid zone is UTC.
fn zone_from(name: &str, file: Option<std::fs::File>) -> TimeZone {
    let mut contents = Vec::new();
    // A zone takes a few kilobytes, and the name may be that of an endless device.
    let read = file.and_then(|file| file.take(1 << 20).read_to_end(&mut contents).ok());
    let from_file = read.and_then(|_| TimeZone::tzif(name, &contents).ok());
    // A rule with a daylight-saving name and no dates, like `EST5EDT`, uses the dates of the United States.
    let rule = || TimeZone::posix(name).or_else(|_| TimeZone::posix(&format!("{name},M3.2.0,M11.1.0"))).ok();
    from_file.or_else(rule).unwrap_or(TimeZone::UTC)
}

/// The calendar repeats after 400 years, which are this many seconds.
const CYCLE: i64 = 146_097 * 86_400;

/// How many cycles to subtract from a time to bring it within a few thousand years of 1970, the range of `jiff`.
fn cycles_beyond(seconds: i64) -> i64 {
    let cycles = seconds / CYCLE;
    cycles - cycles.clamp(-10, 10)
}

/// The local time, and the name of its zone. `None` if the year is too large for C.
fn broken_down(seconds: i64, zone: &TimeZone) -> Option<CalendarTime> {
    let cycles = cycles_beyond(seconds);
    let time = Timestamp::from_second(seconds - cycles * CYCLE).ok()?;
    let info = zone.to_offset_info(time);
    let local = info.offset().to_datetime(time);
    Some(CalendarTime {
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
        zone_abbreviation: CString::new(info.abbreviation()).ok()?,
    })
}

/// Appends `format`, which has no NUL, to `out` as a C string for `strftime`. `%s` is expanded here, because C would
/// use the process's zone for it. A sentinel character is added, so an empty result means the buffer was too small.
fn prepare_format(mut format: &[u8], seconds: i64, out: &mut Vec<u8>) {
    while let Some(percent) = format.iter().position(|&byte| byte == b'%') {
        let flags = format[percent + 1..].iter().take_while(|byte| b"_-^#0123456789EO".contains(byte)).count();
        let (spec, letter) = (&format[percent + 1..][..flags], format.get(percent + 1 + flags));
        let end = format.len().min(percent + flags + 2);
        if letter == Some(&b's') {
            let width: usize = lossy(spec).trim_matches(|c: char| !c.is_ascii_digit()).parse().unwrap_or(0).min(1000);
            out.extend_from_slice(&format[..percent]);
            let number =
                if spec.starts_with(b"0") { format!("{seconds:0width$}") } else { format!("{seconds:width$}") };
            out.extend_from_slice(number.as_bytes());
        } else {
            out.extend_from_slice(&format[..end]);
        }
        format = &format[end..];
    }
    out.extend_from_slice(format);
    out.extend_from_slice(b"!\0");
}

#[derive(Default)]
pub struct Clock {
    /// The value that TZ had last, and its zone.
    zone: Option<(Option<Vec<u8>>, TimeZone)>,
    format: Vec<u8>,
    /// The buffer that C's `strftime` writes to.
    output: Vec<u8>,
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
        let text = name.as_deref().map_or("/etc/localtime".into(), lossy);
        let text = text.strip_prefix(':').unwrap_or(&text);
        let is_set_by_program = || name.is_some() && name != os_str::environment_variable("TZ");
        if core.settings.sandbox && is_path(text) && is_set_by_program() {
            return fail("the sandbox does not let TZ name a file; name a zone, like \"Asia/Tokyo\"");
        }
        let path = zone_file(text);
        let zone = zone_from(text, core.streams.with_descriptor(|| std::fs::File::open(&path)).ok());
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
        let Some(time) = broken_down(seconds as i64, &zone) else { return Ok(Value::EMPTY) };
        // C stops at a NUL, so the pieces between NULs are formatted separately. A NUL replaces each one's sentinel.
        let mut len = 0;
        for piece in format.bytes().split(|&byte| byte == 0) {
            len += self.write(piece, &time, seconds as i64, core.settings.uses_locale, len)?;
            self.output[len - 1] = 0;
        }
        Ok(Value::text(&self.output[..len - 1]))
    }

    /// Formats `time` into `output` at offset `at`. Returns the number of bytes written, including the sentinel.
    fn write(
        &mut self,
        format: &[u8],
        time: &CalendarTime,
        seconds: i64,
        uses_locale: bool,
        at: usize,
    ) -> Fallible<usize> {
        self.format.clear();
        prepare_format(format, seconds, &mut self.format);
        let format = CStr::from_bytes_with_nul(&self.format).expect("the format has no other NUL");
        loop {
            match time.format(format, uses_locale, &mut self.output[at..]) {
                0 if self.output.len() > MAX_STRING / 2 => return Err(too_long()),
                0 => self.output.resize(2 * self.output.len() + 256, 0),
                len => return Ok(len),
            }
        }
    }

    /// `strptime` of the time extension. -1 if the text does not fit the format.
    pub fn strptime(&mut self, text: &CStr, format: &CStr, core: &mut Core) -> Fallible<f64> {
        let zone = self.zone(None, core)?;
        let seconds = match sys::time::parse(text, format, core.settings.uses_locale) {
            Some(ParsedTime::Local(numbers)) => seconds_since_epoch(&numbers.map(i64::from), &zone),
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
