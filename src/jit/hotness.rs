//! Judges when a loop or a function has run long enough to repay compiling.
//!
//! It estimates, in nanoseconds, what machine code would have saved so far and what making it would cost. The past is
//! the guide to the future, except that the size of a file says how many records are still to come.

use crate::analysis::{Extent, is_small};
use crate::bytecode::{Address, Code, FunctionId, Op};
use foldhash::HashMap;
use std::ops::Range;
use std::time::Instant;

/// Loading Cranelift, which is paid once.
const FIRST_COST: f64 = 700_000.0;
const UNIT_COST: f64 = 150_000.0;
const INSTRUCTION_COST: f64 = 45_000.0;
/// What passing from one tier to the other costs.
pub const CROSSING: f64 = 25.0;

/// How the interpreter has come to an instruction.
#[derive(Clone, Copy, PartialEq)]
pub enum Arrival {
    Jump,
    Call,
    CallFromNative,
}

/// What is known of the work that is still to come.
#[derive(Clone, Copy)]
pub enum Outlook {
    /// The program is not reading records.
    Computing,
    /// It is, and at least this many times as much input follows as has been read.
    Reading(f64),
}

/// What an instruction saves by being compiled.
fn saving(op: Op) -> f64 {
    match op {
        Op::Enter { .. } | Op::Call { .. } => 6.0,
        Op::ElementAt { .. } | Op::ElementOf(..) | Op::StoreElementAt { .. } | Op::SubstrRecord { .. } => 5.0,
        Op::NextRecord(_) | Op::NextCandidate(_) | Op::Print { .. } | Op::Printf { .. } | Op::Builtin { .. } => 0.0,
        Op::Concat(_) | Op::Split { .. } | Op::Substitute { .. } | Op::Match { .. } | Op::Sprintf { .. } => 0.0,
        Op::Record | Op::FieldAt(_) | Op::FieldNumber(_) | Op::ColumnAt(_) | Op::ColumnNumber(_) => 0.5,
        Op::JumpIfRecordMatches { .. } | Op::SetRegex { .. } | Op::Matches(_) | Op::Reduce { .. } => 0.5,
        _ => 2.5,
    }
}

/// What the instructions from one on save, each counted by a guess at how likely it is to run before a jump is taken.
/// A small function counts towards its callers, because it would be copied into them.
pub fn saving_from(code: &Code, at: Address) -> f64 {
    let of_callee = |op: Op| match op {
        Op::Enter { entry, .. } if is_small(code, code.routine_at(entry)) => saving_of_run(code, entry, |_| 0.0),
        _ => 0.0,
    };
    saving_of_run(code, at, of_callee)
}

fn saving_of_run(code: &Code, at: Address, of_callee: impl Fn(Op) -> f64) -> f64 {
    let (mut total, mut likelihood) = (0.0, 1.0);
    for (address, &op) in code.ops().iter().enumerate().skip(at.index()).take(50) {
        total += likelihood * (saving(op) + of_callee(op));
        match op.target() {
            Some(target) if target.index() > address && op.falls_through() => likelihood /= 2.0,
            None if op.falls_through() => {}
            _ => break,
        }
    }
    total
}

fn cost(code: &Code, range: &Range<usize>) -> f64 {
    let size = |op: &Op| match *op {
        Op::Enter { entry, .. } if is_small(code, code.routine_at(entry)) => {
            code.range_of(code.routine_at(entry)).len()
        }
        _ => 1,
    };
    UNIT_COST + INSTRUCTION_COST * code.ops()[range.clone()].iter().map(size).sum::<usize>() as f64
}

/// A loop, or a whole routine.
struct Candidate {
    range: Range<usize>,
    cost: f64,
    saved: f64,
    since: Option<Instant>,
}

impl Candidate {
    fn new(code: &Code, range: Range<usize>) -> Candidate {
        Candidate { cost: cost(code, &range), range, saved: 0.0, since: None }
    }

    fn credit(&mut self, saving: f64) {
        self.since.get_or_insert_with(Instant::now);
        self.saved += saving;
    }

