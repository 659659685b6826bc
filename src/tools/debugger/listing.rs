//! Chooses the source lines that `list` shows. Each listing continues from the previous one, or from the last stop.

use super::command::Checked;
use super::lines::{Line, LineTable};
use std::ops::RangeInclusive;

pub struct Listing {
    /// The current source file, to which a line number without a file refers.
    pub file: usize,
    /// The first line of the previous listing.
    first: usize,
    /// The line that follows the previous listing.
    next: usize,
}

impl Listing {
    pub fn new(file: usize) -> Listing {
        Listing { file, first: 1, next: 1 }
    }

    /// Makes the next listing surround a line at which the program has stopped.
    pub fn move_to(&mut self, line: Line, size: usize) {
        let next = (line.number.saturating_sub(size / 2) + 1).min(line.number);
        *self = Listing { file: line.file, first: next, next };
    }

    pub fn after(&self, size: usize) -> RangeInclusive<usize> {
        self.next..=self.next.saturating_add(size - 1)
    }

    pub fn before(&self, size: usize) -> RangeInclusive<usize> {
        let first = self.first.saturating_sub(size).max(1);
        first..=first.saturating_add(size - 1)
    }

    pub fn around(number: usize, size: usize) -> RangeInclusive<usize> {
        let first = number.saturating_sub(size / 2).max(1);
        first..=first.saturating_add(size - 1)
    }

    /// Makes these lines the current listing, and returns those of them that exist.
    pub fn select(&mut self, file: usize, numbers: RangeInclusive<usize>, table: &LineTable) -> Checked<Vec<Line>> {
        let (first, last) = numbers.into_inner();
        let source = &table.files()[file];
        let count = source.lines.len();
        if first > last {
            return Err(format!("invalid range specification: {first} - {last}"));
        } else if first == 0 || first > count {
            return Err(format!("line number {first} out of range; `{}' has {count} lines", source.name));
        }
        *self = Listing { file, first, next: last.min(count) + 1 };
        Ok((first..self.next).map(|number| Line { file, number }).collect())
    }
}
