//! Settings that change how all numbers are written and parsed: the locale's punctuation, and the precision of `-M`.
//!
//! Formatters write a number with a full stop and no grouping, and [`NumberStyle`] then edits it in the output buffer.

use super::big::Precision;
use crate::sys::locale;

#[derive(Clone, Copy, Default)]
pub struct NumberStyle {
    /// Whether the environment's locale may be used.
    pub uses_locale: bool,
    /// The decimal point, if it is not a full stop.
    pub point: Option<u8>,
    /// PREC and ROUNDMODE under `-M`, and otherwise `None`.
    pub precision: Option<Precision>,
}

impl NumberStyle {
    /// Replaces the full stop in the number at `out[start..]` with the locale's decimal point.
    #[inline]
    pub fn localize_point(&self, start: usize, out: &mut [u8]) {
        if let Some(point) = self.point {
            replace_point(&mut out[start..], point);
        }
    }

    /// For printf's `'` flag: gives the number at `out[start..]` the locale's digit groups and decimal point.
    pub fn group(&self, start: usize, out: &mut Vec<u8>) {
        if !self.uses_locale {
            return;
        }
        let Some(rules) = locale::numeric() else { return };
        replace_point(&mut out[start..], rules.point);
        let first = start + out[start..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
        let end = first + out[first..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let sizes = rules.groups.iter().chain(rules.groups.last().into_iter().cycle());
        let mut digits = &out[first..end];
        let mut groups = Vec::new();
        // In C, a size of zero or `CHAR_MAX` ends the grouping.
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

    /// Swaps the locale's decimal point with the full stop, so that awk's parser accepts the first and stops at the
    /// second. `None` if the point is a full stop already.
    pub fn with_standard_point(&self, text: &[u8]) -> Option<Vec<u8>> {
        let point = self.point?;
        let exchange = |&byte: &u8| match byte {
            b'.' => point,
            _ if byte == point => b'.',
            _ => byte,
        };
        Some(text.iter().map(exchange).collect())
    }
}

pub(super) fn replace_point(number: &mut [u8], point: u8) {
    for byte in number {
        if *byte == b'.' {
            *byte = point;
        }
    }
}
