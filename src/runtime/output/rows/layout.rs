//! All that follows from a row's names and its output's header, computed once for each signature.

use super::cell::{CellType, Row};
use super::columns::{Columns, parent_paths};
use super::frame::FrameNames;
use super::json::ObjectKeys;
use super::signature::{Matching, RowNames};
use crate::regex::Span;
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::records::Name;
use crate::value::lossy;
use foldhash::HashMap;
use std::rc::Rc;

/// The cache is emptied when its signatures and names take this many bytes, because input may have new keys without
/// end.
const MAX_CACHED_BYTES: usize = 1 << 20;

pub struct Layout {
    pub form: Form,
    /// The index of the cell for each sort key.
    pub key_cells: Vec<Option<usize>>,
}

/// How a row's cells are written.
pub enum Form {
    /// In their order: they match the header, or they are collected only for their sort keys.
    InOrder,
    Placed(Placement),
    Object(ObjectKeys),
    Framed(FrameNames),
}

/// How to put a row's cells under a header that has already been written.
pub struct Placement {
    /// The column of each cell.
    pub targets: Vec<usize>,
    pub header_width: usize,
    /// Whether the row has cells without names beyond the header. They go last.
    is_wider: bool,
    /// The cells whose names the header lacks.
    unknown: Vec<UnknownCell>,
}

struct UnknownCell {
    index: usize,
    name: Name,
    /// Whether the header has columns for its members, so that nothing is lost if it is null or `{}`.
    is_parent: bool,
}

impl Form {
    pub fn under_header(row: &RowNames, header: &[Name]) -> Form {
        let is_in_order = match row.matching {
            Matching::Position => row.names.len() == header.len(),
            Matching::LooseName | Matching::ExactName => row.names == header,
        };
        if is_in_order {
            return Form::InOrder;
        }
        let targets = Columns::new(header).place(&row.names, row.matching);
        let named = if row.matching == Matching::Position { 0 } else { row.names.len() - row.surplus };
        let (parents, mut unknown) = (parent_paths(header), Vec::new());
        for index in (0..named).filter(|&index| targets[index] >= header.len()) {
            let name = row.names[index].clone();
            unknown.push(UnknownCell { index, is_parent: parents.contains(&name[..]), name });
        }
        let is_wider = targets[named..].iter().any(|&target| target >= header.len());
        Form::Placed(Placement { targets, header_width: header.len(), is_wider, unknown })
    }
}

impl Placement {
    /// Fails or warns if the row has a value that the header has no column for. Returns the number of cells to write.
    #[inline]
    pub fn check(&self, row: &Row, core: &mut Core) -> Fallible<usize> {
        for unknown in &self.unknown {
            let cell = row.cells[unknown.index];
            let is_void =
                cell.kind == CellType::Null || (cell.kind == CellType::Json && row.text[cell.span()] == *b"{}");
            if !(unknown.is_parent && is_void) {
                return fail(describe_unknown(&unknown.name, core));
            }
        }
        if !self.is_wider {
            return Ok(self.header_width);
        }
        core.streams.warn_once("a row has more cells than the header, and they go last")?;
        Ok(self.targets.iter().max().map_or(0, |last| last + 1))
    }
}

#[cold]
fn describe_unknown(name: &[u8], core: &Core) -> String {
    let advice = if core.settings.input.unites_columns {
        "assign it in every row"
    } else {
        "add --union to give the header the columns of all the rows"
    };
    format!("the header has been written, and has no column {:?}; {advice}", lossy(name))
}

#[derive(Default)]
pub struct LayoutCache {
    layouts: HashMap<Box<[u8]>, Rc<Layout>>,
    cached_bytes: usize,
    /// The layout that was used last, which saves hashing its signature.
    recent: Option<Rc<Layout>>,
    recent_signature: Vec<u8>,
}

impl LayoutCache {
    #[inline]
    pub fn get(&mut self, signature: &[u8]) -> Option<Rc<Layout>> {
        if self.recent.is_none() || self.recent_signature != signature {
            self.recent = Some(self.layouts.get(signature)?.clone());
            signature.clone_into(&mut self.recent_signature);
        }
        self.recent.clone()
    }

    pub fn insert(&mut self, signature: &[u8], layout: Layout, names: &[Name]) -> Rc<Layout> {
        if self.cached_bytes > MAX_CACHED_BYTES {
            *self = LayoutCache::default();
        }
        let layout = Rc::new(layout);
        self.cached_bytes += signature.len() + names.iter().map(|name| size_of::<Span>() + name.len()).sum::<usize>();
        self.layouts.insert(signature.into(), layout.clone());
        layout
    }
}
