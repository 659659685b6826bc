//! Compares `strftime` and `strptime` with glibc's, on random formats and times.

use super::parse::{ParsedTime, Vocabulary};
use super::{format_in_zone, seconds_since_epoch, with_calendar_time};
use crate::sys::time::{format_in_c, parse_in_c};
use crate::value::lossy;
use fastrand::Rng;
use jiff::tz::TimeZone;
use std::ffi::CString;

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn formatted(format: &str, seconds: i64, zone: &TimeZone) -> String {
    let mut text = Vec::new();
    assert!(format_in_zone(format.as_bytes(), seconds, zone, None, &mut text).is_ok());
    lossy(&text).into()
}

#[test]
fn strftime_agrees_with_glibc() {
    let mut rng = Rng::with_seed(1);
    let zones = ["UTC0", "NST3:30NDT,M3.2.0,M11.1.0", "<+0545>-5:45"].map(|rule| TimeZone::posix(rule).unwrap());
    let mut differences = Vec::new();
    for _ in 0..50_000 {
        let flags = pick(&mut rng, &["", "", "", "_", "-", "0", "^", "#", "^#", "-0", "0_", "^0"]);
        let width = pick(&mut rng, &["", "", "", "1", "3", "6", "12", "30"]);
        let modifier = pick(&mut rng, &["", "", "", "E", "O"]);
        let letter = char::from(rng.u8(b'!'..=b'z'));
        let format = format!("<%{flags}{width}{modifier}{letter}{}", pick(&mut rng, &[">", ">", ""]));
        // glibc computes `%s` in the process's zone, and applies `#` to one unknown conversion alone.
        if letter == 's' || (flags.contains('#') && modifier == "E" && "bh".contains(letter)) {
            continue;
        }
        let range = 10i64.pow(rng.u32(8..13));
        let (seconds, zone) = (rng.i64(-range..range), &zones[rng.usize(..zones.len())]);
        let mut expected = Vec::new();
        with_calendar_time(seconds, zone, |time| {
            format_in_c(&CString::new(&format[..]).unwrap(), &time, &mut expected)
        });
        let (text, expected) = (formatted(&format, seconds, zone), lossy(&expected));
        if text != expected {
            differences.push(format!("{format} at {seconds}: {text:?}, not {expected:?}"));
        }
    }
    assert!(differences.is_empty(), "{} differ: {:#?}", differences.len(), &differences[..differences.len().min(30)]);
}

#[test]
fn strptime_agrees_with_glibc() {
    let mut rng = Rng::with_seed(2);
    // glibc misreads what follows the modifiers `E` and `O` in the C locale, so they are left out.
    let conversions: Vec<&str> =
        "%a %A %b %B %c %C %d %D %e %F %g %G %h %H %I %j %k %l %m %M %n %p %r %R %S %T %u %V %w \
        %x %X %y %Y %Y %z %Z %% %-d %_H %^b %4Y %P %q"
            .split_whitespace()
            .collect();
    let vocabulary = Vocabulary::new(None);
    let to_seconds = |time| match time {
        ParsedTime::Local(numbers) => seconds_since_epoch(&numbers, &TimeZone::UTC),
        ParsedTime::Instant(seconds) => Some(seconds),
    };
    let (mut differences, mut matched) = (Vec::new(), 0);
    for _ in 0..50_000 {
        let mut format = String::new();
        for _ in 0..rng.usize(1..5) {
            format += pick(&mut rng, &conversions);
            format += pick(&mut rng, &["", " ", " ", "-", ":"]);
        }
        let is_by_week = rng.u8(..10) == 0;
        if is_by_week {
            format = pick(&mut rng, &["%Y %U %w", "%Y %W %a", "%u %W %y"]).into();
        }
        // glibc reads outside its tables for a week that lies outside the year, so the times are within theirs.
        let mut text = formatted(&format, rng.i64(0..4_000_000_000), &TimeZone::UTC).into_bytes();
        if !is_by_week && rng.bool() {
            let at = rng.usize(..text.len());
            text.splice(at..=at, pick(&mut rng, &["", " ", "0", "7", "12", "x", ":", "Z"]).bytes());
        }
        // glibc does the same for day 366 of a year that has 365.
        if format.contains("%j") && lossy(&text).contains("366") {
            continue;
        }
        let expected = parse_in_c(&text, format.as_bytes()).map(ParsedTime::from).and_then(to_seconds);
        let seconds = vocabulary.parse(&text, format.as_bytes()).and_then(to_seconds);
        matched += usize::from(seconds.is_some());
        if seconds != expected {
            differences.push(format!("{:?} by {format:?}: {seconds:?}, not {expected:?}", lossy(&text)));
        }
    }
    assert!(differences.is_empty(), "{} differ: {:#?}", differences.len(), &differences[..differences.len().min(30)]);
    assert!(matched > 20_000, "only {matched} texts fit their formats");
}
