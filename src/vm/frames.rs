//! Starts a routine from Rust, and runs it to its end.
//!
//! The phases, sorting by an awk function, and calls from compiled code all come here. Each gets a stack segment of its
//! own, and alternates between the dispatch loop and compiled code until the routine's frame ends.

#![allow(unsafe_code)]

use super::dispatch::Pause;
use super::machine::Vm;
use super::stack::{Cursor, ReturnLink, Stack};
use crate::bytecode::RoutineId;
use crate::jit::Arrival;
use crate::runtime::{Fallible, fail};
use crate::syntax::Phase;
use crate::value::Value;

/// The deepest nesting of routines that are started from Rust, by sorting functions and BEGINFILE rules. Unlike an
/// ordinary call, each uses the machine stack.
const MAX_NESTING: usize = 50;
/// The values for which a new segment has room, which is enough for most programs never to grow it.
const INITIAL_ROOM: usize = 256;

impl Vm<'_> {
    /// Runs a routine to its end. Surplus arguments are dropped.
    pub(super) fn run(&mut self, routine: RoutineId, arguments: &[Value]) -> Fallible<Value> {
        if self.nesting == MAX_NESTING {
            return fail(format!("sorting functions nest deeper than the limit of {MAX_NESTING}"));
        }
        let arrival = if self.program().code.is_rules(routine) { Arrival::Jump } else { Arrival::Call };
        let loops = self.runtime.loops.depth();
        self.nesting += 1;
        let result = self.run_in_new_segment(routine, arguments.iter().cloned(), 0, arrival);
        self.nesting -= 1;
        self.runtime.loops.unwind_to(loops);
        result
    }

    /// Runs a routine in a new segment of the stack. The earlier segments hold `below` values, which count towards the
    /// limit on the depth of calls.
    pub(super) fn run_in_new_segment(
        &mut self,
        id: RoutineId,
        mut arguments: impl Iterator<Item = Value>,
        below: usize,
        arrival: Arrival,
    ) -> Fallible<Value> {
        let routine = &self.program().code.routines()[id.index()];
        let mut stack = Stack { values: self.spare_stacks.pop().unwrap_or_default(), below };
        stack.values.reserve(routine.frame_size.max(INITIAL_ROOM));
        stack.values.extend(routine.parameters.iter().map(|_| arguments.next().unwrap_or_default()));
        stack.values.push(ReturnLink::OUTERMOST.to_value());
        // SAFETY: the stack now holds just the routine's locals and the outermost link, with room for its frame.
        let result = unsafe { self.run_to_end(id, &mut stack, arrival) };
        stack.values.clear();
        self.spare_stacks.push(stack.values);
        result
    }

    /// # Safety
    /// `stack` must hold just the locals of routine `id` and the outermost link, and have room for the routine's frame.
    pub(super) unsafe fn run_to_end(&mut self, id: RoutineId, stack: &mut Stack, arrival: Arrival) -> Fallible<Value> {
        let mut cursor = Cursor { next: self.program().code.routines()[id.index()].entry, frame: 0 };
        // SAFETY: a routine's entry is one of the program's instructions.
        let mut paused_at = unsafe { self.counts.count(cursor.next) }.then_some(arrival);
        loop {
            if let Some(arrival) = paused_at {
                let arrivals = self.counts.restart(cursor.next);
                self.runtime.core.check_interrupt()?;
                // A function's frame in END starts above the link of END's own.
                let is_in_end = cursor.frame == 0 && self.program().phase(Phase::End) == Some(id);
                if is_in_end && let Some(next_key) = self.offer_loop(cursor.next, arrivals)? {
                    cursor.next = next_key;
                    paused_at = None;
                    continue;
                }
                // SAFETY: the stack and the cursor are as the caller set them up, or as the dispatch loop left them.
                if let Some(result) = unsafe { self.try_compiled_code(arrival, arrivals, &mut cursor, stack) }? {
                    return Ok(result);
                }
            }
            // SAFETY: the caller and both tiers leave the stack with exactly the frames that lead to the cursor, and
            // with room for the whole of the last.
            match unsafe { self.dispatch(id, &mut cursor, stack) }? {
                Pause::Ended(result) => return Ok(result),
                Pause::Counted(arrival) => paused_at = Some(arrival),
                Pause::Trapped => match self.trap(&mut cursor, stack)? {
                    Some(result) => return Ok(result),
                    None => paused_at = None,
                },
            }
        }
    }
}
