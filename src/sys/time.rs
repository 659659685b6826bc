//! A calendar time in portable form, which is formatted and parsed through the C library's `struct tm`.

#![allow(unsafe_code)]

use super::locale;
use std::ffi::{CStr, CString};

/// A broken-down time. The fields count as those of C's `struct tm` do.
pub struct CalendarTime {
    pub years_since_1900: i32,
    /// January is 0.
    pub month: i32,
    /// The first of the month is 1.
    pub day: i32,
    pub hour: i32,
    pub minute: i32,
    pub second: i32,
    /// Sunday is 0.
    pub weekday: i32,
    /// The first of January is 0.
    pub day_of_year: i32,
    pub is_dst: bool,
    /// Seconds east of UTC.
    pub utc_offset: i32,
    pub zone_abbreviation: CString,
}

impl CalendarTime {
    /// `strftime`, in the environment's locale if `uses_locale`. Returns how many bytes it wrote to `buffer`, or zero
    /// if they do not fit.
    pub fn format(&self, format: &CStr, uses_locale: bool, buffer: &mut [u8]) -> usize {
        let time = libc::tm {
            tm_year: self.years_since_1900,
            tm_mon: self.month,
            tm_mday: self.day,
            tm_hour: self.hour,
            tm_min: self.minute,
            tm_sec: self.second,
            tm_wday: self.weekday,
            tm_yday: self.day_of_year,
            tm_isdst: self.is_dst.into(),
            tm_gmtoff: self.utc_offset.into(),
            tm_zone: self.zone_abbreviation.as_ptr() as _,
        };
        // SAFETY: `strftime` is given the buffer's length, and both the format and `tm_zone` are live C strings.
        let write = || unsafe { libc::strftime(buffer.as_mut_ptr().cast(), buffer.len(), format.as_ptr(), &time) };
        locale::with_time_locale(uses_locale, write)
    }
}

/// What `strptime` has read.
pub enum ParsedTime {
    /// The year, month, day, hour, minute and second, as a calendar and a clock show them. Those that the format lacks
    /// are taken from the start of 1970.
    Local([i32; 6]),
    /// Seconds since the epoch, from a format with `%s`.
    Instant(i64),
}

/// Whether a format has the conversion `%s`.
fn reads_instant(format: &[u8]) -> bool {
    let mut bytes = format.iter();
    while bytes.any(|&byte| byte == b'%') {
        if bytes.find(|byte| !b"_-^#0123456789EO".contains(byte)) == Some(&b's') {
            return true;
        }
    }
    false
}

/// `strptime`, in the environment's locale if `uses_locale`.
pub fn parse(text: &CStr, format: &CStr, uses_locale: bool) -> Option<ParsedTime> {
    let mut time = locale::with_time_locale(uses_locale, || locale::parse_time(text, format))?;
    if reads_instant(format.to_bytes()) {
        // The C library has converted the instant to the process's zone, which need not be the program's.
        // SAFETY: `time` is an initialised `tm` that nothing else refers to.
        return Some(ParsedTime::Instant(unsafe { libc::mktime(&mut time) }));
    }
    let year = time.tm_year.checked_add(1900)?;
    Some(ParsedTime::Local([year, time.tm_mon + 1, time.tm_mday, time.tm_hour, time.tm_min, time.tm_sec]))
}
