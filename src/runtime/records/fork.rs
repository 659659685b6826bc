//! What a parallel worker gets of [`Records`], and what is merged back.

use super::Records;
use super::columns::ColumnsFork;
use super::joiner::Joiner;
use super::json_stats::JsonStats;
use super::names::NameLists;
use super::shape::Shape;
use crate::config::{InputFormat, RecordKind};
use crate::input::Header;
use crate::record::RecordEdits;
use crate::runtime::core::Core;
use crate::runtime::error::Fallible;
use crate::runtime::vars::SendValue;
use crate::value::Value;
use std::borrow::Cow;
use std::sync::Arc;

pub struct RecordsFork {
    format: InputFormat,
    columns: ColumnsFork,
    name_lists: NameLists,
    joiner: Joiner,
    json_stats: JsonStats,
}

#[derive(Default)]
pub struct RecordsEffects {
    /// The text of the chunk's last record and what the rules did to it, which END may read.
    last_record: Option<(Box<[u8]>, RecordEdits<SendValue>)>,
    /// That record's names, if they are not its file's.
    last_header: Option<Arc<Header>>,
    json_stats: JsonStats,
}

impl RecordsEffects {
    /// Replaces the last record by that of `other`, whose worker has run a later record of the same chunk.
    pub fn take_last_record(&mut self, other: RecordsEffects) {
        // The statistics of this result cover the whole chunk.
        let RecordsEffects { last_record, last_header, json_stats: _ } = other;
        (self.last_record, self.last_header) = (last_record, last_header);
    }
}

impl Records<'_> {
    /// `None` if a worker cannot start from this state.
    pub fn fork(&self) -> Option<RecordsFork> {
        // A worker reads records of its own, and derives their kind from the format.
        let Records {
            record: _,
            format,
            kind: _,
            shape: _,
            columns,
            name_lists,
            joiner,
            json_stats,
            shapes: _,
            key_lists: _,
            last_names: _,
            nested: _,
            scratch: _,
        } = self;
        Some(RecordsFork {
            format: *format,
            columns: columns.fork()?,
            name_lists: name_lists.clone(),
            joiner: *joiner,
            json_stats: json_stats.fork(),
        })
    }

    /// Starts a worker's records from a fork.
    pub fn adopt(&mut self, fork: &RecordsFork) {
        let RecordsFork { format, columns, name_lists, joiner, json_stats } = fork;
        self.set_format(*format);
        if joiner.has_own_separator() {
            self.record.set_keeps_format(false);
        }
        self.columns.adopt(columns);
        self.record.set_column_types(self.columns.current().and_then(|header| header.column_types()));
        self.name_lists = name_lists.clone();
        self.joiner = *joiner;
        self.json_stats = json_stats.clone();
    }

    /// Ends a worker's chunk, which may have had no record at all.
    pub fn take_effects(&mut self, has_record: bool) -> RecordsEffects {
        let last_header = self.shape().map(|shape| shape.header().clone());
        // A worker bails out rather than add a column or change OFS. A small file's header is merged with the file.
        let Records {
            record,
            format: _,
            kind: _,
            shape: _,
            columns: _,
            name_lists: _,
            joiner: _,
            json_stats,
            shapes: _,
            key_lists: _,
            last_names: _,
            nested: _,
            scratch: _,
        } = self;
        let last_record = has_record.then(|| {
            let (text, edits) = record.to_parts();
            (text.into(), edits.map(SendValue::scalar))
        });
        RecordsEffects { last_record, last_header, json_stats: std::mem::replace(json_stats, json_stats.fork()) }
    }

    /// Applies the assignments to an edited JSON record, as a merge does, so that END sees the same text "as read"
    /// whether or not a worker ran the last record.
    pub fn apply_json_edits(&mut self) -> Fallible {
        if self.kind == RecordKind::Json
            && let (Cow::Owned(text), edits) = self.record.to_parts()
        {
            self.record.restore(&Value::input(&text), edits)?;
        }
        Ok(())
    }

    pub fn merge(&mut self, effects: &RecordsEffects, core: &mut Core) -> Fallible {
        let RecordsEffects { last_record, last_header, json_stats } = effects;
        self.json_stats.merge(json_stats);
        if let Some((text, edits)) = last_record {
            self.record.restore(&Value::input(text), edits.map(SendValue::to_value))?;
            self.shape = None;
            if let Some(header) = last_header {
                self.set_shape(Shape::new(header.clone()));
            }
        }
        self.note_replaced_record(core)
    }
}
