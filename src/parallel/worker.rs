//! Runs the main rules over one chunk at a time, and reports what they did.

use super::portable::Portable;
use super::schedule::Schedule;
use crate::bytecode::{Plan, Program, ReductionKind, Slot, Special};
use crate::io::{Decoding, Host, Input, rescue};
use crate::record::{Reader, Terminator};
use crate::value::{Nature, Value};
use crate::vm::{Journal, Ledger, MainInput, Settings, Vm};
use std::fs::File;
use std::io;
use std::mem::take;
use std::os::unix::fs::FileExt;
use std::sync::Arc;

/// The most output that one chunk may make. A program that makes more is left to the main VM, which streams it.
const MAX_OUTPUT: usize = 3 << 20;

/// The state of the main VM that the main rules can see.
pub struct Snapshot {
    variables: Vec<(Slot, Portable)>,
    splitting_by: Special,
    /// NR and FNR.
    counters: [f64; 2],
}

impl Snapshot {
    /// `None` if there are more than `budget` array elements to copy.
    pub fn of(vm: &mut Vm, plan: &Plan, mut budget: usize) -> Option<Snapshot> {
        use Special::*;
        let splitting_by = vm.splitting_by();
        let settings = [Convfmt, Ofmt, Ofs, Ors, Subsep, Ignorecase, Fs, Fpat, splitting_by].map(Special::slot);
        let globals = vm.globals();
        // Using such a variable would decide what it is, which a worker could not report.
        if plan
            .shared
            .iter()
            .filter_map(|slot| globals[slot.index()].as_array())
            .any(|array| array.borrow().nature != Nature::Array)
        {
            return None;
        }
        let copy = |slot: &Slot| Some((*slot, Portable::new(&globals[slot.index()], &mut budget)?));
        let variables = settings.iter().chain(&plan.shared).map(copy).collect::<Option<_>>()?;
        let counters = [Nr, Fnr].map(|counter| globals[counter as usize].raw_number());
        // A reduction may count on `NR == 1` being over, and on counting being exact.
        counters.iter().all(|counter| (1.0..1e15).contains(counter)).then_some(Snapshot {
            variables,
            splitting_by,
            counters,
        })
    }
}

/// What all the workers on one file share.
pub struct Job<'a> {
    pub program: &'a Program,
    pub plan: &'a Plan,
    pub snapshot: Snapshot,
    pub file: Arc<File>,
    /// The bytes to process. Both ends are starts of records.
    pub start: u64,
    pub end: u64,
    pub chunk_size: u64,
    pub terminator: u8,
}

/// All that one chunk did.
pub struct Report {
    pub worker: usize,
    pub records: usize,
    /// The bytes of those records.
    pub len: u64,
    pub output: Vec<u8>,
    /// The last values of the variables that it assigned.
    pub assigned: Vec<(Slot, Portable)>,
    /// For each reduction of the plan.
    pub updates: Vec<Updates>,
}

impl Report {
    /// For a chunk that ran out of memory. It allocates nothing.
    fn of_output(output: Vec<u8>) -> Report {
        Report { worker: 0, records: 0, len: 0, output, assigned: Vec::new(), updates: Vec::new() }
    }
}

/// What one chunk did to one reduction. Cells are numbered by the worker, in the order of its `new_keys`.
#[derive(Default)]
pub struct Updates {
    pub new_keys: Vec<Portable>,
    /// A count, a best value or a mark for each cell that was touched.
    pub latest: Vec<(u32, Portable)>,
    pub terms: Vec<f64>,
    pub term_cells: Vec<u32>,
    /// For a scalar whose terms are all integers: their sum, and the sum of their magnitudes.
    pub subtotal: Option<(f64, f64)>,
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

impl Updates {
    fn take_from(ledger: &mut Ledger) -> Updates {
        // The next chunk will have about as many terms.
        let (terms, cells) =
            (Vec::with_capacity(ledger.terms.len() * 9 / 8), Vec::with_capacity(ledger.term_cells.len() * 9 / 8));
        Updates {
            latest: ledger.latest.drain(..).map(|(cell, value)| (cell, Portable::scalar(&value))).collect(),
            new_keys: ledger.new_keys.drain(..).map(|key| Portable::key(&key)).collect(),
            subtotal: if ledger.reduction.keyed { None } else { subtotal(&ledger.terms) },
            terms: std::mem::replace(&mut ledger.terms, terms),
            term_cells: std::mem::replace(&mut ledger.term_cells, cells),
        }
    }
}

pub struct Worker<'a> {
    number: usize,
    job: &'a Job<'a>,
    schedule: &'a Schedule,
    /// `None` if it could not be set up like the main VM.
    vm: Option<Vm<'a>>,
    /// The variables that are watched for assignment: the record-local ones, and those that are still untyped.
    watched: Vec<Slot>,
    /// The other shared arrays, at every depth, with their lengths. Reading a missing element adds it.
    arrays: Vec<(Value, usize)>,
}

fn array_len(value: &Value) -> usize {
    value.as_array().map_or(0, |array| array.borrow().len())
}

