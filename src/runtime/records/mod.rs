//! The current record, with the names of its fields.
//!
//! `record::Record` splits and joins bytes. [`Records`] adds what depends on the input's format and on variables:
//!
//! - `fields` has the operations on `$0`, `$i` and `@"name"`, and dispatches on the [`RecordKind`].
//! - `table` and `json` implement named fields for one kind each. `keys` makes a logfmt line a table's row, and `typed`
//!   adds nested columns.
//! - A table's row gets a `Shape` when its columns change, and becomes a [`StoredRow`] when it is stored or printed.
//! - `checks` warns about input that would otherwise be misread in silence.
//! - [`ColumnMap`] resolves a table's names, [`Joiner`] tracks how fields are joined, and [`JsonStats`] collects what
//!   is reported at the end of JSON input.

mod checks;
mod columns;
pub mod fields;
pub mod fork;
mod joiner;
mod json;
mod json_stats;
mod key_lists;
mod keys;
mod names;
mod shape;
mod stored_row;
mod table;
mod typed;

pub use names::{Name, NameLists, NamesId, name_by_position};
pub use stored_row::{StoredRow, is_stored_object, stored_object};

use super::core::Core;
use crate::config::{InputFormat, RecordKind, Settings};
use crate::input::Header;
use crate::record::json::Document;
use crate::record::{Record, Splitter};
use columns::ColumnMap;
use joiner::Joiner;
use json_stats::JsonStats;
use key_lists::KeyLists;
use shape::{Shape, ShapeCache};
use std::rc::Rc;
use std::sync::Arc;

pub struct Records<'a> {
    record: Record,
    /// The format of the input that the record came from. It changes only under `--from auto`.
    format: InputFormat,
    /// The format's kind of record.
    kind: RecordKind,
    /// Empty unless the kind is `Table`.
    columns: ColumnMap<'a>,
    /// The row's names, while `Record::has_own_columns` is true.
    shape: Option<Rc<Shape>>,
    shapes: ShapeCache,
    key_lists: KeyLists,
    name_lists: NameLists,
    /// The header and the number of fields for which a `NamesId` was last computed, and that id.
    last_names: Option<(Arc<Header>, usize, NamesId)>,
    joiner: Joiner,
    /// Empty unless the kind is `Json`.
    json_stats: JsonStats,
    /// A buffer for parsing a nested cell.
    nested: Document,
    /// A buffer for a rebuilt record or an encoded member.
    scratch: Vec<u8>,
}

impl<'a> Records<'a> {
    /// The offset of the record, which JIT code reads directly.
    #[cfg(feature = "native")]
    pub const RECORD_OFFSET: usize = std::mem::offset_of!(Records, record);

    pub fn new(splitter: Splitter, core: &Core<'a>) -> Records<'a> {
        let mut record = Record::new(splitter, core.program.fields_used);
        if !core.convert.reads_standard_numbers() {
            record.use_standard_json_numbers();
        }
        record.set_keeps_format(core.settings.input.keeps_format);
        Records {
            record,
            format: core.settings.input.format,
            kind: core.settings.input.format.record_kind(),
            columns: ColumnMap::new(&core.program.columns.names),
            shape: None,
            shapes: ShapeCache::default(),
            key_lists: KeyLists::default(),
            name_lists: NameLists::default(),
            last_names: None,
            joiner: Joiner::new(core.settings),
            json_stats: JsonStats::new(&core.program.columns.names),
            nested: Document::default(),
            scratch: Vec::new(),
        }
    }

    /// The record itself, for the operations that are the same for every kind.
    #[inline(always)]
    pub fn current(&mut self) -> &mut Record {
        &mut self.record
    }

    #[inline(always)]
    pub fn record(&self) -> &Record {
        &self.record
    }

    #[inline(always)]
    pub fn kind(&self) -> RecordKind {
        self.kind
    }

    pub fn format(&self) -> InputFormat {
        self.format
    }

    /// Follows the format of the input that the next record comes from. Returns whether that is a change.
    pub fn set_format(&mut self, format: InputFormat) -> bool {
        if format == self.format {
            return false;
        }
        self.format = format;
        self.kind = format.record_kind();
        self.columns.forget();
        true
    }

    /// Records that the program has assigned OFS, which joins the fields of a changed row from now on.
    pub fn use_own_separator(&mut self, settings: &Settings) {
        self.joiner.use_own_separator(settings);
        self.record.set_keeps_format(false);
    }

    #[inline(always)]
    pub fn columns(&self) -> &ColumnMap<'a> {
        &self.columns
    }

    pub fn name_lists(&self) -> &NameLists {
        &self.name_lists
    }

    #[inline(always)]
    pub fn joiner(&mut self) -> &mut Joiner {
        &mut self.joiner
    }
}
