//! The elements of the keys that one worker owns, in a pool that partitions keys.
//!
//! [`OwnedKeys`] gives each key a group number, with one hash lookup for each record. The worker's copies of the arrays
//! are indexed by that number, so they are dense vectors.
//!
//! The main VM's arrays do not change until the pool stops. An undo log then rolls each worker's arrays back to the
//! last chunk that was merged, and [`OwnedElements`] carries them to the main thread, which inserts new keys in input
//! order.

use super::chunk_result::RecordNumber;
use super::key_index::{KeyIndex, ROOT};
use super::packed::PackedValues;
use crate::bytecode::{GlobalUsage, Slot};
use crate::runtime::error::{Fallible, bail_out};
use crate::runtime::vars::{SendValue, Variables, array_in, array_len};
use crate::value::{Array, Converter, Key, Value};
use std::collections::VecDeque;

/// A record's position in the pool's input: its chunk's number in the high half, and its [`RecordNumber`] in the low
/// half.
type InputOrder = u64;

#[derive(Clone, Copy)]
struct Group {
    /// The last chunk whose undo log covers the group's elements.
    saved_in: u32,
    /// Whether every array is known to have the key, so that its records cannot insert an element.
    is_in_every_array: bool,
}

/// The before-images of the elements that one chunk has used.
#[derive(Default)]
struct UndoLog {
    chunk: usize,
    /// The index of an array, a group, and its element.
    elements: Vec<(u32, u32, Value)>,
}

struct OwnedArray {
    slot: Slot,
    /// The array when the pool started, indexed by key, not by group. A key's element is copied from here at its first
    /// use.
    initial: Value,
    /// Each group that has an element, with the record that inserted it or copied it from `initial`.
    insertions: Vec<(InputOrder, u32)>,
    /// The first chunk after which the variable was an array.
    typed_in: Option<usize>,
}

pub struct OwnedKeys<'a> {
    slots: &'a [Slot],
    arrays: Vec<OwnedArray>,
    index: KeyIndex,
    /// The key of each group.
    keys: PackedValues,
    groups: Vec<Group>,
    /// The undo log of the current batch.
    undo: UndoLog,
    /// The logs of earlier batches that may not be merged yet, the oldest first.
    earlier_undo: VecDeque<UndoLog>,
    max_unmerged: usize,
    /// The groups that the current batch has used, if the rules can make subarrays.
    used_groups: Option<Vec<u32>>,
}

/// One worker's final elements of the partitioned arrays, in a form that can be sent to the main thread.
#[derive(Default)]
pub struct OwnedElements {
    /// The key of each group.
    keys: PackedValues,
    /// `None` for a variable that the worker has not used as an array.
    arrays: Vec<Option<Elements>>,
}

#[derive(Default)]
struct Elements {
    /// As in `OwnedArray`, in input order.
    insertions: Vec<(InputOrder, u32)>,
    /// The value for each insertion. An absent one stands for the next of `subarrays`.
    values: PackedValues,
    subarrays: Vec<SendValue>,
}

