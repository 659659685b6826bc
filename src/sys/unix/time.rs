//! What the system knows about times: its time zones, and how a locale writes dates.
//!
//! rawk formats and parses times itself, because C libraries differ in what they accept. It asks the C library only for
//! what a [`TimeLocale`] defines, such as the name of a month.

#![allow(unsafe_code)]

use super::calendar::CalendarTime;
use super::locale::{self, Locale};
use super::platform::HAS_LOCALES;
use jiff::tz::TimeZone;
use std::ffi::{CStr, CString};
use std::path::{Path, PathBuf};

/// The value of TZ that stands for the machine's own zone.
pub const LOCAL_ZONE: &str = "/etc/localtime";

/// The TZif file that a value of TZ would name.
pub fn zone_file(name: &str) -> Option<PathBuf> {
    if name.starts_with('/') {
        return Some(name.into());
    }
    let folder = std::env::var("TZDIR").unwrap_or_else(|_| "/usr/share/zoneinfo".into());
    Some(Path::new(&format!("{folder}/{name}")).into())
}

/// A zone that the system knows without a file. Unix has none.
pub fn built_in_zone(_name: &str) -> Option<TimeZone> {
    None
}

/// The environment's locale for times.
#[derive(Clone, Copy)]
pub struct TimeLocale(&'static Locale);

/// Converts a time for the C library. The result points to `zone`.
fn to_c(time: &CalendarTime, zone: &CStr) -> libc::tm {
    libc::tm {
        tm_year: time.years_since_1900,
        tm_mon: time.month,
        tm_mday: time.day,
        tm_hour: time.hour,
        tm_min: time.minute,
        tm_sec: time.second,
        tm_wday: time.weekday,
        tm_yday: time.day_of_year,
        tm_isdst: time.is_dst.into(),
        tm_gmtoff: time.utc_offset.into(),
        tm_zone: zone.as_ptr() as _,
    }
}

/// The C library's `strftime`, in the thread's locale. It appends nothing for a result of `MAX_LEN` bytes or more.
pub fn format_in_c(format: &CStr, time: &CalendarTime, out: &mut Vec<u8>) {
    const MAX_LEN: usize = 512;
    let mut zone = [0; 64];
    let zone_len = time.zone_abbreviation.len().min(zone.len() - 1);
    zone[..zone_len].copy_from_slice(&time.zone_abbreviation.as_bytes()[..zone_len]);
    let time = to_c(time, CStr::from_bytes_until_nul(&zone).unwrap_or_default());
    let mut buffer = [0u8; MAX_LEN];
    // SAFETY: `strftime` is given the buffer's length, and both the format and `tm_zone` are live C strings.
    let len = unsafe { libc::strftime(buffer.as_mut_ptr().cast(), buffer.len(), format.as_ptr(), &time) };
    out.extend_from_slice(&buffer[..len]);
}

/// The C library's `strptime`, in the thread's locale. Fields that the format lacks are those of the start of 1970.
pub fn parse_in_c(text: &[u8], format: &[u8]) -> Option<CalendarTime<'static>> {
    let (text, format) = (CString::new(text).ok()?, CString::new(format).ok()?);
    let mut time = to_c(&CalendarTime { years_since_1900: 70, day: 1, ..CalendarTime::default() }, c"");
    // SAFETY: both strings come from a `CString`, and `time` is valid for writes.
    if unsafe { libc::strptime(text.as_ptr(), format.as_ptr(), &mut time) }.is_null() {
        return None;
    }
    Some(CalendarTime {
        years_since_1900: time.tm_year,
        month: time.tm_mon,
        day: time.tm_mday,
        hour: time.tm_hour,
        minute: time.tm_min,
        second: time.tm_sec,
        ..CalendarTime::default()
    })
}

impl TimeLocale {
    /// `None` if it has the C locale's rules, or is not installed. musl has only those rules.
    pub fn of_environment() -> Option<TimeLocale> {
        if HAS_LOCALES { locale::for_times().map(TimeLocale) } else { None }
    }

    /// Appends the text of one conversion of `strftime`, which may have the modifier `E` or `O`.
    pub fn format(self, modifier: Option<u8>, letter: u8, time: &CalendarTime, out: &mut Vec<u8>) {
        let format = match modifier {
            Some(modifier) => [b'%', modifier, letter, 0],
            None => [b'%', letter, 0, 0],
        };
        self.0.scoped(|| format_in_c(CStr::from_bytes_until_nul(&format).unwrap_or_default(), time, out));
    }

    /// The format that `%c`, `%x`, `%X` or `%r` stands for.
    pub fn expansion(self, letter: u8) -> Option<Vec<u8>> {
        let item = match letter {
            b'c' => libc::D_T_FMT,
            b'x' => libc::D_FMT,
            b'X' => libc::T_FMT,
            b'r' => libc::T_FMT_AMPM,
            _ => return None,
        };
        Some(self.0.information(item))
    }

    /// Parses with the C library, which alone knows the locale's eras and digits.
    pub fn parse(self, text: &[u8], format: &[u8]) -> Option<CalendarTime<'static>> {
        self.0.scoped(|| parse_in_c(text, format))
    }
}
