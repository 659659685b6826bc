//! What the tree leaves out and the formatter needs: comments, directives, and where blocks end.

use super::context::Spanned;
use super::source::Position;
use super::token::Token;
use foldhash::HashMap;
use std::ops::Range;

/// A place in the stream of tokens, which goes on through included files.
pub type Place = usize;

pub struct Comment {
    /// That of the next token.
    pub place: Place,
    pub text: Vec<u8>,
    /// Whether code stands before it on its line.
    pub is_trailing: bool,
    pub follows_blank_line: bool,
    pub precedes_blank_line: bool,
}

/// A `@load`, or an `@include` of what is built in.
pub struct Directive {
    pub text: String,
    /// What follows it on its line.
    pub comment: Option<Vec<u8>>,
    end: Position,
}

#[derive(Default)]
pub struct Layout {
    pub comments: Vec<Comment>,
    pub directives: Vec<Directive>,
    /// How many comments stand above a directive that opens the program.
    pub heading: Option<usize>,
    /// The namespace from each of some places on.
    namespaces: Vec<(Place, Option<Vec<u8>>)>,
    places: HashMap<Position, Place>,
    /// For the place of each `{`, that of its `}`.
    ends: HashMap<Place, Place>,
    terminators: Vec<Place>,
}

impl Layout {
    /// `base` is the position of the source's first byte.
    pub(super) fn add_comment(
        &mut self,
        place: Place,
        source: &[u8],
        base: Position,
        Range { start, end }: Range<usize>,
    ) {
        let line_ends = |gap: &mut dyn Iterator<Item = &u8>| {
            gap.take_while(|byte| byte.is_ascii_whitespace()).filter(|&&byte| byte == b'\n').count()
        };
        let before = line_ends(&mut source[..start].iter().rev());
        let previous_end = source[..start].trim_ascii_end().len();
        let is_first = previous_end == 0;
        let comment = Comment {
            place,
            text: source[start..end].trim_ascii_end().into(),
            is_trailing: before == 0 && !is_first,
            follows_blank_line: before > usize::from(!is_first),
            precedes_blank_line: line_ends(&mut source[end..].iter()) > 1,
        };
        match self.directives.last_mut() {
            Some(directive) if comment.is_trailing && directive.end == Position(base.0 + previous_end) => {
                directive.comment = Some(comment.text)
            }
            _ => self.comments.push(comment),
        }
    }

    /// Notes a directive that stays in the formatted program.
    pub(super) fn add_directive(&mut self, place: Place, text: String, end: Position) {
        self.end_heading(place);
        if !self.directives.iter().any(|known| known.text == text) {
            self.directives.push(Directive { text, comment: None, end });
        }
    }

    pub(super) fn add_namespace(&mut self, place: Place, namespace: Option<&[u8]>) {
        if namespace.is_some() {
            self.end_heading(place);
        }
        self.namespaces.push((place, namespace.map(Vec::from)));
    }

    fn end_heading(&mut self, directive: Place) {
        if directive == 0 {
            self.heading.get_or_insert(self.comments.len());
        }
    }

    pub(super) fn index(&mut self, tokens: &[Spanned]) {
        let mut open = Vec::new();
        for (place, &(start, token, _)) in tokens.iter().enumerate() {
            self.places.insert(start, place);
            match token {
                Token::OpenBrace => open.push(place),
                Token::CloseBrace => self.ends.extend(open.pop().map(|start| (start, place))),
                Token::Terminator => self.terminators.push(place),
                _ => {}
            }
        }
    }

    pub fn place(&self, at: Position) -> Place {
        self.places.get(&at).copied().unwrap_or(0)
    }

    /// The `}` of the block that starts here, if one does.
    pub fn end_of_block(&self, at: Position) -> Option<Place> {
        self.ends.get(&self.place(at)).copied()
    }

    /// The place after a statement that has no body.
    pub fn after_statement(&self, at: Position) -> Place {
        let own = self.terminators.partition_point(|&terminator| terminator < self.place(at));
        self.terminators.get(own).map_or(0, |terminator| terminator + 1)
    }

    /// The `}` that belongs to the last `{` before a place.
    pub fn end_of_block_before(&self, place: Place) -> Option<Place> {
        (0..place).rev().find_map(|start| self.ends.get(&start).copied())
    }

    pub fn namespace_at(&self, place: Place) -> Option<&[u8]> {
        let started = self.namespaces.partition_point(|(start, _)| *start <= place);
        let (_, namespace) = self.namespaces[..started].last()?;
        namespace.as_deref()
    }
}
