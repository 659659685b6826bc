//! What a parallel worker notes instead of updating a reduction itself.

use super::portable::Portable;
use super::report::Updates;
use crate::bytecode::{Contribution, Extreme, Reduction, ReductionId, ReductionKind, Test};
use crate::runtime::stop::{Fallible, Stop};
use crate::value::{Array, Converter, Key, Outcome, PREFETCH_BATCH, Value};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The updates of one reduction. Each key gets a cell, numbered in the order that this worker first met it.
struct Ledger {
    reduction: Reduction,
    /// For each key: its cell, and its place in `latest` if the entry there is for that cell.
    cells: Array,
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
}

/// The most terms that one chunk may log, which bounds a worker's memory.
const MAX_TERMS: usize = 1 << 20;

/// With fewer keys than this, lookups do not wait on memory.
const CACHED_KEYS: usize = 4096;

fn give_up<T>() -> Fallible<T> {
    Err(Box::new(Stop::GiveUp))
}

impl<'a> Journal<'a> {
    pub fn new(reductions: &[Reduction], wanted: &'a AtomicUsize) -> Journal<'a> {
        let ledger = |&reduction: &Reduction| {
            let (cells, waiting, latest, new_keys, terms, term_cells) = Default::default();
            Ledger { reduction, cells, waiting, latest, new_keys, terms, term_cells }
        };
        Journal { ledgers: reductions.iter().map(ledger).collect(), chunk: 0, wanted: Some(wanted) }
    }

    /// Whether this is a worker's journal.
    #[inline(always)]
    pub fn is_active(&self) -> bool {
        self.wanted.is_some()
    }

    pub fn begin(&mut self, chunk: usize) {
        self.chunk = chunk;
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

    /// The operands are the value and the key, as far as the reduction has them.
    #[inline(never)]
    pub fn log(
        &mut self,
        reduction: ReductionId,
        contribution: Contribution,
        operands: &[Value],
        convert: &Converter,
    ) -> Fallible {
        let ledger = &mut self.ledgers[reduction.index()];
        let key = operands.last().filter(|_| ledger.reduction.keyed).map_or(Key::Integer(0), |key| convert.key(key));
        let value = match contribution {
            Contribution::Nothing => &Value::UNTYPED,
            Contribution::Value => &operands[0],
            Contribution::NegatedValue => &Value::number(-convert.number(&operands[0])),
            Contribution::Step(by) => &Value::number(by.into()),
        };
        if ledger.reduction.kind == ReductionKind::Sum && !ledger.reduction.keyed {
            return ledger.push_term(convert.number(value));
        }
        if ledger.cells.len() < CACHED_KEYS {
            return ledger.enter(key, value, convert);
        }
        ledger.waiting.push((key, value.clone()));
        if ledger.waiting.len() == PREFETCH_BATCH { ledger.enter_waiting(convert) } else { Ok(()) }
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
        let known = self.cells.len();
        let entry = self.cells.element(&key);
        if entry.is_untyped() {
            *entry = Value::number(f64::from_bits(known as u64));
            self.new_keys.push(key);
        }
        let bits = entry.raw_number().to_bits();
        let (cell, mut place) = (bits as u32, (bits >> 32) as usize);
        if self.reduction.kind == ReductionKind::Sum {
            self.term_cells.push(cell);
            return self.push_term(convert.number(value));
        }
        if self.latest.get(place).is_none_or(|latest| latest.0 != cell) {
            place = self.latest.len();
            self.latest.push((cell, Value::ABSENT));
            entry.set_raw_number(f64::from_bits((place as u64) << 32 | u64::from(cell)));
        }
        let latest = &mut self.latest[place].1;
        match self.reduction.kind {
            // An absent value holds zero.
            ReductionKind::Count => *latest = Value::number(latest.raw_number() + 1.0),
            ReductionKind::Extreme(Extreme { relation, .. }) => {
                // Text and NaN have no consistent order among numbers, so no chunk could be judged alone.
                let candidate = convert.numeric(value).filter(|number| !number.is_nan() && !value.is_unset());
                let Some(candidate) = candidate else { return give_up() };
                if latest.is_absent() || Test::new(relation, true).holds(Outcome::of(candidate, convert.number(latest)))
                {
                    latest.assign(value.clone());
                }
            }
            ReductionKind::Mark => *latest = value.clone(),
            ReductionKind::Member | ReductionKind::Sum => *latest = Value::UNTYPED,
        }
        Ok(())
    }

    fn take_updates(&mut self) -> Updates {
        // The next chunk will have about as many terms.
        let terms = Vec::with_capacity(self.terms.len() * 9 / 8);
        let cells = Vec::with_capacity(self.term_cells.len() * 9 / 8);
        Updates {
            latest: self.latest.drain(..).map(|(cell, value)| (cell, Portable::scalar(&value))).collect(),
            new_keys: self.new_keys.drain(..).map(|key| Portable::key(&key)).collect(),
            subtotal: if self.reduction.keyed { None } else { subtotal(&self.terms) },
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
