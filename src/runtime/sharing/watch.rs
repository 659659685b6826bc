//! A worker's view of its own variables, from the start of a chunk to its report.

use super::journal::Journal;
use super::portable::Portable;
use super::report::Report;
use super::snapshot::Snapshot;
use crate::bytecode::{ReductionKind, Sharing, Slot};
use crate::runtime::state::Runtime;
use crate::value::Value;
use std::mem::take;
use std::sync::atomic::AtomicUsize;

pub struct Watch<'a> {
    sharing: &'a Sharing,
    snapshot: &'a Snapshot,
    /// The shared variables that are still untyped. Reading one decides what it is.
    untyped: Vec<Slot>,
    /// The shared arrays, at every depth, with their lengths. Reading a missing element adds it.
    arrays: Vec<(Value, usize)>,
}

fn array_len(value: &Value) -> usize {
    value.as_array().map_or(0, |array| array.borrow().len())
}

impl<'a> Watch<'a> {
    /// Makes a new runtime a worker. `wanted` is the first chunk that is no longer wanted.
    pub fn new(
        runtime: &mut Runtime<'a>,
        sharing: &'a Sharing,
        snapshot: &'a Snapshot,
        wanted: &'a AtomicUsize,
    ) -> Watch<'a> {
        snapshot.restore(runtime);
        runtime.journal = Journal::new(&sharing.reductions, wanted);
        let value_of = |slot: &Slot| runtime.variables.get(*slot).clone();
        let untyped = sharing.shared.iter().copied().filter(|slot| value_of(slot).is_untyped()).collect();
        let mut pending: Vec<Value> = sharing.shared.iter().map(value_of).collect();
        let mut arrays = Vec::new();
        while let Some(value) = pending.pop() {
            let Some(array) = value.as_array() else { continue };
            pending.extend(
                array.borrow().iter().map(|(_, element)| element).filter(|element| element.is_array()).cloned(),
            );
            arrays.push((value.clone(), array_len(&value)));
        }
        Watch { sharing, snapshot, untyped, arrays }
    }

    /// Prepares for a chunk that comes after `records_before` others, and prints into `buffer`.
    pub fn begin(&self, runtime: &mut Runtime, chunk: usize, records_before: usize, buffer: Vec<u8>) {
        self.snapshot.set_counters(runtime, records_before);
        for &slot in self.sharing.record_local.iter().chain(&self.untyped) {
            *runtime.variables.get_mut(slot) = Value::UNTYPED;
        }
        runtime.journal.begin(chunk);
        runtime.streams.stdout().buffer = buffer;
    }

    /// `None` if the chunk did something that a report cannot tell.
    pub fn report(&self, runtime: &mut Runtime) -> Option<Report> {
        let variables = &mut runtime.variables;
        let has_grown = self.arrays.iter().any(|(array, len)| array_len(array) != *len)
            || self.untyped.iter().any(|&slot| array_len(variables.get(slot)) > 0);
        if has_grown {
            return None;
        }
        let watched = self.sharing.record_local.iter().chain(&self.untyped);
        let typed = watched.filter(|&&slot| !variables.get(slot).is_untyped());
        let copy = |&slot: &Slot| Some((slot, Portable::new(variables.get(slot), &mut { usize::MAX })?));
        let assigned = typed.map(copy).collect::<Option<_>>()?;
        let mut updates = runtime.journal.take_updates(&runtime.convert).ok()?;
        for (reduction, updates) in self.sharing.reductions.iter().zip(&mut updates) {
            if reduction.kind == ReductionKind::Count && !reduction.keyed {
                let count = take(variables.get_mut(reduction.slot));
                updates.latest.extend(count.is_number().then(|| (0, Portable::scalar(&count))));
            }
        }
        Some(Report { assigned, updates, ..Report::of_output(take(&mut runtime.streams.stdout().buffer)) })
    }
}
