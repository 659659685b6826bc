//! All that the debugger and the tracer see of a VM.
//!
//! A program that is compiled for them has a trap before each instruction. A trap leaves the dispatch loop, so the
//! [`TrapHook`] runs while the stack is consistent and nothing borrows it. The hook may evaluate a snippet, which runs
//! on the same runtime in a segment of its own.

#![allow(unsafe_code)]

use super::call_stack::CallStack;
use super::counts::ArrivalCounts;
use super::machine::{Resume, TrapHook, Trapping, Vm};
use super::stack::{Cursor, ReturnLink, Stack};
use crate::bytecode::{Address, Program, RoutineId};
use crate::jit::Arrival;
use crate::runtime::{ExtraVariables, Fallible, Runtime, Stop, fail};
use crate::value::Value;

impl<'a> Vm<'a> {
    pub fn set_trap_hook(&mut self, hook: Box<dyn TrapHook<'a> + 'a>) {
        self.trapping = Some(Box::new(Trapping { hook, calls: CallStack::default() }));
    }

    pub fn runtime(&mut self) -> &mut Runtime<'a> {
        &mut self.runtime
    }

    /// Calls the hook, and resumes as it says. Returns a result if the segment's outermost frame has returned.
    #[cold]
    #[inline(never)]
    pub(super) fn trap(&mut self, cursor: &mut Cursor, stack: &mut Stack) -> Fallible<Option<Value>> {
        let Some(mut trapping) = self.trapping.take() else { return Ok(None) };
        let Trapping { hook, calls } = &mut *trapping;
        calls.update(*cursor, self.nesting, self.runtime.loops.depth(), &self.program().code);
        let resume = hook.before_instruction(self, calls.with_values(&mut stack.values));
        let result = resume.map(|resume| self.resume(resume, calls, cursor, stack));
        self.trapping = Some(trapping);
        result
    }

    /// Moves the cursor and the stack to a state that the verifier has proved, which the assertions here ensure.
    fn resume(
        &mut self,
        resume: Resume,
        calls: &mut CallStack,
        cursor: &mut Cursor,
        stack: &mut Stack,
    ) -> Option<Value> {
        let code = &self.program().code;
        match resume {
            Resume::Continue => {}
            Resume::Skip => {
                let op = code.ops()[cursor.next.index()];
                let (pops, pushes) = op.stack_effect();
                assert!(pushes == 0 && op.falls_through(), "{op:?} cannot be skipped");
                stack.values.truncate(stack.values.len() - pops);
                cursor.next = Address(cursor.next.0 + 1);
            }
            Resume::Return { frame, value } => {
                assert!(calls.with_values(&mut []).can_return(frame), "the frame is in another segment");
                let frame = calls.unwind(frame);
                assert!(!code.is_rules(frame.routine), "rules cannot return");
                let locals = code.routines()[frame.routine.index()].parameters.len();
                let link = ReturnLink::of(&stack.values[frame.base + locals]);
                self.runtime.loops.unwind_to(frame.outer_loops);
                if link == ReturnLink::OUTERMOST {
                    return Some(value);
                }
                stack.values.truncate(frame.base);
                stack.values.push(value);
                *cursor = link.caller(frame.base);
            }
        }
        None
    }

    /// Runs the snippet of `extended`, which `compile::build_with_snippet` has made from the running program. Its first
    /// parameters stand for `locals`, and its traps call `hook`. An error is ready to show.
    pub fn evaluate(
        &mut self,
        extended: &'a Program,
        locals: &mut [Value],
        extras: &mut ExtraVariables,
        hook: Box<dyn TrapHook<'a> + 'a>,
    ) -> Fallible<Value> {
        let variables = self.runtime.enter_snippet(extended, extras);
        let extended_counts = ArrivalCounts::new(extended, self.settings());
        let counts = std::mem::replace(&mut self.counts, extended_counts);
        let (trapping, status, loops) = (self.trapping.take(), self.status, self.runtime.loops.depth());
        self.set_trap_hook(hook);

        let result = self.run_snippet(locals).or_else(|stop| match *stop {
            Stop::Exit | Stop::Next | Stop::NextFile => fail("`exit`, `next` and `nextfile` have no effect in `eval`"),
            _ => Err(stop),
        });
        let result = result.map_err(|stop| self.runtime.core.explain(stop));

        self.runtime.loops.unwind_to(loops);
        (self.trapping, self.status, self.counts) = (trapping, status, counts);
        self.runtime.leave_snippet(variables, extras);
        result
    }

    /// Runs the last routine on copies of `locals`, and then copies them back.
    fn run_snippet(&mut self, locals: &mut [Value]) -> Fallible<Value> {
        let routines = self.program().code.routines();
        let id = RoutineId(routines.len() as u32 - 1);
        let routine = &routines[id.index()];
        let mut stack = Stack { values: Vec::with_capacity(routine.frame_size), below: 0 };
        stack
            .values
            .extend((0..routine.parameters.len()).map(|index| locals.get(index).cloned().unwrap_or(Value::UNTYPED)));
        stack.values.push(ReturnLink::OUTERMOST.to_value());
        // SAFETY: the stack holds just the routine's locals and the outermost link, and has room for its frame.
        let result = unsafe { self.run_to_end(id, &mut stack, Arrival::Call) };
        for (local, value) in locals.iter_mut().zip(stack.values.drain(..routine.parameters.len())) {
            *local = value;
        }
        result
    }
}
