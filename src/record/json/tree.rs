//! A JSON object that can be edited and indexed, and that keeps the bytes which no edit touches.
//!
//! A [`Document`] is a flat list that is quick to build and to scan, but each edit would have to rewrite and parse the
//! whole line, and each lookup scans it. A [`Tree`] makes both take constant time, so that a loop over the members of a
//! long line is linear. It is a piece table: every key and value is a range of one buffer, which starts with the
//! original line and grows by the text of each edit. A container is expanded into its entries only when a path enters
//! it.

use super::document::{Document, MAX_DEPTH, Node, NodeId};
use super::path::{array_index, key_ends};
use super::text::write_string;
use crate::regex::Span;
use crate::value::{Array, Key, MAX_STRING, TextOrigin, Value};
use foldhash::HashMap;
use std::collections::VecDeque;

/// An object with more members than this finds them by hashing.
const MAX_SCANNED: usize = 32;
/// The buffer is compacted once edits have added this much more than the length that it started with.
const SLACK: usize = 64 << 10;

/// An edit would make the line longer than a string can be.
#[derive(Debug)]
pub struct TooLong;

/// What came of [`Tree::rename`].
#[derive(Clone, Copy, PartialEq)]
pub enum Renamed {
    Done,
    /// Nothing has the old name.
    Missing,
    /// Another value has the new name, so nothing was changed.
    NameInUse,
    /// The old name is a position in an array, so nothing was changed.
    Element,
}

/// An index into `Tree::entries`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct EntryId(u32);

const ROOT: EntryId = EntryId(0);

/// An entry, and the index of the container that it is in.
#[derive(Clone, Copy)]
struct Location {
    container: usize,
    entry: EntryId,
}

/// Splits a path at its first dot.
fn split_first_key(path: &[u8]) -> (&[u8], Option<&[u8]>) {
    match memchr::memchr(b'.', path) {
        Some(dot) => (&path[..dot], Some(&path[dot + 1..])),
        None => (path, None),
    }
}

/// The most text that the keys of a path can add. A byte takes at most six, as in `\u0001`, or as a dot that becomes
/// `":{"` and `}`.
fn max_text_len(path: &[u8]) -> usize {
    6 * (path.len() + 1)
}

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
    /// The previous member with the same key. It is valid only while the object has an index.
    duplicate: Option<EntryId>,
}

#[derive(Default)]
struct Container {
    /// The ids ascend, because an entry is only ever added at the end.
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
    /// The result of `find_copies`. It is a field so that its allocation is reused.
    copies: Vec<Location>,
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
        self.entries.push(Entry { node, leading, colon: 0..0, trailing, depth: 0, container: None, duplicate: None });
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
            let child = self.add_entry(Entry {
                node,
                leading,
                colon,
                trailing,
                depth: depth + 1,
                container: None,
                duplicate: None,
            });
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

    /// Builds the index of an object if it is wide. Returns whether it has one.
    fn ensure_index(&mut self, container: usize) -> bool {
        let Container { children, index, .. } = &mut self.containers[container];
        if index.is_empty() && children.len() > MAX_SCANNED {
            index.reserve(children.len());
            for &child in &*children {
                let entry = &mut self.entries[child.0 as usize];
                entry.duplicate = index.insert(entry.node.key(&self.text).into(), child);
            }
        }
        !index.is_empty()
    }

    /// The last member of an object that has this key.
    fn member(&mut self, container: usize, key: &[u8]) -> Option<EntryId> {
        if self.ensure_index(container) {
            return self.containers[container].index.get(key).copied();
        }
        self.containers[container]
            .children
            .iter()
            .copied()
            .rfind(|&child| self.entry(child).node.key(&self.text) == key)
    }

    /// The member of an object that comes before `member` and has the same key.
    fn duplicate(&mut self, container: usize, member: EntryId) -> Option<EntryId> {
        if self.ensure_index(container) {
            return self.entry(member).duplicate;
        }
        let key_of = |id: EntryId| self.entry(id).node.key(&self.text);
        let key = key_of(member);
        self.containers[container].children.iter().copied().rfind(|&child| child < member && key_of(child) == key)
    }

