//! What the system knows about times. Windows has no files of time zones, so `jiff` brings a copy of them.

use super::calendar::CalendarTime;
use jiff::tz::TimeZone;
use std::path::{Path, PathBuf};

/// The value of TZ that stands for the machine's own zone.
pub const LOCAL_ZONE: &str = "localtime";

/// The TZif file that a value of TZ would name: a whole path, or one below TZDIR.
pub fn zone_file(name: &str) -> Option<PathBuf> {
    if Path::new(name).is_absolute() {
        return Some(name.into());
    }
    std::env::var_os("TZDIR").map(|folder| Path::new(&folder).join(name))
}

/// A zone that is known without a file.
pub fn built_in_zone(name: &str) -> Option<TimeZone> {
    if name == LOCAL_ZONE { TimeZone::try_system().ok() } else { TimeZone::get(name).ok() }
}

/// The environment's locale for times. There is none, so this type has no values.
#[derive(Clone, Copy)]
pub enum TimeLocale {}

impl TimeLocale {
    pub fn of_environment() -> Option<TimeLocale> {
        None
    }

    pub fn format(self, _modifier: Option<u8>, _letter: u8, _time: &CalendarTime, _out: &mut Vec<u8>) {
        match self {}
    }

    pub fn expansion(self, _letter: u8) -> Option<Vec<u8>> {
        match self {}
    }

    pub fn parse(self, _text: &[u8], _format: &[u8]) -> Option<CalendarTime<'static>> {
        match self {}
    }
}
