//! Applies each chunk's report to the main VM, as if that VM had run the chunk.

use super::worker::{Report, Updates};
use crate::bytecode::{Guard, Plan, Reduction, ReductionKind, Test};
use crate::value::{Array, Converter, Handle, Nature, Outcome, Value};
use crate::vm::{Fallible, Vm};

/// Whether integers whose magnitudes total `added` can be added to `start` in any order, with no rounding.
fn stays_exact(start: f64, added: f64) -> bool {
    start as i64 as f64 == start && start.abs() + added < (1u64 << 53) as f64
}

/// A worker's cell, found in the main VM's array.
#[derive(Clone, Copy)]
struct Cell {
    handle: Handle,
    /// Whether the element was created for an update that is still to be applied.
    is_new: bool,
}

pub struct Merger<'a> {
    plan: &'a Plan,
    /// By worker, then by reduction.
    cells: Vec<Vec<Vec<Cell>>>,
    /// Where the first record that has not been merged starts.
    pub offset: u64,
    records: usize,
    new_keys: usize,
}

impl<'a> Merger<'a> {
    /// `None` if a reduction holds something that merging could not treat as the program would.
    pub fn new(vm: &mut Vm, plan: &'a Plan, threads: usize, offset: u64) -> Option<Merger<'a>> {
        for reduction in &plan.reductions {
            let variable = vm.globals()[reduction.slot.index()].clone();
            let is_fit = |value: &Value| match reduction.kind {
                _ if value.is_array() => false,
                ReductionKind::Extreme(_, Guard::Empty) if value.is_text() && value.len() == 0 => true,
                ReductionKind::Extreme(..) => vm.convert.numeric(value).is_some_and(|number| !number.is_nan()),
                _ => true,
            };
            let fit = match variable.as_array() {
                Some(array) => {
                    reduction.keyed
                        && array.borrow().nature == Nature::Array
                        && array.borrow().iter().all(|(_, element)| is_fit(element))
                }
                None => variable.is_untyped() || (!reduction.keyed && is_fit(&variable)),
            };
            fit.then_some(())?;
        }
        let cells = (0..threads).map(|_| plan.reductions.iter().map(|_| Vec::new()).collect()).collect();
        Some(Merger { plan, cells, offset, records: 0, new_keys: 0 })
    }

    /// Whether threads still gain. When most records bring a new key, each key is hashed twice and nothing is saved.
    pub fn is_paying(&self) -> bool {
        self.new_keys < 200_000 || self.new_keys < self.records * 2 / 3
    }

    /// Returns whether the report could be applied. If not, nothing has changed.
    pub fn merge(&mut self, vm: &mut Vm, report: &mut Report) -> Fallible<bool> {
        let globals = vm.globals();
        let clashes = |old: &Value, is_array: bool| !old.is_untyped() && old.is_array() != is_array;
        if report.assigned.iter().any(|(slot, value)| clashes(&globals[slot.index()], value.is_array())) {
            return Ok(false);
        }
        // The output comes first, so that it is kept if memory runs out below.
        vm.write_merged(&report.output)?;
        let globals = vm.globals();
        for (slot, value) in &report.assigned {
            globals[slot.index()] = value.to_value();
        }
        for ((reduction, updates), cells) in
            self.plan.reductions.iter().zip(&report.updates).zip(&mut self.cells[report.worker])
        {
            let mut variable = std::mem::take(&mut vm.globals()[reduction.slot.index()]);
            apply(reduction, updates, cells, &mut variable, &vm.convert);
            vm.globals()[reduction.slot.index()] = variable;
            self.new_keys += updates.new_keys.len();
        }
        vm.count_records(report.records as f64);
        (self.offset, self.records) = (self.offset + report.len, self.records + report.records);
        Ok(true)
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
        return updates
            .latest
            .iter()
            .for_each(|(_, value)| combine(reduction.kind, variable, value.to_value(), false, convert));
    }
    if variable.is_untyped() && !updates.new_keys.is_empty() {
        *variable = Array::default().into_value();
    }
    let Some(mut array) = variable.as_array().map(|array| array.borrow_mut()) else { return };
    let known = cells.len();
    for key in &updates.new_keys {
        let len = array.len();
        cells.push(Cell { handle: array.handle(&key.to_key()), is_new: array.len() > len });
    }
    // Each of these loops waits on memory, so the lookups come first, where they can overlap.
    let handles: Vec<Handle> = updates.term_cells.iter().map(|&cell| cells[cell as usize].handle).collect();
    for (handle, term) in handles.into_iter().zip(&updates.terms) {
        let sum = array.at(handle);
        *sum = Value::number(convert.number(sum) + term);
    }
    let touched: Vec<Cell> = updates.latest.iter().map(|(cell, _)| cells[*cell as usize]).collect();
    for (cell, (_, value)) in touched.into_iter().zip(&updates.latest) {
        combine(reduction.kind, array.at(cell.handle), value.to_value(), cell.is_new, convert);
    }
    cells[known..].iter_mut().for_each(|cell| cell.is_new = false);
}

/// Applies a chunk's count, best value or mark to an accumulator.
#[inline(always)]
fn combine(kind: ReductionKind, total: &mut Value, value: Value, is_new: bool, convert: &Converter) {
    match kind {
        ReductionKind::Count => {
            let (start, count) = (convert.number(total), value.raw_number());
            let is_exact = stays_exact(start, count);
            *total =
                Value::number(if is_exact { start + count } else { (0..count as u64).fold(start, |sum, _| sum + 1.0) });
        }
        ReductionKind::Extreme(relation, guard) => {
            let is_first = match guard {
                Guard::None => false,
                Guard::Absent => is_new,
                Guard::Empty => total.is_unset() || (total.is_text() && total.len() == 0),
            };
            if is_first || Test::new(relation, true).holds(Outcome::of(convert.number(&value), convert.number(total))) {
                *total = value;
            }
        }
        ReductionKind::Mark => *total = value,
        ReductionKind::Member | ReductionKind::Sum => {}
    }
}