    /// The child that a prefix of `path` names, and the length of that prefix: the longest that is at most `longest`.
    fn step(&mut self, parent: EntryId, path: &[u8], longest: usize) -> Option<(EntryId, usize)> {
        let container = self.expand(parent)?;
        if self.entry(parent).node.is_object() {
            return key_ends(path, longest).find_map(|len| Some((self.member(container, &path[..len])?, len)));
        }
        let children = &self.containers[container].children;
        let (index, len) = array_index(path, || children.len())?;
        let child = *children.get(index)?;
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

    /// Fills `copies` with the entry at a path, and with those that duplicate keys hide. Returns the former.
    fn find_copies(&mut self, path: &[u8]) -> Option<Location> {
        self.copies.clear();
        self.find_copies_within(ROOT, path)
    }

    fn find_copies_within(&mut self, parent: EntryId, path: &[u8]) -> Option<Location> {
        let container = self.expand(parent)?;
        let is_object = self.entry(parent).node.is_object();
        let mut longest = path.len();
        loop {
            let (last, len) = self.step(parent, path, longest)?;
            let visit = |tree: &mut Tree, entry| match path.get(len + 1..) {
                Some(rest) => tree.find_copies_within(entry, rest),
                None => {
                    tree.copies.push(Location { container, entry });
                    Some(Location { container, entry })
                }
            };
            let found = visit(self, last);
            let mut copy = last;
            while is_object && let Some(earlier) = self.duplicate(container, copy) {
                visit(self, earlier);
                copy = earlier;
            }
            if found.is_some() {
                return found;
            }
            longest = len.checked_sub(1)?;
        }
    }

    /// The container at a path, and whether it is an object.
    fn find_container(&mut self, path: &[u8]) -> Option<(usize, bool)> {
        let id = self.find(path)?;
        Some((self.expand(id)?, self.entry(id).node.is_object()))
    }

    pub fn is_array(&mut self, path: &[u8]) -> bool {
        self.find(path).is_some_and(|id| self.entry(id).node.first_byte == b'[')
    }

    /// The number of elements or of different keys at a path. Anything but an array or an object has none.
    pub fn count(&mut self, path: &[u8]) -> usize {
        let Some((container, is_object)) = self.find_container(path) else { return 0 };
        let len = self.containers[container].children.len();
        if !is_object {
            len
        } else if self.ensure_index(container) {
            self.containers[container].index.len()
        } else {
            (0..len).filter(|&at| self.duplicate(container, self.containers[container].children[at]).is_none()).count()
        }
    }

    /// Whether the object at a path has this key, or the array there has this position.
    pub fn contains(&mut self, path: &[u8], key: &[u8]) -> bool {
        let Some((container, is_object)) = self.find_container(path) else { return false };
        if is_object {
            return self.member(container, key).is_some();
        }
        let count = self.containers[container].children.len();
        array_index(key, || count).is_some_and(|(index, len)| index < count && len == key.len())
    }

    /// The children at a path, as an array that is only fit for `for (k in a)`. An object's keys are all stored as
    /// text, even those that are integers, so that the loop has the order of the line.
    pub fn children(&mut self, path: &[u8]) -> Array {
        let mut array = Array::default();
        let Some((container, is_object)) = self.find_container(path) else { return array };
        for (index, &child) in self.containers[container].children.iter().enumerate() {
            let key = if is_object { Key::Other(self.key(child)) } else { Key::Integer(index) };
            array.set(&key, self.value(child));
        }
        array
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
        Value::copied(&self.json(id), TextOrigin::Input)
    }

    /// An entry's value as JSON.
    fn json(&self, id: EntryId) -> Vec<u8> {
        let mut text = Vec::new();
        let mut renderer = Renderer { tree: self, pending: 0..0, out: &mut text };
        renderer.value(self.entry(id));
        renderer.flush();
        text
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

    /// Makes `json` the value at a dotted path, and of every duplicate of it. If the path enters an array that has no
    /// such position, so that a key with dots is created, it returns the length of that array's path.
    pub fn assign(&mut self, path: &[u8], json: &[u8]) -> Result<Option<usize>, TooLong> {
        self.make_room(json.len() + max_text_len(path))?;
        let found = self.find_copies(path);
        if !self.copies.is_empty() {
            let value = self.add_value(None, json);
            for at in 0..self.copies.len() {
                self.set_value(self.copies[at].entry, value);
            }
        }
        if found.is_none() {
            self.make_room(json.len() + max_text_len(path))?;
            return Ok(self.insert(path, json));
        }
        Ok(None)
    }

    /// Adds `json` at a path that leads to no value.
    ///
    /// It goes as deep as the path leads, and objects are created for the rest. If a value that cannot have members is
    /// in the way, the object above gets a key with dots in it, so nothing is lost and the path reads back. If that
    /// value is an array, the result is the length of its path.
    fn insert(&mut self, path: &[u8], json: &[u8]) -> Option<usize> {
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
        let (first, below) = split_first_key(rest);
        let child_count = self.entry(parent).container.map(|container| self.containers[container].children.len());
        if node.is_null() {
            self.replace(parent, Some(rest), json);
        } else if node.is_object() {
            self.append(parent, Some(first), below, json);
        } else if array_index(first, || 0).is_some_and(|(index, _)| Some(index) == child_count) {
            self.append(parent, None, below, json);
        } else {
            self.append(object, Some(path_in_object), None, json);
            return node.is_container().then(|| path.len() - rest.len() - 1);
        }
        None
    }

    /// Removes the value at a dotted path, and every duplicate of it. Returns whether there was any.
    pub fn delete(&mut self, path: &[u8]) -> bool {
        self.find_copies(path);
        self.remove_copies();
        !self.copies.is_empty()
    }

    fn remove_copies(&mut self) {
        for at in 0..self.copies.len() {
            let Location { container, entry } = self.copies[at];
            let Container { children, index, .. } = &mut self.containers[container];
            let Ok(position) = children.binary_search(&entry) else { continue };
            children.remove(position);
            let removed = &self.entries[entry.0 as usize];
            if !index.is_empty() {
                index.remove(&*removed.node.key(&self.text));
            }
            // A new first child takes over the spacing after the bracket.
            if let (0, Some(first)) = (position, children.front()) {
                self.entries[first.0 as usize].leading = removed.leading.clone();
            }
        }
    }

    /// Gives the member at the path `old` the path `new`. It keeps its position unless it moves to another container.
    pub fn rename(&mut self, old: &[u8], new: &[u8]) -> Result<Renamed, TooLong> {
        self.make_room(max_text_len(new))?;
        let Some(found) = self.find_copies(old) else { return Ok(Renamed::Missing) };
        if self.entry(found.entry).colon.is_empty() {
            return Ok(Renamed::Element);
        }
        if let Some(other) = self.find(new) {
            return Ok(if other == found.entry { Renamed::Done } else { Renamed::NameInUse });
        }
        // Follow the new path as `insert` would, but never into the member itself.
        let (mut parent, mut rest) = (ROOT, new);
        let mut key_len = None;
        while let Some((child, len)) = self.step(parent, rest, rest.len()) {
            if child == found.entry {
                key_len = Some(len);
                break;
            }
            parent = child;
            rest = &rest[len + 1..];
        }
        if self.entry(parent).container == Some(found.container) {
            let key_len = key_len.unwrap_or_else(|| split_first_key(rest).0.len());
            self.rename_copies(&rest[..key_len], rest.get(key_len + 1..))?;
        } else {
            let json = self.json(found.entry);
            self.check_room(json.len() + max_text_len(new))?;
            self.insert(new, &json);
            self.remove_copies();
        }
        Ok(Renamed::Done)
    }

    /// Gives each member among `copies` this key, and nests its value in an object for each part of `below`.
    fn rename_copies(&mut self, key: &[u8], below: Option<&[u8]>) -> Result<(), TooLong> {
        let start = self.text.len();
        write_string(key, &mut self.text);
        let written = start..self.text.len();
        for at in 0..self.copies.len() {
            let Location { container, entry } = self.copies[at];
            let Entry { node, ref colon, .. } = self.entries[entry.0 as usize];
            if colon.is_empty() {
                continue;
            }
            let (old_key, index) = (node.key(&self.text), &mut self.containers[container].index);
            // Within an object that a duplicate hides, the new key may exist already. Its index is then built anew.
            if let Some(last) = index.remove(&*old_key)
                && index.insert(key.into(), last).is_some()
            {
                index.clear();
            }
            self.entry_mut(entry).node = node.with_key(&self.text, written.clone());
            if let Some(path) = below {
                let json = self.json(entry);
                self.check_room(json.len() + max_text_len(path))?;
                self.replace(entry, below, &json);
            }
        }
        Ok(())
    }

    /// Replaces an entry's value with `json`, nested in an object for each part of `path`.
    fn replace(&mut self, id: EntryId, path: Option<&[u8]>, json: &[u8]) {
        let value = self.add_value(path, json);
        self.set_value(id, value);
    }

    fn set_value(&mut self, id: EntryId, value: Node) {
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
        let child = self.add_entry(Entry {
            node,
            leading: 0..0,
            colon,
            trailing: 0..0,
            depth,
            container: None,
            duplicate: None,
        });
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
        self.check_room(extra)
    }

    fn check_room(&self, extra: usize) -> Result<(), TooLong> {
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
