//! Lets workers probe the main VM's lookup tables, without a copy.
//!
//! [`SharedTables`] borrows the arrays for as long as a pool runs, so the main VM cannot change them. Each worker reads
//! them through its own [`TableProbes`], which copies the elements that it returns.

use crate::bytecode::{GlobalUsage, TableId};
use crate::runtime::error::{Fallible, bail_out};
use crate::runtime::vars::{TEXT_BYTES_PER_ELEMENT, definite_array};
use crate::value::{FrozenArray, FrozenElement, Key, Value};
use foldhash::HashMap;

/// A longer string is copied only once for each worker, because a probe should take constant time.
const MAX_RECOPIED_LEN: usize = 1024;

/// Indexed by [`TableId`]. `None` for a variable that is not an array yet, whose type only the main VM can fix.
pub struct SharedTables<'a>(Vec<Option<FrozenArray<'a>>>);

impl<'a> SharedTables<'a> {
    /// `variables` are the values of `GlobalUsage::shared_tables`.
    pub fn new(variables: &'a [Value]) -> SharedTables<'a> {
        SharedTables(variables.iter().map(|variable| definite_array(variable).map(FrozenArray::new)).collect())
    }
}

#[derive(Default)]
pub struct TableProbes<'a> {
    tables: &'a [Option<FrozenArray<'a>>],
    /// Whether reading an untyped element may fix its type, which a worker cannot do to the main VM's array.
    fixes_types: bool,
    /// This worker's copies of long strings, by the identity of the original.
    copies: HashMap<usize, Value>,
    /// How many more bytes `copies` may hold.
    budget: usize,
}

impl<'a> TableProbes<'a> {
    /// `copy_budget` is in array elements.
    pub fn new(tables: &'a SharedTables<'a>, usage: &GlobalUsage, copy_budget: usize) -> TableProbes<'a> {
        TableProbes {
            tables: &tables.0,
            fixes_types: usage.may_create_subarrays,
            copies: HashMap::default(),
            budget: copy_budget.saturating_mul(TEXT_BYTES_PER_ELEMENT),
        }
    }

    #[inline(always)]
    fn find(&self, table: TableId, key: &Key) -> Fallible<Option<FrozenElement<'a>>> {
        match &self.tables[table.index()] {
            Some(table) => Ok(table.get(key)),
            None => bail_out(),
        }
    }

    #[inline(always)]
    pub fn contains(&self, table: TableId, key: &Key) -> Fallible<bool> {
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
