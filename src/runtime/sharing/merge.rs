//! Applies each chunk's report to the run's variables, as if the run itself had gone through the chunk.

use super::chunk_result::{LaneNotes, Report, Updates};
use super::reduction_log::ordered_number;
use super::send_value::Portable;
use crate::bytecode::{Extreme, Guard, Reduction, ReductionKind, Sharing, Test};
use crate::runtime::cells::{array_in, array_of, definite_array};
use crate::runtime::stop::{Fallible, too_long};
use crate::runtime::variables::Variables;
use crate::value::{Converter, Growth, Handle, Outcome, Value};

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

/// Where a worker's cells of one reduction are.
#[derive(Clone, Default)]
struct Cells {
    cells: Vec<Cell>,
    /// With several keys, the subarray that holds each.
    homes: Vec<Value>,
}

pub struct Merger<'a> {
    sharing: &'a Sharing,
    /// By worker, then by reduction.
    cells: Vec<Vec<Cells>>,
    /// How often arrays have been updated, and how many elements that has added.
    updates: usize,
    added: usize,
}

/// Whether merging can treat an accumulator's present value as the program would.
fn is_mergeable(kind: ReductionKind, value: &Value, convert: &Converter) -> bool {
    if value.is_array() {
        return false;
    }
    match kind {
        ReductionKind::Extreme(Extreme { guard: Guard::Empty, .. }) if value.is_text() && value.len() == 0 => true,
        ReductionKind::Extreme(_) => ordered_number(value, convert).is_some(),
        // A sum of text could be warned of.
        ReductionKind::Count | ReductionKind::Sum => !value.is_input() || convert.numeric(value).is_some(),
        ReductionKind::Member | ReductionKind::Store | ReductionKind::Append => true,
    }
}

/// Whether the accumulator that `keys` pick in `value` is mergeable, or does not exist yet.
fn is_mergeable_at(kind: ReductionKind, value: &Value, keys: &[Portable], convert: &Converter) -> bool {
    let Some((key, inner_keys)) = keys.split_first() else { return is_mergeable(kind, value, convert) };
    let Some(array) = definite_array(value) else { return value.is_untyped() };
    let array = array.borrow();
    array.get(&key.to_key()).is_none_or(|element| is_mergeable_at(kind, element, inner_keys, convert))
}

impl<'a> Merger<'a> {
    /// Checks the reduction variables themselves. Their elements are checked by `fits`, as workers come to use them,
    /// so that starting threads costs nothing for each element of a large array.
    pub fn accepts(sharing: &Sharing, variables: &Variables, convert: &Converter) -> bool {
        sharing.reductions.iter().all(|reduction| {
            let variable = variables.get(reduction.slot);
            match reduction.keys {
                0 => is_mergeable(reduction.kind, variable, convert),
                _ => variable.is_untyped() || definite_array(variable).is_some(),
            }
        })
    }

    pub fn new(sharing: &'a Sharing, workers: usize) -> Merger<'a> {
        Merger { sharing, cells: vec![vec![Cells::default(); sharing.reductions.len()]; workers], updates: 0, added: 0 }
    }

    /// Whether threads still gain. When most updates bring a new key, each key is hashed twice and nothing is saved.
    pub fn is_paying(&self) -> bool {
        self.added < 4000 || self.added < self.updates * 3 / 4
    }

    /// Whether the chunk used each variable as what it is, a scalar or an array, and each element that its worker met
    /// for the first time is mergeable.
    pub fn fits(&self, report: &Report, variables: &Variables, convert: &Converter) -> bool {
        let has_type = |old: &Value, is_array: bool| old.is_untyped() || old.is_array() == is_array;
        let has_mergeable_elements = |(reduction, updates): (&Reduction, &Updates)| {
            let variable = variables.get(reduction.slot);
            let mut elements = updates.new_keys.chunks(reduction.keys.max(1).into());
            reduction.keys == 0 || elements.all(|keys| is_mergeable_at(reduction.kind, variable, keys, convert))
        };
        report.assigned.iter().all(|(slot, value)| has_type(variables.get(*slot), value.is_array()))
            && self.sharing.reductions.iter().zip(&report.updates).all(has_mergeable_elements)
    }

    pub fn apply(&mut self, report: &Report, variables: &mut Variables, convert: &Converter) -> Fallible {
        for (slot, value) in &report.assigned {
            *variables.get_mut(*slot) = value.to_value();
        }
        let cells = &mut self.cells[report.worker];
        for ((reduction, updates), cells) in self.sharing.reductions.iter().zip(&report.updates).zip(cells) {
            let variable = variables.get_mut(reduction.slot);
            match reduction.keys {
                0 => apply_to_scalar(reduction.kind, updates, variable, convert)?,
                _ if updates.count == 0 => self.updates += report.records,
                _ => {
                    self.added += cells.add(reduction, updates, variable)?;
                    self.updates += updates.count.max(report.records);
                    cells.apply(reduction.kind, updates, variable, convert)?;
                }
            }
        }
        store_elements(&report.lane, variables)?;
        self.added += report.lane.created.len();
        self.updates += report.records * self.sharing.owned.len();
        variables.count_records(report.records as f64);
        Ok(())
    }
}

/// Gives the arrays whose keys are shared out their new keys, in input order, and then their values.
fn store_elements(notes: &LaneNotes, variables: &mut Variables) -> Fallible {
    for (_, slot, key) in &notes.created {
        array_in(variables.get_mut(*slot), None)?.element(&key.to_key());
    }
    for (slot, elements) in &notes.elements {
        let mut array = array_in(variables.get_mut(*slot), None)?;
        elements.iter().for_each(|(key, value)| *array.element(&key.to_key()) = value.to_value());
    }
    Ok(())
}

fn apply_to_scalar(kind: ReductionKind, updates: &Updates, variable: &mut Value, convert: &Converter) -> Fallible {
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
        combine(kind, variable, value.to_value(), Age::Old, convert)?;
    }
    Ok(())
}

