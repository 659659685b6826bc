//! Resolves a dotted path like `request.tags.0` in a [`Document`].
//!
//! A key may itself contain dots, so a path can be divided in several ways. The search tries the longest matching key
//! first, and backtracks if the rest of the path is not found under it.

use super::document::{Document, NodeId};
use crate::value::lossy;

/// The value at the path `name`. Of two keys that match, the longer wins, and of duplicate keys, the last.
#[inline(always)]
pub fn find(document: &Document, text: &[u8], name: &[u8]) -> Option<NodeId> {
    match document.find_unescaped_member(text, name) {
        None if !document.is_empty() => find_within(document, text, NodeId::ROOT, name),
        found => found,
    }
}

fn find_within(document: &Document, text: &[u8], parent: NodeId, name: &[u8]) -> Option<NodeId> {
    let mut longest = name.len();
    loop {
        let (child, len) = find_child(document, text, parent, name, longest)?;
        let Some(rest) = name.get(len + 1..) else { return Some(child) };
        if let Some(found) = find_within(document, text, child, rest) {
            return Some(found);
        }
        longest = len.checked_sub(1)?;
    }
}

/// The child of `parent` that the longest prefix of `name` selects, and that prefix's length, which is at most
/// `longest`.
#[inline(always)]
fn find_child(
    document: &Document,
    text: &[u8],
    parent: NodeId,
    name: &[u8],
    longest: usize,
) -> Option<(NodeId, usize)> {
    if document.node(parent).first_byte == b'[' {
        let (index, len) =
            array_index(name, || document.children(parent).count()).filter(|&(_, len)| len <= longest)?;
        return Some((document.children(parent).nth(index)?.0, len));
    }
    let mut best = None;
    for (child, node) in document.children(parent) {
        if let Some(len) = node.key_prefix_len(text, name)
            && len <= longest
            && best.is_none_or(|(_, best)| len >= best)
        {
            best = Some((child, len));
        }
    }
    best
}

/// The lengths of the prefixes of `path` that could be a key, from `longest` down: all of it, and each up to a dot.
pub(super) fn key_ends(path: &[u8], longest: usize) -> impl Iterator<Item = usize> {
    (0..=longest).rev().filter(|&len| path.get(len).is_none_or(|&byte| byte == b'.'))
}

/// The array index that `name` starts with, and the length of its text. A negative position counts back from the end,
/// and only then is `count` asked for the number of elements.
pub(super) fn array_index(name: &[u8], count: impl FnOnce() -> usize) -> Option<(usize, usize)> {
    let position = name.split(|&byte| byte == b'.').next()?;
    let digits = position.strip_prefix(b"-").unwrap_or(position);
    if !digits.iter().all(u8::is_ascii_digit) {
        return None;
    }
    let magnitude: usize = str::from_utf8(digits).ok()?.parse().ok()?;
    let index = match magnitude {
        _ if digits.len() == position.len() => magnitude,
        0 => return None,
        _ => count().checked_sub(magnitude)?,
    };
    Some((index, position.len()))
}

/// The paths of the first `count` values in breadth-first order, for messages.
pub fn member_paths(document: &Document, text: &[u8], count: usize) -> Vec<String> {
    let mut found = vec![(NodeId::ROOT, String::new())];
    let mut next = 0;
    while let Some((parent, prefix)) = found.get(next).cloned() {
        let is_array = document.node(parent).first_byte == b'[';
        for (index, (child, node)) in document.children(parent).enumerate().take(count + 1 - found.len()) {
            let key = if is_array { index.to_string() } else { lossy(&node.key(text)).into() };
            found.push((child, if parent == NodeId::ROOT { key } else { format!("{prefix}.{key}") }));
        }
        next += 1;
    }
    found.into_iter().skip(1).map(|(_, name)| name).collect()
}
