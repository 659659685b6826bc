//! Statistics about JSON Lines input, for the warnings that are printed at exit.
//!
//! [`JsonStats`] counts the invalid lines, and tracks each `@"name"` in the program that no line has had, since that is
//! probably a misspelling. Each parallel worker keeps its own statistics, which are merged in input order.

use crate::bytecode::{ColumnId, ColumnName};
use crate::record::json::{self, Document};
use crate::syntax::nearest;
use crate::value::lossy;
use std::sync::Arc;

/// How many members of the first object a misspelt name is compared with.
const MAX_SUGGESTION_CANDIDATES: usize = 200;

#[derive(Clone, Default)]
pub struct JsonStats {
    /// The constant names that no object has had yet.
    unseen: Vec<ColumnId>,
    has_object: bool,
    /// The member names of the first object, kept for "did you mean" if that object lacks a constant name.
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
            self.first_names
                .get_or_insert_with(|| json::member_paths(document, text, MAX_SUGGESTION_CANDIDATES).into());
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

    /// The warnings to print at exit: the number of invalid lines, and each constant name that no line had.
    pub fn warnings(&self, names: &[ColumnName]) -> Vec<String> {
        let mut warnings = Vec::new();
        match self.bad_lines {
            0 => {}
            1 => warnings.push("1 line was not a JSON object".into()),
            count => warnings.push(format!("{count} lines were not JSON objects")),
        }
        if self.has_object {
            for id in &self.unseen {
                warnings.push(self.explain_unseen(&lossy(&names[id.index()].text)));
            }
        }
        warnings
    }

    fn explain_unseen(&self, name: &str) -> String {
        let candidates = self.first_names.as_deref().unwrap_or_default().iter().map(String::as_str);
        let nested = candidates.clone().find(|other| other.rsplit_once('.').is_some_and(|(_, last)| last == name));
        let hint = nested.or_else(|| nearest(name, candidates)).map(|other| format!("; did you mean {other:?}?"));
        format!("no line that was read has a member {name:?}{}", hint.unwrap_or_default())
    }
}
