//! How numbers are written and read, where a run departs from awk's own way.

use super::big::Precision;
use crate::sys::locale;

#[derive(Clone, Copy, Default)]
pub struct Style {
    /// Whether the environment's locale may be used.
    pub is_local: bool,
    /// The decimal point, if it is not a full stop.
    pub point: Option<u8>,
    /// Set under `-M`.
    pub precision: Option<Precision>,
}

impl Style {
    /// Gives the number that is `out[start..]` the decimal point.
    #[inline]
    pub fn set_point(&self, start: usize, out: &mut [u8]) {
        if let Some(point) = self.point {
            replace_point(&mut out[start..], point);
        }
    }

    /// For the `'` flag: gives the number that is `out[start..]` the locale's groups of digits, and its decimal point.
    pub fn group(&self, start: usize, out: &mut Vec<u8>) {
        let Some(rules) = self.is_local.then(locale::numeric).flatten() else { return };
        replace_point(&mut out[start..], rules.point);
        let first = start + out[start..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
        let end = first + out[first..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let sizes = rules.groups.iter().chain(rules.groups.last().into_iter().cycle());
        let mut digits = &out[first..end];
        let mut groups = Vec::new();
        // A size that is out of range ends the grouping.
        for &size in sizes.take_while(|size| (1..127).contains(*size)) {
            let Some(rest @ 1..) = digits.len().checked_sub(size.into()) else { break };
            groups.push(&digits[rest..]);
            digits = &digits[..rest];
        }
        groups.push(digits);
        groups.reverse();
        let grouped = groups.join(&rules.separator[..]);
        out.splice(first..end, grouped);
    }

    /// Text with its decimal points as awk has them. A full stop of its own becomes something that ends a number.
    pub fn with_plain_point(&self, text: &[u8]) -> Option<Vec<u8>> {
        let point = self.point?;
        let exchange = |&byte: &u8| match byte {
            b'.' => point,
            _ if byte == point => b'.',
            _ => byte,
        };
        Some(text.iter().map(exchange).collect())
    }
}

fn replace_point(number: &mut [u8], point: u8) {
    number.iter_mut().filter(|byte| **byte == b'.').for_each(|byte| *byte = point);
}