impl<'a> OwnedKeys<'a> {
    /// Takes the partitioned arrays out of a new worker's variables, and leaves empty ones.
    pub fn new(usage: &'a GlobalUsage, max_unmerged: usize, variables: &mut Variables) -> OwnedKeys<'a> {
        let (slots, used_groups) = (&usage.partitioned[..], usage.may_create_subarrays.then(Vec::new));
        let mut arrays = Vec::new();
        for &slot in slots {
            let variable = variables.get_mut(slot);
            let empty = if variable.is_array() { Array::default().into_value() } else { Value::UNTYPED };
            arrays.push(OwnedArray {
                slot,
                initial: std::mem::replace(variable, empty),
                insertions: Vec::new(),
                typed_in: None,
            });
        }
        let (index, keys, groups, undo, earlier_undo) = Default::default();
        OwnedKeys { slots, arrays, index, keys, groups, undo, earlier_undo, max_unmerged, used_groups }
    }

    pub fn begin_batch(&mut self, chunk: usize) {
        let mut elements = Vec::new();
        while let Some(merged) = self.earlier_undo.pop_front_if(|log| log.chunk + self.max_unmerged < chunk) {
            elements = merged.elements;
            elements.clear();
        }
        self.earlier_undo.push_back(std::mem::replace(&mut self.undo, UndoLog { chunk, elements }));
    }

    /// Returns the group of a canonical key. Its first use in a chunk saves its elements to the undo log.
    #[inline(always)]
    pub fn group_of(&mut self, key: &Value, variables: &mut Variables) -> Fallible<u32> {
        let group = self.index.number(self.index.hash(ROOT, key), ROOT, key, || self.groups.len() as u32);
        match self.groups.get(group as usize) {
            Some(known) if known.saved_in == self.undo.chunk as u32 => {}
            Some(_) => self.save(group, variables)?,
            None => self.add_group(key, variables)?,
        }
        Ok(group)
    }

    /// Adds a group with the key's initial elements. It needs no undo entry, because a rollback drops its insertions.
    #[inline(never)]
    fn add_group(&mut self, key: &Value, variables: &mut Variables) -> Fallible {
        for OwnedArray { slot, initial, .. } in &self.arrays {
            let Some(initial) = initial.as_array().map(|array| array.borrow()) else { continue };
            if let Some(element) = initial.get(&Key::from_text(key.clone())) {
                *array_in(variables.get_mut(*slot), None)?.integer_element(self.groups.len()) = element.clone();
            }
        }
        self.keys.push(key);
        self.groups.push(Group { saved_in: self.undo.chunk as u32, is_in_every_array: false });
        if let Some(used) = &mut self.used_groups {
            used.push(self.groups.len() as u32 - 1);
        }
        Ok(())
    }

    #[inline(never)]
    fn save(&mut self, group: u32, variables: &Variables) -> Fallible {
        self.groups[group as usize].saved_in = self.undo.chunk as u32;
        if let Some(used) = &mut self.used_groups {
            used.push(group);
        }
        for (&slot, index) in self.slots.iter().zip(0..) {
            let Some(array) = variables.get(slot).as_array().map(|array| array.borrow()) else { continue };
            let Some(element) = array.get(&Key::Integer(group as usize)) else { continue };
            let mut saved = element.clone();
            // The rules change a subarray in place, so its before-image must be a deep copy.
            if element.is_array() {
                let Some(copy) = SendValue::without_budget(element) else { return bail_out() };
                saved = copy.to_value();
            }
            self.undo.elements.push((index, group, saved));
        }
        Ok(())
    }

    /// Logs the group's elements that the record at `position`, which has just ended, has inserted.
    #[inline(always)]
    pub fn note_insertions(&mut self, group: u32, position: RecordNumber, variables: &Variables) {
        if !self.groups[group as usize].is_in_every_array {
            self.find_insertions(group, position, variables);
        }
    }

    #[inline(never)]
    fn find_insertions(&mut self, group: u32, position: RecordNumber, variables: &Variables) {
        let mut is_in_every_array = true;
        for OwnedArray { slot, insertions, .. } in &mut self.arrays {
            let variable = variables.get(*slot);
            if array_len(variable) > insertions.len() {
                insertions.push(((self.undo.chunk as InputOrder) << 32 | InputOrder::from(position), group));
            } else {
                let has_group = |array: &Array| array.get(&Key::Integer(group as usize)).is_some();
                is_in_every_array &= variable.as_array().is_some_and(|array| has_group(&array.borrow()));
            }
        }
        self.groups[group as usize].is_in_every_array = is_in_every_array;
    }

    /// `None` if a subarray is nested too deeply to be sent, which must be known while the chunk can still bail out.
    pub fn end_batch(&mut self, variables: &Variables) -> Option<()> {
        let used_groups = self.used_groups.as_mut().map(std::mem::take).unwrap_or_default();
        for OwnedArray { slot, typed_in, .. } in &mut self.arrays {
            let Some(array) = variables.get(*slot).as_array().map(|array| array.borrow()) else { continue };
            typed_in.get_or_insert(self.undo.chunk);
            let mut elements = used_groups.iter().filter_map(|&group| array.get(&Key::Integer(group as usize)));
            if !elements.all(SendValue::is_shallow_enough) {
                return None;
            }
        }
        Some(())
    }

    /// The elements as they were after the first `merged` chunks.
    pub fn into_elements(mut self, merged: usize, variables: &Variables) -> OwnedElements {
        self.earlier_undo.push_back(self.undo);
        for log in self.earlier_undo.into_iter().rev().take_while(|log| log.chunk >= merged) {
            for (index, group, element) in log.elements {
                if let Some(array) = variables.get(self.slots[index as usize]).as_array() {
                    *array.borrow_mut().integer_element(group as usize) = element;
                }
            }
        }
        let mut arrays = Vec::new();
        for OwnedArray { slot, mut insertions, typed_in, initial: _ } in self.arrays {
            let (Some(array), true) = (variables.get(slot).as_array(), typed_in.is_some_and(|chunk| chunk < merged))
            else {
                arrays.push(None);
                continue;
            };
            insertions.truncate(insertions.partition_point(|&(moment, _)| moment >> 32 < merged as InputOrder));
            let (mut array, mut elements) = (array.borrow_mut(), Elements::default());
            for &(_, group) in &insertions {
                let element = array.integer_element(group as usize);
                if element.is_array() {
                    elements
                        .subarrays
                        .push(SendValue::without_budget(element).expect("each batch has checked its depth"));
                    *element = Value::ABSENT;
                }
                elements.values.push(element);
            }
            arrays.push(Some(Elements { insertions, ..elements }));
        }
        OwnedElements { keys: self.keys, arrays }
    }
}

/// Stores the elements of all workers in the main VM's arrays. New keys are inserted in input order, which fixes the
/// order of `for (k in a)`.
pub fn store_elements(
    workers: &[OwnedElements],
    slots: &[Slot],
    variables: &mut Variables,
    convert: &Converter,
) -> Fallible {
    let keys: Vec<Vec<Key>> = workers.iter().map(|worker| worker.keys.keys(convert).collect()).collect();
    for (index, &slot) in slots.iter().enumerate() {
        let mut order: Vec<(InputOrder, u32, u32)> = Vec::new();
        let mut values = Vec::new();
        for (worker, keys) in workers.iter().zip(&keys) {
            let Some(Some(elements)) = worker.arrays.get(index) else { continue };
            order.extend(elements.insertions.iter().map(|&(moment, group)| (moment, values.len() as u32, group)));
            values.push((keys, elements.values.values(), elements.subarrays.iter()));
        }
        if values.is_empty() {
            continue;
        }
        order.sort_by_key(|&(moment, ..)| moment);
        let keys: Vec<&[Key]> = values.iter().map(|(keys, ..)| &keys[..]).collect();
        let key_at = |at: usize| &keys[order[at].1 as usize][order[at].2 as usize];
        array_in(variables.get_mut(slot), None)?.find_all(order.len(), key_at, |at, found| {
            let (_, scalars, subarrays) = &mut values[order[at].1 as usize];
            let scalar = scalars.next().filter(|scalar| !scalar.is_absent());
            *found.element = scalar.or_else(|| subarrays.next().map(SendValue::to_value)).unwrap_or_default();
        });
    }
    Ok(())
}
