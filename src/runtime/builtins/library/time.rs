//! `parse_time` and `format_time`. Unlike `strptime` and `strftime`, they keep fractions of a second, take a zone by
//! name, and ignore the locale.

use super::{is_missing, quoted, unreadable};
use crate::runtime::builtins::time::Clock;
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail};
use crate::value::{Value, lossy};
use jiff::Timestamp;
use jiff::fmt::temporal::Pieces;
use jiff::fmt::{rfc2822, strtime};
use jiff::tz::TimeZone;

/// The formats of a web server's access log. awk's default fields cut the offset off.
const ACCESS_LOG: [&str; 2] = ["%d/%b/%Y:%H:%M:%S %z", "%d/%b/%Y:%H:%M:%S"];

/// The text of an optional argument, or `None` if it is left out or empty.
fn optional(arguments: &[Value], index: usize, core: &Core) -> Option<Value> {
    arguments.get(index).filter(|value| !is_missing(value)).map(|value| core.convert.text(value))
}

/// The zone that the third argument names, or else the local one.
fn zone(arguments: &[Value], clock: &mut Clock, core: &mut Core) -> Fallible<TimeZone> {
    let Some(name) = optional(arguments, 2, core) else { return clock.zone(None, core) };
    match TimeZone::get(&lossy(name.bytes())) {
        Ok(zone) => Ok(zone),
        Err(_) => fail(format!("no time zone is named {}; names are like \"Asia/Tokyo\"", quoted(name.bytes()))),
    }
}

/// `parse_time(text [, format [, zone]])`
pub fn parse_time(arguments: &[Value], clock: &mut Clock, core: &mut Core) -> Fallible<Value> {
    let zone = zone(arguments, clock, core)?;
    let text = core.convert.text(&arguments[0]);
    let text = text.bytes().trim_ascii();
    if text.is_empty() {
        return Ok(Value::EMPTY);
    }
    let format = optional(arguments, 1, core);
    let time = match &format {
        Some(format) => by_format(text, format.bytes(), &zone).map_err(Some),
        None => recognize(text, &zone).ok_or(None),
    };
    match time {
        // A double cannot hold the nanoseconds, and rounding them could carry into the next day.
        Ok(time) => Ok(Value::number(time.as_second() as f64 + f64::from(time.subsec_microsecond()) / 1e6)),
        Err(Some(error)) => unreadable("parse_time", text, &format!("does not fit the format: {error}"), core),
        Err(None) => {
            let problem = "is not a time of ISO 8601, an access log or RFC 2822; give a format, like \"%d/%m/%Y\"";
            unreadable("parse_time", text, problem, core)
        }
    }
}

fn recognize(text: &[u8], zone: &TimeZone) -> Option<Timestamp> {
    let from_access_log = || {
        let text = text.strip_prefix(b"[").unwrap_or(text);
        let text = text.strip_suffix(b"]").unwrap_or(text);
        ACCESS_LOG.iter().find_map(|format| by_format(text, format.as_bytes(), zone).ok())
    };
    // An access log's time has a slash after its day, which spares it a failed attempt at ISO 8601.
    if text.iter().take(4).any(|&byte| byte == b'/') {
        return from_access_log();
    }
    from_iso_8601(text, zone)
        .or_else(|| rfc2822::DateTimeParser::new().parse_timestamp(text).ok())
        .or_else(|| from_iso_8601(&as_iso_8601(text)?, zone))
}

/// Rewrites the near misses of ISO 8601: slashes in a date that starts with its year, and a space before `UTC` or an
/// offset. A zone's abbreviation is ambiguous, so it is accepted only after an offset.
#[cold]
fn as_iso_8601(text: &[u8]) -> Option<Vec<u8>> {
    let mut words = text.split(|&byte| byte == b' ');
    let mut iso: Vec<u8> = words.next()?.iter().map(|&byte| if byte == b'/' { b'-' } else { byte }).collect();
    let is_offset = |word: &[u8]| matches!(word, [b'+' | b'-', ..]);
    match words.collect::<Vec<_>>()[..] {
        [] => {}
        [time] => iso.extend([b"T", time].concat()),
        [time, b"UTC" | b"GMT" | b"Z"] => iso.extend([b"T", time, b"Z"].concat()),
        [time, offset] | [time, offset, _] if is_offset(offset) => iso.extend([b"T", time, offset].concat()),
        _ => return None,
    }
    Some(iso)
}

fn from_iso_8601(text: &[u8], zone: &TimeZone) -> Option<Timestamp> {
    let pieces = Pieces::parse(text).ok()?;
    let local = pieces.date().to_datetime(pieces.time().unwrap_or_default());
    match (pieces.to_numeric_offset(), pieces.to_time_zone().ok()?) {
        (Some(offset), _) => offset.to_timestamp(local).ok(),
        (None, named) => named.as_ref().unwrap_or(zone).to_timestamp(local).ok(),
    }
}

fn by_format(text: &[u8], format: &[u8], zone: &TimeZone) -> Result<Timestamp, jiff::Error> {
    let parts = strtime::parse(format, text)?;
    match parts.iana_time_zone() {
        _ if parts.timestamp().is_some() || parts.offset().is_some() => parts.to_timestamp(),
        Some(name) => TimeZone::get(name)?.to_timestamp(parts.to_datetime()?),
        None => zone.to_timestamp(parts.to_datetime()?),
    }
}

/// `format_time(seconds [, format [, zone]])`
pub fn format_time(arguments: &[Value], clock: &mut Clock, core: &mut Core) -> Fallible<Value> {
    let zone = zone(arguments, clock, core)?;
    let value = &arguments[0];
    if is_missing(value) {
        return Ok(Value::EMPTY);
    }
    let seconds = match value.is_text() && !value.is_input() {
        true => core.convert.numeric(&Value::input(value.bytes())),
        false => core.convert.numeric(value),
    };
    let Some(time) = seconds.and_then(timestamp) else {
        let problem = "is not a number of seconds since 1970 within the years -9999 to 9999";
        return unreadable("format_time", core.convert.text(value).bytes(), problem, core);
    };
    let default: &[u8] = if zone.to_offset(time).is_zero() { b"%FT%T%.fZ" } else { b"%FT%T%.f%:z" };
    let format = optional(arguments, 1, core);
    let format = format.as_ref().map_or(default, Value::bytes);
    match strtime::format(format, &time.to_zoned_datetime(zone)) {
        Ok(text) => Ok(Value::text(text.as_bytes())),
        Err(error) => fail(format!("`format_time` cannot use the format {}: {error}", quoted(format))),
    }
}

/// The time to the nearest microsecond, which is all that a double holds of a present-day time.
fn timestamp(seconds: f64) -> Option<Timestamp> {
    let microseconds = (seconds * 1e6).round();
    Timestamp::from_microsecond(microseconds.is_finite().then_some(microseconds as i64)?).ok()
}
