//! Adds to an error message what the author probably meant.
//!
//! It covers misspelt functions, habits from other languages (`elif`, `=~`, `<>`), characters that a word processor
//! substitutes, and unclosed braces. A suggestion only changes a message, never whether a program is accepted.

use super::context::SpannedToken;
use super::extension::Extension;
use super::functions::{Builtin, External};
use super::name_index::NameIndex;
use super::operator::Relation;
use super::source::{Diagnostic, SourceMap};
use super::token::Token;
use crate::value::lossy;

/// The suffix that offers a name in a message. Empty if there is no name to offer.
pub fn did_you_mean(near: Option<&str>) -> String {
    near.map(|name| format!("; did you mean `{name}`?")).unwrap_or_default()
}

/// Words of other languages that start a statement, and what to write in awk.
const FOREIGN_WORDS: [(&str, &str); 4] =
    [("elif", "else if"), ("elsif", "else if"), ("elseif", "else if"), ("foreach", "for (key in array)")];

/// Indexes the names that a misspelt call may mean: the program's functions and the built-in ones.
pub fn index_functions<'k>(defined: impl Iterator<Item = &'k str>) -> NameIndex {
    NameIndex::new(defined.chain(Builtin::ALL.iter().map(|builtin| builtin.name())))
}

/// The message for a call of a function that does not exist. `functions` comes from [`index_functions`].
pub fn undefined_function(name: &str, functions: &NameIndex) -> String {
    let advice = match External::named(name.as_bytes()).and_then(External::extension).and_then(Extension::name) {
        Some(extension) => format!("; it comes with `@load \"{extension}\"`"),
        None => did_you_mean(functions.nearest(name).or_else(|| builtin_with_overlapping_name(name))),
    };
    format!("function `{name}` is not defined{advice}")
}

/// The built-in function for a name from another language, such as `len`, `upper`, `strlen` or `substring`.
fn builtin_with_overlapping_name(name: &str) -> Option<&'static str> {
    // Shorter overlaps are mostly chance: `int` starts `interval`, for example.
    const MIN_ABBREVIATION: usize = 3;
    const MIN_EXTENDED_NAME: usize = 4;
    let stems = [name, name.strip_prefix("str").unwrap_or(name)];
    Builtin::ALL.iter().map(|builtin| builtin.name()).find(|builtin| {
        let abbreviates =
            |stem: &&str| stem.len() >= MIN_ABBREVIATION && (builtin.starts_with(stem) || builtin.ends_with(stem));
        let is_extended = builtin.len() >= MIN_EXTENDED_NAME && name.starts_with(builtin);
        is_extended || stems.iter().any(abbreviates)
    })
}

/// The message for the character at offset `at`, which starts no token.
pub fn stray_character(source: &[u8], at: usize) -> String {
    // UTF-16 starts with a byte order mark, or has a zero byte after each ASCII character.
    if matches!(source, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [1..0x80, 0, 1..0x80, 0, ..]) {
        return "this program is in UTF-16; save it as UTF-8".into();
    }
    match lossy(&source[at..source.len().min(at + char::MAX_LEN_UTF8)]).chars().next().unwrap_or_default() {
        '\\' => "a backslash outside a string or regex must be the last character of its line".into(),
        '.' => "unexpected `.`; to join strings, put them side by side".into(),
        '\'' => "unexpected `'`; strings take double quotes".into(),
        char @ ('“' | '”' | '„' | '‘' | '’' | '«' | '»') => {
            format!("unexpected `{char}`; strings take the plain quote `\"`")
        }
        char @ ('–' | '—' | '−') => format!("unexpected `{char}`; minus is the plain `-`"),
        '\u{a0}' => "unexpected no-break space; replace it with a plain one".into(),
        char => format!("unexpected character `{}`", char.escape_debug()),
    }
}

/// Adds to a syntax error what is likely to have caused it.
pub fn with_hint(mut error: Diagnostic, tokens: &[SpannedToken], sources: &SourceMap) -> Diagnostic {
    let index = tokens.iter().rposition(|token| token.0 == error.at).unwrap_or(tokens.len());
    let (before, rest) = tokens.split_at(index);
    let hint = match (before.last().map(|token| token.1), rest.first().map(|token| token.1)) {
        (Some(Token::Builtin(Builtin::And)), _) => Some("to join two conditions, write `&&`".into()),
        (Some(Token::Builtin(Builtin::Or)), _) => Some("to join two conditions, write `||`".into()),
        (Some(Token::Assign(None)), Some(Token::Match(_))) => Some("to match a regex, write `~` alone".into()),
        (Some(Token::Relation(Relation::Equal)), Some(Token::Assign(None))) => Some("to compare, write `==`".into()),
        (Some(Token::Relation(Relation::Less)), Some(Token::Relation(Relation::Greater))) => {
            Some("for \"not equal\", write `!=`".into())
        }
        (_, None | Some(Token::Phase(_) | Token::Function)) => unclosed_brace(before, &error, sources),
        _ => foreign_word(before, sources),
    };
    if let Some(hint) = hint {
        error.message += &format!("; {hint}");
    }
    error
}

/// The hint for a last statement in `tokens` that starts with another language's keyword.
fn foreign_word(tokens: &[SpannedToken], sources: &SourceMap) -> Option<String> {
    let is_boundary =
        |token: &SpannedToken| matches!(token.1, Token::Terminator | Token::OpenBrace | Token::CloseBrace);
    let &(start, _, end) = tokens.rsplit(is_boundary).next()?.first()?;
    let (word, in_awk) = FOREIGN_WORDS.iter().find(|(word, _)| word.as_bytes() == sources.text(start, end))?;
    Some(format!("in place of `{word}`, write `{in_awk}`"))
}

/// Names the brace that is still open, if it is on an earlier line than the error.
fn unclosed_brace(tokens: &[SpannedToken], error: &Diagnostic, sources: &SourceMap) -> Option<String> {
    let mut open = Vec::new();
    for &(at, token, _) in tokens {
        match token {
            Token::OpenBrace => open.push(at),
            Token::CloseBrace => _ = open.pop(),
            _ => {}
        }
    }
    let location = sources.file_and_line(open.pop()?);
    if location == sources.file_and_line(error.at) {
        return None;
    }
    Some(format!("the `{{` at {location}, or one within its block, is never closed"))
}
