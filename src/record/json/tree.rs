//! A JSON object that can be edited and indexed, and that keeps the bytes which no edit touches.
//!
//! A [`Document`] is a flat list that is quick to build and to scan, but each edit would have to rewrite and parse the
//! whole line, and each lookup scans it. A [`Tree`] makes both take constant time, so that a loop over the members of a
//! long line is linear. It is a piece table: every key and value is a range of one buffer, which starts with the
//! original line and grows by the text of each edit. A container is expanded into its entries only when a path enters it.

use super::document::{Document, MAX_DEPTH, Node, NodeId};
use super::path::{array_index, key_ends};
use super::text::write_string;
use crate::regex::Span;
use crate::value::{MAX_STRING, TextOrigin, Value};
use foldhash::HashMap;
use std::collections::VecDeque;

/// An object with more members than this finds them by hashing.
const MAX_SCANNED: usize = 32;
/// The buffer is compacted once edits have added this much more than the length that it started with.
const SLACK: usize = 64 << 10;

/// An edit would make the line longer than a string can be.
#[derive(Debug)]
pub struct TooLong;

/// An index into `Tree::entries`.
#[derive(Clone, Copy, PartialEq)]
pub struct EntryId(u32);

const ROOT: EntryId = EntryId(0);

/// A member of an object, an element of an array, or the root.
#[derive(Clone)]
struct Entry {
    /// The key and the value, as ranges of the tree's buffer.
    node: Node,
    /// The whitespace before the key, or before the value if there is no key.
    leading: Span,
    /// The colon and the whitespace around it. It is empty unless the entry is a member of an object.
    colon: Span,
    /// The whitespace between the value and the next comma.
    trailing: Span,
    /// The number of containers around it.
    depth: usize,
    /// An index into `Tree::containers`, once the value has been expanded. The entries there replace the value's text.
    container: Option<usize>,
}

#[derive(Default)]
struct Container {
    children: VecDeque<EntryId>,
    /// The whitespace before the closing bracket.
    padding: Span,
    /// In a wide object, the last member with each key. It is built by the first lookup.
    index: HashMap<Box<[u8]>, EntryId>,
}

#[derive(Default)]
pub struct Tree {
    text: Vec<u8>,
    /// The length of `text` before the first edit.
    loaded_len: usize,
    entries: Vec<Entry>,
    /// Only the first `containers_used` are part of the tree. The others keep their allocations for the next line.
    containers: Vec<Container>,
    containers_used: usize,
    /// Parses the containers that are expanded, and the values that are inserted.
    parser: Document,
}

impl Tree {
    /// Replaces the contents with `line`, which `document` has parsed as an object.
    pub fn load(&mut self, document: &Document, line: &[u8]) {
        self.parser.copy_settings(document);
        self.text.clear();
        self.text.extend_from_slice(line);
        self.set_root(*document.node(NodeId::ROOT));
        self.add_children(ROOT, document, 0);
    }

    fn set_root(&mut self, node: Node) {
        self.loaded_len = self.text.len();
        self.containers_used = 0;
        self.entries.clear();
        let (leading, trailing) = (0..node.span().start, node.span().end..self.text.len());
        self.entries.push(Entry { node, leading, colon: 0..0, trailing, depth: 0, container: None });
    }

    fn entry(&self, id: EntryId) -> &Entry {
        &self.entries[id.0 as usize]
    }

    fn entry_mut(&mut self, id: EntryId) -> &mut Entry {
        &mut self.entries[id.0 as usize]
    }

    fn add_entry(&mut self, entry: Entry) -> EntryId {
        self.entries.push(entry);
        EntryId(self.entries.len() as u32 - 1)
    }

    /// Expands `parent`, given its parsed text, which starts at `offset` in the buffer. Returns its container.
    fn add_children(&mut self, parent: EntryId, document: &Document, offset: usize) -> usize {
        let container = self.containers_used;
        self.containers_used += 1;
        if container == self.containers.len() {
            self.containers.push(Container::default());
        }
        self.containers[container].children.clear();
        self.containers[container].index.clear();

        let Entry { node: parent_node, depth, .. } = *self.entry(parent);
        let closing_bracket = parent_node.span().end - 1;
        let mut start = parent_node.span().start + 1;
        let mut padding = start..closing_bracket;
        for (_, node) in document.children(NodeId::ROOT) {
            let node = node.shifted(offset);
            let value = node.span();
            let key = if parent_node.is_object() { node.key_span() } else { value.start..value.start };
            let mut trailing = value.end..self.text.len() - self.text[value.end..].trim_ascii_start().len();
            let next_start = trailing.end + 1;
            if trailing.end == closing_bracket {
                padding = std::mem::take(&mut trailing);
            }
            let (leading, colon) = (start..key.start, key.end..value.start);
            let child = self.add_entry(Entry { node, leading, colon, trailing, depth: depth + 1, container: None });
            self.containers[container].children.push_back(child);
            start = next_start;
        }
        self.containers[container].padding = padding;
        self.entry_mut(parent).container = Some(container);
        container
    }

