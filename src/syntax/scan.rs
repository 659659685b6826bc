//! Turns one source file into tokens.
//!
//! A [`Scanner`] takes lexemes from logos and does what a regular lexer cannot: it reads strings and regexes, qualifies
//! names with their namespace, and carries out `@` directives. An `@include` starts a nested scanner that appends to
//! the same tokens. Each token passes through a [`TokenContext`], which resolves its meaning.

use super::context::{SpannedToken, TokenContext};
use super::extension::{Extension, JSON_COMPAT};
use super::functions::Builtin;
use super::functions::TRANSLATE;
use super::interner::Symbol;
use super::operator::Operator;
use super::session::Session;
use super::source::{CompileResult, Diagnostic, Position, SourceFile};
use super::suggestions;
use super::token::{Lexeme, Token, is_name, keyword};
use crate::config::Language;
use crate::io::Channel;
use crate::value::escape::{Escapes, unescape};
use crate::value::{NumberSyntax, lossy, parse_non_decimal, parse_prefix};
use foldhash::HashSet;
use logos::{Lexer, Logos};
use std::borrow::Cow;

/// The deepest chain of `@include`s.
const MAX_INCLUDE_DEPTH: usize = 100;

/// The bytes of source for each token, at the low end of what scripts have.
const TYPICAL_TOKEN_BYTES: usize = 3;

const UTF8_BOM: &[u8] = b"\xef\xbb\xbf";

struct Scanner<'s, 'a> {
    lexer: Lexer<'s, Lexeme>,
    /// The position of the file's first byte.
    base: usize,
    session: &'s mut Session<'a>,
    context: TokenContext,
    tokens: &'s mut Vec<SpannedToken>,
    /// `None` in the `awk` namespace.
    namespace: Option<Vec<u8>>,
    /// The current function's parameters, which are never qualified and may hide gawk's own functions and keywords.
    parameters: HashSet<&'s [u8]>,
    /// The names of gettext's functions that this file has used as variables.
    gettext_variables: HashSet<&'s [u8]>,
    include_depth: usize,
}

/// Adds a file to the session's sources, and appends its tokens to `tokens`.
pub fn scan(source: SourceFile, session: &mut Session, tokens: &mut Vec<SpannedToken>) -> CompileResult {
    scan_file(source, None, session, tokens, 0)
}

fn scan_file(
    source: SourceFile,
    namespace: Option<Vec<u8>>,
    session: &mut Session,
    tokens: &mut Vec<SpannedToken>,
    include_depth: usize,
) -> CompileResult {
    let text = source.text.clone();
    let base = session.sources.add(source).0;
    let mut lexer = Lexeme::lexer(&text[..]);
    if text.starts_with(UTF8_BOM) {
        lexer.bump(UTF8_BOM.len());
    }
    tokens.reserve(text.len() / TYPICAL_TOKEN_BYTES);
    let context = TokenContext::new();
    let mut scanner = Scanner {
        lexer,
        base,
        session,
        context,
        tokens,
        namespace,
        parameters: HashSet::default(),
        gettext_variables: HashSet::default(),
        include_depth,
    };
    scanner.record_namespace();
    while let Some(lexeme) = scanner.lexer.next() {
        scanner.lexeme(lexeme)?;
    }
    scanner.context.finish(Position(base + text.trim_ascii_end().len()), scanner.tokens)
}

