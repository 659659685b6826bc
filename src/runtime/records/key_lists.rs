//! Caches the headers of logfmt lines.
//!
//! A log has few distinct lists of keys. [`KeyLists`] keeps a header for each, with the field numbers of the program's
//! constant names, so a line costs one hash lookup, and `@"name"` then costs what `$n` does.

use super::columns::MISSING_KEY;
use super::names::Name;
use crate::bytecode::ColumnName;
use crate::input::{Header, Lookup};
use foldhash::HashMap;
use std::sync::Arc;

/// Free text has other keys in each line. The cache starts again once it holds this many bytes of keys.
const MAX_CACHED_BYTES: usize = 256 << 10;

pub struct KeyList {
    pub header: Arc<Header>,
    /// The field number for each `ColumnId`, or `MISSING_KEY`.
    pub numbers: Box<[u32]>,
}

impl KeyList {
    fn new(keys: &[Name], constants: &[ColumnName]) -> KeyList {
        let header = Header::of_keys(keys);
        let number = |constant: &ColumnName| match header.look_up(&constant.text) {
            Lookup::Found(number) => number as u32,
            Lookup::Unknown | Lookup::Ambiguous => MISSING_KEY,
        };
        KeyList { numbers: constants.iter().map(number).collect(), header: Arc::new(header) }
    }
}

#[derive(Default)]
pub struct KeyLists {
    lists: Vec<KeyList>,
    /// Indexes into `lists`. The key of this map is a line's keys, each followed by `=`, which none of them can hold.
    indexes: HashMap<Box<[u8]>, usize>,
    cached_bytes: usize,
    /// A buffer for the key of `indexes`.
    joined: Vec<u8>,
}

impl KeyLists {
    /// The list of these keys, and whether it is new.
    #[inline]
    pub fn get<'k>(
        &mut self,
        keys: impl Iterator<Item = &'k [u8]> + Clone,
        constants: &[ColumnName],
    ) -> (&KeyList, bool) {
        self.joined.clear();
        for key in keys.clone() {
            self.joined.extend_from_slice(key);
            self.joined.push(b'=');
        }
        if let Some(&index) = self.indexes.get(&self.joined[..]) {
            return (&self.lists[index], false);
        }
        if self.cached_bytes > MAX_CACHED_BYTES {
            self.lists.clear();
            self.indexes.clear();
            self.cached_bytes = 0;
        }
        let index = self.lists.len();
        self.cached_bytes += self.joined.len();
        self.indexes.insert(self.joined[..].into(), index);
        self.lists.push(KeyList::new(&keys.map(Name::from).collect::<Vec<_>>(), constants));
        (&self.lists[index], true)
    }
}
