//! Finds the column of each cell of a row, and collects the columns of rows whose names differ.

use super::cell::Cell;
use super::frame::FrameNames;
use super::signature::Matching;
use crate::input::{Header, Lookup};
use crate::runtime::records::{Name, NameLists};
use foldhash::{HashMap, HashSet};

/// A list of columns with different names, which can grow.
#[derive(Default)]
pub struct Columns {
    names: Vec<Name>,
    indexes: HashMap<Name, usize>,
}

impl Columns {
    pub fn new(names: &[Name]) -> Columns {
        Columns { names: names.to_vec(), indexes: names.iter().cloned().zip(0..).collect() }
    }

    pub fn names(&self) -> &[Name] {
        &self.names
    }

    /// The index of the column for each of a row's names. A cell without a column gets a new one at the end.
    pub fn place(&mut self, names: &[Name], matching: Matching) -> Vec<usize> {
        let mut found: Vec<Option<usize>> = match matching {
            Matching::Position => (0..names.len()).map(|index| (index < self.names.len()).then_some(index)).collect(),
            Matching::LooseName | Matching::ExactName => {
                names.iter().map(|name| self.indexes.get(name).copied()).collect()
            }
        };
        if matching == Matching::LooseName && found.contains(&None) {
            self.match_loosely(names, &mut found);
        }
        names.iter().zip(found).map(|(name, index)| index.unwrap_or_else(|| self.add(name))).collect()
    }

    fn match_loosely(&self, names: &[Name], found: &mut [Option<usize>]) {
        let header = Header::of_names(&self.names);
        let mut taken: HashSet<usize> = found.iter().flatten().copied().collect();
        for (name, index) in names.iter().zip(found) {
            if index.is_none()
                && let Lookup::Found(number) = header.look_up(name)
                && taken.insert(number - 1)
            {
                *index = Some(number - 1);
            }
        }
    }

    /// A name that is in use gets a suffix. That happens only to a cell that is placed by its position.
    fn add(&mut self, name: &Name) -> usize {
        let mut distinct = name.clone();
        let mut suffix = 2;
        while self.indexes.contains_key(&distinct) {
            distinct = [&name[..], format!("_{suffix}").as_bytes()].concat().into();
            suffix += 1;
        }
        self.indexes.insert(distinct.clone(), self.names.len());
        self.names.push(distinct);
        self.names.len() - 1
    }
}

/// Fills `placed` with `width` cells: each of `cells` at its target, and null elsewhere.
#[inline]
pub fn scatter(cells: &[Cell], targets: &[usize], width: usize, placed: &mut Vec<Cell>) {
    placed.clear();
    placed.resize(width, Cell::NULL);
    for (cell, &target) in cells.iter().zip(targets) {
        placed[target] = *cell;
    }
}

/// The paths of the objects that dotted `names` lead into: `a` and `a.b`, for the name `a.b.c`.
pub fn parent_paths(names: &[Name]) -> HashSet<&[u8]> {
    let mut parents = HashSet::default();
    for name in names {
        parents.extend(memchr::memchr_iter(b'.', name).map(|dot| &name[..dot]));
    }
    parents
}

/// The columns of all the framed rows so far, in the order of their first appearance.
pub struct ColumnUnion {
    columns: Columns,
    name_lists: NameLists,
    targets: HashMap<FrameNames, Vec<usize>>,
}

impl ColumnUnion {
    pub fn new(header: &[Name], name_lists: &NameLists) -> ColumnUnion {
        ColumnUnion { columns: Columns::new(header), name_lists: name_lists.clone(), targets: HashMap::default() }
    }

    pub fn names(&self) -> &[Name] {
        self.columns.names()
    }

    /// The column of each cell of a row.
    #[inline]
    pub fn targets(&mut self, row: FrameNames) -> &[usize] {
        let ColumnUnion { columns, name_lists, targets } = self;
        targets.entry(row).or_insert_with(|| columns.place(&name_lists.get(row.id()), row.matching()))
    }
}
