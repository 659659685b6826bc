//! Lets workers probe the main VM's lookup tables, without a copy.
//!
//! [`SharedTables`] borrows the arrays for as long as a pool runs, so the main VM cannot change them. Each worker reads
//! them through its own [`TableProbes`], which copies the elements that it returns.
//!
//! A probe of a large table misses the cache. If its key is a field, the worker reads that field from the next records
//! of its chunk, and prefetches their entries together.

use crate::bytecode::{GlobalUsage, KeyField, TableId};
use crate::record::{FieldSpans, SplitRule};
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, bail_out};
use crate::runtime::records::Records;
use crate::runtime::vars::{TEXT_BYTES_PER_ELEMENT, definite_array};
use crate::value::{FrozenArray, FrozenElement, Key, PREFETCH_BATCH, Value};
use foldhash::HashMap;

/// A longer string is copied only once for each worker, because a probe should take constant time.
const MAX_RECOPIED_LEN: usize = 1024;
/// A smaller table stays in the cache, where looking ahead would cost more than it saves.
const MIN_LEN_TO_LOOK_AHEAD: usize = 1 << 15;

/// Indexed by [`TableId`]. `None` for a variable that is not an array yet, whose type only the main VM can fix.
pub struct SharedTables<'a>(Vec<Option<FrozenArray<'a>>>);

impl<'a> SharedTables<'a> {
    /// `variables` are the values of `GlobalUsage::shared_tables`.
    pub fn new(variables: &'a [Value]) -> SharedTables<'a> {
        SharedTables(variables.iter().map(|variable| definite_array(variable).map(FrozenArray::new)).collect())
    }
}

struct TableCursor {
    /// The field that is the key. `None` turns prefetching off.
    key_field: Option<KeyField>,
    /// The offset in the chunk of the last record whose entry has been prefetched. Reaching it starts the next batch.
    next_prefetch_at: usize,
    /// The position of the entry that was found last.
    last_position: usize,
}

#[derive(Default)]
pub struct TableProbes<'a> {
    tables: &'a [Option<FrozenArray<'a>>],
    /// Indexed by [`TableId`].
    cursors: Vec<TableCursor>,
    /// Whether keys are likely to come in the order of the tables' entries, as in the body of a `for (k in a)`.
    is_sequential: bool,
    /// A buffer for the fields of the records ahead.
    spans: FieldSpans,
    /// Whether reading an untyped element may fix its type, which a worker cannot do to the main VM's array.
    fixes_types: bool,
    /// This worker's copies of long strings, by the identity of the original.
    copies: HashMap<usize, Value>,
    /// How many more bytes `copies` may hold.
    budget: usize,
}

impl<'a> TableProbes<'a> {
    /// `copy_budget` is in array elements.
    pub fn new(
        tables: &'a SharedTables<'a>,
        usage: &GlobalUsage,
        copy_budget: usize,
        is_forced: bool,
    ) -> TableProbes<'a> {
        let cursor = |(table, key_field): (&Option<FrozenArray>, &Option<KeyField>)| {
            let is_large =
                is_forced || table.as_ref().is_some_and(|table| table.text_key_count() >= MIN_LEN_TO_LOOK_AHEAD);
            TableCursor { key_field: if is_large { *key_field } else { None }, next_prefetch_at: 0, last_position: 0 }
        };
        TableProbes {
            tables: &tables.0,
            cursors: tables.0.iter().zip(&usage.table_keys).map(cursor).collect(),
            is_sequential: usage.loop_variable.is_some(),
            spans: FieldSpans::default(),
            fixes_types: usage.may_create_subarrays,
            copies: HashMap::default(),
            budget: copy_budget.saturating_mul(TEXT_BYTES_PER_ELEMENT),
        }
    }

    pub fn begin_chunk(&mut self) {
        for cursor in &mut self.cursors {
            cursor.next_prefetch_at = 0;
        }
    }

    /// Prefetches for the next records, if that is due.
    #[inline(always)]
    pub fn look_ahead(&mut self, table: TableId, records: &Records, core: &mut Core) {
        let cursor = &self.cursors[table.index()];
        if let Some(field) = cursor.key_field
            && records.record().offset() >= cursor.next_prefetch_at
        {
            self.prefetch(table, field, records, core);
        }
    }

    #[inline(never)]
    fn prefetch(&mut self, table: TableId, field: KeyField, records: &Records, core: &mut Core) {
        let (Some(array), Some(rows)) = (&self.tables[table.index()], core.streams.main()) else { return };
        let (cursor, reader, splitter) =
            (&mut self.cursors[table.index()], &rows.input.reader, records.record().splitter());
        let number = match field {
            KeyField::Number(number) => number as usize,
            KeyField::Column(id) => records.columns().known_number(id),
        };
        // Prefetching splits each record twice, which under any other rule costs more than the cache miss.
        let is_cheap =
            matches!(splitter.rule, SplitRule::Blanks | SplitRule::Byte(_) | SplitRule::Csv(_) | SplitRule::Table(_));
        if !is_cheap || number == 0 {
            cursor.key_field = None;
            return;
        }
        let mut start = reader.bytes().len() - reader.unread().len();
        let mut hashes = Vec::with_capacity(PREFETCH_BATCH);
        for &end in reader.indexed_ends().iter().take(PREFETCH_BATCH) {
            cursor.next_prefetch_at = start;
            let is_split =
                splitter.split(&reader.bytes()[start..], end as usize - start, number, &mut self.spans).is_ok();
            if is_split && number <= self.spans.count() {
                hashes.extend(array.hash_of(&Key::from_text(self.spans.value(reader.contents(), start, number - 1))));
            }
            start = end as usize + 1;
        }
        array.prefetch(&hashes);
    }

    #[inline(always)]
    fn find(&mut self, table: TableId, key: &Key) -> Fallible<Option<FrozenElement<'a>>> {
        let Some(array) = &self.tables[table.index()] else { return bail_out() };
        if self.is_sequential {
            return Ok(array.get_near(key, &mut self.cursors[table.index()].last_position));
        }
        Ok(array.get(key))
    }

    #[inline(always)]
    pub fn contains(&mut self, table: TableId, key: &Key) -> Fallible<bool> {
        Ok(self.find(table, key)?.is_some())
    }

    /// A copy of the element, or `None` if it is missing. Bails out unless it is a scalar.
    #[inline(always)]
    pub fn element(&mut self, table: TableId, key: &Key) -> Fallible<Option<Value>> {
        let Some(element) = self.find(table, key)? else { return Ok(None) };
        if element.text().len() > MAX_RECOPIED_LEN {
            return self.long_string(element).map(Some);
        }
        match element.copy() {
            Some(value) if !value.is_untyped() => Ok(Some(value)),
            Some(_) if !self.fixes_types => Ok(Some(Value::UNASSIGNED)),
            Some(_) | None => bail_out(),
        }
    }

    #[inline(never)]
    fn long_string(&mut self, element: FrozenElement) -> Fallible<Value> {
        if let Some(copy) = self.copies.get(&element.identity()) {
            return Ok(copy.clone());
        }
        let Some(budget) = self.budget.checked_sub(element.text().len()) else { return bail_out() };
        let Some(copy) = element.copy() else { return bail_out() };
        self.budget = budget;
        self.copies.insert(element.identity(), copy.clone());
        Ok(copy)
    }
}
