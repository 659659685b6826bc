//! Reads one source into tokens: literals, names with their namespaces, and `@` directives.

use super::context::{Context, Spanned};
use super::extension::{Extension, JSON_COMPAT, TRANSLATE};
use super::suggestions;
use super::token::{Lexeme, Token, is_name, keyword};
use super::{Builtin, Checked, Diagnostic, Language, Operator, Position, Session, Source};
use crate::io::Channel;
use crate::value::escape::{Escapes, unescape};
use crate::value::{NumberSyntax, lossy, parse_non_decimal, parse_prefix};
use foldhash::HashSet;
use logos::{Lexer, Logos};

/// The deepest chain of `@include`s.
const MAX_INCLUDES: usize = 100;

struct Scanner<'s, 'a> {
    lexer: Lexer<'s, Lexeme>,
    base: usize,
    session: &'s mut Session<'a>,
    context: Context,
    out: &'s mut Vec<Spanned>,
    /// `None` in the `awk` namespace.
    namespace: Option<Vec<u8>>,
    /// The current function's parameters, which are never qualified and may hide gawk's built-in functions.
    parameters: HashSet<&'s [u8]>,
    depth: usize,
}

pub fn scan(source: Source, session: &mut Session, out: &mut Vec<Spanned>) -> Checked {
    scan_within(source, None, session, out, 0)
}

fn scan_within(
    source: Source,
    namespace: Option<Vec<u8>>,
    session: &mut Session,
    out: &mut Vec<Spanned>,
    depth: usize,
) -> Checked {
    let text = source.text.clone();
    let base = session.sources.add(source).0;
    let mut lexer = Lexeme::lexer(&text[..]);
    lexer.bump(if text.starts_with(b"\xef\xbb\xbf") { 3 } else { 0 });
    let context = Context::new();
    let mut scanner = Scanner { lexer, base, session, context, out, namespace, parameters: HashSet::default(), depth };
    scanner.note_namespace();
    while let Some(lexeme) = scanner.lexer.next() {
        scanner.lexeme(lexeme)?;
    }
    scanner.context.finish(Position(base + text.trim_ascii_end().len()), scanner.out)
}

