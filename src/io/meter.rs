//! The line that `--progress` keeps on the terminal.

use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_millis(200);
/// Goes back to the start of the line, and clears it.
const ERASE: &str = "\r\x1b[K";

pub struct Meter {
    /// The size of all the input, if that is known.
    total: Option<u64>,
    /// The bytes of the earlier files, and of the current one.
    earlier: u64,
    current: u64,
    started: Instant,
    drawn: Instant,
    is_shown: bool,
}

/// Each method gives what to write to the terminal.
impl Meter {
    pub fn new(total: Option<u64>) -> Meter {
        let now = Instant::now();
        Meter { total, earlier: 0, current: 0, started: now, drawn: now, is_shown: false }
    }

    /// Notes how far the current file has been read.
    pub fn advance(&mut self, position: u64) -> Option<String> {
        self.current = position;
        if self.drawn.elapsed() < INTERVAL {
            return None;
        }
        self.drawn = Instant::now();
        self.is_shown = true;
        Some(format!("{ERASE}{}", line(self.earlier + self.current, self.total, self.started.elapsed())))
    }

    pub fn end_file(&mut self) {
        self.earlier += std::mem::take(&mut self.current);
    }

    /// Makes way for other text.
    pub fn erase(&mut self) -> Option<String> {
        std::mem::take(&mut self.is_shown).then(|| ERASE.into())
    }

    pub fn finish(self) -> String {
        format!("{ERASE}{}\n", line(self.earlier + self.current, None, self.started.elapsed()))
    }
}

fn line(done: u64, total: Option<u64>, elapsed: Duration) -> String {
    let rate = done as f64 / elapsed.as_secs_f64().max(1e-6);
    match total.filter(|&total| done > 0 && done <= total) {
        Some(total) => {
            let left = ((total - done) as f64 / rate).ceil() as u64;
            let (done, total, rate) = (size(done as f64), size(total as f64), size(rate));
            format!("rawk: {done} of {total}, {rate}/s, {}:{:02} left", left / 60, left % 60)
        }
        None => format!("rawk: {}, {}/s", size(done as f64), size(rate)),
    }
}

fn size(bytes: f64) -> String {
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
            assert_eq!(line(done, total, Duration::from_secs(2)), expected);
        }
    }
}
