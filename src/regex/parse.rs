//! A recursive-descent parser from a pattern to its [`Hir`], for every dialect.
//!
//! The dialect's [`Syntax`] flags decide which operators exist and how they are spelled. The parser reads the pattern
//! after its escapes have been expanded, and reports errors at offsets in the original. The methods for bracket
//! expressions are in `bracket`.

use super::class::{CharClass, ClassItem, PosixClass};
use super::dialect::{EscapeMode, Options, Syntax};
use super::escapes::{Expanded, expand};
use super::hir::{Atom, Hir, Look, Node};
use crate::value::chars::Char;
use crate::value::escape::{self, Escape};
use crate::value::{Charset, lossy};
use foldhash::HashMap;

/// The deepest nesting of groups and repetitions.
const MAX_DEPTH: usize = 250;
/// The largest count in an interval.
const MAX_COUNT: u32 = 32_767;
/// The most HIR nodes in a pattern, with its intervals expanded. It also limits the pattern's length in bytes.
const MAX_SIZE: usize = 2_000_000;

/// An error or a warning about a pattern.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    pub message: String,
    /// The byte offset of the problem in the pattern.
    pub offset: usize,
}

/// Whether matching distinguishes upper case from lower case.
#[derive(Clone, Copy, PartialEq)]
pub enum CaseMode {
    Sensitive,
    Insensitive,
}

/// A node, and the depth of the groups and repetitions nested in it.
type NodeWithDepth = (Node, usize);

/// The state of parsing one pattern.
pub(super) struct Parser<'a> {
    /// The pattern, with its escapes expanded.
    pub text: &'a [u8],
    /// The offset in `text` of the next byte to read.
    pub at: usize,
    pub syntax: Syntax,
    pub charset: Charset,
    /// For each offset in `text`, the offset in the original pattern.
    origins: &'a [u32],
    ignore_case: bool,
    warnings: &'a mut Vec<Error>,
    classes: Vec<CharClass>,
    /// The index in `classes` for each list of items and negation flag, so that equal classes are built once.
    class_indexes: HashMap<(Vec<ClassItem>, bool), u32>,
    /// The number of capture groups opened so far.
    group_count: usize,
    /// The numbers of the groups that enclose the current offset.
    open_groups: Vec<usize>,
    has_backreferences: bool,
}

/// Parses `pattern`, and appends any warnings to `warnings`.
pub fn parse(pattern: &[u8], options: Options, case_mode: CaseMode, warnings: &mut Vec<Error>) -> Result<Hir, Error> {
    let ignore_case = case_mode == CaseMode::Insensitive;
    let too_large = || Error { message: format!("the pattern is over the limit of {MAX_SIZE} elements"), offset: 0 };
    if pattern.len() > MAX_SIZE {
        return Err(too_large());
    }
    let Expanded { text, origins } = expand(pattern, options);
    let mut syntax = options.dialect.syntax();
    syntax.intervals |= options.intervals;
    let mut parser = Parser {
        text: &text,
        at: 0,
        syntax,
        charset: options.charset,
        origins: &origins,
        ignore_case,
        warnings,
        classes: Vec::new(),
        class_indexes: HashMap::default(),
        group_count: 0,
        open_groups: Vec::new(),
        has_backreferences: false,
    };
    let (root, _) = parser.parse_alternation()?;
    if root.size() > MAX_SIZE {
        return Err(too_large());
    }
    let Parser { classes, group_count, has_backreferences, charset, .. } = parser;
    Ok(Hir { root, classes, group_count, has_backreferences, charset, ignore_case })
}

/// Returns the only node of `nodes`, or else all of them wrapped by `combine`.
fn single_or(mut nodes: Vec<Node>, combine: fn(Vec<Node>) -> Node) -> Node {
    if nodes.len() == 1 { nodes.remove(0) } else { combine(nodes) }
}

