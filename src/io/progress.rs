//! The status line that `--progress` keeps on the terminal.
//!
//! [`ProgressLine`] counts bytes and limits how often the line is redrawn. It does no I/O: its methods return the text
//! to write, so that the caller can order it with the other output to standard error.

use std::time::{Duration, Instant};

const REDRAW_INTERVAL: Duration = Duration::from_millis(200);
/// The terminal codes that return to the start of the line and clear it.
const ERASE: &str = "\r\x1b[K";

pub struct ProgressLine {
    /// The size of all the input, if that is known.
    total: Option<u64>,
    /// The total size of the files that have been read to their end.
    finished_files: u64,
    /// How many bytes of the current file have been read.
    current_file: u64,
    started: Instant,
    last_drawn: Instant,
    is_shown: bool,
}

impl ProgressLine {
    pub fn new(total: Option<u64>) -> ProgressLine {
        let now = Instant::now();
        ProgressLine { total, finished_files: 0, current_file: 0, started: now, last_drawn: now, is_shown: false }
    }

    /// Records how far the current file has been read. Returns the new line if it is time to redraw.
    pub fn advance(&mut self, position: u64) -> Option<String> {
        self.current_file = position;
        if self.last_drawn.elapsed() < REDRAW_INTERVAL {
            return None;
        }
        self.last_drawn = Instant::now();
        self.is_shown = true;
        Some(format!(
            "{ERASE}{}",
            format_line(self.finished_files + self.current_file, self.total, self.started.elapsed())
        ))
    }

    pub fn end_file(&mut self) {
        self.finished_files += std::mem::take(&mut self.current_file);
    }

    /// Returns the text that erases the line, if it is shown, so that other output can take its place.
    pub fn erase(&mut self) -> Option<String> {
        if !self.is_shown {
            return None;
        }
        self.is_shown = false;
        Some(ERASE.into())
    }

    /// Returns the final summary, which stays on the terminal.
    pub fn finish(self) -> String {
        format!("{ERASE}{}\n", format_line(self.finished_files + self.current_file, None, self.started.elapsed()))
    }
}

fn format_line(done: u64, total: Option<u64>, elapsed: Duration) -> String {
    let rate = done as f64 / elapsed.as_secs_f64().max(1e-6);
    match total {
        Some(total) if done > 0 && done <= total => {
            let left = ((total - done) as f64 / rate).ceil() as u64;
            let (done, total, rate) = (format_size(done as f64), format_size(total as f64), format_size(rate));
            format!("rawk: {done} of {total}, {rate}/s, {}:{:02} left", left / 60, left % 60)
        }
        Some(_) | None => format!("rawk: {}, {}/s", format_size(done as f64), format_size(rate)),
    }
}

fn format_size(bytes: f64) -> String {
    match [(1e12, "TB"), (1e9, "GB"), (1e6, "MB"), (1e3, "kB")].into_iter().find(|(unit, _)| bytes >= *unit) {
        Some((unit, name)) => format!("{:.1} {name}", bytes / unit),
        None => format!("{bytes:.0} B"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_has_bytes_rate_and_time_left() {
        let rows = [
            (250_000_000, Some(10_000_000_000), "rawk: 250.0 MB of 10.0 GB, 125.0 MB/s, 1:18 left"),
            (1500, None, "rawk: 1.5 kB, 750 B/s"),
            (1500, Some(1000), "rawk: 1.5 kB, 750 B/s"),
        ];
        for (done, total, expected) in rows {
            assert_eq!(format_line(done, total, Duration::from_secs(2)), expected);
        }
    }
}
