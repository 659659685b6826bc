//! Finds columns by the names that go with the current record.

use super::names::Name;
use crate::bytecode::{ColumnId, ColumnName};
use crate::input::{Header, Lookup};
use crate::runtime::error::{Fallible, fail};
use crate::value::{Value, lossy};
use std::sync::Arc;

/// How many computed names stay looked up.
const MAX_KNOWN: usize = 64;

/// The field number of a key that a logfmt line lacks. No record has such a field, so it reads as empty.
pub const MISSING_KEY: u32 = u32::MAX;

/// A column's number, with a warning if it was found by a fallback.
pub struct Resolved {
    pub number: usize,
    pub warning: Option<String>,
}

pub struct ColumnsFork {
    main: Option<Arc<Header>>,
    union: Option<Arc<[Name]>>,
}

/// Resolves names to field numbers, by the header of the file that the current record came from.
pub struct ColumnMap<'a> {
    /// Under `--union`, the columns of all the files.
    union: Option<Arc<[Name]>>,
    constants: &'a [ColumnName],
    /// The header of the main input's current file, with the columns that the program has added.
    main: Option<Arc<Header>>,
    /// The header of the main input's first file, once that has ended. It serves only to explain an error.
    first: Option<Arc<Header>>,
    /// The header of the file that `getline` took the record from, if it did.
    foreign: Option<Arc<Header>>,
    /// The keys of the current record, if it is a line of logfmt.
    keys: Option<Arc<Header>>,
    /// The field number for each `ColumnId`, or zero. In a `getline` file, a name is resolved only when it is used.
    numbers: Box<[u32]>,
    /// The same for the main input, to restore `numbers` from after a `getline`.
    main_numbers: Box<[u32]>,
    /// A cache of computed names.
    known: Vec<(Value, usize)>,
    /// The highest of the file's own columns that the program names.
    needed: usize,
    /// The number of columns in `main`, unless the program has added some. Otherwise zero.
    regular_width: usize,
}

