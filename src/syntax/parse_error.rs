//! Turns lalrpop's errors into diagnostics in awk's terms.
//!
//! lalrpop lists every terminal that could have come next, often dozens. This module groups them into phrases such as
//! "an expression".

use super::source::{Diagnostic, Position, SourceMap};
use super::token::Token;
use crate::value::lossy;
use lalrpop_util::ParseError;

/// The diagnostic "unexpected X; expected Y or Z" for a parser error.
pub fn explain(error: ParseError<Position, Token, Diagnostic>, sources: &SourceMap) -> Diagnostic {
    let (at, found, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::InvalidToken { location } => (location, "text".into(), Vec::new()),
        ParseError::UnrecognizedEof { location, expected } => (location, "end of the program".into(), expected),
        ParseError::ExtraToken { token } => (token.0, describe(token, sources), Vec::new()),
        ParseError::UnrecognizedToken { token, expected } => (token.0, describe(token, sources), expected),
    };
    let mut message = format!("unexpected {found}");
    let expected = summarize(&expected);
    if let [others @ .., last] = &expected[..] {
        let conjunction = if others.is_empty() { "" } else { " or " };
        message += &format!("; expected {}{conjunction}{last}", others.join(", "));
    }
    Diagnostic::new(at, message)
}

/// Names the unexpected token.
fn describe((start, token, end): (Position, Token, Position), sources: &SourceMap) -> String {
    let text = sources.text(start, end);
    match token {
        Token::Text(_) => "string".into(),
        Token::Regex(_) | Token::TypedRegex(_) => "regex".into(),
        _ if !text.is_empty() => format!("`{}`", lossy(text)),
        // Tokens with no text were inserted before a brace, or at the end of a line or source.
        Token::Terminator => match sources.text(start, Position(start.0 + 1)) {
            b"}" => "`}`".into(),
            _ => "end of the line".into(),
        },
        _ => "end of the program".into(),
    }
}

/// Groups the grammar's expected terminals into phrases. One typical terminal stands for each group: where `if` may
/// come, any statement may.
fn summarize(terminals: &[String]) -> Vec<&'static str> {
    let has = |name: &str| terminals.iter().any(|terminal| terminal.trim_matches('"') == name);
    let (rule, statement, operator) = (has("phase"), has("if"), has("*") || has("&&"));
    let expression = has("$") && has("number") && !(rule || statement || operator);
    let has_group = rule || statement || operator || expression;
    let phrases = [
        (rule, "a pattern, an action or a function"),
        (statement, "a statement"),
        (operator, "an operator"),
        (expression, "an expression"),
        (!has_group && has("name") && has("$"), "a variable, a field or an array element"),
        (!has_group && (has("name") || has("call")) && !has("$"), "a name"),
        (!has_group && has("number"), "a number, a string or a regex"),
        (!has_group && has("getline"), "`getline`"),
        (!has_group && has("("), "`(`"),
        (!has_group && has("while"), "`while`"),
        (!has_group && has("in"), "`in`"),
        (has("case"), "`case`"),
        (has(","), "`,`"),
        (has(":"), "`:`"),
        (has(")"), "`)`"),
        (has("]"), "`]`"),
        (has("{") && !rule && !statement, "`{`"),
        (has("}"), "`}`"),
        (has(";") && !rule && !statement, "the end of the statement"),
    ];
    phrases.into_iter().filter(|&(applies, _)| applies).map(|(_, phrase)| phrase).collect()
}