impl<'s> Scanner<'s, '_> {
    fn start(&self) -> Position {
        Position(self.base + self.lexer.span().start)
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.start(), message)
    }

    fn peek(&self) -> Option<(Lexeme, &'s [u8])> {
        let mut ahead = self.lexer.clone();
        Some((ahead.next()?.ok()?, ahead.slice()))
    }

    fn extension(&self, what: &str) -> Result<(), Diagnostic> {
        match self.session.language {
            Language::Gawk => Ok(()),
            _ => Err(self.error(format!("{what} is a gawk extension, which --posix and --traditional turn off"))),
        }
    }

    fn lexeme(&mut self, lexeme: Result<Lexeme, ()>) -> Result<(), Diagnostic> {
        if self.context.is_between_rules() && !self.parameters.is_empty() {
            // `clear` would cost as much as the longest parameter list so far, for every function.
            self.parameters = HashSet::default();
        }
        let start = self.start();
        let token = match lexeme {
            Ok(Lexeme::Newline) => return self.context.newline(start, self.out),
            Ok(Lexeme::Comment) => {
                self.note_comment();
                return Ok(());
            }
            Ok(Lexeme::Word) if self.sees_translation() => return self.translation(),
            Ok(Lexeme::Word) => self.word()?,
            Ok(Lexeme::Number) => self.number(),
            Ok(Lexeme::Quote) => {
                let text = self.string()?;
                Token::Text(self.session.interner.intern(&text))
            }
            Ok(Lexeme::Slash) if !self.context.follows_operand() => Token::Regex(self.regex()?),
            Ok(Lexeme::Slash) if self.context.follows_joined_name() && self.lexer.remainder().starts_with(b"=") => {
                Token::Regex(self.regex()?)
            }
            Ok(Lexeme::Slash) if self.take(b"=") => Token::Assign(Some(Operator::Divide)),
            Ok(Lexeme::Slash) => Token::Factor(Operator::Divide),
            Ok(Lexeme::At) => match self.at_sign()? {
                Some(token) => token,
                None => return Ok(()),
            },
            Ok(Lexeme::Punctuation(token)) => self.punctuation(token)?,
            Err(()) => {
                return Err(self.error(suggestions::stray_character(self.lexer.source(), self.lexer.span().start)));
            }
        };
        self.context.push((start, token, Position(self.base + self.lexer.span().end)), self.out)
    }

    fn sees_translation(&self) -> bool {
        !self.context.follows_dollar()
            && self.lexer.slice() == b"_"
            && self.lexer.remainder().starts_with(b"\"")
            && self.session.language == Language::Gawk
    }

    /// Reads `_"text"` as a call.
    fn translation(&mut self) -> Checked {
        let start = self.start();
        self.lexer.next();
        let (quote, text) = (self.start(), self.string()?);
        let end = Position(self.base + self.lexer.span().end);
        let [name, text] = [TRANSLATE.as_bytes(), &text].map(|text| self.session.interner.intern(text));
        let tokens = [
            (start, Token::Call(name)),
            (quote, Token::OpenParen),
            (quote, Token::Text(text)),
            (end, Token::CloseParen),
        ];
        tokens.into_iter().try_for_each(|(at, token)| self.context.push((at, token, end), self.out))
    }

    fn take(&mut self, text: &[u8]) -> bool {
        let found = self.lexer.remainder().starts_with(text);
        self.lexer.bump(if found { text.len() } else { 0 });
        found
    }

    fn sees_lvalue(&self) -> bool {
        match self.peek() {
            Some((Lexeme::Word, word)) => {
                let is_name = keyword(word, self.session.language).is_none() || self.parameters.contains(word);
                is_name && !self.is_called(word)
            }
            Some((lexeme, _)) => matches!(lexeme, Lexeme::Punctuation(Token::Dollar) | Lexeme::At),
            None => false,
        }
    }

    fn punctuation(&self, token: Token) -> Result<Token, Diagnostic> {
        match token {
            Token::Pipe(Channel::Coprocess) => self.extension("`|&`").map(|()| token),
            Token::Prefix(by) if self.context.follows_postfix() && !self.sees_lvalue() => Ok(Token::Postfix(by)),
            _ if self.lexer.slice().starts_with(b"**") && self.session.language == Language::Posix => {
                Err(self.error("POSIX has no `**`; use `^`"))
            }
            _ => Ok(token),
        }
    }

    fn number(&mut self) -> Token {
        let rest = &self.lexer.source()[self.lexer.span().start..];
        let parsed = match self.session.language {
            Language::Gawk => parse_non_decimal(rest),
            _ => parse_prefix(rest, NumberSyntax::Decimal),
        };
        let (number, after) = parsed.unwrap_or((0.0, rest));
        self.lexer.bump(self.lexer.remainder().len().saturating_sub(after.len()));
        Token::Number(number)
    }

    /// Reads what follows an opening quote.
    fn string(&mut self) -> Result<Vec<u8>, Diagnostic> {
        let (rest, mut len) = (self.lexer.remainder(), 0);
        let posix = self.session.language == Language::Posix;
        loop {
            len += match rest[len..] {
                [b'"', ..] => break,
                [b'\\', b'\n', ..] if posix => {
                    return Err(self.error("POSIX does not let a string continue on the next line"));
                }
                [b'\\', b'\r', b'\n', ..] => 3,
                [b'\\', _, ..] => 2,
                [] | [b'\n', ..] => return Err(self.error("this string has no closing `\"` on its line")),
                _ => 1,
            };
        }
        self.lexer.bump(len + 1);
        let at = self.start();
        let escapes = if posix { Escapes::Posix } else { Escapes::All };
        Ok(unescape(&rest[..len], self.session.charset, escapes, |byte| {
            let message = format!("`\\{0}` is not an escape sequence, and stands for a plain `{0}`", lossy(&[byte]));
            if !self.session.warnings.iter().any(|warning| warning.message == message) {
                self.session.warnings.push(Diagnostic::new(at, message));
            }
        }))
    }

    /// Reads what follows an opening slash. A slash within brackets does not end the regex.
    fn regex(&mut self) -> Result<super::Symbol, Diagnostic> {
        let rest = self.lexer.remainder();
        let (len, text) = (regex_text(rest, true).or_else(|| regex_text(rest, false)))
            .ok_or_else(|| self.error("this regex has no closing `/` on its line"))?;
        self.lexer.bump(len + 1);
        Ok(self.session.interner.intern(&text))
    }

    fn word(&mut self) -> Result<Token, Diagnostic> {
        let word = self.lexer.slice();
        let is_call = self.lexer.remainder().starts_with(b"(");
        let opens = matches!(self.peek(), Some((Lexeme::Punctuation(Token::OpenParen), _)));
        if self.context.is_in_parameters() {
            self.parameters.insert(word);
        }
        let is_parameter = self.parameters.contains(word);
        match keyword(word, self.session.language) {
            // Scripts older than gawk's own functions use those names for other things.
            Some(Token::Builtin(builtin)) if !builtin.is_standard() && (is_parameter || self.defines(word, opens)) => {}
            Some(Token::Builtin(Builtin::Length)) if !opens => return Ok(Token::BareLength),
            Some(Token::Getline) if self.sees_lvalue() => return Ok(Token::GetlineInto),
            Some(token) => return Ok(token),
            None => {}
        }
        let name = match word.iter().position(|&byte| byte == b':') {
            Some(colon) => {
                self.extension("a name with a namespace")?;
                let (space, local) = (&word[..colon], &word[colon + 2..]);
                match keyword(local, Language::Gawk) {
                    _ if self.context.is_in_parameters() => {
                        return Err(self.error("a parameter cannot have a namespace"));
                    }
                    _ if keyword(space, Language::Gawk).is_some() => return Err(self.reserved(space)),
                    Some(Token::Builtin(builtin)) if !builtin.is_standard() && space == b"awk" => {
                        return Ok(Token::Builtin(builtin));
                    }
                    Some(Token::Builtin(builtin)) if !builtin.is_standard() => word.to_vec(),
                    Some(_) => return Err(self.reserved(local)),
                    None => if space == b"awk" { local } else { word }.to_vec(),
                }
            }
            None if word.iter().all(u8::is_ascii_uppercase) => word.to_vec(),
            None => self.qualified(word),
        };
        let symbol = self.session.interner.intern(&name);
        Ok(if is_call { Token::Call(symbol) } else { Token::Name(symbol) })
    }

    fn reserved(&self, word: &[u8]) -> Diagnostic {
        self.error(format!("`{}` is reserved, so it cannot be part of a qualified name", lossy(word)))
    }

    fn qualified(&self, word: &[u8]) -> Vec<u8> {
        self.namespace.as_ref().map_or_else(|| word.to_vec(), |space| [space, &b"::"[..], word].concat())
    }

    /// Whether the current namespace has, or is now given, its own function or variable of this name.
    fn defines(&self, word: &[u8], is_call: bool) -> bool {
        let known = || self.session.interner.find(&lossy(&self.qualified(word))).is_some();
        self.namespace.is_some() && (self.context.is_naming_function() || !is_call || known())
    }

    /// Reads what follows `@`. A directive gives no token.
    fn at_sign(&mut self) -> Result<Option<Token>, Diagnostic> {
        self.extension("`@`")?;
        if self.take(b"/") {
            return Ok(Some(Token::TypedRegex(self.regex()?)));
        }
        let directive = match self.peek() {
            Some((Lexeme::Quote | Lexeme::Punctuation(Token::OpenParen), _)) => return Ok(Some(Token::Column)),
            Some((_, word @ (b"include" | b"nsinclude" | b"namespace" | b"load")))
                if self.context.is_between_rules() =>
            {
                word
            }
            Some((Lexeme::Word, word)) if self.session.has_columns && !self.is_called(word) => {
                return Err(self.error(format!("a column's name takes quotes: write `@\"{}\"`", lossy(word))));
            }
            _ => return Ok(Some(Token::Indirect)),
        };
        self.lexer.next();
        if self.lexer.next() != Some(Ok(Lexeme::Quote)) {
            return Err(self.error(format!("expected a string after `@{}`", lossy(directive))));
        }
        let argument = self.string()?;
        match directive {
            b"load" => self.load(&argument)?,
            b"include" => self.include(&argument, None)?,
            b"nsinclude" => self.include(&argument, self.namespace.clone())?,
            _ if !is_name(&argument) || argument.contains(&b':') || keyword(&argument, Language::Gawk).is_some() => {
                return Err(self.error("a namespace must be named like a variable, and not by a reserved word"));
            }
            _ => self.namespace = Some(argument).filter(|name| name != b"awk"),
        }
        self.note_namespace();
        Ok(None)
    }

    fn note_comment(&mut self) {
        if let Some(layout) = &mut self.session.layout {
            layout.add_comment(self.out.len(), self.lexer.source(), Position(self.base), self.lexer.span());
        }
    }

    fn note_namespace(&mut self) {
        if let Some(layout) = &mut self.session.layout {
            layout.add_namespace(self.out.len(), self.namespace.as_deref());
        }
    }

    fn note_directive(&mut self, word: &str, name: &[u8]) {
        if let Some(layout) = &mut self.session.layout {
            let end = Position(self.base + self.lexer.span().end);
            layout.add_directive(self.out.len(), format!("@{word} \"{}\"", lossy(name)), end);
        }
    }

    /// Whether the word that comes next has arguments.
    fn is_called(&self, word: &[u8]) -> bool {
        self.lexer.remainder().trim_ascii_start().get(word.len()) == Some(&b'(')
    }

    fn load(&mut self, name: &[u8]) -> Result<(), Diagnostic> {
        let extension = Extension::named(name).map_err(|message| self.error(message))?;
        self.session.extensions.push(extension);
        self.note_directive("load", name);
        Ok(())
    }

    /// The file starts in `namespace`.
    fn include(&mut self, name: &[u8], namespace: Option<Vec<u8>>) -> Result<(), Diagnostic> {
        if matches!(name, b"inplace" | b"inplace.awk") {
            self.session.in_place = true;
            self.note_directive("include", name);
        } else if matches!(name, b"json_compat" | b"json_compat.awk") {
            if !std::mem::replace(&mut self.session.has_json_compat, true) {
                let source = Source { name: "json_compat".into(), text: JSON_COMPAT.into() };
                scan_within(source, None, self.session, self.out, self.depth + 1)?;
            }
        } else if self.depth == MAX_INCLUDES {
            return Err(self.error(format!("`@include` nests deeper than the limit of {MAX_INCLUDES}")));
        } else if let Some(source) = (self.session.loader)(name).map_err(|message| self.error(message))? {
            scan_within(source, namespace, self.session, self.out, self.depth + 1)?;
        }
        Ok(())
    }
}

/// The length of a regex up to its closing slash, and its text without line continuations. If brackets that are
/// never closed hide the slash, a second reading without `brackets` lets the regex parser say so.
fn regex_text(source: &[u8], brackets: bool) -> Option<(usize, Vec<u8>)> {
    let (mut at, mut text, mut inside) = (0, Vec::new(), false);
    loop {
        let len = match source[at..] {
            [] | [b'\n', ..] => return None,
            [b'/', ..] if !inside => return Some((at, text)),
            [b'\\', b'\n', ..] | [b'\\', b'\r', b'\n', ..] => {
                at += 2 + usize::from(source[at + 1] == b'\r');
                continue;
            }
            [b'\\', _, ..] => 2,
            [b'[', b':', ref rest @ ..] if inside => {
                let name = rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
                if rest[name..].starts_with(b":]") { name + 4 } else { 1 }
            }
            [b'[', ref rest @ ..] if brackets && !inside => {
                inside = true;
                1 + [&b"^]"[..], b"]"].iter().find(|start| rest.starts_with(start)).map_or(0, |start| start.len())
            }
            [byte, ..] => {
                inside &= byte != b']';
                1
            }
        };
        text.extend_from_slice(&source[at..at + len]);
        at += len;
    }
}
