//! Rejects a row that cannot be among the first under `--sort` with `--limit`, before it is formatted.
//!
//! This is a top-k filter: [`TopRows`] keeps a heap of the best values of the first sort key that this VM has printed.
//! A worker's earlier chunks are merged before its later ones, so its own rows suffice to rule a row out.
//!
//! Which rows are rejected depends on the threads, so a rejected row must be one that would cause no warning. It must
//! therefore come from the same `print`, under the same names, as the last row that was formatted, and have plain
//! values.

use super::sort_key::number_rank;
use crate::bytecode::HeaderId;
use crate::config::{RecordKind, SortKey};
use crate::runtime::records::{NamesId, Records};
use crate::value::{Converter, Key, Value, is_amount};
use std::collections::BinaryHeap;

/// The `print` of the last formatted row. `key_cells` has the index of each sort key among its values, or among the
/// fields if it prints the record.
pub struct LastPrint {
    pub id: HeaderId,
    pub names: Option<NamesId>,
    pub key_cells: Vec<Option<usize>>,
}

pub struct TopRows<'a> {
    keys: &'a [SortKey],
    limit: usize,
    /// A max-heap of the `limit` least ranks of the first key. A *rank* is an integer that orders as the key does.
    best: BinaryHeap<u64>,
    pub known_print: Option<LastPrint>,
}

/// Whether a value is printed as one cell of its own text, unlike a stored row.
#[inline(always)]
pub fn is_plain(value: &Value) -> bool {
    value.annotation().is_none()
}

/// The number of a value whose printed text reads back as exactly that number.
#[inline(always)]
fn exact_number(value: &Value, convert: &Converter) -> Option<f64> {
    if value.is_number() && convert.reads_standard_numbers() {
        return Key::integer(value.raw_number().abs()).map(|_| value.raw_number());
    }
    convert.short_input_number(value)
}

impl<'a> TopRows<'a> {
    pub fn new(keys: &'a [SortKey], limit: usize) -> TopRows<'a> {
        TopRows { keys, limit, best: BinaryHeap::new(), known_print: None }
    }

    /// Counts a row that has been formatted, and whose first key is a number with this rank.
    #[inline]
    pub fn add(&mut self, rank: u64) {
        if self.best.len() < self.limit {
            self.best.push(rank);
        } else if let Some(mut worst) = self.best.peek_mut()
            && rank < *worst
        {
            *worst = rank;
        }
    }

    /// True if `limit` rows are certain to come before the one that a `print` of these values would write.
    #[inline]
    pub fn rejects(&self, id: HeaderId, values: &[Value], records: &mut Records, convert: &Converter) -> bool {
        let (Some(print), Some(&worst)) = (&self.known_print, self.best.peek()) else { return false };
        if self.best.len() < self.limit || print.id != id || records.kind() == RecordKind::Json {
            return false;
        }
        let is_like_known = print.names == records.names_id()
            && values.iter().all(is_plain)
            && !(values.is_empty() && records.current().is_assigned_whole());
        if !is_like_known {
            return false;
        }
        let mut cells = print.key_cells.iter().map(|&index| match values {
            [] => records.current().field(index? + 1).ok(),
            _ => values.get(index?).cloned(),
        });
        let Some(first) = cells.next().flatten().and_then(|cell| exact_number(&cell, convert)) else { return false };
        let rank = if self.keys[0].is_descending { !number_rank(first) } else { number_rank(first) };
        let needs_no_warning =
            |cell: Value| exact_number(&cell, convert).is_some() || (cell.is_text() && !is_amount(cell.bytes()));
        rank > worst && cells.all(|cell| cell.is_some_and(needs_no_warning))
    }
}
