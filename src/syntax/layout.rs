//! What the AST leaves out and the formatter needs: comments, directives, namespaces, and where blocks end.
//!
//! The scanner records these in a [`SourceLayout`]. They are ordered by [`TokenIndex`] and not by source position,
//! because an included file's tokens stand where its `@include` does, while its positions follow the whole including
//! file.

use super::context::SpannedToken;
use super::source::Position;
use super::token::Token;
use foldhash::HashMap;
use std::ops::Range;

/// An index into the program's tokens, with those of included files spliced in.
pub type TokenIndex = usize;

pub struct Comment {
    /// The token that follows the comment.
    pub next_token: TokenIndex,
    pub text: Vec<u8>,
    /// True if code precedes the comment on its line.
    pub is_trailing: bool,
    pub follows_blank_line: bool,
    pub precedes_blank_line: bool,
}

/// A `@load`, or an `@include` of a built-in library. Other included files are formatted inline.
pub struct Directive {
    pub text: String,
    /// The comment that follows the directive on its line.
    pub comment: Option<Vec<u8>>,
    end: Position,
}

#[derive(Default)]
pub struct SourceLayout {
    pub comments: Vec<Comment>,
    pub directives: Vec<Directive>,
    /// If a directive opens the program, how many comments stand above it. They describe the whole file.
    pub file_comment_count: Option<usize>,
    /// Each change of namespace, with the first token that it applies to. `None` is the `awk` namespace.
    namespaces: Vec<(TokenIndex, Option<Vec<u8>>)>,
    /// The token that starts at each position.
    token_indexes: HashMap<Position, TokenIndex>,
    /// The matching `}` of each `{`.
    closing_braces: HashMap<TokenIndex, TokenIndex>,
    /// The tokens that end a statement, in order.
    terminators: Vec<TokenIndex>,
}

impl SourceLayout {
    /// Records the comment at a range of `source`, a file whose first byte has the position `base`.
    pub(super) fn add_comment(
        &mut self,
        next_token: TokenIndex,
        source: &[u8],
        base: Position,
        Range { start, end }: Range<usize>,
    ) {
        let count_newlines = |gap: &mut dyn Iterator<Item = &u8>| {
            gap.take_while(|byte| byte.is_ascii_whitespace()).filter(|&&byte| byte == b'\n').count()
        };
        let newlines_before = count_newlines(&mut source[..start].iter().rev());
        let previous_end = source[..start].trim_ascii_end().len();
        let is_first = previous_end == 0;
        let comment = Comment {
            next_token,
            text: source[start..end].trim_ascii_end().into(),
            is_trailing: newlines_before == 0 && !is_first,
            follows_blank_line: newlines_before > usize::from(!is_first),
            precedes_blank_line: count_newlines(&mut source[end..].iter()) > 1,
        };
        match self.directives.last_mut() {
            Some(directive) if comment.is_trailing && directive.end == Position(base.0 + previous_end) => {
                directive.comment = Some(comment.text)
            }
            _ => self.comments.push(comment),
        }
    }

    /// Notes a directive that stays in the formatted program.
    pub(super) fn add_directive(&mut self, token: TokenIndex, text: String, end: Position) {
        self.end_file_comments(token);
        if !self.directives.iter().any(|known| known.text == text) {
            self.directives.push(Directive { text, comment: None, end });
        }
    }

    pub(super) fn add_namespace(&mut self, token: TokenIndex, namespace: Option<&[u8]>) {
        if namespace.is_some() {
            self.end_file_comments(token);
        }
        self.namespaces.push((token, namespace.map(Vec::from)));
    }

    /// If `directive` precedes every token, takes the comments so far as the file's own.
    fn end_file_comments(&mut self, directive: TokenIndex) {
        if directive == 0 {
            self.file_comment_count.get_or_insert(self.comments.len());
        }
    }

    /// Builds the tables that map positions to tokens, and tokens to the ends of their blocks and statements.
    pub(super) fn index(&mut self, tokens: &[SpannedToken]) {
        let mut open_braces = Vec::new();
        for (index, &(start, token, _)) in tokens.iter().enumerate() {
            self.token_indexes.insert(start, index);
            match token {
                Token::OpenBrace => open_braces.push(index),
                Token::CloseBrace => {
                    if let Some(open) = open_braces.pop() {
                        self.closing_braces.insert(open, index);
                    }
                }
                Token::Terminator => self.terminators.push(index),
                _ => {}
            }
        }
    }

    pub fn token_at(&self, at: Position) -> TokenIndex {
        self.token_indexes.get(&at).copied().unwrap_or(0)
    }

    /// The `}` of the block that starts here, if one does.
    pub fn end_of_block(&self, at: Position) -> Option<TokenIndex> {
        self.closing_braces.get(&self.token_at(at)).copied()
    }

    /// The token after the terminator of the simple statement that starts at a position.
    pub fn after_statement(&self, at: Position) -> TokenIndex {
        let own = self.terminators.partition_point(|&terminator| terminator < self.token_at(at));
        self.terminators.get(own).map_or(0, |terminator| terminator + 1)
    }

    /// The `}` that matches the last `{` before a token.
    pub fn end_of_block_before(&self, token: TokenIndex) -> Option<TokenIndex> {
        (0..token).rev().find_map(|start| self.closing_braces.get(&start).copied())
    }

    /// The namespace that a token is in. `None` for `awk`.
    pub fn namespace_at(&self, token: TokenIndex) -> Option<&[u8]> {
        let started = self.namespaces.partition_point(|(start, _)| *start <= token);
        let (_, namespace) = self.namespaces[..started].last()?;
        namespace.as_deref()
    }
}