impl Parser<'_> {
    /// Creates an error at offset `at` of the expanded pattern.
    pub fn error(&self, at: usize, message: impl Into<String>) -> Error {
        Error { message: message.into(), offset: self.origins[at] as usize }
    }

    pub fn warn(&mut self, at: usize, message: &str) {
        self.warnings.push(self.error(at, message));
    }

    /// The part of the pattern that has not been consumed.
    pub fn rest(&self) -> &[u8] {
        &self.text[self.at..]
    }

    /// Consumes `expected` if it comes next, and returns whether it did.
    pub fn consume(&mut self, expected: &[u8]) -> bool {
        let found = self.rest().starts_with(expected);
        if found {
            self.at += expected.len();
        }
        found
    }

    /// Consumes the next character, which must exist.
    pub fn consume_char(&mut self) -> Char {
        let (char, len) = self.charset.first(self.rest());
        self.at += len;
        char
    }

    /// True if `operator` comes next, in the dialect's spelling: basic syntax puts a backslash before it.
    fn at_operator(&self, operator: u8) -> bool {
        if self.syntax.basic {
            self.rest().starts_with(&[b'\\', operator])
        } else {
            self.rest().first() == Some(&operator)
        }
    }

    /// Consumes `operator`, in the dialect's spelling, if it comes next, and returns whether it did.
    fn consume_operator(&mut self, operator: u8) -> bool {
        let found = self.at_operator(operator);
        if found {
            self.at += if self.syntax.basic { 2 } else { 1 };
        }
        found
    }

    /// True at the end of an alternative. A `)` ends one only inside a group.
    fn at_branch_end(&self) -> bool {
        self.rest().is_empty() || self.at_operator(b'|') || (self.at_operator(b')') && !self.open_groups.is_empty())
    }

    /// Parses alternatives separated by `|`, up to the end of the pattern or of the enclosing group.
    fn parse_alternation(&mut self) -> Result<NodeWithDepth, Error> {
        let (mut branches, mut depth) = (Vec::new(), 0);
        loop {
            let mut nodes = Vec::new();
            while !self.at_branch_end() {
                let (node, node_depth) = self.parse_repetition(nodes.is_empty())?;
                nodes.push(node);
                depth = depth.max(node_depth);
            }
            branches.push(single_or(nodes, Node::Concat));
            if !self.consume_operator(b'|') {
                return Ok((single_or(branches, Node::Alternate), depth));
            }
        }
    }

    /// Returns `depth` if it is within the limit, which keeps recursion over the HIR from overflowing the stack.
    fn check_depth(&self, depth: usize, at: usize) -> Result<usize, Error> {
        if depth > MAX_DEPTH {
            return Err(self.error(at, format!("groups and repetitions nest deeper than the limit of {MAX_DEPTH}")));
        }
        Ok(depth)
    }

    /// Parses an atom or a group, and the quantifiers after it.
    fn parse_repetition(&mut self, starts_branch: bool) -> Result<NodeWithDepth, Error> {
        let start = self.at;
        let (mut node, mut depth) =
            if self.consume_operator(b'(') { self.parse_group(start)? } else { (self.parse_atom(starts_branch)?, 0) };
        // After `^` there is nothing to repeat, so `*` is the next atom and stands for itself.
        while !matches!(node, Node::Look(Look::Start))
            && let Some((min, max)) = self.parse_quantifier()?
        {
            node = Node::Repeat { node: Box::new(node), min, max };
            if self.syntax.non_greedy && self.consume(b"?") {
                node = Node::NonGreedy(Box::new(node));
                depth += 1;
            }
            depth = self.check_depth(depth + 1, start)?;
        }
        Ok((node, depth))
    }

    /// Parses a group whose `(`, at offset `start`, has been consumed.
    fn parse_group(&mut self, start: usize) -> Result<NodeWithDepth, Error> {
        self.group_count += 1;
        let number = self.group_count;
        self.open_groups.push(number);
        self.check_depth(self.open_groups.len(), start)?;
        let (node, depth) = self.parse_alternation()?;
        if !self.consume_operator(b')') {
            return Err(self.error(start, "this `(` is never closed"));
        }
        self.open_groups.pop();
        Ok((Node::Group(number, Box::new(node)), self.check_depth(depth + 1, start)?))
    }

    /// Parses `*`, `+`, `?` or an interval, and returns its minimum and maximum. Consumes nothing and returns `None` if
    /// there is no quantifier. In extended syntax, a `{` that starts no valid interval is a literal.
    fn parse_quantifier(&mut self) -> Result<Option<(u32, Option<u32>)>, Error> {
        let start = self.at;
        if self.consume(b"*") {
            return Ok(Some((0, None)));
        } else if self.consume_operator(b'+') {
            return Ok(Some((1, None)));
        } else if self.consume_operator(b'?') {
            return Ok(Some((0, Some(1))));
        } else if !self.consume_operator(b'{') {
            return Ok(None);
        }
        let min = self.parse_count();
        let comma = self.consume(b",");
        let max = if comma { self.parse_count() } else { min };
        let well_formed = (min.is_some() || comma) && self.consume_operator(b'}');
        let min = min.unwrap_or(0);
        if !well_formed && self.syntax.basic {
            Err(self.error(start, "an interval must look like `\\{2\\}`, `\\{2,\\}` or `\\{2,5\\}`"))
        } else if !well_formed || !self.syntax.intervals {
            if well_formed {
                self.warn(start, "this interval is plain text in traditional syntax; --re-interval turns intervals on");
            }
            self.at = start;
            Ok(None)
        } else if max.unwrap_or(min).max(min) > MAX_COUNT {
            Err(self.error(start, format!("a count in this interval is over the limit of {MAX_COUNT}")))
        } else if max.is_some_and(|max| max < min) {
            Err(self.error(start, "this interval's minimum is more than its maximum"))
        } else {
            Ok(Some((min, max)))
        }
    }

    /// Parses the decimal count of an interval, if there is one. It saturates at `u32::MAX`.
    fn parse_count(&mut self) -> Option<u32> {
        let len = self.rest().iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.at += len;
        (len > 0).then(|| lossy(&self.text[self.at - len..self.at]).parse().unwrap_or(u32::MAX))
    }

    /// Parses a character, a class, an assertion or a back-reference.
    fn parse_atom(&mut self, starts_branch: bool) -> Result<Node, Error> {
        let start = self.at;
        let char = self.consume_char();
        Ok(match u8::try_from(char) {
            Ok(b'^') if starts_branch || !self.syntax.basic => Node::Look(Look::Start),
            Ok(b'$') if !self.syntax.basic || self.at_branch_end() => Node::Look(Look::End),
            Ok(b'.') => {
                // `.` is a negated class of the characters that it does not match.
                let excluded = if self.syntax.dot_matches_nul { vec![] } else { vec![ClassItem::single(0u8)] };
                self.class(excluded, true)
            }
            Ok(b'[') => self.parse_bracket(start)?,
            Ok(b'\\') => self.parse_escape(start)?,
            _ => self.literal(char),
        })
    }

    /// Parses an escape whose backslash, at offset `start`, has been consumed.
    fn parse_escape(&mut self, start: usize) -> Result<Node, Error> {
        let Some(&byte) = self.rest().first() else {
            return Err(self.error(start, "the pattern ends with a backslash; write `\\\\` for a backslash itself"));
        };
        let char = self.consume_char();
        let has_gnu_operators = self.syntax.word_boundary.is_some();
        if self.syntax.word_boundary == Some(byte) {
            return Ok(Node::Look(Look::WordBoundary));
        }
        Ok(match byte {
            b'B' if has_gnu_operators => Node::Look(Look::NotWordBoundary),
            b'<' if has_gnu_operators => Node::Look(Look::WordStart),
            b'>' if has_gnu_operators => Node::Look(Look::WordEnd),
            b'`' if has_gnu_operators => Node::Look(Look::Start),
            b'\'' if has_gnu_operators => Node::Look(Look::End),
            b'w' | b'W' if has_gnu_operators => {
                self.class(vec![ClassItem::Posix(PosixClass::Alnum), ClassItem::single(b'_')], byte == b'W')
            }
            b's' | b'S' if has_gnu_operators => self.class(vec![ClassItem::Posix(PosixClass::Space)], byte == b'S'),
            b')' if self.syntax.basic => return Err(self.error(start, "this `\\)` closes no group")),
            // Without awk's octal escapes, `\1` can only be meant as a back-reference, even where that is an error.
            b'1'..=b'9' if self.syntax.backreferences || self.syntax.escapes == EscapeMode::ControlsOnly => {
                self.backreference(usize::from(byte - b'0'), start)?
            }
            _ => match Escape::read(&[byte], escape::Escapes::Posix) {
                Some((Escape::Control(control), _)) => self.literal(Char::from(control)),
                _ => {
                    if byte.is_ascii_alphanumeric() {
                        let letter = char::from(byte);
                        self.warn(start, &format!("`\\{letter}` is not an operator, and matches a plain `{letter}`"));
                    }
                    self.literal(char)
                }
            },
        })
    }

    /// Checks a back-reference to `group`, written at offset `start`, and returns its node.
    fn backreference(&mut self, group: usize, start: usize) -> Result<Node, Error> {
        if !self.syntax.backreferences {
            return Err(self.error(start, "back-references need the `bre` or `gnu-awk` syntax"));
        }
        if group > self.group_count || self.open_groups.contains(&group) {
            return Err(self.error(start, format!("no group {group} ends before this back-reference")));
        }
        self.has_backreferences = true;
        Ok(Node::Backreference(group))
    }

    /// The node for a literal character. When case is ignored, a letter becomes the class of its cases.
    pub fn literal(&mut self, char: Char) -> Node {
        if self.ignore_case {
            let cases = [char, self.charset.to_lower(char), self.charset.to_upper(char)];
            if cases != [char; 3] {
                return self.class(cases.map(ClassItem::single).to_vec(), false);
            }
        }
        Node::Atom(Atom::Char(char))
    }

    /// The node for a character class. The class is added to `classes` unless an equal one is there.
    pub fn class(&mut self, items: Vec<ClassItem>, negated: bool) -> Node {
        let index = self.class_indexes.entry((items, negated)).or_insert_with_key(|(items, _)| {
            self.classes.push(CharClass::new(items, negated, self.ignore_case, self.charset));
            self.classes.len() as u32 - 1
        });
        Node::Atom(Atom::Class(*index))
    }
}
