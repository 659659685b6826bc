//! One parser for every dialect. `bracket` holds its bracket expressions.

use super::dialect::{Escapes, Options, Syntax};
use super::escapes::{Expanded, expand};
use super::set::{CharSet, Class, Item};
use super::tree::{Atom, Look, Node, Tree};
use crate::value::chars::Char;
use crate::value::escape::{self, Escape};
use crate::value::{Charset, lossy};
use foldhash::HashMap;

/// The deepest nesting of groups and repetitions.
const MAX_DEPTH: usize = 250;
/// The largest count in an interval.
const MAX_COUNT: u32 = 32_767;
/// The most elements in a pattern, with its intervals written out.
const MAX_SIZE: usize = 2_000_000;

/// What is wrong with a pattern, and at which of its bytes.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    pub message: String,
    pub offset: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Letters {
    Exact,
    AnyCase,
}

/// A node, and how deeply it nests.
type Nested = (Node, usize);

pub(super) struct Parser<'a> {
    pub text: &'a [u8],
    pub at: usize,
    pub syntax: Syntax,
    pub charset: Charset,
    origins: &'a [u32],
    ignore_case: bool,
    warnings: &'a mut Vec<Error>,
    sets: Vec<CharSet>,
    known_sets: HashMap<(Vec<Item>, bool), u32>,
    groups: usize,
    open_groups: Vec<usize>,
    backreferences: bool,
}

pub fn parse(pattern: &[u8], options: Options, letters: Letters, warnings: &mut Vec<Error>) -> Result<Tree, Error> {
    let ignore_case = letters == Letters::AnyCase;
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
        sets: Vec::new(),
        known_sets: HashMap::default(),
        groups: 0,
        open_groups: Vec::new(),
        backreferences: false,
    };
    let (root, _) = parser.alternation()?;
    if root.size() > MAX_SIZE {
        return Err(too_large());
    }
    let Parser { sets, groups, backreferences, charset, .. } = parser;
    Ok(Tree { root, sets, groups, backreferences, charset, ignore_case })
}

fn join(mut nodes: Vec<Node>, combine: fn(Vec<Node>) -> Node) -> Node {
    if nodes.len() == 1 { nodes.remove(0) } else { combine(nodes) }
}

