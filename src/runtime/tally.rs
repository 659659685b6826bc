//! What the lines of JSON so far add up to.

use crate::bytecode::{ColumnId, ColumnName};
use crate::record::json::{self, Document};
use crate::value::lossy;

#[derive(Clone, Default)]
pub struct Tally {
    /// The constant names that no object has had yet.
    unseen: Vec<ColumnId>,
    has_object: bool,
    bad_lines: usize,
}

impl Tally {
    pub fn new(names: &[ColumnName]) -> Tally {
        let unseen = (0..names.len() as u32).map(ColumnId).filter(|id| !names[id.index()].is_assigned).collect();
        Tally { unseen, ..Tally::default() }
    }

    #[inline]
    pub fn add(&mut self, document: &Document, text: &[u8], names: &[ColumnName]) {
        if document.is_empty() {
            self.bad_lines += 1;
            return;
        }
        self.has_object = true;
        if !self.unseen.is_empty() {
            self.look_for_unseen(document, text, names);
        }
    }

    #[inline(never)]
    fn look_for_unseen(&mut self, document: &Document, text: &[u8], names: &[ColumnName]) {
        self.unseen.retain(|id| json::find(document, text, &names[id.index()].text).is_none());
    }

    /// One that goes on from here, with its count at zero.
    pub fn fresh(&self) -> Tally {
        Tally { bad_lines: 0, ..self.clone() }
    }

    pub fn merge(&mut self, later: &Tally) {
        if later.has_object {
            self.unseen.retain(|id| later.unseen.contains(id));
        }
        self.has_object |= later.has_object;
        self.bad_lines += later.bad_lines;
    }

    /// What only the whole input shows.
    pub fn warnings(&self, names: &[ColumnName]) -> Vec<String> {
        let bad_lines = match self.bad_lines {
            0 => None,
            1 => Some("1 line was not a JSON object".into()),
            count => Some(format!("{count} lines were not JSON objects")),
        };
        let unseen = |id: &ColumnId| format!("no line that was read has a member {:?}", lossy(&names[id.index()].text));
        bad_lines.into_iter().chain(self.unseen.iter().filter(|_| self.has_object).map(unseen)).collect()
    }
}
