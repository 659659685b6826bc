//! Warnings about input that is used as a number and is not plainly one, such as `n/a` or `1,200`.
//!
//! A conversion cannot print, and does not know the record. So it adds a [`NumberWarning`] to [`NumberWarnings`], if
//! the [`NumberCheck`] asks for that, and the runtime reports it afterwards.

use super::Value;
use std::cell::{Cell, RefCell};

/// The most warnings that are kept for one record, which bounds the search for duplicates.
const MAX_PENDING: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum NumberWarning {
    /// The text was converted to the number that it starts with, or to zero.
    Coerced,
    /// The text was compared with a number, and so the comparison was of strings.
    ComparedAsText,
    /// The text is a valid number, but would be another number in the notation that it may be meant in.
    Ambiguous,
}

/// Which input gets a warning.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum NumberCheck {
    #[default]
    None,
    /// Text that is not a number.
    Text,
    /// Text that is not a number, and numbers like `52.000`, whose point may separate thousands.
    TextAndPoints,
}

/// The warnings that have not been reported yet, each with its text.
#[derive(Default)]
pub struct NumberWarnings {
    pending: RefCell<Vec<(Value, NumberWarning)>>,
    /// Whether `pending` is not empty. The check after each record then needs no borrow.
    has_any: Cell<bool>,
}

impl NumberWarnings {
    #[cold]
    pub(super) fn push(&self, text: &Value, warning: NumberWarning) {
        let mut pending = self.pending.borrow_mut();
        let is_new = !pending.iter().any(|known| known.0.same_text(text) && known.1 == warning);
        if is_new && pending.len() < MAX_PENDING && text.is_input() && !text.bytes().trim_ascii().is_empty() {
            pending.push((text.clone(), warning));
            self.has_any.set(true);
        }
    }

    #[inline(always)]
    pub fn has_any(&self) -> bool {
        self.has_any.get()
    }

    /// Removes the warnings. They are sorted, because optimised code may convert operands in another order.
    pub fn take(&self) -> Vec<(Value, NumberWarning)> {
        self.has_any.set(false);
        let mut pending = self.pending.take();
        pending.sort_by(|a, b| (a.1, a.0.bytes()).cmp(&(b.1, b.0.bytes())));
        pending
    }
}
