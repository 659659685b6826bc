//! The columns of a row after the program has deleted or renamed some.
//!
//! A program usually makes the same changes to every row. So, like the hidden classes of a JavaScript engine, each
//! [`Shape`] caches the shape that each change leads to, and a row only follows those links.

use crate::input::{Header, Lookup};
use crate::value::Value;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

/// The most names, and the most changes, that one shape caches.
const MAX_CACHED: usize = 64;

#[derive(Clone)]
pub enum ColumnChange {
    Delete(usize),
    Rename(usize, Value),
    Add(Value),
}

impl ColumnChange {
    fn equals(&self, other: &ColumnChange) -> bool {
        use ColumnChange::*;
        match (self, other) {
            (Delete(a), Delete(b)) => a == b,
            (Rename(a, name_a), Rename(b, name_b)) => a == b && name_a.same_text(name_b),
            (Add(a), Add(b)) => a.same_text(b),
            (Delete(_) | Rename(..) | Add(_), _) => false,
        }
    }
}

pub struct Shape {
    header: Arc<Header>,
    lookups: RefCell<Vec<(Value, Lookup)>>,
    transitions: RefCell<Vec<(ColumnChange, Rc<Shape>)>>,
}

impl Shape {
    pub fn new(header: Arc<Header>) -> Rc<Shape> {
        Rc::new(Shape { header, lookups: RefCell::default(), transitions: RefCell::default() })
    }

    pub fn header(&self) -> &Arc<Header> {
        &self.header
    }

    pub fn look_up(&self, name: &Value) -> Lookup {
        let mut lookups = self.lookups.borrow_mut();
        if let Some(&(_, lookup)) = lookups.iter().find(|(known, _)| known.same_text(name)) {
            return lookup;
        }
        let lookup = self.header.look_up(name.bytes());
        if lookups.len() < MAX_CACHED {
            lookups.push((name.clone().compacted(), lookup));
        }
        lookup
    }

    /// The shape that `change` leads to. If that is new, its number of names is added to `cached_names`.
    pub fn after(&self, change: ColumnChange, cached_names: &mut usize) -> Rc<Shape> {
        let mut transitions = self.transitions.borrow_mut();
        if let Some((_, shape)) = transitions.iter().find(|(known, _)| known.equals(&change)) {
            return shape.clone();
        }
        let mut header = Header::clone(&self.header);
        match &change {
            ColumnChange::Delete(number) => header.remove(*number),
            ColumnChange::Rename(number, name) => header.rename(*number, name.bytes()),
            ColumnChange::Add(name) => header.add(name.bytes()),
        }
        *cached_names += header.names().len();
        let shape = Shape::new(Arc::new(header));
        if transitions.len() < MAX_CACHED {
            transitions.push((change, shape.clone()));
        }
        shape
    }
}

/// The shapes that rows of the current header have had.
#[derive(Default)]
pub struct ShapeCache {
    root: Option<Rc<Shape>>,
    /// The number of names in all the shapes that the root leads to.
    pub cached_names: usize,
}

impl ShapeCache {
    /// A program that deletes other columns in each row makes ever more shapes. The cache starts again at this size.
    const MAX_NAMES: usize = 1 << 16;

    /// The shape of an unchanged row.
    pub fn root(&mut self, header: &Arc<Header>) -> Rc<Shape> {
        let is_full = self.cached_names > ShapeCache::MAX_NAMES.max(header.names().len().pow(2));
        match &self.root {
            Some(root) if Arc::ptr_eq(root.header(), header) && !is_full => root.clone(),
            _ => {
                self.cached_names = 0;
                self.root.insert(Shape::new(header.clone())).clone()
            }
        }
    }
}
