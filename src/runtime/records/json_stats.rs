//! Collects what can only be reported at the end of JSON input: lines that were not objects, and names that no line
//! had.
//!
//! A program may replace `$0` with an object, by cutting off a prefix or by unwrapping a string. That object then
//! counts as the line, so that the warnings are true of what the program saw.

use crate::bytecode::{ColumnId, ColumnName};
use crate::input::{Header, Lookup};
use crate::record::json::{self, Document};
use crate::syntax::nearest;
use crate::value::lossy;
use std::sync::Arc;

/// How many members of the first object a misspelt name is compared with.
const MAX_SUGGESTION_CANDIDATES: usize = 200;

/// The first line of a JSON text that is not in the form of one object a line.
#[derive(Clone, Copy)]
pub enum DocumentStart {
    PrettyPrinted,
    Array,
}

impl DocumentStart {
    pub fn of(line: &[u8]) -> Option<DocumentStart> {
        match line.trim_ascii() {
            b"{" => Some(DocumentStart::PrettyPrinted),
            [b'[', rest @ ..] if matches!(rest.trim_ascii_start(), [] | [b'{' | b'[' | b']', ..]) => {
                Some(DocumentStart::Array)
            }
            _ => None,
        }
    }
}

#[derive(Clone, Default)]
pub struct JsonStats {
    /// The constant names that no object has had yet.
    unseen: Vec<ColumnId>,
    has_object: bool,
    /// The member names of the first object, kept for "did you mean" if that object lacks a constant name.
    first_names: Option<Arc<[String]>>,
    bad_lines: usize,
    /// Whether the first line that is not an object starts a document. `None` before there is such a line.
    starts_document: Option<bool>,
    /// Whether the current line is not an object, and its warning waits for the end of the rules.
    is_pending: bool,
    /// The text of that line.
    pending_line: Vec<u8>,
}

impl JsonStats {
    pub fn new(names: &[ColumnName]) -> JsonStats {
        let unseen = (0..names.len() as u32).map(ColumnId).filter(|id| !names[id.index()].is_assigned).collect();
        JsonStats { unseen, ..JsonStats::default() }
    }

    #[inline]
    pub fn add(&mut self, document: &Document, text: &[u8], names: &[ColumnName]) {
        self.is_pending = false;
        if document.is_empty() {
            self.bad_lines += 1;
            self.starts_document.get_or_insert_with(|| DocumentStart::of(text).is_some());
            return;
        }
        self.has_object = true;
        if !self.unseen.is_empty() {
            self.look_for_unseen(document, text, names);
        }
    }

    /// Notes the keys of a logfmt line, for the same warning about names that no line has.
    pub fn add_keys(&mut self, keys: &Header, names: &[ColumnName]) {
        self.has_object = true;
        self.mark_seen(names, |name| keys.look_up(name) != Lookup::Unknown);
        if !self.unseen.is_empty() {
            let candidates = keys.names().iter().take(MAX_SUGGESTION_CANDIDATES);
            self.first_names.get_or_insert_with(|| candidates.map(|key| lossy(key).into_owned()).collect());
        }
    }

    /// Postpones the warning for the line that was just added, which is not an object.
    pub fn postpone_warning(&mut self, line: &[u8]) {
        self.is_pending = true;
        line.clone_into(&mut self.pending_line);
    }

    /// The line whose warning was postponed, unless an object has replaced it.
    pub fn take_pending_line(&mut self) -> Option<&[u8]> {
        std::mem::take(&mut self.is_pending).then_some(&self.pending_line)
    }

    /// Whether a new `$0` could change a warning, and so must be parsed for [`Self::add_replacement`].
    pub fn needs_replacement(&self) -> bool {
        self.is_pending || !self.unseen.is_empty()
    }

    pub fn add_replacement(&mut self, document: &Document, text: &[u8], names: &[ColumnName]) {
        if document.is_empty() {
            return;
        }
        if std::mem::take(&mut self.is_pending) {
            self.bad_lines -= 1;
            self.has_object = true;
        }
        self.look_for_unseen(document, text, names);
    }

    /// Notes the constant names that an edit has created.
    #[inline]
    pub fn mark_seen(&mut self, names: &[ColumnName], mut exists: impl FnMut(&[u8]) -> bool) {
        self.unseen.retain(|id| !exists(&names[id.index()].text));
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
        JsonStats { bad_lines: 0, is_pending: false, ..self.clone() }
    }

    /// Adds the statistics of the lines that come next.
    pub fn merge(&mut self, later: &JsonStats) {
        let JsonStats { unseen, has_object, first_names, bad_lines, starts_document, is_pending: _, pending_line: _ } =
            later;
        self.is_pending = false;
        self.starts_document = self.starts_document.or(*starts_document);
        if *has_object {
            self.unseen.retain(|id| unseen.contains(id));
        }
        if self.first_names.is_none() {
            self.first_names.clone_from(first_names);
        }
        self.has_object |= has_object;
        self.bad_lines += bad_lines;
    }

    /// The error for a program that names a member, if the input was a document in which no line is an object.
    pub fn error(&self, names: &[ColumnName]) -> Option<String> {
        if self.has_object || self.starts_document != Some(true) {
            return None;
        }
        let name = lossy(&names.first()?.text);
        Some(format!("no line is a JSON object, so none has a member {name:?}; read this input with --from json"))
    }

    /// The warnings to print at exit: the number of invalid lines, and each constant name that no line had.
    /// `unit` is what the messages call a line.
    pub fn warnings(&self, names: &[ColumnName], unit: &str, part: &str) -> Vec<String> {
        let mut warnings = Vec::new();
        match self.bad_lines {
            0 => {}
            1 => warnings.push(format!("1 {unit} was not a JSON object")),
            count => warnings.push(format!("{count} {unit}s were not JSON objects")),
        }
        if self.has_object {
            for id in &self.unseen {
                warnings.push(self.explain_unseen(&lossy(&names[id.index()].text), unit, part));
            }
        }
        warnings
    }

    fn explain_unseen(&self, name: &str, unit: &str, part: &str) -> String {
        let candidates = self.first_names.as_deref().unwrap_or_default().iter().map(String::as_str);
        let nested = candidates.clone().find(|other| other.rsplit_once('.').is_some_and(|(_, last)| last == name));
        let hint = nested.or_else(|| nearest(name, candidates)).map(|other| format!("; did you mean {other:?}?"));
        format!("no {unit} that was read has a {part} {name:?}{}", hint.unwrap_or_default())
    }
}