impl Cells {
    /// Finds or makes the elements of a chunk's new cells. Returns how many it made.
    fn add(&mut self, reduction: &Reduction, updates: &Updates, variable: &mut Value) -> Fallible<usize> {
        let known = self.cells.len();
        drop(array_in(variable, None)?);
        for keys in updates.new_keys.chunks(reduction.keys.into()) {
            let Some((last, outer)) = keys.split_last() else { continue };
            let mut home = variable.clone();
            for key in outer {
                let mut array = array_of(&home)?.borrow_mut();
                let element = array.element(&key.to_key());
                drop(array_in(element, None)?);
                let inner = element.clone();
                drop(array);
                home = inner;
            }
            let mut array = array_of(&home)?.borrow_mut();
            let len = array.len();
            let handle = array.handle(&last.to_key());
            self.cells.push(Cell { handle, age: if array.len() > len { Age::New } else { Age::Old } });
            self.homes.extend((!outer.is_empty()).then(|| home.clone()));
        }
        Ok(self.cells[known..].iter().filter(|cell| cell.age == Age::New).count())
    }

    fn apply(&mut self, kind: ReductionKind, updates: &Updates, variable: &Value, convert: &Converter) -> Fallible {
        if self.homes.is_empty() {
            self.apply_flat(kind, updates, variable, convert)?;
        } else {
            self.apply_nested(kind, updates, convert)?;
        }
        self.cells.iter_mut().rev().take(updates.new_keys.len()).for_each(|cell| cell.age = Age::Old);
        Ok(())
    }

    fn apply_flat(&self, kind: ReductionKind, updates: &Updates, variable: &Value, convert: &Converter) -> Fallible {
        let mut array = array_of(variable)?.borrow_mut();
        // Each of these loops waits on memory, so the lookups come first, where they can overlap.
        let handles: Vec<Handle> = updates.term_cells.iter().map(|&cell| self.cells[cell as usize].handle).collect();
        for (handle, term) in handles.into_iter().zip(&updates.terms) {
            let sum = array.at(handle);
            *sum = Value::number(convert.number(sum) + term);
        }
        let touched: Vec<Cell> = updates.latest.iter().map(|(cell, _)| self.cells[*cell as usize]).collect();
        for (cell, (_, value)) in touched.into_iter().zip(&updates.latest) {
            combine(kind, array.at(cell.handle), value.to_value(), cell.age, convert)?;
        }
        Ok(())
    }

    fn apply_nested(&self, kind: ReductionKind, updates: &Updates, convert: &Converter) -> Fallible {
        let terms = updates.term_cells.iter().zip(&updates.terms).map(|(&cell, &term)| (cell, Value::number(term)));
        for (cell, value) in terms.chain(updates.latest.iter().map(|(cell, value)| (*cell, value.to_value()))) {
            let Cell { handle, age } = self.cells[cell as usize];
            combine(kind, array_of(&self.homes[cell as usize])?.borrow_mut().at(handle), value, age, convert)?;
        }
        Ok(())
    }
}

/// Applies a term, or what a chunk's updates come to, to an accumulator.
#[inline(always)]
fn combine(kind: ReductionKind, total: &mut Value, value: Value, age: Age, convert: &Converter) -> Fallible {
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
        ReductionKind::Store => *total = value,
        ReductionKind::Append => {
            let start = convert.text(&std::mem::take(total));
            *total = start.concat(&[value], Growth::Likely).ok_or_else(too_long)?;
        }
        ReductionKind::Sum => *total = Value::number(convert.number(total) + value.raw_number()),
        ReductionKind::Member => {}
    }
    Ok(())
}
