//! Notes input that is taken for a number and is not plainly one, until the run reports it.

use super::Value;
use std::cell::{Cell, RefCell};

/// The most that are kept from one record.
const MAX_NOTED: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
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
        let is_new = !noted.iter().any(|known| known.0.same_text(text) && known.1 == misuse);
        if is_new && noted.len() < MAX_NOTED && text.is_input() && !text.bytes().trim_ascii().is_empty() {
            noted.push((text.clone(), misuse));
            self.has_any.set(true);
        }
    }

    #[inline(always)]
    pub fn has_any(&self) -> bool {
        self.has_any.get()
    }

    /// They are sorted, because the optimiser may convert operands in another order.
    pub fn take(&self) -> Vec<(Value, Misuse)> {
        self.has_any.set(false);
        let mut noted = self.noted.take();
        noted.sort_by(|a, b| (a.1, a.0.bytes()).cmp(&(b.1, b.0.bytes())));
        noted
    }
}
