//! What a parallel worker notes instead of updating a reduction itself.

use super::chunk_result::Updates;
use super::send_value::Portable;
use crate::bytecode::{Contribution, Extreme, Reduction, ReductionId, ReductionKind, Special, Test};
use crate::runtime::cells::array_of;
use crate::runtime::stop::{Fallible, give_up};
use crate::value::{Array, Converter, Growth, Key, Kind, Outcome, PREFETCH_BATCH, Value};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The updates of one reduction. Each key gets a cell, numbered in the order that this worker first met it.
struct Ledger {
    reduction: Reduction,
    /// For each key: its cell, and its place in `latest` if the entry there is for that cell. With several keys, it is an
    /// array of such arrays.
    cells: Array,
    cell_count: usize,
    /// The updates in this chunk.
    count: usize,
    /// For the extreme of a scalar: the best number in this chunk, or NaN.
    best: f64,
    /// Keys and values that wait to be entered together, which is faster once `cells` outgrows the cache.
    waiting: Vec<(Key, Value)>,
    /// The keys of the cells that are new in this chunk.
    new_keys: Vec<Key>,
    /// The cells that this chunk has touched, each with its count, its best value or its mark.
    latest: Vec<(u32, Value)>,
    /// The terms of a sum in input order, and for an array the cell of each.
    terms: Vec<f64>,
    term_cells: Vec<u32>,
}

#[derive(Default)]
pub struct Journal<'a> {
    ledgers: Vec<Ledger>,
    /// The chunk being run, and the first chunk that is no longer wanted.
    chunk: usize,
    wanted: Option<&'a AtomicUsize>,
    inert: &'a [Special],
}

/// The most terms that one chunk may log, which bounds a worker's memory.
const MAX_TERMS: usize = 1 << 20;

/// With fewer keys than this, lookups do not wait on memory.
const CACHED_KEYS: usize = 4096;

impl<'a> Journal<'a> {
    pub fn new(reductions: &[Reduction], inert: &'a [Special], wanted: &'a AtomicUsize) -> Journal<'a> {
        let ledger = |&reduction: &Reduction| {
            let (cells, waiting, latest, new_keys, terms, term_cells) = Default::default();
            Ledger {
                reduction,
                cells,
                cell_count: 0,
                count: 0,
                best: f64::NAN,
                waiting,
                latest,
                new_keys,
                terms,
                term_cells,
            }
        };
        Journal { ledgers: reductions.iter().map(ledger).collect(), chunk: 0, wanted: Some(wanted), inert }
    }

    /// Whether assigning a setting its present value does nothing.
    #[inline]
    pub fn is_inert(&self, setting: Special) -> bool {
        self.inert.contains(&setting)
    }

    /// The terms of each reduction.
    #[inline(always)]
    pub(super) fn terms_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.ledgers.iter_mut().map(|ledger| &mut ledger.terms)
    }

    /// Whether a number is sure to leave the extreme of a scalar as it is.
    #[inline(always)]
    pub fn is_beaten(&self, reduction: ReductionId, number: f64) -> bool {
        let Ledger { reduction, best, .. } = &self.ledgers[reduction.index()];
        let outcome = Outcome::of(number, *best);
        matches!(reduction.kind, ReductionKind::Extreme(extreme) if outcome != Outcome::Unordered && !Test::new(extreme.relation, true).holds(outcome))
    }

    /// Whether this is a worker's journal.
    #[inline(always)]
    pub fn is_active(&self) -> bool {
        self.wanted.is_some()
    }

    pub fn begin(&mut self, chunk: usize) {
        self.chunk = chunk;
    }

    /// In a worker: the number of its chunk, and that of the first which is not wanted.
    #[cfg(feature = "native")]
    pub fn chunk(&self) -> Option<(usize, &AtomicUsize)> {
        Some((self.chunk, self.wanted?))
    }

    /// A loop in a chunk that a sequential run would never reach must not keep the run from ending.
    #[inline(always)]
    pub fn check(&self) -> Fallible {
        if self.wanted.is_some_and(|wanted| self.chunk >= wanted.load(Ordering::Relaxed)) { give_up() } else { Ok(()) }
    }

    #[inline(always)]
    pub fn log_term(&mut self, reduction: ReductionId, term: f64) -> Fallible {
        self.ledgers[reduction.index()].push_term(term)
    }

    /// The operands are the value and the keys, as far as the reduction has them.
    #[inline(never)]
    pub fn log(
        &mut self,
        reduction: ReductionId,
        contribution: Contribution,
        operands: &[Value],
        convert: &Converter,
    ) -> Fallible {
        let ledger = &mut self.ledgers[reduction.index()];
        let keys = &operands[usize::from(contribution.is_operand())..];
        let value = match contribution {
            Contribution::Nothing => &Value::UNTYPED,
            Contribution::Value if ledger.reduction.kind == ReductionKind::Sum => {
                &Value::number(convert.number(&operands[0]))
            }
            Contribution::Value => &operands[0],
            Contribution::NegatedValue => &Value::number(-convert.number(&operands[0])),
            Contribution::Step(by) => &Value::number(by.into()),
        };
        let key = match keys {
            [] if ledger.reduction.kind == ReductionKind::Sum => return ledger.push_term(value.raw_number()),
            [] => Key::Integer(0),
            [key] => convert.key(key),
            _ => return ledger.enter_nested(keys, value, convert),
        };
        ledger.count += 1;
        if ledger.cells.len() < CACHED_KEYS {
            return ledger.enter(key, value, convert);
        }
        ledger.waiting.push((key, value.clone()));
        if ledger.waiting.len() == PREFETCH_BATCH { ledger.enter_waiting(convert) } else { Ok(()) }
    }

    /// An element of a shared array. The operand is its key, which is noted if it is missing.
    #[inline(never)]
    pub fn look_up(
        &mut self,
        reduction: ReductionId,
        array: &Value,
        key: &[Value],
        convert: &Converter,
    ) -> Fallible<Value> {
        let Some(array) = array.as_array().map(|array| array.borrow()) else { return give_up() };
        match array.get(&convert.key(&key[0])) {
            Some(element) if element.is_array() => give_up(),
            Some(element) if element.is_untyped() => Ok(Value::UNASSIGNED),
            Some(element) => Ok(element.clone()),
            None => self.log(reduction, Contribution::Nothing, key, convert).map(|()| Value::UNASSIGNED),
        }
    }

    /// What the chunk that has just ended did to each reduction.
    pub(super) fn take_updates(&mut self, convert: &Converter) -> Fallible<Vec<Updates>> {
        self.ledgers.iter_mut().map(|ledger| ledger.enter_waiting(convert).map(|()| ledger.take_updates())).collect()
    }
}

