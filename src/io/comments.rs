//! Removes comment lines from a byte stream, before it is cut into records.
//!
//! Where each record is one line, comments are dropped as records, which is cheaper. This filter serves every other
//! RS: a comment may then lie inside a record, or contain the record separator itself.

use super::lookahead::Lookahead;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::rc::Rc;

const BUFFER_SIZE: usize = 64 << 10;

/// A comment line with its line end, and the offset in the filtered stream at which it stood.
pub struct RemovedComment {
    pub offset: u64,
    pub text: Vec<u8>,
}

/// The comments that an in-place edit has yet to write back, in input order.
pub type CommentQueue = Rc<RefCell<VecDeque<RemovedComment>>>;

#[derive(Clone, Copy, PartialEq)]
enum State {
    LineStart,
    InText,
    InComment,
}

pub struct CommentFilter<'a, R> {
    source: Lookahead<R>,
    prefix: &'a [u8],
    state: State,
    /// The offset in the filtered stream of the next byte.
    offset: u64,
    removed: Option<CommentQueue>,
}

impl<'a, R: Read> CommentFilter<'a, R> {
    /// `source` is at the start of a line, which will have `offset` in the filtered stream.
    pub fn new(source: R, prefix: &'a [u8], offset: u64, removed: Option<CommentQueue>) -> CommentFilter<'a, R> {
        let source = Lookahead::new(source, BUFFER_SIZE.max(prefix.len()));
        CommentFilter { source, prefix, state: State::LineStart, offset, removed }
    }

    /// Classifies the line that starts here. It reads only while the line could still turn out to be a comment.
    fn start_line(&mut self) -> io::Result<()> {
        let prefix = self.prefix;
        let is_comment = self.source.peek(|head| is_proper_prefix(head, prefix))?.starts_with(prefix);
        self.state = if is_comment { State::InComment } else { State::InText };
        if is_comment && let Some(removed) = &self.removed {
            removed.borrow_mut().push_back(RemovedComment { offset: self.offset, text: Vec::new() });
        }
        Ok(())
    }

    /// Whether the next step needs more than what is buffered, and so may block.
    fn needs_input(&self) -> bool {
        let ahead = self.source.ahead();
        ahead.is_empty() || (self.state == State::LineStart && is_proper_prefix(ahead, self.prefix))
    }
}

fn is_proper_prefix(head: &[u8], prefix: &[u8]) -> bool {
    head.len() < prefix.len() && prefix.starts_with(head)
}

impl<R: Read> Read for CommentFilter<'_, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut written = 0;
        // Once there is text to return, waiting for more would hold up a live pipe.
        while written < out.len() && (written == 0 || !self.needs_input()) {
            if self.state == State::LineStart {
                self.start_line()?;
            }
            let ahead = self.source.fill_buf()?;
            if ahead.is_empty() {
                break;
            }
            let room = if self.state == State::InText { out.len() - written } else { usize::MAX };
            let ahead = &ahead[..ahead.len().min(room)];
            let newline = memchr::memchr(b'\n', ahead);
            let piece = &ahead[..newline.map_or(ahead.len(), |at| at + 1)];
            let len = piece.len();
            if self.state == State::InText {
                out[written..written + len].copy_from_slice(piece);
                written += len;
                self.offset += len as u64;
            } else if let Some(removed) = &self.removed
                && let Some(comment) = removed.borrow_mut().back_mut()
            {
                comment.text.extend_from_slice(piece);
            }
            self.source.consume(len);
            if newline.is_some() {
                self.state = State::LineStart;
            }
        }
        Ok(written)
    }
}
