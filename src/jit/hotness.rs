//! Decides when a loop or a function is hot enough to repay compiling.
//!
//! [`Hotness`] keeps a [`Candidate`] for each routine and each of its loops. A candidate compares two estimates, both
//! in nanoseconds: what compiled code would have saved so far, and what compiling would cost. The past is taken to
//! predict the future, unless a [`Forecast`] says how much input is still to come. The caller supplies the time, so
//! that tests can fake it.

use crate::analysis::{RegionBounds, is_inlinable};
use crate::bytecode::{Address, Code, Op, RoutineId};
use foldhash::HashMap;
use std::ops::Range;
use std::time::Instant;

/// About one arrival in this many is reported to the code cache, which makes the cost of locking and of reading the
/// clock negligible.
pub const SAMPLE_PERIOD: u16 = 2048;

// Costs, in nanoseconds. Together they come to about 1 ms for the first small loop.

/// Loading and setting up Cranelift, which only the first compilation pays.
const STARTUP_COST: f64 = 700_000.0;
/// The part of each compilation that does not depend on its size.
const COMPILATION_COST: f64 = 150_000.0;
/// Compiling one bytecode instruction.
const INSTRUCTION_COST: f64 = 45_000.0;
/// One switch between the interpreter and compiled code.
pub const TIER_SWITCH_COST: f64 = 25.0;

// What one execution of an instruction saves by being compiled, in nanoseconds.

/// A call is inlined, or at least does not push the interpreter's return address.
const CALL_SAVING: f64 = 6.0;
/// An element of a dense array, or one character of the record, is reached without a call.
const INDEXING_SAVING: f64 = 5.0;
/// An update of a reduction calls code for its own kind of key and value.
const LOGGING_SAVING: f64 = 8.0;
/// Most instructions lose their dispatch, their stack traffic and their tag checks.
const USUAL_SAVING: f64 = 2.5;
/// A short call into the runtime remains, so only the dispatch is saved.
const DISPATCH_SAVING: f64 = 0.5;

/// How many instructions an estimate looks at. This bounds the cost of each report.
const LOOKAHEAD: usize = 50;
/// Nothing is known about a forward branch, so it is taken to fall through half the time.
const FALL_THROUGH_PROBABILITY: f64 = 0.5;

/// Code that would save at least this share of the elapsed time is compiled once its saving equals the cost. Code that
/// saves less must run longer in proportion, so that the run loses little even if it ends just after compiling.
const BREAK_EVEN_SHARE: f64 = 0.25;
/// While input is being read, the saving must be this many times the cost. The input may end at any record, and a file
/// that is known to be long qualifies earlier through its forecast.
const READING_MARGIN: f64 = 4.0;
/// A forecast is trusted once this share of the cost has been saved, because the first few records say little.
const FORECAST_EVIDENCE: f64 = 0.5;
/// An outer loop is compiled with a hot inner one if it costs at most this many times as much, plus [`STARTUP_COST`].
/// That avoids a second compilation soon after.
const OUTER_LOOP_FACTOR: f64 = 2.0;
/// A frequently called function is better compiled whole. So a loop in it must also repay the function's cost, which
/// is capped at this many times the loop's own.
const FUNCTION_PRIORITY_FACTOR: f64 = 3.0;

/// How the interpreter has reached an instruction.
#[derive(Clone, Copy, PartialEq)]
pub enum Arrival {
    Jump,
    Call,
    CallFromJit,
}

/// What is known about the work that is still to come.
#[derive(Clone, Copy)]
pub enum Forecast {
    /// The program is not reading records, so nothing is known.
    Computing,
    /// The main rules are running, and at least this many times as much input follows as has been read.
    Reading(f64),
}

/// When to compile.
#[derive(Clone, Copy)]
pub enum CompilePolicy {
    /// At once, whatever it costs. Tests use this.
    Forced,
    IfRepaid(Forecast),
}

