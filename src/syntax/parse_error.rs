//! Says in awk's terms what the parser found, and what it expected.

use super::token::Token;
use super::{Diagnostic, Position, Sources};
use crate::value::lossy;
use lalrpop_util::ParseError;

pub fn explain(error: ParseError<Position, Token, Diagnostic>, sources: &Sources) -> Diagnostic {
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
        message += &format!("; expected {}{}{last}", others.join(", "), if others.is_empty() { "" } else { " or " });
    }
    Diagnostic::new(at, message)
}

fn describe((start, token, end): (Position, Token, Position), sources: &Sources) -> String {
    let text = sources.text(start, end);
    match token {
        Token::Text(_) => "string".into(),
        Token::Regex(_) | Token::TypedRegex(_) => "regex".into(),
        _ if !text.is_empty() => format!("`{}`", lossy(text)),
        // Tokens with no text were supplied before a brace, or at the end of a line or source.
        Token::Terminator => match sources.text(start, Position(start.0 + 1)) {
            b"}" => "`}`".into(),
            _ => "end of the line".into(),
        },
        _ => "end of the program".into(),
    }
}

fn summarize(terminals: &[String]) -> Vec<&'static str> {
    let has = |name: &str| terminals.iter().any(|terminal| terminal.trim_matches('"') == name);
    let (rule, statement, operator) = (has("phase"), has("if"), has("*") || has("&&"));
    let expression = has("$") && has("number") && !(rule || statement || operator);
    let starts_something = rule || statement || operator || expression;
    let phrases = [
        (rule, "a pattern, an action or a function"),
        (statement, "a statement"),
        (operator, "an operator"),
        (expression, "an expression"),
        (!starts_something && has("name") && has("$"), "a variable, a field or an array element"),
        (!starts_something && (has("name") || has("call")) && !has("$"), "a name"),
        (!starts_something && has("number"), "a number, a string or a regex"),
        (!starts_something && has("getline"), "`getline`"),
        (!starts_something && has("("), "`(`"),
        (!starts_something && has("while"), "`while`"),
        (!starts_something && has("in"), "`in`"),
        (has("case"), "`case`"),
        (has(","), "`,`"),
        (has(":"), "`:`"),
        (has(")"), "`)`"),
        (has("]"), "`]`"),
        (has("{") && !rule && !statement, "`{`"),
        (has("}"), "`}`"),
        (has(";") && !rule && !statement, "the end of the statement"),
    ];
    phrases.into_iter().filter(|phrase| phrase.0).map(|phrase| phrase.1).collect()
}
