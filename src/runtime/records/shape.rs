//! The columns of a row after the program has deleted or renamed some.
//!
//! A program usually makes the same changes to every row. So, like the hidden classes of a JavaScript engine, each
//! [`Shape`] caches the shape that each change leads to, and a row only follows those links.

use super::names::Name;
use crate::input::{Header, Lookup};
use crate::value::Value;
use std::cell::{OnceCell, RefCell};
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
    /// A copy of the header's names that a `Record` can share, made on first use.
    names: OnceCell<Arc<[Name]>>,
    lookups: RefCell<Vec<(Value, Lookup)>>,
    transitions: RefCell<Vec<(ColumnChange, Rc<Shape>)>>,
}

impl Shape {
    pub fn new(header: Arc<Header>) -> Rc<Shape> {
        Rc::new(Shape { header, names: OnceCell::new(), lookups: RefCell::default(), transitions: RefCell::default() })
    }

    pub fn header(&self) -> &Arc<Header> {
        &self.header
    }

    pub fn names(&self) -> &Arc<[Name]> {
        self.names.get_or_init(|| self.header.names().into())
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

/// The shapes that rows of the latest headers have had. In logfmt, several headers alternate.
#[derive(Default)]
pub struct ShapeCache {
    roots: Vec<Rc<Shape>>,
    /// The number of names in all the shapes that the roots lead to.
    pub cached_names: usize,
}

impl ShapeCache {
    /// A program that deletes other columns in each row makes ever more shapes. The cache starts again at this size.
    const MAX_NAMES: usize = 1 << 16;

    /// The shape of an unchanged row.
    pub fn root(&mut self, header: &Arc<Header>) -> Rc<Shape> {
        let is_full = self.cached_names > ShapeCache::MAX_NAMES.max(header.names().len().pow(2));
        if !is_full && let Some(root) = self.roots.iter().rfind(|root| Arc::ptr_eq(root.header(), header)) {
            return root.clone();
        }
        if is_full || self.roots.len() == MAX_CACHED {
            self.roots.clear();
            self.cached_names = 0;
        }
        let root = Shape::new(header.clone());
        self.roots.push(root.clone());
        root
    }
}
