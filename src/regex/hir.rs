//! The high-level intermediate representation (HIR) of a pattern: a syntax tree that is the same for every dialect.
//!
//! An [`Hir`] owns a tree of [`Node`]s. Its leaves are [`Atom`]s, which consume one character, and [`Look`] assertions,
//! which consume none. The methods here compute the properties from which the search strategy is chosen.

use super::class::{CharClass, is_word};
use crate::simd::ByteSet;
use crate::value::Charset;
use crate::value::chars::Char;

/// A range of byte offsets, such as those of a match or a capture group.
pub type Span = std::ops::Range<usize>;

/// A parsed pattern.
#[derive(Debug)]
pub struct Hir {
    pub root: Node,
    /// The character classes that `Atom::Class` refers to.
    pub classes: Vec<CharClass>,
    /// The number of capture groups, not counting the whole match.
    pub group_count: usize,
    pub has_backreferences: bool,
    pub charset: Charset,
    pub ignore_case: bool,
}

/// An expression that matches exactly one character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Char(Char),
    /// An index into `Hir::classes`.
    Class(u32),
}

/// A subexpression.
#[derive(Debug)]
pub enum Node {
    Atom(Atom),
    Look(Look),
    /// A capture group, with its number. Groups are numbered from 1.
    Group(usize, Box<Node>),
    Concat(Vec<Node>),
    Alternate(Vec<Node>),
    /// From `min` to `max` iterations of `node`. A `max` of `None` is unbounded.
    Repeat {
        node: Box<Node>,
        min: u32,
        max: Option<u32>,
    },
    /// Makes the `Repeat` inside it non-greedy, like `*?`. Of the matches at one start, those with the fewest
    /// characters inside such nodes are preferred.
    NonGreedy(Box<Node>),
    /// Matches the text that the capture group with this number matched.
    Backreference(usize),
}

/// A look-around assertion: a condition on the characters on either side of a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    /// `^`: the start of the haystack.
    Start,
    /// `$`: the end of the haystack.
    End,
    /// `\<`
    WordStart,
    /// `\>`
    WordEnd,
    /// `\y` or `\b`, depending on the dialect.
    WordBoundary,
    /// `\B`
    NotWordBoundary,
}

/// What lies on one side of a position, in as much detail as an assertion needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Neighbor {
    /// The start or the end of the haystack.
    TextEdge,
    /// A letter, a digit or `_`.
    Word,
    NonWord,
}

impl Neighbor {
    /// Every variant, indexed by its discriminant.
    pub const ALL: [Neighbor; 3] = [Neighbor::TextEdge, Neighbor::Word, Neighbor::NonWord];

    pub fn of(char: Char, charset: Charset) -> Neighbor {
        if is_word(char, charset) { Neighbor::Word } else { Neighbor::NonWord }
    }

    pub fn before(haystack: &[u8], at: usize, charset: Charset) -> Neighbor {
        if at == 0 { Neighbor::TextEdge } else { Neighbor::of(charset.last(&haystack[..at]).0, charset) }
    }

    pub fn after(haystack: &[u8], at: usize, charset: Charset) -> Neighbor {
        if at == haystack.len() { Neighbor::TextEdge } else { Neighbor::of(charset.first(&haystack[at..]).0, charset) }
    }
}

impl Look {
    /// True if the assertion holds at a position between these neighbours.
    pub fn holds(self, before: Neighbor, after: Neighbor) -> bool {
        let is_word_char = (before == Neighbor::Word, after == Neighbor::Word);
        match self {
            Look::Start => before == Neighbor::TextEdge,
            Look::End => after == Neighbor::TextEdge,
            Look::WordStart => is_word_char == (false, true),
            Look::WordEnd => is_word_char == (true, false),
            Look::WordBoundary => is_word_char.0 != is_word_char.1,
            Look::NotWordBoundary => is_word_char.0 == is_word_char.1,
        }
    }

    /// True if the assertion holds at offset `at` of `haystack`.
    pub fn holds_at(self, haystack: &[u8], at: usize, charset: Charset) -> bool {
        self.holds(Neighbor::before(haystack, at, charset), Neighbor::after(haystack, at, charset))
    }

    /// The equivalent assertion for a reverse search, in which "before" and "after" are swapped.
    pub fn mirrored(self) -> Look {
        match self {
            Look::Start => Look::End,
            Look::End => Look::Start,
            Look::WordStart => Look::WordEnd,
            Look::WordEnd => Look::WordStart,
            Look::WordBoundary | Look::NotWordBoundary => self,
        }
    }
}

impl Node {
    pub fn children(&self) -> &[Node] {
        match self {
            Node::Group(_, node) | Node::Repeat { node, .. } | Node::NonGreedy(node) => std::slice::from_ref(node),
            Node::Concat(nodes) | Node::Alternate(nodes) => nodes,
            Node::Atom(_) | Node::Look(_) | Node::Backreference(_) => &[],
        }
    }

