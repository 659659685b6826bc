//! Passes frames between the dispatch loop and native code.

use super::machine::Vm;
use super::stack::{Cursor, Link, Stack, check_depth};
use crate::bytecode::{FunctionId, Op};
use crate::jit::{Arrival, Exit, Footing, Host, Outlook, Visit};
use crate::runtime::{Fallible, Runtime};
use crate::syntax::Phase;
use crate::value::Value;

/// Native code cannot grow the stack, and so is given room for this many values at least.
const NATIVE_ROOM: usize = 4096;

fn outlook(phase: Phase, runtime: &Runtime) -> Outlook {
    if phase == Phase::Main { Outlook::Reading(runtime.streams.share_ahead()) } else { Outlook::Computing }
}

impl Vm<'_> {
    /// Lets native code take over, if any should. Returns the result of the outermost frame if that has ended.
    pub(super) fn offer_to_native(
        &mut self,
        arrival: Arrival,
        arrivals: u16,
        cursor: &mut Cursor,
        stack: &mut Stack,
    ) -> Fallible<Option<Value>> {
        let program = self.program();
        let frame = cursor.frame;
        // Every unit starts with no operands, so the link is on top.
        let Some((link, locals)) = stack.values[frame..].split_last() else { return Ok(None) };
        let link = Link::of(link);
        let is_called_here = arrival != Arrival::Jump && link != Link::OUTERMOST;
        let from = if is_called_here { link.caller(frame).last() } else { cursor.next };
        let globals = self.runtime.variables.all();
        let visit =
            Visit { program, settings: self.settings(), at: cursor.next, arrival, arrivals, from, globals, locals };
        let Some(unit) = self.tier.visit(visit, || outlook(self.phase, &self.runtime)) else { return Ok(None) };
        if frame + unit.room + NATIVE_ROOM / 2 > stack.room() && stack.grow(unit.room + NATIVE_ROOM).is_err() {
            return Ok(None);
        }
        self.counts.pause_at_next(cursor.next);

        let start = stack.values.as_mut_ptr();
        let vm = &raw mut *self;
        // SAFETY: the frame is as the visit saw it, and has room. A function takes over its locals, and a stretch says
        // how many values it leaves. The VM is used only through this pointer meanwhile.
        unsafe {
            if arrival != Arrival::Jump {
                stack.values.set_len(frame);
            }
            let (runtime, limit) = (&raw mut (*vm).runtime, start.add(stack.room()));
            match unit.run(Footing { host: vm, runtime, frame: start.add(frame), limit, below: stack.below + frame }) {
                Err(stop) if is_called_here => {
                    return Err(stack.trace(stop.placed(from), link.caller(frame).frame, from, &program.code));
                }
                Err(stop) if arrival == Arrival::Jump => return Err(stack.trace(stop, frame, from, &program.code)),
                Err(stop) => return Err(stop),
                Ok(Exit::Left { at, depth }) => {
                    stack.values.set_len(frame + depth);
                    cursor.next = at;
                }
                Ok(Exit::Returned(value)) if link == Link::OUTERMOST => return Ok(Some(value)),
                Ok(Exit::Returned(value)) => {
                    stack.values.push(value);
                    *cursor = link.caller(frame);
                }
            }
        }
        Ok(None)
    }
}

impl Host for Vm<'_> {
    fn control(&mut self, op: &Op, operands: &mut [Value], locals: &mut [Value]) -> Fallible<Value> {
        Vm::control(self, op, operands, locals)
    }

    fn call_builtin_by_name(&mut self, operands: &[Value]) -> Fallible<Value> {
        Vm::call_builtin_by_name(self, operands)
    }

    fn begin_loop(&mut self, array: &Value) -> Fallible {
        Vm::begin_loop(self, array)
    }

    fn next_record(&mut self) -> Fallible<bool> {
        Vm::next_record(self)
    }

    fn interpret(&mut self, function: FunctionId, arguments: &mut [Value], below: usize) -> Fallible<Value> {
        check_depth(below + arguments.len(), self.program().code.routines()[function.index()].frame)?;
        self.run_frame(function, arguments.iter_mut().map(std::mem::take), below, Arrival::CallFromNative)
    }
}