impl<'a> Worker<'a> {
    pub fn new(job: &'a Job<'a>, settings: &'a Settings, schedule: &'a Schedule, number: usize) -> Worker<'a> {
        let mut vm = Vm::new(job.program, settings, Host::silent());
        vm.journal = Journal::new(&job.plan.reductions, &schedule.wanted);
        vm.streams.stdout.limit = MAX_OUTPUT;
        let input = Input::from_reader(Box::new(io::empty()), Terminator::Byte(job.terminator), Decoding::default());
        let (mut watched, mut pending, mut ready) = (job.plan.record_local.clone(), Vec::new(), true);
        for (slot, value) in &job.snapshot.variables {
            let value = value.to_value();
            watched.extend(value.is_untyped().then_some(slot));
            pending.push(value.clone());
            // Assigning a built-in variable has effects, which the worker needs too.
            if Special::in_slot(*slot).is_some() && !value.is_array() {
                ready &= vm.set_global(*slot, value).is_ok();
            } else {
                vm.globals()[slot.index()] = value;
            }
        }
        ready &= vm.split_by(job.snapshot.splitting_by).is_ok();
        vm.input = MainInput::for_chunks(input);
        let mut arrays = Vec::new();
        while let Some(value) = pending.pop() {
            let Some(array) = value.as_array() else { continue };
            pending.extend(
                array.borrow().iter().map(|(_, element)| element).filter(|element| element.is_array()).cloned(),
            );
            arrays.push((value.clone(), array_len(&value)));
        }
        Worker { number, job, schedule, vm: ready.then_some(vm), watched, arrays }
    }

    /// Runs a chunk, and gives the schedule its report.
    pub fn run(&mut self, chunk: usize, buffer: Vec<u8>) {
        let schedule = self.schedule;
        let save = |worker: &mut Worker| {
            let printed = worker.vm.as_mut().map(|vm| take(&mut vm.streams.stdout.buffer));
            schedule.note_out_of_memory();
            schedule.finish(chunk, Some(Report::of_output(printed.unwrap_or_default())));
            schedule.stop_at(chunk + 1);
        };
        let report = rescue::guarded(self, save, |worker| worker.report_on(chunk, buffer));
        schedule.finish(chunk, report);
    }

    /// `None` if the chunk must be run by the main VM instead.
    fn report_on(&mut self, chunk: usize, buffer: Vec<u8>) -> Option<Report> {
        let (vm, plan) = (self.vm.as_mut()?, self.job.plan);
        let reader = &mut vm.input.current.as_mut()?.reader;
        self.job.read(chunk, reader).ok()?;
        reader.index(usize::MAX);
        let (records, len) = (reader.known(), reader.unread().len() as u64);
        let before = if plan.reads_record_numbers { self.schedule.count(chunk, records)? } else { 0 };
        for (counter, first) in vm.globals().iter_mut().zip(self.job.snapshot.counters) {
            *counter = Value::number(first + before as f64);
        }
        self.watched.iter().for_each(|slot| vm.globals()[slot.index()] = Value::UNTYPED);
        (vm.journal.chunk, vm.streams.stdout.buffer) = (chunk, buffer);
        vm.run_main(plan.main).ok()?;
        vm.journal.settle(&vm.convert).ok()?;
        if self.arrays.iter().any(|(array, len)| array_len(array) != *len) {
            return None;
        }
        let mut assigned = Vec::new();
        for &slot in &self.watched {
            let value = &vm.globals()[slot.index()];
            if array_len(value) > 0 && !plan.record_local.contains(&slot) {
                return None;
            } else if !value.is_untyped() {
                assigned.push((slot, Portable::new(value, &mut { usize::MAX })?));
            }
        }
        let mut updates: Vec<Updates> = vm.journal.ledgers.iter_mut().map(Updates::take_from).collect();
        for (reduction, updates) in plan.reductions.iter().zip(&mut updates) {
            if reduction.kind == ReductionKind::Count && !reduction.keyed {
                let count = take(&mut vm.globals()[reduction.slot.index()]);
                updates.latest.extend(count.is_number().then(|| (0, Portable::scalar(&count))));
            }
        }
        Some(Report {
            worker: self.number,
            records,
            len,
            output: take(&mut vm.streams.stdout.buffer),
            assigned,
            updates,
        })
    }
}

impl Job<'_> {
    /// Leaves in the reader exactly the records that start within a chunk.
    fn read(&self, chunk: usize, reader: &mut Reader) -> io::Result<()> {
        // The byte before a chunk shows whether a record starts with it.
        let from = self.start + chunk as u64 * self.chunk_size - 1;
        let mut next = (from + self.chunk_size + 1).min(self.end);
        let len = (next - from) as usize;
        // The extra room is for the rest of the last record.
        reader.restart_at(from, len + (16 << 10));
        reader.fill(len, |room| self.file.read_exact_at(&mut room[..len], from).map(|()| len))?;
        let first = memchr::memchr(self.terminator, reader.unread());
        reader.skip(first.map_or(len, |at| at + 1));
        let mut step = 512;
        while reader.unread().last().is_some_and(|&byte| byte != self.terminator) {
            let len = step.min((self.end - next) as usize);
            next += reader.fill(len, |room| {
                let room = room.get_mut(..len).filter(|room| !room.is_empty()).ok_or(io::ErrorKind::UnexpectedEof)?;
                self.file.read_exact_at(room, next)?;
                Ok(memchr::memchr(self.terminator, room).map_or(len, |at| at + 1))
            })? as u64;
            step *= 2;
        }
        Ok(())
    }
}
