//! Notes input that is taken for a number and is not plainly one, until the run reports it.

use super::Value;
use std::cell::{Cell, RefCell};

/// The most that are kept from one record.
const MAX_NOTED: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum Misuse {
    /// It counted as the number that it starts with, or as zero.
    Counted,
    /// It was compared with a number, and so as text.
    Compared,
    /// It was read whole, but may be meant in another spelling.
    Ambiguous,
}

/// What is looked out for.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Scrutiny {
    #[default]
    None,
    Text,
    /// Also numbers like `52.000`.
    TextAndPoints,
}

#[derive(Default)]
pub struct Misuses {
    noted: RefCell<Vec<(Value, Misuse)>>,
    has_any: Cell<bool>,
}

impl Misuses {
    #[cold]
    pub(super) fn note(&self, text: &Value, misuse: Misuse) {
        let mut noted = self.noted.borrow_mut();
        let is_new = !noted.iter().any(|(known, _)| known.same_text(text));
        if is_new && noted.len() < MAX_NOTED && text.is_input() && !text.bytes().trim_ascii().is_empty() {
            noted.push((text.clone(), misuse));
            self.has_any.set(true);
        }
    }

    #[inline(always)]
    pub fn has_any(&self) -> bool {
        self.has_any.get()
    }

    pub fn take(&self) -> Vec<(Value, Misuse)> {
        self.has_any.set(false);
        self.noted.take()
    }
}