    /// Without knowing the future, code that would save a small share of the time must run for much longer. Then the
    /// run loses little even if it ends at once.
    fn repays(&self, cost: f64, outlook: Outlook) -> bool {
        let elapsed = self.since.map_or(0.0, |since| since.elapsed().as_nanos() as f64);
        let saved = self.saved.min(elapsed);
        let is_proven = |times: f64| saved >= times * cost && saved * saved >= times * cost * elapsed / 4.0;
        match outlook {
            Outlook::Computing => is_proven(1.0),
            Outlook::Reading(ahead) => is_proven(4.0) || (saved >= cost / 2.0 && saved * ahead >= 4.0 * cost),
        }
    }
}

struct Routine {
    whole: Candidate,
    /// By their first instruction, so an outer loop comes before those within it.
    loops: Vec<Candidate>,
    is_called_often: bool,
}

impl Routine {
    fn new(code: &Code, id: FunctionId) -> Routine {
        let range = code.range_of(id);
        let back_jump = |at: usize| Some(code.ops()[at].target()?.index()..at + 1).filter(|range| !range.is_empty());
        let mut loops: Vec<Range<usize>> = range.clone().rev().filter_map(back_jump).collect();
        loops.sort_by_key(|range| range.start);
        loops.dedup_by_key(|range| range.start);
        let loops = loops.into_iter().map(|range| Candidate::new(code, range)).collect();
        Routine { whole: Candidate::new(code, range), loops, is_called_often: false }
    }

    fn loops_around(&self, at: Address) -> impl DoubleEndedIterator<Item = &Candidate> {
        self.loops.iter().filter(move |candidate| candidate.range.contains(&at.index()))
    }
}

/// Whether a function is better left to be copied into its callers.
fn is_trivial(code: &Code, function: FunctionId, routine: &Routine) -> bool {
    let calls_itself = |op: &Op| matches!(*op, Op::Enter { entry, .. } if entry.index() == routine.whole.range.start);
    is_small(code, function)
        && routine.loops.is_empty()
        && !code.ops()[routine.whole.range.clone()].iter().any(calls_itself)
}

/// How urgent compiling is.
#[derive(Clone, Copy)]
pub enum Urgency {
    /// Tests want it, whatever it costs.
    Forced,
    IfRepaid {
        outlook: Outlook,
        is_first: bool,
    },
}

#[derive(Default)]
pub struct Heat {
    routines: HashMap<usize, Routine>,
}

impl Heat {
    fn routine(&mut self, code: &Code, at: Address) -> &mut Routine {
        let id = code.routine_at(at);
        self.routines.entry(id.index()).or_insert_with(|| Routine::new(code, id))
    }

    /// Notes what compiling anything around an instruction would have saved.
    pub fn credit(&mut self, code: &Code, at: Address, saving: f64) {
        let routine = self.routine(code, at);
        routine.whole.credit(saving);
        let around = routine.loops.iter_mut().filter(|candidate| candidate.range.contains(&at.index()));
        around.for_each(|candidate| candidate.credit(saving));
    }

    /// What should be compiled now, to be entered here.
    pub fn choose(&mut self, code: &Code, at: Address, arrival: Arrival, urgency: Urgency) -> Option<Extent> {
        let id = code.routine_at(at);
        let routine = self.routine(code, at);
        let repays = |candidate: &Candidate, cost: f64| match urgency {
            Urgency::Forced => true,
            Urgency::IfRepaid { outlook, is_first } => {
                candidate.repays(cost + FIRST_COST * f64::from(is_first), outlook)
            }
        };
        let is_forced = matches!(urgency, Urgency::Forced);
        if arrival != Arrival::Jump {
            routine.is_called_often = true;
            let is_wanted = is_forced || arrival == Arrival::CallFromNative || !is_trivial(code, id, routine);
            return (is_wanted && repays(&routine.whole, routine.whole.cost)).then_some(Extent::Function(id));
        }
        if is_forced && at.index() == routine.whole.range.start {
            return Some(Extent::Stretch { range: routine.whole.range.clone(), entry: at });
        }
        let own = routine.loops_around(at).next_back().filter(|candidate| candidate.range.start == at.index())?;
        // Loops around it are taken along while they add little, which saves coming back for them.
        let widest = routine.loops_around(at).find(|outer| outer.cost <= 2.0 * own.cost + FIRST_COST)?;
        // In a function that is called often, the whole should come first.
        let precedence = if routine.is_called_often { routine.whole.cost.min(3.0 * widest.cost) } else { 0.0 };
        repays(widest, widest.cost + precedence).then(|| Extent::Stretch { range: widest.range.clone(), entry: at })
    }
}