    /// The container of an object or an array. `None` for a scalar, or beyond the limit on nesting.
    fn expand(&mut self, id: EntryId) -> Option<usize> {
        let Entry { node, depth, container, .. } = *self.entry(id);
        if container.is_some() || !node.is_container() || depth >= MAX_DEPTH {
            return container;
        }
        let mut parser = std::mem::take(&mut self.parser);
        let container = match parser.read(&self.text[node.span()]) {
            Ok(()) => Some(self.add_children(id, &parser, node.span().start)),
            Err(_) => None,
        };
        self.parser = parser;
        container
    }

    /// The last member of an object that has this key.
    fn member(&mut self, container: usize, key: &[u8]) -> Option<EntryId> {
        let Container { children, index, .. } = &mut self.containers[container];
        let key_of = |id: EntryId| self.entries[id.0 as usize].node.key(&self.text);
        if index.is_empty() {
            if children.len() <= MAX_SCANNED {
                return children.iter().copied().rfind(|&child| key_of(child) == key);
            }
            index.extend(children.iter().map(|&child| (key_of(child).into(), child)));
        }
        index.get(key).copied()
    }

    /// The child that a prefix of `path` names, and the length of that prefix: the longest that is at most `longest`.
    fn step(&mut self, parent: EntryId, path: &[u8], longest: usize) -> Option<(EntryId, usize)> {
        let container = self.expand(parent)?;
        if self.entry(parent).node.is_object() {
            return key_ends(path, longest).find_map(|len| Some((self.member(container, &path[..len])?, len)));
        }
        let (index, len) = array_index(path)?;
        let child = *self.containers[container].children.get(index)?;
        (len <= longest).then_some((child, len))
    }

    /// The entry at a dotted path, by the rules of [`find`](super::find).
    pub fn find(&mut self, path: &[u8]) -> Option<EntryId> {
        self.find_within(ROOT, path)
    }

    fn find_within(&mut self, parent: EntryId, path: &[u8]) -> Option<EntryId> {
        let mut longest = path.len();
        loop {
            let (child, len) = self.step(parent, path, longest)?;
            let Some(rest) = path.get(len + 1..) else { return Some(child) };
            if let Some(found) = self.find_within(child, rest) {
                return Some(found);
            }
            longest = len.checked_sub(1)?;
        }
    }

    /// The top-level members, in order.
    pub fn members(&self) -> &VecDeque<EntryId> {
        static NONE: VecDeque<EntryId> = VecDeque::new();
        self.entry(ROOT).container.map_or(&NONE, |container| &self.containers[container].children)
    }

    /// An entry's key, as input.
    pub fn key(&self, id: EntryId) -> Value {
        Value::input(&self.entry(id).node.key(&self.text))
    }

    /// An entry's value as a program sees it.
    pub fn value(&self, id: EntryId) -> Value {
        let entry = self.entry(id);
        if entry.container.is_none() {
            return entry.node.copied_value(&self.text);
        }
        let mut text = Vec::new();
        let mut renderer = Renderer { tree: self, pending: 0..0, out: &mut text };
        renderer.value(entry);
        renderer.flush();
        Value::copied(&text, TextOrigin::Input)
    }

    /// Appends the line with its edits.
    pub fn render(&self, out: &mut Vec<u8>) {
        let mut renderer = Renderer { tree: self, pending: 0..0, out };
        renderer.entry(self.entry(ROOT));
        renderer.flush();
    }

    /// Makes `json` the value of the top-level member at `index`, which must exist.
    pub fn assign_nth(&mut self, index: usize, json: &[u8]) -> Result<(), TooLong> {
        self.make_room(json.len())?;
        if let Some(&member) = self.members().get(index) {
            self.replace(member, None, json);
        }
        Ok(())
    }

    /// Makes `json` the value at a dotted path.
    ///
    /// A new member goes as deep as the path leads, and objects are created for the rest of it. If a value that cannot
    /// have members is in the way, the object above gets a key with dots in it, so nothing is lost and the path reads back.
    pub fn assign(&mut self, path: &[u8], json: &[u8]) -> Result<(), TooLong> {
        // A byte of the path takes at most six, as in `\u0001`, or as a dot that becomes `":{"` and `}`.
        self.make_room(json.len() + 6 * (path.len() + 1))?;
        if let Some(found) = self.find(path) {
            self.replace(found, None, json);
            return Ok(());
        }
        let (mut parent, mut rest) = (ROOT, path);
        let (mut object, mut path_in_object) = (parent, rest);
        while let Some((child, len)) = self.step(parent, rest, rest.len()) {
            parent = child;
            rest = &rest[len + 1..];
            if self.entry(parent).node.is_object() {
                object = parent;
                path_in_object = rest;
            }
        }
        let node = self.entry(parent).node;
        let (first, below) = match memchr::memchr(b'.', rest) {
            Some(dot) => (&rest[..dot], Some(&rest[dot + 1..])),
            None => (rest, None),
        };
        let child_count = self.entry(parent).container.map(|container| self.containers[container].children.len());
        if node.is_null() {
            self.replace(parent, Some(rest), json);
        } else if node.is_object() {
            self.append(parent, Some(first), below, json);
        } else if array_index(first).is_some_and(|(index, _)| Some(index) == child_count) {
            self.append(parent, None, below, json);
        } else {
            self.append(object, Some(path_in_object), None, json);
        }
        Ok(())
    }

