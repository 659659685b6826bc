//! Rewrites one member of an object.

use super::document::{Document, NodeId};
use super::path::{find, position, step};
use super::text::write_string;

/// The text with `json` in the place of one value.
pub fn replaced(document: &Document, text: &[u8], id: NodeId, json: &[u8]) -> Vec<u8> {
    let span = document.node(id).span();
    [&text[..span.start], json, &text[span.end..]].concat()
}

/// The text of an object, with `json` as the member of this name.
///
/// A new member goes as deep as the name leads, and objects are made for the rest of it. Where a value that cannot hold
/// it stands in the way, the object above gets a key with the dots in it, so nothing is lost and the name reads back.
pub fn assigned(document: &Document, text: &[u8], name: &[u8], json: &[u8]) -> Vec<u8> {
    if let Some(id) = find(document, text, name) {
        return replaced(document, text, id, json);
    }
    let (mut parent, mut rest) = (NodeId::ROOT, name);
    let (mut object, mut name_in_object) = (parent, rest);
    while let Some((child, len)) = step(document, text, parent, rest, rest.len()) {
        parent = child;
        rest = &rest[len + 1..];
        if document.node(parent).first == b'{' {
            object = parent;
            name_in_object = rest;
        }
    }
    let is_next = |&(index, _): &(usize, usize)| index == document.children(parent).count();
    match (document.node(parent).first, position(rest).filter(is_next)) {
        (b'n', _) => replaced(document, text, parent, &nested(Some(rest), json)),
        (b'[', Some((_, len))) => extended(document, text, parent, &nested(rest.get(len + 1..), json)),
        (b'{', _) => {
            let wrapped = nested(Some(rest), json);
            extended(document, text, parent, &wrapped[1..wrapped.len() - 1])
        }
        _ => extended(document, text, object, &member(name_in_object, json)),
    }
}

fn member(key: &[u8], json: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    write_string(key, &mut out);
    [&out, &b":"[..], json].concat()
}

/// `json` within an object for each part of the name.
fn nested(name: Option<&[u8]>, json: &[u8]) -> Vec<u8> {
    let keys = || name.into_iter().flat_map(|name| name.split(|&byte| byte == b'.'));
    let mut out: Vec<u8> = keys().flat_map(|key| [b"{", &member(key, b"")[..]].concat()).collect();
    out.extend_from_slice(json);
    out.extend(keys().map(|_| b'}'));
    out
}

/// The text with one more entry at the end of a container.
fn extended(document: &Document, text: &[u8], container: NodeId, entry: &[u8]) -> Vec<u8> {
    let (at, comma): (usize, &[u8]) = match document.children(container).last() {
        Some((_, last)) => (last.span().end, b","),
        None => (document.node(container).span().start + 1, b""),
    };
    [&text[..at], comma, entry, &text[at..]].concat()
}
