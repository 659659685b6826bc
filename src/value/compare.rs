//! Compares scalars by awk's rules: as numbers if both are numeric, and otherwise as strings.
//!
//! Input is numeric if it looks like a number, so a comparison needs the settings of a [`Converter`].

use super::notation::is_formatted_number;
use super::warning::{NumberCheck, NumberWarning};
use super::{Converter, Kind, Value};
use crate::sys::locale;
use std::cmp::Ordering;

/// The result of a comparison. The numbering lets a set of results be a four-bit mask.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompareResult {
    /// One side is NaN, or two strings differ and their order was not asked for.
    Unordered = 0,
    Greater = 1,
    Less = 2,
    Equal = 3,
}

impl CompareResult {
    #[inline(always)]
    pub fn of(a: f64, b: f64) -> CompareResult {
        match u8::from(a >= b) | u8::from(a <= b) << 1 {
            0 => CompareResult::Unordered,
            1 => CompareResult::Greater,
            2 => CompareResult::Less,
            _ => CompareResult::Equal,
        }
    }
}

impl From<Ordering> for CompareResult {
    #[inline]
    fn from(ordering: Ordering) -> CompareResult {
        match ordering {
            Ordering::Less => CompareResult::Less,
            Ordering::Equal => CompareResult::Equal,
            Ordering::Greater => CompareResult::Greater,
        }
    }
}

impl Converter {
    /// Compares two numeric values under `-M`. `None` if either is NaN.
    #[cold]
    pub fn compare_big(&self, a: &Value, b: &Value) -> Option<Ordering> {
        self.big_number(a).compare(&self.big_number(b))
    }

    /// Compares as numbers if both sides are numeric, and otherwise as strings.
    /// Unless `ordered`, strings that differ may give any result but `Equal`.
    #[inline]
    pub fn compare(&self, a: &Value, b: &Value, ordered: bool) -> CompareResult {
        let may_be_numeric = |value: &Value| !value.is_text() || value.is_input();
        // Two keys of `for (k in a)` are both strings.
        if may_be_numeric(a) && may_be_numeric(b) && !(a.is_index() && b.is_index()) {
            let x = self.numeric(a);
            if let Some(x) = x
                && let Some(y) = self.numeric(b)
            {
                if self.precision().is_some() {
                    return self.compare_big(a, b).map_or(CompareResult::Unordered, CompareResult::from);
                }
                return CompareResult::of(x, y);
            }
            if self.number_check() != NumberCheck::None {
                let (text, other) = if x.is_some() { (b, a) } else { (a, b) };
                self.warn_about_comparison(text, other, ordered);
            }
        }
        if a.is_text() && b.is_text() && !ordered && !self.ignore_case {
            return if a.same_text(b) { CompareResult::Equal } else { CompareResult::Unordered };
        }
        if self.collates
            && ordered
            && let Some(ordering) = locale::collate(self.text(a).bytes(), self.text(b).bytes())
        {
            return ordering.into();
        }
        self.compare_text(a, b).into()
    }

    /// Warns if non-numeric `text` was compared with a number. Two fields are often tested for equality on purpose when
    /// one happens to be a number, so that case warns only if `text` looks like a formatted number.
    #[inline(never)]
    fn warn_about_comparison(&self, text: &Value, other: &Value, ordered: bool) {
        let may_be_on_purpose = || !ordered && !is_formatted_number(text.bytes());
        let warns = match other.kind() {
            Kind::Number | Kind::Big => true,
            Kind::Parsed | Kind::Boolean => !may_be_on_purpose(),
            Kind::Text(_) => self.numeric(other).is_some() && !may_be_on_purpose(),
            Kind::Index | Kind::Unassigned | Kind::Untyped | Kind::Array => false,
        };
        if warns {
            self.warn(text, NumberWarning::ComparedAsText);
        }
    }

    /// Compares as strings by character code, and honours IGNORECASE.
    pub fn compare_text(&self, a: &Value, b: &Value) -> Ordering {
        let (a, b) = (self.text(a), self.text(b));
        if self.ignore_case {
            self.charset.compare_ignoring_case(a.bytes(), b.bytes())
        } else if a.is_short() && b.is_short() {
            // As big-endian integers, zero-padded strings order as their bytes do. The length breaks a tie with NULs.
            (a.short_bits().swap_bytes(), a.len()).cmp(&(b.short_bits().swap_bytes(), b.len()))
        } else {
            a.bytes().cmp(b.bytes())
        }
    }
}