impl Ledger {
    #[inline(never)]
    fn enter_waiting(&mut self, convert: &Converter) -> Fallible {
        let mut waiting = std::mem::take(&mut self.waiting);
        self.cells.prefetch(waiting.iter().map(|(key, _)| key));
        let entered = waiting.drain(..).try_for_each(|(key, value)| self.enter(key, &value, convert));
        self.waiting = waiting;
        entered
    }

    #[inline(always)]
    fn enter(&mut self, key: Key, value: &Value, convert: &Converter) -> Fallible {
        let entry = self.cells.element(&key);
        if entry.is_untyped() {
            *entry = new_entry(&mut self.cell_count);
            self.new_keys.push(key);
        }
        let (cell, place) = find_place(entry, self.reduction.kind, &mut self.latest);
        self.update(cell, place, value, convert)
    }

    #[inline(never)]
    fn enter_nested(&mut self, keys: &[Value], value: &Value, convert: &Converter) -> Fallible {
        let descend = |array: &mut Array, key: &Value| {
            let element = array.element(&convert.key(key));
            if element.is_untyped() {
                *element = Array::default().into_value();
            }
            element.clone()
        };
        let [first, middle @ .., last] = keys else { return give_up() };
        let mut inner = descend(&mut self.cells, first);
        for key in middle {
            let next = descend(&mut array_of(&inner)?.borrow_mut(), key);
            inner = next;
        }
        let mut inner = array_of(&inner)?.borrow_mut();
        let entry = inner.element(&convert.key(last));
        if entry.is_untyped() {
            *entry = new_entry(&mut self.cell_count);
            self.new_keys.extend(keys.iter().map(|key| convert.key(key)));
        }
        self.count += 1;
        let (cell, place) = find_place(entry, self.reduction.kind, &mut self.latest);
        self.update(cell, place, value, convert)
    }

