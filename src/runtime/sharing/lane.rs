//! A worker that owns a share of the keys. It sees every record, and keeps the effects of those with a key of its own.
//!
//! A record that uses no key belongs to the first lane. Each effect is noted with its record's number, by which the
//! lanes' reports are put back in input order.

use super::journal::Journal;
use super::portable::Portable;
use super::report::LaneNotes;
use crate::bytecode::{Sharing, Special};
use crate::runtime::stop::{Fallible, Stop};
use crate::runtime::variables::Variables;
use crate::value::{Key, Value};
use std::hash::{BuildHasher, Hasher};
use std::mem::take;

/// How many keys are remembered as already listed. One that is listed twice costs only time.
const REMEMBERED: usize = 4096;

#[derive(Clone, Copy)]
pub struct Share {
    pub lane: usize,
    pub lanes: usize,
}

#[derive(Default)]
enum Claim {
    #[default]
    None,
    Own(Key),
    Foreign,
}

pub struct Lane<'a> {
    sharing: &'a Sharing,
    share: Share,
    claim: Claim,
    /// The keys that this chunk's records have claimed.
    touched: Vec<Key>,
    /// By hash: a place in `touched`.
    remembered: Box<[u32]>,
    /// The length of each owned array after the last record.
    lens: Vec<usize>,
    /// For each record-local variable, its last value and the record that assigned it.
    locals: Vec<(u64, Value)>,
    notes: LaneNotes,
}

fn array_len(value: &Value) -> usize {
    value.as_array().map_or(0, |array| array.borrow().len())
}

#[inline(always)]
fn are_same(a: &Key, b: &Key) -> bool {
    match (a, b) {
        (Key::Integer(a), Key::Integer(b)) => a == b,
        (Key::Other(a), Key::Other(b)) => a.same_text(b),
        _ => false,
    }
}

/// The same on every thread.
#[inline(always)]
fn hash(key: &Key) -> u64 {
    let mut hasher = foldhash::quality::FixedState::with_seed(1).build_hasher();
    match key {
        Key::Integer(integer) => hasher.write_usize(*integer),
        Key::Other(other) => other.hash_text(&mut hasher),
    }
    hasher.finish()
}

impl<'a> Lane<'a> {
    pub fn new(sharing: &'a Sharing, share: Share, variables: &Variables) -> Lane<'a> {
        Lane {
            sharing,
            share,
            claim: Claim::Foreign,
            touched: Vec::new(),
            remembered: vec![u32::MAX; REMEMBERED].into(),
            lens: sharing.owned.iter().map(|&slot| array_len(variables.get(slot))).collect(),
            locals: vec![(0, Value::UNTYPED); sharing.record_local.len()],
            notes: LaneNotes::new(sharing.reductions.len()),
        }
    }

    /// Returns whether the record is this lane's. A second key in one record takes the main VM.
    #[inline(always)]
    pub fn claim(&mut self, key: Key) -> Fallible<bool> {
        if let Claim::Own(first) = &self.claim {
            return if are_same(first, &key) { Ok(true) } else { Err(Box::new(Stop::GiveUp)) };
        }
        let hash = hash(&key);
        if ((hash >> 32) * self.share.lanes as u64) >> 32 != self.share.lane as u64 {
            self.claim = Claim::Foreign;
            return Ok(false);
        }
        let place = &mut self.remembered[hash as usize % REMEMBERED];
        if !self.touched.get(*place as usize).is_some_and(|known| are_same(known, &key)) {
            *place = self.touched.len() as u32;
            self.touched.push(key.clone());
        }
        self.claim = Claim::Own(key);
        Ok(true)
    }

    /// Keeps or undoes what the record that has just ended did.
    #[inline(always)]
    pub fn settle(&mut self, variables: &mut Variables, journal: &mut Journal, output: &mut Vec<u8>) {
        let record = variables.special(Special::Nr).raw_number() as i64 as u64;
        let key = match take(&mut self.claim) {
            Claim::Own(key) => Some(key),
            Claim::None if self.share.lane == 0 => None,
            _ => return self.undo(variables, journal, output),
        };
        self.notes.last_record = record;
        if output.len() > self.notes.output_len() {
            self.notes.output.push((record, output.len()));
        }
        for (terms, records) in journal.terms_mut().zip(&mut self.notes.term_records) {
            records.resize(terms.len(), record);
        }
        for (&slot, local) in self.sharing.record_local.iter().zip(&mut self.locals) {
            if !variables.get(slot).is_untyped() {
                *local = (record, take(variables.get_mut(slot)));
            }
        }
        for (&slot, len) in self.sharing.owned.iter().zip(&mut self.lens) {
            if array_len(variables.get(slot)) > *len {
                *len += 1;
                self.notes.created.extend(key.iter().map(|key| (record, slot, Portable::key(key))));
            }
        }
    }

    #[inline(always)]
    fn undo(&mut self, variables: &mut Variables, journal: &mut Journal, output: &mut Vec<u8>) {
        output.truncate(self.notes.output_len());
        journal.terms_mut().zip(&self.notes.term_records).for_each(|(terms, records)| terms.truncate(records.len()));
        self.sharing.record_local.iter().for_each(|&slot| *variables.get_mut(slot) = Value::UNTYPED);
    }

    /// What the chunk that has just ended did. `None` if an element cannot be copied.
    pub fn take_notes(&mut self, variables: &Variables) -> Option<LaneNotes> {
        let mut notes = std::mem::replace(&mut self.notes, LaneNotes::new(self.sharing.reductions.len()));
        let copy = |value: &Value| Portable::new(value, &mut { usize::MAX });
        for (&slot, (record, value)) in self.sharing.record_local.iter().zip(self.locals.iter_mut()) {
            if !value.is_untyped() {
                notes.locals.push((*record, slot, copy(&take(value))?));
            }
        }
        for &slot in &self.sharing.owned {
            let Some(array) = variables.get(slot).as_array().map(|array| array.borrow()) else { continue };
            let elements = self.touched.iter().filter_map(|key| Some((key, array.get(key)?)));
            notes.elements.push((
                slot,
                elements.map(|(key, value)| Some((Portable::key(key), copy(value)?))).collect::<Option<_>>()?,
            ));
        }
        self.touched.clear();
        self.claim = Claim::Foreign;
        Some(notes)
    }
}
