//! Program text, places in it, and messages that point at them.

use crate::value::{lossy, parse_non_decimal};

/// A program file, or text from the command line.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: Vec<u8>,
}

/// A byte of the program, counted through all its sources.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Position(pub usize);

/// An error or a warning about a place in the program.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub at: Position,
    pub message: String,
}

/// The result of a step that may find the program wrong.
pub type Checked<T = ()> = Result<T, Diagnostic>;

impl Diagnostic {
    pub fn new(at: Position, message: impl Into<String>) -> Diagnostic {
        Diagnostic { at, message: message.into() }
    }
}

#[derive(Default)]
pub struct Sources {
    /// Each source with the position of its first byte.
    files: Vec<(usize, Source)>,
}

impl Sources {
    /// Returns the position of the source's first byte.
    pub fn add(&mut self, source: Source) -> Position {
        let start = self.files.last().map_or(0, |(start, last)| start + last.text.len() + 1);
        self.files.push((start, source));
        Position(start)
    }

    fn find(&self, at: Position) -> Option<(&Source, usize)> {
        let (start, source) = self.files.iter().rfind(|(start, _)| *start <= at.0)?;
        Some((source, (at.0 - start).min(source.text.len())))
    }

    /// The text between two positions in one source.
    pub fn text(&self, from: Position, to: Position) -> &[u8] {
        self.find(from).and_then(|(source, offset)| source.text.get(offset..offset + to.0 - from.0)).unwrap_or_default()
    }

    /// The source from a position on.
    pub fn rest(&self, at: Position) -> &[u8] {
        self.find(at).map_or(&[], |(source, offset)| &source.text[offset..])
    }

    /// The spelling of the number that starts at a position. In a `case`, it may have a sign.
    pub fn number_at(&self, at: Position) -> Vec<u8> {
        let rest = self.rest(at);
        let sign = &rest[..usize::from(rest.starts_with(b"-"))];
        let digits = &rest[rest.iter().take_while(|&&byte| !byte.is_ascii_digit() && byte != b'.').count()..];
        let after = parse_non_decimal(digits).map_or(digits, |(_, after)| after);
        [sign, &digits[..digits.len() - after.len()]].concat()
    }

    /// `file:line`
    pub fn locate(&self, at: Position) -> String {
        let Some((source, offset)) = self.find(at) else { return String::new() };
        format!("{}:{}", source.name, 1 + memchr::memchr_iter(b'\n', &source.text[..offset]).count())
    }

    /// The place, the message, then the source line with a caret.
    pub fn render(&self, diagnostic: &Diagnostic, severity: &str) -> String {
        let excerpt = self.find(diagnostic.at).map(|(source, offset)| Sources::excerpt(&source.text, offset));
        format!("{}: {severity}: {}\n{}", self.locate(diagnostic.at), diagnostic.message, excerpt.unwrap_or_default())
    }

    /// The line of `text` that holds `offset`, cut short if it is long, and under it a caret.
    pub fn excerpt(text: &[u8], offset: usize) -> String {
        const REACH: usize = 100;
        let (before, after) = text.split_at(offset);
        let before = before.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        let after = after.split(|&byte| byte == b'\n').next().unwrap_or_default().trim_ascii_end();
        let dots = |part: &[u8]| if part.len() > REACH { "..." } else { "" };
        let start = format!("{}{}", dots(before), lossy(&before[before.len().saturating_sub(REACH)..]));
        let indent: String = start.chars().map(|char| if char == '\t' { char } else { ' ' }).collect();
        format!("    {start}{}{}\n    {indent}^", lossy(&after[..after.len().min(REACH)]), dots(after))
    }
}
