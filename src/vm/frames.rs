//! Starts a routine in a frame of its own, and runs it to its end in whichever tier.

use super::dispatch::Pause;
use super::machine::Vm;
use super::stack::{Cursor, Link, Stack};
use crate::bytecode::FunctionId;
use crate::jit::Arrival;
use crate::runtime::{Fallible, fail};
use crate::value::Value;

/// The deepest nesting of routines that sorting by a function and BEGINFILE rules start.
const MAX_NESTING: usize = 50;

impl Vm<'_> {
    /// Runs a routine to its end. Surplus arguments are dropped.
    pub(super) fn run(&mut self, routine: FunctionId, arguments: &[Value]) -> Fallible<Value> {
        if self.nesting == MAX_NESTING {
            return fail(format!("sorting functions nest deeper than the limit of {MAX_NESTING}"));
        }
        let arrival = if self.program().code.is_rules(routine) { Arrival::Jump } else { Arrival::Call };
        let loops = self.runtime.loops.depth();
        self.nesting += 1;
        let result = self.run_frame(routine, arguments.iter().cloned(), 0, arrival);
        self.nesting -= 1;
        self.runtime.loops.unwind_to(loops);
        result
    }

    /// The frames that the routine's calls are counted on top of hold `below` values.
    pub(super) fn run_frame(
        &mut self,
        id: FunctionId,
        mut arguments: impl Iterator<Item = Value>,
        below: usize,
        arrival: Arrival,
    ) -> Fallible<Value> {
        let routine = &self.program().code.routines()[id.index()];
        let mut stack = Stack { values: self.spare_stacks.pop().unwrap_or_default(), below };
        stack.values.reserve(routine.frame.max(256));
        stack.values.extend(routine.parameters.iter().map(|_| arguments.next().unwrap_or_default()));
        stack.values.push(Link::OUTERMOST.to_value());
        let result = self.run_stack(id, &mut stack, arrival);
        stack.values.clear();
        self.spare_stacks.push(stack.values);
        result
    }

    fn run_stack(&mut self, id: FunctionId, stack: &mut Stack, arrival: Arrival) -> Fallible<Value> {
        let mut cursor = Cursor { next: self.program().code.routines()[id.index()].entry, frame: 0 };
        // SAFETY: the address is that of a routine.
        let mut visit = unsafe { self.counts.count(cursor.next) }.then_some(arrival);
        loop {
            if let Some(arrival) = visit {
                let arrivals = self.counts.restart(cursor.next);
                self.runtime.check_interrupt()?;
                if let Some(result) = self.offer_to_native(arrival, arrivals, &mut cursor, stack)? {
                    return Ok(result);
                }
            }
            // SAFETY: the stack has the routine's frame with room for all of it, and is as either tier left it.
            match unsafe { self.dispatch(id, &mut cursor, stack) }? {
                Pause::Ended(result) => return Ok(result),
                Pause::Counted(arrival) => visit = Some(arrival),
            }
        }
    }
}
