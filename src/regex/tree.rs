//! A parsed pattern, the same for every dialect.

use super::set::{CharSet, is_word};
use crate::simd::ByteSet;
use crate::value::Charset;
use crate::value::chars::Char;

/// Where a match or a group lies, in bytes.
pub type Span = std::ops::Range<usize>;

#[derive(Debug)]
pub struct Tree {
    pub root: Node,
    pub sets: Vec<CharSet>,
    pub groups: usize,
    pub backreferences: bool,
    pub charset: Charset,
    pub ignore_case: bool,
}

/// Something that matches exactly one character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Char(Char),
    /// An index into `Tree::sets`.
    Set(u32),
}

#[derive(Debug)]
pub enum Node {
    Atom(Atom),
    Look(Look),
    /// Groups are numbered from 1.
    Group(usize, Box<Node>),
    Concat(Vec<Node>),
    Alternate(Vec<Node>),
    Repeat {
        node: Box<Node>,
        min: u32,
        max: Option<u32>,
    },
    /// A repetition like `*?`. Of the matches at one place, those with the fewest characters inside such nodes count.
    Shortest(Box<Node>),
    Backreference(usize),
}

/// A condition on the characters either side of a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Start,
    End,
    WordStart,
    WordEnd,
    Boundary,
    NoBoundary,
}

/// What lies on one side of a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Edge,
    Word,
    Other,
}

impl Side {
    pub const ALL: [Side; 3] = [Side::Edge, Side::Word, Side::Other];

    pub fn of(char: Char, charset: Charset) -> Side {
        if is_word(char, charset) { Side::Word } else { Side::Other }
    }

    pub fn before(text: &[u8], at: usize, charset: Charset) -> Side {
        if at == 0 { Side::Edge } else { Side::of(charset.last(&text[..at]).0, charset) }
    }

    pub fn after(text: &[u8], at: usize, charset: Charset) -> Side {
        if at == text.len() { Side::Edge } else { Side::of(charset.first(&text[at..]).0, charset) }
    }
}

impl Look {
    pub fn holds(self, before: Side, after: Side) -> bool {
        let words = (before == Side::Word, after == Side::Word);
        match self {
            Look::Start => before == Side::Edge,
            Look::End => after == Side::Edge,
            Look::WordStart => words == (false, true),
            Look::WordEnd => words == (true, false),
            Look::Boundary => words.0 != words.1,
            Look::NoBoundary => words.0 == words.1,
        }
    }

    pub fn holds_at(self, text: &[u8], at: usize, charset: Charset) -> bool {
        self.holds(Side::before(text, at, charset), Side::after(text, at, charset))
    }

    /// The same condition, for text that is read backwards.
    pub fn mirrored(self) -> Look {
        match self {
            Look::Start => Look::End,
            Look::End => Look::Start,
            Look::WordStart => Look::WordEnd,
            Look::WordEnd => Look::WordStart,
            other => other,
        }
    }
}

impl Node {
    pub fn children(&self) -> &[Node] {
        match self {
            Node::Group(_, node) | Node::Repeat { node, .. } | Node::Shortest(node) => std::slice::from_ref(node),
            Node::Concat(nodes) | Node::Alternate(nodes) => nodes,
            _ => &[],
        }
    }

    /// Whether `test` holds for this node or any within it.
    pub fn any(&self, test: &impl Fn(&Node) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    pub fn has_shortest(&self) -> bool {
        self.any(&|node| matches!(node, Node::Shortest(_)))
    }

    /// The nodes that must match one after another, looking through groups.
    pub fn sequence(&self) -> Vec<&Node> {
        match self {
            Node::Group(..) | Node::Concat(_) => self.children().iter().flat_map(Node::sequence).collect(),
            _ => vec![self],
        }
    }

    /// Whether every match begins with `Look::Start`, or ends with `Look::End`, whichever is given.
    pub fn is_anchored(&self, anchor: Look) -> bool {
        match self {
            Node::Look(look) => *look == anchor,
            Node::Group(_, node) | Node::Repeat { node, min: 1.., .. } => node.is_anchored(anchor),
            Node::Alternate(nodes) => nodes.iter().all(|node| node.is_anchored(anchor)),
            Node::Concat(nodes) => (if anchor == Look::Start { nodes.first() } else { nodes.last() })
                .is_some_and(|n| n.is_anchored(anchor)),
            _ => false,
        }
    }

    /// About how many NFA states the node needs, with its intervals written out.
    pub fn size(&self) -> usize {
        let inner = self.children().iter().fold(0, |size: usize, child| size.saturating_add(child.size()));
        match *self {
            Node::Repeat { min, max, .. } => inner.saturating_add(1).saturating_mul(max.unwrap_or(min).max(1) as usize),
            _ => inner.saturating_add(1),
        }
    }
}

impl Tree {
    #[inline(always)]
    pub fn matches(&self, atom: Atom, char: Char) -> bool {
        match atom {
            Atom::Char(wanted) => wanted == char,
            Atom::Set(set) => self.sets[set as usize].contains(char),
        }
    }

    /// The one-byte characters that an atom matches, and whether it may match others too.
    pub fn bytes_of(&self, atom: Atom) -> (ByteSet, bool) {
        match atom {
            Atom::Char(char) if char < 0x80 || self.charset.is_bytes() => ([char as u8].into_iter().collect(), false),
            Atom::Char(_) => (ByteSet::default(), true),
            Atom::Set(set) => (self.sets[set as usize].bytes, self.sets[set as usize].is_wide()),
        }
    }

    /// The bytes that a match can start with. `None` if a match can be empty.
    pub fn first_bytes(&self) -> Option<ByteSet> {
        let mut first = ByteSet::default();
        (!self.add_first_bytes(&self.root, &mut first)).then_some(first)
    }

    /// Returns whether the node can match nothing.
    fn add_first_bytes(&self, node: &Node, first: &mut ByteSet) -> bool {
        match node {
            Node::Atom(atom) => {
                let (bytes, wide) = self.bytes_of(*atom);
                *first = first.union(if wide { bytes.union(ByteSet::ASCII.complement()) } else { bytes });
                false
            }
            // A group that matched text has added its own first bytes.
            Node::Look(_) | Node::Backreference(_) => true,
            Node::Group(..) | Node::Concat(_) | Node::Shortest(_) => {
                node.children().iter().all(|child| self.add_first_bytes(child, first))
            }
            Node::Alternate(nodes) => nodes.iter().filter(|child| self.add_first_bytes(child, first)).count() > 0,
            Node::Repeat { node, min, .. } => self.add_first_bytes(node, first) || *min == 0,
        }
    }
}
