//! Chooses a file's format for `--from auto`: by its name, or else by its first line.
//!
//! The contents are examined after decompression and decoding. Only the first line that is not blank decides, so that a
//! live pipe is not held up, and the result does not depend on how much has arrived.

use super::separator::declared_separator;
use crate::config::InputFormat;
use crate::record::log::{LogFormat, access, logfmt, w3c};

/// A first line that is longer than this is judged by its start.
const MAX_EXAMINED: usize = 64 << 10;

/// The extensions of compressed files, which follow that of the format.
const COMPRESSED: [&str; 9] = ["gz", "z", "zst", "zstd", "xz", "lzma", "lz", "bz2", "bgz"];

/// The format that a file's extension names, as in `events.jsonl.gz`.
pub fn format_by_name(name: &str) -> Option<InputFormat> {
    let name = name.to_ascii_lowercase();
    let (stem, last) = name.rsplit_once('.')?;
    let extension = if COMPRESSED.contains(&last) { stem.rsplit_once('.')?.1 } else { last };
    match extension {
        "csv" => Some(InputFormat::CsvTable),
        "tsv" | "tab" => Some(InputFormat::Tsv),
        "json" | "geojson" => Some(InputFormat::Json),
        "jsonl" | "ndjson" => Some(InputFormat::JsonLines),
        _ => None,
    }
}

/// The first line of `start` that `is_skipped` does not reject. `None` if more input is needed to find it.
pub fn first_line(start: &[u8], is_complete: bool, mut is_skipped: impl FnMut(&[u8]) -> bool) -> Option<&[u8]> {
    for line in start.split_inclusive(|&byte| byte == b'\n') {
        let is_whole = line.ends_with(b"\n") || is_complete;
        if !is_whole && line.len() < MAX_EXAMINED {
            return None;
        }
        if !is_whole || !is_skipped(line.trim_ascii()) {
            return Some(line[..line.len().min(MAX_EXAMINED)].trim_ascii());
        }
    }
    is_complete.then_some(b"")
}

/// The format of a file that starts with `line`, if that is recognisable. A table's header is not.
pub fn format_by_line(line: &[u8]) -> Option<InputFormat> {
    match line {
        [b'{', .., b'}'] if line.len() < MAX_EXAMINED && starts_object(line) => Some(InputFormat::JsonLines),
        [b'{', ..] if starts_object(line) => Some(InputFormat::Json),
        // A log line like `[2026-03-10 09:15] started` is not an array of records.
        [b'[', rest @ ..] if matches!(rest.trim_ascii_start(), [] | [b'{' | b'[' | b']' | b'"', ..]) => {
            Some(InputFormat::Json)
        }
        _ => log_format_by_line(line).map(InputFormat::Log),
    }
}

fn log_format_by_line(line: &[u8]) -> Option<LogFormat> {
    if w3c::is_likely(line) {
        return Some(LogFormat::W3c);
    }
    if access::count_fields(line) > 0 {
        return Some(LogFormat::Access);
    }
    // Excel's `sep=;` line looks like logfmt, but is followed by CSV.
    if logfmt::is_likely(line) && declared_separator(line).is_none() {
        return Some(LogFormat::Logfmt);
    }
    None
}

/// Whether the brace at the start of `line` is followed by a key, the closing brace or nothing.
fn starts_object(line: &[u8]) -> bool {
    matches!(line[1..].trim_ascii_start(), [] | [b'"' | b'}', ..])
}
