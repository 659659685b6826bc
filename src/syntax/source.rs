//! Program text, positions in it, and diagnostics that point at them.
//!
//! A program may consist of several files. The source map lays them end to end, so that one integer, a [`Position`],
//! identifies both a file and a byte. Tokens, AST nodes and instructions carry only that, and file names and line
//! numbers are worked out when a [`Diagnostic`] is shown.

use crate::config::Language;
use crate::value::{lossy, parse_prefix};

/// A program file, or text from the command line.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub name: String,
    pub text: Vec<u8>,
}

/// A byte offset into the program, counted through all its files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Position(pub usize);

/// An error or a warning about a position in the program.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub at: Position,
    pub message: String,
    /// Whether the command ends with the status of a run-time error, as gawk does for a few errors in a program's text.
    pub is_fatal: bool,
}

/// The result of a step that may reject the program.
pub type CompileResult<T = ()> = Result<T, Diagnostic>;

impl Diagnostic {
    pub fn new(at: Position, message: impl Into<String>) -> Diagnostic {
        Diagnostic { at, message: message.into(), is_fatal: false }
    }
}

/// All the files of a program, in the order in which they were read.
#[derive(Clone, Default)]
pub struct SourceMap {
    /// Each source with the position of its first byte.
    files: Vec<(usize, SourceFile)>,
    /// The position of every newline. Computed when the first diagnostic needs it.
    line_ends: std::sync::OnceLock<Vec<usize>>,
}

impl SourceMap {
    /// Appends a file, and returns the position of its first byte. A gap of one position follows each file, so that its
    /// end is not the next file's start.
    pub fn add(&mut self, source: SourceFile) -> Position {
        let start = self.files.last().map_or(0, |(start, last)| start + last.text.len() + 1);
        self.files.push((start, source));
        self.line_ends.take();
        Position(start)
    }

    /// Each file, with the position of its first byte.
    pub fn files(&self) -> impl Iterator<Item = (Position, &SourceFile)> {
        self.files.iter().map(|(start, file)| (Position(*start), file))
    }

    /// The file that holds a position, and the position's byte offset in it.
    fn find(&self, at: Position) -> Option<(&SourceFile, usize)> {
        let (start, source) = self.file_at(at)?;
        Some((source, (at.0 - start).min(source.text.len())))
    }

    /// The file that holds a position, with the position of its first byte.
    fn file_at(&self, at: Position) -> Option<&(usize, SourceFile)> {
        let started = self.files.partition_point(|(start, _)| *start <= at.0);
        self.files[..started].last()
    }

    /// The position of every newline, in order.
    fn line_ends(&self) -> &[usize] {
        self.line_ends.get_or_init(|| {
            let mut line_ends = Vec::new();
            for (start, source) in &self.files {
                line_ends.extend(memchr::memchr_iter(b'\n', &source.text).map(|offset| start + offset));
            }
            line_ends
        })
    }

    /// How many newlines come before a position, in all files.
    fn newlines_before(&self, position: usize) -> usize {
        self.line_ends().partition_point(|&end| end < position)
    }

    /// The text between two positions in one source.
    pub fn text(&self, from: Position, to: Position) -> &[u8] {
        self.rest(from).get(..to.0 - from.0).unwrap_or_default()
    }

    /// The text from a position to the end of its file.
    pub fn rest(&self, at: Position) -> &[u8] {
        self.find(at).map_or(&[], |(source, offset)| &source.text[offset..])
    }

    /// The number literal that starts at a position, as written. The label of a `case` includes its minus sign.
    pub fn number_spelling(&self, at: Position, language: Language) -> Vec<u8> {
        let rest = self.rest(at);
        let sign = &rest[..usize::from(rest.starts_with(b"-"))];
        let digits = &rest[rest.iter().take_while(|&&byte| !byte.is_ascii_digit() && byte != b'.').count()..];
        let after = parse_prefix(digits, language.number_syntax()).map_or(digits, |(_, after)| after);
        [sign, &digits[..digits.len() - after.len()]].concat()
    }

    /// The file name and the line number of a position.
    pub fn line(&self, at: Position) -> Option<(&str, usize)> {
        let (start, source) = self.file_at(at)?;
        Some((&source.name, 1 + self.newlines_before(at.0) - self.newlines_before(*start)))
    }

    /// A position as `file:line`.
    pub fn file_and_line(&self, at: Position) -> String {
        self.line(at).map(|(name, line)| format!("{name}:{line}")).unwrap_or_default()
    }

    /// The line that holds a position, and under it a caret.
    pub fn excerpt_at(&self, at: Position) -> String {
        let Some((start, source)) = self.file_at(at) else { return String::new() };
        let end = start + source.text.len();
        let caret = at.0.min(end);
        // The line is found by binary search, because one long line may have very many diagnostics.
        let (earlier, later) = self.line_ends().split_at(self.newlines_before(caret));
        let line_start = earlier.last().map_or(0, |newline| newline + 1).max(*start);
        let line_end = later.first().map_or(end, |&newline| newline.min(end));
        caret_between(&source.text[line_start - start..caret - start], &source.text[caret - start..line_end - start])
    }

    /// A diagnostic as it is shown: `file:line: severity: message`, then the line with a caret.
    pub fn render(&self, diagnostic: &Diagnostic, severity: &str) -> String {
        format!(
            "{}: {severity}: {}\n{}",
            self.file_and_line(diagnostic.at),
            diagnostic.message,
            self.excerpt_at(diagnostic.at)
        )
    }

    /// The line of `text` that holds `offset`, cut short if it is long, and under it a caret.
    pub fn excerpt(text: &[u8], offset: usize) -> String {
        let (before, after) = text.split_at(offset);
        let before = before.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        let after = after.split(|&byte| byte == b'\n').next().unwrap_or_default();
        caret_between(before, after)
    }
}

/// Shows a line, given as two parts, with a caret under the first byte of the second part.
fn caret_between(before: &[u8], after: &[u8]) -> String {
    /// The most bytes shown on each side of the caret.
    const MAX_CONTEXT: usize = 100;
    let after = after.trim_ascii_end();
    let ellipsis = |part: &[u8]| if part.len() > MAX_CONTEXT { "..." } else { "" };
    let left = format!("{}{}", ellipsis(before), lossy(&before[before.len().saturating_sub(MAX_CONTEXT)..]));
    let right = format!("{}{}", lossy(&after[..after.len().min(MAX_CONTEXT)]), ellipsis(after));
    let indent: String = left.chars().map(|char| if char == '\t' { char } else { ' ' }).collect();
    format!("    {left}{right}\n    {indent}^")
}
