//! Finds columns by the names in the current header.

use super::stop::{Fallible, fail};
use crate::input::Header;
use crate::value::{Value, lossy};

/// How many names stay looked up.
const MAX_KNOWN: usize = 64;

#[derive(Default)]
pub struct Columns {
    header: Option<Header>,
    known: Vec<(Value, usize)>,
}

impl Columns {
    pub fn header(&self) -> Option<&Header> {
        self.header.as_ref()
    }

    pub fn set_header(&mut self, header: Option<Header>) {
        self.header = header;
        self.known.clear();
    }

    pub fn number(&mut self, name: Value) -> Fallible<usize> {
        if let Some((_, number)) = self.known.iter().find(|(known, _)| known.same_text(&name)) {
            return Ok(*number);
        }
        let Some(header) = &self.header else {
            return fail(format!("there is no column {:?}, because no header has been read", lossy(name.bytes())));
        };
        let number = header.find(name.bytes())?;
        if self.known.len() < MAX_KNOWN {
            self.known.push((name.compacted(), number));
        }
        Ok(number)
    }
}