impl<'a> ColumnMap<'a> {
    pub fn new(constants: &'a [ColumnName]) -> ColumnMap<'a> {
        let numbers: Box<[u32]> = vec![0; constants.len()].into();
        ColumnMap {
            constants,
            union: None,
            main: None,
            first: None,
            foreign: None,
            keys: None,
            main_numbers: numbers.clone(),
            numbers,
            known: Vec::new(),
            needed: 0,
            regular_width: 0,
        }
    }

    /// `None` if the record came from `getline`, which a worker cannot follow.
    pub fn fork(&self) -> Option<ColumnsFork> {
        // The other fields are derived from the header or from each record, apart from `first`, and a worker reports no
        // error.
        let ColumnMap {
            constants: _,
            keys: _,
            main,
            first: _,
            foreign,
            union,
            numbers: _,
            main_numbers: _,
            known: _,
            needed: _,
            regular_width: _,
        } = self;
        foreign.is_none().then(|| ColumnsFork { main: main.clone(), union: union.clone() })
    }

    /// Starts a worker's columns from a fork.
    pub fn adopt(&mut self, fork: &ColumnsFork) {
        self.union.clone_from(&fork.union);
        self.start_file(fork.main.clone());
    }

    pub fn set_union(&mut self, names: Arc<[Name]>) {
        self.union = Some(names);
    }

    /// Under `--union`, puts a row's names in the order of their first appearance in the files, whichever file the row
    /// is from. Names from elsewhere keep their places.
    pub fn sort_as_union(&self, names: &mut [Name]) {
        let Some(union) = &self.union else { return };
        let union = Header::of_names(union);
        let mut ranked = Vec::new();
        for (index, name) in names.iter().enumerate() {
            if let Lookup::Found(rank) = union.look_up(name) {
                ranked.push((index, rank, name.clone()));
            }
        }
        let places: Vec<usize> = ranked.iter().map(|&(index, ..)| index).collect();
        ranked.sort_by_key(|&(_, rank, _)| rank);
        for (place, (_, _, name)) in places.into_iter().zip(ranked) {
            names[place] = name;
        }
    }

    #[inline(always)]
    pub fn main(&self) -> Option<&Arc<Header>> {
        self.main.as_ref()
    }

    pub fn getline_header(&self) -> Option<&Arc<Header>> {
        self.foreign.as_ref()
    }

    /// The names that go with the record.
    pub fn current(&self) -> Option<&Arc<Header>> {
        self.keys.as_ref().or(self.foreign.as_ref()).or(self.main.as_ref())
    }

    #[inline(always)]
    pub fn keys(&self) -> Option<&Arc<Header>> {
        self.keys.as_ref()
    }

    /// Names the record by its own keys. `numbers` has the field number for each `ColumnId`.
    #[inline]
    pub fn set_keys(&mut self, keys: &Arc<Header>, numbers: &[u32]) {
        self.keys = Some(keys.clone());
        self.numbers.copy_from_slice(numbers);
        self.known.clear();
    }

    #[inline(always)]
    pub fn needed(&self) -> usize {
        self.needed
    }

    /// The number of cells with which a row of the main input needs no check and no padding. Zero if there is none.
    #[inline(always)]
    pub fn regular_width(&self) -> usize {
        self.regular_width
    }

    /// Takes a new file's header, and adds the columns that the program assigns.
    pub fn start_file(&mut self, mut header: Option<Arc<Header>>) {
        self.needed = 0;
        self.main_numbers.fill(0);
        if let Some(header) = &mut header {
            for name in self.union.iter().flat_map(|union| union.iter()) {
                if header.look_up(name) == Lookup::Unknown {
                    Arc::make_mut(header).add(name);
                }
            }
            for (name, number) in self.constants.iter().zip(&mut self.main_numbers) {
                if name.is_assigned && header.look_up(&name.text) == Lookup::Unknown {
                    Arc::make_mut(header).add(&name.text);
                }
                if let Lookup::Found(found) = header.look_up(&name.text) {
                    *number = found as u32;
                    self.needed = self.needed.max(if found <= header.width() { found } else { 0 });
                }
            }
        }
        let regular = header.as_ref().filter(|header| header.width() == header.names().len());
        self.regular_width = regular.map_or(0, |header| header.width());
        let previous = std::mem::replace(&mut self.main, header);
        if self.first.is_none() {
            self.first = previous;
        }
        self.forget();
    }

    /// Notes where the record comes from. Returns whether that is another place than before.
    pub fn set_foreign(&mut self, header: Option<&Arc<Header>>) -> bool {
        let is_other = self.foreign.as_ref().map(Arc::as_ptr) != header.map(Arc::as_ptr);
        if is_other {
            self.foreign = header.cloned();
            self.forget();
        }
        is_other
    }

    /// Discards what has been looked up, because the next record has other names.
    pub fn forget(&mut self) {
        self.keys = None;
        if self.foreign.is_some() {
            self.numbers.fill(0)
        } else {
            self.numbers.copy_from_slice(&self.main_numbers)
        }
        self.known.clear();
    }

    /// Zero if it has yet to be looked up.
    #[inline(always)]
    pub fn known_number(&self, id: ColumnId) -> usize {
        self.numbers[id.index()] as usize
    }

    pub fn constant(&mut self, id: ColumnId) -> Fallible<Resolved> {
        if let number @ 1.. = self.known_number(id) {
            return Ok(Resolved { number, warning: None });
        }
        let found = self.find(&self.constants[id.index()].text)?;
        self.numbers[id.index()] = found.number as u32;
        Ok(found)
    }

    pub fn computed(&mut self, name: &Value) -> Fallible<Resolved> {
        if let Some(&(_, number)) = self.known.iter().find(|(known, _)| known.same_text(name)) {
            return Ok(Resolved { number, warning: None });
        }
        let found = self.find(name.bytes())?;
        if self.known.len() < MAX_KNOWN {
            self.known.push((name.clone().compacted(), found.number));
        }
        Ok(found)
    }

    /// Whether assigning this name would add a column.
    pub fn lacks(&self, name: &Value) -> bool {
        let is_unknown = |header: &Arc<Header>| header.look_up(name.bytes()) == Lookup::Unknown;
        !self.known.iter().any(|(known, _)| known.same_text(name))
            && self.current().is_some()
            && self.foreign.iter().chain(&self.main).all(is_unknown)
    }

    pub fn add(&mut self, name: &Value) {
        self.regular_width = 0;
        if let Some(header) = self.foreign.as_mut().or(self.main.as_mut()) {
            Arc::make_mut(header).add(name.bytes());
        }
    }

    fn find(&self, name: &[u8]) -> Fallible<Resolved> {
        let shown = lossy(name);
        let Some(header) = self.current() else {
            return fail(format!("there is no column {shown:?}, because no header has been read"));
        };
        let in_main = self.main.as_ref().map(|main| (main.look_up(name), main.file()));
        match (header.look_up(name), in_main) {
            (Lookup::Found(number), _) => Ok(Resolved { number, warning: None }),
            _ if header.is_of_keys() => Ok(Resolved { number: MISSING_KEY as usize, warning: None }),
            (Lookup::Unknown, Some((Lookup::Found(number), main))) => {
                let file = header.file();
                let warning =
                    format!("the first row of {file:?} has no {shown:?}, so this is column {number}, as in {main:?}");
                Ok(Resolved { number, warning: Some(warning) })
            }
            _ => fail(header.explain_failure(name, self.first.as_deref())),
        }
    }
}
