//! `--gen-pot`: lists a program's translatable strings as a gettext template, or `.pot` file.
//!
//! A string is translatable if it is written `_"text"`, or is a constant argument of `dcgettext` or `dcngettext`.

use crate::syntax::ast::{Expr, ExprKind, Item};
use crate::syntax::{External, Session};
use crate::value::escape::escaped;
use crate::value::lossy;
use foldhash::HashMap;

/// A string continues on a new line once a line has this many bytes.
const MAX_LINE_LEN: usize = 69;

/// A string in quotes, on as many lines as it needs. No escape is cut in two.
fn quoted(text: &[u8]) -> String {
    let mut lines = vec![String::new()];
    for char in lossy(text).chars() {
        if lines.last().is_some_and(|line| line.len() >= MAX_LINE_LEN) {
            lines.push(String::new());
        }
        let last = lines.len() - 1;
        lines[last] += &lossy(&escaped(char.to_string().as_bytes()));
    }
    format!("\"{}\"", lines.join("\"\n\""))
}

/// The `msgid` and `msgstr` lines for an expression, if it is a call that translates constant text.
fn entry(expr: &Expr, session: &Session) -> Option<String> {
    let ExprKind::Call(name, arguments) = expr.kind else { return None };
    let constant = |index: usize| match arguments.get(index)?.without_parens().kind {
        ExprKind::Text(text) => Some(quoted(&session.interner.bytes(text))),
        _ => None,
    };
    match External::resolve(session.interner.name(name), &session.extensions)? {
        External::Translate | External::Dcgettext => Some(format!("msgid {}\nmsgstr \"\"\n", constant(0)?)),
        External::Dcngettext => {
            Some(format!("msgid {}\nmsgid_plural {}\nmsgstr[0] \"\"\nmsgstr[1] \"\"\n", constant(0)?, constant(1)?))
        }
        _ => None,
    }
}

/// The text of the `.pot` file. A string that appears twice is listed once, with both locations, because gettext's
/// tools refuse duplicates.
pub fn gettext_template(items: &[Item], session: &Session) -> String {
    let mut expressions: Vec<&Expr> = items.iter().flat_map(Item::expressions).collect();
    expressions.sort_by_key(|expr| expr.at.0);
    // Each entry with its `#:` lines, in the order of first appearance.
    let mut entries: Vec<(String, String)> = Vec::new();
    let mut indexes: HashMap<String, usize> = HashMap::default();
    for expr in expressions {
        let Some(entry) = entry(expr, session) else { continue };
        let index = *indexes.entry(entry.clone()).or_insert(entries.len());
        if index == entries.len() {
            entries.push((String::new(), entry));
        }
        let (references, _) = &mut entries[index];
        *references += &format!("#: {}\n", session.sources.file_and_line(expr.at));
    }
    entries.into_iter().map(|(references, entry)| format!("{references}{entry}\n")).collect()
}
