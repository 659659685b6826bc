//! What the lines of JSON so far add up to.

use crate::bytecode::{ColumnId, ColumnName};
use crate::record::json::{self, Document};
use crate::syntax::nearest;
use crate::value::lossy;
use std::sync::Arc;

/// How many members of the first object a misspelt name is compared with.
const COMPARED: usize = 200;

#[derive(Clone, Default)]
pub struct JsonStats {
    /// The constant names that no object has had yet.
    unseen: Vec<ColumnId>,
    has_object: bool,
    /// The members of the first object, if it lacks a constant name.
    first_names: Option<Arc<[String]>>,
    bad_lines: usize,
}

impl JsonStats {
    pub fn new(names: &[ColumnName]) -> JsonStats {
        let unseen = (0..names.len() as u32).map(ColumnId).filter(|id| !names[id.index()].is_assigned).collect();
        JsonStats { unseen, ..JsonStats::default() }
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
        if !self.unseen.is_empty() {
            self.first_names.get_or_insert_with(|| json::member_paths(document, text, COMPARED).into());
        }
    }

    /// The statistics for a worker's next chunk: what has been seen so far, and a count of zero.
    pub fn fork(&self) -> JsonStats {
        JsonStats { bad_lines: 0, ..self.clone() }
    }

    /// Adds the statistics of the lines that come next.
    pub fn merge(&mut self, later: &JsonStats) {
        let JsonStats { unseen, has_object, first_names, bad_lines } = later;
        if *has_object {
            self.unseen.retain(|id| unseen.contains(id));
        }
        if self.first_names.is_none() {
            self.first_names.clone_from(first_names);
        }
        self.has_object |= has_object;
        self.bad_lines += bad_lines;
    }

    /// What only the whole input shows.
    pub fn warnings(&self, names: &[ColumnName]) -> Vec<String> {
        let bad_lines = match self.bad_lines {
            0 => None,
            1 => Some("1 line was not a JSON object".into()),
            count => Some(format!("{count} lines were not JSON objects")),
        };
        let unseen = |id: &ColumnId| self.explain_unseen(&lossy(&names[id.index()].text));
        bad_lines.into_iter().chain(self.unseen.iter().filter(|_| self.has_object).map(unseen)).collect()
    }

    fn explain_unseen(&self, name: &str) -> String {
        let known = self.first_names.as_deref().unwrap_or_default().iter().map(String::as_str);
        let nested = known.clone().find(|other| other.rsplit_once('.').is_some_and(|(_, last)| last == name));
        let hint = nested.or_else(|| nearest(name, known)).map(|other| format!("; did you mean {other:?}?"));
        format!("no line that was read has a member {name:?}{}", hint.unwrap_or_default())
    }
}