impl<'s> Scanner<'s, '_> {
    /// The position of the current lexeme.
    fn start(&self) -> Position {
        Position(self.base + self.lexer.span().start)
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.start(), message)
    }

    /// The error for a string or regex that is not closed. gawk treats a NUL in it as fatal.
    fn unclosed(&self, what: &str, delimiter: char) -> Diagnostic {
        let mut rest_of_line = self.lexer.remainder().iter().take_while(|&&byte| byte != b'\n');
        let is_fatal = rest_of_line.any(|&byte| byte == 0);
        Diagnostic { is_fatal, ..self.error(format!("this {what} has no closing `{delimiter}` on its line")) }
    }

    /// The error for a character that starts no token. gawk treats a control character as fatal.
    fn stray_character(&self) -> Diagnostic {
        let (source, at) = (self.lexer.source(), self.lexer.span().start);
        Diagnostic { is_fatal: source[at].is_ascii_control(), ..self.error(suggestions::stray_character(source, at)) }
    }

    /// The next lexeme and its text.
    fn peek(&self) -> Option<(Lexeme, &'s [u8])> {
        let mut ahead = self.lexer.clone();
        Some((ahead.next()?.ok()?, ahead.slice()))
    }

    fn paren_follows(&self) -> bool {
        matches!(self.peek(), Some((Lexeme::Punctuation(Token::OpenParen), _)))
    }

    /// Fails unless gawk's extensions are on. `what` names the extension in the message.
    fn require_gawk(&self, what: &str) -> CompileResult {
        match self.session.language {
            Language::Gawk => Ok(()),
            Language::Traditional | Language::Posix => {
                Err(self.error(format!("{what} is a gawk extension, which --posix and --traditional turn off")))
            }
        }
    }

    /// Appends the tokens that start with the current lexeme.
    fn lexeme(&mut self, lexeme: Result<Lexeme, ()>) -> CompileResult {
        if self.context.is_between_rules() && !self.parameters.is_empty() {
            // `clear` would cost as much as the longest parameter list so far, for every function.
            self.parameters = HashSet::default();
        }
        let start = self.start();
        let token = match lexeme {
            Ok(Lexeme::Newline) => return self.context.newline(start, self.tokens),
            Ok(Lexeme::Comment) => {
                self.record_comment();
                return Ok(());
            }
            Ok(Lexeme::Word) if self.at_translated_string() => return self.translated_string(),
            Ok(Lexeme::Word) => self.word()?,
            Ok(Lexeme::Number) => self.number(),
            Ok(Lexeme::Quote) => {
                let text = self.string()?;
                Token::Text(self.session.interner.intern(&text))
            }
            Ok(Lexeme::Slash) if !self.context.follows_operand() => Token::Regex(self.regex()?),
            Ok(Lexeme::Slash)
                if self.context.follows_concatenated_name() && self.lexer.remainder().starts_with(b"=") =>
            {
                Token::Regex(self.regex()?)
            }
            Ok(Lexeme::Slash) if self.consume(b"=") => Token::Assign(Some(Operator::Divide)),
            Ok(Lexeme::Slash) => Token::Factor(Operator::Divide),
            Ok(Lexeme::At) => match self.after_at_sign()? {
                Some(token) => token,
                None => return Ok(()),
            },
            Ok(Lexeme::Punctuation(token)) => self.punctuation(token)?,
            Err(()) => return Err(self.stray_character()),
        };
        self.context.push((start, token, Position(self.base + self.lexer.span().end)), self.tokens)
    }

    /// True at the `_` of `_"text"`, which marks a string for gettext.
    fn at_translated_string(&self) -> bool {
        !self.context.follows_dollar()
            && self.lexer.slice() == b"_"
            && self.lexer.remainder().starts_with(b"\"")
            && self.session.language == Language::Gawk
    }

    /// Reads `_"text"` as a call of the translating function.
    fn translated_string(&mut self) -> CompileResult {
        let start = self.start();
        self.lexer.next();
        let quote = self.start();
        let text = self.string()?;
        let end = Position(self.base + self.lexer.span().end);
        let name = self.session.interner.intern(TRANSLATE.as_bytes());
        let text = self.session.interner.intern(&text);
        let tokens = [
            (start, Token::Call(name)),
            (quote, Token::OpenParen),
            (quote, Token::Text(text)),
            (end, Token::CloseParen),
        ];
        for (at, token) in tokens {
            self.context.push((at, token, end), self.tokens)?;
        }
        Ok(())
    }

    /// Skips `text` if it comes next, and returns whether it did.
    fn consume(&mut self, text: &[u8]) -> bool {
        let found = self.lexer.remainder().starts_with(text);
        if found {
            self.lexer.bump(text.len());
        }
        found
    }

    /// True if the next lexeme starts a variable, a field or a column.
    fn lvalue_follows(&self) -> bool {
        match self.peek() {
            Some((Lexeme::Word, word)) => {
                let is_name = keyword(word, self.session.language).is_none() || self.parameters.contains(word);
                is_name && !self.is_called(word)
            }
            Some((lexeme, _)) => matches!(lexeme, Lexeme::Punctuation(Token::Dollar) | Lexeme::At),
            None => false,
        }
    }

    /// Checks that the dialect has an operator, and recognises the second `++` of `$i++++` as postfix.
    fn punctuation(&self, token: Token) -> CompileResult<Token> {
        if token == Token::Pipe(Channel::Coprocess) {
            self.require_gawk("`|&`")?;
        }
        if self.session.language == Language::Posix && self.lexer.slice().starts_with(b"**") {
            return Err(self.error("POSIX has no `**`; use `^`"));
        }
        if let Token::Prefix(by) = token
            && self.context.follows_postfix()
            && !self.lvalue_follows()
        {
            return Ok(Token::Postfix(by));
        }
        Ok(token)
    }

    /// Reads a number. It may extend past the lexeme, which for `0x1F` is only the `0`.
    fn number(&mut self) -> Token {
        let rest = &self.lexer.source()[self.lexer.span().start..];
        let parsed = match self.session.language {
            Language::Gawk => parse_non_decimal(rest),
            Language::Traditional | Language::Posix => parse_prefix(rest, NumberSyntax::Decimal),
        };
        let (number, after) = parsed.unwrap_or((0.0, rest));
        self.lexer.bump(self.lexer.remainder().len().saturating_sub(after.len()));
        Token::Number(number)
    }

    /// Reads what follows an opening quote.
    fn string(&mut self) -> CompileResult<Vec<u8>> {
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
                [] | [b'\n', ..] => return Err(self.unclosed("string", '"')),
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
    fn regex(&mut self) -> CompileResult<Symbol> {
        let rest = self.lexer.remainder();
        let Some((len, text)) = regex_text(rest, true).or_else(|| regex_text(rest, false)) else {
            return Err(self.unclosed("regex", '/'));
        };
        self.lexer.bump(len + 1);
        Ok(self.session.interner.intern(&text))
    }

    /// Reads a keyword, a built-in function or a name.
    fn word(&mut self) -> CompileResult<Token> {
        let word = self.lexer.slice();
        let mut is_call = self.lexer.remainder().starts_with(b"(");
        if self.context.is_in_parameters() {
            self.parameters.insert(word);
        }
        let is_parameter = self.parameters.contains(word);
        match keyword(word, self.session.language) {
            // A parameter or a namespace may shadow a function that POSIX lacks, since older scripts use those names.
            Some(Token::Builtin(builtin))
                if !builtin.is_standard() && (is_parameter || self.namespace_shadows(word, self.paren_follows())) => {}
            // So may a parameter shadow a keyword that POSIX lacks.
            Some(_) if is_parameter && keyword(word, Language::Traditional).is_none() => {}
            Some(token @ Token::Builtin(Builtin::Typeof)) => {
                self.session.mentions_typeof = true;
                return Ok(token);
            }
            Some(Token::Builtin(Builtin::Length)) if !self.paren_follows() => return Ok(Token::BareLength),
            Some(Token::Getline) if self.lvalue_follows() => return Ok(Token::GetlineInto),
            Some(token) => return Ok(token),
            None => {}
        }
        // gawk's gettext functions are keywords, so a space may precede their `(`. In rawk the names can also be
        // variables, which such a space concatenates.
        if matches!(word, b"dcgettext" | b"dcngettext" | b"bindtextdomain") && !is_parameter {
            if !self.paren_follows() {
                self.gettext_variables.insert(word);
            }
            is_call |= self.session.language == Language::Gawk && !self.gettext_variables.contains(word);
        }
        let name = if let Some(colon) = word.iter().position(|&byte| byte == b':') {
            let (namespace, local) = (&word[..colon], &word[colon + "::".len()..]);
            self.check_qualified_name(namespace, local)?;
            if namespace != b"awk" {
                word.into()
            } else if let Some(builtin) = Builtin::named(local) {
                return Ok(Token::Builtin(builtin));
            } else {
                local.into()
            }
        } else if word.iter().all(u8::is_ascii_uppercase) {
            // A name in capitals is in the `awk` namespace wherever it appears.
            word.into()
        } else {
            self.qualified(word)
        };
        let symbol = self.session.interner.intern(&name);
        Ok(if is_call { Token::Call(symbol) } else { Token::Name(symbol) })
    }

    /// Checks `namespace::local`. The only reserved words allowed in it are gawk's own functions, as `local`.
    fn check_qualified_name(&self, namespace: &[u8], local: &[u8]) -> CompileResult {
        self.require_gawk("a name with a namespace")?;
        if self.context.is_in_parameters() {
            return Err(self.error("a parameter cannot have a namespace"));
        }
        if keyword(namespace, Language::Gawk).is_some() {
            return Err(self.reserved_word_error(namespace));
        }
        match keyword(local, Language::Gawk) {
            None => Ok(()),
            Some(Token::Builtin(builtin)) if !builtin.is_standard() => Ok(()),
            Some(_) => Err(self.reserved_word_error(local)),
        }
    }

    fn reserved_word_error(&self, word: &[u8]) -> Diagnostic {
        self.error(format!("`{}` is reserved, so it cannot be part of a qualified name", lossy(word)))
    }

    /// A word with the current namespace before it.
    fn qualified<'w>(&self, word: &'w [u8]) -> Cow<'w, [u8]> {
        self.namespace.as_ref().map_or(word.into(), |namespace| [namespace, &b"::"[..], word].concat().into())
    }

    /// True if `word` names a function or variable of the current namespace, and so not the built-in function. It does
    /// in a function definition, in any use but a call, and after either of those.
    fn namespace_shadows(&self, word: &[u8], is_call: bool) -> bool {
        let known = || self.session.interner.find(&lossy(&self.qualified(word))).is_some();
        self.namespace.is_some() && (self.context.is_naming_function() || !is_call || known())
    }

    /// Reads what follows `@`. A directive gives no token.
    fn after_at_sign(&mut self) -> CompileResult<Option<Token>> {
        self.require_gawk("`@`")?;
        if self.consume(b"/") {
            return Ok(Some(Token::TypedRegex(self.regex()?)));
        }
        let directive = match self.peek() {
            Some((Lexeme::Quote | Lexeme::Punctuation(Token::OpenParen), _)) => return Ok(Some(Token::Column)),
            Some((_, word @ (b"include" | b"nsinclude" | b"namespace" | b"load")))
                if self.context.is_between_rules() =>
            {
                word
            }
            Some((Lexeme::Word, word)) if self.session.has_column_names && !self.is_called(word) => {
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
            _ => self.set_namespace(argument)?,
        }
        self.record_namespace();
        Ok(None)
    }

    fn set_namespace(&mut self, name: Vec<u8>) -> CompileResult {
        if !is_name(&name) || name.contains(&b':') || keyword(&name, Language::Gawk).is_some() {
            return Err(self.error("a namespace must be named like a variable, and not by a reserved word"));
        }
        self.namespace = if name == b"awk" { None } else { Some(name) };
        Ok(())
    }

    fn record_comment(&mut self) {
        if let Some(layout) = &mut self.session.layout {
            layout.add_comment(self.tokens.len(), self.lexer.source(), Position(self.base), self.lexer.span());
        }
    }

    fn record_namespace(&mut self) {
        if let Some(layout) = &mut self.session.layout {
            layout.add_namespace(self.tokens.len(), self.namespace.as_deref());
        }
    }

    fn record_directive(&mut self, word: &str, name: &[u8]) {
        if let Some(layout) = &mut self.session.layout {
            let end = Position(self.base + self.lexer.span().end);
            layout.add_directive(self.tokens.len(), format!("@{word} \"{}\"", lossy(name)), end);
        }
    }

    /// True if `word`, which comes next, is followed directly by `(`.
    fn is_called(&self, word: &[u8]) -> bool {
        self.lexer.remainder().trim_ascii_start().get(word.len()) == Some(&b'(')
    }

    fn load(&mut self, name: &[u8]) -> CompileResult {
        let extension = Extension::named(name).map_err(|message| self.error(message))?;
        self.session.extensions.push(extension);
        self.record_directive("load", name);
        Ok(())
    }

    /// Carries out an `@include`. The included file starts in `namespace`.
    fn include(&mut self, name: &[u8], namespace: Option<Vec<u8>>) -> CompileResult {
        if matches!(name, b"inplace" | b"inplace.awk") {
            self.session.includes_inplace = true;
            self.record_directive("include", name);
        } else if matches!(name, b"json_compat" | b"json_compat.awk") {
            if !self.session.includes_json_compat {
                self.session.includes_json_compat = true;
                let source = SourceFile { name: "json_compat".into(), text: JSON_COMPAT.into() };
                scan_file(source, None, self.session, self.tokens, self.include_depth + 1)?;
            }
        } else if self.include_depth == MAX_INCLUDE_DEPTH {
            return Err(self.error(format!("`@include` nests deeper than the limit of {MAX_INCLUDE_DEPTH}")));
        } else if let Some(source) = (self.session.loader)(name).map_err(|message| self.error(message))? {
            scan_file(source, namespace, self.session, self.tokens, self.include_depth + 1)?;
        }
        Ok(())
    }
}