/// What one execution of an instruction saves by being compiled. A wrong estimate costs only time.
fn saving(op: Op) -> f64 {
    match op {
        Op::CallLinked { .. } | Op::Call { .. } => CALL_SAVING,
        Op::ElementAt { .. } | Op::ElementOf(..) | Op::StoreElementAt { .. } | Op::SubstrRecord { .. } => {
            INDEXING_SAVING
        }
        Op::LogUpdate { .. } => LOGGING_SAVING,
        // These spend nearly all their time in the runtime.
        Op::NextRecord(_) | Op::NextCandidate(_) | Op::Print { .. } | Op::Printf { .. } | Op::Builtin { .. } => 0.0,
        Op::Concat(_) | Op::Split { .. } | Op::Substitute { .. } | Op::Match { .. } | Op::Sprintf { .. } => 0.0,
        Op::Record => DISPATCH_SAVING,
        Op::JumpIfRecordMatches { .. } | Op::SetRegex { .. } | Op::Matches(_) => DISPATCH_SAVING,
        _ => USUAL_SAVING,
    }
}

/// The entry of the function that an instruction calls, if that function would be inlined.
fn inlined_entry(code: &Code, op: Op) -> Option<Address> {
    match op {
        Op::CallLinked { entry, .. } if is_inlinable(code, code.routine_at(entry)) => Some(entry),
        _ => None,
    }
}

/// The expected saving of one arrival at `at`, up to the next jump that is taken. It includes inlined callees.
pub fn saving_from(code: &Code, at: Address) -> f64 {
    let callee_saving = |op| inlined_entry(code, op).map_or(0.0, |entry| saving_until_jump(code, entry, |_| 0.0));
    saving_until_jump(code, at, callee_saving)
}

/// Adds up the savings from `at` on, each weighted by the probability that no jump has been taken before it.
fn saving_until_jump(code: &Code, at: Address, callee_saving: impl Fn(Op) -> f64) -> f64 {
    let (mut total, mut probability) = (0.0, 1.0);
    for (address, &op) in code.ops().iter().enumerate().skip(at.index()).take(LOOKAHEAD) {
        total += probability * (saving(op) + callee_saving(op));
        if !op.falls_through() {
            break;
        }
        match op.target() {
            Some(target) if target.index() > address => probability *= FALL_THROUGH_PROBABILITY,
            Some(_back_edge) => break,
            None => {}
        }
    }
    total
}

/// The cost of compiling a range of instructions, with the functions that would be inlined.
fn compile_cost(code: &Code, range: &Range<usize>) -> f64 {
    let size = |&op: &Op| inlined_entry(code, op).map_or(1, |entry| code.range_of(code.routine_at(entry)).len());
    let instructions: usize = code.ops()[range.clone()].iter().map(size).sum();
    COMPILATION_COST + INSTRUCTION_COST * instructions as f64
}

/// A loop or a whole routine that could be compiled.
struct Candidate {
    range: Range<usize>,
    cost: f64,
    saved: f64,
    first_credit: Option<Instant>,
}

impl Candidate {
    fn new(code: &Code, range: Range<usize>) -> Candidate {
        Candidate { cost: compile_cost(code, &range), range, saved: 0.0, first_credit: None }
    }

    fn credit(&mut self, saving: f64, now: Instant) {
        self.first_credit.get_or_insert(now);
        self.saved += saving;
    }

    /// True if the saving so far justifies spending `cost`.
    fn repays(&self, cost: f64, forecast: Forecast, now: Instant) -> bool {
        let elapsed = self.first_credit.map_or(0.0, |start| (now - start).as_nanos() as f64);
        // The saving is an estimate, and cannot really exceed the time that has passed.
        let saved = self.saved.min(elapsed);
        // The second test is `saved >= needed * BREAK_EVEN_SHARE / (saved / elapsed)`, without the division.
        let has_saved = |needed: f64| saved >= needed && saved * saved >= needed * elapsed * BREAK_EVEN_SHARE;
        match forecast {
            Forecast::Computing => has_saved(cost),
            Forecast::Reading(ahead) => {
                let will_save = saved >= FORECAST_EVIDENCE * cost && saved * ahead >= READING_MARGIN * cost;
                will_save || has_saved(READING_MARGIN * cost)
            }
        }
    }
}