    /// Replaces an entry's value with `json`, nested in an object for each part of `path`.
    fn replace(&mut self, id: EntryId, path: Option<&[u8]>, json: &[u8]) {
        let value = self.add_value(path, json);
        let entry = self.entry_mut(id);
        entry.node = value.with_key_of(&entry.node);
        entry.container = None;
    }

    /// Adds a last entry to a container. Its value is `json`, nested in an object for each part of `path`.
    fn append(&mut self, parent: EntryId, key: Option<&[u8]>, path: Option<&[u8]>, json: &[u8]) {
        let Some(container) = self.expand(parent) else { return };
        let key_start = self.text.len();
        let mut colon = 0..0;
        if let Some(key) = key {
            write_string(key, &mut self.text);
            colon = self.text.len()..self.text.len() + 1;
            self.text.push(b':');
        }
        let mut node = self.add_value(path, json);
        if key.is_some() {
            node = node.with_key(&self.text, key_start..colon.start);
        }
        let depth = self.entry(parent).depth + 1;
        let child = self.add_entry(Entry { node, leading: 0..0, colon, trailing: 0..0, depth, container: None });
        let Container { children, index, .. } = &mut self.containers[container];
        children.push_back(child);
        if let Some(key) = key
            && !index.is_empty()
        {
            index.insert(key.into(), child);
        }
    }

    /// Adds `json` to the buffer, nested in an object for each part of `path`.
    fn add_value(&mut self, path: Option<&[u8]>, json: &[u8]) -> Node {
        let start = self.text.len();
        let mut depth = 0;
        for key in path.into_iter().flat_map(|path| path.split(|&byte| byte == b'.')) {
            self.text.push(b'{');
            write_string(key, &mut self.text);
            self.text.push(b':');
            depth += 1;
        }
        self.text.extend_from_slice(json);
        self.text.resize(self.text.len() + depth, b'}');
        self.parser.node_of(&self.text, start..self.text.len())
    }

    /// Ensures that `extra` bytes can be added. Compaction drops the text of replaced values, and invalidates every id.
    fn make_room(&mut self, extra: usize) -> Result<(), TooLong> {
        if self.text.len() > 2 * self.loaded_len + SLACK || self.text.len() + extra > MAX_STRING {
            let mut line = Vec::new();
            self.render(&mut line);
            self.text = line;
            let start = self.text.len() - self.text.trim_ascii_start().len();
            self.set_root(self.parser.node_of(&self.text, start..self.text.trim_ascii_end().len()));
            self.expand(ROOT);
        }
        if self.text.len() + extra > MAX_STRING { Err(TooLong) } else { Ok(()) }
    }
}

/// Writes entries, with one copy for each run of ranges that are adjacent in the buffer.
struct Renderer<'r> {
    tree: &'r Tree,
    /// The run that has not been copied yet.
    pending: Span,
    out: &'r mut Vec<u8>,
}

impl Renderer<'_> {
    fn entry(&mut self, entry: &Entry) {
        self.range(entry.leading.clone());
        if !entry.colon.is_empty() {
            self.range(entry.node.key_span());
            self.range(entry.colon.clone());
        }
        self.value(entry);
        self.range(entry.trailing.clone());
    }

    fn value(&mut self, entry: &Entry) {
        let text = entry.node.span();
        let Some(container) = entry.container else { return self.range(text) };
        let Container { children, padding, .. } = &self.tree.containers[container];
        self.range(text.start..text.start + 1);
        for (index, &child) in children.iter().enumerate() {
            if index > 0 {
                self.comma();
            }
            self.entry(self.tree.entry(child));
        }
        self.range(padding.clone());
        self.range(text.end - 1..text.end);
    }

    fn comma(&mut self) {
        if self.tree.text.get(self.pending.end) == Some(&b',') {
            self.pending.end += 1;
        } else {
            self.flush();
            self.out.push(b',');
        }
    }

    #[inline]
    fn range(&mut self, range: Span) {
        if range.start == self.pending.end {
            self.pending.end = range.end;
        } else if !range.is_empty() {
            self.flush();
            self.pending = range;
        }
    }

    fn flush(&mut self) {
        self.out.extend_from_slice(&self.tree.text[std::mem::take(&mut self.pending)]);
    }
}
