//! Applies each chunk's report to the run's variables, as if the run itself had gone through the chunk.

use super::report::{Report, Updates};
use crate::bytecode::{Extreme, Guard, Reduction, ReductionKind, Sharing, Test};
use crate::runtime::variables::Variables;
use crate::value::{Array, Converter, Handle, Nature, Outcome, Value};

/// Whether integers whose magnitudes total `added` can be added to `start` in any order, with no rounding.
fn stays_exact(start: f64, added: f64) -> bool {
    start as i64 as f64 == start && start.abs() + added < (1u64 << 53) as f64
}

/// A worker's cell, found in the main VM's array.
#[derive(Clone, Copy)]
struct Cell {
    handle: Handle,
    age: Age,
}

#[derive(Clone, Copy, PartialEq)]
enum Age {
    /// The element was created for an update that is still to be applied.
    New,
    Old,
}

pub struct Merger<'a> {
    sharing: &'a Sharing,
    /// By worker, then by reduction.
    cells: Vec<Vec<Vec<Cell>>>,
    records: usize,
    new_keys: usize,
}

/// Whether merging can treat what a reduction holds as the program would.
fn is_mergeable(reduction: &Reduction, variable: &Value, convert: &Converter) -> bool {
    let is_fit = |value: &Value| match reduction.kind {
        _ if value.is_array() => false,
        ReductionKind::Extreme(Extreme { guard: Guard::Empty, .. }) if value.is_text() && value.len() == 0 => true,
        ReductionKind::Extreme(_) => convert.numeric(value).is_some_and(|number| !number.is_nan()),
        _ => true,
    };
    let Some(array) = variable.as_array() else {
        return variable.is_untyped() || (!reduction.keyed && is_fit(variable));
    };
    let array = array.borrow();
    reduction.keyed && array.nature == Nature::Array && array.iter().all(|(_, element)| is_fit(element))
}

impl<'a> Merger<'a> {
    pub fn accepts(sharing: &Sharing, variables: &Variables, convert: &Converter) -> bool {
        sharing.reductions.iter().all(|reduction| is_mergeable(reduction, variables.get(reduction.slot), convert))
    }

    pub fn new(sharing: &'a Sharing, workers: usize) -> Merger<'a> {
        Merger { sharing, cells: vec![vec![Vec::new(); sharing.reductions.len()]; workers], records: 0, new_keys: 0 }
    }

    /// Whether threads still gain. When most records bring a new key, each key is hashed twice and nothing is saved.
    pub fn is_paying(&self) -> bool {
        self.new_keys < 200_000 || self.new_keys < self.records * 2 / 3
    }

    /// Whether the chunk used each variable as what it is: a scalar or an array.
    pub fn fits(&self, report: &Report, variables: &Variables) -> bool {
        let fits = |old: &Value, is_array: bool| old.is_untyped() || old.is_array() == is_array;
        report.assigned.iter().all(|(slot, value)| fits(variables.get(*slot), value.is_array()))
    }

    pub fn apply(&mut self, report: &Report, variables: &mut Variables, convert: &Converter) {
        for (slot, value) in &report.assigned {
            *variables.get_mut(*slot) = value.to_value();
        }
        let cells = &mut self.cells[report.worker];
        for ((reduction, updates), cells) in self.sharing.reductions.iter().zip(&report.updates).zip(cells) {
            apply(reduction, updates, cells, variables.get_mut(reduction.slot), convert);
            self.new_keys += updates.new_keys.len();
        }
        variables.count_records(report.records as f64);
        self.records += report.records;
    }
}

fn apply(reduction: &Reduction, updates: &Updates, cells: &mut Vec<Cell>, variable: &mut Value, convert: &Converter) {
    if !reduction.keyed {
        if !updates.terms.is_empty() {
            let start = convert.number(variable);
            *variable = Value::number(match updates.subtotal {
                Some((sum, magnitude)) if stays_exact(start, magnitude) => start + sum,
                _ => updates.terms.iter().fold(start, |sum, term| sum + term),
            });
        }
        for (_, value) in &updates.latest {
            // Reading a variable makes it a scalar, even if nothing is then assigned.
            if variable.is_untyped() {
                *variable = Value::UNASSIGNED;
            }
            combine(reduction.kind, variable, value.to_value(), Age::Old, convert);
        }
        return;
    }
    if variable.is_untyped() && !updates.new_keys.is_empty() {
        *variable = Array::default().into_value();
    }
    let Some(mut array) = variable.as_array().map(|array| array.borrow_mut()) else { return };
    let known = cells.len();
    for key in &updates.new_keys {
        let len = array.len();
        let handle = array.handle(&key.to_key());
        cells.push(Cell { handle, age: if array.len() > len { Age::New } else { Age::Old } });
    }
    // Each of these loops waits on memory, so the lookups come first, where they can overlap.
    let handles: Vec<Handle> = updates.term_cells.iter().map(|&cell| cells[cell as usize].handle).collect();
    for (handle, term) in handles.into_iter().zip(&updates.terms) {
        let sum = array.at(handle);
        *sum = Value::number(convert.number(sum) + term);
    }
    let touched: Vec<Cell> = updates.latest.iter().map(|(cell, _)| cells[*cell as usize]).collect();
    for (cell, (_, value)) in touched.into_iter().zip(&updates.latest) {
        combine(reduction.kind, array.at(cell.handle), value.to_value(), cell.age, convert);
    }
    cells[known..].iter_mut().for_each(|cell| cell.age = Age::Old);
}

/// Applies a chunk's count, best value or mark to an accumulator.
#[inline(always)]
fn combine(kind: ReductionKind, total: &mut Value, value: Value, age: Age, convert: &Converter) {
    match kind {
        ReductionKind::Count => {
            let (start, count) = (convert.number(total), value.raw_number());
            let is_exact = stays_exact(start, count);
            *total =
                Value::number(if is_exact { start + count } else { (0..count as u64).fold(start, |sum, _| sum + 1.0) });
        }
        ReductionKind::Extreme(Extreme { relation, guard, always_assigns }) => {
            let is_first = match guard {
                Guard::None => false,
                Guard::Absent => age == Age::New,
                Guard::Empty => total.is_unset() || (total.is_text() && total.len() == 0),
            };
            if is_first || Test::new(relation, true).holds(Outcome::of(convert.number(&value), convert.number(total))) {
                *total = value;
            } else if always_assigns && total.is_untyped() {
                *total = Value::UNASSIGNED;
            }
        }
        ReductionKind::Mark => *total = value,
        ReductionKind::Member | ReductionKind::Sum => {}
    }
}
