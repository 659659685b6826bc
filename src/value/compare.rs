//! Compares scalars by awk's rules: as numbers if both are numeric, and otherwise as strings.
//!
//! Input is numeric if it looks like a number, so a comparison needs the settings of a [`Converter`]. With named
//! fields, two integers from input that round to the same `f64` compare by their digits, because identifiers are that
//! long.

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

/// From this magnitude on, two integers may have the same `f64`.
const INEXACT_INTEGERS: f64 = (1u64 << 53) as f64;

/// A decimal integer of any length, as text spells it.
struct Digits<'t> {
    is_negative: bool,
    /// Without leading zeros.
    magnitude: &'t [u8],
}

impl Digits<'_> {
    /// `None` unless the value is text that holds only an integer, and any blanks around it.
    fn of(value: &Value) -> Option<Digits<'_>> {
        let text = value.bytes().trim_ascii();
        let digits = text.strip_prefix(b"-").or_else(|| text.strip_prefix(b"+")).unwrap_or(text);
        if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
            return None;
        }
        let zeros = digits.iter().take_while(|&&digit| digit == b'0').count();
        Some(Digits { is_negative: text[0] == b'-', magnitude: &digits[zeros..] })
    }

    /// Compares two integers that have the same sign.
    fn compare(&self, other: &Digits) -> Ordering {
        let ordering = (self.magnitude.len(), self.magnitude).cmp(&(other.magnitude.len(), other.magnitude));
        if self.is_negative { ordering.reverse() } else { ordering }
    }
}

/// `None` unless both values are spelt as integers. They must have the same sign.
#[cold]
fn compare_digits(a: &Value, b: &Value) -> Option<Ordering> {
    Some(Digits::of(a)?.compare(&Digits::of(b)?))
}

impl Converter {
    /// Whether values with this number can still differ, by their digits.
    #[inline(always)]
    pub fn may_differ_in_digits(&self, number: f64) -> bool {
        self.compares_digits && number.abs() >= INEXACT_INTEGERS
    }

    /// Whether the value compares consistently with all others that have its `number`. A large computed number does
    /// not: it equals two long integers that differ from each other.
    #[inline(always)]
    pub fn compares_transitively(&self, value: &Value, number: f64) -> bool {
        !self.may_differ_in_digits(number) || Digits::of(value).is_some()
    }

    /// Compares two numeric values, given their numbers. It does not apply under `-M`.
    #[inline(always)]
    pub fn compare_numbers(&self, (a, x): (&Value, f64), (b, y): (&Value, f64)) -> CompareResult {
        // An integer that an `f64` cannot hold has at least 16 digits, so its text is long.
        if a.is_long() && x == y && self.may_differ_in_digits(x) {
            return compare_digits(a, b).map_or(CompareResult::Equal, CompareResult::from);
        }
        CompareResult::of(x, y)
    }

    /// Breaks a tie in sorting, between two values that have the same large number. Those that are not spelt as
    /// integers come first, which keeps the order total.
    #[inline]
    pub fn order_by_digits(a: &Value, b: &Value) -> Ordering {
        compare_digits(a, b).unwrap_or_else(|| Digits::of(a).is_some().cmp(&Digits::of(b).is_some()))
    }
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
                return self.compare_numbers((a, x), (b, y));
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