    #[inline(always)]
    fn update(&mut self, cell: u32, place: usize, value: &Value, convert: &Converter) -> Fallible {
        if self.reduction.kind == ReductionKind::Sum {
            self.term_cells.push(cell);
            return self.push_term(value.raw_number());
        }
        let latest = &mut self.latest[place].1;
        match self.reduction.kind {
            // An absent value holds zero.
            ReductionKind::Count => *latest = Value::number(latest.raw_number() + 1.0),
            ReductionKind::Extreme(Extreme { relation, .. }) => {
                let candidate = ordered_number(value, convert).filter(|_| !value.is_unset());
                let Some(candidate) = candidate else { return give_up() };
                if latest.is_absent() || Test::new(relation, true).holds(Outcome::of(candidate, convert.number(latest)))
                {
                    latest.assign(value.clone());
                    self.best = candidate;
                }
            }
            ReductionKind::Store => *latest = value.clone(),
            ReductionKind::Append if latest.is_absent() => *latest = value.clone(),
            ReductionKind::Append => {
                let Some(longer) = std::mem::take(latest).concat(std::slice::from_ref(value), Growth::Likely) else {
                    return give_up();
                };
                *latest = longer;
            }
            ReductionKind::Member | ReductionKind::Sum => *latest = Value::UNTYPED,
        }
        Ok(())
    }

    fn take_updates(&mut self) -> Updates {
        // The next chunk will have about as many terms.
        let terms = Vec::with_capacity(self.terms.len() * 9 / 8);
        let cells = Vec::with_capacity(self.term_cells.len() * 9 / 8);
        self.best = f64::NAN;
        Updates {
            count: std::mem::take(&mut self.count),
            latest: self.latest.drain(..).map(|(cell, value)| (cell, Portable::scalar(&value))).collect(),
            new_keys: self.new_keys.drain(..).map(|key| Portable::key(&key)).collect(),
            subtotal: if self.reduction.keys > 0 { None } else { subtotal(&self.terms) },
            terms: std::mem::replace(&mut self.terms, terms),
            term_cells: std::mem::replace(&mut self.term_cells, cells),
        }
    }

    #[inline(always)]
    fn push_term(&mut self, term: f64) -> Fallible {
        // The sign of a NaN depends on how the sum was written.
        if self.terms.len() >= MAX_TERMS || term.is_nan() {
            return give_up();
        }
        self.terms.push(term);
        Ok(())
    }
}

/// The value as a number, if it compares as that number with every other such value. Otherwise the order of the
/// comparisons matters, and a chunk's minimum or maximum cannot be found alone.
pub(super) fn ordered_number(value: &Value, convert: &Converter) -> Option<f64> {
    match value.kind() {
        Kind::Number | Kind::Parsed | Kind::Boolean | Kind::Unassigned | Kind::Untyped | Kind::Text(_) => {
            convert.numeric(value).filter(|number| !number.is_nan())
        }
        // Two keys of `for (k in a)` compare as text, and big numbers beyond the precision of a double.
        Kind::Index | Kind::Big | Kind::Array => None,
    }
}

fn new_entry(cell_count: &mut usize) -> Value {
    *cell_count += 1;
    Value::number(f64::from_bits(*cell_count as u64 - 1))
}

/// An entry's cell, and its place in `latest`, which a sum does not use.
#[inline(always)]
fn find_place(entry: &mut Value, kind: ReductionKind, latest: &mut Vec<(u32, Value)>) -> (u32, usize) {
    let bits = entry.raw_number().to_bits();
    let (cell, mut place) = (bits as u32, (bits >> 32) as usize);
    if kind != ReductionKind::Sum && latest.get(place).is_none_or(|latest| latest.0 != cell) {
        place = latest.len();
        latest.push((cell, Value::ABSENT));
        entry.set_raw_number(f64::from_bits((place as u64) << 32 | u64::from(cell)));
    }
    (cell, place)
}

fn subtotal(terms: &[f64]) -> Option<(f64, f64)> {
    /// Adding this rounds a magnitude below it to an integer.
    const ROUNDER: f64 = (1u64 << 52) as f64;
    // Several running sums, so that they can be vectorised. Minus zero is what changes no sum.
    let (mut sums, mut magnitudes, mut fractions) = ([-0.0; 4], [0.0; 4], [0.0; 4]);
    let (groups, rest) = terms.as_chunks::<4>();
    let last = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(-0.0));
    for group in groups.iter().chain([&last]) {
        for (lane, term) in group.iter().enumerate() {
            sums[lane] += term;
            magnitudes[lane] += term.abs();
            fractions[lane] += (term.abs() + ROUNDER - ROUNDER - term.abs()).abs();
        }
    }
    (fractions == [0.0; 4]).then(|| (sums.into_iter().fold(-0.0, |all, sum| all + sum), magnitudes.iter().sum()))
}
