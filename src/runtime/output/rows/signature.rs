//! A compact description of where a row's cells came from, which determines their names.
//!
//! Building names allocates, and consecutive rows nearly always have the same ones. So collecting a row only appends a
//! [`Part`] for each source of cells to a byte string. That string is the key of the cache of layouts, and it is
//! decoded into names on a miss.

use super::varint::{push_bytes, push_number, read_bytes, read_number};
use crate::runtime::core::Core;
use crate::runtime::error::Fallible;
use crate::runtime::output::labels::{Labelled, distinct_names};
use crate::runtime::records::{Name, NamesId, Records};

#[derive(Clone, Copy)]
pub enum Part<'p> {
    /// One cell: the argument with this index, which its label names.
    Argument(usize),
    /// The cells of a table's row.
    Columns(NamesId),
    /// This many cells without names.
    Unnamed(usize),
    /// This many cells beyond the names of a table's row. They are the last.
    Surplus(usize),
    /// One cell: the JSON member with this key.
    Member(&'p [u8]),
    /// The members up to the matching `Leave` are those of the object with this key.
    Enter(&'p [u8]),
    Leave,
    /// No cell. Labels or layouts depend on this value or text.
    Context(usize),
    ContextText(&'p [u8]),
}

/// How the cells of a row find their columns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Matching {
    /// Printed values stand in the order of the arguments.
    Position,
    /// A table's names match as in `@"name"`: exactly, or else ignoring case and surrounding space.
    LooseName,
    /// JSON keys match only exactly.
    ExactName,
}

pub struct RowNames {
    /// A different name for each cell.
    pub names: Vec<Name>,
    pub matching: Matching,
    /// How many of the last cells a table's header had no name for.
    pub surplus: usize,
}

#[derive(Default)]
pub struct Signature(Vec<u8>);

impl Signature {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    #[inline(always)]
    pub fn push(&mut self, part: Part) {
        match part {
            Part::Argument(index) => self.push_number(b'a', index),
            Part::Columns(id) => self.push_number(b'c', id.0 as usize),
            Part::Unnamed(count) => self.push_number(b'u', count),
            Part::Surplus(count) => self.push_number(b's', count),
            Part::Member(key) => self.push_text(b'm', key),
            Part::Enter(key) => self.push_text(b'{', key),
            Part::Leave => self.0.push(b'}'),
            Part::Context(value) => self.push_number(b'x', value),
            Part::ContextText(text) => self.push_text(b't', text),
        }
    }

    #[inline(always)]
    fn push_number(&mut self, tag: u8, number: usize) {
        self.0.push(tag);
        push_number(number, &mut self.0);
    }

    #[inline(always)]
    fn push_text(&mut self, tag: u8, text: &[u8]) {
        self.0.push(tag);
        push_bytes(text, &mut self.0);
    }

    fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        let mut rest = &self.0[..];
        std::iter::from_fn(move || {
            Some(match *rest.split_off_first()? {
                b'a' => Part::Argument(read_number(&mut rest)),
                b'c' => Part::Columns(NamesId(read_number(&mut rest) as u32)),
                b'u' => Part::Unnamed(read_number(&mut rest)),
                b's' => Part::Surplus(read_number(&mut rest)),
                b'm' => Part::Member(read_bytes(&mut rest)),
                b'{' => Part::Enter(read_bytes(&mut rest)),
                b'}' => Part::Leave,
                b'x' => Part::Context(read_number(&mut rest)),
                b't' => Part::ContextText(read_bytes(&mut rest)),
                tag => unreachable!("`push` writes no tag {tag}"),
            })
        })
    }

    /// The names of the cells that `statement` has just printed. Nested keys are joined by dots.
    #[cold]
    pub fn names(&self, statement: Labelled, records: &mut Records, core: &Core) -> Fallible<RowNames> {
        let header = records.header().cloned();
        let (mut names, mut path) = (Vec::new(), Vec::new());
        let (mut matching, mut surplus) = (Matching::Position, 0);
        for part in self.parts() {
            match part {
                Part::Argument(index) => {
                    names.extend(statement.argument(index).names(header.as_deref(), records, core)?);
                }
                Part::Columns(id) => {
                    names.extend(records.name_lists().get(id).iter().cloned().map(Some));
                    if matching == Matching::Position {
                        matching = Matching::LooseName;
                    }
                }
                Part::Unnamed(count) => names.resize(names.len() + count, None),
                Part::Surplus(count) => {
                    names.resize(names.len() + count, None);
                    surplus = count;
                }
                Part::Member(key) => {
                    names.push(Some([&path[..], &[key]].concat().join(&b'.').into()));
                    matching = Matching::ExactName;
                }
                Part::Enter(key) => path.push(key),
                Part::Leave => _ = path.pop(),
                Part::Context(_) | Part::ContextText(_) => {}
            }
        }
        Ok(RowNames { names: distinct_names(names), matching, surplus })
    }
}