/// The candidates of one routine.
struct RoutineHotness {
    whole: Candidate,
    /// Sorted by header, so an outer loop comes before the loops within it.
    loops: Vec<Candidate>,
    is_called_often: bool,
}

impl RoutineHotness {
    fn new(code: &Code, id: RoutineId) -> RoutineHotness {
        let range = code.range_of(id);
        // A loop runs from its header to the last back edge, so the later edges come first and survive `dedup`.
        let mut loops = Vec::new();
        for at in range.clone().rev() {
            if let Some(header) = code.ops()[at].target()
                && header.index() <= at
            {
                loops.push(header.index()..at + 1);
            }
        }
        loops.sort_by_key(|range| range.start);
        loops.dedup_by_key(|range| range.start);
        let loops = loops.into_iter().map(|range| Candidate::new(code, range)).collect();
        RoutineHotness { whole: Candidate::new(code, range), loops, is_called_often: false }
    }

    /// The loops that contain an instruction, outermost first.
    fn loops_around(&self, at: Address) -> impl DoubleEndedIterator<Item = &Candidate> {
        self.loops.iter().filter(move |candidate| candidate.range.contains(&at.index()))
    }

    /// True if the function does so little that switching tiers would cancel the gain. It is inlined when its callers
    /// are compiled.
    fn is_trivial(&self, code: &Code, id: RoutineId) -> bool {
        let is_recursive =
            |op: &Op| matches!(*op, Op::CallLinked { entry, .. } if entry.index() == self.whole.range.start);
        is_inlinable(code, id)
            && self.loops.is_empty()
            && !code.ops()[self.whole.range.clone()].iter().any(is_recursive)
    }
}

/// The hotness of every routine that has been reported.
#[derive(Default)]
pub struct Hotness {
    routines: HashMap<usize, RoutineHotness>,
    /// True once something has been chosen for compiling, which pays [`STARTUP_COST`].
    has_started: bool,
}

impl Hotness {
    fn routine(&mut self, code: &Code, at: Address) -> &mut RoutineHotness {
        let id = code.routine_at(at);
        self.routines.entry(id.index()).or_insert_with(|| RoutineHotness::new(code, id))
    }

    /// Adds a saving to the routine and to every loop that contains `at`.
    pub fn credit(&mut self, code: &Code, at: Address, saving: f64, now: Instant) {
        let routine = self.routine(code, at);
        routine.whole.credit(saving, now);
        for candidate in &mut routine.loops {
            if candidate.range.contains(&at.index()) {
                candidate.credit(saving, now);
            }
        }
    }