impl Parser<'_> {
    pub fn error(&self, at: usize, message: impl Into<String>) -> Error {
        Error { message: message.into(), offset: self.origins[at] as usize }
    }

    pub fn warn(&mut self, at: usize, message: &str) {
        self.warnings.push(self.error(at, message));
    }

    pub fn rest(&self) -> &[u8] {
        &self.text[self.at..]
    }

    pub fn take(&mut self, wanted: &[u8]) -> bool {
        let found = self.rest().starts_with(wanted);
        self.at += if found { wanted.len() } else { 0 };
        found
    }

    pub fn take_char(&mut self) -> Char {
        let (char, len) = self.charset.first(self.rest());
        self.at += len;
        char
    }

    /// Whether an operator that basic syntax writes with a backslash comes next.
    fn sees(&self, operator: u8) -> bool {
        if self.syntax.basic {
            self.rest().starts_with(&[b'\\', operator])
        } else {
            self.rest().first() == Some(&operator)
        }
    }

    fn take_operator(&mut self, operator: u8) -> bool {
        let found = self.sees(operator);
        self.at += if found { 1 + usize::from(self.syntax.basic) } else { 0 };
        found
    }

    fn at_branch_end(&self) -> bool {
        self.rest().is_empty() || self.sees(b'|') || (self.sees(b')') && !self.open_groups.is_empty())
    }

    fn alternation(&mut self) -> Result<Nested, Error> {
        let (mut branches, mut depth) = (Vec::new(), 0);
        loop {
            let mut nodes = Vec::new();
            while !self.at_branch_end() {
                let (node, inner) = self.repetition(nodes.is_empty())?;
                nodes.push(node);
                depth = depth.max(inner);
            }
            branches.push(join(nodes, Node::Concat));
            if !self.take_operator(b'|') {
                return Ok((join(branches, Node::Alternate), depth));
            }
        }
    }

    fn check_depth(&self, depth: usize, at: usize) -> Result<usize, Error> {
        if depth > MAX_DEPTH {
            return Err(self.error(at, format!("groups and repetitions nest deeper than the limit of {MAX_DEPTH}")));
        }
        Ok(depth)
    }

    fn repetition(&mut self, first: bool) -> Result<Nested, Error> {
        let start = self.at;
        let (mut node, mut depth) = if self.take_operator(b'(') { self.group(start)? } else { (self.atom(first)?, 0) };
        // After `^` there is nothing to repeat, so `*` is the next atom and stands for itself.
        while !matches!(node, Node::Look(Look::Start))
            && let Some((min, max)) = self.quantifier()?
        {
            node = Node::Repeat { node: Box::new(node), min, max };
            if self.syntax.shortest && self.take(b"?") {
                node = Node::Shortest(Box::new(node));
                depth += 1;
            }
            depth = self.check_depth(depth + 1, start)?;
        }
        Ok((node, depth))
    }

    fn group(&mut self, start: usize) -> Result<Nested, Error> {
        self.groups += 1;
        let number = self.groups;
        self.open_groups.push(number);
        self.check_depth(self.open_groups.len(), start)?;
        let (node, depth) = self.alternation()?;
        if !self.take_operator(b')') {
            return Err(self.error(start, "this `(` is never closed"));
        }
        self.open_groups.pop();
        Ok((Node::Group(number, Box::new(node)), self.check_depth(depth + 1, start)?))
    }

    fn quantifier(&mut self) -> Result<Option<(u32, Option<u32>)>, Error> {
        let start = self.at;
        if self.take(b"*") {
            return Ok(Some((0, None)));
        } else if self.take_operator(b'+') {
            return Ok(Some((1, None)));
        } else if self.take_operator(b'?') {
            return Ok(Some((0, Some(1))));
        } else if !self.take_operator(b'{') {
            return Ok(None);
        }
        let min = self.count();
        let comma = self.take(b",");
        let max = if comma { self.count() } else { min };
        let well_formed = (min.is_some() || comma) && self.take_operator(b'}');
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

    fn count(&mut self) -> Option<u32> {
        let len = self.rest().iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.at += len;
        (len > 0).then(|| lossy(&self.text[self.at - len..self.at]).parse().unwrap_or(u32::MAX))
    }

    fn atom(&mut self, first: bool) -> Result<Node, Error> {
        let start = self.at;
        let char = self.take_char();
        Ok(match u8::try_from(char) {
            Ok(b'^') if first || !self.syntax.basic => Node::Look(Look::Start),
            Ok(b'$') if !self.syntax.basic || self.at_branch_end() => Node::Look(Look::End),
            Ok(b'.') => self.set(if self.syntax.dot_matches_nul { vec![] } else { vec![Item::single(0u8)] }, true),
            Ok(b'[') => self.bracket(start)?,
            Ok(b'\\') => self.escape(start)?,
            _ => self.literal(char),
        })
    }

    fn escape(&mut self, start: usize) -> Result<Node, Error> {
        let Some(&byte) = self.rest().first() else {
            return Err(self.error(start, "the pattern ends with a backslash; write `\\\\` for a backslash itself"));
        };
        let char = self.take_char();
        let gnu = self.syntax.boundary.is_some();
        Ok(match byte {
            _ if self.syntax.boundary == Some(byte) => Node::Look(Look::Boundary),
            b'B' if gnu => Node::Look(Look::NoBoundary),
            b'<' if gnu => Node::Look(Look::WordStart),
            b'>' if gnu => Node::Look(Look::WordEnd),
            b'`' if gnu => Node::Look(Look::Start),
            b'\'' if gnu => Node::Look(Look::End),
            b'w' | b'W' if gnu => self.set(vec![Item::Class(Class::Alnum), Item::single(b'_')], byte == b'W'),
            b's' | b'S' if gnu => self.set(vec![Item::Class(Class::Space)], byte == b'S'),
            b')' if self.syntax.basic => return Err(self.error(start, "this `\\)` closes no group")),
            b'1'..=b'9' if self.syntax.backreferences || self.syntax.escapes == Escapes::Controls => {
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

    fn backreference(&mut self, group: usize, start: usize) -> Result<Node, Error> {
        if !self.syntax.backreferences {
            return Err(self.error(start, "back-references need the `bre` or `gnu-awk` syntax"));
        }
        if group > self.groups || self.open_groups.contains(&group) {
            return Err(self.error(start, format!("no group {group} ends before this back-reference")));
        }
        self.backreferences = true;
        Ok(Node::Backreference(group))
    }

    pub fn literal(&mut self, char: Char) -> Node {
        if self.ignore_case {
            let cases = [char, self.charset.to_lower(char), self.charset.to_upper(char)];
            if cases != [char; 3] {
                return self.set(cases.map(Item::single).to_vec(), false);
            }
        }
        Node::Atom(Atom::Char(char))
    }

    pub fn set(&mut self, items: Vec<Item>, negated: bool) -> Node {
        let index = self.known_sets.entry((items, negated)).or_insert_with_key(|(items, _)| {
            self.sets.push(CharSet::new(items, negated, self.ignore_case, self.charset));
            self.sets.len() as u32 - 1
        });
        Node::Atom(Atom::Set(*index))
    }
}
