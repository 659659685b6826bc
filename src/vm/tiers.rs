//! Passes frames between the two tiers: the interpreter and compiled code.
//!
//! When the interpreter pauses, [`Vm::try_compiled_code`] asks the JIT for code, and runs it on the current frame. In
//! the other direction, compiled code calls back into the VM through the [`Interpreter`] trait.

#![allow(unsafe_code)]

use super::machine::Vm;
use super::stack::{Cursor, ReturnLink, Stack, check_depth};
use crate::bytecode::{Op, RoutineId};
use crate::jit::{Arrival, EntryFrame, EntryRequest, Forecast, Interpreter, JitExit};
use crate::runtime::{Fallible, Runtime};
use crate::syntax::Phase;
use crate::value::Value;

/// Compiled code cannot grow the stack, and deoptimises a call that does not fit. So when less than half this many
/// values would be free for its callees, the stack first grows by this many.
const HEADROOM: usize = 4096;

fn forecast(phase: Phase, runtime: &Runtime) -> Forecast {
    if phase != Phase::Main {
        return Forecast::Computing;
    }
    Forecast::Reading(runtime.worker.remaining_ratio().unwrap_or_else(|| runtime.core.streams.unread_ratio()))
}

impl Vm<'_> {
    /// Runs compiled code from the cursor, if there is any, and moves the cursor to where the interpreter resumes.
    /// Returns the result of the outermost frame if that has ended. `arrivals` is how many arrivals the interpreter
    /// counted down before it paused.
    ///
    /// # Safety
    /// `stack` must hold exactly the frames that lead to the cursor, and `arrival` must say how the cursor was reached.
    pub(super) unsafe fn try_compiled_code(
        &mut self,
        arrival: Arrival,
        arrivals: u16,
        cursor: &mut Cursor,
        stack: &mut Stack,
    ) -> Fallible<Option<Value>> {
        let program = self.program();
        let frame = cursor.frame;
        // Compiled code is entered only where there are no operands, so there the return link is on top.
        let Some((link, locals)) = stack.values[frame..].split_last() else { return Ok(None) };
        let link = ReturnLink::of(link);
        let is_call = arrival != Arrival::Jump;
        let has_caller_on_stack = is_call && link != ReturnLink::OUTERMOST;
        let from = if has_caller_on_stack { link.caller(frame).last() } else { cursor.next };
        let request = EntryRequest {
            program,
            settings: self.settings(),
            at: cursor.next,
            arrival,
            arrivals,
            from,
            globals: self.runtime.core.variables.all(),
            locals,
        };
        let Some(entry) = self.jit.find_entry(request, || forecast(self.phase, &self.runtime)) else {
            return Ok(None);
        };
        let is_short_of_room = frame + entry.room() + HEADROOM / 2 > stack.room();
        if is_short_of_room && stack.grow(entry.room() + HEADROOM).is_err() {
            return Ok(None);
        }
        self.counts.pause_within(cursor.next, 1);

        if is_call {
            // SAFETY: this only shortens the stack. The compiled function takes ownership of the locals.
            unsafe { stack.values.set_len(frame) };
        }
        let bottom = stack.values.as_mut_ptr();
        let vm = &raw mut *self;
        // SAFETY: `vm` is valid, owns the JIT that made the entry, and is used only through this pointer until the call
        // returns. The frame is unchanged since the request, has no operands, and has been given room above.
        let exit = unsafe {
            entry.run(EntryFrame {
                interpreter: vm,
                runtime: &raw mut (*vm).runtime,
                frame: bottom.add(frame),
                limit: bottom.add(stack.room()),
                below: stack.below + frame,
            })
        };
        match exit {
            Ok(JitExit::Resume { at, depth }) => {
                // SAFETY: the compiled code has spilled its operands, so the frame holds `depth` initialised values.
                unsafe { stack.values.set_len(frame + depth) };
                cursor.next = at;
                Ok(None)
            }
            Ok(JitExit::Returned(value)) if link == ReturnLink::OUTERMOST => Ok(Some(value)),
            Ok(JitExit::Returned(value)) => {
                stack.values.push(value);
                *cursor = link.caller(frame);
                Ok(None)
            }
            // A function's frame is gone, so its backtrace starts at the caller.
            Err(stop) if has_caller_on_stack => {
                Err(stack.add_backtrace(stop.with_address(from), link.caller(frame).frame, from, &program.code))
            }
            Err(stop) if is_call => Err(stop),
            Err(stop) => Err(stack.add_backtrace(stop, frame, from, &program.code)),
        }
    }
}

impl Interpreter for Vm<'_> {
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
        self.next_record_checked()
    }

    fn interpret(&mut self, function: RoutineId, arguments: &mut [Value], below: usize) -> Fallible<Value> {
        check_depth(below + arguments.len(), self.program().code.routines()[function.index()].frame_size)?;
        self.run_in_new_segment(function, arguments.iter_mut().map(std::mem::take), below, Arrival::CallFromJit)
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::*;
    use crate::compile::{self};
    use crate::config::CompileOptions;
    use crate::config::NativeUse;
    use crate::config::Settings;
    use crate::io::Host;
    use crate::syntax::SourceFile;

    /// How many of a loop's calls the interpreter makes. They come only in the loop's last 500 rounds.
    fn interpreted_calls(native: NativeUse) -> u16 {
        let text = "function late() { } BEGIN { for (i = 0; i < 2000; i++) if (i >= 1500) late() }";
        let (files, options) = (vec![SourceFile { name: "test".into(), text: text.into() }], CompileOptions::default());
        let program = compile::with_ast(files, &mut |_| Ok(None), options, |items, session| {
            compile::build(items, session, options)
        })
        .unwrap();
        let settings = Settings { native, ..Settings::default() };
        let mut vm = Vm::new(&program, &settings, Host::silent());
        assert_eq!(vm.run_program().ok(), Some(0));
        let late = program.code.routines().iter().find(|routine| routine.name == "late").unwrap();
        vm.counts.arrivals(late.entry)
    }

    #[test]
    fn compiled_code_takes_over_a_loop_from_the_interpreter() {
        assert_eq!(interpreted_calls(NativeUse::Never), 500);
        let expected = if is_x86_feature_detected!("sse4.1") { 0 } else { 500 };
        assert_eq!(interpreted_calls(NativeUse::After(1000)), expected);
    }
}
