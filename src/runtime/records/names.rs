//! Interns lists of column names, so that two rows have the same columns exactly when they have the same id.
//!
//! Stored rows and outputs refer to their names by id, and cross between threads. So the main VM and its workers share
//! one table, behind a lock that callers avoid by caching ids.

use foldhash::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub type Name = Box<[u8]>;

#[derive(Clone, Copy, PartialEq)]
pub struct NamesId(pub u32);

#[derive(Default)]
struct Table {
    lists: Vec<Arc<[Name]>>,
    ids: HashMap<Arc<[Name]>, NamesId>,
}

/// Clones share their table.
#[derive(Clone, Default)]
pub struct NameLists(Arc<Mutex<Table>>);

impl NameLists {
    fn lock(&self) -> MutexGuard<'_, Table> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn intern(&self, names: &[Name]) -> NamesId {
        let mut table = self.lock();
        if let Some(&id) = table.ids.get(names) {
            return id;
        }
        let (id, names) = (NamesId(table.lists.len() as u32), Arc::<[Name]>::from(names));
        table.lists.push(names.clone());
        table.ids.insert(names, id);
        id
    }

    pub fn get(&self, id: NamesId) -> Arc<[Name]> {
        self.lock().lists[id.0 as usize].clone()
    }
}

/// The name of a column that has none.
pub fn name_by_position(number: usize) -> Name {
    format!("column {number}").into_bytes().into()
}