    /// What should be compiled now, to be entered at `at`.
    pub fn choose(
        &mut self,
        code: &Code,
        at: Address,
        arrival: Arrival,
        policy: CompilePolicy,
        now: Instant,
    ) -> Option<RegionBounds> {
        let startup_cost = if self.has_started { 0.0 } else { STARTUP_COST };
        let repays = |candidate: &Candidate, cost: f64| match policy {
            CompilePolicy::Forced => true,
            CompilePolicy::IfRepaid(forecast) => candidate.repays(cost + startup_cost, forecast, now),
        };
        let is_forced = matches!(policy, CompilePolicy::Forced);
        let id = code.routine_at(at);
        let routine = self.routine(code, at);
        let bounds = if arrival != Arrival::Jump {
            routine.is_called_often = true;
            let is_eligible = is_forced || arrival == Arrival::CallFromJit || !routine.is_trivial(code, id);
            if !is_eligible || !repays(&routine.whole, routine.whole.cost) {
                return None;
            }
            RegionBounds::Function(id)
        } else if is_forced && at.index() == routine.whole.range.start {
            RegionBounds::Osr { range: routine.whole.range.clone(), entry: at }
        } else {
            // On-stack replacement happens only at a loop header.
            let innermost = routine.loops_around(at).next_back()?;
            if innermost.range.start != at.index() {
                return None;
            }
            let budget = OUTER_LOOP_FACTOR * innermost.cost + STARTUP_COST;
            let widest = routine.loops_around(at).find(|outer| outer.cost <= budget)?;
            let mut cost = widest.cost;
            if routine.is_called_often {
                cost += routine.whole.cost.min(FUNCTION_PRIORITY_FACTOR * widest.cost);
            }
            if !repays(widest, cost) {
                return None;
            }
            RegionBounds::Osr { range: widest.range.clone(), entry: at }
        };
        self.has_started = true;
        Some(bounds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bytecode::{InitialValue, RoutineRole, Slot, UnlinkedRoutine};
    use std::time::Duration;

    const SLOT: Slot = Slot::global(0);
    const WORK: Op = Op::Increment { by: 1, slot: SLOT };
    const RETURN: Op = Op::ReturnSlot(SLOT);
    /// The cost of a first compilation of two instructions.
    const FIRST_LOOP_COST: f64 = STARTUP_COST + COMPILATION_COST + 2.0 * INSTRUCTION_COST;

    fn branch_to(target: u32) -> Op {
        Op::JumpIfSlot { when: true, slot: SLOT, target: Address(target) }
    }

    /// The hotness of one function, under a clock that only the test advances.
    struct Simulation {
        code: Code,
        hotness: Hotness,
        now: Instant,
    }

    impl Simulation {
        fn of(ops: &[Op]) -> Simulation {
            let function = UnlinkedRoutine {
                name: String::new(),
                parameters: vec![],
                role: RoutineRole::Function,
                ops: ops.into(),
                positions: vec![],
            };
            let code = Code::verify(vec![function], vec![InitialValue::Hidden]).unwrap();
            Simulation { code, hotness: Hotness::default(), now: Instant::now() }
        }

        fn of_one_loop() -> Simulation {
            Simulation::of(&[WORK, branch_to(0), RETURN])
        }

        /// Lets `elapsed` nanoseconds pass at an instruction, of which compiled code would have saved `saving`.
        fn run(&mut self, at: u32, elapsed: f64, saving: f64) -> &mut Simulation {
            self.hotness.credit(&self.code, Address(at), saving, self.now);
            self.now += Duration::from_nanos(elapsed as u64);
            self
        }

        fn choose(&mut self, at: u32, arrival: Arrival, forecast: Forecast) -> Option<RegionBounds> {
            self.hotness.choose(&self.code, Address(at), arrival, CompilePolicy::IfRepaid(forecast), self.now)
        }

        fn loop_at(&mut self, at: u32) -> Option<RegionBounds> {
            self.choose(at, Arrival::Jump, Forecast::Computing)
        }
    }

    fn osr(range: Range<usize>, entry: u32) -> Option<RegionBounds> {
        Some(RegionBounds::Osr { range, entry: Address(entry) })
    }

    #[test]
    fn a_loop_is_compiled_once_its_saving_equals_the_cost() {
        let mut simulation = Simulation::of_one_loop();
        assert_eq!(simulation.run(0, FIRST_LOOP_COST, FIRST_LOOP_COST - 1.0).loop_at(0), None);
        assert_eq!(simulation.run(0, 1.0, 1.0).loop_at(0), osr(0..2, 0));
    }

    #[test]
    fn a_saving_counts_only_up_to_the_elapsed_time() {
        assert_eq!(Simulation::of_one_loop().run(0, FIRST_LOOP_COST - 1.0, 1e12).loop_at(0), None);
    }

    #[test]
    fn a_loop_that_saves_a_small_share_must_run_longer() {
        // It saves a sixteenth of the time, which is a quarter of the break-even share.
        let after = |saving: f64| Simulation::of_one_loop().run(0, 16.0 * saving, saving).loop_at(0);
        assert_eq!(after(3.9 * FIRST_LOOP_COST), None);
        assert_eq!(after(4.1 * FIRST_LOOP_COST), osr(0..2, 0));
    }

    #[test]
    fn a_long_file_is_compiled_earlier_than_input_of_unknown_length() {
        let is_compiled = |share_of_cost: f64, ahead: f64| {
            let saving = share_of_cost * FIRST_LOOP_COST;
            Simulation::of_one_loop()
                .run(0, saving, saving)
                .choose(0, Arrival::Jump, Forecast::Reading(ahead))
                .is_some()
        };
        assert_eq!([is_compiled(3.9, 0.0), is_compiled(4.1, 0.0)], [false, true]);
        assert_eq!([is_compiled(0.4, 1000.0), is_compiled(0.6, 1000.0)], [false, true]);
        assert_eq!([is_compiled(1.0, 3.0), is_compiled(1.0, 5.0)], [false, true]);
    }

    #[test]
    fn only_the_first_compilation_pays_for_startup() {
        let mut simulation = Simulation::of(&[WORK, branch_to(0), WORK, branch_to(2), RETURN]);
        let cost = FIRST_LOOP_COST - STARTUP_COST;
        assert_eq!(simulation.run(2, cost, cost).loop_at(2), None);
        assert_eq!(simulation.run(0, FIRST_LOOP_COST, FIRST_LOOP_COST).loop_at(0), osr(0..2, 0));
        assert_eq!(simulation.run(2, cost, cost).loop_at(2), osr(2..4, 2));
    }

    #[test]
    fn an_outer_loop_is_included_only_if_it_adds_little() {
        let chosen = |outer_work: usize| {
            let ops = [&[WORK, WORK, branch_to(1)], &vec![WORK; outer_work][..], &[branch_to(0), RETURN]].concat();
            Simulation::of(&ops).run(1, 1e9, 1e9).loop_at(1)
        };
        assert_eq!(chosen(1), osr(0..5, 1));
        assert_eq!(chosen(100), osr(1..3, 1));
    }

    #[test]
    fn a_loop_is_entered_only_at_its_header() {
        assert_eq!(Simulation::of_one_loop().run(1, 1e9, 1e9).loop_at(1), None);
    }

    #[test]
    fn a_loop_waits_for_a_function_that_is_called_often() {
        let mut simulation = Simulation::of_one_loop();
        assert_eq!(simulation.choose(0, Arrival::Call, Forecast::Computing), None);
        let function_cost = FIRST_LOOP_COST + INSTRUCTION_COST;
        assert_eq!(simulation.run(0, function_cost, function_cost).loop_at(0), None);
        assert_eq!(
            simulation.choose(0, Arrival::Call, Forecast::Computing),
            Some(RegionBounds::Function(RoutineId(0)))
        );
    }

    #[test]
    fn a_trivial_function_is_compiled_only_for_compiled_callers() {
        let chosen = |arrival| Simulation::of(&[WORK, RETURN]).run(0, 1e9, 1e9).choose(0, arrival, Forecast::Computing);
        assert_eq!(chosen(Arrival::Call), None);
        assert_eq!(chosen(Arrival::CallFromJit), Some(RegionBounds::Function(RoutineId(0))));
    }

    #[test]
    fn a_forward_branch_halves_the_saving_and_a_back_edge_ends_it() {
        let code = Simulation::of(&[branch_to(2), WORK, branch_to(0), WORK, RETURN]).code;
        assert_eq!(saving_from(&code, Address(0)), 2.0 * USUAL_SAVING);
    }
}
