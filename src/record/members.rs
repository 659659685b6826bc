//! A [`Record`] as a JSON object: reading, counting and editing its members.
//!
//! Reads go to the parsed [`Document`] until the record is edited, or a long record has been searched many times. From
//! then on they go to a [`Tree`], and an edited `$0` is rendered from that when it is next used.

use super::current::Record;
use super::json::{self, Document, NodeId, Renamed, TooLong, Tree};
use crate::value::{Array, Value};
use foldhash::HashSet;

/// A document with at most this many values is always searched by scanning it.
const MAX_SCANNED_NODES: usize = 128;
/// A longer document is scanned this many times before it gets a tree, which costs about as much to build.
const MAX_SCANS: u32 = 16;

impl Record {
    /// Parses JSON numbers by JSON's syntax, whatever `--number-format` or the locale says.
    pub fn use_standard_json_numbers(&mut self) {
        self.spans.use_standard_json_numbers();
    }

    /// The parsed record and its text, without later edits of members. The document is empty unless the record is a
    /// JSON object.
    #[inline(always)]
    pub fn document(&mut self) -> (&Document, &[u8]) {
        let text = &self.source.bytes()[self.span.clone()];
        (self.spans.document(text), text)
    }

    /// The value at a dotted path.
    #[inline(always)]
    pub fn member(&mut self, path: &[u8]) -> Value {
        if !self.tree.is_loaded {
            let text = &self.source.bytes()[self.span.clone()];
            let document = self.spans.document(text);
            if document.len() <= MAX_SCANNED_NODES {
                let found = json::find(document, text, path);
                return found.map_or(Value::MISSING_FIELD, |id| document.node(id).value(&self.source, self.span.start));
            }
        }
        self.member_of_large_or_edited(path)
    }

    #[inline(never)]
    fn member_of_large_or_edited(&mut self, path: &[u8]) -> Value {
        self.member_in_tree(path).unwrap_or_else(|| self.member_as_read(path))
    }

    /// The value at a dotted path, before any member was assigned.
    #[inline(always)]
    pub fn member_as_read(&mut self, path: &[u8]) -> Value {
        let text = &self.source.bytes()[self.span.clone()];
        let document = self.spans.document(text);
        match json::find(document, text, path) {
            Some(id) => document.node(id).value(&self.source, self.span.start),
            None => Value::MISSING_FIELD,
        }
    }

    /// Returns `None` while scanning is still cheaper than building the tree.
    #[inline(never)]
    fn member_in_tree(&mut self, path: &[u8]) -> Option<Value> {
        if !self.tree.is_loaded && self.tree.scans < MAX_SCANS {
            self.tree.scans += 1;
            self.altered = true;
            return None;
        }
        let tree = self.load_tree()?;
        Some(tree.find(path).map_or(Value::MISSING_FIELD, |id| tree.value(id)))
    }

    /// The record's tree, built if need be. `None` if the record is not an object.
    fn load_tree(&mut self) -> Option<&mut Tree> {
        if !self.tree.is_loaded {
            let text = &self.source.bytes()[self.span.clone()];
            let document = self.spans.document(text);
            if document.is_empty() {
                return None;
            }
            self.tree.tree.get_or_insert_default().load(document, text);
            self.tree.is_loaded = true;
            self.altered = true;
        }
        self.tree.tree.as_deref_mut()
    }

    /// Applies an edit to the tree. A record that is not an object stays as it is.
    fn edit_tree<T: Default>(&mut self, edit: impl FnOnce(&mut Tree) -> Result<T, TooLong>) -> Result<T, TooLong> {
        let Some(tree) = self.load_tree() else { return Ok(T::default()) };
        let result = edit(tree)?;
        self.mark_stale();
        Ok(result)
    }

    /// Makes `json` the value at a dotted path, which is created if it is missing. The result is [`Tree::assign`]'s.
    pub fn assign_member(&mut self, path: &[u8], json: &[u8]) -> Result<Option<usize>, TooLong> {
        self.edit_tree(|tree| tree.assign(path, json))
    }

    /// Makes `json` the value of `$number`, which must exist.
    pub fn assign_numbered_member(&mut self, number: usize, json: &[u8]) -> Result<(), TooLong> {
        self.edit_tree(|tree| tree.assign_nth(number - 1, json))
    }

    /// Removes the value at a dotted path. If there is none, `$0` stays as it is.
    pub fn delete_member(&mut self, path: &[u8]) {
        if self.load_tree().is_some_and(|tree| tree.delete(path)) {
            self.mark_stale();
        }
    }

    pub fn rename_member(&mut self, old: &[u8], new: &[u8]) -> Result<Renamed, TooLong> {
        let renamed = self.load_tree().map_or(Ok(Renamed::Missing), |tree| tree.rename(old, new))?;
        if renamed == Renamed::Done {
            self.mark_stale();
        }
        Ok(renamed)
    }

    /// Whether a dotted path leads to a value, even to `null`.
    pub fn has_member(&mut self, path: &[u8]) -> bool {
        self.load_tree().is_some_and(|tree| tree.find(path).is_some())
    }

    /// Whether a dotted path leads to an array.
    pub fn is_array(&mut self, path: &[u8]) -> bool {
        self.load_tree().is_some_and(|tree| tree.is_array(path))
    }

    /// `count(@(path))`
    pub fn count_children(&mut self, path: &[u8]) -> usize {
        self.load_tree().map_or(0, |tree| tree.count(path))
    }

    /// `key in @(path)`
    pub fn has_child(&mut self, path: &[u8], key: &[u8]) -> bool {
        self.load_tree().is_some_and(|tree| tree.contains(path, key))
    }

    /// The array that `for (key in @(path))` loops over.
    pub fn children(&mut self, path: &[u8]) -> Array {
        self.load_tree().map(|tree| tree.children(path)).unwrap_or_default()
    }

    /// The number of elements or of different keys in a text that is a JSON array or object. Other text has none.
    pub fn count_in_text(&mut self, text: &Value) -> usize {
        if let Some((counted, count)) = &self.tree.last_counted
            && counted.identity() == text.identity()
        {
            return *count;
        }
        let mut document = Document::default();
        if document.read(text.bytes()).is_err() {
            return 0;
        }
        let children = document.children(NodeId::ROOT);
        let count = if document.node(NodeId::ROOT).is_object() {
            children.map(|(_, node)| node.key(text.bytes())).collect::<HashSet<_>>().len()
        } else {
            children.count()
        };
        self.tree.last_counted = Some((text.clone(), count));
        count
    }

    /// The keys of the top-level members, after the first `skip`.
    pub fn keys(&mut self, skip: usize) -> Vec<Value> {
        if let Some(tree) = self.tree.loaded() {
            return tree.members().iter().skip(skip).map(|&member| tree.key(member)).collect();
        }
        let (document, text) = self.document();
        document.children(NodeId::ROOT).skip(skip).map(|(_, node)| Value::input(&node.key(text))).collect()
    }
}