/// The length of a regex up to its closing slash, and its text without line continuations. With `honour_brackets`, a
/// slash in a bracket expression does not close the regex. If an unclosed `[` hides the slash that way, the caller
/// tries again without, so that the regex parser can report the `[`.
fn regex_text(source: &[u8], honour_brackets: bool) -> Option<(usize, Vec<u8>)> {
    let (mut at, mut text, mut in_brackets) = (0, Vec::with_capacity(64), false);
    loop {
        let len = match source[at..] {
            [] | [b'\n', ..] => return None,
            [b'/', ..] if !in_brackets => return Some((at, text)),
            [b'\\', b'\n', ..] | [b'\\', b'\r', b'\n', ..] => {
                at += 2 + usize::from(source[at + 1] == b'\r');
                continue;
            }
            [b'\\', _, ..] => 2,
            [b'[', b':', ref rest @ ..] if in_brackets => {
                let name = rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
                if rest[name..].starts_with(b":]") { name + "[::]".len() } else { 1 }
            }
            [b'[', ref rest @ ..] if honour_brackets && !in_brackets => {
                in_brackets = true;
                // A `]` that comes first, or directly after `^`, is a member of the set.
                match rest {
                    [b'^', b']', ..] => 3,
                    [b']', ..] => 2,
                    _ => 1,
                }
            }
            [byte, ..] => {
                in_brackets &= byte != b']';
                1
            }
        };
        text.extend_from_slice(&source[at..at + len]);
        at += len;
    }
}
