//! Lists the strings that a program has translated, as a `.pot` file.

use crate::syntax::ast::{Expr, ExprKind, Item};
use crate::syntax::{External, Session, Signature};
use crate::value::escape::escaped;
use crate::value::lossy;
use foldhash::HashMap;

/// How many characters of a string stand on a line.
const WIDTH: usize = 69;

/// A string in quotes, on as many lines as it needs. No escape is cut in two.
fn quoted(text: &[u8]) -> String {
    let mut lines = vec![String::new()];
    for char in lossy(text).chars() {
        lines.extend(lines.last().filter(|line| line.len() >= WIDTH).map(|_| String::new()));
        let last = lines.len() - 1;
        lines[last] += &lossy(&escaped(char.to_string().as_bytes()));
    }
    format!("\"{}\"", lines.join("\"\n\""))
}

/// The lines for a call that translates constant text.
fn entry(expr: &Expr, session: &Session) -> Option<String> {
    let ExprKind::Call(name, arguments) = expr.kind else { return None };
    let constant = |index: usize| match arguments.get(index)?.bare().kind {
        ExprKind::Text(text) => Some(quoted(&session.interner.bytes(text))),
        _ => None,
    };
    match Signature::named(session.interner.name(name), &session.extensions)?.function {
        External::Translate | External::Dcgettext => Some(format!("msgid {}\nmsgstr \"\"\n", constant(0)?)),
        External::Dcngettext => {
            Some(format!("msgid {}\nmsgid_plural {}\nmsgstr[0] \"\"\nmsgstr[1] \"\"\n", constant(0)?, constant(1)?))
        }
        _ => None,
    }
}

/// A string that appears twice is listed once, with both places, because gettext's tools refuse it otherwise.
pub fn template(items: &[Item], session: &Session) -> String {
    let mut calls: Vec<&Expr> = items.iter().flat_map(Item::expressions).collect();
    calls.sort_by_key(|call| call.at.0);
    // Each entry with its `#:` lines, in the order of first appearance.
    let mut entries: Vec<(String, String)> = Vec::new();
    let mut indexes: HashMap<String, usize> = HashMap::default();
    for call in calls {
        let Some(entry) = entry(call, session) else { continue };
        let index = *indexes.entry(entry.clone()).or_insert(entries.len());
        if index == entries.len() {
            entries.push((String::new(), entry));
        }
        let (references, _) = &mut entries[index];
        *references += &format!("#: {}\n", session.sources.locate(call.at));
    }
    entries.into_iter().map(|(places, entry)| format!("{places}{entry}\n")).collect()
}
