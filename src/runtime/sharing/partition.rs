//! A worker that owns a share of the keys. It sees every record, and keeps the effects of those with a key of its own.
//!
//! A record that uses no key belongs to the first lane. Each effect is noted with its record's number, by which the
//! lanes' reports are put back in input order.

use super::chunk_result::LaneNotes;
use super::reduction_log::Journal;
use super::send_value::Portable;
use crate::bytecode::{Sharing, Slot, Special};
use crate::input::Rows;
use crate::record::{Cuts, Reader, Splitter};
use crate::runtime::cells::array_len;
use crate::runtime::stop::{Fallible, give_up};
use crate::runtime::variables::Variables;
use crate::value::{Key, Value};
use std::hash::{BuildHasher, Hasher};
use std::hint::select_unpredictable;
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
    /// By the place of its key in `touched`.
    Own(usize),
    Foreign,
}

struct Touched {
    key: Value,
    /// Whether every owned array has it, so that none can grow by it.
    is_everywhere: bool,
}

pub struct Lane<'a> {
    sharing: &'a Sharing,
    share: Share,
    claim: Claim,
    /// The keys that this chunk's records have claimed.
    touched: Vec<Touched>,
    /// By hash: a place in `touched`.
    remembered: Box<[u32]>,
    /// The length of each owned array after the last record.
    lens: Vec<usize>,
    /// For each record-local variable, its last value and the record that assigned it.
    locals: Vec<(u64, Value)>,
    notes: LaneNotes,
    /// For each record of the chunk, the next one from there on that may be this lane's. Empty if that is not known.
    next_own: Vec<u32>,
}

/// The same on every thread.
#[inline(always)]
fn hash(key: &Value) -> u64 {
    let mut hasher = foldhash::quality::FixedState::with_seed(1).build_hasher();
    key.hash_text(&mut hasher);
    hasher.finish()
}

impl Share {
    #[inline(always)]
    fn owns(self, hash: u64) -> bool {
        ((hash >> 32) * self.lanes as u64) >> 32 == self.lane as u64
    }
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
            next_own: Vec::new(),
        }
    }

    /// Where the key is always one field, finds this lane's records beforehand. That takes no branch on whose each is,
    /// which could not be predicted.
    pub fn pick_records(&mut self, rows: &mut Rows, splitter: &Splitter) -> Fallible {
        self.next_own.clear();
        let is_verbatim = rows.are_plain() && !rows.drops_cr();
        let Some(field) = self.sharing.key_field.filter(|_| is_verbatim) else { return Ok(()) };
        let reader = &mut rows.input.reader;
        reader.index(usize::MAX);
        let (bytes, mut start) = (reader.bytes(), reader.bytes().len() - reader.unread().len());
        let mut cuts = Cuts::default();
        for (index, &end) in reader.known_ends().iter().enumerate() {
            let len = end as usize - start;
            let key = match (field == 1).then(|| splitter.short_first_field(&bytes[start..], len)).flatten() {
                Some(key) => key,
                None => {
                    splitter.split(&bytes[start..], len, field, &mut cuts)?;
                    if field <= cuts.count() { cuts.value(reader.contents(), start, field - 1) } else { Value::EMPTY }
                }
            };
            self.next_own.push(select_unpredictable(self.share.owns(hash(&key)), index as u32, u32::MAX));
            start = end as usize + 1;
        }
        // The last record is run in any case, so that the chunk ends as usual.
        let mut next = self.next_own.len().saturating_sub(1) as u32;
        for place in self.next_own.iter_mut().rev() {
            next = next.min(*place);
            *place = next;
        }
        Ok(())
    }

    /// Passes over the records that are known to be other lanes', and returns how many.
    #[inline(always)]
    pub fn skip_foreign(&self, reader: &mut Reader) -> usize {
        let taken = reader.taken();
        let Some(&next) = self.next_own.get(taken) else { return 0 };
        reader.take_until(next as usize);
        next as usize - taken
    }

    /// `key` is a string. Returns whether the record is this lane's. A second key in one record takes the main VM.
    #[inline(always)]
    pub fn claim(&mut self, key: Value, variables: &Variables) -> Fallible<bool> {
        if let Claim::Own(first) = self.claim {
            return if self.touched[first].key.same_text(&key) { Ok(true) } else { give_up() };
        }
        let hash = hash(&key);
        if !self.share.owns(hash) {
            self.claim = Claim::Foreign;
            return Ok(false);
        }
        let place = &mut self.remembered[hash as usize % REMEMBERED];
        if !self.touched.get(*place as usize).is_some_and(|known| known.key.same_text(&key)) {
            *place = self.touched.len() as u32;
            let subscript = Key::from_text(key.clone());
            let has_it = |&slot: &Slot| {
                variables.get(slot).as_array().is_some_and(|array| array.borrow().get(&subscript).is_some())
            };
            self.touched.push(Touched { key, is_everywhere: self.sharing.owned.iter().all(has_it) });
        }
        self.claim = Claim::Own(*place as usize);
        Ok(true)
    }

    /// Keeps or undoes what the record that has just ended did.
    #[inline(always)]
    pub fn settle(&mut self, variables: &mut Variables, journal: &mut Journal, output: &mut Vec<u8>) {
        let record = variables.special(Special::Nr).raw_number() as i64 as u64;
        let new_key = match take(&mut self.claim) {
            Claim::Own(place) => Some(place).filter(|&place| !self.touched[place].is_everywhere),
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
        if let Some(place) = new_key {
            self.note_created(place, record, variables);
        }
    }

    #[inline(never)]
    fn note_created(&mut self, place: usize, record: u64, variables: &Variables) {
        for (&slot, len) in self.sharing.owned.iter().zip(&mut self.lens) {
            if array_len(variables.get(slot)) > *len {
                *len += 1;
                self.notes.created.push((
                    record,
                    slot,
                    Portable::key(&Key::from_text(self.touched[place].key.clone())),
                ));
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
        for (&slot, (record, value)) in self.sharing.record_local.iter().zip(self.locals.iter_mut()) {
            if !value.is_untyped() {
                notes.locals.push((*record, slot, Portable::whole(&take(value))?));
            }
        }
        let touched: Vec<Key> = self.touched.drain(..).map(|touched| Key::from_text(touched.key)).collect();
        for &slot in &self.sharing.owned {
            let Some(array) = variables.get(slot).as_array().map(|array| array.borrow()) else { continue };
            let elements = touched.iter().filter_map(|key| Some((key, array.get(key)?)));
            notes.elements.push((
                slot,
                elements
                    .map(|(key, value)| Some((Portable::key(key), Portable::whole(value)?)))
                    .collect::<Option<_>>()?,
            ));
        }
        self.claim = Claim::Foreign;
        Some(notes)
    }
}
