//! Finds a member by a name like `request.tags.0`.

use super::document::{Document, NodeId};
use crate::value::lossy;

/// The value that a name stands for. Of two keys that fit, the longer wins, and of two that are the same, the last.
#[inline(always)]
pub fn find(document: &Document, text: &[u8], name: &[u8]) -> Option<NodeId> {
    match document.plain_member(text, name) {
        None if !document.is_empty() => find_within(document, text, NodeId::ROOT, name),
        found => found,
    }
}

fn find_within(document: &Document, text: &[u8], parent: NodeId, name: &[u8]) -> Option<NodeId> {
    let mut longest = name.len();
    loop {
        let (child, len) = step(document, text, parent, name, longest)?;
        let Some(rest) = name.get(len + 1..) else { return Some(child) };
        if let Some(found) = find_within(document, text, child, rest) {
            return Some(found);
        }
        longest = len.checked_sub(1)?;
    }
}

/// The child that the start of a name stands for, and the length of that start, which is at most `longest`.
#[inline(always)]
fn step(document: &Document, text: &[u8], parent: NodeId, name: &[u8], longest: usize) -> Option<(NodeId, usize)> {
    if document.node(parent).first == b'[' {
        let (index, len) = position(name).filter(|&(_, len)| len <= longest)?;
        return Some((document.children(parent).nth(index)?.0, len));
    }
    let mut best = None;
    for (child, node) in document.children(parent) {
        if let Some(len) = node.key_leads(text, name)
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

/// The position in an array that a name starts with, and how many digits it has.
pub(super) fn position(name: &[u8]) -> Option<(usize, usize)> {
    let digits = name.split(|&byte| byte == b'.').next().filter(|digits| digits.iter().all(u8::is_ascii_digit))?;
    Some((str::from_utf8(digits).ok()?.parse().ok()?, digits.len()))
}

/// The names of the first `count` members, nearest to the top first.
pub fn names(document: &Document, text: &[u8], count: usize) -> Vec<String> {
    let mut found = vec![(NodeId::ROOT, String::new())];
    let mut next = 0;
    while let Some((parent, prefix)) = found.get(next).cloned() {
        let is_array = document.node(parent).first == b'[';
        for (index, (child, node)) in document.children(parent).enumerate().take(count + 1 - found.len()) {
            let key = if is_array { index.to_string() } else { lossy(&node.key(text)).into() };
            found.push((child, if parent == NodeId::ROOT { key } else { format!("{prefix}.{key}") }));
        }
        next += 1;
    }
    found.into_iter().skip(1).map(|(_, name)| name).collect()
}
