//! `systime`, `strftime` and `mktime`.

use crate::bytecode::Special;
use crate::runtime::redirect::Io;
use crate::runtime::stop::{Fallible, fail, too_long};
use crate::runtime::tables::DEFAULT_TIME_FORMAT;
use crate::value::{Key, MAX_STRING, Value, lossy};
use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp, civil};
use std::io::Read;
use std::os::unix::ffi::OsStringExt;

pub fn now() -> f64 {
    Timestamp::now().as_second() as f64
}

/// The file that a value of TZ names.
fn zone_file(name: &str) -> String {
    let folder = std::env::var("TZDIR").unwrap_or_else(|_| "/usr/share/zoneinfo".into());
    if name.starts_with('/') { name.into() } else { format!("{folder}/{name}") }
}

/// Whether a value of TZ leads out of the system's folder of zones.
fn is_path(name: &str) -> bool {
    name.starts_with('/') || name.split('/').any(|part| part == "..")
}

/// The zone in a file, or else the one that `name` spells out. As in C, one that is not understood is UTC.
fn zone_from(name: &str, file: Option<std::fs::File>) -> TimeZone {
    let mut contents = Vec::new();
    // A zone takes a few kilobytes, and the name may be that of an endless device.
    let read = file.and_then(|file| file.take(1 << 20).read_to_end(&mut contents).ok());
    let known = read.and_then(|_| TimeZone::tzif(name, &contents).ok());
    // A rule with a summer name and no dates, like `EST5EDT`, follows the United States.
    let rule = || TimeZone::posix(name).or_else(|_| TimeZone::posix(&format!("{name},M3.2.0,M11.1.0"))).ok();
    known.or_else(rule).unwrap_or(TimeZone::UTC)
}

/// Drops the `E` and `O` modifiers, which change nothing in the C locale, and escapes what C does not convert.
fn normalize(mut format: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(format.len());
    while let Some(percent) = format.iter().position(|&byte| byte == b'%') {
        let flags =
            percent + 1 + format[percent + 1..].iter().take_while(|byte| b"_-^#0123456789".contains(byte)).count();
        let letter = flags + usize::from(matches!(format.get(flags), Some(b'E' | b'O')));
        match format.get(letter).filter(|letter| b"aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZ%".contains(letter)) {
            Some(&conversion) => {
                out.extend(format[..flags].iter().chain([&conversion]));
                format = &format[letter + 1..];
            }
            None => {
                out.extend(format[..=percent].iter().chain(b"%"));
                format = &format[percent + 1..];
            }
        }
    }
    out.extend_from_slice(format);
    out
}

#[derive(Default)]
pub struct Clock {
    /// The value that TZ had last, and its zone.
    zone: Option<(Option<Vec<u8>>, TimeZone)>,
    scratch: Vec<u8>,
}

impl Clock {
    /// UTC if the flag is there and true, and otherwise the zone of TZ, as the program may have set it.
    fn zone(&mut self, utc: Option<&Value>, io: &mut Io) -> Fallible<TimeZone> {
        if utc.is_some_and(|flag| io.convert.truth(flag)) {
            return Ok(TimeZone::posix("GMT0").unwrap_or(TimeZone::UTC));
        }
        let name = match (io.variables.special(Special::Environ).as_array(), &self.zone) {
            (Some(environment), _) => {
                environment.borrow().get(&Key::named("TZ")).map(|name| io.convert.text(name).bytes().into())
            }
            (None, Some((_, zone))) => return Ok(zone.clone()),
            (None, None) => std::env::var_os("TZ").map(OsStringExt::into_vec),
        };
        if let Some((_, zone)) = self.zone.as_ref().filter(|known| known.0 == name) {
            return Ok(zone.clone());
        }
        let text = name.as_deref().map_or("/etc/localtime".into(), lossy);
        let text = text.strip_prefix(':').unwrap_or(&text);
        let is_the_programs = || name.is_some() && name != std::env::var_os("TZ").map(OsStringExt::into_vec);
        if io.settings.sandbox && is_path(text) && is_the_programs() {
            return fail("the sandbox does not let TZ name a file; name a zone, like \"Asia/Tokyo\"");
        }
        let path = zone_file(text);
        let zone = zone_from(text, io.streams.with_descriptor(|| std::fs::File::open(&path)).ok());
        self.zone = Some((name, zone.clone()));
        Ok(zone)
    }