    /// True if `test` holds for this node or any descendant.
    pub fn any(&self, test: &impl Fn(&Node) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    pub fn has_non_greedy(&self) -> bool {
        self.any(&|node| matches!(node, Node::NonGreedy(_)))
    }

    /// Flattens nested groups and concatenations into the list of nodes that must match one after another.
    pub fn sequence(&self) -> Vec<&Node> {
        let mut nodes = Vec::with_capacity(self.children().len().max(1));
        self.append_sequence(&mut nodes);
        nodes
    }

    fn append_sequence<'n>(&'n self, nodes: &mut Vec<&'n Node>) {
        if let Node::Group(..) | Node::Concat(_) = self {
            self.children().iter().for_each(|child| child.append_sequence(nodes));
        } else {
            nodes.push(self);
        }
    }

    /// True if every match must begin with `anchor`, for `Look::Start`, or end with it, for `Look::End`.
    pub fn is_anchored(&self, anchor: Look) -> bool {
        match self {
            Node::Look(look) => *look == anchor,
            Node::Group(_, node) | Node::Repeat { node, min: 1.., .. } => node.is_anchored(anchor),
            Node::Alternate(nodes) => nodes.iter().all(|node| node.is_anchored(anchor)),
            Node::Concat(nodes) => {
                let outermost = if anchor == Look::Start { nodes.first() } else { nodes.last() };
                outermost.is_some_and(|node| node.is_anchored(anchor))
            }
            Node::Atom(_) | Node::Repeat { .. } | Node::NonGreedy(_) | Node::Backreference(_) => false,
        }
    }

    /// The approximate number of NFA states that the node compiles to, with its intervals expanded.
    pub fn size(&self) -> usize {
        let inner = self.children().iter().fold(0, |size: usize, child| size.saturating_add(child.size()));
        match *self {
            Node::Repeat { min, max, .. } => inner.saturating_add(1).saturating_mul(max.unwrap_or(min).max(1) as usize),
            _ => inner.saturating_add(1),
        }
    }
}

impl Hir {
    /// True if `atom` matches `char`.
    #[inline(always)]
    pub fn matches(&self, atom: Atom, char: Char) -> bool {
        match atom {
            Atom::Char(expected) => expected == char,
            Atom::Class(class) => self.classes[class as usize].contains(char),
        }
    }

    /// Returns the one-byte characters that `atom` matches, and whether it may also match multibyte characters.
    pub fn one_byte_members(&self, atom: Atom) -> (ByteSet, bool) {
        match atom {
            Atom::Char(char) if char < 0x80 || self.charset.is_bytes() => ([char as u8].into_iter().collect(), false),
            Atom::Char(_) => (ByteSet::default(), true),
            Atom::Class(class) => (self.classes[class as usize].bytes, self.classes[class as usize].has_multibyte()),
        }
    }

    /// Whether `node` is `.*`, in a dialect where that matches any text.
    pub fn is_wildcard(&self, node: &Node) -> bool {
        let Node::Repeat { node, min: 0, max: None } = node else { return false };
        let Node::Atom(Atom::Class(class)) = **node else { return false };
        self.classes[class as usize].excluded_ascii() == Some(ByteSet::EMPTY)
    }

    /// The set of bytes that a match can start with, or `None` if a match can be empty.
    pub fn first_bytes(&self) -> Option<ByteSet> {
        let mut first = ByteSet::default();
        let can_be_empty = self.add_first_bytes(&self.root, &mut first);
        if can_be_empty { None } else { Some(first) }
    }

    /// Adds to `first` the bytes that a match of `node` can start with. Returns true if `node` can match the empty
    /// string.
    fn add_first_bytes(&self, node: &Node, first: &mut ByteSet) -> bool {
        match node {
            Node::Atom(atom) => {
                let (bytes, has_multibyte) = self.one_byte_members(*atom);
                *first = first.union(if has_multibyte { bytes.union(ByteSet::ASCII.complement()) } else { bytes });
                false
            }
            // A back-reference adds no bytes: if its group matched any text, the match started at or before that group.
            Node::Look(_) | Node::Backreference(_) => true,
            Node::Group(..) | Node::Concat(_) | Node::NonGreedy(_) => {
                for child in node.children() {
                    if !self.add_first_bytes(child, first) {
                        return false;
                    }
                }
                true
            }
            Node::Alternate(nodes) => {
                let mut can_be_empty = false;
                for child in nodes {
                    can_be_empty |= self.add_first_bytes(child, first);
                }
                can_be_empty
            }
            Node::Repeat { node, min, .. } => self.add_first_bytes(node, first) || *min == 0,
        }
    }
}