    pub fn strftime(&mut self, arguments: &[Value], mut io: Io) -> Fallible<Value> {
        let format = arguments.first().cloned().or_else(|| io.variables.process_setting(&[b"strftime"], io.convert));
        let format = format.map_or(Value::text(DEFAULT_TIME_FORMAT.as_bytes()), |format| io.convert.text(&format));
        let seconds = arguments.get(1).map_or_else(now, |seconds| io.convert.number(seconds));
        let Some(time) = Timestamp::from_second(seconds as i64).ok().filter(|_| !seconds.is_nan()) else {
            return Ok(Value::EMPTY);
        };
        let time = BrokenDownTime::from(&time.to_zoned_datetime(self.zone(arguments.get(2), &mut io)?));
        let config = Config::new().custom(PosixCustom::new()).lenient(true);
        let out = &mut self.scratch;
        out.clear();
        for chunk in normalize(format.bytes()).utf8_chunks() {
            time.format_with_config(&config, chunk.valid(), out)
                .map_err(|error| format!("`strftime` failed: {error}"))?;
            out.extend_from_slice(chunk.invalid());
        }
        if out.len() > MAX_STRING { Err(too_long()) } else { Ok(Value::text(out)) }
    }

    /// Reads `YYYY MM DD HH MM SS [DST]`, where a value out of range carries over. -1 if that fails.
    pub fn mktime(&mut self, arguments: &[Value], mut io: Io) -> Fallible<f64> {
        let zone = self.zone(arguments.get(1), &mut io)?;
        let text = io.convert.text(&arguments[0]);
        let mut rest = text.bytes();
        let numbers = std::iter::from_fn(|| {
            rest = rest.trim_ascii_start();
            let len = rest
                .iter()
                .enumerate()
                .take_while(|&(at, byte)| byte.is_ascii_digit() || (at == 0 && b"+-".contains(byte)))
                .count();
            lossy(rest.split_off(..len)?).parse::<i32>().ok().map(i64::from)
        });
        Ok(seconds_since_epoch(&numbers.take(7).collect::<Vec<i64>>(), &zone).map_or(-1.0, |seconds| seconds as f64))
    }
}

fn seconds_since_epoch(numbers: &[i64], zone: &TimeZone) -> Option<i64> {
    let &[year, month, day, hour, minute, second, ref summer @ ..] = numbers else { return None };
    let months = year * 12 + month - 1;
    let first = civil::Date::new(months.div_euclid(12).try_into().ok()?, months.rem_euclid(12) as i8 + 1, 1).ok()?;
    let elapsed = SignedDuration::from_secs((((day - 1) * 24 + hour) * 60 + minute) * 60 + second);
    let local = first.at(0, 0, 0, 0).checked_add(elapsed).ok()?;
    let guess = zone.to_timestamp(local).ok()?;
    let Some(summer) = summer.first().filter(|&&flag| flag >= 0).map(|&flag| flag > 0) else {
        return Some(guess.as_second());
    };
    // The clock was set for summer or for winter, whichever the date has: use the nearest offset of that kind.
    let nearby = [0, 1, -1, 90, -90, 180, -180]
        .into_iter()
        .filter_map(|days| guess.checked_add(SignedDuration::from_hours(24 * days)).ok());
    let offset: Option<Offset> = nearby
        .map(|time| zone.to_offset_info(time))
        .find(|info| info.dst().is_dst() == summer)
        .map(|info| info.offset());
    Some(offset.map_or(Ok(guess), |offset| offset.to_timestamp(local)).ok()?.as_second())
}
